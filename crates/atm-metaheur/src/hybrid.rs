//! The paper's method: simulated annealing with two local searches (section V).
//!
//! The energy is the paper's Φ_tot, the number of 20 s sampling intervals in which a flight is in
//! conflict with another, summed over flights. It is counted in continuous time, on the same index
//! and kernels as [`Repair`](crate::Repair) uses, so it is zero only if there is no conflict. Each
//! unit of excess in an added term counts as one interval of one pair.
//!
//! Equation 12 is negative with the paper's values, so the annealing step and the local search are
//! drawn independently, with P_SA and P_Loc. P_w is the probability of moving a waypoint, as the
//! text says; figure 12 has it the other way round.
//!
//! The schedule can end with a conflict or two left, since few of its draws fall on them. It then
//! goes on for a while at the final temperature, drawing only flights that are in conflict.

use argmin::core::{Error, Executor, IterState, KV, TerminationReason, TerminationStatus};
use atm_separation::engine::Encounter;
use atm_types::{InvalidInput, Limits, Outcome, Run, SolveError, Solver, StopReason};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::decision::{Decision, Waypoint};
use crate::problem::Deconfliction;
use crate::state::State;
use crate::state::moves::{Conflict, Move};
use crate::state::share::Share;

/// A probability that is linear in the temperature.
#[derive(Clone, Copy)]
struct Probability {
    /// At the start temperature.
    hot: f64,
    /// At a temperature of zero.
    cold: f64,
}

/// P_SA and P_Loc.
const ANNEALING_PROBABILITY: Probability = Probability { hot: 0.8, cold: 0.9 };
const LOCAL_PROBABILITY: Probability = Probability { hot: 0.4, cold: 0.6 };
/// n_TLoc.
const LOCAL_STEPS: usize = 5;
/// The start temperature accepts this share (χ₀) of the mean of so many worsening moves.
const START_ACCEPTANCE: f64 = 0.3;
const START_SAMPLES: usize = 100;
const FINAL_TEMPERATURE_SHARE: f64 = 1e-3;
/// The most iterations at the final temperature, in temperature steps.
const OVERTIME_STEPS: u64 = 10;
/// How often a waypoint is drawn again while the route breaks the limit on extension.
const REDRAWS: usize = 8;

/// The hill climbing inside [`Hybrid`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum LocalSearch {
    /// Plain annealing.
    None,
    /// On the chosen flight (PT).
    ParticularTrajectory,
    /// On the flights in conflict with the chosen one (IT).
    InteractingTrajectories,
    /// One and then the other (PT + IT).
    #[default]
    Both,
}

/// The hybrid annealing of Chaimatanan, Delahaye and Mongeau, by default with the paper's settings.
///
/// It stops at the first plan without a conflict, whatever that costs, and changes no level. An
/// iteration picks one flight at random for an annealing step, a local search, or both.
///
/// It keeps out of whatever an added term forbids. The method minimises no cost, so the costs of
/// added terms are reported like those of the changes, and do not guide it.
///
/// ```
/// # use atm_metaheur::*;
/// # use atm_types::*;
/// let problem = Deconfliction::new(SyntheticDay::new(200).generate()?, Default::default())?;
/// let outcome = Hybrid::default().with_seed(1).solve(&problem, &Limits::default())?;
/// assert!(outcome.plan().is_some());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// [`solve`](Solver::solve) fails as that of [`Repair`](crate::Repair) does.
#[derive(Clone, Debug)]
pub struct Hybrid {
    seed: u64,
    waypoint_probability: f64,
    local_search: LocalSearch,
    cooling: f64,
    iterations_per_temperature: u64,
}

impl Default for Hybrid {
    fn default() -> Self {
        Self {
            seed: 0,
            waypoint_probability: 0.5,
            local_search: LocalSearch::Both,
            cooling: 0.99,
            iterations_per_temperature: 3500,
        }
    }
}

impl Hybrid {
    /// Sets the seed of its random numbers.
    #[must_use]
    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Sets the probability (P_w) that a move changes a waypoint and not the departure time.
    pub fn with_waypoint_probability(self, probability: f64) -> Result<Self, InvalidInput> {
        let waypoint_probability =
            InvalidInput::check("the waypoint probability", probability, 0.0..=1.0, "")?;
        Ok(Self { waypoint_probability, ..self })
    }

    /// Sets the local search.
    #[must_use]
    pub fn with_local_search(self, local_search: LocalSearch) -> Self {
        Self { local_search, ..self }
    }

    /// Sets the factor (0.99) by which the temperature falls, and after how many iterations
    /// (3,500).
    pub fn with_cooling(
        self,
        factor: f64,
        iterations_per_temperature: u64,
    ) -> Result<Self, InvalidInput> {
        let cooling = InvalidInput::check("the cooling factor", factor, 0.0..=0.99999, "")?;
        InvalidInput::check(
            "the iterations per temperature",
            iterations_per_temperature as f64,
            1.0..=1e9,
            "",
        )?;
        Ok(Self { cooling, iterations_per_temperature, ..self })
    }
}

impl Solver<Deconfliction> for Hybrid {
    fn name(&self) -> &str {
        "hybrid"
    }

    fn solve(
        &self,
        problem: &Deconfliction,
        limits: &Limits,
    ) -> Result<Outcome<Deconfliction>, SolveError> {
        let _sizes = limits.enter_sizes();
        let mut run = Run::start(limits);
        let mut state = match State::in_haste(problem, None, &mut run)? {
            Ok(state) => state,
            Err(outcome) => return Ok(outcome),
        };
        state.complete_bound(&mut run);
        let annealer = Annealer {
            settings: self,
            encounter: state.encounter(),
            movable: (0..)
                .zip(&state.courses)
                .filter(|(_, course)| !course.is_fixed())
                .map(|(flight, _)| flight)
                .collect(),
            state: &mut state,
            run: &mut run,
            rng: ChaCha8Rng::seed_from_u64(self.seed),
            start_temperature: 1.0,
            warmth: 1.0,
            overtime: 0,
        };
        let executor = Executor::new((), annealer).ctrlc(false).timer(false);
        let result = executor.run().map_err(|error| match error.downcast::<InvalidInput>() {
            Ok(invalid) => SolveError::Input(invalid),
            Err(other) => SolveError::Failure(other.to_string()),
        })?;
        let stop = result.solver().stop_reason().unwrap_or(StopReason::Finished);
        state.finish(run, stop)
    }
}

/// An argmin solver that keeps the state itself, since argmin's annealer would clone it at each
/// move.
struct Annealer<'a, 'p> {
    settings: &'a Hybrid,
    state: &'a mut State<'p>,
    run: &'a mut Run,
    encounter: Encounter<'p>,
    movable: Vec<u32>,
    rng: ChaCha8Rng,
    start_temperature: f64,
    /// The temperature, as a share of the start temperature.
    warmth: f64,
    /// The iterations since the schedule ended.
    overtime: u64,
}

/// What argmin keeps between iterations. Its cost is the number of violations.
type Iterate = IterState<(), (), (), (), (), f64>;

impl argmin::core::Solver<(), Iterate> for Annealer<'_, '_> {
    fn name(&self) -> &str {
        "Hybrid annealing"
    }

    fn init(
        &mut self,
        _: &mut argmin::core::Problem<()>,
        iterate: Iterate,
    ) -> Result<(Iterate, Option<KV>), Error> {
        let mut rises = Vec::new();
        for _ in 0..START_SAMPLES * self.movable.len().clamp(2, 100) {
            if rises.len() == START_SAMPLES || self.stop_reason().is_some() {
                break;
            }
            let flight = self.any_flight();
            let rise = self.neighbour(flight)?.map(|neighbour| neighbour.rise);
            rises.extend(rise.filter(|&rise| rise > 0.0));
        }
        // Where no move is worse, the smallest rise there could be stands in.
        let mean =
            if rises.is_empty() { 2.0 } else { rises.iter().sum::<f64>() / rises.len() as f64 };
        self.start_temperature = -mean / START_ACCEPTANCE.ln();
        Ok((iterate.cost(self.state.score().violations as f64), None))
    }

    fn next_iter(
        &mut self,
        _: &mut argmin::core::Problem<()>,
        iterate: Iterate,
    ) -> Result<(Iterate, Option<KV>), Error> {
        let flight = self.any_flight();
        let search = self.settings.local_search;
        if search == LocalSearch::None || self.draw(ANNEALING_PROBABILITY) {
            self.anneal(flight)?;
        }
        if search != LocalSearch::None && self.draw(LOCAL_PROBABILITY) {
            if search != LocalSearch::InteractingTrajectories {
                for _ in 0..LOCAL_STEPS {
                    self.climb(flight)?;
                }
            }
            if search != LocalSearch::ParticularTrajectory {
                for _ in 0..LOCAL_STEPS {
                    for conflict in self.state.conflicts[flight as usize].clone() {
                        self.climb(conflict.other)?;
                    }
                }
            }
        }
        self.state.keep_if_best(self.run);
        self.run.count(1);
        if self.warmth < FINAL_TEMPERATURE_SHARE {
            self.overtime += 1;
        } else if self.run.iterations().is_multiple_of(self.settings.iterations_per_temperature) {
            self.warmth *= self.settings.cooling;
        }
        Ok((iterate.cost(self.state.score().violations as f64), None))
    }

    fn terminate(&mut self, _: &Iterate) -> TerminationStatus {
        let exit = |stop: StopReason| {
            TerminationStatus::Terminated(TerminationReason::SolverExit(stop.to_string()))
        };
        self.stop_reason().map_or(TerminationStatus::NotTerminated, exit)
    }
}

impl Annealer<'_, '_> {
    fn stop_reason(&self) -> Option<StopReason> {
        let spent = self.overtime >= OVERTIME_STEPS * self.settings.iterations_per_temperature;
        let done = self.state.avoidable_violations() == 0 || self.movable.is_empty() || spent;
        if done { Some(StopReason::Finished) } else { self.run.limit_reached() }
    }

    /// A flight at random. After the schedule, the first one from there that has a violation.
    fn any_flight(&mut self) -> u32 {
        let (before, after) = self.movable.split_at(self.rng.random_range(0..self.movable.len()));
        let wanted =
            |&&flight: &&u32| self.overtime == 0 || self.state.has_avoidable_violation(flight);
        *after.iter().chain(before).find(wanted).unwrap_or(&after[0])
    }

    /// Equations 10 and 11.
    fn draw(&mut self, Probability { hot, cold }: Probability) -> bool {
        self.rng.random_bool(hot + (cold - hot) * (1.0 - self.warmth))
    }

    /// One step of annealing, accepted by the Metropolis criterion.
    fn anneal(&mut self, flight: u32) -> Result<(), InvalidInput> {
        let Some(Neighbour { step, rise }) = self.neighbour(flight)? else { return Ok(()) };
        let temperature = self.warmth * self.start_temperature;
        if rise <= 0.0 || self.rng.random::<f64>() < (-rise / temperature).exp() {
            self.state.apply(step)?;
        }
        Ok(())
    }

    /// One step of hill climbing. A flight without a violation cannot improve, so it costs no
    /// evaluation.
    fn climb(&mut self, flight: u32) -> Result<(), InvalidInput> {
        if self.state.has_violation(flight)
            && let Some(Neighbour { step, rise }) = self.neighbour(flight)?
            && rise < 0.0
        {
            self.state.apply(step)?;
        }
        Ok(())
    }

    /// Figure 12. `None` if the flight lacks the freedom drawn.
    fn neighbour(&mut self, flight: u32) -> Result<Option<Neighbour>, InvalidInput> {
        let Some(decision) = self.state.placements[flight as usize].decision else {
            return Ok(None);
        };
        let step = if self.rng.random_bool(self.settings.waypoint_probability) {
            self.move_waypoint(flight, decision)?
        } else {
            self.move_departure(flight, decision)?
        };
        let Some(step) = step else { return Ok(None) };
        let present =
            energy(&self.state.conflicts[flight as usize], &self.state.present_share(flight)?);
        Ok(Some(Neighbour { rise: energy(&step.conflicts, &step.share) - present, step }))
    }

    fn move_waypoint(
        &mut self,
        flight: u32,
        mut decision: Decision,
    ) -> Result<Option<Move>, InvalidInput> {
        let course = &self.state.courses[flight as usize];
        let Some(part) = course.en_route.as_ref().filter(|_| course.max_extension_nm > 0.0) else {
            return Ok(None);
        };
        let boxes = self.state.problem.waypoint_boxes();
        if !decision.is_rerouted() {
            // The other waypoints start at the centres of their boxes.
            for number in 0..boxes.count() {
                decision.waypoints[number].along = boxes.along(number, 0.0);
            }
        }
        let number = self.rng.random_range(0..boxes.count());
        for _ in 0..REDRAWS {
            let along = self.rng.random_range(-1.0..=1.0);
            let left = self.rng.random_range(-1.0..=1.0);
            decision.waypoints[number] =
                Waypoint::in_box(boxes, number, along, left, part.length_nm);
            if let Some(step) = self.state.evaluate(&mut self.encounter, flight, decision)? {
                return Ok(Some(step));
            }
        }
        Ok(None)
    }

    fn move_departure(
        &mut self,
        flight: u32,
        decision: Decision,
    ) -> Result<Option<Move>, InvalidInput> {
        let shift = self.rng.random_range(self.state.courses[flight as usize].shifts.clone());
        if shift == decision.shift {
            return Ok(None);
        }
        self.state.evaluate(&mut self.encounter, flight, Decision { shift, ..decision })
    }
}

/// A move, and the rise in energy that it would cause.
struct Neighbour {
    step: Move,
    rise: f64,
}

/// The part of the energy that depends on one flight. A conflict counts for both of its flights.
fn energy(conflicts: &[Conflict], share: &Share) -> f64 {
    let samples: f64 = conflicts.iter().map(|conflict| f64::from(conflict.samples)).sum();
    2.0 * (samples + share.total().violations as f64)
}
