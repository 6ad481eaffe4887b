//! `atm arrivals`.

mod descents;
mod in_space;
pub mod input;
pub mod periods_file;
mod summary;

use std::path::{Path, PathBuf};
use std::time::Instant;

use atm_opt::arrivals::{ArrivalTrees, Period, Periods, TreeSearch};
use atm_opt::io::{OutputFile, ending};
use atm_opt::milp::{ArrivalMilp, Model};
use atm_opt::{Solver, Status, TimeSpan};
use clap::{Args, ValueEnum};
use serde_json::json;

use crate::backend::BackendName;
use crate::failure::{Failure, flag};
use crate::in_file::InFile;
use crate::report::{Report, counted};
use crate::solving::{self, Search};
use crate::{layout, output};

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
    input: input::Arguments,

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
    #[arg(long, value_name = "FILE", conflicts_with_all = ["period_s", "out"], help_heading = "Search")]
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

pub fn run(arguments: &Arguments) -> Result<Report, Failure> {
    let (started, inputs) = (Instant::now(), || arguments.input.paths().chain([&*arguments.problem]));
    let out = output::claim(arguments.out.as_deref().or(arguments.export.as_deref()), inputs())?;
    let milp = arguments.milp()?;
    let trajectories = output::claim(arguments.trajectories.as_deref(), inputs())?;
    let problem = arguments.input.load(&arguments.problem, &arguments.layout, arguments.period_s.is_some())?;
    let runway = problem.area().grid().position(problem.area().route_finder().runway());
    let format = output::traffic_format(arguments.trajectories.as_deref(), Some(runway.frame()))?;
    let ours = TreeSearch::default();
    let solver: &dyn Solver<ArrivalTrees> = if let Some(milp) = &milp { milp } else { &ours };
    let (out, mut report) = match (&arguments.export, &milp, out) {
        (Some(path), Some(milp), Some(out)) => return export(milp.model(&problem)?, path, out),
        (.., out) => (out, Report::default()),
    };
    let search = arguments.search.start(started);
    let (periods, outcome);
    let (plans, stored) = if let Some(length_s) = arguments.period_s {
        periods = arguments.periods(length_s, &problem, solver, &search)?;
        describe_periods(arguments, &periods, &problem, solver.name(), &search, &mut report);
        let plans = periods.iter().filter_map(|period| Some((&period.problem, period.outcome.plan()?)));
        (Vec::from_iter(plans), out.as_ref().map(|_| periods_file::stored(&periods)).transpose()?)
    } else {
        outcome = search.solve(solver, &problem, &mut report)?;
        arguments.describe(&problem, &outcome, &search, &mut report);
        (Vec::from_iter(outcome.plan().map(|plan| (&problem, plan))), outcome.plan().map(|plan| json!(plan)))
    };
    let drawn = Vec::from_iter(plans.iter().map(|&(problem, plan)| (problem.clone(), plan.clone())));
    report.draw(move || crate::figures::arrivals::charts(&drawn));
    if plans.is_empty() || report.exit_code != 0 {
        return Ok(report);
    }
    if let Some((out, stored)) = out.zip(stored) {
        out.write(|out| writeln!(out, "{stored}"))?;
    }
    let traffic = in_space::describe(&plans, &mut report)?;
    if let Some(file) = trajectories {
        file.write(|out| format.write(out, &traffic))?;
    }
    Ok(report)
}

impl Arguments {
    fn milp(&self) -> Result<Option<ArrivalMilp>, Failure> {
        let milp = match self.method {
            Method::CompactMilp => ArrivalMilp::compact(),
            Method::PathMilp => ArrivalMilp::path(),
            Method::TreeSearch if self.backend.is_none() && self.export.is_none() => return Ok(None),
            Method::TreeSearch => {
                return Err(Failure::Input(
                    "--backend and --export go only with --method compact-milp or path-milp".into(),
                ));
            }
        };

        Ok(Some(milp.with_backend(BackendName::chosen(self.backend))))
    }

    fn periods(
        &self,
        length_s: f64,
        problem: &ArrivalTrees,
        solver: &dyn Solver<ArrivalTrees>,
        search: &Search,
    ) -> Result<Vec<Period>, Failure> {
        let planner =
            flag("--period-s", Periods::new(TimeSpan::seconds(length_s)))?.with_widened_windows(self.widen_windows);
        let planner = self.input.max_changed_edges.into_iter().fold(planner, Periods::with_max_changed_edges);
        search.watch(|limits| planner.plan(problem, solver, limits))
    }

    fn describe(
        &self,
        problem: &ArrivalTrees,
        outcome: &atm_opt::Outcome<ArrivalTrees>,
        search: &Search,
        report: &mut Report,
    ) {
        summary::of_outcome(problem, outcome, report);
        if outcome.status() == Status::Infeasible
            && !self.no_explanation
            && let Ok(Some(explanation)) = problem.explain(&search.remaining())
        {
            summary::of_explanation(&explanation, report);
        }
    }
}

fn export(model: Model, path: &Path, out: OutputFile) -> Result<Report, Failure> {
    let name = path.display();
    match ending(path).as_str() {
        "mps" => out.write(|out| model.write_mps(out))?,
        "lp" => out.write(|out| model.write_lp(out))?,
        _ => return Err(Failure::Input(format!("--export {name}: the name must end in .mps or .lp"))),
    }
    let mut report = Report::default();
    report.field("variables", model.variable_count());
    report.field("rows", model.row_count());
    report.line(format_args!(
        "{} and {} written to {name}",
        counted(model.variable_count(), "variable"),
        counted(model.row_count(), "row")
    ));
    Ok(report)
}

fn describe_periods(
    arguments: &Arguments,
    periods: &[Period],
    problem: &ArrivalTrees,
    method: &str,
    search: &Search,
    report: &mut Report,
) {
    let (mut parts, mut status) = (Vec::new(), Status::Optimal);
    for period in periods {
        let (mut part, start_s) = (Report::default(), period.start.as_seconds() as i64);
        part.field("start_s", start_s);
        part.field("widened_without_proof", period.widened_without_proof);
        part.line(format_args!("\nperiod from {}", summary::clock(period.start)));
        if period.widened_without_proof {
            part.line("its window was widened, though a narrower one may have a plan");
        }
        solving::describe(method, &period.outcome, &mut part);
        arguments.describe(&period.problem, &period.outcome, search, &mut part);
        parts.push(report.include(part));
        status = Some(period.outcome.status()).filter(|&status| status != Status::Optimal).unwrap_or(status);
    }
    let plans = periods.iter().filter_map(|period| Some((period, period.outcome.plan()?)));
    let planned: usize = plans.clone().map(|(_, plan)| plan.arrivals().len()).sum();
    let deviation: TimeSpan = plans.clone().map(|(period, plan)| period.problem.total_deviation(plan)).sum();
    report.field("status", json!(status));
    report.field("objective_nm", summary::miles(periods.iter().filter_map(|period| period.outcome.cost()).sum()));
    report.field("total_deviation_s", deviation.as_seconds() as i64);
    report.field("periods", parts);
    report.line(format_args!(
        "\n{planned} of {} aircraft planned in {}",
        problem.aircraft().len(),
        counted(plans.count(), "period")
    ));
}
