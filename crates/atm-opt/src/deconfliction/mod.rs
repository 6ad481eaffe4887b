//! Strategic deconfliction: shift departures, bend routes and change levels until no conflict is
//! left, at least cost. It can [plan for uncertain times](Deconfliction::with_risk), and a
//! [`LivePlan`] replans as the day unfolds.
//!
//! This module has all of [`metaheur`](crate::metaheur). With the feature `io` it also takes the
//! job from files to a summary. The crate's first page has an example.

#[cfg(feature = "io")]
mod flow;
#[cfg(feature = "io")]
mod input;
#[cfg(feature = "io")]
mod replayed;
#[cfg(feature = "io")]
pub(crate) mod result;
#[cfg(feature = "io")]
mod trade_off;

pub use atm_metaheur::*;
pub use atm_separation::SeparationRule;

#[cfg(feature = "io")]
#[doc(hidden)]
pub use self::replayed::amendment_table;
#[cfg(feature = "io")]
pub use self::{input::read_start, replayed::Replayed, trade_off::TradeOff};
#[cfg(feature = "io")]
pub use crate::detection::TrafficInput;
