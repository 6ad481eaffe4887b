//! Traffic as a table, a row for each point.

use atm_types::{ErrorKind, Frame, InvalidInput, Point, Position, Time, WakeClass};

use super::altitude_doubts::Assumed;
use super::doubts;
use super::headings::Headings;
use crate::cell::{Cell, altitude_in};
use crate::dates::Clock;
use crate::error::Fault;
use crate::layout::{AltitudeUnit, Layout};
use crate::place::{LATITUDE, LONGITUDE, Places};
use crate::source::Source;
use crate::spreadsheet::name_in;
use crate::table::{Aliases, Direct, INDEX, Row, Table, Wanted};
use crate::traffic::other_columns::{OtherColumns, Titles};
use crate::traffic::reports::{Movement, Name, Reports};

const FLIGHT_ID: Aliases = &["flight_id", "flightid", "ectrl_id"];
const CALLSIGN: Aliases = &["callsign", "call_sign"];
const ICAO24: Aliases = &["icao24"];
const TIME: Aliases = &[
    "timestamp",
    "time",
    "time_s",
    "time_ms",
    "time_over",
    "timestamp_utc",
    "time_utc",
    "datetime",
];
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
/// When the position was measured, as OpenSky's archive, its REST API and `traffic` call it.
const POSITION_TIME: Aliases =
    &["position_time", "lastposupdate", "time_position", "last_position"];
/// Flightradar24 has latitude and longitude in one cell.
const POSITION: Aliases = &["position"];
const GROUND_SPEED: Aliases = &["groundspeed", "ground_speed", "velocity", "gs"];

pub(in crate::traffic) const VALUES: &[Aliases] = &[
    FLIGHT_ID,
    CALLSIGN,
    ICAO24,
    TIME,
    LATITUDE,
    LONGITUDE,
    X,
    Y,
    ALTITUDE,
    ON_GROUND,
    WAKE,
    TRACK,
    POSITION_TIME,
    POSITION,
    GROUND_SPEED,
];

/// An aircraft that reports more than this is not hovering, whether in knots or in metres a second.
const HOVERING_SPEED: f64 = 25.0;
/// An index that holds times, and not row numbers, is after 1973.
const EARLIEST_INDEX_S: f64 = 1e8;
/// Some position of a file is at most this much older than its row.
const FRESH_S: f64 = 60.0;
const MANY_ROWS: usize = 10;

/// The unit that a column's name spells out.
fn stated_unit(name: &str) -> Option<AltitudeUnit> {
    match name.rsplit('_').next()? {
        "ft" | "feet" => Some(AltitudeUnit::Feet),
        "m" | "metres" | "meters" => Some(AltitudeUnit::Metres),
        "level" | "fl" => Some(AltitudeUnit::FlightLevels),
        _ => None,
    }
}

/// What the user has said about reading.
#[derive(Clone, Copy)]
pub(in crate::traffic) struct Settings<'a> {
    pub layout: &'a Layout,
    pub keep_outliers: bool,
}

#[derive(Clone, Copy)]
enum PlaceColumns {
    Two([usize; 2]),
    /// As `47.5,8.25`.
    One(usize),
}

/// Where a table has each value.
pub(super) struct Columns {
    flight_id: Option<usize>,
    callsign: Option<usize>,
    icao24: Option<usize>,
    /// For rows that can have no name of their own.
    file_name: Option<String>,
    time: usize,
    position_time: Option<usize>,
    places: Places,
    place: PlaceColumns,
    altitude: usize,
    unit: AltitudeUnit,
    /// Flightradar24 gives an aircraft on the ground the altitude 0.
    zero_is_ground: bool,
    on_ground: Option<usize>,
    wake: Option<usize>,
    track: Option<usize>,
    ground_speed: Option<usize>,
    /// Each other column that is kept, with its slot.
    others: Vec<(usize, usize)>,
}

/// What a column of traffic holds.
pub(in crate::traffic) enum Role {
    FlightId,
    Time,
    /// The first or the second number of a position.
    Coordinate(Places, usize),
    Position(Places),
    Altitude(AltitudeUnit),
    OnGround,
    Wake,
    /// Anything else, under the plain name that a flight keeps it by.
    Attribute(String),
}

/// The role of each column, as the reader sees it.
pub(in crate::traffic) fn roles(source: &Source, layout: &Layout) -> Result<Vec<Role>, Fault> {
    let table = Table::open(source, Wanted::new(VALUES, Some(layout))?)?;
    let table = table.ok_or_else(|| Fault::new("it is no table"))?;
    let settings = Settings { layout, keep_outliers: false };
    let columns = Columns::find(&table, &settings, String::new(), None)?;
    Ok(table.names().iter().enumerate().map(|(place, name)| columns.role(place, name)).collect())
}

/// What some rows report, and the evidence on whether the header is right.
#[derive(Default)]
struct Chunk {
    reports: Reports,
    headings: Headings,
    /// The rows that say when their position was measured, and those in which that was just now.
    timed_positions: usize,
    fresh_positions: usize,
}

impl Columns {
    pub fn find(
        table: &Table,
        reader: &Settings,
        stem: String,
        titles: Option<&mut Titles>,
    ) -> Result<Self, Fault> {
        let layout = reader.layout;
        let flight_id = table.column(FLIGHT_ID)?;
        // Beside an id, these only stand in for an empty one.
        let name_column = |value| {
            if flight_id.is_some() { table.optional_column(value) } else { table.column(value) }
        };
        let callsign = name_column(CALLSIGN)?;
        let icao24 = name_column(ICAO24)?;

        let time = match table.column(TIME)? {
            Some(column) => column,
            None => match table.optional_column(POSITION_TIME)?.or(table.optional_column(INDEX)?) {
                Some(column) => column,
                None => table.required_column(TIME)?,
            },
        };
        let (places, place) = find_place(table, layout)?;
        let altitude = table.required_column(ALTITUDE)?;
        let name = table.names()[altitude].as_str();
        // OpenSky's columns are in metres.
        let usual = if matches!(name, "baroaltitude" | "baro_altitude") {
            AltitudeUnit::Metres
        } else {
            AltitudeUnit::Feet
        };
        let has = |name: &str| table.names().iter().any(|own| own == name);
        let is_flightradar24 =
            matches!(place, PlaceColumns::One(_)) && has("utc") && has("direction");
        let is_nameless = flight_id.or(callsign).or(icao24).is_none();

        let mut others = Vec::new();
        if let Some(titles) = titles {
            let names = [(callsign, CALLSIGN[0]), (icao24, ICAO24[0])];
            let names = names
                .into_iter()
                .filter(|_| flight_id.is_some())
                .filter_map(|(column, usual)| Some((column?, usual)));
            let mut kept = Vec::from_iter(names.chain(table.other_columns()));
            kept.sort_unstable();
            others.extend(
                kept.into_iter().map(|(column, title)| (column, titles.slot(name_in(title)))),
            );
        }
        Ok(Self {
            flight_id,
            callsign,
            icao24,
            file_name: (is_nameless || is_flightradar24).then_some(stem),
            time,
            position_time: table.optional_column(POSITION_TIME)?.filter(|_| !reader.keep_outliers),
            places,
            place,
            altitude,
            unit: layout.altitude_unit.or(stated_unit(name)).unwrap_or(usual),
            zero_is_ground: is_flightradar24,
            on_ground: table.column(ON_GROUND)?,
            wake: table.column(WAKE)?,
            track: table.optional_column(TRACK)?.filter(|_| places.frame == Frame::Earth),
            ground_speed: table.optional_column(GROUND_SPEED)?.filter(|_| !reader.keep_outliers),
            others,
        })
    }

    fn direct(&self) -> Direct {
        let altitude = Some(self.altitude).filter(|_| !self.zero_is_ground);
        let mut numbers =
            Vec::from_iter([altitude, self.track, self.ground_speed].into_iter().flatten());
        if let PlaceColumns::Two(columns) = self.place {
            numbers.extend(columns);
        }
        Direct { numbers, instants: [self.time].into_iter().chain(self.position_time).collect() }
    }

    fn role(&self, column: usize, name: &str) -> Role {
        let is = |own: Option<usize>| own == Some(column);
        match self.place {
            PlaceColumns::One(own) if own == column => Role::Position(self.places),
            PlaceColumns::Two([own, _]) if own == column => Role::Coordinate(self.places, 0),
            PlaceColumns::Two([_, own]) if own == column => Role::Coordinate(self.places, 1),
            _ if column == self.time || is(self.position_time) => Role::Time,
            _ if column == self.altitude => Role::Altitude(self.unit),
            _ if is(self.flight_id) => Role::FlightId,
            _ if is(self.on_ground) => Role::OnGround,
            _ if is(self.wake) => Role::Wake,
            _ if is(self.callsign) => Role::Attribute(CALLSIGN[0].to_owned()),
            _ if is(self.icao24) => Role::Attribute(ICAO24[0].to_owned()),
            _ => Role::Attribute(name.to_owned()),
        }
    }

    /// The unit of the altitudes, if nobody has stated it.
    pub fn assumed_unit(&self, table: &Table, layout: &Layout) -> Option<Assumed> {
        let column = table.names()[self.altitude].clone();
        let is_stated =
            layout.altitude_unit.or(stated_unit(&column)).is_some() || self.zero_is_ground;
        (!is_stated && !layout.trusted).then_some(Assumed { column, unit: self.unit })
    }

    pub fn read_table(&self, table: &Table, layout: &Layout) -> Result<Reports, Fault> {
        let time_name = &table.names()[self.time];
        let clock = Clock::new(time_name, layout);
        let all = clock.settle(|clock| {
            let mut all = Chunk::default();
            let merge = |chunk: Chunk| {
                all.headings.merge(chunk.headings);
                all.timed_positions += chunk.timed_positions;
                all.fresh_positions += chunk.fresh_positions;
                all.reports.add_chunk(chunk.reports)
            };
            table.fold_rows_with(
                &self.direct(),
                |chunk, row| {
                    self.read_row(row, clock, chunk).map_err(|error| self.about_flight(row, error))
                },
                merge,
            )?;
            Ok(all)
        })?;

        let times_s = || all.reports.points().flatten().map(|point| point.time.as_seconds());
        let is_index = INDEX.contains(&time_name.as_str()) && !table.is_named(TIME);
        if is_index && times_s().any(|time| time < EARLIEST_INDEX_S) {
            table.required_column(TIME)?;
        }
        for (name, track) in &all.reports.tracks {
            if matches!(name, Name::File(_)) && doubts::are_several_flights(&track.points) {
                return Err(table.header_fault(ErrorKind::Missing, FLIGHT_ID[0], format_args!(
                    "its points are not those of one flight, and no column names their flights; \
                     the columns are {}; \
                     give `column: flight_id=NAME`",
                    table.shown_names()
                )));
            }
        }
        if !layout.trusted {
            clock.check_numbers(time_name, times_s())?;
            all.headings.check(layout.swapped)?;
            doubts::check_speeds(&all.reports)?;
            self.check_position_times(table, &all)?;
        }
        Ok(all.reports)
    }

    /// If a user has shifted the rows' times, those of the positions would undo that in silence.
    fn check_position_times(&self, table: &Table, all: &Chunk) -> Result<(), Fault> {
        match self.position_time {
            Some(column) if all.timed_positions >= MANY_ROWS && all.fresh_positions == 0 => {
                let [position_time, time] =
                    [column, self.time].map(|column| &table.names()[column]);
                Err(Fault::of_kind(
                    ErrorKind::Ambiguous,
                    format_args!(
                        "column {position_time} is never within a minute of {time}; give `column: \
                         position_time=` to \
                     ignore it, or `trust_header` to use it"
                    ),
                ))
            }
            _ => Ok(()),
        }
    }

    fn read_row(&self, row: Row, clock: Clock, chunk: &mut Chunk) -> Result<(), InvalidInput> {
        let time_in = |column: usize| match row.direct(column) {
            Some(seconds) => Ok(Some(Time::seconds(seconds))),
            None => clock.time(row.cell(column)),
        };
        if self.is_on_ground(row)? {
            chunk.reports.dropped.ground_rows += 1;
            if let (Some(name), Ok(Some(time))) = (self.name(row), time_in(self.time)) {
                chunk.reports.track(name).grounded.push(time);
            }
            return Ok(());
        }
        let row_time = time_in(self.time)?;
        let position_time = self.position_time.and_then(|column| time_in(column).ok().flatten());
        let position = self.position(row)?;
        let altitude = match row.direct(self.altitude) {
            Some(number) => Some(altitude_in(self.unit, number)),
            None => row.cell(self.altitude).altitude(self.unit)?,
        };
        let (Some(name), Some(time), Some(position), Some(altitude)) =
            (self.name(row), position_time.or(row_time), position, altitude)
        else {
            chunk.reports.dropped.empty_values += 1;
            return Ok(());
        };
        let point = Point::new(time, position, altitude).validated()?;
        if let Some(row_time) = row_time.filter(|_| position_time.is_some()) {
            chunk.timed_positions += 1;
            chunk.fresh_positions += usize::from((row_time - time).abs().as_seconds() <= FRESH_S);
        }

        let number = |column: Option<usize>| {
            row.direct(column?).or_else(|| row.cell(column?).number().ok().flatten())
        };
        let track = chunk.reports.track(name);
        if let Some(&before) = track.points.last().filter(|_| chunk.headings.wants_more())
            && let Some(track_deg) = number(self.track)
        {
            chunk.headings.add(before, point, track_deg);
        }
        track.points.push(point);
        track.has_position_times |= position_time.is_some();
        if let Some(speed) = number(self.ground_speed) {
            track.movements.push(Movement { time, is_moving: speed > HOVERING_SPEED });
        }
        if track.wake.is_none() {
            track.wake = self
                .wake
                .and_then(|column| row.cell(column).present())
                .map(name_in)
                .map(WakeClass::new);
        }
        self.read_others(row, time, &mut track.other_columns);
        Ok(())
    }

    #[cold]
    fn about_flight(&self, row: Row, error: InvalidInput) -> InvalidInput {
        match self.name(row) {
            Some(name) => error.with_flight(name),
            None => error,
        }
    }

    fn read_others(&self, row: Row, time: Time, kept: &mut OtherColumns) {
        for &(column, slot) in &self.others {
            if let Some(value) = row.cell(column).present() {
                kept.add(slot, time, name_in(value));
            }
        }
    }

    fn is_on_ground(&self, row: Row) -> Result<bool, InvalidInput> {
        let altitude = row.cell(self.altitude);
        let is_marked =
            self.on_ground.map_or(Ok(None), |column| row.cell(column).flag())? == Some(true);
        // readsb and its kin write a word in place of the altitude.
        let has_word =
            ["ground", "gnd"].iter().any(|word| altitude.text.eq_ignore_ascii_case(word));
        Ok(is_marked || has_word || (self.zero_is_ground && altitude.number() == Ok(Some(0.0))))
    }

    #[inline]
    fn position(&self, row: Row) -> Result<Option<Position>, InvalidInput> {
        let number = |column: usize| match row.direct(column) {
            None => self.places.number(row.cell(column)),
            direct => Ok(direct),
        };
        let numbers = match self.place {
            PlaceColumns::Two([first, second]) => (number(first)?, number(second)?),
            PlaceColumns::One(column) if row.cell(column).present().is_none() => return Ok(None),
            PlaceColumns::One(column) => {
                let [first, second] = halves(row.cell(column))?;
                (self.places.number(first)?, self.places.number(second)?)
            }
        };
        match numbers {
            (Some(first), Some(second)) => self.places.position([first, second]).map(Some),
            _ => Ok(None),
        }
    }

    fn name<'a>(&'a self, row: Row<'a>) -> Option<Name<&'a str>> {
        // `NA` is a name only in a file that has no other.
        let present = |column: Option<usize>| row.cell(column?).present();
        if let Some(id) = present(self.flight_id) {
            return Some(Name::Id(name_in(id)));
        }
        match (present(self.callsign), present(self.icao24)) {
            (None, None) => {
                let is_alone = self.callsign.or(self.icao24).is_none();
                let id = self
                    .flight_id
                    .map(|column| row.cell(column).text)
                    .filter(|id| is_alone && !id.is_empty());
                id.map(Name::Id).or(self.file_name.as_deref().map(Name::File))
            }
            (callsign, icao24) => Some(Name::Aircraft {
                callsign: callsign.unwrap_or_default(),
                icao24: icao24.unwrap_or_default(),
            }),
        }
    }
}

fn find_place(table: &Table, layout: &Layout) -> Result<(Places, PlaceColumns), Fault> {
    let has_latitude =
        !table.is_named(X) && !table.is_named(POSITION) && table.column(LATITUDE)?.is_some();
    let is_flat =
        table.is_named(X) || (!has_latitude && table.column(X)?.or(table.column(Y)?).is_some());
    if !has_latitude
        && !is_flat
        && let Some(column) = table.optional_column(POSITION)?
    {
        return Ok((Places::new(Frame::Earth, "", layout)?, PlaceColumns::One(column)));
    }
    let (frame, [first, second]) =
        if is_flat { (Frame::Plane, [X, Y]) } else { (Frame::Earth, [LATITUDE, LONGITUDE]) };
    let columns = [table.required_column(first)?, table.required_column(second)?];
    Ok((Places::new(frame, &table.names()[columns[0]], layout)?, PlaceColumns::Two(columns)))
}

fn halves(cell: Cell) -> Result<[Cell; 2], InvalidInput> {
    match cell.text.split_once(',') {
        Some((latitude, longitude)) if !longitude.contains(',') => {
            Ok([cell.part(latitude), cell.part(longitude)])
        }
        _ => Err(cell.wrong("is not a latitude and a longitude, such as 47.5,8.25")),
    }
}
