//! The fewest edges outside the previous tree with which a walk can reach each edge.

use std::collections::BTreeSet;

use atm_grid::GridNode;

use crate::reach::Reach;
use crate::route_graph::RouteGraph;

pub(super) struct NewEdges {
    /// For each edge.
    is_new: Vec<bool>,
    /// For each [cell](crate::reach) of the entry, among the edges before it.
    fewest: Vec<u16>,
    /// Each new edge is a changed one, so no route may have more.
    most: usize,
}

impl NewEdges {
    pub fn new(
        graph: &RouteGraph,
        reach: &Reach,
        previous_tree: &BTreeSet<[GridNode; 2]>,
        most: usize,
    ) -> Self {
        let is_new = graph.edges.iter().map(|edge| !previous_tree.contains(&edge.ends)).collect();
        let mut table = Self { is_new, fewest: vec![0; reach.cell_count()], most };
        for (edge, count) in reach.in_order_of_count().filter(|&(_, count)| count > 0) {
            let through = |&before: &u32| {
                let fewest = table.fewest[reach.cell(before, count - 1)?];
                Some(fewest.saturating_add(table.count(before)))
            };
            let fewest = graph.edge(edge).before.iter().filter_map(through).min();
            if let Some(cell) = reach.cell(edge, count) {
                table.fewest[cell] = fewest.unwrap_or(u16::MAX);
            }
        }
        table
    }

    /// One if the edge is new, and else zero.
    #[inline]
    pub fn count(&self, edge: u32) -> u16 {
        self.is_new[edge as usize].into()
    }

    /// The fewest in a route that has `later` of them after a cell; `None` if that is too many.
    #[inline]
    pub fn in_all(&self, cell: usize, later: u16) -> Option<u16> {
        Some(self.fewest[cell].saturating_add(later)).filter(|&all| usize::from(all) <= self.most)
    }
}
