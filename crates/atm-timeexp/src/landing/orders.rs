//! The best schedule of a few aircraft on one runway, by branch and bound on the order of pairs.
//!
//! A node settles the order of some pairs, and its [timetable](super::timetable) is the cheapest
//! that keeps them. That cost bounds every schedule below the node. If no two aircraft are too
//! close, the timetable is the node's best schedule. Otherwise one such pair is branched on: every
//! schedule has one of the two far enough ahead of the other.
//!
//! No time is ever enumerated, and nothing is assumed about the separations. They may be zero, and
//! need not keep the triangle inequality.

use super::job::Job;
use super::job_set::JobSet;
use super::timetable::Timetable;
use super::traffic::{Landed, Traffic};
use crate::budget::{Budget, Pause};

/// The times of some aircraft on one runway.
#[derive(Clone)]
pub(super) struct Timed {
    pub cost: f64,
    /// In the order of the aircraft.
    pub times: Vec<i32>,
}

impl Timed {
    pub fn landings(&self, jobs: JobSet, runway: usize) -> impl Iterator<Item = Landed> {
        jobs.members().zip(&self.times).map(move |(job, &time)| Landed { job, runway, time })
    }
}

/// What is known about the least cost of some aircraft on one runway.
#[derive(Clone)]
pub(super) enum Known {
    Best(Timed),
    AtLeast(f64),
}

impl Known {
    pub fn least(&self) -> f64 {
        match self {
            Self::Best(timed) => timed.cost,
            Self::AtLeast(least) => *least,
        }
    }

    /// Whether only a search can tell if they may cost less than `cutoff`.
    pub fn is_open_below(&self, cutoff: f64) -> bool {
        matches!(self, Self::AtLeast(least) if *least < cutoff)
    }

    pub fn best_below(&self, cutoff: f64) -> Option<&Timed> {
        match self {
            Self::Best(timed) if timed.cost < cutoff => Some(timed),
            _ => None,
        }
    }
}

/// Two aircraft that are too close. The leader is the one that more nearly leads already.
#[derive(Clone, Copy)]
struct Conflict {
    leader: usize,
    follower: usize,
}

pub(super) struct Orders<'a> {
    traffic: &'a Traffic,
    jobs: Vec<Job>,
    /// For each leader and follower.
    gaps: Vec<i32>,
    timetable: Timetable,
    /// Only schedules that cost less are wanted.
    cutoff: f64,
    pub best: Option<Timed>,
}

impl<'a> Orders<'a> {
    /// For the jobs with these numbers, which rise. It settles the
    /// [orders that may be assumed](super::precedence).
    pub fn new(traffic: &'a Traffic, members: &[usize], cutoff: f64) -> Self {
        let jobs = Vec::from_iter(members.iter().map(|&job| traffic.jobs[job]));
        let gaps = jobs.iter().flat_map(|leader| {
            let behind = traffic.gaps_behind(leader.class);
            jobs.iter().map(|follower| behind[follower.class].unwrap_or(0))
        });
        let timetable = Timetable::new(&jobs);
        let mut orders =
            Self { traffic, gaps: gaps.collect(), timetable, jobs, cutoff, best: None };
        for (follower, &job) in members.iter().enumerate() {
            let precedes = |&leader: &usize| traffic.predecessors[job].contains(members[leader]);
            for leader in (0..follower).filter(precedes) {
                orders.settle(leader, follower);
            }
        }
        orders
    }

    /// Fixes the order of two members, before the search.
    pub fn settle(&mut self, leader: usize, follower: usize) {
        let gap = self.gap(leader, follower);
        // No cost is below a cutoff of zero.
        if self.cutoff > 0.0 && !self.timetable.order(leader, follower, gap, self.cutoff) {
            self.cutoff = 0.0;
        }
    }

    /// Searches until nothing below the cutoff can beat the best schedule. No schedule may cost
    /// less than `least`.
    pub fn search(&mut self, least: f64, budget: &mut Budget) -> Result<(), Pause> {
        let count = self.jobs.len() as u64;
        budget.spend(std::mem::take(&mut self.timetable.work) + count * count / 2)?;
        if self.timetable.cost.max(least) >= self.cutoff {
            return Ok(());
        }
        let Some(Conflict { leader, follower }) = self.worst_conflict() else {
            let times = (0..self.jobs.len()).map(|job| self.timetable.time(job));
            self.best = Some(Timed { cost: self.timetable.cost, times: times.collect() });
            self.cutoff = self.traffic.cutoff_below(self.timetable.cost);
            return Ok(());
        };
        for [first, second] in [[leader, follower], [follower, leader]] {
            let mark = self.timetable.mark();
            if self.timetable.order(first, second, self.gap(first, second), self.cutoff) {
                self.search(least, budget)?;
            }
            self.timetable.undo(mark);
        }
        Ok(())
    }

    #[inline]
    fn gap(&self, leader: usize, follower: usize) -> i32 {
        self.gaps[leader * self.jobs.len() + follower]
    }

    /// The conflict whose branches promise to raise the bound most.
    fn worst_conflict(&self) -> Option<Conflict> {
        let mut worst = None;
        let mut worst_score = -1.0;
        for b in 1..self.jobs.len() {
            for a in 0..b {
                let behind = self.timetable.time(b) - self.timetable.time(a);
                let a_lacks = self.gap(a, b) - behind;
                let b_lacks = self.gap(b, a) + behind;
                if a_lacks <= 0 || b_lacks <= 0 {
                    continue;
                }
                let a_first = self.estimate(a, b, a_lacks);
                let b_first = self.estimate(b, a, b_lacks);
                let score = a_first * b_first;
                if score > worst_score {
                    worst_score = score;
                    let [leader, follower] = if a_first <= b_first { [a, b] } else { [b, a] };
                    worst = Some(Conflict { leader, follower });
                }
            }
        }
        worst
    }

    /// About what it costs to part two aircraft by so many more seconds.
    #[inline]
    fn estimate(&self, leader: usize, follower: usize, seconds: i32) -> f64 {
        let rate = self.jobs[leader].early.min(self.jobs[follower].late);
        f64::from(seconds) * (rate + 1e-3)
    }
}
