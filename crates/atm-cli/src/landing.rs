//! `atm landing`.

use std::path::PathBuf;
use std::time::Instant;

use atm_opt::io::{IntoSource, read_airland};
use atm_opt::timeexp::landing::{Aircraft, LabelSearch, Landing};
use clap::{Args, ValueEnum};
use serde_json::json;

use crate::failure::{Failure, flag};
use crate::in_file::InFile;
use crate::output;
use crate::report::{Report, counted};
use crate::{figures, solving};

#[derive(Args)]
pub struct Arguments {
    /// The aircraft, in the format of OR-Library's airland files
    airland: InFile,
    /// Runways that are all alike, with no separation between them
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u8).range(1..=16))]
    runways: u8,
    /// Write the schedule as JSON
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// The method
    #[arg(long, value_name = "NAME", default_value = "label-search", help_heading = "Search")]
    method: Method,
    #[command(flatten)]
    search: solving::Arguments,
}

#[derive(Clone, Copy, ValueEnum)]
enum Method {
    /// Ours: a search in order of time, with a Lagrangian bound
    LabelSearch,
}

pub fn run(arguments: &Arguments) -> Result<Report, Failure> {
    let (started, Method::LabelSearch) = (Instant::now(), arguments.method);
    let (out, mut report) = (output::claim(arguments.out.as_deref(), [&*arguments.airland])?, Report::default());
    let problem = problem(&arguments.airland, arguments.runways)?;
    let outcome = arguments.search.start(started).solve(&LabelSearch::default(), &problem, &mut report)?;
    report.field("aircraft", problem.aircraft().len());
    report.field("runways", problem.runways());
    report.line(format_args!(
        "{} aircraft on {}{}",
        problem.aircraft().len(),
        counted(problem.runways(), "runway"),
        solving::cost_and_bound(&outcome)
    ));
    if let Some((out, schedule)) = out.zip(outcome.plan()) {
        out.write(|out| writeln!(out, "{}", json!(schedule)))?;
    }
    report.draw(move || Vec::from_iter(outcome.plan().map(|plan| figures::schedules::of_landings(&problem, plan))));
    Ok(report)
}

pub fn problem(source: impl IntoSource, runways: u8) -> Result<Landing, Failure> {
    let source = source.into_source()?;
    let (name, rows) = (source.name().display().to_string(), read_airland(source)?);
    let aircraft =
        rows.iter().map(|row| Aircraft::new(row.earliest..=row.latest, row.target, row.cost_early, row.cost_late));
    let problem = Landing::new(aircraft, |leader, follower| rows[leader].separations[follower], runways.into());
    flag(&name, problem)
}
