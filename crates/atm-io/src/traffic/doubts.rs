//! Signs that a column holds something else than its name says.

use atm_types::{Length, Point};

use super::assemble::Reports;
use crate::AltitudeUnit;
use crate::error::Fault;

/// About so many points of a file are looked at.
const SAMPLE: usize = 5000;
const HIGHEST_LEVEL: f64 = 660.0;
const HIGHEST_M: f64 = 20_000.0;
/// Whole files that are slower than this may well stay low: drones and helicopters.
const AIRLINER_KT: f64 = 100.0;
/// So many legs of each chunk are compared with their track.
const LEGS: usize = 200;
const SAME_HEADING_DEG: f64 = 10.0;

/// For altitudes that were read in the usual `unit` of the column `name`, which does not spell one out.
pub(super) fn check_altitudes(reports: &Reports, name: &str, unit: AltitudeUnit) -> Result<(), Fault> {
    let legs = || reports.points().flat_map(|points| points.windows(2));
    let legs = Vec::from_iter(legs().step_by(legs().count() / SAMPLE + 1));
    let as_written =
        |point: &Point| if unit == AltitudeUnit::Feet { point.altitude.as_feet() } else { point.altitude.as_metres() };
    let mut values = Vec::from_iter(legs.iter().copied().flatten().map(as_written));
    values.sort_by(f64::total_cmp);
    // Real files have spikes.
    let Some(&high) = values.get(values.len() * 19 / 20) else { return Ok(()) };
    let is_fast = |leg: &&&[Point]| {
        let length = leg[0].position.distance_to(leg[1].position).unwrap_or_default();
        (length / (leg[1].time - leg[0].time).abs()).as_knots() > AIRLINER_KT
    };
    let aloft = &values[values.partition_point(|&value| value < 1000.0)..];
    let (what, other) =
        if (10.0..=HIGHEST_LEVEL).contains(&high) && 2 * legs.iter().filter(is_fast).count() > legs.len() {
            (format!("flight levels, as fast flights stay near or below {high:.0}"), "flight-levels")
        } else if unit == AltitudeUnit::Metres && high > HIGHEST_M {
            (format!("feet, as it reaches {high:.0}"), "feet")
        } else if unit == AltitudeUnit::Feet
            && high <= HIGHEST_M
            && 10 * aloft.iter().filter(|&&value| is_converted(value)).count() > 8 * aloft.len()
        {
            (format!("metres, as values such as {high} would be round in feet"), "metres")
        } else {
            return Ok(());
        };
    let usual = if unit == AltitudeUnit::Feet { "feet" } else { "metres" };
    Err(Fault::new(format_args!(
        "column {name} looks like {what}; give --altitude-unit {other}, or --altitude-unit {usual}"
    )))
}

/// Whether a value is no round number of feet, but as metres is a transponder's step of 25 ft or a whole level.
fn is_converted(value: f64) -> bool {
    let off = |step: f64| (value - step * (value / step).round()).abs();
    let metres = |feet| Length::feet(feet).as_metres();
    off(25.0) > 0.0 && (off(metres(25.0)) < 0.06 || off(metres(1000.0)) <= 0.5)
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
