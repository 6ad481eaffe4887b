//! How good one aircraft's clearance is among the others.

use std::ops::Add;
use std::sync::Arc;

use atm_grid::Place;
use atm_types::{Time, TimeSpan};

use super::clearance::Clearance;
use super::ground_track::direction_of;
use super::pilot::{Pilot, ground};
use super::track::Track;
use crate::free_flight::arcs::Leg;
use crate::free_flight::flyability::{SPEED_LIMIT, SPEED_LIMIT_BELOW};

/// A mile that cannot be flown counts like so many seconds of conflict.
const FAULT_PER_NM: f64 = 20.0;
/// An instruction is given only if it saves the cost of so many miles.
const WAYPOINT_NM: f64 = 1.0;
const LEVEL_OFF_NM: f64 = 1.0;
const SPEED_CHANGE_NM: f64 = 0.7;
const NM_PER_RADIAN: f64 = 1.0;
/// An aircraft is taken to enter towards its fix. To start the opposite way counts like this.
const TURNING_BACK_NM: f64 = 20.0;
/// The way in which it starts is that to where it is after this time.
const START_S: f64 = 90.0;

/// Less is better. The fault decides, and the cost only between equal faults.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub(super) struct Score {
    /// How much is wrong, in about seconds. It is zero for a valid trajectory.
    pub fault: f64,
    pub cost: f64,
}

impl Score {
    pub const WORST: Self = Self { fault: f64::INFINITY, cost: f64::INFINITY };
}

impl Add for Score {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { fault: self.fault + other.fault, cost: self.cost + other.cost }
    }
}

/// A clearance with its trajectory.
pub(super) struct Flown {
    pub aircraft: usize,
    pub clearance: Clearance,
    pub track: Track,
    /// On its own. The cost includes the workload.
    pub alone: Score,
}

/// What one aircraft must keep clear of.
#[derive(Default)]
pub(super) struct Others<'a> {
    pub flown: Vec<Arc<Flown>>,
    /// Where those without a trajectory will appear.
    pub entries: Vec<&'a Track>,
}

/// Scores the clearances of one aircraft.
pub(super) struct Judge<'a> {
    pub pilot: &'a Pilot<'a>,
    pub others: &'a Others<'a>,
    /// About what a mile costs it. That is the unit of workload.
    pub mile_cost: f64,
    /// What each second to its arrival costs those that queue behind it.
    pub haste: f64,
}

impl Judge<'_> {
    /// The clearance as it is flown, if it scores better than `to_beat`. The cheap terms come
    /// first, since most clearances lose by them.
    pub fn better(&self, clearance: Clearance, to_beat: Score) -> Option<(Flown, Score)> {
        let track = self.pilot.fly(&clearance)?;
        let mut alone = self.on_arrival(&track);
        alone.cost += self.mile_cost * self.workload_nm(&clearance, &track);
        let mut flown = Flown { aircraft: self.pilot.index, clearance, track, alone };
        let with_others = self.with_others(&flown, to_beat.fault - alone.fault);
        if alone + with_others >= to_beat {
            return None;
        }
        flown.alone = alone + self.on_the_way(&flown.track, to_beat.fault)?;
        let score = flown.alone + with_others;
        (score < to_beat).then_some((flown, score))
    }

    /// What the others add to its score.
    pub fn among_others(&self, flown: &Flown) -> Score {
        self.with_others(flown, f64::INFINITY)
    }

    /// It stops counting once the fault is over `most`.
    fn with_others(&self, flown: &Flown, most: f64) -> Score {
        let minima = self.pilot.problem.scenario().minima();
        let others = &self.others.flown;
        let mut fault: f64 = others.iter().map(|other| self.runway_fault(flown, other)).sum();
        let entries = self.others.entries.iter().copied();
        for track in others.iter().map(|other| &other.track).chain(entries) {
            if fault > most {
                break;
            }
            fault += flown.track.conflict_s(track, minima);
        }
        let flight_s = flown.track.end_s() - self.pilot.aircraft().release().as_seconds();
        Score { fault, cost: self.haste * flight_s }
    }

    /// Whether the two cannot both be flown.
    pub fn conflicts(&self, flown: &Flown, other: &Flown) -> bool {
        let minima = self.pilot.problem.scenario().minima();
        self.runway_fault(flown, other) + flown.track.conflict_s(&other.track, minima) > 0.0
    }

    /// The seconds by which one of two arrivals must move.
    fn runway_fault(&self, flown: &Flown, other: &Flown) -> f64 {
        let problem = self.pilot.problem;
        let behind_s = flown.track.end_s() - other.track.end_s();
        if behind_s.abs() >= problem.longest_runway_separation().as_seconds() {
            return 0.0;
        }
        let [own, others] =
            [flown, other].map(|one| (one.aircraft, self.pilot.approach(&one.clearance)));
        let later_s = problem.runway_separation(others, own).as_seconds() - behind_s;
        let earlier_s = problem.runway_separation(own, others).as_seconds() + behind_s;
        later_s.min(earlier_s).max(0.0)
    }

    fn on_arrival(&self, track: &Track) -> Score {
        let aircraft = self.pilot.aircraft();
        let arrival = Time::seconds(track.end_s());
        let (earliest, latest) = aircraft.arrival_window().into_inner();
        Score {
            fault: (earliest - arrival).as_seconds().max((arrival - latest).as_seconds()).max(0.0),
            cost: self.pilot.problem.scenario().arrival_cost(aircraft)(arrival),
        }
    }

    /// The cells and the fuel; `None` if the fault is over `most`.
    fn on_the_way(&self, track: &Track, most: f64) -> Option<Score> {
        let scenario = self.pilot.problem.scenario();
        let mut score = Score::default();
        let mut legs = Vec::with_capacity(track.segments.len());
        for segment in &track.segments {
            let leg = Leg {
                from: Place::try_from(segment.start.0).ok()?,
                to: Place::try_from(segment.end.0).ok()?,
                duration: TimeSpan::seconds(segment.end_s - segment.start_s),
            };
            match scenario.airspace().cost(leg.from, leg.to) {
                Some(cells) => score.cost += cells,
                None => score.fault += FAULT_PER_NM * leg.length().as_nautical_miles(),
            }
            if score.fault > most {
                return None;
            }
            legs.push(leg);
        }
        for leg in legs {
            let slope_deg = leg.slope_deg();
            let climbs = leg.to.altitude() > leg.from.altitude();
            let is_allowed =
                slope_deg <= scenario.steepest_deg && !(climbs && scenario.continuous_descent);
            let fuel_kg = leg.fuel(self.pilot.model()).map(|fuel| fuel.as_kilograms());
            match fuel_kg.filter(|&kg| is_allowed && kg >= 0.0) {
                Some(kg) => score.cost += scenario.fuel_weight * kg,
                // With the square of the slope, a longer way down is the smaller fault.
                None => score.fault += leg.length().as_nautical_miles() * (1.0 + slope_deg.powi(2)),
            }
        }
        Some(score)
    }

    /// What the instructions of a clearance must save to be worth giving, in miles.
    fn workload_nm(&self, clearance: &Clearance, track: &Track) -> f64 {
        let is_limited = self.pilot.problem.scenario().speed_limit
            && self.pilot.approach(clearance).place().altitude() < SPEED_LIMIT_BELOW;
        let limit_kt = if is_limited { SPEED_LIMIT.as_knots() } else { f64::INFINITY };
        let speeds_kt =
            [clearance.cas_kt, clearance.cas_kt.min(limit_kt), self.pilot.slow_cas_kt(clearance)];
        let speed_changes = speeds_kt.windows(2).filter(|pair| pair[1] < pair[0]).count();
        let source = ground(self.pilot.aircraft().source());
        let direct = direction_of(ground(self.pilot.approach(clearance).place()) - source);
        let first = direction_of(track.place_after(START_S) - source);
        // From 0 to 1, and next to nothing for the usual vector of up to 45°.
        let turning_back = ((first - direct) / 2.0).sin().powi(4);
        TURNING_BACK_NM * turning_back
            + WAYPOINT_NM * clearance.waypoints.len() as f64
            + NM_PER_RADIAN * track.turned
            + SPEED_CHANGE_NM * speed_changes as f64
            + clearance.level_off.map_or(0.0, |_| LEVEL_OFF_NM)
    }
}
