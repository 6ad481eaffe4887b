//! Speed profiles from idle descents.

use std::any::Any;
use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};

use atm_arrivals::engine::Descent;
use atm_arrivals::{Aircraft, ArrivalTrees, ProfileTable, SpeedProfiles};
use atm_grid::{Route, TerminalGrid};
use atm_ocp::descent::{BangSingularBang, IdleDescent};
use atm_ocp::{Atmosphere, Cas, Fleet, Wind};
use atm_types::{
    Altitude, InvalidInput, Length, Limits, Mass, MassFlow, Solver, TimeSpan, WakeClass,
};
use serde::{Deserialize, Serialize};

use super::timeline::Timeline;
use super::timing::EdgeTiming;

/// Descents start this far out, which is beyond any top of descent. A longer route cannot be flown.
const FAR: Length = Length::nautical_miles(3000.0);

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Settings {
    pub timing: EdgeTiming,
    pub wind: Wind,
    temperature_offset_k: Atmosphere,
    pub final_ft: f64,
    final_cas_kt: Option<Cas>,
    cost_index_kg_min: Option<f64>,
    speed_limit: bool,
    fleet: Option<Fleet>,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            timing: EdgeTiming::default(),
            wind: Wind::default(),
            temperature_offset_k: Atmosphere::default(),
            final_ft: 2000.0,
            final_cas_kt: None,
            cost_index_kg_min: None,
            speed_limit: true,
            fleet: None,
        }
    }
}

impl Settings {
    pub fn is_default(&self) -> bool {
        // A fleet cannot be compared, but it can be shown.
        format!("{self:?}") == format!("{:?}", Self::default())
    }
}

/// A type's code, and the bits of a mass, a cruise level and a cost index.
type Kind = (String, [Option<u64>; 3]);

/// Times each aircraft with a type by its best idle descent, which ends over the runway's node.
/// Aircraft with a profile take their times from a table.
///
/// An aircraft flies the airspeeds that are best in still air. Wind does not change them, but only
/// where along the route they are flown, and so where the descent starts. The time to go from each
/// node is rounded to the second.
#[derive(Clone, Debug, Default)]
pub struct DescentProfiles {
    pub(super) settings: Settings,
    pub(super) table: ProfileTable,
    solved: Arc<Mutex<HashMap<Kind, Arc<Timeline>>>>,
}

impl DescentProfiles {
    pub(super) fn new(settings: Settings, table: ProfileTable) -> Self {
        Self { settings, table, solved: Arc::default() }
    }

    fn changed(mut self, change: impl FnOnce(&mut Settings)) -> Self {
        change(&mut self.settings);
        Self::new(self.settings, self.table)
    }

    /// Sets the profiles of the aircraft that name one.
    #[must_use]
    pub fn with_table(self, table: ProfileTable) -> Self {
        Self { table, ..self }
    }

    /// Adds types and stand-ins to those that it has; at first, the built-in types.
    #[must_use]
    pub fn with_fleet(self, fleet: Fleet) -> Self {
        self.changed(|settings| {
            settings.fleet = Some(settings.fleet.take().unwrap_or_default().with_fleet(fleet))
        })
    }

    /// Sets how descents are laid along routes.
    #[must_use]
    pub fn with_timing(self, timing: EdgeTiming) -> Self {
        self.changed(|settings| settings.timing = timing)
    }

    /// Sets the wind. Its directions count from the grid's north.
    #[must_use]
    pub fn with_wind(self, wind: Wind) -> Self {
        self.changed(|settings| settings.wind = wind)
    }

    /// Sets the atmosphere.
    #[must_use]
    pub fn with_atmosphere(self, atmosphere: Atmosphere) -> Self {
        self.changed(|settings| settings.temperature_offset_k = atmosphere)
    }

    /// Sets the altitude over the runway's node, in place of 2,000 ft.
    #[must_use]
    pub fn with_final_altitude(self, altitude: Altitude) -> Self {
        self.changed(|settings| settings.final_ft = altitude.as_feet())
    }

    /// Sets the speed over the runway's node, in place of a tenth above each aircraft's least. An
    /// aircraft that cannot fly it, or cruises slower, takes the nearest that it can.
    #[must_use]
    pub fn with_final_cas(self, cas: Cas) -> Self {
        self.changed(|settings| settings.final_cas_kt = Some(cas))
    }

    /// Sets the cost index of the aircraft that have none of their own.
    #[must_use]
    pub fn with_cost_index(self, cost_index: MassFlow) -> Self {
        self.changed(|settings| {
            settings.cost_index_kg_min = Some(cost_index.as_kilograms_per_minute())
        })
    }

    /// Lifts the limit of 250 kt below 10,000 ft.
    #[must_use]
    pub fn without_speed_limit(self) -> Self {
        self.changed(|settings| settings.speed_limit = false)
    }

    /// The profiles of the aircraft that name one.
    pub fn table(&self) -> &ProfileTable {
        &self.table
    }

    /// The problem whose solution an aircraft flies; `None` if it has no type.
    pub fn descent_problem(
        &self,
        aircraft: &Aircraft,
    ) -> Result<Option<IdleDescent>, InvalidInput> {
        let Some(code) = aircraft.type_code() else { return Ok(None) };
        let settings = &self.settings;
        let model = settings.fleet.as_ref().unwrap_or(&Fleet::default()).get(code)?;
        let mass = aircraft.mass().unwrap_or(model.usual().mass);
        let level = aircraft
            .cruise_level()
            .unwrap_or_else(|| model.usual_level(mass, settings.temperature_offset_k));
        let mut builder =
            IdleDescent::builder(model, FAR, level, Altitude::feet(settings.final_ft))
                .with_mass(mass)
                .with_atmosphere(settings.temperature_offset_k);
        if let Some(index) =
            aircraft.cost_index().or(settings.cost_index_kg_min.map(MassFlow::kilograms_per_minute))
        {
            builder = builder.with_cost_index(index);
        }
        let problem =
            if settings.speed_limit { builder } else { builder.without_speed_limit() }.build()?;
        let Some(wanted) = settings.final_cas_kt else { return Ok(Some(problem)) };
        let cruise = problem.cruise();
        let fix = problem.fix().air.altitude();
        let most = cruise.air.cas(cruise.tas).as_knots().min(problem.max_cas(fix).as_knots());
        let knots = InvalidInput::check("the final CAS", wanted.as_knots(), 25.0..=650.0, "kt")?;
        problem
            .to_builder()
            .with_final_speed(Cas::knots(knots.min(most).max(problem.min_cas_at(fix).as_knots())))
            .build()
            .map(Some)
    }

    /// How descents are laid along routes.
    pub fn timing(&self) -> EdgeTiming {
        self.settings.timing
    }

    /// Those of a problem, if it has such.
    pub fn of(problem: &ArrivalTrees) -> Option<&Self> {
        (problem.profiles() as &dyn Any).downcast_ref()
    }

    pub(super) fn timeline(
        &self,
        aircraft: &Aircraft,
    ) -> Result<Option<Arc<Timeline>>, InvalidInput> {
        let Some(code) = aircraft.type_code() else { return Ok(None) };
        let figures = [
            aircraft.mass().map(Mass::as_kilograms),
            aircraft.cruise_level().map(Altitude::as_feet),
            aircraft.cost_index().map(MassFlow::as_kilograms_per_minute),
        ];
        let kind = (code.to_owned(), figures.map(|figure| figure.map(f64::to_bits)));
        let mut solved = self.solved.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = solved.get(&kind) {
            return Ok(Some(known.clone()));
        }
        let Some(problem) = self.descent_problem(aircraft)? else { return Ok(None) };
        let no_descent =
            |cause: String| InvalidInput::new(format!("type {code} has no descent: {cause}"));
        let outcome = BangSingularBang::default()
            .solve(&problem, &Limits::default())
            .map_err(|error| no_descent(error.to_string()))?;
        let descent = outcome.plan().ok_or_else(|| {
            no_descent(outcome.diagnosis().map(ToString::to_string).unwrap_or_default())
        })?;
        let timeline = Timeline::new(descent, &self.settings.wind, self.settings.timing)?;
        Ok(Some(solved.entry(kind).or_insert(Arc::new(timeline)).clone()))
    }
}

impl SpeedProfiles for DescentProfiles {
    fn edge_times(
        &self,
        aircraft: &Aircraft,
        route: &Route,
        grid: &TerminalGrid,
    ) -> Result<Option<Vec<TimeSpan>>, InvalidInput> {
        let Some(timeline) = self.timeline(aircraft)? else {
            return self.table.edge_times(aircraft, route, grid);
        };
        let on_edge =
            |ends: &[f64]| TimeSpan::seconds((ends[0].round() - ends[1].round()).max(1.0));
        Ok(timeline.to_go(route, grid).map(|to_go| to_go.windows(2).map(on_edge).collect()))
    }

    fn times_by_edge_count(&self, aircraft: &Aircraft) -> bool {
        aircraft.type_code().is_none() || self.settings.timing == EdgeTiming::Papers
    }

    fn wake_class(&self, aircraft: &Aircraft) -> Option<WakeClass> {
        Some(
            self.settings
                .fleet
                .as_ref()
                .unwrap_or(&Fleet::default())
                .get(aircraft.type_code()?)
                .ok()?
                .wake_class(),
        )
    }

    fn recat_class(&self, aircraft: &Aircraft) -> Option<WakeClass> {
        atm_ocp::recat_class(aircraft.type_code()?)
    }

    fn descent(&self, aircraft: &Aircraft) -> Option<Arc<dyn Descent>> {
        Some(self.timeline(aircraft).ok()??)
    }

    fn has_stand_in(&self) -> bool {
        self.settings.fleet.as_ref().is_some_and(|fleet| fleet.get("").is_ok())
    }
}
