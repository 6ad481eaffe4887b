//! The altitude along a route.

use super::clearance::Clearance;

/// Level at the source's altitude, and then down at one gradient, with at most one level-off. From
/// a source below the fix it is an even climb.
pub(super) struct Descent {
    fix_ft: f64,
    source_ft: f64,
    feet_per_nm: f64,
    /// The distance to go at the end of the level-off.
    level_until_nm: f64,
    level_nm: f64,
}

impl Descent {
    /// On a route that is too short, the level-off shrinks first, and then the descent steepens.
    pub fn new(clearance: &Clearance, source_ft: f64, fix_ft: f64, route_nm: f64) -> Self {
        let drop_ft = source_ft - fix_ft;
        let even = Self {
            fix_ft,
            source_ft,
            feet_per_nm: drop_ft / route_nm,
            level_until_nm: 0.0,
            level_nm: 0.0,
        };
        if drop_ft <= 0.0 || even.feet_per_nm >= clearance.feet_per_nm {
            return even;
        }
        let feet_per_nm = clearance.feet_per_nm;
        let Some(level) = clearance.level_off else { return Self { feet_per_nm, ..even } };
        Self {
            feet_per_nm,
            level_until_nm: (level.feet - fix_ft).max(0.0) / feet_per_nm,
            level_nm: level.length_nm.min(route_nm - drop_ft / feet_per_nm).max(0.0),
            ..even
        }
    }

    pub fn feet_at(&self, to_go_nm: f64) -> f64 {
        let level_nm = (to_go_nm - self.level_until_nm).clamp(0.0, self.level_nm);
        let feet = self.fix_ft + self.feet_per_nm * (to_go_nm - level_nm);
        feet.min(self.source_ft.max(self.fix_ft))
    }
}
