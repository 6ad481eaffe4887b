//! A lower bound on the total deviation, in which each aircraft keeps its gap only behind the one
//! that lands just before it.
//!
//! That drops constraints, so the result is a lower bound. If its times keep the other gaps too,
//! they are optimal. Let `cost(W, j, t)` be the least deviation of the aircraft that have landed,
//! if the set `W` still waits and `j` landed last, no later than `t`. Then
//!
//! ```text
//! cost(W, j, t) = min over the aircraft i before j, and the slots s ≤ t of j:
//!                 cost(W + j, i, s − gap(i, j)) + |s − target(j)|
//! ```
//!
//! This dynamic program handles all seconds `t` of a state at once, which makes it the better
//! search where the time step is small. It drops the seconds at which the cost, plus the
//! [bound for those that wait](super::queue), reaches the limit that it must beat.

use atm_types::StopReason;
use rustc_hash::FxHashMap;

use super::budget::Budget;
use super::jobs::NEVER;
use super::queue::QueueBound;
use super::sequence::Sequencer;
use super::sets::AircraftSet;
use super::workload::Workload;

/// It gives up at this many seconds in all its states, which bounds its memory.
const MOST_CELLS: usize = 30_000_000;
/// Bounds are tested once in so many seconds.
const BLOCK: usize = 16;
const INFINITE: i32 = i32::MAX / 2;

/// `cost(W, j, t)` for each second `t` from `first` on. It never rises, and stays the same after
/// the last value.
struct Costs {
    first: i64,
    values: Vec<i32>,
}

impl Costs {
    fn last(&self) -> i64 {
        self.first + self.values.len() as i64 - 1
    }

    #[inline]
    fn at(&self, time: i64) -> i32 {
        usize::try_from(time - self.first)
            .map_or(INFINITE, |second| self.values[second.min(self.values.len() - 1)])
    }

    #[inline]
    fn least(&self) -> i32 {
        self.values[self.values.len() - 1]
    }

    /// The lower of the two at each second.
    fn merged(&self, other: &Self) -> Self {
        let times = self.first.min(other.first)..=self.last().max(other.last());
        Self {
            first: *times.start(),
            values: times.map(|time| self.at(time).min(other.at(time))).collect(),
        }
    }
}

struct State {
    waiting: AircraftSet,
    /// The aircraft that landed last.
    last: Option<usize>,
    costs: Costs,
}

pub(super) enum Relaxed {
    /// No schedule deviates less than the limit.
    NotBelow,
    /// The least deviation, and its landing times.
    Least(i64, Vec<i64>),
    /// The program ran out of memory, and proves nothing.
    Unsettled,
}

pub(super) struct Neighbours<'a> {
    pub sequencer: &'a Sequencer<'a>,
    pub targets: &'a [i64],
    pub queue: &'a mut QueueBound,
}

impl Neighbours<'_> {
    /// Looks for a deviation below `limit`. Only the `width` most promising states of each layer go
    /// on. If that drops any, this is a beam search, and the result is no bound.
    pub fn solve(
        &mut self,
        limit: i64,
        width: usize,
        budget: &mut Budget,
    ) -> Result<Relaxed, StopReason> {
        let limit = limit.min(i64::from(INFINITE));
        let jobs = self.sequencer.jobs;
        let first = self.sequencer.windows.iter().map(|window| window.first).min().unwrap_or(0);
        let costs = Costs { first, values: vec![0] };
        // Layer k has the states in which k aircraft have landed.
        let mut layers = vec![vec![State { waiting: self.sequencer.waiting, last: None, costs }]];
        let mut cells = 0;
        for _ in self.targets {
            let mut next: FxHashMap<(AircraftSet, usize), Costs> = FxHashMap::default();
            for state in &layers[layers.len() - 1] {
                let waiting = (0..jobs.slots.len()).filter(|&job| state.waiting.contains(job));
                for job in waiting.filter(|&job| jobs.is_ready(job, &state.waiting)) {
                    budget.step()?;
                    let mut rest = state.waiting;
                    rest.remove(job);
                    let Some(landed) = self.land(state, job, &rest, limit) else { continue };
                    budget.steps_of(landed.values.len() / BLOCK)?;
                    cells += BLOCK + landed.values.len();
                    next.entry((rest, job))
                        .and_modify(|known| *known = known.merged(&landed))
                        .or_insert(landed);
                }
                if cells > MOST_CELLS {
                    return Ok(Relaxed::Unsettled);
                }
            }
            let mut ranked = Vec::from_iter(next.into_iter().map(|((waiting, job), mut costs)| {
                let bound = self.trim(&waiting, &mut costs, limit);
                (bound, State { waiting, last: Some(job), costs })
            }));
            ranked.sort_unstable_by_key(|(bound, state)| (*bound, state.waiting, state.last));
            let kept = ranked.into_iter().take(width).take_while(|&(bound, _)| bound < limit);
            layers.push(kept.map(|(_, state)| state).collect());
            cells = layers.iter().flatten().map(|state| BLOCK + state.costs.values.len()).sum();
        }
        if layers[layers.len() - 1].is_empty() {
            return Ok(Relaxed::NotBelow);
        }
        Ok(self.trace(&layers).unwrap_or(Relaxed::Unsettled))
    }

    fn gap(&self, last: Option<usize>, job: usize) -> i64 {
        last.map_or(0, |last| self.sequencer.jobs.gap(last, job))
    }

    /// The costs once `job` has landed too and `rest` waits, if that can lead below `limit`.
    fn land(&mut self, state: &State, job: usize, rest: &AircraftSet, limit: i64) -> Option<Costs> {
        let Sequencer { jobs, windows, shares, levels, .. } = self.sequencer;
        let costs = &state.costs;
        let gap = self.gap(state.last, job);
        let slots = &jobs.slots[job];
        let target = self.targets[job];
        let first = slots.from((costs.first + gap).max(windows[job].first))?;

        // It must leave the others time to land. They come in order of their last times.
        let mut latest = windows[job].last;
        let mut workload = Workload::after(&shares[job]);
        for other in levels[0].iter().map(|one| one.job).filter(|&other| rest.contains(other)) {
            let busy = workload.add(&shares[other]);
            latest = latest.min(windows[other].last - busy.max(jobs.gap(job, other)));
            if latest < first {
                return None;
            }
        }
        let least_deviation = (first - target).max(target - latest).max(0);
        let least = i64::from(costs.least()) + least_deviation;
        if latest < first || least + self.queue.after(rest, first) >= limit {
            return None;
        }

        // Once it is past its target and the earlier costs have stopped falling, waiting only
        // costs.
        let last_useful = slots.from(first.max(target).max(costs.last() + gap)).unwrap_or(latest);
        let mut best = INFINITE;
        let mut next_slot = first;
        let values = (first..=latest.min(last_useful)).map(|time| {
            if time == next_slot {
                best = best.min(costs.at(time - gap) + (time - target).abs() as i32);
                next_slot = slots.from(time + 1).unwrap_or(NEVER);
            }
            best
        });
        Some(Costs { first, values: values.collect() })
    }

    /// Cuts off the seconds at both ends that cannot lead below `limit`, and gives a lower bound on
    /// the total deviation through this state.
    fn trim(&mut self, waiting: &AircraftSet, costs: &mut Costs, limit: i64) -> i64 {
        // The cost so far falls with time, and the cost to come rises. So a block is bounded by the
        // first at its end, plus the second at its start.
        debug_assert!(costs.values[0] >= costs.least());
        let blocks = costs.values.chunks(BLOCK).zip((costs.first..).step_by(BLOCK));
        let bounds = Vec::from_iter(blocks.map(|(block, time)| {
            i64::from(block[block.len() - 1]) + self.queue.after(waiting, time)
        }));
        let is_promising = |&bound: &i64| bound < limit;
        let Some(first) = bounds.iter().position(is_promising) else { return limit };
        let last = bounds.iter().rposition(is_promising).unwrap_or(first);
        costs.values.truncate((last + 1) * BLOCK);
        costs.values.drain(..first * BLOCK);
        costs.first += (first * BLOCK) as i64;
        // Values at the end that repeat the least one need not be stored.
        let least = costs.least();
        costs.values.truncate(costs.values.partition_point(|&value| value > least) + 1);
        bounds.into_iter().min().unwrap_or(limit)
    }

    /// The times of the best state of the last layer. A cost that was first reached in seconds that
    /// were cut off cannot lead below the limit, so each landing is where its cost is first
    /// reached.
    fn trace(&self, layers: &[Vec<State>]) -> Option<Relaxed> {
        let mut state = layers.last()?.first()?;
        let mut times = vec![0; self.targets.len()];
        let total = state.costs.least();
        let mut cost = total;
        for layer in layers.iter().rev().skip(1) {
            let job = state.last?;
            let seconds = state.costs.values.partition_point(|&value| value > cost);
            times[job] = state.costs.first + seconds as i64;
            cost -= (times[job] - self.targets[job]).abs() as i32;
            let mut waiting = state.waiting;
            waiting.insert(job);
            state = layer.iter().find(|before| {
                before.waiting == waiting
                    && before.costs.at(times[job] - self.gap(before.last, job)) <= cost
            })?;
        }
        Some(Relaxed::Least(total.into(), times))
    }
}
