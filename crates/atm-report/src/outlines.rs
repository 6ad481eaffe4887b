//! Coastlines and borders from Natural Earth. `data/README.md` has their source.

use crate::chart::{Point, Ranges};
use crate::packed::unpack;

const WORLD: &str = include_str!("../data/outlines.txt");
/// The data counts in these.
pub const UNIT_DEG: f64 = 0.01;

#[derive(Clone, Copy)]
pub enum Outline {
    Coast,
    Border,
}

impl Outline {
    /// The parts that reach into these longitudes and latitudes. The longitudes may go past 180°.
    pub fn within(self, ranges: Ranges) -> Vec<Vec<Point>> {
        let prefix = match self {
            Self::Coast => "coast ",
            Self::Border => "border ",
        };
        let mut parts = Vec::new();
        for text in WORLD.lines().filter_map(|line| line.strip_prefix(prefix)) {
            let rows = unpack::<2>(text);
            for turn in [-360.0, 0.0, 360.0] {
                let place = |row: &Point| [row[0] * UNIT_DEG + turn, row[1] * UNIT_DEG];
                parts.extend(clip(&Vec::from_iter(rows.iter().map(place)), ranges));
            }
        }
        parts
    }
}

/// The runs of segments whose boxes meet the ranges.
fn clip(line: &[Point], ranges: Ranges) -> Vec<Vec<Point>> {
    let [[west, east], [south, north]] = ranges;
    let meets = |a: &Point, b: &Point| {
        a[0].max(b[0]) >= west
            && a[0].min(b[0]) <= east
            && a[1].max(b[1]) >= south
            && a[1].min(b[1]) <= north
    };
    line.chunk_by(meets).filter(|run| run.len() > 1).map(<[Point]>::to_vec).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_outlines_are_where_the_land_is() {
        let atlantic = [[-45.0, -35.0], [25.0, 35.0]];
        let switzerland = [[6.0, 10.0], [46.0, 48.0]];
        assert!(Outline::Coast.within(atlantic).is_empty());
        assert!(Outline::Coast.within(switzerland).is_empty());
        assert!(!Outline::Border.within(switzerland).is_empty());
    }

    #[test]
    fn samoa_is_seen_from_both_sides_of_the_antimeridian() {
        let points = |west: f64| Outline::Coast.within([[west, west + 3.0], [-15.0, -13.0]]);
        assert!(!points(-173.5).is_empty());
        assert_eq!(points(186.5).concat().len(), points(-173.5).concat().len());
    }
}
