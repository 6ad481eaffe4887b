//! `atm route`.

use std::path::PathBuf;
use std::time::Instant;

use atm_opt::io::read_json;
use atm_opt::routing::{BranchAndCut, ScheduledRouting, Stacked};
use atm_opt::{Frame, Solved, Solver};
use clap::{Args, ValueEnum};

use crate::ending::{Ended, end};
use crate::failure::{Failure, flag};
use crate::in_file::InFile;
use crate::{output, solving};

#[derive(Args)]
pub struct Arguments {
    /// The problem, in the format atm-routing/1
    problem: InFile,
    /// Write the plan as flat trajectories in CSV, or whole if the name ends in .json
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// The method
    #[arg(long, value_name = "NAME", default_value = "branch-and-cut", help_heading = "Search")]
    method: Method,
    /// Call a plan optimal once none can be cheaper by this share [default: 0.0005]
    #[arg(long, value_name = "SHARE", help_heading = "Search")]
    gap: Option<f64>,
    #[command(flatten)]
    search: solving::Arguments,
}

#[derive(Clone, Copy, ValueEnum)]
enum Method {
    /// Ours: global, with a bound
    BranchAndCut,
    /// The paper's: every mode, each with a local method
    Stacked,
}

pub async fn run(arguments: &Arguments) -> Ended {
    let started = Instant::now();
    let name = arguments.out.as_deref();
    let out = output::claim(name, [&*arguments.problem])?;
    let is_whole = output::is_json(name);
    let format = output::traffic_format(name.filter(|_| !is_whole), Some(Frame::Plane))?;
    let problem: ScheduledRouting = read_json(&arguments.problem)?;
    let search = arguments.search.start(started);
    let (solved, modes) = match (arguments.method, arguments.gap) {
        (Method::BranchAndCut, gap) => {
            let ours = BranchAndCut::default();
            let solver =
                if let Some(gap) = gap { flag("--gap", ours.with_gap(gap))? } else { ours };
            (search.solve(&solver, &problem)?, None)
        }
        (Method::Stacked, Some(_)) => {
            return Err(Failure::input("--method stacked has no bound, and so no --gap"));
        }
        (Method::Stacked, None) => {
            let (outcome, modes) =
                search.watch(|limits| Stacked::default().solve_modes(&problem, limits))?;
            (Solved::new(&problem, Stacked::default().name(), outcome), Some(modes))
        }
    };
    if let Some(plan) = solved.outcome.plan() {
        let (whole, flat) = if is_whole { (out, None) } else { (None, out) };
        output::write_json("plan", whole, Some(plan))?;
        let flown = || problem.traffic_of(plan).map_err(Failure::internal);
        output::write_any_traffic("trajectories", flat, format, flown)?;
    }
    end(solved.summary(modes.as_deref())?, || solved.figures()).await
}
