//! What a plan changes, and the conflicts that it leaves.

use std::io::{self, Write};

use atm_opt::io::text_cell;
use atm_opt::metaheur::{CostWeights, Diagnosis, Plan};
use atm_opt::{Length, TimeSpan};
use serde_json::json;

use crate::report::{Report, counted, rounded};

/// The summary lists so many of the pairs that are left; `--json` lists all.
const PAIRS_SHOWN: usize = 20;

pub fn write_changes(out: &mut dyn Write, plan: &Plan, weights: CostWeights) -> io::Result<()> {
    let mut table = csv::Writer::from_writer(out);
    table.write_record(["flight_id", "shift_min", "extra_time_min", "extra_distance_nm", "level_change_ft", "cost"])?;
    for change in plan.changes() {
        let [shift, extra] = [change.shift, change.extra_time].map(TimeSpan::as_minutes);
        let numbers = [
            shift,
            extra,
            change.extra_distance.as_nautical_miles(),
            change.level_change.as_feet(),
            change.cost(weights),
        ];
        table.write_field(&*text_cell(change.flight.as_str()))?;
        table.write_record(numbers.map(|number| rounded(number).to_string()))?;
    }
    table.flush()
}

pub fn describe(plan: &Plan, report: &mut Report) {
    let changes = plan.changes();
    let shifted = changes.iter().filter(|change| change.shift != TimeSpan::ZERO).count();
    let rerouted = changes.iter().filter(|change| change.extra_time != TimeSpan::ZERO).count();
    let lifted = changes.iter().filter(|change| change.level_change != Length::ZERO).count();
    let (shift_min, extra_min) = (plan.total_shift().as_minutes(), plan.total_extra_time().as_minutes());
    report.field("flights_changed", changes.len());
    report.field("flights_shifted", shifted);
    report.field("flights_rerouted", rerouted);
    report.field("flights_on_other_level", lifted);
    report.field("total_shift_min", rounded(shift_min));
    report.field("total_extra_time_min", rounded(extra_min));
    report.line(format_args!(
        "{} changed: {shifted} shifted by {} min in all, {rerouted} rerouted for {extra_min:.1} min more in the air, \
         {lifted} on another level",
        counted(changes.len(), "flight"),
        rounded(shift_min),
    ));
}

pub fn list(unresolved: &Diagnosis, report: &mut Report) {
    report.line("this is not a solution; these conflicts are left:");
    let mut left = Vec::new();
    for episodes in unresolved.conflicts().by_pair() {
        let first = &episodes[0];
        let reason = unresolved.obstacle(&first.flight_a, &first.flight_b).map(|obstacle| obstacle.to_string());
        if left.len() < PAIRS_SHOWN {
            report.line(format_args!(
                "  {first}{}",
                reason.as_ref().map_or(String::new(), |reason| format!(": {reason}"))
            ));
        }
        left.push(json!({
            "flight_a": first.flight_a,
            "flight_b": first.flight_b,
            "start_s": rounded(first.start.as_seconds()),
            "kind": crate::detect::kind(first),
            "reason": reason,
        }));
    }
    if left.len() > PAIRS_SHOWN {
        report.line(format_args!("  and {} more, which --json lists", left.len() - PAIRS_SHOWN));
    }
    report.field("conflicts_left", left);
}
