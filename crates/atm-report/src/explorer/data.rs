//! The JSON of a map to explore.

use serde_json::{Value, json};

use crate::chart::{Chart, Point, Ranges, Style};
use crate::outlines::{Outline, UNIT_DEG};
use crate::packed::pack;

/// Places are rounded to this share of the first view's height.
const RESOLUTION: f64 = 1.0 / 100_000.0;
const LONGEST_NAME: usize = 80;
/// Outlines reach at least so far beyond what the map shows.
const LEAST_MARGIN_DEG: f64 = 2.0;

/// Collects the parts of a map's data.
pub struct MapData {
    fields: Value,
    /// Places are whole multiples of this, in degrees or NM.
    unit: f64,
    /// The first view, and every place so far.
    extent: Ranges,
}

impl MapData {
    /// Starts with the title and the view of a chart.
    pub fn new(chart: &Chart) -> Self {
        let view = chart.ranges();
        let unit = (view[1][1] - view[1][0]) * RESOLUTION;
        let fields = json!({
            "title": chart.title,
            "geographic": chart.geographic,
            "view": view,
            "unit": unit,
            "marks": [],
        });
        Self { fields, unit, extent: view }
    }

    /// A place in the units of the data. The map grows to hold it.
    pub fn place(&mut self, place: Point) -> Point {
        for (range, value) in self.extent.iter_mut().zip(place) {
            *range = [range[0].min(value), range[1].max(value)];
        }
        [place[0] / self.unit, place[1] / self.unit]
    }

    pub fn line(&mut self, places: &[Point]) -> String {
        pack(places.iter().map(|&place| self.place(place)))
    }

    /// Only so much of a name goes into a page.
    pub fn name(name: &str) -> String {
        name.chars().take(LONGEST_NAME).collect()
    }

    pub fn set(&mut self, field: &str, value: Value) {
        self.fields[field] = value;
    }

    /// Takes over the dots and squares of a chart, as marks that cannot be clicked.
    pub fn set_marks(&mut self, chart: &Chart) {
        let mut marks = Vec::new();
        for series in &chart.series {
            let size = match series.style {
                Style::Dots(size) => size,
                Style::Squares => 6.0,
                _ => continue,
            };
            marks.push(json!({
                "name": series.name,
                "colour": series.colour,
                "size": size,
                "isSquare": series.style == Style::Squares,
                "places": self.line(&series.paths.concat()),
            }));
        }
        self.set("marks", marks.into());
    }

    /// Adds the coastlines and borders around all places.
    pub fn finish(mut self) -> String {
        if self.fields["geographic"] == true {
            let around = self.extent.map(|[low, high]| {
                let margin = (0.5 * (high - low)).max(LEAST_MARGIN_DEG);
                [low - margin, high + margin]
            });
            let packed = |line: Vec<Point>| {
                pack(line.into_iter().map(|point| point.map(|degrees| degrees / UNIT_DEG)))
            };
            let lines =
                |outline: Outline| Vec::from_iter(outline.within(around).into_iter().map(packed));
            let outlines = json!({
                "unit": UNIT_DEG,
                "coasts": lines(Outline::Coast),
                "borders": lines(Outline::Border),
            });
            self.set("outlines", outlines);
        }
        self.set("extent", json!(self.extent));
        self.fields.to_string()
    }
}

/// The length of the JSON, once the signs of HTML are escaped.
pub fn bytes_in_page(value: &Value) -> usize {
    let json = value.to_string();
    let signs: usize = ['<', '>', '&'].map(|sign| json.matches(sign).count()).iter().sum();
    json.len() + signs * ("\\u003c".len() - 1)
}

/// The first of `part(0)`, `part(1)`, ... that takes at most so many bytes in a page. Each must be
/// coarser than the one before, and the last has to do.
pub fn fitted(most_bytes: usize, mut part: impl FnMut(u32) -> Value) -> Value {
    const COARSEST: u32 = 20;
    let fits = |value: &Value| bytes_in_page(value) <= most_bytes;
    (0..COARSEST).map(&mut part).find(fits).unwrap_or_else(|| part(COARSEST))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_part_gets_coarser_until_it_fits_with_its_escapes() {
        let part = |sign: &str| fitted(70, |coarseness| sign.repeat(256 >> coarseness).into());
        assert_eq!(part("a"), "a".repeat(64));
        assert_eq!(part("<"), "<".repeat(8));
    }
}
