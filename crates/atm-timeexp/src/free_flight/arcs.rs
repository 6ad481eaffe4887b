//! The straight arcs that a trajectory flies, however many points it has on each.

use atm_grid::Place;
use atm_types::{Altitude, Flight, Length, Mass, Speed, TimeSpan};

use super::ArcCost;

/// A point is on an arc if it is within so many miles east, miles north and feet of where the arc
/// is at its time. That is room for files that round their numbers.
const ON_ARC: [f64; 3] = [1e-4, 1e-4, 0.1];

/// Straight flight at constant speed.
#[derive(Clone, Copy)]
pub(super) struct Leg {
    pub from: Place,
    pub to: Place,
    pub duration: TimeSpan,
}

impl Leg {
    pub fn length(&self) -> Length {
        self.from.distance_to(self.to)
    }

    pub fn speed(&self) -> Speed {
        self.length() / self.duration
    }

    /// The speed along its path, since the air is still.
    pub fn true_airspeed(&self) -> Speed {
        let rise = self.to.altitude() - self.from.altitude();
        Length::metres(self.length().as_metres().hypot(rise.as_metres())) / self.duration
    }

    pub fn lowest(&self) -> Altitude {
        Altitude::feet(self.from.altitude().as_feet().min(self.to.altitude().as_feet()))
    }

    pub fn slope_deg(&self) -> f64 {
        let rise = self.to.altitude() - self.from.altitude();
        rise.abs().as_metres().atan2(self.length().as_metres()).to_degrees()
    }

    pub fn fuel(&self, model: &dyn ArcCost) -> Option<Mass> {
        model.fuel(self.length(), self.from.altitude(), self.to.altitude(), self.duration)
    }

    /// The change of each coordinate in a second, if it ended `off` from where it does.
    fn velocity(&self, off: [f64; 3]) -> [f64; 3] {
        let from = self.from.coordinates();
        let to = self.to.coordinates();
        std::array::from_fn(|axis| (to[axis] + off[axis] - from[axis]) / self.duration.as_seconds())
    }
}

/// The legs from each point to the next; `None` unless the flight is flat.
pub(super) fn legs(flight: &Flight) -> Option<Vec<Leg>> {
    let leg = |ends: &[atm_types::Point]| {
        Some(Leg {
            from: Place::of(&ends[0])?,
            to: Place::of(&ends[1])?,
            duration: ends[1].time - ends[0].time,
        })
    };
    flight.trajectory().points().windows(2).map(leg).collect()
}

/// Legs in a row that have one velocity.
pub(super) struct StraightArc<'a> {
    /// The number of the first leg, and so of the first point.
    pub first: usize,
    pub legs: &'a [Leg],
    /// From the start of the first leg to the end of the last.
    pub whole: Leg,
}

impl StraightArc<'_> {
    /// The fuel of its legs. A short leg can pass a limit by rounding alone, and then it is the
    /// fuel of the whole.
    pub fn fuel(&self, model: &dyn ArcCost) -> Option<Mass> {
        let of_legs: Option<Mass> = self.legs.iter().map(|leg| leg.fuel(model)).sum();
        of_legs.or_else(|| self.whole.fuel(model))
    }
}

/// Joins the legs to arcs, in one pass.
pub(super) fn of(legs: &[Leg]) -> Vec<StraightArc<'_>> {
    let mut arcs = Vec::new();
    let mut first = 0;
    while first < legs.len() {
        let arc = longest_from(legs, first);
        first += arc.legs.len();
        arcs.push(arc);
    }
    arcs
}

/// Each inner point allows the arc a range of velocities. The arc grows while the velocity to its
/// new end is in all those ranges, as in swinging-door compression.
fn longest_from(legs: &[Leg], first: usize) -> StraightArc<'_> {
    let mut whole = legs[first];
    let mut count = 1;
    let mut least = [f64::NEG_INFINITY; 3];
    let mut most = [f64::INFINITY; 3];
    for next in &legs[first + 1..] {
        let low = whole.velocity(ON_ARC.map(|off| -off));
        let high = whole.velocity(ON_ARC);
        least = std::array::from_fn(|axis| least[axis].max(low[axis]));
        most = std::array::from_fn(|axis| most[axis].min(high[axis]));
        let longer =
            Leg { from: whole.from, to: next.to, duration: whole.duration + next.duration };
        let velocity = longer.velocity([0.0; 3]);
        if !(0..3).all(|axis| (least[axis]..=most[axis]).contains(&velocity[axis])) {
            break;
        }
        whole = longer;
        count += 1;
    }
    StraightArc { first, legs: &legs[first..first + count], whole }
}
