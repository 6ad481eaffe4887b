//! The free-flight problem.

use std::collections::HashSet;
use std::fmt::Debug;
use std::sync::Arc;

use atm_grid::{Place, name_meant};
use atm_types::{ErrorKind, Flight, InvalidInput, Mass, Size, Speed, TimeSpan, WakeClass};

use super::same_place::is_same;
use super::scenario::grids;
use super::{Aircraft, Approach, ArcCost, Scenario, arc_cost, arcs, reach};
use crate::seconds;

const MOST_APPROACHES: f64 = 100.0;
/// No flight lasts more steps of time.
const MOST_STEPS: f64 = 1e5;

/// A [`Scenario`] with a fuel model for each aircraft.
///
/// The cost is the weighted sum of fuel and deviation, plus what the airspace's cells charge.
#[derive(Clone, Debug)]
pub struct FreeFlight {
    scenario: Arc<Scenario>,
    pub(super) models: Arc<[Arc<dyn ArcCost>]>,
    wakes: Arc<[WakeClass]>,
}

impl FreeFlight {
    /// The problem in which `model` gives each aircraft's fuel model. The
    /// [module's page](crate::free_flight) has an example.
    ///
    /// # Errors
    ///
    /// Fails on a source or an approach that is outside the airspace or forbidden, two aircraft
    /// that are released in conflict, one that can plainly reach no approach in time, a grid on
    /// which an aircraft can fly no arc, a limit on CAS that it cannot keep, any value out of
    /// range, and where `model` fails.
    pub fn new(
        mut scenario: Scenario,
        mut model: impl FnMut(&Aircraft) -> Result<Arc<dyn ArcCost>, InvalidInput>,
    ) -> Result<Self, InvalidInput> {
        respell_approaches(&mut scenario)?;
        check_settings(&scenario)?;
        let mut models = Vec::new();
        let mut tops = Vec::new();
        let mut ids = HashSet::new();
        for (index, one) in scenario.aircraft().iter().enumerate() {
            let place = |error: InvalidInput| error.about("aircraft", one.id());
            if !ids.insert(one.id()) {
                return Err(place(
                    InvalidInput::new("the id is repeated").with_kind(ErrorKind::Duplicate),
                ));
            }
            check_aircraft(&scenario, one).map_err(place)?;
            let model = model(one).map_err(place)?;
            grids(&scenario)
                .try_for_each(|grid| arc_cost::check_flyable(&scenario, one, &*model, &grid))
                .map_err(place)?;
            tops.push(reach::top_speed(&scenario, &*model));
            reach::check_approaches(&scenario, one, tops[index]).map_err(place)?;
            reach::check_airspeeds(&scenario, one, &*model).map_err(place)?;
            reach::check_release(&scenario, index, &tops).map_err(place)?;
            models.push(model);
        }
        let wakes: Arc<[WakeClass]> = scenario
            .aircraft()
            .iter()
            .zip(&models)
            .map(|(one, model)| one.wake().cloned().unwrap_or_else(|| model.wake_class()))
            .collect();

        let named = scenario
            .runway_separations
            .iter()
            .flat_map(|rule| [&rule.leader.wake, &rule.follower.wake]);
        if let Some(wake) =
            named.flatten().find(|wake| !wake.is_standard() && !wakes.contains(wake))
        {
            return Err(InvalidInput::new(format!(
                "runway separations: no aircraft has the wake class {wake}"
            ))
            .with_kind(ErrorKind::UnknownName));
        }
        Ok(Self { scenario: Arc::new(scenario), models: models.into(), wakes })
    }

    /// Its data.
    pub fn scenario(&self) -> &Scenario {
        &self.scenario
    }

    /// The approach at which a flight ends, if it ends at one that its aircraft may take.
    pub fn approach(&self, flight: &Flight) -> Option<&Approach> {
        let aircraft = &self.scenario.aircraft()[self.index_of(flight)?];
        let end = Place::of(flight.trajectory().points().last()?)?;
        self.scenario
            .approaches()
            .iter()
            .find(|approach| is_same(approach.place(), end) && aircraft.may_take(approach.name()))
    }

    /// A flight's fuel, if it is one of the aircraft and can be flown.
    pub fn fuel(&self, flight: &Flight) -> Option<Mass> {
        let model = &self.models[self.index_of(flight)?];
        arcs::of(&arcs::legs(flight)?).iter().map(|arc| arc.fuel(&**model)).sum()
    }

    /// A flight's calibrated airspeed (CAS) half way between each two of its points, if it is one
    /// of the aircraft and its fuel model knows that speed.
    pub fn calibrated_airspeeds(&self, flight: &Flight) -> Option<Vec<Speed>> {
        let model = &self.models[self.index_of(flight)?];
        let half_way = |leg: &arcs::Leg| {
            model.calibrated_airspeed(leg.true_airspeed(), leg.from.towards(leg.to, 0.5).altitude())
        };
        arcs::legs(flight)?.iter().map(half_way).collect()
    }

    pub(super) fn index_of(&self, flight: &Flight) -> Option<usize> {
        self.scenario.aircraft().iter().position(|one| one.id() == flight.id())
    }

    /// With only the aircraft at these places.
    pub(super) fn only(&self, aircraft: &[usize]) -> Self {
        fn some<T: Clone, C: FromIterator<T>>(all: &[T], places: &[usize]) -> C {
            places.iter().map(|&place| all[place].clone()).collect()
        }
        let mut scenario = self.scenario().clone();
        scenario.aircraft = some(&scenario.aircraft, aircraft);
        Self {
            scenario: Arc::new(scenario),
            models: some(&self.models, aircraft),
            wakes: some(&self.wakes, aircraft),
        }
    }

    pub(super) fn longest_runway_separation(&self) -> TimeSpan {
        let own = self.scenario.runway_separations.iter().map(|rule| rule.seconds);
        TimeSpan::seconds(own.fold(super::scenario::RUNWAY_SEPARATION_S, f64::max))
    }

    pub(super) fn wake(&self, aircraft: usize) -> &WakeClass {
        &self.wakes[aircraft]
    }

    /// For a leader and a follower, each an aircraft's place in the scenario and its approach.
    pub(super) fn runway_separation(
        &self,
        leader: (usize, &Approach),
        follower: (usize, &Approach),
    ) -> TimeSpan {
        let applies = self.scenario.runway_separations.iter().rfind(|rule| {
            [(&rule.leader, leader), (&rule.follower, follower)].iter().all(
                |&(party, (one, approach))| {
                    party.takes_in(
                        self.scenario.aircraft()[one].id(),
                        &self.wakes[one],
                        approach.name(),
                    )
                },
            )
        });
        TimeSpan::seconds(applies.map_or(super::scenario::RUNWAY_SEPARATION_S, |rule| rule.seconds))
    }
}

fn check_open(scenario: &Scenario, name: &str, place: Place) -> Result<(), InvalidInput> {
    let airspace = scenario.airspace();
    let fault = if airspace.contains(place) {
        "is inside a forbidden zone, or touches one"
    } else {
        "is outside the airspace"
    };
    airspace
        .cost(place, place)
        .map(drop)
        .ok_or_else(|| InvalidInput::new(format!("{name} {place} {fault}")))
}

/// Spells each mention of an approach as the approach itself is spelt. An unknown name stays.
fn respell_approaches(scenario: &mut Scenario) -> Result<(), InvalidInput> {
    let names =
        Vec::from_iter(scenario.approaches().iter().map(|approach| approach.name().to_owned()));
    InvalidInput::check("the number of approaches", names.len() as f64, 1.0..=MOST_APPROACHES, "")?;
    let respell = |typed: &mut String| {
        if let Some(meant) = name_meant("approach", typed, names.iter().map(String::as_str))? {
            *typed = meant.to_owned();
        }
        Ok::<_, InvalidInput>(())
    };
    for one in &mut scenario.aircraft {
        let respelt = one.approaches.iter_mut().flatten().try_for_each(respell);
        respelt.map_err(|error| error.about("aircraft", one.id()))?;
    }
    for (number, rule) in (1..).zip(&mut scenario.runway_separations) {
        let respelt = rule
            .leader
            .approach
            .iter_mut()
            .chain(&mut rule.follower.approach)
            .try_for_each(respell);
        respelt.map_err(|error| error.at(format_args!("runway separation {number}")))?;
    }
    Ok(())
}

fn check_approach_name(scenario: &Scenario, name: &str) -> Result<(), InvalidInput> {
    let names = Vec::from_iter(scenario.approaches().iter().map(Approach::name));
    let unknown = || {
        InvalidInput::new(format!(
            "approach {name} is unknown; the approaches are {}",
            names.join(", ")
        ))
        .with_kind(ErrorKind::UnknownName)
    };
    names.contains(&name).then_some(()).ok_or_else(unknown)
}

fn check_settings(scenario: &Scenario) -> Result<(), InvalidInput> {
    let approaches = scenario.approaches();
    Size::Aircraft.check(scenario.aircraft().len() as f64, "")?;
    InvalidInput::check(
        "the number of refinements",
        scenario.refinements().len() as f64,
        0.0..=20.0,
        "",
    )?;
    InvalidInput::check("the fuel weight", scenario.fuel_weight, 0.0..=1.0, "")?;
    InvalidInput::check(
        "the deviation per minute",
        scenario.deviation_per_minute,
        0.0..=600.0,
        "",
    )?;
    InvalidInput::check(
        "the largest turn",
        scenario.max_turn_deg.unwrap_or(0.0),
        0.0..=180.0,
        "degrees",
    )?;
    InvalidInput::check(
        "the largest change of speed",
        scenario.max_speed_change_kt.unwrap_or(0.0),
        0.0..=1e4,
        "kt",
    )?;
    if let Some(degrees) = scenario.max_bank_deg {
        InvalidInput::check("`max_bank_deg`", degrees, 1.0..=80.0, "degrees")?;
    }
    if let Some(kt_s) = scenario.max_acceleration_kt_s {
        InvalidInput::check("`max_acceleration_kt_s`", kt_s, 0.01..=100.0, "kt/s")?;
    }
    for (index, approach) in approaches.iter().enumerate() {
        approach
            .check_limits()
            .map_err(|error| error.at(format_args!("approach {}", approach.name())))?;
        check_open(scenario, &format!("approach {} at", approach.name()), approach.place())?;
        if let Some(other) = approaches[..index].iter().find(|other| {
            other.name() == approach.name() || is_same(other.place(), approach.place())
        }) {
            return Err(InvalidInput::new(format!(
                "approaches {} and {} have one name or one place",
                other.name(),
                approach.name()
            ))
            .with_kind(ErrorKind::Duplicate));
        }
    }
    for (number, rule) in (1..).zip(&scenario.runway_separations) {
        let known = [&rule.leader, &rule.follower].into_iter().try_for_each(|party| {
            let missing = party
                .id
                .as_ref()
                .filter(|&id| scenario.aircraft().iter().all(|one| one.id() != id));
            missing.map_or(Ok(()), |id| {
                Err(InvalidInput::new(format!("aircraft {id} is unknown"))
                    .with_kind(ErrorKind::UnknownName))
            })?;
            party.approach.as_ref().map_or(Ok(()), |name| check_approach_name(scenario, name))
        });
        known
            .and(InvalidInput::check("its time", rule.seconds, 0.0..=86_400.0, "s"))
            .map_err(|error| error.at(format_args!("runway separation {number}")))?;
    }
    for (number, grid) in grids(scenario).enumerate() {
        let valid = seconds::span("the time step", grid.time(), 1.0)
            .and_then(|_| scenario.base_network(approaches[0].place(), &grid));
        let Some(before) = number.checked_sub(1) else {
            valid.map_err(|error| error.at("the grid"))?;
            continue;
        };
        let fits = valid.and_then(|_| {
            scenario.refinements()[before].check(&grids(scenario).nth(before).unwrap_or(grid))
        });
        fits.map_err(|error| error.at(format_args!("refinement {number}")))?;
    }
    Ok(())
}

fn check_aircraft(scenario: &Scenario, one: &Aircraft) -> Result<(), InvalidInput> {
    let release_s = seconds::instant("its release", one.release())? as f64;
    let longest_s =
        grids(scenario).map(|grid| MOST_STEPS * grid.time().as_seconds()).fold(86_400.0, f64::min);
    let [earliest_s, latest_s] =
        [one.arrival_window().start(), one.arrival_window().end()].map(|time| time.as_seconds());
    InvalidInput::check(
        "its latest arrival",
        latest_s,
        release_s + 1.0..=release_s + longest_s,
        "s",
    )?;
    InvalidInput::check("its earliest arrival", earliest_s, -1e11..=latest_s, "s")?;
    InvalidInput::check(
        "its scheduled time",
        one.scheduled().map_or(release_s, |time| time.as_seconds()),
        latest_s - 1e5..=latest_s + 1e5,
        "s",
    )?;
    check_open(scenario, "its source", one.source())?;
    one.named_approaches()
        .into_iter()
        .flatten()
        .try_for_each(|name| check_approach_name(scenario, name))?;
    if one.named_approaches().is_some_and(<[_]>::is_empty) {
        return Err(
            InvalidInput::new("its list of approaches is empty").with_kind(ErrorKind::Missing)
        );
    }
    Ok(())
}
