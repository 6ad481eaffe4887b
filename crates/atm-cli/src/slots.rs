//! `atm slots`.

use std::path::PathBuf;
use std::time::Instant;

use atm_opt::airspace::Capacities;
use atm_opt::detection::TrafficInput;
use atm_opt::milp::SlotMilp;
use atm_opt::slots::{FirstCome, Lagrangian, SlotAllocation};
use atm_opt::{Solver, TimeSpan};
use clap::{Args, ValueEnum};

use crate::backend::BackendName;
use crate::ending::{Ended, end};
use crate::export::export;
use crate::failure::{Failure, flag, note};
use crate::in_file::InFile;
use crate::{capacities, output, solving, traffic_files};

#[derive(Args)]
pub struct Arguments {
    /// Write every flight of the plan, in the formats of deconflict
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Write a CSV row for each flight that is delayed
    #[arg(long, value_name = "FILE")]
    changes: Option<PathBuf>,
    /// Write a CSV row for each window whose capacity causes delay
    #[arg(long, value_name = "FILE")]
    multipliers: Option<PathBuf>,
    #[command(flatten)]
    capacities: capacities::Arguments,

    /// The longest ground delay
    #[arg(long, value_name = "MINUTES", default_value_t = 90.0, help_heading = "Changes")]
    #[arg(allow_negative_numbers = true)]
    max_shift_min: f64,
    /// Flights that must not be delayed
    #[arg(long, value_name = "IDS", value_delimiter = ',', help_heading = "Changes")]
    fixed: Vec<String>,
    /// CSV of limits for single flights
    #[arg(long, value_name = "FILE", help_heading = "Changes")]
    flight_settings: Option<InFile>,

    /// The method
    #[arg(long, value_name = "NAME", default_value = "lagrangian", help_heading = "Search")]
    method: Method,
    /// The MILP solver (milp) [default: microlp]
    #[arg(long, value_name = "NAME", help_heading = "Search")]
    backend: Option<BackendName>,
    /// Write the integer program as .mps or .lp, and do not solve it
    #[arg(long, value_name = "FILE", help_heading = "Search")]
    #[arg(conflicts_with_all = ["out", "changes", "multipliers"])]
    export: Option<PathBuf>,
    #[command(flatten)]
    search: solving::Arguments,
    #[command(flatten)]
    traffic: traffic_files::Arguments,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Method {
    /// Ours: the least total delay that it can find, with a lower bound
    Lagrangian,
    /// In order of departure, the least delay that overloads nothing
    FirstCome,
    /// The integer program, for small cases
    Milp,
}

pub async fn run(arguments: &Arguments) -> Ended {
    let started = Instant::now();
    let Arguments { traffic, capacities, flight_settings, .. } = arguments;
    let solver = arguments.solver()?;
    let inputs = || traffic.paths().chain(capacities.paths()).chain(flight_settings.as_deref());
    let out = output::claim(arguments.out.as_deref(), inputs())?;
    let changes = output::claim(arguments.changes.as_deref(), inputs())?;
    let multipliers = output::claim(arguments.multipliers.as_deref(), inputs())?;
    let model = output::claim(arguments.export.as_deref(), inputs())?;

    let capacities = capacities.load()?;
    let mut input = traffic.load(output::is_wanted(&out) || capacities.has_airports())?;
    if let Some(settings) = flight_settings {
        input = input.with_flight_settings(settings)?;
    }
    let problem = problem(&input, capacities, arguments.max_shift_min, &arguments.fixed)?;
    if let Some((path, file)) = arguments.export.as_deref().zip(model) {
        return end(export(SlotMilp::default().model(&problem)?, path, file)?, Vec::new).await;
    }
    let format = output::traffic_format(arguments.out.as_deref(), problem.traffic().frame())?;
    let solved = arguments.search.start(started).solve(&*solver, &problem)?;

    output::write_table("changes", changes, || solved.changes())?;
    output::write_table("multipliers", multipliers, || solved.multipliers())?;
    if let Some(plan) = solved.plan_or_attempt().filter(|_| output::is_wanted(&out)) {
        output::write_traffic("plan", out, format, plan.traffic())?;
        if solved.outcome.plan().is_none() {
            note("warning: the flights written are not a solution: an overload is left");
        }
    }
    end(input.summary().followed_by(solved.summary()), || solved.figures()).await
}

pub fn problem(
    input: &TrafficInput,
    capacities: Capacities,
    max_shift_min: f64,
    fixed: &[String],
) -> Result<SlotAllocation, Failure> {
    let longest = TimeSpan::minutes(max_shift_min);
    let mut problem =
        flag("--max-shift-min", input.slot_allocation(capacities)?.with_max_delay(longest))?;
    for flight in fixed.iter().flat_map(|id| input.flights_of(id.trim())) {
        problem = flag("--fixed", problem.with_flight_max_delay(flight, TimeSpan::ZERO))?;
    }
    Ok(problem)
}

impl Arguments {
    fn solver(&self) -> Result<Box<dyn Solver<SlotAllocation> + Send>, Failure> {
        if self.backend.is_some() && self.method != Method::Milp {
            return Err(Failure::input("--backend goes only with --method milp"));
        }
        if self.multipliers.is_some() && self.method != Method::Lagrangian {
            return Err(Failure::input("--multipliers goes only with --method lagrangian"));
        }
        Ok(match self.method {
            Method::Lagrangian => Box::new(Lagrangian::default().with_seed(self.search.seed)),
            Method::FirstCome => Box::new(FirstCome::default()),
            Method::Milp => {
                Box::new(SlotMilp::default().with_backend(BackendName::chosen(self.backend)))
            }
        })
    }
}
