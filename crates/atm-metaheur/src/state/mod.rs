//! The state that every solver searches on: each flight's present trajectory, the conflicts between
//! them, the value of the added terms, and the best state seen.
//!
//! A decision becomes a [`Candidate`] when it is flown and the added terms have assessed it, and a
//! [`Move`] when its conflicts are known. Evaluating changes nothing, so threads can do it at once.

mod batch;
pub(crate) mod exposure;
pub(crate) mod incumbent;
pub(crate) mod moves;
pub(crate) mod score;
pub(crate) mod share;
mod start;
pub(crate) mod term_state;

use atm_separation::engine::{Encounter, Track, TrackIndex};
use atm_separation::{SeparationRule, detect};
use atm_types::{Flight, Frame, InvalidInput, Outcome, Run, SolveError, StopReason, Trajectory};

use self::exposure::{Exposure, RiskMeter, cost_of};
use self::incumbent::Incumbent;
use self::moves::{Candidate, Conflict, Move, Placement};
use self::score::{Score, Totals};
use self::share::Share;
use self::start::with_trajectories;
use self::term_state::TermState;
use crate::bound::Bound;
use crate::check;
use crate::course::Course;
use crate::decision::Decision;
use crate::diagnosis::Diagnosis;
use crate::numbering::FlightPair;
use crate::plan::Plan;
use crate::problem::Deconfliction;
use crate::terms::assessment::Value;
use crate::terms::flow::closed::Unavoidable;
use crate::terms::planned::PlannedFlight;

/// A moved flight keeps this much (2 m) more than the minimum on the Earth, so that a tool whose
/// chords are cut elsewhere finds no conflict either.
const SPARE_NM: f64 = 0.001;

/// The exact test of separation, as a changed flight must pass it.
pub(crate) fn encounter_with_spare(rule: &SeparationRule, on_earth: bool) -> Encounter<'_> {
    Encounter::new(rule).with_spare(spare_nm(on_earth))
}

/// What a moved flight keeps beyond the horizontal minimum.
pub(crate) fn spare_nm(on_earth: bool) -> f64 {
    if on_earth { SPARE_NM } else { 0.0 }
}

/// Each vector has an item for each flight, in the order of the problem's traffic.
pub(crate) struct State<'a> {
    pub problem: &'a Deconfliction,
    pub courses: Vec<Course>,
    pub bound: Bound,
    /// Whether the bound counts all pairs, and not only those that may be obstacles.
    has_whole_bound: bool,
    /// Each of these flights counts as one violation, whatever it does.
    unavoidable_areas: Unavoidable,
    pub placements: Vec<Placement>,
    pub conflicts: Vec<Vec<Conflict>>,
    /// All are empty unless the problem has a risk.
    pub exposures: Vec<Vec<Exposure>>,
    pub index: TrackIndex,
    /// `None` if the problem has only the built-in terms.
    pub added: Option<TermState<'a>>,
    pub totals: Totals,
    pub best: Incumbent,
}

impl<'a> State<'a> {
    /// The exact test of separation, as moves must pass it.
    pub fn encounter(&self) -> Encounter<'a> {
        let on_earth = self.problem.traffic().frame() == Some(Frame::Earth);
        encounter_with_spare(self.problem.rule(), on_earth)
    }

    pub fn filed(&self, flight: u32) -> &'a Flight {
        &self.problem.traffic().flights()[flight as usize]
    }

    /// Flies `decision` and evaluates it exactly. `None` if it breaks the flight's limits.
    pub fn evaluate(
        &self,
        encounter: &mut Encounter,
        flight: u32,
        decision: Decision,
    ) -> Result<Option<Move>, InvalidInput> {
        Ok(self
            .candidate(flight, decision)?
            .map(|candidate| self.find_conflicts(encounter, candidate)))
    }

    /// The first half of [`evaluate`](Self::evaluate).
    pub fn candidate(
        &self,
        flight: u32,
        decision: Decision,
    ) -> Result<Option<Candidate>, InvalidInput> {
        let filed = self.filed(flight).trajectory();
        let Some((trajectory, cost)) =
            self.courses[flight as usize].fly(self.problem, filed, &decision)
        else {
            return Ok(None);
        };
        self.assess(flight, Placement { decision: Some(decision), trajectory, cost }).map(Some)
    }

    /// Asks the added terms about a placement.
    pub fn assess(&self, flight: u32, placement: Placement) -> Result<Candidate, InvalidInput> {
        let share = match &self.added {
            Some(added) => added.share_of(flight, &placement.trajectory)?,
            None => Share::default(),
        };
        Ok(Candidate { flight, placement, share })
    }

    /// The second half of [`evaluate`](Self::evaluate).
    pub fn find_conflicts(&self, encounter: &mut Encounter, candidate: Candidate) -> Move {
        let Candidate { flight, placement, share } = candidate;
        let track = self.track(flight, &placement);
        let mut conflicts = Vec::new();
        self.index.conflicts(encounter, &track, Some(flight), |other, losses| {
            conflicts.push(Conflict::new(other, losses));
        });
        let mut meter = self.risk_meter();
        let exposures = meter.as_mut().map(|meter| meter.in_index(&self.index, flight, &track));
        Move {
            flight,
            placement,
            share,
            track,
            conflicts,
            exposures: exposures.unwrap_or_default(),
        }
    }

    fn risk_meter(&self) -> Option<RiskMeter<'a>> {
        self.problem.risk().map(RiskMeter::new)
    }

    /// The share of the added terms that `flight` has now.
    pub fn present_share(&self, flight: u32) -> Result<Share, InvalidInput> {
        match &self.added {
            Some(added) => added.present_share(flight),
            None => Ok(Share::default()),
        }
    }

    /// The move that would put `flight` where it is now.
    pub fn present_as_move(&self, flight: u32) -> Result<Move, InvalidInput> {
        let placement = self.placements[flight as usize].clone();
        Ok(Move {
            flight,
            share: self.present_share(flight)?,
            track: self.track(flight, &placement),
            conflicts: self.conflicts[flight as usize].clone(),
            exposures: self.exposures[flight as usize].clone(),
            placement,
        })
    }

    fn track(&self, flight: u32, placement: &Placement) -> Track {
        let planned = PlannedFlight::new(self.filed(flight), &placement.trajectory);
        Track::new(&planned.to_flight(), self.problem.rule())
    }

    /// The totals once `step` is made. `present` is the flight's present share.
    pub fn totals_after(&self, step: &Move, present: &Share) -> Totals {
        let slot = step.flight as usize;
        let terms: Value = step.share.total() - present.total();
        Totals {
            conflicts: self.totals.conflicts - self.conflicts[slot].len() + step.conflicts.len(),
            term_violations: self.totals.term_violations + terms.violations,
            cost: self.totals.cost
                + (step.placement.cost - self.placements[slot].cost)
                + (cost_of(&step.exposures) - cost_of(&self.exposures[slot]))
                + terms.cost,
        }
    }

    /// Makes a move that was evaluated on the state as it is. After an error nothing has changed.
    pub fn apply(&mut self, step: Move) -> Result<(), InvalidInput> {
        let flight = step.flight;
        let track = self.place(step)?;
        self.index.set(vec![(flight, Some(track))]);
        Ok(())
    }

    /// Takes moves of distinct flights, all evaluated on the state as it is. In turn, it brings
    /// each up to date with those made before it, and makes it if it is still `wanted`.
    pub fn apply_together(
        &mut self,
        moves: Vec<Move>,
        wanted: impl Fn(&Self, &Move) -> Result<bool, InvalidInput>,
    ) -> Result<(), InvalidInput> {
        let among_moves =
            batch::with_earlier(&moves, &self.encounter(), self.risk_meter().as_ref());
        let mut made: Vec<(u32, Option<Track>)> = Vec::with_capacity(moves.len());
        for (mut step, with_earlier) in moves.into_iter().zip(among_moves) {
            // A flight that has moved is met on its new trajectory, and no longer on its old one.
            let has_moved = |other: u32| made.iter().any(|&(flight, _)| flight == other);
            step.conflicts.retain(|old| !has_moved(old.other));
            step.conflicts.extend(with_earlier.conflicts.iter().filter(|new| has_moved(new.other)));
            step.exposures.retain(|old| !has_moved(old.other));
            step.exposures.extend(with_earlier.exposures.iter().filter(|new| has_moved(new.other)));
            if let Some(added) = &self.added
                && self.problem.terms().added.link_flights()
                && !made.is_empty()
            {
                step.share = added.updated(step.flight, &step.placement.trajectory, &step.share)?;
            }
            if wanted(self, &step)? {
                made.push((step.flight, Some(self.place(step)?)));
            }
        }
        self.index.set(made);
        Ok(())
    }

    /// Makes moves of distinct flights, each with the conflicts that it has once all are made. The
    /// problem has no added term and no risk.
    pub fn apply_as_one(&mut self, moves: Vec<Move>) -> Result<(), InvalidInput> {
        let made = moves.into_iter().map(|step| Ok((step.flight, Some(self.place(step)?))));
        let tracks = made.collect::<Result<_, InvalidInput>>()?;
        self.index.set(tracks);
        Ok(())
    }

    /// Makes a move everywhere but in the index, and gives the track that belongs there.
    fn place(&mut self, step: Move) -> Result<Track, InvalidInput> {
        let present = self.present_share(step.flight)?;
        self.totals = self.totals_after(&step, &present);
        let Move { flight, placement, share, track, conflicts, exposures } = step;
        if let Some(added) = &mut self.added {
            added.replace(flight, &placement.trajectory, &present, &share);
        }
        for old in std::mem::take(&mut self.conflicts[flight as usize]) {
            self.conflicts[old.other as usize].retain(|conflict| conflict.other != flight);
        }
        for new in &conflicts {
            self.conflicts[new.other as usize].push(Conflict { other: flight, ..*new });
        }
        self.conflicts[flight as usize] = conflicts;
        for old in std::mem::take(&mut self.exposures[flight as usize]) {
            self.exposures[old.other as usize].retain(|exposure| exposure.other != flight);
        }
        for new in &exposures {
            self.exposures[new.other as usize].push(Exposure { other: flight, ..*new });
        }
        self.exposures[flight as usize] = exposures;
        self.placements[flight as usize] = placement;
        self.best.note_move(flight);
        Ok(track)
    }

    pub fn score(&self) -> Score {
        self.totals.score()
    }

    pub fn keep_if_best(&mut self, run: &mut Run) {
        if self.best.offer(self.totals.score(), &self.placements) {
            self.best.report(run);
        }
    }

    /// Each pair in conflict, once, with the lower number first.
    pub fn pairs_in_conflict(&self) -> impl Iterator<Item = FlightPair> {
        (0..).zip(&self.conflicts).flat_map(|(first, conflicts)| {
            let later = conflicts.iter().filter(move |conflict| conflict.other > first);
            later.map(move |conflict| FlightPair { first, second: conflict.other })
        })
    }

    /// The violations, without those that no plan avoids.
    pub fn avoidable_violations(&self) -> usize {
        let conflicts = self.totals.conflicts.saturating_sub(self.bound.obstacles.len());
        let of_terms = self.totals.term_violations.max(0) as usize;
        conflicts + of_terms.saturating_sub(self.unavoidable_areas.len())
    }

    /// Whether `flight` is in a conflict, or has a part in something that an added term forbids.
    pub fn has_violation(&self, flight: u32) -> bool {
        !self.conflicts[flight as usize].is_empty() || self.is_forbidden(flight)
    }

    /// Likewise, without the conflicts that no plan avoids.
    pub fn has_avoidable_violation(&self, flight: u32) -> bool {
        let is_avoidable = |conflict: &Conflict| !self.bound.is_inseparable(flight, conflict.other);
        self.conflicts[flight as usize].iter().any(is_avoidable) || self.is_forbidden(flight)
    }

    pub fn is_forbidden(&self, flight: u32) -> bool {
        self.added.as_ref().is_some_and(|added| added.is_forbidden(flight))
    }

    /// Whether `flight` has a cost that a move might lower.
    pub fn has_cost(&self, flight: u32) -> bool {
        self.placements[flight as usize].cost > 0.0
            || !self.exposures[flight as usize].is_empty()
            || self.added.as_ref().is_some_and(|added| added.has_cost(flight))
    }

    /// The plan with these trajectories.
    pub fn plan_of(&self, trajectories: &[Trajectory]) -> Result<Plan, InvalidInput> {
        Ok(Plan::new(self.problem, with_trajectories(self.problem.traffic(), trajectories)?))
    }

    /// The outcome of the best state.
    pub fn finish(self, run: Run, stop: StopReason) -> Result<Outcome<Deconfliction>, SolveError> {
        let problem = self.problem;
        let attempt = self.plan_of(&self.best.trajectories)?;
        if self.best.score.violations == 0 {
            return run.finish(problem, attempt, stop);
        }
        // The search asks a little more than the rule, so its last conflicts may be none.
        let conflicts = detect(attempt.traffic(), problem.rule())?;
        let breaches = check::terms::breaches(problem, attempt.traffic())?;
        if conflicts.is_empty() && breaches.is_empty() {
            return run.finish(problem, attempt, stop);
        }
        let obstacles = self.bound.named_obstacles(problem);
        let unavoidable_areas = self.unavoidable_areas;
        let diagnosis = Diagnosis { attempt, conflicts, breaches, obstacles, unavoidable_areas };
        Ok(run.finish_unknown(Some(diagnosis), stop))
    }
}
