//! Proofs for groups of a few agents, by independence detection (Standley, AAAI 2010).
//!
//! The agents are split into groups, and each group has its [best paths](super::joint) as if it
//! were alone. Any plan gives each group such paths too, so the sum of their costs is a lower
//! bound. If a group has no paths, there is no plan. If no two groups conflict, their paths are an
//! optimal plan. Otherwise two that do are merged, the smallest first.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::grid::{Grid, Path, cell_at, cost};
use super::joint::JointSearch;
use super::patterns::{Patterns, Tables};
use super::team::Team;
use crate::budget::{Budget, Pause};

/// How a turn ends.
pub(super) enum Verdict {
    /// The groups' paths are an optimal plan.
    Optimal,
    Infeasible,
    /// Only groups that are too large to merge have conflicts.
    TooLarge,
}

pub(super) struct Groups<'a> {
    grid: &'a Grid,
    /// For each agent, the first agent of its group.
    leaders: Vec<usize>,
    pub paths: Vec<Path>,
    tables: Tables,
    /// The agents whose search the last turn has paused, and that search.
    paused: Option<(Vec<usize>, JointSearch)>,
}

impl<'a> Groups<'a> {
    /// With each agent on its own. All can reach their goals.
    pub fn new(grid: &'a Grid) -> Self {
        let shortest_path = |agent: usize| {
            let nearer = |&cell: &_| {
                let distance = grid.distance(agent, cell);
                grid.neighbours(cell).find(|&next| grid.distance(agent, next) < distance)
            };
            std::iter::successors(Some(grid.starts[agent]), nearer).collect()
        };
        Self {
            grid,
            leaders: (0..grid.agents()).collect(),
            paths: (0..grid.agents()).map(shortest_path).collect(),
            tables: Tables::default(),
            paused: None,
        }
    }

    pub fn bound(&self) -> u64 {
        cost(&self.paths)
    }

    /// Merges groups for one turn. Tables for a merged group may take about `effort` iterations.
    pub fn merge(&mut self, effort: u64, budget: &mut Budget) -> Result<Verdict, Pause> {
        let largest = Team::largest(self.grid);
        loop {
            let conflicts = self.conflicts(budget)?;
            if conflicts.is_empty() {
                return Ok(Verdict::Optimal);
            }
            let mut sizes = vec![0; self.leaders.len()];
            for &leader in &self.leaders {
                sizes[leader] += 1;
            }
            let size = |&[a, b]: &[usize; 2]| sizes[a] + sizes[b];
            let smallest = conflicts.iter().map(size).min().filter(|&size| size <= largest);
            let Some(smallest) = smallest else { return Ok(Verdict::TooLarge) };

            // A group that has been merged has new paths, so its other conflicts must wait.
            let mut is_merged = vec![false; self.leaders.len()];
            for [a, b] in conflicts.into_iter().filter(|pair| size(pair) == smallest) {
                if is_merged[a] || is_merged[b] {
                    continue;
                }
                if !self.merge_pair([a, b], effort, budget)? {
                    return Ok(Verdict::Infeasible);
                }
                is_merged[a] = true;
                is_merged[b] = true;
            }
        }
    }

    /// Says whether the two groups have paths together.
    fn merge_pair(
        &mut self,
        leaders: [usize; 2],
        effort: u64,
        budget: &mut Budget,
    ) -> Result<bool, Pause> {
        let is_member = |&agent: &usize| leaders.contains(&self.leaders[agent]);
        let agents = Vec::from_iter((0..self.leaders.len()).filter(is_member));
        let team = Team { grid: self.grid, agents: &agents };
        let patterns = Patterns::new(&team, &mut self.tables, effort, budget)?;
        // Larger patterns are worth a new start.
        let paused = self.paused.take().filter(|(members, search)| {
            *members == agents && search.patterns().count() >= patterns.count()
        });
        let search = paused.map(|(_, search)| search).or_else(|| JointSearch::new(&team, patterns));
        let Some(mut search) = search else { return Ok(false) };
        let found = search.best_paths(&team, budget);
        if found.is_err() {
            self.paused = Some((agents.clone(), search));
        }
        let Some(paths) = found? else { return Ok(false) };
        for (&agent, path) in agents.iter().zip(paths) {
            self.leaders[agent] = agents[0];
            self.paths[agent] = path;
        }
        Ok(true)
    }

    /// The leaders of groups that conflict. It has some pair if there is any.
    fn conflicts(&self, budget: &mut Budget) -> Result<BTreeSet<[usize; 2]>, Pause> {
        let mut pairs = BTreeSet::new();
        let mut occupants = FxHashMap::default();
        for step in 1..self.paths.iter().map(Vec::len).max().unwrap_or(0) {
            occupants.clear();
            for (agent, path) in self.paths.iter().enumerate() {
                let from = cell_at(path, step - 1);
                let to = cell_at(path, step);
                let comes_from_there = |&other: &usize| cell_at(&self.paths[other], step - 1) == to;
                let swapping = occupants.get(&from).copied().filter(comes_from_there);
                let sharing = occupants.insert(to, agent);
                for other in swapping.into_iter().chain(sharing) {
                    let mut pair = [self.leaders[agent], self.leaders[other]];
                    pair.sort_unstable();
                    debug_assert_ne!(pair[0], pair[1], "a group's own paths have no conflict");
                    pairs.insert(pair);
                }
            }
            budget.spend(1 + self.paths.len() as u64 / 8)?;
        }
        Ok(pairs)
    }
}
