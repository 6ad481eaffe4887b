//! A landing problem as the search takes it: in order of target, in small whole numbers, and by class.

use petgraph::algo::toposort;
use petgraph::graph::DiGraph;

use super::{Landing, Schedule, Touchdown};
use crate::seconds;

#[derive(Clone, Copy)]
pub(super) struct Job {
    /// Its place in the problem.
    pub index: usize,
    pub earliest: i32,
    pub target: i32,
    pub latest: i32,
    pub early: f64,
    pub late: f64,
    pub class: usize,
}

impl Job {
    #[inline]
    pub fn cost(&self, time: i32) -> f64 {
        if time < self.target {
            f64::from(self.target - time) * self.early
        } else {
            f64::from(time - self.target) * self.late
        }
    }
}

/// A job, its runway and its time, in the order of landing.
pub(super) type Sequence = Vec<(usize, usize, i32)>;

pub(super) struct Traffic {
    pub jobs: Vec<Job>,
    pub runways: usize,
    /// Aircraft of one class have the same separations.
    pub classes: usize,
    /// For each leader's and follower's class; `None` where a class has one aircraft.
    gaps: Vec<Option<i32>>,
    /// Any two costs differ by a multiple of this, which may be zero.
    pub granule: f64,
    pub longest_gap: i32,
    /// Whether aircraft that may land at one instant can always do so in some order.
    pub is_ordered: bool,
    origin_s: i64,
}

impl Traffic {
    pub fn new(problem: &Landing) -> Self {
        let (aircraft, mut members) = (problem.aircraft(), Vec::<Vec<usize>>::new());
        let origin_s = aircraft.iter().map(|one| one.window().start().as_seconds().round() as i64).min().unwrap_or(0);
        let gap = |leader, follower| problem.separation_s(leader, follower);
        let mut jobs = Vec::from_iter(aircraft.iter().enumerate().map(|(index, one)| {
            // Swapping two of a class changes no separation.
            let is_like = |other: usize| {
                gap(index, other) == gap(other, index)
                    && (0..aircraft.len()).all(|third| {
                        third == index
                            || third == other
                            || (gap(index, third), gap(third, index)) == (gap(other, third), gap(third, other))
                    })
            };
            let class = members.iter().position(|class| is_like(class[0])).unwrap_or(members.len());
            members.resize_with(members.len().max(class + 1), Vec::new);
            members[class].push(index);
            let [earliest, target, latest] = [*one.window().start(), one.target(), *one.window().end()]
                .map(|time| (time.as_seconds().round() as i64 - origin_s) as i32);
            Job { index, earliest, target, latest, early: one.cost_early, late: one.cost_late, class }
        }));
        jobs.sort_by_key(|job| job.target);
        let gaps = members.iter().flat_map(|leaders| {
            members.iter().map(|followers| {
                followers.iter().find(|&&follower| follower != leaders[0]).map(|&follower| gap(leaders[0], follower))
            })
        });
        let hundredths = jobs
            .iter()
            .flat_map(|job| [job.early, job.late])
            .map(|cost| Some((100.0 * cost).round()).filter(|whole| (whole - 100.0 * cost).abs() < 1e-9));
        let granule = hundredths
            .into_iter()
            .try_fold(0, |granule, whole| Some(seconds::gcd(granule, whole? as i64)))
            .map_or(0.0, |granule| granule as f64 / 100.0);
        let pairs = (0..members.len() as u32).flat_map(|a| (0..a).flat_map(move |b| [(a, b), (b, a)]));
        let one_way = pairs.filter(|&(a, b)| {
            let [a, b] = [a, b].map(|class| members[class as usize][0]);
            gap(a, b) == 0 && gap(b, a) > 0
        });
        let (is_ordered, gaps) =
            (toposort(&DiGraph::<(), ()>::from_edges(one_way), None).is_ok(), Vec::from_iter(gaps));
        let longest_gap = gaps.iter().flatten().copied().max().unwrap_or(0);
        Self {
            jobs,
            runways: problem.runways(),
            classes: members.len(),
            gaps,
            granule,
            longest_gap,
            is_ordered,
            origin_s,
        }
    }

    /// For each follower's class.
    pub fn gaps_behind(&self, class: usize) -> &[Option<i32>] {
        &self.gaps[class * self.classes..][..self.classes]
    }

    pub fn least_gap(&self) -> i32 {
        self.gaps.iter().flatten().copied().min().unwrap_or(0)
    }

    pub fn schedule(&self, sequence: &Sequence) -> Schedule {
        let mut touchdowns =
            Vec::from_iter(sequence.iter().map(|&(job, runway, time)| (self.jobs[job].index, runway, time)));
        touchdowns.sort_unstable();
        Schedule::new(
            touchdowns
                .into_iter()
                .map(|(_, runway, time)| Touchdown::new(runway, seconds::time(self.origin_s + i64::from(time)))),
        )
    }
}
