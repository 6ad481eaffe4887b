//! The differences in landing time at which two aircraft would break the distance minima.
//!
//! A *piece* is one kind of aircraft on one edge, with its time counted from its landing. Two
//! pieces come too close for some intervals of the difference between the landings, which
//! `atm-separation` finds exactly. Two courses forbid the union of that over all their pieces. More
//! settled edges only add pieces, so what a partial tree forbids stays forbidden.

use std::rc::Rc;

use atm_separation::SeparationRule;
use atm_separation::engine::{LagFinder, Track};
use atm_types::Flight;
use rustc_hash::FxHashMap;

use super::course::Courses;
use crate::descent::to_go_at;
use crate::distance::Rules;
use crate::passage::Passage;
use crate::slots::Slots;
use crate::timings::Timings;

/// Longer than any flight.
const WIDEST_LAG_S: f64 = 1e8;
/// An interval that ends this close to a whole second includes it.
const ROUNDING_S: f64 = 1e-9;
/// Times to go that are equal in these steps differ only by rounding errors.
const STEPS_PER_SECOND: f64 = 1e6;

/// Whole seconds from the first of each pair to the second, in rising order and with gaps between.
pub(super) type Forbidden = Vec<[i64; 2]>;

#[derive(PartialEq, Eq, Hash)]
struct PieceKey {
    entry: usize,
    kind: usize,
    edge: u32,
    to_go: [i64; 2],
    /// Where in its descent the aircraft is at the end of the edge.
    descent_steps: Option<i64>,
}

struct Piece {
    edge: u32,
    track: Track,
    /// The landing times at which it comes too close to a left-over aircraft.
    closed: Forbidden,
}

pub(super) struct Spacing<'a> {
    timings: &'a Timings<'a>,
    rules: Rules,
    /// Each left-over aircraft's landing time and track.
    left_over: Vec<(i64, Track)>,
    pieces: Vec<Piece>,
    numbers: FxHashMap<PieceKey, Option<u32>>,
    /// For an entry and a course, each kind's piece on the newest edge, if its times are settled.
    newest: FxHashMap<(usize, u32), Rc<[Option<u32>]>>,
    between: FxHashMap<[u32; 2], Forbidden>,
    /// The pairs of pieces that were compared, until someone takes the count.
    pub work: u64,
}

impl<'a> Spacing<'a> {
    /// `None` if the problem has no distance minima.
    pub fn new(timings: &'a Timings<'a>) -> Option<Self> {
        let mut spacing = Self {
            timings,
            rules: Rules::new(timings.problem.distance_minima()?),
            left_over: Vec::new(),
            pieces: Vec::new(),
            numbers: FxHashMap::default(),
            newest: FxHashMap::default(),
            between: FxHashMap::default(),
            work: 0,
        };
        for one in timings.problem.left_over() {
            let landing_s = one.0.times_s[one.0.times_s.len() - 1];
            let track = spacing.track(&one.passage(), landing_s as f64);
            spacing.left_over.extend(track.map(|track| (landing_s, track)));
        }
        Some(spacing)
    }

    /// About how much memory it takes.
    pub fn bytes(&self) -> usize {
        2000 * self.pieces.len() + 150 * self.newest.len() + 80 * self.between.len()
    }

    /// Takes out of `landings` the times at which a kind, on the newest edge of a course, comes too
    /// close to a left-over aircraft.
    pub fn keep_clear(
        &mut self,
        landings: &mut Slots,
        entry: usize,
        courses: &Courses,
        course: u32,
        kind: usize,
    ) {
        if let Some(piece) = self.newest_pieces(entry, courses, course)[kind] {
            self.pieces[piece as usize].closed.iter().for_each(|&times| landings.close(times));
        }
    }

    /// For each kind of the first entry and each of the second, how much later than the first the
    /// second may not land. `sides` has each entry, its courses, and the number of one.
    pub fn forbidden(&mut self, sides: [(usize, &Courses, u32); 2]) -> Vec<Forbidden> {
        let [first, second] = sides.map(|(entry, courses, course)| {
            let chain = courses.chain(course);
            Vec::from_iter(chain.map(|course| self.newest_pieces(entry, courses, course)))
        });
        let second_kinds = second[0].len();
        let mut forbidden = vec![Forbidden::new(); first[0].len() * second_kinds];
        for (on_first, on_second) in first.iter().flat_map(|a| second.iter().map(move |b| (a, b))) {
            if !self.are_near(on_first, on_second) {
                continue;
            }
            self.work += forbidden.len() as u64 / 8;
            let pairs = on_first.iter().flat_map(|&a| on_second.iter().map(move |&b| a.zip(b)));
            for (forbidden, pair) in forbidden.iter_mut().zip(pairs) {
                if let Some((first, second)) = pair {
                    forbidden.extend_from_slice(self.between_pieces(first, second));
                }
            }
        }
        forbidden.iter_mut().for_each(merge);
        forbidden
    }

    /// False if the edges of two sets of pieces are too far apart to matter.
    fn are_near(&self, first: &[Option<u32>], second: &[Option<u32>]) -> bool {
        let area = self.timings.problem.area();
        let ends = |pieces: &[Option<u32>]| {
            let piece = pieces.iter().flatten().next()?;
            Some(area.graph().edge(self.pieces[*piece as usize].edge).ends)
        };
        let (Some(first), Some(second)) = (ends(first), ends(second)) else { return false };
        // Each edge spans a square at most, so the boxes round them are nearest at their corners.
        let corners = || first.into_iter().flat_map(|a| second.map(|b| (a, b)));
        let east = corners().map(|(a, b)| a.x.abs_diff(b.x)).min().unwrap_or(0);
        let north = corners().map(|(a, b)| a.y.abs_diff(b.y)).min().unwrap_or(0);
        let apart = area.grid().spacing() * f64::from(east).hypot(north.into());
        apart < self.rules.with_altitudes.minima().horizontal()
    }

    fn between_pieces(&mut self, first: u32, second: u32) -> &Forbidden {
        self.between.entry([first, second]).or_insert_with(|| {
            self.work += 16;
            let [first, second] = [first, second].map(|piece| &self.pieces[piece as usize].track);
            lags(&self.rules.without_altitudes, second, first, self.timings.problem.margin_s())
        })
    }

    fn newest_pieces(&mut self, entry: usize, courses: &Courses, course: u32) -> Rc<[Option<u32>]> {
        if let Some(known) = self.newest.get(&(entry, course)) {
            return known.clone();
        }
        let kinds = 0..courses.get(course).to_go.len();
        let pieces: Rc<[_]> = kinds.map(|kind| self.piece(entry, courses, course, kind)).collect();
        self.newest.insert((entry, course), pieces.clone());
        pieces
    }

    fn piece(&mut self, entry: usize, courses: &Courses, course: u32, kind: usize) -> Option<u32> {
        let problem = self.timings.problem;
        let cell = problem.area().grid().spacing();
        let chain = courses.chain(course).map(|number| courses.get(number));
        if !chain.clone().take(2).all(|course| course.to_go[kind].is_exact()) {
            return None;
        }
        let to_go = Vec::from_iter(chain.clone().map(|course| course.to_go[kind].least).chain([0]));
        let mut edges: Vec<u32> = chain.map(|course| course.edge).collect::<Option<_>>()?;
        let edge = edges[0];
        edges.reverse();
        let route = problem.area().graph().route(&edges);
        let descent = problem.members[entry].kinds[kind].descent.as_deref();
        let descent_to_go = descent.and_then(|descent| to_go_at(descent, route.nodes(), cell));
        let descent_steps = descent_to_go.map(|to_go| (to_go[1] * STEPS_PER_SECOND).round() as i64);
        let key = PieceKey { entry, kind, edge, to_go: [to_go[0], to_go[1]], descent_steps };
        if let Some(&known) = self.numbers.get(&key) {
            return known;
        }

        self.work += 16 * (1 + self.left_over.len() as u64);
        let times_s = Vec::from_iter(to_go.iter().map(|&to_go| -to_go as f64));
        let passage = Passage::new(route.nodes(), &times_s, descent, cell).on_first_edge();
        let number = self.track(&passage, 0.0).map(|track| {
            self.pieces.push(Piece { edge, closed: self.closed_by_left_over(&track), track });
            self.pieces.len() as u32 - 1
        });
        self.numbers.insert(key, number);
        number
    }

    fn closed_by_left_over(&self, track: &Track) -> Forbidden {
        let margin_s = self.timings.problem.left_over_margin_s();
        let mut closed = Forbidden::new();
        for (landing_s, other) in &self.left_over {
            let lags = lags(&self.rules.without_altitudes, track, other, margin_s);
            closed.extend(lags.into_iter().map(|ends| ends.map(|lag| landing_s + lag)));
        }
        merge(&mut closed);
        closed
    }

    fn track(&self, passage: &Passage, origin_s: f64) -> Option<Track> {
        let cell = self.timings.problem.area().grid().spacing();
        let flight = Flight::new("", passage.trajectory(cell, origin_s).ok()?);
        Some(Track::new(&flight, self.rules.of(passage)))
    }
}

/// By how much `later` may not be delayed against `other`.
fn lags(widest: &SeparationRule, later: &Track, other: &Track, margin_s: i64) -> Forbidden {
    let mut finder = LagFinder::new(widest, WIDEST_LAG_S);
    let whole_seconds = finder.of_pair(later, other).iter().map(|lags| {
        let first = (lags.seconds.from - ROUNDING_S).ceil() as i64;
        let last = (lags.seconds.to + ROUNDING_S).floor() as i64;
        [first - margin_s, last + margin_s]
    });
    whole_seconds.filter(|[first, last]| first <= last).collect()
}

/// Sorts intervals, and joins those that overlap or touch.
fn merge(intervals: &mut Forbidden) {
    intervals.sort_unstable();
    intervals.dedup_by(|[next_first, next_last], [_, kept_last]| {
        let joins = *next_first <= *kept_last + 1;
        if joins {
            *kept_last = (*kept_last).max(*next_last);
        }
        joins
    });
}
