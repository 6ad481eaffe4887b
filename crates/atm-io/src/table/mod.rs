//! Rows under named columns, whether from delimited text, JSON, Parquet or a data frame.

mod columns;
mod delimited;
mod json;
#[cfg(feature = "parquet")]
mod parquet;
mod series;
mod sink;
mod wanted;

use std::fmt::Display;
use std::ops::Range;

use atm_types::parallel::*;
use atm_types::{ErrorKind, InvalidInput, Size};

use self::columns::{Column, Columns};
use self::delimited::Delimited;
pub(crate) use self::series::Direct;
use self::series::FrameRows;
pub(crate) use self::wanted::{Aliases, INDEX, Wanted};
use crate::cell::Cell;
use crate::content::{Content, Sheet, foreign_text};
use crate::error::{Fault, malformed};
use crate::layout::plain_name;
use crate::source::Source;

/// So many chunks are read before they are merged, which bounds the memory in between.
const CHUNKS_AT_ONCE: usize = 64;
/// The same where every column is kept, which takes more memory for a chunk.
const WIDE_CHUNKS_AT_ONCE: usize = 8;
const MOST_NAMES_SHOWN: usize = 40;

enum Body<'a> {
    Text(Delimited<'a>),
    Columns(Columns),
    Frame(FrameRows<'a>),
}

pub(crate) struct Table<'a> {
    /// As [`plain_name`] gives them.
    names: Vec<String>,
    wanted: Wanted<'a>,
    body: Body<'a>,
    decimal_comma: bool,
}

impl<'a> Table<'a> {
    /// `None` for text in which no line has a wanted name.
    pub fn open(source: &'a Source, wanted: Wanted<'a>) -> Result<Option<Self>, Fault> {
        let body = match &*source.content {
            #[cfg(feature = "parquet")]
            Content::Parquet(bytes) => Some(Body::Columns(parquet::parse(bytes, wanted)?)),
            Content::Frame(columns) => Some(Body::Frame(FrameRows::new(columns, &wanted))),
            Content::Workbook(sheets) => best_sheet(sheets, &wanted)?.map(Body::Text),
            _ => parse_text(source.text()?, wanted)?,
        };
        match &body {
            Some(Body::Text(text)) => Size::Rows.check(text.row_count() as f64, "")?,
            Some(Body::Frame(frame)) => Size::Rows.check(frame.rows as f64, "")?,
            Some(Body::Columns(_)) | None => {}
        }
        Ok(body.map(|body| Self::new(body, wanted)))
    }

    fn new(body: Body<'a>, wanted: Wanted<'a>) -> Self {
        let (titles, decimal_comma) = match &body {
            Body::Text(text) => (&text.titles, text.delimiter != b','),
            Body::Columns(table) => (&table.titles, false),
            Body::Frame(frame) => (&frame.titles, false),
        };
        Self {
            names: titles.iter().map(|title| plain_name(title)).collect(),
            wanted,
            body,
            decimal_comma,
        }
    }

    /// The tables under each header of a text that has several, as `cat` makes it. Otherwise none.
    pub fn sections(&self) -> Vec<Self> {
        let Body::Text(text) = &self.body else { return Vec::new() };
        let sections = Some(text.sections(&self.wanted)).filter(|sections| sections.len() > 1);
        sections
            .into_iter()
            .flatten()
            .map(|text| Self::new(Body::Text(text), self.wanted))
            .collect()
    }

    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// Whether the user named the column of this value.
    pub fn is_named(&self, value: Aliases) -> bool {
        self.wanted.given(value).is_some_and(|name| !name.is_empty())
    }

    /// The column that the user named for a value, or else the one with the first of its aliases
    /// that the header has.
    pub fn column(&self, value: Aliases) -> Result<Option<usize>, Fault> {
        match self.wanted.given(value) {
            Some("") => Ok(None),
            Some(name) => self.find(name)?.map(Some).ok_or_else(|| self.missing(name, "")),
            None => {
                let free = value.iter().filter(|alias| !self.wanted.is_taken(alias));
                let found =
                    free.map(|alias| self.find(alias)).find_map(Result::transpose).transpose()?;
                match self.wanted.misspelt(value, &self.names).filter(|_| found.is_none()) {
                    Some((name, alias)) => {
                        let cause = format!(
                            "column {name} may be a misspelt {alias}; give \
                             `column: {alias}={name}`, or `trust_header` to ignore it"
                        );
                        Err(self.header_fault(ErrorKind::Ambiguous, name, cause))
                    }
                    None => Ok(found),
                }
            }
        }
    }

    /// For a column that the result does not depend on, so that nothing about it is an error
    /// unless the user named it.
    pub fn optional_column(&self, value: Aliases) -> Result<Option<usize>, Fault> {
        if self.is_named(value) {
            self.column(value)
        } else {
            Ok(self.column(value).unwrap_or_default())
        }
    }

    pub fn required_column(&self, value: Aliases) -> Result<usize, Fault> {
        self.column(value)?.ok_or_else(|| self.missing(value[0], &self.wanted.advice(value)))
    }

    fn find(&self, name: &str) -> Result<Option<usize>, Fault> {
        let mut columns = (0..self.names.len()).filter(|&column| self.names[column] == name);
        match (columns.next(), columns.next()) {
            (Some(_), Some(_)) => Err(self.header_fault(
                ErrorKind::Duplicate,
                name,
                format_args!("two columns are named {name}"),
            )),
            (Some(column), None) => {
                self.fault_in(column).map_or(Ok(Some(column)), |fault| Err(fault.clone()))
            }
            (None, _) => Ok(None),
        }
    }

    fn fault_in(&self, column: usize) -> Option<&Fault> {
        match &self.body {
            Body::Columns(table) => match &table.columns[column] {
                Column::Faulty(fault) => Some(fault),
                Column::Skipped | Column::Kept(_) => None,
            },
            Body::Text(_) | Body::Frame(_) => None,
        }
    }

    /// The place and the title of each column that has a name of no meaning to the reader, if such
    /// columns are wanted and it can be read.
    pub fn other_columns(&self) -> impl Iterator<Item = (usize, &str)> {
        let is_other =
            |name: &str| self.wanted.others && !self.wanted.has(name) && !INDEX.contains(&name);
        let others = (0..self.names.len()).filter(move |&column| is_other(&self.names[column]));
        others
            .filter(|&column| self.fault_in(column).is_none())
            .map(|column| (column, self.title(column)))
    }

    /// A column's name, as the file spells it.
    pub fn title(&self, column: usize) -> &str {
        match &self.body {
            Body::Text(text) => &text.titles[column],
            Body::Columns(table) => &table.titles[column],
            Body::Frame(frame) => &frame.titles[column],
        }
    }

    fn missing(&self, name: &str, advice: &str) -> Fault {
        self.header_fault(
            ErrorKind::Missing,
            name,
            format_args!(
                "no column is named {name}; the columns are {}{advice}",
                self.shown_names()
            ),
        )
    }

    /// The names, for a message.
    pub fn shown_names(&self) -> String {
        let shown = self
            .names
            .iter()
            .take(MOST_NAMES_SHOWN)
            .map(|name| String::from_iter(name.chars().take(40)));
        if self.names.is_empty() { "none".to_owned() } else { Vec::from_iter(shown).join(", ") }
    }

    pub fn header_fault(&self, kind: ErrorKind, column: &str, cause: impl Display) -> Fault {
        let fault = Fault::of_kind(kind, cause).with_field(column);
        match &self.body {
            Body::Text(text) => fault.at_line(text.header_line()),
            Body::Columns(_) | Body::Frame(_) => fault,
        }
    }

    /// Folds the rows of each chunk into a `T`, in parallel, and gives those to `merge` in order.
    /// The fault returned is the first in the file.
    pub fn fold_rows<T: Default + Send>(
        &self,
        add: impl Fn(&mut T, Row) -> Result<(), InvalidInput> + Sync,
        merge: impl FnMut(T) -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        self.fold_rows_with(&Direct::default(), add, merge)
    }

    /// The same, for a reader that asks [`Row::direct`] before the text of some columns.
    pub fn fold_rows_with<T: Default + Send>(
        &self,
        direct: &Direct,
        add: impl Fn(&mut T, Row) -> Result<(), InvalidInput> + Sync,
        mut merge: impl FnMut(T) -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        let chunks = match &self.body {
            Body::Text(text) => text.chunks(),
            Body::Columns(table) => columns::chunks(table.rows),
            Body::Frame(frame) => columns::chunks(frame.rows),
        };
        for chunks in
            chunks.chunks(if self.wanted.others { WIDE_CHUNKS_AT_ONCE } else { CHUNKS_AT_ONCE })
        {
            let folded: Vec<_> = chunks
                .par_iter()
                .map(|chunk| self.fold_chunk(chunk.clone(), direct, &add))
                .collect();
            folded.into_iter().try_for_each(|part| merge(part?))?;
        }
        Ok(())
    }

    fn fold_chunk<T: Default>(
        &self,
        chunk: Range<usize>,
        direct: &Direct,
        add: impl Fn(&mut T, Row) -> Result<(), InvalidInput>,
    ) -> Result<T, Fault> {
        let mut folded = T::default();
        let named = self.names.iter().rposition(|name| !name.is_empty()).map_or(0, |last| last + 1);
        let mut add = |fields: &[&str], numbers: &[Option<f64>]| {
            let blank_from =
                |column: usize| fields[column..].iter().all(|field| field.trim().is_empty());
            if blank_from(0) {
                Ok(())
            } else if fields.len() < named
                || (fields.len() > self.names.len() && !blank_from(self.names.len()))
            {
                Err(malformed(format_args!(
                    "it has {} fields, but the header has {named}",
                    fields.len()
                )))
            } else {
                add(&mut folded, Row { table: self, fields, numbers })
            }
        };
        match &self.body {
            Body::Text(text) => text.split(chunk, &mut |fields| add(fields, &[]))?,
            Body::Columns(columns) => columns.split(chunk, &mut |fields| add(fields, &[]))?,
            Body::Frame(frame) => frame.split(chunk, direct, add)?,
        }
        Ok(folded)
    }
}

fn parse_text<'a>(text: &'a str, wanted: Wanted) -> Result<Option<Body<'a>>, Fault> {
    if text.trim().is_empty() {
        Err(Fault::of_kind(ErrorKind::Missing, "it is empty"))
    } else if let Some(what) = foreign_text(text) {
        Err(Fault::of_kind(ErrorKind::Unsupported, format_args!("it is {what}")))
    } else if json::looks_like(text) {
        Ok(Some(Body::Columns(json::parse(text, wanted)?)))
    } else {
        Ok(Delimited::find(text, &wanted).map(Body::Text))
    }
}

/// The sheet with most of the wanted names. If two have as many, reading one would lose the other.
fn best_sheet<'a>(sheets: &'a [Sheet], wanted: &Wanted) -> Result<Option<Delimited<'a>>, Fault> {
    let tables = sheets
        .iter()
        .filter_map(|sheet| Some((&sheet.name, Delimited::find(&sheet.text, wanted)?)));
    let mut tables = Vec::from_iter(tables);
    tables.sort_by_key(|(_, table)| std::cmp::Reverse(table.hits));
    match &tables[..] {
        [(first, best), (second, next), ..] if best.hits == next.hits => Err(Fault::of_kind(
            ErrorKind::Ambiguous,
            format_args!(
                "the sheets {first} and {second} both hold such a table; hide or remove all but one"
            ),
        )),
        _ => Ok(tables.into_iter().next().map(|(_, table)| table)),
    }
}

/// One row that is not blank.
#[derive(Clone, Copy)]
pub(crate) struct Row<'a> {
    table: &'a Table<'a>,
    fields: &'a [&'a str],
    numbers: &'a [Option<f64>],
}

impl<'a> Row<'a> {
    /// The number of a [`Direct`] column, where the table holds it as one.
    #[inline]
    pub fn direct(self, column: usize) -> Option<f64> {
        self.numbers.get(column).copied().flatten()
    }

    #[inline]
    pub fn cell(self, column: usize) -> Cell<'a> {
        let text = self.fields.get(column).copied().unwrap_or_default();
        Cell::new(&self.table.names[column], text, self.table.decimal_comma)
    }
}
