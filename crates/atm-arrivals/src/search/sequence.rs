//! Whether the [jobs](super::jobs) have a schedule: a depth-first search over the landing order.
//!
//! In a given order it is never worse to land each aircraft as early as possible. So a *state* is
//! the set of aircraft that still wait, with the earliest time of each. A failed search proves that
//! there is no schedule, because it prunes only by these three rules:
//!
//! - **Deadlines.** Take the waiting aircraft in order of their last times. The first `k` of them
//!   must all have landed by the last time of the `k`-th, which their [workload](super::workload)
//!   must allow.
//! - **Active schedules.** An aircraft need not land next if another could land first and delay
//!   nobody: moving that other one to the front keeps any schedule valid.
//! - **Dominance.** A state has no completion that a state with the same set and no later times
//!   lacks. So a failure, or any lower bound on the cost to come, also holds for the later state.

use atm_types::StopReason;
use rustc_hash::FxHashMap;

use super::budget::Budget;
use super::jobs::{Jobs, NEVER, Window};
use super::sets::{AircraftSet, MOST_AIRCRAFT};
use super::workload::{Share, Workload};

/// The memo starts afresh at this many states, which bounds its memory.
const MOST_REMEMBERED: usize = 2_000_000;

/// A waiting aircraft.
#[derive(Clone, Copy)]
pub(super) struct Waiting {
    pub job: usize,
    pub earliest: i64,
}

/// The lower bounds that are known for states with one set of waiting aircraft.
#[derive(Default)]
pub(super) struct Known {
    /// One record after another, each `bound, count, rank₁, earliest₁, rank₂, earliest₂, …`. A rank
    /// is a position among the waiting aircraft, whose order depends only on the set. Aircraft that
    /// can still land at the start of their window are left out.
    records: Vec<i64>,
}

impl Known {
    /// The best bound from the states that dominate this one.
    pub fn bound(&self, waiting: &[Waiting]) -> i64 {
        let mut best = 0;
        let mut rest = &self.records[..];
        while let [bound, count, tail @ ..] = rest {
            let (times, later_records) = tail.split_at(2 * *count as usize);
            let is_no_later =
                |&[rank, earliest]: &[i64; 2]| earliest <= waiting[rank as usize].earliest;
            if *bound > best && times.as_chunks().0.iter().all(is_no_later) {
                best = *bound;
            }
            rest = later_records;
        }
        best
    }
}

/// The state of a search over the landing order.
pub(super) struct Sequencer<'a> {
    pub jobs: &'a Jobs,
    pub windows: Vec<Window>,
    /// For each aircraft.
    pub shares: Vec<Share>,
    /// For each aircraft, the greatest gap that any other needs behind it.
    pub most_behind: Vec<i64>,
    /// For each number of aircraft landed, those that wait, in order of their last time.
    pub levels: Vec<Vec<Waiting>>,
    /// Those that wait at the present level.
    pub waiting: AircraftSet,
    pub memo: FxHashMap<AircraftSet, Known>,
    remembered: usize,
}

impl<'a> Sequencer<'a> {
    /// `None` if the windows alone show that there is no schedule.
    pub fn new(jobs: &'a Jobs) -> Option<Self> {
        let count = jobs.slots.len();
        debug_assert!(count <= MOST_AIRCRAFT, "an order holds each aircraft as a byte");
        let windows = jobs.tightened_windows()?;
        let others = |job: usize| (0..count).filter(move |&other| other != job);
        let shares = Share::of_jobs(jobs, &windows);
        // Those that cannot follow it count too: it must not move in front of them either.
        let most_behind = (0..count)
            .map(|job| others(job).map(|other| jobs.gap(job, other)).max().unwrap_or(1))
            .collect();
        let mut levels = vec![Vec::new(); count + 1];
        let mut waiting = AircraftSet::default();
        for (job, window) in windows.iter().enumerate() {
            levels[0].push(Waiting { job, earliest: window.first });
            waiting.insert(job);
        }
        levels[0].sort_by_key(|one| (windows[one.job].last, one.earliest));
        Some(Self {
            jobs,
            windows,
            shares,
            most_behind,
            levels,
            waiting,
            memo: FxHashMap::default(),
            remembered: 0,
        })
    }

    /// A landing order that works, or `None` if it is proved that none does.
    pub fn any_order(&mut self, budget: &mut Budget) -> Result<Option<Box<[u8]>>, StopReason> {
        let mut order = Vec::new();
        Ok(self.complete(&mut order, budget)?.then(|| order.into()))
    }

    fn complete(&mut self, order: &mut Vec<u8>, budget: &mut Budget) -> Result<bool, StopReason> {
        let depth = order.len();
        if self.levels[depth].is_empty() {
            return Ok(true);
        }
        budget.step()?;
        let known = self.memo.get(&self.waiting);
        if known.is_some_and(|known| known.bound(&self.levels[depth]) > 0) {
            return Ok(false);
        }
        // Active schedules: by the cutoff, some aircraft could have landed and delay nobody.
        let ready = self.levels[depth].iter().filter(|one| self.is_ready(one.job));
        let cutoff =
            ready.map(|one| one.earliest + self.most_behind[one.job]).min().unwrap_or(i64::MIN);
        for rank in 0..self.levels[depth].len() {
            let Waiting { job, earliest } = self.levels[depth][rank];
            if earliest < cutoff && self.is_ready(job) && self.land(depth, job, earliest) {
                order.push(job as u8);
                self.waiting.remove(job);
                if self.complete(order, budget)? {
                    return Ok(true);
                }
                self.waiting.insert(job);
                order.pop();
            }
        }
        self.remember(depth, NEVER);
        Ok(false)
    }

    #[inline]
    pub fn is_ready(&self, job: usize) -> bool {
        self.jobs.is_ready(job, &self.waiting)
    }

    /// Fills the next level with those that wait once `job` lands at `time`, and says whether they
    /// can all still make their last landings, even at their least gaps.
    #[inline]
    pub fn land(&mut self, depth: usize, job: usize, time: i64) -> bool {
        let [waiting, next] = &mut self.levels[depth..depth + 2] else { return false };
        let gaps = &self.jobs.gaps[job * self.windows.len()..];
        let mut workload = Workload::after(&self.shares[job]);
        next.clear();
        for one in waiting.iter().filter(|one| one.job != job) {
            let mut earliest = one.earliest;
            let last = self.windows[one.job].last;
            if time + gaps[one.job] > earliest {
                earliest = self.jobs.slots[one.job].from(time + gaps[one.job]).unwrap_or(NEVER);
            }
            let busy_until = time + workload.add(&self.shares[one.job]);
            if earliest.max(busy_until) > last {
                return false;
            }
            next.push(Waiting { job: one.job, earliest });
        }
        true
    }

    /// Notes a bound on the cost to come from the present state.
    pub fn remember(&mut self, depth: usize, bound: i64) {
        self.remembered += 1;
        if self.remembered.is_multiple_of(MOST_REMEMBERED) {
            self.memo.clear();
        }
        let records = &mut self.memo.entry(self.waiting).or_default().records;
        let count_at = records.len() + 1;
        records.extend([bound, 0]);
        for (rank, one) in self.levels[depth].iter().enumerate() {
            if one.earliest > self.windows[one.job].first {
                records.extend([rank as i64, one.earliest]);
                records[count_at] += 1;
            }
        }
    }
}
