//! What a plan changes, and the conflicts that it leaves.

use atm_metaheur::{Change, Costs, Deconfliction, Diagnosis, Plan};
use atm_types::words::{counted, rounded, rounded_to};
use atm_types::{Length, StopReason, TimeSpan};
use serde_json::{Value, json};

use super::flow::{Overloads, TwoDays, list_breaches};
use crate::detection::{cautions, found};
use crate::solved::{Solved, outcome_summary};
use crate::spread::describe_spread;
use crate::summary::Summary;
use crate::table::Table;

/// The text lists so many of the pairs that are left. The field lists all.
const PAIRS_SHOWN: usize = 20;
/// A smaller share of the objective would be lost in the rounding of a subtraction.
const LEAST_RISK_SHARE: f64 = 1e-3;

impl Solved<'_, Deconfliction> {
    /// The checked plan, or else the best attempt, which is no solution.
    pub fn plan_or_attempt(&self) -> Option<&Plan> {
        self.outcome.plan().or(self.outcome.diagnosis().map(Diagnosis::attempt))
    }

    /// The conflicts before and after, the changes and the cost. Without a plan, the figures are
    /// those of the best attempt, and it lists the pairs that are left.
    pub fn summary(&self) -> Summary {
        let Self { problem, outcome, .. } = self;
        let before = problem.conflicts().pair_count();
        let mut summary = outcome_summary(&self.method, outcome);
        summary.set_field("conflict_pairs_before", before);
        cautions::warn(problem.traffic(), problem.rule(), problem.conflicts(), &mut summary);
        let Some(plan) = self.plan_or_attempt() else { return summary };

        let after = outcome.diagnosis().map_or(0, |unresolved| unresolved.conflicts().pair_count());
        let flights = counted(problem.traffic().len(), "flight");
        summary.set_field("conflict_pairs_after", after);
        summary.add_line(format_args!(
            "{flights}, {} in conflict before, {after} after",
            counted(before, "pair")
        ));
        let words = ["before", "after"];
        // The checker has counted the plan's entries already.
        let second = outcome.diagnosis().map_or(0, Diagnosis::overload);
        let overloads = problem.loads().map(|first_loads| Overloads { first_loads, second });
        TwoDays { days: [problem.traffic(), plan.traffic()], words, suffixes: words, overloads }
            .describe(problem, &mut summary);
        describe_changes(plan, &mut summary);
        let shifts = plan.changes().iter().map(|change| change.shift);
        describe_spread(shifts.filter(|&shift| shift != TimeSpan::ZERO), &mut summary);
        let under_risk = self.costs_under_risk(plan);
        match (outcome.cost(), outcome.bound()) {
            _ if under_risk.is_some() => {}
            (Some(cost), Some(bound)) => {
                summary.add_line(format_args!("cost {cost:.1}; no plan costs less than {bound:.1}"))
            }
            (Some(cost), None) => summary.add_line(format_args!("cost {cost:.1}")),
            (None, _) => {
                let costs = problem.costs_without_risk(plan).ok();
                summary.set_field("cost", costs.map(|costs| rounded(costs.objective())));
            }
        }
        if let Some(costs) = under_risk {
            describe_risk(&costs, &mut summary);
        }
        if let Some(unresolved) = outcome.diagnosis() {
            list_conflicts(unresolved, &mut summary);
            list_breaches(unresolved, &mut summary);
        }
        summary
    }

    /// `None` without a risk. Measuring one takes seconds on a large day. So it is also `None` for
    /// an attempt that was interrupted, or that had no time to start.
    fn costs_under_risk(&self, plan: &Plan) -> Option<Costs> {
        let Self { problem, outcome, .. } = self;
        let conflict_cost = problem.risk()?.conflict_cost();
        let Some(objective) = outcome.cost() else {
            let stop = outcome.stop_reason();
            let had_no_time = stop == StopReason::TimeLimit && outcome.iterations() == 0;
            let is_cut_short = had_no_time || stop == StopReason::Cancelled;
            return if is_cut_short { None } else { problem.costs(plan).ok() };
        };
        // The check of the plan has measured the risk: it is the rest of the objective.
        let mut costs = problem.costs_without_risk(plan).ok()?;
        costs.risk = objective - costs.objective();
        if costs.risk <= LEAST_RISK_SHARE * objective {
            return problem.costs(plan).ok();
        }
        costs.expected_conflict_pairs = Some(costs.risk / conflict_cost);
        Some(costs)
    }

    /// A row for each flight that the plan, or else the best attempt, changes.
    pub fn changes(&self) -> Table {
        let row = |change: &Change| {
            let numbers = [
                change.shift.as_minutes(),
                change.extra_time.as_minutes(),
                change.extra_distance.as_nautical_miles(),
                change.level_change.as_feet(),
                change.cost(self.problem.weights()),
            ];
            let name = Value::from(change.flight.as_str());
            [name].into_iter().chain(numbers.map(|number| rounded(number).into())).collect()
        };
        Table {
            columns: vec![
                "flight_id",
                "shift_min",
                "extra_time_min",
                "extra_distance_nm",
                "level_change_ft",
                "cost",
            ],
            rows: self.plan_or_attempt().into_iter().flat_map(Plan::changes).map(row).collect(),
        }
    }

    /// A map that plays, histograms of the changes, and the course of the search.
    #[cfg(feature = "report")]
    pub fn figures(&self) -> Vec<atm_report::Figure> {
        self.with_convergence(atm_report::figures::deconfliction(self.problem, &self.outcome))
    }
}

/// Under a risk, `cost` is still that of the changes, and `objective` is what was minimised.
pub(crate) fn describe_risk(costs: &Costs, summary: &mut Summary) {
    let Some(expected) = costs.expected_conflict_pairs else { return };
    let objective = costs.objective();
    let cost = objective - costs.risk;
    summary.set_field("cost", rounded(cost));
    summary.set_field("expected_conflict_pairs", rounded_to(expected, 6));
    summary.set_field("objective", rounded(objective));
    summary.add_line(format_args!(
        "cost {cost:.1}, {expected:.2} pairs expected in conflict, objective {objective:.1}"
    ));
}

fn describe_changes(plan: &Plan, summary: &mut Summary) {
    let changes = plan.changes();
    let shifted = changes.iter().filter(|change| change.shift != TimeSpan::ZERO).count();
    let rerouted = changes.iter().filter(|change| change.extra_time != TimeSpan::ZERO).count();
    let on_other_level =
        changes.iter().filter(|change| change.level_change != Length::ZERO).count();
    let shift_min = rounded(plan.total_shift().as_minutes());
    let extra_min = plan.total_extra_time().as_minutes();
    summary.set_field("flights_changed", changes.len());
    summary.set_field("flights_shifted", shifted);
    summary.set_field("flights_rerouted", rerouted);
    summary.set_field("flights_on_other_level", on_other_level);
    summary.set_field("total_shift_min", shift_min);
    summary.set_field("total_extra_time_min", rounded(extra_min));
    summary.add_line(format_args!(
        "{} changed: {shifted} shifted by {shift_min} min in all, {rerouted} rerouted for \
         {extra_min:.1} min more in the air, {on_other_level} on another level",
        counted(changes.len(), "flight"),
    ));
}

fn list_conflicts(unresolved: &Diagnosis, summary: &mut Summary) {
    if !unresolved.conflicts().is_empty() {
        summary.add_line("this is not a solution; these conflicts are left:");
    }
    let mut left = Vec::new();
    for episodes in unresolved.conflicts().by_pair() {
        let first = &episodes[0];
        let reason = unresolved
            .obstacle(&first.flight_a, &first.flight_b)
            .map(|obstacle| obstacle.to_string());
        if left.len() < PAIRS_SHOWN {
            let why = reason.as_ref().map(|reason| format!(": {reason}")).unwrap_or_default();
            summary.add_line(format_args!("  {first}{why}"));
        }
        left.push(json!({
            "flight_a": first.flight_a,
            "flight_b": first.flight_b,
            "start_s": rounded(first.start.as_seconds()),
            "kind": found::kind(first),
            "reason": reason,
        }));
    }
    if left.len() > PAIRS_SHOWN {
        summary
            .add_line(format_args!("  and {} more, which `json` lists", left.len() - PAIRS_SHOWN));
    }
    summary.set_field("conflicts_left", left);
}
