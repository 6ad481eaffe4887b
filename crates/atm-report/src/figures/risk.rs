//! Where and when the risk of conflict lies, and what it costs to lower it.

use std::collections::BTreeMap;

use atm_risk::Risk;
use atm_separation::Conflicts;
use atm_types::Traffic;

use super::hours::Hours;
use super::scene::Scene;
use super::tracks::Sheet;
use super::traffic::flights_on;
use crate::chart::{Chart, GREY, Point, Style, colour, rectangle, round_step};
use crate::explorer::MapData;
use crate::figure::Figure;

const FLIGHTS_SHOWN: usize = 10;
/// The map has at most so many cells along its longer side.
const CELLS: f64 = 250.0;

/// A map of the risk, its course over the day, and the flights that carry most of it.
pub fn risk(traffic: &Traffic, risk: &Risk) -> Vec<Figure> {
    let mut hours = Hours::new("When the risk lies", "expected pairs an hour", traffic);
    hours.add("", colour(1), risk.pairs().iter().map(|pair| (pair.point.time, pair.probability)));
    Figure::all([map(traffic, risk), hours.chart, flights(risk)])
}

/// The cost of plans against their expected pairs in conflict. Each plan is given as the cost of
/// one conflict, the cost of its changes, and its expected pairs.
pub fn trade_off(plans: &[[f64; 3]]) -> Vec<Figure> {
    let title = "Cost against expected conflicts";
    let mut chart = Chart::new(title, "cost of the changes", "expected pairs in conflict");
    chart.from_zero = true;
    let points = || plans.iter().map(|&[_, cost, pairs]| [cost, pairs]);
    chart.add("", colour(0), Style::Line, [points()]);
    chart.add("cost of one conflict", colour(0), Style::Dots(8.0), [points()]);
    for (&[conflict_cost, ..], point) in plans.iter().zip(points()) {
        chart.label(point, conflict_cost);
    }
    Figure::all([chart])
}

/// The risk that falls into one cell of the map.
#[derive(Default)]
struct Cell {
    pairs: f64,
    /// The sum of the places, each weighted by its probability.
    moment: Point,
}

fn map(traffic: &Traffic, risk: &Risk) -> Chart {
    let sheet = Sheet::of(traffic);
    let expected = risk.expected_conflict_pairs();
    let mut map = flights_on(&sheet, format!("{expected:.1} pairs expected in conflict"), traffic);
    let [[left, right], [bottom, top]] = map.ranges();
    let side = round_step((right - left).max(top - bottom), CELLS);
    let mut cells = BTreeMap::<[i64; 2], Cell>::new();
    for pair in risk.pairs() {
        let place = sheet.place(pair.point.position);
        let cell = cells.entry(place.map(|value| (value / side).round() as i64)).or_default();
        cell.pairs += pair.probability;
        cell.moment = [0, 1].map(|axis| cell.moment[axis] + pair.probability * place[axis]);
    }

    // The fullest cells hold the first third of the risk, and so on. The last twentieth is left
    // out.
    let mut cells = Vec::from_iter(cells.into_values());
    cells.sort_by(|a, b| b.pairs.total_cmp(&a.pairs));
    let mut thirds: [Vec<Point>; 3] = Default::default();
    let mut share = 0.0;
    for cell in &cells {
        if share < 0.95 {
            thirds[(3.0 * share) as usize].push(cell.moment.map(|sum| sum / cell.pairs));
        }
        share += cell.pairs / expected;
    }
    let [densest, next, rest] = thirds;
    map.add("the rest", colour(5), Style::Dots(2.5), [rest]);
    map.add("the next third", colour(4), Style::Dots(4.0), [next]);
    map.add("densest third of risk", colour(1), Style::Dots(6.0), [densest]);

    let mut data = MapData::new(&map);
    data.set_marks(&map);
    let scene = Scene { filed: traffic, before: &Conflicts::default(), planned: None, after: None };
    scene.add_to(&mut data, &sheet);
    Chart { explorer: Some(data.finish()), ..map }
}

fn flights(risk: &Risk) -> Chart {
    let mut chart =
        Chart::new("The flights with most risk", "expected flights in conflict", "rank");
    let by_flight = risk.by_flight();
    let shown = &by_flight[..by_flight.len().min(FLIGHTS_SHOWN)];
    let ranked = || (1..).map(f64::from).zip(shown);
    let bars =
        ranked().map(|(rank, &(_, pairs))| rectangle([0.0, pairs], [rank - 0.4, rank + 0.4]));
    chart.add("", GREY, Style::Area, bars);
    for (rank, (flight, _)) in ranked() {
        chart.label([0.0, rank], flight);
    }
    chart
}
