//! A first plan for long traffic, a batch of aircraft at a time.
//!
//! One graph for all aircraft needs memory for all, and its search grows faster than their number.
//! So they are planned in the order of their releases, and each batch keeps clear of the earlier
//! ones. The last few of a batch are planned again with the next. They are there so that the batch
//! leaves room for those that follow it.

use std::ops::Range;
use std::time::Duration;

use atm_types::{Flight, Length, Limits, Run, SolveError, Solver, StopReason, TimeSpan, Traffic};

use super::{FreeFlight, Grid, Plan, Tube, tube};
use crate::halt::Halt;
use crate::{DisjointTrajectories, GraphSize};

/// Up to so many aircraft are planned in one graph, which then has a bound.
const MOST_AT_ONCE: usize = 64;
/// A batch adds so many aircraft, and plans so many of the last batch again.
const NEW: usize = 40;
const OVERLAP: usize = 4;
/// If it has no plan, it is tried once more with so many.
const WIDE_OVERLAP: usize = 24;

/// Whether there are many aircraft, and the last is released after the first must have arrived.
pub(super) fn is_long(problem: &FreeFlight) -> bool {
    let aircraft = problem.scenario().aircraft();
    let releases_s = aircraft.iter().map(|one| one.release().as_seconds());
    let latest_s = aircraft.iter().map(|one| one.arrival_window().end().as_seconds());
    aircraft.len() > MOST_AT_ONCE
        && releases_s.fold(f64::MIN, f64::max) > latest_s.fold(f64::MAX, f64::min)
}

/// The work on all batches of one grid.
pub(super) struct Batches<'a> {
    problem: &'a FreeFlight,
    grid: Grid,
    solver: &'a dyn Solver<DisjointTrajectories>,
    /// The aircraft by their releases.
    order: Vec<usize>,
    /// For each aircraft of the problem.
    flights: Vec<Option<Flight>>,
    pub size: GraphSize,
    pub solving: Duration,
    pub stop: StopReason,
}

impl<'a> Batches<'a> {
    pub fn new(
        problem: &'a FreeFlight,
        grid: Grid,
        solver: &'a dyn Solver<DisjointTrajectories>,
    ) -> Self {
        let aircraft = problem.scenario().aircraft();
        let mut order = Vec::from_iter(0..aircraft.len());
        order.sort_by_key(|&one| aircraft[one].release().as_seconds().round() as i64);
        Self {
            problem,
            grid,
            solver,
            order,
            flights: vec![None; aircraft.len()],
            size: GraphSize { nodes: 0, arcs: 0 },
            solving: Duration::ZERO,
            stop: StopReason::Finished,
        }
    }

    /// A plan for all aircraft, unless the run is stopped or some batch has none.
    pub fn solve(&mut self, limits: &Limits, run: &mut Run) -> Result<Option<Plan>, SolveError> {
        let count = self.order.len();
        for first_new in (0..count).step_by(NEW) {
            let batch = |overlap| first_new.saturating_sub(overlap)..count.min(first_new + NEW);
            // Half of the time is kept for the refinements, unless a plan needs it.
            let shares = 2 * (count - first_new).div_ceil(NEW);
            if !(self.solve_batch(batch(OVERLAP), shares, limits, run)?
                || self.solve_batch(batch(WIDE_OVERLAP), 2, limits, run)?)
            {
                return Ok(None);
            }
        }
        let flights = self.flights.iter().flatten().cloned();
        Ok(Some(Plan::new(Traffic::of_any_size(flights)?)))
    }

    /// Whether it found a plan for these places of the order, in one of so many `shares` of the
    /// time that is left.
    fn solve_batch(
        &mut self,
        batch: Range<usize>,
        shares: usize,
        limits: &Limits,
        run: &mut Run,
    ) -> Result<bool, SolveError> {
        let held = self.in_the_way(batch.start);
        let members = Vec::from_iter(held.iter().chain(&self.order[batch]).copied());
        let part = self.problem.only(&members);
        let graph = match Halt::split(self.graph(&part, &held, run))? {
            Ok(graph) => graph,
            Err(stop) => {
                self.stop = stop;
                return Ok(false);
            }
        };
        let size = graph.size()?;
        self.size.nodes += size.nodes;
        self.size.arcs += size.arcs;
        let outcome = self.solver.solve(&graph, &share_of(limits, run, shares))?;
        run.count(outcome.iterations());
        self.solving += outcome.elapsed();
        if outcome.stop_reason() != StopReason::Finished {
            self.stop = outcome.stop_reason();
        }
        let Some(found) = outcome.plan() else { return Ok(false) };
        for (&one, flight) in members.iter().zip(part.plan_of(&graph, found)?.traffic().flights()) {
            self.flights[one] = Some(flight.clone());
        }
        Ok(true)
    }

    /// Those before this place of the order that fly, or hold the runway, after its release.
    fn in_the_way(&self, place: usize) -> Vec<usize> {
        let release = self.problem.scenario().aircraft()[self.order[place]].release();
        let from = release - self.problem.longest_runway_separation();
        let is_in_the_way = |one: &usize| {
            self.flights[*one].as_ref().is_some_and(|flight| flight.trajectory().end() >= from)
        };
        self.order[..place].iter().copied().filter(is_in_the_way).collect()
    }

    /// The first aircraft of `part` are the `held` ones, and the others get the whole grid.
    fn graph(
        &self,
        part: &FreeFlight,
        held: &[usize],
        run: &Run,
    ) -> Result<DisjointTrajectories, Halt> {
        let no_room = Tube::new(self.grid, Length::ZERO, Length::ZERO, TimeSpan::ZERO);
        let held = Vec::from_iter(held.iter().filter_map(|&one| self.flights[one].as_ref()));
        let commodities = part.build(&self.grid, run, |builder| match held.get(builder.index) {
            Some(flight) => {
                Ok(tube::around(builder, flight.trajectory(), &no_room, tube::NEVER)?.0)
            }
            None => builder.whole_grid(),
        })?;
        let graph = part.disjoint(commodities)?;
        graph.expand(run)?;
        Ok(graph)
    }
}

/// The `limits` with one of so many `shares` of the time that the run has left.
pub(super) fn share_of(limits: &Limits, run: &Run, shares: usize) -> Limits {
    match run.remaining().time() {
        Some(time) => limits.clone().with_time(time / shares as u32),
        None => limits.clone(),
    }
}
