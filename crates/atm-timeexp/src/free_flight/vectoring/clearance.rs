//! What a controller tells one aircraft.

use atm_types::geometry::Vec3;

/// Wings level for half a minute before the fix.
pub(super) const SHORTEST_FINAL_NM: f64 = 2.0;

/// Distances count back from the fix of the approach.
#[derive(Clone, Debug)]
pub(super) struct Clearance {
    /// Its place among the scenario's approaches.
    pub approach: usize,
    /// Miles east and north, in the order in which they are flown. A turn ends at each.
    pub waypoints: Vec<Vec3>,
    /// The share of the greatest intercept angle that may be used.
    pub intercept_share: f64,
    /// The straight flight after the turn onto an approach that has a heading.
    pub final_nm: f64,
    /// The gradient of the descent, unless the route is too short for it.
    pub feet_per_nm: f64,
    pub level_off: Option<LevelOff>,
    /// The calibrated airspeed, wherever no limit is lower.
    pub cas_kt: f64,
    /// The same for the last `slow_nm`. It is infinite if only the limits slow the aircraft.
    pub slow_cas_kt: f64,
    pub slow_nm: f64,
}

/// Level flight in the course of a descent.
#[derive(Clone, Copy, Debug)]
pub(super) struct LevelOff {
    pub feet: f64,
    pub length_nm: f64,
}
