//! Why a problem of free flight has no plan.

use std::fmt;

use atm_types::FlightId;

/// What a solver can tell where it has no plan.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Diagnosis {
    /// This aircraft has no trajectory even on its own, on the finest grid that was tried.
    Stuck(FlightId),
}

impl fmt::Display for Diagnosis {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self::Stuck(one) = self;
        write!(f, "aircraft {one} has no trajectory even on its own")
    }
}
