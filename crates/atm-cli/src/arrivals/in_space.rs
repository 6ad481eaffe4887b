//! What plans mean in space: their fuel, their trajectories, and the pairs that come close.

use atm_opt::arrivals::{ArrivalTrees, Plan};
use atm_opt::descent_arrivals;
use atm_opt::separation::{SeparationRule, detect};
use atm_opt::{Length, Mass, Traffic};
use serde_json::json;

use crate::failure::Failure;
use crate::report::{Report, counted, rounded};

const CLOSE_NM: f64 = 3.0;
const CLOSE_FT: f64 = 1000.0;
const MOST_LISTED: usize = 10;

/// Reports on the plans together, and gives their trajectories.
pub fn describe(plans: &[(&ArrivalTrees, &Plan)], report: &mut Report) -> Result<Traffic, Failure> {
    let (mut flights, mut fuel) = (Vec::new(), Vec::new());
    for (problem, plan) in plans {
        flights.extend_from_slice(descent_arrivals::traffic(problem, plan)?.flights());
        fuel.extend(
            problem.aircraft().iter().filter_map(|one| descent_arrivals::fuel(problem, one, plan.route(one.entry())?)),
        );
    }
    let (total_kg, traffic) = (fuel.iter().copied().sum::<Mass>().as_kilograms(), Traffic::new(flights)?);
    report.field("fuel_kg", (!fuel.is_empty()).then(|| rounded(total_kg)));
    report.line("");
    if !fuel.is_empty() {
        report.line(format_args!("{} aircraft with a type burn {total_kg:.0} kg from their entries on", fuel.len()));
    }
    let conflicts = detect(&traffic, &SeparationRule::new(Length::nautical_miles(CLOSE_NM), Length::feet(CLOSE_FT))?)?;
    let pairs = Vec::from_iter(conflicts.pairs());
    report.field("close_pairs", json!(pairs));
    let assumed = if fuel.len() < traffic.len() { ", if those without a type descend at 3 degrees" } else { "" };
    let close = format!("closer than {CLOSE_NM} NM and {CLOSE_FT} ft{assumed}");
    let names = Vec::from_iter(pairs.iter().take(MOST_LISTED).map(|(a, b)| format!("{a} and {b}")));
    report.line(match pairs.len() {
        0 => format!("no pair comes {close}"),
        count => {
            let more = if count > MOST_LISTED { "; and more" } else { "" };
            format!("warning: separation in time leaves {} {close}: {}{more}", counted(count, "pair"), names.join("; "))
        }
    });
    Ok(traffic)
}
