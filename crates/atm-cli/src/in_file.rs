//! A file to read, as the command line names it.

use std::ffi::OsString;
use std::ops::Deref;
use std::path::{Path, PathBuf};

use atm_opt::io::{FileError, IntoSource, Source};

use crate::context;

/// The name of `-`.
pub const STANDARD_INPUT: &str = "standard input";

/// A path, `-` for standard input, or the name of what the caller has in memory.
#[derive(Clone)]
pub struct InFile(PathBuf);

impl From<OsString> for InFile {
    fn from(name: OsString) -> Self {
        Self(name.into())
    }
}

impl InFile {
    pub(crate) fn in_memory(&self) -> Option<Source> {
        context::of_caller(|caller| caller.sources.get(&self.0).cloned()).flatten()
    }
}

/// Its name, for messages.
impl Deref for InFile {
    type Target = Path;

    fn deref(&self) -> &Path {
        if self.0.as_os_str() == "-" { Path::new(STANDARD_INPUT) } else { &self.0 }
    }
}

impl IntoSource for &InFile {
    fn into_source(self) -> Result<Source, FileError> {
        if let Some(source) = self.in_memory() {
            return Ok(source);
        }
        // A socket cannot be opened by its name.
        if self.0.as_os_str() == "-" || self.0.as_os_str() == "/dev/stdin" {
            Source::from_reader(std::io::stdin().lock(), &**self)
        } else {
            self.0.as_path().into_source()
        }
    }
}
