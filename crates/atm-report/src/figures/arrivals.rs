//! An arrival tree, and its aircraft in time and distance.

use std::collections::BTreeSet;

use atm_arrivals::{ArrivalTrees, Plan};
use atm_grid::{GridNode, Route};
use atm_types::{Position, Time, WakeClass};

use crate::chart::{Chart, GREY, Point, Style, colour, rectangle};
use crate::figure::Figure;

/// Of so many periods.
const MOST_DRAWN: usize = 96;
const MOST_CROSSINGS: usize = 3000;

/// For one period, or for up to 96 in their order: the tree over the previous one, and each
/// aircraft's distance against time.
pub fn arrival_trees(plans: &[(&ArrivalTrees, &Plan)]) -> Vec<Figure> {
    let mut charts = Vec::new();
    let mut before = None;
    for (number, &(problem, plan)) in (1..).zip(plans).take(MOST_DRAWN) {
        let previous = problem.previous_tree().map(|(edges, _)| edges.clone()).or(before);
        let period = if plans.len() > 1 { format!(", period {number}") } else { String::new() };
        charts.extend([
            tree(problem, plan, previous.unwrap_or_default(), &period),
            timeline(problem, plan, &period),
        ]);
        before = Some(plan.edges());
    }
    Figure::all(charts)
}

/// A tree in its area, with the positions at which real arrivals came in.
pub fn terminal_area(problem: &ArrivalTrees, plan: &Plan, crossings: &[Position]) -> Vec<Figure> {
    let grid = problem.area().grid();
    let cell_nm = grid.spacing().as_nautical_miles();
    let every = crossings.len().div_ceil(MOST_CROSSINGS).max(1);
    let cells =
        crossings.iter().step_by(every).filter_map(|&position| grid.in_cells(position).ok());
    let sides = [grid.columns(), grid.rows()].map(f64::from);
    let near =
        cells.filter(|cells| (0..2).all(|axis| (-2.0..sides[axis] + 1.0).contains(&cells[axis])));
    let mut chart = tree(problem, plan, BTreeSet::new(), "");
    chart.title = "Terminal area".to_owned();
    chart.add(
        "real arrivals",
        colour(6),
        Style::Dots(1.5),
        [near.map(|cells| cells.map(|cells| cells * cell_nm))],
    );
    // They lie under all else.
    chart.series.rotate_right(1);
    Figure::all([chart])
}

fn tree(
    problem: &ArrivalTrees,
    plan: &Plan,
    previous: BTreeSet<[GridNode; 2]>,
    period: &str,
) -> Chart {
    let grid = problem.area().grid();
    let mut chart = Chart::map(format!("Arrival tree{period}"));
    let place = |node: GridNode| {
        [node.x, node.y].map(|cells| f64::from(cells) * grid.spacing().as_nautical_miles())
    };
    let nodes =
        (0..grid.columns()).flat_map(|x| (0..grid.rows()).map(move |y| GridNode::new(x, y)));
    let (open, closed): (Vec<_>, Vec<_>) = nodes.partition(|&node| grid.check_node(node).is_ok());
    chart.add("grid", GREY, Style::Dots(2.5), [open.into_iter().map(place)]);
    chart.add("obstacle", GREY, Style::Squares, [closed.into_iter().map(place)]);
    let outline = |corners: &[[f64; 2]]| {
        // An obstacle may reach far beyond the grid, and only its part on the grid is of interest.
        let last = [grid.columns(), grid.rows()].map(|nodes| f64::from(nodes - 1));
        let on_grid = |corner: &[f64; 2]| {
            (0..2).all(|axis| (-1.0..=last[axis] + 1.0).contains(&corner[axis]))
        };
        let ring = Vec::from_iter(corners.iter().chain(corners.first()).copied());
        let parts = ring.split(|corner| !on_grid(corner));
        let in_miles =
            |corner: &[f64; 2]| corner.map(|cells| cells * grid.spacing().as_nautical_miles());
        Vec::from_iter(parts.map(|part| Vec::from_iter(part.iter().map(in_miles))))
    };
    chart.add("", GREY, Style::Line, grid.polygons().flat_map(outline));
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
    chart.add(
        "merge point",
        colour(6),
        Style::Dots(6.0),
        [plan.merge_points().into_iter().map(place)],
    );
    let runway = place(problem.area().route_finder().runway());
    chart.add("runway", colour(6), Style::Squares, [[runway]]);
    chart.label(runway, "runway");
    chart
}

/// An aircraft on its route, with its time at each node.
struct Flying<'a> {
    name: String,
    colour: &'static str,
    wake: &'a WakeClass,
    route: &'a Route,
    times: Vec<Time>,
}

fn flying<'a>(problem: &'a ArrivalTrees, plan: &'a Plan) -> Vec<Flying<'a>> {
    let coming = problem.aircraft().iter().zip(plan.arrivals()).filter_map(|(one, arrival)| {
        let route = plan.route(one.entry())?;
        let entry =
            problem.area().entries().iter().position(|entry| entry.name() == one.entry())?;
        let times = problem.passing_times(one, route, arrival.entry_time())?;
        Some(Flying {
            name: format!("from {}", one.entry()),
            colour: colour(entry),
            wake: one.wake(),
            route,
            times,
        })
    });
    let left_over = problem.left_over().iter().map(|one| {
        let times = one.times().collect();
        Flying {
            name: "left over".to_owned(),
            colour: GREY,
            wake: one.wake(),
            route: one.route(),
            times,
        }
    });
    coming.chain(left_over).collect()
}

/// Behind each aircraft, a bar at each merge point and at the runway shows the separation from the
/// next one there.
fn timeline(problem: &ArrivalTrees, plan: &Plan, period: &str) -> Chart {
    let all = flying(problem, plan);
    let first_s = all.iter().map(|one| one.times[0].as_seconds()).fold(f64::MAX, f64::min);
    let point = |one: &Flying, place: usize, time: Time| -> Point {
        let cells_to_go = Route::new(one.route.nodes()[place..].iter().copied()).cells();
        [
            (time.as_seconds() - first_s) / 60.0,
            cells_to_go * problem.area().grid().spacing().as_nautical_miles(),
        ]
    };
    let mut bars = Vec::new();
    for node in plan.merge_points().into_iter().chain([problem.area().route_finder().runway()]) {
        let place_on = |one: &Flying| one.route.nodes().iter().position(|&other| other == node);
        let mut passing = Vec::from_iter(all.iter().filter_map(|one| Some((one, place_on(one)?))));
        passing.sort_by(|(a, at_a), (b, at_b)| {
            a.times[*at_a].as_seconds().total_cmp(&b.times[*at_b].as_seconds())
        });
        for (&(leader, place), &(follower, _)) in passing.iter().zip(passing.iter().skip(1)) {
            let time = leader.times[place];
            let [from_min, to_go_nm] = point(leader, place, time);
            let [to_min, _] = point(
                leader,
                place,
                time + problem.separation().between(leader.wake, follower.wake) + problem.margin(),
            );
            bars.push(rectangle([from_min, to_min], [to_go_nm - 0.4, to_go_nm + 0.4]));
        }
    }
    let title = format!("Time and distance{period}");
    let mut chart =
        Chart::new(title, "time since the first entry, min", "distance to the runway, NM");
    chart.add("separation required", colour(6), Style::Area, bars);
    for one in &all {
        let points = one.times.iter().enumerate().map(|(place, &time)| point(one, place, time));
        chart.add(&one.name, one.colour, Style::Line, [points]);
    }
    chart
}
