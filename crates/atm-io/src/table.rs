//! Delimited text with a header, as programs and spreadsheets save it.

use std::fmt::Display;

use atm_types::parallel::*;
use csv::{ReaderBuilder, StringRecord};
use memchr::{memchr, memchr2_iter};

use crate::cell::Cell;
use crate::error::Fault;

/// How many lines of titles and comments may stand above the header.
const HEADER_SEARCH_LINES: usize = 50;
const CHUNK_BYTES: usize = 1 << 20;

/// A text whose header has been found.
pub(crate) struct Table<'a> {
    text: &'a str,
    /// Where the header starts, and the rows after it.
    header_start: usize,
    body_start: usize,
    delimiter: u8,
    /// Whether the rows hold a quotation mark.
    quoted: bool,
    /// In lower case, with `_` for blanks and hyphens.
    names: Vec<String>,
}

impl<'a> Table<'a> {
    /// Takes as header the line, and the delimiter, that give most of the `known` names.
    pub fn find(text: &'a str, known: &[&[&str]]) -> Option<Self> {
        let (mut best, mut start) = (None::<(usize, Self)>, 0);
        for line in text.split_inclusive('\n').take(HEADER_SEARCH_LINES) {
            for delimiter in b",;\t|".iter().copied().filter(|&byte| byte == b',' || line.as_bytes().contains(&byte)) {
                let Some(Ok(record)) = reader(line, delimiter).records().next() else { continue };
                let names: Vec<String> = record.iter().map(normalise).collect();
                let hits = known.iter().filter(|aliases| names.iter().any(|name| aliases.contains(&&**name))).count();
                if hits > best.as_ref().map_or(0, |best| best.0) {
                    let body_start = start + line.len();
                    let quoted = memchr(b'"', &text.as_bytes()[body_start..]).is_some();
                    let table = Self { text, header_start: start, body_start, delimiter, quoted, names };
                    best = Some((hits, table));
                }
            }
            start += line.len();
        }
        best.map(|best| best.1)
    }

    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// The column with the first of `aliases` that the header has.
    pub fn column(&self, aliases: &[&str]) -> Result<Option<usize>, Fault> {
        for alias in aliases {
            let mut columns = (0..self.names.len()).filter(|&column| self.names[column] == *alias);
            match (columns.next(), columns.next()) {
                (Some(_), Some(_)) => return Err(self.header_fault(format_args!("two columns are named {alias}"))),
                (Some(column), None) => return Ok(Some(column)),
                _ => {}
            }
        }
        Ok(None)
    }

    pub fn required_column(&self, aliases: &[&str]) -> Result<usize, Fault> {
        self.column(aliases)?.ok_or_else(|| {
            let (wanted, found) = (aliases.join(" or "), self.names.join(", "));
            self.header_fault(format_args!("no column is named {wanted}; the columns are {found}"))
        })
    }

    pub fn header_fault(&self, cause: impl Display) -> Fault {
        Fault::on_line(self.line_at(self.header_start), cause)
    }

    /// Folds the rows of each chunk of the text into a `T`, in parallel. The fault returned is the
    /// first in the file.
    pub fn fold_rows<T: Default + Send>(
        &self,
        add: impl Fn(&mut T, Row) -> Result<(), String> + Sync,
    ) -> Result<Vec<T>, Fault> {
        let folded: Vec<_> = self.chunks().into_par_iter().map(|chunk| self.fold_chunk(chunk, &add)).collect();
        let place = |(offset, cause): (usize, String)| {
            // A record's position is that of any empty lines before it.
            let blank = self.text.as_bytes()[offset..].iter().take_while(|byte| b"\r\n".contains(byte)).count();
            Fault::on_line(self.line_at(offset + blank), cause)
        };
        folded.into_iter().map(|chunk| chunk.map_err(place)).collect()
    }

    fn fold_chunk<T: Default>(
        &self,
        [start, end]: [usize; 2],
        add: impl Fn(&mut T, Row) -> Result<(), String>,
    ) -> Result<T, (usize, String)> {
        let (text, mut folded) = (&self.text[start..end], T::default());
        let named = self.names.iter().rposition(|name| !name.is_empty()).map_or(0, |last| last + 1);
        let mut add = |fields: &[&str]| {
            let blank_from = |column: usize| fields[column..].iter().all(|field| field.trim().is_empty());
            if blank_from(0) {
                Ok(())
            } else if fields.len() < named || (fields.len() > self.names.len() && !blank_from(self.names.len())) {
                Err(format!("it has {} fields, but the header has {named}", fields.len()))
            } else {
                add(&mut folded, Row { table: self, fields })
            }
        };
        let split = if self.quoted { split_quoted } else { split_plain };
        split(text, self.delimiter, &mut add).map_err(|(offset, cause)| (start + offset, cause))?;
        Ok(folded)
    }

    /// Byte ranges that end with a row. A line break inside quotes ends no row.
    fn chunks(&self) -> Vec<[usize; 2]> {
        let (bytes, mut start, mut chunks) = (self.text.as_bytes(), self.body_start, Vec::new());
        while start < bytes.len() {
            let from = if self.quoted { bytes.len() } else { bytes.len().min(start + CHUNK_BYTES) };
            let end = memchr(b'\n', &bytes[from..]).map_or(bytes.len(), |at| from + at + 1);
            chunks.push([start, end]);
            start = end;
        }
        chunks
    }

    fn line_at(&self, offset: usize) -> u64 {
        1 + self.text.as_bytes()[..offset].iter().filter(|&&byte| byte == b'\n').count() as u64
    }
}

/// One row that is not blank.
#[derive(Clone, Copy)]
pub(crate) struct Row<'a> {
    table: &'a Table<'a>,
    fields: &'a [&'a str],
}

impl<'a> Row<'a> {
    #[inline]
    pub fn cell(self, column: usize) -> Cell<'a> {
        let text = self.fields.get(column).copied().unwrap_or_default();
        Cell::new(&self.table.names[column], text, self.table.delimiter != b',')
    }
}

/// Takes a row's fields.
type Sink<'a> = &'a mut dyn FnMut(&[&str]) -> Result<(), String>;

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
        if record.as_slice().contains('\n') && raw.matches('"').count() % 2 == 1 {
            return Err((offset, "a quotation mark is not closed".to_owned()));
        }
        sink(&record.iter().collect::<Vec<_>>()).map_err(|cause| (offset, cause))?;
    }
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

fn normalise(name: &str) -> String {
    name.trim().trim_matches('"').to_lowercase().replace([' ', '-'], "_")
}
