//! Clearances for the search to try: the plain one, random ones, and small changes to one.

use std::f64::consts::TAU;

use atm_types::geometry::{Vec3, lerp};
use rand::RngExt;
use rand::seq::IndexedRandom;
use rand_chacha::ChaCha8Rng;

use super::clearance::{Clearance, LevelOff, SHORTEST_FINAL_NM};
use super::ground_track::unit;
use super::pilot::{Pilot, ground};

const MOST_WAYPOINTS: usize = 4;
/// The last speed is reached at least this far before the fix.
const SHORTEST_SLOW_NM: f64 = 1.0;
/// A path of 3°.
const USUAL_FEET_PER_NM: f64 = 318.0;
/// From 1° to 4.5°. A descent is steeper only if its route is too short for that.
const FEET_PER_NM: [f64; 2] = [106.0, 478.0];
/// Controllers give speeds and levels in round numbers.
const SPEED_STEP_KT: f64 = 10.0;
const LEVEL_STEP_FT: f64 = 1000.0;
const ABOVE_LEAST_KT: f64 = 2.0;

/// Up or down, with a size that is as likely to be in one decade as in another. So some changes
/// leap to another solution, and others close in on a limit.
fn step(rng: &mut ChaCha8Rng, least: f64, most: f64) -> f64 {
    let size = least * (most / least).powf(rng.random());
    if rng.random() { size } else { -size }
}

fn any_direction(rng: &mut ChaCha8Rng) -> Vec3 {
    unit(TAU * rng.random::<f64>())
}

impl Pilot<'_> {
    /// Direct to an approach, on a path of 3°.
    pub fn plain_clearance(&self, approach: usize) -> Clearance {
        Clearance {
            approach,
            waypoints: Vec::new(),
            intercept_share: 1.0,
            final_nm: SHORTEST_FINAL_NM,
            feet_per_nm: USUAL_FEET_PER_NM,
            level_off: None,
            cas_kt: self.round_speed(250.0),
            slow_cas_kt: f64::INFINITY,
            slow_nm: SHORTEST_SLOW_NM,
        }
    }

    pub fn random_clearance(&self, rng: &mut ChaCha8Rng) -> Clearance {
        let approach = self.approaches[rng.random_range(0..self.approaches.len())];
        let mut clearance = self.plain_clearance(approach);
        for _ in 0..[0, 1, 1, 1, 2, 2, 3][rng.random_range(0..7)] {
            self.add_waypoint(&mut clearance, 2.0, rng);
        }
        clearance.cas_kt = self.random_speed(rng);
        if rng.random() {
            clearance.final_nm += step(rng, 1.0, 20.0).abs();
        }
        if rng.random_bool(0.3) {
            clearance.feet_per_nm = rng.random_range(FEET_PER_NM[0]..FEET_PER_NM[1]);
        }
        if rng.random_bool(0.3) {
            clearance.level_off = Some(self.random_level_off(&clearance, rng));
        }
        clearance
    }

    /// The route of another aircraft, if it ends at an approach that this one may take.
    pub fn following(&self, leader: &Clearance, rng: &mut ChaCha8Rng) -> Option<Clearance> {
        let cas_kt =
            if rng.random() { self.random_speed(rng) } else { self.round_speed(leader.cas_kt) };
        self.approaches.contains(&leader.approach).then(|| Clearance { cas_kt, ..leader.clone() })
    }

    /// With one change, or a few: along a limit, only two changes together gain.
    pub fn varied(&self, clearance: &Clearance, rng: &mut ChaCha8Rng) -> Clearance {
        let mut varied = clearance.clone();
        for _ in 0..[1, 1, 2, 2, 3][rng.random_range(0..5)] {
            match rng.random_range(0..10) {
                0..5 => self.vary_route(&mut varied, rng),
                5..8 => self.vary_speeds(&mut varied, rng),
                _ => self.vary_descent(&mut varied, rng),
            }
        }
        varied
    }

    fn vary_route(&self, clearance: &mut Clearance, rng: &mut ChaCha8Rng) {
        let count = clearance.waypoints.len();
        let has_heading = self.approach(clearance).heading_deg().is_some();
        match rng.random_range(0..16) {
            0..8 if count > 0 => {
                let waypoint = &mut clearance.waypoints[rng.random_range(0..count)];
                *waypoint = *waypoint + any_direction(rng) * step(rng, 0.1, 12.0);
            }
            8..10 if count > 0 => {
                clearance.waypoints.remove(rng.random_range(0..count));
            }
            10 if self.approaches.len() > 1 => {
                clearance.approach = *self.approaches.choose(rng).unwrap_or(&clearance.approach);
            }
            11 if has_heading => {
                let share = clearance.intercept_share + step(rng, 0.05, 1.0);
                clearance.intercept_share = share.clamp(0.0, 1.0);
            }
            0..3 | 12..15 if has_heading => {
                let final_nm = clearance.final_nm + step(rng, 0.1, 8.0);
                clearance.final_nm = final_nm.max(SHORTEST_FINAL_NM);
            }
            _ if count < MOST_WAYPOINTS => self.add_waypoint(clearance, 0.5, rng),
            _ => {}
        }
    }

    /// Beside the straight line between two neighbours, and at least `least_nm` from a point of it.
    fn add_waypoint(&self, clearance: &mut Clearance, least_nm: f64, rng: &mut ChaCha8Rng) {
        let source = ground(self.aircraft().source());
        let fix = ground(self.approach(clearance).place());
        let position = rng.random_range(0..=clearance.waypoints.len());
        let before = position.checked_sub(1).map_or(source, |number| clearance.waypoints[number]);
        let after = *clearance.waypoints.get(position).unwrap_or(&fix);
        let [low, high] = self.problem.scenario().airspace().corners().map(ground);
        let most_nm = (high - low).norm() / 3.0;
        let aside = any_direction(rng) * step(rng, least_nm.min(most_nm), most_nm);
        clearance.waypoints.insert(position, before.lerp(after, rng.random()) + aside);
    }

    fn vary_speeds(&self, clearance: &mut Clearance, rng: &mut ChaCha8Rng) {
        let change_kt = step(rng, SPEED_STEP_KT, 60.0);
        match rng.random_range(0..8) {
            0..4 => clearance.cas_kt = self.round_speed(clearance.cas_kt + change_kt),
            4 => clearance.slow_cas_kt = self.round_speed(self.slow_cas_kt(clearance) + change_kt),
            5 if clearance.slow_cas_kt.is_finite() => clearance.slow_cas_kt = f64::INFINITY,
            _ => {
                clearance.slow_nm = (clearance.slow_nm + step(rng, 1.0, 30.0)).max(SHORTEST_SLOW_NM)
            }
        }
    }

    fn vary_descent(&self, clearance: &mut Clearance, rng: &mut ChaCha8Rng) {
        match (rng.random_range(0..6), &mut clearance.level_off) {
            (0, _) => clearance.level_off = Some(self.random_level_off(clearance, rng)),
            (1, Some(_)) => clearance.level_off = None,
            (2 | 3, Some(level)) => {
                level.length_nm = (level.length_nm + step(rng, 0.5, 15.0)).max(0.0);
            }
            _ => {
                let feet_per_nm = clearance.feet_per_nm + step(rng, 3.0, 150.0);
                clearance.feet_per_nm = feet_per_nm.clamp(FEET_PER_NM[0], FEET_PER_NM[1]);
            }
        }
    }

    fn random_level_off(&self, clearance: &Clearance, rng: &mut ChaCha8Rng) -> LevelOff {
        let fix_ft = self.approach(clearance).place().altitude().as_feet();
        let feet = lerp(fix_ft, self.aircraft().source().altitude().as_feet(), rng.random());
        LevelOff {
            feet: (feet / LEVEL_STEP_FT).floor() * LEVEL_STEP_FT,
            length_nm: step(rng, 3.0, 60.0).abs(),
        }
    }

    fn random_speed(&self, rng: &mut ChaCha8Rng) -> f64 {
        self.round_speed(lerp(*self.cas_kt.start(), *self.cas_kt.end(), rng.random()))
    }

    fn round_speed(&self, knots: f64) -> f64 {
        let within_kt = knots.max(*self.cas_kt.start()).min(*self.cas_kt.end());
        // At the very edge of the envelope, the speed would follow every change of that edge.
        let fewest_steps = ((self.cas_kt.start() + ABOVE_LEAST_KT) / SPEED_STEP_KT).ceil();
        (within_kt / SPEED_STEP_KT).round().max(fewest_steps) * SPEED_STEP_KT
    }
}
