//! Every route from the entries to a runway.
//!
//! A breadth-first search back from the runway finds, for each node and heading, the fewest edges
//! that are left to fly. It keeps the limit on turns, but may visit a node twice. So it is a lower
//! bound, and the depth-first search that turns back where it exceeds the edges left loses no
//! route.

use std::collections::VecDeque;

use atm_types::{InvalidInput, Size};
use petgraph::visit::EdgeRef;

use crate::{GridNode, Route, TerminalGrid};

/// A search that finds no route for this many steps per route allowed is refused too.
const STEPS_PER_ROUTE: usize = 200;
/// A longer route counts as several, so that the limit on routes bounds their memory.
const EDGES_PER_ROUTE: usize = 24;
const UNREACHABLE: u16 = u16::MAX - 1;

/// Lists the routes that visit no node twice, pass through no entry, keep the limits on turns and
/// length, and end with the final approach.
///
/// It is a depth-first search that turns back wherever the runway is out of reach with the edges
/// left, given the heading.
#[derive(Clone, Debug)]
pub struct RouteFinder {
    runway: GridNode,
    approach_from: GridNode,
    max_edges: usize,
    max_turn_deg: f64,
    straight_edges: usize,
}

impl RouteFinder {
    /// For routes of at most `max_edges` that end with the edge from `approach_from` to `runway`.
    pub fn new(runway: GridNode, approach_from: GridNode, max_edges: usize) -> Self {
        Self { runway, approach_from, max_edges, max_turn_deg: 45.0, straight_edges: 1 }
    }

    /// Sets the largest change of heading at a node, in place of 45°. A turn of exactly that is
    /// allowed.
    #[must_use]
    pub fn with_max_turn_deg(self, max_turn_deg: f64) -> Self {
        Self { max_turn_deg, ..self }
    }

    /// Makes the final approach so many edges in a straight line, in place of one.
    #[must_use]
    pub fn with_straight_edges(self, straight_edges: usize) -> Self {
        Self { straight_edges, ..self }
    }

    /// The number of edges in the final approach.
    pub fn straight_edges(&self) -> usize {
        self.straight_edges
    }

    /// The nodes of the final approach, the runway first. It is cut short where it would leave the
    /// grid to the south or the west.
    #[doc(hidden)]
    pub fn final_nodes(&self) -> Vec<GridNode> {
        let Some(outwards_deg) = self.runway.heading_deg(self.approach_from) else {
            return vec![self.runway, self.approach_from];
        };
        let next = |node: &GridNode| node.step(usize::from(outwards_deg / 45));
        let nodes = std::iter::successors(Some(self.runway), next);
        nodes.take(self.straight_edges.saturating_add(1)).collect()
    }

    /// Whether a route that ends with `final_nodes` may use the edge between two nodes. It joins
    /// them only at the outermost, and never leaves them.
    #[doc(hidden)]
    pub fn keeps_final(final_nodes: &[GridNode], from: GridNode, to: GridNode) -> bool {
        let place = |node: GridNode| final_nodes.iter().position(|&other| other == node);
        match (place(from), place(to)) {
            (Some(from), to) => to.is_some_and(|to| to + 1 == from),
            (None, to) => to.is_none_or(|to| to + 1 == final_nodes.len()),
        }
    }

    /// The end of every route.
    pub fn runway(&self) -> GridNode {
        self.runway
    }

    /// The node before it.
    pub fn approach_from(&self) -> GridNode {
        self.approach_from
    }

    /// The most edges in a route.
    pub fn max_edges(&self) -> usize {
        self.max_edges
    }

    /// The largest change of heading at a node.
    pub fn max_turn_deg(&self) -> f64 {
        self.max_turn_deg
    }

    /// The routes from each entry. The [crate's page](crate) has an example.
    ///
    /// # Errors
    ///
    /// Fails if a node is closed or off the grid, if a limit is out of range
    /// (1 to 1,000 edges, 0° to 180°), or if there are too many routes.
    pub fn routes(
        &self,
        grid: &TerminalGrid,
        entries: &[GridNode],
    ) -> Result<Vec<Vec<Route>>, InvalidInput> {
        let mut walk = Walk::new(self, grid, entries)?;
        let from_entry = |&entry| {
            walk.extend(entry, None)?;
            Ok(std::mem::take(&mut walk.found))
        };
        entries.iter().map(from_entry).collect()
    }

    /// The fewest edges in which each entry can reach the runway within the limit on turns, if it
    /// can. It may count a way that visits a node twice.
    pub fn fewest_edges(
        &self,
        grid: &TerminalGrid,
        entries: &[GridNode],
    ) -> Result<Vec<Option<usize>>, InvalidInput> {
        let walk = Walk::new(self, grid, entries)?;
        let fewest = |entry: &GridNode| {
            walk.to_go[grid.index(*entry).index()]
                .into_iter()
                .filter(|&edges| edges < UNREACHABLE)
                .min()
        };
        Ok(entries.iter().map(|entry| fewest(entry).map(usize::from)).collect())
    }

    /// Whether a route may turn from one direction to another. Directions count in eighths of a
    /// turn.
    fn allows(&self, heading: usize, next: usize) -> bool {
        let eighths = (heading + 8 - next) % 8;
        eighths != 4 && 45.0 * eighths.min(8 - eighths) as f64 <= self.max_turn_deg
    }
}

struct Walk<'a> {
    finder: &'a RouteFinder,
    grid: &'a TerminalGrid,
    /// For each node and direction, the fewest edges to the runway that start with that step.
    to_go: Vec<[u16; 8]>,
    visited: Vec<bool>,
    path: Vec<GridNode>,
    found: Vec<Route>,
    routes_left: usize,
    steps_left: usize,
}

impl<'a> Walk<'a> {
    fn new(
        finder: &'a RouteFinder,
        grid: &'a TerminalGrid,
        entries: &[GridNode],
    ) -> Result<Self, InvalidInput> {
        InvalidInput::check(
            "the most edges in a route",
            finder.max_edges as f64,
            1.0..=1000.0,
            "",
        )?;
        InvalidInput::check("the largest turn", finder.max_turn_deg, 0.0..=180.0, "degrees")?;
        let runway = finder.runway;
        let approach = finder.approach_from;
        grid.check_node(runway).map_err(|error| error.at("the runway"))?;
        grid.check_node(approach).map_err(|error| error.at("the final approach"))?;
        entries.iter().try_for_each(|&entry| grid.check_node(entry).map(drop))?;
        let Some(last) = approach.heading_deg(runway).filter(|_| grid.has_edge(approach, runway))
        else {
            return Err(InvalidInput::new(format!(
                "the final approach from {approach} to {runway} is no open edge"
            )));
        };
        let straight_edges = finder.straight_edges as f64;
        InvalidInput::check(
            "the straight edges of the final approach",
            straight_edges,
            1.0..=1000.0,
            "",
        )?;
        let final_nodes = finder.final_nodes();
        let is_open = final_nodes.windows(2).all(|ends| grid.has_edge(ends[1], ends[0]));
        if !is_open || final_nodes.len() <= finder.straight_edges {
            return Err(InvalidInput::new(format!(
                "a final approach of {straight_edges} edges leaves the grid or meets an obstacle"
            )));
        }

        let graph = grid.graph();
        let mut to_go = vec![[UNREACHABLE; 8]; graph.node_count()];
        let final_direction = usize::from(last / 45);
        to_go[grid.index(approach).index()][final_direction] = 1;
        let mut queue = VecDeque::from([(grid.index(approach), final_direction)]);
        while let Some((node, leaving)) = queue.pop_front() {
            for from in graph.edges_directed(node, petgraph::Incoming).map(|edge| edge.source()) {
                let arriving = usize::from(graph[from].heading_deg(graph[node]).unwrap_or(0) / 45);
                let passable = !entries.contains(&graph[node])
                    && RouteFinder::keeps_final(&final_nodes, graph[from], graph[node])
                    && finder.allows(arriving, leaving);
                if passable && to_go[from.index()][arriving] == UNREACHABLE {
                    to_go[from.index()][arriving] =
                        to_go[node.index()][leaving].saturating_add(1).min(UNREACHABLE - 1);
                    queue.push_back((from, arriving));
                }
            }
        }
        let routes_left = Size::Routes.limit();
        let steps_left = Size::Routes.limit().saturating_mul(STEPS_PER_ROUTE);
        Ok(Self {
            finder,
            grid,
            visited: vec![false; to_go.len()],
            to_go,
            path: Vec::new(),
            found: Vec::new(),
            routes_left,
            steps_left,
        })
    }

    /// Finds all routes that go on from the path so far to `node`, which it reaches with `heading`.
    fn extend(&mut self, node: GridNode, heading: Option<usize>) -> Result<(), InvalidInput> {
        let index = self.grid.index(node).index();
        if self.routes_left == 0 || self.steps_left == 0 {
            return Err(
                Size::Routes.exceeded(&format!("allow fewer edges than {}", self.finder.max_edges))
            );
        }
        self.steps_left -= 1;
        if node == self.finder.runway {
            self.found.push(Route::new(self.path.iter().copied().chain([node])));
            self.routes_left =
                self.routes_left.saturating_sub(self.path.len().div_ceil(EDGES_PER_ROUTE));
            return Ok(());
        }
        self.path.push(node);
        self.visited[index] = true;
        for direction in 0..8 {
            // Only an open edge has a number of edges to go. From the approach, only the runway is
            // next.
            let fewest_edges = self.path.len() - 1 + usize::from(self.to_go[index][direction]);
            if fewest_edges <= self.finder.max_edges
                && heading.is_none_or(|heading| self.finder.allows(heading, direction))
                && let Some(next) = node.step(direction)
                && !self.visited[self.grid.index(next).index()]
                && (node != self.finder.approach_from || next == self.finder.runway)
            {
                self.extend(next, Some(direction))?;
            }
        }
        self.visited[index] = false;
        self.path.pop();
        Ok(())
    }
}
