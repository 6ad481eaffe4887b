//! The best paths of a few agents, by A* over their [joint states](super::team).
//!
//! A state's *estimate* is its delay so far plus the [bound](super::patterns) on the rest. The
//! bound is consistent, so estimates never fall along a way, and the search takes them in rising
//! order. The first way to the end is therefore the cheapest. There are finitely many states, so a
//! search that runs out of them proves that there is no plan.

use super::buckets::Buckets;
use super::grid::{Path, trimmed};
use super::patterns::Patterns;
use super::reached::Reached;
use super::team::{Direction, State, Team};
use crate::budget::{Budget, Pause};

/// It gives up once its states take so many bytes, or where delays would outgrow 16 bits.
const MOST_BYTES: usize = 600_000_000;
const LONGEST_DELAY: u32 = 65_000;

/// A state that waits for its successors to be made.
#[derive(Clone, Copy)]
struct Open {
    state: State,
    delay: u16,
}

/// A search that can go on after a pause.
pub(super) struct JointSearch {
    patterns: Patterns,
    reached: Reached,
    open: Buckets<Open>,
    /// The states in `open`.
    waiting: usize,
}

impl JointSearch {
    /// `None` if the patterns prove that the team has no paths.
    pub fn new(team: &Team, mut patterns: Patterns) -> Option<Self> {
        let start = team.start();
        let open = Buckets::with(patterns.bound(team, &start)?, Open { state: start, delay: 0 });
        let mut reached = Reached::default();
        *reached.entry(team, &start) = 0;
        Some(Self { patterns, reached, open, waiting: 1 })
    }

    pub fn patterns(&self) -> &Patterns {
        &self.patterns
    }

    /// The cheapest paths of the team on its own; `None` if it is proved that there are none.
    pub fn best_paths(
        &mut self,
        team: &Team,
        budget: &mut Budget,
    ) -> Result<Option<Vec<Path>>, Pause> {
        let end = team.end();
        while let Some(estimate) = self.open.least_key() {
            let bytes = self.reached.bytes() + self.waiting * size_of::<Open>();
            if estimate > LONGEST_DELAY || bytes > MOST_BYTES {
                return Err(Pause::Spent);
            }
            budget.spend(1 + self.patterns.count() / 8)?;
            let Some((_, Open { state, delay })) = self.open.pop() else { break };
            self.waiting -= 1;
            if state == end {
                return Ok(Some(self.paths(team)));
            }
            if delay == self.reached.delay(team, &state) {
                self.expand(team, Open { state, delay });
            }
        }
        Ok(None)
    }

    /// Queues each successor that has not been reached as cheaply before.
    #[inline]
    fn expand(&mut self, team: &Team, from: Open) {
        team.turns(&from.state, Direction::Forwards, |&state, more| {
            let delay = from.delay + more as u16;
            let least = self.reached.entry(team, &state);
            if delay < *least {
                *least = delay;
                if let Some(rest) = self.patterns.bound(team, &state) {
                    self.open.push(u32::from(delay) + rest, Open { state, delay });
                    self.waiting += 1;
                }
            }
        });
    }

    /// A cheapest way, read backwards from the end. It has no circle: a turn with no delay brings
    /// an agent nearer to its goal, or finishes it, or passes over one that has finished.
    fn paths(&mut self, team: &Team) -> Vec<Path> {
        let start = team.start();
        let mut steps = Vec::new();
        let mut next = Some(team.end());
        while let Some(state) = next.take() {
            steps.extend((state.turn == 0).then_some(state));
            if state == start {
                break;
            }
            let delay = u32::from(self.reached.delay(team, &state));
            team.turns(&state, Direction::Backwards, |before, more| {
                // Where all have finished, the way back must also undo that, or it goes round.
                let is_idle = |state: &State| state.parts == team.end().parts;
                let is_better = next.as_ref().is_none_or(is_idle);
                if is_better && u32::from(self.reached.delay(team, before)) + more == delay {
                    next = Some(*before);
                }
            });
            debug_assert!(next.is_some(), "a state is reached from one that was");
        }
        let path = |member| steps.iter().rev().map(|state| team.cell(state, member)).collect();
        (0..team.agents.len()).map(|member| trimmed(path(member))).collect()
    }
}
