//! The checker's tests of what a crew can fly: airspeeds, the intercept, bank and acceleration.
//!
//! A plan has corners, and an aircraft needs time for each:
//!
//! ```text
//! a turn by θ:              2 tan(θ/2) / ω,  with the rate of turn ω = g tan(bank) / v
//! a change of speed by Δv:  Δv / acceleration
//! ```
//!
//! The first is the time that the plan spends between the two ends of a fly-by turn. For a small
//! turn it is θ / ω, and for a reversal it has no end. Half of that time lies before the corner and
//! half after it. It must lie within the flight, and one turn must end before the next starts.
//! Changes of speed follow each other in the same way. So many small corners need as much time as a
//! smooth turn does, and neither a finer grid nor more points can get round the limits.

use atm_types::{Altitude, Flight, Speed};

use super::arcs::{self, StraightArc};
use super::{Approach, ArcCost, FreeFlight, Plan, Violation};
use crate::agility::GRAVITY;

/// The speed limit, and the altitude below which it holds.
pub(super) const SPEED_LIMIT: Speed = Speed::knots(250.0);
pub(super) const SPEED_LIMIT_BELOW: Altitude = Altitude::feet(10_000.0);
/// The steepest bank that an airliner's autopilot commands.
const AIRLINER_BANK_DEG: f64 = 30.0;

/// What is allowed for rounding.
const SPEED_KT: f64 = 0.05;
const TURN_DEG: f64 = 0.01;
const ALTITUDE_FT: f64 = 1e-3;
/// A manoeuvre may be this much early or late, so that a smooth one passes at uneven samples.
const SHIFT_S: f64 = 1.0;
/// A manoeuvre may be this much faster than its limit, since chords are shorter than their curve.
const RATE_SHARE: f64 = 1.01;

/// What a flight does against the limits that its problem sets.
pub(super) fn violations(
    problem: &FreeFlight,
    index: usize,
    flight: &Flight,
    arcs: &[StraightArc],
) -> Vec<Violation> {
    let scenario = problem.scenario();
    let model = &*problem.models[index];
    let mut found = Vec::new();
    if scenario.speed_limit {
        found.extend(past_speed_limit(flight, model, arcs));
    }
    if let Some((approach, last)) = problem.approach(flight).zip(arcs.last()) {
        found.extend(on_approach(flight, model, approach, last));
    }
    if let Some(bank_deg) = scenario.max_bank_deg {
        found.extend(past_bank(flight, arcs, bank_deg));
    }
    if let Some(kt_s) = scenario.max_acceleration_kt_s {
        let points = without_time(arcs, |before, after| {
            let change_kt = (after.whole.speed() - before.whole.speed()).abs().as_knots();
            (change_kt - SPEED_KT) / kt_s
        });
        let id = flight.id();
        found.extend(points.into_iter().map(|point| Violation::Acceleration(id.clone(), point)));
    }
    found
}

impl FreeFlight {
    /// What a crew would reject in a plan although the problem allows it: over 250 kt CAS below
    /// 10,000 ft if there is no speed limit, and turns that need over 30° of bank if there is no
    /// limit on the bank.
    pub fn warnings(&self, plan: &Plan) -> Vec<Violation> {
        let scenario = self.scenario();
        let mut found = Vec::new();
        for flight in plan.traffic().flights() {
            let Some((index, legs)) = self.index_of(flight).zip(arcs::legs(flight)) else {
                continue;
            };
            let arcs = arcs::of(&legs);
            if !scenario.speed_limit {
                found.extend(past_speed_limit(flight, &*self.models[index], &arcs));
            }
            if scenario.max_bank_deg.is_none() {
                found.extend(past_bank(flight, &arcs, AIRLINER_BANK_DEG));
            }
        }
        found
    }
}

fn past_speed_limit(flight: &Flight, model: &dyn ArcCost, arcs: &[StraightArc]) -> Vec<Violation> {
    let fault = |arc: &StraightArc| {
        // At one true airspeed, CAS is highest where the air is densest.
        let lowest = arc.whole.lowest();
        let cas = model.calibrated_airspeed(arc.whole.true_airspeed(), lowest)?;
        let is_low = (SPEED_LIMIT_BELOW - lowest).as_feet() > ALTITUDE_FT;
        (is_low && (cas - SPEED_LIMIT).as_knots() > SPEED_KT)
            .then(|| Violation::SpeedLimit(flight.id().clone(), arc.first, cas))
    };
    arcs.iter().filter_map(fault).collect()
}

fn on_approach(
    flight: &Flight,
    model: &dyn ArcCost,
    approach: &Approach,
    last: &StraightArc,
) -> Vec<Violation> {
    let mut found = Vec::new();
    if let Some(angle_deg) = approach.intercept_deg(last.whole.from)
        && angle_deg > approach.max_intercept_deg() + TURN_DEG
    {
        found.push(Violation::Intercept(flight.id().clone(), angle_deg));
    }
    let cas = model.calibrated_airspeed(last.whole.true_airspeed(), last.whole.to.altitude());
    if let Some((cas, most)) = cas.zip(approach.max_cas())
        && (cas - most).as_knots() > SPEED_KT
    {
        found.push(Violation::ApproachSpeed(flight.id().clone(), cas));
    }
    found
}

fn past_bank(flight: &Flight, arcs: &[StraightArc], bank_deg: f64) -> Vec<Violation> {
    let points = without_time(arcs, |before, after| {
        let [before, after] = [before.whole, after.whole];
        let turn_deg = before.to.turn_deg(before.from, after.to).unwrap_or(0.0) - TURN_DEG;
        let speed = before.speed().as_metres_per_second().max(after.speed().as_metres_per_second());
        let radians_per_second = GRAVITY * bank_deg.to_radians().tan() / speed;
        2.0 * (turn_deg / 2.0).to_radians().tan() / radians_per_second
    });
    points.into_iter().map(|point| Violation::Bank(flight.id().clone(), point)).collect()
}

/// The numbers of the points whose manoeuvre finds no time, if each `needs` so many seconds.
///
/// Each starts as early as it may, which leaves the most for the later ones.
fn without_time(
    arcs: &[StraightArc],
    needs: impl Fn(&StraightArc, &StraightArc) -> f64,
) -> Vec<usize> {
    let flight_s: f64 = arcs.iter().map(|arc| arc.whole.duration.as_seconds()).sum();
    let mut points = Vec::new();
    let mut corner_s = 0.0;
    let mut busy_until_s = 0.0_f64;
    for (before, after) in arcs.iter().zip(arcs.iter().skip(1)) {
        corner_s += before.whole.duration.as_seconds();
        let needed_s = needs(before, after) / RATE_SHARE;
        if needed_s <= 0.0 {
            continue;
        }
        let centred_start_s = corner_s - needed_s / 2.0;
        let start_s = busy_until_s.max(centred_start_s - SHIFT_S);
        let is_within_flight = centred_start_s >= 0.0 && centred_start_s + needed_s <= flight_s;
        if is_within_flight && start_s <= centred_start_s + SHIFT_S {
            busy_until_s = start_s + needed_s;
        } else {
            // It takes no time from the next one, so that one fault is reported once.
            points.push(after.first);
        }
    }
    points
}
