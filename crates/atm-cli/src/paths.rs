//! `atm paths`.

use std::path::PathBuf;
use std::time::Instant;

use atm_opt::grid::GridNode;
use atm_opt::io::{read_grid_agents, read_grid_map};
use atm_opt::timeexp::BranchAndRepair;
use atm_opt::timeexp::paths::{Deepening, PathFinding};
use clap::Args;
use serde_json::json;

use crate::backend::TrajectoryMethod;
use crate::failure::{Failure, flag};
use crate::report::{self, Report, counted};
use crate::solving;

#[derive(Args)]
pub struct Arguments {
    /// A Moving AI .map file
    map: PathBuf,
    /// A Moving AI .scen file
    scenario: PathBuf,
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
    let (started, name) = (Instant::now(), arguments.scenario.display().to_string());
    let out = report::output(arguments.out.as_deref(), [&*arguments.map, &arguments.scenario])?;
    let solver = arguments
        .method
        .milp()?
        .map_or_else(|| Deepening::new(BranchAndRepair::default().with_seed(arguments.search.seed)), Deepening::new);
    let map = read_grid_map(&arguments.map)?;
    let all = read_grid_agents(&arguments.scenario, &map)?;
    let count = arguments.agents.unwrap_or(all.len());
    let agents = all
        .get(..count)
        .ok_or_else(|| Failure::Input(format!("--agents {count}: {name} has {}", counted(all.len(), "agent"))))?;
    let problem = flag(&name, PathFinding::new(map.open, agents.iter().map(|ends| ends.map(GridNode::from))))?;

    let mut report = Report::default();
    let outcome = arguments.search.start(started).solve(&solver, &problem, &mut report)?;
    report.field("agents", count);
    report.line(format_args!("{}{}", counted(count, "agent"), solving::cost_and_bound(&outcome)));
    outcome.diagnosis().into_iter().for_each(|agent| report.line(format_args!("agent {agent} cannot reach its goal")));
    if let Some((out, paths)) = out.zip(outcome.plan()) {
        out.write(|out| writeln!(out, "{}", json!(paths)))?;
    }
    Ok(report)
}
