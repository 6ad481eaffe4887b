//! `atm paths`.

use std::path::PathBuf;
use std::time::Instant;

use atm_opt::paths::{Deepening, read_problem};
use clap::Args;

use crate::backend::TrajectoryMethod;
use crate::ending::{Ended, end};
use crate::in_file::InFile;
use crate::{output, solving};

#[derive(Args)]
pub struct Arguments {
    /// A Moving AI .map file
    map: InFile,
    /// A Moving AI .scen file
    scenario: InFile,
    /// Take the scenario's first so many agents [default: all]
    #[arg(long, value_name = "K")]
    agents: Option<usize>,
    /// Write the paths as JSON
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    #[command(flatten)]
    method: TrajectoryMethod,
    #[command(flatten)]
    search: solving::Arguments,
}

pub async fn run(arguments: &Arguments) -> Ended {
    let started = Instant::now();
    let out = output::claim(arguments.out.as_deref(), [&*arguments.map, &arguments.scenario])?;
    let ours = || Deepening::default().with_seed(arguments.search.seed);
    let solver = arguments.method.milp()?.map_or_else(ours, Deepening::new);
    let problem = read_problem(&arguments.map, &arguments.scenario, arguments.agents)?;
    let solved = arguments.search.start(started).solve(&solver, &problem)?;
    output::write_json("plan", out, solved.outcome.plan())?;
    end(solved.summary(), || solved.figures()).await
}
