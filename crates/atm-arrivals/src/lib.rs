//! Arrival trees: the routes from a terminal area's entries to its runway, and the entry times,
//! that keep all aircraft separated at the least length.
//!
//! ```
//! use atm_arrivals::*;
//! use atm_grid::{GridNode, RouteFinder, TerminalGrid};
//! use atm_types::{Length, Limits, Solver, Status, Time, TimeSpan};
//!
//! let grid = TerminalGrid::new(7, 7, Length::nautical_miles(6.0))?;
//! let west = Entry::new("WEST", GridNode::new(0, 1));
//! let east = Entry::new("EAST", GridNode::new(6, 1));
//! let finder = RouteFinder::new(GridNode::new(3, 5), GridNode::new(3, 4), 8);
//! let area = TerminalArea::new(grid, [west, east], finder)?;
//! let a_minute_an_edge = (1..=8).map(|edges| vec![TimeSpan::minutes(1.0); edges]);
//! let profiles = ProfileTable::default().with("jet", a_minute_an_edge)?;
//! let aircraft = [
//!     Aircraft::new("A", "WEST", Time::seconds(0.0), "jet"),
//!     Aircraft::new("B", "EAST", Time::seconds(0.0), "jet"),
//! ];
//! let problem = ArrivalTrees::new(area, aircraft, profiles)?
//!     .with_entry_window(TimeSpan::minutes(1.0))?;
//!
//! let outcome = TreeSearch::default().solve(&problem, &Limits::default())?;
//! assert_eq!(outcome.status(), Status::Optimal);
//! assert_eq!(problem.total_deviation(outcome.plan().unwrap()), TimeSpan::minutes(2.0));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! | to | use |
//! | --- | --- |
//! | state the problem | [`ArrivalTrees`], [`TerminalArea`], [`Entry`], [`Aircraft`] |
//! | set the separation in time | [`TimeSeparation`], [`WakeScheme`] |
//! | keep a distance too | [`ArrivalTrees::with_distance_minima`] |
//! | allow for aircraft that are not on time | [`EntryError`], [`SampledRisk`] |
//! | say how fast aircraft fly | [`ProfileTable`], [`SpeedProfiles`]; types are in `atm-opt` |
//! | solve it, with proof | [`TreeSearch`] |
//! | read or check a plan | [`Plan`], [`Arrival`], [`Violation`] |
//! | learn why there is none | [`ArrivalTrees::explain`], [`Diagnosis`] |
//! | plan one period after another | [`Periods`], [`LeftOver`] |
//!
//! The model is that of "A Dantzig-Wolfe Reformulation for Automated Aircraft Arrival Routing and
//! Scheduling", after Sáez, Prats, Polishchuk, Polishchuk and Schmidt (2020). `atm-milp` has the
//! two papers' formulations.
//!
//! | in the papers | here |
//! | --- | --- |
//! | β | [`ArrivalTrees::tree_weight`] |
//! | σ | [`TimeSeparation`] |
//! | μ, the window | [`ArrivalTrees::entry_window`] |
//! | U | [`ArrivalTrees::with_previous_tree`] |
//!
//! Departures from the papers: a turn of exactly 45° is allowed; nobody overtakes on an edge; times
//! need not be whole minutes; and among the best trees the plan has the least total entry
//! deviation.

mod aircraft;
mod area;
mod check;
#[allow(missing_docs)]
mod descent;
mod diagnosis;
mod distance;
mod flown;
mod interner;
mod kind;
mod left_over;
mod margin;
mod passage;
mod periods;
mod plan;
mod problem;
mod profiles;
mod reach;
mod route_graph;
mod sampling;
mod search;
mod seconds;
mod separation;
#[allow(missing_docs)]
mod slots;
#[allow(missing_docs)]
mod stored;
#[allow(missing_docs)]
mod timings;
mod wake_scheme;
mod widening;

pub use aircraft::Aircraft;
pub use area::{Entry, TerminalArea};
pub use check::Violation;
pub use diagnosis::Diagnosis;
pub use left_over::LeftOver;
pub use margin::EntryError;
pub use periods::{Period, Periods};
pub use plan::{Arrival, Plan};
pub use problem::ArrivalTrees;
pub use profiles::{ProfileTable, SpeedProfiles};
pub use sampling::SampledRisk;
pub use search::TreeSearch;
pub use separation::TimeSeparation;
pub use wake_scheme::WakeScheme;

/// The problem in whole seconds and as it is stored, for the workspace's crates. Not part of the
/// stable API.
#[doc(hidden)]
pub mod engine {
    pub use crate::descent::{Descent, EdgePoint, to_go_at};
    pub use crate::slots::Slots;
    pub use crate::stored::Stored;
    pub use crate::timings::Timings;
}
