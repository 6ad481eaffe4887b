//! How fast an aircraft may turn and change its speed, as the solvers need it.

use atm_types::{Length, Speed, TimeSpan};

/// Standard gravity, in m/s².
pub(crate) const GRAVITY: f64 = 9.806_65;

/// The limits that hold in time, whatever the grid.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Agility {
    pub max_bank_deg: Option<f64>,
    pub max_acceleration_kt_s: Option<f64>,
}

impl Agility {
    pub fn is_limited(&self) -> bool {
        *self != Self::default()
    }

    /// Whether a turn and a change of speed both fit into `room`, which has the corner in its
    /// middle.
    pub fn allows(&self, turn_deg: f64, [before, after]: [Speed; 2], room: TimeSpan) -> bool {
        let speed = if before > after { before } else { after };
        // A fly-by turn starts R tan(θ/2) before its corner, and ends as far after it.
        let turn_fits = |bank_deg: f64| {
            turn_radius(speed, bank_deg) * (turn_deg / 2.0).to_radians().tan() <= speed * room * 0.5
        };
        let change_fits = |kt_s: f64| (after - before).abs().as_knots() <= kt_s * room.as_seconds();
        self.max_bank_deg.is_none_or(turn_fits)
            && self.max_acceleration_kt_s.is_none_or(change_fits)
    }
}

/// In a coordinated turn the lift's horizontal part is the centripetal force: R = v² / (g tan φ).
pub(crate) fn turn_radius(speed: Speed, bank_deg: f64) -> Length {
    Length::metres(speed.as_metres_per_second().powi(2) / (GRAVITY * bank_deg.to_radians().tan()))
}
