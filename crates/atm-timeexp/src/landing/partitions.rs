//! The best schedule of a few aircraft, by branch and bound on the set that each runway takes.
//!
//! A set `T` costs at least `L(T)` on one runway, by the [table over all sets](super::tails). So
//! the aircraft `S` cost at least `R(r, S)` on `r` runways, where `R(1, S) = L(S)`, and
//!
//! ```text
//! R(r, S) = min over the subsets T of S that hold its first aircraft, of  L(T) + R(r − 1, S − T)
//! ```
//!
//! The search fills one runway after another, each with its [best sequence](super::sequences), and
//! bounds the rest by `R`. What is learnt about a set is kept, also from one turn to the next.

use super::job_set::JobSet;
use super::orders::{Known, Timed};
use super::sequences::Sequences;
use super::tails::Tails;
use super::traffic::{Landed, Schedule, Traffic};
use crate::budget::{Budget, Pause};

/// Each further aircraft doubles the table.
const MOST_AIRCRAFT: usize = 14;

pub(super) struct PartitionSearch<'a> {
    traffic: &'a Traffic,
    tails: Tails,
    /// `R`, for each number of runways from one on, and each set.
    least: Vec<Vec<f64>>,
    /// For each set, on one runway.
    known: Vec<Known>,
    /// The landings on the runways that have been filled.
    landings: Vec<Landed>,
    cutoff: f64,
    /// The best schedule below the cutoff that the last turn found.
    pub found: Option<Schedule>,
}

impl<'a> PartitionSearch<'a> {
    /// `None` if there are too many aircraft.
    pub fn new(traffic: &'a Traffic) -> Option<Self> {
        (traffic.jobs.len() <= MOST_AIRCRAFT).then(|| Self {
            traffic,
            tails: Tails::new(traffic),
            least: Vec::new(),
            known: Vec::new(),
            landings: Vec::new(),
            cutoff: f64::MAX,
            found: None,
        })
    }

    /// One turn. If it ends, nothing below `cutoff` beats what it has found. The cutoff may only
    /// fall from turn to turn.
    pub fn search(&mut self, cutoff: f64, budget: &mut Budget) -> Result<(), Pause> {
        let count = self.traffic.jobs.len();
        let all = JobSet::first(count);
        let every_set = || (0..=all.0).map(JobSet);
        self.tails.fill(cutoff, budget)?;
        if self.least.is_empty() {
            self.least.push(every_set().map(|set| self.tails.least(set)).collect());
            self.known = self.least[0].iter().map(|&least| Known::AtLeast(least)).collect();
        }
        let runways = self.traffic.runways.min(count.max(1));
        // The bound for all runways is never asked for.
        while self.least.len() + 1 < runways {
            let least = every_set().map(|set| {
                let bounds = self.choices(self.least.len() + 1, set).map(|(bound, _)| bound);
                bounds.fold(f64::INFINITY, f64::min)
            });
            self.least.push(least.collect());
            budget.spend(3_u64.pow(count as u32))?;
        }
        self.cutoff = cutoff;
        self.landings.clear();
        self.branch(runways, all, 0.0, budget)
    }

    /// Each set that the first of so many runways may take, with the bound on all of them.
    fn choices(&self, runways: usize, waiting: JobSet) -> impl Iterator<Item = (f64, JobSet)> {
        // Runways are alike, so this one takes the first aircraft. The last one takes all.
        let is_shared = |_: &usize| runways > 1;
        let first = waiting.members().next().filter(is_shared);
        let optional = first.map_or(JobSet::default(), |first| waiting.without(first));
        optional.subsets().map(move |rest| {
            let taken = waiting.minus(rest);
            (self.least_on(1, taken) + self.least_on(runways - 1, rest), taken)
        })
    }

    /// `R`. With no runway, the set is empty.
    #[inline]
    fn least_on(&self, runways: usize, set: JobSet) -> f64 {
        if runways == 0 { 0.0 } else { self.least[runways - 1][set.0 as usize] }
    }

    /// Fills so many more runways. Those before them have cost `spent`.
    fn branch(
        &mut self,
        runways: usize,
        waiting: JobSet,
        spent: f64,
        budget: &mut Budget,
    ) -> Result<(), Pause> {
        if waiting.is_empty() {
            let schedule = Schedule::new(self.traffic, self.landings.clone());
            self.cutoff = self.traffic.cutoff_below(schedule.cost);
            self.found = Some(schedule);
            return Ok(());
        }
        let mut choices = Vec::from_iter(self.choices(runways, waiting));
        budget.spend(2 * choices.len() as u64)?;
        choices.retain(|(bound, _)| spent + bound < self.cutoff);
        choices.sort_by(|(a, _), (b, _)| a.total_cmp(b));
        for (_, taken) in choices {
            let rest = waiting.minus(taken);
            let room = self.cutoff - spent - self.least_on(runways - 1, rest);
            let Some(timed) = self.best_below(taken, room, budget)? else { continue };
            let before = self.landings.len();
            self.landings.extend(timed.landings(taken, self.traffic.runways - runways));
            self.branch(runways - 1, rest, spent + timed.cost, budget)?;
            self.landings.truncate(before);
        }
        Ok(())
    }

    /// The best times of a set on one runway, if they cost less than `cutoff`.
    fn best_below(
        &mut self,
        set: JobSet,
        cutoff: f64,
        budget: &mut Budget,
    ) -> Result<Option<Timed>, Pause> {
        let known = &mut self.known[set.0 as usize];
        if known.is_open_below(cutoff) {
            let best = Sequences::best(self.traffic, &self.tails, set, cutoff, budget)?;
            *known = best.map_or(Known::AtLeast(cutoff), Known::Best);
        }
        Ok(known.best_below(cutoff).cloned())
    }
}

#[cfg(test)]
mod tests {
    use atm_types::{Limits, Problem, Run, Time, TimeSpan};
    use rand::{RngExt, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;
    use crate::landing::runways::RunwaySearch;
    use crate::landing::{Aircraft, Landing};

    /// With gaps that break the triangle inequality, and of which up to half are zero.
    fn random_problem(rng: &mut ChaCha8Rng) -> Landing {
        let count = rng.random_range(0..=7);
        let classes = rng.random_range(1..=7);
        let zero_share = [0.0, 0.1, 0.5][rng.random_range(0..3)];
        let reach = [30, 100, 1000][rng.random_range(0..3)];
        let mut gap = |_| if rng.random_bool(zero_share) { 0 } else { rng.random_range(1..60) };
        let gaps = Vec::from_iter((0..classes * classes).map(&mut gap));
        let at = |seconds: i32| Time::seconds(seconds.into());
        let aircraft = (0..count).map(|_| {
            let target = rng.random_range(0..40);
            let earliest = target - rng.random_range(0..reach);
            let latest = target + rng.random_range(0..reach);
            let [early, late] = [(); 2].map(|()| 0.25 * f64::from(rng.random_range(0..9)));
            Aircraft::new(at(earliest)..=at(latest), at(target), early, late)
        });
        let aircraft = Vec::from_iter(aircraft);
        let separation = |leader: usize, follower: usize| {
            TimeSpan::seconds(gaps[leader % classes * classes + follower % classes].into())
        };
        Landing::new(aircraft, separation, [1, 1, 2, 3][rng.random_range(0..4)]).unwrap()
    }

    #[test]
    fn it_agrees_with_branching_on_pairs() {
        let mut rng = ChaCha8Rng::seed_from_u64(0);
        let mut run = Run::start(&Limits::default());
        let mut infeasible = 0;
        let mut without_ranks = 0;
        for number in 0..3000 {
            let problem = random_problem(&mut rng);
            let traffic = Traffic::new(&problem, &run).unwrap();
            let mut budget = Budget::new(&mut run, u64::MAX);
            let mut plain = RunwaySearch::new(&traffic).unwrap();
            plain.search(f64::MAX, &mut budget).unwrap();
            let optimum = plain.found.map(|schedule| schedule.cost);
            // A cutoff just above the optimum tests what the table leaves out.
            for cutoff in [f64::MAX, optimum.unwrap_or(0.0) + 0.1] {
                let mut search = PartitionSearch::new(&traffic).unwrap();
                search.search(cutoff, &mut budget).unwrap();
                let plan = search.found.map(|schedule| traffic.plan(&schedule));
                assert_eq!(plan.as_ref().map(|plan| problem.cost(plan)), optimum, "{number}");
                assert!(plan.is_none_or(|plan| problem.check(&plan).is_empty()), "{number}");
            }
            infeasible += usize::from(optimum.is_none());
            without_ranks += usize::from(traffic.ranks.is_none());
        }
        assert!(infeasible > 50 && without_ranks > 50, "{infeasible} {without_ranks}");
    }
}
