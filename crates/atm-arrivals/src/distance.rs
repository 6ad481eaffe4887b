//! The distance minima as rules of `atm-separation`.

use atm_separation::{Minima, SeparationRule};
use atm_types::Length;

use crate::passage::Passage;

/// No two aircraft are this far apart in height.
const ANY_HEIGHT: Length = Length::feet(1e6);

/// Of two aircraft, the greater minima count. So one whose altitude is unknown can ask for a
/// vertical minimum that nobody keeps, which leaves only the horizontal one.
pub(crate) struct Rules {
    pub with_altitudes: SeparationRule,
    pub without_altitudes: SeparationRule,
}

impl Rules {
    pub fn new(minima: Minima) -> Self {
        // Minima are valid, so the default is never used.
        let rule =
            |vertical| SeparationRule::new(minima.horizontal(), vertical).unwrap_or_default();
        Self { with_altitudes: rule(minima.vertical()), without_altitudes: rule(ANY_HEIGHT) }
    }

    pub fn of(&self, passage: &Passage) -> &SeparationRule {
        if passage.has_altitudes() { &self.with_altitudes } else { &self.without_altitudes }
    }
}
