//! Arrival trees: routes through a terminal manoeuvring area (TMA) that merge towards the runway,
//! and entry times that keep all aircraft separated.
//!
//! This module has all of [`arrivals`](crate::arrivals). With the features `io`, `ocp` and
//! `separation` it also takes the job from files to a summary:
//!
//! | to | use |
//! | --- | --- |
//! | read a problem | `io::read_json`, `ArrivalFile::into_problem` |
//! | build its area from a runway and real arrivals | `io::read_runway`, `AreaBuilder` |
//! | take its aircraft from a list of arrivals | `with_listed_aircraft` |
//! | hear what was assumed about them | `notes` |
//! | get the summary, the trajectories and the figures | `Solved`, or `PlannedPeriods` |
//! | set it beside what was really flown | `AsFlown` |
//! | see what a margin costs, and simulate it | `WithoutMargin`, `PlanRisk` |
//! | store the periods, and go on from the last | `PeriodsFile`, `read_last_plan` |

pub use atm_arrivals::*;

#[cfg(feature = "ocp")]
pub use crate::descent_arrivals::{ArrivalFile, DescentProfiles, EdgeTiming};

#[cfg(all(feature = "io", feature = "ocp", feature = "separation"))]
mod job;
#[cfg(all(feature = "io", feature = "ocp", feature = "separation"))]
pub use self::job::*;
