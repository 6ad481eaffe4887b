//! The result of one period, or of several.

use atm_arrivals::{ArrivalTrees, Period, Plan};
use atm_types::words::{counted, rounded_to};
use atm_types::{InvalidInput, Limits, Outcome, Run, Status, TimeSpan, Traffic};

use super::{describe, in_space};
use crate::solved::{Solved, outcome_summary};
use crate::summary::Summary;

impl Solved<'_, ArrivalTrees> {
    /// The tree, the timetable, the fuel, and the pairs that come close in space. If the problem is
    /// infeasible, it looks within `explain` for the smallest entry window and for the aircraft at
    /// fault.
    ///
    /// # Errors
    ///
    /// If the outcome is that of another problem.
    pub fn summary(&self, explain: Option<&Limits>) -> Result<Summary, InvalidInput> {
        let mut summary = of_period(self.problem, &self.method, &self.outcome, explain);
        if let Some(plan) = self.outcome.plan() {
            in_space::describe(&[(self.problem, plan)], &mut summary)?;
        }
        Ok(summary)
    }

    /// The plan as 4D trajectories, of which there are none without a plan.
    ///
    /// # Errors
    ///
    /// If the outcome is that of another problem.
    pub fn trajectories(&self) -> Result<Traffic, InvalidInput> {
        in_space::trajectories(self.outcome.plan().map(|plan| (self.problem, plan)).as_slice())
    }

    /// The tree, each aircraft's distance against time, and the course of the search.
    #[cfg(feature = "report")]
    pub fn figures(&self) -> Vec<atm_report::Figure> {
        let plan = self.outcome.plan().map(|plan| (self.problem, plan));
        self.with_convergence(atm_report::figures::arrival_trees(plan.as_slice()))
    }
}

fn of_period(
    problem: &ArrivalTrees,
    method: &str,
    outcome: &Outcome<ArrivalTrees>,
    explain: Option<&Limits>,
) -> Summary {
    let mut summary = outcome_summary(method, outcome);
    describe::outcome(problem, outcome, &mut summary);
    if let Some(limits) = explain.filter(|_| outcome.status() == Status::Infeasible)
        && let Ok(Some(explanation)) = problem.explain(limits)
    {
        describe::explanation(&explanation, &mut summary);
    }
    summary
}

/// A problem with the periods in which [`Periods::plan`](atm_arrivals::Periods::plan) planned it.
#[derive(Clone, Copy, Debug)]
pub struct PlannedPeriods<'a> {
    problem: &'a ArrivalTrees,
    method: &'a str,
    periods: &'a [Period],
}

impl<'a> PlannedPeriods<'a> {
    /// `method` is the name of the solver.
    pub fn new(problem: &'a ArrivalTrees, method: &'a str, periods: &'a [Period]) -> Self {
        Self { problem, method, periods }
    }

    /// The problem and the plan of each period that has one.
    pub fn plans(&self) -> Vec<(&'a ArrivalTrees, &'a Plan)> {
        self.periods
            .iter()
            .filter_map(|period| Some((&period.problem, period.outcome.plan()?)))
            .collect()
    }

    /// Whether there is a period, and each has a plan.
    pub fn is_complete(&self) -> bool {
        !self.periods.is_empty() && self.plans().len() == self.periods.len()
    }

    /// Each period's summary, and their sums. `explain` is for all periods that are infeasible.
    ///
    /// # Errors
    ///
    /// If two periods have an aircraft of the same name.
    pub fn summary(&self, explain: Option<&Limits>) -> Result<Summary, InvalidInput> {
        let explaining = explain.map(Run::start);
        let mut summary = Summary::default();
        let mut parts = Vec::new();
        for period in self.periods {
            let mut heading = Summary::default();
            heading.set_field("start_s", period.start.as_seconds() as i64);
            heading.set_field("widened_without_proof", period.widened_without_proof);
            heading.add_line(format_args!("\nperiod from {}", describe::clock(period.start)));
            if period.widened_without_proof {
                heading.add_line("its window was widened, though a narrower one may have a plan");
            }
            let limits = explaining.as_ref().map(Run::remaining);
            let result = of_period(&period.problem, self.method, &period.outcome, limits.as_ref());
            parts.push(summary.include(heading.followed_by(result)));
        }

        let plans = self.plans();
        let has =
            |status: &Status| self.periods.iter().any(|period| period.outcome.status() == *status);
        let worst = [Status::Unknown, Status::Infeasible, Status::Feasible].into_iter().find(has);
        let objective_nm = self.periods.iter().filter_map(|period| period.outcome.cost()).sum();
        let deviation: TimeSpan =
            plans.iter().map(|(problem, plan)| problem.total_deviation(plan)).sum();
        let planned: usize = plans.iter().map(|(_, plan)| plan.arrivals().len()).sum();
        summary.set_status(worst.unwrap_or(Status::Optimal));
        summary.set_field("objective_nm", rounded_to(objective_nm, 6));
        summary.set_field("total_deviation_s", deviation.as_seconds() as i64);
        summary.set_field("periods", parts);
        let all = self.problem.aircraft().len();
        summary.add_line(format_args!(
            "\n{planned} of {all} aircraft planned in {}",
            counted(plans.len(), "period")
        ));
        if self.is_complete() {
            in_space::describe(&plans, &mut summary)?;
        }
        Ok(summary)
    }

    /// The plans as 4D trajectories.
    ///
    /// # Errors
    ///
    /// If two periods have an aircraft of the same name.
    pub fn trajectories(&self) -> Result<Traffic, InvalidInput> {
        in_space::trajectories(&self.plans())
    }

    /// Each period's tree, and its aircraft's distances against time.
    #[cfg(feature = "report")]
    pub fn figures(&self) -> Vec<atm_report::Figure> {
        atm_report::figures::arrival_trees(&self.plans())
    }
}
