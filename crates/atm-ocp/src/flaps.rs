//! A rough model of approach flaps, the same for all types.

use atm_types::{Altitude, Length};

/// Approach flaps raise the greatest lift coefficient by about 80 %. The least speed goes with the
/// inverse square root of that.
const LEAST_SPEED_SHARE: f64 = 0.75;
/// At that speed, the drag is this much above that at the least clean speed.
const EXTRA_DRAG_SHARE: f64 = 0.4;
/// Crews extend the flaps in stages, over about this much of their descent.
const EXTENSION: Length = Length::feet(4000.0);

#[derive(Clone, Copy, Debug)]
pub(crate) struct Flaps {
    /// At and below this altitude they may be fully out.
    pub fully_out_at: Altitude,
}

impl Flaps {
    /// The least speed at an altitude, as a share of the least clean one. It never falls with
    /// altitude.
    pub fn least_speed_share(self, altitude: Altitude) -> f64 {
        let still_in = ((altitude - self.fully_out_at) / EXTENSION).clamp(0.0, 1.0);
        LEAST_SPEED_SHARE + (1.0 - LEAST_SPEED_SHARE) * still_in
    }

    /// The drag at a share of the least clean speed, over the drag at that speed.
    pub fn drag_ratio(speed_share: f64) -> f64 {
        1.0 + EXTRA_DRAG_SHARE * (1.0 - speed_share) / (1.0 - LEAST_SPEED_SHARE)
    }
}
