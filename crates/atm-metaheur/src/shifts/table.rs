//! The differences of shifts at which pairs are in conflict.
//!
//! All pairs within the limits would be too many, and most flights stay near their filed time. So
//! each flight has a *radius*, which grows when a search wants to go further.
//!
//! **Statement.** If each flight's shift is within its radius, the table has every conflict.
//!
//! **Why.** A flight with the radius r has been tested against all others for differences of up to
//! 2r. The difference between two flights is at most twice the larger of their radii.

use std::ops::RangeInclusive;

use atm_separation::engine::{Encounter, LagFinder, Lags, Track, TrackIndex};
use atm_types::parallel::*;
use atm_types::{Frame, Run};

use crate::bound::Bound;
use crate::course::Course;
use crate::problem::Deconfliction;
use crate::state::spare_nm;

/// The radius with which all flights start.
const FIRST_RADIUS_S: f64 = 420.0;

/// A flight is in conflict with `other` if its own shift less the other's is from `from` to `to`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Ban {
    pub other: u32,
    pub from: i16,
    pub to: i16,
}

impl Ban {
    /// The same, as `other` sees it.
    pub fn reversed(self, flight: u32) -> Self {
        Self { other: flight, from: -self.to, to: -self.from }
    }

    #[inline]
    pub fn holds(self, difference: i32) -> bool {
        (i32::from(self.from)..=i32::from(self.to)).contains(&difference)
    }
}

/// It asks for the [spare](crate::state::spare_nm) too, so it bans a little more than the rule.
pub(super) struct Table<'a> {
    problem: &'a Deconfliction,
    courses: &'a [Course],
    bound: &'a Bound,
    /// The flights as filed.
    index: TrackIndex,
    radii: Vec<i32>,
    /// For each flight. Pairs that no plan separates are left out.
    pub bans: Vec<Vec<Ban>>,
}

impl<'a> Table<'a> {
    /// `None` past the limit on encounters, or if the run reaches a limit first.
    pub fn new(
        problem: &'a Deconfliction,
        courses: &'a [Course],
        bound: &'a Bound,
        run: &Run,
    ) -> Option<Self> {
        let widest = courses.iter().map(Course::widest_shift).max().unwrap_or(0);
        let radius =
            ((FIRST_RADIUS_S / problem.shift_step().as_seconds()).ceil() as i32).min(widest);
        let flights = problem.traffic().flights();
        let tracks: Vec<Track> =
            flights.par_iter().map(|one| Track::new(one, problem.rule())).collect();
        let mut table = Self {
            problem,
            courses,
            bound,
            index: TrackIndex::default(),
            radii: vec![radius; courses.len()],
            bans: vec![Vec::new(); courses.len()],
        };
        let found = table
            .finder(radius)
            .in_all_within(&tracks, run, |[a, b], lags| Some((a, table.bans_of(a, b, lags))));
        for (flight, bans) in found.ok()?? {
            table.add(flight, bans);
        }
        table.index.set((0..).zip(tracks.into_iter().map(Some)).collect());
        Some(table)
    }

    /// The shifts that a flight's limits allow.
    pub fn allowed(&self, flight: u32) -> RangeInclusive<i32> {
        self.courses[flight as usize].shifts.clone()
    }

    /// Those within its radius.
    #[inline]
    pub fn covered(&self, flight: u32) -> RangeInclusive<i32> {
        let radius = self.radii[flight as usize];
        let allowed = &self.courses[flight as usize].shifts;
        (*allowed.start()).max(-radius)..=(*allowed.end()).min(radius)
    }

    /// Doubles the radius of each of these flights, unless it covers all that is allowed.
    pub fn widen(&mut self, flights: &[u32]) {
        let flights =
            Vec::from_iter(flights.iter().filter(|&&one| self.covered(one) != self.allowed(one)));
        let search = |&&flight: &&u32| {
            let widest = self.courses[flight as usize].widest_shift();
            let radius = (2 * self.radii[flight as usize]).min(widest);
            let mut bans = Vec::new();
            if let Some(track) = self.index.get(flight) {
                self.finder(radius).in_index(&self.index, track, flight, |other, _, lags| {
                    bans.extend(self.bans_of(flight, other, lags));
                });
            }
            (flight, radius, bans)
        };
        let found: Vec<(u32, i32, Vec<Ban>)> = flights.par_iter().map(search).collect();
        for (flight, radius, mut bans) in found {
            // What a flight with a radius this large has found of the pair is complete already.
            let is_new = |ban: &Ban| self.radii[ban.other as usize] < radius;
            bans.retain(is_new);
            let own = std::mem::take(&mut self.bans[flight as usize]);
            let (outdated, kept): (Vec<Ban>, _) = own.into_iter().partition(is_new);
            self.bans[flight as usize] = kept;
            for ban in outdated {
                self.bans[ban.other as usize].retain(|theirs| theirs.other != flight);
            }
            self.add(flight, bans);
            self.radii[flight as usize] = radius;
        }
    }

    /// Whether the exact test finds the pair in conflict at this difference. A proof rests on this
    /// alone.
    pub fn is_conflict(&self, flight: u32, other: u32, difference: i32) -> bool {
        let rule = self.problem.rule();
        let filed = &self.problem.traffic().flights()[flight as usize];
        let shifted = filed.trajectory().shifted(self.problem.shift_step() * f64::from(difference));
        let (Ok(shifted), Some(track)) = (shifted, self.index.get(other)) else { return false };
        let own = Track::new(&filed.clone().with_trajectory(shifted), rule);
        !Encounter::new(rule).losses(&own, track).is_empty()
    }

    fn finder(&self, radius: i32) -> LagFinder<'a> {
        let widest_s = (2.0 * f64::from(radius) + 0.5) * self.problem.shift_step().as_seconds();
        let on_earth = self.problem.traffic().frame() == Some(Frame::Earth);
        LagFinder::new(self.problem.rule(), widest_s).with_spare(spare_nm(on_earth))
    }

    fn bans_of(&self, flight: u32, other: u32, lags: &[Lags]) -> Vec<Ban> {
        let step_s = self.problem.shift_step().as_seconds();
        let in_steps = |lags: &Lags| Ban {
            other,
            from: (lags.seconds.from / step_s).ceil() as i16,
            to: (lags.seconds.to / step_s).floor() as i16,
        };
        let matters = |ban: &Ban| ban.from <= ban.to && !self.bound.is_inseparable(flight, other);
        lags.iter().map(in_steps).filter(matters).collect()
    }

    fn add(&mut self, flight: u32, bans: Vec<Ban>) {
        for ban in &bans {
            self.bans[ban.other as usize].push(ban.reversed(flight));
        }
        self.bans[flight as usize].extend(bans);
    }
}
