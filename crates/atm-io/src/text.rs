//! From a file's bytes to UTF-8 text: the one place that unpacks and decodes.

use std::io::Read;
use std::path::Path;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
use flate2::bufread::MultiGzDecoder;

use crate::error::{Fault, FileError};

/// Reads a text file, plain or gzipped, in UTF-8, UTF-16 or else Windows-1252.
pub fn read_text(path: impl AsRef<Path>) -> Result<String, FileError> {
    from_file(path.as_ref()).map_err(|fault| fault.in_file(path.as_ref()))
}

pub(crate) fn from_file(path: &Path) -> Result<String, Fault> {
    from_reader(std::fs::File::open(path).map_err(|error| Fault::new(format_args!("cannot be opened: {error}")))?)
}

pub(crate) fn from_reader(mut reader: impl Read) -> Result<String, Fault> {
    let mut bytes = Vec::new();
    reader.read_to_end(&mut bytes).map_err(|error| Fault::new(format_args!("cannot be read: {error}")))?;
    if bytes.starts_with(&[0x1f, 0x8b]) {
        let mut unpacked = Vec::with_capacity(4 * bytes.len());
        MultiGzDecoder::new(&bytes[..])
            .read_to_end(&mut unpacked)
            .map_err(|error| Fault::new(format_args!("its gzip data is damaged or cut short: {error}")))?;
        bytes = unpacked;
    }
    let text = decode(bytes)?;
    if text.bytes().take(4096).any(|byte| byte == 0) {
        return Err(Fault::new("it is not a text file"));
    }
    // Old Mac files end lines with a carriage return alone.
    Ok(if text.contains('\n') { text } else { text.replace('\r', "\n") })
}

/// Follows a byte-order mark. Without one, text is UTF-16 if it starts like it, else UTF-8 if it is
/// valid, else Windows-1252; only names can depend on that last guess.
fn decode(bytes: Vec<u8>) -> Result<String, Fault> {
    let marked = Encoding::for_bom(&bytes).or(match bytes[..] {
        [1..=255, 0, 1..=255, 0, ..] => Some((UTF_16LE, 0)),
        [0, 1..=255, 0, 1..=255, ..] => Some((UTF_16BE, 0)),
        _ => None,
    });
    if let Some((encoding, mark)) = marked {
        let text = encoding.decode_without_bom_handling_and_without_replacement(&bytes[mark..]);
        return text.map(Into::into).ok_or_else(|| Fault::new(format_args!("it is not valid {}", encoding.name())));
    }
    String::from_utf8(bytes).or_else(|error| Ok(WINDOWS_1252.decode_without_bom_handling(error.as_bytes()).0.into()))
}
