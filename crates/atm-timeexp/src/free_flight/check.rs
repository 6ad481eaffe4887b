//! The checker. It knows no grid, and leaves separation in the air to exact conflict detection.

use std::fmt;

use atm_grid::Place;
use atm_separation::{SeparationRule, detect};
use atm_types::{Flight, FlightId, InvalidInput, Time, TimeSpan, Traffic};

use super::FreeFlight;

const TOLERANCE: f64 = 1e-6;

/// One way in which a plan is wrong. Arcs and points count from zero.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Violation {
    /// The plan lacks this aircraft.
    Missing(FlightId),
    /// The problem has no such aircraft, or the flight is not flat.
    Unknown(FlightId),
    /// It does not start at its source, at its release.
    Start(FlightId),
    /// It does not end at an approach that it may take.
    End(FlightId),
    /// It arrives at this time, outside its window.
    Window(FlightId, Time),
    /// This arc leaves the airspace or touches a forbidden cell.
    Forbidden(FlightId, usize),
    /// This arc is too steep, or climbs where descents are continuous.
    Slope(FlightId, usize),
    /// The fuel model says that this arc cannot be flown.
    Unflyable(FlightId, usize),
    /// At this point it returns directly, turns too sharply or changes its speed too much.
    Manoeuvre(FlightId, usize),
    /// The second arrives only this long after the first.
    Runway([FlightId; 2], TimeSpan),
    /// They lose separation at this time.
    Conflict([FlightId; 2], Time),
    /// The plan is past a [size limit](atm_types::SizeLimits), so its conflicts are not known.
    Unchecked(InvalidInput),
}

impl fmt::Display for Violation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Unchecked(cause) => write!(f, "the plan cannot be checked for conflicts: {cause}"),
            Self::Missing(id) => write!(f, "aircraft {id} is missing from the plan"),
            Self::Unknown(id) => write!(f, "flight {id} is not in the problem, or not flat"),
            Self::Start(id) => write!(f, "aircraft {id} does not start at its source at its release"),
            Self::End(id) => write!(f, "aircraft {id} does not end at an approach that it may take"),
            Self::Window(id, time) => write!(f, "aircraft {id} may not arrive at {} s", time.as_seconds()),
            Self::Forbidden(id, arc) => {
                write!(f, "arc {arc} of aircraft {id} leaves the airspace or touches a forbidden cell")
            }
            Self::Slope(id, arc) => write!(f, "arc {arc} of aircraft {id} is too steep, or climbs"),
            Self::Unflyable(id, arc) => write!(f, "arc {arc} of aircraft {id} cannot be flown"),
            Self::Manoeuvre(id, point) => {
                write!(f, "at point {point} aircraft {id} returns, or turns or changes speed too much")
            }
            Self::Runway([a, b], gap) => write!(f, "aircraft {b} arrives only {} s after {a}", gap.as_seconds()),
            Self::Conflict([a, b], time) => {
                write!(f, "aircraft {a} and {b} lose separation at {:.1} s", time.as_seconds())
            }
        }
    }
}

pub(super) fn is_same(a: Place, b: Place) -> bool {
    a.distance_to(b).as_nautical_miles() <= TOLERANCE
        && (a.altitude() - b.altitude()).abs().as_feet() <= 1e3 * TOLERANCE
}

/// Each arc's ends and duration; `None` unless the flight is flat.
pub(super) fn legs(flight: &Flight) -> Option<std::vec::IntoIter<([Place; 2], TimeSpan)>> {
    let ends = flight.trajectory().points().windows(2);
    let legs = ends.map(|ends| Some(([Place::of(&ends[0])?, Place::of(&ends[1])?], ends[1].time - ends[0].time)));
    legs.collect::<Option<Vec<_>>>().map(Vec::into_iter)
}

pub(super) fn violations(problem: &FreeFlight, plan: &Traffic) -> Vec<Violation> {
    let (scenario, mut arrivals) = (problem.scenario(), Vec::new());
    let missing = scenario.aircraft().iter().filter(|one| plan.get(one.id().as_str()).is_none());
    let mut found = Vec::from_iter(missing.map(|one| Violation::Missing(one.id().clone())));
    for flight in plan.flights() {
        let Some((index, legs)) = problem.index_of(flight).zip(legs(flight)) else {
            found.push(Violation::Unknown(flight.id().clone()));
            continue;
        };
        check_flight(problem, index, flight, legs.as_slice(), &mut found);
        arrivals.extend(problem.approach(flight).map(|approach| (flight, (index, approach))));
    }
    for (place, &(a, as_a)) in arrivals.iter().enumerate() {
        for &(b, as_b) in &arrivals[..place] {
            let (behind, slack) = (b.trajectory().end() - a.trajectory().end(), TimeSpan::seconds(TOLERANCE));
            if behind + slack < problem.runway_separation(as_a, as_b)
                && slack - behind < problem.runway_separation(as_b, as_a)
            {
                let ids = if behind >= TimeSpan::ZERO { [a, b] } else { [b, a] }.map(|flight| flight.id().clone());
                found.push(Violation::Runway(ids, behind.abs()));
            }
        }
    }
    let rule = SeparationRule::new(scenario.minima().horizontal(), scenario.minima().vertical());
    match rule.and_then(|rule| detect(plan, &rule)) {
        Ok(conflicts) => {
            found.extend(conflicts.episodes().iter().map(|episode| {
                Violation::Conflict([episode.flight_a.clone(), episode.flight_b.clone()], episode.start)
            }))
        }
        Err(cause) => found.push(Violation::Unchecked(cause)),
    }
    found
}

fn check_flight(
    problem: &FreeFlight,
    index: usize,
    flight: &Flight,
    legs: &[([Place; 2], TimeSpan)],
    found: &mut Vec<Violation>,
) {
    let (scenario, id, trajectory) = (problem.scenario(), || flight.id().clone(), flight.trajectory());
    let aircraft = &scenario.aircraft()[index];
    if !is_same(legs[0].0[0], aircraft.source())
        || (trajectory.start() - aircraft.release()).abs().as_seconds() > TOLERANCE
    {
        found.push(Violation::Start(id()));
    }
    found.extend(problem.approach(flight).is_none().then(|| Violation::End(id())));
    found.extend(
        (!aircraft.arrival_window().contains(&trajectory.end())).then(|| Violation::Window(id(), trajectory.end())),
    );
    for (arc, &([from, to], duration)) in legs.iter().enumerate() {
        let (length, rise) = (from.distance_to(to), to.altitude() - from.altitude());
        let too_steep =
            rise.abs().as_metres().atan2(length.as_metres()).to_degrees() > scenario.steepest_deg + TOLERANCE;
        found.extend(scenario.airspace().cost(from, to).is_none().then(|| Violation::Forbidden(id(), arc)));
        found.extend(
            (too_steep || (scenario.continuous_descent && rise.as_feet() > 1e3 * TOLERANCE))
                .then(|| Violation::Slope(id(), arc)),
        );
        let fuel = problem.models[index].fuel(length, from.altitude(), to.altitude(), duration);
        found.extend(fuel.is_none().then(|| Violation::Unflyable(id(), arc)));
    }
    for (point, pair) in (1..).zip(legs.windows(2)) {
        let ([before, here], after) = (pair[0].0, pair[1].0[1]);
        let change_kt = (here.distance_to(after) / pair[1].1 - before.distance_to(here) / pair[0].1).abs().as_knots();
        let passes = |value: f64, limit: Option<f64>| limit.is_some_and(|limit| value > limit + TOLERANCE);
        if is_same(before, after)
            || passes(here.turn_deg(before, after).unwrap_or(0.0), scenario.max_turn_deg)
            || passes(change_kt, scenario.max_speed_change_kt)
        {
            found.push(Violation::Manoeuvre(id(), point));
        }
    }
}
