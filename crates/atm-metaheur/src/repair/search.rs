//! Which flights are visited when.
//!
//! - A *round* visits each flight that is due, a batch at a time, and then raises the penalty
//!   weights.
//! - *Settling* runs rounds over the flights with a violation, until none is left that can be
//!   avoided.
//! - A *cycle* lowers the weights, runs one round over the flights with a cost, and settles again.
//!   Under a limit on time, [fusion](super::fusion) then takes back what it has made worse.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, OnceLock, PoisonError};

use atm_types::parallel::*;
use atm_types::{InvalidInput, Limits, Run, StopReason, TimeSpan};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::balance;
use super::fusion;
use super::pace::{
    BOLD, CAREFUL, HIGH_WEIGHT, HURRIED, HURRIED_WITH_BUFFER, LAST_CYCLE_FROM, Pace, REACH_FACTORS,
    RUSHED_GROWTH, SMALL_COST, UNDER_RISK,
};
use super::penalties::Penalties;
use super::ramp;
use super::response::{Response, Turn, Visitor};
use super::stations::{Station, stations, stations_on};
use super::visit::{Effort, Visit};
use crate::course::Course;
use crate::decision::Decision;
use crate::state::State;

/// Visits that see the same state and so run in parallel. The plan depends on this number, and so
/// not on the number of threads.
const BATCH: usize = 64;
/// Flights are visited in order of time, give or take this, which keeps the index in the cache.
const ORDER_JITTER_S: f64 = 1800.0;
/// Settling gives up after so many rounds at the highest weights without a twentieth fewer
/// violations. Rounds are quick where few are left, so the second number, divided by theirs, is
/// added.
const PATIENCE_ROUNDS: usize = 12;
const PATIENCE_VIOLATIONS: usize = 60;
/// The search ends after so many cycles without a better plan, or without a better attempt if it
/// has neither a plan nor a limit. Under a time limit it perturbs the plan instead, and goes on.
const PATIENCE_CYCLES: u32 = 50;
const PATIENCE_CYCLES_UNSOLVED: u32 = 2;
/// Without a limit, no cycle starts after so many visits, or fewer where flights have many points.
const UNLIMITED_VISITS: usize = 15_000;
const USUAL_POINTS: usize = 100;
/// A perturbation moves about so many flights, and on average at most half of those with a cost.
const PERTURBED_FLIGHTS: f64 = 8.0;

/// Why the search ends before it has finished.
enum Halt {
    Limit(StopReason),
    /// A term gave an invalid answer.
    Error(InvalidInput),
}

impl From<InvalidInput> for Halt {
    fn from(error: InvalidInput) -> Self {
        Self::Error(error)
    }
}

/// A visit that is due. Each has its own seed, so that it does not matter which thread makes it.
struct Task {
    flight: u32,
    seed: u64,
}

/// Says whether a flight is due for a visit.
type IsDue<'p> = fn(&State<'p>, u32) -> bool;

pub(super) struct Search<'a, 'p> {
    state: &'a mut State<'p>,
    run: &'a mut Run,
    limits: &'a Limits,
    rng: ChaCha8Rng,
    penalties: Penalties,
    /// See [`Turn::takes_first_gain`].
    takes_first_gain: bool,
    /// Whether the cycle must be settled before the time limit, as too much would be lost with it.
    must_settle_in_time: bool,
    /// For each flight, from its first visit on.
    stations: Vec<OnceLock<Vec<Station>>>,
    /// One for each thread.
    visitors: Vec<Mutex<Visitor<'p>>>,
}

impl<'a, 'p> Search<'a, 'p> {
    pub fn new(state: &'a mut State<'p>, run: &'a mut Run, limits: &'a Limits, seed: u64) -> Self {
        let stations = state.courses.iter().map(|_| OnceLock::new()).collect();
        let visitors =
            (0..current_num_threads()).map(|_| Visitor::new(state.encounter()).into()).collect();
        Self {
            penalties: Penalties::new(state),
            takes_first_gain: false,
            must_settle_in_time: false,
            state,
            run,
            limits,
            rng: ChaCha8Rng::seed_from_u64(seed),
            stations,
            visitors,
        }
    }

    pub fn run(mut self) -> Result<StopReason, InvalidInput> {
        match self.cycles() {
            Ok(()) => Ok(StopReason::Finished),
            Err(Halt::Limit(stop)) => Ok(stop),
            Err(Halt::Error(error)) => Err(error),
        }
    }

    /// Stops there, or where it gives up or a limit is reached.
    pub fn run_to_first_plan(mut self) -> Result<(), InvalidInput> {
        match self.settle_first() {
            Err(Halt::Error(error)) => Err(error),
            Ok(_) | Err(Halt::Limit(_)) => Ok(()),
        }
    }

    fn cycles(&mut self) -> Result<(), Halt> {
        let is_limited = self.limits.is_bounded();
        let enough_visits = self.enough_visits();
        let multipliers = balance::start(self.state, self.run, self.limits, &mut self.rng)?;
        self.penalties.set_multipliers(multipliers);
        let mut has_settled = self.settle_first()?;
        if !is_limited && self.state.added.is_some() {
            // There may be no cycle, and an added term can cost a flight that no round has visited.
            self.round(HURRIED.effort, 1.0, State::has_cost)?;
            has_settled |= self.settle(HURRIED)?;
        }
        // Without a limit on time, a seed gives the plan that it has given since version 0.1.0.
        let fuses = self.limits.time().is_some() && fusion::applies_to(self.state);
        let mut idle_cycles = 0;
        loop {
            let best = self.state.best.score;
            let patience =
                if has_settled || is_limited { PATIENCE_CYCLES } else { PATIENCE_CYCLES_UNSOLVED };
            let is_proved = best.violations == 0 && self.run.is_optimal(best.cost);
            let is_enough = !is_limited
                && self.run.iterations() >= enough_visits
                && self.penalties.risk_share == 1.0;
            let has_stalled = idle_cycles >= patience;
            let persists = self.run.must_persist() && self.can_move();
            if is_proved || is_enough || (has_stalled && !persists) {
                return Ok(());
            }
            if has_stalled {
                idle_cycles = 0;
                self.perturb()?;
            } else if idle_cycles > 0 && self.state.problem.terms().added.link_flights() {
                self.perturb()?;
            }
            let can_fuse = fuses && self.state.avoidable_violations() == 0;
            let before = can_fuse.then(|| self.state.placements.clone());
            let pace = self.start_cycle(if can_fuse { BOLD } else { CAREFUL }, enough_visits);
            let mut due = self.in_order(State::has_cost);
            if can_fuse {
                self.thin_out(&mut due);
            }
            self.visit_in_turn(due, pace.effort, 1.0, State::has_cost)?;
            has_settled |= self.settle(pace)?;
            if let Some(before) = before.filter(|_| self.state.avoidable_violations() == 0) {
                fusion::fuse(self.state, before)?;
                self.state.keep_if_best(self.run);
            }
            idle_cycles = if self.state.best.score < best { 0 } else { idle_cycles + 1 };
        }
    }

    /// Whether a cycle would visit any flight.
    fn can_move(&self) -> bool {
        let state = &*self.state;
        (0..).zip(&state.courses).any(|(flight, course)| {
            !course.is_fixed() && (state.has_cost(flight) || state.has_avoidable_violation(flight))
        })
    }

    /// Sets the weights and the share of the risk for a cycle, and gives its pace.
    fn start_cycle(&mut self, mut pace: Pace, enough_visits: u64) -> Pace {
        if self.state.problem.risk().is_some() {
            let flights = self.state.courses.len() as u32;
            let due = (0..flights).filter(|&flight| self.state.has_cost(flight)).count();
            let progress = ramp::progress_after(due, self.run, self.limits, enough_visits);
            self.penalties.risk_share = ramp::next_share(self.penalties.risk_share, progress);
            let has_levels = self.state.courses.iter().any(Course::can_change_level);
            let reach_nm = if has_levels { CAREFUL.effort.reach_nm } else { UNDER_RISK.reach_nm };
            pace.effort = Effort { reach_nm, ..UNDER_RISK };
            // Nearly every flight has a cost, so a cycle is long. One that the limit may cut short
            // lets no conflict in, and then keeps what it has gained.
            if progress > LAST_CYCLE_FROM && self.limits.is_bounded() {
                pace.weight = f64::INFINITY;
            }
            self.must_settle_in_time = true;
        }
        self.penalties.relax(pace.weight);
        pace
    }

    /// The visits after which a search without a limit starts no cycle.
    fn enough_visits(&self) -> u64 {
        let placements = &self.state.placements;
        let points: usize = placements.iter().map(|placed| placed.trajectory.points().len()).sum();
        let mean_points = points / placements.len().max(1);
        (UNLIMITED_VISITS * USUAL_POINTS / mean_points.max(USUAL_POINTS)) as u64
    }

    /// The first settling. Most of the bound waits until after it, so that a plan comes sooner.
    fn settle_first(&mut self) -> Result<bool, Halt> {
        let problem = self.state.problem;
        let has_only_buffer = problem.rule().time_buffer() > TimeSpan::ZERO
            && problem.risk().is_none()
            && self.state.added.is_none();
        let pace = if has_only_buffer { HURRIED_WITH_BUFFER } else { HURRIED };
        self.takes_first_gain = has_only_buffer;
        self.penalties.relax(pace.weight);
        let settled = self.settle(pace);
        self.takes_first_gain = false;
        self.state.complete_bound(self.run);
        settled
    }

    /// Runs rounds until no violation is left that can be avoided, and says whether it got there.
    fn settle(&mut self, pace: Pace) -> Result<bool, Halt> {
        let mut fewest = usize::MAX;
        let mut idle_rounds = 0;
        let mut reaches = REACH_FACTORS.into_iter().cycle();
        while self.state.avoidable_violations() > 0
            && idle_rounds < PATIENCE_ROUNDS + PATIENCE_VIOLATIONS / fewest.max(1)
        {
            let growth =
                if self.penalties.level() > HIGH_WEIGHT { RUSHED_GROWTH } else { pace.growth };
            let mut effort = pace.effort;
            if self.penalties.is_saturated() {
                // A long reach is slow and its draws are thin, so the rounds take turns with it.
                effort = Effort {
                    reach_nm: effort.reach_nm * reaches.next().unwrap_or(1.0),
                    ..CAREFUL.effort
                };
            }
            self.round(effort, growth, State::has_avoidable_violation)?;
            let left = self.state.avoidable_violations();
            if left < fewest - fewest / 20 {
                fewest = left;
                idle_rounds = 0;
            } else if self.penalties.is_saturated() {
                idle_rounds += 1;
                self.shake()?;
            }
        }
        Ok(self.state.avoidable_violations() == 0)
    }

    /// Some pairs part only if both flights move. So half the flights with a violation try a shift
    /// at random, and take it, whatever it costs, if their violations weigh no more.
    fn shake(&mut self) -> Result<(), InvalidInput> {
        let mut encounter = self.state.encounter();
        for flight in self.in_order(State::has_avoidable_violation) {
            let state = &*self.state;
            let slot = flight as usize;
            let mut decision = state.placements[slot].decision.unwrap_or_default();
            decision.shift = self.rng.random_range(state.courses[slot].shifts.clone());
            let weigh = |conflicts: &[_], share: &_| {
                self.penalties.of_conflicts(state, flight, conflicts)
                    + self.penalties.of_excess(share)
            };
            if self.rng.random()
                && let Some(step) = state.evaluate(&mut encounter, flight, decision)?
                && weigh(&step.conflicts, &step.share)
                    <= weigh(&state.conflicts[slot], &state.present_share(flight)?)
            {
                self.state.apply(step)?;
            }
        }
        self.state.keep_if_best(self.run);
        Ok(())
    }

    /// Where a cost is shared between flights, it may fall only if several move, and no penalty
    /// weight helps with that. So after a cycle without a gain, a few flights with a cost take a
    /// shift at random, as in iterated local search.
    fn perturb(&mut self) -> Result<(), InvalidInput> {
        let mut encounter = self.state.encounter();
        let flights = self.in_order(State::has_cost);
        let probability = (PERTURBED_FLIGHTS / flights.len().max(1) as f64).min(0.5);
        for flight in flights {
            if !self.rng.random_bool(probability) {
                continue;
            }
            // A shift that costs more than the flight pays now would seldom lead anywhere.
            let state = &*self.state;
            let course = &state.courses[flight as usize];
            let steps = self.penalties.present(state, flight)? / state.problem.shift_step_cost();
            let widest = (steps.ceil() as i32).max(1);
            let shifts = (*course.shifts.start()).max(-widest)..=(*course.shifts.end()).min(widest);
            let present = state.placements[flight as usize].decision.unwrap_or_default();
            let decision = Decision { shift: self.rng.random_range(shifts), ..present };
            if let Some(step) = state.evaluate(&mut encounter, flight, decision)? {
                self.state.apply(step)?;
            }
        }
        Ok(())
    }

    /// Visits each flight that is due now, and still is when its turn comes.
    fn round(&mut self, effort: Effort, growth: f64, is_due: IsDue<'p>) -> Result<(), Halt> {
        let due = self.in_order(is_due);
        self.visit_in_turn(due, effort, growth, is_due)
    }

    /// Most changes cost next to nothing, and so have little to gain. Where flights are many, those
    /// are kept only with a probability in proportion to their cost.
    fn thin_out(&mut self, due: &mut Vec<u32>) {
        if due.len() > BATCH {
            let small_cost = SMALL_COST * self.penalties.unit();
            let placements = &self.state.placements;
            due.retain(|&flight| {
                self.rng.random::<f64>() * small_cost < placements[flight as usize].cost
            });
        }
    }

    /// The round over these flights.
    fn visit_in_turn(
        &mut self,
        due: Vec<u32>,
        effort: Effort,
        growth: f64,
        is_due: IsDue<'p>,
    ) -> Result<(), Halt> {
        let mut queue = due.into_iter();
        loop {
            if let Some(stop) = self.run.limit_reached() {
                return Err(Halt::Limit(stop));
            }
            if self.is_late() && !self.penalties.is_saturated() {
                // The round ends here, and the highest weights settle what it has let in.
                self.penalties.relax(f64::INFINITY);
                return Ok(());
            }
            let room =
                self.limits.iterations().map_or(u64::MAX, |limit| limit - self.run.iterations());
            let flights = queue
                .by_ref()
                .filter(|&flight| is_due(self.state, flight))
                .take(room.min(BATCH as u64) as usize);
            let batch: Vec<Task> =
                flights.map(|flight| Task { flight, seed: self.rng.random() }).collect();
            if batch.is_empty() {
                self.penalties.raise(self.state, growth);
                return Ok(());
            }
            let mut moves = Vec::new();
            for response in self.visit_all(&batch, effort)? {
                self.penalties.allow_for(response.largest_term_cost);
                moves.extend(response.step);
            }
            // An earlier move of the batch may have taken the gain away.
            self.state.apply_together(moves, |state, step| {
                Ok(self.penalties.after(state, step)
                    < self.penalties.present(state, step.flight)?)
            })?;
            self.run.count(batch.len() as u64);
            self.state.keep_if_best(self.run);
        }
    }

    fn is_late(&self) -> bool {
        self.must_settle_in_time
            && ramp::is_time_to_settle(self.state.avoidable_violations(), self.run, self.limits)
    }

    /// The flights that are due and can move, roughly in order of time.
    fn in_order(&mut self, is_due: IsDue<'p>) -> Vec<u32> {
        let state = &*self.state;
        let mut timed = Vec::new();
        for (flight, placement) in (0..).zip(&state.placements) {
            if is_due(state, flight) && !state.courses[flight as usize].is_fixed() {
                let middle = placement.trajectory.start() + placement.trajectory.duration() * 0.5;
                let time_s = middle.as_seconds() + self.rng.random_range(0.0..ORDER_JITTER_S);
                timed.push((time_s, flight));
            }
        }
        timed.sort_by(|(a_s, _), (b_s, _)| a_s.total_cmp(b_s));
        timed.into_iter().map(|(_, flight)| flight).collect()
    }

    fn stations_of(&self, flight: u32) -> &[Station] {
        let state = &*self.state;
        self.stations[flight as usize].get_or_init(|| {
            let filed = state.filed(flight);
            let course = &state.courses[flight as usize];
            let is_as_filed = state.placements[flight as usize].trajectory == *filed.trajectory();
            match state.index.get(flight).filter(|_| is_as_filed) {
                Some(track) => stations_on(track, state.problem, filed, course),
                None => stations(state.problem, filed, course),
            }
        })
    }

    /// What the visits find, or the first error, in the batch's order.
    fn visit_all(&self, batch: &[Task], effort: Effort) -> Result<Vec<Response>, InvalidInput> {
        let state = &*self.state;
        let next = AtomicUsize::new(0);
        let work = |visitor: &Mutex<Visitor<'p>>| {
            let mut visitor = visitor.lock().unwrap_or_else(PoisonError::into_inner);
            let mut responses = Vec::new();
            loop {
                let index = next.fetch_add(1, Ordering::Relaxed);
                let Some(&Task { flight, seed }) = batch.get(index) else { return responses };
                let course = &state.courses[flight as usize];
                let stations = self.stations_of(flight);
                let rng = ChaCha8Rng::seed_from_u64(seed);
                let mut visit = Visit {
                    problem: state.problem,
                    index: &state.index,
                    flight,
                    filed: state.filed(flight),
                    course,
                    stations,
                    present: state.placements[flight as usize].decision.unwrap_or_default(),
                    weight_of: &|other| self.penalties.of_conflict(state, flight, other),
                    risk_share: self.penalties.risk_share,
                    surcharges: Default::default(),
                    effort,
                    rng,
                };
                let turn = Turn {
                    state,
                    penalties: &self.penalties,
                    run: self.run,
                    takes_first_gain: self.takes_first_gain,
                };
                responses.push((index, visitor.best_response(turn, &mut visit)));
            }
        };
        let mut responses: Vec<_> = self.visitors.par_iter().flat_map_iter(work).collect();
        responses.sort_by_key(|&(index, _)| index);
        responses.into_iter().map(|(_, response)| response).collect()
    }
}
