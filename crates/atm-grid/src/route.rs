//! Routes on a grid.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::GridNode;

/// Nodes in the order flown. It is stored as a list of `[x, y]`. Clones share their nodes.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Route(Arc<[GridNode]>);

impl Route {
    /// Any list of nodes; whether it can be flown is for a checker to say.
    pub fn new(nodes: impl IntoIterator<Item = GridNode>) -> Self {
        Self(nodes.into_iter().collect())
    }

    /// The nodes, the first flown first.
    pub fn nodes(&self) -> &[GridNode] {
        &self.0
    }

    /// Each edge's two ends.
    pub fn edges(&self) -> impl ExactSizeIterator<Item = [GridNode; 2]> + Clone {
        self.0.windows(2).map(|ends| [ends[0], ends[1]])
    }

    /// The length in cells; a diagonal is √2.
    pub fn cells(&self) -> f64 {
        self.edges().fold(0.0, |sum, [from, to]| sum + from.cells_to(to))
    }
}
