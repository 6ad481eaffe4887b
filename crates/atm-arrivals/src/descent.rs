//! A descent that can be laid along any route, from the runway back.

use std::fmt::Debug;

use atm_grid::GridNode;
use atm_types::{Altitude, Length};

/// How an aircraft flies, by its time to go. The time on an edge must be the difference between the
/// times to go at its ends, each rounded to the second, but at least a second.
pub trait Descent: Debug + Send + Sync {
    /// The time to go at the start of an edge, from that at its end. It never falls as that rises.
    fn to_go_before(&self, to_go_s: f64, heading_deg: u16, cell: Length) -> f64;

    fn altitude(&self, to_go_s: f64) -> Altitude;

    /// Its points between the ends of an edge, in the order flown.
    fn within(&self, edge: [GridNode; 2], to_go_s: [f64; 2]) -> Vec<EdgePoint>;
}

/// A point of a descent between two nodes.
#[derive(Clone, Copy, Debug)]
pub struct EdgePoint {
    /// The share of the edge's time that is behind.
    pub of_time: f64,
    /// The share of the edge's length that is behind.
    pub of_length: f64,
    pub altitude: Altitude,
}

/// The time to go at each node, in the order flown. Each must be a neighbour of the one before.
pub fn to_go_at(descent: &dyn Descent, nodes: &[GridNode], cell: Length) -> Option<Vec<f64>> {
    let mut to_go = vec![0.0; nodes.len()];
    for next in (1..nodes.len()).rev() {
        let heading_deg = nodes[next - 1].heading_deg(nodes[next])?;
        to_go[next - 1] = descent.to_go_before(to_go[next], heading_deg, cell);
    }
    Some(to_go)
}
