//! The `atm` program: arguments, progress and printing. All else is in the libraries.

mod area;
mod arrivals;
mod arrivals_descents;
mod arrivals_input;
mod arrivals_separation;
mod backend;
mod capacities;
mod changes;
mod compare;
mod day;
mod deconflict;
mod descent;
mod descent_input;
mod detect;
mod errors;
mod export;
mod failure;
mod fleet;
mod flow_rules;
mod free_flight;
mod generate;
mod in_file;
mod input;
mod interrupt;
mod landing;
mod layout;
mod loads;
mod memory;
mod output;
mod own_flags;
mod paths;
mod posed;
mod replay;
mod risk;
mod route;
mod rule;
mod screen;
mod slots;
mod solving;
mod traffic_files;
mod verify;

use std::path::PathBuf;
use std::process::ExitCode;

use atm_opt::{InvalidInput, Size, SizeLimits};
use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};

use crate::failure::{Failure, note};
use crate::screen::{Ended, Screen};

const EXIT_CODES: &str = "Exit codes: 0 an answer or a checked plan; 1 an internal failure; \
    2 bad arguments or input; 3 proved infeasible, or verify found a violation; \
    4 no valid plan within the limits.";

/// Air traffic optimisation: plan conflict-free 4D trajectories.
#[derive(Parser)]
#[command(name = "atm", version, after_help = EXIT_CODES)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
    /// Print one JSON object instead of the summary
    #[arg(long, global = true)]
    json: bool,
    /// Write a page as .html, or its main figure as .svg
    #[arg(long, global = true, value_name = "FILE")]
    report: Option<PathBuf>,
    /// Threads to use [default: one for each core]
    #[arg(long, global = true, value_name = "N")]
    #[arg(value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
    /// Raise or lower a limit on size
    #[arg(long, global = true, value_name = "NAME=N", value_delimiter = ',')]
    #[arg(value_parser = size_limit, long_help = size_help())]
    size_limit: Vec<(Size, u64)>,
}

#[derive(Subcommand)]
enum Command {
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

fn main() -> ExitCode {
    let matches = Arguments::command().get_matches();
    let arguments = Arguments::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    // Some damaged files make their format's library panic. The reader reports that as an error.
    let usual = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        if !atm_opt::io::is_guarded() {
            usual(panic)
        }
    }));
    let sizes = arguments
        .size_limit
        .iter()
        .fold(SizeLimits::default(), |sizes, &(size, most)| sizes.with(size, most));
    let Err(failure) =
        sizes.apply(|| run(arguments, matches.subcommand_name().unwrap_or_default()));
    note(format_args!("error: {failure}"));
    ExitCode::from(failure.exit_code())
}

fn run(arguments: Arguments, command: &str) -> Ended {
    interrupt::listen()?;
    if let Some(threads) = arguments.threads {
        rayon::ThreadPoolBuilder::new()
            .num_threads(threads.into())
            .build_global()
            .map_err(Failure::internal)?;
    }
    if arguments.report.is_some()
        && matches!(arguments.command, Command::Generate(_) | Command::Verify(_))
    {
        return Err(Failure::input("generate and verify write no --report"));
    }
    let screen = Screen::new(command, arguments.json, arguments.report)?;
    match arguments.command {
        Command::Detect(arguments) => detect::run(&arguments, screen),
        Command::Deconflict(arguments) => deconflict::run(&arguments, screen),
        Command::Risk(arguments) => risk::run(&arguments, screen),
        Command::Replay(arguments) => replay::run(&arguments, screen),
        Command::Loads(arguments) => loads::run(&arguments, screen),
        Command::Slots(arguments) => slots::run(&arguments, screen),
        Command::Area(arguments) => area::run(&arguments, screen),
        Command::Arrivals(arguments) => arrivals::run(&arguments, screen),
        Command::Descent(arguments) => descent::run(&arguments, screen),
        Command::Freeflight(arguments) => free_flight::run(&arguments, screen),
        Command::Landing(arguments) => landing::run(&arguments, screen),
        Command::Paths(arguments) => paths::run(&arguments, screen),
        Command::Route(arguments) => route::run(&arguments, screen),
        Command::Verify(arguments) => verify::run(*arguments, screen),
        Command::Compare(arguments) => compare::run(&arguments, screen),
        Command::Generate(kind) => generate::run(&kind, screen),
    }
}
