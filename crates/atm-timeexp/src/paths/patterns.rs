//! A lower bound on the delay that a [team](super::team) still has ahead of it: additive pattern
//! databases (Felner, Korf and Hanan, Journal of Artificial Intelligence Research, 2004).
//!
//! A *pattern* is two or three of the agents. Its table holds their least delay from each of their
//! joint states, if they were alone. Other agents only take moves away, so that bounds their delay
//! in the team. The delays of two patterns with no agent in common add up.
//!
//! The bound is the greatest such sum. No step lowers it by more than its own delay, because that
//! holds for each table: the bound is *consistent*.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::buckets::Buckets;
use super::team::{Direction, State, Team};
use crate::budget::{Budget, Pause};

/// In a table: the agents cannot reach their goals from this state.
const DEAD: u16 = u16::MAX;
/// All tables together have at most so many entries.
const MOST_ENTRIES: u64 = 100_000_000;

/// The tables made so far, by their agents.
#[derive(Default)]
pub(super) struct Tables {
    known: FxHashMap<Vec<usize>, Rc<[u16]>>,
    entries: u64,
}

struct Pattern {
    /// Places in the team.
    members: Vec<usize>,
    /// For each turn of the team, that of the pattern.
    turns: Vec<u32>,
    delays: Rc<[u16]>,
}

pub(super) struct Patterns {
    all: Vec<Pattern>,
    /// The pairs of patterns with no agent in common.
    disjoint: Vec<[usize; 2]>,
    /// Room for each pattern's delay.
    delays: Vec<u32>,
}

impl Patterns {
    /// With the largest patterns whose tables take about `effort` iterations at most.
    pub fn new(
        team: &Team,
        tables: &mut Tables,
        effort: u64,
        budget: &mut Budget,
    ) -> Result<Self, Pause> {
        let count = team.agents.len();
        let mut all = Vec::new();
        for size in (2..=3).filter(|&size| size < count) {
            let subsets = (0_u32..1 << count).filter(|bits| bits.count_ones() as usize == size);
            let members = |bits: u32| Vec::from_iter((0..count).filter(|at| bits >> at & 1 == 1));
            let subsets = Vec::from_iter(subsets.map(members));
            let states = Team::state_count(team.grid, size);
            let entries = states.saturating_mul(subsets.len() as u64);
            if entries > effort || entries > MOST_ENTRIES {
                break;
            }
            for members in subsets {
                let agents = Vec::from_iter(members.iter().map(|&member| team.agents[member]));
                let delays = tables.of(&Team { grid: team.grid, agents: &agents }, budget)?;
                let moved = |turn: usize| members.partition_point(|&member| member < turn);
                let turns = (0..count).map(|turn| (moved(turn) % size) as u32).collect();
                all.push(Pattern { members, turns, delays });
            }
        }
        let pairs = (0..all.len()).flat_map(|b| (0..b).map(move |a| [a, b]));
        let disjoint =
            pairs.filter(|&[a, b]| all[a].members.iter().all(|one| !all[b].members.contains(one)));
        Ok(Self { disjoint: disjoint.collect(), delays: vec![0; all.len()], all })
    }

    /// The number of looks into tables for one bound.
    pub fn count(&self) -> u64 {
        self.all.len() as u64
    }

    /// `None` if the team cannot reach its goals from this state.
    #[inline]
    pub fn bound(&mut self, team: &Team, state: &State) -> Option<u32> {
        let mut bound = 0;
        for (pattern, own) in self.all.iter().zip(&mut self.delays) {
            let parts = pattern.members.iter().map(|&member| state.parts[member]);
            let number = team.number(pattern.turns[state.turn as usize], parts);
            *own = Some(pattern.delays[number as usize]).filter(|&delay| delay != DEAD)?.into();
            bound = bound.max(*own);
        }
        let sums = self.disjoint.iter().map(|&[a, b]| self.delays[a] + self.delays[b]);
        Some(sums.fold(bound, u32::max))
    }
}

impl Tables {
    fn of(&mut self, team: &Team, budget: &mut Budget) -> Result<Rc<[u16]>, Pause> {
        if let Some(known) = self.known.get(team.agents) {
            return Ok(known.clone());
        }
        let table: Rc<[u16]> = least_delays(team, budget)?.into();
        if self.entries > MOST_ENTRIES {
            *self = Self::default();
        }
        self.entries += table.len() as u64;
        self.known.insert(team.agents.to_vec(), table.clone());
        Ok(table)
    }
}

/// Dijkstra's algorithm, backwards from the state in which all have finished. A delay that does not
/// fit is stored as the longest that does, which keeps it a consistent bound.
fn least_delays(team: &Team, budget: &mut Budget) -> Result<Vec<u16>, Pause> {
    let mut delays = vec![DEAD; Team::state_count(team.grid, team.agents.len()) as usize];
    delays[team.number_of(&team.end()) as usize] = 0;
    let mut open = Buckets::with(0, team.end());
    while let Some((delay, state)) = open.pop() {
        if delay > delays[team.number_of(&state) as usize].into() {
            continue;
        }
        team.turns(&state, Direction::Backwards, |before, more| {
            let total = (delay + more).min(u32::from(DEAD) - 1);
            let known = &mut delays[team.number_of(before) as usize];
            if total < u32::from(*known) {
                *known = total as u16;
                open.push(total, *before);
            }
        });
        budget.spend(1)?;
    }
    Ok(delays)
}
