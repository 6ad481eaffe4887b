//! The least deviation among all trees of the least cost.
//!
//! It is a second branch and bound over the [partial trees](super::tree) whose bound is that cost.
//! Once a signature settles how long each aircraft flies, its least deviation is a lower bound for
//! all trees below it. Such a bound is dear, so it is sought sparingly:
//!
//! - Only where all routes have parted, so that the gaps no longer change much.
//! - A node whose signature allows the schedule behind its parent's bound has that bound too. It
//!   goes on before any node that needs a new search, and often makes that search needless.
//! - A signature that another one covers, which had nothing better, has nothing better either.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::rc::Rc;

use atm_types::StopReason;
use rustc_hash::FxHashMap;

use super::answers::Answer;
use super::best::{Ceiling, Scheduled};
use super::budget::Budget;
use super::deviation::{self, Incumbent};
use super::signature::Signature;
use super::tree::{Open, Relaxations, Search};

/// The search gives up when its tries and tables take about this much memory.
const MOST_BYTES: usize = 1_500_000_000;

/// A lower bound on the deviation, and the landing times that reach it in some relaxation.
#[derive(Clone, Default)]
struct Bound {
    deviation: i64,
    landings: Option<Rc<[i64]>>,
}

/// The least of these is examined first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Rank {
    deviation: i64,
    /// It was put back because it needs a search of its own.
    was_deferred: bool,
    newest: Reverse<u64>,
}

struct Ties<'s, 'a> {
    search: &'s mut Search<'a>,
    best: &'s mut Scheduled,
    ceiling: Ceiling,
    queue: BTreeMap<Rank, (Open, Bound)>,
    pushed: u64,
    bounds: FxHashMap<Signature, Bound>,
    /// By their hulls, the signatures that have no schedule that is better than the best.
    exhausted: FxHashMap<Box<[u32]>, Vec<Signature>>,
    /// The least bound of a tree whose holes left its own least deviation unproved.
    unproved: i64,
}

/// Gives `best` the least deviation that any tree of its cost allows. Fails if that is not proved.
pub(super) fn least_deviation(
    search: &mut Search,
    best: &mut Scheduled,
    budget: &mut Budget,
) -> Result<(), StopReason> {
    let bound = best.polish(budget)?;
    let mut ties = Ties {
        ceiling: Ceiling::at(best),
        search,
        best,
        queue: BTreeMap::new(),
        pushed: 0,
        bounds: FxHashMap::default(),
        exhausted: FxHashMap::default(),
        unproved: bound,
    };
    if let Some(whole) = ties.search.locate(&ties.best.tree.routes)
        && let Some(relaxations) = ties.search.relax(&whole, budget)?
    {
        ties.exhaust(relaxations.own);
    }
    if let Some(root) = ties.search.root() {
        ties.push(root, Bound::default(), false);
    }
    while let Some((rank, (open, bound))) = ties.queue.pop_first() {
        if rank.deviation >= ties.best.deviation {
            break;
        }
        ties.examine(open, bound, rank.was_deferred, budget)?;
        if ties.search.bytes() + 200 * ties.queue.len() > MOST_BYTES {
            return Err(StopReason::IterationLimit);
        }
    }
    if ties.unproved < ties.best.deviation { Err(StopReason::IterationLimit) } else { Ok(()) }
}

impl Ties<'_, '_> {
    fn push(&mut self, open: Open, bound: Bound, was_deferred: bool) {
        self.pushed += 1;
        let rank = Rank { deviation: bound.deviation, was_deferred, newest: Reverse(self.pushed) };
        self.queue.insert(rank, (open, bound));
    }

    fn hulls<'x>(&self, signature: &'x [u32]) -> &'x [u32] {
        &signature[..self.search.forest.tries.len()]
    }

    fn exhaust(&mut self, signature: Signature) {
        self.exhausted.entry(self.hulls(&signature).into()).or_default().push(signature);
    }

    fn is_exhausted(&self, signature: &Signature) -> bool {
        let mut known = self.exhausted.get(self.hulls(signature)).into_iter().flatten();
        known.any(|known| self.search.signatures.covers(known, signature))
    }

    fn examine(
        &mut self,
        open: Open,
        bound: Bound,
        was_deferred: bool,
        budget: &mut Budget,
    ) -> Result<(), StopReason> {
        let Some(relaxations) = self.search.relax(&open.partial, budget)? else { return Ok(()) };
        if self.is_exhausted(&relaxations.by_family)
            || self.is_exhausted(&relaxations.own)
            || self.search.has_schedule(&relaxations, u64::MAX, budget)? == Answer::No
        {
            return Ok(());
        }
        if let Some(entry) = self.search.entry_to_settle(&open.partial) {
            return self.branch(&open, entry, &bound, budget);
        }

        let is_whole = self.search.unfinished(&open.partial).is_empty();
        let Relaxations { by_family, own } = relaxations;
        let Some(targets) = self.search.signatures.targets(&own, &self.search.forest) else {
            return self.branch_towards_tree(&open, &bound, budget);
        };
        let jobs = self.search.signatures.jobs(&own, &self.search.forest);
        budget.steps_of(jobs.gaps.len() / 16)?;
        if bound.landings.as_ref().is_some_and(|landings| jobs.allow(landings)) {
            return if is_whole {
                self.offer(&open, own, bound, budget)
            } else {
                self.branch_towards_tree(&open, &bound, budget)
            };
        }
        // The bound by family comes first, as many nodes share it.
        let has_family_bound =
            self.search.signatures.targets(&by_family, &self.search.forest).is_some();
        let signature = if bound.landings.is_none() && has_family_bound { by_family } else { own };
        if !was_deferred && !self.bounds.contains_key(&signature) {
            self.push(open, bound, true);
        } else if let Some(raised) = self.bound(signature, &targets, budget)? {
            self.push(open, raised, false);
        }
        Ok(())
    }

    /// The least deviation of a signature without its holes; `None` if it is not below the best.
    fn bound(
        &mut self,
        signature: Signature,
        targets: &[i64],
        budget: &mut Budget,
    ) -> Result<Option<Bound>, StopReason> {
        if let Some(known) = self.bounds.get(&signature) {
            return Ok(Some(known.clone()));
        }
        let jobs = self.search.signatures.jobs(&signature, &self.search.forest);
        let mut least = Incumbent { deviation: self.best.deviation, landings: None };
        deviation::minimise(&jobs, targets, &mut least, budget)?;
        let Some(landings) = least.landings else {
            self.exhaust(signature);
            return Ok(None);
        };
        let bound = Bound { deviation: least.deviation, landings: Some(landings.into()) };
        self.bounds.insert(signature, bound.clone());
        Ok(Some(bound))
    }

    /// Takes a whole tree whose gaps allow the landings of its bound.
    fn offer(
        &mut self,
        whole: &Open,
        signature: Signature,
        bound: Bound,
        budget: &mut Budget,
    ) -> Result<(), StopReason> {
        let (Some(tree), Some(landings)) = (self.search.tree(whole, &signature), bound.landings)
        else {
            return Ok(());
        };
        self.exhaust(signature);
        if tree.jobs.hole_under(&landings).is_none() {
            *self.best = Scheduled::new(tree, landings.to_vec());
            return Ok(());
        }
        self.unproved = self.unproved.min(bound.deviation);
        let mut least = Incumbent { deviation: self.best.deviation, landings: None };
        let searched =
            deviation::minimise_past_holes(&tree.jobs, &tree.targets, &mut least, budget);
        if let Some(landings) = least.landings {
            *self.best = Scheduled::new(tree, landings);
        }
        searched.map(drop)
    }

    /// Branches where all routes have parted. The shortest completion goes first.
    fn branch_towards_tree(
        &mut self,
        open: &Open,
        bound: &Bound,
        budget: &mut Budget,
    ) -> Result<(), StopReason> {
        let completion = self.search.complete(open, self.ceiling, budget)?;
        let unfinished = self.search.unfinished(&open.partial);
        if let Some(&entry) = completion.at_fault.as_ref().or(unfinished.first()) {
            self.branch(open, entry, bound, budget)?;
        }
        if let Some(whole) = completion.tree {
            self.push(whole, bound.clone(), false);
        }
        Ok(())
    }

    fn branch(
        &mut self,
        open: &Open,
        entry: usize,
        bound: &Bound,
        budget: &mut Budget,
    ) -> Result<(), StopReason> {
        for child in self.search.children(open, entry, self.ceiling, budget)? {
            self.push(child, bound.clone(), false);
        }
        Ok(())
    }
}
