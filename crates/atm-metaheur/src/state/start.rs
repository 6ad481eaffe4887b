//! How a state is first made.

use atm_separation::engine::{Track, TrackIndex};
use atm_separation::{Conflicts, detect};
use atm_types::parallel::*;
use atm_types::{Flight, InvalidInput, Limits, Outcome, Run, StopReason, Traffic, Trajectory};

use super::State;
use super::exposure::{Exposures, RiskMeter};
use super::incumbent::Incumbent;
use super::moves::{Conflict, Placement, samples};
use super::score::Totals;
use super::term_state::TermState;
use crate::bound::{self, Bound};
use crate::change::Change;
use crate::check;
use crate::course::Course;
use crate::decision::Decision;
use crate::diagnosis::Diagnosis;
use crate::numbering::numbered_pairs;
use crate::plan::Plan;
use crate::problem::Deconfliction;
use crate::terms::flow::closed::{self, Unavoidable};
use crate::terms::planned::PlannedFlight;

/// What was known when a limit stopped the building.
struct GivenUp {
    bound: Bound,
    unavoidable_areas: Unavoidable,
}

impl<'a> State<'a> {
    /// Starts from the filed flights, or from those of `start` that keep their limits.
    pub fn new(
        problem: &'a Deconfliction,
        start: Option<&Traffic>,
        run: &mut Run,
    ) -> Result<Self, InvalidInput> {
        let courses = courses(problem);
        let bound = bound::prove(problem, &courses, run);
        let mut state = Self::placed_in_full(problem, courses, bound, start)?;
        state.has_whole_bound = true;
        state.announce(run);
        Ok(state)
    }

    /// Likewise, but it puts off most of [the bound](Self::complete_bound). If the filed flights
    /// are no plan and there is no `start`, it also gives up at a limit, with the outcome.
    pub fn in_haste(
        problem: &'a Deconfliction,
        start: Option<&Traffic>,
        run: &mut Run,
    ) -> Result<Result<Self, Outcome<Deconfliction>>, InvalidInput> {
        let courses = courses(problem);
        let bound = bound::prove_obstacles(problem, &courses, run);
        let may_give_up = start.is_none() && !problem.conflicts().is_empty();
        // Building takes no iterations.
        let limits = run.remaining().with_iterations(u64::MAX);
        let own = Run::start(&if may_give_up { limits } else { Limits::default() });
        match Self::placed(problem, courses, bound, start, &own)? {
            Ok(state) => {
                state.announce(run);
                Ok(Ok(state))
            }
            Err(GivenUp { bound, unavoidable_areas }) => {
                let attempt = Plan::new(problem, problem.traffic().clone());
                let diagnosis = Diagnosis {
                    conflicts: problem.conflicts().clone(),
                    breaches: check::terms::breaches(problem, attempt.traffic())?,
                    obstacles: bound.named_obstacles(problem),
                    attempt,
                    unavoidable_areas,
                };
                let stop = own.limit_reached().unwrap_or(StopReason::TimeLimit);
                run.proved_bound(bound.cost);
                Ok(Err(run.clone().finish_unknown(Some(diagnosis), stop)))
            }
        }
    }

    /// Tells a run that has just built this state of it.
    fn announce(&self, run: &mut Run) {
        run.proved_bound(self.bound.cost);
        // The final check repeats the work of building, and the detection of conflicts.
        run.reserve(run.elapsed() + self.problem.detection_time());
        self.best.report(run);
    }

    /// Proves the bound from all pairs, unless that has been done.
    pub fn complete_bound(&mut self, run: &mut Run) {
        if !std::mem::replace(&mut self.has_whole_bound, true) {
            run.proved_bound(bound::prove(self.problem, &self.courses, run).cost);
        }
    }

    /// Starts again from a plan, and forgets the best state so far.
    pub fn restarted(self, plan: &Traffic, run: &mut Run) -> Result<Self, InvalidInput> {
        let mut state = Self::placed_in_full(self.problem, self.courses, self.bound, Some(plan))?;
        state.has_whole_bound = self.has_whole_bound;
        state.best.report(run);
        Ok(state)
    }

    fn placed_in_full(
        problem: &'a Deconfliction,
        courses: Vec<Course>,
        bound: Bound,
        start: Option<&Traffic>,
    ) -> Result<Self, InvalidInput> {
        let placed = Self::placed(problem, courses, bound, start, &Run::start(&Limits::default()))?;
        placed.map_err(|_| InvalidInput::new("building a state was stopped"))
    }

    fn placed(
        problem: &'a Deconfliction,
        courses: Vec<Course>,
        bound: Bound,
        start: Option<&Traffic>,
        run: &Run,
    ) -> Result<Result<Self, GivenUp>, InvalidInput> {
        let filed = problem.traffic();
        let unavoidable_areas = closed::unavoidable(problem, &courses);
        if run.limit_reached().is_some() {
            return Ok(Err(GivenUp { bound, unavoidable_areas }));
        }
        let placements: Vec<Placement> = filed
            .flights()
            .par_iter()
            .map(|flight| first_placement(problem, flight, start))
            .collect();
        let trajectories: Vec<Trajectory> =
            placements.iter().map(|placement| placement.trajectory.clone()).collect();
        let started = start.map(|_| with_trajectories(filed, &trajectories)).transpose()?;
        let traffic = started.as_ref().unwrap_or(filed);
        let detected = start.map(|_| detect(traffic, problem.rule())).transpose()?;
        let conflicts = detected.as_ref().unwrap_or(problem.conflicts());
        let mut totals = Totals {
            conflicts: conflicts.pair_count(),
            term_violations: 0,
            cost: placements.iter().map(|placed| placed.cost).sum(),
        };
        let mut added = None;
        if !problem.terms().added.is_empty() {
            let terms = problem.terms().added.for_search(&unavoidable_areas);
            let (term_state, value) = TermState::new(problem, terms, traffic)?;
            totals.term_violations = value.violations + unavoidable_areas.len() as i64;
            totals.cost += value.cost;
            added = Some(term_state);
        }
        let track_of = |flight| Track::new(flight, problem.rule());
        let tracks: Vec<Track> = traffic.flights().par_iter().map(track_of).collect();
        let exposures = match problem.risk() {
            Some(risk) => RiskMeter::new(risk).of_all(&tracks, run)?,
            None => Some(Exposures::none(filed.len())),
        };
        let Some(exposures) = exposures.filter(|_| run.limit_reached().is_none()) else {
            return Ok(Err(GivenUp { bound, unavoidable_areas }));
        };
        totals.cost += exposures.cost;
        let mut index = TrackIndex::default();
        index.set((0..).zip(tracks.into_iter().map(Some)).collect());
        Ok(Ok(Self {
            problem,
            courses,
            bound,
            has_whole_bound: false,
            unavoidable_areas,
            placements,
            conflicts: conflicts_by_flight(filed, conflicts),
            exposures: exposures.by_flight,
            index,
            added,
            totals,
            best: Incumbent::new(totals.score(), trajectories),
        }))
    }
}

fn courses(problem: &Deconfliction) -> Vec<Course> {
    problem.traffic().flights().par_iter().map(|flight| Course::new(problem, flight)).collect()
}

fn first_placement(problem: &Deconfliction, filed: &Flight, start: Option<&Traffic>) -> Placement {
    let earlier = start.and_then(|start| start.get(filed.id().as_str())).filter(|earlier| {
        earlier.trajectory() != filed.trajectory()
            && check::of_flight(problem, filed, earlier).is_empty()
    });
    match earlier {
        Some(earlier) => {
            let cost = Change::between(filed, earlier.trajectory()).cost(problem.terms().changes);
            Placement { decision: None, trajectory: earlier.trajectory().clone(), cost }
        }
        None => Placement {
            decision: Some(Decision::default()),
            trajectory: filed.trajectory().clone(),
            cost: 0.0,
        },
    }
}

fn conflicts_by_flight(filed: &Traffic, conflicts: &Conflicts) -> Vec<Vec<Conflict>> {
    let mut by_flight = vec![Vec::new(); filed.len()];
    for (pair, episodes) in numbered_pairs(filed, conflicts) {
        let samples =
            episodes.iter().map(|e| samples(e.start.as_seconds(), e.end.as_seconds())).sum();
        by_flight[pair.first as usize].push(Conflict { other: pair.second, samples });
        by_flight[pair.second as usize].push(Conflict { other: pair.first, samples });
    }
    by_flight
}

pub(super) fn with_trajectories(
    filed: &Traffic,
    trajectories: &[Trajectory],
) -> Result<Traffic, InvalidInput> {
    let pairs = filed.flights().iter().zip(trajectories);
    Traffic::of_any_size(pairs.map(|(flight, new)| PlannedFlight::new(flight, new).to_flight()))
}
