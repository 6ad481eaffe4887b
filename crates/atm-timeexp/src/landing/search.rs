//! Our own method for landings. It works in rounds, each with more room than the last:
//!
//! 1. A beam search over the [labels](super::labels) looks for a better schedule.
//! 2. Subgradient steps raise the [Lagrangian bound](super::bound), from multipliers that the
//!    schedule [suggests](super::slots).
//! 3. Exact passes over the labels try a few cutoffs between the bound and the best cost. A pass
//!    that keeps every label below its cutoff either finds the optimum, or proves that the cutoff
//!    is a lower bound. A low cutoff leaves few labels, so the low ones come first.
//!
//! Labels try every second, which is slow where separations are long or far from the triangle
//! inequality. So with few aircraft, a [branch and bound](super::runways) that does not takes a
//! turn before each round. So does one [over sets](super::partitions), which is the quicker
//! where very many schedules cost nearly the same.
//!
//! The best schedule is optimal once the bound is less than one unit of cost below it, because the
//! costs of all schedules are multiples of that unit.

use atm_types::{Limits, Outcome, Problem, Run, SolveError, Solver, StopReason};

use super::Landing;
use super::bound::Bound;
use super::labels::{Mode, Pass};
use super::partitions::PartitionSearch;
use super::runways::RunwaySearch;
use super::slots::SlotPrices;
use super::traffic::{Schedule, Traffic};
use crate::budget::{Budget, heed, in_turn};

/// Without any limit, it stops after this many iterations: some tens of seconds.
const DEFAULT_EFFORT: u64 = 4_000_000_000;
const FIRST_WIDTH: usize = 4;
/// A pass keeps about so many bytes at most.
const MOST_BYTES: usize = 600_000_000;
/// The first round takes so many steps towards the bound, and each later one twice as many.
const FIRST_STEPS: usize = 40;
/// So many rounds of [`SlotPrices`] are tried as multipliers.
const GUESSES: usize = 8;
/// The shares of the gap that each round tries to close by proof, in turn.
const GAP_SHARES: [f64; 4] = [0.01, 0.1, 0.4, 1.0];
/// A beam tries early times in about so many parts of the least separation.
const PARTS: i32 = 8;
/// The most labels in a layer when only the times are chosen.
const RETIMING_WIDTH: usize = 256;
/// So many aircraft may land next in a beam. It grows once the beam can be no wider.
const LOOK_AHEAD: usize = 10;
/// With up to so many aircraft, the branch and bound goes first and gets most of the work.
const FEW_AIRCRAFT: usize = 14;
const FIRST_TURN: u64 = 5_000_000;
/// The search over sets must first fill its table, so its turns are so many times as long.
const PARTITION_TURNS: u64 = 20;

/// Label setting over the landings in order of time, with a Lagrangian bound. Each round runs a
/// wider beam search for a better schedule, improves the bound, and then tries to keep every label
/// that could still beat the schedule, which is the proof. With few aircraft, it takes turns with a
/// branch and bound on their runways and orders, and with a dynamic program over the sets of
/// aircraft.
///
/// An iteration is about one look into a table. It runs on one thread and needs no seed.
/// The [module's page](crate::landing) has an example.
///
/// # Errors
///
/// No problem is refused. If there is no schedule, the outcome's status says so.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct LabelSearch;

struct Search<'a> {
    traffic: &'a Traffic,
    bound: Bound<'a>,
    best: Option<Schedule>,
    /// Whether no multipliers have been guessed from it yet.
    is_best_new: bool,
    /// No schedule that beats the best one costs less.
    lower_bound: f64,
    run: Run,
}

impl Search<'_> {
    /// Only what is cheaper than this is of use.
    fn cutoff(&self) -> f64 {
        self.best.as_ref().map_or(f64::MAX, |best| self.traffic.cutoff_below(best.cost))
    }

    fn offer(&mut self, schedule: Schedule) {
        if self.best.as_ref().is_none_or(|best| schedule.cost < best.cost) {
            self.run.found_plan(schedule.cost);
            self.best = Some(schedule);
            self.is_best_new = true;
        }
    }

    /// Runs a pass, keeps its schedule if that is better, and says whether it was complete.
    fn pass(&mut self, mode: Mode, width: usize, cutoff: f64) -> Result<bool, StopReason> {
        // A schedule with coarse times is timed exactly afterwards, so it may be above the cutoff.
        let is_coarse = matches!(mode, Mode::Beam { stride, .. } if stride > 1);
        let cutoff = if is_coarse { cutoff * 1.1 } else { cutoff };
        let mut pass = Pass::new(self.traffic, &self.bound, mode, width);
        let mut found = pass.run(cutoff, &mut self.run)?;
        let complete = pass.complete;
        if is_coarse && let Some(coarse) = &found {
            let mode = Mode::Retime(&coarse.landings);
            let mut pass = Pass::new(self.traffic, &self.bound, mode, width.min(RETIMING_WIDTH));
            if let Ok(Some(retimed)) = pass.run(coarse.cost, &mut self.run) {
                found = Some(retimed);
            }
        }
        if let Some(schedule) = found {
            self.offer(schedule);
        }
        Ok(complete)
    }

    /// The first part of a round.
    fn improve_schedule(&mut self, width: usize, look_ahead: usize) -> Result<(), StopReason> {
        let stride = (self.traffic.least_positive_gap / PARTS).max(1);
        self.pass(Mode::Beam { stride, look_ahead }, width, self.cutoff())?;
        // Where windows are tight, a narrow beam may lose every label.
        if self.best.is_none()
            && let Some(schedule) = self.traffic.by_deadline()
        {
            self.offer(schedule.clone());
            self.pass(Mode::Retime(&schedule.landings), RETIMING_WIDTH, schedule.cost)?;
        }
        Ok(())
    }

    /// Tries the multipliers that a new best schedule suggests.
    fn guess_multipliers(&mut self) -> Result<(), StopReason> {
        let is_new = std::mem::take(&mut self.is_best_new);
        let Some(best) = self.best.as_ref().filter(|_| is_new) else { return Ok(()) };
        let mut prices = SlotPrices::new(self.traffic, best);
        for _ in 0..GUESSES {
            if !prices.raise() {
                break;
            }
            let work = self.bound.suggest(prices.multipliers(), &self.run)?;
            self.run.count(work);
            heed(&self.run)?;
        }
        Ok(())
    }

    /// The second part of a round.
    fn improve_bound(&mut self, steps: usize) -> Result<(), StopReason> {
        for _ in 0..steps {
            let Some(best) = &self.best else { break };
            if self.bound.value >= self.cutoff() {
                break;
            }
            let Some(work) = self.bound.step(best.cost, &self.run)? else { break };
            self.run.count(work);
            self.run.proved_bound(self.bound.value.min(self.cutoff()).max(0.0));
            heed(&self.run)?;
        }
        self.bound.settle(&self.run)
    }

    /// The third part of a round. It says whether the proof is complete.
    fn prove(&mut self, width: usize) -> Result<bool, StopReason> {
        self.lower_bound = self.lower_bound.max(self.bound.value);
        for share in GAP_SHARES {
            let mut cutoff = self.cutoff();
            if self.best.is_some() {
                let gap = cutoff - self.lower_bound;
                cutoff = cutoff.min(self.lower_bound + self.traffic.cost_unit + share * gap);
            }
            if self.lower_bound < self.cutoff() && !self.pass(Mode::Exact, width, cutoff)? {
                break;
            }
            self.lower_bound = self.lower_bound.max(cutoff);
            if self.lower_bound >= self.cutoff() {
                return Ok(true);
            }
            self.run.proved_bound(self.lower_bound);
        }
        Ok(false)
    }

    /// A turn of the branch and bound. It says whether the proof is complete.
    fn branch(&mut self, search: &mut RunwaySearch, work: u64) -> Result<bool, StopReason> {
        let cutoff = self.cutoff();
        let searched = search.search(cutoff, &mut Budget::new(&mut self.run, work));
        if let Some(schedule) = search.found.take() {
            self.offer(schedule);
        }
        Ok(in_turn(searched)?.is_some())
    }

    /// Likewise for the branch and bound over sets.
    fn partition(&mut self, search: &mut PartitionSearch, work: u64) -> Result<bool, StopReason> {
        let cutoff = self.cutoff();
        let searched = search.search(cutoff, &mut Budget::new(&mut self.run, work));
        if let Some(schedule) = search.found.take() {
            self.offer(schedule);
        }
        Ok(in_turn(searched)?.is_some())
    }

    /// It gives `Ok` once the best schedule is proved optimal, or it is proved that there is none.
    fn search(&mut self) -> Result<(), StopReason> {
        let traffic = self.traffic;
        if traffic.is_overloaded() {
            return Ok(());
        }
        let count = traffic.jobs.len();
        let label_bytes = 24 * count + 12 * traffic.runways * traffic.classes + 500;
        let widest = (MOST_BYTES / label_bytes).max(FIRST_WIDTH);
        let mut runway_search = RunwaySearch::new(traffic);
        let mut partition_search = PartitionSearch::new(traffic);
        let mut turn = if count <= FEW_AIRCRAFT { FIRST_TURN } else { 0 };
        let mut width = FIRST_WIDTH;
        let mut look_ahead = LOOK_AHEAD;
        let mut steps = FIRST_STEPS;
        loop {
            if let Some(search) = &mut runway_search
                && self.branch(search, turn)?
            {
                return Ok(());
            }
            if let Some(search) = &mut partition_search
                && self.partition(search, turn.saturating_mul(PARTITION_TURNS))?
            {
                return Ok(());
            }
            let start = self.run.iterations();
            self.improve_schedule(width, look_ahead)?;
            self.guess_multipliers()?;
            self.improve_bound(steps)?;
            if self.prove((4 * width).min(widest))? {
                return Ok(());
            }
            heed(&self.run)?;

            let work = self.run.iterations() - start;
            let share = if count <= FEW_AIRCRAFT { 8 * work } else { work / 4 };
            // A turn starts afresh, so it must grow even where the rounds no longer do.
            turn = share.max(turn.saturating_add(turn / 2));
            if width == widest {
                look_ahead = look_ahead.saturating_mul(2);
            }
            width = (3 * width).min(widest);
            steps = steps.saturating_mul(2);
        }
    }
}

impl Solver<Landing> for LabelSearch {
    fn name(&self) -> &str {
        "label-search"
    }

    fn solve(&self, problem: &Landing, limits: &Limits) -> Result<Outcome<Landing>, SolveError> {
        let _sizes = limits.enter_sizes();
        let run = if limits.is_bounded() {
            Run::start(limits)
        } else {
            Run::start(&limits.clone().with_iterations(DEFAULT_EFFORT))
        };
        let traffic = match Traffic::new(problem, &run) {
            Ok(traffic) => traffic,
            Err(stop) => return Ok(run.finish_unknown(None, stop)),
        };
        let bound = Bound::new(&traffic);
        let mut search = Search {
            traffic: &traffic,
            bound,
            best: None,
            is_best_new: false,
            lower_bound: 0.0,
            run,
        };
        let searched = search.search();
        let Search { mut best, mut run, .. } = search;
        if best.is_none() && searched == Err(StopReason::TimeLimit) {
            // With thousands of aircraft, even the first beam may take longer than the limit.
            best = traffic.by_deadline();
        }
        match (best.map(|schedule| traffic.plan(&schedule)), searched) {
            (Some(schedule), _) => {
                run.proved_bound(searched.map_or(0.0, |()| problem.cost(&schedule)));
                run.finish(problem, schedule, searched.err().unwrap_or(StopReason::Finished))
            }
            (None, Ok(())) => Ok(run.finish_infeasible(None)),
            (None, Err(stop)) => Ok(run.finish_unknown(None, stop)),
        }
    }
}
