//! Deconfliction by shifts alone.
//!
//! If no route or level can change, a pair is in conflict at some differences between its two
//! shifts, and at no other. These are found once, and after that no trajectory is needed.
//!
//! | file | answers |
//! | --- | --- |
//! | `table` | Which differences are forbidden |
//! | `relaxation`, `elimination` | A lower bound, and the optimum if that is in reach |
//! | `annealing` | How a cheap plan is found otherwise |

mod annealing;
mod elimination;
mod relaxation;
mod table;

use atm_types::parallel::*;
use atm_types::{Flight, InvalidInput, Limits, Run, TimeSpan, Traffic};

use self::annealing::{Annealing, Length};
use self::relaxation::{Proof, Relaxation};
use self::table::Table;
use crate::course::Course;
use crate::problem::Deconfliction;
use crate::state::State;

/// With more steps than this either way, the general search is the quicker.
const MOST_STEPS: i32 = 255;
/// The table of a larger day would take too much memory.
const MOST_FLIGHTS: usize = 100_000;
/// The table takes about so many times as long as the first plan has. With less time left, the
/// general search goes on.
const TABLE_TIME_FACTOR: u32 = 2;
/// The sweeps of the annealing where there is no limit.
const USUAL_SWEEPS: u64 = 400;
/// The table entries that the proof may compute, unless the limit is one on time alone.
const USUAL_WORK: u64 = 500_000_000;
/// The share of the time left that the proof may take.
const PROOF_TIME_SHARE: f64 = 0.3;

pub(crate) fn applies_to(state: &State) -> bool {
    let is_plain = state.problem.risk().is_none() && state.added.is_none();
    let only_shifts =
        |course: &Course| !course.can_reshape() && course.widest_shift() <= MOST_STEPS;
    is_plain && state.courses.len() <= MOST_FLIGHTS && state.courses.iter().all(only_shifts)
}

/// A plan that is better than the best of `state`, if it finds one. It tells `run` what it proves.
pub(crate) fn improve(
    state: &State,
    run: &mut Run,
    limits: &Limits,
    seed: u64,
) -> Result<Option<Traffic>, InvalidInput> {
    let problem = state.problem;
    let best = state.best.score;
    let has_plan = best.violations as usize <= state.bound.obstacles.len();
    let left = run.remaining().time().filter(|_| limits.iterations().is_none());
    let is_short = left.is_some_and(|left| left < TABLE_TIME_FACTOR * run.elapsed());
    if is_short || run.limit_reached().is_some() || (has_plan && run.is_optimal(best.cost)) {
        return Ok(None);
    }
    let Some(mut table) = Table::new(problem, &state.courses, &state.bound, run) else {
        return Ok(None);
    };

    let mut relaxation = Relaxation::new(state.courses.len());
    let (work, proof_limits) = match left {
        Some(left) => (u64::MAX, run.remaining().with_time(left.mul_f64(PROOF_TIME_SHARE))),
        None => (USUAL_WORK, run.remaining()),
    };
    let proof = relaxation.tighten(&mut table, work, &Run::start(&proof_limits));
    let step_cost = problem.shift_step_cost();
    run.proved_bound(step_cost * relaxation.steps() as f64);

    let found = match proof {
        Proof::Infeasible => None,
        Proof::Optimal => Some(relaxation.shifts().to_vec()),
        Proof::Unfinished => {
            let length =
                if limits.is_bounded() { Length::ToLimit } else { Length::Sweeps(USUAL_SWEEPS) };
            Annealing::new(&table, seed).run(&mut table, length, run)
        }
    };
    let cost_of = |shifts: &[i32]| {
        step_cost * shifts.iter().map(|&shift| f64::from(shift.abs())).sum::<f64>()
    };
    let better = found.filter(|shifts| !has_plan || cost_of(shifts) < best.cost);
    better.map(|shifts| shifted(problem, &shifts)).transpose()
}

fn shifted(problem: &Deconfliction, shifts: &[i32]) -> Result<Traffic, InvalidInput> {
    let shift = |(number, flight): (usize, &Flight)| {
        let by: TimeSpan = problem.shift_step() * f64::from(shifts[number]);
        Ok(flight.clone().with_trajectory(flight.trajectory().shifted(by)?))
    };
    let flights: Vec<Result<Flight, InvalidInput>> =
        problem.traffic().flights().par_iter().enumerate().map(shift).collect();
    Traffic::of_any_size(flights.into_iter().collect::<Result<Vec<_>, _>>()?)
}
