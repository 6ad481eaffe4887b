//! What a plan does about capacities and closed areas, and the breaches that it leaves.

use atm_airspace::{Airspace, Loads};
use atm_metaheur::{Breach, Deconfliction, Diagnosis};
use atm_types::parallel::*;
use atm_types::words::{counted, rounded};
use atm_types::{Flight, Traffic};
use serde_json::{Value, json};

use crate::airspace::count;
use crate::summary::Summary;

/// The text lists so many of the breaches that are left. The field lists all.
const BREACHES_SHOWN: usize = 20;

/// The figures of two days. `words` name them in the text, and `suffixes` in the fields.
pub(super) struct TwoDays<'a> {
    pub days: [&'a Traffic; 2],
    pub words: [&'a str; 2],
    pub suffixes: [&'a str; 2],
    /// If the problem has capacities.
    pub overloads: Option<Overloads<'a>>,
}

/// What two days ask of the capacities.
pub(super) struct Overloads<'a> {
    pub first_loads: &'a Loads,
    pub second: u64,
}

impl TwoDays<'_> {
    pub fn describe(&self, problem: &Deconfliction, summary: &mut Summary) {
        let [first_word, second_word] = self.words;
        let set_fields = |summary: &mut Summary, name: &str, values: [u64; 2]| {
            for (suffix, value) in self.suffixes.iter().zip(values) {
                summary.set_field(&format!("{name}_{suffix}"), value);
            }
        };
        if let Some(capacities) = problem.capacities()
            && let Some(Overloads { first_loads, second }) = self.overloads
        {
            count::warn(capacities, first_loads, summary);
            let first = first_loads.overload();
            set_fields(summary, "overload", [first, second]);
            summary.add_line(format_args!(
                "an overload of {first} {first_word}, {second} {second_word}"
            ));
        }
        if let Some(areas) = problem.closed_areas() {
            let [first, second] = self.days.map(|day| flights_in(areas, day));
            set_fields(summary, "flights_in_closed_areas", [first as u64, second as u64]);
            let flights = counted(first, "flight");
            summary.add_line(format_args!(
                "{flights} in closed areas {first_word}, {second} {second_word}"
            ));
            warn_of_other_dates(areas, self.days[0], summary);
        }
    }
}

fn flights_in(areas: &Airspace, day: &Traffic) -> usize {
    let enters = |flight: &&Flight| !areas.passages(flight.trajectory()).is_empty();
    day.flights().par_iter().filter(enters).count()
}

/// "No flight in a closed area" must not come in silence from a wrong date.
fn warn_of_other_dates(areas: &Airspace, day: &Traffic, summary: &mut Summary) {
    let trajectories = || day.flights().iter().map(Flight::trajectory);
    let start = trajectories().map(|one| one.start()).reduce(|a, b| if b < a { b } else { a });
    let end = trajectories().map(|one| one.end()).reduce(|a, b| if b > a { b } else { a });
    let Some((start, end)) = start.zip(end) else { return };
    let mut idle = areas.volumes().iter().filter(|volume| {
        let periods = volume.periods();
        !periods.is_empty() && !periods.iter().any(|period| period.meets(start, end))
    });
    if let Some(first) = idle.next() {
        let volumes = counted(1 + idle.count(), "closed volume");
        summary.warn(format_args!(
            "{volumes}, such as {}: not active while there is traffic",
            first.name()
        ));
    }
}

pub(super) fn list_breaches(unresolved: &Diagnosis, summary: &mut Summary) {
    let breaches = unresolved.breaches();
    if breaches.is_empty() {
        return;
    }
    let reason = |breach: &Breach| {
        unresolved.reason(breach).unwrap_or("the search found no allowed change that avoids it")
    };
    summary.add_line("this is not a solution; these breaches are left:");
    for breach in breaches.iter().take(BREACHES_SHOWN) {
        summary.add_line(format_args!("  {breach}: {}", reason(breach)));
    }
    if breaches.len() > BREACHES_SHOWN {
        let more = breaches.len() - BREACHES_SHOWN;
        summary.add_line(format_args!("  and {more} more, which `json` lists"));
    }
    let fields = breaches.iter().map(|breach| {
        json!({
            "term": breach.term,
            "flights": breach.flights,
            "excess": rounded(breach.excess),
            "text": breach.to_string(),
            "reason": reason(breach),
        })
    });
    summary.set_field("breaches_left", Value::from_iter(fields));
}
