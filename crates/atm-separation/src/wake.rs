//! When a follower is on a leader's trail too soon, or too close behind it.

use atm_types::geometry::lerp;

use crate::interval::Interval;
use crate::legs::Piece;
use crate::minima::LEVEL_TOLERANCE_FT;
use crate::passage::{Passage, Place, clip};
use crate::rule::SeparationRule;
use crate::track::Track;
use crate::wake_minima::{MAX_WAKE_AGE_S, TRAIL_HALF_HEIGHT_FT, TRAIL_SINK_FT, WakeMinima};

/// Exactly one minimum behind is separated, whatever the rounding.
const TOLERANCE_S: f64 = 1e-3;
const TOLERANCE_NM: f64 = 1e-4;

/// A stretch of the follower's time in the wake.
pub(crate) struct InWake {
    pub times: [f64; 2],
    /// The follower's time at which the trail is freshest.
    pub freshest_time: f64,
    /// The trail's age then.
    pub least_age_s: f64,
}

/// The part of a follower's piece that lies on a piece of trail.
struct OnTrail {
    /// The shares of the leader's piece that are abeam the two ends of the follower's.
    abeam: [f64; 2],
    /// Of the follower's piece.
    shares: [f64; 2],
}

/// The delays that put a follower in the wake, and when each flight is planned to be there.
pub(crate) struct Delays {
    pub seconds: Interval<f64>,
    pub follower_time: f64,
    pub leader_time: f64,
}

/// A leader's trail, as one follower must keep off it.
pub(crate) struct Trail<'a> {
    pub leader: &'a Track,
    pub minima: WakeMinima,
    /// By how much the two flights' clocks may differ.
    pub slip_s: f64,
}

impl<'a> Trail<'a> {
    /// That of each track, as the other must keep off it by `spare_nm` more than the rule asks.
    #[inline]
    pub fn of_both(
        rule: &SeparationRule,
        [a, b]: [&'a Track; 2],
        spare_nm: f64,
        slip_s: f64,
    ) -> [Option<Self>; 2] {
        let trail = |leader: &'a Track, follower: &Track| {
            let mut minima = rule.wake_minima(leader.wake.as_ref(), follower.wake.as_ref())?;
            minima.half_width_nm += spare_nm;
            Some(Self { leader, minima, slip_s })
        };
        [trail(a, b), trail(b, a)]
    }

    /// The oldest trail that can matter.
    pub fn lasts_s(&self) -> f64 {
        self.slip_s
            + if self.minima.distance_nm.is_some() {
                MAX_WAKE_AGE_S
            } else {
                self.minima.time_s.unwrap_or(0.0)
            }
    }

    /// Reports when `follower` is in the trail that the leader laid along `laid`.
    ///
    /// The leader's time at the point abeam the follower is linear in the follower's time, so every
    /// condition but the width is a linear one. Each condition narrows `shares`, the part of the
    /// follower's piece that is left.
    pub fn find(
        &self,
        laid: &Piece,
        follower: &Piece,
        mut found: impl FnMut(InWake),
    ) -> Option<()> {
        let OnTrail { abeam, shares } = self.on_trail(laid, follower)?;
        // The trail is there already, and is not too old.
        let laid_after = abeam.map(|share| share * (laid.time[1] - laid.time[0]));
        let age = [0, 1].map(|end| follower.time[end] - laid.time[0] - laid_after[end]);
        let shares = clip(shares, age[0] + self.slip_s, age[1] + self.slip_s)?;
        let shares = clip(shares, self.lasts_s() - age[0], self.lasts_s() - age[1])?;

        let time_at = |share| lerp(follower.time[0], follower.time[1], share);
        let mut report = |shares: Option<[f64; 2]>| {
            if let Some(shares) = shares {
                let freshest = if age[1] < age[0] { shares[1] } else { shares[0] };
                found(InWake {
                    times: shares.map(time_at),
                    freshest_time: time_at(freshest),
                    least_age_s: lerp(age[0], age[1], freshest),
                });
            }
        };
        // The minimum in time.
        if let Some(time_s) = self.minima.time_s {
            let limit = time_s + self.slip_s - TOLERANCE_S;
            report(clip(shares, limit - age[0], limit - age[1]));
        }
        // The minimum in distance, which is linear on each of the leader's legs.
        let limit = self.minima.distance_nm? - TOLERANCE_NM;
        let laid_leg = self.leader.legs.legs_within([(laid.time[0] + laid.time[1]) / 2.0; 2]).start;
        let abeam_nm = laid_after.map(|after| self.flown_nm(laid_leg, laid.time[0] + after));
        // The leader is nearest when it is as late, and the follower as early, as they may be.
        let leader_time = follower.time.map(|time| time - self.slip_s);
        let start = self.leader.legs.span()[0];
        for leg in self
            .leader
            .legs
            .legs_within(shares.map(|share| (time_at(share) - self.slip_s).max(start)))
        {
            let from = if leg == 0 { f64::MIN } else { self.leader.legs.nodes[leg].time };
            let to = self.leader.legs.nodes[leg + 1].time;
            let room =
                [0, 1].map(|end| limit - (self.flown_nm(leg, leader_time[end]) - abeam_nm[end]));
            report(
                clip(shares, leader_time[0] - from, leader_time[1] - from)
                    .and_then(|shares| clip(shares, to - leader_time[0], to - leader_time[1]))
                    .and_then(|shares| clip(shares, room[0], room[1])),
            );
        }
        Some(())
    }

    /// The part of `follower` that lies on the trail along `laid`, whenever that is there.
    #[inline]
    fn on_trail(&self, laid: &Piece, follower: &Piece) -> Option<OnTrail> {
        let step = laid.ground[1] - laid.ground[0];
        if step.dot(step) < 1e-18 {
            return None;
        }
        // The point abeam lies on the piece that was laid.
        let abeam =
            follower.ground.map(|ground| (ground - laid.ground[0]).dot(step) / step.dot(step));
        let shares = clip([0.0, 1.0], abeam[0], abeam[1])?;
        let shares = clip(shares, 1.0 - abeam[0], 1.0 - abeam[1])?;
        // The trail stays at the height at which it was laid. A follower on the same glide path is
        // in it, although the leader is lower by then.
        let middle_ft = |share| lerp(laid.feet[0], laid.feet[1], share) - TRAIL_SINK_FT;
        let passage = Passage::between(
            [0, 1].map(|end| Place { ground: follower.ground[end], feet: follower.feet[end] }),
            abeam.map(|share| Place {
                ground: laid.ground[0] + step * share,
                feet: middle_ft(share),
            }),
        );
        let height_ft = TRAIL_HALF_HEIGHT_FT - LEVEL_TOLERANCE_FT;
        let inside = passage.inside(self.minima.half_width_nm, height_ft, shares)?;
        Some(OnTrail { abeam, shares: inside.shares })
    }

    /// The delays of the follower, against the leader, that put it in the trail along `laid`. They
    /// leave out the slip.
    ///
    /// Each point of the trail is closed from when it is laid until it is clear. The follower is in
    /// it there under the delays that bring it to the point between these times. Both times are
    /// linear along the trail, but for a bend wherever the leader then changes its speed. So the
    /// least and the greatest delay are at an end or at such a bend.
    pub fn delays(&self, laid: &Piece, follower: &Piece) -> Option<Delays> {
        let OnTrail { abeam, shares } = self.on_trail(laid, follower)?;
        let follower_time = |share| lerp(follower.time[0], follower.time[1], share);
        let laid_time = |share| lerp(laid.time[0], laid.time[1], lerp(abeam[0], abeam[1], share));
        let mut seconds = Interval::nothing();
        let mut include = |share: f64, clear_time: f64| {
            let closed = Interval::new(laid_time(share), clear_time);
            seconds = seconds.hull(closed.shifted(-follower_time(share)));
        };
        let time_s = self.minima.time_s.map_or(0.0, |time_s| time_s - TOLERANCE_S);
        for share in shares {
            include(share, laid_time(share) + time_s);
        }
        if let Some(distance_nm) = self.minima.distance_nm {
            let legs = &self.leader.legs;
            let laid_leg = legs.legs_within([(laid.time[0] + laid.time[1]) / 2.0; 2]).start;
            let clear_nm = shares.map(|share| {
                self.flown_nm(laid_leg, laid_time(share)) + distance_nm - TOLERANCE_NM
            });
            let mut include = |share, time: f64| {
                include(share, time.min(laid_time(share) + MAX_WAKE_AGE_S));
            };
            include(shares[0], self.time_at(clear_nm[0]));
            include(shares[1], self.time_at(clear_nm[1]));
            let flown_nm = &self.leader.flown_nm;
            let bends_nm = Interval::between(clear_nm[0], clear_nm[1]);
            let first = flown_nm.partition_point(|&nm| nm <= bends_nm.from);
            for node in (first..flown_nm.len()).take_while(|&node| flown_nm[node] < bends_nm.to) {
                let part = (flown_nm[node] - clear_nm[0]) / (clear_nm[1] - clear_nm[0]);
                include(lerp(shares[0], shares[1], part), legs.nodes[node].time);
            }
        }
        let middle = (shares[0] + shares[1]) / 2.0;
        Some(Delays {
            seconds,
            follower_time: follower_time(middle),
            leader_time: laid_time(middle),
        })
    }

    /// When the leader has flown this far, or else when its trajectory ends.
    fn time_at(&self, flown_nm: f64) -> f64 {
        let nodes = &self.leader.legs.nodes;
        let at_nodes = &self.leader.flown_nm;
        let next = at_nodes.partition_point(|&nm| nm < flown_nm).max(1);
        if next == nodes.len() {
            return nodes[next - 1].time;
        }
        let share = (flown_nm - at_nodes[next - 1]) / (at_nodes[next] - at_nodes[next - 1]);
        lerp(nodes[next - 1].time, nodes[next].time, share)
    }

    /// The leader's distance flown at `time`, were it to keep the speed of `leg`.
    fn flown_nm(&self, leg: usize, time: f64) -> f64 {
        let from = self.leader.legs.nodes[leg].time;
        let to = self.leader.legs.nodes[leg + 1].time;
        lerp(self.leader.flown_nm[leg], self.leader.flown_nm[leg + 1], (time - from) / (to - from))
    }
}
