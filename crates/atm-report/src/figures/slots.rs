//! What a slot allocation changed.

use atm_slots::{Diagnosis, SlotAllocation};
use atm_types::Outcome;

use super::areas::Sectors;
use super::histogram::histogram;
use super::loads::{before_and_after, map};
use crate::figure::Figure;

/// A map of the sectors by their load as filed, a histogram of the delays, and the demand on the
/// worst sectors as filed and as planned. Without a plan they show the best attempt.
pub fn slots(problem: &SlotAllocation, outcome: &Outcome<SlotAllocation>) -> Vec<Figure> {
    let plan = outcome.plan().or(outcome.diagnosis().map(Diagnosis::attempt));
    let filed = problem.loads();
    let planned = plan.and_then(|plan| problem.loads_of(plan).ok());
    let sectors = Sectors { capacities: problem.capacities(), filed, planned: planned.as_ref() };
    let mut charts = vec![map(sectors)];
    if let Some(plan) = plan {
        let delays = plan.delays().iter().map(|(_, delay)| delay.as_minutes());
        charts.push(histogram("Ground delays", "delay, min", delays.collect()));
    }
    if let Some(planned) = &planned {
        charts.extend(before_and_after(filed, planned));
    }
    Figure::all(charts)
}
