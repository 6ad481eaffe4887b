//! A map as a network of the general model.

use atm_grid::GridNode;
use atm_types::{InvalidInput, Run, StopReason};
use petgraph::graph::NodeIndex;

use super::buckets::Buckets;
use super::{PathFinding, Plan};
use crate::budget::heed;
use crate::network::{BETWEEN_CHECKS, Traversal};
use crate::{Commodity, DisjointTrajectories, Network, Visit, seconds};

/// Its vertices are the cells row by row, with the blocked ones too.
pub(super) struct Map {
    columns: usize,
    network: Network,
}

impl Map {
    pub fn new(problem: &PathFinding, run: &Run) -> Result<Self, StopReason> {
        let [columns, rows] = problem.size();
        let mut starts = vec![0];
        let mut traversals = Vec::new();
        for y in 0..rows as u16 {
            for x in 0..columns as u16 {
                let from = starts.len() as u32 - 1;
                // Left, up, right, down, and a wait. A cell off the map is not open.
                let moves = [
                    (x.wrapping_sub(1), y),
                    (x, y.wrapping_sub(1)),
                    (x + 1, y),
                    (x, y + 1),
                    (x, y),
                ];
                let cells = moves.map(|(x, y)| GridNode::new(x, y));
                if problem.is_open(GridNode::new(x, y)) {
                    for cell in cells.into_iter().filter(|&cell| problem.is_open(cell)) {
                        let to = u32::from(cell.y) * columns as u32 + u32::from(cell.x);
                        traversals.push(Traversal { from, to, seconds: 1, cost: 1.0 });
                    }
                }
                starts.push(traversals.len() as u32);
            }
            heed(run)?;
        }
        Ok(Self { columns, network: Network::of_sorted(starts, traversals) })
    }

    fn vertex(&self, cell: GridNode) -> NodeIndex {
        NodeIndex::new(usize::from(cell.y) * self.columns + usize::from(cell.x))
    }

    fn cell(&self, vertex: u32) -> GridNode {
        let columns = self.columns as u32;
        GridNode::new((vertex % columns) as u16, (vertex / columns) as u16)
    }

    pub fn trajectories(&self, plan: &Plan) -> crate::Plan {
        let visit = |(time_s, &cell)| Visit { vertex: self.vertex(cell).index() as u32, time_s };
        crate::Plan::new(plan.paths().iter().map(|path| (0..).zip(path).map(visit).collect()))
    }

    pub fn paths(&self, plan: &crate::Plan) -> Plan {
        let cells = |visits: &Vec<Visit>| visits.iter().map(|at| self.cell(at.vertex)).collect();
        Plan::new(plan.trajectories().iter().map(cells))
    }

    /// The steps of a shortest path, by A*; `None` if there is no path.
    pub fn distance(
        &self,
        [start, goal]: [GridNode; 2],
        run: &Run,
    ) -> Result<Option<u32>, StopReason> {
        let to_go = |vertex: u32| {
            let cell = self.cell(vertex);
            u32::from(cell.x.abs_diff(goal.x) + cell.y.abs_diff(goal.y))
        };
        let source = self.vertex(start).index() as u32;
        let mut open = Buckets::with(to_go(source), source);
        let mut is_settled = vec![false; self.network.vertex_count()];
        let mut settled = 0_usize;
        while let Some((estimate, vertex)) = open.pop() {
            if to_go(vertex) == 0 {
                return Ok(Some(estimate));
            }
            if std::mem::replace(&mut is_settled[vertex as usize], true) {
                continue;
            }
            if settled.is_multiple_of(BETWEEN_CHECKS) {
                heed(run)?;
            }
            settled += 1;
            let steps = estimate - to_go(vertex) + 1;
            for way in self.network.leaving(vertex) {
                if !is_settled[way.to as usize] {
                    open.push(steps + to_go(way.to), way.to);
                }
            }
        }
        Ok(None)
    }

    /// Each agent may take `slack` steps more than its shortest path.
    pub fn posed(
        &self,
        problem: &PathFinding,
        shortest: &[u32],
        slack: u32,
    ) -> Result<DisjointTrajectories, InvalidInput> {
        DisjointTrajectories::new(problem.agents().iter().zip(shortest).enumerate().map(
            |(agent, (&[start, goal], steps))| {
                let latest = seconds::time((steps + slack).into());
                Commodity::new(
                    agent.to_string(),
                    self.network.clone(),
                    self.vertex(start),
                    seconds::time(0),
                    [self.vertex(goal)],
                    latest,
                )
                .with_direct_returns(true)
                .with_staying(true)
            },
        ))
    }
}
