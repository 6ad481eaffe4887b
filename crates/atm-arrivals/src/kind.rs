//! How the aircraft of one entry are timed on its routes.

use std::sync::Arc;

use atm_grid::Route;
use atm_types::{InvalidInput, Length};

use crate::descent::Descent;
use crate::profiles::edge_seconds;
use crate::{Aircraft, SpeedProfiles, TerminalArea};

/// On a finer grid an edge may take under a second. It then counts as one, so that the times at
/// the nodes are no longer those of the descent.
const FINEST_FOR_DESCENTS: Length = Length::nautical_miles(0.5);

/// What the times of a kind of aircraft depend on. The less that is, the more routes the search can
/// bound at once.
#[derive(Debug)]
pub(crate) enum Timing {
    /// For each number of edges that it can fly, the seconds to go after each edge from the runway
    /// back.
    Table(Vec<Option<Vec<i64>>>),
    /// The time to go from a node depends only on the route from there on.
    Descent(Arc<dyn Descent>),
    /// Anything of the whole route, so all routes must be listed.
    Listed,
}

/// All aircraft that fly like one.
#[derive(Debug)]
pub(crate) struct Kind {
    example: Aircraft,
    pub timing: Timing,
    /// What gives its altitudes, if they are known.
    pub descent: Option<Arc<dyn Descent>>,
}

impl Kind {
    /// Fails where `profiles` fail for this aircraft and a route of the entry.
    fn new(
        one: &Aircraft,
        area: &TerminalArea,
        entry: usize,
        profiles: &dyn SpeedProfiles,
    ) -> Result<Self, InvalidInput> {
        let graph = area.graph();
        let counts = graph.edge_counts(entry);
        let ask = |route: &Route| seconds_to_go(one, route, area, profiles);
        let descent = profiles.descent(one);
        let timing = if profiles.times_by_edge_count(one) {
            let mut table = vec![None; area.route_finder().max_edges() + 1];
            for count in counts {
                match ask(&graph.any_walk(entry, count)) {
                    Ok(to_go) => table[count] = to_go,
                    Err(error) if graph.may_have_route(entry, count) => return Err(error),
                    Err(_) => {}
                }
            }
            Timing::Table(table)
        } else {
            // An unknown type must be named before any route is listed.
            let shortest = counts.first().map(|&count| graph.any_walk(entry, count));
            if let Some(route) = shortest.filter(is_simple) {
                ask(&route)?;
            }
            match descent.clone().filter(|_| area.grid().spacing() >= FINEST_FOR_DESCENTS) {
                Some(descent) => Timing::Descent(descent),
                None => {
                    area.try_routes()?[entry].iter().try_for_each(|route| ask(route).map(drop))?;
                    Timing::Listed
                }
            }
        };
        Ok(Self { example: one.clone(), timing, descent })
    }

    /// The seconds to go after each edge of a whole route, from the runway back; `None` if it
    /// cannot fly it.
    pub fn to_go(
        &self,
        route: &Route,
        area: &TerminalArea,
        profiles: &dyn SpeedProfiles,
    ) -> Option<Vec<i64>> {
        match &self.timing {
            Timing::Table(table) => table.get(route.edges().len())?.clone(),
            _ => seconds_to_go(&self.example, route, area, profiles).ok()?,
        }
    }

    /// Whether both fly every route in the same way.
    fn is_like(&self, other: &Self) -> bool {
        let same_descent = match (&self.descent, &other.descent) {
            (Some(own), Some(other)) => Arc::ptr_eq(own, other),
            (own, other) => own.is_none() && other.is_none(),
        };
        let same_times = match (&self.timing, &other.timing) {
            (Timing::Table(own), Timing::Table(other)) => own == other,
            _ => self.example.flies_like(&other.example),
        };
        same_descent && same_times
    }
}

fn seconds_to_go(
    one: &Aircraft,
    route: &Route,
    area: &TerminalArea,
    profiles: &dyn SpeedProfiles,
) -> Result<Option<Vec<i64>>, InvalidInput> {
    let Some(times) = profiles.edge_times(one, route, area.grid())? else { return Ok(None) };
    let edges = route.edges().len();
    if times.len() != edges {
        let count = times.len();
        return Err(InvalidInput::new(format!(
            "its profile gives {count} times for {edges} edges"
        )));
    }
    let mut to_go = edge_seconds(&times)?;
    to_go.reverse();
    (1..edges).for_each(|edge| to_go[edge] += to_go[edge - 1]);
    Ok(Some(to_go))
}

fn is_simple(route: &Route) -> bool {
    let nodes = route.nodes();
    nodes.iter().enumerate().all(|(index, node)| !nodes[..index].contains(node))
}

/// The aircraft of one entry.
#[derive(Debug, Default)]
pub(crate) struct Members {
    /// Their places among the problem's aircraft.
    pub aircraft: Vec<usize>,
    /// For each of them, its place among `kinds`.
    pub kind_of: Vec<usize>,
    /// No two are alike.
    pub kinds: Vec<Arc<Kind>>,
}

impl Members {
    /// Other aircraft for the same entry. It asks `profiles` only about kinds that are new.
    pub fn replaced(
        &self,
        members: Vec<usize>,
        aircraft: &[Aircraft],
        area: &TerminalArea,
        entry: usize,
        profiles: &dyn SpeedProfiles,
    ) -> Result<Self, InvalidInput> {
        let mut known = self.kinds.clone();
        let mut new = Self::default();
        for one in members.iter().map(|&member| &aircraft[member]) {
            let kind = match known.iter().find(|kind| kind.example.flies_like(one)) {
                Some(kind) => kind.clone(),
                None => {
                    let kind = Kind::new(one, area, entry, profiles);
                    let kind = Arc::new(kind.map_err(|error| error.about("aircraft", one.id()))?);
                    known.push(kind.clone());
                    kind
                }
            };
            let place = new.kinds.iter().position(|other| other.is_like(&kind));
            new.kind_of.push(place.unwrap_or(new.kinds.len()));
            new.kinds.extend(place.is_none().then_some(kind));
        }
        Ok(Self { aircraft: members, ..new })
    }

    /// Each aircraft's place in the problem, and that of its kind.
    pub fn iter(&self) -> impl Iterator<Item = (usize, usize)> + Clone {
        self.aircraft.iter().copied().zip(self.kind_of.iter().copied())
    }
}
