//! `--report`: a page that opens offline, or its main figure.

pub mod chart;
mod svg;

use std::io::{self, Write};
use std::path::Path;

use atm_opt::io::OutputFile;
use serde_json::Value;

use self::chart::Chart;
use self::svg::Text;
use crate::failure::Failure;
use crate::report::{Report, note};
use crate::{figures, output};

const MOST_LINES: usize = 2000;
const STYLE: &str = "body{font-family:sans-serif;max-width:60rem;margin:1.5rem auto;padding:0 1rem;color:#111}\
    dl{display:flex;flex-wrap:wrap;gap:.6rem}dl div{border:1px solid #bbb;border-radius:4px;padding:.5rem .9rem}\
    dt{font-size:.8rem;color:#555}dd{margin:0;font-size:1.15rem;font-weight:bold}figure{margin:1.5rem 0}\
    pre{overflow:auto;background:#f5f5f5;padding:1rem}form{display:flex;flex-wrap:wrap;gap:.8rem;align-items:center}\
    input[type=range]{flex:1}output{width:100%}";

pub struct PageFile {
    file: OutputFile,
    is_svg: bool,
}

impl PageFile {
    /// Fails, before any work, if it cannot be written.
    pub fn new(path: &Path) -> Result<Option<Self>, Failure> {
        let is_svg = match path.extension().unwrap_or_default().to_string_lossy().to_lowercase().as_str() {
            "html" | "htm" => false,
            "svg" => true,
            _ => {
                return Err(Failure::Input(format!("--report {}: the name must end in .html or .svg", path.display())));
            }
        };
        Ok(output::claim(Some(path), [])?.map(|file| Self { file, is_svg }))
    }

    pub fn write(self, command: &str, report: &mut Report) -> Result<(), Failure> {
        let mut charts = report.figures.take().map_or(Vec::new(), |draw| draw());
        charts.extend(figures::convergence::of_search(&report.history));
        charts.retain(|chart| !chart.series.is_empty());
        match charts.first() {
            _ if !self.is_svg => self.file.write(|out| write_html(out, command, report, &charts))?,
            Some(main) => self.file.write(|out| write!(out, "{main}"))?,
            None => note(
                "warning: there is nothing to draw, so no figure was written, and any file of that name is as it was",
            ),
        }
        Ok(())
    }
}

/// What comes first.
fn headlines(report: &Report) -> Vec<(&'static str, String)> {
    let text = |name: &str| report.get(name).map(|value| value.as_str().map_or(value.to_string(), str::to_owned));
    // Only a plan that has passed the checker has either status.
    let verdict = text("status").map(|status| match (status.as_str(), text("conflict_pairs_after")) {
        ("optimal" | "feasible", _) => "passed".to_owned(),
        (_, Some(left)) => format!("failed; pairs still in conflict: {left}"),
        _ if report.get("periods").is_some() => "not every period has a plan".to_owned(),
        _ => "no plan to check".to_owned(),
    });
    let runs = report.get("runs").and_then(Value::as_array).map(|runs| {
        format!(
            "passed the plans of {} of {} runs; the rest have none",
            runs.iter().filter(|run| !run["cost"].is_null()).count(),
            runs.len()
        )
    });
    let is_valid = verdict.as_deref() == Some("passed");
    let periods = report.get("periods").and_then(Value::as_array).into_iter().flatten();
    let widest = periods.filter_map(|period| period["gap"].as_f64()).reduce(f64::max);
    let gap = report.get("gap").and_then(Value::as_f64).or(widest).map(|gap| format!("{:.2} %", 100.0 * gap));
    let first = [
        ("status", text("status")),
        ("checker", verdict.or(runs)),
        (if widest.is_some() { "widest gap" } else { "gap" }, gap),
    ];
    let named = [
        ("cost", "cost"),
        ("bound", "bound"),
        ("the bound holds for", "bound_holds_for"),
        ("method", "method"),
        ("flights", "flights"),
        ("pairs in conflict", "conflict_pairs"),
    ];
    first
        .into_iter()
        .chain(named.map(|(title, name)| (title, text(name).filter(|_| is_valid || name != "cost"))))
        .filter_map(|(title, value)| Some((title, value?)))
        .collect()
}

fn write_html(out: &mut dyn Write, command: &str, report: &Report, charts: &[Chart]) -> io::Result<()> {
    writeln!(
        out,
        r#"<!doctype html><html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width">"#
    )?;
    writeln!(
        out,
        r#"<link rel="icon" href="data:,"><title>atm {command}</title><style>{STYLE}</style><h1>atm {command}</h1><dl>"#
    )?;
    for (title, value) in headlines(report) {
        writeln!(out, "<div><dt>{title}</dt><dd>{}</dd></div>", Text(&value))?;
    }
    writeln!(out, "</dl>")?;
    for chart in charts {
        writeln!(out, "<figure>{chart}")?;
        if let Some(film) = &chart.film {
            writeln!(
                out,
                r#"<form><button type="button">Play</button><input type="range" aria-label="time"><select aria-label="traffic">"#
            )?;
            writeln!(out, "<option>as planned</option><option>as filed</option></select><output></output></form>")?;
            writeln!(out, "<script>{{const film = {film};\n{}}}</script>", include_str!("player.js"))?;
        }
        writeln!(out, "</figure>")?;
    }
    let lines = report.lines();
    let more = if lines.len() > MOST_LINES { "\nand more, which the command prints" } else { "" };
    writeln!(out, "<h2>Summary</h2><pre>{}{more}</pre></html>", Text(&lines[..lines.len().min(MOST_LINES)].join("\n")))
}
