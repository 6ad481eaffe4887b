//! The sampled measure of Chaimatanan, Delahaye and Mongeau (sections III-B and IV).
//!
//! Trajectories are sampled at common times (Δt, [`Sampling::step`]) in a Lambert azimuthal
//! projection about the centre of the traffic, and hashed into cells one minimum wide and high.
//! Each sample is compared with those of the 27 cells round it, by interpolating both flights to
//! their next samples (t_interp, [`Sampling::inner_step`]). Φ_tot of equation 4 is
//! [`Interactions::total`].
//!
//! The measure misses short conflicts, and the projection distorts far from its centre. It is for
//! comparison with published figures: [`detect`](crate::detect) decides what is a conflict.

use atm_types::geometry::{EARTH_RADIUS_NM, Vec3, lerp};
use atm_types::parallel::*;
use atm_types::{Frame, InvalidInput, Time, TimeSpan, Traffic, Trajectory};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::bounds::slice_of;
use crate::budget::Budget;
use crate::minima::{LEVEL_TOLERANCE_FT, Protection, UPPER_LEVEL_FT, is_upper};
use crate::rule::SeparationRule;

const STEPS_PER_TASK: i64 = 32;

/// The two time steps of the count. The default is the paper's 20 s and 5 s.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Sampling {
    step: TimeSpan,
    inner_step: TimeSpan,
}

impl Default for Sampling {
    fn default() -> Self {
        Self { step: TimeSpan::seconds(20.0), inner_step: TimeSpan::seconds(5.0) }
    }
}

impl Sampling {
    /// Fails unless `step` is from 1 to 600 s, and `inner_step` from 0.1 s to `step`.
    pub fn new(step: TimeSpan, inner_step: TimeSpan) -> Result<Self, InvalidInput> {
        InvalidInput::check("the sampling step", step.as_seconds(), 1.0..=600.0, "s")?;
        InvalidInput::check(
            "the inner step",
            inner_step.as_seconds(),
            0.1..=step.as_seconds(),
            "s",
        )?;
        Ok(Self { step, inner_step })
    }

    /// The time between samples.
    pub fn step(self) -> TimeSpan {
        self.step
    }

    /// The time between the interpolated points of two neighbouring samples.
    pub fn inner_step(self) -> TimeSpan {
        self.inner_step
    }
}

/// The result of [`count_interactions`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Interactions {
    /// Over all samples of all flights, the number of other flights that interact with it.
    pub total: u64,
    /// The pairs of flights that interact.
    pub pairs: usize,
    /// The flights that interact.
    pub flights: usize,
}

/// Counts interactions at sampled points, as Chaimatanan, Delahaye and Mongeau do: samples in a
/// Lambert azimuthal projection, a 4D hash grid, and interpolation between neighbouring samples.
///
/// It heeds the rule's minima, margin and floor, but not its wake tables or its time buffer. It can
/// miss short conflicts, so use it only to compare with published counts.
///
/// # Errors
///
/// Past [`Size::Encounters`](atm_types::Size), where each sample counts.
pub fn count_interactions(
    traffic: &Traffic,
    rule: &SeparationRule,
    sampling: Sampling,
) -> Result<Interactions, InvalidInput> {
    let counter = Counter {
        traffic,
        projection: Lambert::centred_on(traffic),
        protections: traffic.flights().iter().map(|flight| rule.protection(flight.id())).collect(),
        cell: rule.widest_protection(),
        floor_ft: rule.floor().map_or(f64::MIN, |floor| floor.as_feet() - LEVEL_TOLERANCE_FT),
        ceiling_ft: rule.terminal_ceiling().as_feet() - LEVEL_TOLERANCE_FT,
        sampling,
        budget: Budget::new(),
    };
    let task_s = sampling.step.as_seconds() * STEPS_PER_TASK as f64;
    let mut members: Vec<Member> = Vec::new();
    for (index, flight) in traffic.flights().iter().enumerate() {
        let [first, last] =
            [flight.trajectory().start(), flight.trajectory().end()].map(Time::as_seconds);
        members.extend(
            (slice_of(first, task_s)..=slice_of(last, task_s)).map(|task| Member { task, index }),
        );
    }
    members.sort_unstable();
    let found =
        members.par_chunk_by(|x, y| x.task == y.task).map(|members| counter.interacting(members));
    let found = found.collect::<Option<Vec<_>>>().ok_or_else(Budget::exceeded)?.concat();
    Ok(Interactions {
        total: 2 * found.len() as u64,
        pairs: found.iter().collect::<FxHashSet<_>>().len(),
        flights: found.iter().flatten().collect::<FxHashSet<_>>().len(),
    })
}

/// A flight, by its index, that is in the air during a task's steps.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Member {
    task: i64,
    index: usize,
}

/// Where a flight is in the projection.
#[derive(Clone, Copy, PartialEq)]
struct Sample {
    east_nm: f64,
    north_nm: f64,
    feet: f64,
}

impl Sample {
    fn lerp(self, to: Self, share: f64) -> Self {
        Self {
            east_nm: lerp(self.east_nm, to.east_nm, share),
            north_nm: lerp(self.north_nm, to.north_nm, share),
            feet: lerp(self.feet, to.feet, share),
        }
    }
}

struct Counter<'a> {
    traffic: &'a Traffic,
    projection: Option<Lambert>,
    protections: Vec<Protection>,
    cell: Protection,
    floor_ft: f64,
    ceiling_ft: f64,
    sampling: Sampling,
    budget: Budget<'static>,
}

impl Counter<'_> {
    /// Each interacting pair, once for each step of one task.
    fn interacting(&self, members: &[Member]) -> Option<Vec<[usize; 2]>> {
        let samples_at = |step: i64| -> Vec<Option<Sample>> {
            let time = Time::seconds(step as f64 * self.sampling.step.as_seconds());
            members
                .iter()
                .map(|&Member { index, .. }| {
                    self.sample(self.traffic.flights()[index].trajectory(), time)
                })
                .collect()
        };
        let first = members[0].task * STEPS_PER_TASK;
        let mut next = samples_at(first);
        let mut found = Vec::new();
        let mut grid: FxHashMap<[i64; 3], Vec<(usize, [Sample; 2])>> = FxHashMap::default();
        for step in first..first + STEPS_PER_TASK {
            let now = std::mem::replace(&mut next, samples_at(step + 1));
            grid.clear();
            for ((&Member { index, .. }, now), next) in members.iter().zip(now).zip(&next) {
                let Some(now) = now else { continue };
                let segment = [now, next.unwrap_or(now)];
                let cell = self.cell_of(now);
                let mut looks = 0;
                let before = found.len();
                // The cell itself and the 26 round it.
                for neighbour in 0..27 {
                    let key = [
                        cell[0] + neighbour % 3 - 1,
                        cell[1] + neighbour / 3 % 3 - 1,
                        cell[2] + neighbour / 9 - 1,
                    ];
                    for (other, other_segment) in grid.get(&key).into_iter().flatten() {
                        looks += 1;
                        if self.interact(
                            self.protections[index].max(self.protections[*other]),
                            &segment,
                            other_segment,
                        ) {
                            found.push([*other, index]);
                        }
                    }
                }
                if looks > 0 {
                    self.budget.spend(looks, found.len() - before)?;
                }
                grid.entry(cell).or_default().push((index, segment));
            }
        }
        Some(found)
    }

    /// Cells are one minimum high at their own level: taller ones below FL410 would compare more
    /// samples than the paper does.
    fn cell_of(&self, Sample { east_nm, north_nm, feet }: Sample) -> [i64; 3] {
        let above_ft = (feet - UPPER_LEVEL_FT).max(0.0);
        let squeezed_ft =
            feet - above_ft * (1.0 - self.cell.vertical_ft / self.cell.upper_vertical_ft);
        let width_nm = self.cell.widest_nm();
        [
            slice_of(east_nm, width_nm),
            slice_of(north_nm, width_nm),
            slice_of(squeezed_ft, self.cell.vertical_ft),
        ]
    }

    fn sample(&self, trajectory: &Trajectory, time: Time) -> Option<Sample> {
        let point =
            trajectory.at(time).filter(|point| point.altitude.as_feet() >= self.floor_ft)?;
        let site = point.position.site();
        let [east_nm, north_nm] = self
            .projection
            .as_ref()
            .map_or([site.0[0], site.0[1]], |lambert| lambert.project(site));
        Some(Sample { east_nm, north_nm, feet: point.altitude.as_feet() })
    }

    /// The paper's `interp` (figure 10). A flight's last sample has nothing to move towards, so it
    /// is compared at its own time alone.
    fn interact(&self, protection: Protection, a: &[Sample; 2], b: &[Sample; 2]) -> bool {
        let ratio = self.sampling.inner_step / self.sampling.step;
        let points = if a[0] == a[1] || b[0] == b[1] { 1 } else { (1.0 / ratio).ceil() as u32 };
        (0..points).any(|point| {
            let share = f64::from(point) * ratio;
            let a = a[0].lerp(a[1], share);
            let b = b[0].lerp(b[1], share);
            let height_ft = protection.height_ft(is_upper(a.feet.min(b.feet)));
            let radius_nm = protection.horizontal_nm(a.feet.max(b.feet) < self.ceiling_ft);
            (a.feet - b.feet).abs() < height_ft - LEVEL_TOLERANCE_FT
                && (a.east_nm - b.east_nm).hypot(a.north_nm - b.north_nm) < radius_nm
        })
    }
}

/// The Lambert azimuthal equal-area projection of the sphere.
struct Lambert {
    centre: Vec3,
    east: Vec3,
    north: Vec3,
}

impl Lambert {
    fn centred_on(traffic: &Traffic) -> Option<Self> {
        traffic.frame().filter(|&frame| frame == Frame::Earth)?;
        let points = traffic.flights().iter().flat_map(|flight| flight.trajectory().points());
        let sum = points.fold(Vec3::default(), |sum, point| sum + point.position.site());
        let or = |vector: Vec3, fallback| {
            if vector.norm() > 1e-9 { vector.unit() } else { Vec3(fallback) }
        };
        let centre = or(sum, [1.0, 0.0, 0.0]);
        let east = or(Vec3([0.0, 0.0, 1.0]).cross(centre), [0.0, 1.0, 0.0]);
        Some(Self { centre, east, north: centre.cross(east) })
    }

    fn project(&self, site: Vec3) -> [f64; 2] {
        let scale = EARTH_RADIUS_NM * (2.0 / (1.0 + site.dot(self.centre)).max(1e-12)).sqrt();
        [scale * site.dot(self.east), scale * site.dot(self.north)]
    }
}
