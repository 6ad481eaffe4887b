//! What sets a map apart from other charts in SVG: coastlines, borders, a scale bar, and lines
//! that are simplified to its scale.

use std::fmt::{self, Formatter};

use crate::chart::{Chart, PLOT, Point, Style, round_step};
use crate::outlines::Outline;
use crate::simplify::simplify_line;

/// Outlines are written in whole steps of half a pixel, which keeps a figure small.
const STEPS_PER_PIXEL: f64 = 2.0;
const TOLERANCE_STEPS: f64 = 1.4;
const UNSEEN_PIXELS: f64 = 0.25;
const MOST_POINTS_OF_PATH: usize = 1000;
pub const NM_PER_DEGREE: f64 = 60.0;

impl Chart {
    /// Drops the points of lines and areas that are too near the rest to be seen.
    pub fn drop_unseen_points(&mut self) {
        let [_, [bottom, top]] = self.ranges();
        let tolerance = UNSEEN_PIXELS * (top - bottom) / PLOT[3];
        for series in &mut self.series {
            if matches!(series.style, Style::Line | Style::Faint | Style::Area) {
                for path in &mut series.paths {
                    *path = simplify_line(path, tolerance, MOST_POINTS_OF_PATH);
                }
            }
        }
    }

    /// Writes the coastlines and borders in view, with their credit.
    pub fn write_outlines(&self, f: &mut Formatter) -> fmt::Result {
        let [.., width, height] = PLOT;
        let projection = self.projection();
        let in_steps = |point: Point| projection(point).map(|pixel| pixel * STEPS_PER_PIXEL);
        let mut is_empty = true;
        for (outline, name, colour) in
            [(Outline::Border, "borders", "#9aa5ad"), (Outline::Coast, "coasts", "#46606f")]
        {
            let lines = outline.within(self.ranges());
            if lines.is_empty() {
                continue;
            }
            is_empty = false;
            let scale = 1.0 / STEPS_PER_PIXEL;
            write!(f, r#"<path class="{name}" transform="scale({scale})" stroke="{colour}" "#)?;
            write!(f, r#"stroke-width="1.3" d=""#)?;
            for line in lines {
                let line = Vec::from_iter(line.into_iter().map(in_steps));
                write_steps(f, &simplify_line(&line, TOLERANCE_STEPS, usize::MAX))?;
            }
            writeln!(f, r#""/>"#)?;
        }
        if is_empty {
            return Ok(());
        }
        writeln!(
            f,
            "<text x=\"{}\" y=\"{}\" text-anchor=\"end\" font-size=\"9\" \
                fill=\"#555\" stroke=\"white\" stroke-width=\"3\" \
                paint-order=\"stroke\">Made with Natural Earth</text>",
            width - 4.0,
            height - 4.0
        )
    }

    /// On the Earth, the bar holds for the latitude of the map's middle, which it names.
    pub fn write_scale_bar(&self, f: &mut Formatter) -> fmt::Result {
        let [.., width, height] = PLOT;
        let [[left, right], [bottom, top]] = self.ranges();
        let mut width_nm = right - left;
        let mut place = String::new();
        if self.geographic {
            let latitude = (0.5 * (bottom + top)).round().clamp(-89.0, 89.0);
            width_nm *= NM_PER_DEGREE * latitude.to_radians().cos();
            place = format!(" at {}°{}", latitude.abs(), if latitude < 0.0 { "S" } else { "N" });
        }
        let bar_nm = round_step(width_nm, 10.0);
        let decimals = (-bar_nm.log10() - 1e-9).ceil().max(0.0) as usize;
        writeln!(
            f,
            "<path class=\"scale\" d=\"M10 {}v5h{:.1}v-5\" stroke=\"black\"/><text x=\"14\" \
                y=\"{}\" font-size=\"11\" fill=\"black\" stroke=\"white\" stroke-width=\"2\" \
                paint-order=\"stroke\">{bar_nm:.decimals$} NM{place}</text>",
            height - 13.0,
            width * bar_nm / width_nm,
            height - 15.0
        )
    }
}

fn write_steps(f: &mut Formatter, line: &[Point]) -> fmt::Result {
    let corners = Vec::from_iter(line.iter().map(|point| point.map(|value| value.round() as i64)));
    // An island that is smaller than the tolerance has become one point.
    if corners.iter().all(|corner| *corner == corners[0]) {
        return Ok(());
    }
    write!(f, "M{} {}l", corners[0][0], corners[0][1])?;
    for ends in corners.windows(2) {
        write!(f, "{:+}{:+}", ends[1][0] - ends[0][0], ends[1][1] - ends[0][1])?;
    }
    Ok(())
}
