//! From a file's bytes to UTF-8 text: the one place that unpacks and decodes.

use std::io::{self, Read};

use atm_types::Size;
use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
use flate2::bufread::MultiGzDecoder;

use crate::error::Fault;

const GZIP: &[u8] = &[0x1f, 0x8b];
const PARQUET: &[u8] = b"PAR1";
/// So many bytes show what a file is.
const HEAD: usize = 4096;
/// So many are read at a time.
const STEP: usize = 1 << 18;
/// What unpacks to more than so many times its size is measured before it is kept.
const USUAL_RATIO: usize = 20;

/// The offset and the bytes that mark it, and what it is.
const FOREIGN: [(usize, &[u8], &str); 7] = [
    (0, b"PK\x03\x04", "a zip archive or a workbook; unpack it, or save it as CSV"),
    (0, b"\xd0\xcf\x11\xe0", "a workbook; save it as CSV"),
    (0, b"\x28\xb5\x2f\xfd", "packed with Zstandard; unpack it"),
    (0, b"\xfd7zXZ", "packed with xz; unpack it"),
    (0, b"7z\xbc\xaf", "a 7-Zip archive; unpack it"),
    (4, b"1AY&SY", "packed with bzip2; unpack it"),
    (257, b"ustar", "a tar archive; unpack it"),
];

pub(crate) enum Content {
    Text(String),
    #[cfg(feature = "parquet")]
    Parquet(bytes::Bytes),
}

/// `expected` is the number of bytes, where that is known.
pub(crate) fn read_content(mut reader: impl Read, expected: usize) -> Result<Content, Fault> {
    let (most, unreadable) = (Size::FileBytes.limit(), |error| Fault::new(format_args!("cannot be read: {error}")));
    let mut bytes = read_up_to(&mut reader, expected, most, |_, _| false).map_err(unreadable)?;
    if bytes.len() > most {
        return Err(Size::FileBytes.exceeded("").into());
    } else if bytes.starts_with(GZIP) {
        bytes = unpack(&bytes)?;
    }
    if bytes.starts_with(PARQUET) && is_binary(&bytes) {
        #[cfg(feature = "parquet")]
        return Ok(Content::Parquet(bytes.into()));
        #[cfg(not(feature = "parquet"))]
        return Err(Fault::new("it is Parquet, which needs the feature parquet of atm-io"));
    } else if let Some(what) = foreign(&bytes) {
        return Err(Fault::new(format_args!("it is {what}")));
    }
    let text = decode(bytes)?;
    // Old Mac files end lines with a carriage return alone.
    Ok(Content::Text(if text.contains('\n') || !text.contains('\r') { text } else { text.replace('\r', "\n") }))
}

/// One byte more than `most`, if there is one; or only the head of what cannot be used. It also stops once `enough`
/// says so of the reader and the bytes so far.
fn read_up_to<R: Read>(
    reader: &mut R,
    expected: usize,
    most: usize,
    enough: impl Fn(&R, usize) -> bool,
) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let mut ended = reader.take(HEAD as u64).read_to_end(&mut bytes)? < HEAD;
    ended |= !bytes.starts_with(GZIP) && !bytes.starts_with(PARQUET) && foreign(&bytes).is_some();
    while !ended && bytes.len() <= most && !enough(reader, bytes.len()) {
        let step = STEP.min((most - bytes.len()).saturating_add(1));
        // What is expected is believed only once a step has shown nothing unusual.
        let ahead = if bytes.len() > STEP { expected.min(most).saturating_sub(bytes.len()) } else { 0 };
        bytes.try_reserve(ahead.saturating_add(step))?;
        ended = reader.take(step as u64).read_to_end(&mut bytes)? < step;
    }
    Ok(bytes)
}

fn unpack(packed: &[u8]) -> Result<Vec<u8>, Fault> {
    let fault = |error: io::Error| match error.kind() {
        io::ErrorKind::OutOfMemory => Fault::new("cannot be unpacked: out of memory"),
        _ => Fault::new(format_args!("its gzip data is damaged or cut short: {error}")),
    };
    let (most, mut unpacker) = (Size::UnpackedBytes.limit(), MultiGzDecoder::new(packed));
    let is_unusual = |unpacker: &MultiGzDecoder<&[u8]>, size: usize| {
        size > STEP && size / USUAL_RATIO > packed.len() - unpacker.get_ref().len()
    };
    let mut bytes = read_up_to(&mut unpacker, packed.len().saturating_mul(4), most, is_unusual).map_err(fault)?;
    let mut size = bytes.len();
    if size <= most && is_unusual(&unpacker, size) {
        let mut rest = io::BufReader::with_capacity(STEP, unpacker.take(((most - size) as u64).saturating_add(1)));
        size = size.saturating_add(io::copy(&mut rest, &mut io::sink()).map_err(fault)? as usize);
        if size <= most {
            bytes = read_up_to(&mut MultiGzDecoder::new(packed), size, most, |_, _| false).map_err(fault)?;
        }
    }
    if size > most { Err(Size::UnpackedBytes.exceeded("").into()) } else { Ok(bytes) }
}

/// What it is, unless it can be text.
fn foreign(bytes: &[u8]) -> Option<&'static str> {
    let marked = FOREIGN.iter().find(|(at, mark, _)| bytes.get(*at..).is_some_and(|rest| rest.starts_with(mark)));
    marked
        .map(|found| found.2)
        .filter(|_| is_binary(bytes) || std::str::from_utf8(&bytes[..bytes.len().min(HEAD)]).is_err())
        .or(is_binary(bytes).then_some("not a text file"))
}

/// Whether there is a null character near the start.
fn is_binary(bytes: &[u8]) -> bool {
    let width = if marked_encoding(bytes).is_some_and(|(encoding, _)| !encoding.is_ascii_compatible()) { 2 } else { 1 };
    bytes[..bytes.len().min(HEAD)].chunks_exact(width).any(|unit| unit.iter().all(|&byte| byte == 0))
}

/// With the length of the byte-order mark. Without one, text is UTF-16 if it starts like it.
fn marked_encoding(bytes: &[u8]) -> Option<(&'static Encoding, usize)> {
    Encoding::for_bom(bytes).or(match bytes {
        [1..=255, 0, 1..=255, 0, ..] => Some((UTF_16LE, 0)),
        [0, 1..=255, 0, 1..=255, ..] => Some((UTF_16BE, 0)),
        _ => None,
    })
}

/// Unmarked text is UTF-8 where it is valid, and elsewhere Windows-1252; only names can depend on that guess.
fn decode(bytes: Vec<u8>) -> Result<String, Fault> {
    if let Some((encoding, mark)) = marked_encoding(&bytes) {
        let text = encoding.decode_without_bom_handling_and_without_replacement(&bytes[mark..]);
        return text.map(Into::into).ok_or_else(|| Fault::new(format_args!("it is not valid {}", encoding.name())));
    }
    String::from_utf8(bytes).or_else(|error| {
        let chunks = error.as_bytes().utf8_chunks();
        Ok(chunks
            .flat_map(|chunk| [chunk.valid().into(), WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0])
            .collect())
    })
}
