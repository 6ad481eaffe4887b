//! `atm landing`.

use std::path::PathBuf;
use std::time::Instant;

use atm_opt::landing::{LabelSearch, read_problem};
use clap::{Args, ValueEnum};

use crate::ending::{Ended, end};
use crate::in_file::InFile;
use crate::{output, solving};

#[derive(Args)]
pub struct Arguments {
    /// The aircraft, in the format of OR-Library's airland files
    airland: InFile,
    /// Runways that are all alike, with no separation between them
    #[arg(long, value_name = "N", default_value_t = 1)]
    #[arg(value_parser = clap::value_parser!(u8).range(1..=16))]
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

pub async fn run(arguments: &Arguments) -> Ended {
    let started = Instant::now();
    let Method::LabelSearch = arguments.method;
    let out = output::claim(arguments.out.as_deref(), [&*arguments.airland])?;
    let problem = read_problem(&arguments.airland, arguments.runways.into())?;
    let solved = arguments.search.start(started).solve(&LabelSearch::default(), &problem)?;
    output::write_json("plan", out, solved.outcome.plan())?;
    end(solved.summary(), || solved.figures()).await
}
