//! The best schedule of a few aircraft on one runway, by branch and bound on their sequence.
//!
//! A node is the start of a sequence. Its bound is the least sum of two [curves](super::curve) over
//! the time of its last landing: one for the aircraft that [still wait](super::tails), and one for
//! those that have landed. The second follows from the same recurrence as the first, along the
//! node's own sequence and with time running backwards. A whole sequence is
//! [timed exactly](super::orders).
//!
//! Branching on pairs is slow where very many sequences cost nearly the same. Here these share
//! their sets, and under the triangle inequality the first sequence is the best.

use super::curve::Curve;
use super::job_set::JobSet;
use super::orders::{Orders, Timed};
use super::tails::{Tails, WORK_PER_PIECE};
use super::traffic::Traffic;
use crate::budget::{Budget, Pause};

/// One landing of a sequence.
struct Step {
    job: usize,
    /// A bound on its cost and that of all before it, by the negative of its latest time.
    so_far: Curve,
}

pub(super) struct Sequences<'a> {
    traffic: &'a Traffic,
    tails: &'a Tails,
    members: Vec<usize>,
    sequence: Vec<Step>,
    cutoff: f64,
    best: Option<Timed>,
}

impl<'a> Sequences<'a> {
    /// The best times of a set, if they cost less than `cutoff`. The table must hold up to that.
    pub fn best(
        traffic: &'a Traffic,
        tails: &'a Tails,
        set: JobSet,
        cutoff: f64,
        budget: &mut Budget,
    ) -> Result<Option<Timed>, Pause> {
        let members = set.members().collect();
        let mut search = Self { traffic, tails, members, sequence: Vec::new(), cutoff, best: None };
        search.branch(set, budget)?;
        Ok(search.best)
    }

    /// Tries each job that may land next, the most promising first.
    fn branch(&mut self, waiting: JobSet, budget: &mut Budget) -> Result<(), Pause> {
        if waiting.is_empty() {
            return self.time_exactly(budget);
        }
        let mut choices = Vec::new();
        for job in self.tails.ready(waiting) {
            let to_come = self.tails.curve(waiting.without(job), job);
            let so_far = self.so_far_with(job);
            let bound = so_far.mirrored().least_sum(to_come);
            budget.spend(WORK_PER_PIECE * (6 * so_far.pieces() + to_come.pieces()))?;
            choices.push((bound, Step { job, so_far }));
        }
        choices.sort_by(|(a, _), (b, _)| a.total_cmp(b));
        for (bound, step) in choices {
            if bound < self.cutoff {
                let rest = waiting.without(step.job);
                self.sequence.push(step);
                self.branch(rest, budget)?;
                self.sequence.pop();
            }
        }
        Ok(())
    }

    /// The curve of the sequence with one more job.
    fn so_far_with(&self, job: usize) -> Curve {
        let mut before = Curve::zero();
        if let [.., last] = &self.sequence[..] {
            let gap = self.tails.gap(last.job, job);
            before = before.plus(&last.so_far, gap);
        }
        if let [.., first, middle] = &self.sequence[..]
            && let excess @ 1.. = self.tails.excess(first.job, middle.job, job)
        {
            let costs = &self.tails.mirrored[middle.job];
            let gap = self.tails.gap(first.job, middle.job);
            let squeezed = costs.squeezed(&first.so_far, gap, self.cutoff);
            let both = costs.late.plus(&squeezed, excess);
            before = before.max(&both, self.tails.gap(middle.job, job));
        }
        self.tails.mirrored[job].leading(&before, self.cutoff)
    }

    /// Keeps the best schedule of a whole sequence, if that is below the cutoff.
    fn time_exactly(&mut self, budget: &mut Budget) -> Result<(), Pause> {
        let mut orders = Orders::new(self.traffic, &self.members, self.cutoff);
        let member = |step: &Step| self.members.partition_point(|&job| job < step.job);
        for (place, follower) in self.sequence.iter().enumerate() {
            for leader in self.sequence[..place].iter().rev() {
                // A pair whose gap was relaxed may keep either order.
                let gap = self.traffic.gap(leader.job, follower.job);
                if self.tails.gap(leader.job, follower.job) == gap.into() {
                    orders.settle(member(leader), member(follower));
                }
            }
        }
        orders.search(0.0, budget)?;
        if let Some(timed) = orders.best {
            self.cutoff = self.traffic.cutoff_below(timed.cost);
            self.best = Some(timed);
        }
        Ok(())
    }
}
