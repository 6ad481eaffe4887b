//! A table that is kept column by column, as text.

use std::fmt::{Display, Write};
use std::ops::Range;

use super::sink::Sink;
use crate::error::Fault;

const CHUNK_ROWS: usize = 1 << 14;

/// The ranges in which so many rows are read.
pub(super) fn chunks(rows: usize) -> Vec<Range<usize>> {
    (0..rows).step_by(CHUNK_ROWS).map(|start| start..rows.min(start + CHUNK_ROWS)).collect()
}

/// One column's cells. Those beyond its end are empty.
#[derive(Default)]
pub(super) struct Cells {
    text: String,
    ends: Vec<usize>,
}

impl Cells {
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    #[cfg(feature = "parquet")]
    pub fn bytes(&self) -> usize {
        self.text.len() + size_of_val(&self.ends[..])
    }

    /// Sets a cell that is not before the end. Those in between are empty.
    pub fn put(&mut self, row: usize, cell: &dyn Display) {
        self.ends.resize(row, self.text.len());
        // A string takes whatever is written.
        let _ = write!(self.text, "{cell}");
        self.ends.push(self.text.len());
    }

    fn get(&self, row: usize) -> &str {
        let Some(&end) = self.ends.get(row) else { return "" };
        let start = if row == 0 { 0 } else { self.ends[row - 1] };
        &self.text[start..end]
    }
}

pub(super) enum Column {
    /// No reader asked for it.
    Skipped,
    Kept(Cells),
    /// It cannot be read, which matters only if it is used.
    Faulty(Fault),
}

#[derive(Default)]
pub(super) struct Columns {
    pub rows: usize,
    /// The columns' names, as the file spells them.
    pub titles: Vec<String>,
    pub columns: Vec<Column>,
}

impl Columns {
    /// Gives each row of a chunk to `sink`.
    pub fn split(&self, chunk: Range<usize>, sink: Sink) -> Result<(), Fault> {
        let mut kept = Vec::new();
        for (place, column) in self.columns.iter().enumerate() {
            if let Column::Kept(cells) = column {
                kept.push((place, cells));
            }
        }
        let mut fields = vec![""; self.columns.len()];
        for row in chunk {
            for &(place, cells) in &kept {
                fields[place] = cells.get(row);
            }
            sink(&fields).map_err(|cause| Fault::from(cause).at_record(row + 1))?;
        }
        Ok(())
    }
}
