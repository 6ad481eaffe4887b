//! The tree and the timetable, for people and for programs.

use atm_arrivals::{ArrivalTrees, Diagnosis, Plan};
use atm_grid::GridNode;
use atm_types::words::{rounded, rounded_to};
use atm_types::{Outcome, StopReason, Time};
use serde_json::{Map, Value, json};

use crate::descent_arrivals::fuel;
use crate::summary::Summary;

/// A larger grid is not drawn.
const WIDEST_DRAWING: u16 = 40;

/// The time of day.
pub(super) fn clock(time: Time) -> String {
    let seconds = (time.as_seconds() as i64).rem_euclid(86_400);
    format!("{:02}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60)
}

pub(super) fn outcome(
    problem: &ArrivalTrees,
    outcome: &Outcome<ArrivalTrees>,
    summary: &mut Summary,
) {
    let window_s = problem.entry_window().as_seconds() as i64;
    let count = problem.aircraft().len();
    let deviation_s = outcome.plan().map(|plan| problem.total_deviation(plan).as_seconds() as i64);
    summary.set_field("objective_nm", outcome.cost().map(|cost| rounded_to(cost, 6)));
    summary.set_field("total_deviation_s", deviation_s);
    summary.set_field("entry_window_s", window_s);
    summary.set_field("left_over", problem.left_over().len());
    let left_over = Some(problem.left_over().len())
        .filter(|&count| count > 0)
        .map(|count| format!(" and {count} left over"));
    summary.add_line(format_args!(
        "{count} aircraft{}, entry window {window_s} s",
        left_over.unwrap_or_default()
    ));
    separation(problem, summary);
    let (Some(plan), Some(cost), Some(deviation_s)) = (outcome.plan(), outcome.cost(), deviation_s)
    else {
        summary.set_field("routes", Value::Null);
        return summary.set_field("aircraft", Value::Null);
    };
    let gap = outcome
        .gap()
        .filter(|&gap| gap > 0.0)
        .map(|gap| format!(" (at most {:.2} % above the best)", 100.0 * gap));
    let unproved =
        if outcome.stop_reason() == StopReason::Finished { "" } else { " (not proved the least)" };
    summary.add_line(format_args!(
        "objective {cost:.4} NM{}, total entry deviation {deviation_s} s{unproved}",
        gap.unwrap_or_default()
    ));
    if let Some((previous, most)) = problem.previous_tree() {
        let changed = previous.symmetric_difference(&plan.edges()).count();
        summary.set_field("changed_edges", changed);
        summary.add_line(format_args!(
            "{changed} edges differ from the previous tree, of {most} allowed"
        ));
    }
    tree(problem, plan, summary);
    timetable(problem, plan, summary);
}

/// What is kept beyond the times at nodes.
fn separation(problem: &ArrivalTrees, summary: &mut Summary) {
    if let Some(minima) = problem.distance_minima() {
        let nm = rounded(minima.horizontal().as_nautical_miles());
        let ft = rounded(minima.vertical().as_feet());
        summary.add_line(format_args!(
            "each pair keeps {nm} NM, or {ft} ft if both altitudes are known"
        ));
    }
    if let Some(error) = problem.entry_error() {
        let margin_s = problem.margin().as_seconds();
        let percent = rounded_to(100.0 * error.accepted_probability(), 7);
        summary.set_field("margin_s", margin_s as i64);
        summary.add_line(format_args!(
            "a margin of {margin_s} s keeps each pair's probability of a loss of separation \
             within {percent} %"
        ));
    }
}

pub(super) fn tree(problem: &ArrivalTrees, plan: &Plan, summary: &mut Summary) {
    summary.set_field(
        "routes",
        plan.routes().map(|(name, route)| (name.to_owned(), json!(route))).collect::<Map<_, _>>(),
    );
    let area = problem.area();
    let grid = area.grid();
    if grid.columns().max(grid.rows()) <= WIDEST_DRAWING {
        let mut canvas =
            vec![vec![' '; 2 * usize::from(grid.columns()) - 1]; 2 * usize::from(grid.rows()) - 1];
        // Nodes lie on the even places of the canvas, so an edge lies at the sum of its ends.
        let mut draw = |a: GridNode, b: GridNode, mark| {
            canvas[usize::from(a.y + b.y)][usize::from(a.x + b.x)] = mark
        };
        for node in
            (0..grid.rows()).flat_map(|y| (0..grid.columns()).map(move |x| GridNode::new(x, y)))
        {
            draw(node, node, if grid.check_node(node).is_ok() { '.' } else { '#' });
        }
        for [from, to] in plan.edges() {
            draw(from, from, 'o');
            draw(
                from,
                to,
                ['|', '/', '-', '\\'][usize::from(from.heading_deg(to).unwrap_or(0) / 45 % 4)],
            );
        }
        plan.merge_points().into_iter().for_each(|node| draw(node, node, '+'));
        area.entries().iter().for_each(|entry| draw(entry.node(), entry.node(), 'E'));
        draw(area.route_finder().runway(), area.route_finder().runway(), 'R');
        summary.add_line("");
        canvas
            .iter()
            .rev()
            .for_each(|row| summary.add_line(format!("  {}", String::from_iter(row)).trim_end()));
    }
    summary.add_line("");
    for (name, route) in plan.routes() {
        let nodes: Vec<String> =
            route.nodes().iter().map(|node| format!("{},{}", node.x, node.y)).collect();
        summary.add_line(format_args!(
            "{name}, {:.1} NM: {}",
            (grid.spacing() * route.cells()).as_nautical_miles(),
            nodes.join(" ")
        ));
    }
}

/// In landing order, with a column for each merge point.
fn timetable(problem: &ArrivalTrees, plan: &Plan, summary: &mut Summary) {
    let mut merges = Vec::from_iter(plan.merge_points());
    let to_go = |node: &GridNode| {
        plan.routes()
            .find_map(|(_, route)| route.nodes().iter().rev().position(|other| other == node))
    };
    merges.sort_by_key(|node| std::cmp::Reverse(to_go(node)));
    let mut fields = Vec::new();
    let mut rows = Vec::new();
    for (aircraft, arrival) in problem.aircraft().iter().zip(plan.arrivals()) {
        let Some(route) = plan.route(aircraft.entry()) else { continue };
        let Some(times) = problem.passing_times(aircraft, route, arrival.entry_time()) else {
            continue;
        };
        let seconds = Vec::from_iter(times.iter().map(|time| time.as_seconds() as i64));
        let deviation_s = (times[0] - aircraft.planned()).as_seconds();
        let fuel_kg = fuel(problem, aircraft, route).map(|fuel| fuel.as_kilograms());
        fields.push(json!({
            "id": aircraft.id(),
            "entry": aircraft.entry(),
            "entry_s": seconds[0],
            "deviation_s": deviation_s as i64,
            "runway_s": seconds.last(),
            "times_s": seconds,
            "fuel_kg": fuel_kg.map(rounded),
        }));
        let at = |node: &GridNode| {
            route
                .nodes()
                .iter()
                .position(|other| other == node)
                .map_or(String::new(), |index| clock(times[index]))
        };
        let first = [
            aircraft.id().to_string(),
            aircraft.wake().to_string(),
            aircraft.entry().to_owned(),
            clock(times[0]),
            format!("{deviation_s:+}"),
        ];
        let nodes = merges.iter().chain(route.nodes().last());
        let last = aircraft
            .type_code()
            .zip(fuel_kg)
            .map(|(code, kg)| [code.to_owned(), format!("{kg:.0}")]);
        rows.push((
            seconds[seconds.len() - 1],
            Vec::from_iter(
                first.into_iter().chain(nodes.map(at)).chain(last.into_iter().flatten()),
            ),
        ));
    }
    summary.set_field("aircraft", fields);
    rows.sort();
    let header = ["aircraft", "wake", "entry", "enters", "late, s"].map(str::to_owned).into_iter();
    let header = header
        .chain(merges.iter().map(|node| format!("at {},{}", node.x, node.y)))
        .chain(["runway".to_owned()]);
    let typed = problem.aircraft().iter().any(|one| one.type_code().is_some());
    let header =
        header.chain(["type", "fuel, kg"].map(str::to_owned).into_iter().filter(|_| typed));
    summary.add_line("");
    summary.add_rows(&Vec::from_iter(header), rows.into_iter().map(|(_, cells)| cells));
}

pub(super) fn explanation(explanation: &Diagnosis, summary: &mut Summary) {
    let window_s = explanation.smallest_window.map(|window| window.as_seconds() as i64);
    summary.set_field("no_tree", explanation.no_tree);
    summary.set_field("smallest_window_s", window_s);
    summary.set_field("smallest_window_proved", explanation.window_proved);
    summary.set_field("conflicting_aircraft", &explanation.aircraft);
    summary.set_field("explanation_cut_short", explanation.cut_short);
    if explanation.no_tree {
        return summary.add_line(
            "there is no tree even without aircraft: allow longer routes, sharper turns or more \
             changed edges",
        );
    }
    summary.add_line(match window_s {
        Some(seconds) if explanation.window_proved => {
            format!("the smallest entry window with a plan is {seconds} s")
        }
        Some(seconds) => {
            format!("an entry window of {seconds} s has a plan, and a smaller one may")
        }
        None if !explanation.window_proved => {
            "the limit ended the search for a wider entry window".to_owned()
        }
        None => "no entry window up to four hours has a plan".to_owned(),
    });
    let names: Vec<&str> = explanation.aircraft.iter().map(|id| id.as_str()).collect();
    let tight = if explanation.irreducible && names.len() > 1 {
        ", though any fewer of them can"
    } else {
        ""
    };
    if !names.is_empty() {
        summary
            .add_line(format_args!("these aircraft cannot all fit{tight}: {}", names.join(", ")));
    }
}
