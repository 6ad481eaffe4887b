//! The rows of a data frame. Only one row at a time becomes text.

use std::ops::Range;

use atm_types::InvalidInput;

use super::wanted::Wanted;
use crate::data_frame::Series;
use crate::error::Fault;
use crate::layout::plain_name;

/// The text of a cell that is given as a number, so that its row is not blank.
const AS_NUMBER: &str = "#";

/// The columns that a reader can take without their text, which is faster.
#[derive(Default)]
pub(crate) struct Direct {
    pub numbers: Vec<usize>,
    /// As seconds since 1970.
    pub instants: Vec<usize>,
}

pub(super) struct FrameRows<'a> {
    pub rows: usize,
    pub titles: Vec<String>,
    /// The columns that a reader may ask for, each with its place.
    kept: Vec<(usize, &'a Series)>,
}

impl<'a> FrameRows<'a> {
    pub fn new(columns: &'a [Series], wanted: &Wanted) -> Self {
        let is_kept = |(_, column): &(usize, &Series)| wanted.keeps(&plain_name(&column.title));
        Self {
            rows: columns.first().map_or(0, |column| column.values.len()),
            titles: columns.iter().map(|column| column.title.clone()).collect(),
            kept: columns.iter().enumerate().filter(is_kept).collect(),
        }
    }

    /// Gives each row of a chunk to `sink`: its texts, and the numbers of its direct cells.
    pub fn split(
        &self,
        chunk: Range<usize>,
        direct: &Direct,
        mut sink: impl FnMut(&[&str], &[Option<f64>]) -> Result<(), InvalidInput>,
    ) -> Result<(), Fault> {
        let mut texts = vec![String::new(); self.titles.len()];
        let mut numbers = vec![None; self.titles.len()];
        for row in chunk {
            for &(place, Series { values, .. }) in &self.kept {
                numbers[place] = if direct.numbers.contains(&place) {
                    values.number(row)
                } else if direct.instants.contains(&place) {
                    values.instant_s(row)
                } else {
                    None
                };
                texts[place].clear();
                match numbers[place] {
                    Some(_) => texts[place].push_str(AS_NUMBER),
                    None => values.write_cell(row, &mut texts[place]),
                }
            }
            let fields = Vec::from_iter(texts.iter().map(String::as_str));
            sink(&fields, &numbers).map_err(|cause| Fault::from(cause).at_record(row + 1))?;
        }
        Ok(())
    }
}
