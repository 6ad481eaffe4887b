//! The shape that every model has.

use std::fmt::{Debug, Display};
use std::sync::Arc;

use crate::{Limits, Outcome, SolveError};

/// A valid instance of a model, with the model's independent checker.
pub trait Problem {
    /// An answer to the problem, right or wrong.
    type Plan: Clone + Debug;
    /// One way in which a plan is wrong, with its place.
    type Violation: Clone + Debug + Display;
    /// What a solver can tell where it has no valid plan.
    type Diagnosis: Clone + Debug;

    /// Everything that is wrong with `plan`, whoever made it. A valid plan has no violation.
    fn check(&self, plan: &Self::Plan) -> Vec<Self::Violation>;

    /// The cost of `plan`. Solvers minimise it.
    fn cost(&self, plan: &Self::Plan) -> f64;
}

/// A method for problems of type `P`, with its settings. Build the outcome with a
/// [`Run`](crate::Run).
pub trait Solver<P: Problem> {
    /// A short name, for tables and the command line.
    fn name(&self) -> &str;

    /// Looks for the cheapest valid plan within `limits`.
    fn solve(&self, problem: &P, limits: &Limits) -> Result<Outcome<P>, SolveError>;
}

macro_rules! solver_behind {
    ($($pointer:ty),+) => {$(
        impl<P: Problem, S: Solver<P> + ?Sized> Solver<P> for $pointer {
            fn name(&self) -> &str {
                S::name(self)
            }

            fn solve(&self, problem: &P, limits: &Limits) -> Result<Outcome<P>, SolveError> {
                S::solve(self, problem, limits)
            }
        }
    )+};
}

solver_behind!(&S, Box<S>, Arc<S>);
