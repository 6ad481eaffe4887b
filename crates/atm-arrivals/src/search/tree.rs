//! The steps of a branch and bound over partial trees.
//!
//! A node holds, for each entry, a branch of its [trie](super::trie). Its children divide the
//! routes of one entry among them, so every tree stays below some node. A node is pruned if its
//! [lower bound](super::layout) is too high, or if its [signature](super::signature) has no
//! schedule.
//!
//! The entries first divide their families. Then their routes grow back from the runway until all
//! have parted. From there on, the shortest completions give a tree at the node's bound, unless
//! they collide or have no schedule. If they do, the search branches on the entry at fault.

use std::cmp::Ordering;
use std::rc::Rc;

use atm_grid::Route;
use atm_types::StopReason;

use super::answers::{Answer, Answers};
use super::best::{Ceiling, Scheduled, Tree};
use super::budget::Budget;
use super::forest::Forest;
use super::layout::{Layout, Partial};
use super::merging::Merging;
use super::signature::{Signature, Signatures};
use super::trie::{Branch, Division, ROOT};
use crate::timings::Timings;

/// Laying out a partial tree takes about as long as this many steps of a schedule.
const STEPS_PER_LAYOUT: usize = 4;
/// A completion that raises the bound by less than this share is as short as was hoped.
const SAME_BOUND: f64 = 1e-11;

/// A node that is still to be examined. The greatest is the most promising.
#[derive(Clone)]
pub(super) struct Open {
    pub bound: f64,
    /// Among equal bounds the newest goes first, which finishes one tree before it starts the next.
    number: u64,
    pub partial: Partial,
}

impl Ord for Open {
    fn cmp(&self, other: &Self) -> Ordering {
        other.bound.total_cmp(&self.bound).then(self.number.cmp(&other.number))
    }
}

impl PartialOrd for Open {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Open {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Open {}

/// Two signatures of a partial tree.
pub(super) struct Relaxations {
    /// With the hulls of its families. One answer for it serves the many hulls that left-over
    /// aircraft or the wind give their routes.
    pub by_family: Signature,
    pub own: Signature,
}

/// The attempt to complete a partial tree, one entry after another.
pub(super) struct Completion {
    /// Each entry that was completed, and the partial tree from then on.
    stages: Vec<(usize, Partial)>,
    /// The first entry whose completion failed, or was in another's way.
    pub at_fault: Option<usize>,
    /// The whole tree, if it is valid and cheap enough.
    pub tree: Option<Open>,
}

pub(super) struct Search<'a> {
    timings: &'a Timings<'a>,
    pub forest: Forest<'a>,
    layout: Layout,
    pub signatures: Signatures<'a>,
    answers: Answers,
    opened: u64,
}

impl<'a> Search<'a> {
    /// With a division for each entry. `None` if some entry has no usable route.
    pub fn new(
        timings: &'a Timings,
        divisions: &[Division],
        merging: Option<Rc<Merging>>,
    ) -> Option<Self> {
        Some(Self {
            timings,
            forest: Forest::new(timings, divisions)?,
            layout: Layout::new(timings, merging),
            signatures: Signatures::new(timings),
            answers: Answers::default(),
            opened: 0,
        })
    }

    /// About how much memory it takes.
    pub fn bytes(&self) -> usize {
        self.forest.bytes() + self.signatures.bytes()
    }

    pub fn root(&mut self) -> Option<Open> {
        self.open(vec![ROOT; self.forest.tries.len()].into())
    }

    fn open(&mut self, partial: Partial) -> Option<Open> {
        let bound = rounded_down(self.layout.bound(&self.forest.tries, &partial)?);
        self.opened += 1;
        Some(Open { bound, number: self.opened, partial })
    }

    fn branch(&self, partial: &[u32], entry: usize) -> &Branch {
        self.forest.tries[entry].get(partial[entry])
    }

    /// Counts the layouts and the other work that has been done without a budget at hand.
    fn count_work(&mut self, layouts: usize, budget: &mut Budget) -> Result<(), StopReason> {
        let spacing =
            self.forest.spacing.as_mut().map_or(0, |spacing| std::mem::take(&mut spacing.work));
        budget.steps_of(STEPS_PER_LAYOUT * layouts + (self.layout.take_work() + spacing) as usize)
    }

    /// The children that divide one entry's routes, the cheapest last.
    pub fn children(
        &mut self,
        open: &Open,
        entry: usize,
        ceiling: Ceiling,
        budget: &mut Budget,
    ) -> Result<Vec<Open>, StopReason> {
        let branches = self.forest.tries[entry].children(open.partial[entry]);
        let mut children = Vec::new();
        for branch in branches.clone().rev() {
            let mut partial = open.partial.clone();
            partial[entry] = branch;
            // The parent's bound holds for the child too.
            let child = self
                .open(partial)
                .map(|child| Open { bound: child.bound.max(open.bound), ..child });
            children.extend(child.filter(|child| ceiling.admits(child.bound)));
        }
        self.count_work(branches.len(), budget)?;
        children.sort_unstable();
        Ok(children)
    }

    /// Lays out a valid partial tree. `None` if some aircraft has no time to land in it.
    pub fn relax(
        &mut self,
        partial: &[u32],
        budget: &mut Budget,
    ) -> Result<Option<Relaxations>, StopReason> {
        self.layout.lay_out(&self.forest.tries, partial);
        let Some(families) = self.forest.timed(&self.layout.families(), budget)? else {
            return Ok(None);
        };
        let Some(timed) = self.forest.timed(partial, budget)? else { return Ok(None) };
        let own = self.signatures.of(&timed, &self.layout, &mut self.forest);
        let mut by_family = own.clone();
        by_family.iter_mut().zip(families).for_each(|(hull, family)| *hull = family.hull);
        self.count_work(1, budget)?;
        Ok(Some(Relaxations { by_family, own }))
    }

    /// Each search for a schedule gets `effort` steps.
    pub fn has_schedule(
        &mut self,
        relaxations: &Relaxations,
        effort: u64,
        budget: &mut Budget,
    ) -> Result<Answer, StopReason> {
        let mut answer = Answer::Yes;
        for signature in [&relaxations.by_family, &relaxations.own] {
            answer = match self.answers.known(signature, effort) {
                Some(known) => known,
                None => {
                    let jobs = self.signatures.jobs(signature, &self.forest);
                    self.answers.search(signature, &jobs, effort, budget)?.0
                }
            };
            if answer == Answer::No {
                break;
            }
        }
        Ok(answer)
    }

    /// The entry whose family matters most to the cost, if any can still be divided.
    pub fn entry_to_divide(&self, partial: &[u32]) -> Option<usize> {
        let weight = |entry: usize| {
            let branch = self.branch(partial, entry);
            let family = self.forest.tries[entry].family(branch);
            let spread = family[family.len() - 1].cells() - branch.fewest_cells;
            self.timings.members(entry).len() as f64 * spread
        };
        let divisible =
            (0..partial.len()).filter(|&entry| self.branch(partial, entry).is_divisible);
        divisible.max_by(|&a, &b| weight(a).total_cmp(&weight(b)))
    }

    /// The entry to branch on in the partial tree just laid out, unless all routes have parted.
    pub fn entry_to_settle(&self, partial: &[u32]) -> Option<usize> {
        let not_parted =
            (0..partial.len()).filter(|&entry| !self.layout.has_parted_from_all(entry));
        let nearest = || not_parted.min_by_key(|&entry| self.branch(partial, entry).depth());
        self.entry_to_divide(partial).or_else(nearest)
    }

    /// The entries whose routes are not whole.
    pub fn unfinished(&self, partial: &[u32]) -> Vec<usize> {
        (0..partial.len()).filter(|&entry| !self.branch(partial, entry).is_whole_route()).collect()
    }

    /// Completes a partial tree in which all routes have parted.
    pub fn complete(
        &mut self,
        open: &Open,
        ceiling: Ceiling,
        budget: &mut Budget,
    ) -> Result<Completion, StopReason> {
        let mut completion = Completion { stages: Vec::new(), at_fault: None, tree: None };
        let mut tree = self.open(open.partial.clone());
        for entry in self.unfinished(&open.partial) {
            let Some(Open { mut partial, bound, .. }) = tree.take() else { break };
            let edges = self.layout.completion(&self.forest.tries, entry);
            if let Some(whole) =
                edges.and_then(|edges| self.forest.tries[entry].descend(partial[entry], edges))
            {
                partial[entry] = whole;
                tree = self.open(partial).filter(|tree| ceiling.admits(tree.bound));
            }
            if tree.as_ref().is_none_or(|tree| tree.bound > bound * (1.0 + SAME_BOUND)) {
                completion.at_fault.get_or_insert(entry);
            }
            completion.stages.extend(tree.as_ref().map(|tree| (entry, tree.partial.clone())));
        }
        self.count_work(2 * completion.stages.len() + 2, budget)?;
        Ok(Completion { tree, ..completion })
    }

    /// The first entry whose completion leaves no schedule.
    pub fn entry_without_schedule(
        &mut self,
        completion: &Completion,
        effort: u64,
        budget: &mut Budget,
    ) -> Result<Option<usize>, StopReason> {
        for (entry, partial) in &completion.stages {
            let Some(relaxations) = self.relax(partial, budget)? else { return Ok(Some(*entry)) };
            if self.has_schedule(&relaxations, effort, budget)? != Answer::Yes {
                return Ok(Some(*entry));
            }
        }
        Ok(None)
    }

    /// The branches of a whole tree.
    pub fn locate(&mut self, routes: &[Route]) -> Option<Partial> {
        self.forest.tries.iter_mut().zip(routes).map(|(trie, route)| trie.locate(route)).collect()
    }

    /// A whole tree with its scheduling problem.
    pub fn tree(&self, whole: &Open, signature: &Signature) -> Option<Tree> {
        Some(Tree {
            cost: whole.bound,
            routes: self.forest.routes(&whole.partial),
            jobs: self.signatures.jobs(signature, &self.forest),
            targets: self.signatures.targets(signature, &self.forest)?,
        })
    }

    /// A whole tree with a schedule, if `effort` steps find one.
    pub fn schedule(
        &mut self,
        whole: &Open,
        effort: u64,
        budget: &mut Budget,
    ) -> Result<Option<Scheduled>, StopReason> {
        let Some(relaxations) = self.relax(&whole.partial, budget)? else { return Ok(None) };
        if self.has_schedule(&relaxations, effort, budget)? != Answer::Yes {
            return Ok(None);
        }
        let Some(tree) = self.tree(whole, &relaxations.own) else { return Ok(None) };
        // An answer does not keep its times, but the search that follows is known to end well.
        let (_, landings) = self.answers.search(&relaxations.own, &tree.jobs, u64::MAX, budget)?;
        Ok(landings.map(|landings| Scheduled::new(tree, landings)))
    }
}

/// A bound rounded down to about twelve digits, so that bounds that differ only by rounding errors
/// mostly compare as equal.
#[inline]
fn rounded_down(bound: f64) -> f64 {
    const LAST_TWELVE_BITS: u64 = 0xfff;
    debug_assert!(bound >= 0.0, "clearing bits would raise a negative number");
    f64::from_bits(bound.to_bits() & !LAST_TWELVE_BITS)
}
