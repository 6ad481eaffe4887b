//! The checker. It knows no grid, and leaves separation in the air to exact conflict detection.

use std::fmt;

use atm_separation::{SeparationRule, detect};
use atm_types::{Flight, FlightId, InvalidInput, Problem, Speed, Time, TimeSpan, Traffic};

use super::arcs::{self, Leg};
use super::same_place::is_same;
use super::{Diagnosis, FreeFlight, Plan, Scenario, flyability, manoeuvres};
use crate::seconds;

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
    /// At this point it returns directly, or has turned or changed its speed too much in too short
    /// a time.
    Manoeuvre(FlightId, usize),
    /// The second arrives only this long after the first.
    Runway([FlightId; 2], TimeSpan),
    /// They lose separation at this time.
    Conflict([FlightId; 2], Time),
    /// The plan is past a [size limit](atm_types::SizeLimits), so its conflicts are not known.
    Unchecked(InvalidInput),
    /// From this arc on it has this CAS, which is over 250 kt, below 10,000 ft.
    SpeedLimit(FlightId, usize, Speed),
    /// It meets its approach at so many degrees from the heading, which is too many.
    Intercept(FlightId, f64),
    /// It reaches its approach at this CAS, which is too fast.
    ApproachSpeed(FlightId, Speed),
    /// The limit on the bank leaves too little time for the turn at this point.
    Bank(FlightId, usize),
    /// The limit on acceleration leaves too little time for the change of speed at this point.
    Acceleration(FlightId, usize),
}

impl fmt::Display for Violation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Unchecked(cause) => {
                write!(f, "the plan cannot be checked for conflicts: {cause}")
            }
            Self::Missing(id) => write!(f, "aircraft {id} is missing from the plan"),
            Self::Unknown(id) => write!(f, "flight {id} is not in the problem, or not flat"),
            Self::Start(id) => {
                write!(f, "aircraft {id} does not start at its source at its release")
            }
            Self::End(id) => {
                write!(f, "aircraft {id} does not end at an approach that it may take")
            }
            Self::Window(id, time) => {
                write!(f, "aircraft {id} may not arrive at {} s", time.as_seconds())
            }
            Self::Forbidden(id, arc) => {
                write!(
                    f,
                    "arc {arc} of aircraft {id} leaves the airspace or touches a forbidden cell"
                )
            }
            Self::Slope(id, arc) => write!(f, "arc {arc} of aircraft {id} is too steep, or climbs"),
            Self::Unflyable(id, arc) => write!(f, "arc {arc} of aircraft {id} cannot be flown"),
            Self::Manoeuvre(id, point) => {
                write!(
                    f,
                    "at point {point} aircraft {id} returns, or turns or changes speed too much"
                )
            }
            Self::SpeedLimit(id, arc, cas) => {
                let knots = cas.as_knots();
                write!(f, "on arc {arc} aircraft {id} flies {knots:.1} kt CAS below 10,000 ft")
            }
            Self::Intercept(id, degrees) => {
                write!(f, "aircraft {id} meets its approach {degrees:.1}° off the heading")
            }
            Self::ApproachSpeed(id, cas) => {
                let knots = cas.as_knots();
                write!(f, "aircraft {id} is too fast at its approach, with {knots:.1} kt CAS")
            }
            Self::Bank(id, point) => {
                write!(f, "at point {point} aircraft {id} turns more sharply than its bank allows")
            }
            Self::Acceleration(id, point) => {
                write!(f, "at point {point} aircraft {id} changes its speed too quickly")
            }
            Self::Runway([a, b], gap) => {
                write!(f, "aircraft {b} arrives only {} s after {a}", gap.as_seconds())
            }
            Self::Conflict([a, b], time) => {
                write!(f, "aircraft {a} and {b} lose separation at {:.1} s", time.as_seconds())
            }
        }
    }
}

fn violations(problem: &FreeFlight, plan: &Traffic) -> Vec<Violation> {
    let scenario = problem.scenario();
    let mut arrivals = Vec::new();
    let missing = scenario.aircraft().iter().filter(|one| plan.get(one.id().as_str()).is_none());
    let mut found = Vec::from_iter(missing.map(|one| Violation::Missing(one.id().clone())));
    for flight in plan.flights() {
        let Some((index, legs)) = problem.index_of(flight).zip(arcs::legs(flight)) else {
            found.push(Violation::Unknown(flight.id().clone()));
            continue;
        };
        check_flight(problem, index, flight, &legs, &mut found);
        arrivals.extend(problem.approach(flight).map(|approach| (flight, (index, approach))));
    }
    for (place, &(a, as_a)) in arrivals.iter().enumerate() {
        for &(b, as_b) in &arrivals[..place] {
            let behind = b.trajectory().end() - a.trajectory().end();
            let slack = seconds::rounding(a.trajectory().end());
            if behind + slack < problem.runway_separation(as_a, as_b)
                && slack - behind < problem.runway_separation(as_b, as_a)
            {
                let ids = if behind >= TimeSpan::ZERO { [a, b] } else { [b, a] }
                    .map(|flight| flight.id().clone());
                found.push(Violation::Runway(ids, behind.abs()));
            }
        }
    }
    match rule_with_rounding(scenario).and_then(|rule| detect(plan, &rule)) {
        Ok(conflicts) => found.extend(conflicts.episodes().iter().map(|episode| {
            Violation::Conflict([episode.flight_a.clone(), episode.flight_b.clone()], episode.start)
        })),
        Err(cause) => found.push(Violation::Unchecked(cause)),
    }
    found
}

/// The minima, less rounding: two aircraft may be exactly that far apart.
fn rule_with_rounding(scenario: &Scenario) -> Result<SeparationRule, InvalidInput> {
    let minima = scenario.minima();
    let rule =
        |share: f64| SeparationRule::new(minima.horizontal() * share, minima.vertical() * share);
    // A minimum may be the least that a rule can have.
    rule(1.0 - TOLERANCE).or_else(|_| rule(1.0))
}

/// Adds what is wrong with one aircraft's flight on its own.
pub(super) fn check_flight(
    problem: &FreeFlight,
    index: usize,
    flight: &Flight,
    legs: &[Leg],
    found: &mut Vec<Violation>,
) {
    let scenario = problem.scenario();
    let aircraft = &scenario.aircraft()[index];
    let trajectory = flight.trajectory();
    let id = || flight.id().clone();
    let starts_on_time =
        seconds::is_within(trajectory.start(), &(aircraft.release()..=aircraft.release()));
    if !(starts_on_time && is_same(legs[0].from, aircraft.source())) {
        found.push(Violation::Start(id()));
    }
    if problem.approach(flight).is_none() {
        found.push(Violation::End(id()));
    }
    if !seconds::is_within(trajectory.end(), &aircraft.arrival_window()) {
        found.push(Violation::Window(id(), trajectory.end()));
    }

    let model = &*problem.models[index];
    let is_steep = |leg: &Leg| leg.slope_deg() > scenario.steepest_deg + TOLERANCE;
    let arcs = arcs::of(legs);
    let mut lowest_ft = legs[0].from.altitude().as_feet();
    for arc in &arcs {
        // A leg is too steep or unflyable only if its whole arc is. Else that is rounding.
        let arc_is_steep = is_steep(&arc.whole);
        let arc_is_unflyable = arc.fuel(model).is_none();
        for (number, leg) in (arc.first..).zip(arc.legs) {
            if scenario.airspace().cost(leg.from, leg.to).is_none() {
                found.push(Violation::Forbidden(id(), number));
            }
            // Climbs count from the lowest point since the last one, so that small ones add up.
            let feet = leg.to.altitude().as_feet();
            let climbs = scenario.continuous_descent && feet > lowest_ft + 1e3 * TOLERANCE;
            lowest_ft = if climbs { feet } else { lowest_ft.min(feet) };
            if climbs || (arc_is_steep && is_steep(leg)) {
                found.push(Violation::Slope(id(), number));
            }
            if arc_is_unflyable && leg.fuel(model).is_none() {
                found.push(Violation::Unflyable(id(), number));
            }
        }
    }
    found.extend(
        manoeuvres::faults(scenario, &arcs)
            .into_iter()
            .map(|point| Violation::Manoeuvre(id(), point)),
    );
    found.extend(flyability::violations(problem, index, flight, &arcs));
}

impl Problem for FreeFlight {
    type Plan = Plan;
    type Violation = Violation;
    type Diagnosis = Diagnosis;

    fn check(&self, plan: &Plan) -> Vec<Violation> {
        violations(self, plan.traffic())
    }

    fn cost(&self, plan: &Plan) -> f64 {
        let scenario = self.scenario();
        let cost = |flight: &Flight| {
            let cells: f64 = arcs::legs(flight)?
                .iter()
                .map(|leg| scenario.airspace().cost(leg.from, leg.to))
                .sum::<Option<_>>()?;
            let arrival = scenario.arrival_cost(&scenario.aircraft()[self.index_of(flight)?])(
                flight.trajectory().end(),
            );
            Some(scenario.fuel_weight * self.fuel(flight)?.as_kilograms() + cells + arrival)
        };
        plan.traffic()
            .flights()
            .iter()
            .fold(0.0, |sum, flight| sum + cost(flight).unwrap_or(f64::INFINITY))
    }
}
