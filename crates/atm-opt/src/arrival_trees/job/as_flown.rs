//! A plan beside the arrivals as they were really flown.

use std::collections::HashMap;

use atm_arrivals::{ArrivalTrees, Plan};
use atm_io::ArrivalList;
use atm_types::words::rounded_to;
use atm_types::{FlightId, Time};
use serde_json::json;

use crate::summary::Summary;

const LEFT_OUT: [&str; 4] = [
    "the delay before the entries is flown or held outside the area, and its miles are not counted",
    "an aircraft that enters early must gain that time en route, and it reaches its entry at the level of its own descent",
    "the plan ends over the threshold at the descent's last altitude, with flaps in, so it lacks the slow final approach",
    "real traffic also shares the runways and the airspace with departures and with other airports, in that day's weather",
];

/// One aircraft, in the plan and in reality.
#[derive(Clone, Debug)]
struct Pair {
    id: FlightId,
    /// When it really came into the area.
    listed: Time,
    /// How much later than that it enters in the plan.
    entry_delay_s: f64,
    planned_nm: f64,
    planned_landing: Time,
    flown_nm: Option<f64>,
    landed: Option<Time>,
}

/// The planned miles and landing times beside the real ones from a list of arrivals.
#[derive(Clone, Debug)]
pub struct AsFlown {
    pairs: Vec<Pair>,
}

impl AsFlown {
    /// `None` unless the list has the landing time or the miles of some aircraft of the plans.
    pub fn new(list: &ArrivalList, plans: &[(&ArrivalTrees, &Plan)]) -> Option<Self> {
        let known = list.rows.iter().filter(|row| row.landed.is_some() || row.flown.is_some());
        let rows: HashMap<_, _> = known.map(|row| (&row.id, row)).collect();
        let mut pairs = Vec::new();
        for (problem, plan) in plans {
            for planned in problem.hand_over(plan).ok()? {
                let Some(row) = rows.get(planned.id()) else { continue };
                let length = problem.area().grid().spacing() * planned.route().cells();
                pairs.push(Pair {
                    id: row.id.clone(),
                    listed: row.planned,
                    entry_delay_s: (planned.times().next()? - row.planned).as_seconds(),
                    planned_nm: length.as_nautical_miles(),
                    planned_landing: planned.times().last()?,
                    flown_nm: row.flown.map(|flown| flown.as_nautical_miles()),
                    landed: row.landed,
                });
            }
        }
        (!pairs.is_empty()).then_some(Self { pairs })
    }

    /// The mean of a value over the aircraft that have it.
    fn mean(&self, value: impl Fn(&Pair) -> Option<f64>) -> Option<f64> {
        let values = Vec::from_iter(self.pairs.iter().filter_map(value));
        (!values.is_empty()).then(|| values.iter().sum::<f64>() / values.len() as f64)
    }

    /// The means for an aircraft, and what the plan leaves out. The field is `as_flown`.
    pub fn summary(&self) -> Summary {
        let flown_nm = self.mean(|one| one.flown_nm);
        let planned_nm = self.mean(|one| one.flown_nm.map(|_| one.planned_nm));
        let since_listed = |one: &Pair, time: Time| (time - one.listed).as_seconds();
        let flown_s = self.mean(|one| Some(since_listed(one, one.landed?)));
        let planned_s = self.mean(|one| one.landed.map(|_| since_listed(one, one.planned_landing)));
        let delay_s = self.mean(|one| Some(one.entry_delay_s.max(0.0))).unwrap_or(0.0);
        let advance_s = self.mean(|one| Some((-one.entry_delay_s).max(0.0))).unwrap_or(0.0);
        let longest_s = self.pairs.iter().map(|one| one.entry_delay_s).fold(0.0, f64::max);

        let tenths = |value: Option<f64>| value.map(|value| rounded_to(value, 1));
        let each = self.pairs.iter().map(|one| {
            json!({
                "id": one.id,
                "planned_nm": rounded_to(one.planned_nm, 1),
                "flown_nm": one.flown_nm,
                "planned_landing_s": one.planned_landing.as_seconds(),
                "landed_s": one.landed.map(Time::as_seconds),
            })
        });
        let mut summary = Summary::default();
        let field = json!({
            "mean_flown_nm": tenths(flown_nm),
            "mean_planned_nm": tenths(planned_nm),
            "mean_flown_s": tenths(flown_s),
            "mean_planned_s": tenths(planned_s),
            "mean_delay_before_entry_s": rounded_to(delay_s, 1),
            "mean_advance_before_entry_s": rounded_to(advance_s, 1),
            "longest_delay_before_entry_s": longest_s,
            "aircraft": Vec::from_iter(each),
        });
        summary.set_field("as_flown", field);

        let row = |name: &str, planned: Option<f64>, flown: Option<f64>| {
            Some(vec![name.to_owned(), format!("{:.1}", planned?), format!("{:.1}", flown?)])
        };
        let minutes = |seconds: Option<f64>| seconds.map(|seconds| seconds / 60.0);
        let rows = [
            row("miles from the entry", planned_nm, flown_nm),
            row("minutes from the listed time to landing", minutes(planned_s), minutes(flown_s)),
        ];
        let heading = format!("mean of {} aircraft", self.pairs.len());
        summary.add_line("");
        summary.add_rows(&[&heading, "planned", "really flown"], rows.into_iter().flatten());
        summary.add_line(format_args!(
            "before the entries, the plan adds a mean delay of {delay_s:.0} s ({longest_s:.0} s at most) \
             and a mean advance of {advance_s:.0} s"
        ));
        summary.add_line("the difference is more than could be saved, because:");
        LEFT_OUT.iter().for_each(|reason| summary.add_line(format_args!("- {reason}")));
        summary
    }

    /// Each aircraft's miles, and its minutes until landing, over the day.
    #[cfg(feature = "report")]
    pub fn figures(&self) -> Vec<atm_report::Figure> {
        let series = |value: &dyn Fn(&Pair) -> Option<f64>| {
            Vec::from_iter(self.pairs.iter().filter_map(|one| Some((one.listed, value(one)?))))
        };
        let minutes = |one: &Pair, time: Time| (time - one.listed).as_minutes();
        atm_report::figures::as_flown(
            [series(&|one| one.flown_nm.map(|_| one.planned_nm)), series(&|one| one.flown_nm)],
            [
                series(&|one| one.landed.map(|_| minutes(one, one.planned_landing))),
                series(&|one| Some(minutes(one, one.landed?))),
            ],
        )
    }
}
