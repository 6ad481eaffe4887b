//! The second step of the [screen](super::screen): of the strides that the index has found, it
//! keeps those that some route may meet at some shift.
//!
//! All functions here are inlined, so that they take the instruction set of their caller.

use atm_separation::engine::{Encounter, StrideId, TRAIL_HALF_HEIGHT_FT, Track, is_upper};

use super::copies::{StrideCopy, list_copies};
use super::extents::{Extent, Extents};
use super::neighbours::{LEVEL_TOLERANCE_FT, Margin, Margins, Other, others};
use super::scope::{Scope, Stretch};
use super::threat::{SHIFTS, ShiftSet, Threat};
use super::visit::Visit;

/// The visited flight, as one gathering sees it.
pub(super) struct Sieve<'a> {
    pub visit: &'a Visit<'a>,
    pub encounter: &'a Encounter<'a>,
    pub scope: &'a Scope<'a>,
    /// In order of time.
    pub stretches: &'a [Stretch],
    /// Those of the stretches, over all shifts.
    pub extents: Extents,
    /// From the first shift to each.
    pub offsets_s: [f32; SHIFTS],
    /// The time from which the stretches count.
    pub origin_s: f64,
}

impl Sieve<'_> {
    /// Adds the threats among `near`, in its order.
    #[inline(always)]
    pub fn sift(&self, near: &[StrideId], threats: &mut Vec<Threat>) {
        let Some(own) = self.visit.index.get(self.visit.flight) else { return };
        let margins = Margins::new(self.visit, own, self.scope);
        let mut copies = Vec::new();
        for other in others(self.visit, near) {
            self.sift_stride(own, other, margins.against(other.stride), &mut copies, threats);
        }
    }

    /// Tests each copy of one stride against the stretches that are near it in time and height.
    #[inline(always)]
    fn sift_stride(
        &self,
        own: &Track,
        other: Other,
        margin: Margin,
        copies: &mut Vec<StrideCopy>,
        threats: &mut Vec<Threat>,
    ) {
        let Other { flight, track, stride } = other;
        let rule = self.visit.problem.rule();
        let velocity = stride.velocity();
        let climb = velocity.climb_ft as f32;
        let middle_ft = (stride.feet[0] + stride.feet[1]) / 2.0;
        let terminal = middle_ft < rule.terminal_ceiling().as_feet();
        let lowest_ft = stride.feet[0].min(stride.feet[1]) as f32;
        let highest_ft = stride.feet[0].max(stride.feet[1]) as f32;
        let duration_s = (stride.time[1] - stride.time[0]) as f32;

        list_copies(copies, self.encounter, own, track, velocity.ground_nm);
        for &StrideCopy { later_s, wake_nm, lower_ft, half_gap_nm } in copies.iter() {
            let height_if = |both_upper| {
                let exact_ft = match wake_nm {
                    Some(_) => TRAIL_HALF_HEIGHT_FT,
                    None => own.vertical_ft(both_upper).max(track.vertical_ft(both_upper)),
                };
                exact_ft as f32 + margin.feet - LEVEL_TOLERANCE_FT
            };
            let to_upper_stretch_ft = height_if(is_upper(middle_ft));
            let to_other_stretch_ft = height_if(false);

            let start_s = (stride.time[0] - self.origin_s + later_s) as f32;
            let most_height_ft = to_upper_stretch_ft.max(to_other_stretch_ft);
            let extent = Extent {
                start_s,
                end_s: start_s + duration_s,
                lowest_ft: lowest_ft - lower_ft - most_height_ft,
                highest_ft: highest_ft - lower_ft + most_height_ft,
            };
            self.extents.each_meeting(
                extent,
                #[inline(always)]
                |place| {
                    let stretch = &self.stretches[place];
                    let height_ft =
                        if stretch.upper { to_upper_stretch_ft } else { to_other_stretch_ft };
                    let is_above = stretch.lowest_ft > highest_ft - lower_ft + height_ft;
                    let is_below = stretch.highest_ft < lowest_ft - lower_ft - height_ft;
                    if is_above || is_below {
                        return;
                    }
                    let both_terminal =
                        terminal && self.scope.stations[stretch.station as usize].terminal;
                    let minimum_nm =
                        own.horizontal_nm(both_terminal).max(track.horizontal_nm(both_terminal))
                            as f32;
                    let radius_nm = wake_nm.unwrap_or(minimum_nm);
                    let closing = stretch.climb - climb;
                    let threat = Threat {
                        flight,
                        station: stretch.station,
                        shifts: ShiftSet::EMPTY,
                        start_s,
                        duration_s,
                        ground: stride.ground[0],
                        velocity: velocity.ground_nm.to_f32(),
                        rise_ft: stretch.feet - stride.feet[0] as f32 + lower_ft,
                        climb,
                        per_foot: 1.0 / if closing.abs() < 1e-6 { 1e-9 } else { closing },
                        radius_nm: (radius_nm * radius_nm + half_gap_nm * half_gap_nm).sqrt()
                            + margin.nm,
                        height_ft,
                    };
                    let shifts = self.shifts_that_may_meet(&threat, stretch);
                    if shifts != ShiftSet::EMPTY {
                        threats.push(Threat { shifts, ..threat });
                    }
                },
            );
        }
    }

    /// The shifts at which the filed stretch meets the threat, once that is widened by the spread.
    #[inline(always)]
    fn shifts_that_may_meet(&self, threat: &Threat, stretch: &Stretch) -> ShiftSet {
        let wide = Threat {
            radius_nm: threat.radius_nm + stretch.spread_nm,
            height_ft: threat.height_ft + stretch.spread_ft,
            ..*threat
        };
        let ground = self.scope.stations[stretch.station as usize].ground;
        let duration_s = stretch.end_s - stretch.start_s;
        let met = ShiftSet::of_those(
            #[inline(always)]
            |shift| {
                wide.meets(
                    stretch.start_s + self.offsets_s[shift],
                    duration_s,
                    ground,
                    stretch.velocity,
                )
            },
        );
        met.among_first(self.scope.shifts_s.len())
    }
}
