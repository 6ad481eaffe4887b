//! The checker. It follows both aircraft of a pair through time, and knows nothing of conflict
//! zones.

use std::fmt;

use atm_grid::NetworkPath;
use atm_types::geometry::Vec3;
use atm_types::{FlightId, Length, Problem, Time};

use super::excess::Excess;
use super::plan::Leg;
use super::{Flown, HOUR_S, Plan, ScheduledRouting};

/// What is allowed for rounding.
const TIME_S: f64 = 1e-5;
const SPEED_KT: f64 = 1e-3;
const DISTANCE_NM: f64 = 1e-7;
const HEIGHT_FT: f64 = 1e-6;
/// Losses of separation that are each too brief to count do count once they add up to this.
const BRIEF_LOSSES_S: f64 = 100.0 * TIME_S;
const FOOT_NM: f64 = Length::feet(1.0).as_nautical_miles();

/// One way in which a plan is wrong. Legs count from zero.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Violation {
    /// The plan lacks this aircraft.
    Missing(FlightId),
    /// The problem has no such aircraft, or the plan has it twice.
    Unknown(FlightId),
    /// Its segments do not lead from its start to its destination, or close too many loops.
    Path(FlightId),
    /// Its passings do not rise from its start, at its time, to the end of its path.
    Passings(FlightId),
    /// It arrives at this time, which is not its own.
    Arrival(FlightId, Time),
    /// On this leg it is outside its speeds.
    Speed(FlightId, usize),
    /// On this leg, or into it, its speed changes faster than it can.
    Acceleration(FlightId, usize),
    /// They are too close at this time. So are two of which one overtakes the other.
    Separation([FlightId; 2], Time),
}

impl fmt::Display for Violation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Missing(id) => write!(f, "aircraft {id} is missing from the plan"),
            Self::Unknown(id) => write!(f, "aircraft {id} is not in the problem, or comes twice"),
            Self::Path(id) => write!(f, "aircraft {id} has no path that it may take"),
            Self::Passings(id) => {
                write!(f, "aircraft {id} does not go forward from its start to the end of its path")
            }
            Self::Arrival(id, time) => {
                write!(f, "aircraft {id} may not arrive at {} s", time.as_seconds())
            }
            Self::Speed(id, leg) => write!(f, "on leg {leg} aircraft {id} is outside its speeds"),
            Self::Acceleration(id, leg) => {
                write!(f, "on leg {leg} aircraft {id} changes its speed too fast")
            }
            Self::Separation([a, b], time) => {
                write!(f, "aircraft {a} and {b} are too close at {:.2} s", time.as_seconds())
            }
        }
    }
}

/// The part of a leg on one straight piece of path.
struct Stretch {
    times_s: [f64; 2],
    leg: Leg,
    /// The place at distance zero if the piece reached back so far, and the change for each mile;
    /// all in miles.
    origin: Vec3,
    direction: Vec3,
}

impl Stretch {
    fn at(&self, time_s: f64) -> Vec3 {
        self.origin + self.direction * self.leg.distance_after(time_s - self.leg.start_s)
    }
}

fn violations(problem: &ScheduledRouting, plan: &Plan) -> Vec<Violation> {
    let aircraft = problem.aircraft();
    let mut found = Vec::new();
    let mut flying = Vec::<(usize, Vec<Stretch>)>::new();
    let mut seen = vec![false; aircraft.len()];
    for flown in plan.flights() {
        let Some(index) = aircraft
            .iter()
            .position(|one| one.id() == flown.id())
            .filter(|&index| !std::mem::replace(&mut seen[index], true))
        else {
            found.push(Violation::Unknown(flown.id().clone()));
            continue;
        };
        match problem.path(flown).ok().filter(|path| path.laps() <= aircraft[index].max_laps()) {
            Some(path) if check_motion(problem, index, flown, &path, &mut found) => {
                flying.push((index, stretches(flown, &path)))
            }
            Some(_) => {}
            None => found.push(Violation::Path(flown.id().clone())),
        }
    }
    found.extend(
        aircraft
            .iter()
            .zip(seen)
            .filter(|(_, seen)| !seen)
            .map(|(one, _)| Violation::Missing(one.id().clone())),
    );
    for (place, (b, of_b)) in flying.iter().enumerate() {
        for (a, of_a) in &flying[..place] {
            if ends_before(of_a, of_b) || ends_before(of_b, of_a) {
                continue;
            }
            let pair = [&aircraft[*a], &aircraft[*b]];
            let separation = problem.separation();
            let limits = Limits {
                radii_nm: separation.radii_nm(pair.map(|one| one.wake())),
                height_ft: separation.vertical().map(Length::as_feet),
            };
            let mut brief_losses_s = 0.0;
            let loss = of_a.iter().find_map(|own| {
                let during = of_b
                    [of_b.partition_point(|other| other.times_s[1] <= own.times_s[0])..]
                    .iter()
                    .take_while(|other| other.times_s[0] < own.times_s[1]);
                during.into_iter().find_map(|other| {
                    let from_s = own.times_s[0].max(other.times_s[0]);
                    let to_s = own.times_s[1].min(other.times_s[1]);
                    if to_s - from_s < TIME_S && limits.is_lost_at(own, other, from_s) {
                        brief_losses_s += to_s - from_s;
                    }
                    limits
                        .loss(own, other, [from_s, to_s])
                        .or((brief_losses_s > BRIEF_LOSSES_S).then_some(from_s))
                })
            });
            let loss = loss.or_else(|| limits.loss_at_handover(of_a, of_b));
            found.extend(loss.map(|time_s| {
                Violation::Separation(pair.map(|one| one.id().clone()), Time::seconds(time_s))
            }));
        }
    }
    found
}

/// Whether one flight is over before the other starts, by more than any tolerance.
fn ends_before(first: &[Stretch], second: &[Stretch]) -> bool {
    let ends = first.last().zip(second.first());
    ends.is_some_and(|(last, next)| last.times_s[1] + 2.0 * TIME_S < next.times_s[0])
}

/// Says whether the motion is sound enough to be followed.
fn check_motion(
    problem: &ScheduledRouting,
    index: usize,
    flown: &Flown,
    path: &NetworkPath,
    found: &mut Vec<Violation>,
) -> bool {
    let one = &problem.aircraft()[index];
    let id = || flown.id().clone();
    let passings = flown.passings();
    let spans = passings.first().zip(passings.last()).is_some_and(|(first, last)| {
        let off_nm = [first.distance, last.distance - path.length()]
            .map(|off| off.abs().as_nautical_miles());
        (first.time - one.start()).abs().as_seconds() <= TIME_S
            && off_nm.iter().all(|&off| off <= DISTANCE_NM)
    });
    if !(spans
        && flown.legs().all(|leg| leg.seconds > 0.0 && leg.seconds.is_finite() && leg.miles > 0.0))
    {
        found.push(Violation::Passings(id()));
        return false;
    }
    let arrival = passings[passings.len() - 1].time;
    if !problem.objective().has_soft_arrivals()
        && (arrival - one.arrival()).abs().as_seconds() > TIME_S
    {
        found.push(Violation::Arrival(id(), arrival));
    }
    let mut before_kt = one.start_speed().map(|speed| speed.as_knots());
    let mut sound = true;
    let mut excess = Excess::new(one, SPEED_KT);
    for (number, leg) in flown.legs().enumerate() {
        // On a short leg the rounding of its times counts.
        let [first_kt, last_kt] = [leg.speed, leg.end_speed()].map(|speed| speed * HOUR_S);
        let slack_kt = SPEED_KT + one.speeds().end().as_knots() * (TIME_S / leg.seconds).min(1e-3);
        let allowed =
            one.speeds().start().as_knots() - slack_kt..=one.speeds().end().as_knots() + slack_kt;
        if excess.passes_speeds(&leg)
            || !(allowed.contains(&first_kt) && allowed.contains(&last_kt))
        {
            found.push(Violation::Speed(id(), number));
            sound &= first_kt > 0.0 && last_kt > 0.0 && first_kt.is_finite();
        }
        let jump_kt = before_kt.replace(last_kt).map_or(0.0, |before| first_kt - before);
        let jumps = jump_kt.abs() > slack_kt;
        let adds_up = excess.passes_acceleration(&leg, jump_kt);
        let too_fast = one.max_acceleration().is_some_and(|most| {
            (last_kt - first_kt).abs() > most.as_knots_per_second() * leg.seconds + slack_kt
        });
        found.extend(
            (problem.has_inertia(index) && (jumps || too_fast || adds_up))
                .then(|| Violation::Acceleration(id(), number)),
        );
    }
    sound
}

/// A flight, cut at the ends of its legs and at the corners of its path.
fn stretches(flown: &Flown, path: &NetworkPath) -> Vec<Stretch> {
    let corners = Vec::from_iter(
        path.corners()
            .iter()
            .map(|(distance, place)| (distance.as_nautical_miles(), place.in_miles())),
    );
    let mut all = Vec::new();
    for leg in flown.legs() {
        let to_nm = leg.from_nm + leg.miles;
        let time_at = |miles: f64| leg.start_s + leg.seconds_to(miles.clamp(leg.from_nm, to_nm));
        for (&(start_nm, start), &(end_nm, end)) in corners.iter().zip(&corners[1..]) {
            if start_nm < to_nm && leg.from_nm < end_nm {
                let direction = (end - start) * (end_nm - start_nm).recip();
                let times_s = [time_at(start_nm), time_at(end_nm)];
                all.push(Stretch { times_s, leg, origin: start - direction * start_nm, direction });
            }
        }
    }
    all
}

struct Limits {
    radii_nm: [f64; 2],
    height_ft: Option<f64>,
}

impl Limits {
    /// A time at which two are too close. In uniform motion that is solved for. Else it is solved
    /// with room for how far each can be from uniform motion, and the time is halved until that
    /// room is rounding.
    fn loss(&self, a: &Stretch, b: &Stretch, [from_s, to_s]: [f64; 2]) -> Option<f64> {
        // Under an acceleration a, an aircraft is at most a·T²/8 from uniform motion over a time T.
        let sag = |one: &Stretch| {
            one.direction.norm() * one.leg.acceleration().abs() * (to_s - from_s).powi(2) / 8.0
        };
        let room = sag(a) + sag(b);
        let middle_s = 0.5 * (from_s + to_s);
        let rise_room = [a, b].iter().map(|one| sag(one) * one.direction.0[2].abs()).sum();
        let gaps = [from_s, to_s].map(|time_s| a.at(time_s) - b.at(time_s));
        if to_s - from_s < TIME_S {
            None
        } else if room < 0.1 * DISTANCE_NM || to_s - from_s < 2.0 * TIME_S {
            self.share_inside(gaps, a.direction + b.direction, [0.0; 2])
                .map(|share| from_s + share * (to_s - from_s))
        } else {
            self.share_inside(gaps, a.direction + b.direction, [room, rise_room])?;
            self.loss(a, b, [from_s, middle_s]).or_else(|| self.loss(a, b, [middle_s, to_s]))
        }
    }

    fn is_lost_at(&self, a: &Stretch, b: &Stretch, time_s: f64) -> bool {
        let gap = a.at(time_s) - b.at(time_s);
        self.share_inside([gap; 2], a.direction + b.direction, [0.0; 2]).is_some()
    }

    /// Where one starts as the other arrives, both are there for that instant.
    fn loss_at_handover(&self, of_a: &[Stretch], of_b: &[Stretch]) -> Option<f64> {
        [(of_a.last()?, of_b.first()?, [1, 0]), (of_a.first()?, of_b.last()?, [0, 1])]
            .into_iter()
            .find_map(|(a, b, ends)| {
                let [own_s, other_s] = [a.times_s[ends[0]], b.times_s[ends[1]]];
                let gaps = ((own_s - other_s).abs() <= TIME_S)
                    .then(|| [a.at(own_s) - b.at(other_s); 2])?;
                self.share_inside(gaps, a.direction + b.direction, [0.0; 2]).map(|_| own_s)
            })
    }

    /// For a gap that changes linearly, a share of the time at which it is too small.
    fn share_inside(
        &self,
        gaps: [Vec3; 2],
        forward: Vec3,
        [room, rise_room]: [f64; 2],
    ) -> Option<f64> {
        let level = |Vec3([x, y, _]): Vec3| Vec3([x, y, 0.0]);
        // The part of `shares` in which a linear function is positive.
        let keep = |[low, high]: [f64; 2], [first, last]: [f64; 2]| match (first > 0.0, last > 0.0)
        {
            (true, true) => Some([low, high]),
            (false, false) => None,
            (true, false) => {
                Some([low, high.min(first / (first - last))]).filter(|kept| kept[0] < kept[1])
            }
            (false, true) => {
                Some([low.max(first / (first - last)), high]).filter(|kept| kept[0] < kept[1])
            }
        };
        // First the shares at which neither is far enough above the other.
        let mut shares = [0.0, 1.0];
        for (side, height_ft) in
            [1.0, -1.0].into_iter().filter_map(|side| Some((side, self.height_ft?)))
        {
            shares = keep(
                shares,
                gaps.map(|gap| (height_ft - HEIGHT_FT) * FOOT_NM + rise_room - side * gap.0[2]),
            )?;
        }
        // Then, for each as the leader, the closest point of approach (CPA) within those shares.
        // The larger radius holds only while its aircraft leads.
        let [first, last] = if self.height_ft.is_some() { gaps.map(level) } else { gaps };
        let drift = last - first;
        let head_on = level(forward).norm() < 1e-9;
        [1.0, -1.0].into_iter().zip(self.radii_nm).find_map(|(side, radius_nm)| {
            let is_least = radius_nm <= self.radii_nm[0].min(self.radii_nm[1]);
            let [low, high] = if head_on || is_least {
                shares
            } else {
                keep(
                    shares,
                    gaps.map(|gap| side * gap.dot(level(forward).unit()) + room - DISTANCE_NM),
                )?
            };
            let nearest = (-first.dot(drift) / drift.dot(drift)).max(low).min(high);
            ((first + drift * nearest).norm() < radius_nm - DISTANCE_NM + room).then_some(nearest)
        })
    }
}

impl Problem for ScheduledRouting {
    type Plan = Plan;
    type Violation = Violation;
    type Diagnosis = super::Diagnosis;

    fn check(&self, plan: &Plan) -> Vec<Violation> {
        violations(self, plan)
    }

    fn cost(&self, plan: &Plan) -> f64 {
        plan.flights().iter().fold(0.0, |sum, flown| {
            let due = self
                .aircraft()
                .iter()
                .find(|one| one.id() == flown.id())
                .map_or(f64::NAN, |one| one.arrive_s);
            let late_s = flown.passings().last().map_or(0.0, |last| last.time.as_seconds() - due);
            let legs = flown.legs().map(|leg| {
                self.objective().speed * leg.squared_speed()
                    + self.objective().acceleration * leg.squared_acceleration()
            });
            sum + legs.sum::<f64>() + self.objective().arrival_cost(late_s)
        })
    }
}
