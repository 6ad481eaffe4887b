//! The best schedule of a few aircraft, by branch and bound on their runways.
//!
//! Runways do not affect each other. So a schedule costs `Σ f(S)` over the sets `S` of aircraft
//! that share a runway, where `f` is the [least cost on one runway](super::orders). Leaving an
//! aircraft out breaks no separation, so `f` only rises as a set grows. The sum is therefore a
//! lower bound while only some aircraft have a runway.
//!
//! Runways are alike, so only one empty runway is tried. What is learnt about a set is kept, also
//! from one turn to the next.

use rustc_hash::FxHashMap;

use super::job_set::JobSet;
use super::orders::{Known, Orders, Timed};
use super::timetable::Timetable;
use super::traffic::{Schedule, Traffic};
use crate::budget::{Budget, Pause};

/// What is known is forgotten once it is about so many sets.
const MOST_KNOWN: usize = 1_000_000;
/// The iterations that a look at what is known counts for, and those of setting up a search.
const LOOK_WORK: u64 = 10;
const SETUP_WORK: u64 = 500;

/// A runway's jobs, and `f` of them.
#[derive(Clone, Copy, Default)]
struct Runway {
    jobs: JobSet,
    cost: f64,
}

pub(super) struct RunwaySearch<'a> {
    traffic: &'a Traffic,
    known: FxHashMap<JobSet, Known>,
    runways: Vec<Runway>,
    cutoff: f64,
    /// The best schedule below the cutoff that the last turn found.
    pub found: Option<Schedule>,
}

impl<'a> RunwaySearch<'a> {
    /// `None` if there are too many aircraft.
    pub fn new(traffic: &'a Traffic) -> Option<Self> {
        (traffic.jobs.len() <= Timetable::MOST_AIRCRAFT).then(|| Self {
            traffic,
            known: FxHashMap::default(),
            runways: Vec::new(),
            cutoff: f64::MAX,
            found: None,
        })
    }

    /// One turn. If it ends, nothing below `cutoff` beats what it has found.
    pub fn search(&mut self, cutoff: f64, budget: &mut Budget) -> Result<(), Pause> {
        if self.traffic.runways == 1 {
            let all = Vec::from_iter(0..self.traffic.jobs.len());
            let mut orders = Orders::new(self.traffic, &all, cutoff);
            let searched = orders.search(0.0, budget);
            self.found = orders.best.map(|timed| {
                Schedule::new(self.traffic, timed.landings(JobSet::first(all.len()), 0).collect())
            });
            return searched;
        }
        self.cutoff = cutoff;
        self.runways = vec![Runway::default(); self.traffic.runways];
        self.assign(0, budget)
    }

    /// Tries each runway for a job, and so on for all after it.
    fn assign(&mut self, job: usize, budget: &mut Budget) -> Result<(), Pause> {
        if job == self.traffic.jobs.len() {
            return self.take_schedule(budget);
        }
        let total: f64 = self.runways.iter().map(|runway| runway.cost).sum();
        let used = self.runways.iter().filter(|runway| !runway.jobs.is_empty()).count();
        let mut choices = Vec::new();
        for number in 0..self.runways.len().min(used + 1) {
            let before = self.runways[number];
            let jobs = before.jobs.with(job);
            let room = self.cutoff - (total - before.cost);
            if let Some(timed) = self.best_below(jobs, room, budget)? {
                choices.push((timed.cost - before.cost, number, Runway { jobs, cost: timed.cost }));
            }
        }
        choices.sort_by(|(a, ..), (b, ..)| a.total_cmp(b));
        for (added, number, with_job) in choices {
            if total + added < self.cutoff {
                let before = std::mem::replace(&mut self.runways[number], with_job);
                self.assign(job + 1, budget)?;
                self.runways[number] = before;
            }
        }
        Ok(())
    }

    /// The best times of a set on one runway, if they cost less than `cutoff`.
    fn best_below(
        &mut self,
        jobs: JobSet,
        cutoff: f64,
        budget: &mut Budget,
    ) -> Result<Option<&Timed>, Pause> {
        budget.spend(LOOK_WORK)?;
        if self.known.get(&jobs).is_none_or(|known| known.is_open_below(cutoff)) {
            let smaller = jobs.members().filter_map(|job| self.known.get(&jobs.without(job)));
            let least = smaller.map(Known::least).fold(0.0, f64::max);
            let mut known = Known::AtLeast(least.max(cutoff));
            if least < cutoff {
                budget.spend(SETUP_WORK)?;
                let mut orders = Orders::new(self.traffic, &Vec::from_iter(jobs.members()), cutoff);
                orders.search(least, budget)?;
                known = orders.best.map_or(known, Known::Best);
            }
            if self.known.len() >= MOST_KNOWN {
                self.known.clear();
            }
            self.known.insert(jobs, known);
        }
        Ok(self.known[&jobs].best_below(cutoff))
    }

    /// Every job has a runway.
    fn take_schedule(&mut self, budget: &mut Budget) -> Result<(), Pause> {
        let mut all = Vec::new();
        for (number, Runway { jobs, .. }) in self.runways.clone().into_iter().enumerate() {
            if let Some(timed) = self.best_below(jobs, f64::MAX, budget)? {
                all.extend(timed.landings(jobs, number));
            }
        }
        debug_assert_eq!(all.len(), self.traffic.jobs.len());
        let schedule = Schedule::new(self.traffic, all);
        self.cutoff = self.traffic.cutoff_below(schedule.cost);
        self.found = Some(schedule);
        Ok(())
    }
}
