//! The commands, and the flags that all of them have.

use std::path::PathBuf;

use atm_opt::{InvalidInput, Size, SizeLimits};
use clap::{Parser, Subcommand};

use crate::ending::{Answer, Ended, PageFile};
use crate::failure::Failure;
use crate::{
    area, arrivals, compare, deconflict, descent, detect, free_flight, generate, landing, loads,
    paths, replay, risk, route, slots, verify,
};

const EXIT_CODES: &str = "Exit codes: 0 an answer or a checked plan; 1 an internal failure; \
    2 bad arguments or input; 3 proved infeasible, or verify found a violation; \
    4 no valid plan within the limits.";

/// Air traffic optimisation: plan conflict-free 4D trajectories.
#[derive(Parser)]
#[command(name = "atm", version, after_help = EXIT_CODES)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
    /// Print one JSON object instead of the summary
    #[arg(long, global = true)]
    pub json: bool,
    /// Write a page as .html, or its main figure as .svg
    #[arg(long, global = true, value_name = "FILE")]
    pub report: Option<PathBuf>,
    /// Threads to use [default: one for each core]
    #[arg(long, global = true, value_name = "N")]
    #[arg(value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,
    /// Raise or lower a limit on size
    #[arg(long, global = true, value_name = "NAME=N", value_delimiter = ',')]
    #[arg(value_parser = size_limit, long_help = size_help())]
    size_limit: Vec<(Size, u64)>,
}

#[derive(Subcommand)]
pub enum Command {
    /// Find every loss of separation in a traffic file
    Detect(detect::Arguments),
    /// Give each pair's probability of conflict when times are uncertain
    Risk(Box<risk::Arguments>),
    /// Shift and reroute flights until no conflict is left
    Deconflict(Box<deconflict::Arguments>),
    /// Fly a day with errors in its take-off times, and amend flights as they take off
    Replay(Box<replay::Arguments>),
    /// Count the entries into sectors and airports, and find the overload
    Loads(Box<loads::Arguments>),
    /// Give ground delays, so that no sector is overloaded and the total delay is least
    Slots(Box<slots::Arguments>),
    /// Build a terminal area from a runway and a list of real arrivals
    Area(Box<area::Arguments>),
    /// Find the best tree of arrival routes, and the entry times that keep all aircraft separated
    Arrivals(Box<arrivals::Arguments>),
    /// Plan the cheapest cruise and idle descent of one aircraft to a fix
    Descent(Box<descent::Arguments>),
    /// Plan free 4D trajectories to a runway, by vectoring or on ever finer grids
    Freeflight(Box<free_flight::Arguments>),
    /// Schedule landings on one or more runways, from an OR-Library airland file
    Landing(landing::Arguments),
    /// Find paths for agents on a Moving AI map
    Paths(paths::Arguments),
    /// Choose paths and speeds on a route network, so that all arrive on time and stay separated
    Route(route::Arguments),
    /// Check any model's plan, from any tool, and list every violation
    Verify(Box<verify::Arguments>),
    /// Run several methods on one problem under one limit
    Compare(Box<compare::Arguments>),
    /// Make a problem to try the other commands on
    #[command(subcommand)]
    Generate(generate::Kind),
}

/// `flights=20000000`, or `flights=2e7`.
fn size_limit(text: &str) -> Result<(Size, u64), InvalidInput> {
    let (name, most) = text.split_once('=').unwrap_or((text, ""));
    let size = name.trim().parse()?;
    let most = most.trim().parse::<f64>().ok().filter(|&most| most >= 0.0);
    most.map(|most| (size, most as u64))
        .ok_or_else(|| InvalidInput::new(format!("write it as {size}=1000000")))
}

fn size_help() -> String {
    let sizes = Size::ALL.iter().map(|&size| format!("{size}={}", SizeLimits::default().get(size)));
    format!("Raise or lower a limit on size [defaults: {}]", Vec::from_iter(sizes).join(", "))
}

impl Arguments {
    pub fn sizes(&self) -> SizeLimits {
        let given = self.size_limit.iter();
        given.fold(SizeLimits::default(), |sizes, &(size, most)| sizes.with(size, most))
    }

    /// Runs the command of this name, and writes all its files.
    pub fn answer(self, name: &str) -> Result<Answer, Failure> {
        let has_page = !matches!(self.command, Command::Generate(_) | Command::Verify(_));
        if self.report.is_some() && !has_page {
            return Err(Failure::input("generate and verify write no --report"));
        }
        let page = self.report.as_deref().map(PageFile::claim).transpose()?;
        let mut answer = Answer::of(name, run(self.command))?;
        if let Some(file) = page {
            file.write(&answer.page()?)?;
        }
        Ok(answer)
    }
}

async fn run(command: Command) -> Ended {
    match command {
        Command::Detect(arguments) => detect::run(&arguments).await,
        Command::Deconflict(arguments) => deconflict::run(&arguments).await,
        Command::Risk(arguments) => risk::run(&arguments).await,
        Command::Replay(arguments) => replay::run(&arguments).await,
        Command::Loads(arguments) => loads::run(&arguments).await,
        Command::Slots(arguments) => slots::run(&arguments).await,
        Command::Area(arguments) => area::run(&arguments).await,
        Command::Arrivals(arguments) => arrivals::run(&arguments).await,
        Command::Descent(arguments) => descent::run(&arguments).await,
        Command::Freeflight(arguments) => free_flight::run(&arguments).await,
        Command::Landing(arguments) => landing::run(&arguments).await,
        Command::Paths(arguments) => paths::run(&arguments).await,
        Command::Route(arguments) => route::run(&arguments).await,
        Command::Verify(arguments) => verify::run(*arguments).await,
        Command::Compare(arguments) => compare::run(&arguments).await,
        Command::Generate(kind) => generate::run(&kind).await,
    }
}
