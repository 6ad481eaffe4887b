//! The two errors that every model shares.

use std::fmt::Display;
use std::ops::RangeInclusive;

/// A value that no problem may hold. The message names the value and the cause.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct InvalidInput {
    message: String,
}

impl InvalidInput {
    /// An error with this message.
    pub fn new(message: impl Into<String>) -> Self {
        Self { message: message.into() }
    }

    /// The same error, with the place where it was found put in front.
    #[must_use]
    pub fn at(self, place: impl Display) -> Self {
        Self::new(format!("{place}: {}", self.message))
    }

    /// Passes `value` if it lies in `range`, which NaN never does.
    ///
    /// ```
    /// let error = atm_types::InvalidInput::check("latitude", 95.2, -90.0..=90.0, "").unwrap_err();
    /// assert_eq!(error.to_string(), "latitude 95.2 is outside -90 to 90");
    /// ```
    #[inline]
    pub fn check(name: &str, value: f64, range: RangeInclusive<f64>, unit: &str) -> Result<f64, Self> {
        if range.contains(&value) { Ok(value) } else { Err(Self::outside(name, value, range, unit)) }
    }

    /// Likewise for a whole number, which may be up to 10⁻⁶ off.
    #[doc(hidden)]
    pub fn check_whole(name: &str, value: f64, range: RangeInclusive<f64>, unit: &str) -> Result<i64, Self> {
        if (Self::check(name, value, range, unit)? - value.round()).abs() > 1e-6 {
            return Err(Self::new(format!("{} is not a whole number", format!("{name} {value} {unit}").trim_end())));
        }
        Ok(value.round() as i64)
    }

    #[cold]
    fn outside(name: &str, value: f64, range: RangeInclusive<f64>, unit: &str) -> Self {
        let value = if value.abs() < 1e20 { value.to_string() } else { format!("{value:e}") };
        let message = format!("{name} {value} is outside {} to {} {unit}", range.start(), range.end());
        Self::new(message.trim_end())
    }
}

/// Why a solver gave no [`Outcome`](crate::Outcome). Finding no plan is an outcome, not an error.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SolveError {
    /// The solver's settings do not fit the problem.
    #[error(transparent)]
    Input(#[from] InvalidInput),
    /// The solver or its back end is at fault, for example with a plan that the checker rejects.
    #[error("the solver failed: {0}")]
    Failure(String),
}
