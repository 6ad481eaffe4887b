//! A problem of any model, as `verify` and `compare` take it.

use std::path::Path;

use atm_opt::detection::TrafficInput;
use atm_opt::io::{Source, TrafficReader, read_json};
use atm_opt::{AnyProblem, Summary, free_flight, landing, paths};
use clap::Args;

use crate::changes::Changes;
use crate::errors::Pricing;
use crate::failure::{Failure, flag, tell};
use crate::flow_rules::FlowRules;
use crate::in_file::InFile;
use crate::own_flags::{flags_of, refuse_others};
use crate::{arrivals_input, capacities, fleet, input, slots, traffic_files};

const PROBLEM: &str =
    "Traffic; a problem in JSON; an airland file, with --runways; or a map, with --scenario";

#[derive(Args)]
#[group(id = "posed")]
#[command(mut_arg("traffic", |argument| argument.value_name("PROBLEM").help(PROBLEM)))]
pub struct Arguments {
    #[command(flatten)]
    pub input: input::Arguments,
    #[command(flatten)]
    changes: Changes,
    #[command(flatten)]
    pricing: Pricing,
    #[command(flatten)]
    rules: FlowRules,
    /// Take the problem of atm slots: ground delays alone, and no separation
    #[arg(long, requires = "resources", help_heading = "Airspace")]
    slots: bool,
    #[command(flatten, next_help_heading = "Arrivals")]
    arrivals: arrivals_input::Arguments,
    /// Read the problem as an airland file, for so many runways
    #[arg(
        long,
        value_name = "N",
        conflicts_with = "scenario",
        help_heading = "Landings and paths"
    )]
    runways: Option<u8>,
    /// Read the problem as a Moving AI map, with this .scen file
    #[arg(long, value_name = "FILE", help_heading = "Landings and paths")]
    scenario: Option<InFile>,
    /// Take the scenario's first so many agents [default: all]
    #[arg(long, value_name = "K", requires = "scenario", help_heading = "Landings and paths")]
    agents: Option<usize>,
}

impl Arguments {
    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        let single = self.scenario.as_deref().into_iter().chain(self.pricing.errors.path());
        self.input.paths().chain(self.arrivals.paths()).chain(self.rules.paths()).chain(single)
    }

    /// Only traffic can be in several files.
    pub fn sources(&self) -> Result<Vec<Source>, Failure> {
        self.input.sources()
    }

    /// With the input, where that is traffic. `reader` has the command's choices.
    pub fn load(
        &self,
        sources: &[Source],
        reader: TrafficReader,
    ) -> Result<(AnyProblem, Option<TrafficInput>), Failure> {
        let [source, more @ ..] = sources else {
            return Err(Failure::input("give the problem, and then the plan"));
        };
        let path = source.name();
        let source = source.clone();
        let format = source.stored_format();
        if let Some(second) = more
            .first()
            .filter(|_| format.is_some() || self.runways.is_some() || self.scenario.is_some())
        {
            return Err(Failure::input(format!(
                "{}: only traffic can be in several files",
                second.name().display()
            )));
        }
        let model = format.as_ref().map(|format| format.split('/').next().unwrap_or_default());
        let own_flags = match model {
            None if self.runways.is_some() => vec!["--runways".to_owned()],
            None if self.scenario.is_some() => vec!["--scenario".to_owned(), "--agents".to_owned()],
            None if self.slots => {
                let own = ["--slots", "--max-shift-min", "--fixed", "--flight-settings"];
                let own = own.map(str::to_owned).to_vec();
                [own, flags_of::<traffic_files::Arguments>(), flags_of::<capacities::Arguments>()]
                    .concat()
            }
            None => [
                flags_of::<input::Arguments>(),
                flags_of::<Changes>(),
                flags_of::<Pricing>(),
                flags_of::<FlowRules>(),
            ]
            .concat(),
            Some("atm-arrivals") => arrivals_input::flags(),
            Some("atm-freeflight") => flags_of::<fleet::Arguments>(),
            Some(_) => Vec::new(),
        };
        refuse_others::<Self>(path, &own_flags)?;
        let problem = match (model, self.runways, &self.scenario) {
            (None, Some(runways), _) => {
                AnyProblem::Landing(landing::read_problem(source, runways.into())?.into())
            }
            (None, _, Some(scenario)) => {
                AnyProblem::Paths(paths::read_problem(source, scenario, self.agents)?.into())
            }
            (None, ..) if self.slots => {
                let capacities = self.rules.capacities.load()?;
                let reader = reader.with_other_columns(capacities.has_airports());
                let input = self.input.load(sources.iter().cloned(), reader)?;
                let Changes { max_shift_min, fixed, .. } = &self.changes;
                let problem = slots::problem(&input, capacities, *max_shift_min, fixed)?;
                return Ok((AnyProblem::Slots(problem.into()), Some(input)));
            }
            (None, ..) => {
                let reader = reader.with_other_columns(self.rules.need_other_columns());
                let input = self.input.load(sources.iter().cloned(), reader)?;
                let problem = self.rules.apply(self.changes.problem(&input)?)?;
                let problem = self.pricing.apply(problem, &input)?;
                return Ok((AnyProblem::Deconfliction(problem.into()), Some(input)));
            }
            (Some("atm-arrivals"), ..) => {
                AnyProblem::ArrivalTrees(self.arrivals.load_with(source, &self.input)?.into())
            }
            (Some("atm-freeflight"), ..) => {
                let problem =
                    free_flight::problem(read_json(source)?, &self.arrivals.descents.fleet.load()?);
                AnyProblem::FreeFlight(flag(&path.display().to_string(), problem)?.into())
            }
            _ => AnyProblem::read(source)?,
        };
        Ok((problem, None))
    }
}

/// Tells an input's notes, and gives its account.
pub fn account(input: Option<TrafficInput>) -> Summary {
    input.inspect(|input| tell(input.notes())).map(|input| input.summary()).unwrap_or_default()
}
