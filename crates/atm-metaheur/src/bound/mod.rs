//! A lower bound on the cost, and proofs that a pair cannot be separated.
//!
//! **Statement.** Let M be a set of pairs that are in conflict as filed, no two of which share a
//! flight. Let L(p) be a lower bound on what the two flights of pair p pay for their changes in any
//! plan that separates them. Then every valid plan of the route model has
//!
//! ```text
//! objective ≥ Σ L(p) over the pairs p of M  +  Σ least cost of each added flight term and flight.
//! ```
//!
//! If L(p) is infinite, no plan separates p.
//!
//! **Why.** The cost of changes is a sum over flights, no part of which is negative. A flight is in
//! at most one pair of M, so nothing counts twice. An added term cannot undercut the bound: what it
//! forbids only removes plans, and its cost is never below its least cost, which is zero unless it
//! says otherwise. An assessment that breaks this is [an error](crate::terms::added).
//!
//! M is a greedy matching: the pairs are taken in order of falling L(p). [`pair`] computes L(p). A
//! gentle bend costs almost nothing, so with free routes the bound is far below the optimum.

mod drift;
mod pair;
mod witness;

use std::collections::BTreeMap;

use atm_separation::engine::Encounter;
use atm_types::parallel::*;
use atm_types::{FlightId, Run, TimeSpan};

use self::drift::Side;
use crate::course::Course;
use crate::diagnosis::Obstacle;
use crate::flight_limits::FlightLimits;
use crate::numbering::{FlightPair, numbered_pairs};
use crate::problem::Deconfliction;

/// The share of the time limit that the bound may take.
const TIME_SHARE: f64 = 0.25;

pub(crate) struct Bound {
    pub cost: f64,
    /// The pairs that no plan separates, each with the lower number first.
    pub obstacles: BTreeMap<FlightPair, Obstacle>,
}

impl Bound {
    pub fn is_inseparable(&self, a: u32, b: u32) -> bool {
        self.obstacles.contains_key(&FlightPair::of(a, b))
    }

    /// The obstacles by the flights' names, the lesser first.
    pub fn named_obstacles(
        &self,
        problem: &Deconfliction,
    ) -> BTreeMap<(FlightId, FlightId), Obstacle> {
        let flights = problem.traffic().flights();
        let named = self.obstacles.iter().map(|(pair, &obstacle)| {
            let [a, b] = pair.both().map(|flight| flights[flight as usize].id());
            ((a.min(b).clone(), a.max(b).clone()), obstacle)
        });
        named.collect()
    }
}

/// A pair p and L(p).
struct PairBound {
    pair: FlightPair,
    cost: f64,
}

pub(crate) fn prove(problem: &Deconfliction, courses: &[Course], run: &Run) -> Bound {
    prove_among(problem, courses, run, |_| true)
}

/// It has every obstacle, but a far lower cost, and is much quicker. It leaves out the pairs in
/// which one flight can be shifted until after the other has ended.
pub(crate) fn prove_obstacles(problem: &Deconfliction, courses: &[Course], run: &Run) -> Bound {
    let flights = problem.traffic().flights();
    let reach = TimeSpan::seconds(Encounter::new(problem.rule()).reach().time_s);
    let can_follow = |follower: usize, leader: usize| {
        let steps = courses[follower].shifts.end() - courses[leader].shifts.start();
        let start =
            flights[follower].trajectory().start() + problem.shift_step() * f64::from(steps);
        start > flights[leader].trajectory().end() + reach
    };
    prove_among(problem, courses, run, |pair| {
        let [a, b] = pair.both().map(|flight| flight as usize);
        !can_follow(a, b) && !can_follow(b, a)
    })
}

fn prove_among(
    problem: &Deconfliction,
    courses: &[Course],
    run: &Run,
    counts: impl Fn(FlightPair) -> bool,
) -> Bound {
    // A proof takes no iterations.
    let mut limits = run.remaining().with_iterations(u64::MAX);
    if let Some(time) = limits.time() {
        limits = limits.with_time(time.mul_f64(TIME_SHARE));
    }
    let run = Run::start(&limits);
    let mut pairs = numbered_pairs(problem.traffic(), problem.conflicts());
    pairs.retain(|&(pair, _)| counts(pair));
    let mut pair_bounds: Vec<PairBound> = pairs
        .par_iter()
        .map_init(
            || Encounter::new(problem.rule()),
            |encounter, &(pair, _)| {
                if run.limit_reached().is_some() {
                    let is_fixed = |flight: u32| courses[flight as usize].is_fixed();
                    let both_fixed = pair.both().into_iter().all(is_fixed);
                    return PairBound { pair, cost: if both_fixed { f64::INFINITY } else { 0.0 } };
                }
                let sides = pair.both().map(|flight| Side::new(problem, flight as usize, courses));
                PairBound { pair, cost: pair::least_cost(problem, encounter, &sides, &run) }
            },
        )
        .collect();
    pair_bounds.sort_by(|x, y| y.cost.total_cmp(&x.cost));

    let mut bound = Bound { cost: problem.terms().added.least_cost(), obstacles: BTreeMap::new() };
    let mut is_matched = vec![false; courses.len()];
    for PairBound { pair, cost } in pair_bounds {
        debug_assert!(cost >= 0.0, "no change has a negative cost");
        let [a, b] = pair.both().map(|flight| flight as usize);
        if cost.is_infinite() {
            bound.obstacles.insert(pair.sorted(), obstacle(problem, pair));
        } else if !is_matched[a] && !is_matched[b] {
            is_matched[a] = true;
            is_matched[b] = true;
            bound.cost += cost;
        }
    }
    bound
}

/// The reason to give for a pair that no plan separates.
fn obstacle(problem: &Deconfliction, pair: FlightPair) -> Obstacle {
    let flights = problem.traffic().flights();
    let limits =
        pair.both().map(|flight| problem.limits_of(flights[flight as usize].id().as_str()));
    if limits == [FlightLimits::FIXED; 2] {
        Obstacle::BothFixed
    } else if limits.iter().all(|limits| limits.is_shift_only()) {
        Obstacle::ShiftsTooSmall
    } else {
        Obstacle::OutOfReach
    }
}

#[cfg(test)]
mod tests {
    use atm_separation::SeparationRule;
    use atm_types::{Limits, Solver, Traffic};

    use super::*;
    use crate::{Repair, SyntheticDay};

    /// An outcome would hide a bound that is too high, by calling the plan optimal.
    #[test]
    fn no_pair_is_ever_separated_for_less_than_its_bound() {
        let day = Deconfliction::new(
            SyntheticDay::new(4000).generate().unwrap(),
            SeparationRule::default(),
        )
        .unwrap();
        let mut solved = 0;
        let mut close = 0;
        for (number, (pair, _)) in
            numbered_pairs(day.traffic(), day.conflicts()).into_iter().enumerate().take(300)
        {
            let traffic = Traffic::new(
                pair.both().map(|flight| day.traffic().flights()[flight as usize].clone()),
            )
            .unwrap();
            let shift = TimeSpan::minutes([0.0, 90.0][number % 2]);
            let limits = FlightLimits::default().with_max_shift(shift, shift).unwrap();
            let problem = Deconfliction::new(traffic, day.rule().clone())
                .unwrap()
                .with_default_limits(limits);
            let courses: Vec<_> = problem
                .traffic()
                .flights()
                .iter()
                .map(|flight| Course::new(&problem, flight))
                .collect();
            let bound = prove(&problem, &courses, &Run::start(&Limits::default()));
            if let Some(cost) =
                Repair::default().solve(&problem, &Limits::default()).unwrap().cost()
            {
                assert!(
                    bound.obstacles.is_empty() && bound.cost <= cost + 1e-9,
                    "{pair:?}: {} over {cost}",
                    bound.cost
                );
                solved += 1;
                close += usize::from(bound.cost > cost / 4.0);
            }
        }
        assert!(solved > 200 && close > 20, "{solved} {close}");
    }
}
