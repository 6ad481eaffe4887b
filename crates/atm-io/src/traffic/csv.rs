//! Traffic as CSV, a row for each point.

use atm_types::{Frame, Point, Position, Time, WakeClass};

use super::assemble::{Name, Reports};
use crate::AltitudeUnit;
use crate::error::Fault;
use crate::spreadsheet::name_in;
use crate::table::{Row, Table};

const FLIGHT_ID: &[&str] = &["flight_id", "flightid"];
const CALLSIGN: &[&str] = &["callsign"];
const ICAO24: &[&str] = &["icao24"];
const TIME: &[&str] = &["timestamp", "time", "time_s"];
const LATITUDE: &[&str] = &["latitude", "lat"];
const LONGITUDE: &[&str] = &["longitude", "lon", "lng", "long"];
const X: &[&str] = &["x_nm"];
const Y: &[&str] = &["y_nm"];
const ALTITUDE: &[&str] = &["altitude", "altitude_ft", "baroaltitude", "baro_altitude", "altitude_m", "flight_level"];
const ON_GROUND: &[&str] = &["onground", "on_ground"];
const WAKE: &[&str] = &["wake", "wake_class", "wtc"];

pub(super) fn find_table(text: &str) -> Option<Table<'_>> {
    Table::find(text, &[FLIGHT_ID, CALLSIGN, ICAO24, TIME, LATITUDE, LONGITUDE, X, Y, ALTITUDE])
}

pub(super) fn parse(table: &Table, unit: Option<AltitudeUnit>) -> Result<Reports, Fault> {
    let columns = Columns::find(table, unit)?;
    let chunks = table.fold_rows(|reports, row| columns.read(row, reports))?;
    Ok(Reports::join(chunks))
}

struct Columns {
    flight_id: Option<usize>,
    callsign: Option<usize>,
    icao24: Option<usize>,
    time: usize,
    /// `time_s` is plain seconds, however large.
    plain_seconds: bool,
    frame: Frame,
    position: [usize; 2],
    altitude: usize,
    unit: AltitudeUnit,
    on_ground: Option<usize>,
    wake: Option<usize>,
}

impl Columns {
    fn find(table: &Table, unit: Option<AltitudeUnit>) -> Result<Self, Fault> {
        let (flight_id, callsign, icao24) = (table.column(FLIGHT_ID)?, table.column(CALLSIGN)?, table.column(ICAO24)?);
        if flight_id.or(callsign).or(icao24).is_none() {
            table.required_column(&[FLIGHT_ID[0], CALLSIGN[0], ICAO24[0]])?;
        }
        let flat = table.column(LATITUDE)?.is_none() && table.column(X)?.or(table.column(Y)?).is_some();
        let (frame, position) = if flat { (Frame::Plane, [X, Y]) } else { (Frame::Earth, [LATITUDE, LONGITUDE]) };
        let time = table.required_column(TIME)?;
        let position = [table.required_column(position[0])?, table.required_column(position[1])?];
        let altitude = table.required_column(ALTITUDE)?;
        let unit = unit.unwrap_or(match table.names()[altitude].as_str() {
            "altitude" | "altitude_ft" => AltitudeUnit::Feet,
            "flight_level" => AltitudeUnit::FlightLevels,
            _ => AltitudeUnit::Metres,
        });
        let (on_ground, wake) = (table.column(ON_GROUND)?, table.column(WAKE)?);
        let plain_seconds = table.names()[time] == "time_s";
        Ok(Self { flight_id, callsign, icao24, time, plain_seconds, frame, position, altitude, unit, on_ground, wake })
    }

    fn read(&self, row: Row, reports: &mut Reports) -> Result<(), String> {
        if self.on_ground.map_or(Ok(None), |column| row.cell(column).flag())? == Some(true) {
            reports.dropped.ground_rows += 1;
            return Ok(());
        }
        let time = row.cell(self.time);
        let time = if self.plain_seconds { time.number()?.map(Time::seconds) } else { time.time()? };
        let (first, second) = (row.cell(self.position[0]).number()?, row.cell(self.position[1]).number()?);
        let altitude = row.cell(self.altitude).altitude(self.unit)?;
        let (Some(name), Some(time), Some(first), Some(second), Some(altitude)) =
            (self.name(row), time, first, second, altitude)
        else {
            reports.dropped.empty_values += 1;
            return Ok(());
        };
        let point = Position::from_coordinates(self.frame, [first, second])
            .and_then(|position| Point::new(time, position, altitude).validated())
            .map_err(|error| error.to_string())?;
        let flight = reports.flight(name);
        flight.points.push(point);
        if flight.wake.is_none() {
            flight.wake = self.wake.and_then(|column| row.cell(column).present()).map(name_in).map(WakeClass::new);
        }
        Ok(())
    }

    fn name<'a>(&self, row: Row<'a>) -> Option<Name<&'a str>> {
        // `NA` is a name only in a file that has no other.
        let alone = self.callsign.or(self.icao24).is_none();
        let id = self.flight_id.map(|column| row.cell(column)).filter(|id| alone || id.present().is_some());
        if let Some(id) = id.map(|id| id.text).filter(|id| !id.is_empty()) {
            return Some(Name::Id(name_in(id)));
        }
        let [callsign, icao24] =
            [self.callsign, self.icao24].map(|column| column.and_then(|column| row.cell(column).present()));
        callsign.or(icao24)?;
        Some(Name::Aircraft { callsign: callsign.unwrap_or_default(), icao24: icao24.unwrap_or_default() })
    }
}
