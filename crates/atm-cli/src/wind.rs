//! The wind on the command line.

use atm_opt::ocp::Wind;
use atm_opt::{Altitude, Speed};

/// Reads `270/30`, or by altitude `270/20@0,250/90@36000`.
pub fn parse(text: &str) -> Result<Wind, String> {
    levels(text, "270/30, or by altitude 270/20@0,250/90@36000", |wind| {
        let (from_deg, knots) = wind.split_once('/')?;
        Some((from_deg.trim().parse().ok()?, knots.trim().parse().ok()?))
    })
}

/// Reads `-30`, or by altitude `10@0,80@36000`, for a track to the north.
pub fn parse_tailwind(text: &str) -> Result<Wind, String> {
    levels(text, "-30, or by altitude 10@0,80@36000", |wind| {
        wind.trim().parse().ok().map(|knots: f64| (if knots > 0.0 { 180.0 } else { 0.0 }, knots.abs()))
    })
}

fn levels(text: &str, example: &str, wind: impl Fn(&str) -> Option<(f64, f64)>) -> Result<Wind, String> {
    let level = |level: &str| {
        let (part, feet) = level.split_once('@').or((!text.contains(',')).then_some((level, "0")))?;
        let (from_deg, knots) = wind(part)?;
        Some((Altitude::feet(feet.trim().parse().ok()?), from_deg, Speed::knots(knots)))
    };
    let levels: Option<Vec<_>> = text.split(',').map(level).collect();
    Wind::by_altitude(levels.ok_or_else(|| format!("write it as {example}"))?).map_err(|error| error.to_string())
}
