//! Clearances for all aircraft, by prioritised planning and large-neighbourhood search.
//!
//! 1. Each aircraft finds its best clearance on its own.
//! 2. They are planned first come, first served (FCFS), by those arrivals. Each keeps clear of the
//!    earlier ones, and of the places where the later ones will appear.
//! 3. Where one finds no valid clearance, it is planned again together with those in its way.
//! 4. Once all are valid, such small groups are planned again for as long as that pays.
//!
//! Each step looks only at the aircraft that are near in time, so the work grows as the traffic.

use std::sync::Arc;

use atm_types::{Flight, InvalidInput, Limits, Problem, Run, StopReason, Traffic};
use rand::seq::{IndexedRandom, SliceRandom};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::local_search::search;
use super::pilot::Pilot;
use super::score::{Flown, Judge, Others, Score};
use super::track::Track;
use crate::free_flight::{FreeFlight, Plan};
use crate::halt::Halt;

/// The search gives up if an aircraft has no valid clearance on its own after so many tries,
const TRIES_ALONE: usize = 20;
/// or if so many groups leave a fault that one more aircraft brought.
const MOST_REPAIRS: usize = 100;
const LARGEST_GROUP: usize = 4;
/// A pass through all aircraft is idle if it saves less than this share of the cost.
const LEAST_GAIN: f64 = 0.002;
/// The effort without a limit, and with one.
const BRIEF: Passes = Passes { most: 4, idle_in_a_row: 1 };
const THOROUGH: Passes = Passes { most: 200, idle_in_a_row: 5 };
/// A second of delay costs about as much as this distance, which is flown at 250 kt.
const NM_PER_S: f64 = 0.07;
/// An aircraft hurries for at most so many that queue behind it.
const LONGEST_QUEUE: usize = 4;
/// The cost of a mile where fuel is free, so that workload still breaks ties.
const LEAST_MILE_COST: f64 = 0.01;

/// After how many passes the search ends, unless it has a time limit.
struct Passes {
    most: usize,
    idle_in_a_row: usize,
}

/// How the search ended.
pub struct Vectored {
    pub plan: Option<Plan>,
    pub stop: StopReason,
}

/// Plans all aircraft. An iteration is one clearance tried, and `run` is told of them and of plans.
pub fn plan(
    problem: &FreeFlight,
    limits: &Limits,
    seed: u64,
    run: &mut Run,
) -> Result<Vectored, InvalidInput> {
    let own_run =
        Run::start(&run.remaining().with_iterations(limits.iterations().unwrap_or(u64::MAX)));
    let mut pilots = Vec::new();
    for index in 0..problem.scenario().aircraft().len() {
        if let Some(stop) = own_run.limit_reached() {
            return Ok(Vectored { plan: None, stop });
        }
        pilots.push(Pilot::new(problem, index));
    }
    let entry = |pilot: &Pilot| Track::entry(pilot.aircraft().source(), pilot.aircraft().release());
    let entries = Vec::from_iter(pilots.iter().map(entry));
    let mut sequence = Sequence {
        problem,
        pilots: &pilots,
        entries: &entries,
        mile_costs: vec![LEAST_MILE_COST; pilots.len()],
        wishes: Vec::new(),
        flown: vec![None; pilots.len()],
        rng: ChaCha8Rng::seed_from_u64(seed),
        run: own_run,
    };
    let mut plan = None;
    let passes = if limits.is_bounded() { THOROUGH } else { BRIEF };
    let searched = sequence.solve(&passes, |found| {
        run.found_plan(problem.cost(&found));
        plan = Some(found);
    });
    run.count(sequence.run.iterations());
    Ok(Vectored { plan, stop: Halt::split(searched)?.err().unwrap_or(StopReason::Finished) })
}

struct Sequence<'a> {
    problem: &'a FreeFlight,
    pilots: &'a [Pilot<'a>],
    entries: &'a [Track],
    mile_costs: Vec<f64>,
    /// Each aircraft's best on its own.
    wishes: Vec<Arc<Flown>>,
    /// `None` for one that is not planned yet, or is being planned again.
    flown: Vec<Option<Arc<Flown>>>,
    rng: ChaCha8Rng,
    run: Run,
}

impl<'a> Sequence<'a> {
    /// Gives each plan to `found`.
    fn solve(&mut self, passes: &Passes, mut found: impl FnMut(Plan)) -> Result<(), Halt> {
        if !(self.plan_alone()? && self.plan_in_order()?) {
            return Ok(());
        }
        found(self.plan()?);
        let mut idle = 0;
        for pass in 1.. {
            let before = self.cost();
            self.run.found_plan(before);
            let iterations = self.run.iterations();
            // Every step leaves a valid plan, so a pass that is stopped counts too.
            let improved = self.improve();
            found(self.plan()?);
            improved?;
            idle = if self.cost() < before * (1.0 - LEAST_GAIN) { 0 } else { idle + 1 };
            let is_enough = pass >= passes.most || idle >= passes.idle_in_a_row;
            let persists = self.run.must_persist() && self.run.iterations() > iterations;
            if is_enough && !persists {
                break;
            }
        }
        Ok(())
    }

    /// Whether each aircraft has a valid clearance on its own.
    fn plan_alone(&mut self) -> Result<bool, Halt> {
        let nobody = Others::default();
        for (one, pilot) in self.pilots.iter().enumerate() {
            let mut known =
                Vec::from_iter(pilot.approaches.iter().map(|&to| pilot.plain_clearance(to)));
            let mut wish = None;
            for _ in 0..TRIES_ALONE {
                Halt::check(&self.run)?;
                let judge = self.judge(one, &nobody, 0.0);
                let found = search(&judge, &Vec::from_iter(&known), 1, &mut self.rng, &self.run);
                self.run.count(found.tried);
                let Some((best, score)) = found.best else { continue };
                if score.fault == 0.0 {
                    wish = Some(best);
                    break;
                }
                known = vec![best.clearance];
            }
            let Some(wish) = wish else { return Halt::check(&self.run).map(|()| false) };
            let flight = self.flight(&wish)?;
            let fuel_kg = self.problem.fuel(&flight).unwrap_or_default().as_kilograms();
            let kg_per_nm = fuel_kg / flight.trajectory().length().as_nautical_miles();
            self.mile_costs[one] += self.problem.scenario().fuel_weight * kg_per_nm;
            self.wishes.push(Arc::new(wish));
        }
        Ok(true)
    }

    /// Whether all have valid clearances together.
    fn plan_in_order(&mut self) -> Result<bool, Halt> {
        let order = by_arrival(self.wishes.iter());
        for (&one, queue) in order.iter().zip(self.queues(&order)) {
            self.flown[one] = Some(self.wishes[one].clone());
            // Each second that it wastes delays the whole queue, which is worth a longer search.
            let queue = queue.min(LONGEST_QUEUE);
            for _ in 0..=queue {
                self.plan_again(&[one], queue as f64, Keep::New)?;
            }
            if !self.repair(one)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// For each aircraft in `order`, how many would wait behind it if the runway alone delayed
    /// them.
    fn queues(&self, order: &[usize]) -> Vec<usize> {
        let party = |one: usize| (one, self.pilots[one].approach(&self.wishes[one].clearance));
        let mut waits = Vec::new();
        let mut arrival_s = order.first().map_or(0.0, |&first| self.wishes[first].track.end_s());
        for pair in order.windows(2) {
            let gap = self.problem.runway_separation(party(pair[0]), party(pair[1]));
            let wish_s = self.wishes[pair[1]].track.end_s();
            arrival_s = wish_s.max(arrival_s + gap.as_seconds());
            waits.push(arrival_s > wish_s);
        }
        let mut queues = vec![0; order.len()];
        for (place, &next_waits) in waits.iter().enumerate().rev() {
            queues[place] = if next_waits { queues[place + 1] + 1 } else { 0 };
        }
        queues
    }

    /// Whether the faults that a newly planned aircraft brought could be removed.
    fn repair(&mut self, newest: usize) -> Result<bool, Halt> {
        let mut suspects = vec![newest];
        for _ in 0..MOST_REPAIRS {
            suspects.retain(|&one| self.score(one).fault > 0.0);
            let Some(&centre) = suspects.choose(&mut self.rng) else { return Ok(true) };
            let group = self.group(centre);
            let queue = self.rng.random_range(0.0..2.0 * LONGEST_QUEUE as f64);
            self.plan_again(&group, queue, Keep::Better)?;
            suspects.extend(group);
            suspects.sort_unstable();
            suspects.dedup();
        }
        Ok(false)
    }

    /// One pass through all aircraft, in their order of arrival.
    fn improve(&mut self) -> Result<(), Halt> {
        for one in by_arrival(self.flown.iter().flatten()) {
            // One that loses less than a mile to the others needs none of them to move.
            if self.score(one).cost > self.wishes[one].alone.cost + self.mile_costs[one] {
                let group = self.group(one);
                let queue = self.rng.random_range(0.0..2.0);
                self.plan_again(&group, queue, Keep::Better)?;
            }
            self.plan_again(&[one], 0.0, Keep::Better)?;
        }
        Ok(())
    }

    /// `centre` and a few that may be in its way, in the order in which to plan them.
    fn group(&mut self, centre: usize) -> Vec<usize> {
        let others = self.others(centre);
        let judge = self.judge(centre, &others, 0.0);
        let wish = &self.wishes[centre];
        let own = self.flown[centre].as_ref().unwrap_or(wish);
        // Those in conflict come first, then those in the way of its wish, then those that arrive
        // at about its time.
        let mut ranked = Vec::from_iter(others.flown.iter().map(|other| {
            let apart_s = if judge.conflicts(own, other) {
                0.0
            } else if judge.conflicts(wish, other) {
                30.0
            } else {
                (other.track.end_s() - own.track.end_s()).abs()
            };
            ((apart_s + 1.0) * self.rng.random_range(1.0..6.0), other)
        }));
        ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
        ranked.truncate(self.rng.random_range(1..LARGEST_GROUP));
        let mut group = by_arrival(ranked.into_iter().map(|(_, other)| other));
        group.insert(0, centre);
        if self.rng.random() {
            group.shuffle(&mut self.rng);
        }
        group
    }

    /// Takes a group out, and plans its aircraft one by one among the rest. Each hurries as if so
    /// many queued behind it.
    fn plan_again(&mut self, group: &[usize], queue: f64, keep: Keep) -> Result<(), Halt> {
        Halt::check(&self.run)?;
        let old = Vec::from_iter(group.iter().filter_map(|&one| self.flown[one].take()));
        let before = self.put_back(&old);
        group.iter().for_each(|&one| self.flown[one] = None);
        let mut new = Vec::new();
        for flown in &old {
            let one = flown.aircraft;
            let is_last = old.len() > 1 && new.len() + 1 == old.len() && before.fault == 0.0;
            let haste = if is_last { 0.0 } else { queue * NM_PER_S * self.mile_costs[one] };
            let others = self.others(one);
            let judge = self.judge(one, &others, haste);
            let known = [&flown.clearance, &self.wishes[one].clearance];
            let restarts = if before.fault > 0.0 { 3 } else { 1 };
            let found = search(&judge, &known, restarts, &mut self.rng, &self.run);
            self.run.count(found.tried);
            let best = found.best.map_or(flown.clone(), |(best, _)| Arc::new(best));
            self.flown[one] = Some(best.clone());
            new.push(best);
        }
        group.iter().for_each(|&one| self.flown[one] = None);
        if self.put_back(&new) >= before && keep == Keep::Better {
            for flown in old {
                let one = flown.aircraft;
                self.flown[one] = Some(flown);
            }
        }
        Ok(())
    }

    /// Puts a group that was taken out into the plan, and gives its score.
    fn put_back(&mut self, group: &[Arc<Flown>]) -> Score {
        for flown in group {
            self.flown[flown.aircraft] = Some(flown.clone());
        }
        group
            .iter()
            .map(|flown| self.score(flown.aircraft))
            .fold(Score::default(), |sum, one| sum + one)
    }

    fn score(&self, one: usize) -> Score {
        let Some(flown) = &self.flown[one] else { return Score::WORST };
        flown.alone + self.judge(one, &self.others(one), 0.0).among_others(flown)
    }

    fn judge<'b>(&self, one: usize, others: &'b Others<'b>, haste: f64) -> Judge<'b>
    where
        'a: 'b,
    {
        Judge { pilot: &self.pilots[one], others, mile_cost: self.mile_costs[one], haste }
    }

    /// Those that can be in its way, whatever clearance it gets.
    fn others(&self, one: usize) -> Others<'a> {
        let aircraft = self.pilots[one].aircraft();
        let gap_s = self.problem.longest_runway_separation().as_seconds();
        let from_s = aircraft.release().as_seconds() - gap_s;
        let to_s = aircraft.arrival_window().end().as_seconds() + gap_s;
        let is_near = |track: &Track| track.end_s() >= from_s && track.segments[0].start_s <= to_s;
        let mut others = Others::default();
        for other in (0..self.pilots.len()).filter(|&other| other != one) {
            match &self.flown[other] {
                Some(flown) if is_near(&flown.track) => others.flown.push(flown.clone()),
                None if is_near(&self.entries[other]) => others.entries.push(&self.entries[other]),
                _ => {}
            }
        }
        others
    }

    /// With the workload.
    fn cost(&self) -> f64 {
        self.flown.iter().flatten().map(|flown| flown.alone.cost).sum()
    }

    fn flight(&self, flown: &Flown) -> Result<Flight, InvalidInput> {
        let id = self.pilots[flown.aircraft].aircraft().id().clone();
        let wake = self.problem.wake(flown.aircraft).clone();
        Ok(Flight::new(id, flown.track.trajectory()?).with_wake(wake))
    }

    fn plan(&self) -> Result<Plan, InvalidInput> {
        let flights = self.flown.iter().flatten().map(|flown| self.flight(flown));
        Traffic::of_any_size(flights.collect::<Result<Vec<_>, _>>()?).map(Plan::new)
    }
}

/// Which clearances a group has after it was planned again.
#[derive(Clone, Copy, PartialEq)]
enum Keep {
    New,
    Better,
}

fn by_arrival<'a>(flown: impl Iterator<Item = &'a Arc<Flown>>) -> Vec<usize> {
    let mut flown = Vec::from_iter(flown);
    flown.sort_by(|a, b| a.track.end_s().total_cmp(&b.track.end_s()));
    flown.into_iter().map(|flown| flown.aircraft).collect()
}
