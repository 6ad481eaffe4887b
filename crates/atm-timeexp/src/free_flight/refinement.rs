//! The refinement loop: Algorithms 1 and 2.

use std::fmt;
use std::ops::RangeInclusive;
use std::sync::Arc;

use atm_types::{
    FlightId, Limits, Outcome, Problem, Run, SolveError, Solver, Status, StopReason, Time,
};

use super::batches::{self, Batches, share_of};
use super::grid::RETRIES;
use super::part::{Part, merged};
use super::vectoring::{self, Vectored};
use super::{Diagnosis, FreeFlight, Grid, Plan, Stage, Tube};
use crate::halt::Halt;
use crate::{BranchAndRepair, DisjointTrajectories, seconds};

/// Our solver's effort on a graph that is not the only one.
const EFFORT_PER_GRAPH: u64 = 25_000;
/// In long traffic most of a graph's aircraft are solved again in the next graphs, so that more
/// effort on each gains next to nothing.
const EFFORT_IN_LONG_TRAFFIC: u64 = 2500;
/// While time is left, each further pass through all graphs has so many times the effort.
const EFFORT_GROWTH: u64 = 8;

type AnySolver = Arc<dyn Solver<DisjointTrajectories> + Send + Sync>;

/// Solves on the scenario's first grid, and then in tubes round each plan on the grids of its
/// refinements. A refinement never makes the plan worse, whatever the solver does.
///
/// A bound holds only for the graph that it was computed on. So the outcome has one, and can be
/// optimal, only if the first grid is the only graph solved, and it is then about that grid. A grid
/// without a plan proves nothing: the outcome is never infeasible.
///
/// If the first grid has no plan, finer ones are tried, and refinements whose steps do not divide
/// those are skipped.
///
/// With refinements, the first plan of over 64 aircraft that are spread in time is found in
/// batches, and its stage has no bound.
///
/// If the scenario limits the bank, the acceleration or an approach, the default solver plans by
/// *vectoring*: off the grid, with round turns, one descent and speeds that only fall. That is a
/// local search, without a bound. Only if it finds no plan are the grids tried. Under a limit on
/// bank or acceleration they give no bound either.
///
/// The time limit is shared out over the graphs, and the iteration limit holds for each. If time is
/// left and the default solver's short effort has left a graph unproved, all graphs are solved
/// again with more. The stages are those of the pass with the best plan.
///
/// The [module's page](crate::free_flight) has an example.
///
/// # Errors
///
/// Solving fails where the solver of a graph does, and if a graph of the scenario is too large.
#[derive(Clone, Default)]
pub struct Refinement {
    solver: Option<AnySolver>,
    seed: u64,
}

impl Refinement {
    /// With this solver for each graph. The default is [`BranchAndRepair`], which gives a graph
    /// only a short effort if there are refinements.
    pub fn new(solver: impl Solver<DisjointTrajectories> + Send + Sync + 'static) -> Self {
        Self { solver: Some(Arc::new(solver)), seed: 0 }
    }

    /// Sets the seed of the default solver.
    #[must_use]
    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Solves, and tells of each stage.
    ///
    /// # Errors
    ///
    /// Fails where the solver does, and if a graph of the scenario is too large.
    pub fn solve_stages(
        &self,
        problem: &FreeFlight,
        limits: &Limits,
    ) -> Result<(Outcome<FreeFlight>, Vec<Stage>), SolveError> {
        let _sizes = limits.enter_sizes();
        let mut run = Run::start(&limits.clone().with_iterations(u64::MAX));
        if self.solver.is_some() || !problem.scenario().needs_vectoring() {
            return self.solve_on_grids(problem, limits, run);
        }
        let Vectored { plan, stop } = vectoring::plan(problem, limits, self.seed, &mut run)?;
        let stage = Stage::without_graph(problem, plan.as_ref(), run.elapsed());
        let mut stages = vec![Stage { is_vectored: true, ..stage }];
        if let Some(plan) = plan {
            return Ok((run.finish(problem, plan, stop)?, stages));
        }
        if stop == StopReason::Finished {
            match self.solve_on_grids(problem, limits, run.clone()) {
                // The grid is too large, which is no fault of a problem that need not use it.
                Err(SolveError::Input(_)) => {}
                solved => {
                    let (outcome, on_grids) = solved?;
                    stages.extend(on_grids);
                    return Ok((outcome, stages));
                }
            }
        }
        Ok((run.finish_unknown(None, stop), stages))
    }

    fn solve_on_grids(
        &self,
        problem: &FreeFlight,
        limits: &Limits,
        mut run: Run,
    ) -> Result<(Outcome<FreeFlight>, Vec<Stage>), SolveError> {
        let scenario = problem.scenario();
        let is_short = self.solver.is_none() && !scenario.refinements().is_empty();
        let may_repeat = is_short && limits.time().is_some() && limits.iterations().is_none();
        let mut effort =
            if batches::is_long(problem) { EFFORT_IN_LONG_TRAFFIC } else { EFFORT_PER_GRAPH };
        let mut stages = Vec::new();
        let (stuck, stop) = loop {
            let ours = BranchAndRepair::default().with_seed(self.seed);
            let ours = if is_short { ours.with_effort(effort) } else { ours };
            let solver = self.solver.as_deref().map_or(&ours as &dyn Solver<_>, |solver| solver);
            let mut pass = Pass {
                problem,
                solver,
                limits,
                run: &mut run,
                stages: Vec::new(),
                stuck: None,
                stop: StopReason::Finished,
            };
            pass.solve_all()?;
            let is_open = |stage: &Stage| stage.status == Status::Feasible;
            let goes_on = may_repeat && pass.stages.iter().any(is_open) && !pass.is_stopped();
            if last_cost(&pass.stages) <= last_cost(&stages) {
                stages = pass.stages;
            }
            if !goes_on {
                break (pass.stuck, pass.stop);
            }
            effort = effort.saturating_mul(EFFORT_GROWTH);
        };
        // A graph gives each corner half of its shorter arc, and the checker may find it more time.
        // So what was proved for the graph does not hold for all valid plans on its grid.
        if scenario.agility().is_limited() {
            for stage in &mut stages {
                stage.bound = None;
                stage.status =
                    if stage.plan.is_some() { Status::Feasible } else { Status::Unknown };
            }
        }
        let outcome = match stages
            .last()
            .and_then(|stage| Some((stage, stage.plan.clone().zip(stage.cost)?)))
        {
            Some((stage, (plan, cost))) => {
                let bound = if stage.status == Status::Optimal { Some(cost) } else { stage.bound };
                let is_only_graph = stages.len() == 1 && scenario.refinements().is_empty();
                if is_only_graph && let Some(bound) = bound {
                    run.proved_bound(bound);
                }
                run.finish(problem, plan, stop)?
            }
            None => run.finish_unknown(stuck.map(Diagnosis::Stuck), stop),
        };
        Ok((outcome, stages))
    }
}

/// The cost of a pass; infinite if it has no plan.
fn last_cost(stages: &[Stage]) -> f64 {
    stages.last().and_then(|stage| stage.cost).unwrap_or(f64::INFINITY)
}

/// One run through all graphs.
struct Pass<'a> {
    problem: &'a FreeFlight,
    solver: &'a dyn Solver<DisjointTrajectories>,
    limits: &'a Limits,
    run: &'a mut Run,
    stages: Vec<Stage>,
    stuck: Option<FlightId>,
    stop: StopReason,
}

impl Pass<'_> {
    fn solve_all(&mut self) -> Result<(), SolveError> {
        let mut grid = self.first_plan()?;
        for (number, tube) in (1..).zip(self.problem.scenario().refinements()) {
            if tube.grid.divides(&grid) {
                grid = tube.grid.fitted_to(&grid);
                self.refine(number, &tube.with_grid(grid))?;
            }
        }
        Ok(())
    }

    fn plan(&self) -> Option<(Plan, f64)> {
        self.stages.last().and_then(|stage| stage.plan.clone().zip(stage.cost))
    }

    /// Whether the aircraft that had no trajectory has none on this grid either, which is far
    /// cheaper to learn alone.
    fn stays_stuck(&self, grid: &Grid) -> bool {
        let index = self
            .problem
            .scenario()
            .aircraft()
            .iter()
            .position(|one| Some(one.id()) == self.stuck.as_ref());
        let is_stuck = |index: usize| -> Result<bool, Halt> {
            let alone = self.problem.only(&[index]).on_grid_within(grid, self.run)?;
            Ok(alone.expand(self.run)?[0].sinks.is_empty())
        };
        index.is_some_and(|index| is_stuck(index).unwrap_or(false))
    }

    fn is_stopped(&mut self) -> bool {
        let Some(stop) = self.run.limit_reached() else { return false };
        self.stop = stop;
        true
    }

    /// Solves on the whole first grid, and on finer ones while there is no plan. Gives the last
    /// grid tried.
    fn first_plan(&mut self) -> Result<Grid, SolveError> {
        let mut grid = self.problem.scenario().grid();
        // Half of the time is kept for the refinements, if there are any.
        let shares = if self.problem.scenario().refinements().is_empty() { 1 } else { 2 };
        if shares > 1 && batches::is_long(self.problem) {
            self.solve_in_batches(grid)?;
            if self.plan().is_some() || self.is_stopped() {
                return Ok(grid);
            }
        }
        self.solve(0, grid, None, shares, None, |problem, run| problem.on_grid_within(&grid, run))?;
        for _ in 0..RETRIES {
            if self.plan().is_some() || self.is_stopped() {
                break;
            }
            // A search that ran out of its share of the time gets the rest, on the same grid.
            let next = if self.stop == StopReason::TimeLimit { grid } else { grid.finer() };
            if self.stays_stuck(&next) {
                grid = next;
                continue;
            }
            let shares = if next == grid { 1 } else { shares };
            let build = |problem: &FreeFlight, run: &Run| problem.on_grid_within(&next, run);
            match self.solve(0, next, None, shares, None, build) {
                // The finer grid is too large.
                Err(SolveError::Input(_)) => break,
                solved => solved?,
            }
            grid = next;
        }
        Ok(grid)
    }

    /// All batches make one stage, if they have a plan. It has no bound.
    fn solve_in_batches(&mut self, grid: Grid) -> Result<(), SolveError> {
        let started = self.run.elapsed();
        let mut batches = Batches::new(self.problem, grid, self.solver);
        let Some(plan) = batches.solve(self.limits, self.run)? else { return Ok(()) };
        self.run.found_plan(self.problem.cost(&plan));
        self.stop = batches.stop;
        self.stages.push(Stage {
            size: batches.size,
            building: (self.run.elapsed() - started).saturating_sub(batches.solving),
            ..Stage::without_graph(self.problem, Some(&plan), batches.solving)
        });
        Ok(())
    }

    /// Solves in the tubes of one refinement: all at once, or period by period on a rolling
    /// horizon.
    fn refine(&mut self, number: usize, tube: &Tube) -> Result<(), SolveError> {
        let later = self.problem.scenario().refinements().len() - number;
        let mut from_s = i64::MIN;
        while let Some(last) = self.plan().filter(|_| !self.is_stopped()) {
            let (plan, _) = &last;
            let spans = plan.traffic().flights().iter().map(|flight| {
                [flight.trajectory().start(), flight.trajectory().end()]
                    .map(|time| time.as_seconds() as i64)
            });
            // Times at which nobody flies are skipped.
            let Some(first_s) = spans
                .clone()
                .filter(|&[_, end_s]| end_s > from_s)
                .map(|[start_s, _]| start_s.max(from_s))
                .min()
            else {
                break;
            };
            let last_s = spans.map(|[_, end_s]| end_s).max().unwrap_or(first_s);
            let [horizon_s, advance_s] = tube.rolling_s().unwrap_or([last_s - first_s; 2]);
            let period_s = [first_s, first_s + horizon_s];
            let periods =
                1 + ((last_s - first_s - horizon_s).max(0) as usize).div_ceil(advance_s as usize);
            let period =
                tube.rolling_s().map(|_| seconds::time(period_s[0])..=seconds::time(period_s[1]));
            let part = Part::of_period(self.problem, &last, period_s)?;
            self.solve(number, tube.grid, period, periods * (1 + later), Some(&part), |_, run| {
                part.in_tubes(tube, period_s, run)
            })?;
            if periods == 1 {
                break;
            }
            from_s = first_s + advance_s;
        }
        Ok(())
    }

    /// Builds a graph, of a `part` or of all aircraft, and solves it in one of so many `shares` of
    /// the time that is left.
    fn solve(
        &mut self,
        refinement: usize,
        grid: Grid,
        period: Option<RangeInclusive<Time>>,
        shares: usize,
        part: Option<&Part>,
        build: impl FnOnce(&FreeFlight, &Run) -> Result<DisjointTrajectories, Halt>,
    ) -> Result<(), SolveError> {
        let (problem, other_cost) =
            part.map_or((self.problem, 0.0), |part| (&part.problem, part.other_cost));
        let started = self.run.elapsed();
        let built = build(problem, self.run).and_then(|graph| {
            graph.expand(self.run)?;
            Ok(graph)
        });
        let graph = match Halt::split(built)? {
            Ok(graph) => graph,
            Err(stop) => {
                self.stop = stop;
                return Ok(());
            }
        };
        let size = graph.size()?;
        let building = self.run.elapsed() - started;
        let outcome = self.solver.solve(&graph, &share_of(self.limits, self.run, shares))?;
        let mut plan = self.plan();
        if let Some(found) = outcome.plan().map(|plan| problem.plan_of(&graph, plan)).transpose()? {
            let cost = other_cost + problem.cost(&found);
            let found =
                plan.as_ref().map_or(Ok(found.clone()), |(before, _)| merged(before, &found))?;
            let old_is_as_good = plan.as_ref().is_some_and(|&(_, old_cost)| old_cost <= cost);
            if !old_is_as_good {
                plan = Some((found, cost));
            }
        }
        if let Some((_, cost)) = plan {
            self.run.found_plan(cost);
        }
        self.run.count(outcome.iterations());
        self.stuck = outcome
            .diagnosis()
            .map(|&crate::Diagnosis::Stuck(stuck)| graph.commodities()[stuck].id().clone());
        if refinement == 0 || outcome.stop_reason() != StopReason::Finished {
            self.stop = outcome.stop_reason();
        }
        let status = outcome.status();
        let bound = outcome.bound().map(|bound| bound + other_cost);
        let solving = outcome.elapsed();
        let (plan, cost) = plan.unzip();
        self.stages.push(Stage {
            refinement,
            grid,
            period,
            size,
            status,
            bound,
            plan,
            cost,
            building,
            solving,
            is_vectored: false,
        });
        Ok(())
    }
}

impl Solver<FreeFlight> for Refinement {
    fn name(&self) -> &str {
        self.solver.as_ref().map_or(BranchAndRepair::NAME, |solver| solver.name())
    }

    fn solve(
        &self,
        problem: &FreeFlight,
        limits: &Limits,
    ) -> Result<Outcome<FreeFlight>, SolveError> {
        Ok(self.solve_stages(problem, limits)?.0)
    }
}

impl fmt::Debug for Refinement {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Refinement")
            .field("solver", &self.name())
            .field("seed", &self.seed)
            .finish()
    }
}
