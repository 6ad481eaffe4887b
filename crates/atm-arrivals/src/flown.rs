//! The checker's tests of separation, on aircraft with their routes and times.

use std::collections::HashMap;

use atm_grid::Route;
use atm_separation::SeparationRule;
use atm_separation::engine::{Encounter, Track};
use atm_types::{Flight, FlightId, InvalidInput, Time, TimeSpan, WakeClass};

use crate::distance::Rules;
use crate::passage::Passage;
use crate::{Aircraft, ArrivalTrees, LeftOver, Plan, Violation};

pub(crate) const TOLERANCE: TimeSpan = TimeSpan::seconds(1e-4);

/// An aircraft as it flies.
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

/// Tests a pair at its nodes, on its edges and in space, with either aircraft up to `margin` late. Only `b`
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
    found.extend(distance_fault(problem, [a, b], margin));
}

/// The first breach of the distance minima, if there are any, with either aircraft up to `margin`
/// late.
fn distance_fault(
    problem: &ArrivalTrees,
    pair: [&Flown; 2],
    margin: TimeSpan,
) -> Option<Violation> {
    let rules = Rules::new(problem.distance_minima()?);
    let [a, b] = pair;
    let lands_first =
        |one: &Flown, other: &Flown| one.times[one.times.len() - 1] + margin < other.times[0];
    if lands_first(a, b) || lands_first(b, a) {
        return None;
    }

    // Times near zero keep their fractions of a second.
    let origin_s = a.times[0].as_seconds();
    // Under a time buffer, each of the two may be that much early or late.
    let buffered = |rule: &SeparationRule| rule.clone().with_time_buffer(margin * 0.5).ok();
    let track = |one: &Flown| {
        let passage = one.passage.as_ref()?;
        let trajectory = passage.trajectory(problem.area().grid().spacing(), origin_s).ok()?;
        Some(Track::new(&Flight::new(one.id.clone(), trajectory), &buffered(rules.of(passage))?))
    };
    let (Some(track_a), Some(track_b), Some(widest)) =
        (track(a), track(b), buffered(&rules.without_altitudes))
    else {
        return Some(Violation::Unflyable(a.id.clone()));
    };
    let mut encounter = Encounter::new(&widest);
    let loss = encounter.losses(&track_a, &track_b).first()?;
    let closest = loss.episode([a.id, b.id], [&track_a, &track_b]).closest;
    let time = closest.time + TimeSpan::seconds(origin_s);
    Some(Violation::Distance(pair.map(|one| one.id.clone()), time, closest.horizontal))
}
