//! `atm descent`.

use std::path::PathBuf;
use std::time::Instant;

use atm_opt::descent::{BangSingularBang, Descents, IdleDescent, Transcription};
use atm_opt::{Length, Solver, TimeSpan};
use clap::{Args, ValueEnum};

use crate::ending::{Ended, end};
use crate::failure::{Failure, flag};
use crate::{descent_input, fleet, output, solving};

/// The paper's route lengths, in NM.
const ROUTES: &str = "36,42,48,54,60,66,72,78,84,90";

#[derive(Args)]
#[command(allow_negative_numbers = true)]
pub struct Arguments {
    #[command(flatten)]
    flight: descent_input::Arguments,
    /// Write the whole profile as CSV, cruise included; or, for verify, as JSON if the name ends in
    /// .json
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Write the problem as JSON, for verify and compare
    #[arg(long, value_name = "FILE", conflicts_with_all = ["family", "at_nm"])]
    problem_out: Option<PathBuf>,

    /// The time from the start that must be met at the fix
    #[arg(long, value_name = "SECONDS", help_heading = "Time")]
    required_time_s: Option<f64>,
    /// Meet it this far before the fix instead, by the choice of cost index
    #[arg(long, value_name = "NM", requires = "required_time_s")]
    #[arg(conflicts_with = "method", help_heading = "Time")]
    at_nm: Option<f64>,
    /// One descent for each length of route, all at the entry at one time; --distance-nm is then to
    /// the entry
    #[arg(long, value_name = "NM,...", num_args = 0..=1, default_missing_value = ROUTES)]
    #[arg(value_delimiter = ',', conflicts_with_all = ["required_time_s", "method"])]
    #[arg(help_heading = "Time")]
    family: Option<Vec<f64>>,

    #[command(flatten)]
    fleet: fleet::Arguments,
    /// The method
    #[arg(
        long,
        value_name = "NAME",
        default_value = "bang-singular-bang",
        help_heading = "Search"
    )]
    method: Method,
    #[command(flatten)]
    search: solving::Arguments,
}

#[derive(Clone, Copy, ValueEnum)]
enum Method {
    /// The paper's, with a bound
    BangSingularBang,
    /// Direct transcription, as a second opinion
    Transcription,
}

pub async fn run(arguments: &Arguments) -> Ended {
    let search = arguments.search.start(Instant::now());
    let out = output::claim(arguments.out.as_deref(), arguments.fleet.paths())?;
    let problem = arguments.flight.problem(&arguments.fleet.load()?)?;
    let is_json = output::is_json(arguments.out.as_deref());
    if is_json && arguments.family.is_some() {
        return Err(Failure::input("a --family is written only as CSV"));
    }
    let time = arguments.required_time_s.map(TimeSpan::seconds);
    let timed =
        time.map(|time| problem.to_builder().with_required_time(time).build()).transpose()?;
    let problem_out = output::claim(arguments.problem_out.as_deref(), arguments.fleet.paths())?;
    output::write_json("problem", problem_out, timed.as_ref().or(Some(&problem)))?;

    let solver: &(dyn Solver<IdleDescent> + Sync) = match arguments.method {
        Method::BangSingularBang => &BangSingularBang::default(),
        Method::Transcription => &Transcription::default(),
    };
    let miles = Length::nautical_miles;
    let found = match (&arguments.family, arguments.at_nm.filter(|&nm| nm != 0.0).zip(time)) {
        (Some(routes_nm), _) => flag(
            "--family",
            Descents::family(&problem, &Vec::from_iter(routes_nm.iter().copied().map(miles))),
        )?,
        (None, Some((at_nm, time))) => {
            flag("--at-nm", Descents::meeting(&problem, miles(at_nm), time))?
        }
        (None, None) => search.watch(|limits| Descents::solve(&problem, time, solver, limits))?,
    };
    if let Some(plan) = found.plans().next() {
        let (whole, table) = if is_json { (out, None) } else { (None, out) };
        output::write_json("plan", whole, arguments.family.is_none().then_some(plan))?;
        output::write_table("profiles", table, || found.profiles())?;
    }
    end(found.summary(), || found.figures()).await
}
