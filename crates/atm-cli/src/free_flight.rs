//! `atm freeflight`.

use std::path::PathBuf;
use std::time::Instant;

use atm_opt::free_flight::{self, Refinement, Scenario};
use atm_opt::io::read_json;
use atm_opt::{Frame, Solved, Solver};
use clap::Args;

use crate::backend::TrajectoryMethod;
use crate::ending::{Ended, end};
use crate::failure::{Failure, flag};
use crate::in_file::InFile;
use crate::{fleet, output, solving};

#[derive(Args)]
pub struct Arguments {
    /// The problem, in the format atm-freeflight/1
    problem: InFile,
    /// Write the plan as flat trajectories
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Make only the first so many of the problem's refinements
    #[arg(long, value_name = "N")]
    refinements: Option<usize>,
    /// Refine whole trajectories at once, even where the problem has a rolling horizon
    #[arg(long = "static")]
    at_once: bool,
    #[command(flatten)]
    fleet: fleet::Arguments,
    #[command(flatten)]
    method: TrajectoryMethod,
    #[command(flatten)]
    search: solving::Arguments,
}

pub async fn run(arguments: &Arguments) -> Ended {
    let started = Instant::now();
    let out = output::claim(
        arguments.out.as_deref(),
        arguments.fleet.paths().chain([&*arguments.problem]),
    )?;
    let format = output::traffic_format(arguments.out.as_deref(), Some(Frame::Plane))?;
    let ours = Refinement::default().with_seed(arguments.search.seed);
    let solver = arguments.method.milp()?.map_or(ours, Refinement::new);
    let scenario: Scenario = read_json(&arguments.problem)?;
    let all = scenario.refinements();
    let count = arguments.refinements.unwrap_or(all.len());
    let too_many =
        || Failure::input(format!("--refinements {count}: the problem has {}", all.len()));
    let tubes = all.get(..count).ok_or_else(too_many)?.iter();
    let tubes =
        Vec::from_iter(tubes.map(|&tube| if arguments.at_once { tube.at_once() } else { tube }));
    let problem = free_flight::problem(scenario.with_refinements(tubes), &arguments.fleet.load()?);
    let problem = flag(&arguments.problem.display().to_string(), problem)?;

    let (outcome, stages) =
        arguments.search.start(started).watch(|limits| solver.solve_stages(&problem, limits))?;
    let solved = Solved::new(&problem, solver.name(), outcome);
    if let Some(plan) = solved.outcome.plan() {
        output::write_traffic("plan", out, format, plan.traffic())?;
    }
    end(solved.summary(&stages), || solved.figures(&stages)).await
}
