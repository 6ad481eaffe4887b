//! A page that opens offline.

use std::fmt::{self, Display};

use crate::explorer;
use crate::figure::Figure;
use crate::svg::{NO_FORMULAS, Text};

const MOST_LINES: usize = 2000;
/// What the maps to explore may take of a page's 10 MB.
const MOST_BYTES_OF_MAPS: usize = 9_400_000;
const HEAD: &str = concat!(
    r#"<!doctype html><html lang="en"><meta charset="utf-8">"#,
    r#"<meta name="viewport" content="width=device-width">"#,
    "\n",
    r#"<link rel="icon" href="data:,">"#,
);
const STYLE: &str = "body{font-family:sans-serif;max-width:60rem;margin:1.5rem auto;\
    padding:0 1rem;color:#111}dl{display:flex;flex-wrap:wrap;gap:.6rem}\
    dl div{border:1px solid #bbb;border-radius:4px;padding:.5rem .9rem}\
    dt{font-size:.8rem;color:#555}dd{margin:0;font-size:1.15rem;font-weight:bold}\
    figure{margin:1.5rem 0}pre{overflow:auto;background:#f5f5f5;padding:1rem}";

/// Headlines, figures and a text. It shows as one HTML file that needs no network. Whatever it is
/// given stays text, so names from users' files are safe.
#[derive(Clone, Debug)]
#[must_use]
pub struct Page {
    title: String,
    headlines: Vec<(String, String)>,
    figures: Vec<Figure>,
    text: String,
}

impl Page {
    /// A page that has only this title.
    pub fn new(title: impl Display) -> Self {
        Self {
            title: title.to_string(),
            headlines: Vec::new(),
            figures: Vec::new(),
            text: String::new(),
        }
    }

    /// Adds a named value to those at the top.
    pub fn with_headline(mut self, name: impl Display, value: impl Display) -> Self {
        self.headlines.push((name.to_string(), value.to_string()));
        self
    }

    /// Adds figures below those that it has.
    pub fn with_figures(mut self, figures: impl IntoIterator<Item = Figure>) -> Self {
        self.figures.extend(figures);
        self
    }

    /// Sets the summary at the end, which keeps its lines and its columns. It is cut after 2,000
    /// lines.
    pub fn with_text(self, text: impl Display) -> Self {
        Self { text: text.to_string(), ..self }
    }

    /// Its figures, from the top.
    pub fn figures(&self) -> &[Figure] {
        &self.figures
    }
}

impl Display for Page {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let title = Text(&self.title);
        let maps = Vec::from_iter(self.figures.iter().filter_map(|one| one.0.explorer.as_ref()));
        let map_style = if maps.is_empty() { "" } else { explorer::STYLE };
        writeln!(f, "{HEAD}<title>{title}</title><style>{STYLE}{map_style}</style>")?;
        writeln!(f, r#"<main class="{NO_FORMULAS}"><h1>{title}</h1><dl>"#)?;
        for (name, value) in &self.headlines {
            writeln!(f, "<div><dt>{}</dt><dd>{}</dd></div>", Text(name), Text(value))?;
        }
        writeln!(f, "</dl>")?;
        let mut room = MOST_BYTES_OF_MAPS.saturating_sub(maps.iter().map(|json| json.len()).sum());
        for figure in &self.figures {
            writeln!(f, "<figure>")?;
            let svg = figure.to_string();
            if let Some(json) = &figure.0.explorer {
                // The script replaces the SVG, which is there for a reader who runs no scripts.
                if let Some(rest) = room.checked_sub(svg.len()) {
                    room = rest;
                    f.write_str(&svg)?;
                } else {
                    writeln!(f, "<p>{}: this map needs JavaScript.</p>", Text(figure.title()))?;
                }
                explorer::write(f, json)?;
            } else {
                f.write_str(&svg)?;
            }
            writeln!(f, "</figure>")?;
        }
        if !self.text.is_empty() {
            let mut lines = self.text.lines();
            let shown = Vec::from_iter(lines.by_ref().take(MOST_LINES)).join("\n");
            let more = lines.next().map_or("", |_| "\nand more, which the whole summary has");
            write!(f, "<h2>Summary</h2><pre>{}{more}</pre>", Text(&shown))?;
        }
        writeln!(f, "</main></html>")
    }
}
