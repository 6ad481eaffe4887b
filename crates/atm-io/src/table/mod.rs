//! Rows under named columns, whether from delimited text, JSON or Parquet.

mod columns;
mod delimited;
mod json;
#[cfg(feature = "parquet")]
pub(crate) mod parquet;
mod wanted;

use std::fmt::Display;
use std::ops::Range;

use atm_types::Size;
use atm_types::parallel::*;

use self::columns::Columns;
use self::delimited::Delimited;
pub(crate) use self::wanted::{Aliases, Wanted};
use crate::cell::Cell;
use crate::decode::Content;
use crate::error::Fault;
use crate::source::Source;

/// So many chunks are read before they are merged, which bounds the memory in between.
const CHUNKS_AT_ONCE: usize = 64;
const MOST_NAMES_SHOWN: usize = 40;

/// Takes a row's fields.
type Sink<'a> = &'a mut dyn FnMut(&[&str]) -> Result<(), String>;

enum Body<'a> {
    Text(Delimited<'a>),
    Columns(Columns),
}

pub(crate) struct Table<'a> {
    /// As [`plain_name`](crate::layout::plain_name) gives them.
    names: Vec<String>,
    wanted: Wanted<'a>,
    body: Body<'a>,
    decimal_comma: bool,
}

impl<'a> Table<'a> {
    /// `None` for text in which no line has a wanted name.
    pub fn open(source: &'a Source, wanted: Wanted<'a>) -> Result<Option<Self>, Fault> {
        let columns = |(names, columns)| (names, Body::Columns(columns));
        let (names, body) = match &*source.content {
            #[cfg(feature = "parquet")]
            Content::Parquet(bytes) => columns(parquet::parse(bytes, &wanted)?),
            Content::Text(text) if text.trim().is_empty() => return Err(Fault::new("it is empty")),
            Content::Text(text) if json::looks_like(text) => columns(json::parse(text, &wanted)?),
            Content::Text(text) => {
                let Some((names, text)) = Delimited::find(text, &wanted) else { return Ok(None) };
                Size::Rows.check(text.row_count() as f64, "")?;
                (names, Body::Text(text))
            }
        };
        let decimal_comma = matches!(&body, Body::Text(text) if text.delimiter != b',');
        Ok(Some(Self { names, wanted, body, decimal_comma }))
    }

    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// Whether the user named the column of this value.
    pub fn is_named(&self, value: Aliases) -> bool {
        self.wanted.given(value).is_some_and(|name| !name.is_empty())
    }

    /// The column that the user named for a value, or else the one with the first of its aliases that the header has.
    pub fn column(&self, value: Aliases) -> Result<Option<usize>, Fault> {
        match self.wanted.given(value) {
            Some("") => Ok(None),
            Some(name) => self.find(name)?.map(Some).ok_or_else(|| self.missing(name, "")),
            None => {
                let free = value.iter().filter(|alias| !self.wanted.is_taken(alias));
                let found = free.map(|alias| self.find(alias)).find_map(Result::transpose).transpose()?;
                match self.wanted.misspelt(value, &self.names).filter(|_| found.is_none()) {
                    Some((name, alias)) => Err(self.header_fault(format_args!(
                        "column {name} may be a misspelt {alias}; give --column {alias}={name}, or --trust-header to ignore it"
                    ))),
                    None => Ok(found),
                }
            }
        }
    }

    pub fn required_column(&self, value: Aliases) -> Result<usize, Fault> {
        self.column(value)?.ok_or_else(|| self.missing(value[0], &self.wanted.advice(value)))
    }

    fn find(&self, name: &str) -> Result<Option<usize>, Fault> {
        let mut columns = (0..self.names.len()).filter(|&column| self.names[column] == name);
        match (columns.next(), columns.next()) {
            (Some(_), Some(_)) => Err(self.header_fault(format_args!("two columns are named {name}"))),
            (column, _) => Ok(column),
        }
    }

    fn missing(&self, name: &str, advice: &str) -> Fault {
        let shown = self.names.iter().take(MOST_NAMES_SHOWN).map(|name| String::from_iter(name.chars().take(40)));
        let found = if self.names.is_empty() { "none".to_owned() } else { Vec::from_iter(shown).join(", ") };
        self.header_fault(format_args!("no column is named {name}; the columns are {found}{advice}"))
    }

    pub fn header_fault(&self, cause: impl Display) -> Fault {
        match &self.body {
            Body::Text(text) => Fault::on_line(text.header_line(), cause),
            Body::Columns(_) => Fault::new(cause),
        }
    }

    /// Folds the rows of each chunk into a `T`, in parallel, and gives those to `merge` in order. The fault returned
    /// is the first in the file.
    pub fn fold_rows<T: Default + Send>(
        &self,
        add: impl Fn(&mut T, Row) -> Result<(), String> + Sync,
        mut merge: impl FnMut(T) -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        let chunks = match &self.body {
            Body::Text(text) => text.chunks(),
            Body::Columns(columns) => columns.chunks(),
        };
        for chunks in chunks.chunks(CHUNKS_AT_ONCE) {
            let folded: Vec<_> = chunks.par_iter().map(|chunk| self.fold_chunk(chunk.clone(), &add)).collect();
            folded.into_iter().try_for_each(|part| merge(part?))?;
        }
        Ok(())
    }

    fn fold_chunk<T: Default>(
        &self,
        chunk: Range<usize>,
        add: impl Fn(&mut T, Row) -> Result<(), String>,
    ) -> Result<T, Fault> {
        let (mut folded, named) =
            (T::default(), self.names.iter().rposition(|name| !name.is_empty()).map_or(0, |last| last + 1));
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
        match &self.body {
            Body::Text(text) => text.split(chunk, &mut add)?,
            Body::Columns(columns) => columns.split(chunk, self.names.len(), &mut add)?,
        }
        Ok(folded)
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
        Cell::new(&self.table.names[column], text, self.table.decimal_comma)
    }
}
