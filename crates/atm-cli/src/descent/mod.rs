//! `atm descent`.

mod input;
mod summary;

use std::path::PathBuf;
use std::time::Instant;

use atm_opt::ocp::descent::{BangSingularBang, Diagnosis, IdleDescent, Plan, Transcription};
use atm_opt::{Length, Solver, Status, TimeSpan};
use clap::{Args, ValueEnum};

use crate::failure::{Failure, flag};
use crate::output;

use crate::report::{Report, rounded};
use crate::solving::{self, Search};
use crate::{figures, fleet};

/// The paper's route lengths, in NM.
const ROUTES: &str = "36,42,48,54,60,66,72,78,84,90";

#[derive(Args)]
#[command(allow_negative_numbers = true)]
pub struct Arguments {
    #[command(flatten)]
    flight: input::Arguments,
    /// Write the whole profile as CSV, cruise included; or, for verify, as JSON if the name ends in .json
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Write the problem as JSON, for verify and compare
    #[arg(long, value_name = "FILE", conflicts_with_all = ["family", "at_nm"])]
    problem_out: Option<PathBuf>,

    /// The time from the start that must be met at the fix
    #[arg(long, value_name = "SECONDS", help_heading = "Time")]
    required_time_s: Option<f64>,
    /// Meet it this far before the fix instead, by the choice of cost index
    #[arg(long, value_name = "NM", requires = "required_time_s", conflicts_with = "method", help_heading = "Time")]
    at_nm: Option<f64>,
    /// One descent for each length of route, all at the entry at one time; --distance-nm is then to the entry
    #[arg(long, value_name = "NM,...", num_args = 0..=1, default_missing_value = ROUTES, value_delimiter = ',')]
    #[arg(conflicts_with_all = ["required_time_s", "method"], help_heading = "Time")]
    family: Option<Vec<f64>>,

    #[command(flatten)]
    fleet: fleet::Arguments,
    /// The method
    #[arg(long, value_name = "NAME", default_value = "bang-singular-bang", help_heading = "Search")]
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

pub fn run(arguments: &Arguments) -> Result<Report, Failure> {
    let search = arguments.search.start(Instant::now());
    let out = output::claim(arguments.out.as_deref(), arguments.fleet.paths())?;
    let (problem, mut report) = (arguments.flight.problem(&arguments.fleet.load()?)?, Report::default());
    let is_json = arguments.out.as_deref().is_some_and(output::is_json);
    if is_json && arguments.family.is_some() {
        return Err(Failure::Input("a --family is written only as CSV".into()));
    } else if let Some(file) = output::claim(arguments.problem_out.as_deref(), arguments.fleet.paths())? {
        let stored = serde_json::to_string(arguments.timed(&problem)?.as_ref().unwrap_or(&problem))
            .map_err(Failure::internal)?;
        file.write(|out| writeln!(out, "{stored}"))?;
    }
    let descents = match &arguments.family {
        Some(routes_nm) => family(&problem, routes_nm, &mut report)?,
        None => Vec::from_iter(arguments.single(&problem, &search, &mut report)?.map(|descent| (None, descent))),
    };
    if let Some(out) = out.filter(|_| !descents.is_empty()) {
        out.write(|out| {
            if is_json {
                writeln!(out, "{}", serde_json::json!(descents[0].1))
            } else {
                summary::write_profiles(out, &problem, &descents)
            }
        })?;
    }
    report.draw(move || figures::descent::charts(&problem, &descents));
    Ok(report)
}

impl Arguments {
    /// With the required time, if there is one.
    fn timed(&self, problem: &IdleDescent) -> Result<Option<IdleDescent>, Failure> {
        let timed = self
            .required_time_s
            .map(|seconds| problem.to_builder().with_required_time(TimeSpan::seconds(seconds)).build());
        Ok(timed.transpose()?)
    }

    fn single(&self, problem: &IdleDescent, search: &Search, report: &mut Report) -> Result<Option<Plan>, Failure> {
        let at = Length::nautical_miles(self.at_nm.unwrap_or(0.0));
        flag(
            "--at-nm",
            atm_opt::InvalidInput::check(
                "the distance",
                at.as_nautical_miles(),
                0.0..=problem.distance().as_nautical_miles(),
                "NM",
            ),
        )?;
        let timed = self.timed(problem)?;
        let result = match timed.as_ref().and_then(IdleDescent::required_time).filter(|_| at != Length::ZERO) {
            Some(time) => answer(problem.meeting(at, time), report),
            None => {
                let solver: &dyn Solver<IdleDescent> = match self.method {
                    Method::BangSingularBang => &BangSingularBang::default(),
                    Method::Transcription => &Transcription::default(),
                };
                let outcome = search.solve(solver, timed.as_ref().unwrap_or(problem), report)?;
                outcome.diagnosis().into_iter().for_each(|cause| summary::of_cause(cause, report));
                outcome.into_plan()
            }
        };
        summary::of_descent(problem, result.as_ref(), report);
        if let Some(window) = result.as_ref().and_then(|_| problem.window(at).ok()) {
            let [earliest, latest] = [window.start(), window.end()].map(|time| time.as_seconds());
            report.field("earliest_s", rounded(earliest));
            report.field("latest_s", rounded(latest));
            let place = if at == Length::ZERO {
                "the fix".to_owned()
            } else {
                format!("{} NM before the fix", at.as_nautical_miles())
            };
            report.line(format_args!("other cost indices reach {place} after {earliest:.1} to {latest:.1} s"));
        }
        Ok(result)
    }
}

/// Reports the status of a question about the cost index.
fn answer<T>(result: Result<T, Diagnosis>, report: &mut Report) -> Option<T> {
    let (status, meaning) = match result {
        Ok(_) => (Status::Feasible, "the cost index meets the time"),
        Err(Diagnosis::Unresolved) => {
            (Status::Unknown, "no cost index was found, and it is not proved that there is none")
        }
        Err(_) => (Status::Infeasible, "no cost index has such a descent"),
    };
    solving::describe_status(status, report);
    report.line(format_args!("{status}: {meaning}"));
    result.inspect_err(|cause| summary::of_cause(cause, report)).ok()
}

fn family(
    problem: &IdleDescent,
    routes_nm: &[f64],
    report: &mut Report,
) -> Result<Vec<(Option<Length>, Plan)>, Failure> {
    let routes = Vec::from_iter(routes_nm.iter().copied().map(Length::nautical_miles));
    let longest_nm = 3000.0 - problem.distance().as_nautical_miles();
    routes_nm.iter().try_for_each(|&nm| {
        flag("--family", atm_opt::InvalidInput::check("a route's length", nm, 0.0..=longest_nm, "NM")).map(drop)
    })?;
    let family = problem.family(&routes);
    let too_short = matches!(family, Err(Diagnosis::TooShort { .. }));
    let descents = answer(family, report).unwrap_or_default();
    if too_short {
        report.line("that is --distance-nm and the shortest route together");
    }
    summary::of_family(&routes, &descents, report);
    Ok(routes.into_iter().map(Some).zip(descents).collect())
}
