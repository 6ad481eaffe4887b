//! A command inside another program. Nothing is printed, and nothing ends the process.

use std::ffi::OsString;
use std::path::Path;

use atm_opt::Traffic;
use atm_opt::deconfliction::LivePlan;
use atm_opt::io::Layout;
use clap::{ArgMatches, CommandFactory, FromArgMatches};

use crate::arguments::{Arguments, Command};
pub use crate::context::{AddTerms, Caller, Product};
pub use crate::ending::Answer;
use crate::ending::PageFile;
pub use crate::failure::{Failure, spelt_by};
pub use crate::in_file::InFile;
pub use crate::interrupt::Interrupt;
use crate::{context, layout, traffic_files};

/// As much as a program's main thread has.
const STACK_BYTES: usize = 8 << 20;

/// What a call gave.
pub struct Called<T> {
    /// Its own result.
    pub value: T,
    /// What the program would write to standard error.
    pub notes: Vec<String>,
    /// What the program would write to files, by name.
    pub products: Vec<(&'static str, Product)>,
    /// The columns and units that the arguments name.
    pub layout: Layout,
}

/// The commands and their flags. A caller gets every result, so no file to write is required.
pub fn commands() -> clap::Command {
    let without_out = |day: clap::Command| day.mut_arg("out", |out| out.required(false));
    Arguments::command()
        .mut_subcommand("generate", |kinds| kinds.mut_subcommand("day", without_out))
}

/// Runs a command line, of which the first word is the program's name.
pub fn run(words: Vec<OsString>, caller: Caller) -> Result<Called<Answer>, Failure> {
    call(words, caller, |arguments, matches| {
        arguments.answer(matches.subcommand_name().unwrap_or_default())
    })
}

/// The live plan with which a command line of `replay` would start.
pub fn live_plan(words: Vec<OsString>, caller: Caller) -> Result<Called<LivePlan>, Failure> {
    call(words, caller, |arguments, _| match arguments.command {
        Command::Replay(replay) => replay.live_plan(),
        _ => Err(Failure::internal("only replay has a live plan")),
    })
}

/// The traffic that a command line would read.
pub fn traffic(words: Vec<OsString>, caller: Caller) -> Result<Called<Traffic>, Failure> {
    call(words, caller, |_, matches| {
        let files: traffic_files::Arguments =
            flags_in(matches, "traffic").ok_or(Failure::internal("it reads no traffic"))?;
        Ok(files.load(true)?.traffic().clone())
    })
}

/// Writes a page or its main figure as `--report` does, and gives the notes.
pub fn write_report(
    path: &Path,
    page: &str,
    main_figure: Option<&str>,
    caller: Caller,
) -> Result<Vec<String>, Failure> {
    on_threads(None, || {
        context::begin(Vec::new(), Some(caller));
        PageFile::claim(path)?.write_either(page, main_figure)?;
        Ok(context::with(std::mem::take).notes)
    })?
}

/// Does `work` on threads of its own, by default one for each core. No thread outlives the work, so
/// a process that forks afterwards can call again.
pub fn on_threads<T: Send>(
    count: Option<u16>,
    work: impl FnOnce() -> T + Send,
) -> Result<T, Failure> {
    rayon::ThreadPoolBuilder::new()
        .num_threads(count.map_or(0, usize::from))
        .stack_size(STACK_BYTES)
        .build_scoped(|thread| thread.run(), |pool| pool.install(work))
        .map_err(Failure::internal)
}

fn call<T: Send>(
    words: Vec<OsString>,
    caller: Caller,
    work: impl FnOnce(Arguments, &ArgMatches) -> Result<T, Failure> + Send,
) -> Result<Called<T>, Failure> {
    let matches = commands().try_get_matches_from(&words).map_err(refusal)?;
    let arguments = Arguments::from_arg_matches(&matches).map_err(refusal)?;
    let layout = flags_in(&matches, "column").unwrap_or_else(layout::Arguments::default).layout();
    let sizes = arguments.sizes();
    on_threads(arguments.threads, || {
        context::begin(words, Some(caller));
        let value = sizes.apply(|| work(arguments, &matches));
        let context = context::with(std::mem::take);
        Ok(Called { value: value?, notes: context.notes, products: context.products, layout })
    })?
}

/// A group of the command's flags, if it has the one named `member`.
fn flags_in<A: FromArgMatches>(matches: &ArgMatches, member: &str) -> Option<A> {
    let (name, own) = matches.subcommand()?;
    let commands = commands();
    commands.find_subcommand(name)?.get_arguments().find(|flag| flag.get_id() == member)?;
    A::from_arg_matches(own).ok()
}

/// What is wrong with the arguments, in one line and without the usage.
fn refusal(error: clap::Error) -> Failure {
    let text = error.to_string();
    let cause = text.trim_start_matches("error: ").split("\n\n").next().unwrap_or_default();
    Failure::input(Vec::from_iter(cause.lines().map(str::trim)).join(" "))
}
