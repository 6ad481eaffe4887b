//! One step on the way to a plan.

use std::ops::RangeInclusive;
use std::time::Duration;

use atm_types::{Problem, Status, Time};

use super::{FreeFlight, Grid, Plan};
use crate::GraphSize;

/// One graph, and what the solver made of it; or what vectoring found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Stage {
    /// The number of its refinement, from one; zero for a whole grid.
    pub refinement: usize,
    /// Its steps.
    pub grid: Grid,
    /// What it refined, in a rolling refinement.
    pub period: Option<RangeInclusive<Time>>,
    /// Its time-expanded nodes and arcs.
    pub size: GraphSize,
    /// What is known about this graph.
    pub status: Status,
    /// A lower bound on the plans in this graph.
    pub bound: Option<f64>,
    /// The best plan so far.
    pub plan: Option<Plan>,
    /// Its cost.
    pub cost: Option<f64>,
    /// The time to build it.
    pub building: Duration,
    /// The time to solve it.
    pub solving: Duration,
    /// Whether it was planned by vectoring. It then has no graph, and did not use its grid.
    pub is_vectored: bool,
}

impl Stage {
    /// For a first plan that comes from no single graph, and so has no bound.
    pub(super) fn without_graph(
        problem: &FreeFlight,
        plan: Option<&Plan>,
        solving: Duration,
    ) -> Self {
        Self {
            refinement: 0,
            grid: problem.scenario().grid(),
            period: None,
            size: GraphSize { nodes: 0, arcs: 0 },
            status: if plan.is_some() { Status::Feasible } else { Status::Unknown },
            bound: None,
            plan: plan.cloned(),
            cost: plan.map(|plan| problem.cost(plan)),
            building: Duration::ZERO,
            solving,
            is_vectored: false,
        }
    }
}
