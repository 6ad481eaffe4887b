//! One aircraft's true airspeeds (TAS), tabulated over the altitudes that it passes.

use atm_types::geometry::lerp;
use atm_types::{Altitude, Speed};

use crate::free_flight::ArcCost;
use crate::free_flight::flyability::{SPEED_LIMIT, SPEED_LIMIT_BELOW};

const ROWS: usize = 128;
/// Speeds stay this far inside their limits. Interpolation errs by less.
const MARGIN_KT: f64 = 0.1;
/// Rounding the arrival up to a whole second slows a flight of five minutes by about this much.
const SLOWING_KT: f64 = 0.7;
/// The ratio of TAS to CAS is tabulated for this CAS, and for that of the speed limit.
const SLOW_CAS_KT: f64 = 150.0;

struct Row {
    least_kt: f64,
    most_kt: f64,
    slow_ratio: f64,
    limit_ratio: f64,
}

pub(super) struct Airspeeds {
    lowest_ft: f64,
    row_ft: f64,
    rows: Vec<Row>,
    has_speed_limit: bool,
}

/// A model that knows no CAS has no limit on it, and its clearances are then in TAS.
pub(super) fn cas_kt(model: &dyn ArcCost, tas_kt: f64, feet: f64) -> f64 {
    let cas = model.calibrated_airspeed(Speed::knots(tas_kt), Altitude::feet(feet));
    cas.map_or(tas_kt, Speed::as_knots)
}

/// The inverse, by fixed-point iteration. The ratio of the two hardly depends on the speed, so each
/// step gains about a digit.
pub(super) fn tas_kt(model: &dyn ArcCost, wanted_cas_kt: f64, feet: f64) -> f64 {
    (0..8).fold(wanted_cas_kt, |tas_kt, _| tas_kt * wanted_cas_kt / cas_kt(model, tas_kt, feet))
}

impl Airspeeds {
    pub fn new(
        model: &dyn ArcCost,
        lowest_ft: f64,
        highest_ft: f64,
        has_speed_limit: bool,
    ) -> Self {
        let row_ft = (highest_ft - lowest_ft).max(1.0) / (ROWS - 1) as f64;
        let row = |number: usize| {
            let feet = lowest_ft + row_ft * number as f64;
            let envelope = model.speeds(Altitude::feet(feet));
            let ratio = |cas_kt: f64| tas_kt(model, cas_kt, feet) / cas_kt;
            Row {
                least_kt: envelope.start().as_knots() + SLOWING_KT,
                most_kt: envelope.end().as_knots() - MARGIN_KT,
                slow_ratio: ratio(SLOW_CAS_KT),
                limit_ratio: ratio(SPEED_LIMIT.as_knots()),
            }
        };
        Self { lowest_ft, row_ft, rows: (0..ROWS).map(row).collect(), has_speed_limit }
    }

    /// The TAS of a leg between two altitudes that is nearest to a CAS and keeps the limits.
    pub fn on_leg(&self, cas_kt: f64, [one_ft, other_ft]: [f64; 2]) -> f64 {
        let low_ft = one_ft.min(other_ft);
        let high_ft = one_ft.max(other_ft);
        // Each limit is nearest at an end. The rows outside the leg are on the safe side of it.
        let below = &self.rows[self.row_below(low_ft)];
        let above = &self.rows[self.row_below(high_ft) + 1];
        let wanted_kt = self.converted(cas_kt, (low_ft + high_ft) / 2.0);
        let knots = wanted_kt.max(above.least_kt).min(below.most_kt).min(above.most_kt);
        if self.has_speed_limit && low_ft < SPEED_LIMIT_BELOW.as_feet() {
            knots.min(self.converted(SPEED_LIMIT.as_knots(), low_ft) - MARGIN_KT)
        } else {
            knots
        }
    }

    fn converted(&self, cas_kt: f64, feet: f64) -> f64 {
        let number = self.row_below(feet);
        let share = (feet - self.lowest_ft) / self.row_ft - number as f64;
        let [below, above] = [&self.rows[number], &self.rows[number + 1]];
        let slow_ratio = lerp(below.slow_ratio, above.slow_ratio, share);
        let limit_ratio = lerp(below.limit_ratio, above.limit_ratio, share);
        // Compressibility lowers the ratio with the square of the speed.
        let squares = [cas_kt, SPEED_LIMIT.as_knots()].map(|kt| kt.powi(2) - SLOW_CAS_KT.powi(2));
        cas_kt * lerp(slow_ratio, limit_ratio, squares[0] / squares[1])
    }

    fn row_below(&self, feet: f64) -> usize {
        (((feet - self.lowest_ft) / self.row_ft) as usize).min(ROWS - 2)
    }
}
