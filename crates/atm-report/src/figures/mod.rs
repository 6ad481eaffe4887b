//! What each model's report shows. The first figure of each is its main one. A figure that would
//! show nothing is left out.

#[cfg(feature = "airspace")]
mod areas;
#[cfg(feature = "arrivals")]
mod arrival_day;
#[cfg(feature = "arrivals")]
mod arrivals;
#[cfg(any(feature = "ocp", feature = "timeexp"))]
mod cells;
#[cfg(feature = "metaheur")]
mod changes;
mod convergence;
#[cfg(feature = "ocp")]
mod descent;
#[cfg(feature = "separation")]
mod encounter;
#[cfg(feature = "timeexp")]
mod free_flight;
#[cfg(any(feature = "metaheur", feature = "slots"))]
mod histogram;
#[cfg(feature = "risk")]
mod hours;
#[cfg(feature = "airspace")]
mod loads;
#[cfg(feature = "metaheur")]
mod replay;
#[cfg(feature = "risk")]
mod risk;
#[cfg(feature = "ocp")]
mod routing;
#[cfg(feature = "separation")]
mod scene;
#[cfg(feature = "timeexp")]
mod schedules;
#[cfg(feature = "slots")]
mod slots;
#[cfg(feature = "separation")]
mod tracks;
#[cfg(feature = "separation")]
mod traffic;

#[cfg(feature = "arrivals")]
pub use self::arrival_day::{arrival_risk, as_flown};
#[cfg(feature = "arrivals")]
pub use self::arrivals::{arrival_trees, terminal_area};
#[cfg(feature = "metaheur")]
pub use self::changes::deconfliction;
pub use self::convergence::{comparison, convergence};
#[cfg(feature = "ocp")]
pub use self::descent::descents;
#[cfg(feature = "timeexp")]
pub use self::free_flight::{airspeeds, free_flight};
#[cfg(feature = "airspace")]
pub use self::loads::loads;
#[cfg(feature = "metaheur")]
pub use self::replay::{replay, replay_in_airspace};
#[cfg(feature = "risk")]
pub use self::risk::{risk, trade_off};
#[cfg(feature = "ocp")]
pub use self::routing::routing;
#[cfg(feature = "timeexp")]
pub use self::schedules::{landing, paths};
#[cfg(feature = "slots")]
pub use self::slots::slots;
#[cfg(feature = "separation")]
pub use self::traffic::detection;

/// Evenly, at most so many.
fn some<T>(all: &[T], most: usize) -> impl ExactSizeIterator<Item = &T> + Clone {
    all.iter().step_by(all.len().div_ceil(most).max(1))
}
