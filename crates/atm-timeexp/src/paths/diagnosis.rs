//! Why a problem of path finding has no plan.

use std::fmt;

/// What a solver can tell where it has no plan.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Diagnosis {
    /// This agent, counted from zero, cannot reach its goal even on its own.
    Stuck(usize),
}

impl fmt::Display for Diagnosis {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self::Stuck(one) = self;
        write!(f, "agent {one} cannot reach its goal")
    }
}
