//! Disjoint trajectories on time-expanded networks, after Hoch and Liers (2023).
//!
//! ```
//! use atm_timeexp::petgraph::graph::{NodeIndex, UnGraph};
//! use atm_timeexp::{BranchAndRepair, Commodity, DisjointTrajectories, Network};
//! use atm_types::{Limits, Solver, Status, Time, TimeSpan};
//!
//! // Two commodities swap the ends of a road with a longer way round.
//! let edges = [(0, 1, 1.0), (1, 2, 1.0), (0, 3, 2.0), (3, 2, 2.0)];
//! let graph = UnGraph::<(), f64>::from_edges(edges);
//! let network = Network::new(&graph, |edge| [(TimeSpan::seconds(10.0), *edge.weight())])?;
//! let release = Time::seconds(0.0);
//! let latest = Time::seconds(60.0);
//! let commodities = [("east", 0, 2), ("west", 2, 0)].map(|(id, from, to)| {
//!     let destinations = [NodeIndex::new(to)];
//!     Commodity::new(id, network.clone(), NodeIndex::new(from), release, destinations, latest)
//! });
//! let problem = DisjointTrajectories::new(commodities)?;
//! let outcome = BranchAndRepair::default().solve(&problem, &Limits::default())?;
//! assert_eq!((outcome.status(), outcome.cost()), (Status::Optimal, Some(6.0)));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! | to | use |
//! | --- | --- |
//! | state the problem on a graph | [`Network`], [`Commodity`], [`DisjointTrajectories`] |
//! | say what separated means | [`DisjointTrajectories::with_minima`], or your own [`Separation`] |
//! | solve it, with a bound | [`BranchAndRepair`]; `atm-milp` has the paper's integer program |
//! | read or check a plan | [`Plan`], [`Visit`], [`Violation`]; [`Diagnosis`] where there is none |
//! | fly freely to a runway, on ever finer grids | [`free_flight`] |
//! | schedule runways alone | [`landing`] |
//! | find paths for agents on a map | [`paths`] |
//!
//! | in the paper | here |
//! | --- | --- |
//! | G, τ, c_i | A commodity's [`Network`] |
//! | s_i, r_i, F_i, ℓ_i, u_i | A [`Commodity`]'s source, release, destinations and arrival window |
//! | S(i, j, a) | [`Separation`] |
//! | δ | [`DisjointTrajectories::with_arrival_separation`] |
//!
//! Departures from the paper: "no direct return" forbids u, v, u; conflicts are decided in
//! continuous time; a follower may arrive exactly δ after its leader; and a trajectory may pass
//! through a destination.

mod agility;
mod budget;
mod check;
mod commodity;
mod diagnosis;
#[allow(missing_docs)]
mod expanded;
pub mod free_flight;
mod halt;
pub mod landing;
mod network;
pub mod paths;
mod plan;
mod problem;
mod search;
mod seconds;
mod separation;

pub use check::Violation;
pub use commodity::Commodity;
pub use diagnosis::Diagnosis;
pub use network::Network;
pub use petgraph;
pub use plan::{Plan, Visit};
pub use problem::{DisjointTrajectories, GraphSize};
pub use search::BranchAndRepair;
pub use separation::{Move, Separation};

/// The time-expanded graphs, for the workspace's solvers. Not part of the stable API.
#[doc(hidden)]
pub mod engine {
    pub use crate::expanded::{Expanded, Sink};
}
