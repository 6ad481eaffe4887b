//! A plan beside the arrivals as they were really flown.

use std::collections::HashMap;

use atm_arrivals::{ArrivalTrees, Plan};
use atm_io::ArrivalList;
use atm_types::words::rounded_to;
use atm_types::{FlightId, Time};
use serde_json::{Value, json};

use super::crossings::median;
use crate::summary::Summary;

const LEFT_OUT: [&str; 5] = [
    "the delay before the entries is flown or held outside the area, and its miles are not counted",
    "an aircraft that enters early must gain that time en route",
    "each aircraft passes over its entry, at the level of its own descent",
    "the plan ends above the threshold, with flaps in, so it lacks the slow final approach",
    "real traffic shares the runways and the airspace with other flights, in that day's weather",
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

impl Pair {
    fn seconds_until(&self, time: Time) -> f64 {
        (time - self.listed).as_seconds()
    }

    fn field(&self) -> Value {
        json!({
            "id": self.id,
            "planned_nm": rounded_to(self.planned_nm, 1),
            "flown_nm": self.flown_nm,
            "planned_landing_s": self.planned_landing.as_seconds(),
            "landed_s": self.landed.map(Time::as_seconds),
        })
    }
}

/// A few wrong times in a list move the mean, but not the median.
#[derive(Clone, Copy)]
struct Average {
    mean: f64,
    median: f64,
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

    /// Of a value, over the aircraft that have it.
    fn average(&self, value: impl Fn(&Pair) -> Option<f64>) -> Option<Average> {
        let values = Vec::from_iter(self.pairs.iter().filter_map(value));
        (!values.is_empty()).then(|| Average {
            mean: values.iter().sum::<f64>() / values.len() as f64,
            median: median(values.into_iter()),
        })
    }

    /// The averages for an aircraft, and what the plan leaves out. The field is `as_flown`.
    pub fn summary(&self) -> Summary {
        let flown_nm = self.average(|one| one.flown_nm);
        let planned_nm = self.average(|one| one.flown_nm.map(|_| one.planned_nm));
        let flown_s = self.average(|one| Some(one.seconds_until(one.landed?)));
        let planned_s =
            self.average(|one| one.landed.map(|_| one.seconds_until(one.planned_landing)));
        let delays_s = || self.pairs.iter().map(|one| one.entry_delay_s);
        let count = self.pairs.len() as f64;
        let delay_s = delays_s().map(|delay_s| delay_s.max(0.0)).sum::<f64>() / count;
        let advance_s = delays_s().map(|delay_s| -delay_s.min(0.0)).sum::<f64>().abs() / count;
        let longest_s = delays_s().fold(0.0, f64::max);

        let mean = |average: Option<Average>| average.map(|average| rounded_to(average.mean, 1));
        let field = json!({
            "mean_flown_nm": mean(flown_nm),
            "mean_planned_nm": mean(planned_nm),
            "mean_flown_s": mean(flown_s),
            "mean_planned_s": mean(planned_s),
            "mean_delay_before_entry_s": rounded_to(delay_s, 1),
            "mean_advance_before_entry_s": rounded_to(advance_s, 1),
            "longest_delay_before_entry_s": longest_s,
            "aircraft": Vec::from_iter(self.pairs.iter().map(Pair::field)),
        });
        let mut summary = Summary::default();
        summary.set_field("as_flown", field);

        let row = |name: &str, unit: f64, planned: Option<Average>, flown: Option<Average>| {
            let cell =
                |Average { mean, median }| format!("{:.1} ({:.1})", mean / unit, median / unit);
            Some(vec![name.to_owned(), cell(planned?), cell(flown?)])
        };
        let rows = [
            row("miles from the entry", 1.0, planned_nm, flown_nm),
            row("minutes from listed time to landing", 60.0, planned_s, flown_s),
        ];
        let heading = format!("mean (median) of {count} aircraft");
        summary.add_line("");
        summary.add_rows(&[&heading, "planned", "really flown"], rows.into_iter().flatten());
        summary.add_line(format_args!(
            "before the entries, the plan adds a mean delay of {delay_s:.0} s ({longest_s:.0} s at \
             most) and a mean advance of {advance_s:.0} s"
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
        let minutes = |one: &Pair, time: Time| one.seconds_until(time) / 60.0;
        atm_report::figures::as_flown(
            [series(&|one| one.flown_nm.map(|_| one.planned_nm)), series(&|one| one.flown_nm)],
            [
                series(&|one| one.landed.map(|_| minutes(one, one.planned_landing))),
                series(&|one| Some(minutes(one, one.landed?))),
            ],
        )
    }
}
