//! Aircraft performance, and the optimal control problems that rest on it.
//!
//! ```
//! use atm_ocp::AircraftType;
//! use atm_ocp::descent::{BangSingularBang, IdleDescent};
//! use atm_types::{Altitude, Length, Limits, Solver, Status};
//!
//! let aircraft = AircraftType::built_in("A320")?;
//! let distance = Length::nautical_miles(150.0);
//! let cruise = Altitude::feet(36_000.0);
//! let fix = Altitude::feet(2000.0);
//! let problem = IdleDescent::builder(aircraft, distance, cruise, fix).build()?;
//! let outcome = BangSingularBang::default().solve(&problem, &Limits::default())?;
//! assert_eq!(outcome.status(), Status::Optimal);
//! let descent = outcome.plan().unwrap();
//! assert!((90.0..130.0).contains(&descent.top_of_descent().distance_to_go.as_nautical_miles()));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! | to | use |
//! | --- | --- |
//! | know the air at a flight level | [`Atmosphere`], [`Air`], [`Wind`] |
//! | convert airspeeds | [`Cas`], [`Tas`], [`Mach`], [`Airspeed`] |
//! | get an aircraft by its ICAO code | [`AircraftType`], or a [`Fleet`] with your own types |
//! | use a BADA 3 file, or your own model | [`Bada3`], [`Bada3Synonyms`], [`Performance`] |
//! | ask for drag, thrust or fuel flow | [`FlightCondition`], [`Envelope`] |
//! | plan an idle descent | [`descent`] |
//! | choose routes and speeds on a network | [`routing`] |
//! | price a straight piece of flight | [`ArcFuel`] |

// It gives argmin its arithmetic on vectors.
use argmin_math as _;

mod air;
mod arc_fuel;
pub mod descent;
mod flaps;
mod performance;
mod quadratic;
pub mod routing;
mod scalar;

pub use air::{Air, Airspeed, Atmosphere, Cas, Mach, Tas, Wind};
pub use arc_fuel::{ArcFuel, CannotFly};
#[doc(hidden)]
pub use performance::recat_class;
pub use performance::{
    AircraftType, Bada3, Bada3Synonyms, Envelope, Fleet, FlightCondition, IntoPerformance,
    Performance, UsualFlight,
};
