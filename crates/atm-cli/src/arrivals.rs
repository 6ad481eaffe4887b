//! `atm arrivals`.

use std::path::PathBuf;
use std::time::Instant;

use atm_opt::arrival_trees::{
    ArrivalTrees, AsFlown, Periods, PeriodsFile, Plan, PlannedPeriods, TreeSearch, WithoutMargin,
};
use atm_opt::io::ArrivalList;
use atm_opt::milp::ArrivalMilp;
use atm_opt::report::Figure;
use atm_opt::{Solver, Summary, TimeSpan};
use clap::{Args, ValueEnum};

use crate::arrivals_separation::Distances;
use crate::backend::BackendName;
use crate::ending::{Ended, end};
use crate::export::export;
use crate::failure::{Failure, flag};
use crate::in_file::InFile;
use crate::{arrivals_input, layout, output, solving};

#[derive(Args)]
#[command(allow_negative_numbers = true)]
pub struct Arguments {
    /// The problem, or with --aircraft the terminal area, in the format atm-arrivals/1
    problem: InFile,
    /// Write the plan as JSON; with --period-s, each period's problem and plan
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Write the plan as 4D trajectories, in CSV or by the name as .geojson, .so6 or BlueSky's .scn
    #[arg(long, value_name = "FILE", conflicts_with = "export")]
    trajectories: Option<PathBuf>,
    #[command(flatten)]
    input: arrivals_input::Arguments,
    #[command(flatten)]
    distances: Distances,

    /// Plan in periods of this length, each with the tree and the aircraft left by the one before
    #[arg(long, value_name = "SECONDS", help_heading = "Periods")]
    period_s: Option<f64>,
    /// Widen a period's window, a minute at a time, until it has a plan
    #[arg(long, requires = "period_s", help_heading = "Periods")]
    widen_windows: bool,

    /// The method
    #[arg(long, value_name = "NAME", default_value = "tree-search", help_heading = "Search")]
    method: Method,
    /// The MILP solver (MILP methods) [default: microlp]
    #[arg(long, value_name = "NAME", help_heading = "Search")]
    backend: Option<BackendName>,
    /// Write the model as .mps or .lp, and do not solve it (MILP methods)
    #[arg(long, value_name = "FILE", conflicts_with_all = ["period_s", "out"])]
    #[arg(help_heading = "Search")]
    export: Option<PathBuf>,
    /// If there is no plan, look neither for the smallest window nor for the aircraft at fault
    #[arg(long, help_heading = "Search")]
    no_explanation: bool,
    #[command(flatten)]
    search: solving::Arguments,
    #[command(flatten)]
    layout: layout::Arguments,
}

#[derive(Clone, Copy, ValueEnum)]
enum Method {
    /// Ours: branch and bound, with no MILP solver
    TreeSearch,
    /// The arc and flow model, M1
    CompactMilp,
    /// The Dantzig-Wolfe model, M2
    PathMilp,
}

pub async fn run(arguments: &Arguments) -> Ended {
    let started = Instant::now();
    let inputs = || arguments.input.paths().chain([&*arguments.problem]);
    let out = output::claim(arguments.out.as_deref().or(arguments.export.as_deref()), inputs())?;
    let milp = arguments.milp()?;
    let trajectories = output::claim(arguments.trajectories.as_deref(), inputs())?;
    let (problem, list) = arguments.input.load(
        &arguments.problem,
        &arguments.layout,
        arguments.period_s.is_some(),
    )?;
    let problem = arguments.distances.apply(problem)?;
    let runway = problem.area().grid().position(problem.area().route_finder().runway());
    let format = output::traffic_format(arguments.trajectories.as_deref(), Some(runway.frame()))?;
    let out = match (&arguments.export, &milp, out) {
        (Some(path), Some(milp), Some(out)) => {
            return end(export(milp.model(&problem)?, path, out)?, Vec::new).await;
        }
        (.., out) => out,
    };
    let ours = TreeSearch::default();
    let solver: &(dyn Solver<ArrivalTrees> + Sync) =
        if let Some(milp) = &milp { milp } else { &ours };
    let search = arguments.search.start(started);
    let explaining = || (!arguments.no_explanation).then(|| search.remaining());

    let planner = arguments.planner()?;
    let without_margin =
        search.watch(|limits| WithoutMargin::plan(&problem, planner.as_ref(), solver, limits))?;
    let beside = Beside { list, without_margin };

    let Some(planner) = planner else {
        let solved = search.solve(solver, &problem)?;
        output::write_json("plan", out, solved.outcome.plan())?;
        if solved.outcome.plan().is_some() {
            let flown = || Ok(solved.trajectories()?);
            output::write_any_traffic("trajectories", trajectories, format, flown)?;
        }
        let plan = solved.outcome.plan().map(|plan| (&problem, plan));
        let summary = solved.summary(explaining().as_ref())?;
        return beside.end(plan.as_slice(), summary, || solved.figures()).await;
    };
    let periods = search.watch(|limits| planner.plan(&problem, solver, limits))?;
    let planned = PlannedPeriods::new(&problem, solver.name(), &periods);
    let mut plans = Vec::new();
    if planned.is_complete() {
        output::write_json("plan", out, Some(&PeriodsFile::of(&periods)?))?;
        output::write_traffic("trajectories", trajectories, format, &planned.trajectories()?)?;
        plans = planned.plans();
    }
    beside.end(&plans, planned.summary(explaining().as_ref())?, || planned.figures()).await
}

/// What a plan is set beside.
struct Beside {
    list: ArrivalList,
    without_margin: Option<WithoutMargin>,
}

impl Beside {
    /// `plans` is empty unless all aircraft have one.
    async fn end(
        &self,
        plans: &[(&ArrivalTrees, &Plan)],
        mut summary: Summary,
        figures: impl FnOnce() -> Vec<Figure>,
    ) -> Ended {
        if let Some(without_margin) = self.without_margin.as_ref().filter(|_| !plans.is_empty()) {
            summary = summary.followed_by(without_margin.summary(plans));
        }
        match AsFlown::new(&self.list, plans) {
            Some(flown) => {
                end(summary.followed_by(flown.summary()), || {
                    figures().into_iter().chain(flown.figures()).collect()
                })
                .await
            }
            None => end(summary, figures).await,
        }
    }
}

impl Arguments {
    fn planner(&self) -> Result<Option<Periods>, Failure> {
        let Some(length_s) = self.period_s else { return Ok(None) };
        let mut planner = flag("--period-s", Periods::new(TimeSpan::seconds(length_s)))?;
        if let Some(most) = self.input.max_changed_edges {
            planner = planner.with_max_changed_edges(most);
        }
        Ok(Some(planner.with_widened_windows(self.widen_windows)))
    }

    fn milp(&self) -> Result<Option<ArrivalMilp>, Failure> {
        let milp = match self.method {
            Method::CompactMilp => ArrivalMilp::compact(),
            Method::PathMilp => ArrivalMilp::path(),
            Method::TreeSearch if self.backend.is_none() && self.export.is_none() => {
                return Ok(None);
            }
            Method::TreeSearch => {
                return Err(Failure::input(
                    "--backend and --export go only with --method compact-milp or path-milp",
                ));
            }
        };

        Ok(Some(milp.with_backend(BackendName::chosen(self.backend))))
    }
}
