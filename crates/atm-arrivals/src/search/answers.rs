//! Whether a signature has a schedule, and the answers already found.

use atm_types::StopReason;
use rustc_hash::FxHashMap;

use super::budget::Budget;
use super::holes;
use super::jobs::Jobs;
use super::sequence::Sequencer;
use super::signature::Signature;

/// So many landing orders that worked are tried on a new signature before any search.
const ORDERS_KEPT: usize = 6;
/// The answers start afresh at this many, which bounds their memory.
const MOST_ANSWERS: usize = 1_000_000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Answer {
    Yes,
    No,
    /// So many steps did not settle it.
    Open(u64),
}

#[derive(Default)]
pub(super) struct Answers {
    known: FxHashMap<Signature, Answer>,
    /// The orders that worked last, the newest first.
    orders: Vec<Box<[u8]>>,
}

impl Answers {
    /// What is known of a signature, unless a search of `effort` steps may find out more.
    pub fn known(&self, signature: &Signature, effort: u64) -> Option<Answer> {
        let answer = *self.known.get(signature)?;
        (!matches!(answer, Answer::Open(tried) if tried < effort)).then_some(answer)
    }

    /// Searches for at most `effort` steps. With the answer `Yes` it gives the landing times.
    pub fn search(
        &mut self,
        signature: &Signature,
        jobs: &Jobs,
        effort: u64,
        budget: &mut Budget,
    ) -> Result<(Answer, Option<Vec<i64>>), StopReason> {
        // The gaps of all pairs take about as long as this many steps.
        budget.steps_of(jobs.gaps.len() / 16)?;
        let found = budget.within(effort, |budget| self.schedule(jobs, budget))?;
        let answer = match &found {
            Some(Some(_)) => Answer::Yes,
            Some(None) => Answer::No,
            None => Answer::Open(effort),
        };
        if self.known.len() == MOST_ANSWERS {
            self.known.clear();
        }
        self.known.insert(signature.clone(), answer);
        Ok((answer, found.flatten()))
    }

    fn schedule(
        &mut self,
        jobs: &Jobs,
        budget: &mut Budget,
    ) -> Result<Option<Vec<i64>>, StopReason> {
        let order = match self.orders.iter().position(|order| jobs.earliest_in(order).is_some()) {
            Some(known) => self.orders.remove(known),
            None => {
                let Some(mut sequencer) = Sequencer::new(jobs) else { return Ok(None) };
                let Some(order) = sequencer.any_order(budget)? else { return Ok(None) };
                order
            }
        };
        self.orders.insert(0, order);
        self.orders.truncate(ORDERS_KEPT);
        holes::schedule(jobs, &self.orders[0], budget)
    }
}
