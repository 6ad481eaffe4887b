//! A table that is kept column by column, as text.

use std::fmt::{Display, Write};
use std::ops::Range;

use super::Sink;
use crate::error::Fault;

const CHUNK_ROWS: usize = 1 << 14;

/// One column's cells. Those beyond its end are empty.
#[derive(Default)]
pub(super) struct Column {
    text: String,
    ends: Vec<usize>,
}

impl Column {
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    #[cfg(feature = "parquet")]
    pub fn bytes(&self) -> usize {
        self.text.len() + size_of_val(&self.ends[..])
    }

    /// Sets a cell that is not before the end. Those in between are empty.
    pub fn put(&mut self, row: usize, cell: impl Display) {
        self.ends.resize(row, self.text.len());
        // A string takes whatever is written.
        let _ = write!(self.text, "{cell}");
        self.ends.push(self.text.len());
    }

    fn get(&self, row: usize) -> &str {
        self.ends.get(row).map_or("", |&end| &self.text[row.checked_sub(1).map_or(0, |before| self.ends[before])..end])
    }
}

#[derive(Default)]
pub(super) struct Columns {
    pub rows: usize,
    /// Only the wanted ones are kept, each with its place among the names.
    pub kept: Vec<(usize, Column)>,
}

impl Columns {
    pub fn chunks(&self) -> Vec<Range<usize>> {
        (0..self.rows).step_by(CHUNK_ROWS).map(|start| start..self.rows.min(start + CHUNK_ROWS)).collect()
    }

    /// Gives each row of a chunk to `sink`.
    pub fn split(&self, mut chunk: Range<usize>, width: usize, sink: Sink) -> Result<(), Fault> {
        let mut fields = vec![""; width];
        chunk.try_for_each(|row| {
            self.kept.iter().for_each(|(place, column)| fields[*place] = column.get(row));
            sink(&fields).map_err(|cause| Fault { record: Some(row + 1), ..Fault::new(cause) })
        })
    }
}
