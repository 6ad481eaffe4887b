//! A table in memory, as a data frame holds it: typed columns of one length.

use std::fmt::Write;

use jiff::{SignedDuration, Timestamp};

use crate::time_text::{duration, instant};

/// The whole number that marks a missing value, as it marks NumPy's missing times.
pub const MISSING: i64 = i64::MIN;

/// A column, with its name as the user spells it.
#[derive(Clone, Debug, PartialEq)]
pub struct Series {
    /// The name.
    pub title: String,
    /// A value for each row.
    pub values: Values,
}

/// The values of a column.
#[derive(Clone, Debug, PartialEq)]
pub enum Values {
    /// NaN is missing.
    Numbers(Vec<f64>),
    /// [`MISSING`] is missing.
    Whole(Vec<i64>, Meaning),
    /// Each row has the place of its text. Any other code is missing.
    Texts {
        /// One for each row.
        codes: Vec<i64>,
        /// The texts.
        texts: Vec<String>,
    },
}

/// What a whole number stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Meaning {
    /// Itself.
    Integer,
    /// False if it is zero.
    Boolean,
    /// Nanoseconds since 1970, in UTC.
    Instant,
    /// Nanoseconds.
    Duration,
}

impl Values {
    pub(crate) fn len(&self) -> usize {
        match self {
            Self::Numbers(numbers) => numbers.len(),
            Self::Whole(numbers, _) | Self::Texts { codes: numbers, .. } => numbers.len(),
        }
    }

    /// A cell that holds a finite number.
    pub(crate) fn number(&self, row: usize) -> Option<f64> {
        match self {
            Self::Numbers(numbers) => Some(numbers[row]).filter(|number| number.is_finite()),
            Self::Whole(numbers, Meaning::Integer) if numbers[row] != MISSING => {
                Some(numbers[row] as f64)
            }
            _ => None,
        }
    }

    /// A cell that holds an instant, in seconds since 1970.
    pub(crate) fn instant_s(&self, row: usize) -> Option<f64> {
        const SECOND: i64 = 1_000_000_000;

        match self {
            Self::Whole(counts, Meaning::Instant) if counts[row] != MISSING => {
                // A float cannot hold the nanoseconds since 1970, so the whole seconds go apart.
                Some((counts[row] / SECOND) as f64 + (counts[row] % SECOND) as f64 / 1e9)
            }
            _ => None,
        }
    }

    /// Appends a cell as the text that CSV would hold, so that both give the same result.
    pub(crate) fn write_cell(&self, row: usize, text: &mut String) {
        /// Below this, a float that is whole is an exact integer.
        const EXACT: f64 = 9e15;

        // A string takes whatever is written.
        let _ = match self {
            Self::Numbers(numbers) => match serde_json::Number::from_f64(numbers[row]) {
                // pandas turns a column of ids into floats if one of them is missing.
                Some(_) if numbers[row].fract() == 0.0 && numbers[row].abs() < EXACT => {
                    write!(text, "{}", numbers[row] as i64)
                }
                Some(number) => write!(text, "{number}"),
                None => Ok(()),
            },
            Self::Whole(numbers, _) if numbers[row] == MISSING => Ok(()),
            Self::Whole(numbers, meaning) => match meaning {
                Meaning::Integer => write!(text, "{}", numbers[row]),
                Meaning::Boolean => write!(text, "{}", numbers[row] != 0),
                Meaning::Instant => text.write_str(&instant(numbers[row].into())),
                Meaning::Duration => text.write_str(&duration(numbers[row].into())),
            },
            Self::Texts { codes, texts } => {
                let cell = usize::try_from(codes[row]).ok().and_then(|code| texts.get(code));
                text.write_str(cell.map_or("", String::as_str))
            }
        };
    }
}

impl Meaning {
    /// The number whose cell has this text, or else [`MISSING`].
    pub(crate) fn parse(self, text: &str) -> i64 {
        let number = match self {
            Self::Integer => text.parse().ok(),
            Self::Boolean => text.parse::<bool>().ok().map(i128::from),
            Self::Instant => text.parse().ok().map(Timestamp::as_nanosecond),
            Self::Duration => text.parse().ok().map(|span: SignedDuration| span.as_nanos()),
        };
        number.and_then(|number| i64::try_from(number).ok()).unwrap_or(MISSING)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Source, TrafficReader};

    /// The plain twin of a frame: the text of all its cells.
    fn as_csv(columns: &[Series]) -> String {
        let mut csv = Vec::from_iter(columns.iter().map(|column| column.title.as_str())).join(",");
        for row in 0..columns[0].values.len() {
            for (place, column) in columns.iter().enumerate() {
                csv.push(if place == 0 { '\n' } else { ',' });
                column.values.write_cell(row, &mut csv);
            }
        }
        csv
    }

    #[test]
    fn a_frame_gives_the_traffic_and_the_account_of_its_text() {
        let rows = || 0..400_i64;
        let gappy =
            |row: i64, every: i64, value: i64| if row % every == 1 { MISSING } else { value };
        let times =
            rows().map(|row| gappy(row, 37, 1_720_000_000_000_000_000 + row * 10_123_456_789));
        let north = |row: i64| if row % 41 == 2 { f64::NAN } else { 47.0 + row as f64 / 70.0 };
        let feet = rows().map(|row| gappy(row, 53, 35_000 + row));
        let columns = [
            ("flight_id", Values::Numbers(rows().map(|row| (row / 100) as f64).collect())),
            ("timestamp", Values::Whole(times.collect(), Meaning::Instant)),
            ("latitude", Values::Numbers(rows().map(north).collect())),
            ("longitude", Values::Numbers(rows().map(|row| row as f64 / 3e7).collect())),
            ("altitude", Values::Whole(feet.collect(), Meaning::Integer)),
            (
                "onground",
                Values::Whole(rows().map(|row| (row < 3).into()).collect(), Meaning::Boolean),
            ),
        ];
        let columns = columns.map(|(title, values)| Series { title: title.to_owned(), values });
        let read = |source| TrafficReader::default().read(source).unwrap();
        let of_text = read(Source::from_reader(as_csv(&columns).as_bytes(), "day").unwrap());
        let of_frame = read(Source::from_columns(columns.to_vec(), "day").unwrap());
        assert_eq!((of_frame.traffic.len(), of_frame.dropped.ground_rows), (4, 3));
        assert_eq!(of_frame.traffic, of_text.traffic);
        assert_eq!(of_frame.dropped, of_text.dropped);
    }
}
