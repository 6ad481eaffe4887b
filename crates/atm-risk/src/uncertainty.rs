//! The errors of all flights.

use std::collections::BTreeMap;

use atm_types::{ErrorKind, FlightId, InvalidInput, TimeSpan, Traffic};
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use serde::{Deserialize, Serialize};

use crate::deviation::Deviation;
use crate::normal;
use crate::takeoff_error::TakeoffError;

/// How uncertain the times of flights are. Errors are independent between flights. The default is
/// no error.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Fields", into = "Fields")]
pub struct Uncertainty(Fields);

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Fields {
    takeoff_error: TakeoffError,
    flight_takeoff_errors: BTreeMap<FlightId, TakeoffError>,
    speed_error: f64,
}

impl Uncertainty {
    /// Every flight has this error in its take-off time, and none in its speed.
    pub fn new(takeoff_error: TakeoffError) -> Self {
        Self(Fields { takeoff_error, ..Fields::default() })
    }

    /// Gives one flight its own error in take-off time.
    #[must_use]
    pub fn with_flight_error(mut self, flight: impl Into<FlightId>, error: TakeoffError) -> Self {
        self.0.flight_takeoff_errors.insert(flight.into(), error);
        self
    }

    /// Sets the standard deviation of a normal factor on each flight's duration, so that its error
    /// grows along the route. 0.01 is 36 s after an hour.
    ///
    /// # Errors
    ///
    /// Unless it is from 0 to 0.1.
    pub fn with_speed_error(self, speed_error: f64) -> Result<Self, InvalidInput> {
        Fields { speed_error, ..self.0 }.try_into()
    }

    /// The standard deviation of the factor on each flight's duration.
    pub fn speed_error(&self) -> f64 {
        self.0.speed_error
    }

    /// The errors of one flight on the day with this seed. They depend on its name and on no other
    /// flight, so two plans can be tried on the same day.
    pub fn draw(&self, flight: &FlightId, seed: u64) -> Deviation {
        self.draw_in_run(flight, seed, 0)
    }

    #[doc(hidden)]
    pub fn draw_in_run(&self, flight: &FlightId, seed: u64, run: u32) -> Deviation {
        let mut key = [0; 32];
        key[..8].copy_from_slice(&seed.to_le_bytes());
        key[8..16].copy_from_slice(&stable_hash(flight.as_str()).to_le_bytes());
        key[16..20].copy_from_slice(&run.to_le_bytes());
        let mut rng = ChaCha8Rng::from_seed(key);
        Deviation {
            late: TimeSpan::seconds(self.takeoff_error(flight).0.draw_s(&mut rng)),
            duration_factor: 1.0 + self.0.speed_error * normal::draw(&mut rng),
        }
    }

    pub(crate) fn takeoff_error(&self, flight: &FlightId) -> &TakeoffError {
        self.0.flight_takeoff_errors.get(flight).unwrap_or(&self.0.takeoff_error)
    }

    /// Without the errors of flights that are not in `traffic`.
    #[doc(hidden)]
    #[must_use]
    pub fn only_for(mut self, traffic: &Traffic) -> Self {
        self.0.flight_takeoff_errors.retain(|flight, _| traffic.get(flight.as_str()).is_some());
        self
    }

    /// Fails if a flight with an error of its own is not in `traffic`.
    #[doc(hidden)]
    pub fn check_flights(&self, traffic: &Traffic) -> Result<(), InvalidInput> {
        let mut named = self.0.flight_takeoff_errors.keys();
        let Some(unknown) = named.find(|flight| traffic.get(flight.as_str()).is_none()) else {
            return Ok(());
        };
        let message = format!("flight {unknown} has a take-off error, but is not in the traffic");
        Err(InvalidInput::new(message).with_kind(ErrorKind::UnknownName).with_flight(unknown))
    }
}

/// FNV-1a, which unlike the standard library's hash never changes.
fn stable_hash(name: &str) -> u64 {
    let mix = |hash: u64, byte: u8| (hash ^ u64::from(byte)).wrapping_mul(0x0000_0100_0000_01b3);
    name.bytes().fold(0xcbf2_9ce4_8422_2325, mix)
}

impl TryFrom<Fields> for Uncertainty {
    type Error = InvalidInput;

    fn try_from(fields: Fields) -> Result<Self, InvalidInput> {
        InvalidInput::check("the speed error", fields.speed_error, 0.0..=0.1, "(1 % is 0.01)")?;
        Ok(Self(fields))
    }
}

impl From<Uncertainty> for Fields {
    fn from(uncertainty: Uncertainty) -> Self {
        uncertainty.0
    }
}
