//! What belongs to one run of a command: its words, its files, and who asked for it.
//!
//! It is kept by the thread that runs the command, so that several can run at once.

use std::cell::RefCell;
use std::collections::HashMap;
use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::Arc;

use atm_opt::deconfliction::Deconfliction;
use atm_opt::io::Source;
use atm_opt::{InvalidInput, Progress, Summary, Table, Traffic};

use crate::interrupt::Interrupt;

/// Adds a caller's own terms to a problem.
pub type AddTerms = dyn Fn(Deconfliction) -> Result<Deconfliction, InvalidInput> + Send + Sync;

/// Another program that runs a command, and takes the place of the terminal.
pub struct Caller {
    /// What it has in memory, each under the word that stands for it among the arguments.
    pub sources: HashMap<PathBuf, Source>,
    /// Spells the flags and the settings in a message.
    pub spell: fn(&str) -> String,
    /// Its Ctrl-C.
    pub interrupt: Arc<Interrupt>,
    /// Is told how the search goes.
    pub observer: Arc<dyn Fn(&Progress) + Send + Sync>,
    /// For each deconfliction that the command builds.
    pub add_terms: Option<Arc<AddTerms>>,
}

/// A result that the program would write to a file.
pub enum Product {
    /// Rows under named columns.
    Table(Table),
    /// Trajectories.
    Traffic(Traffic),
    /// A problem or a plan, as it is stored.
    Json(String),
}

#[derive(Default)]
pub struct Context {
    /// The command line.
    pub words: Vec<OsString>,
    /// `None` in the program.
    pub caller: Option<Caller>,
    /// The files to write, each as it was named and as it is.
    pub claimed: Vec<[PathBuf; 2]>,
    /// Whether a result goes there, so that the summary must not.
    pub takes_standard_output: bool,
    /// For the caller, what the program would write to standard error.
    pub notes: Vec<String>,
    /// For the caller, the results by their names.
    pub products: Vec<(&'static str, Product)>,
    /// The summary and the exit code, once the command has them.
    pub ending: Option<(Summary, u8)>,
}

thread_local! {
    static CONTEXT: RefCell<Context> = RefCell::default();
}

/// Begins a run on this thread.
pub fn begin(words: Vec<OsString>, caller: Option<Caller>) {
    CONTEXT.set(Context { words, caller, ..Context::default() });
}

/// `work` must not come here again.
pub fn with<T>(work: impl FnOnce(&mut Context) -> T) -> T {
    CONTEXT.with_borrow_mut(work)
}

/// `None` in the program.
pub fn of_caller<T>(get: impl FnOnce(&Caller) -> T) -> Option<T> {
    CONTEXT.with_borrow(|context| context.caller.as_ref().map(get))
}

pub fn has_caller() -> bool {
    of_caller(|_| ()).is_some()
}
