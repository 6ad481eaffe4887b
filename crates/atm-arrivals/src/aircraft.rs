//! A coming aircraft.

use atm_types::{FlightId, Time, TimeSpan, WakeClass};
use serde::{Deserialize, Serialize};

/// An aircraft that is to arrive. [`ArrivalProblem`](crate::ArrivalProblem) validates it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Aircraft {
    id: FlightId,
    entry: String,
    #[serde(serialize_with = "crate::seconds::serialize")]
    planned_s: f64,
    #[serde(default = "medium")]
    wake: WakeClass,
    profile: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    entry_window_s: Option<f64>,
}

fn medium() -> WakeClass {
    WakeClass::MEDIUM
}

impl Aircraft {
    /// A medium aircraft that is planned over `entry` at `planned`, and flies the named speed profile.
    pub fn new(id: impl Into<FlightId>, entry: &str, planned: Time, profile: &str) -> Self {
        let (entry, profile) = (entry.to_owned(), profile.to_owned());
        Self { id: id.into(), entry, planned_s: planned.as_seconds(), wake: medium(), profile, entry_window_s: None }
    }

    /// Sets its wake class.
    #[must_use]
    pub fn with_wake(self, wake: WakeClass) -> Self {
        Self { wake, ..self }
    }

    /// Gives it its own entry window, in place of the problem's.
    #[must_use]
    pub fn with_entry_window(self, window: TimeSpan) -> Self {
        Self { entry_window_s: Some(window.as_seconds()), ..self }
    }

    /// Its name.
    pub fn id(&self) -> &FlightId {
        &self.id
    }

    /// The name of its entry.
    pub fn entry(&self) -> &str {
        &self.entry
    }

    /// When it is planned over its entry.
    pub fn planned(&self) -> Time {
        Time::seconds(self.planned_s)
    }

    /// Its wake class.
    pub fn wake(&self) -> &WakeClass {
        &self.wake
    }

    /// The name of its speed profile.
    pub fn profile(&self) -> &str {
        &self.profile
    }

    /// Its own entry window, if it has one.
    pub fn entry_window(&self) -> Option<TimeSpan> {
        self.entry_window_s.map(TimeSpan::seconds)
    }
}
