//! A trajectory as the search keeps it, and how badly two of them conflict.

use atm_grid::Place;
use atm_separation::Minima;
use atm_types::geometry::Vec3;
use atm_types::{InvalidInput, Time, Trajectory};

/// Two aircraft may be closer than the minima by this share, which is rounding.
const ROUNDING: f64 = 1e-8;

/// Straight flight at constant speed, in miles east, miles north and feet.
pub(super) struct Segment {
    pub start_s: f64,
    pub end_s: f64,
    pub start: Vec3,
    pub end: Vec3,
    per_second: Vec3,
}

impl Segment {
    fn at(&self, time_s: f64) -> Vec3 {
        self.start + self.per_second * (time_s - self.start_s)
    }
}

pub(super) struct Track {
    /// At least one.
    pub segments: Vec<Segment>,
    /// The sum of its turns, in radians.
    pub turned: f64,
}

impl Track {
    /// From two or more times with their places.
    pub fn new(points: &[(f64, Vec3)], turned: f64) -> Self {
        let segment = |ends: &[(f64, Vec3)]| {
            let (start_s, start) = ends[0];
            let (end_s, end) = ends[1];
            Segment {
                start_s,
                end_s,
                start,
                end,
                per_second: (end - start) * (end_s - start_s).recip(),
            }
        };
        Self { segments: points.windows(2).map(segment).collect(), turned }
    }

    /// An aircraft at the instant at which it appears.
    pub fn entry(source: Place, release: Time) -> Self {
        let place = Vec3(source.coordinates());
        Self::new(&[(release.as_seconds(), place), (release.as_seconds() + 1e-3, place)], 0.0)
    }

    pub fn end_s(&self) -> f64 {
        self.segments[self.segments.len() - 1].end_s
    }

    /// Where it is so long after its start, or else where it ends.
    pub fn place_after(&self, seconds: f64) -> Vec3 {
        let time_s = self.end_s().min(self.segments[0].start_s + seconds);
        self.segments_from(time_s)[0].at(time_s)
    }

    pub fn trajectory(&self) -> Result<Trajectory, InvalidInput> {
        let first = self.segments.first().map(|first| (first.start_s, first.start));
        let ends = self.segments.iter().map(|segment| (segment.end_s, segment.end));
        let points = first
            .into_iter()
            .chain(ends)
            .map(|(time_s, Vec3(place))| Ok(Place::try_from(place)?.at(Time::seconds(time_s))));
        Trajectory::new(points.collect::<Result<Vec<_>, InvalidInput>>()?)
    }

    /// Zero if the two are separated at every instant. Otherwise it is about the seconds in
    /// conflict, weighted by how deep it is, so that a search can tell when it gets better.
    pub fn conflict_s(&self, other: &Self, minima: Minima) -> f64 {
        let radius_nm = minima.horizontal().as_nautical_miles() * (1.0 - ROUNDING);
        let height_ft = minima.vertical().as_feet() * (1.0 - ROUNDING);
        let mut own = self.segments_from(other.segments[0].start_s);
        let mut others = other.segments_from(self.segments[0].start_s);
        let mut total_s = 0.0;
        while let Some((a, b)) = own.first().zip(others.first()) {
            total_s += conflict_s(a, b, radius_nm, height_ft);
            if a.end_s < b.end_s {
                own = &own[1..];
            } else {
                others = &others[1..];
            }
        }
        total_s
    }

    fn segments_from(&self, time_s: f64) -> &[Segment] {
        &self.segments[self.segments.partition_point(|segment| segment.end_s < time_s)..]
    }
}

/// For two segments that share some time.
#[inline]
fn conflict_s(a: &Segment, b: &Segment, radius_nm: f64, height_ft: f64) -> f64 {
    let start_s = a.start_s.max(b.start_s);
    let shared_s = a.end_s.min(b.end_s) - start_s;
    let Vec3([east, north, up]) = a.at(start_s) - b.at(start_s);
    let Vec3([east_rate, north_rate, up_rate]) = a.per_second - b.per_second;
    let up_at_end = up + up_rate * shared_s;
    if up.min(up_at_end) >= height_ft || up.max(up_at_end) <= -height_ft {
        return 0.0;
    }
    // The seconds after `start_s` between which they are too close vertically.
    let crossings = [-height_ft, height_ft].map(|side| (side - up) / up_rate);
    let first = crossings[0].min(crossings[1]).max(0.0);
    let last = crossings[0].max(crossings[1]).min(shared_s);
    // The closest point of approach (CPA) in those seconds. Without relative motion the quotient is
    // NaN, and `max` then gives `first`.
    let closing = -(east * east_rate + north * north_rate);
    let closest = (closing / (east_rate.powi(2) + north_rate.powi(2))).max(first).min(last);
    let squared_nm = (east + east_rate * closest).powi(2) + (north + north_rate * closest).powi(2);
    if squared_nm >= radius_nm.powi(2) {
        return 0.0;
    }
    // Even an instant counts.
    (1.0 + (last - first).max(0.0)) * (1.1 - squared_nm.sqrt() / radius_nm)
}
