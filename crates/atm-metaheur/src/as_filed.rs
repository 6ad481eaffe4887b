//! What was measured on the filed flights when a problem was built.

use std::sync::Arc;
use std::time::Duration;

use atm_airspace::Loads;
use atm_separation::Conflicts;

/// It is kept because a large day takes long to measure again.
#[derive(Clone, Debug, Default)]
pub(crate) struct AsFiled {
    pub conflicts: Arc<Conflicts>,
    /// How long it took to find those. The check of a plan must find its conflicts too.
    pub detection_time: Duration,
    /// `None` without capacities.
    pub loads: Option<Arc<Loads>>,
}

/// All of it follows from the problem's definition, so it never tells two problems apart.
impl PartialEq for AsFiled {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}
