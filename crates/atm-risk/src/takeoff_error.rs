//! The distribution of one flight's error in take-off time.

use std::ops::RangeInclusive;
use std::str::FromStr;
use std::sync::Arc;

use atm_types::{ErrorKind, InvalidInput, TimeSpan};
use rand::RngExt;
use rand_chacha::ChaCha8Rng;
use serde::{Deserialize, Serialize};

use crate::deviation::check_error;
use crate::normal;
use crate::observed::Observed;

/// A user's own distribution is read at so many steps.
const CDF_STEPS: u32 = 4096;
/// A narrower uniform error is one value, which spares a division by nearly nothing.
const NARROWEST_S: f64 = 0.01;

/// How much later than planned a flight starts, as a distribution. The default is no error.
///
/// It parses from `normal:SIGMA_S` and `uniform:FROM_S,TO_S`.
///
/// ```
/// use atm_risk::TakeoffError;
/// use atm_types::TimeSpan;
///
/// let slot = TakeoffError::uniform(TimeSpan::minutes(-5.0), TimeSpan::minutes(10.0))?;
/// assert_eq!("uniform:-300,600".parse(), Ok(slot));
///
/// // Any other distribution: here an exponential delay with a mean of two minutes.
/// let cdf = |late: TimeSpan| 1.0 - (-late.as_minutes() / 2.0).exp();
/// TakeoffError::from_cdf(TimeSpan::ZERO..=TimeSpan::minutes(30.0), cdf)?;
/// # Ok::<(), atm_types::InvalidInput>(())
/// ```
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Shape", into = "Shape")]
pub struct TakeoffError(pub(crate) Shape);

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub(crate) enum Shape {
    Normal { sigma_s: f64 },
    Uniform { from_s: f64, to_s: f64 },
    Observed(Arc<Observed>),
}

impl Default for TakeoffError {
    fn default() -> Self {
        Self(Shape::Normal { sigma_s: 0.0 })
    }
}

impl TakeoffError {
    /// A normal error with a mean of zero and this standard deviation.
    ///
    /// # Errors
    ///
    /// Unless `sigma` is from 0 to 4 hours.
    pub fn normal(sigma: TimeSpan) -> Result<Self, InvalidInput> {
        Shape::Normal { sigma_s: sigma.as_seconds() }.try_into()
    }

    /// An error that is equally likely anywhere between these two.
    ///
    /// # Errors
    ///
    /// If `from` is after `to`, or either is more than a day.
    pub fn uniform(from: TimeSpan, to: TimeSpan) -> Result<Self, InvalidInput> {
        Shape::Uniform { from_s: from.as_seconds(), to_s: to.as_seconds() }.try_into()
    }

    /// An error that is drawn from these, each as likely as any other. They are rounded by up to
    /// 1/8,192 of their range. Whole seconds stay exact in a range of up to 8,192 s.
    ///
    /// # Errors
    ///
    /// If there is none, or one is more than a day.
    pub fn observed(errors: impl IntoIterator<Item = TimeSpan>) -> Result<Self, InvalidInput> {
        Self::weighted(errors.into_iter().map(|error| [error.as_seconds(), 1.0]).collect())
    }

    /// Your own distribution. `cdf` gives the probability of an error of at most its argument. What
    /// lies beyond an end of `range` counts as lying at that end.
    ///
    /// # Errors
    ///
    /// If `cdf` falls or is not from 0 to 1, or if `range` is empty or reaches beyond a day.
    pub fn from_cdf(
        range: RangeInclusive<TimeSpan>,
        cdf: impl Fn(TimeSpan) -> f64,
    ) -> Result<Self, InvalidInput> {
        let from_s = range.start().as_seconds();
        let to_s = range.end().as_seconds();
        check_range(from_s, to_s)?;
        let step_s = (to_s - from_s) / f64::from(CDF_STEPS);
        let mut weighted = Vec::new();
        let mut before = 0.0;
        for step in 0..CDF_STEPS {
            // Each value takes the probability up to halfway to the next.
            let value_s = from_s + f64::from(step) * step_s;
            let edge_s = value_s + step_s / 2.0;
            let sum = cdf(TimeSpan::seconds(edge_s));
            InvalidInput::check("the cumulative probability", sum, before - 1e-9..=1.0 + 1e-9, "")
                .map_err(|error| error.at(format_args!("an error of {edge_s:.1} s")))?;
            weighted.push([value_s, (sum - before).max(0.0)]);
            before = sum.max(before);
        }
        weighted.push([to_s, (1.0 - before).max(0.0)]);
        Self::weighted(weighted)
    }

    /// The probability that one such error exceeds another by at most `x_s`.
    #[doc(hidden)]
    pub fn difference_below(&self, x_s: f64) -> f64 {
        crate::difference::below(&self.0, &self.0, x_s, 0.0)
    }

    fn weighted(values: Vec<[f64; 2]>) -> Result<Self, InvalidInput> {
        Ok(Self(Shape::Observed(Arc::new(values.try_into()?))))
    }
}

impl Shape {
    /// The probability that this error, plus a normal one of `blur_s`, is at most `x_s`.
    pub fn below(&self, x_s: f64, blur_s: f64) -> f64 {
        match self {
            Self::Normal { sigma_s } => normal::below(x_s, normal::of_sum(*sigma_s, blur_s)),
            Self::Uniform { from_s, to_s } => {
                // The mean of the normal CDF over the range.
                let integral = |end_s: f64| normal::integral_below(x_s - end_s, blur_s);
                (integral(*from_s) - integral(*to_s)) / (to_s - from_s)
            }
            Self::Observed(observed) if blur_s == 0.0 => observed.below(x_s),
            Self::Observed(observed) => {
                let parts = observed.atoms();
                parts.map(|(value_s, share)| share * normal::below(x_s - value_s, blur_s)).sum()
            }
        }
    }

    pub fn draw_s(&self, rng: &mut ChaCha8Rng) -> f64 {
        match self {
            Self::Normal { sigma_s } => sigma_s * normal::draw(rng),
            Self::Uniform { from_s, to_s } => from_s + (to_s - from_s) * rng.random::<f64>(),
            Self::Observed(observed) => observed.quantile_s(rng.random()),
        }
    }

    pub fn mean_s(&self) -> f64 {
        match self {
            Self::Normal { .. } => 0.0,
            Self::Uniform { from_s, to_s } => (from_s + to_s) / 2.0,
            Self::Observed(observed) => observed.mean_s,
        }
    }

    /// In seconds squared.
    pub fn variance(&self) -> f64 {
        match self {
            Self::Normal { sigma_s } => sigma_s.powi(2),
            Self::Uniform { from_s, to_s } => (to_s - from_s).powi(2) / 12.0,
            Self::Observed(observed) => observed.variance,
        }
    }
}

fn check_range(from_s: f64, to_s: f64) -> Result<(), InvalidInput> {
    check_error("the earliest take-off error", from_s)?;
    check_error("the latest take-off error", to_s)?;
    if from_s > to_s {
        let message = format!("the earliest take-off error, {from_s} s, is after the latest");
        return Err(InvalidInput::new(message).with_kind(ErrorKind::OutOfRange));
    }
    Ok(())
}

impl TryFrom<Shape> for TakeoffError {
    type Error = InvalidInput;

    fn try_from(shape: Shape) -> Result<Self, InvalidInput> {
        match shape {
            Shape::Normal { sigma_s } => {
                InvalidInput::check("the standard deviation", sigma_s, 0.0..=14_400.0, "s")?;
            }
            Shape::Uniform { from_s, to_s } => {
                check_range(from_s, to_s)?;
                if to_s - from_s < NARROWEST_S {
                    return Self::observed([TimeSpan::seconds(from_s)]);
                }
            }
            Shape::Observed(_) => {}
        }
        Ok(Self(shape))
    }
}

impl From<TakeoffError> for Shape {
    fn from(error: TakeoffError) -> Self {
        error.0
    }
}

impl FromStr for TakeoffError {
    type Err = InvalidInput;

    fn from_str(text: &str) -> Result<Self, InvalidInput> {
        let (kind, numbers) = text.split_once(':').unwrap_or((text, ""));
        let seconds = |number: &str| number.trim().parse().ok().map(TimeSpan::seconds);
        let numbers: Option<Vec<TimeSpan>> = numbers.split(',').map(seconds).collect();
        match (kind.trim().to_lowercase().as_str(), numbers.as_deref()) {
            ("normal", Some(&[sigma])) => Self::normal(sigma),
            ("uniform", Some(&[from, to])) => Self::uniform(from, to),
            _ => {
                let message = format!("{text:?} is neither normal:SIGMA_S nor uniform:FROM_S,TO_S");
                Err(InvalidInput::new(message).with_kind(ErrorKind::Malformed))
            }
        }
    }
}
