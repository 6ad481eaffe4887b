//! Path finding on time-expanded graphs, whose horizon grows until it holds an optimum.
//!
//! Each agent may arrive at most `slack` steps later than it could alone. Let `least` be the sum of
//! the shortest paths. A plan that does not fit has an agent that is `slack + 1` or more steps
//! late, and no agent is early. So every plan costs at least
//!
//! ```text
//! min(the solver's bound within the horizon, least + slack + 1)
//! ```
//!
//! After a plan of cost `c`, a slack of `c − least` holds every better plan, and so settles the
//! problem.

use atm_types::{Limits, Outcome, Problem, Run, SolveError, Solver, Status, StopReason};

use super::map::Map;
use super::{Diagnosis, PathFinding, Plan};
use crate::DisjointTrajectories;

/// At first each agent may arrive so many steps later than it could alone, or fewer on a large map.
const FIRST_SLACK: u32 = 16;
/// The first graphs have about so many nodes at most, unless the slack is one.
const FIRST_NODES: u64 = 3_000_000;
/// Without a plan the slack is made four times larger, up to this.
const MOST_SLACK: u32 = 256;

/// Solves with any solver of disjoint trajectories, from a valid plan if there is one.
pub(super) fn solve(
    solver: &dyn Solver<DisjointTrajectories>,
    problem: &PathFinding,
    start: Option<&Plan>,
    limits: &Limits,
) -> Result<Outcome<PathFinding>, SolveError> {
    let mut run = Run::start(limits);
    let map = match Map::new(problem, &run) {
        Ok(map) => map,
        Err(stop) => return Ok(run.finish_unknown(None, stop)),
    };
    let mut shortest = Vec::new();
    for (agent, &ends) in problem.agents().iter().enumerate() {
        match map.distance(ends, &run) {
            Ok(Some(steps)) => shortest.push(steps),
            Ok(None) => return Ok(run.finish_infeasible(Some(Diagnosis::Stuck(agent)))),
            Err(stop) => return Ok(run.finish_unknown(None, stop)),
        }
    }
    let least = f64::from(shortest.iter().sum::<u32>());
    let first_slack = first_slack(problem, &shortest, start);
    let mut slack = first_slack;
    let mut best = start.map(|start| (map.trajectories(start), problem.cost(start)));
    run.proved_bound(least);
    let stop = loop {
        let mut posed = map.posed(problem, &shortest, slack)?;
        if let Some((plan, _)) = &best {
            posed = posed.with_start(plan.clone());
        }
        match posed.expanded_within(&run) {
            Ok(Ok(_)) => {}
            Ok(Err(stop)) => break stop,
            Err(_) if slack > first_slack => break StopReason::IterationLimit,
            Err(too_large) => return Err(too_large.into()),
        }
        // The horizon may hold no plan, and proving that can take all the time there is.
        let is_trial = best.is_none() && slack < MOST_SLACK && limits.time().is_some();
        let remaining = run.remaining();
        let mut own = limits.clone();
        if let Some(iterations) = remaining.iterations() {
            own = own.with_iterations(iterations);
        }
        if let Some(time) = remaining.time() {
            own = own.with_time(if is_trial { time / 4 } else { time });
        }
        let outcome = solver.solve(&posed, &own)?;
        run.count(outcome.iterations());
        let within = if outcome.status() == Status::Infeasible {
            f64::MAX
        } else {
            outcome.bound().unwrap_or(0.0)
        };
        // Costs are whole numbers, so a bound may be rounded up.
        let beyond = least + f64::from(slack + 1);
        run.proved_bound((within - 1e-6).ceil().min(beyond));
        if let Some((plan, cost)) = outcome.plan().zip(outcome.cost())
            && best.as_ref().is_none_or(|&(_, best_cost)| cost < best_cost)
        {
            run.found_plan(cost);
            best = Some((plan.clone(), cost));
        }
        let cut_short = outcome.stop_reason() != StopReason::Finished;
        match (&best, run.limit_reached()) {
            (Some((_, cost)), _) if run.is_optimal(*cost) => break StopReason::Finished,
            (_, Some(stop)) => break stop,
            (Some(_), None) if cut_short && !is_trial => break outcome.stop_reason(),
            // A trial found a plan, so the same horizon now gets all the time.
            (Some(_), None) if cut_short => {}
            (Some((_, cost)), None) if (cost - least) as u32 > slack => {
                slack = (cost - least) as u32
            }
            (None, None) if slack < MOST_SLACK => slack = (4 * slack).min(MOST_SLACK),
            _ => {
                break if cut_short { outcome.stop_reason() } else { StopReason::IterationLimit };
            }
        }
    };
    let Some((plan, _)) = best else { return Ok(run.finish_unknown(None, stop)) };
    run.finish(problem, map.paths(&plan), stop)
}

/// The slack of the first graphs. They hold the start, and need no more slack than its whole delay.
fn first_slack(problem: &PathFinding, shortest: &[u32], start: Option<&Plan>) -> u32 {
    let fits = |&slack: &u32| open_nodes(problem, slack) <= FIRST_NODES;
    let usual = (1..=FIRST_SLACK).rfind(fits).unwrap_or(1);
    let Some(start) = start else { return usual };
    let paths = start.paths().iter().zip(shortest);
    let delays = paths.map(|(path, steps)| path.len() as u32 - 1 - steps);
    delays.clone().fold(usual.min(delays.sum()), u32::max)
}

/// About how many time-expanded nodes there are if the map is open.
fn open_nodes(problem: &PathFinding, slack: u32) -> u64 {
    let side = |from: u16, to: u16| u64::from(from.abs_diff(to)) + u64::from(slack);
    let cells =
        problem.agents().iter().map(|[start, goal]| side(start.x, goal.x) * side(start.y, goal.y));
    cells.sum::<u64>() * u64::from(slack + 1)
}
