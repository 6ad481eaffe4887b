//! A share of a run's iterations, for a search that takes turns with another.

use atm_types::{Run, StopReason};

/// The run's limits are checked once in so many iterations.
const BETWEEN_CHECKS: u64 = 2000;

/// Why a search ended before it was done.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Pause {
    /// Its turn is over.
    Spent,
    /// The run has reached a limit.
    Stopped(StopReason),
}

pub(crate) struct Budget<'a> {
    pub run: &'a mut Run,
    left: u64,
    /// The iterations that the run has not been told of yet.
    untold: u64,
}

impl<'a> Budget<'a> {
    pub fn new(run: &'a mut Run, iterations: u64) -> Self {
        Self { run, left: iterations, untold: 0 }
    }

    #[inline]
    pub fn spend(&mut self, iterations: u64) -> Result<(), Pause> {
        self.left = self.left.saturating_sub(iterations);
        self.untold += iterations;
        if self.untold >= BETWEEN_CHECKS {
            self.run.count(std::mem::take(&mut self.untold));
            if let Some(stop) = self.run.limit_reached() {
                return Err(Pause::Stopped(stop));
            }
        }
        if self.left == 0 { Err(Pause::Spent) } else { Ok(()) }
    }
}

impl Drop for Budget<'_> {
    fn drop(&mut self) {
        self.run.count(self.untold);
    }
}

/// Fails once the run has reached a limit.
pub(crate) fn heed(run: &Run) -> Result<(), StopReason> {
    run.limit_reached().map_or(Ok(()), Err)
}

/// The result of a turn; `None` if the turn was too short.
pub(crate) fn in_turn<T>(result: Result<T, Pause>) -> Result<Option<T>, StopReason> {
    match result {
        Ok(value) => Ok(Some(value)),
        Err(Pause::Spent) => Ok(None),
        Err(Pause::Stopped(stop)) => Err(stop),
    }
}
