//! The baseline.

use atm_types::{Limits, Outcome, Run, SolveError, Solver, StopReason};

use crate::plan::Plan;
use crate::problem::SlotAllocation;
use crate::schedule::Schedule;
use crate::timetable::Timetable;

/// First come, first served: in order of departure, each flight takes the least delay that
/// overloads nothing.
///
/// An entry that no allowed delay takes out of a window has its room kept from the start, so fixed
/// flights are served first. It makes one pass, which no limit cuts short.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct FirstCome {}

impl Solver<SlotAllocation> for FirstCome {
    fn name(&self) -> &str {
        "first-come"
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
        let choices = timetable.choices();
        let schedule = Schedule::first_come(&choices);
        let minutes = schedule.minutes();
        run.count(1);
        if schedule.score().overload > 0 {
            return timetable.finish_unsolved(run, &choices, &minutes, false, StopReason::Finished);
        }
        if schedule.score().delay == 0 {
            run.proved_bound(0.0);
        }
        run.finish(problem, Plan::of_minutes(problem, &minutes)?, StopReason::Finished)
    }
}
