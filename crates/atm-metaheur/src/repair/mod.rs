//! Our own method: a local search with a penalty weight on each violated constraint.
//!
//! The search minimises the cost plus the weights of the violations. It moves one flight at a time,
//! as the min-conflicts heuristic does (S. Minton et al., Artificial Intelligence 58, 1992). It
//! leaves a local minimum by raising the weights of the violations that last. That is the idea of
//! the breakout method (P. Morris, AAAI 1993) and of guided local search (C. Voudouris and E.
//! Tsang, European Journal of Operational Research 113, 1999).
//!
//! Read the files in this order:
//!
//! | file | answers |
//! | --- | --- |
//! | `search`, `pace` | Which flights are visited when, and how hard they look |
//! | `penalties`, `ramp` | What a violation weighs, and how much of a risk counts |
//! | `fusion` | Which changes of a cycle are taken back |
//! | `response`, `visit`, `windows` | How one flight finds its best move |
//! | `balance` | Where the flights start from, if there are capacities |
//! | `surcharges`, `shift_prices` | What the flow rules ask of each shift |
//! | `estimator`, `sampler` | Which routes are tried |
//! | `stations`, `fan`, `lanes` | How many routes are flown at once |
//! | `screens`, `scope`, `neighbours` | Which other flights are near them |
//! | `screen`, `sift`, `extents`, `copies`, `threat` | Which of these they would meet |
//! | `lag_screen`, `lag_sift`, `lag_threat`, `prices` | The same where times are uncertain |

mod balance;
mod copies;
pub(crate) mod estimator;
mod extents;
mod fan;
mod fusion;
mod lag_screen;
mod lag_sift;
mod lag_threat;
mod lanes;
mod neighbours;
mod pace;
mod penalties;
mod prices;
mod ramp;
mod response;
mod sampler;
mod scope;
mod screen;
mod screens;
mod search;
mod shift_prices;
mod sift;
pub(crate) mod stations;
mod surcharges;
mod threat;
pub(crate) mod visit;
mod windows;

use atm_types::{Limits, Outcome, Run, SolveError, Solver, StopReason, Traffic};

use self::search::Search;
use crate::problem::Deconfliction;
use crate::shifts;
use crate::state::State;

/// The default method: it removes every conflict, and then lowers the cost.
///
/// It is a guided local search. An iteration is a visit to one flight, which takes the best of some
/// hundreds of routes, shifts and levels while all other flights stay. Each conflict has a penalty
/// weight that rises for as long as it lasts, so the flight that can give way most cheaply does.
/// Once no conflict is left, the search lowers the weights. A flight with an expensive change can
/// then return to a cheaper trajectory, if the flights in its way can move at less cost.
///
/// Where flights may only be shifted, it also anneals on a table of forbidden shifts, and proves
/// the optimum if the conflicts are sparse.
///
/// It minimises the costs of added terms too, and treats what they forbid like a conflict.
///
/// With a limit on time it goes on until that limit or a proof. With a limit on iterations alone
/// it also ends once it stops gaining. With neither it stops soon after its first plan.
///
/// ```
/// # use atm_metaheur::*;
/// # use atm_types::*;
/// let problem = Deconfliction::new(SyntheticDay::new(300).generate()?, Default::default())?;
/// let limits = Limits::default().with_iterations(200);
/// let outcome = Repair::default().with_seed(1).solve(&problem, &limits)?;
/// assert!(outcome.plan().is_some() && outcome.bound() <= outcome.cost());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// [`solve`](Solver::solve) fails if an added term gives an invalid
/// [`Assessment`](crate::Assessment), or past a [size limit](atm_types::SizeLimits). Finding no
/// plan is not an error: the outcome then has a [`Diagnosis`](crate::Diagnosis).
#[derive(Clone, Debug, Default)]
pub struct Repair {
    seed: u64,
    start: Option<Traffic>,
}

impl Repair {
    /// Sets the seed of its random numbers.
    #[must_use]
    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Starts from the flights of an earlier plan, which may be for another problem. A flight that
    /// the plan lacks, or that breaks its limits there, starts as filed. If the earlier plan is
    /// valid, the result costs no more.
    #[must_use]
    pub fn with_start(self, plan: Traffic) -> Self {
        Self { start: Some(plan), ..self }
    }
}

impl Solver<Deconfliction> for Repair {
    fn name(&self) -> &str {
        "repair"
    }

    fn solve(
        &self,
        problem: &Deconfliction,
        limits: &Limits,
    ) -> Result<Outcome<Deconfliction>, SolveError> {
        let _sizes = limits.enter_sizes();
        let mut run = Run::start(limits);
        let mut state = match State::in_haste(problem, self.start.as_ref(), &mut run)? {
            Ok(state) => state,
            Err(outcome) => return Ok(outcome),
        };
        if shifts::applies_to(&state) {
            // The table takes a while, so the general search finds a first plan before it.
            Search::new(&mut state, &mut run, limits, self.seed).run_to_first_plan()?;
            if let Some(plan) = shifts::improve(&state, &mut run, limits, self.seed)? {
                state = state.restarted(&plan, &mut run)?;
            }
            let is_proved = state.avoidable_violations() == 0 && run.is_optimal(state.score().cost);
            if is_proved {
                return state.finish(run, StopReason::Finished);
            }
        }
        let stop = Search::new(&mut state, &mut run, limits, self.seed).run()?;
        state.finish(run, stop)
    }
}
