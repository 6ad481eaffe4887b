//! EUROCONTROL's SO6: a line for each segment, 20 fields between blanks, no header.
//!
//! The fields are: segment, origin, destination, type, begin and end time (HHMMSS), begin and end
//! flight level, status, callsign, begin and end date (YYMMDD), begin latitude and longitude and end
//! latitude and longitude (minutes of arc), flight id, sequence, length, parity.

use atm_types::{Point, Position, Size, Time, TimeSpan};
use jiff::civil;
use jiff::tz::Offset;
use rustc_hash::FxHashMap;

use super::assemble::{Name, Reports};
use crate::cell::Cell;
use crate::error::Fault;
use crate::layout::{AltitudeUnit, Layout};

const FIELDS: usize = 20;
const DAY: TimeSpan = TimeSpan::minutes(24.0 * 60.0);
/// Some files keep the date of departure past midnight. A segment that would last no longer than
/// this with its end a day later is taken to cross midnight.
const LONGEST_OVER_MIDNIGHT: TimeSpan = TimeSpan::minutes(60.0);

pub(super) fn looks_like(text: &str) -> bool {
    lines(text).take(5).any(|(_, line)| {
        let fields: Vec<&str> = line.split_whitespace().take(FIELDS).collect();
        fields.len() > 12 && [4, 5, 10, 11].iter().all(|&field| fields[field].bytes().all(|byte| byte.is_ascii_digit()))
    })
}

pub(super) fn parse(text: &str, layout: &Layout) -> Result<Reports, Fault> {
    if !layout.columns.is_empty()
        || layout.time_unit.is_some()
        || layout.position_unit.is_some()
        || layout.date_order.is_some()
        || layout.swapped
    {
        return Err(Fault::new("it is SO6, of whose layout only --altitude-unit can be set"));
    }
    Size::Rows.check(lines(text).count() as f64, "")?;
    let (mut reports, mut fields, mut segments) = (Reports::default(), Vec::new(), Vec::new());
    // For flights whose dates lag, the time from which they do.
    let mut past_midnight: FxHashMap<&str, Time> = FxHashMap::default();
    for (number, line) in lines(text) {
        fields.clear();
        fields.extend(line.split_whitespace());
        if fields.len() != FIELDS {
            return Err(Fault::on_line(number, format_args!("it has {} fields, but SO6 has {FIELDS}", fields.len())));
        }
        let end_of = |end| point(&fields, end, layout.altitude_unit).map_err(|cause| Fault::on_line(number, cause));
        let (id, ends) = (fields[16], [end_of(0)?, end_of(1)?]);
        if fields[5] == "240000"
            || (TimeSpan::ZERO..=LONGEST_OVER_MIDNIGHT).contains(&(ends[1].time + DAY - ends[0].time))
        {
            past_midnight.insert(id, ends[0].time);
        }
        segments.push((id, ends));
    }
    for (id, mut ends) in segments {
        if let Some(&crossing) = past_midnight.get(id) {
            for end in ends.iter_mut().filter(|end| crossing - end.time > DAY * 0.5) {
                end.time = end.time + DAY;
            }
        }
        if ends[1].time < ends[0].time {
            reports.dropped.backward_segments += 1;
            continue;
        }
        let points = &mut reports.flight(Name::Id(id)).points;
        let continues = points.last() == Some(&ends[0]);
        points.extend(&ends[usize::from(continues)..]);
        reports.check_size()?;
    }
    Ok(reports)
}

fn lines(text: &str) -> impl Iterator<Item = (u64, &str)> {
    (1..).zip(text.lines().map(str::trim)).filter(|(_, line)| !line.is_empty() && !line.starts_with('#'))
}

/// The begin (0) or the end (1) of a segment.
fn point(fields: &[&str], end: usize, unit: Option<AltitudeUnit>) -> Result<Point, String> {
    let cell = |name, field: usize| Cell::new(name, fields[field], true);
    let degrees =
        |cell: Cell| cell.number()?.map(|minutes| minutes / 60.0).ok_or_else(|| cell.wrong("is not a number"));
    let (latitude, longitude) = (degrees(cell("latitude", 12 + 2 * end))?, degrees(cell("longitude", 13 + 2 * end))?);
    let level = cell("flight level", 6 + end);
    let altitude = level.altitude(unit.unwrap_or(AltitudeUnit::FlightLevels))?;
    let altitude = altitude.ok_or_else(|| level.wrong("is not a number"))?;
    let time = instant(cell("date", 10 + end), cell("time", 4 + end))?;
    Position::earth(latitude, longitude)
        .and_then(|position| Point::new(time, position, altitude).validated())
        .map_err(|error| error.to_string())
}

fn instant(date: Cell, time: Cell) -> Result<Time, String> {
    // Leading zeros are often lost.
    let pairs = |cell: Cell| {
        let number = cell.text.parse::<u32>().ok().filter(|&number| number < 1_000_000)?;
        Some([number / 10_000, number / 100 % 100, number % 100].map(|pair| pair as i8))
    };
    let midnight = pairs(date).and_then(|[year, month, day]| {
        let year = i16::from(year) + if year < 70 { 2000 } else { 1900 };
        Offset::UTC.to_timestamp(civil::Date::new(year, month, day).ok()?.at(0, 0, 0, 0)).ok()
    });
    let midnight = midnight.ok_or_else(|| date.wrong("is not a date as YYMMDD"))?;
    let clock = pairs(time).filter(|&clock| clock == [24, 0, 0] || (clock[0] < 24 && clock[1] < 60 && clock[2] < 60));
    let [hours, minutes, seconds] = clock.ok_or_else(|| time.wrong("is not a time as HHMMSS"))?.map(f64::from);
    Ok(Time::seconds(midnight.as_second() as f64 + 3600.0 * hours + 60.0 * minutes + seconds))
}
