//! The margin in time that keeps a pair separated although its aircraft do not enter on time.
//!
//! An aircraft that enters `e` seconds late stays that late all the way. So only the difference
//! between the errors of a pair matters. If the pair is separated under every difference up to `m`
//! seconds, it loses separation only when the difference is larger.
//!
//! Two aircraft of one tree that are separated in time at its nodes can only lose separation by
//! closing up. For them, the margin is the least `m` with `P(difference > m) ≤ p`. Other pairs
//! can be too close if either one is late: two that are separated by distance, and any pair with a
//! left-over aircraft. They get the least `m` with `P(difference > m) ≤ p / 2`.

use atm_risk::TakeoffError;
use atm_types::{ErrorKind, InvalidInput};
use serde::{Deserialize, Serialize};

const WIDEST_MARGIN_S: i64 = 3600;
/// Rounding must not cost a second where the probability is met exactly.
const ROUNDING: f64 = 1e-12;

/// How far aircraft miss their entry times, and how likely each pair may then be to lose its
/// separation. The errors of different aircraft are independent.
///
/// ```
/// use atm_arrivals::EntryError;
///
/// let error = EntryError::new("normal:10".parse()?, 0.05)?;
/// assert_eq!(error.accepted_probability(), 0.05);
/// # Ok::<(), atm_types::InvalidInput>(())
/// ```
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Stored", into = "Stored")]
pub struct EntryError {
    stored: Stored,
    pub(crate) one_sided_margin_s: i64,
    pub(crate) two_sided_margin_s: i64,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Stored {
    distribution: TakeoffError,
    accepted_probability: f64,
}

impl EntryError {
    /// The accepted probability for a user who names none.
    pub const USUAL_PROBABILITY: f64 = 0.05;

    /// Each aircraft enters later than planned by a time from `distribution`.
    ///
    /// # Errors
    ///
    /// Unless the probability is from 10⁻⁹ to 0.5, and a margin of an hour is enough for it.
    pub fn new(
        distribution: TakeoffError,
        accepted_probability: f64,
    ) -> Result<Self, InvalidInput> {
        InvalidInput::check("the accepted probability", accepted_probability, 1e-9..=0.5, "")?;
        Ok(Self {
            one_sided_margin_s: least_margin_s(&distribution, accepted_probability)?,
            two_sided_margin_s: least_margin_s(&distribution, accepted_probability / 2.0)?,
            stored: Stored { distribution, accepted_probability },
        })
    }

    /// How much later than planned an aircraft enters.
    pub fn distribution(&self) -> &TakeoffError {
        &self.stored.distribution
    }

    /// The greatest probability with which any one pair may lose its separation.
    pub fn accepted_probability(&self) -> f64 {
        self.stored.accepted_probability
    }
}

fn least_margin_s(error: &TakeoffError, probability: f64) -> Result<i64, InvalidInput> {
    let is_too_narrow =
        |&margin_s: &i64| 1.0 - error.difference_below(margin_s as f64) > probability + ROUNDING;
    let margins = Vec::from_iter(0..=WIDEST_MARGIN_S);
    margins.get(margins.partition_point(is_too_narrow)).copied().ok_or_else(|| {
        InvalidInput::new("the error of the entry times needs a margin of over an hour")
            .with_kind(ErrorKind::OutOfRange)
    })
}

impl TryFrom<Stored> for EntryError {
    type Error = InvalidInput;

    fn try_from(stored: Stored) -> Result<Self, InvalidInput> {
        Self::new(stored.distribution, stored.accepted_probability)
    }
}

impl From<EntryError> for Stored {
    fn from(error: EntryError) -> Self {
        error.stored
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn margins(distribution: &str, probability: f64) -> [i64; 2] {
        let error = EntryError::new(distribution.parse().unwrap(), probability).unwrap();
        [error.one_sided_margin_s, error.two_sided_margin_s]
    }

    #[test]
    fn the_margin_is_a_quantile_of_the_difference() {
        // 1.645 and 1.960 times 10 √2 s are 23.3 s and 27.7 s.
        assert_eq!(margins("normal:10", 0.05), [24, 28]);
        // The difference has a triangular distribution: P(difference > m) = (1 − m / 40)² / 2.
        assert_eq!(margins("uniform:10,50", 0.125), [20, 26]);
        assert_eq!(margins("normal:0", 0.01), [0, 0]);
        assert!(EntryError::new("normal:3000".parse().unwrap(), 0.01).is_err());
    }
}
