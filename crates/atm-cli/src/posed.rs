//! A problem of any model, as `verify` and `compare` take it.

use std::path::{Path, PathBuf};

use atm_opt::arrivals::ArrivalTrees;
use atm_opt::fleet_flight;
use atm_opt::io::read_json;
use atm_opt::metaheur::Deconfliction;
use atm_opt::ocp::descent::IdleDescent;
use atm_opt::ocp::routing::ScheduledRouting;
use atm_opt::timeexp::free_flight::FreeFlight;
use atm_opt::timeexp::landing::Landing;
use atm_opt::timeexp::paths::PathFinding;
use clap::{Args, Command};
use serde_json::Value;

use crate::failure::{Failure, flag};
use crate::report::Report;
use crate::{arrivals, deconflict, fleet, input, landing, paths};

const PROBLEM: &str = "Traffic; a problem in JSON; an airland file, with --runways; or a map, with --scenario";

#[derive(Args)]
#[group(id = "posed")]
#[command(mut_arg("traffic", |argument| argument.value_name("PROBLEM").help(PROBLEM)))]
pub struct Arguments {
    #[command(flatten)]
    input: input::Arguments,
    #[command(flatten)]
    changes: deconflict::Changes,
    #[command(flatten, next_help_heading = "Arrivals")]
    arrivals: arrivals::input::Arguments,
    /// Read the problem as an airland file, for so many runways
    #[arg(long, value_name = "N", conflicts_with = "scenario", help_heading = "Landings and paths")]
    runways: Option<u8>,
    /// Read the problem as a Moving AI map, with this .scen file
    #[arg(long, value_name = "FILE", help_heading = "Landings and paths")]
    scenario: Option<PathBuf>,
    /// Take the scenario's first so many agents [default: all]
    #[arg(long, value_name = "K", requires = "scenario", help_heading = "Landings and paths")]
    agents: Option<usize>,
}

pub enum Posed {
    Traffic(Box<Deconfliction>),
    Arrivals(Box<ArrivalTrees>),
    Descent(Box<IdleDescent>),
    FreeFlight(FreeFlight),
    Landing(Landing),
    Paths(PathFinding),
    Routing(ScheduledRouting),
}

pub fn is_json(path: &Path) -> bool {
    path.to_string_lossy().to_lowercase().trim_end_matches(".gz").ends_with(".json")
}

fn flags_of<A: Args>() -> Vec<String> {
    A::augment_args(Command::new("")).get_arguments().filter_map(|one| Some(format!("--{}", one.get_long()?))).collect()
}

impl Arguments {
    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.input.paths().chain(self.arrivals.paths()).chain(self.scenario.as_deref())
    }

    pub fn load(&self, report: &mut Report) -> Result<Posed, Failure> {
        let path = &self.input.traffic;
        let stored = is_json(path).then(|| read_json::<Value>(path)).transpose()?;
        let format = stored.as_ref().map(|stored| stored["format"].as_str().unwrap_or_default());
        let model = format.map(|format| format.split('/').next().unwrap_or_default());
        self.refuse_others(&match model {
            None if self.runways.is_some() => vec!["--runways".to_owned()],
            None if self.scenario.is_some() => vec!["--scenario".to_owned(), "--agents".to_owned()],
            None => [flags_of::<input::Arguments>(), flags_of::<deconflict::Changes>()].concat(),
            Some("atm-arrivals") => flags_of::<arrivals::input::Arguments>(),
            Some("atm-freeflight") => flags_of::<fleet::Arguments>(),
            Some(_) => Vec::new(),
        })?;
        Ok(match (model, self.runways, &self.scenario) {
            (None, Some(runways), _) => Posed::Landing(landing::problem(path, runways)?),
            (None, _, Some(scenario)) => Posed::Paths(paths::problem(path, scenario, self.agents)?),
            (None, ..) => Posed::Traffic(Box::new(self.changes.problem(&self.input, report)?)),
            (Some("atm-arrivals"), ..) => Posed::Arrivals(Box::new(self.arrivals.load(path, false)?)),
            (Some("atm-freeflight"), ..) => {
                let problem = fleet_flight::problem(read_json(path)?, &self.arrivals.fleet().load()?);
                Posed::FreeFlight(flag(&path.display().to_string(), problem)?)
            }
            (Some("atm-deconfliction"), ..) => Posed::Traffic(read_json(path)?),
            (Some("atm-descent"), ..) => Posed::Descent(read_json(path)?),
            (Some("atm-landing"), ..) => Posed::Landing(read_json(path)?),
            (Some("atm-paths"), ..) => Posed::Paths(read_json(path)?),
            (Some("atm-routing"), ..) => Posed::Routing(read_json(path)?),
            _ => {
                return Err(Failure::Input(format!(
                    "{}: its format {:?} is not that of a problem",
                    path.display(),
                    format.unwrap_or_default()
                )));
            }
        })
    }

    /// A flag of another model would change nothing, in silence.
    fn refuse_others(&self, own: &[String]) -> Result<(), Failure> {
        let (all, words) = (flags_of::<Self>(), std::env::args_os().map(|word| word.to_string_lossy().into_owned()));
        let mut given = words.map(|word| word.split('=').next().unwrap_or_default().to_owned());
        given.find(|word| all.contains(word) && !own.contains(word)).map_or(Ok(()), |word| {
            Err(Failure::Input(format!("{word} does not apply to the problem in {}", self.input.traffic.display())))
        })
    }
}
