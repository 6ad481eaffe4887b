//! Tables on their way between Python and Rust, a whole column at a time.

use atm_opt::Table;
use atm_opt::io::data_frame::{MISSING, Meaning, Series, Values};
use pyo3::buffer::PyBuffer;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyByteArray;
use serde_json::Value;

/// The title, the kind, an array of 64-bit values, and the texts of which those are codes.
pub type Column<'py> = (String, String, Bound<'py, PyAny>, Vec<String>);

const NUMBERS: &str = "number";
const TEXTS: &str = "text";
const MEANINGS: [(&str, Meaning); 4] = [
    ("integer", Meaning::Integer),
    ("boolean", Meaning::Boolean),
    ("instant", Meaning::Instant),
    ("duration", Meaning::Duration),
];

/// The tables' columns of text. Without a value, nothing else would tell them from numbers.
const TITLES_OF_TEXTS: [&str; 9] =
    ["error", "flight_a", "flight_b", "flight_id", "kind", "method", "phase", "sector", "status"];

pub fn from_python((title, kind, array, texts): Column<'_>) -> PyResult<Series> {
    let whole = || PyBuffer::<i64>::get(&array)?.to_vec(array.py());
    let values = match MEANINGS.into_iter().find(|(name, _)| *name == kind) {
        Some((_, meaning)) => Values::Whole(whole()?, meaning),
        None if kind == TEXTS => Values::Texts { codes: whole()?, texts },
        None if kind == NUMBERS => Values::Numbers(PyBuffer::get(&array)?.to_vec(array.py())?),
        None => return Err(PyValueError::new_err(format!("no column is of the kind {kind}"))),
    };
    Ok(Series { title, values })
}

pub fn to_python(py: Python<'_>, columns: Vec<Series>) -> PyResult<Vec<Column<'_>>> {
    let column = |Series { title, values }| {
        let (kind, array, texts) = match values {
            Values::Numbers(numbers) => {
                (NUMBERS, bytes(py, numbers, f64::to_ne_bytes)?, Vec::new())
            }
            Values::Texts { codes, texts } => (TEXTS, bytes(py, codes, i64::to_ne_bytes)?, texts),
            Values::Whole(numbers, meaning) => {
                let named = MEANINGS.into_iter().find(|(_, own)| *own == meaning);
                let kind = named.map_or("", |(name, _)| name);
                (kind, bytes(py, numbers, i64::to_ne_bytes)?, Vec::new())
            }
        };
        Ok((title, kind.to_owned(), array, texts))
    };
    columns.into_iter().map(column).collect()
}

fn bytes<T>(
    py: Python<'_>,
    values: Vec<T>,
    encode: fn(T) -> [u8; 8],
) -> PyResult<Bound<'_, PyAny>> {
    let array = PyByteArray::new_with(py, 8 * values.len(), |bytes| {
        for (place, value) in bytes.as_chunks_mut().0.iter_mut().zip(values) {
            *place = encode(value);
        }
        Ok(())
    })?;
    Ok(array.into_any())
}

/// Each column gets the narrowest type that holds all its cells.
pub fn of_table(table: &Table) -> Vec<Series> {
    let column = |(place, title): (usize, &&str)| {
        let cells = Vec::from_iter(table.rows().iter().map(|row| &row[place]));
        Series { title: (*title).to_owned(), values: values_of(title, &cells) }
    };
    table.columns().iter().enumerate().map(column).collect()
}

fn values_of(title: &str, cells: &[&Value]) -> Values {
    let present = || cells.iter().filter(|cell| !cell.is_null());
    if present().next().is_some() && present().all(|cell| cell.is_i64()) {
        let numbers = cells.iter().map(|cell| cell.as_i64().unwrap_or(MISSING));
        Values::Whole(numbers.collect(), Meaning::Integer)
    } else if present().all(|cell| cell.is_number()) && !TITLES_OF_TEXTS.contains(&title) {
        Values::Numbers(cells.iter().map(|cell| cell.as_f64().unwrap_or(f64::NAN)).collect())
    } else {
        let codes =
            (0..).zip(cells).map(|(code, cell)| if cell.is_null() { MISSING } else { code });
        let text = |cell: &&Value| cell.as_str().map_or_else(|| cell.to_string(), str::to_owned);
        Values::Texts { codes: codes.collect(), texts: cells.iter().map(text).collect() }
    }
}
