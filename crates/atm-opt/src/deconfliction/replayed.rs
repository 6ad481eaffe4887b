//! A day that was flown through a live plan, as a summary, a table and figures.

use std::collections::BTreeSet;
use std::time::Duration;

use atm_metaheur::{Amendment, Deconfliction, Replay};
use atm_separation::{Conflicts, SeparationRule, detect};
use atm_types::words::{counted, rounded};
use atm_types::{InvalidInput, Length, TimeSpan};
use serde_json::Value;

use super::flow::{Overloads, TwoDays};
use crate::summary::Summary;
use crate::table::Table;

/// A [`Replay`], with the conflicts that [`detect`] finds afresh in its two days.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Replayed {
    /// The day.
    pub day: Replay,
    /// The conflicts without amendments.
    pub unmanaged: Conflicts,
    /// The conflicts as flown.
    pub flown: Conflicts,
}

impl Replayed {
    /// Counts the conflicts under `rule`.
    ///
    /// # Errors
    ///
    /// As [`detect`].
    pub fn new(day: Replay, rule: &SeparationRule) -> Result<Self, InvalidInput> {
        Ok(Self { unmanaged: detect(&day.unmanaged, rule)?, flown: detect(&day.flown, rule)?, day })
    }

    /// The conflicts with and without the live plan, its amendments, and the time of its answers.
    pub fn summary(&self) -> Summary {
        let mut summary = Summary::default();
        let unmanaged = self.unmanaged.pair_count();
        let flown = self.flown.pair_count();
        summary.set_field("conflict_pairs_unmanaged", unmanaged);
        summary.set_field("conflict_pairs_flown", flown);
        summary.add_line(format_args!(
            "{}, {} in conflict unmanaged, {flown} as flown",
            counted(self.day.flown.len(), "flight"),
            counted(unmanaged, "pair")
        ));

        let amendments = &self.day.amendments;
        let amended = BTreeSet::from_iter(amendments.iter().map(|one| &one.flight)).len();
        let count = |is: fn(&Amendment) -> bool| amendments.iter().filter(|one| is(one)).count();
        let cost = amendments.iter().fold(0.0, |sum, one| sum + one.cost);
        summary.set_field("amendments", amendments.len());
        summary.set_field("flights_amended", amended);
        summary.set_field("cost", rounded(cost));
        summary.add_line(format_args!(
            "{} to {}: {} with a ground delay, {} with a new route, {} with a new level; \
             cost {cost:.1}",
            counted(amendments.len(), "amendment"),
            counted(amended, "flight"),
            count(|one| one.delay > TimeSpan::ZERO),
            count(|one| one.extra_time > TimeSpan::ZERO),
            count(|one| one.level_change != Length::ZERO),
        ));

        let mut latencies = self.day.latencies.clone();
        latencies.sort_unstable();
        let total_s = latencies.iter().sum::<Duration>().as_secs_f64();
        let milliseconds = |percent: usize| {
            let rank = (latencies.len() * percent).div_ceil(100).saturating_sub(1);
            latencies.get(rank).map_or(0.0, |time| 1e3 * time.as_secs_f64())
        };
        summary.set_field("events", latencies.len());
        summary.set_field("latency_p99_ms", rounded(milliseconds(99)));
        summary.set_field("latency_max_ms", rounded(milliseconds(100)));
        summary.set_field("solve_s", rounded(total_s));
        summary.add_line(format_args!(
            "{} in {total_s:.2} s; 99 % were answered within {:.2} ms",
            counted(latencies.len(), "event"),
            milliseconds(99)
        ));
        summary
    }

    /// The overload and the flights in closed areas, with and without the live plan. It is empty if
    /// the problem has neither capacities nor closed areas.
    pub fn airspace_summary(&self, problem: &Deconfliction) -> Summary {
        let mut summary = Summary::default();
        let days = [&self.day.unmanaged, &self.day.flown];
        let [unmanaged, flown] = days.map(|day| problem.capacities()?.loads(day).ok());
        let overloads = unmanaged
            .as_ref()
            .zip(flown)
            .map(|(first_loads, flown)| Overloads { first_loads, second: flown.overload() });
        let words = ["unmanaged", "as flown"];
        TwoDays { days, words, suffixes: ["unmanaged", "flown"], overloads }
            .describe(problem, &mut summary);
        summary
    }

    /// A row for each amendment, in the order in which they were given.
    pub fn amendments(&self) -> Table {
        amendment_table(&self.day.amendments)
    }

    /// The conflicts over the day, and a map that plays.
    #[cfg(feature = "report")]
    pub fn figures(&self) -> Vec<atm_report::Figure> {
        atm_report::figures::replay(&self.day, &self.unmanaged, &self.flown)
    }

    /// The same, with the problem's sectors and closed areas on the map.
    #[cfg(feature = "report")]
    pub fn figures_in_airspace(&self, problem: &Deconfliction) -> Vec<atm_report::Figure> {
        atm_report::figures::replay_in_airspace(problem, &self.day, &self.unmanaged, &self.flown)
    }
}

/// A row for each amendment.
#[doc(hidden)]
pub fn amendment_table(amendments: &[Amendment]) -> Table {
    let row = |one: &Amendment| {
        let numbers = [
            one.issued.as_seconds(),
            one.from.as_seconds(),
            one.delay.as_minutes(),
            one.extra_time.as_minutes(),
            one.level_change.as_feet(),
            one.cost,
        ];
        let name = Value::from(one.flight.as_str());
        [name].into_iter().chain(numbers.map(|number| rounded(number).into())).collect()
    };
    let columns = vec![
        "flight_id",
        "issued_s",
        "from_s",
        "delay_min",
        "extra_time_min",
        "level_change_ft",
        "cost",
    ];
    Table { columns, rows: amendments.iter().map(row).collect() }
}
