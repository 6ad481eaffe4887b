//! Final approaches, and the time between arrivals on them.

use atm_grid::Place;
use atm_types::{FlightId, InvalidInput, Speed, TimeSpan, WakeClass};
use serde::{Deserialize, Serialize};

/// The greatest angle at which controllers vector an aircraft onto a final approach.
const USUAL_INTERCEPT_DEG: f64 = 30.0;

/// The fix at which a trajectory ends: at first, from any direction and at any speed.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Approach {
    name: String,
    place: Place,
    #[serde(skip_serializing_if = "Option::is_none")]
    heading_deg: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    max_intercept_deg: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    max_cas_kt: Option<f64>,
}

impl Approach {
    /// The approach `name` at `place`.
    pub fn new(name: &str, place: Place) -> Self {
        Self {
            name: name.to_owned(),
            place,
            heading_deg: None,
            max_intercept_deg: None,
            max_cas_kt: None,
        }
    }

    /// Sets its direction, clockwise from north. The last arc of a trajectory must then be within
    /// 30° of it.
    #[must_use]
    pub fn with_heading_deg(self, degrees: f64) -> Self {
        Self { heading_deg: Some(degrees), ..self }
    }

    /// Sets the greatest angle between the last arc and the heading, in place of 30°.
    #[must_use]
    pub fn with_max_intercept_deg(self, degrees: f64) -> Self {
        Self { max_intercept_deg: Some(degrees), ..self }
    }

    /// Sets the greatest calibrated airspeed (CAS) at its fix.
    #[must_use]
    pub fn with_max_cas(self, cas: Speed) -> Self {
        Self { max_cas_kt: Some(cas.as_knots()), ..self }
    }

    /// Its name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its fix.
    pub fn place(&self) -> Place {
        self.place
    }

    /// Its direction, clockwise from north, if it has one.
    pub fn heading_deg(&self) -> Option<f64> {
        self.heading_deg
    }

    pub(super) fn max_intercept_deg(&self) -> f64 {
        self.max_intercept_deg.unwrap_or(USUAL_INTERCEPT_DEG)
    }

    /// The greatest calibrated airspeed at it, if there is one.
    pub fn max_cas(&self) -> Option<Speed> {
        self.max_cas_kt.map(Speed::knots)
    }

    /// The angle, from 0° to 180°, between its heading and the track from `place` to its fix.
    pub(super) fn intercept_deg(&self, place: Place) -> Option<f64> {
        let [from_x, from_y, _] = place.coordinates();
        let [x, y, _] = self.place.coordinates();
        let track_deg = (x - from_x).atan2(y - from_y).to_degrees();
        Some(((track_deg - self.heading_deg? + 180.0).rem_euclid(360.0) - 180.0).abs())
    }

    pub(super) fn check_limits(&self) -> Result<(), InvalidInput> {
        if let Some(degrees) = self.heading_deg {
            InvalidInput::check("`heading_deg`", degrees, 0.0..=360.0, "degrees")?;
        } else if self.max_intercept_deg.is_some() {
            return Err(InvalidInput::new("`max_intercept_deg` needs a `heading_deg`"));
        }
        let intercept_deg = self.max_intercept_deg();
        InvalidInput::check("`max_intercept_deg`", intercept_deg, 0.0..=180.0, "degrees")?;
        if let Some(knots) = self.max_cas_kt {
            InvalidInput::check("`max_cas_kt`", knots, 1.0..=1000.0, "kt")?;
        }
        Ok(())
    }
}

/// The time by which a follower must arrive after a leader, for the pairs that it applies to: at
/// first, all.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct RunwaySeparation {
    pub(super) seconds: f64,
    #[serde(default, skip_serializing_if = "Party::is_any")]
    pub(super) leader: Party,
    #[serde(default, skip_serializing_if = "Party::is_any")]
    pub(super) follower: Party,
}

/// What is left out may be anything.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Party {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub id: Option<FlightId>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub wake: Option<WakeClass>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub approach: Option<String>,
}

impl Party {
    fn is_any(&self) -> bool {
        *self == Self::default()
    }

    pub fn takes_in(&self, id: &FlightId, wake: &WakeClass, approach: &str) -> bool {
        self.id.as_ref().is_none_or(|own| own == id)
            && self.wake.as_ref().is_none_or(|own| own == wake)
            && self.approach.as_ref().is_none_or(|own| own == approach)
    }
}

impl RunwaySeparation {
    /// This time between any two arrivals, on any approaches.
    pub fn new(time: TimeSpan) -> Self {
        Self { seconds: time.as_seconds(), leader: Party::default(), follower: Party::default() }
    }

    /// Only for these two aircraft.
    #[must_use]
    pub fn for_aircraft(
        mut self,
        leader: impl Into<FlightId>,
        follower: impl Into<FlightId>,
    ) -> Self {
        self.leader.id = Some(leader.into());
        self.follower.id = Some(follower.into());
        self
    }

    /// Only for these wake classes.
    #[must_use]
    pub fn for_classes(mut self, leader: WakeClass, follower: WakeClass) -> Self {
        self.leader.wake = Some(leader);
        self.follower.wake = Some(follower);
        self
    }

    /// Only for these approaches.
    #[must_use]
    pub fn for_approaches(mut self, leader: &str, follower: &str) -> Self {
        self.leader.approach = Some(leader.to_owned());
        self.follower.approach = Some(follower.to_owned());
        self
    }
}
