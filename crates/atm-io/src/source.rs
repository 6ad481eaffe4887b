//! A file's content, read once.

use std::fmt;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use atm_types::Size;

use crate::decode::{Content, read_content};
use crate::error::{Fault, FileError};
use crate::json;

/// The content of a file or a stream, unpacked and decoded, with a name for errors. Every reader of this crate takes
/// one in place of a path. Clones share their content.
///
/// ```
/// use atm_io::{Source, read_json};
///
/// let source = Source::from_reader(&b"[1, 2, true]"[..], "the request")?;
/// let error = read_json::<Vec<u8>>(source).unwrap_err();
/// assert_eq!(error.to_string(), "the request, line 1: [2]: invalid type: boolean `true`, expected u8");
/// # Ok::<(), atm_io::FileError>(())
/// ```
#[derive(Clone)]
pub struct Source {
    name: PathBuf,
    pub(crate) content: Arc<Content>,
}

impl Source {
    /// Reads a stream to its end. It may be gzipped, and holds Parquet or text in UTF-8, UTF-16 or else Windows-1252.
    /// Fails on anything else, and past [`Size::FileBytes`] or [`Size::UnpackedBytes`].
    pub fn from_reader(reader: impl Read, name: impl AsRef<Path>) -> Result<Self, FileError> {
        Self::new(name.as_ref(), read_content(reader, 0))
    }

    fn new(name: &Path, content: Result<Content, Fault>) -> Result<Self, FileError> {
        Ok(Self { name: name.to_owned(), content: Arc::new(content.map_err(|fault| fault.in_file(name))?) })
    }

    /// What errors call it.
    pub fn name(&self) -> &Path {
        &self.name
    }

    /// The field `format`, such as `atm-routing/1`, if it is a JSON object that has one.
    pub fn stored_format(&self) -> Option<String> {
        json::stored_format(self.text().ok()?)
    }

    pub(crate) fn text(&self) -> Result<&str, Fault> {
        match &*self.content {
            Content::Text(text) => Ok(text),
            #[cfg(feature = "parquet")]
            Content::Parquet(_) => Err(Fault::new("it is Parquet, not text")),
        }
    }
}

impl fmt::Debug for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Source").field("name", &self.name).finish_non_exhaustive()
    }
}

/// What the readers take: a path, or a [`Source`].
pub trait IntoSource {
    /// Reads it, unless that is done. Fails as [`Source::from_reader`] does.
    fn into_source(self) -> Result<Source, FileError>;
}

impl IntoSource for Source {
    fn into_source(self) -> Result<Source, FileError> {
        Ok(self)
    }
}

impl<P: AsRef<Path>> IntoSource for P {
    fn into_source(self) -> Result<Source, FileError> {
        let file = File::open(&self).map_err(|error| Fault::new(format_args!("cannot be opened: {error}")));
        let content = file.and_then(|file| {
            let bytes = file.metadata().map_or(0, |found| found.len());
            Size::FileBytes.check(bytes as f64, "")?;
            read_content(file, bytes as usize)
        });
        Source::new(self.as_ref(), content)
    }
}

/// Reads a text file, plain or gzipped, in UTF-8, UTF-16 or else Windows-1252.
pub fn read_text(source: impl IntoSource) -> Result<String, FileError> {
    parse(source, |source| source.text().map(str::to_owned))
}

/// Puts the name in front of a parser's fault.
pub(crate) fn parse<T>(
    source: impl IntoSource,
    parser: impl FnOnce(&Source) -> Result<T, Fault>,
) -> Result<T, FileError> {
    let source = source.into_source()?;
    parser(&source).map_err(|fault| fault.in_file(&source.name))
}
