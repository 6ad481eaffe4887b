//! Runway scheduling alone: the aircraft landing problem of Beasley, Krishnamoorthy, Sharaiha and
//! Abramson (2000).
//!
//! It is the special case of [`DisjointTrajectories`](crate::DisjointTrajectories) with one arc
//! from each source to each runway ([`Landing::to_trajectories`]), and has a faster method of its
//! own, [`LabelSearch`].
//!
//! ```
//! use atm_timeexp::landing::{Aircraft, LabelSearch, Landing};
//! use atm_types::{Limits, Solver, Status, Time, TimeSpan};
//!
//! let at = Time::seconds;
//! let aircraft = [1.0, 3.0].map(|per_second| {
//!     Aircraft::new(at(0.0)..=at(500.0), at(100.0), per_second, 2.0 * per_second)
//! });
//! let problem = Landing::new(aircraft, |_, _| TimeSpan::seconds(60.0), 1)?;
//! let outcome = LabelSearch::default().solve(&problem, &Limits::default())?;
//! assert_eq!((outcome.status(), outcome.cost()), (Status::Optimal, Some(60.0)));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod bound;
mod classes;
mod curve;
mod job;
mod job_set;
mod labels;
mod orders;
mod partitions;
mod plan;
mod precedence;
mod problem;
mod runways;
mod search;
mod sequences;
mod slots;
mod tails;
mod timetable;
mod traffic;
mod waiting;

pub use plan::{Diagnosis, Plan, Touchdown, Violation};
pub use problem::{Aircraft, Landing};
pub use search::LabelSearch;
