//! Schedules for [jobs](super::jobs) that have holes.
//!
//! The search over the landing order knows only gaps. If it finds no schedule without the holes,
//! there is none. If its schedule falls into a hole, that pair's gap is widened past the hole, and
//! it searches again. That nearly always ends with a schedule.
//!
//! If not, a search over disjunctions settles it. Its state is a list of constraints of the form
//! `time(b) ≥ time(a) + lag`, with the earliest times that keep them. If those times put some pair
//! into an interval that it must avoid, the pair must go to one side of it or the other. Each side
//! is one more such constraint, so no schedule is lost.

use atm_types::StopReason;

use super::budget::Budget;
use super::jobs::{Hole, Jobs};
use super::sequence::Sequencer;

/// Landing times that keep the gaps and avoid the holes, or `None` if it is proved that none do.
/// `order` is one that works without the holes.
pub(super) fn schedule(
    jobs: &Jobs,
    order: &[u8],
    budget: &mut Budget,
) -> Result<Option<Vec<i64>>, StopReason> {
    let mut times = jobs.earliest_in(order);
    if times.as_ref().is_some_and(|times| jobs.hole_under(times).is_none()) {
        return Ok(times);
    }
    let mut widened = jobs.clone();
    let mut order = Box::<[u8]>::from(order);
    while let Some(found) = &times {
        let Some(hole) = widened.hole_under(found) else { return Ok(times) };
        widened.widen_past(hole);
        budget.steps_of(found.len())?;
        times = widened.earliest_in(&order);
        if times.is_none()
            && let Some(mut sequencer) = Sequencer::new(&widened)
            && let Some(other) = sequencer.any_order(budget)?
        {
            times = widened.earliest_in(&other);
            order = other;
        }
    }

    let Some(windows) = jobs.tightened_windows() else { return Ok(None) };
    let times = windows.iter().map(|window| window.first).collect();
    Disjunctions { jobs, constraints: Vec::new() }.complete(times, budget)
}

/// `time(follower) ≥ time(leader) + lag`. The lag may be negative.
#[derive(Clone, Copy)]
struct Constraint {
    leader: usize,
    follower: usize,
    lag: i64,
}

struct Disjunctions<'a> {
    jobs: &'a Jobs,
    constraints: Vec<Constraint>,
}

impl Disjunctions<'_> {
    /// `times` are the earliest that keep the constraints.
    fn complete(
        &mut self,
        times: Vec<i64>,
        budget: &mut Budget,
    ) -> Result<Option<Vec<i64>>, StopReason> {
        budget.steps_of(times.len())?;
        let Some(Hole { leader, follower, lags: [first, last] }) = self.first_violation(&times)
        else {
            return Ok(Some(times));
        };
        let beyond = Constraint { leader, follower, lag: last + 1 };
        let short_of = Constraint { leader: follower, follower: leader, lag: 1 - first };
        for constraint in [beyond, short_of] {
            self.constraints.push(constraint);
            if let Some(earliest) = self.propagated(times.clone(), budget)?
                && let Some(found) = self.complete(earliest, budget)?
            {
                return Ok(Some(found));
            }
            self.constraints.pop();
        }
        Ok(None)
    }

    /// The interval that the earliest pair is in and must avoid. Its two gaps make one too.
    fn first_violation(&self, times: &[i64]) -> Option<Hole> {
        let pairs = (0..times.len()).flat_map(|a| (0..a).flat_map(move |b| [(a, b), (b, a)]));
        let in_order = pairs.filter(|&(leader, follower)| times[leader] <= times[follower]);
        let by_gaps = in_order.map(|(leader, follower)| {
            let lags = [1 - self.jobs.gap(follower, leader), self.jobs.gap(leader, follower) - 1];
            Hole { leader, follower, lags }
        });
        let all = by_gaps.chain(self.jobs.holes.iter().copied());
        all.filter(|hole| hole.is_under(times)).min_by_key(|hole| times[hole.leader])
    }

    /// Delays jobs until all constraints hold. Times only rise and slots end, so this ends.
    fn propagated(
        &self,
        mut times: Vec<i64>,
        budget: &mut Budget,
    ) -> Result<Option<Vec<i64>>, StopReason> {
        let mut changed = true;
        while changed {
            changed = false;
            budget.steps_of(1 + self.constraints.len() / 64)?;
            for &Constraint { leader, follower, lag } in &self.constraints {
                if times[follower] < times[leader] + lag {
                    let Some(time) = self.jobs.slots[follower].from(times[leader] + lag) else {
                        return Ok(None);
                    };
                    times[follower] = time;
                    changed = true;
                }
            }
        }
        Ok(Some(times))
    }
}

#[cfg(test)]
mod tests {
    use atm_types::{Limits, Run};
    use rand::{RngExt, SeedableRng};

    use super::*;
    use crate::slots::Slots;

    #[test]
    fn a_schedule_is_found_exactly_if_trying_all_times_finds_one() {
        const COUNT: usize = 4;
        const TIMES: i64 = 9;
        let mut rng = rand_chacha::ChaCha8Rng::seed_from_u64(0);
        let mut answers = [0; 2];
        for case in 0..500 {
            let firsts = [(); COUNT].map(|()| rng.random_range(0..6));
            let slots =
                firsts.map(|first| Slots { step: 1, runs: vec![[first, first + TIMES - 1]] });
            let gaps = Vec::from_iter((0..COUNT * COUNT).map(|_| rng.random_range(1..4)));
            let mut jobs = Jobs {
                slots: slots.into(),
                gaps,
                holes: Vec::new(),
                predecessors: vec![None; COUNT],
            };
            for (a, b) in (0..COUNT).flat_map(|a| (0..a).map(move |b| (a, b))) {
                let ends = [(); 2].map(|()| rng.random_range(3..7));
                jobs.forbid(a, b, &[[-14, -ends[0]], [ends[1], ends[1] + rng.random_range(0..8)]]);
            }
            let is_valid = |times: &[i64]| jobs.allow(times) && jobs.hole_under(times).is_none();
            let times_of = |code: i64| {
                Vec::from_iter(
                    (0..COUNT).map(|job| firsts[job] + code / TIMES.pow(job as u32) % TIMES),
                )
            };
            let expected = (0..TIMES.pow(COUNT as u32)).any(|code| is_valid(&times_of(code)));

            let mut run = Run::start(&Limits::default());
            let budget = &mut Budget::new(&mut run, u64::MAX);
            let order =
                Sequencer::new(&jobs).and_then(|mut search| search.any_order(budget).unwrap());
            let found = order.and_then(|order| schedule(&jobs, &order, budget).unwrap());
            assert_eq!(found.is_some(), expected, "case {case}");
            assert!(found.is_none_or(|times| is_valid(&times)), "case {case}");
            answers[usize::from(expected)] += 1;
        }
        assert!(answers.iter().all(|&count| count > 20), "{answers:?}");
    }
}
