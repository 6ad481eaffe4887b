//! A lower bound on the cost of merging any set of entries into one flow before any edge.
//!
//! It is the dynamic program of Dreyfus and Wagner for Steiner trees ("The Steiner problem in
//! graphs", Networks, 1971). Let `best(S, e)` be the least cost of bringing the entries `S` to the
//! start of edge `e`, and `as_one(S, e)` the least if they come in on a single edge:
//!
//! ```text
//! as_one(S, e) = min over edges d that turn into e:  best(S, d) + weight(S) · cells(d)
//! best(S, e)   = min of as_one(S, e), and of as_one(A, e) + as_one(S − A, e) over the parts A of S
//! best({entry}, e) = 0  if e starts at the entry
//! ```
//!
//! `weight(S)` is the cost of a cell that all of `S` flies. Both parts of a merge come in as one,
//! because only two edges may merge at a node. For each set, the first line is solved by Dijkstra's
//! algorithm.
//!
//! The recurrence allows every turn that some walk makes. It ignores that routes must not cross,
//! and the limit on their length. Every valid tree is therefore among those it minimises over.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use atm_types::StopReason;

use super::budget::Budget;
use super::layout::Weights;
use super::sets::EntrySet;
use crate::timings::Timings;

/// There are no tables where they would take more steps than this.
const MOST_STEPS: f64 = 1e8;

/// Tables of `best(S, e)`, with a row for each set and a column for each edge.
pub(super) struct Merging {
    width: usize,
    tree_and_flights: Vec<f64>,
    tree_alone: Vec<f64>,
}

/// `best(S, e)` under two weights. Both are infinite if the set cannot merge there.
pub(super) struct MergeCost {
    pub tree_and_flights: f64,
    pub tree_alone: f64,
}

#[derive(Default)]
struct Edge {
    cells: f64,
    /// The edges that it turns into, towards the runway.
    next: Vec<usize>,
    /// The entry at which it starts, if any.
    from_entry: EntrySet,
}

impl Merging {
    /// `None` if the tables would take too long.
    pub fn new(timings: &Timings, budget: &Budget) -> Result<Option<Self>, StopReason> {
        let area = timings.problem.area();
        let graph = area.graph();
        let entries = area.entries().len();
        // The sets of n entries have 3ⁿ parts in all.
        if 3_f64.powi(entries as i32) * graph.edges.len() as f64 > MOST_STEPS {
            return Ok(None);
        }
        let mut edges = Vec::from_iter(graph.edges.iter().map(|_| Edge::default()));
        let is_used = |edge: u32| graph.reach.iter().any(|reach| reach.reaches(edge));
        for (number, edge) in
            graph.edges.iter().enumerate().filter(|&(number, _)| is_used(number as u32))
        {
            edges[number].cells = edge.shape().cells();
            if let Some(entry) =
                area.entries().iter().position(|entry| entry.node() == edge.ends[0])
            {
                edges[number].from_entry.insert(entry);
            }
            edge.before.iter().for_each(|&before| edges[before as usize].next.push(number));
        }
        let weights = Weights::new(timings);
        let flights = |set: EntrySet| set.iter().map(|entry| weights.routes[entry]).sum::<f64>();
        Ok(Some(Self {
            width: edges.len(),
            tree_and_flights: table(&edges, entries, &|set| weights.tree + flights(set), budget)?,
            tree_alone: table(&edges, entries, &|_| weights.tree, budget)?,
        }))
    }

    /// The least cost of bringing `set` to the start of `edge`.
    pub fn before(&self, set: EntrySet, edge: u32) -> MergeCost {
        let cell = set.index() * self.width + edge as usize;
        MergeCost {
            tree_and_flights: self.tree_and_flights[cell],
            tree_alone: self.tree_alone[cell],
        }
    }
}

fn table(
    edges: &[Edge],
    entries: usize,
    weight: &dyn Fn(EntrySet) -> f64,
    budget: &Budget,
) -> Result<Vec<f64>, StopReason> {
    let width = edges.len();
    let row = |set: EntrySet| set.index() * width..(set.index() + 1) * width;
    let mut best = vec![f64::INFINITY; width << entries];
    let mut as_one = best.clone();
    for set in EntrySet::subsets(entries) {
        budget.check_time()?;
        let best = &mut best[row(set)];
        for (part, rest) in set.splits() {
            let merged = as_one[row(part)].iter().zip(&as_one[row(rest)]);
            for (best, (part, rest)) in best.iter_mut().zip(merged) {
                *best = best.min(part + rest);
            }
        }
        for (best, edge) in best.iter_mut().zip(edges) {
            if edge.from_entry == set {
                *best = 0.0;
            }
        }
        fly_on(edges, weight(set), best, &mut as_one[row(set)]);
    }
    Ok(best)
}

/// Dijkstra's algorithm for one set, from all edges at which it starts or merges.
fn fly_on(edges: &[Edge], weight: f64, best: &mut [f64], as_one: &mut [f64]) {
    // Floats that are not negative have the same order as their bits, which a heap can compare.
    debug_assert!(weight >= 0.0);
    let key = f64::to_bits;
    let starts = (0..edges.len()).filter(|&edge| best[edge].is_finite());
    let mut queue = BinaryHeap::from_iter(starts.map(|edge| Reverse((key(best[edge]), edge))));
    while let Some(Reverse((queued, edge))) = queue.pop() {
        let is_outdated = queued != key(best[edge]);
        if is_outdated {
            continue;
        }
        let cost = best[edge] + weight * edges[edge].cells;
        for &next in &edges[edge].next {
            as_one[next] = as_one[next].min(cost);
            if cost < best[next] {
                best[next] = cost;
                queue.push(Reverse((key(cost), next)));
            }
        }
    }
}
