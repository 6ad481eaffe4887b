//! Free flight to a runway: sections 4 to 6 of Hoch and Liers (2023).
//!
//! | to | use |
//! | --- | --- |
//! | state a scenario | [`Scenario`], [`Approach`], [`Aircraft`], [`RunwaySeparation`] |
//! | limit the airspeed | [`Scenario::with_speed_limit`], [`Approach::with_max_cas`] |
//! | limit manoeuvres | [`Scenario::with_max_bank_deg`], [`Scenario::with_max_acceleration`] |
//! | line up with the runway | [`Approach::with_heading_deg`] |
//! | choose the grids | [`Grid`], [`Tube`] |
//! | make realistic instances | [`Scenario::realistic`] |
//! | make the paper's | [`Scenario::circle`], [`Scenario::successive`] |
//! | add a fuel model, and check plans | [`FreeFlight`], [`ArcCost`], [`Violation`] |
//! | solve by vectoring, or on ever finer grids with any solver | [`Refinement`], [`Stage`] |
//! | read the result | [`Plan`], or a [`Diagnosis`] |
//!
//! `atm-opt` has the fuel models of aircraft types.
//!
//! ```
//! use std::sync::Arc;
//!
//! use atm_timeexp::free_flight::{ArcCost, FreeFlight, Refinement, Scenario};
//! use atm_types::{Altitude, Length, Limits, Mass, Solver, Status, TimeSpan};
//!
//! /// A kilogram a second, at 250 to 420 kt.
//! #[derive(Debug)]
//! struct Plain;
//!
//! impl ArcCost for Plain {
//!     fn fuel(&self, length: Length, _: Altitude, _: Altitude, time: TimeSpan) -> Option<Mass> {
//!         let knots = (length / time).as_knots();
//!         (250.0..420.0).contains(&knots).then(|| Mass::kilograms(time.as_seconds()))
//!     }
//! }
//!
//! let problem = FreeFlight::new(Scenario::circle(2)?, |_| Ok(Arc::new(Plain)))?;
//! let outcome = Refinement::default().solve(&problem, &Limits::default())?;
//! assert_eq!((outcome.status(), outcome.cost()), (Status::Optimal, Some(600.0 + 700.0)));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! | in the paper | here |
//! | --- | --- |
//! | Δp, Δh, Δt, D_max | [`Grid`] |
//! | δp, δh, δt, H, ΔH | [`Tube`] |
//! | θ, C | [`Scenario::with_steepest_deg`], [`Scenario::with_continuous_descent`] |
//! | φ | [`ArcCost`] |
//! | λ, α | [`Scenario::with_weights`] |
//!
//! Departures from the paper: forbidden cells and conflicts are tested exactly; the rolling
//! refinement goes on until the last arrival is covered; a coarse grid without a plan is tried
//! again with half the steps; and the fuel model is yours or ours.

mod aircraft;
mod approach;
mod arc_cost;
mod arcs;
mod batches;
mod check;
mod diagnosis;
mod families;
mod flyability;
mod graph;
mod grid;
mod manoeuvres;
mod part;
mod plan;
mod problem;
mod reach;
mod realistic;
mod refinement;
mod same_place;
mod scenario;
mod stage;
mod tube;
mod vectoring;

pub use aircraft::Aircraft;
pub use approach::{Approach, RunwaySeparation};
pub use arc_cost::ArcCost;
pub use check::Violation;
pub use diagnosis::Diagnosis;
pub use grid::{Grid, Tube};
pub use plan::Plan;
pub use problem::FreeFlight;
pub use refinement::Refinement;
pub use scenario::Scenario;
pub use stage::Stage;
