//! `atm verify`.

use std::path::{Path, PathBuf};

use atm_opt::io::{TrafficReader, read_json};
use atm_opt::{Frame, Problem, Traffic, metaheur};
use clap::Args;

use crate::failure::Failure;
use crate::posed::{self, Posed, is_json};
use crate::report::{Report, counted, note, rounded};

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    problem: posed::Arguments,
    /// The plan, as that model's command writes it
    #[arg(help_heading = None)]
    plan: PathBuf,
}

pub fn run(arguments: &Arguments) -> Result<Report, Failure> {
    let (path, mut report) = (&arguments.plan, Report::default());
    let (violations, cost) = match arguments.problem.load(&mut report)? {
        Posed::Traffic(problem) => {
            judge(&*problem, &metaheur::Plan::new(&problem, trajectories(path, problem.traffic().frame())?))
        }
        Posed::Arrivals(problem) => judge(&*problem, &read_json(path)?),
        Posed::Descent(problem) => judge(&*problem, &read_json(path)?),
        Posed::FreeFlight(problem) => judge(&problem, &trajectories(path, Some(Frame::Plane))?),
        Posed::Landing(problem) => judge(&problem, &read_json(path)?),
        Posed::Paths(problem) => judge(&problem, &read_json(path)?),
        Posed::Routing(problem) if is_json(path) => judge(&problem, &read_json(path)?),
        Posed::Routing(problem) => judge(&problem, &problem.plan_of(&trajectories(path, Some(Frame::Plane))?)),
    };
    report.field("valid", violations.is_empty());
    report.field("cost", cost.map(rounded));
    report.line(match cost {
        Some(cost) => format!("valid, at a cost of {}", rounded(cost)),
        None => format!("not valid: {}", counted(violations.len(), "violation")),
    });
    violations.iter().for_each(|violation| report.line(format_args!("  {violation}")));
    report.exit_code = if violations.is_empty() { 0 } else { 4 };
    report.field("violations", violations);
    Ok(report)
}

/// The violations, and the cost if there are none.
fn judge<P: Problem>(problem: &P, plan: &P::Plan) -> (Vec<String>, Option<f64>) {
    let violations = Vec::from_iter(problem.check(plan).iter().map(ToString::to_string));
    let cost = violations.is_empty().then(|| problem.cost(plan));
    (violations, cost)
}

/// No point of a plan is cleaned away as impossible: that is for the checker to say.
fn trajectories(path: &Path, frame: Option<Frame>) -> Result<Traffic, Failure> {
    let reading = TrafficReader::default().with_outliers(true).read(path)?;
    if !reading.dropped.is_empty() {
        note(format_args!("warning: {}: dropped {}", path.display(), reading.dropped));
    }
    if reading.traffic.frame().zip(frame).is_some_and(|(own, wanted)| own != wanted) {
        return Err(Failure::Input(format!(
            "{}: one of the plan and the problem is flat, and the other on the Earth",
            path.display()
        )));
    }
    Ok(reading.traffic)
}
