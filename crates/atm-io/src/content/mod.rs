//! From a file's bytes to what a reader can use: the one place that unpacks and decodes.

#[cfg(feature = "archives")]
mod archive;
mod foreign;
mod packing;
mod stream;
mod text;
#[cfg(feature = "xlsx")]
mod workbook;

use std::io::Read;
use std::path::PathBuf;
use std::sync::Arc;

use atm_types::{ErrorKind, Size};

pub(crate) use self::foreign::foreign_text;
use self::packing::Packing;
use crate::data_frame::Series;
use crate::error::Fault;

const PARQUET: &[u8] = b"PAR1";
const ZIP: &[u8] = b"PK\x03\x04";
/// Gzip inside zip inside gzip is plausible. An archive that holds itself must end somewhere.
const MOST_LAYERS: usize = 4;

pub(crate) enum Content {
    Text(String),
    #[cfg(feature = "parquet")]
    Parquet(bytes::Bytes),
    /// The sheets that hold anything, each as comma-separated text.
    #[cfg_attr(not(feature = "xlsx"), expect(dead_code))]
    Workbook(Vec<Sheet>),
    /// A zip archive of several files.
    #[cfg_attr(not(feature = "archives"), expect(dead_code))]
    Archive(Vec<Member>),
    /// Columns of one length.
    Frame(Vec<Series>),
    /// The files in a folder. Each is read only when its turn comes.
    Folder(Vec<PathBuf>),
}

pub(crate) struct Sheet {
    pub name: String,
    pub text: String,
}

/// A file in an archive. One that cannot be read matters only if it is needed.
pub(crate) struct Member {
    pub name: String,
    pub content: Result<Arc<Content>, Fault>,
}

/// `expected` is the number of bytes, where that is known.
pub(crate) fn read_content(mut reader: impl Read, expected: usize) -> Result<Content, Fault> {
    let most = Size::FileBytes.limit();
    let bytes = stream::read_up_to(&mut reader, expected, most, is_usable)
        .map_err(|error| Fault::of_kind(ErrorKind::Io, format_args!("cannot be read: {error}")))?;
    if bytes.len() > most {
        return Err(Size::FileBytes.exceeded("").into());
    }
    Unpacker { room: Size::UnpackedBytes.limit() }.open(bytes, 0)
}

/// Whether a file with this start is worth reading to its end.
fn is_usable(head: &[u8]) -> bool {
    let is_marked =
        Packing::of(head).is_some() || head.starts_with(PARQUET) || head.starts_with(ZIP);
    is_marked || foreign::foreign_bytes(head).is_none()
}

/// Opens one file, layer by layer.
struct Unpacker {
    /// What is left of the limit on unpacked bytes, which all layers and members share.
    room: usize,
}

impl Unpacker {
    fn open(&mut self, bytes: Vec<u8>, layer: usize) -> Result<Content, Fault> {
        if layer > MOST_LAYERS {
            return Err(Fault::of_kind(
                ErrorKind::Unsupported,
                format_args!("it is packed over {MOST_LAYERS} times; unpack it"),
            ));
        }
        if let Some(packing) = Packing::of(&bytes) {
            let unpacked = packing.unpack(&bytes, self.room, is_usable)?;
            drop(bytes);
            self.room -= unpacked.len();
            return self.open(unpacked, layer + 1);
        }
        if bytes.starts_with(ZIP) {
            return self.open_zip(&bytes, layer);
        }
        if bytes.starts_with(PARQUET) && text::is_binary(&bytes) {
            #[cfg(feature = "parquet")]
            return Ok(Content::Parquet(bytes.into()));
            #[cfg(not(feature = "parquet"))]
            return Err(Fault::of_kind(
                ErrorKind::Unsupported,
                "it is Parquet, which needs the feature parquet of atm-io",
            ));
        }
        if let Some(what) = foreign::foreign_bytes(&bytes) {
            return Err(Fault::of_kind(ErrorKind::Unsupported, format_args!("it is {what}")));
        }
        text::decode(bytes).map(Content::Text)
    }

    #[cfg(not(feature = "archives"))]
    fn open_zip(&mut self, _: &[u8], _: usize) -> Result<Content, Fault> {
        Err(Fault::of_kind(
            ErrorKind::Unsupported,
            "it is a zip archive or a workbook, which need the features archives and xlsx of \
             atm-io",
        ))
    }

    #[cfg(feature = "archives")]
    fn open_zip(&mut self, bytes: &[u8], layer: usize) -> Result<Content, Fault> {
        let mut archive = archive::Archive::open(bytes, self.room)?;
        self.room -= archive.unpacked_size();
        if let Some(what) = foreign::foreign_archive(|name| archive.has(name)) {
            return Err(Fault::of_kind(ErrorKind::Unsupported, format_args!("it is {what}")));
        }
        if archive.has("xl/workbook.xml") {
            // The library that reads workbooks has no limit, so the stated sizes are tested first.
            archive.files().try_for_each(|file| file.map(drop))?;
            #[cfg(feature = "xlsx")]
            return Ok(Content::Workbook(Vec::from_iter(
                workbook::sheets(bytes, self.room)?
                    .into_iter()
                    .map(|(name, text)| Sheet { name, text }),
            )));
            #[cfg(not(feature = "xlsx"))]
            return Err(Fault::of_kind(
                ErrorKind::Unsupported,
                "it is a workbook, which needs the feature xlsx of atm-io",
            ));
        }
        let mut files = archive.files().collect::<Result<Vec<_>, _>>()?;
        files.retain(|file| !file.name.split('/').any(crate::folder::is_hidden));
        if files.len() == 1 {
            return self.open(files.swap_remove(0).bytes, layer + 1);
        }
        files.sort_by(|a, b| a.name.cmp(&b.name));
        let members = files.into_iter().map(|file| Member {
            name: file.name,
            content: self.open(file.bytes, layer + 1).map(Arc::new),
        });
        Ok(Content::Archive(members.collect()))
    }
}
