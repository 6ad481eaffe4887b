//! The arrival problem, from its files and flags.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use atm_opt::arrivals::{Aircraft, ArrivalProblem, Plan};
use atm_opt::io::{ArrivalRow, read_arrivals, read_json};
use atm_opt::{InvalidInput, Time, TimeSpan, WakeClass};
use clap::Args;

use crate::failure::{Failure, flag};
use crate::report::note;

#[derive(Args)]
#[group(id = "input")]
pub struct Arguments {
    /// The problem, or with --aircraft the terminal area, in the format atm-arrivals/1
    problem: PathBuf,
    /// A CSV list of arrivals, in place of the problem's own
    #[arg(long, value_name = "FILE", alias = "arrivals")]
    aircraft: Option<PathBuf>,
    /// How far from its planned time an aircraft may enter [default: as the problem says]
    #[arg(long, value_name = "SECONDS")]
    entry_window_s: Option<f64>,
    /// A plan whose tree the new one must stay close to
    #[arg(long, value_name = "PLAN", requires = "max_changed_edges", help_heading = "Periods")]
    previous_tree: Option<PathBuf>,
    /// The most edges that may lie in only one of a tree and the one before
    #[arg(long, value_name = "N", help_heading = "Periods")]
    pub max_changed_edges: Option<usize>,
}

impl Arguments {
    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        [Some(&self.problem), self.aircraft.as_ref(), self.previous_tree.as_ref()]
            .into_iter()
            .flatten()
            .map(PathBuf::as_path)
    }

    pub fn load(&self, in_periods: bool) -> Result<ArrivalProblem, Failure> {
        let mut problem: ArrivalProblem = read_json(&self.problem)?;
        if let Some(path) = &self.aircraft {
            let rows = read_arrivals(path)?;
            let classless = rows.iter().filter(|row| row.wake.is_none()).count();
            if classless > 0 {
                note(format_args!(
                    "warning: {}: {classless} aircraft without a wake class count as medium",
                    path.display()
                ));
            }
            let listed: Result<Vec<_>, _> = rows.into_iter().map(|row| aircraft(row, &problem)).collect();
            problem = flag(&path.display().to_string(), listed.and_then(|listed| problem.with_aircraft(listed)))?;
        }
        warn_of_unlisted_classes(&problem);
        if let Some(seconds) = self.entry_window_s {
            problem = flag("--entry-window-s", problem.with_entry_window(TimeSpan::seconds(seconds)))?;
        }
        let Some(most) = self.max_changed_edges else { return Ok(problem) };
        let previous = self.previous_tree.as_ref().map(read_json::<Plan>).transpose()?.map(|plan| plan.edges());
        match previous.or(problem.previous_tree().map(|(edges, _)| edges.clone())) {
            Some(edges) => Ok(problem.with_previous_tree(edges, most)?),
            None if in_periods => Ok(problem),
            None => Err(Failure::Input("--max-changed-edges needs a previous tree, or --period-s".into())),
        }
    }
}

/// A misspelt class, or a super, would silently get the default separation.
fn warn_of_unlisted_classes(problem: &ArrivalProblem) {
    let pairs = problem.separation().pairs();
    let listed = pairs.iter().flat_map(|(leader, follower, _)| [leader.clone(), follower.clone()]);
    let mut known: BTreeSet<_> = listed.chain([WakeClass::LIGHT, WakeClass::MEDIUM, WakeClass::HEAVY]).collect();
    for one in problem.aircraft().iter().filter(|one| known.insert(one.wake().clone())) {
        note(format_args!(
            "warning: aircraft {}: no pair lists wake class {}, so the default separation holds for it",
            one.id(),
            one.wake()
        ));
    }
}

/// A row without a profile takes the only one there is.
fn aircraft(row: ArrivalRow, problem: &ArrivalProblem) -> Result<Aircraft, InvalidInput> {
    let names: Vec<&str> = problem.profiles().as_table().into_iter().flat_map(|table| table.names()).collect();
    let profile = match (row.profile.as_deref(), &names[..]) {
        (Some(name), _) | (None, &[name]) => name,
        _ => {
            return Err(InvalidInput::new(format!(
                "aircraft {}: its profile is missing; the profiles are {}",
                row.id,
                names.join(", ")
            )));
        }
    };
    let aircraft = Aircraft::new(row.id, &row.entry, Time::seconds(row.planned.as_seconds().round()), profile);
    Ok(row
        .entry_window
        .into_iter()
        .fold(row.wake.into_iter().fold(aircraft, Aircraft::with_wake), Aircraft::with_entry_window))
}
