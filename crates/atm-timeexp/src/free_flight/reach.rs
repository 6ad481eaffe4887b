//! What no grid can mend: faults that follow from an aircraft's speeds and steepest slope alone.

use atm_types::{Altitude, InvalidInput, Speed};

use super::flyability::{SPEED_LIMIT, SPEED_LIMIT_BELOW};
use super::same_place::is_same;
use super::{Aircraft, ArcCost, Scenario};

/// A speed that it exceeds nowhere up to the highest source, or at any height if it may climb.
pub(super) fn top_speed(scenario: &Scenario, model: &dyn ArcCost) -> Speed {
    let places = scenario.aircraft().iter().map(Aircraft::source);
    let highest_ft = places.map(|place| place.altitude().as_feet()).fold(0.0, f64::max);
    let highest_ft =
        if scenario.continuous_descent { highest_ft } else { highest_ft.max(60_000.0) };
    let knots = (0..=60).map(|step| {
        model.speeds(Altitude::feet(highest_ft * f64::from(step) / 60.0)).end().as_knots()
    });
    Speed::knots(1.05 * knots.fold(0.0, f64::max))
}

pub(super) fn check_approaches(
    scenario: &Scenario,
    one: &Aircraft,
    top: Speed,
) -> Result<(), InvalidInput> {
    let source = one.source();
    let mut cause = None;
    if let Some(approach) =
        scenario.approaches().iter().find(|approach| is_same(approach.place(), source))
    {
        return Err(InvalidInput::new(format!(
            "its source is approach {} itself",
            approach.name()
        )));
    }
    for approach in scenario.approaches().iter().filter(|approach| one.may_take(approach.name())) {
        let name = approach.name();
        let distance = source.distance_to(approach.place());
        let allowed = *one.arrival_window().end() - one.release();
        cause = Some(
            if scenario.continuous_descent && approach.place().altitude() > source.altitude() {
                format!("{name} is above its source, and continuous descent allows no climb")
            } else if distance > top * allowed {
                let miles = distance.as_nautical_miles();
                let seconds = allowed.as_seconds();
                format!(
                    "{name} is {miles:.1} NM away, which it cannot fly in the {seconds} s \
                     to its latest arrival"
                )
            } else {
                return Ok(());
            },
        );
    }
    cause.map_or(Ok(()), |cause| {
        Err(InvalidInput::new(format!("it can reach no approach: {cause}")))
    })
}

/// Passes an aircraft that can be as slow as some approach of its own demands.
pub(super) fn check_airspeeds(
    scenario: &Scenario,
    one: &Aircraft,
    model: &dyn ArcCost,
) -> Result<(), InvalidInput> {
    let mut cause = None;
    let mut can_land = false;
    for approach in scenario.approaches().iter().filter(|approach| one.may_take(approach.name())) {
        if !scenario.speed_limit && approach.max_cas().is_none() {
            can_land = true;
            continue;
        }
        let altitude = approach.place().altitude();
        let least = model.calibrated_airspeed(*model.speeds(altitude).start(), altitude);
        let least = least.ok_or_else(|| {
            InvalidInput::new(
                "`speed_limit` and `max_cas_kt` need a fuel model that knows calibrated airspeeds",
            )
        })?;
        let is_limited = scenario.speed_limit && altitude < SPEED_LIMIT_BELOW;
        let (setting, most) = match approach.max_cas().filter(|&most| least > most) {
            Some(most) => ("max_cas_kt", most),
            None if is_limited && least > SPEED_LIMIT => ("speed_limit", SPEED_LIMIT),
            None => {
                can_land = true;
                continue;
            }
        };
        cause = Some(format!(
            "it flies at least {:.1} kt CAS, and `{setting}` allows {} kt at \
             approach {}; allow more, or lower its mass",
            least.as_knots(),
            most.as_knots(),
            approach.name()
        ));
    }
    cause.filter(|_| !can_land).map_or(Ok(()), |cause| Err(InvalidInput::new(cause)))
}

/// Compares an aircraft with those listed before it. The first of two to be released must be able
/// to leave the other's cylinder, or to arrive, before the other appears.
pub(super) fn check_release(
    scenario: &Scenario,
    index: usize,
    tops: &[Speed],
) -> Result<(), InvalidInput> {
    let one = &scenario.aircraft()[index];
    let minima = scenario.minima();
    for (other, &top) in scenario.aircraft()[..index].iter().zip(tops) {
        let (first, top) =
            if other.release() < one.release() { (other, top) } else { (one, tops[index]) };
        let lead = (one.release() - other.release()).abs();
        let sources = [one.source(), other.source()];
        let apart = sources[0].distance_to(sources[1]);
        let above = (sources[0].altitude() - sources[1].altitude()).abs();
        let flown = top * lead;
        if apart + flown < minima.horizontal() * (1.0 - 1e-9)
            && above + flown * scenario.steepest_deg.to_radians().sin()
                < minima.vertical() * (1.0 - 1e-10)
            && scenario
                .approaches()
                .iter()
                .all(|approach| first.source().distance_to(approach.place()) > flown)
        {
            return Err(InvalidInput::new(format!(
                "it is released in conflict with {}, {:.2} NM, {:.0} ft and {} s away",
                other.id(),
                apart.as_nautical_miles(),
                above.as_feet(),
                lead.as_seconds()
            )));
        }
    }
    Ok(())
}
