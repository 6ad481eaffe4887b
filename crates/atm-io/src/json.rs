//! Problems and plans as JSON.

use std::path::Path;

use serde::de::DeserializeOwned;

use crate::error::{Fault, FileError};
use crate::text;

/// Reads any stored type from JSON, plain or gzipped. An error names the line and the field.
pub fn read_json<T: DeserializeOwned>(path: impl AsRef<Path>) -> Result<T, FileError> {
    let path = path.as_ref();
    text::from_file(path).and_then(|text| parse(&text)).map_err(|fault| fault.in_file(path))
}

fn parse<T: DeserializeOwned>(text: &str) -> Result<T, Fault> {
    let mut reader = serde_json::Deserializer::from_str(text);
    let value = serde_path_to_error::deserialize(&mut reader)
        .map_err(|error| fault(error.inner(), &error.path().to_string()))?;
    reader.end().map_err(|error| fault(&error, "."))?;
    Ok(value)
}

fn fault(error: &serde_json::Error, field: &str) -> Fault {
    let message = error.to_string();
    let cause =
        message.strip_suffix(&format!(" at line {} column {}", error.line(), error.column())).unwrap_or(&message);
    let cause = if matches!(field, "." | "?") { cause.to_owned() } else { format!("{field}: {cause}") };
    Fault { line: (error.line() > 0).then_some(error.line() as u64), cause }
}
