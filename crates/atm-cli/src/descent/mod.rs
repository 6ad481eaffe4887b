//! `atm descent`.

mod input;
mod summary;

use std::path::PathBuf;
use std::time::Instant;

use atm_opt::ocp::descent::{BangSingularBang, Descent, DescentProblem, Transcription, Unflyable};
use atm_opt::{Length, Solver, Status, TimeSpan};
use clap::{Args, ValueEnum};

use crate::failure::{Failure, flag};
use crate::fleet;
use crate::report::{self, Report, rounded};
use crate::solving::{self, Search};

/// The paper's route lengths, in NM.
const ROUTES: &str = "36,42,48,54,60,66,72,78,84,90";

#[derive(Args)]
#[command(allow_negative_numbers = true)]
pub struct Arguments {
    #[command(flatten)]
    flight: input::Arguments,
    /// Write the whole profile as CSV, cruise included
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,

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
    let out = report::output(arguments.out.as_deref(), arguments.fleet.paths())?;
    let (problem, mut report) = (arguments.flight.problem(&arguments.fleet.load()?)?, Report::default());
    let descents = match &arguments.family {
        Some(routes_nm) => family(&problem, routes_nm, &mut report)?,
        None => Vec::from_iter(arguments.single(&problem, &search, &mut report)?.map(|descent| (None, descent))),
    };
    if let Some(out) = out.filter(|_| !descents.is_empty()) {
        out.write(|out| summary::write_profiles(out, &problem, &descents))?;
    }
    Ok(report)
}

impl Arguments {
    fn single(
        &self,
        problem: &DescentProblem,
        search: &Search,
        report: &mut Report,
    ) -> Result<Option<Descent>, Failure> {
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
        let timed = self
            .required_time_s
            .map(|seconds| problem.to_builder().with_required_time(TimeSpan::seconds(seconds)).build());
        let timed = timed.transpose()?;
        let result = match timed.as_ref().and_then(DescentProblem::required_time).filter(|_| at != Length::ZERO) {
            Some(time) => answer(problem.meeting(at, time), report),
            None => {
                let solver: &dyn Solver<DescentProblem> = match self.method {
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
fn answer<T>(result: Result<T, Unflyable>, report: &mut Report) -> Option<T> {
    let (status, meaning) = match result {
        Ok(_) => (Status::Feasible, "the cost index meets the time"),
        Err(Unflyable::Unresolved) => {
            (Status::Unknown, "no cost index was found, and it is not proved that there is none")
        }
        Err(_) => (Status::Infeasible, "no cost index has such a descent"),
    };
    solving::describe_status(status, report);
    report.line(format_args!("{status}: {meaning}"));
    result.inspect_err(|cause| summary::of_cause(cause, report)).ok()
}

fn family(
    problem: &DescentProblem,
    routes_nm: &[f64],
    report: &mut Report,
) -> Result<Vec<(Option<Length>, Descent)>, Failure> {
    let routes = Vec::from_iter(routes_nm.iter().copied().map(Length::nautical_miles));
    let longest_nm = 3000.0 - problem.distance().as_nautical_miles();
    routes_nm.iter().try_for_each(|&nm| {
        flag("--family", atm_opt::InvalidInput::check("a route's length", nm, 0.0..=longest_nm, "NM")).map(drop)
    })?;
    let family = problem.family(&routes);
    let too_short = matches!(family, Err(Unflyable::TooShort { .. }));
    let descents = answer(family, report).unwrap_or_default();
    if too_short {
        report.line("that is --distance-nm and the shortest route together");
    }
    summary::of_family(&routes, &descents, report);
    Ok(routes.into_iter().map(Some).zip(descents).collect())
}
