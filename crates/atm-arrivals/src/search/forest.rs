//! The tries of all entries, with their hulls.

use atm_grid::Route;
use atm_types::StopReason;

use super::budget::Budget;
use super::hull::{Hulls, Timed};
use super::spacing::Spacing;
use super::trie::{Branch, Division, Trie};
use crate::timings::Timings;

pub(super) struct Forest<'a> {
    pub tries: Vec<Trie<'a>>,
    pub hulls: Vec<Hulls<'a>>,
    pub spacing: Option<Spacing<'a>>,
}

impl<'a> Forest<'a> {
    /// With a division for each entry. `None` if some entry has no usable route.
    pub fn new(timings: &'a Timings<'a>, divisions: &[Division]) -> Option<Self> {
        let entries = divisions.iter().enumerate();
        let tries = entries.map(|(entry, &division)| Trie::new(timings, entry, division));
        Some(Self {
            tries: tries.collect::<Option<_>>()?,
            hulls: (0..divisions.len()).map(|entry| Hulls::new(timings, entry)).collect(),
            spacing: Spacing::new(timings),
        })
    }

    /// About how much memory it takes.
    pub fn bytes(&self) -> usize {
        let branches: usize = self.tries.iter().map(Trie::branch_count).sum();
        let hulls: usize = self.hulls.iter().map(Hulls::bytes).sum();
        2 * size_of::<Branch>() * branches + hulls + self.spacing.as_ref().map_or(0, Spacing::bytes)
    }

    /// The hull and course of a branch of each entry; `None` if one of them has none.
    pub fn timed(
        &mut self,
        branches: &[u32],
        budget: &mut Budget,
    ) -> Result<Option<Vec<Timed>>, StopReason> {
        let mut all = Vec::with_capacity(branches.len());
        for ((trie, hulls), &branch) in self.tries.iter_mut().zip(&mut self.hulls).zip(branches) {
            let Some(timed) = hulls.of_branch(trie, branch, &mut self.spacing, budget)? else {
                return Ok(None);
            };
            all.push(timed);
        }
        Ok(Some(all))
    }

    /// Gives all families the envelopes that know the wind.
    pub fn refine(&mut self, budget: &mut Budget) -> Result<(), StopReason> {
        self.hulls
            .iter_mut()
            .zip(&self.tries)
            .try_for_each(|(hulls, trie)| hulls.refine(trie, budget))
    }

    /// The routes of a whole tree.
    pub fn routes(&self, branches: &[u32]) -> Vec<Route> {
        let routes = self.tries.iter().zip(branches);
        routes.map(|(trie, &branch)| trie.graph.route(&trie.edges(branch))).collect()
    }
}
