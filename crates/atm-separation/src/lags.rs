//! The lags at which a pair of flights is in conflict: by how much flight A would have to be later
//! than planned, against flight B.
//!
//! The steps are those of the [exact test](crate::encounter), with a reach in time that is longer
//! by the widest lag of interest. Each two pieces give [one interval](crate::crossing), and the
//! answer is the union of all.

use atm_types::parallel::*;
use atm_types::{Frame, InvalidInput, Limits, Run, Size};

use crate::budget::Budget;
use crate::crossing::{Axes, Crossing};
use crate::encounter::HORIZONTAL_TOLERANCE_NM;
use crate::interval::Interval;
use crate::legs::Piece;
use crate::minima::LEVEL_TOLERANCE_FT;
use crate::reach::Reach;
use crate::rule::SeparationRule;
use crate::sweep::suspects;
use crate::track::Track;
use crate::track_index::TrackIndex;
use crate::wake::Trail;
use crate::windows;

/// Seen from above, a chord of this length is within half a metre of its arc.
const LONGEST_PIECE_NM: f64 = 32.0;
/// Intervals that are this close are one: rounding leaves slivers between those of two pieces.
const SLIVER_S: f64 = 1e-4;
/// A wide lag finds each two strides in several slices of time, and the budget counts them all.
const FINDS_PER_ENCOUNTER: usize = 4;

/// One unbroken interval of lags with a conflict.
#[derive(Clone, Copy, Debug)]
pub struct Lags {
    pub seconds: Interval<f64>,
    /// The planned time of A and of B where they meet under the smallest of these lags.
    pub times: [f64; 2],
}

impl Lags {
    fn smallest_s(&self) -> f64 {
        (self.times[1] - self.times[0]).abs()
    }

    fn absorb(&mut self, other: &Self) {
        if other.smallest_s() < self.smallest_s() {
            self.times = other.times;
        }
        self.seconds = self.seconds.hull(other.seconds);
    }
}

/// Finds lags under one rule, keeping its buffers between pairs.
#[derive(Clone)]
pub struct LagFinder<'a> {
    rule: &'a SeparationRule,
    widest_s: f64,
    spare_nm: f64,
    reach: Reach,
    pieces: [Vec<Piece>; 2],
    windows: Vec<[f64; 2]>,
    found: Vec<Lags>,
}

impl<'a> LagFinder<'a> {
    /// It finds the lags of up to `widest_s` either way.
    pub fn new(rule: &'a SeparationRule, widest_s: f64) -> Self {
        let mut reach = rule.reach();
        reach.time_s += widest_s;
        Self {
            rule,
            widest_s,
            spare_nm: 0.0,
            reach,
            pieces: Default::default(),
            windows: Vec::new(),
            found: Vec::new(),
        }
    }

    /// Asks for this much more than each horizontal minimum.
    #[must_use]
    pub fn with_spare(mut self, spare_nm: f64) -> Self {
        self.reach.horizontal_nm += spare_nm - self.spare_nm;
        Self { spare_nm, ..self }
    }

    /// The intervals of one pair: disjoint, and rising.
    pub fn of_pair(&mut self, a: &Track, b: &Track) -> &[Lags] {
        self.within(a, b, windows::between(a, b, self.reach))
    }

    /// Calls `found` with each slot but `except` that has lags with `track`, which is flight A.
    pub fn in_index(
        &mut self,
        index: &TrackIndex,
        track: &Track,
        except: u32,
        mut found: impl FnMut(u32, &Track, &[Lags]),
    ) {
        let reach = self.reach;
        for group in index.near(&track.strides, reach).chunk_by(|x, y| x.slot == y.slot) {
            let slot = group[0].slot;
            let Some(other) = index.get(slot).filter(|_| slot != except) else { continue };
            let strides = group.iter().map(|id| &other.strides[id.stride as usize]);
            let windows = strides.flat_map(|stride| windows::near(track, stride, reach));
            let lags = self.within(track, other, windows);
            if !lags.is_empty() {
                found(slot, other, lags);
            }
        }
    }

    /// What `assess` makes of each pair that has lags. The pairs are in order, and flight A has the
    /// lower number.
    pub fn in_all<T: Send>(
        &self,
        tracks: &[Track],
        assess: impl Fn([u32; 2], &[Lags]) -> Option<T> + Sync,
    ) -> Result<Vec<T>, InvalidInput> {
        let found = self.in_all_within(tracks, &Run::start(&Limits::default()), assess)?;
        Ok(found.unwrap_or_default())
    }

    /// The same, or `None` if the run reaches a limit first.
    pub fn in_all_within<T: Send>(
        &self,
        tracks: &[Track],
        run: &Run,
        assess: impl Fn([u32; 2], &[Lags]) -> Option<T> + Sync,
    ) -> Result<Option<Vec<T>>, InvalidInput> {
        let is_stopped = || run.limit_reached().is_some();
        let budget = Budget::times(FINDS_PER_ENCOUNTER).within(run);
        let suspects = suspects(tracks, self.reach, &budget);
        if is_stopped() {
            return Ok(None);
        }
        let too_many = || Size::Encounters.exceeded("narrow the errors, set a floor");
        let mut suspects = suspects.ok_or_else(too_many)?;
        suspects.par_sort_unstable_by_key(|suspect| suspect.pair);
        let assessed = suspects.par_chunk_by(|x, y| x.pair == y.pair).map_init(
            || self.clone(),
            |finder, group| {
                let pair = Some(group[0].pair).filter(|_| !is_stopped())?;
                let [a, b] = pair.map(|number| &tracks[number as usize]);
                let lags = finder.within(a, b, group.iter().map(|suspect| suspect.window));
                if lags.is_empty() { None } else { assess(pair, lags) }
            },
        );
        let assessed = assessed.flat_map_iter(|assessed| assessed).collect();
        Ok((!is_stopped()).then_some(assessed))
    }

    fn within(&mut self, a: &Track, b: &Track, near: impl Iterator<Item = [f64; 2]>) -> &[Lags] {
        self.found.clear();
        windows::merge(near, &mut self.windows);
        for index in 0..self.windows.len() {
            self.search(a, b, self.windows[index]);
        }

        // Under a time buffer, each flight may be that much earlier or later still.
        let slip_s = 2.0 * self.rule.time_buffer().as_seconds();
        let wanted = Interval::around_zero(self.widest_s);
        self.found.retain_mut(|lags| {
            lags.seconds = lags.seconds.widened(slip_s).and(wanted);
            lags.seconds.has_points()
        });
        self.found.sort_by(|x, y| x.seconds.from.total_cmp(&y.seconds.from));
        self.found.dedup_by(|next, kept| {
            let touches = next.seconds.from <= kept.seconds.to + SLIVER_S;
            if touches {
                kept.absorb(next);
            }
            touches
        });
        &self.found
    }

    /// Adds the lags of one window of the time of `a`.
    fn search(&mut self, a: &Track, b: &Track, window: [f64; 2]) {
        let frame = a.legs.frame;
        let protection = a.protection.max(b.protection);
        let [trail_a, trail_b] = Trail::of_both(self.rule, [a, b], self.spare_nm, 0.0);

        let reach_s = self.reach.time_s;
        let longest_nm = if frame == Frame::Earth { LONGEST_PIECE_NM } else { f64::INFINITY };
        let [pieces_a, pieces_b] = &mut self.pieces;
        a.legs.pieces_within(window, longest_nm, pieces_a);
        b.legs.pieces_within([window[0] - reach_s, window[1] + reach_s], longest_nm, pieces_b);
        for other in pieces_b.iter() {
            let path_b = PathB::new(frame, other);
            let first = pieces_a.partition_point(|own| own.time[1] + reach_s < other.time[0]);
            let is_in_reach = |own: &&Piece| own.time[0] - reach_s <= other.time[1];
            for own in pieces_a[first..].iter().take_while(is_in_reach) {
                let radius_nm =
                    protection.horizontal_nm(own.terminal && other.terminal) + self.spare_nm;
                let height_ft = protection.height_ft(own.upper && other.upper);
                if let Some(lags) = path_b.lags(own, radius_nm, height_ft) {
                    add(&mut self.found, lags);
                }
                // A delay of the follower is a lag if that is A, and the opposite if it is B.
                if let Some(found) = trail_b.as_ref().and_then(|trail| trail.delays(other, own)) {
                    let times = [found.follower_time, found.leader_time];
                    add(&mut self.found, Lags { seconds: found.seconds, times });
                }
                if let Some(found) = trail_a.as_ref().and_then(|trail| trail.delays(own, other)) {
                    let seconds = Interval::new(-found.seconds.to, -found.seconds.from);
                    let times = [found.leader_time, found.follower_time];
                    add(&mut self.found, Lags { seconds, times });
                }
            }
        }
    }
}

/// Neighbouring pieces mostly give intervals that overlap. Joining these at once keeps the list
/// short where tracks have many points.
fn add(found: &mut Vec<Lags>, new: Lags) {
    match found.last_mut() {
        Some(last) if last.seconds.and(new.seconds).has_points() => last.absorb(&new),
        _ => found.push(new),
    }
}

/// A piece of flight B, ready to be crossed by those of A.
struct PathB<'a> {
    piece: &'a Piece,
    axes: Axes,
    length_nm: f64,
}

impl<'a> PathB<'a> {
    fn new(frame: Frame, piece: &'a Piece) -> Self {
        let step = piece.ground[1] - piece.ground[0];
        Self { piece, axes: Axes::of(frame, piece.ground[0], step), length_nm: step.norm() }
    }

    fn lags(&self, a: &Piece, radius_nm: f64, height_ft: f64) -> Option<Lags> {
        let b = self.piece;
        let [start, end] = a.ground.map(|ground| self.axes.project(ground - b.ground[0]));
        let extent = |[from, to]: [f64; 2]| Interval::between(from, to);
        let is_near = |of_a: [f64; 2], of_b: [f64; 2], minimum: f64| {
            extent(of_a).and(extent(of_b).widened(minimum)).has_points()
        };
        let boxes_meet = is_near([start[0], end[0]], [0.0, self.length_nm], radius_nm)
            && is_near([start[1], end[1]], [0.0, 0.0], radius_nm)
            && is_near(a.feet, b.feet, height_ft);
        if !boxes_meet {
            return None;
        }

        let duration_a_s = a.time[1] - a.time[0];
        let duration_b_s = b.time[1] - b.time[0];
        let crossing = Crossing {
            offset_nm: start,
            velocity_a: [0, 1].map(|axis| (end[axis] - start[axis]) / duration_a_s),
            speed_b: self.length_nm / duration_b_s,
            duration_a_s,
            duration_b_s,
            rise_ft: a.feet[0] - b.feet[0],
            climb_a: (a.feet[1] - a.feet[0]) / duration_a_s,
            climb_b: (b.feet[1] - b.feet[0]) / duration_b_s,
            radius_nm: radius_nm - HORIZONTAL_TOLERANCE_NM,
            height_ft: height_ft - LEVEL_TOLERANCE_FT,
        };
        let lags = crossing.lags();
        if !lags.has_points() {
            return None;
        }
        // The crossing counts each time from its own piece's start.
        let head_start_s = b.time[0] - a.time[0];
        let smallest = (-head_start_s).clamp(lags.from, lags.to);
        let closest = crossing.closest_time(smallest);
        Some(Lags {
            seconds: lags.shifted(head_start_s),
            times: [a.time[0] + closest, b.time[0] + closest + smallest],
        })
    }
}
