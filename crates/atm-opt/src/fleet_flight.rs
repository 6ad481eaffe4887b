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

use atm_ocp::{ArcFuel, Atmosphere, Fleet, Tas};
use atm_timeexp::free_flight::{Approach, ArcCost, FreeFlight, Scenario};
use atm_types::{Altitude, InvalidInput, Length, Mass, Speed, TimeSpan, WakeClass};

/// An aircraft may have its flaps fully out this far above its fix.
const SETTLED_ABOVE_FIX: Length = Length::feet(1000.0);
/// The last arc descends, so an aircraft needs this much room above its least speed at the fix.
const ROOM_KT: f64 = 5.0;

/// The problem in which each arc costs what [`ArcFuel`] estimates, in the standard atmosphere.
/// An aircraft uses flaps only if an approach's greatest speed is too slow for it without them.
///
/// Fails on an unknown type, a mass out of range, and where [`FreeFlight::new`] does.
pub fn problem(scenario: Scenario, fleet: &Fleet) -> Result<FreeFlight, InvalidInput> {
    let speed_brakes = scenario.speed_brakes();
    let approaches = scenario.approaches().to_vec();
    FreeFlight::new(scenario, |aircraft| {
        let model = fleet.get(aircraft.type_code())?;
        let envelope = model.envelope();
        let wake = model.wake_class();
        let mass = aircraft.mass().unwrap_or(model.usual().mass);
        let mut fuel = ArcFuel::new(model).with_mass(mass)?.with_speed_brakes(speed_brakes)?;
        let source = aircraft.source().altitude();
        envelope.check_altitude(
            "the altitude of its source",
            source,
            mass,
            Atmosphere::default(),
        )?;
        let own = approaches.iter().filter(|approach| aircraft.may_take(approach.name()));
        let too_slow = own.filter(|approach| needs_flaps(&fuel, approach));
        let fixes_ft = too_slow.map(|approach| approach.place().altitude().as_feet());
        if let Some(highest_ft) = fixes_ft.reduce(f64::max) {
            fuel = fuel.with_flaps(Altitude::feet(highest_ft) + SETTLED_ABOVE_FIX);
        }
        Ok(Arc::new(Estimator { fuel, wake }))
    })
}

fn needs_flaps(clean: &ArcFuel, approach: &Approach) -> bool {
    let air = Atmosphere::default().at(approach.place().altitude());
    let least_kt = air.cas(*clean.speeds(&air).start()).as_knots();
    approach.max_cas().is_some_and(|most| most.as_knots() < least_kt + ROOM_KT)
}

#[derive(Debug)]
struct Estimator {
    fuel: ArcFuel,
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
        let (least, most) = self.fuel.speeds(&Atmosphere::default().at(altitude)).into_inner();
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
