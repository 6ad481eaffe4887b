//! The exact test of one pair of flights (the narrow phase of detection).
//!
//! 1. The [strides](crate::stride) of the two tracks give windows of time that hold every loss.
//! 2. In each window, both tracks are cut into short pieces of uniform motion.
//! 3. Each two pieces that are near in time are tested against the [cylinder](crate::cylinder) and
//!    the [wake minima](crate::wake), in closed form.
//! 4. Losses of one kind that touch are joined.

use atm_types::Frame;

use crate::conflict::Infringement;
use crate::cylinder::Cylinder;
use crate::legs::Piece;
use crate::loss::Loss;
use crate::minima::LEVEL_TOLERANCE_FT;
use crate::reach::Reach;
use crate::rule::SeparationRule;
use crate::track::Track;
use crate::wake::{InWake, Trail};
use crate::wake_minima::MAX_WAKE_AGE_S;
use crate::windows;

/// Exactly the horizontal minimum apart is separated, whatever the rounding (0.2 mm).
pub(crate) const HORIZONTAL_TOLERANCE_NM: f64 = 1e-7;
/// A chord of this length is 4 m under its arc, which changes a distance of 5 NM by millimetres.
const LONGEST_PIECE_NM: f64 = 8.0;

/// The trail that a follower must keep off.
#[derive(Clone, Copy, Debug)]
pub struct WakeExtent {
    pub lasts_s: f64,
    pub half_width_nm: f64,
}

/// Tests pairs of tracks under one rule, keeping its buffers between them.
#[derive(Clone)]
pub struct Encounter<'a> {
    rule: &'a SeparationRule,
    reach: Reach,
    spare_nm: f64,
    pieces: [Vec<Piece>; 2],
    windows: Vec<[f64; 2]>,
    losses: Vec<Loss>,
}

impl<'a> Encounter<'a> {
    pub fn new(rule: &'a SeparationRule) -> Self {
        Self {
            rule,
            reach: rule.reach(),
            spare_nm: 0.0,
            pieces: Default::default(),
            windows: Vec::new(),
            losses: Vec::new(),
        }
    }

    /// Asks for this much more than each horizontal minimum.
    #[must_use]
    pub fn with_spare(mut self, spare_nm: f64) -> Self {
        self.reach.horizontal_nm += spare_nm - self.spare_nm;
        Self { spare_nm, ..self }
    }

    pub fn reach(&self) -> Reach {
        self.reach
    }

    /// The trail of a leader at this speed, if the pair has a wake minimum.
    pub fn wake_extent(
        &self,
        leader: &Track,
        follower: &Track,
        nm_per_s: f64,
    ) -> Option<WakeExtent> {
        let minima = self.rule.wake_minima(leader.wake.as_ref(), follower.wake.as_ref())?;
        let by_distance =
            minima.distance_nm.map_or(0.0, |distance| (distance / nm_per_s).min(MAX_WAKE_AGE_S));
        Some(WakeExtent {
            lasts_s: by_distance.max(minima.time_s.unwrap_or(0.0)),
            half_width_nm: minima.half_width_nm,
        })
    }

    /// Every loss of separation between two tracks.
    pub fn losses(&mut self, a: &Track, b: &Track) -> &[Loss] {
        self.losses_within(a, b, windows::between(a, b, self.reach))
    }

    /// The losses between two tracks, given windows that hold every time of `a` that is in one.
    pub(crate) fn losses_within(
        &mut self,
        a: &Track,
        b: &Track,
        near: impl Iterator<Item = [f64; 2]>,
    ) -> &[Loss] {
        self.losses.clear();
        windows::merge(near, &mut self.windows);
        for index in 0..self.windows.len() {
            self.search(a, b, self.windows[index]);
        }
        self.losses
            .sort_by(|x, y| x.infringement.cmp(&y.infringement).then(x.start.total_cmp(&y.start)));
        self.losses.dedup_by(|next, kept| {
            // A trail has a sliver missing on the outside of each turn.
            let gap_s = if next.infringement == Infringement::Cylinder { 1e-4 } else { 1.0 };
            let joins = next.infringement == kept.infringement && next.start <= kept.end + gap_s;
            if joins {
                *kept = kept.merge(*next);
            }
            joins
        });
        &self.losses
    }

    /// Adds the losses within one window of the time of `a`.
    fn search(&mut self, a: &Track, b: &Track, window: [f64; 2]) {
        let protection = a.protection.max(b.protection);
        let slip_s = 2.0 * self.rule.time_buffer().as_seconds();
        let [trail_a, trail_b] = Trail::of_both(self.rule, [a, b], self.spare_nm, slip_s);
        // How much later and earlier than `a` a point of `b` can still matter.
        let after = trail_a.as_ref().map_or(slip_s, Trail::lasts_s);
        let before = trail_b.as_ref().map_or(slip_s, Trail::lasts_s);

        // Under minima of less than a mile, shorter pieces keep the chords' error in proportion.
        let longest_nm = match a.legs.frame {
            Frame::Earth => {
                LONGEST_PIECE_NM
                    * protection.en_route_nm.min(protection.terminal_nm).min(1.0).sqrt()
            }
            Frame::Plane => f64::INFINITY,
        };
        let [pieces_a, pieces_b] = &mut self.pieces;
        a.legs.pieces_within(window, longest_nm, pieces_a);
        b.legs.pieces_within([window[0] - before, window[1] + after], longest_nm, pieces_b);
        let mut first = 0;
        for own in pieces_a.iter() {
            first += pieces_b[first..]
                .iter()
                .take_while(|other| other.time[1] + before < own.time[0])
                .count();
            for other in
                pieces_b[first..].iter().take_while(|other| other.time[0] - after <= own.time[1])
            {
                let radius_nm =
                    protection.horizontal_nm(own.terminal && other.terminal) + self.spare_nm;
                let height_ft = protection.height_ft(own.upper && other.upper) - LEVEL_TOLERANCE_FT;
                let cylinder =
                    Cylinder { radius_nm: radius_nm - HORIZONTAL_TOLERANCE_NM, height_ft, slip_s };
                self.losses.extend(cylinder.loss(own, other));
                if let Some(trail) = &trail_a {
                    trail.find(own, other, |found| {
                        self.losses.push(wake_loss(Infringement::WakeOfA, &found))
                    });
                }
                if let Some(trail) = &trail_b {
                    trail.find(other, own, |found| {
                        self.losses.push(wake_loss(Infringement::WakeOfB, &found))
                    });
                }
            }
        }
    }
}

fn wake_loss(infringement: Infringement, found: &InWake) -> Loss {
    let [start, end] = found.times;
    Loss {
        infringement,
        start,
        end,
        closest_times: [found.freshest_time; 2],
        nearness: found.least_age_s,
    }
}
