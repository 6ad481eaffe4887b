//! One mode's stacked problem, of section 4.3, under an augmented Lagrangian.
//!
//! The unknowns are each aircraft's distances at fixed times. Each limit on speed, and separation
//! at each sampled time, is a constraint `g ≤ 0` with a multiplier `λ`. A round minimises
//!
//! ```text
//! cost + Σ max(0, λ + ρ·g)² / 2ρ
//! ```
//!
//! and then sets each `λ` to `max(0, λ + ρ·g)`. The penalty `ρ` grows while the worst `g` falls too
//! slowly. The problem is not convex, so this finds a local minimum at best.

use atm_types::geometry::{Vec3, lerp};
use atm_types::{Length, Problem, Run, StopReason};

use super::minimise::{Evaluation, minimise};
use super::track::{Moment, Track};
use crate::routing::{Flown, HOUR_S, Plan, ScheduledRouting, Violation};

/// The longest flight has about this many steps.
const STEPS: f64 = 24.0;
/// Separation is asked for at this many times in each step, and wherever the checker finds it lost.
const SAMPLES: u32 = 3;
/// It is asked for with this share to spare, and the speeds with this.
const SPARE_DISTANCE: f64 = 0.004;
const SPARE_SPEED: f64 = 1e-4;
const MOST_ROUNDS: usize = 60;
const FIRST_PENALTY: f64 = 1.0;
const LAST_PENALTY: f64 = 1e5;

/// A mode that has been started is not cut short by the limit on their number.
fn is_stopped(run: &Run) -> bool {
    run.limit_reached().is_some_and(|stop| stop != StopReason::IterationLimit)
}

/// Separation of a pair at one time.
struct Sample {
    pair: [usize; 2],
    moments: [Moment; 2],
    radii_nm: [f64; 2],
    multiplier: f64,
}

/// A limit on the speed of a step.
#[derive(Clone, Copy)]
struct SpeedLimit {
    /// The share by which the step passes it: its `g`.
    excess: f64,
    /// The change of that for each mile of the step.
    slope: f64,
}

/// One aircraft's flight from one unknown to the next.
struct Step {
    unknown: usize,
    seconds: f64,
    /// The least and the greatest speed.
    limits: [SpeedLimit; 2],
}

pub(super) struct Transcribed<'a> {
    problem: &'a ScheduledRouting,
    tracks: Vec<Track<'a>>,
    samples: Vec<Sample>,
    /// For each unknown, those of the least and the greatest speed on the step after it.
    speed_multipliers: Vec<[f64; 2]>,
    penalty: f64,
    /// The cost of constant speeds, for each aircraft.
    scale: f64,
    distances: Vec<f64>,
}

impl<'a> Transcribed<'a> {
    pub fn new(problem: &'a ScheduledRouting, mode: &[usize], run: &Run) -> Self {
        let aircraft = problem.aircraft();
        let mut tracks = Vec::new();
        let mut distances = Vec::new();
        // Time is cut at every start and arrival, and each stage between them into equal steps.
        let mut events =
            Vec::from_iter(aircraft.iter().flat_map(|one| [one.start_s, one.arrive_s]));
        events.sort_by(f64::total_cmp);
        events.dedup();
        let step_s = aircraft.iter().map(|one| one.duration_s()).fold(0.0, f64::max) / STEPS;
        let stage = |ends: &[f64]| {
            let steps = ((ends[1] - ends[0]) / step_s).ceil().min(STEPS);
            let from_s = ends[0];
            let to_s = ends[1];
            (0..steps as u32).map(move |step| lerp(from_s, to_s, f64::from(step) / steps))
        };
        let grid = Vec::from_iter(events.windows(2).flat_map(stage).chain(events.last().copied()));
        for (index, (one, &path)) in aircraft.iter().zip(mode).enumerate() {
            let path = &problem.paths_of(index)[path];
            let first = grid.partition_point(|&time_s| time_s < one.start_s);
            let end = grid.partition_point(|&time_s| time_s <= one.arrive_s);
            let times_s = grid[first..end].to_vec();
            tracks.push(Track::new(path, times_s.clone(), distances.len()));
            // Constant speeds can put two on one point, where no gradient parts them. So earlier
            // aircraft lead by a hair.
            let shares = times_s.iter().map(|time_s| (time_s - one.start_s) / one.duration_s());
            distances.extend(shares.map(|share| {
                share * path.length().as_nautical_miles()
                    + 0.02 * share * (1.0 - share) / (1 + index) as f64
            }));
        }
        let costs = tracks
            .iter()
            .zip(aircraft)
            .map(|(track, one)| HOUR_S * track.length_nm().powi(2) / one.duration_s());
        let scale = costs.sum::<f64>() / aircraft.len() as f64;
        let speed_multipliers = vec![[0.0; 2]; distances.len()];
        let mut transcribed = Self {
            problem,
            tracks,
            samples: Vec::new(),
            speed_multipliers,
            penalty: FIRST_PENALTY,
            scale,
            distances,
        };
        for time_s in grid.windows(2).flat_map(|ends| {
            (0..SAMPLES)
                .map(|sample| lerp(ends[0], ends[1], f64::from(sample) / f64::from(SAMPLES)))
        }) {
            if is_stopped(run) {
                break;
            }
            let flying =
                Vec::from_iter((0..aircraft.len()).filter(|&one| {
                    (aircraft[one].start_s..aircraft[one].arrive_s).contains(&time_s)
                }));
            for (place, &b) in flying.iter().enumerate().take_while(|_| !is_stopped(run)) {
                flying[..place].iter().for_each(|&a| transcribed.sample([a, b], time_s));
            }
        }
        transcribed
    }

    /// Adds a sample, if both are in the air then and their speeds can bring them too close.
    fn sample(&mut self, pair: [usize; 2], time_s: f64) {
        let aircraft = pair.map(|one| &self.problem.aircraft()[one]);
        let mut reach_nm = 0.0;
        // Each is within some miles of the middle of the distances that it can be at.
        let [Vec3([ax, ay, _]), Vec3([bx, by, _])] = [0, 1].map(|side| {
            let one = aircraft[side];
            let track = &self.tracks[pair[side]];
            let [fast, slow] = one.paces();
            let length_nm = track.length_nm();
            let least =
                ((time_s - one.start_s) / slow).max(length_nm - (one.arrive_s - time_s) / fast);
            let most =
                ((time_s - one.start_s) / fast).min(length_nm - (one.arrive_s - time_s) / slow);
            reach_nm += 0.5 * (most - least);
            track.at(0.5 * (least + most)).place
        });
        let radii_nm = self.problem.separation().radii_nm(aircraft.map(|one| one.wake()));
        let are_flying = aircraft.iter().all(|one| one.start_s < time_s && time_s < one.arrive_s);
        if are_flying && (ax - bx).hypot(ay - by) - reach_nm < 1.01 * radii_nm[0].max(radii_nm[1]) {
            self.samples.push(Sample {
                pair,
                moments: pair.map(|one| self.tracks[one].moment(time_s)),
                radii_nm,
                multiplier: 0.0,
            });
        }
    }

    /// A sample's `g`, and its slope in each of the two distances. The paper's norm is the greater
    /// of the horizontal and the vertical distance, each over its minimum, and must be at least
    /// one.
    fn shortfall(&self, sample: &Sample, distances: &[f64]) -> (f64, [f64; 2]) {
        let [a, b] = [0, 1].map(|side| {
            let Moment { unknown, share } = sample.moments[side];
            self.tracks[sample.pair[side]].at(lerp(
                distances[unknown],
                distances[unknown + 1],
                share,
            ))
        });
        let gap = a.place - b.place;
        let Vec3([east, north, up]) = gap;
        let horizontal = Vec3([east, north, 0.0]);
        let second_leads = horizontal.dot(a.direction + b.direction) < 0.0;
        let radius_nm = sample.radii_nm[usize::from(second_leads)];

        // Without a vertical minimum, the radius holds in three dimensions.
        let height = self.problem.separation().vertical().map(Length::as_nautical_miles);
        let measured = if height.is_some() { horizontal } else { gap };
        let mut norm = measured.norm() / radius_nm;
        let mut slope = measured * (measured.norm().max(1e-12) * radius_nm).recip();
        if let Some(height) = height {
            let mut vertical = up.abs() / height;
            // Level flight at just the minimum is separated, with nothing to spare.
            let is_level = |Vec3([_, _, climb]): Vec3| climb == 0.0;
            if is_level(a.direction) && is_level(b.direction) && up.abs() > height - 1e-10 {
                vertical += 2.0 * SPARE_DISTANCE;
            }
            if vertical > norm {
                norm = vertical;
                slope = Vec3([0.0, 0.0, up.signum() / height]);
            }
        }
        (1.0 + SPARE_DISTANCE - norm, [-slope.dot(a.direction), slope.dot(b.direction)])
    }

    fn steps(&self, distances: &[f64]) -> impl Iterator<Item = Step> {
        self.tracks.iter().zip(self.problem.aircraft()).flat_map(move |(track, one)| {
            let [least_pace, most_pace] = one.paces();
            let mean_pace = one.duration_s() / track.length_nm();
            // The share to spare is at most half of the room that the schedule leaves.
            let spare_slow = SPARE_SPEED.min(0.5 * (most_pace / mean_pace - 1.0));
            let spare_fast = SPARE_SPEED.min(0.5 * (1.0 - least_pace / mean_pace));
            (track.first..).zip(track.times_s.windows(2)).map(move |(unknown, ends)| {
                let seconds = ends[1] - ends[0];
                let miles = distances[unknown + 1] - distances[unknown];
                let too_slow = SpeedLimit {
                    excess: 1.0 + spare_slow - miles * most_pace / seconds,
                    slope: -most_pace / seconds,
                };
                let too_fast = SpeedLimit {
                    excess: miles * least_pace / seconds - 1.0 + spare_fast,
                    slope: least_pace / seconds,
                };
                Step { unknown, seconds, limits: [too_slow, too_fast] }
            })
        })
    }

    /// The augmented Lagrangian and its gradient.
    fn evaluate(&self, distances: &[f64]) -> Evaluation {
        let mut gradient = vec![0.0; distances.len()];
        let mut penalties = 0.0;
        // Adds a constraint's term, and gives its slope in `g`.
        let mut add_term = |multiplier: f64, excess: f64| {
            let next_multiplier = (multiplier + self.penalty * excess).max(0.0);
            penalties += next_multiplier * next_multiplier / (2.0 * self.penalty);
            next_multiplier
        };
        let mut cost = 0.0;
        for Step { unknown, seconds, limits } in self.steps(distances) {
            let miles = distances[unknown + 1] - distances[unknown];
            let weight = HOUR_S / seconds / self.scale;
            cost += weight * miles * miles;
            let with_multipliers = limits.into_iter().zip(self.speed_multipliers[unknown]);
            let of_limits: f64 = with_multipliers
                .map(|(limit, multiplier)| add_term(multiplier, limit.excess) * limit.slope)
                .sum();
            let slope = 2.0 * weight * miles + of_limits;
            gradient[unknown] -= slope;
            gradient[unknown + 1] += slope;
        }
        for sample in &self.samples {
            let (excess, slopes) = self.shortfall(sample, distances);
            let per_excess = add_term(sample.multiplier, excess);
            for (Moment { unknown, share }, slope) in sample.moments.into_iter().zip(slopes) {
                gradient[unknown] += per_excess * slope * (1.0 - share);
                gradient[unknown + 1] += per_excess * slope * share;
            }
        }
        // The start and the arrival never move.
        for track in &self.tracks {
            gradient[track.first] = 0.0;
            gradient[track.first + track.times_s.len() - 1] = 0.0;
        }
        Evaluation { value: penalties + cost, gradient }
    }

    /// Updates the multipliers, and gives the worst `g`, or zero if all constraints hold.
    fn update_multipliers(&mut self) -> f64 {
        let penalty = self.penalty;
        let mut worst = 0.0_f64;
        let mut update = |multiplier: &mut f64, excess: f64| {
            *multiplier = (*multiplier + penalty * excess).max(0.0);
            worst = worst.max(excess);
        };
        for step in Vec::from_iter(self.steps(&self.distances)) {
            for (multiplier, limit) in
                self.speed_multipliers[step.unknown].iter_mut().zip(step.limits)
            {
                update(multiplier, limit.excess);
            }
        }
        for sample in 0..self.samples.len() {
            let (excess, _) = self.shortfall(&self.samples[sample], &self.distances);
            update(&mut self.samples[sample].multiplier, excess);
        }
        worst
    }

    /// A plan that passes the checker, if it finds one.
    pub fn solve(mut self, run: &Run) -> Option<Plan> {
        let steady =
            Plan::new(self.tracks.iter().zip(self.problem.aircraft()).map(|(track, one)| {
                Flown::steady(
                    one.id(),
                    track.path,
                    &[[one.start_s, 0.0], [one.arrive_s, track.length_nm()]],
                )
            }));
        if self.problem.check(&steady).is_empty() {
            return Some(steady);
        }
        let mut last_excess = f64::MAX;
        for _ in (0..MOST_ROUNDS).take_while(|_| !is_stopped(run)) {
            self.distances = minimise(
                self.distances.clone(),
                |distances| self.evaluate(distances),
                || is_stopped(run),
            );
            let excess = self.update_multipliers();
            if excess < 0.5 * SPARE_DISTANCE {
                let plan = self.plan(&self.distances);
                let violations = self.problem.check(&plan);
                if violations.is_empty() {
                    return Some(plan);
                }
                // Separation is lost between the samples, so those times become samples too.
                for violation in violations {
                    let Violation::Separation(ids, time) = violation else { continue };
                    let pair = ids.map(|id| {
                        self.problem.aircraft().iter().position(|one| *one.id() == id).unwrap_or(0)
                    });
                    self.sample(pair, time.as_seconds());
                }
            } else if self.penalty >= LAST_PENALTY {
                break;
            }
            if excess > 0.3 * last_excess {
                self.penalty = (5.0 * self.penalty).min(LAST_PENALTY);
            }
            last_excess = excess;
        }
        None
    }

    fn plan(&self, distances: &[f64]) -> Plan {
        Plan::new(self.tracks.iter().zip(self.problem.aircraft()).map(|(track, one)| {
            Flown::steady(
                one.id(),
                track.path,
                &Vec::from_iter(
                    track
                        .times_s
                        .iter()
                        .zip(&distances[track.first..])
                        .map(|(&seconds, &miles)| [seconds, miles]),
                ),
            )
        }))
    }
}
