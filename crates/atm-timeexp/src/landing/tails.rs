//! A lower bound on the rest of a sequence on one runway, by dynamic programming over the sets of
//! aircraft that still wait (Held and Karp, Journal of SIAM, 1962).
//!
//! **Statement.** If aircraft `j` lands at the time `t`, and the aircraft `S` follow it, then they
//! cost at least `A(S, j)(t)`. Let `B(S, k)(t)` bound their cost if `k` is the first of them, and
//! lands at `t` or later. With the gaps `g`, and with `A = 0` for the empty set:
//!
//! ```text
//! B(S, k)(t) = min over u ≥ t of  cost_k(u) + A(S − k, k)(u)
//! A(S, j)(t) = min over k in S of  max(B(S, k)(t + g(j, k)),  C(S, j, k)(t))
//! ```
//!
//! `B` alone keeps the gaps between neighbours, which is exact under the triangle inequality. `C`
//! keeps the gap from `j` to the aircraft `l` that follows `k`. If `l` lands at `v`, then `k` lands
//! from `t + g(j, k)` to `v − g(k, l)`. It costs at least its lateness at the first of these times
//! plus its earliness at the second, so
//!
//! ```text
//! C(S, j, k)(t) = late_k(t + g(j, k)) + min over l, and v ≥ t + max(g(j, l), g(j, k) + g(k, l)),
//!                                       of  early_k(v − g(k, l)) + B(S − k, l)(v)
//! ```
//!
//! **Why.** Both only leave gaps out, so each is a lower bound, and so is the greater of them.
//!
//! # Aircraft that share an instant
//!
//! Three may do so though each must lead the next, round a circle. No sequence then keeps the true
//! gaps. So unless the classes have [ranks](Traffic::ranks), `g(j, k)` is zero for `j < k` if the
//! gap is zero either way. Any schedule, in order of time and then of number, keeps these gaps.

use super::curve::Curve;
use super::job::Job;
use super::job_set::JobSet;
use super::traffic::Traffic;
use crate::budget::{Budget, Pause};

/// The iterations that an operation on a curve counts for, for each of its pieces.
pub(super) const WORK_PER_PIECE: u64 = 4;

/// The costs of one aircraft.
pub(super) struct Costs {
    whole: Curve,
    early: Curve,
    pub late: Curve,
}

impl Costs {
    fn new(job: &Job) -> Self {
        let early = Curve::of_earliness(job);
        let late = Curve::of_lateness(job);
        Self { whole: early.plus(&late, 0), early, late }
    }

    /// `B`, from the `A` of those that follow this aircraft.
    pub fn leading(&self, followers: &Curve, cutoff: f64) -> Curve {
        self.whole.plus(followers, 0).with_waiting(cutoff)
    }

    /// The minimum over `v` in `C`, from the `B` of those that follow. It is a function of the
    /// least `v − gap`.
    pub fn squeezed(&self, followers: &Curve, gap: i64, cutoff: f64) -> Curve {
        self.early.plus(followers, gap).with_waiting(cutoff)
    }
}

pub(super) struct Tails {
    count: usize,
    /// Whether the aircraft outside a set have all landed before it.
    has_one_runway: bool,
    costs: Vec<Costs>,
    /// The same, with time running backwards.
    pub mirrored: Vec<Costs>,
    /// `g`, for each leader and follower.
    gaps: Vec<i64>,
    predecessors: Vec<JobSet>,
    /// For each set so far and each job: `B` if it is in the set, and else `A`.
    curves: Vec<Curve>,
}

impl Tails {
    pub fn new(traffic: &Traffic) -> Self {
        let count = traffic.jobs.len();
        let gap = |leader: usize, follower: usize| {
            let is_tied = traffic.ranks.is_none() && leader < follower;
            let is_relaxed = is_tied && traffic.gap(follower, leader) == 0;
            if is_relaxed { 0 } else { i64::from(traffic.gap(leader, follower)) }
        };
        let gaps = (0..count).flat_map(|leader| (0..count).map(move |other| gap(leader, other)));
        let predecessors =
            traffic.predecessors.iter().map(|all| all.ones().fold(JobSet::default(), JobSet::with));
        Self {
            count,
            has_one_runway: traffic.runways == 1,
            costs: traffic.jobs.iter().map(Costs::new).collect(),
            mirrored: traffic.jobs.iter().map(|job| Costs::new(&job.mirrored())).collect(),
            gaps: gaps.collect(),
            predecessors: predecessors.collect(),
            curves: vec![Curve::zero(); count],
        }
    }

    /// `g`.
    #[inline]
    pub fn gap(&self, leader: usize, follower: usize) -> i64 {
        self.gaps[leader * self.count + follower]
    }

    /// By how much the gap between two aircraft exceeds their gaps to one between them.
    #[inline]
    pub fn excess(&self, first: usize, middle: usize, last: usize) -> i64 {
        (self.gap(first, last) - self.gap(first, middle) - self.gap(middle, last)).max(0)
    }

    /// The jobs of a set that no other [must precede](super::precedence).
    pub fn ready(&self, set: JobSet) -> impl Iterator<Item = usize> + Clone {
        set.members().filter(move |&job| self.predecessors[job].is_disjoint(set))
    }

    /// `B` if the job is in the set, and else `A`.
    #[inline]
    pub fn curve(&self, set: JobSet, job: usize) -> &Curve {
        &self.curves[set.0 as usize * self.count + job]
    }

    /// A lower bound on the cost of a set on a runway of its own.
    pub fn least(&self, set: JobSet) -> f64 {
        let by_first = set.members().map(|first| self.curve(set, first).least_sum(&Curve::zero()));
        by_first.reduce(f64::min).unwrap_or(0.0)
    }

    /// Goes on until it has all sets. They hold for costs below `cutoff`, which may only fall.
    pub fn fill(&mut self, cutoff: f64, budget: &mut Budget) -> Result<(), Pause> {
        // In order of their numbers, each set comes after all its subsets.
        while self.curves.len() < self.count << self.count {
            let set = JobSet((self.curves.len() / self.count) as u64);
            let mut pieces = 0;
            let curves = self.curves_of(set, cutoff, &mut pieces);
            // A clone has no spare capacity.
            self.curves.extend(curves.iter().cloned());
            budget.spend(WORK_PER_PIECE * pieces)?;
        }
        Ok(())
    }

    /// It adds its work to `pieces`.
    fn curves_of(&self, set: JobSet, cutoff: f64, pieces: &mut u64) -> Vec<Curve> {
        let mut curves = vec![Curve::forbidden(); self.count];
        let landed = JobSet::first(self.count).minus(set);
        let must_follow = |job: usize| !self.predecessors[job].is_disjoint(set);
        if self.has_one_runway && landed.members().any(must_follow) {
            return curves;
        }
        for first in self.ready(set) {
            let rest = set.without(first);
            let costs = &self.costs[first];
            let leading = costs.leading(self.curve(rest, first), cutoff);
            if leading.is_forbidden() {
                continue;
            }
            let mut squeezed = Vec::new();
            for leader in landed.members() {
                let gap = self.gap(leader, first);
                if self.ready(rest).all(|second| self.excess(leader, first, second) == 0) {
                    curves[leader] = curves[leader].min(&leading, gap);
                } else {
                    if squeezed.is_empty() {
                        squeezed.extend(self.ready(rest).map(|second| {
                            costs.squeezed(
                                self.curve(rest, second),
                                self.gap(first, second),
                                cutoff,
                            )
                        }));
                    }
                    let mut beyond = Curve::forbidden();
                    for (second, curve) in self.ready(rest).zip(&squeezed) {
                        beyond = beyond.min(curve, self.excess(leader, first, second));
                        *pieces += beyond.pieces();
                    }
                    let greater = leading.max(&beyond.plus(&costs.late, 0), 0);
                    curves[leader] = curves[leader].min(&greater, gap);
                }
                *pieces += curves[leader].pieces();
            }
            *pieces += 2 * leading.pieces();
            curves[first] = leading;
        }
        curves
    }
}
