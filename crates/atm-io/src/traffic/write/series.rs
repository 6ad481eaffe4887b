//! Trajectories as the columns of a data frame.

use std::iter::repeat_n;

use atm_types::{Flight, Length, Point, Traffic, WakeClass};

use super::table::{FLIGHT_ID, Header, numbers};
use crate::cell::Cell;
use crate::content::Content;
use crate::data_frame::{MISSING, Meaning, Series, Values};
use crate::dates::Clock;
use crate::error::FileError;
use crate::layout::{AltitudeUnit, Layout, plain_name};
use crate::source::{Source, parse};
use crate::traffic::read::{Role, roles};

/// How many of each unit of time make a second.
const PER_SECOND: [f64; 6] = [1.0, 1e3, 1e6, 1e9, 1.0 / 60.0, 1.0 / 3600.0];

/// The columns that CSV has.
#[doc(hidden)]
pub fn traffic_columns(traffic: &Traffic) -> Vec<Series> {
    let header = Header::of(traffic);
    let mut columns = vec![ids(traffic)];
    for (place, title) in header.numbers.into_iter().enumerate() {
        let values = Values::Numbers(points(traffic).map(|point| numbers(point)[place]).collect());
        columns.push(Series { title: title.to_owned(), values });
    }
    for (place, title) in header.text_names().enumerate() {
        let values = texts(traffic, |flight| header.texts(flight).nth(place));
        columns.push(Series { title: title.to_owned(), values });
    }
    columns
}

/// The columns of the data frame `input`, in its units, so that `layout` reads both alike. A
/// column that changes along a flight is empty, and `flight_id` is added if there is none. For any
/// other source they are [`traffic_columns`].
///
/// # Errors
///
/// If `input` does not have the columns of traffic.
#[doc(hidden)]
pub fn traffic_columns_like(
    traffic: &Traffic,
    input: &Source,
    layout: &Layout,
) -> Result<Vec<Series>, FileError> {
    let Content::Frame(given) = &*input.content else { return Ok(traffic_columns(traffic)) };
    let roles = parse(input.clone(), |input| roles(input, layout))?;
    let mut columns = Vec::new();
    let lacks_ids = !roles.iter().any(|role| matches!(role, Role::FlightId));
    if lacks_ids && given.iter().all(|column| column.title != FLIGHT_ID) {
        columns.push(ids(traffic));
    }
    for (column, role) in given.iter().zip(roles) {
        let values = values_like(column, role, traffic, layout);
        columns.push(Series { title: column.title.clone(), values });
    }
    Ok(columns)
}

fn values_like(column: &Series, role: Role, traffic: &Traffic, layout: &Layout) -> Values {
    let like = &column.values;
    match role {
        Role::FlightId => ids_like(like, traffic),
        Role::Time => times_like(column, traffic, layout),
        Role::Coordinate(places, axis) => Values::Numbers(
            points(traffic).map(|point| places.numbers(point.position)[axis]).collect(),
        ),
        Role::Position(places) => {
            let pairs = points(traffic).map(|point| places.numbers(point.position));
            let texts = Vec::from_iter(pairs.map(|[first, second]| format!("{first},{second}")));
            Values::Texts { codes: (0..texts.len() as i64).collect(), texts }
        }
        Role::Altitude(unit) => {
            let in_unit = |point: &Point| match unit {
                AltitudeUnit::Feet => point.altitude.as_feet(),
                AltitudeUnit::Metres => Length::feet(point.altitude.as_feet()).as_metres(),
                AltitudeUnit::FlightLevels => point.altitude.as_feet() / 100.0,
            };
            Values::Numbers(points(traffic).map(in_unit).collect())
        }
        Role::OnGround => constants_like(like, traffic, |_| match like {
            Values::Numbers(_) | Values::Whole(_, Meaning::Integer) => Some("0"),
            _ => Some("false"),
        }),
        Role::Wake => constants_like(like, traffic, |flight| flight.wake().map(WakeClass::as_str)),
        Role::Attribute(name) => constants_like(like, traffic, |flight| {
            let mut attributes = flight.attributes();
            attributes.find(|(title, _)| plain_name(title) == name).map(|(_, value)| value)
        }),
    }
}

fn points(traffic: &Traffic) -> impl Iterator<Item = &Point> {
    traffic.flights().iter().flat_map(|flight| flight.trajectory().points())
}

/// Each flight's value, beside each of its points.
fn repeated<T: Clone>(traffic: &Traffic, values: impl Iterator<Item = T>) -> Vec<T> {
    let rows = traffic.flights().iter().map(|flight| flight.trajectory().points().len());
    values.zip(rows).flat_map(|(value, rows)| repeat_n(value, rows)).collect()
}

fn ids(traffic: &Traffic) -> Series {
    let values = texts(traffic, |flight| Some(flight.id().as_str()));
    Series { title: FLIGHT_ID.to_owned(), values }
}

/// Ids stay numbers, unless cleaning has split one, as into `17#2`.
fn ids_like(like: &Values, traffic: &Traffic) -> Values {
    let is_number = |flight: &Flight| flight.id().as_str().parse::<i64>().is_ok();
    if traffic.flights().iter().all(is_number) {
        constants_like(like, traffic, |flight| Some(flight.id().as_str()))
    } else {
        ids(traffic).values
    }
}

fn texts<'a>(traffic: &'a Traffic, text: impl Fn(&'a Flight) -> Option<&'a str>) -> Values {
    let texts = traffic.flights().iter().map(|flight| text(flight).unwrap_or_default().to_owned());
    let texts = Vec::from_iter(texts);
    let codes = (0..).zip(&texts).map(|(code, text)| if text.is_empty() { MISSING } else { code });
    Values::Texts { codes: repeated(traffic, codes), texts }
}

/// A value that is constant over each flight, in the type of `like`.
fn constants_like<'a>(
    like: &Values,
    traffic: &'a Traffic,
    text: impl Fn(&'a Flight) -> Option<&'a str>,
) -> Values {
    let cells = traffic.flights().iter().map(|flight| text(flight).unwrap_or_default());
    match *like {
        Values::Numbers(_) => {
            Values::Numbers(repeated(traffic, cells.map(|cell| cell.parse().unwrap_or(f64::NAN))))
        }
        Values::Whole(_, meaning) => {
            Values::Whole(repeated(traffic, cells.map(|cell| meaning.parse(cell))), meaning)
        }
        Values::Texts { .. } => texts(traffic, &text),
    }
}

/// Numbers stay numbers in their unit, and durations stay durations. All else becomes instants.
fn times_like(column: &Series, traffic: &Traffic, layout: &Layout) -> Values {
    let seconds = points(traffic).map(|point| point.time.as_seconds());
    if let Some(per_second) = units_per_second(column, layout) {
        return Values::Numbers(seconds.map(|seconds| seconds * per_second).collect());
    }
    let meaning = match column.values {
        Values::Whole(_, Meaning::Duration) => Meaning::Duration,
        _ => Meaning::Instant,
    };
    // A float of seconds since 1970 has steps of 238 ns, so digits below a microsecond are noise.
    let step_ns: i32 = if matches!(meaning, Meaning::Instant) { 1000 } else { 1 };
    // Nor can it hold the nanoseconds since then, so the whole seconds go apart.
    let nanoseconds = |seconds: f64| {
        let whole = (seconds as i64).checked_mul(1_000_000_000);
        let rest = (seconds.fract() * 1e9 / f64::from(step_ns)).round() as i64 * i64::from(step_ns);
        whole.and_then(|whole| whole.checked_add(rest)).unwrap_or(MISSING)
    };
    Values::Whole(seconds.map(nanoseconds).collect(), meaning)
}

/// The unit that the reader takes the column's largest number to have. `None` if its times are no
/// count since 1970.
fn units_per_second(column: &Series, layout: &Layout) -> Option<f64> {
    let largest = match &column.values {
        Values::Numbers(numbers) => numbers.iter().map(|number| number.abs()).fold(1.0, f64::max),
        Values::Whole(numbers, Meaning::Integer) => {
            let present = numbers.iter().filter(|&&number| number != MISSING);
            present.map(|number| number.abs() as f64).fold(1.0, f64::max)
        }
        _ => return None,
    };
    let name = plain_name(&column.title);
    let text = largest.to_string();
    let time = Clock::new(&name, layout).time(Cell::new(&name, &text, false)).ok()??;
    PER_SECOND.into_iter().find(|unit| (time.as_seconds() * unit / largest - 1.0).abs() < 1e-9)
}
