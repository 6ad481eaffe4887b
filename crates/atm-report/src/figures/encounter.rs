//! The distance between two flights over time, for a click on their conflict.
//!
//! A page holds where one flight is as seen from the other. That offset changes almost linearly
//! between turns, so a few points give the whole curve of the distance, with its sharp minimum.

use std::ops::RangeInclusive;

use atm_types::{Point, Position, Time, Trajectory};

use crate::packed::pack;
use crate::simplify::simplify;

const TOLERANCE_NM: f64 = 0.05;
const TOLERANCE_FT: f64 = 50.0;
/// The tolerances grow by their own size with each such distance, where less precision is needed.
const NEAR_NM: f64 = 10.0;
const MOST_ADDED: usize = 10;
/// The offset is taken at so many even steps, and at the points of both trajectories.
const STEPS: u32 = 4;
const MOST_CORNERS: usize = 200;

/// Where the second flight is, from the first.
#[derive(Clone, Copy)]
struct Offset {
    time_s: f64,
    east_nm: f64,
    north_nm: f64,
    up_ft: f64,
}

/// Rows of seconds since `origin_s`, east and north in 0.01 NM, and height in 10 ft. They cover
/// the part of the window in which both flights are in the air, and are exact at `pinned_s`.
pub(super) fn encounter(
    pair: [&Trajectory; 2],
    window_s: RangeInclusive<f64>,
    pinned_s: Option<f64>,
    origin_s: f64,
) -> String {
    let [a, b] = pair;
    let first_s = window_s.start().max(a.start().as_seconds()).max(b.start().as_seconds());
    let last_s = window_s.end().min(a.end().as_seconds()).min(b.end().as_seconds());
    if first_s > last_s {
        return String::new();
    }
    let step_s = (last_s - first_s) / f64::from(STEPS);
    let mut times_s = Vec::from_iter((0..STEPS).map(|step| first_s + f64::from(step) * step_s));
    times_s.push(last_s);
    times_s.extend(pinned_s);
    for points in pair.map(Trajectory::points) {
        let from = points.partition_point(|point| point.time.as_seconds() <= first_s);
        let later = &points[from..];
        let inside = &later[..later.partition_point(|point| point.time.as_seconds() < last_s)];
        times_s.extend(super::some(inside, MOST_CORNERS).map(|point| point.time.as_seconds()));
    }
    // The page has whole seconds, in which a pair can close by a quarter of a mile.
    let whole = |time_s: f64| time_s.round().clamp(first_s, last_s);
    times_s.iter_mut().for_each(|time_s| *time_s = whole(*time_s));
    times_s.sort_by(f64::total_cmp);
    times_s.dedup();

    let offset_at = |time: Time| offset(a.at(time)?, b.at(time)?);
    let offsets = Vec::from_iter(times_s.into_iter().map(Time::seconds).filter_map(offset_at));
    let pinned = offsets.iter().position(|offset| Some(offset.time_s) == pinned_s.map(whole));
    let kept = simplify(&offsets, pinned.as_slice(), MOST_ADDED, error);
    pack(kept.into_iter().map(|Offset { time_s, east_nm, north_nm, up_ft }| {
        [time_s - origin_s, 100.0 * east_nm, 100.0 * north_nm, up_ft / 10.0]
    }))
}

/// Its length is the true distance. On the Earth its direction is that of a local flat map.
fn offset(from: Point, to: Point) -> Option<Offset> {
    let distance_nm = from.position.distance_to(to.position)?.as_nautical_miles();
    let start = from.position.coordinates();
    let end = to.position.coordinates();
    let direction = if let Position::Earth(_) = from.position {
        let east_deg = (end[1] - start[1] + 180.0).rem_euclid(360.0) - 180.0;
        let latitude = 0.5 * (start[0] + end[0]);
        (end[0] - start[0]).atan2(east_deg * latitude.to_radians().cos())
    } else {
        (end[1] - start[1]).atan2(end[0] - start[0])
    };
    Some(Offset {
        time_s: from.time.as_seconds(),
        east_nm: distance_nm * direction.cos(),
        north_nm: distance_nm * direction.sin(),
        up_ft: to.altitude.as_feet() - from.altitude.as_feet(),
    })
}

fn error(first: &Offset, last: &Offset, offset: &Offset) -> f64 {
    let share = (offset.time_s - first.time_s) / (last.time_s - first.time_s);
    let east_nm = first.east_nm + share * (last.east_nm - first.east_nm) - offset.east_nm;
    let north_nm = first.north_nm + share * (last.north_nm - first.north_nm) - offset.north_nm;
    let up_ft = first.up_ft + share * (last.up_ft - first.up_ft) - offset.up_ft;
    let slack = (offset.east_nm.hypot(offset.north_nm) / NEAR_NM).max(1.0);
    (east_nm.hypot(north_nm) / TOLERANCE_NM).max(up_ft.abs() / TOLERANCE_FT) / slack
}

#[cfg(test)]
mod tests {
    use atm_types::Altitude;

    use super::*;
    use crate::packed::unpack;

    fn flight(latitude: f64, longitudes: [f64; 2], feet: f64) -> Trajectory {
        let point = |(time_s, longitude)| {
            let position = Position::earth(latitude, longitude).unwrap();
            Point::new(Time::seconds(time_s), position, Altitude::feet(feet))
        };
        Trajectory::new([0.0, 600.0].into_iter().zip(longitudes).map(point)).unwrap()
    }

    #[test]
    fn a_few_offsets_give_the_distance_across_the_antimeridian() {
        let a = flight(50.0, [179.0, -179.0], 30_000.0);
        let b = flight(50.05, [-179.0, 179.0], 30_500.0);
        let rows = unpack::<4>(&encounter([&a, &b], -100.0..=900.0, Some(300.0), 0.0));
        assert!(rows.len() <= 5);
        assert_eq!([rows[0][0], rows[rows.len() - 1][0]], [0.0, 600.0]);
        for ends in rows.windows(2) {
            let [time_s, east, north, up] =
                [0, 1, 2, 3].map(|at| 0.5 * (ends[0][at] + ends[1][at]));
            let [from, to] = [&a, &b].map(|one| one.at(Time::seconds(time_s)).unwrap().position);
            let true_nm = from.distance_to(to).unwrap().as_nautical_miles();
            assert!((east.hypot(north) / 100.0 - true_nm).abs() < 0.1);
            assert_eq!(up, 50.0);
        }
        assert_eq!(encounter([&a, &b], 700.0..=900.0, None, 0.0), "");
    }
}
