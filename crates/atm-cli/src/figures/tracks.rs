//! Flights on a map, with few enough points for a page.

use atm_opt::{Frame, Position, Traffic, Trajectory};

use crate::page::chart::Point;

/// Longitude and latitude about the middle of the traffic, or the plane as it is.
pub struct Sheet {
    /// The longitude and latitude of the middle.
    pub middle: Option<Point>,
}

impl Sheet {
    pub fn of(traffic: &Traffic) -> Self {
        let starts = traffic.flights().iter().map(|flight| flight.trajectory().points()[0].position.coordinates());
        let [east, north, latitudes] = starts.fold([0.0; 3], |[east, north, sum], [latitude, longitude]| {
            [east + longitude.to_radians().sin(), north + longitude.to_radians().cos(), sum + latitude]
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

    /// Seconds and places: its ends, and at most `most` in all of the points that keep it nearest to where it is at each time.
    pub fn track(&self, trajectory: &Trajectory, most: usize) -> Vec<(f64, Point)> {
        let all = Vec::from_iter(
            trajectory.points().iter().map(|point| (point.time.as_seconds(), self.place(point.position))),
        );
        let mut kept = vec![0, all.len() - 1];
        let off = |[from, to]: [usize; 2], at: usize| {
            let share = (all[at].0 - all[from].0) / (all[to].0 - all[from].0);
            let [x, y] =
                [0, 1].map(|axis| all[from].1[axis] + share * (all[to].1[axis] - all[from].1[axis]) - all[at].1[axis]);
            x * x + y * y
        };
        while kept.len() < most {
            let between =
                kept.windows(2).flat_map(|ends| (ends[0] + 1..ends[1]).map(|at| (off([ends[0], ends[1]], at), at)));
            let Some((_, worst)) = between.max_by(|a, b| a.0.total_cmp(&b.0)).filter(|worst| worst.0 > 1e-8) else {
                break;
            };
            kept.insert(kept.partition_point(|&at| at < worst), worst);
        }
        kept.into_iter().map(|at| all[at]).collect()
    }

    /// The places of a track, cut where it leaves one side of the sheet for the other.
    pub fn lines(&self, track: &[(f64, Point)]) -> Vec<Vec<Point>> {
        let parts = track.chunk_by(|a, b| self.middle.is_none() || (a.1[0] - b.1[0]).abs() < 180.0);
        parts.map(|part| part.iter().map(|point| point.1).collect()).collect()
    }
}

/// Evenly, at most so many.
pub fn some<T>(all: &[T], most: usize) -> impl ExactSizeIterator<Item = &T> + Clone {
    all.iter().step_by(all.len().div_ceil(most).max(1))
}
