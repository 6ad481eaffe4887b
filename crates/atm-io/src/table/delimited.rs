//! Delimited text with a header, as programs and spreadsheets save it.

use std::ops::Range;

use csv::{ReaderBuilder, StringRecord};
use memchr::{memchr, memchr_iter, memchr2_iter};

use super::{Sink, Wanted};
use crate::error::Fault;
use crate::layout::plain_name;

/// So many lines may be titles and comments above the header.
const HEADER_SEARCH_LINES: usize = 1000;
/// From this line on, a header with [`SURE_HITS`] wanted names ends the search.
const USUAL_LINES: usize = 50;
const SURE_HITS: usize = 3;
/// No longer line is a header.
const HEADER_BYTES: usize = 1 << 20;
const CHUNK_BYTES: usize = 1 << 20;

/// A text whose header has been found.
pub(super) struct Delimited<'a> {
    text: &'a str,
    header: Range<usize>,
    pub delimiter: u8,
}

impl<'a> Delimited<'a> {
    /// Takes as header the line, and the delimiter, that give most of the wanted names.
    pub fn find(text: &'a str, wanted: &Wanted) -> Option<(Vec<String>, Self)> {
        let (mut best, mut most, mut start) = (None, 0, 0);
        for (number, line) in text.split_inclusive('\n').take(HEADER_SEARCH_LINES).enumerate() {
            if line.len() > HEADER_BYTES || (number >= USUAL_LINES && most >= SURE_HITS) {
                break;
            }
            for delimiter in b",;\t|".iter().copied().filter(|&byte| byte == b',' || line.as_bytes().contains(&byte)) {
                let Some(Ok(record)) = reader(line, delimiter).records().next() else { continue };
                let names: Vec<String> = record.iter().map(plain_name).collect();
                let hits = wanted.hits(&names);
                if hits > most {
                    (most, best) = (hits, Some((names, Self { text, header: start..start + line.len(), delimiter })));
                }
            }
            start += line.len();
        }
        best
    }

    pub fn header_line(&self) -> u64 {
        self.line_at(self.header.start)
    }

    /// With the blank ones.
    pub fn row_count(&self) -> usize {
        let body = &self.text.as_bytes()[self.header.end..];
        memchr_iter(b'\n', body).count() + usize::from(body.last().is_some_and(|&last| last != b'\n'))
    }

    /// Byte ranges that end with a row. A line break inside quotes ends no row.
    pub fn chunks(&self) -> Vec<Range<usize>> {
        let (bytes, mut start, mut chunks) = (self.text.as_bytes(), self.header.end, Vec::new());
        while start < bytes.len() {
            let (mut end, mut from, mut quotes) = (start, bytes.len().min(start + CHUNK_BYTES), 0);
            while end == start || (quotes % 2 == 1 && end < bytes.len()) {
                from = memchr(b'\n', &bytes[from..]).map_or(bytes.len(), |at| from + at + 1);
                (quotes, end) = (quotes + memchr_iter(b'"', &bytes[end..from]).count(), from);
            }
            chunks.push(start..end);
            start = end;
        }
        chunks
    }

    /// Gives each row of a chunk to `sink`.
    pub fn split(&self, chunk: Range<usize>, sink: Sink) -> Result<(), Fault> {
        let split = if self.text[chunk.clone()].contains('"') { split_quoted } else { split_plain };
        split(&self.text[chunk.clone()], self.delimiter, sink).map_err(|(offset, cause)| {
            // A record's position is that of any empty lines before it.
            let start = chunk.start + offset;
            let blank = self.text.as_bytes()[start..].iter().take_while(|byte| b"\r\n".contains(byte)).count();
            Fault::on_line(self.line_at(start + blank), cause)
        })
    }

    fn line_at(&self, offset: usize) -> u64 {
        1 + memchr_iter(b'\n', &self.text.as_bytes()[..offset]).count() as u64
    }
}

/// Gives each row to `sink`. An error comes with its row's offset.
fn split_quoted(text: &str, delimiter: u8, sink: Sink) -> Result<(), (usize, String)> {
    let (mut reader, mut record) = (reader(text, delimiter), StringRecord::new());
    loop {
        let offset = reader.position().byte() as usize;
        if !reader.read_record(&mut record).map_err(|error| (offset, error.to_string()))? {
            return Ok(());
        }
        // The parser takes the end of the text for a closing quote.
        let raw = &text[offset..reader.position().byte() as usize];
        if record.as_slice().contains('\n') {
            if raw.matches('"').count() % 2 == 1 {
                return Err((offset, "a quotation mark is not closed".to_owned()));
            } else if let Some(rows) = record.iter().find_map(|field| swallowed_rows(field, delimiter, record.len())) {
                return Err((offset, format!("a quotation mark is closed only {rows} rows later; remove it")));
            }
        }
        sink(&record.iter().collect::<Vec<_>>()).map_err(|cause| (offset, cause))?;
    }
}

/// How many rows a field holds, if it has just the delimiters of that many: it lies between two stray quotation marks.
fn swallowed_rows(field: &str, delimiter: u8, fields: usize) -> Option<usize> {
    let rows = field.split('\n').skip(1).filter(|line| *line != "\r" && !line.is_empty()).count();
    (rows >= 2 && fields >= 3 && memchr_iter(delimiter, field.as_bytes()).count() == rows * (fields - 1))
        .then_some(rows)
}

/// The same for text without quotation marks, which needs no copy and half the time.
fn split_plain(text: &str, delimiter: u8, sink: Sink) -> Result<(), (usize, String)> {
    let (mut fields, mut row_start, mut field_start) = (Vec::new(), 0, 0);
    for end in memchr2_iter(delimiter, b'\n', text.as_bytes()).chain([text.len()]) {
        fields.push(&text[field_start..end]);
        field_start = end + 1;
        if text.as_bytes().get(end) != Some(&delimiter) {
            sink(&fields).map_err(|cause| (row_start, cause))?;
            fields.clear();
            row_start = field_start;
        }
    }
    Ok(())
}

fn reader(text: &str, delimiter: u8) -> csv::Reader<&[u8]> {
    ReaderBuilder::new().delimiter(delimiter).has_headers(false).flexible(true).from_reader(text.as_bytes())
}
