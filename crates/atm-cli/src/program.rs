//! A command as the whole process: signals, printing and the exit code.

use std::ffi::OsString;
use std::io::{self, Write};

use atm_opt::Summary;
use clap::{CommandFactory, FromArgMatches};

use crate::arguments::Arguments;
use crate::failure::{Failure, note};
use crate::{context, interrupt};

/// Runs a command line, and gives the exit code. It takes over the process: call it once, before
/// any thread starts.
pub fn run_program(words: Vec<OsString>) -> u8 {
    let matches = Arguments::command().get_matches_from(&words);
    let arguments = Arguments::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    // Some damaged files make their format's library panic. The reader reports that as an error.
    let usual = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        if !atm_opt::io::is_guarded() {
            usual(panic)
        }
    }));
    context::begin(words, None);
    let name = matches.subcommand_name().unwrap_or_default();
    arguments.sizes().apply(|| run(arguments, name)).unwrap_or_else(|failure| {
        note(format_args!("error: {failure}"));
        failure.exit_code()
    })
}

fn run(arguments: Arguments, name: &str) -> Result<u8, Failure> {
    interrupt::listen()?;
    if let Some(threads) = arguments.threads {
        rayon::ThreadPoolBuilder::new()
            .num_threads(threads.into())
            .build_global()
            .map_err(Failure::internal)?;
    }
    let as_json = arguments.json;
    let answer = arguments.answer(name)?;
    print(&answer.summary, as_json)?;
    let code = answer.code;
    // The system frees a day of traffic faster than dropping it would.
    std::mem::forget(answer);
    Ok(code)
}

fn print(summary: &Summary, as_json: bool) -> Result<(), Failure> {
    let mut text = summary.to_string();
    if as_json {
        summary.warnings().for_each(|warning| note(format_args!("warning: {warning}")));
        text = serde_json::to_string(summary).map_err(Failure::internal)?;
    }
    if context::with(|context| context.takes_standard_output) {
        let _ = writeln!(io::stderr(), "{text}");
    } else if let Err(error) = writeln!(io::stdout(), "{text}")
        // A reader that closes the pipe early has what it wanted.
        && error.kind() != io::ErrorKind::BrokenPipe
    {
        return Err(Failure::input(format_args!("standard output cannot be written: {error}")));
    }
    Ok(())
}
