//! The joint states of a few agents, and the steps between them.
//!
//! An agent is in a cell, or it has *finished*: it stands on its goal and stays there for good.
//! Each step costs one for each agent that has not finished, and finishing is free. So the cost of
//! a way from the starts to the state in which all have finished is the sum of the last arrival
//! times, and a state need not hold the time.
//!
//! Costs are counted as *delay*: the cost of a step, less what it takes off the distances to the
//! goals. That is 0 for a move towards the goal, 1 for a wait, and 2 for a move away.
//!
//! Four agents have 625 ways to take a step. So they take *turns* within it, and each state has
//! about five successors (operator decomposition; Standley, AAAI 2010). An agent may move into the
//! cell of one whose turn is still to come. The turns up to that one's are then taken at once. So
//! no two agents of a state share a cell, and no state need remember a move to rule out a swap.

use super::grid::{Cell, Grid, NONE};

/// The most agents in a team.
pub(super) const LARGEST_TEAM: usize = 6;

#[derive(Clone, Copy, PartialEq)]
pub(super) struct State {
    /// For each member its cell, or [`Team::finished`]. The rest is zero.
    pub parts: [Cell; LARGEST_TEAM],
    /// The members before this one have made their move of the present step.
    pub turn: u32,
}

#[derive(Clone, Copy)]
pub(super) enum Direction {
    Forwards,
    Backwards,
}

pub(super) struct Team<'a> {
    pub grid: &'a Grid,
    pub agents: &'a [usize],
}

impl Team<'_> {
    /// The most agents whose state has a [number](Self::number).
    pub fn largest(grid: &Grid) -> usize {
        let fits = |&size: &usize| Self::state_count(grid, size) < u64::MAX;
        (1..=LARGEST_TEAM).rfind(fits).unwrap_or(1)
    }

    /// The numbers that the states of so many agents take up, or the greatest number.
    pub fn state_count(grid: &Grid, size: usize) -> u64 {
        (grid.cells() as u64 + 1).saturating_pow(size as u32).saturating_mul(size as u64)
    }

    /// What stands in a state for a member that has finished.
    #[inline]
    pub fn finished(&self) -> Cell {
        self.grid.cells() as Cell
    }

    pub fn start(&self) -> State {
        self.state_of(|agent| self.grid.starts[agent])
    }

    pub fn end(&self) -> State {
        self.state_of(|_| self.finished())
    }

    fn state_of(&self, of_agent: impl Fn(usize) -> Cell) -> State {
        let part = |member| self.agents.get(member).map_or(0, |&agent| of_agent(agent));
        State { parts: std::array::from_fn(part), turn: 0 }
    }

    /// A number for a turn and some members' parts of a state, with one digit for each.
    #[inline]
    pub fn number(&self, turn: u32, parts: impl Iterator<Item = Cell>) -> u64 {
        let base = u64::from(self.finished()) + 1;
        parts.fold(turn.into(), |number, part| number * base + u64::from(part))
    }

    #[inline]
    pub fn number_of(&self, state: &State) -> u64 {
        self.number(state.turn, state.parts[..self.agents.len()].iter().copied())
    }

    /// Where a member is in a state.
    #[inline]
    pub fn cell(&self, state: &State, member: usize) -> Cell {
        let has_finished = state.parts[member] == self.finished();
        if has_finished { self.grid.goals[self.agents[member]] } else { state.parts[member] }
    }

    /// The member whose turn led to a state.
    #[inline]
    pub fn last_mover(&self, state: &State) -> usize {
        (state.turn as usize).checked_sub(1).unwrap_or(self.agents.len() - 1)
    }

    /// Visits each state that is one turn away, or several that go together, with their delay.
    #[inline]
    pub fn turns(&self, state: &State, direction: Direction, mut visit: impl FnMut(&State, u32)) {
        let count = self.agents.len();
        let mut before = [NONE; LARGEST_TEAM];
        for (member, cell) in before.iter_mut().enumerate().take(count) {
            *cell = self.cell(state, member);
        }
        let member = match direction {
            Direction::Forwards => state.turn as usize,
            Direction::Backwards => self.last_mover(state),
        };
        let mut turns = Turns { team: self, direction, before, after: before, state: *state };
        turns.take(member, 0, &mut visit);
    }
}

/// The turns that lead from one state to the next. Backwards, the members go in reverse order.
struct Turns<'a> {
    team: &'a Team<'a>,
    direction: Direction,
    /// Each member's cell before these turns, and after those taken so far.
    before: [Cell; LARGEST_TEAM],
    after: [Cell; LARGEST_TEAM],
    state: State,
}

impl Turns<'_> {
    /// Tries each move of a member.
    fn take(&mut self, member: usize, delay: u32, visit: &mut impl FnMut(&State, u32)) {
        let grid = self.team.grid;
        let agent = self.team.agents[member];
        let finished = self.team.finished();
        let from = self.before[member];
        let part = self.state.parts[member];
        let is_forwards = matches!(self.direction, Direction::Forwards);
        if part == finished {
            self.try_move(member, finished, from, delay, visit);
            if !is_forwards {
                self.try_move(member, from, from, delay, visit);
            }
        } else {
            let distance = grid.distance(agent, from);
            for to in grid.moves(from) {
                let other = grid.distance(agent, to);
                let more = if is_forwards { 1 + other - distance } else { 1 + distance - other };
                self.try_move(member, to, to, delay + more, visit);
            }
            if distance == 0 && is_forwards {
                self.try_move(member, finished, from, delay, visit);
            }
        }
        self.state.parts[member] = part;
        self.after[member] = from;
    }

    /// Goes on from one move, unless it has a conflict with a member that has had its turn.
    #[inline(always)]
    fn try_move(
        &mut self,
        member: usize,
        part: Cell,
        to: Cell,
        delay: u32,
        visit: &mut impl FnMut(&State, u32),
    ) {
        let count = self.team.agents.len();
        let (moved, waiting) = match self.direction {
            Direction::Forwards => (0..member, member + 1..count),
            Direction::Backwards => (member + 1..count, 0..member),
        };
        let conflicts = |other: usize| {
            let swaps = self.after[other] == self.before[member] && self.before[other] == to;
            swaps || self.after[other] == to
        };
        if moved.clone().any(conflicts) {
            return;
        }
        self.state.parts[member] = part;
        self.after[member] = to;
        let must_leave = |other: usize| {
            let cell = self.before[other];
            cell == to || self.after[moved.clone()].contains(&cell)
        };
        let goes_on = waiting.into_iter().any(must_leave);
        match self.direction {
            Direction::Forwards if goes_on => self.take(member + 1, delay, visit),
            Direction::Backwards if goes_on => self.take(member - 1, delay, visit),
            Direction::Forwards => {
                self.state.turn = if member + 1 == count { 0 } else { member as u32 + 1 };
                visit(&self.state, delay);
            }
            Direction::Backwards => {
                self.state.turn = member as u32;
                visit(&self.state, delay);
            }
        }
    }
}
