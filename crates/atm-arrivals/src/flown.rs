//! The checker's tests of separation, on aircraft with their routes and times.

use std::collections::HashMap;

use atm_grid::Route;
use atm_separation::detect;
use atm_types::{Flight, FlightId, InvalidInput, Time, TimeSpan, Traffic, WakeClass};

use crate::distance::Rules;
use crate::passage::Passage;
use crate::{Aircraft, ArrivalTrees, LeftOver, Plan, Violation};

pub(crate) const TOLERANCE: TimeSpan = TimeSpan::seconds(1e-4);

/// An aircraft as it flies.
#[derive(Clone)]
pub(crate) struct Flown<'a> {
    pub id: &'a FlightId,
    pub is_left_over: bool,
    wake: &'a WakeClass,
    route: &'a Route,
    times: Vec<Time>,
    /// Only with distance minima.
    passage: Option<Passage>,
}

impl<'a> Flown<'a> {
    pub fn coming(
        problem: &ArrivalTrees,
        one: &'a Aircraft,
        route: &'a Route,
        times: Vec<Time>,
    ) -> Self {
        let passage = problem.distance_minima().map(|_| problem.passage(one, route, &times));
        Self { id: one.id(), is_left_over: false, wake: one.wake(), route, times, passage }
    }

    /// The aircraft of a plan, and then the left-over ones. Fails unless the plan has each of the
    /// problem's aircraft once, on a route that it can fly.
    pub fn all(problem: &'a ArrivalTrees, plan: &'a Plan) -> Result<Vec<Self>, InvalidInput> {
        let misfit =
            |id: &FlightId| InvalidInput::new(format!("aircraft {id} does not fit the problem"));
        let mut waiting: HashMap<_, _> =
            problem.aircraft().iter().map(|one| (one.id(), one)).collect();
        let mut flights = Vec::new();
        for arrival in plan.arrivals() {
            let flown = waiting.remove(arrival.id()).and_then(|one| {
                let route = plan.route(one.entry())?;
                let times = problem.passing_times(one, route, arrival.entry_time())?;
                Some(Self::coming(problem, one, route, times))
            });
            flights.push(flown.ok_or_else(|| misfit(arrival.id()))?);
        }
        if let Some(id) = waiting.keys().min() {
            return Err(InvalidInput::new(format!("aircraft {id} is missing from the plan")));
        }
        flights.extend(problem.left_over().iter().map(Self::left_over));
        Ok(flights)
    }

    /// The same flight, later all the way.
    pub fn delayed(&self, late: TimeSpan) -> Self {
        Self {
            times: self.times.iter().map(|&time| time + late).collect(),
            passage: self.passage.as_ref().map(|passage| passage.delayed(late.as_seconds())),
            ..*self
        }
    }

    pub fn left_over(one: &'a LeftOver) -> Self {
        Self {
            id: one.id(),
            is_left_over: true,
            wake: one.wake(),
            route: one.route(),
            times: one.times().collect(),
            passage: Some(one.passage()),
        }
    }
}

/// Tests a pair at its nodes and on its edges, with either aircraft up to `margin` late. Only `b`
/// may be left over.
pub(crate) fn check_pair(
    problem: &ArrivalTrees,
    a: &Flown,
    b: &Flown,
    margin: TimeSpan,
    found: &mut Vec<Violation>,
) {
    let ids = |first: &Flown, second: &Flown| [first.id.clone(), second.id.clone()];
    for (&node, &at_a) in a.route.nodes().iter().zip(&a.times) {
        for (_, &at_b) in b.route.nodes().iter().zip(&b.times).filter(|&(&other, _)| other == node)
        {
            let (leader, follower) = if at_a <= at_b { (a, b) } else { (b, a) };
            let gap = (at_b - at_a).abs();
            if gap + TOLERANCE < problem.separation().between(leader.wake, follower.wake) + margin {
                found.push(Violation::Separation(ids(leader, follower), node, gap));
            }
        }
    }
    for (edge, on_a) in a.route.edges().zip(a.times.windows(2)) {
        for (other, on_b) in b.route.edges().zip(b.times.windows(2)) {
            let square = edge[0].square_to(edge[1]);
            let opposed = other == [edge[1], edge[0]]
                || (square.is_some() && square == other[0].square_to(other[1]));
            if other == edge {
                let swapped =
                    (on_a[0] - on_b[0]).as_seconds() * (on_a[1] - on_b[1]).as_seconds() < 0.0;
                found.extend(swapped.then(|| Violation::Overtaking(ids(a, b), edge)));
            } else if b.is_left_over
                && opposed
                && on_a[0] + TOLERANCE < on_b[1] + margin
                && on_b[0] + TOLERANCE < on_a[1] + margin
            {
                found.push(Violation::Encounter(ids(a, b), edge));
            }
        }
    }
}

/// Tests the distance minima, if there are any, with either aircraft of a pair up to `margin` late.
pub(crate) fn check_distances(
    problem: &ArrivalTrees,
    flights: &[Flown],
    margin: TimeSpan,
    found: &mut Vec<Violation>,
) {
    let Some(minima) = problem.distance_minima() else { return };
    let rules = Rules::new(minima);
    let mut rule = rules.with_altitudes.clone();
    let cell = problem.area().grid().spacing();
    // Times near zero keep their fractions of a second.
    let origin_s = flights.first().map_or(0.0, |first| first.times[0].as_seconds());
    let mut traffic = Vec::new();
    for (one, passage) in flights.iter().filter_map(|one| Some((one, one.passage.as_ref()?))) {
        match passage.trajectory(cell, origin_s) {
            Ok(trajectory) => traffic.push(Flight::new(one.id.clone(), trajectory)),
            Err(_) => found.push(Violation::Unflyable(one.id.clone())),
        }
        rule = rule.with_flight_minima(one.id.clone(), rules.of(passage).minima());
    }
    // Under a time buffer, each of the two may be that much early or late.
    let detected = || -> Result<_, InvalidInput> {
        detect(&Traffic::new(traffic)?, &rule.with_time_buffer(margin * 0.5)?)
    };
    let Ok(conflicts) = detected() else {
        return found.extend(flights.iter().map(|one| Violation::Unflyable(one.id.clone())));
    };

    let is_coming = |id: &FlightId| flights.iter().any(|one| one.id == id && !one.is_left_over);
    for first in conflicts.by_pair().map(|episodes| &episodes[0]) {
        if is_coming(&first.flight_a) || is_coming(&first.flight_b) {
            let pair = [first.flight_a.clone(), first.flight_b.clone()];
            let time = first.closest.time + TimeSpan::seconds(origin_s);
            found.push(Violation::Distance(pair, time, first.closest.horizontal));
        }
    }
}
