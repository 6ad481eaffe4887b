//! A landing problem as the search takes it: in order of target, in small whole numbers, and by
//! class.

use atm_types::{Run, StopReason, Time};
use fixedbitset::FixedBitSet;

use super::classes::Classes;
use super::job::Job;
use super::{Landing, Plan, Touchdown, precedence};
use crate::budget::heed;
use crate::seconds;

/// One landing of a schedule.
#[derive(Clone, Copy)]
pub(super) struct Landed {
    pub job: usize,
    pub runway: usize,
    pub time: i32,
}

#[derive(Clone)]
pub(super) struct Schedule {
    /// In order of time.
    pub landings: Vec<Landed>,
    pub cost: f64,
}

impl Schedule {
    /// From landings in any order.
    pub fn new(traffic: &Traffic, mut landings: Vec<Landed>) -> Self {
        landings.sort_by_key(|one| one.time);
        let costs = landings.iter().map(|one| traffic.jobs[one.job].cost(one.time));
        Self { cost: costs.sum(), landings }
    }
}

pub(super) struct Traffic {
    /// In order of target.
    pub jobs: Vec<Job>,
    pub runways: usize,
    /// Aircraft of one class have the same separations.
    pub classes: usize,
    /// For each leader's and follower's class; `None` for a class of one aircraft behind itself.
    gaps: Vec<Option<i32>>,
    /// Any two costs differ by a multiple of this, which may be zero.
    pub cost_unit: f64,
    pub longest_gap: i32,
    pub least_gap: i32,
    pub least_positive_gap: i32,
    /// For each class, its place in an order in which any aircraft that share an instant can follow
    /// each other. If there is none, the labels miss some schedules, and prove nothing.
    pub ranks: Option<Vec<usize>>,
    /// For each job, those that [may be assumed](precedence) to land no later.
    pub predecessors: Vec<FixedBitSet>,
    origin_s: i64,
}

impl Traffic {
    pub fn new(problem: &Landing, run: &Run) -> Result<Self, StopReason> {
        let aircraft = problem.aircraft();
        let whole_seconds = |time: Time| time.as_seconds().round() as i64;
        let origin_s =
            aircraft.iter().map(|one| whole_seconds(*one.window().start())).min().unwrap_or(0);
        let from_origin = |time: Time| (whole_seconds(time) - origin_s) as i32;

        let classes = Classes::new(problem, run)?;
        let mut jobs = Vec::new();
        for (index, one) in aircraft.iter().enumerate() {
            jobs.push(Job {
                index,
                earliest: from_origin(*one.window().start()),
                target: from_origin(one.target()),
                latest: from_origin(*one.window().end()),
                early: one.cost_early,
                late: one.cost_late,
                class: classes.of_aircraft[index],
            });
        }
        precedence::sort(&mut jobs);

        let mut longest_gap = 0;
        let mut least_gap = None;
        let mut least_positive_gap = None;
        let lesser = |known: Option<i32>, gap: i32| Some(known.map_or(gap, |known| known.min(gap)));
        for behind_one in classes.gaps.chunks(classes.count.max(1)) {
            for &gap in behind_one.iter().flatten() {
                longest_gap = longest_gap.max(gap);
                least_gap = lesser(least_gap, gap);
                if gap > 0 {
                    least_positive_gap = lesser(least_positive_gap, gap);
                }
            }
            heed(run)?;
        }
        precedence::narrow_windows(&mut jobs, longest_gap);
        let first = jobs.iter().map(|job| job.earliest).min().unwrap_or(0);
        for job in &mut jobs {
            job.earliest -= first;
            job.target -= first;
            job.latest -= first;
        }
        Ok(Self {
            runways: problem.runways(),
            classes: classes.count,
            cost_unit: cost_unit(&jobs).unwrap_or(0.0),
            longest_gap,
            least_gap: least_gap.unwrap_or(0),
            least_positive_gap: least_positive_gap.unwrap_or(1),
            ranks: classes.ranks,
            predecessors: precedence::predecessors(&jobs),
            jobs,
            gaps: classes.gaps,
            origin_s: origin_s + i64::from(first),
        })
    }

    /// Only what is cheaper than this beats a schedule of some cost: it saves a whole unit.
    pub fn cutoff_below(&self, cost: f64) -> f64 {
        cost - (0.999 * self.cost_unit).max(1e-9 * cost)
    }

    /// For each follower's class.
    pub fn gaps_behind(&self, class: usize) -> &[Option<i32>] {
        &self.gaps[class * self.classes..][..self.classes]
    }

    /// Between two jobs.
    pub fn gap(&self, leader: usize, follower: usize) -> i32 {
        self.gaps_behind(self.jobs[leader].class)[self.jobs[follower].class].unwrap_or(0)
    }

    /// Whether some span of time must hold more landings than fit into it, which proves that there
    /// is no schedule. Of `n + 1` aircraft, one runway gets at least `⌊n / runways⌋ + 1`, and needs
    /// that many least gaps but one.
    pub fn is_overloaded(&self) -> bool {
        let gap = i64::from(self.least_gap);
        let mut jobs = self.jobs.clone();
        jobs.sort_by_key(|job| job.latest);
        jobs.iter().any(|first| {
            let mut within = jobs.iter().filter(|job| job.earliest >= first.earliest).enumerate();
            within.any(|(before, last)| {
                let needed = (before / self.runways) as i64 * gap;
                needed > i64::from(last.latest - first.earliest)
            })
        })
    }

    /// Earliest deadline first: each lands as early as it can, in the order in which their windows
    /// close. `None` if that misses a window.
    pub fn by_deadline(&self) -> Option<Schedule> {
        let mut order = Vec::from_iter(0..self.jobs.len());
        order.sort_by_key(|&job| self.jobs[job].latest);
        let mut free = vec![vec![0; self.classes]; self.runways];
        let mut schedule = Schedule { landings: Vec::new(), cost: 0.0 };
        let mut time = 0;
        for job in order {
            let one = &self.jobs[job];
            let runway = (0..self.runways).min_by_key(|&runway| free[runway][one.class])?;
            time = free[runway][one.class].max(one.earliest).max(time);
            if time > one.latest {
                return None;
            }
            for (free, gap) in free[runway].iter_mut().zip(self.gaps_behind(one.class)) {
                *free = (time + gap.unwrap_or(0)).max(*free);
            }
            schedule.landings.push(Landed { job, runway, time });
            schedule.cost += one.cost(time);
        }
        Some(schedule)
    }

    pub fn plan(&self, schedule: &Schedule) -> Plan {
        let mut landings = schedule.landings.clone();
        landings.sort_unstable_by_key(|one| self.jobs[one.job].index);
        Plan::new(landings.into_iter().map(|one| {
            Touchdown::new(one.runway, seconds::time(self.origin_s + i64::from(one.time)))
        }))
    }
}

/// The greatest common divisor of the costs per second, if all are whole hundredths.
fn cost_unit(jobs: &[Job]) -> Option<f64> {
    let mut divisor = 0;
    for cost in jobs.iter().flat_map(|job| [job.early, job.late]) {
        let hundredths = (100.0 * cost).round();
        if (hundredths - 100.0 * cost).abs() >= 1e-9 {
            return None;
        }
        divisor = seconds::gcd(divisor, hundredths as i64);
    }
    Some(divisor as f64 / 100.0)
}
