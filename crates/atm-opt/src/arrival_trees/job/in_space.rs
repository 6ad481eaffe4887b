//! What plans mean in space: their fuel, their trajectories, and the pairs that come close.

use atm_arrivals::{ArrivalTrees, Plan};
use atm_separation::{SeparationRule, detect};
use atm_types::words::{counted, rounded};
use atm_types::{InvalidInput, Length, Mass, Traffic};

use crate::descent_arrivals;
use crate::summary::Summary;

const CLOSE_NM: f64 = 3.0;
const CLOSE_FT: f64 = 1000.0;
const MOST_LISTED: usize = 10;

pub(super) fn trajectories(plans: &[(&ArrivalTrees, &Plan)]) -> Result<Traffic, InvalidInput> {
    let mut flights = Vec::new();
    for (problem, plan) in plans {
        flights.extend_from_slice(descent_arrivals::traffic(problem, plan)?.flights());
    }
    Traffic::new(flights)
}

/// Of the plans together.
pub(super) fn describe(
    plans: &[(&ArrivalTrees, &Plan)],
    summary: &mut Summary,
) -> Result<(), InvalidInput> {
    let mut fuel = Vec::new();
    for (problem, plan) in plans {
        let burnt = problem
            .aircraft()
            .iter()
            .map(|one| descent_arrivals::fuel(problem, one, plan.route(one.entry())?));
        fuel.extend(burnt.flatten());
    }
    let total_kg = fuel.iter().copied().sum::<Mass>().as_kilograms();
    summary.set_field("fuel_kg", (!fuel.is_empty()).then(|| rounded(total_kg)));
    summary.add_line("");
    if !fuel.is_empty() {
        summary.add_line(format_args!(
            "{} aircraft with a type burn {total_kg:.0} kg from their entries on",
            fuel.len()
        ));
    }

    let traffic = trajectories(plans)?;
    let conflicts = detect(
        &traffic,
        &SeparationRule::new(Length::nautical_miles(CLOSE_NM), Length::feet(CLOSE_FT))?,
    )?;
    let pairs = Vec::from_iter(conflicts.pairs());
    summary.set_field("close_pairs", &pairs);
    let assumed = if fuel.len() < traffic.len() {
        ", if those without a type descend at 3 degrees"
    } else {
        ""
    };
    let close = format!("closer than {CLOSE_NM} NM and {CLOSE_FT} ft{assumed}");
    let names = Vec::from_iter(pairs.iter().take(MOST_LISTED).map(|(a, b)| format!("{a} and {b}")));
    summary.add_line(match pairs.len() {
        0 => format!("no pair comes {close}"),
        count => {
            let more = if count > MOST_LISTED { "; and more" } else { "" };
            format!(
                "warning: separation in time leaves {} {close}: {}{more}; `horizontal_nm: 3` \
                 keeps them apart",
                counted(count, "pair"),
                names.join("; ")
            )
        }
    });
    Ok(())
}
