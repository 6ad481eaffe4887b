//! A list of arrivals as CSV.

use std::path::Path;

use atm_types::{FlightId, Time, TimeSpan, WakeClass};
use jiff::civil;

use crate::cell::Cell;
use crate::error::{Fault, FileError};
use crate::table::Table;
use crate::text;

const ID: &[&str] = &["id", "flight_id", "callsign"];
const ENTRY: &[&str] = &["entry"];
const PLANNED: &[&str] = &["planned_s", "planned", "time", "timestamp"];
const WAKE: &[&str] = &["wake", "wake_class", "wake_category", "wtc"];
const PROFILE: &[&str] = &["profile"];
const WINDOW: &[&str] = &["entry_window_s"];

/// One row of a list of arrivals. `None` is an empty cell or a column left out.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ArrivalRow {
    /// Column `id`, `flight_id` or `callsign`.
    pub id: FlightId,
    /// Column `entry`.
    pub entry: String,
    /// Column `planned_s`, `planned`, `time` or `timestamp`: seconds, a time of day such as `05:03`, or
    /// ISO 8601.
    pub planned: Time,
    /// Column `wake`.
    pub wake: Option<WakeClass>,
    /// Column `profile`.
    pub profile: Option<String>,
    /// Column `entry_window_s`.
    pub entry_window: Option<TimeSpan>,
}

/// Reads a CSV file with a [row](ArrivalRow) for each aircraft. Other columns are ignored.
pub fn read_arrivals(path: impl AsRef<Path>) -> Result<Vec<ArrivalRow>, FileError> {
    let path = path.as_ref();
    text::from_file(path).and_then(|text| parse(&text)).map_err(|fault| fault.in_file(path))
}

fn parse(text: &str) -> Result<Vec<ArrivalRow>, Fault> {
    let table = Table::find(text, &[ID, ENTRY, PLANNED, WAKE, PROFILE, WINDOW])
        .ok_or_else(|| Fault::new("it has no header such as id,entry,planned,wake,profile"))?;
    let (id, entry, planned) =
        (table.required_column(ID)?, table.required_column(ENTRY)?, table.required_column(PLANNED)?);
    let (wake, profile, window) = (table.column(WAKE)?, table.column(PROFILE)?, table.column(WINDOW)?);
    let chunks = table.fold_rows(|rows: &mut Vec<ArrivalRow>, row| {
        let name = |column| {
            Some(row.cell(column).text)
                .filter(|text| !text.is_empty())
                .ok_or_else(|| row.cell(column).wrong("is empty"))
        };
        let optional = |column: Option<usize>| column.and_then(|column| row.cell(column).present());
        rows.push(ArrivalRow {
            id: name(id)?.into(),
            entry: name(entry)?.to_owned(),
            planned: time(row.cell(planned))?,
            wake: optional(wake).map(WakeClass::new),
            profile: optional(profile).map(str::to_owned),
            entry_window: window
                .map_or(Ok(None), |column| row.cell(column).ungrouped()?.number())?
                .map(TimeSpan::seconds),
        });
        Ok(())
    })?;
    let rows = chunks.concat();
    let seconds = || rows.iter().map(|row| row.planned.as_seconds());
    let (first, last) = (seconds().fold(f64::MAX, f64::min), seconds().fold(f64::MIN, f64::max));
    let clock_times = table.fold_rows(|found: &mut bool, row| {
        *found |= is_clock_time(row.cell(planned));
        Ok(())
    })?;
    if clock_times.contains(&true) && (last >= 86_400.0 || (first < 3600.0 && last >= 23.0 * 3600.0)) {
        return Err(Fault::new("its times of day may cross midnight, or stand beside dates; give every time its date"));
    }
    Ok(rows)
}

fn is_clock_time(cell: Cell) -> bool {
    cell.text.find(':').is_some_and(|colon| colon <= 2)
}

fn time(cell: Cell) -> Result<Time, String> {
    if is_clock_time(cell) {
        let padded = format!("{}{}", if cell.text.find(':') == Some(1) { "0" } else { "" }, cell.text);
        let clock = padded.parse::<civil::Time>().ok().filter(|_| !padded.contains(['+', '-']));
        let clock = clock.ok_or_else(|| cell.wrong("is not a time of day such as 17:03 or 17:03:30"))?;
        return Ok(Time::seconds(clock.duration_since(civil::Time::midnight()).as_secs_f64()));
    }
    cell.ungrouped()?.time()?.ok_or_else(|| cell.wrong("is missing"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn times_may_be_seconds_a_time_of_day_or_a_date() {
        let rows = parse("ID;Entry;Planned;wake\nA;HMR;18180;\nB;HMR;5:03;L\nC;HMR;1970-01-01 05:03:00;").unwrap();
        assert!(rows.len() == 3 && rows.iter().all(|row| row.planned == Time::seconds(18_180.0)));
        assert_eq!((&rows[0].wake, &rows[1].wake), (&None, &Some(WakeClass::LIGHT)));
        assert!(
            parse("id,entry,planned\nA,HMR,23:59:30\nB,HMR,00:00").unwrap_err().cause.contains("may cross midnight")
        );
        for (row, cause) in [
            ("A;HMR;10:00+02:00", "not a time of day"),
            ("A;HMR;25:00", "not a time of day"),
            ("A;;0", "entry \"\" is empty"),
            ("A;HMR;18.180", "thousands"),
        ] {
            let fault = parse(&format!("id;entry;planned\n{row}")).unwrap_err();
            assert!(fault.line == Some(2) && fault.cause.contains(cause), "{fault:?}");
        }
    }
}
