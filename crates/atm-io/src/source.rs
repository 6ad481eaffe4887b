//! A file's content, read once.

use std::fmt;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use atm_types::{ErrorKind, InvalidInput, Size, SizeLimits};
use serde::Deserialize;

use crate::content::{Content, read_content};
use crate::data_frame::Series;
use crate::error::{Fault, FileError};
use crate::folder;
use crate::layout::Layout;

/// The content of a file or a stream, unpacked and decoded, with a name for errors. Every reader of
/// this crate takes one in place of a path. Clones share their content.
///
/// ```
/// use atm_io::{Source, read_json};
///
/// let source = Source::from_reader(&b"[1, 2, true]"[..], "the request")?;
/// let error = read_json::<Vec<u8>>(source).unwrap_err();
/// let expected = "the request, line 1: [2]: invalid type: boolean `true`, expected u8";
/// assert_eq!(error.to_string(), expected);
/// # Ok::<(), atm_io::FileError>(())
/// ```
#[derive(Clone)]
pub struct Source {
    name: PathBuf,
    pub(crate) content: Arc<Content>,
    /// `None` where those of the reader's thread hold.
    pub(crate) sizes: Option<SizeLimits>,
    /// The columns and units of a plan, in place of those of its reader.
    pub(crate) layout: Option<Arc<Layout>>,
}

impl Source {
    /// Reads a stream to its end. It holds Parquet, an Excel workbook, or text in UTF-8, UTF-16
    /// or else Windows-1252. It may be packed with gzip, zip, Zstandard, bzip2 or xz. All but text
    /// and gzip need a feature of this crate.
    ///
    /// Fails on anything else, and past [`Size::FileBytes`] or [`Size::UnpackedBytes`].
    pub fn from_reader(reader: impl Read, name: impl AsRef<Path>) -> Result<Self, FileError> {
        Self::new(name.as_ref(), read_content(reader, 0))
    }

    /// Reads a path under these limits on size, which then hold for whatever reads the source, on
    /// any thread.
    ///
    /// ```
    /// use atm_io::Source;
    /// use atm_types::{ErrorKind, Size, SizeLimits};
    ///
    /// let tiny = SizeLimits::default().with(Size::FileBytes, 10);
    /// let error = Source::open_within("Cargo.toml", tiny).unwrap_err();
    /// assert_eq!(error.kind(), ErrorKind::TooLarge);
    /// ```
    pub fn open_within(path: impl AsRef<Path>, sizes: SizeLimits) -> Result<Self, FileError> {
        Ok(Self { sizes: Some(sizes), ..sizes.apply(|| path.into_source())? })
    }

    /// The same for a stream.
    pub fn from_reader_within(
        reader: impl Read,
        name: impl AsRef<Path>,
        sizes: SizeLimits,
    ) -> Result<Self, FileError> {
        Ok(Self { sizes: Some(sizes), ..sizes.apply(|| Self::from_reader(reader, name))? })
    }

    /// The columns of a data frame. Fails unless they have one length.
    #[doc(hidden)]
    pub fn from_columns(columns: Vec<Series>, name: impl AsRef<Path>) -> Result<Self, FileError> {
        let content = if columns.windows(2).all(|two| two[0].values.len() == two[1].values.len()) {
            Ok(Content::Frame(columns))
        } else {
            Err(Fault::new("its columns differ in length"))
        };
        Self::new(name.as_ref(), content)
    }

    /// Whether it is made [from columns](Self::from_columns).
    #[doc(hidden)]
    pub fn is_data_frame(&self) -> bool {
        matches!(*self.content, Content::Frame(_))
    }

    /// The same source, whose trajectories are in this layout whoever reads them alone.
    #[doc(hidden)]
    #[must_use]
    pub fn with_layout(self, layout: Layout) -> Self {
        Self { layout: Some(Arc::new(layout)), ..self }
    }

    fn new(name: &Path, content: Result<Content, Fault>) -> Result<Self, FileError> {
        Ok(Self {
            name: name.to_owned(),
            content: Arc::new(content.map_err(|fault| fault.in_file(name))?),
            sizes: None,
            layout: None,
        })
    }

    /// What errors call it.
    pub fn name(&self) -> &Path {
        &self.name
    }

    /// The field `format`, such as `atm-routing/1`, if it is a JSON object that has one.
    pub fn stored_format(&self) -> Option<String> {
        #[derive(Deserialize)]
        struct Head {
            format: String,
        }

        let object = self.text().ok().filter(|text| text.trim_start().starts_with('{'))?;
        serde_json::from_str::<Head>(object).ok().map(|head| head.format)
    }

    /// Builds something from what was read here, under this source's limits on size. An error
    /// gets its name.
    #[doc(hidden)]
    pub fn building<T>(
        &self,
        build: impl FnOnce() -> Result<T, InvalidInput>,
    ) -> Result<T, InvalidInput> {
        SizeLimits::apply_any(self.sizes, build).map_err(|error| error.at(self.name.display()))
    }

    /// Reads each file of a folder or of an archive in turn. `None` if this is a single file.
    pub(crate) fn members(&self) -> Option<Box<dyn Iterator<Item = Result<Self, FileError>> + '_>> {
        match &*self.content {
            Content::Folder(paths) => Some(Box::new(paths.iter().map(IntoSource::into_source))),
            Content::Archive(members) => Some(Box::new(members.iter().map(|member| {
                let name = self.name.join(member.name.trim_start_matches('/'));
                let content = member.content.clone().map_err(|fault| fault.in_file(&name))?;
                Ok(Self { name, content, sizes: None, layout: None })
            }))),
            _ => None,
        }
    }

    pub(crate) fn text(&self) -> Result<&str, Fault> {
        match &*self.content {
            Content::Text(text) => Ok(text),
            #[cfg(feature = "parquet")]
            Content::Parquet(_) => {
                Err(Fault::of_kind(ErrorKind::Unsupported, "it is Parquet, not text"))
            }
            Content::Workbook(_) => {
                Err(Fault::of_kind(ErrorKind::Unsupported, "it is a workbook, not text"))
            }
            Content::Archive(members) => Err(Fault::of_kind(
                ErrorKind::Unsupported,
                format_args!("it is a zip archive of {} files; give one of them", members.len()),
            )),
            Content::Frame(_) => {
                Err(Fault::of_kind(ErrorKind::Unsupported, "it is a data frame, not text"))
            }
            Content::Folder(_) => {
                Err(Fault::of_kind(ErrorKind::Unsupported, "it is a folder; give one file"))
            }
        }
    }
}

impl fmt::Debug for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Source").field("name", &self.name).finish_non_exhaustive()
    }
}

/// What the readers take: a path, or a [`Source`]. For traffic, the path may be that of a folder.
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
        let unopened =
            |error| Fault::of_kind(ErrorKind::Io, format_args!("cannot be opened: {error}"));
        if self.as_ref().is_dir() {
            let files = folder::files_in(self.as_ref()).map_err(unopened);
            return Source::new(self.as_ref(), files.map(Content::Folder));
        }
        let content = File::open(&self).map_err(unopened).and_then(|file| {
            let bytes = file.metadata().map_or(0, |found| found.len());
            Size::FileBytes.check(bytes as f64, "")?;
            read_content(file, bytes as usize)
        });
        Source::new(self.as_ref(), content)
    }
}

/// Reads a text file, plain or packed, in UTF-8, UTF-16 or else Windows-1252.
pub fn read_text(source: impl IntoSource) -> Result<String, FileError> {
    parse(source, |source| source.text().map(str::to_owned))
}

/// Puts the name in front of a parser's fault.
pub(crate) fn parse<T>(
    source: impl IntoSource,
    parser: impl FnOnce(&Source) -> Result<T, Fault>,
) -> Result<T, FileError> {
    let source = source.into_source()?;
    SizeLimits::apply_any(source.sizes, || parser(&source))
        .map_err(|fault| fault.in_file(&source.name))
}
