//! `atm verify`.

use std::path::{Path, PathBuf};

use atm_opt::io::{Dropped, TrafficReader, read_json};
use atm_opt::timeexp::free_flight;
use atm_opt::{Frame, Problem, Traffic, metaheur};
use clap::Args;
use serde::de::DeserializeOwned;
use serde_json::Value;

use crate::failure::Failure;
use crate::posed::{self, Posed, is_json};
use crate::report::{Report, counted, rounded};

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    problem: posed::Arguments,
    /// The plan, as that model's command writes it
    #[arg(help_heading = None)]
    plan: PathBuf,
}

pub fn run(arguments: &Arguments) -> Result<Report, Failure> {
    let (mut plan, mut report) = (PlanFile { path: &arguments.plan, dropped: None }, Report::default());
    let (mut violations, cost) = match arguments.problem.load(&mut report)? {
        Posed::Traffic(problem) => {
            judge(&*problem, &metaheur::Plan::new(&problem, plan.trajectories(problem.traffic().frame())?))
        }
        Posed::Arrivals(problem) => judge(&*problem, &plan.stored()?),
        Posed::Descent(problem) => judge(&*problem, &plan.stored()?),
        Posed::FreeFlight(problem) => judge(&problem, &free_flight::Plan::new(plan.trajectories(Some(Frame::Plane))?)),
        Posed::Landing(problem) => judge(&problem, &plan.stored()?),
        Posed::Paths(problem) => judge(&problem, &plan.stored()?),
        Posed::Routing(problem) if is_json(plan.path) => judge(&problem, &plan.stored()?),
        Posed::Routing(problem) => judge(&problem, &problem.plan_of(&plan.trajectories(Some(Frame::Plane))?)?),
    };
    violations.extend(plan.dropped.map(|dropped| format!("the plan has rows that cannot be used: {dropped}")));
    let cost = cost.filter(|_| violations.is_empty());
    report.field("valid", violations.is_empty());
    report.field("cost", cost.map(rounded));
    report.line(match cost {
        Some(cost) => format!("valid, at a cost of {}", rounded(cost)),
        None => format!("not valid: {}", counted(violations.len(), "violation")),
    });
    violations.iter().for_each(|violation| report.line(format_args!("  {violation}")));
    report.exit_code = if violations.is_empty() { 0 } else { 3 };
    report.field("violations", violations);
    Ok(report)
}

/// The violations, and the cost if there are none.
fn judge<P: Problem>(problem: &P, plan: &P::Plan) -> (Vec<String>, Option<f64>) {
    let violations = Vec::from_iter(problem.check(plan).iter().map(ToString::to_string));
    let cost = violations.is_empty().then(|| problem.cost(plan));
    (violations, cost)
}

struct PlanFile<'a> {
    path: &'a Path,
    /// What the checker did not get to see.
    dropped: Option<Dropped>,
}

impl PlanFile<'_> {
    fn wrong(&self, cause: &str) -> Failure {
        Failure::Input(format!("{}: {cause}", self.path.display()))
    }

    fn stored<T: DeserializeOwned>(&self) -> Result<T, Failure> {
        read_json(self.path).map_err(|error| match read_json::<Value>(self.path) {
            Ok(stored) if stored["periods"].is_array() => {
                self.wrong("it holds periods; verify takes the problem and the plan of one")
            }
            Err(_) if self.path.exists() && !is_json(self.path) => self.wrong("a plan for this model must be JSON"),
            _ => error.into(),
        })
    }

    /// No point is cleaned away as impossible: that is for the checker to say.
    fn trajectories(&mut self, frame: Option<Frame>) -> Result<Traffic, Failure> {
        let reading = TrafficReader::default().with_outliers(true).read(self.path)?;
        if reading.traffic.frame().zip(frame).is_some_and(|(own, wanted)| own != wanted) {
            return Err(self.wrong("one of the plan and the problem is flat, and the other on the Earth"));
        }
        self.dropped = Some(reading.dropped).filter(|dropped| !dropped.is_empty());
        Ok(reading.traffic)
    }
}
