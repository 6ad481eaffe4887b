//! What went wrong with a file, and where.

use std::fmt::Display;
use std::path::{Path, PathBuf};

use atm_types::InvalidInput;

/// A file that cannot be read or written. It shows as `day.csv, line 12: latitude 95.2 is outside
/// -90 to 90`.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{}{}: {cause}", path.display(), line.map(|line| format!(", line {line}")).unwrap_or_default())]
pub struct FileError {
    path: PathBuf,
    line: Option<u64>,
    cause: String,
}

impl FileError {
    /// The file.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The line, counted from 1, if the fault has one.
    pub fn line(&self) -> Option<u64> {
        self.line
    }

    /// The fault, without its place.
    pub fn cause(&self) -> &str {
        &self.cause
    }
}

/// A fault in text whose file is not known here.
#[derive(Debug)]
pub(crate) struct Fault {
    pub line: Option<u64>,
    /// In a table that has no lines, counted from 1.
    pub record: Option<usize>,
    pub cause: String,
}

impl Fault {
    pub fn new(cause: impl Display) -> Self {
        Self { line: None, record: None, cause: cause.to_string() }
    }

    pub fn on_line(line: u64, cause: impl Display) -> Self {
        Self { line: Some(line), ..Self::new(cause) }
    }

    pub fn in_file(self, path: &Path) -> FileError {
        let record = self.record.map(|record| format!("record {record}: ")).unwrap_or_default();
        FileError { path: path.to_owned(), line: self.line, cause: record + &self.cause }
    }
}

impl From<InvalidInput> for Fault {
    fn from(error: InvalidInput) -> Self {
        Self::new(error)
    }
}
