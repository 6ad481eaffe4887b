//! A list of arrivals.

use std::collections::HashMap;

use atm_types::{
    Altitude, ErrorKind, FlightId, Frame, InvalidInput, Length, Mass, MassFlow, Position, Size,
    Time, TimeSpan, WakeClass,
};
use jiff::civil;

use crate::cell::Cell;
use crate::dates::Clock;
use crate::error::{Fault, FileError};
use crate::layout::{AltitudeUnit, Layout};
use crate::place::{LATITUDE, LONGITUDE, Places};
use crate::source::{self, IntoSource, Source};
use crate::table::{Aliases, Row, Table, Wanted};

const ID: &[&str] = &["id", "flight_id", "callsign"];
const ENTRY: &[&str] = &["entry"];
// The columns `c40_*` are EUROCONTROL's, for the crossing of a circle of 40 NM round the airport.
const PLANNED: &[&str] = &["planned_s", "planned", "time", "timestamp", "c40_time"];
const WAKE: &[&str] = &["wake", "wake_class", "wake_category", "wtc"];
const PROFILE: &[&str] = &["profile"];
const TYPE: &[&str] = &["type", "typ", "typecode", "aircraft_type"];
const MASS: &[&str] = &["mass_kg", "mass"];
const CRUISE: &[&str] = &["cruise_ft", "cruise_level", "cruise_fl"];
const COST_INDEX: &[&str] = &["cost_index_kg_min", "cost_index"];
const WINDOW: &[&str] = &["entry_window_s"];
const LANDED: &[&str] = &["landed", "landing_time", "aldt"];
const FLOWN: &[&str] = &["flown_nm"];
const DAY_S: f64 = 86_400.0;

/// One row of a list of arrivals. `None` is an empty cell or a column left out. It has an entry or
/// a position.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ArrivalRow {
    /// Column `id`, `flight_id` or `callsign`. A callsign that comes again gets `#2`, `#3` and so
    /// on.
    pub id: FlightId,
    /// Column `entry`.
    pub entry: Option<String>,
    /// Columns `latitude` and `longitude`, for a row without an entry.
    pub position: Option<Position>,
    /// Column `planned_s`, `planned`, `time` or `timestamp`: seconds, a time of day such as
    /// `05:03`, or ISO 8601.
    pub planned: Time,
    /// Column `wake`.
    pub wake: Option<WakeClass>,
    /// Column `profile`.
    pub profile: Option<String>,
    /// Column `type`.
    pub type_code: Option<String>,
    /// Column `mass_kg`.
    pub mass: Option<Mass>,
    /// Column `cruise_ft`, or `cruise_level` in hundreds of feet.
    pub cruise_level: Option<Altitude>,
    /// Column `cost_index_kg_min`.
    pub cost_index: Option<MassFlow>,
    /// Column `entry_window_s`.
    pub entry_window: Option<TimeSpan>,
    /// Column `landed`, `landing_time` or `aldt`: when it really landed. No plan depends on it, so
    /// a cell that cannot be read, or that is not within six hours after the planned time, is
    /// `None`.
    pub landed: Option<Time>,
    /// Column `flown_nm`: how far it really flew from its entry. A cell that is no positive number
    /// is `None`.
    pub flown: Option<Length>,
}

/// What an [`ArrivalReader`] found.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct ArrivalList {
    /// In the order of the file.
    pub rows: Vec<ArrivalRow>,
    /// The rows that were left out because they have no time, and so belong to no day.
    pub without_time: usize,
}

/// Reads a table with a [row](ArrivalRow) for each aircraft. Other columns are ignored.
pub fn read_arrivals(source: impl IntoSource) -> Result<Vec<ArrivalRow>, FileError> {
    Ok(ArrivalReader::default().read(source)?.rows)
}

/// Reads part of a long list of arrivals. The default reads it all.
#[derive(Clone, Debug, Default)]
pub struct ArrivalReader {
    day_start_s: Option<f64>,
    skips_untimed: bool,
    layout: Layout,
}

impl ArrivalReader {
    /// Keeps only the rows of one day in UTC, given as `2024-07-31`.
    pub fn with_date(self, date: &str) -> Result<Self, InvalidInput> {
        let day = civil::Date::strptime("%Y-%m-%d", date.trim());
        let day = day
            .map_err(|_| InvalidInput::new(format!("{date:?} is not a date such as 2024-07-31")))?;
        Ok(Self {
            day_start_s: Some(day.duration_since(civil::date(1970, 1, 1)).as_secs_f64()),
            ..self
        })
    }

    /// Leaves out the rows without a time, as the choice of a date does. Otherwise they are errors.
    #[must_use]
    pub fn without_untimed_rows(self) -> Self {
        Self { skips_untimed: true, ..self }
    }

    /// Names other columns and units. The unit of altitudes is that of the cruise level.
    #[must_use]
    pub fn with_layout(self, layout: Layout) -> Self {
        Self { layout, ..self }
    }

    /// Reads a file.
    pub fn read(&self, source: impl IntoSource) -> Result<ArrivalList, FileError> {
        source::parse(source, |source| self.parse(source))
    }

    fn parse(&self, source: &Source) -> Result<ArrivalList, Fault> {
        let values = [&[ID, PLANNED, LANDED, FLOWN][..], &Columns::OPTIONAL].concat();
        let table = Table::open(source, Wanted::new(&values, Some(&self.layout))?)?.ok_or_else(|| {
            Fault::of_kind(
                ErrorKind::Missing,
                "it has no header such as id,entry,planned,type; for other names, give `column`",
            )
        })?;
        let columns = Columns::find(&table, &self.layout)?;
        let clock = Clock::new(&table.names()[columns.planned], &self.layout);
        let (mut list, clock_times) = clock.settle(|clock| self.rows(&table, &columns, clock))?;
        let mut rows = Vec::from_iter(&mut list.rows);
        rows.sort_by(|a, b| a.planned.as_seconds().total_cmp(&b.planned.as_seconds()));
        let times = Vec::from_iter(rows.iter().map(|row| row.planned.as_seconds()));
        if !clock_times {
            clock.check_numbers(&table.names()[columns.planned], times.iter().copied())?;
            clock.check_spacing(&table.names()[columns.planned], &times)?;
        } else if may_cross_midnight(&times) {
            return Err(Fault::of_kind(
                ErrorKind::Ambiguous,
                "its times of day may cross midnight, or stand beside dates; give every time its \
                 date",
            ));
        }
        let mut seen = HashMap::new();
        for row in rows.into_iter().filter(|_| table.names()[columns.id] == "callsign") {
            let count = *seen.entry(row.id.clone()).and_modify(|count| *count += 1).or_insert(1);
            if count > 1 {
                row.id = format!("{}#{count}", row.id).into();
            }
        }
        Ok(list)
    }

    /// With whether any has a time of day alone.
    fn rows(
        &self,
        table: &Table,
        columns: &Columns,
        clock: Clock,
    ) -> Result<(ArrivalList, bool), Fault> {
        let add = |(list, clock_times): &mut (ArrivalList, bool), row: Row| {
            let cell = row.cell(columns.planned);
            *clock_times |= is_clock_time(cell);
            match (time(cell, clock)?, self.day_start_s) {
                (None, None) if !self.skips_untimed => return Err(cell.wrong("is missing")),
                (None, _) => list.without_time += 1,
                (Some(time), Some(start))
                    if !(start..start + DAY_S).contains(&time.as_seconds()) => {}
                (Some(time), _) => {
                    let about_flight =
                        |error: InvalidInput| error.with_flight(row.cell(columns.id).text);
                    list.rows.push(columns.read(row, time, clock).map_err(about_flight)?);
                }
            }
            Ok(())
        };
        let mut list = ArrivalList::default();
        let mut clock_times = false;
        table.fold_rows(add, |(part, clock)| {
            list.rows.extend(part.rows);
            (list.without_time, clock_times) =
                (list.without_time + part.without_time, clock_times || clock);
            Ok(Size::Flights.check(list.rows.len() as f64, "")?)
        })?;
        Ok((list, clock_times))
    }
}

/// For sorted seconds.
fn may_cross_midnight(times: &[f64]) -> bool {
    let ends = times.first().zip(times.last());
    ends.is_some_and(|(&first, &last)| last >= DAY_S || (first < 3600.0 && last >= DAY_S - 3600.0))
        || times.windows(2).any(|pair| pair[1] - pair[0] > DAY_S / 2.0)
}

struct Columns {
    id: usize,
    planned: usize,
    /// Those of [`Self::OPTIONAL`].
    optional: [Option<usize>; 10],
    landed: Option<usize>,
    flown: Option<usize>,
    cruise_unit: AltitudeUnit,
    places: Places,
}

impl Columns {
    const OPTIONAL: [Aliases; 10] =
        [ENTRY, LATITUDE, LONGITUDE, WAKE, PROFILE, TYPE, MASS, CRUISE, COST_INDEX, WINDOW];

    fn find(table: &Table, layout: &Layout) -> Result<Self, Fault> {
        let id = table.required_column(ID)?;
        let planned = table.required_column(PLANNED)?;
        let mut optional = [None; 10];
        if table.column(LATITUDE)?.and(table.column(LONGITUDE)?).is_none() {
            table.required_column(ENTRY)?;
        }
        for (column, aliases) in optional.iter_mut().zip(Self::OPTIONAL) {
            *column = table.column(aliases)?;
        }
        let in_levels = table
            .column(CRUISE)?
            .is_some_and(|column| CRUISE[1..].contains(&table.names()[column].as_str()));
        let cruise_unit = layout.altitude_unit.unwrap_or(if in_levels {
            AltitudeUnit::FlightLevels
        } else {
            AltitudeUnit::Feet
        });
        let places = Places::new(
            Frame::Earth,
            table.column(LATITUDE)?.map_or("", |column| &table.names()[column]),
            layout,
        )?;
        let landed = table.optional_column(LANDED)?;
        let flown = table.optional_column(FLOWN)?;
        Ok(Self { id, planned, optional, landed, flown, cruise_unit, places })
    }

    fn read(&self, row: Row, planned: Time, clock: Clock) -> Result<ArrivalRow, InvalidInput> {
        let [
            entry,
            latitude,
            longitude,
            wake,
            profile,
            type_code,
            mass,
            cruise,
            cost_index,
            window,
        ] = self.optional.map(|column| column.map(|column| row.cell(column)));
        let name = |cell: Option<Cell>| cell.and_then(Cell::present).map(str::to_owned);
        let amount = |cell: Option<Cell>| cell.map_or(Ok(None), |cell| cell.ungrouped()?.number());
        let degrees =
            |cell: Cell| self.places.number(cell)?.ok_or_else(|| cell.wrong("is missing"));
        // An entry may well be called NAN.
        let named = entry.map(|cell| cell.text).filter(|text| !text.is_empty());
        let position = match (named, latitude.zip(longitude), entry) {
            (None, Some((north, east)), _) => {
                Some(self.places.position([degrees(north)?, degrees(east)?])?)
            }
            (None, None, Some(cell)) => return Err(cell.wrong("is empty")),
            _ => None,
        };
        let landed = self.landed.and_then(|column| time(row.cell(column), clock).ok()?);
        let is_soon_after =
            |landed: &Time| (0.0..=DAY_S / 4.0).contains(&(*landed - planned).as_seconds());
        let flown_nm =
            self.flown.and_then(|column| row.cell(column).never_thousands().number().ok()?);
        let id = row.cell(self.id);
        Ok(ArrivalRow {
            id: Some(id.text)
                .filter(|text| !text.is_empty())
                .ok_or_else(|| id.wrong("is empty"))?
                .into(),
            entry: named.map(str::to_owned),
            position,
            planned,
            wake: wake.and_then(Cell::present).and_then(wake_class),
            profile: name(profile),
            type_code: name(type_code),
            mass: amount(mass)?.map(Mass::kilograms),
            cruise_level: cruise.map_or(Ok(None), |cell| cell.altitude(self.cruise_unit))?,
            cost_index: amount(cost_index)?.map(MassFlow::kilograms_per_minute),
            entry_window: amount(window)?.map(TimeSpan::seconds),
            landed: landed.filter(is_soon_after),
            flown: flown_nm.filter(|&nm| nm > 0.0).map(Length::nautical_miles),
        })
    }
}

/// EUROCONTROL's classes add the kind of engine to the letter, and have `HEL` for helicopters and
/// `ZZ` for none.
fn wake_class(name: &str) -> Option<WakeClass> {
    match name.to_uppercase().as_str() {
        "LJ" | "LT" | "LP" | "HEL" => Some(WakeClass::LIGHT),
        "MJ" | "MT" | "MP" => Some(WakeClass::MEDIUM),
        "ZZ" => None,
        _ => Some(WakeClass::new(name)),
    }
}

fn is_clock_time(cell: Cell) -> bool {
    cell.text.find(':').is_some_and(|colon| colon <= 2)
}

fn time(cell: Cell, clock: Clock) -> Result<Option<Time>, InvalidInput> {
    if is_clock_time(cell) {
        let padded =
            format!("{}{}", if cell.text.find(':') == Some(1) { "0" } else { "" }, cell.text);
        let of_twelve_hours =
            |format| civil::Time::strptime(format, padded.replace(char::is_whitespace, "")).ok();
        let clock = padded.parse::<civil::Time>().ok().filter(|_| !padded.contains(['+', '-']));
        let clock =
            clock.or_else(|| ["%I:%M%p", "%I:%M:%S%p"].into_iter().find_map(of_twelve_hours));
        let clock =
            clock.ok_or_else(|| cell.wrong("is not a time of day such as 17:03 or 17:03:30"))?;
        return Ok(Some(Time::seconds(
            clock.duration_since(civil::Time::midnight()).as_secs_f64(),
        )));
    }
    clock.time(cell.ungrouped()?)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse(text: &str) -> Result<Vec<ArrivalRow>, Fault> {
        ArrivalReader::default().parse(&source(text)).map(|list| list.rows)
    }

    fn source(text: &str) -> Source {
        Source::from_reader(text.as_bytes(), "").unwrap()
    }

    #[test]
    fn one_day_is_taken_from_a_list_by_position_and_type() {
        let text = "CALLSIGN,TYP,WTC,C40_TIME,C40_LAT,C40_LON,cruise_level
A,B738,MJ,2020-02-02T23:59:59Z,53.5,-5.5,350
A,AT76,ZZ,2020-02-02T00:00:00Z,53.5,-5.5,
A,B738,MJ,2020-02-03T00:00:00Z,53.5,-5.5,
B,S92,HEL,NA,NA,NA,";
        let list =
            ArrivalReader::default().with_date("2020-02-02").unwrap().parse(&source(text)).unwrap();
        let [late, early] = &list.rows[..] else { panic!("{list:?}") };
        assert_eq!((late.id.as_str(), early.id.as_str(), list.without_time), ("A#2", "A", 1));
        assert_eq!((&late.wake, &early.wake), (&Some(WakeClass::MEDIUM), &None));
        assert_eq!(
            (late.position, late.cruise_level),
            (Position::earth(53.5, -5.5).ok(), Some(Altitude::feet(35e3)))
        );
        assert_eq!(parse(text).unwrap_err().line, Some(5));
    }

    #[test]
    fn a_misspelt_column_is_never_a_silent_default() {
        let text = "id,entry,planned,mas_kg\nA,HMR,0,60000";
        assert!(
            parse(text)
                .unwrap_err()
                .cause
                .to_string()
                .contains("give `column: mass_kg=mas_kg`, or `trust_header`")
        );
        let mass = |layout| {
            ArrivalReader::default().with_layout(layout).parse(&source(text)).unwrap().rows[0].mass
        };
        assert_eq!(
            mass(Layout::default().with_column("mass_kg", "mas_kg")),
            Some(Mass::kilograms(6e4))
        );
        assert_eq!(mass(Layout::default().with_trusted_header(true)), None);
    }

    #[test]
    fn times_may_be_seconds_a_time_of_day_or_a_date() {
        let rows =
            parse("ID;Entry;Planned;wake\nA;HMR;18180;\nB;HMR;5:03;L\nC;HMR;1970-01-01 05:03:00;")
                .unwrap();
        assert!(rows.len() == 3 && rows.iter().all(|row| row.planned == Time::seconds(18_180.0)));
        assert_eq!((&rows[0].wake, &rows[1].wake), (&None, &Some(WakeClass::LIGHT)));
        assert_eq!(
            parse("id,entry,planned\nA,HMR,5:03 PM").unwrap()[0].planned,
            Time::seconds(61_380.0)
        );
        assert!(
            parse("id,entry,planned\nA,HMR,45385.41\nB,HMR,45385.5")
                .unwrap_err()
                .cause
                .to_string()
                .contains("spreadsheet-days")
        );
        assert!(
            parse("id,entry,planned\nA,HMR,22:50\nB,HMR,00:10")
                .unwrap_err()
                .cause
                .to_string()
                .contains("may cross midnight")
        );
        for (row, cause) in [
            ("A;HMR;10:00+02:00", "not a time of day"),
            ("A;HMR;25:00", "not a time of day"),
            ("A;HMR;0959", "`time_unit: seconds`"),
            ("A;;0", "entry \"\" is empty"),
            ("A;HMR;18.180", "thousands"),
        ] {
            let fault = parse(&format!("id;entry;planned\n{row}")).unwrap_err();
            assert!(fault.line == Some(2) && fault.cause.to_string().contains(cause), "{fault:?}");
        }
    }
}
