//! Our own method: branch and cut over paths and passing orders.
//!
//! | part | modules, in the order to read them |
//! | --- | --- |
//! | One aircraft on one path | [`flight`], [`timing`] |
//! | Where two aircraft conflict | [`zone`], [`cell`], [`encounters`] |
//! | The lower bound | [`relaxation`], [`mesh`], [`dual`] |
//! | The search | [`node`], [`tree`] |
//! | Long streams of aircraft | [`division`] |
//! | Plans and bounds with inertia | [`motion`], [`inertia`], [`bands`] |
//!
//! Groups of aircraft that cannot meet have a tree each. Their costs add up, and so do their
//! bounds.

mod bands;
mod cell;
mod division;
mod dual;
mod encounters;
mod flight;
mod inertia;
mod mesh;
mod motion;
mod node;
mod relaxation;
mod timing;
mod tree;
mod zone;

use std::collections::VecDeque;

use atm_types::{InvalidInput, Limits, Outcome, Run, SolveError, Solver, StopReason};

use self::division::{Division, Hopeless, LARGEST_WHOLE};
use self::encounters::Encounters;
use self::tree::{Tree, Turn};
use super::{Diagnosis, Plan, ScheduledRouting};

/// Without any limit, it stops after this many iterations.
const DEFAULT_EFFORT: u64 = 20_000;
/// A group of aircraft is searched for this many at a time.
const EFFORT_PER_TURN: u64 = 500;
/// A large group is [divided](division) after its first turn, and again after each power of this.
const TURNS_PER_DIVISION: u64 = 4;
/// One question about which aircraft are at fault gets this many.
const EFFORT_PER_QUESTION: u64 = 500;

/// The default method, which is global: branch and bound over paths and passing orders, with a
/// conic program at each node.
///
/// The unknowns are the times at which each aircraft passes some points of its path. Points of the
/// conflict zones are added where the times break an order. They are an inner approximation, which
/// gives the bound and the proofs of infeasibility. With a margin of time they are an outer one,
/// which gives plans that are safe at every instant. The margin narrows until the two meet within
/// the [gap](Self::with_gap).
///
/// Where aircraft have inertia, a node that is safe without it is solved again with it, by
/// sequential quadratic programming. Every bound is a Lagrangian relaxation, worked out from the
/// programs' multipliers, and counts the inertia. Under a limit, a node that stays open is solved
/// on ever shorter pieces.
///
/// Groups of aircraft that cannot meet are searched apart. A large group is also split in time,
/// which gives a bound, and plans that can be joined. An iteration is one program, or one
/// aircraft's part in a program with inertia. It runs on one thread and uses no random numbers.
///
/// The [module's page](crate::routing) has an example.
///
/// # Errors
///
/// No problem is refused. If there is no plan, the outcome's status and its [`Diagnosis`] say so.
#[derive(Clone, Debug)]
pub struct BranchAndCut {
    gap: f64,
}

impl Default for BranchAndCut {
    fn default() -> Self {
        Self { gap: 5e-4 }
    }
}

impl BranchAndCut {
    /// A plan is optimal if none is cheaper by more than this share, from 10⁻⁶ to 0.1, in place of
    /// 0.05 %.
    pub fn with_gap(self, gap: f64) -> Result<Self, InvalidInput> {
        Ok(Self { gap: InvalidInput::check("the gap", gap, 1e-6..=0.1, "")? })
    }

    /// The turn with this number, counted from one, of a group. It fails if there is no plan.
    fn take_turn(
        &self,
        group: &ScheduledRouting,
        tree: &mut Tree,
        turns: u64,
        run: &mut Run,
    ) -> Result<Turn, Diagnosis> {
        let turn = tree.take_turn(EFFORT_PER_TURN, run);
        if tree.best.is_none() && tree.bound().is_infinite() {
            return Err(culprits(group, run));
        }
        let is_due = TURNS_PER_DIVISION.pow(turns.ilog(TURNS_PER_DIVISION)) == turns;
        if is_due && matches!(turn, Turn::Paused) && group.aircraft().len() > LARGEST_WHOLE {
            let effort = turns * EFFORT_PER_TURN;
            let division = Division { gap: self.gap, effort, is_thorough: turns > 1 };
            // It has no plan before its end, so the tree keeps a share of the limits.
            let mut own = Run::start(&most_of(run.remaining()));
            let found = division.split(group, &mut own);
            run.count(own.iterations());
            tree.learn(found.map_err(|Hopeless(part)| culprits(&part, run))?);
        }
        // A search would find such a pair again below every branch.
        if turns == 1
            && tree.best.is_none()
            && let Some(pair) = inseparable_pair(group, run)
        {
            return Err(pair);
        }
        Ok(turn)
    }
}

impl Solver<ScheduledRouting> for BranchAndCut {
    fn name(&self) -> &str {
        "branch-and-cut"
    }

    fn solve(
        &self,
        problem: &ScheduledRouting,
        limits: &Limits,
    ) -> Result<Outcome<ScheduledRouting>, SolveError> {
        let _sizes = limits.enter_sizes();
        let mut run = if limits.is_bounded() {
            Run::start(limits)
        } else {
            Run::start(&limits.clone().with_iterations(DEFAULT_EFFORT))
        };
        if let Some(missed) = problem.missed_window() {
            return Ok(run.finish_infeasible(Some(missed)));
        }
        if let Some(pair) = problem.fixed_conflict() {
            return Ok(run.finish_infeasible(Some(named(problem, &pair))));
        }
        let groups = Encounters::new(problem).groups(&run);
        let parts = Vec::from_iter(groups.iter().map(|group| problem.only(group)));
        let mut trees = Vec::from_iter(
            parts.iter().map(|part| Tree::new(Encounters::new(part), self.gap, false)),
        );
        let bound = |trees: &[Tree]| trees.iter().map(Tree::bound).sum::<f64>().max(0.0);
        // The groups take turns, so that each soon has a plan.
        let mut waiting = VecDeque::from_iter((0..parts.len()).map(|part| (part, 1)));
        let mut stop = StopReason::Finished;
        while let Some((part, turns)) = waiting.pop_front() {
            let tree = &mut trees[part];
            let turn = match self.take_turn(&parts[part], tree, turns, &mut run) {
                Ok(turn) => turn,
                Err(diagnosis) => return Ok(run.finish_infeasible(Some(diagnosis))),
            };
            run.proved_bound(bound(&trees));
            let costs = trees.iter().map(|tree| tree.best.as_ref().map(|best| best.cost));
            if let Some(cost) = costs.sum::<Option<f64>>() {
                run.found_plan(cost);
            }
            let tree = &mut trees[part];
            // Under a limit, a search that has no proof goes on.
            let turn = match turn {
                Turn::Finished if limits.is_bounded() && tree.reopen() => Turn::Paused,
                other => other,
            };
            match (turn, run.limit_reached()) {
                (Turn::Finished, _) => {}
                (_, Some(limit)) => {
                    stop = limit;
                    break;
                }
                (Turn::Full, None) => stop = StopReason::IterationLimit,
                (Turn::Paused, None) => waiting.push_back((part, turns + 1)),
            }
        }
        let tolerance = trees.iter().map(Tree::tolerance).sum();
        let Some(plans) =
            trees.into_iter().map(|tree| Some(tree.best?.plan)).collect::<Option<Vec<_>>>()
        else {
            return Ok(run.finish_unknown(None, stop));
        };
        let mut flights =
            Vec::from_iter(groups.iter().flatten().zip(plans.iter().flat_map(Plan::flights)));
        flights.sort_by_key(|(aircraft, _)| **aircraft);
        run.finish_within(
            problem,
            Plan::new(flights.into_iter().map(|(_, flown)| flown.clone())),
            stop,
            tolerance,
        )
    }
}

/// Three quarters of the time and of the iterations.
fn most_of(mut limits: Limits) -> Limits {
    if let Some(time) = limits.time() {
        limits = limits.with_time(time / 4 * 3);
    }
    if let Some(iterations) = limits.iterations() {
        limits = limits.with_iterations(iterations / 4 * 3);
    }
    limits
}

fn named(problem: &ScheduledRouting, aircraft: &[usize]) -> Diagnosis {
    let ids = aircraft.iter().map(|&one| problem.aircraft()[one].id().clone());
    Diagnosis::Separation(ids.collect())
}

fn inseparable_pair(problem: &ScheduledRouting, run: &Run) -> Option<Diagnosis> {
    let mut pairs =
        Encounters::new(problem).pairs.into_iter().take_while(|_| run.limit_reached().is_none());
    pairs.find(|pair| is_infeasible(problem, pair, run)).map(|pair| named(problem, &pair))
}

/// For a problem that has no plan: a pair that cannot be separated, or else the aircraft that
/// cannot be shown to be needless for that.
fn culprits(problem: &ScheduledRouting, run: &Run) -> Diagnosis {
    inseparable_pair(problem, run).unwrap_or_else(|| {
        // A deletion filter: each aircraft is dropped if the rest is still proved infeasible.
        let mut kept = Vec::from_iter(0..problem.aircraft().len());
        for aircraft in 0..problem.aircraft().len() {
            let rest = Vec::from_iter(kept.iter().copied().filter(|&other| other != aircraft));
            if run.limit_reached().is_none() && is_infeasible(problem, &rest, run) {
                kept = rest;
            }
        }
        named(problem, &kept)
    })
}

/// Whether a short search proves that these aircraft have no plan on their own.
fn is_infeasible(problem: &ScheduledRouting, aircraft: &[usize], run: &Run) -> bool {
    let part = problem.only(aircraft);
    let mut run = Run::start(&run.remaining().with_iterations(EFFORT_PER_QUESTION));
    let mut tree = Tree::new(Encounters::new(&part), 0.0, true);
    tree.take_turn(EFFORT_PER_QUESTION, &mut run);
    tree.best.is_none() && tree.bound().is_infinite()
}
