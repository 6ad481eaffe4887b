//! The paper's method.

mod glide;
mod multipliers;
mod path;
mod questions;
mod tube;

use atm_types::{Length, Limits, Outcome, Run, SolveError, Solver, StopReason};

use self::multipliers::Miss;
use self::tube::Tube;
use super::{DescentProblem, Unflyable};

/// The steps of energy are divided by each of these in turn, until the checker passes the result.
const FINENESS: [f64; 4] = [1.0, 3.0, 9.0, 27.0];
/// A descent is optimal if it is within this share of the bound.
const TOLERANCE: f64 = 5e-4;

/// The default method. On the singular arc, the speed at each specific energy minimises the running cost
/// over the rate at which energy is lost. Bang arcs, level or at the steepest angle, join it to both ends,
/// and it follows a limit on speed where it would pass one.
///
/// The least cost at each energy adds up to a lower bound on any descent. Optimal means within 0.05 % of
/// it. Like the proofs of infeasibility, it is numerical: it holds on the steps of energy that were used.
///
/// It takes a fraction of a millisecond, so it heeds no limits. An iteration is one choice of steps.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct BangSingularBang;

impl Solver<DescentProblem> for BangSingularBang {
    fn name(&self) -> &str {
        "bang-singular-bang"
    }

    fn solve(&self, problem: &DescentProblem, limits: &Limits) -> Result<Outcome<DescentProblem>, SolveError> {
        let mut run = Run::start(limits);
        let solved = refining(problem, |tube| {
            let path = match problem.required_time() {
                Some(time) => tube.meeting(Length::ZERO, time)?,
                None => tube.best_for(problem.cost_index())?,
            };
            let (descent, gap) = (path.descent(tube), tube.gap(&path));
            let (fuel, time) =
                (descent.fuel().as_kilograms(), (problem.cost_index() * descent.duration()).as_kilograms());
            run.count(1);
            let mut attempt = run.clone();
            attempt.proved_bound(fuel + time - if gap <= TOLERANCE * (fuel + time.abs()) { 0.0 } else { gap });
            Ok(attempt.finish(problem, descent, StopReason::Finished).ok())
        });
        Ok(solved.unwrap_or_else(|Miss { cause, proved }| match proved {
            true => run.finish_infeasible(Some(cause)),
            false => run.finish_unknown(Some(cause), StopReason::Finished),
        }))
    }
}

/// The first result of `attempt` on ever finer steps.
fn refining<T>(problem: &DescentProblem, mut attempt: impl FnMut(&Tube) -> Result<Option<T>, Miss>) -> Result<T, Miss> {
    let mut results = FINENESS.into_iter().map(|fineness| attempt(&Tube::new(problem, fineness)?));
    results.find_map(Result::transpose).unwrap_or(Err(Miss { cause: Unflyable::Unresolved, proved: false }))
}
