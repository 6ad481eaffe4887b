//! The limit on encounters, which grow with the square of the flights that are in one place.

use std::sync::atomic::{AtomicUsize, Ordering};

use atm_types::{InvalidInput, Run, Size};

/// So many pairs may be looked at, for each encounter that is allowed.
const LOOKS_PER_ENCOUNTER: usize = 32;

/// Shared by all threads. Whether it runs out does not depend on their number.
pub(crate) struct Budget<'a> {
    /// It also runs out once this has reached a limit.
    run: Option<&'a Run>,
    most: usize,
    looks: AtomicUsize,
    encounters: AtomicUsize,
}

impl<'a> Budget<'a> {
    pub fn new() -> Self {
        Self::times(1)
    }

    /// For a search that counts each encounter so many times.
    pub fn times(factor: usize) -> Self {
        let most = Size::Encounters.limit().saturating_mul(factor);
        Self { run: None, most, looks: 0.into(), encounters: 0.into() }
    }

    pub fn within(self, run: &'a Run) -> Self {
        Self { run: Some(run), ..self }
    }

    /// Gives `None` once it has run out.
    pub fn spend(&self, looks: usize, encounters: usize) -> Option<()> {
        if self.run.is_some_and(|run| run.limit_reached().is_some()) {
            return None;
        }
        let add =
            |sum: &AtomicUsize, more| sum.fetch_add(more, Ordering::Relaxed).saturating_add(more);
        let looks = add(&self.looks, looks);
        let encounters = add(&self.encounters, encounters);
        (looks / LOOKS_PER_ENCOUNTER <= self.most && encounters <= self.most).then_some(())
    }

    pub fn exceeded() -> InvalidInput {
        Size::Encounters.exceeded("check the units of times and places")
    }
}
