//! Why a problem of disjoint trajectories has no plan.

use std::fmt;

/// What a solver can tell where it has no plan.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Diagnosis {
    /// The commodity at this place in the problem has no trajectory even on its own.
    Stuck(usize),
}

impl fmt::Display for Diagnosis {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self::Stuck(one) = self;
        write!(f, "commodity {one} has no trajectory even on its own")
    }
}
