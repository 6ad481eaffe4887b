//! Why a command gave no answer.

use std::fmt;

use atm_opt::io::FileError;
use atm_opt::{InvalidInput, SolveError};

pub enum Failure {
    Input(String),
    Internal(String),
}

impl Failure {
    pub fn internal(cause: impl fmt::Display) -> Self {
        Self::Internal(cause.to_string())
    }

    pub fn exit_code(&self) -> u8 {
        match self {
            Self::Internal(_) => 1,
            Self::Input(_) => 2,
        }
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (Self::Input(message) | Self::Internal(message)) = self;
        f.write_str(message)
    }
}

impl From<InvalidInput> for Failure {
    fn from(error: InvalidInput) -> Self {
        Self::Input(error.to_string())
    }
}

impl From<FileError> for Failure {
    fn from(error: FileError) -> Self {
        Self::Input(error.to_string())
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
