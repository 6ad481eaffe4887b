//! One commodity's time-expanded graph, with only what lies on some trajectory. Limits on
//! manoeuvres and direct returns are not in it.
//!
//! It is built in three sweeps. The first goes back from the destinations, and finds the last
//! useful time at each vertex. The second goes forward from the source, and finds the nodes that
//! can be reached by then. The third goes back again, and keeps those that lead to an arrival.
//!
//! Every arc goes forward in time. So the least cost from the source follows in order of time:
//! `least(head) = min over arcs of least(tail) + cost(arc)`. An arc is stored with its *slack*, or
//! reduced cost, `least(tail) + cost(arc) − least(head) ≥ 0`. Costs are rounded down, and limits on
//! manoeuvres only take trajectories away, so `least` is a lower bound for the real problem.

use std::collections::{BTreeMap, BinaryHeap};
use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};

use atm_types::{InvalidInput, Run, Size};
use rustc_hash::FxHashMap;

use crate::halt::Halt;
use crate::network::{BETWEEN_CHECKS, LARGEST_COST, Traversal, grouped};
use crate::seconds::gcd;
use crate::{Commodity, Visit};

/// Costs are rounded down to a multiple of this, so that equal sums are equal in any order.
pub(crate) const QUANTUM: f64 = 1.0 / (1 << 24) as f64;
const NONE: u32 = u32::MAX;

pub(crate) fn quantised(cost: f64) -> f64 {
    // Below 2⁶³ quanta the cast rounds down, and is faster than `floor`.
    if cost < 1e9 { (cost / QUANTUM) as i64 as f64 * QUANTUM } else { cost }
}

/// An arrival. Its node has no arcs that leave it, unless it is the source.
#[derive(Clone, Copy, Debug)]
pub struct Sink {
    pub node: u32,
    pub cost: f64,
}

/// The source is node zero. With no trajectory there is no sink.
#[derive(Debug, Default)]
pub struct Expanded {
    pub nodes: Vec<Visit>,
    pub sinks: Vec<Sink>,
    /// The least cost from the source to each node.
    pub(crate) least: Vec<f64>,
    /// Where the arcs into each node start, and then where they all end.
    starts: Vec<u32>,
    /// For each arc: its tail, and what it adds to the least cost of its head. The cheapest comes
    /// first.
    pub(crate) tails: Vec<u32>,
    pub(crate) slacks: Vec<f64>,
}

impl Expanded {
    pub fn arc_count(&self) -> usize {
        self.tails.len()
    }

    /// Each arc's tail, head and cost.
    pub fn arcs(&self) -> impl Iterator<Item = ([usize; 2], f64)> {
        (0..self.nodes.len()).flat_map(move |head| {
            self.entering(head as u32).map(move |arc| {
                let tail = self.tails[arc as usize] as usize;
                (
                    [tail, head],
                    (self.least[head] + self.slacks[arc as usize] - self.least[tail]).max(0.0),
                )
            })
        })
    }

    /// The least cost of a trajectory that ends at a sink, if there were no other commodities.
    #[inline]
    pub(crate) fn least_to(&self, sink: &Sink) -> f64 {
        self.least[sink.node as usize] + sink.cost
    }

    /// The numbers of the arcs into a node.
    #[inline]
    pub(crate) fn entering(&self, node: u32) -> Range<u32> {
        self.starts[node as usize]..self.starts[node as usize + 1]
    }

    /// `used` counts the size of all commodities' graphs.
    pub(crate) fn new(one: &Commodity, used: &AtomicUsize, run: &Run) -> Result<Self, Halt> {
        // Nodes and arcs are numbered in 32 bits.
        let most = Size::Graph.limit().min(1_000_000_000);
        let take = |more: usize| {
            let fits = used.fetch_add(more, Ordering::Relaxed).saturating_add(more) <= most;
            if !fits {
                return Err(Size::Graph.exceeded("use coarser steps or narrower windows").into());
            }
            Halt::check(run)
        };
        Halt::check(run)?;
        let mut table = Table::new(one, run)?;
        let reached = table.reach(&take)?;
        // A node is live if it leads to an arrival. The later ones are settled first.
        for (place, &node) in reached.iter().enumerate().rev() {
            if place.is_multiple_of(4096) {
                Halt::check(run)?;
            }
            let leads_on = |way: &Traversal| {
                let head = table
                    .head(node, way)
                    .filter(|&head| table.is_live(head) || table.ends(node, head));
                head.is_some_and(|head| one.extra_cost(&node.move_to(head)).is_some())
            };
            let live = one.network().leaving(node.vertex).iter().any(leads_on);
            let cell = table.cell(node);
            table.cells[cell] = if live { LIVE } else { UNREACHED };
        }
        table.emit(&reached, &take)
    }
}

/// A cell is one of these, or the number of its node.
const UNREACHED: u32 = NONE;
const LIVE: u32 = NONE - 1;

/// A traversal, as the sweep back from the destinations needs it.
#[derive(Clone, Copy, Default)]
struct Entering {
    from: u32,
    seconds: u32,
}

/// An arc, while the graph is built.
#[derive(Clone, Copy, Default)]
struct NewArc {
    head: u32,
    tail: u32,
    /// The least cost from the source to the head by way of this arc.
    total: f64,
}

/// A cell for each vertex and step of time at which it may be of use.
struct Table<'a> {
    one: &'a Commodity,
    source: Visit,
    step_s: i64,
    /// For each vertex, the last time from which a destination can be reached,
    latest_s: Vec<i64>,
    /// and the cell for that time; those of earlier times follow it.
    first_cell: Vec<u32>,
    is_destination: Vec<bool>,
    cells: Vec<u32>,
}

impl<'a> Table<'a> {
    fn new(one: &'a Commodity, run: &Run) -> Result<Self, Halt> {
        let network = one.network();
        let release_s = one.release().as_seconds().round() as i64;
        let count = network.vertex_count();
        let all = network.traversals();
        // Every node's time is the release plus a multiple of this step.
        let mut step_s = 0;
        for chunk in all.chunks(BETWEEN_CHECKS) {
            Halt::check(run)?;
            for way in chunk {
                if !way.seconds.is_multiple_of(step_s as u32) {
                    step_s = gcd(step_s, way.seconds.into());
                }
            }
        }
        let step_s = step_s.max(1);
        let last_s = release_s + one.allowance().as_seconds() as i64 / step_s * step_s;
        let by_head = |way: &Traversal| (way.to, Entering { from: way.from, seconds: way.seconds });
        let (starts, entering) = grouped(count, all, by_head, || Halt::check(run))?;
        // Dijkstra's algorithm, backwards from the end of the arrival window.
        let mut latest_s = vec![i64::MIN; count];
        let mut is_destination = vec![false; count];
        let mut queue = BinaryHeap::new();
        for destination in one.destinations().iter().map(|vertex| vertex.index()) {
            latest_s[destination] = last_s;
            is_destination[destination] = true;
            queue.push((last_s, destination));
        }
        let mut visits = 0_usize;
        while let Some((time_s, vertex)) = queue.pop() {
            visits += 1;
            if visits.is_multiple_of(BETWEEN_CHECKS) {
                Halt::check(run)?;
            }
            let is_outdated = time_s != latest_s[vertex];
            if is_outdated {
                continue;
            }
            for way in &entering[starts[vertex] as usize..starts[vertex + 1] as usize] {
                let tail = way.from as usize;
                let leaves_s = time_s - i64::from(way.seconds);
                if leaves_s >= release_s && leaves_s > latest_s[tail] {
                    latest_s[tail] = leaves_s;
                    queue.push((leaves_s, tail));
                }
            }
        }
        let source = Visit { vertex: one.source().index() as u32, time_s: release_s };
        Ok(Self {
            one,
            source,
            step_s,
            latest_s,
            first_cell: vec![NONE; count],
            is_destination,
            cells: Vec::new(),
        })
    }

    #[inline]
    fn head(&self, tail: Visit, way: &Traversal) -> Option<Visit> {
        Some(Visit { vertex: way.to, time_s: tail.time_s + i64::from(way.seconds) })
            .filter(|head| head.time_s <= self.latest_s[way.to as usize])
    }

    #[inline]
    fn cell(&self, node: Visit) -> usize {
        // All times are within 10⁹ s, and this division is the faster one.
        let steps = (self.latest_s[node.vertex as usize] - node.time_s) as u32 / self.step_s as u32;
        self.first_cell[node.vertex as usize] as usize + steps as usize
    }

    #[inline]
    fn is_live(&self, node: Visit) -> bool {
        self.cells[self.cell(node)] != UNREACHED
    }

    /// Whether a trajectory may end with the move from `tail` to `head`.
    #[inline]
    fn ends(&self, tail: Visit, head: Visit) -> bool {
        self.is_destination[head.vertex as usize]
            && head.time() >= *self.one.arrival_window().start()
            && !(self.one.stays && tail != head && tail.vertex == head.vertex)
    }

    /// Gives a vertex its cells from `time_s` on.
    fn open(
        &mut self,
        vertex: u32,
        time_s: i64,
        take: &dyn Fn(usize) -> Result<(), Halt>,
    ) -> Result<(), Halt> {
        let count = ((self.latest_s[vertex as usize] - time_s) / self.step_s) as usize + 1;
        // A cell takes a quarter of the room of an arc.
        take(count / 4 + 1)?;
        self.first_cell[vertex as usize] = self.cells.len() as u32;
        self.cells.resize(self.cells.len() + count, UNREACHED);
        Ok(())
    }

    /// The nodes that can be reached and are not too late, in order of time.
    fn reach(&mut self, take: &dyn Fn(usize) -> Result<(), Halt>) -> Result<Vec<Visit>, Halt> {
        let one = self.one;
        let source = self.source;
        let mut reached = Vec::new();
        if self.latest_s[source.vertex as usize] < source.time_s {
            return Ok(reached);
        }
        self.open(source.vertex, source.time_s, take)?;
        let mut waiting = BTreeMap::from([(source.time_s, vec![source.vertex])]);
        while let Some((time_s, vertices)) = waiting.pop_first() {
            take(vertices.len())?;
            for tail in vertices.into_iter().map(|vertex| Visit { vertex, time_s }) {
                reached.push(tail);
                for way in one.network().leaving(tail.vertex) {
                    let Some(head) = self.head(tail, way) else { continue };
                    if self.first_cell[head.vertex as usize] == NONE {
                        self.open(head.vertex, time_s, take)?;
                    }
                    let cell = self.cell(head);
                    if self.cells[cell] == UNREACHED
                        && one.extra_cost(&tail.move_to(head)).is_some()
                    {
                        self.cells[cell] = LIVE;
                        waiting.entry(head.time_s).or_default().push(head.vertex);
                    }
                }
            }
        }
        Ok(reached)
    }

    /// Makes the graph of the live nodes. An arrival gets a node of its own, after all the others,
    /// because a trajectory may also pass through a destination.
    fn emit(
        &mut self,
        reached: &[Visit],
        take: &dyn Fn(usize) -> Result<(), Halt>,
    ) -> Result<Expanded, Halt> {
        let one = self.one;
        let mut graph = Expanded::default();
        let checked = |cost: f64| {
            InvalidInput::check("a cost", cost, 0.0..=LARGEST_COST, "")
                .map_err(|error| error.about("commodity", one.id()))
        };
        for (place, &node) in reached.iter().enumerate() {
            let cell = self.cell(node);
            if place == 0 || self.cells[cell] == LIVE {
                self.cells[cell] = graph.nodes.len() as u32;
                graph.nodes.push(node);
            }
        }
        let passing = graph.nodes.len();
        let mut arrivals = FxHashMap::default();
        let mut arcs = Vec::new();
        let mut counted = 0;
        graph.least.extend((0..passing).map(|node| if node == 0 { 0.0 } else { f64::INFINITY }));
        for tail in 0..passing {
            let from = graph.nodes[tail];
            for way in one.network().leaving(from.vertex) {
                let Some(to) = self.head(from, way) else { continue };
                let node = self.cells[self.cell(to)];
                let ends = self.ends(from, to);
                let Some(extra) = (node != UNREACHED || ends)
                    .then(|| one.extra_cost(&from.move_to(to)))
                    .flatten()
                else {
                    continue;
                };
                let total = graph.least[tail]
                    + quantised(way.cost + if extra == 0.0 { 0.0 } else { checked(extra)? });
                let arrival = ends.then(|| {
                    *arrivals.entry(to).or_insert_with(|| {
                        graph.nodes.push(to);
                        graph.least.push(f64::INFINITY);
                        graph.nodes.len() as u32 - 1
                    })
                });
                for head in arrival.into_iter().chain((node != UNREACHED).then_some(node)) {
                    graph.least[head as usize] = graph.least[head as usize].min(total);
                    arcs.push(NewArc { head, tail: tail as u32, total });
                }
            }
            if arcs.len() > counted + 4096 || tail + 1 == passing {
                take(arcs.len() - counted)?;
                counted = arcs.len();
            }
        }
        // A commodity that starts at a destination may have arrived already.
        let at_once = (passing > 0 && self.ends(self.source, self.source)).then_some(0);
        for node in at_once.into_iter().chain(passing..graph.nodes.len()) {
            let cost = quantised(checked(
                one.arrival_cost(graph.nodes[node].vertex(), graph.nodes[node].time()),
            )?);
            graph.sinks.push(Sink { node: node as u32, cost });
        }
        let by_head = |&arc: &NewArc| (arc.head, arc);
        let (starts, mut arcs) = grouped(graph.nodes.len(), &arcs, by_head, || take(0))?;
        graph.tails.reserve_exact(arcs.len());
        graph.slacks.reserve_exact(arcs.len());
        for (head, ends) in starts.windows(2).enumerate() {
            if head.is_multiple_of(BETWEEN_CHECKS) {
                take(0)?;
            }
            let entering = &mut arcs[ends[0] as usize..ends[1] as usize];
            // Costs are not negative, so their bits have the same order.
            entering.sort_unstable_by_key(|arc| arc.total.to_bits());
            graph.tails.extend(entering.iter().map(|arc| arc.tail));
            graph.slacks.extend(entering.iter().map(|arc| arc.total - graph.least[head]));
        }
        graph.starts = starts;
        Ok(graph)
    }
}
