//! The [Lagrangian bound](super::dual) for one aircraft, with its inertia counted in full.
//!
//! The integral in that bound is now minimised over whole flights that keep the limit on
//! acceleration, by dynamic programming. The squares of the speeds are cut into equal *bands*. A
//! step is the distance in which the square can change by one band, so from one step to the next a
//! flight moves to a neighbouring band at most. Within half a step it stays within half a band of
//! its own. A band is charged the least cost in that wider range, so the cheapest way through the
//! bands costs no more than any flight.
//!
//! # The cost of acceleration
//!
//! For any function `α(x)`, `a² / v ≥ 2·α·a − α²·v`, with equality where `α = a / v`. And `2a` is
//! the slope of `v²`. So by parts, if `α` is zero at the arrival,
//!
//! ```text
//! ∫ a² dt  =  ∫ a² / v dx  ≥  −α(0)·v(0)² − ∫ (α'·v² + α²·v) dx
//! ```
//!
//! which depends on the speeds alone. `α` is taken from the best motion that is known.

use atm_types::Run;

use super::dual::{TimePrices, arrival_term};
use super::flight::Flight;
use super::motion::Motion;
use crate::routing::{HOUR_S, Objective};

/// Both are multiplied by the fineness. With fewer bands there are fewer steps.
const MOST_BANDS: usize = 256;
const MOST_STEPS: usize = 5000;
const STEPS_BETWEEN_CHECKS: usize = 256;

/// The cost of a mile at the speed `v`: `per_knot · v + per_pace / v + per_square · v²`.
struct MileCost {
    per_knot: f64,
    per_pace: f64,
    per_square: f64,
}

impl MileCost {
    /// A lower bound between two speeds: the lesser end, less the most that it can sag below its
    /// chord, which is an eighth of the greatest curvature times the squared width.
    #[inline]
    fn least_between(&self, low_kt: f64, high_kt: f64) -> f64 {
        let at = |v: f64| self.per_knot * v + self.per_pace / v + self.per_square * v * v;
        let curvature = 2.0 * (self.per_pace.max(0.0) / low_kt.powi(3) + self.per_square.max(0.0));
        at(low_kt).min(at(high_kt)) - curvature * (high_kt - low_kt).powi(2) / 8.0
    }
}

struct Bands {
    /// The speeds that cut each half of a band into `parts` ranges.
    knots: Vec<f64>,
    parts: usize,
    step_nm: f64,
    /// The distance to the end of the present step.
    left_nm: f64,
    /// For each band, the least cost so far of a flight that is in it in the middle of this step.
    costs: Vec<f64>,
}

impl Bands {
    fn new(flight: &Flight, fineness: usize) -> Self {
        let lowest = flight.least_kt.powi(2);
        let range = flight.most_kt.powi(2) - lowest;
        let most_bands = MOST_BANDS * fineness;
        let shortest_step_nm = flight.length_nm / (MOST_STEPS * fineness) as f64;
        let count =
            ((range / (flight.most_slope * shortest_step_nm)) as usize).clamp(1, most_bands);
        let width = range / count as f64;
        let parts = most_bands.div_ceil(count);
        let ranges = 2 * parts * count;
        let knots = (0..=ranges).map(|cut| (lowest + range * cut as f64 / ranges as f64).sqrt());

        let mut costs = vec![0.0; count];
        if let Some(start_kt) = flight.start_kt {
            costs.fill(f64::INFINITY);
            costs[(((start_kt.powi(2) - lowest) / width) as usize).min(count - 1)] = 0.0;
        }
        let step_nm = if count == 1 { f64::INFINITY } else { width / flight.most_slope };
        // The start is the middle of the first step.
        Self { knots: knots.collect(), parts, step_nm, left_nm: 0.5 * step_nm, costs }
    }

    /// Goes on for some miles of one cost; `None` if the run reaches a limit first.
    fn fly(&mut self, mut miles: f64, cost: &MileCost, run: &Run) -> Option<()> {
        let ranges = self.knots.windows(2).map(|ends| cost.least_between(ends[0], ends[1]));
        let ranges = Vec::from_iter(ranges);
        let least = Vec::from_iter((0..self.costs.len()).map(|band| {
            let first = (2 * band).saturating_sub(1) * self.parts;
            let end = ((2 * band + 3) * self.parts).min(ranges.len());
            ranges[first..end].iter().copied().fold(f64::INFINITY, f64::min)
        }));
        let mut before = self.costs.clone();
        for step in 0_usize.. {
            if step.is_multiple_of(STEPS_BETWEEN_CHECKS) && run.limit_reached().is_some() {
                return None;
            }
            let part_nm = miles.min(self.left_nm);
            for (cost, per_mile) in self.costs.iter_mut().zip(&least) {
                *cost += part_nm * per_mile;
            }
            miles -= part_nm;
            self.left_nm -= part_nm;
            if miles <= 0.0 {
                break;
            }
            // The next step: each band can be reached from the one below, and from the one above.
            self.left_nm = self.step_nm;
            before.copy_from_slice(&self.costs);
            lower_to(&mut self.costs[1..], &before);
            lower_to(&mut self.costs, &before[1..]);
        }
        Some(())
    }
}

#[inline]
fn lower_to(costs: &mut [f64], others: &[f64]) {
    for (cost, &other) in costs.iter_mut().zip(others) {
        *cost = if other < *cost { other } else { *cost };
    }
}

/// `α` at each distance of a motion. It is zero at the start too, unless the speed there is set.
fn tangents(motion: &Motion, flight: &Flight) -> Vec<f64> {
    let at_node = |node: usize| {
        if node == motion.pieces() || (node == 0 && flight.start_kt.is_none()) {
            return 0.0;
        }
        let mean = 0.5 * (motion.acceleration(node.saturating_sub(1)) + motion.acceleration(node));
        mean / motion.squares[node].sqrt()
    };
    (0..=motion.pieces()).map(at_node).collect()
}

/// An aircraft's share of the bound, with `arrival_price` as `ν`. It says nothing if the run
/// reaches a limit first.
pub(super) fn bound(
    flight: &Flight,
    objective: Objective,
    prices: &TimePrices,
    arrival_price: f64,
    motion: &Motion,
    fineness: usize,
    run: &Run,
) -> f64 {
    let tangents = tangents(motion, flight);
    let mut bands = Bands::new(flight, fineness);
    let mut piece = 0;
    for stretch in &prices.stretches {
        let mut from_nm = stretch.from_nm;
        while from_nm < stretch.to_nm {
            while piece + 1 < motion.pieces() && motion.miles[piece + 1] <= from_nm {
                piece += 1;
            }
            // Without a cost of acceleration, the pieces make no difference.
            let is_cut = objective.acceleration > 0.0 && piece + 1 < motion.pieces();
            let to_nm =
                if is_cut { stretch.to_nm.min(motion.miles[piece + 1]) } else { stretch.to_nm };
            let greatest_square = tangents[piece].powi(2).max(tangents[piece + 1].powi(2));
            let slope = (tangents[piece + 1] - tangents[piece]) / motion.length_nm(piece);
            let cost = MileCost {
                per_knot: objective.speed - objective.acceleration * HOUR_S * greatest_square,
                per_pace: HOUR_S * (arrival_price + stretch.per_second),
                per_square: -objective.acceleration * slope,
            };
            if bands.fly(to_nm - from_nm, &cost, run).is_none() {
                return f64::NEG_INFINITY;
            }
            from_nm = to_nm;
        }
    }
    let at_start = -objective.acceleration * tangents[0] * flight.start_kt.unwrap_or(0.0).powi(2);
    let in_flight = bands.costs.into_iter().fold(f64::INFINITY, f64::min);
    prices.constant + at_start + in_flight + arrival_term(flight, objective, arrival_price)
}
