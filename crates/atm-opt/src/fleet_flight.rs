//! Free flight whose fuel comes from the performance of each aircraft's type.
//!
//! ```
//! use atm_opt::ocp::Fleet;
//! use atm_opt::timeexp::free_flight::{Refinement, Scenario};
//! use atm_opt::{Limits, Solver, Status, fleet_flight};
//!
//! let problem = fleet_flight::problem(Scenario::circle(3)?, &Fleet::default())?;
//! let outcome = Refinement::default().solve(&problem, &Limits::default())?;
//! assert_eq!((outcome.status(), outcome.plan().unwrap().traffic().len()), (Status::Optimal, 3));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

use std::ops::RangeInclusive;
use std::sync::Arc;

use atm_ocp::{ArcFuel, Atmosphere, Envelope, Fleet, Tas};
use atm_timeexp::free_flight::{ArcCost, FreeFlight, Scenario};
use atm_types::{Altitude, InvalidInput, Length, Mass, Speed, TimeSpan, WakeClass};

/// The problem in which each arc costs what [`ArcFuel`] estimates, in the standard atmosphere.
/// Fails on an unknown type, a mass out of range, and where [`FreeFlight::new`] does.
pub fn problem(scenario: Scenario, fleet: &Fleet) -> Result<FreeFlight, InvalidInput> {
    let speed_brakes = scenario.speed_brakes();
    FreeFlight::new(scenario, |aircraft| {
        let model = fleet.get(aircraft.type_code())?;
        let envelope = model.envelope();
        let wake = model.wake_class();
        let mass = aircraft.mass().unwrap_or(model.usual().mass);
        let fuel = ArcFuel::new(model).with_mass(mass)?.with_speed_brakes(speed_brakes)?;
        let source = aircraft.source().altitude();
        envelope.check_altitude(
            "the altitude of its source",
            source,
            mass,
            Atmosphere::default(),
        )?;
        Ok(Arc::new(Estimator { fuel, envelope, mass, wake }))
    })
}

#[derive(Debug)]
struct Estimator {
    fuel: ArcFuel,
    envelope: Envelope,
    mass: Mass,
    wake: WakeClass,
}

impl ArcCost for Estimator {
    fn fuel(
        &self,
        length: Length,
        from: Altitude,
        to: Altitude,
        duration: TimeSpan,
    ) -> Option<Mass> {
        self.fuel.estimate(length, from, to, duration).ok()
    }

    fn speeds(&self, altitude: Altitude) -> RangeInclusive<Speed> {
        let (least, most) =
            self.envelope.speeds(&Atmosphere::default().at(altitude), self.mass).into_inner();
        Speed::knots(least.as_knots())..=Speed::knots(most.as_knots())
    }

    fn calibrated_airspeed(&self, true_airspeed: Speed, altitude: Altitude) -> Option<Speed> {
        let cas = Atmosphere::default().at(altitude).cas(Tas::knots(true_airspeed.as_knots()));
        Some(Speed::knots(cas.as_knots()))
    }

    fn wake_class(&self) -> WakeClass {
        self.wake.clone()
    }
}
