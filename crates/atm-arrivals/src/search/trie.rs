//! One entry's routes as a trie (prefix tree), read from the runway back. It grows only where the
//! search goes.
//!
//! A branch stands for the routes that end in its *settled* edges, and whose
//! [shape](crate::reach::Shape) is in its *family*. The root has settled only the final approach,
//! and has all shapes. The first levels [divide](Division) the family, which settles most of the
//! timing. Each level below those settles one more edge.

use std::ops::Range;

use atm_grid::Route;

use super::new_edges::NewEdges;
use crate::kind::Timing;
use crate::reach::{Reach, Shape};
use crate::route_graph::{FINAL_APPROACH, RouteGraph};
use crate::timings::Timings;

pub(super) const ROOT: u32 = 0;

/// How far a trie divides its family before it settles edges.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Division {
    /// Not at all.
    None,
    /// At once into one family for each number of edges.
    ByEdgeCount,
    /// Into a shorter and a longer half, again and again, down to single shapes.
    ByShape,
}

impl Division {
    /// The finest that tells anything about the timing of an entry's aircraft.
    pub fn finest(timings: &Timings, entry: usize) -> Self {
        let kinds = &timings.problem.members[entry].kinds;
        let by_count = kinds.iter().all(|kind| matches!(kind.timing, Timing::Table(_)));
        if by_count { Self::coarsest(timings, entry) } else { Self::ByShape }
    }

    /// The coarsest under which settled edges have settled times.
    pub fn coarsest(timings: &Timings, entry: usize) -> Self {
        let kinds = &timings.problem.members[entry].kinds;
        let by_descent = kinds.iter().all(|kind| matches!(kind.timing, Timing::Descent(_)));
        if by_descent { Self::None } else { Self::ByEdgeCount }
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Branch {
    pub parent: u32,
    /// The first child and their number, once they have been made.
    children: Option<[u32; 2]>,
    /// The settled edge that is furthest from the runway.
    pub edge: u32,
    pub settled: Shape,
    /// The first of its shapes in the trie's list, and the one after its last.
    family: [u32; 2],
    /// Whether its children divide its family. If not, they settle an edge.
    pub is_divisible: bool,
    /// The most edges that one of its routes has.
    pub most_edges: u16,
    /// No route of it is shorter.
    pub fewest_cells: f64,
    /// The settled edges that are not in the previous tree.
    pub new_edges: u16,
    /// No route of it has fewer such edges.
    pub fewest_new_edges: u16,
}

impl Branch {
    #[inline]
    pub fn depth(&self) -> usize {
        self.settled.edges.into()
    }

    #[inline]
    pub fn is_whole_route(&self) -> bool {
        self.settled.edges == self.most_edges
    }
}

pub(super) struct Trie<'a> {
    pub graph: &'a RouteGraph,
    reach: &'a Reach,
    division: Division,
    /// Each family is a run of these, and once it is divided, the shortest comes first.
    shapes: Vec<Shape>,
    new_edges: Option<NewEdges>,
    branches: Vec<Branch>,
}

impl<'a> Trie<'a> {
    /// `None` if the entry has no usable route.
    pub fn new(timings: &Timings<'a>, entry: usize, division: Division) -> Option<Self> {
        let problem = timings.problem;
        let graph = problem.area().graph();
        let mut shapes = graph.shapes(entry);
        for kind in &problem.members[entry].kinds {
            if let Timing::Table(table) = &kind.timing {
                shapes.retain(|shape| table[usize::from(shape.edges)].is_some());
            }
        }
        if division != Division::ByEdgeCount {
            shapes.sort_by(|a, b| a.cells().total_cmp(&b.cells()));
        }
        let reach = &graph.reach[entry];
        let new_edges =
            problem.previous_tree().map(|(tree, most)| NewEdges::new(graph, reach, tree, most));
        let mut trie = Self { graph, reach, division, shapes, new_edges, branches: Vec::new() };
        let settled = graph.edge(FINAL_APPROACH).shape();
        let new_edges = trie.count_if_new(FINAL_APPROACH);
        let root = trie.branch(ROOT, FINAL_APPROACH, settled, new_edges, 0..trie.shapes.len())?;
        trie.branches.push(root);
        Some(trie)
    }

    #[inline]
    pub fn get(&self, branch: u32) -> &Branch {
        &self.branches[branch as usize]
    }

    pub fn branch_count(&self) -> usize {
        self.branches.len()
    }

    /// The shapes that a branch's routes may have.
    #[inline]
    pub fn family(&self, branch: &Branch) -> &[Shape] {
        &self.shapes[branch.family[0] as usize..branch.family[1] as usize]
    }

    /// A branch and those above it that settled its other edges, the furthest from the runway
    /// first.
    #[inline]
    pub fn ancestors(&self, branch: u32) -> impl Iterator<Item = u32> {
        let parent = |&number: &u32| {
            Some(self.get(number)).filter(|own| own.depth() > 1).map(|own| own.parent)
        };
        std::iter::successors(Some(branch), parent)
    }

    /// A branch's settled edges, from the runway back.
    pub fn edges(&self, branch: u32) -> Vec<u32> {
        let mut edges = Vec::from_iter(self.ancestors(branch).map(|number| self.get(number).edge));
        edges.reverse();
        edges
    }

    /// One if an edge is not in the previous tree, and else zero.
    #[inline]
    pub fn count_if_new(&self, edge: u32) -> u16 {
        self.new_edges.as_ref().map_or(0, |new_edges| new_edges.count(edge))
    }

    /// The fewest new edges in a walk that comes to `edge` with the shape `before`, and has
    /// `new_edges` from there on. `None` if there is no such walk, or it changes too many edges.
    #[inline]
    pub fn fewest_new_edges(&self, edge: u32, before: Shape, new_edges: u16) -> Option<u16> {
        if !self.reach.has(edge, before) {
            return None;
        }
        let Some(table) = &self.new_edges else { return Some(0) };
        table.in_all(self.reach.cell(edge, before.edges.into())?, new_edges)
    }

    /// The children of a branch, the one with the shortest route first. They divide its routes.
    pub fn children(&mut self, number: u32) -> Range<u32> {
        let parent = *self.get(number);
        let [first, count] = parent.children.unwrap_or_else(|| {
            let mut children =
                if parent.is_divisible { self.divided(number) } else { self.extended(number) };
            children.sort_by(|a, b| a.fewest_cells.total_cmp(&b.fewest_cells));
            let made = [self.branches.len() as u32, children.len() as u32];
            self.branches.extend(children);
            self.branches[number as usize].children = Some(made);
            made
        });
        first..first + count
    }

    /// The branch below `number` that has settled these further edges, if they make a route.
    pub fn descend(&mut self, number: u32, edges: &[u32]) -> Option<u32> {
        debug_assert!(!self.get(number).is_divisible);
        edges.iter().try_fold(number, |number, &edge| {
            self.children(number).find(|&child| self.get(child).edge == edge)
        })
    }

    /// The branch of a whole route.
    pub fn locate(&mut self, route: &Route) -> Option<u32> {
        let diagonals = route.edges().filter(|[from, to]| from.square_to(*to).is_some()).count();
        let shape = Shape { edges: route.edges().len() as u16, diagonals: diagonals as u16 };
        let mut number = ROOT;
        while self.get(number).is_divisible {
            number = self
                .children(number)
                .find(|&child| self.family(self.get(child)).contains(&shape))?;
        }
        route.nodes().iter().rev().skip(2).try_fold(number, |number, &node| {
            self.children(number)
                .find(|&child| self.graph.edge(self.get(child).edge).ends[0] == node)
        })
    }

    fn divided(&self, number: u32) -> Vec<Branch> {
        let parent = self.get(number);
        let shapes = self.family(parent);
        let middle = (shapes[0].cells() + shapes[shapes.len() - 1].cells()) / 2.0;
        let stay_together = |a: &Shape, b: &Shape| match self.division {
            Division::ByShape => (a.cells() <= middle) == (b.cells() <= middle),
            _ => a.edges == b.edges,
        };
        let mut end = parent.family[0] as usize;
        let parts = shapes.chunk_by(stay_together).filter_map(|part| {
            end += part.len();
            self.branch(
                number,
                parent.edge,
                parent.settled,
                parent.new_edges,
                end - part.len()..end,
            )
        });
        parts.collect()
    }

    fn extended(&self, number: u32) -> Vec<Branch> {
        let parent = self.get(number);
        let settled = self.ancestors(number).map(|above| self.graph.edge(self.get(above).edge));
        let used = Vec::from_iter(settled.flat_map(|edge| edge.places()));
        let family = parent.family[0] as usize..parent.family[1] as usize;
        let child = |&edge: &u32| {
            let step = self.graph.edge(edge);
            if step.places().any(|place| used.contains(&place)) {
                return None;
            }
            let new_edges = parent.new_edges + self.count_if_new(edge);
            self.branch(number, edge, parent.settled.plus(step.shape()), new_edges, family.clone())
        };
        self.graph.edge(parent.edge).before.iter().filter_map(child).collect()
    }

    /// The branch with those shapes of `family` that a walk can still take; `None` if there is
    /// none.
    fn branch(
        &self,
        parent: u32,
        edge: u32,
        settled: Shape,
        new_edges: u16,
        family: Range<usize>,
    ) -> Option<Branch> {
        let mut branch = Branch {
            parent,
            children: None,
            edge,
            settled,
            family: [u32::MAX, 0],
            is_divisible: false,
            most_edges: 0,
            fewest_cells: f64::INFINITY,
            new_edges,
            fewest_new_edges: u16::MAX,
        };
        for index in family {
            let shape = self.shapes[index];
            let Some(before) = shape.minus(settled) else { continue };
            let Some(fewest) = self.fewest_new_edges(edge, before, new_edges) else { continue };
            branch.family = [branch.family[0].min(index as u32), index as u32 + 1];
            branch.most_edges = branch.most_edges.max(shape.edges);
            branch.fewest_cells = branch.fewest_cells.min(shape.cells());
            branch.fewest_new_edges = branch.fewest_new_edges.min(fewest);
        }
        if branch.most_edges == 0 {
            return None;
        }
        let shapes = self.family(&branch);
        branch.is_divisible = match self.division {
            Division::None => false,
            Division::ByEdgeCount => shapes[0].edges < branch.most_edges,
            Division::ByShape => shapes.len() > 1,
        };
        Some(branch)
    }
}
