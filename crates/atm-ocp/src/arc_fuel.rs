//! The fuel for a straight piece of flight.

use std::ops::RangeInclusive;
use std::sync::Arc;

use atm_types::{Altitude, Force, InvalidInput, Length, Mass, MassFlow, TimeSpan};

use crate::flaps::Flaps;
use crate::{Air, Atmosphere, Envelope, FlightCondition, IntoPerformance, Performance, Tas};

/// Thrust and flow are sampled at least this often in a climb or a descent.
const SAMPLE_FT: f64 = 2000.0;
/// A speed or a thrust may pass its limit by this share, which is rounding.
const ROUNDING: f64 = 1e-9;

/// Why an arc cannot be flown.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum CannotFly {
    /// The length is negative, the duration is not positive, or one of them is not finite.
    #[error("its length or its duration is impossible")]
    NoArc,
    /// An end is above the ceiling for the mass, or below −2,000 ft.
    #[error("it is above the ceiling or below the ground")]
    Altitude,
    /// It is below the least airspeed or the buffet limit somewhere.
    #[error("it is too slow")]
    TooSlow,
    /// It is above VMO or MMO somewhere.
    #[error("it is too fast")]
    TooFast,
    /// It needs more thrust than the engines have.
    #[error("it needs more thrust than there is")]
    NotEnoughThrust,
    /// It needs less than idle thrust and the speed brakes give.
    #[error("it is too steep to hold the speed")]
    TooSteep,
}

/// Estimates the fuel for an arc that is flown in still air at constant true airspeed and rate of
/// climb. Changes of speed or heading between arcs cost nothing, and the mass stays.
///
/// ```
/// use atm_ocp::{AircraftType, ArcFuel, CannotFly};
/// use atm_types::{Altitude, Length, TimeSpan};
///
/// let a320 = ArcFuel::new(AircraftType::built_in("A320")?);
/// let length = Length::nautical_miles(30.0);
/// let level = Altitude::flight_level(350.0);
/// let fuel = a320.estimate(length, level, level, TimeSpan::minutes(4.0))?;
/// assert!((140.0..170.0).contains(&fuel.as_kilograms()));
/// let hurried = a320.estimate(length, level, level, TimeSpan::minutes(3.0));
/// assert_eq!(hurried, Err(CannotFly::TooFast));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct ArcFuel {
    aircraft: Arc<dyn Performance>,
    envelope: Envelope,
    mass: Mass,
    atmosphere: Atmosphere,
    speed_brakes: f64,
    flaps: Option<Flaps>,
}

impl ArcFuel {
    /// For the aircraft at its usual mass, in the standard atmosphere, without speed brakes.
    pub fn new(aircraft: impl IntoPerformance) -> Self {
        let aircraft = aircraft.into_performance();
        let envelope = aircraft.envelope();
        let mass = aircraft.usual().mass;
        Self {
            aircraft,
            envelope,
            mass,
            atmosphere: Atmosphere::default(),
            speed_brakes: 0.0,
            flaps: None,
        }
    }

    /// Sets the mass. Fails outside the envelope.
    pub fn with_mass(self, mass: Mass) -> Result<Self, InvalidInput> {
        Ok(Self { mass: self.envelope.checked_mass(mass)?, ..self })
    }

    /// Sets the atmosphere.
    #[must_use]
    pub fn with_atmosphere(self, atmosphere: Atmosphere) -> Self {
        Self { atmosphere, ..self }
    }

    /// Allows speed brakes that add up to this share of the clean drag, from 0 to 10.
    pub fn with_speed_brakes(self, extra_drag: f64) -> Result<Self, InvalidInput> {
        Ok(Self {
            speed_brakes: InvalidInput::check(
                "the speed brakes' share of drag",
                extra_drag,
                0.0..=10.0,
                "",
            )?,
            ..self
        })
    }

    /// Lets it fly slower with approach flaps, which may be fully out at this altitude.
    #[doc(hidden)]
    #[must_use]
    pub fn with_flaps(self, fully_out_at: Altitude) -> Self {
        Self { flaps: Some(Flaps { fully_out_at }), ..self }
    }

    /// The true airspeeds that it can fly in this air.
    #[doc(hidden)]
    #[inline]
    pub fn speeds(&self, air: &Air) -> RangeInclusive<Tas> {
        let (clean, most) = self.envelope.speeds(air, self.mass).into_inner();
        let with_flaps =
            |flaps: Flaps| Tas::knots(clean.as_knots() * flaps.least_speed_share(air.altitude()));
        self.flaps.map_or(clean, with_flaps)..=most
    }

    /// The fuel for `length` over the ground, from one altitude to another, in `duration`.
    pub fn estimate(
        &self,
        length: Length,
        from: Altitude,
        to: Altitude,
        duration: TimeSpan,
    ) -> Result<Mass, CannotFly> {
        let metres = length.as_metres();
        let seconds = duration.as_seconds();
        if !(metres >= 0.0 && seconds > 0.0 && (metres + seconds).is_finite()) {
            return Err(CannotFly::NoArc);
        }
        let ceiling = self.envelope.ceiling_at(self.mass, self.atmosphere);
        if ![from, to].iter().all(|end| (Altitude::feet(-2000.0)..=ceiling).contains(end)) {
            return Err(CannotFly::Altitude);
        }
        let ends = [from, to].map(|altitude| self.atmosphere.at(altitude));
        let tas =
            Tas::metres_per_second(metres.hypot(ends[1].height_m - ends[0].height_m) / seconds);
        // As true airspeeds, the least speed and VMO rise with altitude and MMO does not. So at
        // constant true airspeed each limit is nearest at an end.
        for air in &ends {
            let (least, most) = self.speeds(air).into_inner();
            if tas.as_knots() < least.as_knots() * (1.0 - ROUNDING) {
                return Err(CannotFly::TooSlow);
            } else if tas.as_knots() > most.as_knots() * (1.0 + ROUNDING) {
                return Err(CannotFly::TooFast);
            }
        }
        let rise = to - from;
        let mut total = MassFlow::ZERO;
        let steps = (rise.abs().as_feet() / SAMPLE_FT).ceil().max(1.0) as u32;
        for step in 0..=steps {
            let air = self.atmosphere.at(from + rise * (f64::from(step) / f64::from(steps)));
            let flow = self.fuel_flow(air, tas, rise.as_metres() / seconds)?;
            total = total + flow * if step % steps == 0 { 0.5 } else { 1.0 };
        }
        Ok(total * (duration * f64::from(steps).recip()))
    }

    /// `None` unless it needs its flaps at this speed.
    fn drag_with_flaps(&self, air: Air, tas: Tas) -> Option<Force> {
        self.flaps?;
        let least_clean = *self.envelope.speeds(&air, self.mass).start();
        let speed_share = tas.as_knots() / least_clean.as_knots();
        let clean_drag = || self.aircraft.drag(&FlightCondition::new(air, least_clean, self.mass));
        (speed_share < 1.0).then(|| clean_drag() * Flaps::drag_ratio(speed_share))
    }

    fn fuel_flow(&self, air: Air, tas: Tas, climb_m_s: f64) -> Result<MassFlow, CannotFly> {
        let aircraft = &self.aircraft;
        let flight = FlightCondition::new(air, tas, self.mass);
        let drag_with_flaps = self.drag_with_flaps(air, tas);
        let drag = drag_with_flaps.unwrap_or_else(|| aircraft.drag(&flight));
        let gradient = climb_m_s / air.altitude_per_height() / tas.as_metres_per_second();
        let thrust = drag + Force::newtons(flight.weight_n() * gradient);
        let idle = aircraft.idle_thrust(&flight);
        if thrust + drag * (self.speed_brakes + ROUNDING) < idle {
            return Err(CannotFly::TooSteep);
        }
        let flow = match climb_m_s {
            0.0 if drag_with_flaps.is_none() => aircraft.cruise_fuel_flow(&flight),
            _ if thrust <= idle => aircraft.idle_fuel_flow(&flight),
            _ => aircraft.fuel_flow(&flight, thrust),
        };
        let enough =
            thrust <= aircraft.max_thrust(&flight) * (1.0 + ROUNDING) && flow >= MassFlow::ZERO;
        enough.then_some(flow).ok_or(CannotFly::NotEnoughThrust)
    }
}
