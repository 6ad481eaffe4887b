//! Flights on a map, with few enough points for a page.

use atm_types::{Frame, Position, Time, Traffic, Trajectory};

use crate::chart::Point;
use crate::ground::NM_PER_DEGREE;
use crate::simplify::simplify;

/// A track gets no more points once it is so near to its trajectory.
const TOLERANCE_NM: f64 = 0.02;
/// An error of one flight level weighs as much as one of this distance.
const NM_PER_LEVEL: f64 = 0.5;
/// A great circle is curved on the sheet, so a longer leg is cut into parts.
const LONGEST_LEG_DEG: f64 = 2.0;

/// Where a flight is on the sheet at one time.
#[derive(Clone, Copy)]
pub struct Fix {
    pub time_s: f64,
    pub place: Point,
    /// In hundreds of feet.
    pub level: f64,
}

/// Longitude and latitude about the middle of the traffic, or the plane as it is.
pub struct Sheet {
    /// The longitude and latitude of the middle.
    pub middle: Option<Point>,
}

impl Sheet {
    pub fn of(traffic: &Traffic) -> Self {
        let starts = traffic
            .flights()
            .iter()
            .map(|flight| flight.trajectory().points()[0].position.coordinates());
        let [east, north, latitudes] =
            starts.fold([0.0; 3], |[east, north, sum], [latitude, longitude]| {
                [
                    east + longitude.to_radians().sin(),
                    north + longitude.to_radians().cos(),
                    sum + latitude,
                ]
            });
        let middle = [f64::atan2(east, north).to_degrees(), latitudes / traffic.len() as f64];
        Self { middle: (traffic.frame() == Some(Frame::Earth)).then_some(middle) }
    }

    pub fn place(&self, position: Position) -> Point {
        let [first, second] = position.coordinates();
        self.middle.map_or([first, second], |[middle, _]| {
            [middle + (second - middle + 180.0).rem_euclid(360.0) - 180.0, first]
        })
    }

    /// The fixes at the times `pinned`, and at most `most` others: the ends, and those that keep
    /// the track nearest to where the flight is at each time.
    pub fn track(&self, trajectory: &Trajectory, pinned: &[Time], most: usize) -> Vec<Fix> {
        let mut fixes = self.fixes(trajectory);
        let pins = Vec::from_iter(pinned.iter().filter_map(|&time| self.fix_at(trajectory, time)));
        if !pins.is_empty() {
            fixes.extend(&pins);
            fixes.sort_by(|a, b| a.time_s.total_cmp(&b.time_s));
            fixes.dedup_by_key(|fix| fix.time_s);
        }
        let index_of = |pin: &Fix| fixes.partition_point(|fix| fix.time_s < pin.time_s);
        let pinned = Vec::from_iter(pins.iter().map(index_of));

        let nm_per_unit = if self.middle.is_some() { NM_PER_DEGREE } else { 1.0 };
        simplify(&fixes, &pinned, most.saturating_sub(2), |first, last, fix| {
            let share = (fix.time_s - first.time_s) / (last.time_s - first.time_s);
            let x = first.place[0] + share * (last.place[0] - first.place[0]) - fix.place[0];
            let y = first.place[1] + share * (last.place[1] - first.place[1]) - fix.place[1];
            let levels = first.level + share * (last.level - first.level) - fix.level;
            (nm_per_unit * (x * x + y * y).sqrt() + NM_PER_LEVEL * levels.abs()) / TOLERANCE_NM
        })
    }

    /// The points of a trajectory, and more along its long legs.
    fn fixes(&self, trajectory: &Trajectory) -> Vec<Fix> {
        let mut fixes = Vec::<Fix>::new();
        for point in trajectory.points() {
            let end = self.fix(point);
            if let Some(&start) = fixes.last().filter(|_| self.middle.is_some()) {
                let east_deg = (end.place[0] - start.place[0]).abs();
                let parts = (east_deg.min(360.0 - east_deg) / LONGEST_LEG_DEG).ceil();
                for part in 1..parts as u32 {
                    let time_s =
                        start.time_s + f64::from(part) / parts * (end.time_s - start.time_s);
                    fixes.extend(self.fix_at(trajectory, Time::seconds(time_s)));
                }
            }
            fixes.push(end);
        }
        fixes
    }

    fn fix_at(&self, trajectory: &Trajectory, time: Time) -> Option<Fix> {
        trajectory.at(time).map(|point| self.fix(&point))
    }

    fn fix(&self, point: &atm_types::Point) -> Fix {
        Fix {
            time_s: point.time.as_seconds(),
            place: self.place(point.position),
            level: point.altitude.as_feet() / 100.0,
        }
    }

    /// The places of a track, cut where it leaves one side of the sheet for the other.
    pub fn lines(&self, track: &[Fix]) -> Vec<Vec<Point>> {
        let parts =
            track.chunk_by(|a, b| self.middle.is_none() || (a.place[0] - b.place[0]).abs() < 180.0);
        parts.map(|part| part.iter().map(|fix| fix.place).collect()).collect()
    }
}
