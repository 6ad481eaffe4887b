//! The table of runways from OurAirports.

use std::collections::BTreeSet;

use atm_types::{Altitude, ErrorKind, GeoPoint, InvalidInput};

use crate::error::{Fault, FileError};
use crate::layout::AltitudeUnit;
use crate::source::{self, IntoSource};
use crate::table::{Aliases, Row, Table, Wanted};

const AIRPORT: Aliases = &["airport_ident"];
const CLOSED: Aliases = &["closed"];
/// The name, latitude, longitude, elevation and heading of a runway's low end, and of its high end.
const ENDS: [[Aliases; 5]; 2] = [
    [
        &["le_ident"],
        &["le_latitude_deg"],
        &["le_longitude_deg"],
        &["le_elevation_ft"],
        &["le_heading_degt", "le_heading_deg_t"],
    ],
    [
        &["he_ident"],
        &["he_latitude_deg"],
        &["he_longitude_deg"],
        &["he_elevation_ft"],
        &["he_heading_degt", "he_heading_deg_t"],
    ],
];
const MOST_SUGGESTED: usize = 8;

/// One direction of a runway.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Runway {
    /// The airport's code, as the table spells it.
    pub airport: String,
    /// Such as `27L`.
    pub name: String,
    /// The end at which aircraft land.
    pub threshold: GeoPoint,
    /// The elevation of that end, if the table has it.
    pub elevation: Option<Altitude>,
    /// The true heading on which they land.
    pub heading_deg: f64,
}

/// Reads one runway from a table in the layout of `runways.csv` from OurAirports. Names match in
/// any letter case, and `9L` is `09L`. The heading is that from this end to the other, or else the
/// table's.
///
/// # Errors
///
/// If the airport or the runway is not there; the message lists the near ones. Also if the runway
/// is closed, or has no coordinates or no heading.
pub fn read_runway(
    source: impl IntoSource,
    airport: &str,
    runway: &str,
) -> Result<Runway, FileError> {
    source::parse(source, |source| {
        let values = [&[AIRPORT, CLOSED][..], &ENDS[0], &ENDS[1]].concat();
        let table = Table::open(source, Wanted::new(&values, None)?)?.ok_or_else(|| {
            Fault::of_kind(ErrorKind::Missing, "it has no header with airport_ident and le_ident")
        })?;
        let wanted = Names { airport: airport.trim().to_uppercase(), runway: plain_name(runway) };
        let columns = Columns::find(&table)?;
        let mut all = Found::default();
        table.fold_rows(
            |found, row| columns.read(row, &wanted, found),
            |part: Found| {
                all.airports.extend(part.airports);
                all.runways.extend(part.runways);
                all.matches.extend(part.matches);
                Ok(())
            },
        )?;
        Ok(all.runway(&wanted.airport, runway.trim())?)
    })
}

struct Names {
    airport: String,
    runway: String,
}

/// `RWY 09L` and `9l` are both `9L`.
fn plain_name(runway: &str) -> String {
    let name = runway.to_uppercase().replace(' ', "");
    name.trim_start_matches("RWY").trim_start_matches("RW").trim_start_matches('0').to_owned()
}

#[derive(Default)]
struct Found {
    airports: BTreeSet<String>,
    /// The open ones of the wanted airport.
    runways: BTreeSet<String>,
    /// Each row's answer for the wanted runway.
    matches: Vec<Result<Runway, InvalidInput>>,
}

impl Found {
    fn runway(mut self, airport: &str, runway: &str) -> Result<Runway, InvalidInput> {
        let unknown = |cause: String| InvalidInput::new(cause).with_kind(ErrorKind::UnknownName);
        if !self.airports.contains(airport) {
            let mut near = Vec::from_iter(self.airports.iter().map(String::as_str));
            // Codes that begin alike are in one region.
            let common =
                |code: &str| code.chars().zip(airport.chars()).take_while(|(a, b)| a == b).count();
            near.sort_by_cached_key(|code| {
                (strsim::osa_distance(code, airport), usize::MAX - common(code))
            });
            near.truncate(MOST_SUGGESTED);
            let list = if near.is_empty() {
                "it lists none".to_owned()
            } else {
                format!("the nearest codes are {}", near.join(", "))
            };
            return Err(
                unknown(format!("airport {airport} is unknown; {list}")).with_field("airport")
            );
        }
        // A runway that was closed may have left its name to a new one.
        self.matches.sort_by_key(Result::is_err);
        self.matches.into_iter().next().unwrap_or_else(|| {
            let open = Vec::from_iter(self.runways).join(", ");
            let list = if open.is_empty() {
                "it has no open one".to_owned()
            } else {
                format!("its runways are {open}")
            };
            Err(unknown(format!("{airport} has no runway {runway}; {list}")).with_field("runway"))
        })
    }
}

struct EndColumns {
    name: usize,
    latitude: usize,
    longitude: usize,
    elevation: Option<usize>,
    heading: Option<usize>,
}

impl EndColumns {
    fn find(
        table: &Table,
        [name, latitude, longitude, elevation, heading]: [Aliases; 5],
    ) -> Result<Self, Fault> {
        Ok(Self {
            name: table.required_column(name)?,
            latitude: table.required_column(latitude)?,
            longitude: table.required_column(longitude)?,
            elevation: table.column(elevation)?,
            heading: table.column(heading)?,
        })
    }

    fn position(&self, row: Row) -> Result<Option<GeoPoint>, InvalidInput> {
        let degrees = |column| row.cell(column).never_thousands().number();
        let both = degrees(self.latitude)?.zip(degrees(self.longitude)?);
        // Zeros stand for an unknown place.
        let known = both.filter(|&both| both != (0.0, 0.0));
        known.map(|(latitude, longitude)| GeoPoint::degrees(latitude, longitude)).transpose()
    }
}

struct Columns {
    airport: usize,
    closed: Option<usize>,
    ends: [EndColumns; 2],
}

impl Columns {
    fn find(table: &Table) -> Result<Self, Fault> {
        Ok(Self {
            airport: table.required_column(AIRPORT)?,
            closed: table.column(CLOSED)?,
            ends: [EndColumns::find(table, ENDS[0])?, EndColumns::find(table, ENDS[1])?],
        })
    }

    /// Only the wanted runway's numbers are read, so a fault in another row does no harm.
    fn read(&self, row: Row, wanted: &Names, found: &mut Found) -> Result<(), InvalidInput> {
        let airport = row.cell(self.airport).text.to_uppercase();
        if airport == wanted.airport {
            let is_closed =
                self.closed.map_or(Ok(None), |column| row.cell(column).flag())? == Some(true);
            let [low, high] = &self.ends;
            for (end, far_end) in [(low, high), (high, low)] {
                let Some(name) = row.cell(end.name).present() else { continue };
                found.runways.extend((!is_closed).then(|| name.to_owned()));
                if plain_name(name) == wanted.runway {
                    let runway =
                        if is_closed { Err("is closed") } else { self.runway(row, end, far_end)? };
                    found.matches.push(runway.map_err(|fault| {
                        InvalidInput::new(format!("runway {name} of {airport} {fault}"))
                            .with_kind(ErrorKind::Missing)
                    }));
                }
            }
        }
        found.airports.extend((!airport.is_empty()).then_some(airport));
        Ok(())
    }

    /// The runway that is landed on at `end`, or what it lacks.
    fn runway(
        &self,
        row: Row,
        end: &EndColumns,
        far_end: &EndColumns,
    ) -> Result<Result<Runway, &'static str>, InvalidInput> {
        let Some(threshold) = end.position(row)? else { return Ok(Err("has no coordinates")) };
        let heading_deg = match far_end.position(row)?.filter(|&far| far != threshold) {
            Some(far) => Some(bearing_deg(threshold, far)),
            None => end
                .heading
                .map_or(Ok(None), |column| row.cell(column).never_thousands().number())?,
        };
        let Some(heading_deg) = heading_deg else {
            return Ok(Err("has no heading, and no coordinates for its other end"));
        };
        let elevation = end.elevation.map(|column| row.cell(column).altitude(AltitudeUnit::Feet));
        Ok(Ok(Runway {
            airport: row.cell(self.airport).text.to_owned(),
            name: row.cell(end.name).text.to_owned(),
            threshold,
            elevation: elevation.transpose()?.flatten(),
            heading_deg: InvalidInput::check("the heading", heading_deg, 0.0..=360.0, "degrees")?,
        }))
    }
}

/// The course at the start of the great circle.
fn bearing_deg(from: GeoPoint, to: GeoPoint) -> f64 {
    let (sin_from, cos_from) = from.latitude_deg().to_radians().sin_cos();
    let (sin_to, cos_to) = to.latitude_deg().to_radians().sin_cos();
    let (sin_east, cos_east) = (to.longitude_deg() - from.longitude_deg()).to_radians().sin_cos();
    let east = sin_east * cos_to;
    let north = cos_from * sin_to - sin_from * cos_to * cos_east;
    east.atan2(north).to_degrees().rem_euclid(360.0)
}
