//! The geometry of a partial tree: whether it is valid, and a lower bound on the cost of every tree
//! that grows from it.
//!
//! A partial tree has *settled* the last edges of each route, counted from the runway back. Two
//! routes have *parted* if their settled edges differ. In a valid tree they do not meet again
//! further from the runway, so the edges that they share are then known.
//!
//! With lengths in cells, a tree costs
//!
//! ```text
//! Σ route_weight(e) · length(e)  +  tree_weight · length of the union of all routes
//! ```
//!
//! where the sum is over the entries `e`. Let `shortest(e)` be the length of the shortest walk of
//! its family that ends in its settled edges, and avoids the settled parts of the routes it has
//! parted from. In every tree that grows from the partial one, `length(e) ≥ shortest(e)`. The bound
//! is the greater of the two below. For whole routes it is the cost.
//!
//! # The bound by routes
//!
//! Take the entries in order of falling `shortest(e)`. *Count* an entry if it has parted from all
//! that were counted before it. Then
//!
//! ```text
//! length of the union  ≥  Σ over counted e (shortest(e) − shared(e))  +  number not counted
//! ```
//!
//! where `shared(e)` is the most that `e` shares with an entry counted before it. The sum is valid
//! because routes that have parted share nothing more. Every other route has at least its first
//! edge to itself, which is a cell or longer, because no route passes through another entry.
//!
//! # The bound by bundles
//!
//! The first bound is weak while few routes have parted. So divide the entries into *bundles*. The
//! *leader* of the next bundle is the remaining entry with the fewest settled edges, its *stem*.
//! The bundle is all remaining entries that have not parted from the leader. They all fly the
//! stem, so they must merge before it, and [`Merging`] has a lower bound on the cost of that.
//! Different bundles have parted, so they share edges only on their stems, and their costs add up.
//!
//! # The limit on changed edges
//!
//! Let the previous tree have `p` edges. If the new tree has at most `m` edges, and at least `k` of
//! them are not in the previous tree, then at most `m − k` are kept. So `k` or more edges are
//! added, and `p − (m − k)` or more are removed.

use std::rc::Rc;

use super::completion::{Completer, Completing};
use super::merging::Merging;
use super::sets::EntrySet;
use super::trie::{Branch, Trie};
use crate::route_graph::RouteGraph;
use crate::timings::Timings;

/// A partial tree: for each entry, the number of a branch of its trie.
pub(super) type Partial = Box<[u32]>;

/// How far the tree may differ from the previous one.
#[derive(Clone, Copy)]
struct ChangeLimit {
    previous_edges: usize,
    most_changed: usize,
}

impl ChangeLimit {
    fn may_hold(self, union: &UnionBounds) -> bool {
        let added = union.fewest_new_edges;
        let removed = (self.previous_edges + added).saturating_sub(union.most_edges);
        added + removed <= self.most_changed
    }
}

/// What holds for the union of the routes in every tree that grows from a partial one.
#[derive(Default)]
struct UnionBounds {
    fewest_cells: f64,
    /// Of the edges that are not in the previous tree.
    fewest_new_edges: usize,
    most_edges: usize,
}

/// What a cell costs.
pub(super) struct Weights {
    /// In each entry's route.
    pub routes: Vec<f64>,
    pub tree: f64,
}

impl Weights {
    pub fn new(timings: &Timings) -> Self {
        let problem = timings.problem;
        let cell_nm = problem.area().grid().spacing().as_nautical_miles();
        let flight = cell_nm * (1.0 - problem.tree_weight());
        let routes = problem.members.iter().map(|members| flight * members.aircraft.len() as f64);
        Self { routes: routes.collect(), tree: cell_nm * problem.tree_weight() }
    }
}

/// The settled edges of one entry.
#[derive(Clone, Default)]
struct Path {
    /// For each edge, from the runway back, the number of the branch that settled it.
    numbers: Vec<u32>,
    /// And that branch.
    branches: Vec<Branch>,
}

impl Path {
    #[inline]
    fn len(&self) -> usize {
        self.branches.len()
    }

    #[inline]
    fn last(&self) -> &Branch {
        &self.branches[self.len() - 1]
    }
}

/// Lays out one partial tree after another. Its answers are about the one laid out last.
pub(super) struct Layout {
    weights: Weights,
    merging: Option<Rc<Merging>>,
    change_limit: Option<ChangeLimit>,
    /// For each [place](crate::route_graph::Edge::places), the entries whose settled edges use it.
    owners: Vec<EntrySet>,
    /// For each entry.
    paths: Vec<Path>,
    /// For each pair of entries, the number of settled edges that they share.
    shared: Vec<usize>,
    /// For each entry, those from which it has parted.
    parted: Vec<EntrySet>,
    /// For each entry, `shortest(e)`.
    shortest: Vec<f64>,
    completer: Completer,
}

impl Layout {
    pub fn new(timings: &Timings, merging: Option<Rc<Merging>>) -> Self {
        let problem = timings.problem;
        let count = problem.members.len();
        Self {
            weights: Weights::new(timings),
            merging,
            change_limit: problem.previous_tree().map(|(edges, most_changed)| ChangeLimit {
                previous_edges: edges.len(),
                most_changed,
            }),
            owners: vec![EntrySet::EMPTY; problem.area().graph().places],
            paths: vec![Path::default(); count],
            shared: vec![0; count * count],
            parted: vec![EntrySet::EMPTY; count],
            shortest: vec![0.0; count],
            completer: Completer::default(),
        }
    }

    /// The number of settled edges that two entries share.
    pub fn shared(&self, a: usize, b: usize) -> usize {
        self.shared[a * self.paths.len() + b]
    }

    /// For each entry, the branch that has its family and has settled only the final approach.
    pub fn families(&self) -> Partial {
        self.paths.iter().map(|path| path.numbers[0]).collect()
    }

    /// Whether an entry has parted from all others, so that it can share no more edges.
    pub fn has_parted_from_all(&self, entry: usize) -> bool {
        self.parted[entry].len() + 1 == self.paths.len()
    }

    /// The dead ends that completions have met since the last call.
    pub fn take_work(&mut self) -> u64 {
        std::mem::take(&mut self.completer.work)
    }

    /// Finds which edges the routes of a partial tree share.
    pub fn lay_out(&mut self, tries: &[Trie], partial: &[u32]) {
        for (entry, (trie, &branch)) in tries.iter().zip(partial).enumerate() {
            if self.paths[entry].numbers.last() != Some(&branch) {
                self.trace_path(trie, entry, branch);
                self.compare_paths(entry);
            }
        }
    }

    /// Lays out a partial tree, and gives a lower bound on the cost of any tree that grows from it,
    /// or `None` if none can.
    pub fn bound(&mut self, tries: &[Trie], partial: &[u32]) -> Option<f64> {
        self.lay_out(tries, partial);
        if self.has_collision(tries[0].graph) {
            return None;
        }

        let mut flight_cost = 0.0;
        for (entry, trie) in tries.iter().enumerate() {
            let branch = self.paths[entry].last();
            self.shortest[entry] = if branch.is_divisible || self.parted[entry].is_empty() {
                branch.fewest_cells
            } else {
                self.complete(trie, entry, Completing::Walk)?
            };
            flight_cost += self.weights.routes[entry] * self.shortest[entry];
        }

        let union = self.bound_union();
        if self.change_limit.is_some_and(|limit| !limit.may_hold(&union)) {
            return None;
        }
        let by_routes = flight_cost + self.weights.tree * union.fewest_cells;
        let bound = self.bound_by_bundles().max(by_routes);
        bound.is_finite().then_some(bound)
    }

    /// The edges of a short route that completes an entry, and avoids those it has parted from.
    pub fn completion(&mut self, tries: &[Trie], entry: usize) -> Option<&[u32]> {
        self.complete(&tries[entry], entry, Completing::Route)?;
        Some(&self.completer.edges)
    }

    fn complete(&mut self, trie: &Trie, entry: usize, completing: Completing) -> Option<f64> {
        let mut avoided = self.parted[entry];
        avoided.insert(entry);
        let is_free = |place: usize| self.owners[place].intersection(avoided).is_empty();
        self.completer.shortest(trie, self.paths[entry].last(), completing, is_free)
    }

    /// The most settled edges that an entry shares with one of `others`.
    #[inline]
    fn most_shared(&self, entry: usize, others: EntrySet) -> usize {
        others.iter().map(|other| self.shared(entry, other)).max().unwrap_or(0)
    }

    /// The branch at which an entry parts from the last of `others`; `None` if there are none.
    #[inline]
    fn shared_part(&self, entry: usize, others: EntrySet) -> Option<&Branch> {
        let last = self.most_shared(entry, others).checked_sub(1)?;
        Some(&self.paths[entry].branches[last])
    }

    fn bound_union(&self) -> UnionBounds {
        let all = EntrySet::all(self.paths.len());
        let by_length = |&a: &usize, &b: &usize| self.shortest[a].total_cmp(&self.shortest[b]);
        let mut union = UnionBounds::default();
        let mut remaining = all;
        let mut counted = EntrySet::EMPTY;
        while let Some(entry) = remaining.iter().max_by(by_length) {
            let branch = self.paths[entry].last();
            // At most, a route adds every edge that it is not yet known to share.
            let earlier = all.minus(remaining);
            union.most_edges += usize::from(branch.most_edges) - self.most_shared(entry, earlier);
            remaining.remove(entry);

            if counted.minus(self.parted[entry]).is_empty() {
                let shared = self.shared_part(entry, counted);
                let shared_cells = shared.map_or(0.0, |part| part.settled.cells());
                let shared_new_edges = shared.map_or(0, |part| part.new_edges);
                debug_assert!(shared_cells <= self.shortest[entry]);
                union.fewest_cells += self.shortest[entry] - shared_cells;
                union.fewest_new_edges += usize::from(branch.fewest_new_edges - shared_new_edges);
                counted.insert(entry);
            } else {
                union.fewest_cells += 1.0;
            }
        }
        union
    }

    fn bound_by_bundles(&self) -> f64 {
        let Some(merging) = &self.merging else { return 0.0 };
        let mut remaining = EntrySet::all(self.paths.len());
        let mut leaders = EntrySet::EMPTY;
        let mut cost = 0.0;
        while let Some(leader) = remaining.iter().min_by_key(|&entry| self.paths[entry].len()) {
            debug_assert!(leaders.minus(self.parted[leader]).is_empty(), "bundles have parted");
            let bundle = remaining.minus(self.parted[leader]);
            let stem = self.paths[leader].last();
            let stem_cells = stem.settled.cells();
            let merge = merging.before(bundle, stem.edge);

            // The bundle's flights, and its part of the tree before the stem, have two bounds. The
            // first lets the merging choose the routes. The second takes each shortest route, and
            // a tree that both merges the bundle and is as long as the longest of those routes.
            let flights_on_stem: f64 =
                bundle.iter().map(|entry| self.weights.routes[entry] * stem_cells).sum();
            let shortest_flights: f64 =
                bundle.iter().map(|entry| self.weights.routes[entry] * self.shortest[entry]).sum();
            let longest = bundle.iter().map(|entry| self.shortest[entry]).fold(0.0, f64::max);
            let tree_before_stem = merge.tree_alone.max(self.weights.tree * (longest - stem_cells));
            let by_merging = flights_on_stem + merge.tree_and_flights;
            cost += by_merging.max(shortest_flights + tree_before_stem);

            // The stem belongs to the tree too, but earlier stems have paid for a part of it.
            let paid_cells =
                self.shared_part(leader, leaders).map_or(0.0, |part| part.settled.cells());
            cost += self.weights.tree * (stem_cells - paid_cells);

            remaining = remaining.minus(bundle);
            leaders.insert(leader);
        }
        cost
    }

    /// Replaces an entry's path, and its places in `owners`.
    #[inline]
    fn trace_path(&mut self, trie: &Trie, entry: usize, branch: u32) {
        let path = &mut self.paths[entry];
        let places = |branch: &Branch| trie.graph.edge(branch.edge).places();
        path.branches.iter().flat_map(places).for_each(|place| self.owners[place].remove(entry));
        path.numbers.clear();
        path.numbers.extend(trie.ancestors(branch));
        path.numbers.reverse();
        path.branches.clear();
        path.branches.extend(path.numbers.iter().map(|&number| trie.get(number)));
        path.branches.iter().flat_map(places).for_each(|place| self.owners[place].insert(entry));
    }

    /// Renews `shared` and `parted` for each pair with entry `a`.
    #[inline]
    fn compare_paths(&mut self, a: usize) {
        let count = self.paths.len();
        for b in (0..count).filter(|&b| b != a) {
            let side_by_side = self.paths[a].branches.iter().zip(&self.paths[b].branches);
            let shared = side_by_side.take_while(|(a, b)| a.edge == b.edge).count();
            self.shared[a * count + b] = shared;
            self.shared[b * count + a] = shared;
            if shared < self.paths[a].len().min(self.paths[b].len()) {
                self.parted[a].insert(b);
                self.parted[b].insert(a);
            } else {
                self.parted[a].remove(b);
                self.parted[b].remove(a);
            }
        }
    }

    /// Whether routes cross, meet again, or merge three at a node.
    #[inline]
    fn has_collision(&self, graph: &RouteGraph) -> bool {
        let collide = |a: usize, b: usize| {
            let shared = self.shared(a, b);
            let own_edges = self.paths[a].branches[shared..].iter();
            let mut places = own_edges.flat_map(|branch| graph.edge(branch.edge).places());
            let parted_from_both = self.parted[a].intersection(self.parted[b]);
            let merges_there = |c| self.shared(a, c) == shared && self.shared(b, c) == shared;
            places.any(|place| self.owners[place].contains(b))
                || parted_from_both.iter().any(merges_there)
        };
        (0..self.paths.len()).any(|a| self.parted[a].iter().any(|b| b < a && collide(a, b)))
    }
}
