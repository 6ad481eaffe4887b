//! Our own exact method: a branch and bound over trees, which asks a scheduler at each node.
//!
//! | question | modules, in the order to read them |
//! | --- | --- |
//! | Which routes are there? | [`trie`], [`new_edges`], [`completion`], [`forest`] |
//! | Which trees are the cheapest? | [`tree`], [`layout`], [`merging`], [`cheapest`], [`best`] |
//! | How are a branch's routes timed? | [`hull`], [`envelope`], [`course`] |
//! | What does a partial tree mean for the schedule? | [`signature`], [`spacing`] |
//! | Is there a schedule? | [`jobs`], [`sequence`], [`workload`], [`holes`], [`answers`] |
//! | Which schedule deviates least? | [`deviation`], [`queue`], [`neighbours`], [`ties`] |

mod answers;
mod best;
mod budget;
mod cheapest;
mod completion;
mod course;
mod deviation;
mod envelope;
mod forest;
mod holes;
mod hull;
mod jobs;
mod layout;
mod merging;
mod neighbours;
mod new_edges;
mod queue;
mod sequence;
mod sets;
mod signature;
mod spacing;
mod ties;
mod tree;
mod trie;
mod workload;

use atm_types::{InvalidInput, Limits, Outcome, Problem, Run, SolveError, Solver, StopReason};

use self::budget::Budget;
use self::cheapest::Goal;
use self::sets::MOST_AIRCRAFT;
use crate::{ArrivalTrees, Plan};

/// The search for the least deviation gets this many steps even past a limit.
const DEVIATION_STEPS_AT_LEAST: u64 = 20_000;
/// Without a limit it stops after this many, which only fine times and very wide windows need.
const DEVIATION_STEPS_UNLIMITED: u64 = 10_000_000;

/// The default method: exact, and with no MILP solver.
///
/// Whether a tree has a schedule depends on how its routes are timed and on how many edges each
/// pair shares. So it narrows down each route's length and then grows all routes back from the
/// runway, cheapest bound first, and drops a partial tree as soon as what is settled has no
/// schedule. It makes only the routes that it needs. A schedule is a search in landing order, and
/// each answer is kept. Last it finds the least total deviation among the best trees.
///
/// The status is about the cost. If the reason for stopping is not
/// [`Finished`](atm_types::StopReason::Finished), the deviation may not be the least. An iteration
/// is a step of either search. It runs on one thread, uses no random numbers, and takes up to 256
/// aircraft.
///
/// The [crate's page](crate) has an example.
///
/// # Errors
///
/// Solving fails if there are more than 256 aircraft. A problem without a plan is no error: its
/// outcome has the status [`Infeasible`](atm_types::Status::Infeasible).
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct TreeSearch;

impl Solver<ArrivalTrees> for TreeSearch {
    fn name(&self) -> &str {
        "tree-search"
    }

    fn solve(
        &self,
        problem: &ArrivalTrees,
        limits: &Limits,
    ) -> Result<Outcome<ArrivalTrees>, SolveError> {
        let _sizes = limits.enter_sizes();
        check_size(problem)?;
        let mut run = Run::start(limits);
        let timings = problem.timings();
        let mut budget = Budget::new(&mut run, u64::MAX);
        let mut best = None;
        let searched = cheapest::find(&timings, Goal::CheapestTree, &mut best, &mut budget);
        let Some(mut best) = best else {
            return Ok(match searched {
                Ok(_) => run.finish_infeasible(None),
                Err(stop) => run.finish_unknown(None, stop),
            });
        };

        let most_steps = if limits.is_bounded() { u64::MAX } else { DEVIATION_STEPS_UNLIMITED };
        budget.allow(DEVIATION_STEPS_AT_LEAST, most_steps);
        let is_proved = searched.is_ok();
        let ended = match searched {
            Ok(Some(mut search)) => ties::least_deviation(&mut search, &mut best, &mut budget),
            other => other.map(drop).and(best.polish(&mut budget).map(drop)),
        };
        let plan = best.plan(&timings);
        if is_proved {
            run.proved_bound(problem.cost(&plan));
        }
        run.finish(problem, plan, ended.err().unwrap_or(StopReason::Finished))
    }
}

/// What a short search can tell.
pub(crate) enum Verdict {
    Plan(Plan),
    Infeasible,
    /// The run's limits or the steps did not suffice.
    Open,
}

/// Looks for any plan, not the best, for at most about `steps` steps.
pub(crate) fn any_plan(
    problem: &ArrivalTrees,
    run: &mut Run,
    steps: u64,
) -> Result<Verdict, InvalidInput> {
    if run.limit_reached().is_some() {
        return Ok(Verdict::Open);
    }
    check_size(problem)?;
    let timings = problem.timings();
    let mut budget = Budget::new(run, steps);
    let mut best = None;
    let searched = cheapest::find(&timings, Goal::AnyTree, &mut best, &mut budget);
    Ok(match (best, searched) {
        (Some(mut best), _) => {
            budget.allow(DEVIATION_STEPS_AT_LEAST, 0);
            // The plan stands however far this gets.
            let _ = best.polish(&mut budget);
            Verdict::Plan(best.plan(&timings))
        }
        (None, Ok(_)) => Verdict::Infeasible,
        (None, Err(_)) => Verdict::Open,
    })
}

fn check_size(problem: &ArrivalTrees) -> Result<(), InvalidInput> {
    let count = problem.aircraft().len() as f64;
    let mend = "(plan them in periods, or in shorter ones)";
    InvalidInput::check("the number of aircraft", count, 0.0..=MOST_AIRCRAFT as f64, mend).map(drop)
}
