//! The checker. It reads only the filed and the planned trajectories, so it judges any tool's plan,
//! and it uses neither the solvers' route model nor their index.

use std::fmt;

use atm_separation::{Episode, detect};
use atm_types::parallel::*;
use atm_types::{Altitude, Flight, FlightId, InvalidInput, Length, Point, Time, TimeSpan, Traffic, Trajectory};

use crate::{Change, Deconfliction};

// Room for files that round their numbers.
const TIME_TOLERANCE: TimeSpan = TimeSpan::seconds(0.01);
const PLACE_TOLERANCE: Length = Length::nautical_miles(0.005);
const HEIGHT_TOLERANCE: Length = Length::feet(1.0);
const SPEED_TOLERANCE: f64 = 1.01;
/// The share by which two tools may differ on the length of a route.
const LENGTH_TOLERANCE: f64 = 0.001;

/// One way in which a plan is wrong.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Violation {
    /// Two flights are not separated.
    Conflict(Box<Episode>),
    /// The plan lacks this flight.
    Missing(FlightId),
    /// The problem has no such flight.
    Unknown(FlightId),
    /// The departure shift is beyond the flight's limits, or not a whole number of steps.
    Shift(FlightId, TimeSpan),
    /// The route is longer by this much, which is beyond the flight's limit.
    Extension(FlightId, Length),
    /// The change of level is beyond the flight's limit, or not a whole number of steps.
    Level(FlightId, Length),
    /// At this time of the plan the flight is off a part that must stay: an end of its route, a
    /// terminal part, or any part of a flight that may only be shifted.
    Displaced(FlightId, Time),
    /// At this time of the plan the flight is off its filed altitudes by more than its change of level.
    Profile(FlightId, Time),
    /// The flight takes less time than filed, or from this time flies faster than it ever did.
    TooFast(FlightId, Time),
    /// The flight takes longer than its extra distance explains, or from this time flies at under half its least speed.
    TooSlow(FlightId, Time),
    /// The plan is past a [size limit](atm_types::SizeLimits), so its conflicts are not known.
    Unchecked(InvalidInput),
}

impl fmt::Display for Violation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Unchecked(cause) => write!(f, "the plan cannot be checked for conflicts: {cause}"),
            Self::Conflict(episode) => episode.fmt(f),
            Self::Missing(id) => write!(f, "flight {id} is missing from the plan"),
            Self::Unknown(id) => write!(f, "flight {id} is not in the problem"),
            Self::Shift(id, by) => write!(f, "flight {id} may not be shifted by {} s", by.as_seconds()),
            Self::Extension(id, by) => write!(f, "flight {id} may not fly {:.2} NM further", by.as_nautical_miles()),
            Self::Level(id, by) => write!(f, "flight {id} may not change its level by {:.0} ft", by.as_feet()),
            Self::Displaced(id, at) => {
                write!(f, "flight {id} is off a part that must stay, at {:.1} s", at.as_seconds())
            }
            Self::Profile(id, at) => write!(f, "flight {id} is off its filed altitudes at {:.1} s", at.as_seconds()),
            Self::TooFast(id, at) => write!(f, "flight {id} is faster than filed, from {:.1} s", at.as_seconds()),
            Self::TooSlow(id, at) => write!(f, "flight {id} is slower than filed, from {:.1} s", at.as_seconds()),
        }
    }
}

pub(crate) fn violations(problem: &Deconfliction, plan: &Traffic) -> Vec<Violation> {
    let of_flight = |filed: &Flight| match plan.get(filed.id().as_str()) {
        Some(planned) => of_flight(problem, filed, planned),
        None => vec![Violation::Missing(filed.id().clone())],
    };
    let mut found: Vec<Violation> = problem.traffic().flights().par_iter().flat_map_iter(of_flight).collect();
    // Wake classes are the problem's to say, not the plan's.
    let flown = plan.flights().iter().map(|planned| match problem.traffic().get(planned.id().as_str()) {
        Some(filed) => filed.clone().with_trajectory(planned.trajectory().clone()),
        None => {
            found.push(Violation::Unknown(planned.id().clone()));
            planned.clone()
        }
    });
    match Traffic::of_any_size(flown).and_then(|flown| detect(&flown, problem.rule())) {
        Ok(conflicts) => found.extend(conflicts.episodes().iter().cloned().map(Box::new).map(Violation::Conflict)),
        Err(cause) => found.push(Violation::Unchecked(cause)),
    }
    found
}

/// Everything but conflicts.
pub(crate) fn of_flight(problem: &Deconfliction, filed: &Flight, planned: &Flight) -> Vec<Violation> {
    let (old, new, id) = (filed.trajectory(), planned.trajectory(), || filed.id().clone());
    if old == new {
        return Vec::new();
    }
    let (limits, change) = (problem.limits_of(filed.id().as_str()), Change::between(filed, planned));
    let mut found = Vec::new();

    let (shift, step) = (change.shift, problem.shift_step());
    let allowed = -limits.max_advance() - TIME_TOLERANCE..=limits.max_delay() + TIME_TOLERANCE;
    if !allowed.contains(&shift) || (shift - step * (shift / step).round()).abs() > TIME_TOLERANCE {
        found.push(Violation::Shift(id(), shift));
    }
    let (lift, step) = (change.level_change, problem.level_step());
    if lift.abs() > limits.max_level_change() + HEIGHT_TOLERANCE
        || (lift - step * (lift / step).round()).abs() > HEIGHT_TOLERANCE
    {
        found.push(Violation::Level(id(), lift));
    }
    let en_route = en_route_window(old, problem.rule().terminal_ceiling());
    let en_route_length = en_route.map_or(Length::ZERO, |window| length_within(old, window));
    if change.extra_distance > en_route_length * limits.max_extension() + PLACE_TOLERANCE {
        found.push(Violation::Extension(id(), change.extra_distance));
    }

    let [climbed, descending] = en_route.filter(|_| !limits.is_shift_only()).unwrap_or([old.end(), old.start()]);
    let displaced = [(old.start(), climbed, shift), (descending, old.end(), shift + change.extra_time)]
        .into_iter()
        .find_map(|(from, to, later)| first_difference(old, new, [from, to], later));
    found.extend(displaced.map(|time| Violation::Displaced(id(), time)));

    let delays = [shift, shift + change.extra_time];
    let strayed = first_stray(new, old, delays.map(|delay| -delay), lift);
    let strayed = strayed.or_else(|| first_stray(old, new, delays, -lift).map(|time| time + shift));
    found.extend(strayed.filter(|_| displaced.is_none()).map(|time| Violation::Profile(id(), time)));

    let top_speed = legs(old).map(|(_, length, time)| length.as_metres() / time.as_seconds()).fold(0.0, f64::max);
    let too_fast = legs(new).find(|&(_, length, time)| {
        (length - PLACE_TOLERANCE).as_metres() > SPEED_TOLERANCE * top_speed * time.as_seconds()
    });
    let too_fast = too_fast.map(|leg| leg.0).or((change.extra_time < -TIME_TOLERANCE).then(|| new.start()));
    found.extend(too_fast.map(|time| Violation::TooFast(id(), time)));
    found.extend(first_dawdle(old, new, en_route, &change).map(|time| Violation::TooSlow(id(), time)));
    found
}

/// The extra distance may be flown at the least speed that was filed en route.
fn first_dawdle(old: &Trajectory, new: &Trajectory, en_route: Option<[Time; 2]>, change: &Change) -> Option<Time> {
    let least_speed = |[from, to]: [Time; 2]| {
        let within = legs(old).filter(|&(start, _, time)| start <= to && from <= start + time);
        within.map(|(_, length, time)| length.as_metres() / time.as_seconds()).fold(f64::MAX, f64::min)
    };
    let whole = [old.start(), old.end()];
    let [anywhere, aloft] = [whole, en_route.unwrap_or(whole)].map(least_speed);
    let crawl = legs(new)
        .find(|&(_, length, time)| (length + PLACE_TOLERANCE).as_metres() < 0.5 * anywhere * time.as_seconds());
    let explained_m =
        change.extra_distance.as_metres().max(0.0) + (old.length() * LENGTH_TOLERANCE + PLACE_TOLERANCE).as_metres();
    let is_late = (change.extra_time - TIME_TOLERANCE).as_seconds() * aloft > SPEED_TOLERANCE * explained_m;
    crawl.map(|leg| leg.0).or(is_late.then(|| new.start()))
}

/// Each leg's start, length and duration.
fn legs(trajectory: &Trajectory) -> impl Iterator<Item = (Time, Length, TimeSpan)> {
    trajectory.points().windows(2).map(|leg| {
        (leg[0].time, leg[0].position.distance_to(leg[1].position).unwrap_or_default(), leg[1].time - leg[0].time)
    })
}

fn length_within(trajectory: &Trajectory, [from, to]: [Time; 2]) -> Length {
    let share = |start: Time, time: TimeSpan, until: Time| ((until - start) / time).clamp(0.0, 1.0);
    legs(trajectory).map(|(start, length, time)| length * (share(start, time, to) - share(start, time, from))).sum()
}

/// The first and the last time at or above the ceiling.
fn en_route_window(trajectory: &Trajectory, ceiling: Altitude) -> Option<[Time; 2]> {
    let points = trajectory.points();
    let high = |point: &Point| point.altitude >= ceiling;
    let (first, last) = (points.iter().position(high)?, points.iter().rposition(high)?);
    let crossing = |inside: Point, outside: Option<&Point>| match outside {
        Some(low) => {
            inside.time + (low.time - inside.time) * ((inside.altitude - ceiling) / (inside.altitude - low.altitude))
        }
        None => inside.time,
    };
    Some([crossing(points[first], points[..first].last()), crossing(points[last], points.get(last + 1))])
}

/// The point at `time`, or at the nearer end.
fn nearest(trajectory: &Trajectory, time: Time) -> Option<Point> {
    trajectory
        .at(Time::seconds(time.as_seconds().clamp(trajectory.start().as_seconds(), trajectory.end().as_seconds())))
}

/// The first point of `own` at an altitude that `other` does not have between those two times later, even
/// when lifted by up to `lift`.
fn first_stray(own: &Trajectory, other: &Trajectory, later: [TimeSpan; 2], lift: Length) -> Option<Time> {
    let (lift_ft, points) = (lift.as_feet(), other.points());
    let strays = |point: &&Point| {
        let [a, b] = later.map(|later| point.time + later);
        let (from, to) =
            if a <= b { (a - TIME_TOLERANCE, b + TIME_TOLERANCE) } else { (b - TIME_TOLERANCE, a + TIME_TOLERANCE) };
        let between =
            points[points.partition_point(|point| point.time < from)..].iter().take_while(|point| point.time <= to);
        let feet = between
            .copied()
            .chain(nearest(other, from))
            .chain(nearest(other, to))
            .map(|point| point.altitude.as_feet());
        let (low, high) = feet.fold((f64::MAX, f64::MIN), |(low, high), feet| (low.min(feet), high.max(feet)));
        let tolerance = HEIGHT_TOLERANCE.as_feet();
        !(low + lift_ft.min(0.0) - tolerance..=high + lift_ft.max(0.0) + tolerance).contains(&point.altitude.as_feet())
    };
    own.points().iter().find(strays).map(|point| point.time)
}

/// The first time of `new` at which it is not where `old` was `later` before, within a window of
/// `old`'s time. Where the window is one instant, an end in cruise, the level is free.
fn first_difference(old: &Trajectory, new: &Trajectory, [from, to]: [Time; 2], later: TimeSpan) -> Option<Time> {
    let corners =
        old.points().iter().map(|point| point.time).chain(new.points().iter().map(|point| point.time - later));
    let differs = |&time: &Time| {
        nearest(old, time).zip(nearest(new, time + later)).is_none_or(|(was, is)| {
            was.position.distance_to(is.position).is_none_or(|distance| distance > PLACE_TOLERANCE)
                || (from < to && (was.altitude - is.altitude).abs() > HEIGHT_TOLERANCE)
        })
    };
    let times = corners.filter(|&time| from < time && time < to).chain([from, to]);
    times.filter(differs).min_by(|a, b| a.as_seconds().total_cmp(&b.as_seconds())).map(|time| time + later)
}
