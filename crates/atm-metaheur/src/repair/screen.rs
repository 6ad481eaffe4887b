//! A fast estimate of which flights each route and shift would meet: the vectorised shortcut of the
//! separation term.
//!
//! 1. *Gather.* The index gives the strides of other flights near the [scope](super::scope): the
//!    filed flight, widened by all the routes and shifts that are to be tried.
//! 2. *[Sift](super::sift).* Each stride that some route may meet becomes a [`Threat`], with the
//!    shifts at which it may.
//! 3. *Test.* Each threat is tested against a whole [`Fan`] of routes at once.
//!
//! **What step 2 rests on.** Let a route r stay within the spread s of the filed flight f, and let
//! o be the other flight. By the triangle inequality,
//!
//! ```text
//! |r(t) − o(t)| < radius   implies   |f(t) − o(t)| < radius + s.
//! ```
//!
//! So one test of the filed flight against a wider cylinder rules a stride out for all routes.
//!
//! **What step 3 rests on.** No penalty weight is negative, so a route's total only grows as
//! threats are added. Once every total has reached the cutoff, the other threats cannot change the
//! answer.
//!
//! The screen proves nothing. It works on straight lines in single precision, and
//! [copies](super::copies) stand in for wakes. It only ranks: whatever is chosen
//! is tested exactly. So an error here can lose a good move, and can never let a conflict into a
//! plan.

use atm_separation::engine::{Encounter, Reach, Stride};
use fearless_simd::{Level, dispatch};

use super::extents::Extents;
use super::fan::Fan;
use super::lanes::{Lanes, ROUTES, any};
use super::scope::{Scope, Stretch};
use super::sift::Sieve;
use super::threat::{SHIFTS, Threat};
use super::visit::{Visit, WeightOf};

#[derive(Default)]
pub(super) struct Screen {
    /// Those of one flight stand together, so that its weight counts once.
    threats: Vec<Threat>,
    /// From the first shift to each.
    offsets_s: [f32; SHIFTS],
    outline: Vec<Stride>,
    stretches: Vec<Stretch>,
}

impl Screen {
    /// Steps 1 and 2.
    pub fn gather(&mut self, visit: &Visit, encounter: &Encounter, scope: &Scope) {
        debug_assert!((1..=SHIFTS).contains(&scope.shifts_s.len()) && scope.shifts_s.is_sorted());
        debug_assert_eq!(scope.spread_nm.len(), scope.stations.len());
        let first_shift_s = scope.shifts_s[0];
        let origin_s = visit.filed.trajectory().start().as_seconds() + first_shift_s;
        self.offsets_s = [0.0; SHIFTS];
        for (offset_s, shift_s) in self.offsets_s.iter_mut().zip(scope.shifts_s) {
            *offset_s = (shift_s - first_shift_s) as f32;
        }
        self.outline.clear();
        self.stretches.clear();
        scope.lay_out(origin_s, &mut self.stretches, &mut self.outline);

        // The outline stands at the middle of the shifts and delays, so half of them is added.
        let reach = encounter.reach();
        let time_s = reach.time_s + (scope.width_s() + f64::from(scope.delay_s)) / 2.0;
        let near = visit.index.near(&self.outline, Reach { time_s, ..reach });

        self.threats.clear();
        let sieve = Sieve {
            visit,
            encounter,
            scope,
            stretches: &self.stretches,
            extents: Extents::new(&self.stretches, self.offsets_s[scope.shifts_s.len() - 1]),
            offsets_s: self.offsets_s,
            origin_s,
        };
        dispatch!(Level::new(), _simd => sieve.sift(&near, &mut self.threats));
        debug_assert!(self.threats.is_sorted_by_key(|threat| threat.flight));
    }

    /// The weights of the flights that the filed route meets at shift number `shift`. The gathering
    /// must have had no spread, so that step 2 has given the answer already.
    pub fn penalty_as_filed(&self, shift: usize, weight_of: WeightOf) -> f64 {
        let is_met = |threats: &&[Threat]| threats.iter().any(|one| one.shifts.contains(shift));
        self.by_flight().filter(is_met).map(|threats| weight_of(threats[0].flight)).sum()
    }

    /// Step 3. Adds to each route's total the weight of each flight that it meets at shift number
    /// `shift`. It gives `false`, and leaves the totals unfinished, if that takes all of them to
    /// `cutoff`.
    pub fn add_penalties(
        &self,
        fan: &Fan,
        shift: usize,
        weight_of: WeightOf,
        cutoff: f32,
        totals: &mut Lanes,
    ) -> bool {
        dispatch!(Level::new(), _simd => self.add_in_lanes(fan, shift, weight_of, cutoff, totals))
    }

    #[inline(always)]
    fn by_flight(&self) -> impl Iterator<Item = &[Threat]> {
        self.threats.chunk_by(|a, b| a.flight == b.flight)
    }

    /// Inlined, so that it takes the instruction set of its caller.
    #[inline(always)]
    #[allow(clippy::needless_range_loop, reason = "each loop walks several arrays in step")]
    fn add_in_lanes(
        &self,
        fan: &Fan,
        shift: usize,
        weight_of: WeightOf,
        cutoff: f32,
        totals: &mut Lanes,
    ) -> bool {
        let offset_s = self.offsets_s[shift];
        for threats in self.by_flight() {
            if !threats.iter().any(|threat| threat.shifts.contains(shift)) {
                continue;
            }
            // Whether each route meets this flight, in numbers as wide as those of the kernel.
            let mut met = [0_u32; ROUTES];
            for &threat in threats.iter().filter(|threat| threat.shifts.contains(shift)) {
                let rib = &fan.ribs[threat.station as usize];
                let next = &fan.ribs[threat.station as usize + 1];
                for lane in 0..ROUTES {
                    let ground = [rib.ground[0][lane], rib.ground[1][lane], rib.ground[2][lane]];
                    let velocity =
                        [rib.velocity[0][lane], rib.velocity[1][lane], rib.velocity[2][lane]];
                    let start_s = rib.time_s[lane] + offset_s;
                    let duration_s = next.time_s[lane] - rib.time_s[lane];
                    met[lane] |= u32::from(threat.meets(start_s, duration_s, ground, velocity));
                }
            }
            if any(&met, |met| met != 0) {
                let weight = weight_of(threats[0].flight) as f32;
                debug_assert!(weight >= 0.0, "the cutoff needs totals that only grow");
                for lane in 0..ROUTES {
                    totals[lane] += if met[lane] != 0 { weight } else { 0.0 };
                }
                if !any(totals, |total| total < cutoff) {
                    return false;
                }
            }
        }
        true
    }
}
