//! `atm compare`.

use std::path::PathBuf;
use std::time::Duration;

use atm_opt::Methods;
use clap::Args;

use crate::backend::BackendName;
use crate::ending::{Ended, end};
use crate::failure::flag;
use crate::{output, posed, solving};

#[derive(Args)]
pub struct Arguments {
    /// The methods [default: all that the model has]
    #[arg(long, alias = "method", value_name = "NAMES", value_delimiter = ',')]
    methods: Vec<String>,
    /// Run each method that takes a seed with so many
    #[arg(long, value_name = "N", default_value_t = 3)]
    #[arg(value_parser = clap::value_parser!(u32).range(1..=10_000))]
    seeds: u32,
    /// The first of them
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u32,
    /// For each run [default: 10, unless there is a limit on iterations]
    #[arg(long, value_name = "SECONDS", value_parser = solving::seconds)]
    time_limit: Option<Duration>,
    /// For each run; every method counts in its own way
    #[arg(long, value_name = "N")]
    iteration_limit: Option<u64>,
    /// The MILP solver, for the methods that use one [default: microlp]
    #[arg(long, value_name = "NAME")]
    backend: Option<BackendName>,
    /// Write the table as CSV, or as JSON with each run's progress if the name ends in .json
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    #[command(flatten)]
    problem: posed::Arguments,
}

pub async fn run(arguments: &Arguments) -> Ended {
    let out = output::claim(arguments.out.as_deref(), arguments.problem.paths())?;
    let (problem, input) =
        arguments.problem.load(&arguments.problem.sources()?, Default::default())?;
    let account = posed::account(input);
    let mut methods = Methods::default();
    methods.names.clone_from(&arguments.methods);
    methods.seeds = arguments.seed.into()..u64::from(arguments.seed) + u64::from(arguments.seeds);
    methods.backend = BackendName::chosen(arguments.backend);
    let usual_time = arguments.iteration_limit.is_none().then_some(Duration::from_secs(10));
    let limits = solving::limits(arguments.time_limit.or(usual_time), arguments.iteration_limit);

    let compared = flag("--methods", problem.compare(&methods, &limits))?;
    let is_json = output::is_json(arguments.out.as_deref());
    let (whole, table) = if is_json { (out, None) } else { (None, out) };
    output::write_json("comparison", whole, Some(&compared))?;
    output::write_table("table", table, || compared.table())?;
    end(account.followed_by(compared.summary()), || compared.figures()).await
}
