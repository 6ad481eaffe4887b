//! A node of the search: some paths and passing orders are settled, and the rest is as cheap as it
//! can be.
//!
//! Its bound is a sum over the aircraft. A group that cuts tie together adds the bound of its
//! [`relaxation`]. Any other aircraft adds what its course costs on its own. That
//! holds for an aircraft whose path is not settled too, because its other paths are dearer, and
//! only settled aircraft have orders.
//!
//! A node first lets speeds jump, which is far quicker to solve. Once its timings are safe, it
//! settles all paths and goes on with [`inertia`], if the problem has any.

use std::rc::Rc;

use atm_grid::petgraph::unionfind::UnionFind;
use atm_types::Run;

use super::cell::Point;
use super::encounters::{Encounter, Encounters};
use super::mesh::{Cut, Station};
use super::motion::{Motion, SAMPLING_S};
use super::relaxation::{Group, Relaxed};
use super::timing::Timing;
use super::zone::{Lag, ROUNDING_S};
use super::{inertia, relaxation};

const FIRST_MARGIN_S: f64 = 0.25;
/// Each round adds at most so many points to an order, the worst first.
const POINTS_PER_ROUND: usize = 12;
/// With inertia it adds any number, but no two that are closer than this on both paths.
const POINT_SPACING_NM: f64 = 0.3;
const SAME_POINT_NM: f64 = 1e-4;
/// With inertia, timings are within [`SAMPLING_S`] of the motions, so the margin is at least this.
const LEAST_MARGIN_WITH_INERTIA_S: f64 = 4.0 * SAMPLING_S;
/// A node is first given up at this fineness, which is enough for nearly all.
const USUAL_FINENESS: usize = 4;
/// No node is refined beyond so many pieces in all, so that each of its programs stays quick.
const MOST_PIECES: usize = 40_000;

/// One of two aircraft goes first through a zone, which these points stand for.
#[derive(Clone)]
pub(super) struct Order {
    pub encounter: Rc<Encounter>,
    pub first: usize,
    points: Vec<Point>,
}

impl Order {
    /// Its cuts, with the aircraft numbered by their place among `members`.
    fn cuts(&self, members: &[usize]) -> impl Iterator<Item = Cut> {
        let places =
            self.encounter.aircraft.map(|one| members.partition_point(|&member| member < one));
        self.points.iter().map(move |point| {
            let station = |side: usize| Station { aircraft: places[side], miles: point[side] };
            Cut { leader: station(self.first), follower: station(1 - self.first) }
        })
    }
}

/// What a node needs once it counts inertia.
#[derive(Clone)]
pub(super) struct Inertia {
    pub motions: Vec<Rc<Motion>>,
    /// The pieces of the motions, and the steps of the bound, are divided by this.
    fineness: usize,
    /// Whether some motions miss a cut, though it is not proved that all do.
    pub is_missed: bool,
}

#[derive(Clone)]
pub(super) struct Node {
    /// Each aircraft's place in its courses. Unless it is `settled`, it may also take a dearer one.
    pub choices: Vec<usize>,
    pub settled: Vec<bool>,
    pub orders: Vec<Order>,
    pub timings: Vec<Rc<Timing>>,
    /// Each aircraft's share of the bound.
    bounds: Vec<f64>,
    /// The aircraft whose timings must be found again.
    stale: Vec<bool>,
    /// The time that its cuts ask for beyond the zones.
    pub margin_s: f64,
    pub inertia: Option<Inertia>,
    most_fineness: usize,
    /// The best bound that it or an ancestor had.
    pub bound: f64,
}

impl Node {
    pub fn root(encounters: &Encounters) -> Self {
        let courses = encounters.courses.iter().map(|courses| &courses[0]);
        let count = encounters.courses.len();
        let bounds = Vec::from_iter(courses.clone().map(|course| course.least_cost));
        Self {
            choices: vec![0; count],
            settled: encounters.courses.iter().map(|courses| courses.len() == 1).collect(),
            orders: Vec::new(),
            timings: courses.map(|course| Rc::new(course.alone.clone())).collect(),
            bound: bounds.iter().sum(),
            bounds,
            stale: vec![false; count],
            margin_s: FIRST_MARGIN_S,
            inertia: None,
            most_fineness: USUAL_FINENESS,
        }
    }

    /// The sibling in which an aircraft that is not settled takes a dearer path.
    pub fn with_next_course(&self, encounters: &Encounters, aircraft: usize) -> Self {
        debug_assert!(!self.settled[aircraft]);
        let mut next = self.clone();
        let choice = self.choices[aircraft] + 1;
        next.keep_course(encounters, aircraft, choice);
        next.settled[aircraft] = choice + 1 == encounters.courses[aircraft].len();
        next
    }

    /// Settles the course of an aircraft that has no orders yet.
    pub fn keep_course(&mut self, encounters: &Encounters, aircraft: usize, choice: usize) {
        self.choices[aircraft] = choice;
        self.settled[aircraft] = true;
        let course = encounters.course(aircraft, &self.choices);
        self.timings[aircraft] = Rc::new(course.alone.clone());
        self.bounds[aircraft] = course.least_cost;
        self.bound = self.bound.max(self.bounds.iter().sum());
    }

    pub fn is_ordered(&self, encounter: &Rc<Encounter>) -> bool {
        self.orders.iter().any(|order| Rc::ptr_eq(&order.encounter, encounter))
    }

    pub fn order(&mut self, encounter: Rc<Encounter>, first: usize) {
        debug_assert!(encounter.aircraft.iter().all(|&aircraft| self.settled[aircraft]));
        self.orders.push(Order { encounter, first, points: Vec::new() });
    }

    pub fn narrow_margin(&mut self, share: f64) {
        self.margin_s *= share;
        for aircraft in self.orders.iter().flat_map(|order| order.encounter.aircraft) {
            self.stale[aircraft] = true;
        }
    }

    /// Goes on with inertia, from motions that are near to its timings.
    pub fn count_inertia(&mut self, encounters: &Encounters, fineness: usize) {
        debug_assert!(!self.settled.contains(&false));
        let objective = encounters.problem.objective();
        let motions = self.timings.iter().enumerate().map(|(aircraft, timing)| {
            let flight = &encounters.course(aircraft, &self.choices).flight;
            Rc::new(Motion::near(timing, flight, objective, fineness))
        });
        self.inertia = Some(Inertia { motions: motions.collect(), fineness, is_missed: false });
        self.stale.fill(true);
    }

    /// With inertia: goes on with shorter pieces and a narrower margin, unless it has the finest.
    pub fn refine(&mut self, encounters: &Encounters) -> bool {
        let fineness = self.inertia.as_ref().map_or(1, |inertia| 2 * inertia.fineness);
        if fineness > self.most_fineness {
            return false;
        }
        self.margin_s = (0.25 * self.margin_s).max(LEAST_MARGIN_WITH_INERTIA_S);
        self.count_inertia(encounters, fineness);
        true
    }

    /// For a node that was given up: it goes on with pieces that are shorter still, if it can.
    pub fn refine_further(&mut self, encounters: &Encounters) -> bool {
        let Some(inertia) = &self.inertia else { return false };
        let pieces: usize = inertia.motions.iter().map(|motion| motion.pieces()).sum();
        self.most_fineness = self.most_fineness.max(2 * inertia.fineness);
        2 * pieces <= MOST_PIECES && self.most_fineness <= MOST_PIECES && self.refine(encounters)
    }

    /// The greatest lag with which its timings count as safe. With inertia they only follow the
    /// motions, so they must be safe by more than that error.
    pub fn allowed_lag_s(&self) -> f64 {
        if self.inertia.is_some() { -2.0 * SAMPLING_S } else { ROUNDING_S }
    }

    /// Adds the points at which the timings break an order, and says whether any timing must be
    /// found again.
    pub fn add_points(&mut self) -> bool {
        let allowed_s = self.allowed_lag_s();
        for order in &mut self.orders {
            let zone = &order.encounter.zone;
            let timings = order.encounter.timings(&self.timings);
            if zone.lag(timings, order.first, allowed_s).is_none() {
                continue;
            }
            let mut points;
            if self.inertia.is_some() {
                // Programs are dear, so points that are about to break the order come too.
                let tight_s = allowed_s.min(-0.5 * self.margin_s);
                points = spaced(worst_first(zone.lags(timings, order.first, tight_s)));
                // A point that it has already has no room for a margin. The checker will judge it.
                points.retain(|&point| !is_near(point, &order.points, SAME_POINT_NM));
            } else {
                let worst = worst_first(zone.lags(timings, order.first, allowed_s));
                points = worst.take(POINTS_PER_ROUND).collect();
            }
            for aircraft in order.encounter.aircraft {
                self.stale[aircraft] |= !points.is_empty();
            }
            order.points.append(&mut points);
        }
        self.stale.contains(&true)
    }

    /// Solves each group of aircraft that points tie together, if one of them is stale. It gives
    /// its iterations, or `None` if there are no timings. With `prune`, it drops the
    /// points that are far from binding.
    pub fn solve(&mut self, encounters: &Encounters, prune: bool, run: &Run) -> Option<u64> {
        let count = self.choices.len();
        let mut iterations = 0;
        let mut groups = UnionFind::new(count);
        for order in self.orders.iter().filter(|order| !order.points.is_empty()) {
            let [a, b] = order.encounter.aircraft;
            groups.union(a, b);
        }
        let labels = groups.into_labeling();
        while let Some(label) =
            self.stale.iter().position(|&stale| stale).map(|aircraft| labels[aircraft])
        {
            let members = Vec::from_iter((0..count).filter(|&aircraft| labels[aircraft] == label));
            let is_own = |order: &Order| labels[order.encounter.aircraft[0]] == label;
            let orders = self.orders.iter().filter(|order| is_own(order));
            let cuts = Vec::from_iter(orders.flat_map(|order| order.cuts(&members)));
            let courses = Vec::from_iter(
                members.iter().map(|&member| encounters.course(member, &self.choices)),
            );
            let objective = encounters.problem.objective();
            let group =
                Group { courses: &courses, cuts: &cuts, objective, margin_s: self.margin_s };
            let relaxed = self.relax(&group, &members, run)?;
            for (place, (&member, timing)) in members.iter().zip(relaxed.timings).enumerate() {
                self.bounds[member] = relaxed.bounds[place];
                self.timings[member] = Rc::new(timing);
                self.stale[member] = false;
            }
            if let Some(inertia) = &mut self.inertia {
                inertia.is_missed |= relaxed.is_missed;
                for (&member, motion) in members.iter().zip(relaxed.motions) {
                    inertia.motions[member] = Rc::new(motion);
                }
            }
            if prune {
                let mut binding = relaxed.binding.into_iter();
                for order in self.orders.iter_mut().filter(|order| is_own(order)) {
                    order.points.retain(|_| binding.next() == Some(true));
                }
            }
            iterations += relaxed.iterations;
        }
        self.bound = self.bound.max(self.bounds.iter().sum());
        Some(iterations)
    }

    fn relax(&self, group: &Group, members: &[usize], run: &Run) -> Option<Relaxed> {
        let Some(Inertia { motions, fineness, .. }) = &self.inertia else {
            return relaxation::relax(group, run);
        };
        let own = members.iter().map(|&member| Motion::clone(&motions[member]));
        inertia::relax(group, own.collect(), *fineness, run)
    }
}

fn worst_first(lags: impl Iterator<Item = Lag>) -> impl Iterator<Item = Point> {
    let mut lags = Vec::from_iter(lags);
    lags.sort_by(|a, b| b.seconds.total_cmp(&a.seconds));
    lags.into_iter().map(|lag| lag.point)
}

fn is_near(point: Point, others: &[Point], miles: f64) -> bool {
    others.iter().any(|other| (0..2).all(|side| (other[side] - point[side]).abs() < miles))
}

/// Leaves out each point that is close to one that was kept before it.
fn spaced(points: impl Iterator<Item = Point>) -> Vec<Point> {
    let mut kept = Vec::<Point>::new();
    for point in points {
        if !is_near(point, &kept, POINT_SPACING_NM) {
            kept.push(point);
        }
    }
    kept
}
