//! A lower bound on the cost of any schedule, by Lagrangian relaxation of the rule that each
//! aircraft lands.
//!
//! Give each aircraft `j` a multiplier `λ_j ≥ 0`, and call `cost_j(t) − λ_j` the *reduced cost* of
//! its landing. Let `V` be the least sum of reduced costs over the sequences on one runway. Then
//!
//! ```text
//! cost of any schedule  =  Σ λ_j + the sum of its reduced costs  ≥  Σ λ_j + runways · V
//! ```
//!
//! `V` is a shortest path in time. Let `V(t, c)` be its value for the sequences that start with an
//! aircraft of class `c`, at time `t` or later. The empty sequence has the value zero, and
//!
//! ```text
//! V(t, c) = min of V(t + 1, c), and over the aircraft j of class c that may land at t:
//!           cost_j(t) − λ_j + min over classes d of V(t + gap(c, d), d)
//! ```
//!
//! This keeps only the gaps between neighbours, and lets an aircraft land many times, though not
//! twice in a row. Both only add sequences, so the bound stays valid. Landings whose reduced cost
//! is not negative may be left out: a real sequence keeps its gaps without them, and costs no more.
//!
//! Where a gap is zero, aircraft can share an instant. Those that do can always be put in the order
//! of their [ranks](Traffic::ranks). So each time is filled from the last rank to the first, and a
//! landing sees only the ranks after its own.
//!
//! The subgradient method looks for the multipliers with the greatest bound. It raises those of the
//! aircraft that the best sequence leaves out, and lowers those that land too often.

use std::cmp::Reverse;

use atm_types::{Run, StopReason};
use rustc_hash::FxHashMap;

use super::traffic::Traffic;
use crate::budget::heed;

/// The table has at most so many cells. Beyond that all classes count as one, with the least gap.
/// If that is still too much there is no table, and the bound is zero.
const MOST_CELLS: usize = 8_000_000;
/// The limits are checked once in so much work on the table.
const BETWEEN_CHECKS: u64 = 100_000;
const NOBODY: u32 = u32::MAX;
/// The weight of the earlier subgradients in the direction of a step.
const MEMORY: f64 = 0.9;
/// The method ends when its steps have shrunk by this factor.
const LEAST_STEP_SCALE: f64 = 1e-4;

/// A sequence on one runway: the sum of its reduced costs, and its first landing.
#[derive(Clone, Copy)]
struct Start {
    value: f64,
    job: u32,
    time: i32,
}

const EMPTY: Start = Start { value: 0.0, job: NOBODY, time: 0 };

/// `V(t, c)`. It holds two sequences, so that no aircraft need follow itself.
#[derive(Clone, Copy)]
struct Cell {
    /// The best, and the best that starts with another aircraft. In an array, the innermost loop
    /// can choose between them without a branch.
    starts: [Start; 2],
}

impl Cell {
    #[inline]
    fn best(&self) -> Start {
        self.starts[0]
    }

    #[inline]
    fn best_without(&self, job: u32) -> Start {
        self.starts[usize::from(self.best().job == job)]
    }

    #[inline]
    fn offer(&mut self, start: Start) {
        let [best, second] = &self.starts;
        if start.value < best.value {
            self.starts = [start, self.best_without(start.job)];
        } else if start.value < second.value && start.job != best.job {
            self.starts[1] = start;
        }
    }
}

/// The times outside which an aircraft's reduced cost is not negative, in order of the last one.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Worthwhile {
    last: i32,
    first: i32,
    job: usize,
}

pub(super) struct Bound<'a> {
    traffic: &'a Traffic,
    /// The best bound so far.
    pub value: f64,
    /// The multipliers that gave it.
    pub multipliers: Vec<f64>,
    /// The number of classes in the table: the traffic's, one, or none.
    width: usize,
    /// For each time and class. The last time is after all windows, and stands for all later ones.
    table: Vec<Cell>,
    least_gap: Option<i32>,
    /// What follows a landing with a zero gap behind it. The finished table no longer shows that.
    followers: FxHashMap<(u32, i32), Start>,
    /// The multipliers that the next step tries.
    trial: Vec<f64>,
    /// A moving average of the subgradients.
    direction: Vec<f64>,
    /// It grows after a step that improves the bound, and shrinks after any other.
    step_scale: f64,
}

impl<'a> Bound<'a> {
    pub fn new(traffic: &'a Traffic) -> Self {
        let times = traffic.jobs.iter().map(|job| job.latest as usize + 2).max().unwrap_or(1);
        let least_gap = Some(traffic.least_gap);
        let fits = |&width: &usize| times * width <= MOST_CELLS && traffic.ranks.is_some();
        let width = [traffic.classes, 1].into_iter().find(fits).unwrap_or(0);
        let zeros = vec![0.0; traffic.jobs.len()];
        Self {
            traffic,
            value: 0.0,
            multipliers: zeros.clone(),
            width,
            table: vec![Cell { starts: [EMPTY; 2] }; times * width],
            least_gap,
            followers: FxHashMap::default(),
            trial: zeros.clone(),
            direction: zeros,
            step_scale: 1.0,
        }
    }

    /// `V` for a runway that is free for each class from these times on. It is never positive.
    /// After any [`step`](Self::step), call [`settle`](Self::settle) first.
    #[inline]
    pub fn runway_value(&self, free: impl Iterator<Item = i32>) -> f64 {
        let width = self.width;
        let mut best = 0.0;
        for (class, time) in free.enumerate().filter(|_| width > 0) {
            let cell = self.table.get(time as usize * width + class.min(width - 1));
            let value = cell.map_or(0.0, |cell| cell.best().value);
            best = if value < best { value } else { best };
        }
        best
    }

    /// For each class of the table.
    #[inline(always)]
    fn gaps_behind(&self, job: usize) -> &[Option<i32>] {
        if self.width == 1 {
            std::slice::from_ref(&self.least_gap)
        } else {
            self.traffic.gaps_behind(self.traffic.jobs[job].class)
        }
    }

    /// The best sequence that can follow a landing.
    #[inline(always)]
    fn after(&self, job: usize, time: i32) -> Start {
        let gaps = self.gaps_behind(job);
        let mut best = EMPTY;
        for (class, gap) in gaps.iter().enumerate() {
            if let Some(gap) = gap
                && let Some(cell) = self.table.get((time + gap) as usize * self.width + class)
            {
                let start = cell.best_without(job as u32);
                best = if start.value < best.value { start } else { best };
            }
        }
        best
    }

    /// When each aircraft is worth landing under the trial multipliers, in order.
    fn worthwhile_times(&self) -> Vec<Worthwhile> {
        let mut all = Vec::new();
        for (job, (one, &multiplier)) in self.traffic.jobs.iter().zip(&self.trial).enumerate() {
            // The seconds from the target at which the cost reaches the multiplier.
            let reach = |per_second: f64| {
                if per_second > 0.0 {
                    (multiplier / per_second).min(1e9) as i32
                } else {
                    i32::MAX / 2
                }
            };
            if multiplier > 0.0 {
                all.push(Worthwhile {
                    last: one.latest.min(one.target + reach(one.late)),
                    first: one.earliest.max(one.target - reach(one.early)),
                    job,
                });
            }
        }
        all.sort_unstable();
        all
    }

    /// Fills the table for the trial multipliers, backwards in time, and gives the work done. If a
    /// limit stops it, the table is of no more use.
    fn fill(&mut self, run: &Run) -> Result<u64, StopReason> {
        let width = self.width;
        let traffic = self.traffic;
        let ranks = traffic.ranks.as_ref().filter(|_| self.least_gap == Some(0));
        self.followers.clear();
        let mut coming = self.worthwhile_times();
        let mut active: Vec<Worthwhile> = Vec::new();
        let mut work = 0;
        let mut checked = 0;
        for time in (0..(self.table.len() / width) as i32 - 1).rev() {
            // Whatever can start a second later can start now too.
            let row = time as usize * width;
            self.table.copy_within(row + width..row + 2 * width, row);
            active.extend(std::iter::from_fn(|| coming.pop_if(|next| next.last >= time)));
            active.retain(|one| one.first <= time);
            if let Some(ranks) = ranks {
                active.sort_by_key(|one| Reverse(ranks[traffic.jobs[one.job].class]));
            }
            for &Worthwhile { job, .. } in &active {
                let one = &traffic.jobs[job];
                let next = self.after(job, time);
                if ranks.is_some() && self.gaps_behind(job).contains(&Some(0)) {
                    self.followers.insert((job as u32, time), next);
                }
                let value = one.cost(time) - self.trial[job] + next.value;
                let start = Start { value, job: job as u32, time };
                self.table[row + one.class.min(width - 1)].offer(start);
            }
            work += (1 + active.len() * width) as u64;
            if work > checked + BETWEEN_CHECKS {
                checked = work;
                heed(run)?;
            }
        }
        Ok(work)
    }

    /// Keeps the trial multipliers if their bound is the best. It gives the start of their best
    /// sequence, and the work done.
    fn try_trial(&mut self, run: &Run) -> Result<(Start, u64), StopReason> {
        let work = self.fill(run)?;
        let at_time_zero = self.table[..self.width].iter().map(Cell::best);
        let first = at_time_zero
            .fold(EMPTY, |best, start| if start.value < best.value { start } else { best });
        let value = self.trial.iter().sum::<f64>() + self.traffic.runways as f64 * first.value;
        if value > self.value {
            self.value = value;
            self.multipliers.clone_from(&self.trial);
        }
        Ok((first, work))
    }

    /// Tries multipliers from elsewhere. If they are the best, the next steps start from them. It
    /// gives the work done.
    pub fn suggest(&mut self, multipliers: Vec<f64>, run: &Run) -> Result<u64, StopReason> {
        if self.width == 0 {
            return Ok(0);
        }
        let before = self.value;
        let own = std::mem::replace(&mut self.trial, multipliers);
        let (_, work) = self.try_trial(run)?;
        if self.value > before {
            self.direction.fill(0.0);
        } else {
            self.trial = own;
        }
        Ok(work)
    }

    /// One subgradient step towards the cost of a known schedule. It gives the work done, or `None`
    /// if steps no longer help.
    pub fn step(&mut self, known_cost: f64, run: &Run) -> Result<Option<u64>, StopReason> {
        if self.width == 0 || self.step_scale < LEAST_STEP_SCALE {
            return Ok(None);
        }
        let before = self.value;
        let (first, work) = self.try_trial(run)?;
        if self.value > before {
            self.step_scale = (self.step_scale * 1.05).min(1.0);
        } else {
            self.step_scale *= 0.99;
        }

        // An aircraft's subgradient is one, less its landings if every runway takes the best
        // sequence. That jumps from step to step, and its moving average is a far steadier
        // direction.
        let runways = self.traffic.runways as f64;
        for slope in &mut self.direction {
            *slope = MEMORY * *slope + (1.0 - MEMORY);
        }
        let mut landing = first;
        while landing.job != NOBODY {
            self.direction[landing.job as usize] -= (1.0 - MEMORY) * runways;
            let noted = self.followers.get(&(landing.job, landing.time)).copied();
            landing = noted.unwrap_or_else(|| self.after(landing.job as usize, landing.time));
        }

        // Polyak's step length. A multiplier at zero cannot fall, so that part does not count.
        let slopes = self.direction.iter().zip(&self.trial);
        let usable = slopes.map(|(&slope, &own)| if own > 0.0 { slope } else { slope.max(0.0) });
        let squared_norm = usable.map(|slope| slope * slope).sum::<f64>().max(0.01);
        let length = self.step_scale * (1.0 - MEMORY) * (known_cost - self.value) / squared_norm;
        for (multiplier, slope) in self.trial.iter_mut().zip(&self.direction) {
            *multiplier = (*multiplier + length * slope).max(0.0);
        }
        Ok(Some(work))
    }

    /// Fills the table for the best multipliers, in place of those that were tried last.
    pub fn settle(&mut self, run: &Run) -> Result<(), StopReason> {
        if self.width > 0 {
            std::mem::swap(&mut self.trial, &mut self.multipliers);
            self.fill(run)?;
            std::mem::swap(&mut self.trial, &mut self.multipliers);
        }
        Ok(())
    }
}
