//! What a margin for entry errors costs.

use atm_arrivals::{ArrivalTrees, Periods, Plan};
use atm_types::words::rounded_to;
use atm_types::{Limits, Outcome, Problem, SolveError, Solver, Status};
use serde_json::json;

use crate::summary::Summary;

/// The same problem planned as if all aircraft entered on time, to set beside a plan with a margin.
#[derive(Clone, Debug)]
pub struct WithoutMargin {
    /// `None` unless all aircraft got a plan.
    totals: Option<Totals>,
    is_proved: bool,
}

#[derive(Clone, Copy, Debug)]
struct Totals {
    objective_nm: f64,
    flown_nm: f64,
    deviation_s: f64,
}

impl Totals {
    fn of(plans: &[(&ArrivalTrees, &Plan)]) -> Self {
        let mut totals = Self { objective_nm: 0.0, flown_nm: 0.0, deviation_s: 0.0 };
        for (problem, plan) in plans {
            let routes = problem.aircraft().iter().filter_map(|one| plan.route(one.entry()));
            let cells: f64 = routes.map(|route| route.cells()).sum();
            totals.objective_nm += problem.cost(plan);
            totals.flown_nm += cells * problem.area().grid().spacing().as_nautical_miles();
            totals.deviation_s += problem.total_deviation(plan).as_seconds();
        }
        totals
    }
}

impl WithoutMargin {
    /// Plans the problem without its entry error, in `periods` if there are any. It takes a third
    /// of any time limit, and leaves the rest to the plan with the margin. `None` if the problem
    /// has no entry error.
    ///
    /// # Errors
    ///
    /// Where `solver` fails.
    pub fn plan(
        problem: &ArrivalTrees,
        periods: Option<&Periods>,
        solver: &dyn Solver<ArrivalTrees>,
        limits: &Limits,
    ) -> Result<Option<Self>, SolveError> {
        if problem.entry_error().is_none() {
            return Ok(None);
        }
        let on_time = problem.clone().with_entry_error(None);
        let limits =
            limits.time().map_or(limits.clone(), |time| limits.clone().with_time(time / 3));
        let solved: Vec<(ArrivalTrees, Outcome<ArrivalTrees>)> = match periods {
            Some(periods) => {
                let planned = periods.plan(&on_time, solver, &limits)?;
                planned.into_iter().map(|period| (period.problem, period.outcome)).collect()
            }
            None => {
                let outcome = solver.solve(&on_time, &limits)?;
                vec![(on_time, outcome)]
            }
        };
        let plans: Option<Vec<_>> =
            solved.iter().map(|(problem, outcome)| Some((problem, outcome.plan()?))).collect();
        Ok(Some(Self {
            totals: plans.as_deref().map(Totals::of),
            is_proved: solved.iter().all(|(_, outcome)| outcome.status() == Status::Optimal),
        }))
    }

    /// The miles and the deviation of both. `plans` are those with the margin, for all aircraft.
    /// The field is `margin_cost`.
    pub fn summary(&self, plans: &[(&ArrivalTrees, &Plan)]) -> Summary {
        let mut summary = Summary::default();
        let with = Totals::of(plans);
        let Some(without) = self.totals else {
            summary.set_field("margin_cost", ());
            summary
                .add_line("\nno plan without the margin was found, so what it costs is not known");
            return summary;
        };
        let field = json!({
            "objective_nm": rounded_to(with.objective_nm - without.objective_nm, 6),
            "flown_nm": rounded_to(with.flown_nm - without.flown_nm, 6),
            "total_deviation_s": with.deviation_s - without.deviation_s,
        });
        summary.set_field("margin_cost", field);
        let row = |name: &str, decimals: usize, value: fn(Totals) -> f64| {
            let [without, with] = [without, with].map(value);
            let cells = [without, with].map(|value| format!("{value:.decimals$}"));
            [&[name.to_owned()][..], &cells, &[format!("{:+.decimals$}", with - without)]].concat()
        };
        let rows = [
            row("objective, NM", 1, |totals| totals.objective_nm),
            row("miles flown", 1, |totals| totals.flown_nm),
            row("total entry deviation, s", 0, |totals| totals.deviation_s),
        ];
        summary.add_line("");
        summary.add_rows(&["", "without the margin", "with it", "it costs"], rows);
        if !self.is_proved {
            summary.add_line(
                "the plan without the margin is not proved the best, so it may cost more",
            );
        }
        summary
    }
}
