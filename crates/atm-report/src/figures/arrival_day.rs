//! Arrival plans beside what was really flown, and under errors in time.

use atm_arrivals::SampledRisk;
use atm_types::Time;

use crate::chart::{Chart, GREY, Style, colour};
use crate::figure::Figure;

const DAY_S: f64 = 86_400.0;

/// Each aircraft's miles from its entry, and its minutes until landing, by the time at which it
/// came into the area. Both have the planned values first, and then the real ones.
pub fn as_flown(miles: [Vec<(Time, f64)>; 2], minutes: [Vec<(Time, f64)>; 2]) -> Vec<Figure> {
    let times = miles.iter().chain(&minutes).flatten().map(|(time, _)| time.as_seconds());
    let midnight_s = (times.fold(f64::MAX, f64::min) / DAY_S).floor() * DAY_S;
    let chart = |title: &str, axis: &str, [planned, flown]: [Vec<(Time, f64)>; 2]| {
        let mut chart = Chart::new(title, "listed time at the entry, hours UTC", axis);
        chart.from_zero = true;
        let points = |values: Vec<(Time, f64)>| {
            [values
                .into_iter()
                .map(|(time, value)| [(time.as_seconds() - midnight_s) / 3600.0, value])]
        };
        chart.add("really flown", colour(1), Style::Dots(3.5), points(flown));
        chart.add("planned", colour(0), Style::Dots(3.5), points(planned));
        chart
    };
    Figure::all([
        chart("Miles, planned and flown", "from the entry, NM", miles),
        chart("Time to landing, planned and flown", "from the listed time, min", minutes),
    ])
}

/// How often each pair lost its separation, the most likely first, beside the accepted probability.
pub fn arrival_risk(risk: &SampledRisk, accepted: Option<f64>) -> Vec<Figure> {
    let mut chart = Chart::new("Loss of separation", "pair, by rank", "share of the runs, %");
    chart.from_zero = true;
    let points = Vec::from_iter(
        (1..).zip(risk.pairs()).map(|(rank, (_, share))| [f64::from(rank), 100.0 * share]),
    );
    let ends = [0.0, points.len() as f64 + 1.0];
    let accepted = accepted.map(|accepted| ends.map(|rank| [rank, 100.0 * accepted]));
    chart.add("accepted", GREY, Style::Dashed, accepted);
    chart.add("simulated", colour(0), Style::Dots(4.0), [points]);
    Figure::all([chart])
}
