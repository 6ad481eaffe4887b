//! Strategic deconfliction: new departure times, routes and cruise levels that leave a day of
//! traffic without a conflict.
//!
//! ```
//! use atm_metaheur::{Deconfliction, Repair, SyntheticDay};
//! use atm_separation::{SeparationRule, detect};
//! use atm_types::{Limits, Solver};
//!
//! let (traffic, rule) = (SyntheticDay::new(500).generate()?, SeparationRule::default());
//! assert!(!detect(&traffic, &rule)?.is_empty());
//!
//! let problem = Deconfliction::new(traffic, rule.clone())?;
//! let outcome = Repair::default().solve(&problem, &Limits::default())?;
//! let plan = outcome.plan().expect("a day this quiet has a plan");
//! assert!(detect(plan.traffic(), &rule)?.is_empty());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! | to | use |
//! | --- | --- |
//! | state the problem | [`Deconfliction`], [`FlightLimits`], [`WaypointBoxes`], [`CostWeights`] |
//! | add costs and constraints of your own | [`FlightTerm`], [`PairTerm`], [`ResourceTerm`] |
//! | keep capacities | [`Deconfliction::with_capacities`] |
//! | keep out of closed areas | [`Deconfliction::with_closed_areas`] |
//! | keep turnarounds | [`Deconfliction::with_min_turnaround`] |
//! | plan for uncertain times | [`Deconfliction::with_risk`] |
//! | solve it at least cost | [`Repair`] |
//! | solve it as the paper does | [`Hybrid`] |
//! | replan as the day unfolds | [`LivePlan`], [`Event`] |
//! | write a search of your own | [`SearchState`] |
//! | read the result | [`Plan`], [`Change`], [`Costs`], or [`Diagnosis`] where there is no plan |
//! | check any plan | [`Problem::check`](atm_types::Problem::check), [`Violation`] |
//! | make traffic to try it on | [`SyntheticDay`] |
//!
//! The model is that of S. Chaimatanan, D. Delahaye and M. Mongeau, "A hybrid metaheuristic
//! optimization algorithm for strategic planning of 4D aircraft trajectories at the continental
//! scale", IEEE Computational Intelligence Magazine 9(4), 2014.
//!
//! | in the paper | here |
//! | --- | --- |
//! | δ_a, δ_d | [`FlightLimits::max_advance`], [`FlightLimits::max_delay`] |
//! | δ_s | [`Deconfliction::shift_step`] |
//! | d | [`FlightLimits::max_extension`] |
//! | M, a, b | [`WaypointBoxes`] |
//! | R | [`SeparationRule::with_margin`](atm_separation::SeparationRule::with_margin) |
//! | P_w | [`Hybrid::with_waypoint_probability`] |
//!
//! Departures from the paper: conflicts are decided in continuous time on the ellipsoid; each
//! route's own length is checked, as the paper's boxes do not keep it within the limit; a route
//! that is not a great circle keeps its shape and is bent sideways; and cruise levels may change,
//! if allowed.

mod as_filed;
mod bound;
mod boxes;
mod change;
mod check;
mod choice;
mod costs;
mod course;
mod day;
mod decision;
mod diagnosis;
mod en_route;
mod envelope;
mod flight_limits;
mod hybrid;
mod levels;
mod live;
mod model;
mod numbering;
mod plan;
mod problem;
mod repair;
mod search_state;
mod shifts;
mod state;
mod terms;
mod weights;

pub use boxes::WaypointBoxes;
pub use change::Change;
pub use check::violation::{Breach, Violation};
pub use choice::{BoxPoint, Choice, Freedom};
pub use costs::Costs;
pub use day::SyntheticDay;
pub use diagnosis::{Diagnosis, Obstacle};
pub use flight_limits::FlightLimits;
pub use hybrid::{Hybrid, LocalSearch};
pub use live::event::{Amendment, Answer, Event};
pub use live::plan::LivePlan;
pub use live::replay::Replay;
pub use plan::Plan;
pub use problem::Deconfliction;
pub use repair::Repair;
pub use search_state::{Move, SearchState, Undo};
pub use state::score::Score;
pub use terms::assessment::Assessment;
pub use terms::planned::PlannedFlight;
pub use terms::risk::ConflictRisk;
pub use terms::traits::{Demand, FlightTerm, PairTerm, Pairs, ResourceTerm, Window};
pub use weights::CostWeights;
