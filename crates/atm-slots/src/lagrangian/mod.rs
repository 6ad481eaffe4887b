//! The default method.
//!
//! | file | answers |
//! | --- | --- |
//! | `search` | What runs when |
//! | `dual` | What each window is worth, and what no plan can beat |
//! | `anneal` | Which delays those values suggest |
//! | `repair` | How the last overloads go |

mod anneal;
mod dual;
mod repair;
mod search;

use atm_types::{Limits, Outcome, Run, SolveError, Solver};

use self::search::{Found, Search};
use crate::plan::Plan;
use crate::problem::SlotAllocation;
use crate::timetable::Timetable;

/// The default method: it minimises the total delay, and proves a lower bound.
///
/// It first finds a Lagrangian multiplier for each window, which gives the bound. Then it anneals
/// the delays, with the multipliers as prices for the windows. An iteration is one pass over the
/// flights. Its plan is never worse than that of [`FirstCome`](crate::FirstCome).
///
/// With a limit on time or iterations it anneals ever more slowly, until that limit or until it
/// stops gaining. With none it stops after a few runs. The [crate's page](crate) has an example.
///
/// # Errors
///
/// [`solve`](Solver::solve) fails past a [size limit](atm_types::SizeLimits). Finding no plan is
/// not an error: the outcome then has a [`Diagnosis`](crate::Diagnosis).
#[derive(Clone, Debug, Default)]
pub struct Lagrangian {
    seed: u64,
}

impl Lagrangian {
    /// Sets the seed of its random numbers.
    #[must_use]
    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed }
    }
}

impl Solver<SlotAllocation> for Lagrangian {
    fn name(&self) -> &str {
        "lagrangian"
    }

    fn solve(
        &self,
        problem: &SlotAllocation,
        limits: &Limits,
    ) -> Result<Outcome<SlotAllocation>, SolveError> {
        let _sizes = limits.enter_sizes();
        let mut run = Run::start(limits);
        let timetable = match Timetable::within(problem, &run)? {
            Ok(timetable) => timetable,
            Err(stop) => return Ok(run.finish_unknown(None, stop)),
        };
        // The checker traces every flight once more.
        run.reserve(run.elapsed() * 2);
        let exact = timetable.choices();
        let Found { minutes, score, multipliers, is_infeasible, stop } =
            Search::new(&timetable, &exact, &mut run, self.seed).run(limits.is_bounded());
        if score.overload > 0 {
            return timetable.finish_unsolved(run, &exact, &minutes, is_infeasible, stop);
        }
        let mut plan = Plan::of_minutes(problem, &minutes)?;
        plan.multipliers = timetable.multipliers(&multipliers);
        run.finish(problem, plan, stop)
    }
}
