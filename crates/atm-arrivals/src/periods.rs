//! One period after another.

use std::collections::BTreeMap;
use std::time::Duration;

use atm_types::{
    InvalidInput, Limits, Outcome, Run, SolveError, Solver, Status, StopReason, Time, TimeSpan,
};

use crate::passage::Passage;
use crate::search::{Verdict, any_plan};
use crate::seconds::{DAY, whole};
use crate::widening::{WIDEST_WINDOW_S, narrowest};
use crate::{Aircraft, ArrivalTrees, LeftOver, Plan};

/// Windows widen by this much at a time, until a plan is found within so many steps.
const WIDENING_S: usize = 60;
const STEPS_PER_WINDOW: u64 = 1_000_000;
/// Under a time limit a window gets at most this many steps for each second of its period's share.
const STEPS_PER_SECOND: f64 = 200_000.0;
const FEWEST_STEPS: u64 = 20_000;
/// A window that only just has a plan can take hours to prove, so with widening no search goes on
/// for ever.
const STEPS_PER_PERIOD: u64 = 10_000_000;

/// Plans a long list of aircraft period by period. Each period inherits the tree of the one before,
/// and the aircraft that are still flying.
#[derive(Clone, Debug)]
pub struct Periods {
    length_s: i64,
    max_changed_edges: Option<usize>,
    widen_windows: bool,
}

/// One period, as it was posed and solved.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Period {
    /// Its aircraft are those planned from this time until the period's length later.
    pub start: Time,
    /// Its problem, with what it inherited and the window that was used.
    pub problem: ArrivalTrees,
    /// Whether its window was widened although a minute less is not proved to have no plan.
    pub widened_without_proof: bool,
    /// The solver's result.
    pub outcome: Outcome<ArrivalTrees>,
}

impl Periods {
    /// Periods that start at the multiples of `length`: whole seconds, from 1 to a day.
    pub fn new(length: TimeSpan) -> Result<Self, InvalidInput> {
        let length_s = whole("the length of a period", length.as_seconds(), 1.0..=DAY)?;
        Ok(Self { length_s, max_changed_edges: None, widen_windows: false })
    }

    /// Limits the edges in which each tree differs from the one before. Without this, the limit is
    /// that of the problem's previous tree, if it has one.
    #[must_use]
    pub fn with_max_changed_edges(self, edges: usize) -> Self {
        Self { max_changed_edges: Some(edges), ..self }
    }

    /// Whether a period's window grows, a minute at a time, until a short search finds a plan. Then
    /// a period that has no limit gets one of ten million iterations.
    #[must_use]
    pub fn with_widened_windows(self, widen: bool) -> Self {
        Self { widen_windows: widen, ..self }
    }

    /// Solves each period that has aircraft, in order of time, and stops after one without a plan.
    /// The time limit is shared out over the periods, and the iteration limit holds for each
    /// search. The first period inherits what `problem` does.
    ///
    /// # Errors
    ///
    /// Fails where `solver` does, and if windows are widened for a period of over 256 aircraft. A
    /// period without a plan is no error.
    pub fn plan(
        &self,
        problem: &ArrivalTrees,
        solver: &dyn Solver<ArrivalTrees>,
        limits: &Limits,
    ) -> Result<Vec<Period>, SolveError> {
        let _sizes = limits.enter_sizes();
        let mut groups: BTreeMap<i64, Vec<Aircraft>> = BTreeMap::new();
        for one in problem.aircraft() {
            let number = (one.planned().as_seconds().round() as i64).div_euclid(self.length_s);
            groups.entry(number * self.length_s).or_default().push(one.clone());
        }
        let most_changed = self.max_changed_edges.or(problem.previous_tree().map(|(_, most)| most));
        let mut periods = Vec::<Period>::new();
        let mut flying = problem.left_over().to_vec();
        let run = Run::start(limits);
        let count = groups.len();
        let unlimited = !limits.is_bounded();
        let limits = if self.widen_windows && unlimited {
            limits.clone().with_iterations(STEPS_PER_PERIOD)
        } else {
            limits.clone()
        };
        // The limits with one of so many equal parts of the time that is left.
        let part_of_time = |parts: usize| match run.remaining().time() {
            Some(time) => limits.clone().with_time(time / parts as u32),
            None => limits.clone(),
        };
        // An aircraft that landed this long before a period starts cannot matter to it.
        let own_windows = problem
            .aircraft()
            .iter()
            .filter_map(Aircraft::entry_window)
            .chain([problem.entry_window()]);
        let reach_s = own_windows.map(TimeSpan::as_seconds).fold(WIDEST_WINDOW_S as f64, f64::max)
            + problem.longest_separation_s() as f64;
        for (start_s, aircraft) in groups {
            let to_come = count - periods.len();
            flying
                .retain(|one| one.times().any(|time| time.as_seconds() > start_s as f64 - reach_s));
            let mut posed = problem.clone().with_aircraft(aircraft)?;
            let previous = periods.last().and_then(|period| period.outcome.plan()).map(Plan::edges);
            if let Some((edges, most)) = previous
                .or(problem.previous_tree().map(|(edges, _)| edges.clone()))
                .zip(most_changed)
            {
                posed = posed.with_previous_tree(edges, most)?;
            }
            // A wider window could reach any of them, but only those that it does reach are kept.
            let all_flying = posed.clone().with_left_over(flying.clone())?;
            let mut widening = Run::start(&part_of_time(1).with_iterations(u64::MAX));
            let Posed { problem: mut posed, fallback, widened_without_proof } =
                if self.widen_windows {
                    let in_time = part_of_time(to_come)
                        .time()
                        .map_or(u64::MAX, |time| (time.as_secs_f64() * STEPS_PER_SECOND) as u64);
                    let steps = in_time.clamp(FEWEST_STEPS, STEPS_PER_WINDOW);
                    Posed::widened(&all_flying, steps, &mut widening)?
                } else {
                    Posed::unchanged(&all_flying)?
                };
            // With a plan in hand, half of each share is kept for finding the later periods' plans.
            let share = part_of_time(if fallback.is_some() { 2 * to_come - 1 } else { to_come });
            let too_short = fallback.is_some()
                && share
                    .time()
                    .is_some_and(|time| time < widening.elapsed().min(Duration::from_millis(100)));
            let solved = (!too_short).then(|| solver.solve(&posed, &share)).transpose()?;
            let outcome = match (solved, fallback) {
                (Some(solved), fallback) if solved.plan().is_some() || fallback.is_none() => solved,
                (solved, fallback) => {
                    // The solver has no plan, so the one from the widening stands, with the
                    // solver's bound.
                    if let Some(bound) = solved.as_ref().and_then(Outcome::bound) {
                        widening.proved_bound(bound);
                    }
                    let stop = solved.map_or(StopReason::TimeLimit, |solved| solved.stop_reason());
                    widening.finish(&posed, fallback.unwrap_or_else(|| Plan::new([], [])), stop)?
                }
            };
            if outcome.status() == Status::Infeasible {
                // So that an explanation of it sees them all.
                posed = all_flying;
            }
            let planned = outcome.plan().map(|plan| posed.hand_over(plan)).transpose()?;
            periods.push(Period {
                start: Time::seconds(start_s as f64),
                problem: posed,
                widened_without_proof,
                outcome,
            });
            let Some(planned) = planned else { break };
            flying.extend(planned);
        }
        Ok(periods)
    }
}

/// A period's problem, as the solver gets it.
struct Posed {
    problem: ArrivalTrees,
    /// A plan that the search for a window has found.
    fallback: Option<Plan>,
    widened_without_proof: bool,
}

impl Posed {
    fn unchanged(all_flying: &ArrivalTrees) -> Result<Self, InvalidInput> {
        let problem = without_landed(all_flying)?;
        Ok(Self { problem, fallback: None, widened_without_proof: false })
    }

    /// With the narrowest window for which a search of `steps` steps finds a plan, if there is one.
    fn widened(all_flying: &ArrivalTrees, steps: u64, run: &mut Run) -> Result<Self, InvalidInput> {
        let unchanged = Self::unchanged(all_flying)?;
        let own_window_is_open = match any_plan(&unchanged.problem, run, steps)? {
            Verdict::Plan(plan) => return Ok(Self { fallback: Some(plan), ..unchanged }),
            Verdict::Infeasible => false,
            Verdict::Open => true,
        };
        let (found, proved) = narrowest(all_flying, WIDENING_S, steps, run)?;
        let Some((window, plan)) = found else { return Ok(unchanged) };
        let only_a_minute = (window - all_flying.entry_window()).as_seconds() <= WIDENING_S as f64;
        Ok(Self {
            problem: without_landed(&all_flying.clone().with_entry_window(window)?)?,
            fallback: Some(plan),
            widened_without_proof: !proved || (only_a_minute && own_window_is_open),
        })
    }
}

impl ArrivalTrees {
    /// The aircraft of `plan`, as left-over ones for a later period. Fails if one is not in the
    /// problem or cannot fly its route.
    pub fn hand_over(&self, plan: &Plan) -> Result<Vec<LeftOver>, InvalidInput> {
        let left_over = plan.arrivals().iter().map(|arrival| {
            let flown =
                self.aircraft().iter().find(|one| one.id() == arrival.id()).and_then(|one| {
                    let route = plan.route(one.entry())?;
                    Some((one, route, self.passing_times(one, route, arrival.entry_time())?))
                });
            let (one, route, times) = flown.ok_or_else(|| {
                InvalidInput::new(format!("aircraft {} does not fit the problem", arrival.id()))
            })?;
            let left_over =
                LeftOver::new(one.id().clone(), one.wake().clone(), route.clone(), &times)?;
            // Only the distance minima need the altitudes.
            let passage = self.distance_minima().map(|_| self.passage(one, route, &times));
            Ok(left_over.with_profile(passage.and_then(Passage::into_profile)))
        });
        left_over.collect()
    }
}

/// Drops the left-over aircraft that land too early to matter to anyone.
fn without_landed(problem: &ArrivalTrees) -> Result<ArrivalTrees, InvalidInput> {
    let earliest = |one: &Aircraft| {
        (one.planned() - one.entry_window().unwrap_or(problem.entry_window())).as_seconds()
    };
    let clear_s = problem.aircraft().iter().map(earliest).fold(f64::MAX, f64::min)
        - problem.longest_separation_s() as f64;
    let flying = problem
        .left_over()
        .iter()
        .filter(|one| one.times().any(|time| time.as_seconds() > clear_s));
    problem.clone().with_left_over(flying.cloned())
}
