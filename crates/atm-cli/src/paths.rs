//! `atm paths`.

use std::path::PathBuf;
use std::time::Instant;

use atm_opt::grid::GridNode;
use atm_opt::io::{IntoSource, read_grid_agents, read_grid_map};
use atm_opt::timeexp::BranchAndRepair;
use atm_opt::timeexp::paths::{Deepening, PathFinding};
use clap::Args;
use serde_json::json;

use crate::backend::TrajectoryMethod;
use crate::failure::{Failure, flag};
use crate::in_file::InFile;
use crate::output;
use crate::report::{Report, counted};
use crate::{figures, solving};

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

pub fn run(arguments: &Arguments) -> Result<Report, Failure> {
    let started = Instant::now();
    let out = output::claim(arguments.out.as_deref(), [&*arguments.map, &arguments.scenario])?;
    let solver = arguments
        .method
        .milp()?
        .map_or_else(|| Deepening::new(BranchAndRepair::default().with_seed(arguments.search.seed)), Deepening::new);
    let problem = problem(&arguments.map, &arguments.scenario, arguments.agents)?;

    let (count, mut report) = (problem.agents().len(), Report::default());
    let outcome = arguments.search.start(started).solve(&solver, &problem, &mut report)?;
    report.field("agents", count);
    report.line(format_args!("{}{}", counted(count, "agent"), solving::cost_and_bound(&outcome)));
    outcome.diagnosis().into_iter().for_each(|diagnosis| report.line(diagnosis));
    if let Some((out, paths)) = out.zip(outcome.plan()) {
        out.write(|out| writeln!(out, "{}", json!(paths)))?;
    }
    report.draw(move || vec![figures::schedules::of_paths(&problem, outcome.plan())]);
    Ok(report)
}

/// With the first `count` agents, or all.
pub fn problem(map: impl IntoSource, scenario: &InFile, count: Option<usize>) -> Result<PathFinding, Failure> {
    let (map, name) = (read_grid_map(map)?, scenario.display().to_string());
    let all = read_grid_agents(scenario, &map)?;
    let count = count.unwrap_or(all.len());
    let agents = all
        .get(..count)
        .ok_or_else(|| Failure::Input(format!("--agents {count}: {name} has {}", counted(all.len(), "agent"))))?;
    flag(&name, PathFinding::new(map.open, agents.iter().map(|ends| ends.map(GridNode::from))))
}
