//! The built-in types' figures, derived from Poll and Schumann's parameters by their equations.

use std::f64::consts::PI;

use atm_types::{Altitude, Mass, WakeClass};

use super::FlightCondition;
use super::figures::{Engine, Figures, WaveDrag};
use super::table::{Row, Table};
use crate::air::{GRAVITY, SEA_LEVEL_PA};
use crate::{Atmosphere, Cas, Mach};

const PARAMETERS: Table = Table(include_str!("../../data/poll-schumann.csv"));
/// VMO and MMO. The README beside it gives their sources.
const SPEED_LIMITS: Table = Table(include_str!("../../data/speed-limits.csv"));
/// The heat of jet fuel, in J/kg.
const FUEL_ENERGY: f64 = 43.13e6;
/// What engines in service burn, against new ones; pycontrails' figure.
const WEAR: f64 = 1.025;
/// ICAO's idle setting, at which the idle flow is measured.
const IDLE_SHARE: f64 = 0.07;
/// What an installed engine burns at idle, against one on the test bed: the factor of Boeing's Fuel
/// Flow Method 2.
const INSTALLED: f64 = 1.1;
/// The usual mass lies this far from empty to the greatest landing mass.
const USUAL_LOAD: f64 = 0.85;
const CRUISE_FT: f64 = 35_000.0;
/// Airlines cruise a little faster than the speed of least fuel, and well below VMO.
const ABOVE_DESIGN_MACH: f64 = 0.025;
const SHARE_OF_VMO: f64 = 0.85;
/// The usable lift coefficient over that of the design, at 0.7 times the design Mach number.
const USABLE_LIFT: f64 = 1.38;

pub(super) fn codes() -> impl Iterator<Item = &'static str> {
    PARAMETERS.codes()
}

/// A line of the table.
struct Parameters(Row<'static>);

impl Parameters {
    /// NaN for a name that is no column, which no type survives.
    fn get(&self, name: &str) -> f64 {
        self.0.number(name).unwrap_or(f64::NAN)
    }

    /// The zero-lift coefficient and the induced factor, at the Reynolds number of `cruise`.
    fn polar(&self, cruise: &FlightCondition) -> [f64; 2] {
        let kelvin = cruise.air.temperature_k();
        let viscosity = 1.458e-6 * kelvin.powf(1.5) / (kelvin + 110.4);
        let reynolds = cruise.air.density_kg_m3()
            * cruise.tas.as_metres_per_second()
            * self.get("wing_m2").sqrt()
            / viscosity;
        let zero_lift = self.get("psi_0") * 0.0269 / reynolds.powf(0.14);
        let vortex = (1.03 + self.get("delta_2")) / (PI * self.get("aspect"));
        let other = 0.8 * (1.0 - 0.53 * self.get("cos_sweep")) * zero_lift;
        [zero_lift, (vortex + other) / (1.0 + 0.075 * self.get("winglets"))]
    }

    /// The thrust at which the engines are most efficient.
    fn best_thrust_n(&self, flight: &FlightCondition) -> f64 {
        let by_mach = |mach: f64| (1.0 + 0.55 * mach) / mach.powi(2);
        flight.on_wing(self.get("wing_m2")).0 * self.get("ct_des") * by_mach(flight.mach())
            / by_mach(self.get("m_des"))
    }

    fn climb_thrust_n(&self, flight: &FlightCondition) -> f64 {
        let mach = flight.mach();
        let turbine_k = 0.92 * 2000.0 * (1.0 - (62.8 - 0.0325 * self.get("year")).exp());
        let best_ratio = self.get("t_ec")
            * (1.0 - 0.53 * (mach - self.get("m_ec")).powi(2))
            * (1.0 + 0.2 * mach * mach);
        self.best_thrust_n(flight)
            * (1.0 + 2.5 * (turbine_k / flight.air.temperature_k() / best_ratio - 1.0))
    }

    fn fuel_kg_s(&self, flight: &FlightCondition, thrust_n: f64) -> f64 {
        let off_best = thrust_n / self.best_thrust_n(flight) - 1.0;
        let efficiency = self.get("eta_1")
            * flight.mach().powf(self.get("eta_2"))
            * (1.0 - 0.43 * off_best.powi(2));
        WEAR * thrust_n * flight.tas.as_metres_per_second() / (efficiency * FUEL_ENERGY)
    }
}

pub(super) fn figures(code: &str) -> Option<Figures> {
    let row = Parameters(PARAMETERS.row(code)?);
    // Poll and Schumann estimate VMO from MMO, often too high. The lower figure of the two holds.
    let limits = SPEED_LIMITS.row(code)?;
    let estimated_vmo_kt = Cas::from_impact_pressure(row.get("impact_pa")).as_knots().round();
    let max_cas_kt = estimated_vmo_kt.min(limits.number("vmo_kt")?);
    let max_mach = row.get("mmo").min(limits.number("mmo")?);
    let mass_kg =
        (row.get("oem_kg") + USUAL_LOAD * (row.get("mlm_kg") - row.get("oem_kg"))).round();
    let air = |feet| Atmosphere::default().at(Altitude::feet(feet));
    let mach = Mach::new((row.get("m_des") + ABOVE_DESIGN_MACH).min(max_mach));
    let cruise = FlightCondition::new(
        air(CRUISE_FT.min(100.0 * row.get("fl_max"))),
        mach,
        Mass::kilograms(mass_kg),
    );
    let low = FlightCondition::new(air(0.0), Cas::knots(250.0), cruise.mass);
    let [zero_lift_drag, induced_drag] = row.polar(&cruise);
    let lift_area_m2 = row.get("wing_m2") * USABLE_LIFT * row.get("cl_do");
    let min_cas = Cas::metres_per_second(
        (2.0 * mass_kg * GRAVITY / (low.air.density_kg_m3() * lift_area_m2)).sqrt(),
    );
    let [cos_sweep, wing_constant, j_1, j_2, x_0] =
        ["cos_sweep", "wing_constant", "j_1", "j_2", "x_0"].map(|name| row.get(name));
    let thrust_kept = row.climb_thrust_n(&cruise) / row.climb_thrust_n(&low);
    let airframe = Figures {
        code: code.to_owned(),
        empty_mass_kg: row.get("oem_kg"),
        max_mass_kg: row.get("mtom_kg"),
        mass_kg,
        wing_area_m2: row.get("wing_m2"),
        zero_lift_drag,
        induced_drag,
        wave_drag: Some(WaveDrag { cos_sweep, wing_constant, j_1, j_2, x_0 }),
        min_cas_kt: min_cas.as_knots().round(),
        max_cas_kt,
        low_max_cas_kt: limits.number("low_vmo_kt"),
        max_mach,
        ceiling_ft: 100.0 * row.get("fl_max").round(),
        cruise_ft: cruise.air.altitude().as_feet(),
        cruise_tas_kt: cruise.tas.as_knots(),
        cruise_cas_kt: Some((SHARE_OF_VMO * estimated_vmo_kt).round().min(max_cas_kt)),
        cruise_fuel_kg_h: 0.0,
        idle_fuel_kg_h: 3600.0 * WEAR * INSTALLED * row.get("idle_kg_s"),
        idle_thrust_kn: IDLE_SHARE * row.get("thrust_kn"),
        engines: Engine::Jet {
            thrust_kn: row.climb_thrust_n(&low) / 1e3,
            lapse: thrust_kept.ln() / (cruise.air.pressure_pa() / SEA_LEVEL_PA).ln(),
        },
    };
    Some(Figures {
        cruise_fuel_kg_h: 3600.0 * row.fuel_kg_s(&cruise, airframe.drag_n(&cruise)),
        ..airframe
    })
}

/// A built-in type's class under RECAT-EU, by that scheme's limits on the greatest take-off mass
/// and on the wing span.
#[doc(hidden)]
pub fn recat_class(code: &str) -> Option<WakeClass> {
    let row = Parameters(PARAMETERS.row(&super::normal_code(code))?);
    // The aspect ratio is the square of the span over the wing's area.
    let span_m = (row.get("aspect") * row.get("wing_m2")).sqrt();
    Some(WakeClass::new(match (row.get("mtom_kg"), span_m) {
        (100_000.0.., 72.0..) => "A",
        (100_000.0.., 52.0..) => "B",
        (100_000.0.., _) => "C",
        (15_000.0.., 32.0..) => "D",
        (15_000.0.., _) => "E",
        _ => "F",
    }))
}
