//! Signs that a column holds something else than its name says.

use std::ops::RangeInclusive;

use atm_types::{Length, Point};

use super::assemble::Reports;
use crate::AltitudeUnit;
use crate::error::Fault;

/// About so many points of a file are looked at.
const SAMPLE: usize = 5000;
/// Fewer are too few to doubt the speeds, or only some of the altitudes.
const MANY_LEGS: usize = 200;
const MANY_VALUES: usize = 12;
const LEVELS: RangeInclusive<f64> = 10.0..=660.0;
/// Helicopters stay lower, and balloons higher.
const JET_LEVELS_FT: RangeInclusive<f64> = 18_000.0..=50_000.0;
const HIGHEST_M: f64 = 20_000.0;
/// Whole files that are slower than this may well stay low: drones and helicopters.
const AIRLINER_KT: f64 = 100.0;
const JET_KT: f64 = 330.0;
const CRAWLING_KT: f64 = 20.0;
/// So many legs of each chunk are compared with their track.
const LEGS: usize = 200;
const SAME_HEADING_DEG: f64 = 10.0;

/// Pairs of points that follow each other, from all over the file.
pub(super) fn sample(reports: &Reports) -> Vec<&[Point]> {
    let legs = || reports.points().flat_map(|points| points.windows(2));
    Vec::from_iter(legs().step_by(legs().count() / SAMPLE + 1))
}

fn knots(leg: &[Point]) -> f64 {
    let length = leg[0].position.distance_to(leg[1].position).unwrap_or_default();
    (length / (leg[1].time - leg[0].time).abs()).as_knots()
}

/// Units that make flights too fast show when their points are dropped. These make them too slow.
pub(super) fn check_speeds(legs: &[&[Point]]) -> Result<(), Fault> {
    let high = legs.iter().filter(|leg| JET_LEVELS_FT.contains(&leg[0].altitude.as_feet()));
    let mut speeds = Vec::from_iter(high.map(|leg| knots(leg)).filter(|&knots| knots > 0.0));
    speeds.sort_by(f64::total_cmp);
    if speeds.len() >= MANY_LEGS && speeds[speeds.len() * 9 / 10] < CRAWLING_KT {
        return Err(Fault::new(format_args!(
            "flights at the levels of jets move at about {:.1} kt; give --time-unit or --position-unit if the units are others, or --trust-header",
            speeds[speeds.len() / 2]
        )));
    }
    Ok(())
}

/// For altitudes that were read in the usual `unit` of the column `name`, which does not spell one out.
pub(super) fn check_altitudes(legs: &[&[Point]], name: &str, unit: AltitudeUnit) -> Result<(), Fault> {
    let as_written =
        |point: &Point| if unit == AltitudeUnit::Feet { point.altitude.as_feet() } else { point.altitude.as_metres() };
    let mut values = Vec::from_iter(legs.iter().copied().flatten().map(as_written));
    values.sort_by(f64::total_cmp);
    // Real files have spikes.
    let Some(&high) = values.get(values.len() * 19 / 20) else { return Ok(()) };
    let usual = if unit == AltitudeUnit::Feet { "feet" } else { "metres" };
    let is_low_jet =
        |leg: &&&[Point]| leg.iter().all(|point| LEVELS.contains(&as_written(point))) && knots(leg) > JET_KT;
    let (what, other) = if LEVELS.contains(&high)
        && 2 * legs.iter().filter(|leg| knots(leg) > AIRLINER_KT).count() > legs.len()
    {
        (format!("flight levels, as fast flights stay near or below {high:.0}"), "flight-levels")
    } else if unit == AltitudeUnit::Metres && high > HIGHEST_M {
        (format!("feet, as it reaches {high:.0}"), "feet")
    } else if unit == AltitudeUnit::Feet
        && high <= HIGHEST_M
        && are_converted(&values[values.partition_point(|&value| value < 1000.0)..])
    {
        (format!("metres, as values such as {high} would be round in feet"), "metres")
    } else if legs.iter().filter(is_low_jet).count() >= MANY_LEGS.max(legs.len() / 10) {
        return Err(Fault::new(format_args!(
            "column {name} looks like flight levels for some flights, which are as fast as jets; write those as FL350, or give --altitude-unit {usual}"
        )));
    } else {
        return Ok(());
    };
    Err(Fault::new(format_args!(
        "column {name} looks like {what}; give --altitude-unit {other}, or --altitude-unit {usual}"
    )))
}

/// Whether most of these sorted values are no round numbers of feet, but as metres are a transponder's steps of 25 ft
/// or whole levels.
fn are_converted(values: &[f64]) -> bool {
    let most_fit = |values: &[f64], rounding_m: f64| {
        let fits = |value: &&f64| {
            let off = |step: f64| (*value - step * (*value / step).round()).abs();
            let metres = |feet| Length::feet(feet).as_metres();
            off(25.0) > 0.0 && (off(metres(25.0)) < rounding_m || off(metres(1000.0)) <= 0.5)
        };
        10 * values.iter().filter(fits).count() > 8 * values.len()
    };
    // A quarter of all numbers are within a metre of a step, so whole metres show only in many.
    let distinct = Vec::from_iter(values.chunk_by(|a, b| a == b).map(|same| same[0]));
    most_fit(values, 0.06) || (distinct.len() >= MANY_VALUES && most_fit(&distinct, 1.0))
}

/// How many legs run along their reported track: as they were read, and with latitude and longitude swapped.
#[derive(Clone, Copy, Default)]
pub(super) struct Headings {
    legs: usize,
    along: [usize; 2],
}

impl Headings {
    #[inline]
    pub fn wants_more(&self) -> bool {
        self.legs < LEGS
    }

    pub fn add(&mut self, [from, to]: [Point; 2], track_deg: f64) {
        let ([a, b], [c, d], sign) =
            (from.position.coordinates(), to.position.coordinates(), (to.time - from.time).as_seconds().signum());
        if from.position == to.position {
            return;
        }
        self.legs += 1;
        for (along, (north, east, latitude)) in self.along.iter_mut().zip([(c - a, d - b, a), (d - b, c - a, b)]) {
            let heading_deg = (sign * east * latitude.to_radians().cos()).atan2(sign * north).to_degrees();
            *along +=
                usize::from(((heading_deg - track_deg + 180.0).rem_euclid(360.0) - 180.0).abs() < SAME_HEADING_DEG);
        }
    }

    pub fn merge(&mut self, other: Self) {
        *self = Self { legs: self.legs + other.legs, along: [0, 1].map(|way| self.along[way] + other.along[way]) };
    }

    /// `swapped` is how they were read.
    pub fn check(self, swapped: bool) -> Result<(), Fault> {
        let [as_read, other_way] = self.along;
        if other_way < 10 || 2 * other_way < self.legs || other_way < 2 * as_read {
            return Ok(());
        }
        Err(Fault::new(format_args!(
            "latitude and longitude look swapped, as flights follow their tracks only the other way round; {} --swap-lat-lon, or give --trust-header",
            if swapped { "leave out" } else { "give" }
        )))
    }
}
