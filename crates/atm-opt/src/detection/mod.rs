//! Conflict detection: every loss of separation in a traffic, exactly in continuous time.
//!
//! This module has all of [`separation`](crate::separation). With the feature `io` it also takes
//! the job from files to a summary.
//!
//! ```
//! # #[cfg(feature = "io")] {
//! use atm_opt::detection::{SeparationRule, TrafficInput};
//! use atm_opt::io::{Source, TrafficReader};
//!
//! let csv = "flight_id,time,lat,lon,altitude
//!     A,0,46,8,35000\nA,480,47,8,35000\nB,0,47,8,35000\nB,480,46,8,35000";
//! let file = Source::from_reader(csv.as_bytes(), "day.csv")?;
//! let input = TrafficInput::read(&TrafficReader::default(), [file], SeparationRule::default())?;
//! let found = input.detect()?;
//! assert_eq!(found.summary().to_string(), "2 flights, 1 pair in conflict (2 flights, 1 episode)");
//! assert_eq!(found.episodes().rows().len(), 1);
//! # }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#[cfg(feature = "io")]
pub(crate) mod cautions;
#[cfg(feature = "io")]
pub(crate) mod found;
#[cfg(feature = "io")]
pub(crate) mod input;

pub use atm_separation::*;

#[cfg(feature = "io")]
pub use self::found::Detection;
#[cfg(feature = "io")]
#[doc(hidden)]
pub use self::found::episode_table;
#[cfg(feature = "io")]
pub use self::input::TrafficInput;
