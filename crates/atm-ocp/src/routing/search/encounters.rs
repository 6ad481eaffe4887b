//! Each aircraft's courses, and the zones of each pair of them, made when they are first needed.
//!
//! An aircraft is never earlier than its course's `earliest` timing, or later than its `latest`.
//! That decides two things for good. One of a pair cannot go first through a zone if it fails to
//! even at its earliest, with the other at its latest. And a zone needs no order if one of them
//! goes first even at its latest, with the other at its earliest.

use std::cell::RefCell;
use std::ops::Range;
use std::rc::Rc;

use atm_grid::petgraph::unionfind::UnionFind;
use atm_types::Run;
use rustc_hash::FxHashMap;

use super::timing::{Course, Timing};
use super::zone::{ROUNDING_S, Zone};
use crate::routing::ScheduledRouting;
use atm_grid::NetworkPath;

/// Two aircraft with more pairs of paths are taken to meet.
const MOST_COMPARED: usize = 16;

/// A zone that two aircraft can both be in.
pub(super) struct Encounter {
    pub aircraft: [usize; 2],
    pub zone: Zone,
    /// Whether each one's speeds and times let it go first.
    pub may_lead: [bool; 2],
}

impl Encounter {
    pub fn timings<'a>(&self, all: &'a [Rc<Timing>]) -> [&'a Timing; 2] {
        self.aircraft.map(|aircraft| &*all[aircraft])
    }

    /// By how many seconds each fails to go first; `None` if one that may does go first, with no
    /// lag over `allowed_s`.
    pub fn lags_s(&self, all: &[Rc<Timing>], allowed_s: f64) -> Option<[f64; 2]> {
        let lag_s = |first: usize| {
            if !self.may_lead[first] {
                return Some(f64::INFINITY);
            }
            self.zone.lag(self.timings(all), first, allowed_s)
        };
        Some([lag_s(0)?, lag_s(1)?])
    }
}

pub(super) type Shared = Rc<[Rc<Encounter>]>;

#[derive(PartialEq, Eq, Hash)]
struct CoursePair {
    aircraft: [usize; 2],
    choices: [usize; 2],
}

/// A clone shares the zones that are known.
#[derive(Clone)]
pub(super) struct Encounters<'a> {
    pub problem: &'a ScheduledRouting,
    /// The first start, from which the search counts its times.
    pub origin_s: f64,
    /// For each aircraft, the cheapest first. A *choice* is a place in this list.
    pub courses: Vec<Vec<Course>>,
    /// The pairs that can be in the air at one time.
    pub pairs: Vec<[usize; 2]>,
    known: Rc<RefCell<FxHashMap<CoursePair, Shared>>>,
}

impl<'a> Encounters<'a> {
    /// Every aircraft has a path.
    pub fn new(problem: &'a ScheduledRouting) -> Self {
        let count = problem.aircraft().len();
        let origin_s = problem.aircraft().iter().map(|one| one.start_s).fold(f64::MAX, f64::min);
        let courses = Vec::from_iter((0..count).map(|aircraft| {
            let paths = 0..problem.paths_of(aircraft).len();
            let mut courses =
                Vec::from_iter(paths.map(|path| Course::new(problem, aircraft, path, origin_s)));
            courses.sort_by(|a, b| a.least_cost.total_cmp(&b.least_cost));
            courses
        }));
        let spans = Vec::from_iter(courses.iter().map(|courses| {
            let end_s = courses.iter().map(|course| course.latest.end_s()).fold(0.0, f64::max);
            courses[0].start_s..end_s
        }));
        Self { problem, origin_s, pairs: overlapping(&spans), courses, known: Rc::default() }
    }

    pub fn course(&self, aircraft: usize, choices: &[usize]) -> &Course {
        &self.courses[aircraft][choices[aircraft]]
    }

    pub fn path(&self, aircraft: usize, choices: &[usize]) -> &NetworkPath {
        &self.problem.paths_of(aircraft)[self.course(aircraft, choices).path]
    }

    /// The encounters of a pair, on the courses that `choices` gives them.
    pub fn of(&self, aircraft: [usize; 2], choices: &[usize]) -> Shared {
        let key = CoursePair { aircraft, choices: aircraft.map(|one| choices[one]) };
        self.known.borrow_mut().entry(key).or_insert_with(|| self.find(aircraft, choices)).clone()
    }

    fn find(&self, aircraft: [usize; 2], choices: &[usize]) -> Shared {
        let separation = self.problem.separation();
        let paths = aircraft.map(|one| self.path(one, choices));
        let radii_nm = separation.radii_nm(aircraft.map(|one| self.problem.aircraft()[one].wake()));
        let zones = Zone::between(paths, radii_nm, separation.vertical());

        // For each of the two, the timings that help it most to go first.
        let [a, b] = aircraft.map(|one| self.course(one, choices).window_with_inertia());
        let best_for = [[&a.earliest, &b.latest], [&a.latest, &b.earliest]];
        let encounters = zones.into_iter().filter_map(|zone| {
            let always_leads =
                |first: usize| zone.lag(best_for[1 - first], first, ROUNDING_S).is_none();
            if always_leads(0) || always_leads(1) {
                return None;
            }
            let may_lead =
                [0, 1].map(|first| zone.lag(best_for[first], first, ROUNDING_S).is_none());
            Some(Rc::new(Encounter { aircraft, zone, may_lead }))
        });
        encounters.collect()
    }

    /// The groups of aircraft of which none can meet one of another, each in order. Once the run
    /// has reached a limit, all other pairs are taken to meet.
    pub fn groups(&self, run: &Run) -> Vec<Vec<usize>> {
        let mut groups = UnionFind::new(self.courses.len());
        let mut choices = vec![0; self.courses.len()];
        for &[a, b] in &self.pairs {
            let [own, others] = [a, b].map(|one| self.courses[one].len());
            // A number below `own * others` stands for a choice of each.
            let mut may_meet = |number: usize| {
                choices[a] = number % own;
                choices[b] = number / own;
                !self.of([a, b], &choices).is_empty()
            };
            if !groups.equiv(a, b)
                && (own * others > MOST_COMPARED
                    || run.limit_reached().is_some()
                    || (0..own * others).any(&mut may_meet))
            {
                groups.union(a, b);
            }
        }
        let labels = groups.into_labeling();
        let mut all = Vec::from_iter(0..self.courses.len());
        all.sort_by_key(|&aircraft| labels[aircraft]);
        all.chunk_by(|&a, &b| labels[a] == labels[b]).map(<[_]>::to_vec).collect()
    }

    pub fn all(&self, choices: &[usize]) -> impl Iterator<Item = Rc<Encounter>> {
        self.pairs.iter().flat_map(|&pair| self.of(pair, choices).to_vec())
    }
}

/// The pairs of spans that overlap, each with the lower place first, in order of the higher one.
fn overlapping(spans: &[Range<f64>]) -> Vec<[usize; 2]> {
    let mut by_start = Vec::from_iter(0..spans.len());
    by_start.sort_by(|&a, &b| spans[a].start.total_cmp(&spans[b].start));
    let mut pairs = Vec::new();
    for (place, &first) in by_start.iter().enumerate() {
        let later = by_start[place + 1..].iter();
        for &second in later.take_while(|&&second| spans[second].start < spans[first].end) {
            pairs.push([first.min(second), first.max(second)]);
        }
    }
    pairs.sort_unstable_by_key(|&[a, b]| (b, a));
    pairs
}
