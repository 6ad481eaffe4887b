//! The best plan so far.

use atm_grid::Route;
use atm_types::StopReason;

use super::budget::Budget;
use super::deviation::{self, Incumbent};
use super::jobs::Jobs;
use crate::Plan;
use crate::timings::Timings;

/// Costs that differ by less than this share are equal.
const TIE: f64 = 1e-11;

/// A whole tree with its scheduling problem.
pub(super) struct Tree {
    pub cost: f64,
    pub routes: Vec<Route>,
    pub jobs: Jobs,
    /// An aircraft that lands at its target has entered at its planned time.
    pub targets: Vec<i64>,
}

/// A tree and a schedule for it.
pub(super) struct Scheduled {
    pub tree: Tree,
    landings: Vec<i64>,
    pub deviation: i64,
}

impl Scheduled {
    pub fn new(tree: Tree, landings: Vec<i64>) -> Self {
        let deviation =
            landings.iter().zip(&tree.targets).map(|(time, target)| (time - target).abs());
        Self { deviation: deviation.sum(), tree, landings }
    }

    /// Lowers the deviation on this tree, and gives a lower bound on it. Without holes that is the
    /// deviation itself. What was found stays if the budget ends.
    pub fn polish(&mut self, budget: &mut Budget) -> Result<i64, StopReason> {
        let mut best = Incumbent { deviation: self.deviation, landings: None };
        let bound =
            deviation::minimise_past_holes(&self.tree.jobs, &self.tree.targets, &mut best, budget);
        if let Some(landings) = best.landings {
            self.landings = landings;
            self.deviation = best.deviation;
        }
        bound
    }

    pub fn plan(&self, timings: &Timings) -> Plan {
        let late = self.landings.iter().zip(&self.tree.targets).map(|(time, target)| time - target);
        let entry_times =
            Vec::from_iter(late.enumerate().map(|(one, late)| timings.planned(one) + late));
        timings.plan(self.tree.routes.iter().cloned(), &entry_times)
    }
}

/// Which trees a search is after.
#[derive(Clone, Copy)]
pub(super) struct Ceiling(f64);

impl Ceiling {
    /// Those that cost less than the best one, if there is one.
    pub fn below(best: Option<&Scheduled>) -> Self {
        Self(best.map_or(f64::INFINITY, |best| best.tree.cost / (1.0 + TIE)))
    }

    /// Those that cost no more than the best one.
    pub fn at(best: &Scheduled) -> Self {
        Self((best.tree.cost * (1.0 + TIE)).next_up())
    }

    pub fn admits(self, cost: f64) -> bool {
        cost < self.0
    }
}
