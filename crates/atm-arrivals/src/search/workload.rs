//! A lower bound on the time that a set of landings takes.
//!
//! Split each gap into a part that belongs to the leader and one that belongs to the follower, so
//! that `gap(a, b) ≥ behind(a) + ahead(b)` for every pair that can land in this order. Let a set
//! `S` land after the job `j`. In any order, the last of them lands at least
//!
//! ```text
//! behind(j) + Σ over S (ahead + behind) − max over S (behind)
//! ```
//!
//! after `j`, since only the last one's `behind` is not needed. It uses two such splits. One gives
//! the follower all it can, which suits light aircraft. The other gives the leader all it can,
//! which suits heavy ones.

use super::jobs::{Jobs, Window};

/// One job's parts of its gaps.
#[derive(Clone, Copy)]
pub(super) struct Share {
    /// By the first split, which leaves nothing to the leader.
    least_ahead: i64,
    /// By the second split.
    ahead: i64,
    behind: i64,
}

impl Share {
    pub fn of_jobs(jobs: &Jobs, windows: &[Window]) -> Vec<Self> {
        let all = || 0..windows.len();
        let may_lead = |leader: usize, follower: usize| {
            leader != follower
                && windows[leader].first + jobs.gap(leader, follower) <= windows[follower].last
        };
        let least_behind = |job: usize| {
            let followers = all().filter(|&follower| may_lead(job, follower));
            followers.map(|follower| jobs.gap(job, follower)).min().unwrap_or(0)
        };
        let behind = Vec::from_iter(all().map(least_behind));
        let share = |job: usize| {
            let leaders = all().filter(|&leader| may_lead(leader, job));
            let gaps = leaders.map(|leader| (jobs.gap(leader, job), behind[leader]));
            Self {
                least_ahead: gaps.clone().map(|(gap, _)| gap).min().unwrap_or(0),
                ahead: gaps.map(|(gap, behind)| gap - behind).min().unwrap_or(0),
                behind: behind[job],
            }
        };
        all().map(share).collect()
    }
}

/// The bound for a growing set of jobs that land after one.
pub(super) struct Workload {
    by_followers: i64,
    by_both: i64,
    most_behind: i64,
}

impl Workload {
    #[inline]
    pub fn after(landed: &Share) -> Self {
        Self { by_followers: 0, by_both: landed.behind, most_behind: 0 }
    }

    /// Adds a job, and gives the bound.
    #[inline]
    pub fn add(&mut self, job: &Share) -> i64 {
        self.by_followers += job.least_ahead;
        self.by_both += job.ahead + job.behind;
        self.most_behind = self.most_behind.max(job.behind);
        self.by_followers.max(self.by_both - self.most_behind)
    }
}
