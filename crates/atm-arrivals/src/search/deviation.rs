//! The landing times with the least total deviation from their targets, by branch and bound.
//!
//! It extends the [search over the landing order](super::sequence). Landing as early as possible is
//! no longer best, so a move also chooses a time, from the aircraft's earliest up to its *ideal*
//! one: the first slot at or after its target. A later time would cost more, and help nobody.
//!
//! The cost to come is at least the greatest of three lower bounds: the sum of the delays that are
//! already certain, the [bound for a queue](super::queue), and the bound that an earlier search has
//! proved for a state that dominates this one.
//!
//! A small time step gives many moves. So the [relaxation to neighbours](super::neighbours) goes
//! first, and nearly always settles the problem. If not, passes over coarser times find good
//! schedules to prune with. The last pass tries every time that can matter, and is the proof.

use atm_types::StopReason;

use super::budget::Budget;
use super::jobs::{Jobs, NEVER};
use super::neighbours::{Neighbours, Relaxed};
use super::queue::QueueBound;
use super::sequence::Sequencer;

/// The first pass tries times no closer than about this share of the least gap.
const COARSEST_PARTS: i64 = 3;
/// Times are fine if the least gap has more steps than this.
const FINE_PARTS: i64 = 6;
/// The width of the beam search that takes a first look at fine times.
const BEAM: usize = 40;

/// The best landing times so far, under any signature.
pub(super) struct Incumbent {
    pub deviation: i64,
    /// Set when the search improves on `deviation`.
    pub landings: Option<Vec<i64>>,
}

/// Improves `best` with schedules that avoid the holes, and gives a lower bound on the deviation of
/// any better one. If the best schedule without the holes falls into one, that pair's gap is
/// widened past it, and so on. The result may then be above the bound.
pub(super) fn minimise_past_holes(
    jobs: &Jobs,
    targets: &[i64],
    best: &mut Incumbent,
    budget: &mut Budget,
) -> Result<i64, StopReason> {
    let mut widened = jobs.clone();
    let mut bound = None;
    loop {
        let mut least = Incumbent { deviation: best.deviation, landings: None };
        let searched = minimise(&widened, targets, &mut least, budget);
        let bound = *bound.get_or_insert(least.deviation);
        match least.landings.as_ref().map(|landings| widened.hole_under(landings)) {
            Some(Some(hole)) if searched.is_ok() => widened.widen_past(hole),
            Some(None) => {
                *best = least;
                return searched.map(|()| bound);
            }
            _ => return searched.map(|()| bound),
        }
    }
}

/// Improves `best` as far as these jobs allow, without their holes. Fails if the budget ends first.
pub(super) fn minimise(
    jobs: &Jobs,
    targets: &[i64],
    best: &mut Incumbent,
    budget: &mut Budget,
) -> Result<(), StopReason> {
    let mut queue = QueueBound::new(jobs, targets);
    let finest = lattice(jobs, targets);
    let mut lower_bound = 0;
    let times_are_fine = finest * FINE_PARTS < queue.least_gap;
    if times_are_fine && let Some(sequencer) = Sequencer::new(jobs) {
        let mut neighbours = Neighbours { sequencer: &sequencer, targets, queue: &mut queue };
        // The beam only finds a schedule. The bound that stays is that of the full search.
        for width in [BEAM, usize::MAX] {
            lower_bound = match neighbours.solve(best.deviation, width, budget)? {
                Relaxed::Least(deviation, times) if jobs.keep_gaps(&times) => {
                    *best = Incumbent { deviation, landings: Some(times) };
                    deviation
                }
                Relaxed::Least(deviation, _) => deviation,
                Relaxed::NotBelow => best.deviation,
                Relaxed::Unsettled => 0,
            };
        }
    }

    let mut stride = finest;
    while stride * COARSEST_PARTS < queue.least_gap {
        stride *= COARSEST_PARTS;
    }
    while stride >= finest && best.deviation > lower_bound {
        // Each pass has a new memo, because bounds for coarse times do not hold for finer ones.
        let Some(sequencer) = Sequencer::new(jobs) else { break };
        let times = vec![0; targets.len()];
        let mut search = Search { sequencer, targets, queue: &mut queue, stride, times, best };
        search.complete(0, 0, budget)?;
        stride /= COARSEST_PARTS;
    }
    Ok(())
}

/// A step on which some best schedule lies: the slots' own, or a multiple that divides all the
/// data.
///
/// In some best schedule each landing is tied, by a chain of exact gaps, to a target or to the end
/// of a run of slots. So a common divisor of those also divides the landing times. It is positive.
fn lattice(jobs: &Jobs, targets: &[i64]) -> i64 {
    fn gcd(a: i64, b: i64) -> i64 {
        if b == 0 { a.abs() } else { gcd(b, a % b) }
    }
    let Some((slots, &origin)) = jobs.slots.first().zip(targets.first()) else { return 1 };
    let times = jobs
        .slots
        .iter()
        .flat_map(|slots| slots.runs.iter().flatten())
        .chain(targets)
        .map(|time| time - origin);
    let common = times.chain(jobs.gaps.iter().copied()).fold(0, gcd);
    if common % slots.step == 0 { common } else { slots.step }
}

/// One aircraft landing next. Moves are tried in their order, so the lowest bound comes first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Move {
    /// A lower bound on the deviation of this aircraft and of all that still wait.
    to_come: i64,
    time: i64,
    job: usize,
}

/// An aircraft that may land next, and the times that are worth trying.
struct Candidate {
    job: usize,
    earliest: i64,
    ideal: i64,
}

/// One pass, which tries times that are `stride` apart.
struct Search<'a> {
    sequencer: Sequencer<'a>,
    targets: &'a [i64],
    queue: &'a mut QueueBound,
    stride: i64,
    times: Vec<i64>,
    best: &'a mut Incumbent,
}

impl Search<'_> {
    /// Looks for better completions of a state that has cost `spent`, and gives a bound on the cost
    /// to come.
    fn complete(
        &mut self,
        depth: usize,
        spent: i64,
        budget: &mut Budget,
    ) -> Result<i64, StopReason> {
        if depth == self.targets.len() {
            if spent < self.best.deviation {
                *self.best = Incumbent { deviation: spent, landings: Some(self.times.clone()) };
            }
            return Ok(0);
        }
        let mut moves = self.moves(depth, budget)?;
        moves.sort_unstable();
        let mut least = NEVER;
        for Move { mut to_come, time, job } in moves {
            let cost = (time - self.targets[job]).abs();
            if spent + to_come < self.best.deviation && self.sequencer.land(depth, job, time) {
                self.sequencer.waiting.remove(job);
                self.times[job] = time;
                // The moves tried before it may have put a better bound in the memo.
                to_come = to_come.max(cost + self.bound(depth + 1));
                if spent + to_come < self.best.deviation {
                    to_come = to_come.max(cost + self.complete(depth + 1, spent + cost, budget)?);
                }
                self.sequencer.waiting.insert(job);
            }
            least = least.min(to_come);
        }
        self.sequencer.remember(depth, least);
        Ok(least)
    }

    /// Each aircraft and time that may come next, with a bound on the cost from there on.
    fn moves(&mut self, depth: usize, budget: &mut Budget) -> Result<Vec<Move>, StopReason> {
        let sequencer = &self.sequencer;
        // No aircraft gains by landing after this time of its own.
        let ideal = |job: usize, earliest: i64| {
            let last = sequencer.windows[job].last;
            sequencer.jobs.slots[job]
                .from(earliest.max(self.targets[job]))
                .map_or(last, |time| time.min(last))
        };
        let ready = sequencer.levels[depth].iter().filter(|one| sequencer.is_ready(one.job));
        let candidates = Vec::from_iter(ready.map(|one| Candidate {
            job: one.job,
            earliest: one.earliest,
            ideal: ideal(one.job, one.earliest),
        }));
        // By the cutoff, some aircraft could have landed at its ideal time and delay nobody. So no
        // other need land next at that time or later.
        let cutoff = candidates
            .iter()
            .map(|one| one.ideal + sequencer.most_behind[one.job])
            .min()
            .unwrap_or(i64::MIN);
        let mut moves = Vec::new();
        for Candidate { job, earliest, ideal } in candidates {
            let slots = &self.sequencer.jobs.slots[job];
            // The times go down from the ideal one in whole strides, and end at the earliest.
            let mut latest = ideal;
            if ideal >= cutoff {
                latest -= (ideal - cutoff) / self.stride * self.stride + self.stride;
            }
            while let Some(time) = slots.until(latest.max(earliest)).filter(|&time| time < cutoff) {
                budget.step()?;
                if self.sequencer.land(depth, job, time) {
                    self.sequencer.waiting.remove(job);
                    let to_come = (time - self.targets[job]).abs() + self.bound(depth + 1);
                    moves.push(Move { to_come, time, job });
                    self.sequencer.waiting.insert(job);
                }
                if time == earliest {
                    break;
                }
                latest = time - self.stride;
            }
        }
        Ok(moves)
    }

    /// A lower bound on the deviation of the aircraft that wait at this level.
    fn bound(&mut self, depth: usize) -> i64 {
        let waiting = &self.sequencer.levels[depth];
        let set = self.sequencer.waiting;
        let Some(first) = waiting.iter().map(|one| one.earliest).min() else { return 0 };
        let late: i64 =
            waiting.iter().map(|one| (one.earliest - self.targets[one.job]).max(0)).sum();
        let queued = self.queue.from(&set, first);
        let remembered = self.sequencer.memo.get(&set).map_or(0, |known| known.bound(waiting));
        late.max(queued).max(remembered)
    }
}

#[cfg(test)]
mod tests {
    use atm_types::{Limits, Run};
    use rand::{RngExt, SeedableRng};

    use super::*;
    use crate::slots::Slots;

    #[test]
    fn the_gaps_between_neighbours_change_no_answer() {
        let mut rng = rand_chacha::ChaCha8Rng::seed_from_u64(0);
        let mut solved = 0;
        for case in 0..600 {
            let count = rng.random_range(1..8);
            let step = 1 + case % 2;
            let longest_gap = [25, 60][case as usize % 3 / 2];
            let targets = Vec::from_iter((0..count).map(|_| rng.random_range(0..120)));
            let slots = targets.iter().map(|target| {
                let first = target - rng.random_range(-5..60);
                let closed = target + rng.random_range(-40..40);
                let mut slots =
                    Slots { step, runs: vec![[first, first + step * rng.random_range(25..70)]] };
                slots.close([closed, closed + rng.random_range(-20..20)]);
                slots
            });
            let slots: Vec<Slots> = slots.collect();
            let gaps =
                Vec::from_iter((0..count * count).map(|_| rng.random_range(15..longest_gap)));
            let jobs = Jobs {
                slots: slots.clone(),
                gaps,
                holes: Vec::new(),
                predecessors: vec![None; count],
            };
            let [mut fast, mut plain] =
                [(); 2].map(|()| Incumbent { deviation: NEVER, landings: None });
            let mut run = Run::start(&Limits::default());
            let budget = &mut Budget::new(&mut run, u64::MAX);
            minimise(&jobs, &targets, &mut fast, budget).unwrap();
            if let Some(sequencer) = Sequencer::new(&jobs) {
                let queue = &mut QueueBound::new(&jobs, &targets);
                let times = vec![0; count];
                Search {
                    sequencer,
                    targets: &targets,
                    queue,
                    stride: step,
                    times,
                    best: &mut plain,
                }
                .complete(0, 0, budget)
                .unwrap();
            }
            assert_eq!(fast.deviation, plain.deviation, "case {case}");
            if let Some(times) = fast.landings {
                let deviation: i64 =
                    times.iter().zip(&targets).map(|(time, target)| (time - target).abs()).sum();
                assert!(jobs.keep_gaps(&times) && deviation == fast.deviation, "case {case}");
                assert!(
                    slots.iter().zip(times).all(|(slots, time)| slots.from(time) == Some(time)),
                    "case {case}"
                );
                solved += 1;
            }
        }
        assert!(solved > 300, "{solved}");
    }
}
