//! What an arc costs in fuel, and in which times it can be flown.

use std::fmt::Debug;
use std::ops::RangeInclusive;

use atm_grid::Place;
use atm_types::{Altitude, InvalidInput, Length, Mass, Speed, TimeSpan, WakeClass};

use super::{Aircraft, Grid, Scenario};
use crate::network::LARGEST_COST;

/// One aircraft's fuel model: the paper's φ.
pub trait ArcCost: Debug + Send + Sync {
    /// The fuel for `length` over the ground at constant speed and rate of climb, or `None` if that
    /// cannot be flown. It is never negative.
    fn fuel(
        &self,
        length: Length,
        from: Altitude,
        to: Altitude,
        duration: TimeSpan,
    ) -> Option<Mass>;

    /// The speeds along its path outside which it flies no arc to or from this altitude. It saves
    /// questions.
    fn speeds(&self, _altitude: Altitude) -> RangeInclusive<Speed> {
        Speed::knots(20.0)..=Speed::knots(1000.0)
    }

    /// The calibrated airspeed (CAS) of a true airspeed at an altitude. A problem with a limit on
    /// CAS needs it; by default it is not known.
    fn calibrated_airspeed(&self, _true_airspeed: Speed, _altitude: Altitude) -> Option<Speed> {
        None
    }

    /// The wake class of an aircraft that states none.
    fn wake_class(&self) -> WakeClass {
        WakeClass::MEDIUM
    }
}

/// The multiples of the time step, up to `longest`, in which an arc can be flown, with the
/// kilograms of each.
pub(super) fn durations(
    model: &dyn ArcCost,
    grid: &Grid,
    longest: TimeSpan,
    length: Length,
    ends: [Altitude; 2],
) -> Vec<(u32, f64)> {
    let path = Length::metres(length.as_metres().hypot((ends[1] - ends[0]).as_metres()));
    let speeds = ends.map(|altitude| model.speeds(altitude));
    let steps_at = |speed: &Speed| path / *speed / grid.time();
    let fewest = speeds.iter().map(|speeds| steps_at(speeds.end())).fold(1.0, f64::max);
    let most =
        speeds.iter().map(|speeds| steps_at(speeds.start())).fold(longest / grid.time(), f64::min);
    // A little more either way, since true heights are not quite those of the altitudes.
    let steps = (fewest * 0.99).ceil() as u32..=(most * 1.01) as u32;
    let fuel = |steps: u32| {
        model
            .fuel(length, ends[0], ends[1], grid.time() * f64::from(steps))
            .map(|fuel| fuel.as_kilograms())
    };
    steps
        .filter_map(|steps| {
            Some((
                steps * grid.step_s() as u32,
                fuel(steps).filter(|kg| (0.0..LARGEST_COST).contains(kg))?,
            ))
        })
        .collect()
}

/// Passes a grid on which the aircraft can fly some arc, from its own level or from one up to 100
/// steps lower.
pub(super) fn check_flyable(
    scenario: &Scenario,
    one: &Aircraft,
    model: &dyn ArcCost,
    grid: &Grid,
) -> Result<(), InvalidInput> {
    let network = scenario.base_network(one.source(), grid)?;
    let top = one.source().altitude();
    let mut lengths = Vec::from_iter(network.strides().into_iter().map(|(_, length)| length));
    lengths.sort_by(|a, b| a.as_metres().total_cmp(&b.as_metres()));
    lengths.dedup();
    let levels = (0..100).map_while(|level| network.place([0, 0, -level])).map(Place::altitude);
    let flyable =
        levels.flat_map(|level| [[level; 2], [level, level - grid.vertical()]]).any(|ends| {
            let allowed =
                lengths.iter().filter(|&&length| network.allows(length, ends[1] - ends[0]));
            allowed.into_iter().any(|&length| {
                !durations(model, grid, TimeSpan::minutes(120.0), length, ends).is_empty()
            })
        });
    let [least, most] =
        [model.speeds(top).start(), model.speeds(top).end()].map(|speed| speed.as_knots());
    flyable.then_some(()).ok_or_else(|| {
        InvalidInput::new(format!(
            "steps of {grid} allow no arc that it can fly: one step over the ground in one \
             step of time is {:.0} kt, and at its source it flies {least:.0} to {most:.0} kt",
            (grid.horizontal() / grid.time()).as_knots()
        ))
    })
}
