//! The scheduling problem that remains once the routes are chosen.
//!
//! It is scheduling on one machine, the runway. A *job* is an aircraft's landing. It has a set of
//! allowed times, and a gap behind every job that lands before it, not only behind the last one.
//! Distance minima may also leave a *hole*: some times behind a job that another must avoid,
//! although it may land sooner.

use super::sets::AircraftSet;
use crate::slots::Slots;

/// Above any cost or time, and small enough to add to.
pub(super) const NEVER: i64 = i64::MAX / 4;

#[derive(Clone)]
pub(super) struct Jobs {
    /// For each job, the times at which it can land.
    pub slots: Vec<Slots>,
    /// For each leader and follower, the least time between their landings. It is positive.
    pub gaps: Vec<i64>,
    pub holes: Vec<Hole>,
    /// For each job, one that may be made to land before it without loss.
    pub predecessors: Vec<Option<usize>>,
}

/// The first and the last time at which a job can land.
#[derive(Clone, Copy)]
pub(super) struct Window {
    pub first: i64,
    pub last: i64,
}

/// The follower may not land from the first to the last of `lags` after the leader.
#[derive(Clone, Copy)]
pub(super) struct Hole {
    pub leader: usize,
    pub follower: usize,
    pub lags: [i64; 2],
}

impl Hole {
    pub fn is_under(&self, times: &[i64]) -> bool {
        (self.lags[0]..=self.lags[1]).contains(&(times[self.follower] - times[self.leader]))
    }
}

impl Jobs {
    /// Forbids that `second` lands these intervals later than `first`. They are in rising order.
    pub fn forbid(&mut self, first: usize, second: usize, intervals: &[[i64; 2]]) {
        let behind = intervals.iter().map(|&lags| Hole { leader: first, follower: second, lags });
        let ahead = intervals.iter().rev().map(|&[from, to]| Hole {
            leader: second,
            follower: first,
            lags: [-to, -from],
        });
        for hole in behind.chain(ahead) {
            if hole.lags[0] <= self.gap(hole.leader, hole.follower) {
                self.widen_past(hole);
            } else {
                self.holes.push(hole);
            }
        }
    }

    /// Makes a pair's gap so wide that it cannot fall into a hole.
    pub fn widen_past(&mut self, hole: Hole) {
        let gap = &mut self.gaps[hole.leader * self.slots.len() + hole.follower];
        *gap = (hole.lags[1] + 1).max(*gap);
    }

    /// A hole into which these landing times fall.
    pub fn hole_under(&self, times: &[i64]) -> Option<Hole> {
        self.holes.iter().copied().find(|hole| hole.is_under(times))
    }

    /// Whether these landing times are in their slots and keep every gap.
    pub fn allow(&self, times: &[i64]) -> bool {
        let is_slot = |(slots, &time): (&Slots, &i64)| slots.from(time) == Some(time);
        self.slots.iter().zip(times).all(is_slot) && self.keep_gaps(times)
    }

    #[inline]
    pub fn gap(&self, leader: usize, follower: usize) -> i64 {
        self.gaps[leader * self.slots.len() + follower]
    }

    /// Whether a job's predecessor has landed.
    #[inline]
    pub fn is_ready(&self, job: usize, waiting: &AircraftSet) -> bool {
        self.predecessors[job].is_none_or(|other| !waiting.contains(other))
    }

    /// Whether landings at these times keep every gap.
    pub fn keep_gaps(&self, times: &[i64]) -> bool {
        let leads = |a: usize, b: usize| times[b] - times[a] >= self.gap(a, b);
        (0..times.len()).all(|a| (0..a).all(|b| leads(a, b) || leads(b, a)))
    }

    /// Each aircraft's earliest landing in this order, if it works.
    pub fn earliest_in(&self, order: &[u8]) -> Option<Vec<i64>> {
        let mut times = vec![0; order.len()];
        for (rank, job) in order.iter().map(|&job| usize::from(job)).enumerate() {
            let leaders = order[..rank].iter().map(|&leader| usize::from(leader));
            let clear = leaders.map(|leader| times[leader] + self.gap(leader, job)).max();
            times[job] = self.slots[job].from(clear.unwrap_or(i64::MIN))?;
        }
        Some(times)
    }

    /// The windows after constraint propagation, or `None` if one becomes empty.
    ///
    /// Where only one order of a pair works, the follower must wait for the leader's first time,
    /// and the leader must leave room before the follower's last. Each change shrinks a window, so
    /// the loop ends.
    pub fn tightened_windows(&self) -> Option<Vec<Window>> {
        let count = self.slots.len();
        let ends = self
            .slots
            .iter()
            .map(|slots| Some(Window { first: slots.from(i64::MIN)?, last: slots.until(NEVER)? }));
        let mut windows: Vec<Window> = ends.collect::<Option<_>>()?;
        let mut changed = true;
        while changed {
            changed = false;
            for a in 0..count {
                for b in (0..count).filter(|&b| b != a) {
                    let mut leader = windows[a];
                    let mut follower = windows[b];
                    let gap = self.gap(a, b);
                    let would_shrink =
                        leader.first + gap > follower.first || follower.last - gap < leader.last;
                    let must_lead = || {
                        self.predecessors[b] == Some(a)
                            || follower.first + self.gap(b, a) > leader.last
                    };
                    if !(would_shrink && must_lead()) {
                        continue;
                    }
                    follower.first = follower.first.max(self.slots[b].from(leader.first + gap)?);
                    leader.last = leader.last.min(self.slots[a].until(follower.last - gap)?);
                    if leader.first > leader.last || follower.first > follower.last {
                        return None;
                    }
                    windows[a] = leader;
                    windows[b] = follower;
                    changed = true;
                }
            }
        }
        Some(windows)
    }
}
