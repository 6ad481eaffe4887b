//! All that a free-flight problem is made of, but for its fuel model.

use atm_grid::{Airspace, BaseNetwork, Place};
use atm_separation::{Minima, SeparationRule};
use atm_types::{Acceleration, InvalidInput, Speed, Time};
use serde::{Deserialize, Serialize};

use super::{Aircraft, Approach, Grid, RunwaySeparation, Tube};
use crate::agility::Agility;

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
enum Format {
    #[serde(rename = "atm-freeflight/1")]
    First,
}

/// The data of a [`FreeFlight`](super::FreeFlight), which validates it. It serialises as the format
/// `atm-freeflight/1`.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[must_use]
pub struct Scenario {
    format: Format,
    airspace: Airspace,
    approaches: Vec<Approach>,
    #[serde(default)]
    pub(super) runway_separations: Vec<RunwaySeparation>,
    #[serde(default = "minima")]
    minima: Minima,
    #[serde(default = "steepest_deg")]
    pub(super) steepest_deg: f64,
    #[serde(default = "yes")]
    pub(super) continuous_descent: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) max_turn_deg: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) max_speed_change_kt: Option<f64>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(super) speed_limit: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) max_bank_deg: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) max_acceleration_kt_s: Option<f64>,
    #[serde(default = "one")]
    speed_brakes: f64,
    #[serde(default = "fuel_weight")]
    pub(super) fuel_weight: f64,
    #[serde(default = "one")]
    pub(super) deviation_per_minute: f64,
    grid: Grid,
    #[serde(default)]
    refinements: Vec<Tube>,
    pub(super) aircraft: Vec<Aircraft>,
}

/// Between two arrivals to which no rule applies.
pub(super) const RUNWAY_SEPARATION_S: f64 = 75.0;

fn minima() -> Minima {
    SeparationRule::default().minima()
}

fn steepest_deg() -> f64 {
    10.0
}

fn yes() -> bool {
    true
}

fn one() -> f64 {
    1.0
}

fn fuel_weight() -> f64 {
    0.5
}

impl Scenario {
    /// With 5 NM and 1,000 ft in the air, 75 s between any two arrivals, continuous descents of up
    /// to 10°, and no refinement.
    pub fn new(
        airspace: Airspace,
        approaches: impl IntoIterator<Item = Approach>,
        aircraft: impl IntoIterator<Item = Aircraft>,
        grid: Grid,
    ) -> Self {
        Self {
            format: Format::First,
            airspace,
            approaches: approaches.into_iter().collect(),
            runway_separations: Vec::new(),
            minima: minima(),
            steepest_deg: steepest_deg(),
            continuous_descent: yes(),
            max_turn_deg: None,
            max_speed_change_kt: None,
            speed_limit: false,
            max_bank_deg: None,
            max_acceleration_kt_s: None,
            speed_brakes: one(),
            fuel_weight: fuel_weight(),
            deviation_per_minute: one(),
            grid,
            refinements: Vec::new(),
            aircraft: aircraft.into_iter().collect(),
        }
    }

    /// Sets the times between arrivals. For each pair the last that applies holds; if none does, it
    /// is 75 s.
    pub fn with_runway_separations(
        self,
        separations: impl IntoIterator<Item = RunwaySeparation>,
    ) -> Self {
        Self { runway_separations: separations.into_iter().collect(), ..self }
    }

    /// Sets the separation in the air.
    pub fn with_minima(self, minima: Minima) -> Self {
        Self { minima, ..self }
    }

    /// Sets the steepest climb or descent.
    pub fn with_steepest_deg(self, steepest_deg: f64) -> Self {
        Self { steepest_deg, ..self }
    }

    /// Whether climbs are forbidden.
    pub fn with_continuous_descent(self, continuous_descent: bool) -> Self {
        Self { continuous_descent, ..self }
    }

    /// Limits the change of track from one arc to the next.
    pub fn with_max_turn_deg(self, degrees: f64) -> Self {
        Self { max_turn_deg: Some(degrees), ..self }
    }

    /// Limits the change of ground speed from one arc to the next.
    pub fn with_max_speed_change(self, change: Speed) -> Self {
        Self { max_speed_change_kt: Some(change.as_knots()), ..self }
    }

    /// Whether the limit of 250 kt calibrated airspeed (CAS) below 10,000 ft holds.
    pub fn with_speed_limit(self, speed_limit: bool) -> Self {
        Self { speed_limit, ..self }
    }

    /// Limits the rate of turn to what this angle of bank gives. Airliners use 25°.
    pub fn with_max_bank_deg(self, degrees: f64) -> Self {
        Self { max_bank_deg: Some(degrees), ..self }
    }

    /// Limits the rate at which the ground speed rises or falls.
    pub fn with_max_acceleration(self, acceleration: Acceleration) -> Self {
        Self { max_acceleration_kt_s: Some(acceleration.as_knots_per_second()), ..self }
    }

    /// Tells the fuel model what share of the clean drag speed brakes may add, in place of 1.
    pub fn with_speed_brakes(self, speed_brakes: f64) -> Self {
        Self { speed_brakes, ..self }
    }

    /// The cost is `fuel_weight` (0.5) times the kilograms, plus the rest times the deviation. With
    /// d the minutes from the scheduled time times `deviation_per_minute` (1), that is d if early
    /// and d² if late.
    pub fn with_weights(self, fuel_weight: f64, deviation_per_minute: f64) -> Self {
        Self { fuel_weight, deviation_per_minute, ..self }
    }

    /// Sets the refinements that follow the first grid.
    pub fn with_refinements(self, refinements: impl IntoIterator<Item = Tube>) -> Self {
        Self { refinements: refinements.into_iter().collect(), ..self }
    }

    /// The airspace.
    pub fn airspace(&self) -> &Airspace {
        &self.airspace
    }

    /// The final approaches.
    pub fn approaches(&self) -> &[Approach] {
        &self.approaches
    }

    /// The aircraft.
    pub fn aircraft(&self) -> &[Aircraft] {
        &self.aircraft
    }

    /// The separation in the air.
    pub fn minima(&self) -> Minima {
        self.minima
    }

    /// The share of the clean drag that speed brakes may add.
    pub fn speed_brakes(&self) -> f64 {
        self.speed_brakes
    }

    /// The first grid.
    pub fn grid(&self) -> Grid {
        self.grid
    }

    /// The refinements.
    pub fn refinements(&self) -> &[Tube] {
        &self.refinements
    }

    /// Whether it limits the bank, the acceleration or an approach, which a lattice serves badly.
    pub(super) fn needs_vectoring(&self) -> bool {
        let is_limited = |one: &Approach| one.heading_deg().is_some() || one.max_cas().is_some();
        self.agility().is_limited() || self.approaches.iter().any(is_limited)
    }

    pub(super) fn agility(&self) -> Agility {
        Agility {
            max_bank_deg: self.max_bank_deg,
            max_acceleration_kt_s: self.max_acceleration_kt_s,
        }
    }

    pub(super) fn base_network(
        &self,
        anchor: Place,
        grid: &Grid,
    ) -> Result<BaseNetwork<'_>, InvalidInput> {
        let network = BaseNetwork::new(
            &self.airspace,
            anchor,
            grid.horizontal(),
            grid.vertical(),
            grid.longest_arc(),
        )?;
        Ok(network
            .with_steepest_deg(self.steepest_deg)?
            .with_continuous_descent(self.continuous_descent))
    }

    /// Equations 6 and 7, as a function of the time of arrival.
    pub(super) fn arrival_cost(&self, aircraft: &Aircraft) -> impl Fn(Time) -> f64 + use<> {
        let weight = 1.0 - self.fuel_weight;
        let scale = self.deviation_per_minute;
        let scheduled = aircraft.scheduled();
        move |time| {
            let late = scheduled.map_or(0.0, |scheduled| scale * (time - scheduled).as_minutes());
            weight * if late > 0.0 { late * late } else { -late }
        }
    }
}

pub(super) fn grids(scenario: &Scenario) -> impl Iterator<Item = Grid> {
    std::iter::once(scenario.grid()).chain(scenario.refinements().iter().map(|tube| tube.grid))
}
