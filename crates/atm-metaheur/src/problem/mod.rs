//! The deconfliction problem.

mod stored;

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::{Duration, Instant};

use atm_airspace::{Airspace, Capacities, Loads};
use atm_risk::Uncertainty;
use atm_separation::{Conflicts, SeparationRule, detect};
use atm_types::{FlightId, InvalidInput, Length, Size, TimeSpan, Traffic};
use serde::Deserialize;

use self::stored::{Format, Stored};
use crate::as_filed::AsFiled;
use crate::boxes::WaypointBoxes;
use crate::flight_limits::FlightLimits;
use crate::numbering::{number_of, numbered_pairs};
use crate::terms::added::{AddedFlightTerm, AddedPairTerm, AddedResourceTerm};
use crate::terms::flow::FlowRules;
use crate::terms::risk::ConflictRisk;
use crate::terms::set::{AddedTerms, Terms};
use crate::terms::traits::{FlightTerm, PairTerm, ResourceTerm};
use crate::weights::CostWeights;

/// Traffic, the separation that it must keep, and the changes that are allowed.
///
/// A flight may depart earlier or later by whole steps; bend its en-route part (where it is at or
/// above the rule's terminal ceiling) through virtual waypoints, flying the extra distance at its
/// highest level; and cruise higher or lower by whole steps.
///
/// The cost of these changes and the separation are its built-in terms. You can add costs and
/// constraints of your own as a [`FlightTerm`], a [`PairTerm`] or a [`ResourceTerm`]. These are
/// code, so serialising a problem that has one fails. Store the problem before you add them.
///
/// ```
/// # use atm_metaheur::*;
/// # use atm_types::*;
/// # let traffic = SyntheticDay::new(10).generate()?;
/// let half_hour = TimeSpan::minutes(30.0);
/// let delay_only = FlightLimits::default().with_max_shift(TimeSpan::ZERO, half_hour)?;
/// let problem = Deconfliction::new(traffic, atm_separation::SeparationRule::default())?
///     .with_default_limits(delay_only)
///     .with_flight_limits("F00001", FlightLimits::FIXED)?;
/// assert_eq!(problem.limits_of("F00002"), delay_only);
/// # Ok::<(), InvalidInput>(())
/// ```
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(try_from = "Stored")]
pub struct Deconfliction(Definition, AsFiled);

/// All that the user states. The conflicts as filed follow from it.
#[derive(Clone, Debug, PartialEq)]
struct Definition {
    traffic: Traffic,
    terms: Terms,
    limits: FlightLimits,
    flight_limits: BTreeMap<FlightId, FlightLimits>,
    shift_step_s: f64,
    level_step_ft: f64,
    waypoint_boxes: WaypointBoxes,
}

impl Deconfliction {
    /// The problem with default limits, boxes and weights, and steps of 60 s and 1,000 ft. It finds
    /// the conflicts as filed.
    ///
    /// # Errors
    ///
    /// Where [`detect`] fails, past [`Size::Crowd`], if the rule names a flight that is not there,
    /// and if a flight's times leave no room to shift it (beyond 9 × 10¹⁰ s).
    pub fn new(traffic: Traffic, rule: SeparationRule) -> Result<Self, InvalidInput> {
        Self::try_from(Stored {
            format: Format::First,
            rule,
            limits: FlightLimits::default(),
            flight_limits: BTreeMap::new(),
            shift_step_s: 60.0,
            level_step_ft: 1000.0,
            waypoint_boxes: WaypointBoxes::default(),
            weights: CostWeights::default(),
            risk: None,
            flow_rules: FlowRules::default(),
            traffic,
        })
    }

    /// Sets the limits of every flight that has none of its own.
    #[must_use]
    pub fn with_default_limits(self, limits: FlightLimits) -> Self {
        Self(Definition { limits, ..self.0 }, self.1)
    }

    /// Gives one flight its own limits.
    ///
    /// # Errors
    ///
    /// If there is no such flight.
    pub fn with_flight_limits(
        mut self,
        flight: impl Into<FlightId>,
        limits: FlightLimits,
    ) -> Result<Self, InvalidInput> {
        let flight = flight.into();
        number_of(self.traffic(), &flight)?;
        self.0.flight_limits.insert(flight, limits);
        Ok(self)
    }

    /// Sets the step of departure shifts, from 1 s to a day.
    pub fn with_shift_step(self, step: TimeSpan) -> Result<Self, InvalidInput> {
        Ok(Self(Definition { shift_step_s: step.as_seconds(), ..self.0 }.validated()?, self.1))
    }

    /// Sets the step of level changes, from 100 to 20,000 ft. 2,000 ft keeps eastbound and
    /// westbound flights on their own levels.
    pub fn with_level_step(self, step: Length) -> Result<Self, InvalidInput> {
        Ok(Self(Definition { level_step_ft: step.as_feet(), ..self.0 }.validated()?, self.1))
    }

    /// Sets where virtual waypoints may lie.
    #[must_use]
    pub fn with_waypoint_boxes(self, waypoint_boxes: WaypointBoxes) -> Self {
        Self(Definition { waypoint_boxes, ..self.0 }, self.1)
    }

    /// Sets what changes cost.
    #[must_use]
    pub fn with_weights(mut self, weights: CostWeights) -> Self {
        self.0.terms.changes = weights;
        self
    }

    /// Plans for uncertain times: each pair that is expected to be in conflict costs
    /// `conflict_cost`. A plan must still be free of conflicts as planned.
    ///
    /// ```
    /// # use atm_metaheur::*;
    /// # use atm_risk::*;
    /// # use atm_types::*;
    /// # let traffic = SyntheticDay::new(300).generate()?;
    /// let errors = Uncertainty::new(TakeoffError::normal(TimeSpan::minutes(1.0))?);
    /// let problem = Deconfliction::new(traffic, Default::default())?.with_risk(errors, 20.0)?;
    /// let outcome = Repair::default().solve(&problem, &Limits::default())?;
    /// let costs = problem.costs(outcome.plan().expect("a day this quiet has a plan"))?;
    /// assert_eq!(outcome.cost(), Some(costs.changes + costs.risk));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Unless the cost is from 0 to 10⁶, and each flight with an error of its own is there.
    pub fn with_risk(
        mut self,
        uncertainty: Uncertainty,
        conflict_cost: f64,
    ) -> Result<Self, InvalidInput> {
        let risk = ConflictRisk::new(self.traffic(), self.rule(), uncertainty, conflict_cost)?;
        self.0.terms.risk = Some(risk);
        Ok(self)
    }

    /// Keeps every sector and airport within its capacity.
    ///
    /// # Errors
    ///
    /// Where [`Capacities::loads`] fails on the flights as filed.
    pub fn with_capacities(mut self, capacities: Capacities) -> Result<Self, InvalidInput> {
        self.1.loads = Some(Arc::new(capacities.loads(self.traffic())?));
        self.with_rules(|rules| rules.capacities = Some(capacities.into()))
    }

    /// Keeps every flight out of these areas while they are active.
    ///
    /// # Errors
    ///
    /// If the flights are in a plane.
    pub fn with_closed_areas(self, areas: Airspace) -> Result<Self, InvalidInput> {
        self.with_rules(|rules| rules.closed_areas = Some(areas))
    }

    /// Keeps the flights of one aircraft in their order, with this time on the ground between them.
    /// A turnaround that is shorter as filed may stay so. The attribute `registration` names the
    /// aircraft.
    ///
    /// # Errors
    ///
    /// Unless the time is from zero to a day, and some flight has that attribute.
    pub fn with_min_turnaround(self, time: TimeSpan) -> Result<Self, InvalidInput> {
        self.with_rules(|rules| rules.min_turnaround_s = Some(time.as_seconds()))
    }

    /// Makes the cost of delay convex: a shift of m minutes also costs `cost` × m².
    ///
    /// # Errors
    ///
    /// Unless the cost is from 0 to 10⁵.
    pub fn with_squared_shift_cost(self, cost: f64) -> Result<Self, InvalidInput> {
        self.with_rules(|rules| rules.squared_shift_cost = Some(cost))
    }

    pub(crate) fn with_rules(
        mut self,
        change: impl FnOnce(&mut FlowRules),
    ) -> Result<Self, InvalidInput> {
        let mut rules = self.rules().clone();
        change(&mut rules);
        self.0.terms.added.set_rules(rules, &self.0.traffic)?;
        Ok(self)
    }

    /// Adds a cost or a constraint on single flights.
    ///
    /// ```
    /// # use atm_metaheur::*;
    /// # use atm_types::*;
    /// /// A shift costs its square in minutes as well, so that no flight takes all the delay.
    /// struct Fairness;
    ///
    /// impl FlightTerm for Fairness {
    ///     fn name(&self) -> &str {
    ///         "fairness"
    ///     }
    ///
    ///     fn assess(&self, flight: PlannedFlight) -> Assessment {
    ///         Assessment::cost(flight.shift().as_minutes().powi(2))
    ///     }
    /// }
    ///
    /// # let traffic = SyntheticDay::new(300).generate()?;
    /// let problem = Deconfliction::new(traffic, Default::default())?.with_flight_term(Fairness)?;
    /// let outcome = Repair::default().solve(&problem, &Limits::default().with_iterations(100))?;
    /// let costs = problem.costs(outcome.plan().expect("a day this quiet has a plan"))?;
    /// assert_eq!(outcome.cost(), Some(costs.changes + costs.terms[0].1));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the term's [least cost](FlightTerm::least_cost) for a flight is not from 0 to 10¹².
    pub fn with_flight_term(
        mut self,
        term: impl FlightTerm + 'static,
    ) -> Result<Self, InvalidInput> {
        let added = AddedFlightTerm::new(Arc::new(term), self.traffic())?;
        self.0.terms.added.flight.push(added);
        Ok(self)
    }

    /// Adds a cost or a constraint on pairs of flights.
    ///
    /// # Errors
    ///
    /// If the term's [pairs](PairTerm::pairs) name a flight that is not there, pair a flight with
    /// itself, or are all pairs of more flights than [`Size::Encounters`] allows.
    pub fn with_pair_term(mut self, term: impl PairTerm + 'static) -> Result<Self, InvalidInput> {
        let added = AddedPairTerm::new(Arc::new(term), self.traffic())?;
        self.0.terms.added.pair.push(added);
        Ok(self)
    }

    /// Adds a cost or a constraint on the loads of resources.
    #[must_use]
    pub fn with_resource_term(mut self, term: impl ResourceTerm + 'static) -> Self {
        self.0.terms.added.resource.push(AddedResourceTerm { term: Arc::new(term) });
        self
    }

    /// The flights as filed.
    pub fn traffic(&self) -> &Traffic {
        &self.0.traffic
    }

    /// The separation to keep.
    pub fn rule(&self) -> &SeparationRule {
        &self.0.terms.separation
    }

    /// The conflicts of the flights as filed.
    pub fn conflicts(&self) -> &Conflicts {
        &self.1.conflicts
    }

    /// The loads of the flights as filed, if the problem has capacities.
    #[doc(hidden)]
    pub fn loads(&self) -> Option<&Loads> {
        self.1.loads.as_deref()
    }

    /// How long it took to find the conflicts as filed.
    pub(crate) fn detection_time(&self) -> Duration {
        self.1.detection_time
    }

    /// The limits of every flight that has none of its own.
    pub fn default_limits(&self) -> FlightLimits {
        self.0.limits
    }

    /// The limits of the flight with this name.
    pub fn limits_of(&self, flight: &str) -> FlightLimits {
        self.0.flight_limits.get(flight).copied().unwrap_or(self.0.limits)
    }

    /// The step of departure shifts.
    pub fn shift_step(&self) -> TimeSpan {
        TimeSpan::seconds(self.0.shift_step_s)
    }

    /// The step of level changes.
    pub fn level_step(&self) -> Length {
        Length::feet(self.0.level_step_ft)
    }

    /// Where virtual waypoints may lie.
    pub fn waypoint_boxes(&self) -> WaypointBoxes {
        self.0.waypoint_boxes
    }

    /// What changes cost.
    pub fn weights(&self) -> CostWeights {
        self.0.terms.changes
    }

    /// The uncertainty and its price, if the problem has them.
    pub fn risk(&self) -> Option<&ConflictRisk> {
        self.0.terms.risk.as_ref()
    }

    /// The sectors and airports, if the problem has them.
    pub fn capacities(&self) -> Option<&Capacities> {
        self.rules().capacities.as_deref()
    }

    /// The closed areas, if the problem has them.
    pub fn closed_areas(&self) -> Option<&Airspace> {
        self.rules().closed_areas.as_ref()
    }

    pub(crate) fn rules(&self) -> &FlowRules {
        &self.0.terms.added.rules
    }

    /// Its steps, boxes, weights and default limits under `rule`, which may name any flights.
    pub(crate) fn without_flights(&self, rule: SeparationRule) -> Self {
        let added = AddedTerms::default();
        let definition = Definition {
            traffic: Traffic::default(),
            terms: Terms { changes: self.weights(), separation: rule, risk: None, added },
            flight_limits: BTreeMap::new(),
            ..self.0
        };
        Self(definition, AsFiled::default())
    }

    pub(crate) fn terms(&self) -> &Terms {
        &self.0.terms
    }

    /// The cost of one step of shift.
    pub(crate) fn shift_step_cost(&self) -> f64 {
        self.terms().change_cost(self.shift_step(), TimeSpan::ZERO, Length::ZERO)
    }

    /// The cost of one step of level.
    pub(crate) fn level_step_cost(&self) -> f64 {
        self.terms().change_cost(TimeSpan::ZERO, TimeSpan::ZERO, self.level_step())
    }
}

impl TryFrom<Stored> for Deconfliction {
    type Error = InvalidInput;

    fn try_from(stored: Stored) -> Result<Self, InvalidInput> {
        let definition = Definition {
            traffic: stored.traffic,
            terms: Terms {
                changes: stored.weights,
                separation: stored.rule,
                risk: None,
                added: AddedTerms::default(),
            },
            limits: stored.limits,
            flight_limits: stored.flight_limits,
            shift_step_s: stored.shift_step_s,
            level_step_ft: stored.level_step_ft,
            waypoint_boxes: stored.waypoint_boxes,
        }
        .validated()?;
        let started = Instant::now();
        let conflicts = Arc::new(detect(&definition.traffic, &definition.terms.separation)?);
        let detection_time = started.elapsed();
        check_crowds(&definition.traffic, &conflicts)?;
        let capacities = stored.flow_rules.capacities.as_ref();
        let loads = capacities.map(|limits| limits.loads(&definition.traffic)).transpose()?;
        let as_filed = AsFiled { conflicts, detection_time, loads: loads.map(Arc::new) };
        let problem = Self(definition, as_filed).with_rules(|rules| *rules = stored.flow_rules)?;
        match stored.risk {
            Some(risk) => problem.with_risk(risk.uncertainty, risk.conflict_cost),
            None => Ok(problem),
        }
    }
}

/// Fails if one flight is in conflict with too many others.
fn check_crowds(traffic: &Traffic, conflicts: &Conflicts) -> Result<(), InvalidInput> {
    let mut crowds = vec![0; traffic.len()];
    for (pair, _) in numbered_pairs(traffic, conflicts) {
        crowds[pair.first as usize] += 1;
        crowds[pair.second as usize] += 1;
    }
    let largest = crowds.into_iter().zip(traffic.flights()).max_by_key(|&(crowd, _)| crowd);
    let Some((crowd, flight)) = largest else { return Ok(()) };
    Size::Crowd
        .check(f64::from(crowd), "set a floor")
        .map_err(|error| error.at(format_args!("flight {}", flight.id())).with_flight(flight.id()))
}

impl Definition {
    fn validated(self) -> Result<Self, InvalidInput> {
        InvalidInput::check("the shift step", self.shift_step_s, 1.0..=86_400.0, "s")?;
        InvalidInput::check("the level step", self.level_step_ft, 100.0..=20_000.0, "ft")?;
        for flight in self.flight_limits.keys().chain(self.terms.separation.named_flights()) {
            number_of(&self.traffic, flight)?;
        }
        for flight in self.traffic.flights() {
            InvalidInput::check(
                "its start",
                flight.trajectory().start().as_seconds(),
                -9e10..=9e10,
                "s",
            )
            .map_err(|error| {
                error.at(format_args!("flight {}", flight.id())).with_flight(flight.id())
            })?;
        }
        Ok(self)
    }
}
