//! All routes of an area, without listing them.
//!
//! The number of routes grows exponentially with their length, but they use few edges. The graph
//! has each edge that can lead to the runway, and the edges that may be flown just before it. A
//! *walk* follows these from an entry. It is a route unless it visits a node twice or crosses
//! itself, so whatever holds for all walks holds for all routes.

use atm_grid::{GridNode, Route, RouteFinder, TerminalGrid};
use atm_types::InvalidInput;
use rustc_hash::FxHashMap;

use crate::Entry;
use crate::reach::{Reach, Shape};

/// The number of the edge with which all routes end.
pub(crate) const FINAL_APPROACH: u32 = 0;
/// The search for one route of a given length gives up after so many steps.
const STEPS_PER_ROUTE: usize = 100_000;

#[derive(Debug)]
pub(crate) struct Edge {
    pub ends: [GridNode; 2],
    pub heading_deg: u16,
    /// The place of the node at which it starts.
    pub node: u32,
    /// The place of the square that it cuts across, if it is a diagonal.
    square: Option<u32>,
    /// The fewest edges to the runway, itself included.
    pub fewest_to_runway: usize,
    /// The edges that may come just before it, the smallest turn first. An edge that starts at an
    /// entry has none.
    pub before: Vec<u32>,
}

impl Edge {
    fn new(grid: &TerminalGrid, ends: [GridNode; 2], fewest_to_runway: usize) -> Self {
        let [from, to] = ends;
        let index = |node: GridNode| grid.index(node).index() as u32;
        Self {
            ends,
            heading_deg: from.heading_deg(to).unwrap_or(0),
            // Nodes have the even places, and squares the odd ones.
            node: 2 * index(from),
            square: from.square_to(to).map(|square| 2 * index(square) + 1),
            fewest_to_runway,
            before: Vec::new(),
        }
    }

    /// The shape of this edge alone.
    #[inline]
    pub fn shape(&self) -> Shape {
        Shape { edges: 1, diagonals: u16::from(self.square.is_some()) }
    }

    /// The *places* that it uses. A place is a node or a square of the grid. Two routes that use
    /// one node meet, and two that use one square cross.
    #[inline]
    pub fn places(&self) -> impl Iterator<Item = usize> + use<> {
        std::iter::once(self.node).chain(self.square).map(|place| place as usize)
    }
}

#[derive(Debug)]
pub(crate) struct RouteGraph {
    /// In order of their distance from the runway.
    pub edges: Vec<Edge>,
    /// For each entry.
    pub reach: Vec<Reach>,
    /// The number of [places](Edge::places).
    pub places: usize,
}

impl RouteGraph {
    /// `finder` must be valid for this grid and these entries. Fails if the tables are too large.
    pub fn new(
        grid: &TerminalGrid,
        entries: &[Entry],
        finder: &RouteFinder,
    ) -> Result<Self, InvalidInput> {
        let nodes = usize::from(grid.columns()) * usize::from(grid.rows());
        let most_edges = finder.max_edges().min(nodes - 1);
        let edges = edges_to_runway(grid, entries, finder, most_edges);
        let starts = entries.iter().map(|entry| {
            let is_start = |edge: &Edge| {
                let [from, to] = edge.ends;
                from == entry.node() && entry.may_turn_to(to, finder.max_turn_deg())
            };
            Vec::from_iter((0..edges.len()).filter(|&edge| is_start(&edges[edge])))
        });
        let starts = Vec::from_iter(starts);
        let reach = Reach::of_entries(&edges, &starts, most_edges)?;
        Ok(Self { edges, reach, places: 2 * nodes })
    }

    #[inline]
    pub fn edge(&self, number: u32) -> &Edge {
        &self.edges[number as usize]
    }

    /// The route of these edges, which count from the runway back.
    pub fn route(&self, edges: &[u32]) -> Route {
        let starts = edges.iter().rev().map(|&edge| self.edge(edge).ends[0]);
        Route::new(starts.chain([self.edge(FINAL_APPROACH).ends[1]]))
    }

    /// The shapes of an entry's walks, by their number of edges and then by their length.
    pub fn shapes(&self, entry: usize) -> Vec<Shape> {
        let last = self.edge(FINAL_APPROACH).shape();
        self.reach[entry].shapes_before(FINAL_APPROACH).map(|shape| shape.plus(last)).collect()
    }

    /// The numbers of edges that an entry's walks have, in rising order.
    pub fn edge_counts(&self, entry: usize) -> Vec<usize> {
        let mut counts = Vec::from_iter(self.shapes(entry).iter().map(|shape| shape.edges.into()));
        counts.dedup();
        counts
    }

    /// Some walk of `count` edges, which must be one of the entry's edge counts.
    pub fn any_walk(&self, entry: usize, count: usize) -> Route {
        let mut edges = vec![FINAL_APPROACH];
        while let Some(edge) = self.continuations(entry, count, &edges).next() {
            edges.push(edge);
        }
        debug_assert_eq!(edges.len(), count);
        self.route(&edges)
    }

    /// False if it is proved that each walk of `count` edges visits some node twice.
    pub fn may_have_route(&self, entry: usize, count: usize) -> bool {
        let mut steps_left = STEPS_PER_ROUTE;
        self.may_extend(entry, count, &mut vec![FINAL_APPROACH], &mut steps_left)
    }

    fn may_extend(
        &self,
        entry: usize,
        count: usize,
        edges: &mut Vec<u32>,
        steps_left: &mut usize,
    ) -> bool {
        if edges.len() == count || *steps_left == 0 {
            return true;
        }
        *steps_left -= 1;
        for next in self.continuations(entry, count, edges) {
            let node = self.edge(next).node;
            if edges.iter().all(|&edge| self.edge(edge).node != node) {
                edges.push(next);
                if self.may_extend(entry, count, edges, steps_left) {
                    return true;
                }
                edges.pop();
            }
        }
        false
    }

    /// The edges that come before `edges` on the entry's walks of `count` edges.
    fn continuations<'a>(
        &'a self,
        entry: usize,
        count: usize,
        edges: &[u32],
    ) -> impl Iterator<Item = u32> + use<'a> {
        let edges_before = count.checked_sub(edges.len() + 1);
        let candidates = self.edge(edges[edges.len() - 1]).before.iter().copied();
        candidates.filter(move |&edge| {
            edges_before.is_some_and(|before| self.reach[entry].has_any(edge, before))
        })
    }
}

/// A breadth-first search back from the final approach.
fn edges_to_runway(
    grid: &TerminalGrid,
    entries: &[Entry],
    finder: &RouteFinder,
    most_edges: usize,
) -> Vec<Edge> {
    let final_approach = [finder.approach_from(), finder.runway()];
    let final_nodes = finder.final_nodes();
    let mut edges = vec![Edge::new(grid, final_approach, 1)];
    // `None` for an edge that an obstacle closes.
    let mut numbers = FxHashMap::<[GridNode; 2], Option<u32>>::default();
    let mut next = 0;
    while let Some(&Edge { ends: [node, after], fewest_to_runway, .. }) = edges.get(next) {
        if fewest_to_runway < most_edges && entries.iter().all(|entry| entry.node() != node) {
            let turn_deg = |from: &GridNode| node.turn_deg(*from, after).unwrap_or(u16::MAX);
            let mut origins = Vec::from_iter(neighbours(node).filter(|from| {
                let is_allowed = f64::from(turn_deg(from)) <= finder.max_turn_deg();
                is_allowed && *from != after && RouteFinder::keeps_final(&final_nodes, *from, node)
            }));
            origins.sort_by_key(turn_deg);
            for from in origins {
                let number = *numbers.entry([from, node]).or_insert_with(|| {
                    grid.has_edge(from, node).then(|| {
                        edges.push(Edge::new(grid, [from, node], fewest_to_runway + 1));
                        edges.len() as u32 - 1
                    })
                });
                edges[next].before.extend(number);
            }
        }
        next += 1;
    }
    edges
}

/// The nodes round `node`. Some may be off the grid.
fn neighbours(node: GridNode) -> impl Iterator<Item = GridNode> {
    let near = |middle: u16| middle.saturating_sub(1)..=middle.saturating_add(1);
    let block = near(node.x).flat_map(move |x| near(node.y).map(move |y| GridNode::new(x, y)));
    block.filter(move |&other| other != node)
}
