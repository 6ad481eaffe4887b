//! An arrival tree, and its aircraft in time and distance.

use std::collections::BTreeSet;

use atm_opt::arrivals::{ArrivalTrees, Plan};
use atm_opt::grid::{GridNode, Route};
use atm_opt::{Time, TimeSpan};

use crate::page::chart::{Chart, GREY, Point, Style, colour};

/// Of so many periods.
const MOST_DRAWN: usize = 96;

pub fn charts(plans: &[(ArrivalTrees, Plan)]) -> Vec<Chart> {
    let charts = plans.iter().enumerate().take(MOST_DRAWN).flat_map(|(number, (problem, plan))| {
        let before = number.checked_sub(1).map(|before| plans[before].1.edges());
        let previous = problem.previous_tree().map(|(edges, _)| edges.clone()).or(before);
        let period = if plans.len() > 1 { format!(", period {}", number + 1) } else { String::new() };
        [tree(problem, plan, previous.unwrap_or_default(), &period), timeline(problem, plan, &period)]
    });
    charts.collect()
}

fn tree(problem: &ArrivalTrees, plan: &Plan, previous: BTreeSet<[GridNode; 2]>, period: &str) -> Chart {
    let (grid, mut chart) = (problem.area().grid(), Chart::map(format!("Arrival tree{period}")));
    let place = |node: GridNode| [node.x, node.y].map(|cells| f64::from(cells) * grid.spacing().as_nautical_miles());
    let nodes = (0..grid.columns()).flat_map(|x| (0..grid.rows()).map(move |y| GridNode::new(x, y)));
    let (open, closed): (Vec<_>, Vec<_>) = nodes.partition(|&node| grid.check_node(node).is_ok());
    chart.add("grid", GREY, Style::Dots(2.5), [open.into_iter().map(place)]);
    chart.add("obstacle", GREY, Style::Squares, [closed.into_iter().map(place)]);
    chart.add("previous tree", GREY, Style::Band, previous.iter().map(|edge| edge.map(place)));
    for (number, entry) in problem.area().entries().iter().enumerate() {
        let name = format!("from {}", entry.name());
        chart.add(
            name,
            colour(number),
            Style::Line,
            plan.route(entry.name()).map(|route| route.nodes().iter().copied().map(place)),
        );
        chart.add("", colour(number), Style::Dots(9.0), [[place(entry.node())]]);
        chart.label(place(entry.node()), entry.name());
    }
    chart.add("merge point", colour(6), Style::Dots(6.0), [plan.merge_points().into_iter().map(place)]);
    let runway = place(problem.area().route_finder().runway());
    chart.add("runway", colour(6), Style::Squares, [[runway]]);
    chart.label(runway, "runway");
    chart
}

/// Behind each aircraft, a bar at each merge point and at the runway shows the separation from the next one there.
fn timeline(problem: &ArrivalTrees, plan: &Plan, period: &str) -> Chart {
    let coming = problem.aircraft().iter().zip(plan.arrivals()).filter_map(|(one, arrival)| {
        let (route, entries) = (plan.route(one.entry())?, problem.area().entries());
        let number = entries.iter().position(|entry| entry.name() == one.entry())?;
        Some((
            format!("from {}", one.entry()),
            colour(number),
            one.wake(),
            route,
            problem.passing_times(one, route, arrival.entry_time())?,
        ))
    });
    let left = problem
        .left_over()
        .iter()
        .map(|one| ("left over".to_owned(), GREY, one.wake(), one.route(), one.times().collect()));
    let all = Vec::from_iter(coming.chain(left));
    let first_s = all.iter().map(|one| one.4[0].as_seconds()).fold(f64::MAX, f64::min);
    let point = |route: &Route, place: usize, time: Time| -> Point {
        let cells = Route::new(route.nodes()[place..].iter().copied()).cells();
        [(time.as_seconds() - first_s) / 60.0, cells * problem.area().grid().spacing().as_nautical_miles()]
    };
    let mut chart = Chart::new(
        format!("Time and distance{period}"),
        "time since the first entry, min",
        "distance to the runway, NM",
    );
    let mut bars = Vec::new();
    for node in plan.merge_points().into_iter().chain([problem.area().route_finder().runway()]) {
        let mut passing = Vec::from_iter(all.iter().filter_map(|(_, _, wake, route, times)| {
            route.nodes().iter().position(|&other| other == node).map(|place| (times[place], wake, route, place))
        }));
        passing.sort_by(|a, b| a.0.as_seconds().total_cmp(&b.0.as_seconds()));
        bars.extend(passing.windows(2).map(|pair| {
            let (time, wake, route, place) = pair[0];
            [TimeSpan::ZERO, problem.separation().between(wake, pair[1].1)]
                .map(|later| point(route, place, time + later))
        }));
    }
    chart.add(
        "separation required",
        colour(6),
        Style::Area,
        bars.into_iter()
            .map(|[from, to]| crate::page::chart::rectangle([from[0], to[0]], [from[1] - 0.4, from[1] + 0.4])),
    );
    for (name, colour, _, route, times) in &all {
        chart.add(
            name,
            colour,
            Style::Line,
            [times.iter().enumerate().map(|(place, &time)| point(route, place, time))],
        );
    }
    chart
}
