//! A chart as SVG.

use std::fmt::{self, Display, Formatter};

use crate::chart::{Chart, PLOT, Point, Series, Style, rectangle, round_step};

const SIZE: [f64; 2] = [930.0, 515.0];
const MOST_IN_LEGEND: usize = 20;
const LONGEST_NAME: usize = 22;

/// The classes that keep MathJax, which notebooks run, from reading names as formulas and links.
pub const NO_FORMULAS: &str = "tex2jax_ignore mathjax_ignore";

/// Text that stays text in HTML and SVG, also inside Markdown, where an empty line would end them.
pub struct Text<'a>(pub &'a str);

impl Display for Text<'_> {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        self.0.chars().try_for_each(|letter| match letter {
            '<' | '>' | '&' | '"' | '\'' | '\n' => write!(f, "&#{};", u32::from(letter)),
            // XML has no way to write these.
            '\0'..='\t' | '\u{b}'..='\u{1f}' | '\u{fffe}' | '\u{ffff}' => f.write_str("\u{fffd}"),
            _ => write!(f, "{letter}"),
        })
    }
}

impl Display for Chart {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let [left, top, width, height] = PLOT;
        let [all_wide, all_high] = SIZE;
        let place = self.projection();
        let title = Text(&self.title);
        writeln!(
            f,
            "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 {all_wide} \
                {all_high}\" role=\"img\" aria-label=\"{title}\" \
                font-family=\"sans-serif\" font-size=\"13\" class=\"{NO_FORMULAS}\">"
        )?;
        writeln!(
            f,
            "<rect width=\"100%\" height=\"100%\" fill=\"white\"/><text \
                x=\"{left}\" y=\"25\" font-size=\"16\" \
                font-weight=\"bold\">{title}</text>"
        )?;
        writeln!(f, r#"<g transform="translate({left} {top})">"#)?;
        self.write_axes(f)?;
        writeln!(
            f,
            "<svg width=\"{width}\" height=\"{height}\" fill=\"none\" \
                stroke-linejoin=\"round\">"
        )?;
        for series in &self.series {
            write_series(
                f,
                series,
                series.paths.iter().map(|path| path.iter().map(|&point| place(point)).collect()),
            )?;
        }
        if self.geographic {
            self.write_outlines(f)?;
        }
        if self.has_scale_bar {
            self.write_scale_bar(f)?;
        }
        for ([x, y], text) in self.labels.iter().map(|(at, text)| (place(*at), Text(text))) {
            let (anchor, x) = if x > width - 60.0 { ("end", x - 6.0) } else { ("start", x + 6.0) };
            writeln!(
                f,
                "<text x=\"{x:.1}\" y=\"{:.1}\" text-anchor=\"{anchor}\" \
                font-size=\"11\" fill=\"black\" stroke=\"white\" stroke-width=\"2\" \
                paint-order=\"stroke\">{text}</text>",
                y - 6.0
            )?;
        }
        writeln!(
            f,
            "</svg><rect \
                width=\"{width}\" height=\"{height}\" fill=\"none\" stroke=\"black\"/>"
        )?;
        self.write_legend(f)?;
        writeln!(f, "</g></svg>")
    }
}

impl Chart {
    fn write_axes(&self, f: &mut Formatter) -> fmt::Result {
        let [.., width, height] = PLOT;
        let place = self.projection();
        for (axis, [low, high]) in self.ranges().into_iter().enumerate() {
            let is_logarithm = axis == 1 && self.logarithmic;
            let step = round_step(high - low, [10.0, 8.0][axis]).max(f64::from(is_logarithm));
            let ticks = (0..12)
                .map(|tick| ((low / step).ceil() + f64::from(tick)) * step)
                .take_while(|&value| value <= high);
            for value in ticks.filter(|value| !self.geographic || axis == 0 || value.abs() <= 90.0)
            {
                let at = place([value; 2])[axis];
                let decimals = (-step.log10() - 1e-9).ceil().max(0.0) as usize;
                let degrees = 180.0 - (180.0 - value).rem_euclid(360.0);
                let side = [["E", "W"], ["N", "S"]][axis][usize::from(degrees < 0.0)];
                let text = if self.geographic {
                    format!("{:.decimals$}°{side}", degrees.abs())
                } else if is_logarithm {
                    format!("1e{}", value + 0.0)
                } else {
                    format!("{:.decimals$}", value + 0.0)
                };
                let (line, [x, y], anchor) = match axis {
                    0 => (format!("M{at:.1} 0V{height}"), [at, height + 18.0], "middle"),
                    _ => (format!("M0 {at:.1}H{width}"), [-6.0, at + 4.0], "end"),
                };
                writeln!(
                    f,
                    "<path d=\"{line}\" stroke=\"#e3e3e3\"/><text x=\"{x:.1}\" \
                y=\"{y:.1}\" text-anchor=\"{anchor}\">{text}</text>"
                )?;
            }
        }
        writeln!(
            f,
            r#"<text x="{}" y="{}" text-anchor="middle">{}</text>"#,
            width / 2.0,
            height + 42.0,
            Text(&self.axes[0])
        )?;
        writeln!(
            f,
            "<text transform=\"translate(-62 {}) rotate(-90)\" \
                text-anchor=\"middle\">{}</text>",
            height / 2.0,
            Text(&self.axes[1])
        )
    }

    fn write_legend(&self, f: &mut Formatter) -> fmt::Result {
        let mut named = Vec::<&Series>::new();
        for series in self.series.iter().filter(|series| !series.name.is_empty()) {
            if named.len() < MOST_IN_LEGEND && named.iter().all(|other| other.name != series.name) {
                named.push(series);
            }
        }
        for (row, series) in (0..).zip(named) {
            let x = PLOT[2] + 12.0;
            let y = 10.0 + 20.0 * f64::from(row);
            let key = match series.style {
                Style::Dots(_) | Style::Squares => vec![[x + 11.0, y]],
                Style::Area => rectangle([x, x + 22.0], [y - 6.0, y + 6.0]).to_vec(),
                _ => vec![[x, y], [x + 22.0, y]],
            };
            let style = if let Style::Dots(size) = series.style {
                Style::Dots(size.max(4.0))
            } else {
                series.style
            };
            write_series(
                f,
                &Series { name: String::new(), style, paths: Vec::new(), ..*series },
                [key].into_iter(),
            )?;
            let name = String::from_iter(series.name.chars().take(LONGEST_NAME));
            writeln!(f, r#"<text x="{}" y="{}">{}</text>"#, x + 28.0, y + 4.0, Text(&name))?;
        }
        Ok(())
    }
}

fn write_series(
    f: &mut Formatter,
    series: &Series,
    paths: impl Iterator<Item = Vec<Point>>,
) -> fmt::Result {
    let (paint, attributes) = match series.style {
        Style::Line => ("stroke", r#"stroke-width="1.8""#.to_owned()),
        Style::Dashed => ("stroke", r#"stroke-width="1.5" stroke-dasharray="6 4""#.to_owned()),
        Style::Band => {
            ("stroke", r#"stroke-width="9" stroke-linecap="round" opacity="0.3""#.to_owned())
        }
        Style::Faint => ("stroke", r#"stroke-width="0.5" opacity="0.45""#.to_owned()),
        Style::Dots(size) => ("stroke", format!(r#"stroke-width="{size}" stroke-linecap="round""#)),
        Style::Squares => ("stroke", r#"stroke-width="6" stroke-linecap="square""#.to_owned()),
        Style::Area => ("fill", r#"opacity="0.45""#.to_owned()),
    };
    write!(f, r#"<path {paint}="{}" {attributes} d=""#, series.colour)?;
    let is_dotted = matches!(series.style, Style::Dots(_) | Style::Squares);
    for (place, [x, y]) in paths.flat_map(|path| path.into_iter().enumerate()) {
        write!(
            f,
            "{}{x:.1} {y:.1}{}",
            if is_dotted || place == 0 { "M" } else { "L" },
            if is_dotted { "h.01" } else { "" }
        )?;
    }
    writeln!(f, r#""><title>{}</title></path>"#, Text(&series.name))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_ends_neither_an_element_nor_a_block_of_markdown() {
        let mut chart = Chart::map("\"><script>\n\n[link](javascript:alert(1))");
        chart.label([0.5, 0.5], "</text><script>\r\n\r\n");
        let svg = chart.to_string();
        assert!(!svg.contains("<script") && !svg.contains("\n\n") && !svg.contains('\r'));
    }

    #[test]
    fn the_scale_bar_holds_at_the_latitude_that_it_names() {
        // At 60°N, 22° of longitude are 660 NM: one to a pixel.
        let chart = Chart { view: Some([[0.0, 22.0], [56.5, 63.5]]), ..Chart::earth("", 60.0) };
        let svg = chart.to_string();
        assert!(svg.contains("v5h100.0v-5") && svg.contains(">100 NM at 60°N<"));
        assert!(svg.contains("class=\"coasts\"") && svg.contains("Natural Earth"));
        assert!(svg.len() < 30_000, "only the outlines in view belong in a figure");
    }
}
