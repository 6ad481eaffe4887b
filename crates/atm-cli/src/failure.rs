//! Why a command gave no answer, and how messages are worded.

use std::fmt;
use std::io::{self, Write};

use atm_opt::io::FileError;
use atm_opt::{InvalidInput, SolveError, spell_settings};

use crate::context;

/// Why a command gave no answer.
pub enum Failure {
    /// The user can mend it.
    Input(InvalidInput),
    /// The fault is ours.
    Internal(String),
}

impl Failure {
    pub(crate) fn input(cause: impl fmt::Display) -> Self {
        Self::Input(InvalidInput::new(cause.to_string()))
    }

    pub(crate) fn internal(cause: impl fmt::Display) -> Self {
        Self::Internal(cause.to_string())
    }

    pub(crate) fn exit_code(&self) -> u8 {
        match self {
            Self::Internal(_) => 1,
            Self::Input(_) => 2,
        }
    }
}

/// Its settings are not yet spelt.
impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Input(error) => error.fmt(f),
            Self::Internal(message) => f.write_str(message),
        }
    }
}

impl From<InvalidInput> for Failure {
    fn from(error: InvalidInput) -> Self {
        Self::Input(error)
    }
}

impl From<FileError> for Failure {
    fn from(error: FileError) -> Self {
        Self::Input(error.into())
    }
}

impl From<SolveError> for Failure {
    fn from(error: SolveError) -> Self {
        match error {
            SolveError::Input(error) => error.into(),
            other => Self::internal(other),
        }
    }
}

/// Puts the flag that gave a value in front of its error.
pub fn flag<T>(name: &str, result: Result<T, InvalidInput>) -> Result<T, Failure> {
    result.map_err(|error| error.at(name).into())
}

/// A message with its settings as the user gives them: as flags, or in the caller's own way.
pub fn spelt(message: &str) -> String {
    spelt_by(context::of_caller(|caller| caller.spell).unwrap_or(with_flags), message)
}

/// A message with its settings as `spell` writes them.
pub fn spelt_by(spell: fn(&str) -> String, message: &str) -> String {
    let advice = if message.ends_with("name a stand-in") { " with --stand-in" } else { "" };
    spell(&format!("{message}{advice}"))
}

/// Spells a library's settings as flags: `` `altitude_unit: metres` `` is `--altitude-unit metres`.
fn with_flags(message: &str) -> String {
    spell_settings(message, |name, value| {
        format!("--{} {}", name.replace('_', "-"), value.unwrap_or_default()).trim_end().to_owned()
    })
}

/// Writes a line to standard error, if it can, or keeps it for the caller.
pub fn note(line: impl fmt::Display) {
    let line = spelt(&line.to_string());
    if context::has_caller() {
        context::with(|context| context.notes.push(line));
    } else {
        let _ = writeln!(io::stderr(), "{line}");
    }
}

/// Writes a library's notes there.
pub fn tell(notes: impl IntoIterator<Item = String>) {
    notes.into_iter().for_each(note);
}
