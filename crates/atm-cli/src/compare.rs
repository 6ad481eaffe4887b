//! `atm compare`.

use std::io::{self, Write};
use std::path::PathBuf;
use std::time::Duration;

use atm_opt::arrivals::TreeSearch;
use atm_opt::io::text_cell;
use atm_opt::metaheur::{Hybrid, Repair};
use atm_opt::milp::{ArrivalMilp, TrajectoryMilp};
use atm_opt::ocp::descent::{BangSingularBang, Transcription};
use atm_opt::ocp::routing::{BranchAndCut, Stacked};
use atm_opt::timeexp::BranchAndRepair;
use atm_opt::timeexp::free_flight::Refinement;
use atm_opt::timeexp::landing::LabelSearch;
use atm_opt::timeexp::paths::Deepening;
use atm_opt::{Comparison, Limits, Problem, Trial};
use clap::Args;
use serde_json::{Value, json};

use crate::backend::BackendName;
use crate::failure::{Failure, flag};
use crate::output;
use crate::posed::{self, Posed};
use crate::report::{Report, rounded};
use crate::{figures, interrupt, solving};

const COLUMNS: [&str; 8] = ["method", "seed", "status", "cost", "bound", "first_plan_s", "solve_s", "error"];

#[derive(Args)]
pub struct Arguments {
    /// The methods [default: all that the model has]
    #[arg(long, alias = "method", value_name = "NAMES", value_delimiter = ',')]
    methods: Vec<String>,
    /// Run each method that takes a seed with so many
    #[arg(long, value_name = "N", default_value_t = 3, value_parser = clap::value_parser!(u32).range(1..=10_000))]
    seeds: u32,
    /// The first of them
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u32,
    /// For each run [default: 10, unless there is a limit on iterations]
    #[arg(long, value_name = "SECONDS", value_parser = solving::seconds)]
    time_limit: Option<Duration>,
    /// For each run; every method counts in its own way
    #[arg(long, value_name = "N")]
    iteration_limit: Option<u64>,
    /// The MILP solver, for the methods that use one [default: microlp]
    #[arg(long, value_name = "NAME")]
    backend: Option<BackendName>,
    /// Write the table as CSV, or as JSON with each run's progress if the name ends in .json
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    #[command(flatten)]
    problem: posed::Arguments,
}

pub fn run(arguments: &Arguments) -> Result<Report, Failure> {
    let (out, mut report) = (output::claim(arguments.out.as_deref(), arguments.problem.paths())?, Report::default());
    let backend = BackendName::chosen(arguments.backend);
    let (posed, milp, to) =
        (arguments.problem.load(&mut report)?, TrajectoryMilp::default().with_backend(backend), &mut report);
    let runs = match posed {
        Posed::Traffic(problem) => {
            let ours = Comparison::default().with_seeded(|seed| Repair::default().with_seed(seed));
            arguments.compare(ours.with_seeded(|seed| Hybrid::default().with_seed(seed)), &*problem, to)
        }
        Posed::Arrivals(problem) => {
            let papers = [ArrivalMilp::path(), ArrivalMilp::compact()].map(|milp| milp.with_backend(backend));
            let ours = Comparison::default().with_solver(TreeSearch::default());
            arguments.compare(papers.into_iter().fold(ours, Comparison::with_solver), &*problem, to)
        }
        Posed::Descent(problem) => arguments.compare(
            Comparison::default().with_solver(BangSingularBang::default()).with_solver(Transcription::default()),
            &*problem,
            to,
        ),
        Posed::FreeFlight(problem) => {
            let ours = Comparison::default().with_seeded(|seed| Refinement::default().with_seed(seed));
            arguments.compare(ours.with_solver(Refinement::new(milp)), &problem, to)
        }
        Posed::Landing(problem) => {
            arguments.compare(Comparison::default().with_solver(LabelSearch::default()), &problem, to)
        }
        Posed::Paths(problem) => {
            let ours =
                Comparison::default().with_seeded(|seed| Deepening::new(BranchAndRepair::default().with_seed(seed)));
            arguments.compare(ours.with_solver(Deepening::new(milp)), &problem, to)
        }
        Posed::Routing(problem) => arguments.compare(
            Comparison::default().with_solver(BranchAndCut::default()).with_solver(Stacked::default()),
            &problem,
            to,
        ),
    }?;
    let cell = |value: &Value| {
        value.as_str().map_or(if value.is_null() { String::new() } else { value.to_string() }, str::to_owned)
    };
    let rows = runs.iter().map(|run| COLUMNS.iter().map(|&column| cell(&run[column])).collect());
    let rows = Vec::from_iter([COLUMNS.map(str::to_owned).to_vec()].into_iter().chain(rows));
    match out.zip(arguments.out.as_deref()) {
        Some((out, path)) if output::is_json(path) => {
            out.write(|out| writeln!(out, "{}", json!({"format": "atm-comparison/1", "runs": runs})))?
        }
        Some((out, _)) => out.write(|out| write_csv(out, &rows))?,
        None => {}
    }
    report.table(&rows);
    report.field("runs", runs);
    Ok(report)
}

impl Arguments {
    fn compare<P: Problem>(&self, all: Comparison<P>, problem: &P, report: &mut Report) -> Result<Vec<Value>, Failure> {
        let chosen = if self.methods.is_empty() { all } else { flag("--methods", all.only(&self.methods))? };
        let time = self.time_limit.or(self.iteration_limit.is_none().then_some(Duration::from_secs(10)));
        let limits = time.into_iter().fold(Limits::default().with_cancel(interrupt::token()), Limits::with_time);
        let (limits, first) =
            (self.iteration_limit.into_iter().fold(limits, Limits::with_iterations), u64::from(self.seed));
        let trials = chosen.with_seeds(first..first + u64::from(self.seeds)).run(problem, &limits);
        let chart = figures::convergence::of_trials(&trials);
        report.draw(move || vec![chart]);
        Ok(trials.iter().map(describe).collect())
    }
}

fn describe<P: Problem>(trial: &Trial<P>) -> Value {
    let seconds = |time: Duration| (time.as_secs_f64() * 1e4).round() / 1e4;
    let outcome = trial.outcome.as_ref().ok();
    let progress = trial
        .progress
        .iter()
        .map(|entry| json!({"time_s": seconds(entry.elapsed), "cost": entry.cost, "bound": entry.bound}));
    json!({
        "method": trial.method,
        "seed": trial.seed,
        "status": outcome.map(|outcome| outcome.status()),
        "cost": outcome.and_then(|outcome| outcome.cost()).map(rounded),
        "bound": outcome.and_then(|outcome| outcome.bound()).map(rounded),
        "first_plan_s": outcome.and_then(|outcome| outcome.time_to_first_plan()).map(seconds),
        "solve_s": outcome.map(|outcome| seconds(outcome.elapsed())),
        "error": trial.outcome.as_ref().err().map(ToString::to_string),
        "progress": Vec::from_iter(progress),
    })
}

fn write_csv(out: &mut dyn Write, rows: &[Vec<String>]) -> io::Result<()> {
    let mut table = csv::Writer::from_writer(out);
    for row in rows {
        table.write_record(
            row.iter()
                .map(|cell| if cell.parse::<f64>().is_ok() { cell.clone() } else { text_cell(cell).into_owned() }),
        )?;
    }
    table.flush()
}
