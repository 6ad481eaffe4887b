//! The base network of one or more commodities.

use std::convert::Infallible;
use std::sync::Arc;

use atm_grid::Place;
use atm_types::{InvalidInput, TimeSpan};
use petgraph::graph::NodeIndex;
use petgraph::visit::{EdgeRef, GraphProp, IntoEdgeReferences, NodeIndexable};

use crate::{Move, seconds};

pub(crate) const LARGEST_COST: f64 = 1e12;

/// One way to get from a vertex to another.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Traversal {
    pub from: u32,
    pub to: u32,
    pub seconds: u32,
    pub cost: f64,
}

/// A graph with the times in which each edge can be traversed, and the cost of each. Clones share
/// it.
#[derive(Clone, Debug)]
pub struct Network {
    /// Where each vertex's traversals start, and then where they all end.
    starts: Arc<Vec<u32>>,
    traversals: Arc<Vec<Traversal>>,
    pub(crate) places: Option<Arc<[Place]>>,
}

impl Network {
    /// From any petgraph graph; an undirected edge can be traversed both ways. A vertex keeps its
    /// index. The [crate's page](crate) has an example.
    ///
    /// # Errors
    ///
    /// Fails unless each time is whole seconds, at least one, and each cost is from 0 to
    /// 10¹².
    pub fn new<G, I>(
        graph: G,
        mut traversals: impl FnMut(G::EdgeRef) -> I,
    ) -> Result<Self, InvalidInput>
    where
        G: IntoEdgeReferences + NodeIndexable + GraphProp,
        I: IntoIterator<Item = (TimeSpan, f64)>,
    {
        InvalidInput::check("the number of vertices", graph.node_bound() as f64, 0.0..=1e9, "")?;
        let mut all = Vec::new();
        for edge in graph.edge_references() {
            let [from, to] = [edge.source(), edge.target()].map(|end| graph.to_index(end) as u32);
            for (time, cost) in traversals(edge) {
                let traversal = checked(from, to, time, cost)
                    .map_err(|error| error.at(format_args!("the edge from {from} to {to}")))?;
                all.push(traversal);
                all.extend((!graph.is_directed()).then_some(Traversal {
                    from: to,
                    to: from,
                    ..traversal
                }));
            }
        }
        Ok(Self::of(graph.node_bound(), &all))
    }

    pub(crate) fn of(vertices: usize, all: &[Traversal]) -> Self {
        let Ok((starts, traversals)) =
            grouped(vertices, all, |&way| (way.from, way), || Ok::<(), Infallible>(()));
        Self::of_sorted(starts, traversals)
    }

    /// From traversals in order of their first vertex, and where those of each vertex start.
    pub(crate) fn of_sorted(starts: Vec<u32>, traversals: Vec<Traversal>) -> Self {
        debug_assert_eq!(starts.last(), Some(&(traversals.len() as u32)));
        Self { starts: starts.into(), traversals: traversals.into(), places: None }
    }

    /// Allows waiting at every vertex, for any multiple of `time`, each at `cost`. Fails as
    /// [`new`](Self::new) does.
    pub fn with_waiting(self, time: TimeSpan, cost: f64) -> Result<Self, InvalidInput> {
        let wait = checked(0, 0, time, cost).map_err(|error| error.at("waiting"))?;
        let waits = (0..self.vertex_count() as u32).map(|vertex| Traversal {
            from: vertex,
            to: vertex,
            ..wait
        });
        let all = Vec::from_iter(self.traversals.iter().copied().chain(waits));
        Ok(Self { places: self.places.clone(), ..Self::of(self.vertex_count(), &all) })
    }

    /// Says where each vertex is, which minima and limits on turns and speed need. Between two a
    /// commodity moves straight and at constant speed. Fails unless there is one place for each
    /// vertex.
    pub fn with_places(
        self,
        places: impl IntoIterator<Item = Place>,
    ) -> Result<Self, InvalidInput> {
        let places: Arc<[Place]> = places.into_iter().collect();
        if places.len() != self.vertex_count() {
            return Err(InvalidInput::new(format!(
                "there are {} places for {} vertices",
                places.len(),
                self.vertex_count()
            )));
        }
        Ok(Self { places: Some(places), ..self })
    }

    /// The number of vertices.
    pub fn vertex_count(&self) -> usize {
        self.starts.len() - 1
    }

    /// Where a vertex is, if that was said.
    pub fn place(&self, vertex: NodeIndex) -> Option<Place> {
        self.places.as_ref()?.get(vertex.index()).copied()
    }

    pub(crate) fn traversals(&self) -> &[Traversal] {
        &self.traversals
    }

    pub(crate) fn leaving(&self, vertex: u32) -> &[Traversal] {
        &self.traversals
            [self.starts[vertex as usize] as usize..self.starts[vertex as usize + 1] as usize]
    }

    /// The least cost of a move, if it has one.
    pub(crate) fn cost(&self, step: &Move) -> Option<f64> {
        let leaving =
            ((step.from as usize) < self.vertex_count()).then(|| self.leaving(step.from))?;
        let same = leaving
            .iter()
            .filter(|way| way.to == step.to && i64::from(way.seconds) == step.end_s - step.start_s);
        same.map(|way| way.cost).min_by(f64::total_cmp)
    }
}

fn checked(from: u32, to: u32, time: TimeSpan, cost: f64) -> Result<Traversal, InvalidInput> {
    let seconds = seconds::span("the time", time, 1.0)?;
    let cost = InvalidInput::check("the cost", cost, 0.0..=LARGEST_COST, "")?;
    Ok(Traversal { from, to, seconds: seconds as u32, cost })
}

/// A long loop asks whether it may go on once in so many steps.
pub(crate) const BETWEEN_CHECKS: usize = 1 << 16;

/// A counting sort: where each group starts and the last ends, and the values by group. `entry`
/// gives an item's group and value. It ends early if `check` fails.
pub(crate) fn grouped<T, V: Copy + Default, E>(
    groups: usize,
    items: &[T],
    entry: impl Fn(&T) -> (u32, V),
    check: impl Fn() -> Result<(), E>,
) -> Result<(Vec<u32>, Vec<V>), E> {
    let mut starts = vec![0_u32; groups + 2];
    let mut sorted = Vec::with_capacity(items.len());
    for chunk in items.chunks(BETWEEN_CHECKS) {
        check()?;
        sorted.resize(sorted.len() + chunk.len(), V::default());
        chunk.iter().for_each(|item| starts[entry(item).0 as usize + 2] += 1);
    }
    (2..starts.len()).for_each(|next| starts[next] += starts[next - 1]);
    for chunk in items.chunks(BETWEEN_CHECKS) {
        check()?;
        for (group, value) in chunk.iter().map(&entry) {
            let next = &mut starts[group as usize + 1];
            sorted[*next as usize] = value;
            *next += 1;
        }
    }
    starts.pop();
    Ok((starts, sorted))
}
