//! Problems and plans as JSON.

use serde::Deserialize;
use serde::de::DeserializeOwned;

use crate::error::{Fault, FileError};
use crate::source::{self, IntoSource};

/// Reads any stored type from JSON. An error names the line and the field.
pub fn read_json<T: DeserializeOwned>(source: impl IntoSource) -> Result<T, FileError> {
    source::parse(source, |source| parse(source.text()?))
}

pub(crate) fn stored_format(text: &str) -> Option<String> {
    #[derive(Deserialize)]
    struct Head {
        format: String,
    }

    let head: Head = serde_json::from_str(Some(text).filter(|text| text.trim_start().starts_with('{'))?).ok()?;
    Some(head.format)
}

fn parse<T: DeserializeOwned>(text: &str) -> Result<T, Fault> {
    let mut reader = serde_json::Deserializer::from_str(text);
    let value = serde_path_to_error::deserialize(&mut reader)
        .map_err(|error| fault(error.inner(), &error.path().to_string()))?;
    reader.end().map_err(|error| fault(&error, "."))?;
    Ok(value)
}

pub(crate) fn fault(error: &serde_json::Error, field: &str) -> Fault {
    let message = error.to_string();
    let cause =
        message.strip_suffix(&format!(" at line {} column {}", error.line(), error.column())).unwrap_or(&message);
    let cause = if matches!(field, "." | "?") { cause.to_owned() } else { format!("{field}: {cause}") };
    Fault { line: (error.line() > 0).then_some(error.line() as u64), ..Fault::new(cause) }
}
