//! Traffic as a table, a row for each point.

use atm_types::{Frame, Point, WakeClass};

use super::assemble::{Name, Reports};
use super::doubts;
use crate::dates::Clock;
use crate::error::Fault;
use crate::layout::{AltitudeUnit, Layout};
use crate::place::{LATITUDE, LONGITUDE, Places};
use crate::spreadsheet::name_in;
use crate::table::{Aliases, Row, Table};

const FLIGHT_ID: Aliases = &["flight_id", "flightid", "ectrl_id"];
const CALLSIGN: Aliases = &["callsign", "call_sign"];
const ICAO24: Aliases = &["icao24"];
const TIME: Aliases = &["timestamp", "time", "time_s", "time_ms", "time_over", "timestamp_utc", "time_utc", "datetime"];
const X: Aliases = &["x_nm"];
const Y: Aliases = &["y_nm"];
const ALTITUDE: Aliases = &[
    "altitude",
    "altitude_ft",
    "baroaltitude",
    "baro_altitude",
    "altitude_m",
    "flight_level",
    "alt",
    "alt_ft",
    "alt_m",
    "fl",
];
const ON_GROUND: Aliases = &["onground", "on_ground"];
const WAKE: Aliases = &["wake", "wake_class", "wtc"];
const TRACK: Aliases = &["track", "heading", "true_track"];

pub(super) const VALUES: &[Aliases] =
    &[FLIGHT_ID, CALLSIGN, ICAO24, TIME, LATITUDE, LONGITUDE, X, Y, ALTITUDE, ON_GROUND, WAKE, TRACK];

pub(super) fn parse(table: &Table, layout: &Layout) -> Result<Reports, Fault> {
    let columns = Columns::find(table, layout)?;
    let clock = Clock::new(&table.names()[columns.time], layout);
    let reports = clock.settle(|clock| {
        let mut all = Reports::default();
        table.fold_rows(|reports, row| columns.read(row, clock, reports), |part| all.merge(part))?;
        Ok(all)
    })?;
    if !layout.trusted {
        let name = &table.names()[columns.altitude];
        clock.check_numbers(
            &table.names()[columns.time],
            reports.points().flatten().map(|point| point.time.as_seconds()),
        )?;
        reports.headings.check(layout.swapped)?;
        let legs = doubts::sample(&reports);
        doubts::check_speeds(&legs)?;
        if layout.altitude_unit.is_none() && stated_unit(name).is_none() {
            doubts::check_altitudes(&legs, name, columns.unit)?;
        }
    }
    Ok(reports)
}

/// The unit that a column's name spells out.
fn stated_unit(name: &str) -> Option<AltitudeUnit> {
    match name.rsplit('_').next()? {
        "ft" | "feet" => Some(AltitudeUnit::Feet),
        "m" | "metres" | "meters" => Some(AltitudeUnit::Metres),
        "level" | "fl" => Some(AltitudeUnit::FlightLevels),
        _ => None,
    }
}

struct Columns {
    flight_id: Option<usize>,
    callsign: Option<usize>,
    icao24: Option<usize>,
    time: usize,
    places: Places,
    position: [usize; 2],
    altitude: usize,
    unit: AltitudeUnit,
    on_ground: Option<usize>,
    wake: Option<usize>,
    track: Option<usize>,
}

impl Columns {
    fn find(table: &Table, layout: &Layout) -> Result<Self, Fault> {
        let (flight_id, callsign, icao24) = (table.column(FLIGHT_ID)?, table.column(CALLSIGN)?, table.column(ICAO24)?);
        if flight_id.or(callsign).or(icao24).is_none() {
            table.required_column(FLIGHT_ID)?;
        }
        let flat =
            table.is_named(X) || (table.column(LATITUDE)?.is_none() && table.column(X)?.or(table.column(Y)?).is_some());
        let (frame, position) = if flat { (Frame::Plane, [X, Y]) } else { (Frame::Earth, [LATITUDE, LONGITUDE]) };
        let time = table.required_column(TIME)?;
        let position = [table.required_column(position[0])?, table.required_column(position[1])?];
        let places = Places::new(frame, &table.names()[position[0]], layout)?;
        let altitude = table.required_column(ALTITUDE)?;
        let name = table.names()[altitude].as_str();
        // OpenSky's columns are in metres.
        let usual =
            if matches!(name, "baroaltitude" | "baro_altitude") { AltitudeUnit::Metres } else { AltitudeUnit::Feet };
        let unit = layout.altitude_unit.or(stated_unit(name)).unwrap_or(usual);
        let (on_ground, wake) = (table.column(ON_GROUND)?, table.column(WAKE)?);
        // It is only evidence, so nothing about it is an error.
        let track = table.column(TRACK).unwrap_or_default().filter(|_| !flat);
        Ok(Self { flight_id, callsign, icao24, time, places, position, altitude, unit, on_ground, wake, track })
    }

    fn read(&self, row: Row, clock: Clock, reports: &mut Reports) -> Result<(), String> {
        if self.on_ground.map_or(Ok(None), |column| row.cell(column).flag())? == Some(true) {
            reports.dropped.ground_rows += 1;
            return Ok(());
        }
        let time = clock.time(row.cell(self.time))?;
        let (first, second) =
            (self.places.number(row.cell(self.position[0]))?, self.places.number(row.cell(self.position[1]))?);
        let altitude = row.cell(self.altitude).altitude(self.unit)?;
        let (Some(name), Some(time), Some(first), Some(second), Some(altitude)) =
            (self.name(row), time, first, second, altitude)
        else {
            reports.dropped.empty_values += 1;
            return Ok(());
        };
        let point = Point::new(time, self.places.position([first, second])?, altitude)
            .validated()
            .map_err(|error| error.to_string())?;
        if let Some(track) = self.track.filter(|_| reports.headings.wants_more())
            && let (Some(&before), Ok(Some(track_deg))) = (reports.flight(name).points.last(), row.cell(track).number())
        {
            reports.headings.add([before, point], track_deg);
        }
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
