//! The two published formulations of arrival trees.

mod compact;
mod formulation;
mod passes;
mod path;
mod tree;

use atm_arrivals::ArrivalTrees;
use atm_types::{
    ErrorKind, InvalidInput, Limits, Outcome, Problem, Run, SolveError, Solver, Status, StopReason,
};

use self::formulation::{EntryTime, Formulation};
use crate::{Backend, Model};

/// Arrival trees as a MILP, in one of the two published formulations.
///
/// It solves twice: for the least cost, and then for the least total entry deviation at that cost.
/// As with [`TreeSearch`](atm_arrivals::TreeSearch), the status is about the cost.
///
/// ```
/// use atm_arrivals::{Aircraft, ArrivalTrees, Entry, ProfileTable, TerminalArea};
/// use atm_grid::{GridNode, RouteFinder, TerminalGrid};
/// use atm_milp::ArrivalMilp;
/// use atm_types::{Length, Limits, Solver, Status, Time, TimeSpan};
///
/// let grid = TerminalGrid::new(3, 4, Length::nautical_miles(6.0))?;
/// let finder = RouteFinder::new(GridNode::new(1, 3), GridNode::new(1, 2), 3);
/// let area = TerminalArea::new(grid, [Entry::new("SOUTH", GridNode::new(1, 0))], finder)?;
/// let profiles = ProfileTable::default().with("jet", [vec![TimeSpan::minutes(1.0); 3]])?;
/// let aircraft = Aircraft::new("A", "SOUTH", Time::seconds(0.0), "jet");
/// let problem = ArrivalTrees::new(area, [aircraft], profiles)?;
///
/// let outcome = ArrivalMilp::path().solve(&problem, &Limits::default())?;
/// assert_eq!(outcome.status(), Status::Optimal);
/// assert_eq!(outcome.cost().map(f64::round), Some(18.0));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// Solving fails if the model is too large, if the compact model gets profiles that do not depend
/// only on the number of edges, and where [`Backend::solve_from`] does.
#[derive(Clone, Debug)]
pub struct ArrivalMilp {
    compact: bool,
    backend: Backend,
}

impl ArrivalMilp {
    /// The arc and flow model of Sáez et al., M1. Its profiles must be a table.
    pub fn compact() -> Self {
        Self { compact: true, ..Self::path() }
    }

    /// The Dantzig-Wolfe model over whole routes, M2.
    pub fn path() -> Self {
        Self { compact: false, backend: Backend::default() }
    }

    /// Sets the back end.
    #[must_use]
    pub fn with_backend(self, backend: Backend) -> Self {
        Self { backend, ..self }
    }

    /// The model for the least cost, in nautical miles. Its variables `edge_X_Y_X_Y` give the tree.
    pub fn model(&self, problem: &ArrivalTrees) -> Result<Model, InvalidInput> {
        self.formulate(problem).map(|formulation| formulation.model)
    }

    fn formulate(&self, problem: &ArrivalTrees) -> Result<Formulation, InvalidInput> {
        if problem.distance_minima().is_some() {
            let cause = "the papers' models have no distance minima; use the tree search";
            return Err(InvalidInput::new(cause).with_kind(ErrorKind::Unsupported));
        }
        // Both models go through all routes.
        problem.area().try_routes()?;
        let build = if self.compact { compact::build } else { path::build };
        build(problem, Model::default())
    }
}

impl Solver<ArrivalTrees> for ArrivalMilp {
    fn name(&self) -> &str {
        if self.compact { "compact-milp" } else { "path-milp" }
    }

    fn solve(
        &self,
        problem: &ArrivalTrees,
        limits: &Limits,
    ) -> Result<Outcome<ArrivalTrees>, SolveError> {
        let _sizes = limits.enter_sizes();
        self.backend.engine()?;
        let mut run = Run::start(limits);
        let mut formulation = self.formulate(problem)?;
        // The first model's cost is the problem's, so the observer may see its progress.
        let mut first = limits.clone();
        if let Some(time) = run.remaining().time() {
            first = first.with_time(time);
        }
        let cheapest = self.backend.solve(&formulation.model, &first)?;
        run.count(cheapest.iterations());
        let Some(point) = cheapest.plan() else {
            if let Some(bound) = cheapest.bound() {
                run.proved_bound(bound);
            }
            return Ok(match cheapest.status() {
                Status::Infeasible => run.finish_infeasible(None),
                _ => run.finish_unknown(None, cheapest.stop_reason()),
            });
        };
        let mut plan = formulation.plan(problem, point);
        let cost = problem.cost(&plan);
        run.found_plan(cost);
        if cheapest.status() != Status::Optimal {
            if let Some(bound) = cheapest.bound() {
                run.proved_bound(bound);
            }
            return run.finish(problem, plan, cheapest.stop_reason());
        }
        run.proved_bound(cost);

        // The second stage: the cost becomes a row, and the deviation becomes the cost.
        let timings = problem.timings();
        let deviation = |&EntryTime { variable, aircraft, time }: &EntryTime| {
            (variable, (time - timings.planned(aircraft)).abs() as f64)
        };
        let lengths = Vec::from_iter(formulation.model.costs());
        let deviations = Vec::from_iter(formulation.entries.iter().map(deviation));
        formulation.model.add_row(lengths, ..=cost + 1e-6)?;
        formulation.model.set_costs(&deviations)?;
        let punctual =
            self.backend.solve_from(&formulation.model, Some(point), &run.remaining())?;
        run.count(punctual.iterations());
        // Within its tolerances, a back end could let a longer tree through.
        let mut stop = punctual.stop_reason();
        match punctual
            .plan()
            .map(|point| formulation.plan(problem, point))
            .filter(|plan| run.is_optimal(problem.cost(plan)))
        {
            Some(better) => plan = better,
            None if stop == StopReason::Finished => stop = StopReason::IterationLimit,
            None => {}
        }
        run.finish(problem, plan, stop)
    }
}
