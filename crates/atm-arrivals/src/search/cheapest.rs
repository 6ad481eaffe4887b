//! The search for the cheapest tree: which node is examined next.
//!
//! Three searches take turns, and share the best tree.
//!
//! - The first *prover* divides the families as finely as it can, and then goes best first. That is
//!   quick where the schedule is tight, because the lengths of the routes settle most of it.
//! - The second prover divides them as little as it can. That is quick where the tree's own length
//!   matters more than the schedule. With tables of times there is no choice, and it does not run.
//! - The *scout* looks for plans where a prover would dwell on many trees of nearly one cost. It
//!   goes through the families in order of their bound, and dives into each for a few nodes.
//!
//! Each prover also spends some steps on one long *dive* from the root, depth first. That finds
//! plans where only long routes have one.
//!
//! Each prover is complete on its own. So the proof ends with whichever ends first, and the least
//! bound of either's open nodes is a lower bound on every better tree.

use std::collections::BinaryHeap;
use std::rc::Rc;

use atm_types::StopReason;

use super::answers::Answer;
use super::best::{Ceiling, Scheduled};
use super::budget::Budget;
use super::merging::Merging;
use super::tree::{Open, Search};
use super::trie::Division;
use crate::timings::Timings;

/// The first prover runs alone for so many steps.
const HEAD_START: u64 = 200_000;
/// From then on, it takes this many steps for each one of the scout.
const STEPS_PER_SCOUT_STEP: u64 = 4;
/// And this many for each one of the second prover.
const STEPS_PER_SECOND_PROVER_STEP: u64 = 6;
/// And this many for each one that lowers the deviation of a plan that may have to be the answer.
const STEPS_PER_POLISHING_STEP: u64 = 8;
/// A prover takes this many steps for each one of its dive.
const STEPS_PER_DIVING_STEP: u64 = 4;
/// A prover gives a schedule at least so many steps before it lets the others have their turn.
const PROVER_EFFORT: u64 = 1_000_000;
/// The scout's first round gives each schedule so many steps, and each dive so many nodes.
const SCOUT_EFFORT: u64 = 20_000;
const DIVE_NODES: u64 = 100;
/// With a queue this long, a prover goes on depth first.
const LONGEST_QUEUE: usize = 3_000_000;
/// The search gives up when its tries and tables take about this much memory.
const MOST_BYTES: usize = 1_200_000_000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Goal {
    AnyTree,
    CheapestTree,
}

/// What became of a node.
enum Examined {
    Children(Vec<Open>),
    /// It is not known whether it has a schedule.
    Open,
}

struct Prover<'a> {
    search: Search<'a>,
    queue: BinaryHeap<Open>,
    /// The nodes below one from the queue, if that is searched depth first.
    stack: Vec<Open>,
    /// The bound of the node that left the queue last.
    bound: f64,
    steps: u64,
    dive: Vec<Open>,
    dived_steps: u64,
}

impl<'a> Prover<'a> {
    fn new(mut search: Search<'a>) -> Self {
        let queue = BinaryHeap::from_iter(search.root());
        let bound = queue.peek().map_or(0.0, |root| root.bound);
        let dive = Vec::from_iter(queue.peek().cloned());
        Self { search, queue, stack: Vec::new(), bound, steps: 0, dive, dived_steps: 0 }
    }

    /// Examines one node. False if there is none left.
    fn advance(
        &mut self,
        goal: Goal,
        best: &mut Option<Scheduled>,
        budget: &mut Budget,
    ) -> Result<bool, StopReason> {
        // With any tree as its goal, the prover itself goes depth first.
        let lead = self.steps.saturating_sub(HEAD_START);
        if goal == Goal::CheapestTree && self.dived_steps * STEPS_PER_DIVING_STEP < lead {
            self.dive_on(best, budget)?;
        }
        let open = match self.stack.pop() {
            Some(open) => open,
            None => {
                let ceiling = Ceiling::below(best.as_ref());
                let Some(open) = self.queue.pop().filter(|open| ceiling.admits(open.bound)) else {
                    return Ok(false);
                };
                self.bound = open.bound;
                open
            }
        };
        if goal == Goal::CheapestTree {
            budget.run.proved_bound(
                best.as_ref().map_or(self.bound, |best| best.tree.cost.min(self.bound)),
            );
        }
        let before = budget.steps();
        // A search that did not end is repeated with more steps, so a quarter at most is wasted.
        let effort = PROVER_EFFORT.max(3 * self.steps);
        let children = match examine(&mut self.search, &open, effort, best, budget)? {
            Examined::Children(children) => children,
            Examined::Open => vec![open],
        };
        if goal == Goal::AnyTree || self.queue.len() >= LONGEST_QUEUE || !self.stack.is_empty() {
            self.stack.extend(children);
        } else {
            self.queue.extend(children);
        }
        self.steps += budget.steps() - before;
        Ok(true)
    }

    /// The dive passes over what it cannot settle, since it proves nothing.
    fn dive_on(
        &mut self,
        best: &mut Option<Scheduled>,
        budget: &mut Budget,
    ) -> Result<(), StopReason> {
        let Some(open) = self.dive.pop() else { return Ok(()) };
        let before = budget.steps();
        if let Examined::Children(children) =
            examine(&mut self.search, &open, PROVER_EFFORT, best, budget)?
        {
            self.dive.extend(children);
        }
        self.dived_steps += budget.steps() - before;
        Ok(())
    }
}

/// It uses the first prover's tries and answers.
#[derive(Default)]
struct Scout {
    families: BinaryHeap<Open>,
    /// Each round through all families spends this many times more on each than the first.
    thoroughness: u64,
    dive: Vec<Open>,
    nodes_left: u64,
    steps: u64,
}

impl Scout {
    fn advance(
        &mut self,
        search: &mut Search,
        best: &mut Option<Scheduled>,
        budget: &mut Budget,
    ) -> Result<(), StopReason> {
        let before = budget.steps();
        budget.step()?;
        let effort = SCOUT_EFFORT.saturating_mul(self.thoroughness);
        let ceiling = Ceiling::below(best.as_ref());
        if self.nodes_left > 0
            && let Some(open) = self.dive.pop()
        {
            self.nodes_left -= 1;
            if let Examined::Children(children) = examine(search, &open, effort, best, budget)? {
                self.dive.extend(children);
            }
        } else if let Some(open) = self.families.pop().filter(|open| ceiling.admits(open.bound)) {
            match search.entry_to_divide(&open.partial) {
                Some(entry) => {
                    self.families.extend(match examine(search, &open, effort, best, budget)? {
                        Examined::Children(children) => children,
                        Examined::Open => search.children(&open, entry, ceiling, budget)?,
                    })
                }
                None => {
                    self.dive = vec![open];
                    self.nodes_left = DIVE_NODES.saturating_mul(self.thoroughness);
                }
            }
            if self.families.len() > LONGEST_QUEUE {
                self.families.clear();
            }
        } else {
            self.families = BinaryHeap::from_iter(search.root());
            self.thoroughness = self.thoroughness.saturating_mul(4).max(1);
        }
        self.steps += budget.steps() - before;
        Ok(())
    }
}

/// Prunes or solves a node, or else branches. Each search for a schedule gets `effort` steps.
fn examine(
    search: &mut Search,
    open: &Open,
    effort: u64,
    best: &mut Option<Scheduled>,
    budget: &mut Budget,
) -> Result<Examined, StopReason> {
    let pruned = Ok(Examined::Children(Vec::new()));
    let ceiling = Ceiling::below(best.as_ref());
    if !ceiling.admits(open.bound) {
        return pruned;
    }
    let Some(relaxations) = search.relax(&open.partial, budget)? else { return pruned };
    match search.has_schedule(&relaxations, effort, budget)? {
        Answer::No => return pruned,
        Answer::Open(_) => return Ok(Examined::Open),
        Answer::Yes => {}
    }
    if let Some(entry) = search.entry_to_settle(&open.partial) {
        return search.children(open, entry, ceiling, budget).map(Examined::Children);
    }

    let completion = search.complete(open, ceiling, budget)?;
    let mut at_fault = completion.at_fault;
    if let Some(whole) = &completion.tree {
        match search.schedule(whole, effort, budget)? {
            Some(found) => {
                budget.run.found_plan(found.tree.cost);
                *best = Some(found);
            }
            None => at_fault = search.entry_without_schedule(&completion, effort, budget)?,
        }
    }
    let ceiling = Ceiling::below(best.as_ref());
    let entry = at_fault.or_else(|| search.unfinished(&open.partial).first().copied());
    match entry.filter(|_| ceiling.admits(open.bound)) {
        Some(entry) => search.children(open, entry, ceiling, budget).map(Examined::Children),
        None => pruned,
    }
}

/// Improves `best` until the goal is reached. It gives the search that ended the proof, if any did.
pub(super) fn find<'a>(
    timings: &'a Timings<'a>,
    goal: Goal,
    best: &mut Option<Scheduled>,
    budget: &mut Budget,
) -> Result<Option<Search<'a>>, StopReason> {
    let entries = 0..timings.problem.members.len();
    let finest = Vec::from_iter(entries.clone().map(|entry| Division::finest(timings, entry)));
    let coarsest = Vec::from_iter(entries.map(|entry| Division::coarsest(timings, entry)));
    let merging = Merging::new(timings, budget)?.map(Rc::new);
    let prover = |divisions| Search::new(timings, divisions, merging.clone()).map(Prover::new);
    let Some(mut first) = prover(&finest) else { return Ok(None) };
    let mut second: Option<Prover> = None;
    let mut scout = Scout::default();
    let mut polisher = Polisher::default();
    // Refining takes a few steps for each kind and cell. It waits until the search has taken some.
    let graph = timings.problem.area().graph();
    let sizes = graph.reach.iter().zip(timings.problem.members.iter());
    let mut refine_at =
        sizes.map(|(reach, members)| (reach.cell_count() * members.kinds.len()) as u64).sum();

    while goal == Goal::CheapestTree || best.is_none() {
        let lead = first.steps.saturating_sub(HEAD_START);
        if first.steps > refine_at {
            refine_at = u64::MAX;
            first.search.forest.refine(budget)?;
        }
        let second_steps = second.as_ref().map_or(0, |second| second.steps);
        if scout.steps * STEPS_PER_SCOUT_STEP < lead {
            scout.advance(&mut first.search, best, budget)?;
        } else if finest != coarsest && second_steps * STEPS_PER_SECOND_PROVER_STEP < lead {
            let Some(mut other) = second.take().or_else(|| prover(&coarsest)) else {
                return Ok(None);
            };
            if !other.advance(goal, best, budget)? {
                return Ok(Some(other.search));
            }
            second = Some(other);
        } else if !first.advance(goal, best, budget)? {
            return Ok(Some(first.search));
        }
        if let Some(best) = best.as_mut().filter(|_| goal == Goal::CheapestTree) {
            polisher.advance(best, lead / STEPS_PER_POLISHING_STEP, budget)?;
        }
        if first.search.bytes() + second.as_ref().map_or(0, |second| second.search.bytes())
            > MOST_BYTES
        {
            return Err(StopReason::IterationLimit);
        }
    }
    Ok(None)
}

/// A limit may end a long search at any time. So the best tree's deviation is lowered on the way.
#[derive(Default)]
struct Polisher {
    /// The cost of the tree that had its turn last.
    cost: Option<f64>,
    steps: u64,
}

impl Polisher {
    const EFFORT: u64 = 100_000;

    fn advance(
        &mut self,
        best: &mut Scheduled,
        share: u64,
        budget: &mut Budget,
    ) -> Result<(), StopReason> {
        if self.steps < share && self.cost != Some(best.tree.cost) {
            let before = budget.steps();
            budget.within(Self::EFFORT, |budget| best.polish(budget))?;
            self.cost = Some(best.tree.cost);
            self.steps += budget.steps() - before;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests;
