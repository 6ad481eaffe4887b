//! The shortest way to complete a branch's route, if some places are taken.
//!
//! It tries the branch's shapes, the shortest first. For each, a depth-first search goes back
//! towards the entry, straight on where it can. The table of [reach](crate::reach) leaves it no
//! dead ends but those that taken places cause, and it enters each of those once.

use rustc_hash::{FxHashMap, FxHashSet};

use super::trie::{Branch, Trie};
use crate::reach::Shape;

/// After so many dead ends, it asks whether the entry can be reached at all.
const DEAD_ENDS_BEFORE_FLOOD: usize = 200;

/// What a completion must be.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Completing {
    /// It may run into itself. None is missed, so its length is a lower bound.
    Walk,
    /// It keeps clear of itself. A shorter one may be missed.
    Route,
}

/// Keeps its buffers from one search to the next.
#[derive(Default)]
pub(super) struct Completer {
    /// For an edge and the shape before it, the fewest new edges after it with which that failed.
    dead_ends: FxHashMap<(u32, Shape), u16>,
    /// The edges of the last completion, from the branch back to the entry.
    pub edges: Vec<u32>,
    /// The dead ends of all searches, until someone takes the count.
    pub work: u64,
}

struct Question<'a, F> {
    trie: &'a Trie<'a>,
    is_free: F,
    completing: Completing,
}

impl Completer {
    /// The length of the whole route, if there is one. The branch must not be divisible.
    pub fn shortest(
        &mut self,
        trie: &Trie,
        branch: &Branch,
        completing: Completing,
        is_free: impl Fn(usize) -> bool,
    ) -> Option<f64> {
        if !self.dead_ends.is_empty() {
            self.dead_ends.clear();
            self.dead_ends.shrink_to(DEAD_ENDS_BEFORE_FLOOD);
        }
        self.edges.clear();
        let question = Question { trie, is_free, completing };
        let mut has_flooded = false;
        for shape in trie.family(branch) {
            let Some(before) = shape.minus(branch.settled) else { continue };
            if self.extend(&question, branch.edge, before, branch.new_edges) {
                return Some(shape.cells());
            }
            if !has_flooded && self.dead_ends.len() > DEAD_ENDS_BEFORE_FLOOD {
                has_flooded = true;
                if !self.flood_reaches_entry(&question, branch.edge) {
                    break;
                }
            }
        }
        None
    }

    /// Looks for a way to `edge` that has the shape `before`.
    fn extend<F: Fn(usize) -> bool>(
        &mut self,
        question: &Question<F>,
        edge: u32,
        before: Shape,
        new_edges: u16,
    ) -> bool {
        let Question { trie, is_free, completing } = question;
        if trie.fewest_new_edges(edge, before, new_edges).is_none() {
            return false;
        }
        if before.edges == 0 {
            return true;
        }
        if self.dead_ends.get(&(edge, before)).is_some_and(|&failed| failed <= new_edges) {
            return false;
        }
        for &next in &trie.graph.edge(edge).before {
            let step = trie.graph.edge(next);
            let Some(rest) = before.minus(step.shape()) else { continue };
            let is_own = |place: usize| {
                let mut own = self.edges.iter().flat_map(|&own| trie.graph.edge(own).places());
                *completing == Completing::Route && own.any(|own| own == place)
            };
            if step.places().all(|place| is_free(place) && !is_own(place)) {
                self.edges.push(next);
                if self.extend(question, next, rest, new_edges + trie.count_if_new(next)) {
                    return true;
                }
                self.edges.pop();
            }
        }
        self.dead_ends.insert((edge, before), new_edges);
        self.work += 1;
        false
    }

    /// Whether free edges lead from the entry to `edge`, in a walk of any length.
    fn flood_reaches_entry<F: Fn(usize) -> bool>(
        &mut self,
        question: &Question<F>,
        edge: u32,
    ) -> bool {
        let Question { trie, is_free, .. } = question;
        let mut seen = FxHashSet::from_iter([edge]);
        let mut stack = vec![edge];
        while let Some(edge) = stack.pop() {
            self.work += 1;
            if trie.fewest_new_edges(edge, Shape::default(), 0).is_some() {
                return true;
            }
            let before = trie.graph.edge(edge).before.iter();
            let free = before.filter(|&&next| trie.graph.edge(next).places().all(is_free));
            stack.extend(free.filter(|&&next| seen.insert(next)));
        }
        false
    }
}
