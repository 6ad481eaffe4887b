//! A terminal area and its routes.

use std::sync::{Arc, OnceLock};

use atm_grid::{GridNode, Route, RouteFinder, TerminalGrid, name_meant};
use atm_types::{ErrorKind, InvalidInput, Position, Size, SizeLimits};

use crate::route_graph::RouteGraph;

/// The search keeps sets of entries in one word.
const MOST_ENTRIES: f64 = 64.0;

/// A named node at which aircraft enter.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Entry {
    name: String,
    node: GridNode,
    heading_deg: Option<u16>,
}

impl Entry {
    /// The entry `name` at `node`.
    pub fn new(name: &str, node: GridNode) -> Self {
        Self { name: name.to_owned(), node, heading_deg: None }
    }

    /// Sets the heading on which aircraft reach it, from 0° to 360°. The limit on turns then holds
    /// at the entry too.
    #[must_use]
    pub fn with_heading_deg(self, heading_deg: u16) -> Self {
        Self { heading_deg: Some(heading_deg), ..self }
    }

    /// The heading on which aircraft reach it, if that is known.
    pub fn heading_deg(&self) -> Option<u16> {
        self.heading_deg
    }

    /// Whether a route may go on to the neighbour `next`, under this limit on turns.
    pub(crate) fn may_turn_to(&self, next: GridNode, max_turn_deg: f64) -> bool {
        self.heading_deg.zip(self.node.heading_deg(next)).is_none_or(|(before, after)| {
            let change = before.abs_diff(after);
            f64::from(change.min(360 - change)) <= max_turn_deg
        })
    }

    /// Its name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its node.
    pub fn node(&self) -> GridNode {
        self.node
    }
}

/// A grid with its entries and runway, and the routes between them. Clones share the routes.
#[derive(Clone, Debug)]
pub struct TerminalArea {
    grid: TerminalGrid,
    entries: Vec<Entry>,
    finder: RouteFinder,
    graph: Arc<RouteGraph>,
    /// Those under which it was built, and under which its routes are listed.
    size_limits: SizeLimits,
    listed: Arc<OnceLock<Result<Vec<Vec<Route>>, InvalidInput>>>,
}

impl TerminalArea {
    /// The area. Its routes are not listed until they are asked for.
    ///
    /// # Errors
    ///
    /// Fails unless there are from 1 to 64 entries, with distinct names and open nodes,
    /// and each has a route; and where `finder` fails. The limit on routes holds here only if it is
    /// below its default.
    pub fn new(
        grid: TerminalGrid,
        entries: impl IntoIterator<Item = Entry>,
        finder: RouteFinder,
    ) -> Result<Self, InvalidInput> {
        let entries: Vec<Entry> = entries.into_iter().collect();
        InvalidInput::check("the number of entries", entries.len() as f64, 1.0..=MOST_ENTRIES, "")?;
        for (index, Entry { name, node, heading_deg }) in entries.iter().enumerate() {
            let fault = |cause: String| Err(InvalidInput::new(format!("entry {name}: {cause}")));
            if let Err(error) = grid.check_node(*node) {
                return fault(error.to_string());
            } else if let Some(heading_deg) = heading_deg.filter(|&degrees| degrees > 360) {
                return fault(format!("the heading {heading_deg} is over 360 degrees"));
            } else if *node == finder.runway() {
                return fault(format!("node {node} is the runway"));
            } else if entries[..index].iter().any(|other| other.name == *name) {
                return fault("the name comes twice".to_owned());
            } else if let Some(other) = entries[..index].iter().find(|other| other.node == *node) {
                return fault(format!("node {node} is also entry {}", other.name));
            }
        }
        let nodes: Vec<GridNode> = entries.iter().map(Entry::node).collect();
        let fewest_edges = finder.fewest_edges(&grid, &nodes)?;
        let graph = RouteGraph::new(&grid, &entries, &finder)?;
        let has_route = |entry: usize| {
            graph.edge_counts(entry).into_iter().any(|count| graph.may_have_route(entry, count))
        };
        if let Some(index) = (0..entries.len()).find(|&entry| !has_route(entry)) {
            let cause = match fewest_edges[index].filter(|&edges| edges > finder.max_edges()) {
                Some(edges) => format!(
                    "it takes {edges} edges or more, and routes may have {}",
                    finder.max_edges()
                ),
                None => "obstacles, other entries or the limit on turns are in the way".to_owned(),
            };
            return Err(InvalidInput::new(format!(
                "entry {}: the runway is unreachable: {cause}",
                entries[index].name
            )));
        }
        let area = Self {
            grid,
            entries,
            finder,
            graph: Arc::new(graph),
            size_limits: SizeLimits::current(),
            listed: Arc::default(),
        };
        // Whoever lowers the limit on routes wants larger areas refused.
        if area.size_limits.get(Size::Routes) < SizeLimits::default().get(Size::Routes) {
            area.try_routes()?;
        }
        Ok(area)
    }

    /// The grid.
    pub fn grid(&self) -> &TerminalGrid {
        &self.grid
    }

    /// The entries.
    pub fn entries(&self) -> &[Entry] {
        &self.entries
    }

    /// The runway, the final approach and the limits on routes.
    pub fn route_finder(&self) -> &RouteFinder {
        &self.finder
    }

    /// The routes as [`try_routes`](Self::try_routes) gives them. It is empty where that fails.
    pub fn routes(&self) -> &[Vec<Route>] {
        self.try_routes().unwrap_or_default()
    }

    /// The routes from each entry, by their number of edges and then by their nodes from the runway
    /// back. The first call lists them.
    ///
    /// # Errors
    ///
    /// If there are more than [`Size::Routes`] allowed when the area was
    /// built.
    pub fn try_routes(&self) -> Result<&[Vec<Route>], InvalidInput> {
        let listed = self.listed.get_or_init(|| self.size_limits.apply(|| self.list_routes()));
        listed.as_deref().map_err(Clone::clone)
    }

    fn list_routes(&self) -> Result<Vec<Vec<Route>>, InvalidInput> {
        let nodes = Vec::from_iter(self.entries.iter().map(Entry::node));
        let mut routes = self.finder.routes(&self.grid, &nodes)?;
        for (routes, entry) in routes.iter_mut().zip(&self.entries) {
            routes.retain(|route| entry.may_turn_to(route.nodes()[1], self.finder.max_turn_deg()));
            routes.sort_by(|a, b| {
                let from_runway = || a.nodes().iter().rev().cmp(b.nodes().iter().rev());
                a.nodes().len().cmp(&b.nodes().len()).then_with(from_runway)
            });
        }
        Ok(routes)
    }

    pub(crate) fn graph(&self) -> &RouteGraph {
        &self.graph
    }

    /// The entry that is nearest to a position. Fails if the position is not in the grid's frame,
    /// or further from every entry than the grid is across.
    pub fn nearest_entry(&self, position: Position) -> Result<&Entry, InvalidInput> {
        let away = |entry| {
            Some((
                self.grid.position(Entry::node(entry)).distance_to(position)?.as_nautical_miles(),
                entry,
            ))
        };
        let nearest = self.entries.iter().filter_map(away).min_by(|(a, _), (b, _)| a.total_cmp(b));
        let (nm, entry) = nearest.ok_or_else(|| {
            InvalidInput::new(
                "a latitude and longitude need the grid's centre (centre_deg), \
                 and a flat position a grid without one",
            )
            .with_kind(ErrorKind::Missing)
        })?;
        let across =
            self.grid.spacing() * f64::from(self.grid.columns()).hypot(self.grid.rows().into());
        if nm > across.as_nautical_miles() {
            let [first, second] = position.coordinates();
            return Err(InvalidInput::new(format!(
                "position {first}, {second} is {nm:.0} NM from the nearest entry"
            )));
        }
        Ok(entry)
    }

    pub(crate) fn entry_names(&self) -> impl Iterator<Item = &str> + Clone {
        self.entries.iter().map(Entry::name)
    }

    /// The place of the entry with this name, in any letter case.
    pub(crate) fn entry_index(&self, name: &str) -> Result<usize, InvalidInput> {
        let meant = name_meant("entry", name, self.entry_names())?;
        self.entry_names().position(|own| Some(own) == meant).ok_or_else(|| {
            let names = Vec::from_iter(self.entry_names());
            InvalidInput::new(format!(
                "entry {name} is unknown; the entries are {}",
                names.join(", ")
            ))
            .with_kind(ErrorKind::UnknownName)
        })
    }
}
