//! Multi-agent path finding, as a special case of
//! [`DisjointTrajectories`](crate::DisjointTrajectories).
//!
//! ```
//! use atm_grid::GridNode;
//! use atm_timeexp::paths::{Deepening, PathFinding};
//! use atm_types::{Limits, Solver};
//!
//! // Two agents swap the ends of a corridor with one bay.
//! let open = [[true, true, true], [false, true, false]];
//! let (left, right) = (GridNode::new(0, 0), GridNode::new(2, 0));
//! let problem = PathFinding::new(open, [[left, right], [right, left]])?;
//! assert_eq!(Deepening::default().solve(&problem, &Limits::default())?.cost(), Some(7.0));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod buckets;
mod deepening;
mod diagnosis;
mod grid;
mod horizon;
mod independence;
mod joint;
mod lacam;
mod map;
mod patterns;
mod pibt;
mod portfolio;
mod problem;
mod reached;
mod replanning;
mod reservations;
mod team;

pub use deepening::Deepening;
pub use diagnosis::Diagnosis;
pub use problem::{PathFinding, Plan, Violation};
