//! What an aircraft can do.

mod aircraft_type;
mod bada3;
mod buffet;
mod ceiling;
mod envelope;
mod figures;
mod fleet;
mod opf;
mod poll_schumann;
mod stored;
mod synonyms;
mod table;

use std::any::Any;
use std::fmt::Debug;
use std::sync::Arc;

use atm_types::{Altitude, Force, Length, Mass, MassFlow, Speed, WakeClass};

pub use self::aircraft_type::AircraftType;
pub use self::bada3::Bada3;
pub(crate) use self::envelope::{BUFFET_FROM, LOW_VMO_UP_TO};
pub use self::envelope::{Envelope, UsualFlight};
pub use self::fleet::Fleet;
pub use self::poll_schumann::recat_class;
pub(crate) use self::stored::Stored;
pub use self::synonyms::Bada3Synonyms;
use crate::air::GRAVITY;
use crate::{Air, Airspeed, Atmosphere, Tas};

/// An aircraft in flight with its wings level, and lift equal to its weight.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct FlightCondition {
    /// Where it flies.
    pub air: Air,
    /// How fast.
    pub tas: Tas,
    /// How heavy it is.
    pub mass: Mass,
}

impl FlightCondition {
    /// The condition at any kind of airspeed.
    #[inline]
    pub fn new(air: Air, speed: impl Into<Airspeed>, mass: Mass) -> Self {
        Self { air, tas: air.tas(speed), mass }
    }

    #[inline]
    pub(crate) fn mach(&self) -> f64 {
        self.air.mach(self.tas).number()
    }

    #[inline]
    pub(crate) fn weight_n(&self) -> f64 {
        self.mass.as_kilograms() * GRAVITY
    }

    /// The force for a coefficient of one, and the lift coefficient.
    #[inline]
    pub(crate) fn on_wing(&self, area_m2: f64) -> (f64, f64) {
        let unit_n = 0.7 * self.air.pressure_pa() * self.mach().powi(2) * area_m2;
        (unit_n, self.weight_n() / unit_n)
    }
}

/// A model of one aircraft type, with flaps, gear and speed brakes in. Forces and flows are those
/// of all engines together. Inside the envelope they must be finite and continuous, and no flow may
/// be negative.
pub trait Performance: Any + Debug + Send + Sync {
    /// The type's code.
    fn code(&self) -> &str;

    /// Its limits.
    fn envelope(&self) -> Envelope;

    /// How it flies unless told otherwise.
    fn usual(&self) -> UsualFlight;

    /// Its usual cruise level, or a lower one if the ceiling at this mass and in this air is below
    /// it.
    fn usual_level(&self, mass: Mass, atmosphere: Atmosphere) -> Altitude {
        self.envelope().level_within_ceiling(self.usual().altitude, mass, atmosphere)
    }

    /// The drag.
    fn drag(&self, flight: &FlightCondition) -> Force;

    /// The net thrust at idle, which may be negative.
    fn idle_thrust(&self, flight: &FlightCondition) -> Force;

    /// The most thrust in a climb.
    fn max_thrust(&self, flight: &FlightCondition) -> Force;

    /// The fuel flow at idle.
    fn idle_fuel_flow(&self, flight: &FlightCondition) -> MassFlow;

    /// The fuel flow at a thrust, never less than at idle.
    fn fuel_flow(&self, flight: &FlightCondition, thrust: Force) -> MassFlow;

    /// The fuel flow in steady, level flight.
    fn cruise_fuel_flow(&self, flight: &FlightCondition) -> MassFlow {
        self.fuel_flow(flight, self.drag(flight))
    }

    /// Its wake class: ICAO's, by the greatest mass.
    fn wake_class(&self) -> WakeClass {
        match self.envelope().masses().end().as_kilograms() {
            ..=7000.0 => WakeClass::LIGHT,
            ..136_000.0 => WakeClass::MEDIUM,
            ..500_000.0 => WakeClass::HEAVY,
            _ => WakeClass::SUPER,
        }
    }

    /// How fast it loses pressure altitude at idle while it holds the airspeed `held`.
    fn idle_rate_of_descent(&self, air: &Air, held: Airspeed, mass: Mass) -> Speed {
        let atmosphere = Atmosphere::from_offset_k(air.offset_k()).unwrap_or_default();
        let energy_m = |air: &Air| {
            air.height_m + air.tas(held).as_metres_per_second().powi(2) / (2.0 * GRAVITY)
        };
        let energy_per_altitude =
            energy_m(air) - energy_m(&atmosphere.at(air.altitude() - Length::metres(1.0)));
        let flight = FlightCondition::new(*air, held, mass);
        let glide =
            (self.drag(&flight) - self.idle_thrust(&flight)).as_newtons() / flight.weight_n();
        Speed::knots(flight.tas.as_knots() * glide / energy_per_altitude)
    }
}

/// A [`Performance`] model, owned or shared.
pub trait IntoPerformance {
    /// The model, to be shared.
    fn into_performance(self) -> Arc<dyn Performance>;
}

impl<T: Performance> IntoPerformance for T {
    fn into_performance(self) -> Arc<dyn Performance> {
        Arc::new(self)
    }
}

impl<T: Performance> IntoPerformance for Arc<T> {
    fn into_performance(self) -> Arc<dyn Performance> {
        self
    }
}

impl IntoPerformance for Arc<dyn Performance> {
    fn into_performance(self) -> Self {
        self
    }
}

/// `code` without blanks round it, in capitals.
fn normal_code(code: &str) -> String {
    code.trim().to_uppercase()
}
