//! The air that aircraft fly in.

mod airspeed;
mod atmosphere;
mod wind;

pub use airspeed::{Airspeed, Cas, Mach, Tas};
pub use atmosphere::{Air, Atmosphere};
pub(crate) use atmosphere::{GRAVITY, SEA_LEVEL_PA, checked_altitude};
pub use wind::Wind;
pub(crate) use wind::WindOnTrack;
