//! `atm risk`.

use std::path::PathBuf;

use atm_opt::arrival_trees::{ArrivalTrees, PeriodsFile, Plan, PlanRisk};
use atm_opt::io::{Source, read_json};
use clap::Args;

use crate::ending::{Ended, end};
use crate::errors::Errors;
use crate::failure::{Failure, tell};
use crate::own_flags::{flags_of, refuse_others};
use crate::{arrivals_input, arrivals_separation, input, output};

const FILES: &str = "Files or folders of trajectories as CSV, JSON, Parquet or SO6, plain or \
    packed; - is standard input. Or an arrival problem and its plan, or a file of periods";
/// An arrival plan is always sampled.
const RUNS_FOR_ARRIVALS: u32 = 10_000;

#[derive(Args)]
#[command(mut_arg("traffic", |argument| argument.help(FILES)))]
pub struct Arguments {
    /// Write a CSV row for each pair, with its probability
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Sample so many days by Monte Carlo, in place of integrating [default for arrivals: 10000]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=1_000_000))]
    runs: Option<u32>,
    /// The seed of these runs
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    #[command(flatten)]
    errors: Errors,
    #[command(flatten)]
    input: input::Arguments,
    #[command(flatten, next_help_heading = "Arrivals")]
    arrivals: arrivals_input::Arguments,
}

pub async fn run(arguments: &Arguments) -> Ended {
    let Arguments { input: files, errors, .. } = arguments;
    let inputs = files.paths().chain(errors.path()).chain(arguments.arrivals.paths());
    let out = output::claim(arguments.out.as_deref(), inputs)?;
    let sources = files.sources()?;
    if let Some(plans) = arguments.arrival_plans(&sources)? {
        let plans = Vec::from_iter(plans.iter().map(|(problem, plan)| (problem, plan)));
        let runs = arguments.runs.unwrap_or(RUNS_FOR_ARRIVALS);
        let risk =
            PlanRisk::sample(&plans, errors.takeoff_error()?.as_ref(), runs, arguments.seed)?;
        output::write_table("pairs", out, || risk.pairs())?;
        return end(risk.summary(), || risk.figures()).await;
    }
    refuse_others::<arrivals_input::Arguments>(&files.traffic[0], &[])?;
    let input = files.load(sources, Default::default())?;
    tell(input.notes());
    let uncertainty = errors.uncertainty(&input, "")?;
    let assessed = match arguments.runs {
        Some(runs) => input.sample_risk(&uncertainty, runs, arguments.seed)?,
        None => input.compute_risk(&uncertainty)?,
    };
    output::write_table("pairs", out, || assessed.pairs())?;
    end(assessed.summary(), || assessed.figures()).await
}

impl Arguments {
    /// `None` if the files are traffic.
    fn arrival_plans(
        &self,
        sources: &[Source],
    ) -> Result<Option<Vec<(ArrivalTrees, Plan)>>, Failure> {
        let is = |source: &Source, kind: &str| {
            source.stored_format().is_some_and(|format| format.starts_with(kind))
        };
        let always = ["--out", "--runs", "--seed", "--takeoff-error"].map(str::to_owned).to_vec();
        match sources {
            [file] if is(file, "atm-arrivals-periods/") => {
                let own = [always, flags_of::<arrivals_separation::Arguments>()].concat();
                refuse_others::<Self>(file.name(), &own)?;
                let periods: PeriodsFile = read_json(file.clone())?;
                let posed = periods.periods().map(|(_, problem, plan)| {
                    let problem = file.building(|| problem.clone().into_problem())?;
                    Ok((self.arrivals.separation.apply(problem)?, plan.clone()))
                });
                posed.collect::<Result<_, _>>().map(Some)
            }
            [problem, plan] | [plan, problem] if is(problem, "atm-arrivals/") => {
                refuse_others::<Self>(problem.name(), &[always, arrivals_input::flags()].concat())?;
                let problem = self.arrivals.load_with(problem.clone(), &self.input)?;
                Ok(Some(vec![(problem, read_json(plan.clone())?)]))
            }
            _ if sources.iter().any(|source| is(source, "atm-arrivals")) => {
                Err(Failure::input("give an arrival problem and its plan, or one file of periods"))
            }
            _ => Ok(None),
        }
    }
}
