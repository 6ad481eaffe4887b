//! The checker. It reads the problem's rules as they are stated, and uses none of the solvers'
//! lists of routes, timings or slots.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::fmt;

use atm_grid::{GridNode, names_meant};
use atm_types::{FlightId, Length, Problem, Time, TimeSpan};

use crate::flown::{Flown, TOLERANCE, check_pair};
use crate::{ArrivalTrees, Plan};

/// One way in which a plan is wrong.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Violation {
    /// This entry has no route.
    MissingRoute(String),
    /// The area has no entry of this name, or the plan has it twice.
    UnknownEntry(String),
    /// This entry's route does not start there, or does not end with the final approach.
    WrongEnds(String),
    /// This entry's route has this many edges, which is too many.
    TooLong(String, usize),
    /// This entry's route uses an edge that the grid lacks or an obstacle closes.
    NoEdge(String, [GridNode; 2]),
    /// This entry's route turns too sharply at this node.
    SharpTurn(String, GridNode),
    /// This entry's route comes to a node that it has been at, or that is an entry.
    ClosedNode(String, GridNode),
    /// More than two edges enter this node.
    Merge(GridNode),
    /// More than one edge leaves this node.
    Split(GridNode),
    /// Diagonals cross in the square with this south-west corner.
    Crossing(GridNode),
    /// So many edges differ from the previous tree, which is too many.
    Inconsistent(usize),
    /// The plan lacks this aircraft.
    Missing(FlightId),
    /// The problem has no such aircraft, or the plan has it twice.
    Unknown(FlightId),
    /// This aircraft's entry time is outside its window, or not on the time step.
    EntryTime(FlightId, Time),
    /// This aircraft has no speed profile for its route.
    Unflyable(FlightId),
    /// The second aircraft passes this node only this long after the first.
    Separation([FlightId; 2], GridNode, TimeSpan),
    /// One aircraft overtakes the other on this edge.
    Overtaking([FlightId; 2], [GridNode; 2]),
    /// The first aircraft is on this edge while the second, a left-over one, is on its reverse or
    /// on a diagonal that crosses it.
    Encounter([FlightId; 2], [GridNode; 2]),
    /// This name is that of all these entries, but for its letter case.
    AmbiguousEntry(String, Vec<String>),
    /// At about this time, two aircraft are below the vertical minimum and only this far apart. With
    /// an entry error, one of them may be late by up to the margin.
    Distance([FlightId; 2], Time, Length),
}

impl fmt::Display for Violation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::MissingRoute(entry) => write!(f, "entry {entry} has no route"),
            Self::UnknownEntry(entry) => {
                write!(f, "entry {entry} is not in the area, or comes twice")
            }
            Self::AmbiguousEntry(entry, candidates) => {
                write!(f, "entry {entry} is ambiguous: it may be {}", candidates.join(" or "))
            }
            Self::WrongEnds(entry) => {
                write!(f, "route {entry} does not lead from its entry to the final approach")
            }
            Self::TooLong(entry, edges) => write!(f, "route {entry} is too long, at {edges} edges"),
            Self::NoEdge(entry, [from, to]) => {
                write!(f, "route {entry} goes from {from} to {to}, which is no open edge")
            }
            Self::SharpTurn(entry, node) => write!(f, "route {entry} turns too sharply at {node}"),
            Self::ClosedNode(entry, node) => write!(f, "route {entry} may not come to {node}"),
            Self::Merge(node) => write!(f, "more than two edges enter {node}"),
            Self::Split(node) => write!(f, "routes part at {node}"),
            Self::Crossing(node) => write!(f, "routes cross north-east of {node}"),
            Self::Inconsistent(edges) => {
                write!(f, "{edges} edges differ from the previous tree, which is too many")
            }
            Self::Missing(id) => write!(f, "aircraft {id} is missing from the plan"),
            Self::Unknown(id) => write!(f, "aircraft {id} is not in the problem, or comes twice"),
            Self::EntryTime(id, time) => {
                write!(f, "aircraft {id} may not enter at {} s", time.as_seconds())
            }
            Self::Unflyable(id) => write!(f, "aircraft {id} cannot fly its route"),
            Self::Separation([a, b], node, gap) => {
                write!(f, "aircraft {b} passes {node} only {} s after {a}", gap.as_seconds())
            }
            Self::Overtaking([a, b], [from, to]) => {
                write!(f, "aircraft {a} and {b} change order between {from} and {to}")
            }
            Self::Distance([a, b], time, apart) => {
                let nm = apart.as_nautical_miles();
                let seconds = time.as_seconds();
                write!(f, "aircraft {a} and {b} come within {nm:.2} NM at {seconds:.0} s")
            }
            Self::Encounter([a, b], [from, to]) => {
                write!(f, "aircraft {a} meets left-over {b} between {from} and {to}")
            }
        }
    }
}

fn violations(problem: &ArrivalTrees, plan: &Plan) -> Vec<Violation> {
    let mut found = Vec::new();
    check_routes(problem, plan, &mut found);
    check_tree(problem, plan, &mut found);
    let mut flights = check_aircraft(problem, plan, &mut found);
    flights.extend(problem.left_over().iter().map(Flown::left_over));
    for (index, a) in flights.iter().enumerate().filter(|(_, one)| !one.is_left_over) {
        for b in &flights[index + 1..] {
            let margin_s =
                if b.is_left_over { problem.left_over_margin_s() } else { problem.margin_s() };
            check_pair(problem, a, b, TimeSpan::seconds(margin_s as f64), &mut found);
        }
    }
    found
}

/// Each route must be the one route of one entry.
fn check_entry_names(problem: &ArrivalTrees, plan: &Plan, found: &mut Vec<Violation>) {
    let mut routed = BTreeSet::new();
    for (name, _) in plan.routes() {
        match names_meant(name, problem.area().entry_names())[..] {
            [entry] if routed.insert(entry) => {}
            [] | [_] => found.push(Violation::UnknownEntry(name.to_owned())),
            ref several => {
                let candidates = several.iter().map(|&entry| entry.to_owned()).collect();
                found.push(Violation::AmbiguousEntry(name.to_owned(), candidates));
            }
        }
    }
}

fn check_routes(problem: &ArrivalTrees, plan: &Plan, found: &mut Vec<Violation>) {
    let area = problem.area();
    let rules = problem.area().route_finder();
    check_entry_names(problem, plan, found);
    for entry in area.entries() {
        let name = || entry.name().to_owned();
        let Some(route) = plan.route(entry.name()) else {
            found.push(Violation::MissingRoute(name()));
            continue;
        };
        let nodes = route.nodes();
        let final_deg = rules.approach_from().heading_deg(rules.runway());
        let last_edges = nodes.windows(2).rev().take(rules.straight_edges());
        let straight_edges = last_edges.filter(|ends| ends[0].heading_deg(ends[1]) == final_deg);
        if !nodes.starts_with(&[entry.node()])
            || !nodes.ends_with(&[rules.approach_from(), rules.runway()])
            || straight_edges.count() < rules.straight_edges()
        {
            found.push(Violation::WrongEnds(name()));
        }
        if route.edges().len() > rules.max_edges() {
            found.push(Violation::TooLong(name(), route.edges().len()));
        }
        let closed = route.edges().filter(|&[from, to]| !area.grid().has_edge(from, to));
        found.extend(closed.map(|edge| Violation::NoEdge(name(), edge)));
        if nodes.get(1).is_some_and(|&next| !entry.may_turn_to(next, rules.max_turn_deg())) {
            found.push(Violation::SharpTurn(name(), entry.node()));
        }
        for turn in nodes.windows(3) {
            if turn[1]
                .turn_deg(turn[0], turn[2])
                .is_some_and(|degrees| f64::from(degrees) > rules.max_turn_deg())
            {
                found.push(Violation::SharpTurn(name(), turn[1]));
            }
        }
        let mut closed: BTreeSet<GridNode> =
            area.entries().iter().map(|entry| entry.node()).collect();
        found.extend(
            nodes
                .iter()
                .skip(1)
                .filter(|&&node| !closed.insert(node))
                .map(|&node| Violation::ClosedNode(name(), node)),
        );
    }
}

fn check_tree(problem: &ArrivalTrees, plan: &Plan, found: &mut Vec<Violation>) {
    let edges = plan.edges();
    let over = |most: usize, place: fn([GridNode; 2]) -> Option<GridNode>| {
        let mut counts = BTreeMap::new();
        edges
            .iter()
            .copied()
            .filter_map(place)
            .for_each(|node| *counts.entry(node).or_insert(0) += 1);
        counts.into_iter().filter(move |&(_, count)| count > most).map(|(node, _)| node)
    };
    found.extend(over(2, |[_, to]| Some(to)).map(Violation::Merge));
    found.extend(over(1, |[from, _]| Some(from)).map(Violation::Split));
    found.extend(over(1, |[from, to]| from.square_to(to)).map(Violation::Crossing));
    if let Some((previous, most)) = problem.previous_tree() {
        let changed = previous.symmetric_difference(&edges).count();
        found.extend((changed > most).then_some(Violation::Inconsistent(changed)));
    }
}

fn check_aircraft<'a>(
    problem: &'a ArrivalTrees,
    plan: &'a Plan,
    found: &mut Vec<Violation>,
) -> Vec<Flown<'a>> {
    let mut waiting: HashMap<_, _> = problem.aircraft().iter().map(|one| (one.id(), one)).collect();
    let mut flights = Vec::new();
    for arrival in plan.arrivals() {
        let id = arrival.id();
        let time = arrival.entry_time();
        let Some(aircraft) = waiting.remove(id) else {
            found.push(Violation::Unknown(id.clone()));
            continue;
        };
        let window = aircraft.entry_window().unwrap_or(problem.entry_window());
        let step = problem.time_step();
        let off_step = TimeSpan::seconds(time.as_seconds())
            - step * (time.as_seconds() / step.as_seconds()).round();
        if !((time - aircraft.planned()).abs() <= window + TOLERANCE && off_step.abs() <= TOLERANCE)
        {
            found.push(Violation::EntryTime(id.clone(), time));
        }
        if let Some(route) = plan.route(aircraft.entry()) {
            match problem.passing_times(aircraft, route, time) {
                Some(times) => flights.push(Flown::coming(problem, aircraft, route, times)),
                None => found.push(Violation::Unflyable(id.clone())),
            }
        }
    }
    let missing = problem.aircraft().iter().filter(|one| waiting.contains_key(one.id()));
    found.extend(missing.map(|one| Violation::Missing(one.id().clone())));
    flights
}

impl Problem for ArrivalTrees {
    type Plan = Plan;
    type Violation = Violation;
    /// It takes searches of its own, so solvers leave it to [`ArrivalTrees::explain`].
    type Diagnosis = crate::Diagnosis;

    fn check(&self, plan: &Plan) -> Vec<Violation> {
        violations(self, plan)
    }

    fn cost(&self, plan: &Plan) -> f64 {
        let tree = plan.edges().iter().fold(0.0, |sum, [from, to]| sum + from.cells_to(*to));
        let flown = self
            .aircraft()
            .iter()
            .filter_map(|one| plan.route(one.entry()))
            .fold(0.0, |sum, route| sum + route.cells());
        self.area().grid().spacing().as_nautical_miles()
            * (self.tree_weight() * tree + (1.0 - self.tree_weight()) * flown)
    }
}
