//! Flying a clearance.
//!
//! The speeds are set backwards from the fix, like the ground track. Each leg is as fast as its
//! clearance and the limits allow, but no faster than the aircraft can slow down from for the next
//! leg. So it slows in time for 10,000 ft and for the approach.

use std::f64::consts::{PI, TAU};
use std::ops::RangeInclusive;

use atm_grid::Place;
use atm_types::geometry::Vec3;
use atm_types::{Altitude, Length, Speed};

use super::airspeeds::{self, Airspeeds};
use super::clearance::{Clearance, SHORTEST_FINAL_NM};
use super::descent::Descent;
use super::ground_track::{GroundTrack, direction_of, unit};
use super::track::Track;
use crate::agility::turn_radius;
use crate::free_flight::{Aircraft, Approach, ArcCost, FreeFlight};

const HOUR_S: f64 = 3600.0;
/// The bank if the problem sets none.
const USUAL_BANK_DEG: f64 = 25.0;
/// No turn is faster than a standard-rate turn, in radians a second.
const STANDARD_RATE: f64 = 3_f64.to_radians();
/// What a jet can lose while it descends, unless the problem allows less.
const USUAL_DECELERATION_KT_S: f64 = 0.5;
/// A turn is this much wider than its estimated speed needs.
const RADIUS_MARGIN: f64 = 1.06;
/// The most that one chord of a turn turns.
const CHORD_DEG: f64 = 10.0;
/// A straight leg is about this long at one CAS, and lasts about this long while the CAS falls.
const STEADY_LEG_NM: f64 = 3.0;
const SLOWING_LEG_S: f64 = 15.0;
/// A long route has longer legs, so that its straight lines have about so many at most.
const MOST_STEADY_LEGS: f64 = 60.0;
/// Angles and speeds stay this far inside their limits.
const MARGIN: f64 = 1e-3;

/// One aircraft, and what it needs to fly any clearance.
pub(super) struct Pilot<'a> {
    pub problem: &'a FreeFlight,
    pub index: usize,
    /// The places of those that it may take, among the scenario's approaches.
    pub approaches: Vec<usize>,
    /// The calibrated airspeeds that make a difference to it.
    pub cas_kt: RangeInclusive<f64>,
    airspeeds: Airspeeds,
    /// For each approach, the greatest true airspeed at its fix.
    at_fix_kt: Vec<f64>,
    bank_deg: f64,
    deceleration_kt_s: f64,
}

/// A leg, as it is drawn back from the fix.
struct Leg {
    start: Vec3,
    tas_kt: f64,
    ground_kt: f64,
    seconds: f64,
}

/// A place with its height left out.
pub(super) fn ground(place: Place) -> Vec3 {
    let [east, north, _] = place.coordinates();
    Vec3([east, north, 0.0])
}

impl<'a> Pilot<'a> {
    pub fn new(problem: &'a FreeFlight, index: usize) -> Self {
        let scenario = problem.scenario();
        let aircraft = &scenario.aircraft()[index];
        let model = &*problem.models[index];
        let all = scenario.approaches();
        let source_ft = aircraft.source().altitude().as_feet();
        let fix_ft = |approach: &Approach| approach.place().altitude().as_feet();
        let lowest_ft = all.iter().map(fix_ft).fold(source_ft, f64::min);
        let highest_ft = all.iter().map(fix_ft).fold(source_ft, f64::max);
        let envelope = |feet: f64| model.speeds(Altitude::feet(feet));
        let least_kt = airspeeds::cas_kt(model, envelope(lowest_ft).start().as_knots(), lowest_ft);
        let most_kt = airspeeds::cas_kt(model, envelope(source_ft).end().as_knots(), source_ft);
        let at_fix_kt = |approach: &Approach| match approach.max_cas() {
            Some(cas) => airspeeds::tas_kt(model, cas.as_knots(), fix_ft(approach)) - MARGIN,
            None => f64::INFINITY,
        };
        let allowed_kt_s = scenario.max_acceleration_kt_s.unwrap_or(f64::INFINITY);
        Self {
            problem,
            index,
            approaches: (0..all.len()).filter(|&one| aircraft.may_take(all[one].name())).collect(),
            cas_kt: least_kt..=most_kt,
            airspeeds: Airspeeds::new(model, lowest_ft, highest_ft, scenario.speed_limit),
            at_fix_kt: all.iter().map(at_fix_kt).collect(),
            bank_deg: scenario.max_bank_deg.unwrap_or(USUAL_BANK_DEG),
            // Rounding the arrival and the times must not take it past the limit.
            deceleration_kt_s: USUAL_DECELERATION_KT_S.min(0.9 * allowed_kt_s),
        }
    }

    pub fn aircraft(&self) -> &'a Aircraft {
        &self.problem.scenario().aircraft()[self.index]
    }

    pub fn model(&self) -> &'a dyn ArcCost {
        &*self.problem.models[self.index]
    }

    pub fn approach(&self, clearance: &Clearance) -> &'a Approach {
        &self.problem.scenario().approaches()[clearance.approach]
    }

    /// The trajectory; `None` if the waypoints leave no room for the turns.
    pub fn fly(&self, clearance: &Clearance) -> Option<Track> {
        let source = self.aircraft().source();
        let fix = self.approach(clearance).place();
        let descent_over = |route_nm: f64| {
            Descent::new(clearance, source.altitude().as_feet(), fix.altitude().as_feet(), route_nm)
        };
        // The radii depend on the altitudes, and those on the length. Two rounds settle that.
        let direct_nm = source.distance_to(fix).as_nautical_miles();
        let sketch = self.ground_track(clearance, &descent_over(direct_nm.max(1.0)))?;
        let route = self.ground_track(clearance, &descent_over(sketch.length_nm))?;
        let legs = self.legs(clearance, &route, &descent_over(route.length_nm))?;

        // An arrival on a whole second can meet any window and any separation exactly.
        let flight_s: f64 = legs.iter().map(|leg| leg.seconds).sum();
        let stretch = flight_s.ceil() / flight_s;
        let release_s = self.aircraft().release().as_seconds();
        let mut points = vec![(release_s, Vec3(source.coordinates()))];
        let mut elapsed_s = 0.0;
        for pair in legs.windows(2).rev() {
            elapsed_s += pair[1].seconds * stretch;
            points.push((release_s + elapsed_s, pair[0].start));
        }
        points.push((release_s + flight_s.ceil(), Vec3(fix.coordinates())));
        flight_s.is_finite().then(|| Track::new(&points, route.turned))
    }

    fn ground_track(&self, clearance: &Clearance, descent: &Descent) -> Option<GroundTrack> {
        let approach = self.approach(clearance);
        let fix = ground(approach.place());
        let source = ground(self.aircraft().source());
        if clearance.waypoints.last().is_some_and(|&last| (last - fix).norm() < SHORTEST_FINAL_NM) {
            return None;
        }
        let mut route = GroundTrack::ending_at(fix);
        if let Some(heading_deg) = approach.heading_deg() {
            // The direction from the fix back along the centre line, anticlockwise from east.
            let centre_line = (270.0 - heading_deg).to_radians();
            let last = *clearance.waypoints.last().unwrap_or(&source);
            let off = (direction_of(last - fix) - centre_line + PI).rem_euclid(TAU) - PI;
            let most = (clearance.intercept_share * approach.max_intercept_deg()).to_radians();
            if off.abs() > most {
                let intercept = (most - MARGIN.to_radians()).max(0.0).copysign(off);
                route.straight_to(fix + unit(centre_line + intercept) * clearance.final_nm)?;
            }
        }
        let corner_deg = self.problem.scenario().max_turn_deg.unwrap_or(CHORD_DEG);
        let chord_angle = corner_deg.clamp(0.5, CHORD_DEG).to_radians();
        let radius_nm = |to_go_nm: f64| {
            RADIUS_MARGIN * self.radius_nm(self.estimated_kt(clearance, descent, to_go_nm))
        };
        for &target in clearance.waypoints.iter().rev().chain([&source]) {
            route.turn_to(target, chord_angle, radius_nm)?;
        }
        Some(route)
    }

    /// Of the tightest turn at a speed.
    fn radius_nm(&self, knots: f64) -> f64 {
        let by_bank = turn_radius(Speed::knots(knots), self.bank_deg).as_nautical_miles();
        by_bank.max(knots / HOUR_S / STANDARD_RATE)
    }

    /// About the true airspeed at a distance to go, and rather more than less.
    fn estimated_kt(&self, clearance: &Clearance, descent: &Descent, to_go_nm: f64) -> f64 {
        let tas_kt = |cas_kt: f64, to_go_nm: f64| {
            self.airspeeds.on_leg(cas_kt, [descent.feet_at(to_go_nm); 2])
        };
        let slow_kt = tas_kt(self.slow_cas_kt(clearance), clearance.slow_nm.min(to_go_nm));
        // At a constant deceleration a, v² grows by 2 a s over a distance s.
        let slowing_nm = (to_go_nm - clearance.slow_nm).max(0.0);
        let squared = slow_kt.powi(2) + 2.0 * self.deceleration_kt_s * HOUR_S * slowing_nm;
        let one_leg_kt = self.deceleration_kt_s * SLOWING_LEG_S / 2.0;
        tas_kt(clearance.cas_kt, to_go_nm).min(squared.sqrt() + one_leg_kt)
    }

    /// The CAS on the last miles.
    pub fn slow_cas_kt(&self, clearance: &Clearance) -> f64 {
        let most_kt = self.approach(clearance).max_cas().map_or(f64::INFINITY, Speed::as_knots);
        clearance.slow_cas_kt.min(clearance.cas_kt).min(most_kt)
    }

    /// From the fix back to the source; `None` if a turn is too tight for its speed after all.
    fn legs(
        &self,
        clearance: &Clearance,
        route: &GroundTrack,
        descent: &Descent,
    ) -> Option<Vec<Leg>> {
        let slow_cas_kt = self.slow_cas_kt(clearance);
        let wanted_kt = |to_go_nm: f64, length_nm: f64| {
            let is_slow = to_go_nm < clearance.slow_nm - MARGIN;
            let cas_kt = if is_slow { slow_cas_kt } else { clearance.cas_kt };
            let ends_ft = [to_go_nm, to_go_nm + length_nm].map(|miles| descent.feet_at(miles));
            self.airspeeds.on_leg(cas_kt, ends_ft)
        };
        let steady_nm = STEADY_LEG_NM.max(route.length_nm / MOST_STEADY_LEGS);
        let mut legs = Vec::<Leg>::with_capacity(64);
        let mut end = ground(self.approach(clearance).place());
        let mut to_go_nm = 0.0;
        for piece in &route.pieces {
            let mut left_nm = piece.length_nm;
            while left_nm > 0.0 {
                // What is left of a piece is cut evenly, so that no leg is a sliver.
                let part_nm = |about_nm: f64| left_nm / (left_nm / about_nm).round().max(1.0);
                let mut length_nm =
                    if piece.radius_nm.is_some() { left_nm } else { part_nm(steady_nm) };
                let is_short = legs.last().is_none_or(|next| {
                    let change_kt = wanted_kt(to_go_nm, length_nm) - next.tas_kt;
                    change_kt > USUAL_DECELERATION_KT_S * SLOWING_LEG_S
                });
                if is_short && piece.radius_nm.is_none() {
                    // About a mile, at the speeds of a terminal area.
                    length_nm = part_nm(steady_nm / STEADY_LEG_NM);
                }
                let end_ft = descent.feet_at(to_go_nm);
                let start_ft = descent.feet_at(to_go_nm + length_nm);
                let path_nm = length_nm.hypot(Length::feet(start_ft - end_ft).as_nautical_miles());
                // The limits on changes of speed are on the ground speed, which a slope lowers.
                let level_share = length_nm / path_nm;
                let tas_kt = match legs.last() {
                    Some(next) => {
                        let wanted_ground_kt = wanted_kt(to_go_nm, length_nm) * level_share;
                        self.ground_kt_before(next, wanted_ground_kt, length_nm) / level_share
                    }
                    None => wanted_kt(0.0, length_nm).min(self.at_fix_kt[clearance.approach]),
                };
                let is_too_tight = piece.radius_nm.is_some_and(|own| own < self.radius_nm(tas_kt));
                if is_too_tight || tas_kt.is_nan() || tas_kt <= 0.0 {
                    return None;
                }
                left_nm -= length_nm;
                to_go_nm += length_nm;
                let start = piece.start.lerp(end, left_nm / piece.length_nm);
                let start = start + Vec3([0.0, 0.0, start_ft]);
                let ground_kt = tas_kt * level_share;
                legs.push(Leg { start, tas_kt, ground_kt, seconds: HOUR_S * path_nm / tas_kt });
            }
            end = piece.start;
        }
        Some(legs)
    }

    /// The ground speed nearest to `wanted_kt` from which that of the `next` leg can be reached.
    fn ground_kt_before(&self, next: &Leg, wanted_kt: f64, length_nm: f64) -> f64 {
        // The change may take half of each leg, so that it is over before the next one starts.
        let own_s = HOUR_S * length_nm / wanted_kt.max(next.ground_kt);
        let at_one_point_kt = self.problem.scenario().max_speed_change_kt.unwrap_or(f64::INFINITY);
        let most_kt = (self.deceleration_kt_s * own_s.min(next.seconds)).min(0.8 * at_one_point_kt);
        wanted_kt.min(next.ground_kt + most_kt).max(next.ground_kt - most_kt)
    }
}
