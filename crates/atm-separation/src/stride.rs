//! A straight line that stands for a part of a track, with a bound on its error.
//!
//! Strides only ever rule pairs out. What they let through is decided on the track itself.
//!
//! **Statement.** Outside the window that [`Stride::window_near`] gives, the two tracks are not
//! within reach of each other.
//!
//! **Why.** Let tracks A and B stay within e_A and e_B of their strides a and b, and let b have the
//! speed v. If |A(t) − B(u)| < R at two times with |t − u| ≤ T, the triangle inequality gives
//!
//! ```text
//! |a(t) − b(t)| < R + e_A + e_B + v·T.
//! ```
//!
//! The same holds for heights. The window is the time in which the two strides are inside this
//! wider cylinder. Where T is long, that lets much through. But a(t) is also within R + e_A + e_B
//! of b(u), and so of the line along b, which narrows the window to a corridor.

use atm_types::geometry::Vec3;

use crate::minima::{LEVEL_TOLERANCE_FT, is_upper};
use crate::passage::Passage;
use crate::reach::Reach;

/// Room for rounding at each end of a window.
const WINDOW_SPARE_S: f64 = 1e-3;

/// Uniform motion that stays within a known error of a track. Each array holds the value at the
/// start and at the end.
#[derive(Clone, Copy, Debug)]
#[repr(align(64))]
pub struct Stride {
    pub time: [f64; 2],
    pub feet: [f64; 2],
    pub ground: [[f32; 3]; 2],
    pub error_nm: f32,
    pub error_ft: f32,
}

/// How far a stride goes in a second.
#[derive(Clone, Copy, Debug)]
pub struct Velocity {
    pub ground_nm: Vec3,
    pub climb_ft: f64,
}

impl Stride {
    #[inline]
    pub fn velocity(&self) -> Velocity {
        let rate = 1.0 / (self.time[1] - self.time[0]);
        Velocity {
            ground_nm: (self.end(1) - self.end(0)) * rate,
            climb_ft: (self.feet[1] - self.feet[0]) * rate,
        }
    }

    /// The ground point at the start (0) or the end (1).
    #[inline]
    pub fn end(&self, end: usize) -> Vec3 {
        let [x, y, z] = self.ground[end];
        Vec3([f64::from(x), f64::from(y), f64::from(z)])
    }

    /// Whether the track may be at or above FL410 somewhere along this stride.
    #[inline]
    pub(crate) fn may_be_upper(&self) -> bool {
        let [from_ft, to_ft] = self.feet;
        let highest_ft = if from_ft > to_ft { from_ft } else { to_ft };
        is_upper(highest_ft + f64::from(self.error_ft))
    }

    /// A window that holds every time of this stride at which the track may be within `reach` of
    /// the other's.
    #[inline]
    pub(crate) fn window_near(&self, other: &Self, reach: Reach) -> Option<[f64; 2]> {
        let from = self.time[0].max(other.time[0] - reach.time_s);
        let to = self.time[1].min(other.time[1] + reach.time_s);
        if from > to {
            return None;
        }
        let own_velocity = self.velocity();
        let other_velocity = other.velocity();

        // The wider cylinder of the module's statement.
        let mut radius = reach.horizontal_nm + f64::from(self.error_nm + other.error_nm);
        let minimum_ft = reach.height_ft(self.may_be_upper() && other.may_be_upper());
        let mut height =
            minimum_ft - LEVEL_TOLERANCE_FT / 2.0 + f64::from(self.error_ft + other.error_ft);
        let mut shares = [0.0, 1.0];
        if reach.time_s > 0.0 {
            shares = self.in_corridor(own_velocity, other, [from, to], radius, height)?;
            radius += other_velocity.ground_nm.norm() * reach.time_s;
            height += other_velocity.climb_ft.abs() * reach.time_s;
        }

        // The relative motion from `from` to `to`.
        let own_age = from - self.time[0];
        let other_age = from - other.time[0];
        let gap = self.end(0) - other.end(0) + own_velocity.ground_nm * own_age
            - other_velocity.ground_nm * other_age;
        let rise = self.feet[0] - other.feet[0] + own_velocity.climb_ft * own_age
            - other_velocity.climb_ft * other_age;
        let span = to - from;
        let passage = Passage {
            gap: [gap, gap + (own_velocity.ground_nm - other_velocity.ground_nm) * span],
            rise: [rise, rise + (own_velocity.climb_ft - other_velocity.climb_ft) * span],
        };
        let [first, last] = passage.inside(radius, height, shares)?.shares;
        Some([from + first * span - WINDOW_SPARE_S, from + last * span + WINDOW_SPARE_S])
    }

    /// The shares of `window` in which this stride is within `radius_nm` of the line along the
    /// other, and within `height_ft` of some altitude of it. `velocity` is its own.
    fn in_corridor(
        &self,
        velocity: Velocity,
        other: &Self,
        window: [f64; 2],
        radius_nm: f64,
        height_ft: f64,
    ) -> Option<[f64; 2]> {
        let ages = window.map(|time| time - self.time[0]);
        let step = other.end(1) - other.end(0);
        let per_square = 1.0 / step.dot(step).max(1e-12);
        let beside_line = |age: f64| {
            let gap = self.end(0) - other.end(0) + velocity.ground_nm * age;
            gap - step * (gap.dot(step) * per_square)
        };
        let middle_ft = (other.feet[0] + other.feet[1]) / 2.0;
        let passage = Passage {
            gap: ages.map(beside_line),
            rise: ages.map(|age| self.feet[0] - middle_ft + velocity.climb_ft * age),
        };
        let half_climb_ft = (other.feet[1] - other.feet[0]).abs() / 2.0;
        Some(passage.inside(radius_nm, height_ft + half_climb_ft, [0.0, 1.0])?.shares)
    }
}
