//! A named trajectory.

use std::borrow::Borrow;
use std::fmt;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::{Trajectory, WakeClass};

/// The name of a flight. Clones share their text.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(transparent)]
pub struct FlightId(Arc<str>);

impl FlightId {
    /// The name as text.
    pub fn as_str(&self) -> &str {
        &self.0
    }
}

impl From<&str> for FlightId {
    fn from(name: &str) -> Self {
        Self(name.into())
    }
}

impl From<String> for FlightId {
    fn from(name: String) -> Self {
        Self(name.into())
    }
}

impl Borrow<str> for FlightId {
    fn borrow(&self) -> &str {
        &self.0
    }
}

impl fmt::Display for FlightId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// One aircraft's trajectory, with what separation rules need to know about it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Flight {
    id: FlightId,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    wake: Option<WakeClass>,
    trajectory: Trajectory,
}

impl Flight {
    /// A flight of no known wake class.
    pub fn new(id: impl Into<FlightId>, trajectory: Trajectory) -> Self {
        Self { id: id.into(), wake: None, trajectory }
    }

    /// The same flight with this wake class.
    #[must_use]
    pub fn with_wake(self, wake: WakeClass) -> Self {
        Self { wake: Some(wake), ..self }
    }

    /// The same flight on another trajectory.
    #[must_use]
    pub fn with_trajectory(self, trajectory: Trajectory) -> Self {
        Self { trajectory, ..self }
    }

    /// Its name.
    pub fn id(&self) -> &FlightId {
        &self.id
    }

    /// Its wake class, if known.
    pub fn wake(&self) -> Option<&WakeClass> {
        self.wake.as_ref()
    }

    /// Its trajectory.
    pub fn trajectory(&self) -> &Trajectory {
        &self.trajectory
    }
}
