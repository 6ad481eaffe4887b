//! What a solver returns where it has no valid plan.

use std::collections::BTreeMap;
use std::fmt;

use atm_separation::Conflicts;
use atm_types::FlightId;

use crate::check::violation::Breach;
use crate::plan::Plan;
use crate::terms::flow::{capacity, closed};

/// Why no plan can separate a pair.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Obstacle {
    /// Neither flight can be changed.
    BothFixed,
    /// The flights can only be shifted, and no allowed shifts separate them.
    ShiftsTooSmall,
    /// They meet where no new route or level takes them apart, and no allowed shifts do.
    OutOfReach,
}

impl fmt::Display for Obstacle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::BothFixed => "both flights are fixed",
            Self::ShiftsTooSmall => "they can only be shifted, and no allowed shift separates them",
            Self::OutOfReach => "they meet where no allowed shift, route or level separates them",
        })
    }
}

/// The best attempt of a solver that did not remove every conflict, or everything that a term
/// forbids. It is not a solution.
#[derive(Clone, Debug)]
pub struct Diagnosis {
    pub(crate) attempt: Plan,
    pub(crate) conflicts: Conflicts,
    pub(crate) breaches: Vec<Breach>,
    pub(crate) obstacles: BTreeMap<(FlightId, FlightId), Obstacle>,
    pub(crate) unavoidable_areas: closed::Unavoidable,
}

impl Diagnosis {
    /// The attempt with the fewest [violations](crate::Score::violations). Each flight in it keeps
    /// its limits.
    pub fn attempt(&self) -> &Plan {
        &self.attempt
    }

    /// The conflicts that are left in it.
    pub fn conflicts(&self) -> &Conflicts {
        &self.conflicts
    }

    /// What is left in it that an added term forbids.
    pub fn breaches(&self) -> &[Breach] {
        &self.breaches
    }

    /// The entries beyond the capacities that are left in it.
    #[doc(hidden)]
    pub fn overload(&self) -> u64 {
        let of_capacities = self.breaches.iter().filter(|breach| breach.term == capacity::NAME);
        of_capacities.map(|breach| breach.excess as u64).sum()
    }

    /// Why no plan avoids this breach, where that is proved. It is known for closed areas.
    pub fn reason(&self, breach: &Breach) -> Option<&str> {
        let flight = breach.flights.first().filter(|_| breach.term == closed::NAME)?;
        self.unavoidable_areas.get(flight)?.first().map(|&(_, reason)| reason)
    }

    /// Why no plan can separate these two flights, where that is proved.
    pub fn obstacle(&self, a: &FlightId, b: &FlightId) -> Option<Obstacle> {
        self.obstacles.get(&(a.min(b).clone(), a.max(b).clone())).copied()
    }
}
