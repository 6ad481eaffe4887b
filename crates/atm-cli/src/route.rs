//! `atm route`.

use std::path::PathBuf;
use std::time::Instant;

use atm_opt::grid::NetworkPath;
use atm_opt::io::{read_json, write_traffic_to};
use atm_opt::ocp::routing::{BranchAndCut, Diagnosis, Mode, Plan, ScheduledRouting, Stacked};
use atm_opt::{Frame, Position, Solver};
use clap::{Args, ValueEnum};
use serde_json::json;

use crate::failure::{Failure, flag};
use crate::in_file::InFile;
use crate::output;

use crate::report::{Report, rounded};
use crate::{figures, solving};

/// The summary lists at most so many modes.
const MOST_MODES_SHOWN: usize = 64;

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

pub fn run(arguments: &Arguments) -> Result<Report, Failure> {
    let (started, out) = (Instant::now(), output::claim(arguments.out.as_deref(), [&*arguments.problem])?);
    let is_whole = arguments.out.as_deref().is_some_and(output::is_json);
    output::traffic_format(arguments.out.as_deref().filter(|_| !is_whole), Some(Frame::Plane))?;
    let problem: ScheduledRouting = read_json(&arguments.problem)?;
    let (search, mut report) = (arguments.search.start(started), Report::default());
    let outcome = match (arguments.method, arguments.gap) {
        (Method::BranchAndCut, gap) => {
            let solver = flag("--gap", gap.into_iter().try_fold(BranchAndCut::default(), BranchAndCut::with_gap))?;
            search.solve(&solver, &problem, &mut report)?
        }
        (Method::Stacked, Some(_)) => {
            return Err(Failure::Input("--method stacked has no bound, and so no --gap".into()));
        }
        (Method::Stacked, None) => {
            let (outcome, modes) = search.watch(|limits| Stacked::default().solve_modes(&problem, limits))?;
            solving::describe(Stacked::default().name(), &outcome, &mut report);
            describe_modes(&problem, &modes, &mut report);
            outcome
        }
    };
    report.line(format_args!("{} aircraft{}", problem.aircraft().len(), solving::cost_and_bound(&outcome)));
    report.field("centre_deg", json!(problem.network().centre().map(|centre| Position::Earth(centre).coordinates())));
    outcome.diagnosis().into_iter().for_each(|obstacle| describe_obstacle(obstacle, &mut report));
    if let Some(plan) = outcome.plan() {
        describe_plan(&problem, plan, &mut report)?;
        match out {
            Some(out) if is_whole => out.write(|out| writeln!(out, "{}", json!(plan)))?,
            Some(out) => {
                let traffic = problem.traffic_of(plan).map_err(Failure::internal)?;
                out.write(|out| write_traffic_to(out, &traffic))?;
            }
            None => {}
        }
    }
    report.draw(move || figures::routing::charts(&problem, outcome.plan()));
    Ok(report)
}

fn waypoints(path: &NetworkPath) -> Vec<&str> {
    path.waypoints().iter().map(|(_, name)| name.as_str()).collect()
}

fn describe_modes(problem: &ScheduledRouting, modes: &[Mode], report: &mut Report) {
    let ids = problem.aircraft().iter().map(|one| one.id().to_string());
    let (mut rows, mut fields) = (vec![Vec::from_iter(["cost".to_owned()].into_iter().chain(ids))], Vec::new());
    for mode in modes {
        let paths = Vec::from_iter(problem.paths().zip(&mode.paths).map(|(paths, &path)| &paths[path]));
        fields.push(json!({"cost": mode.cost.map(rounded), "segments": Vec::from_iter(paths.iter().map(|path| path.segments()))}));
        let cost = mode.cost.map_or("none found".to_owned(), |cost| format!("{cost:.1}"));
        let names = paths.iter().zip(problem.paths()).map(|(path, all)| {
            let has_twin = all.iter().filter(|other| waypoints(other) == waypoints(path)).count() > 1;
            waypoints(path).join(" ") + &if has_twin { format!(" {:?}", path.segments()) } else { String::new() }
        });
        rows.push([cost].into_iter().chain(names).collect());
    }
    report.field("modes", fields);
    report.table(&rows[..rows.len().min(1 + MOST_MODES_SHOWN)]);
    if modes.len() > MOST_MODES_SHOWN {
        report.line(format_args!("and {} more modes, which --json lists", modes.len() - MOST_MODES_SHOWN));
    }
}

fn describe_obstacle(obstacle: &Diagnosis, report: &mut Report) {
    report.field("reason", obstacle.to_string());
    report.line(obstacle);
    match obstacle {
        Diagnosis::Window(id, windows) => {
            report.field("conflicting_aircraft", json!([id]));
            report.field(
                "arrival_windows_s",
                Vec::from_iter(windows.iter().map(|window| {
                    json!([window.start(), window.end()].map(|time| (time.as_seconds() * 1e6).round() / 1e6))
                })),
            );
        }
        Diagnosis::Separation(ids) => report.field("conflicting_aircraft", json!(ids)),
        _ => {}
    }
}

fn describe_plan(problem: &ScheduledRouting, plan: &Plan, report: &mut Report) -> Result<(), Failure> {
    let mut fields = Vec::new();
    for flown in plan.flights() {
        let (path, advisories) = (problem.path(flown)?, problem.advisories(flown)?);
        let (length_nm, arrival_s) =
            (path.length().as_nautical_miles(), flown.passings().last().map_or(0.0, |last| last.time.as_seconds()));
        report.line(format_args!(
            "\n{}: {}, {length_nm:.1} NM, arrives at {arrival_s:.0} s",
            flown.id(),
            waypoints(&path).join(" ")
        ));
        advisories
            .iter()
            .for_each(|advisory| report.line(format_args!("  {:>6.0} s  {advisory}", advisory.time.as_seconds())));
        let advisories = advisories.iter().map(|advisory| {
            let (time_s, distance_nm) = (rounded(advisory.time.as_seconds()), rounded(advisory.distance.as_nautical_miles()));
            json!({"time_s": time_s, "distance_nm": distance_nm, "speed_kt": advisory.speed.as_knots(), "text": advisory.to_string()})
        });
        fields.push(json!({
            "id": flown.id(),
            "path": waypoints(&path),
            "segments": flown.segments(),
            "length_nm": rounded(length_nm),
            "arrival_s": rounded(arrival_s),
            "advisories": Vec::from_iter(advisories),
        }));
    }
    report.field("aircraft", fields);
    Ok(())
}
