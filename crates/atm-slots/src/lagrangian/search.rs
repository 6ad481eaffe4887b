//! What runs when: first come, then the ascent to the bound, and then annealing, again and again.

use std::borrow::Cow;

use atm_types::{Run, StopReason};
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::anneal::Annealing;
use super::dual::{self, Ascent};
use super::repair::repair;
use crate::choices::Choices;
use crate::schedule::{Schedule, Score};
use crate::timetable::Timetable;

/// The temperature of the ascent, in minutes, and the factor by which it falls after a stage.
const FIRST_TEMPERATURE: f64 = 4.0;
const LAST_TEMPERATURE: f64 = 0.01;
const COOLING: f64 = 0.7;
const STEPS_IN_A_STAGE: usize = 30;
/// A stage is repeated if it raises the bound by more than this share, or if its narrowed choices
/// prove wrong by more than the second. There are only so many repeats.
const LARGE_GAIN: f64 = 0.1;
const LARGE_ERROR: f64 = 0.005;
const MOST_REPEATS: usize = 30;
/// The least of [`Ascent::new`]'s `spare`, in minutes. It grows after an error, and then shrinks.
const LEAST_SPARE: f64 = 2.0;
/// From this temperature on, the multipliers are good enough for a first, quick annealing.
const ROUGH_TEMPERATURE: f64 = 1.0;
const QUICK_SWEEPS: usize = 60;

/// Each annealing has twice the sweeps of the one before, up to the most.
const FIRST_SWEEPS: usize = 400;
const MOST_SWEEPS: usize = 25_600;
/// The search ends after so many annealings without a better plan, unless it has a time limit.
const PATIENCE: usize = 6;
/// Without a limit, no annealing starts after so many visits to a flight.
const UNLIMITED_VISITS: usize = 10_000_000;
/// An annealing chooses its options anew so often, because its multipliers move.
const PHASES: usize = 4;
/// It looks at the options with at most this reduced cost, in units of its scale.
const REACH: f64 = 3.0;

pub(super) struct Found {
    /// The delay of each flight.
    pub minutes: Vec<u16>,
    pub score: Score,
    /// Those of the best bound.
    pub multipliers: Vec<f64>,
    pub is_infeasible: bool,
    pub stop: StopReason,
}

pub(super) struct Search<'a> {
    timetable: &'a Timetable<'a>,
    exact: &'a Choices,
    run: &'a mut Run,
    rng: ChaCha8Rng,
    best: Found,
    /// On the delay of a schedule whose overload is only the unavoidable one.
    bound: f64,
    unavoidable_overload: u64,
    visits: usize,
}

impl<'a> Search<'a> {
    pub fn new(timetable: &'a Timetable, exact: &'a Choices, run: &'a mut Run, seed: u64) -> Self {
        let unavoidable_overload = exact.room.iter().map(|&room| (-room).max(0) as u64).sum();
        let first_come = Schedule::first_come(exact);
        let best = Found {
            minutes: first_come.minutes(),
            score: first_come.score(),
            multipliers: vec![0.0; exact.room.len()],
            is_infeasible: unavoidable_overload > 0,
            stop: StopReason::Finished,
        };
        let rng = ChaCha8Rng::seed_from_u64(seed);
        Self { timetable, exact, run, rng, best, bound: 0.0, unavoidable_overload, visits: 0 }
    }

    pub fn run(mut self, is_limited: bool) -> Found {
        self.report();
        let stop = self.improve(is_limited).err().unwrap_or(StopReason::Finished);
        Found { stop, ..self.best }
    }

    fn improve(&mut self, is_limited: bool) -> Result<(), StopReason> {
        if self.best.score.delay == 0 && self.is_proved() {
            return Ok(());
        }
        self.heed_limits()?;
        let exact = forgiving(Cow::Borrowed(self.exact));
        let cautious = forgiving(Cow::Owned(self.timetable.cautious_choices()));
        self.ascend(&exact, &cautious)?;

        let mut sweeps = FIRST_SWEEPS;
        let mut idle_runs = 0;
        while !self.is_proved()
            && (idle_runs < PATIENCE || (self.run.must_persist() && !self.best.is_infeasible))
            && (is_limited || self.visits < UNLIMITED_VISITS)
        {
            let before = self.best.score;
            self.anneal(&cautious, sweeps)?;
            // Caution must not cost the only plan that there is.
            if self.best.score.overload > self.unavoidable_overload && !self.best.is_infeasible {
                self.anneal(&exact, sweeps)?;
            }
            idle_runs = if self.best.score < before { 0 } else { idle_runs + 1 };
            sweeps = (2 * sweeps).min(MOST_SWEEPS);
        }
        Ok(())
    }

    /// Raises the bound, in stages at ever lower temperatures.
    fn ascend(&mut self, exact: &Choices, cautious: &Choices) -> Result<(), StopReason> {
        let mut multipliers = self.best.multipliers.clone();
        let mut temperature = FIRST_TEMPERATURE;
        let mut spare = LEAST_SPARE;
        let mut repeats = 0;
        let mut has_annealed = false;
        while temperature > LAST_TEMPERATURE {
            let mut ascent = Ascent::new(exact, &mut multipliers, temperature, spare);
            for _ in 0..STEPS_IN_A_STAGE {
                self.heed_limits()?;
                ascent.step(&mut multipliers);
                self.run.count(1);
            }
            let bound = dual::bound(exact, &multipliers);
            let size = self.bound.max(100.0);
            let has_leapt = bound - self.bound > LARGE_GAIN * size;
            let was_misled = ascent.estimate(&multipliers) - bound > LARGE_ERROR * size;
            if bound >= self.bound {
                self.bound = bound;
                self.best.multipliers.clone_from(&multipliers);
                self.report();
            } else if was_misled {
                multipliers.clone_from(&self.best.multipliers);
            }
            if self.best.score.overload > self.unavoidable_overload
                && dual::proves_overload(exact, &multipliers)
            {
                // The multipliers would grow without end.
                self.best.is_infeasible = true;
                return Ok(());
            }
            spare = if was_misled {
                2.0 * spare + temperature
            } else {
                (COOLING * spare).max(LEAST_SPARE)
            };
            if (has_leapt || was_misled) && repeats < MOST_REPEATS {
                repeats += 1;
            } else {
                temperature *= COOLING;
            }
            if temperature < ROUGH_TEMPERATURE && !has_annealed {
                has_annealed = true;
                self.anneal(cautious, QUICK_SWEEPS)?;
            }
        }
        Ok(())
    }

    /// One annealing, with a repair at its end.
    fn anneal(&mut self, choices: &Choices, sweeps: usize) -> Result<(), StopReason> {
        let mut annealing = Annealing::new(&self.best.multipliers);
        let mut minutes = self.best.minutes.clone();
        let phases = if sweeps < FIRST_SWEEPS { 1 } else { PHASES };
        for phase in 0..phases {
            let reach = REACH * annealing.scale;
            let kept = (phase > 0).then_some(&minutes[..]);
            let core = dual::core(choices, &annealing.multipliers, reach, kept);
            let mut schedule = Schedule::new(&core, &minutes);
            for sweep in phase * sweeps / phases..(phase + 1) * sweeps / phases {
                self.heed_limits()?;
                annealing.sweep(&mut schedule, sweep as f64 / sweeps as f64, &mut self.rng);
                self.run.count(1);
            }
            self.visits += core.menus.len() * sweeps / phases;
            minutes = schedule.minutes();
        }
        let is_stopped = || self.run.limit_reached().is_some();
        let mut schedule =
            repair(Schedule::new(choices, &minutes), &annealing.multipliers, is_stopped);
        schedule.descend();
        self.offer(&Schedule::new(self.exact, &schedule.minutes()), schedule.minutes());
        Ok(())
    }

    /// Keeps the delays if they are the best so far. `exact` is their schedule.
    fn offer(&mut self, exact: &Schedule, minutes: Vec<u16>) {
        let delay = minutes.iter().copied().map(u64::from).sum();
        let score = Score { delay, ..exact.score() };
        if score < self.best.score {
            self.best.score = score;
            self.best.minutes = minutes;
            self.report();
        }
    }

    /// Delays are whole minutes, so the bound is rounded up, with room for its own rounding.
    fn whole_bound(&self) -> f64 {
        (self.bound * (1.0 - 1e-9) - 1e-6).ceil().max(0.0)
    }

    fn is_proved(&self) -> bool {
        let Score { overload, delay } = self.best.score;
        overload == self.unavoidable_overload && delay as f64 <= self.whole_bound()
    }

    fn report(&mut self) {
        self.run.proved_bound(self.whole_bound());
        match self.best.score {
            Score { overload: 0, delay } => self.run.found_plan(delay as f64),
            Score { overload, .. } => self.run.found_attempt(overload as usize),
        }
    }

    fn heed_limits(&self) -> Result<(), StopReason> {
        self.run.limit_reached().map_or(Ok(()), Err)
    }
}

/// The choices in which an overload that no delay removes is allowed.
fn forgiving(mut choices: Cow<Choices>) -> Cow<Choices> {
    if choices.room.iter().any(|&room| room < 0) {
        choices.to_mut().room.iter_mut().for_each(|room| *room = (*room).max(0));
    }
    choices
}
