//! Problems and plans as JSON.

use serde::Deserialize;
use serde::de::DeserializeOwned;

use crate::distinct_keys::DistinctKeys;
use crate::error::{Fault, FileError};
use crate::source::{self, IntoSource};

/// Further along a line than this, its number is too little to go by.
const LONG_LINE: usize = 200;

/// Reads any stored type from JSON. An error names the line and the field.
pub fn read_json<T: DeserializeOwned>(source: impl IntoSource) -> Result<T, FileError> {
    source::parse(source, |source| {
        let text = source.text()?;
        // Many programs write 11 as 11.0.
        let value =
            parse(text).or_else(|fault| reworded(text, whole_number).map_or(Err(fault), |text| parse(&text)))?;
        parse(text).map(|DistinctKeys| value)
    })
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
    let cause = match field {
        "." | "?" if error.column() > LONG_LINE => format!("{cause}, at character {}", error.column()),
        "." | "?" => cause.to_owned(),
        _ => format!("{field}: {cause}"),
    };
    Fault { line: (error.line() > 0).then_some(error.line() as u64), ..Fault::new(cause) }
}

fn whole_number(word: &str) -> Option<&str> {
    word.split_once('.')
        .filter(|(_, decimals)| !decimals.is_empty() && decimals.bytes().all(|digit| digit == b'0'))
        .map(|parts| parts.0)
}

/// The text with words outside its strings replaced, or `None` if none is. Lines stay where they are.
pub(crate) fn reworded(text: &str, replace: impl Fn(&str) -> Option<&str>) -> Option<String> {
    let (mut new, mut copied, mut word_start, mut in_string, mut escaped) = (String::new(), 0, 0, false, false);
    for (at, byte) in text.bytes().enumerate() {
        if !in_string && (byte.is_ascii_alphanumeric() || b"+-.".contains(&byte)) {
            continue;
        }
        if let Some(word) = text.get(word_start..at).filter(|word| !word.is_empty()).and_then(&replace) {
            new.extend([&text[copied..word_start], word]);
            copied = at;
        }
        (word_start, in_string, escaped) =
            (at + 1, in_string != (byte == b'"' && !escaped), in_string && !escaped && byte == b'\\');
    }
    (copied > 0).then(|| new + &text[copied..])
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Source;

    #[test]
    fn a_repeated_key_never_replaces_the_first_in_silence() {
        let source = Source::from_reader(&br#"{"jet": {"4": 1, "4": 2}}"#[..], "a.json").unwrap();
        assert_eq!(read_json::<serde_json::Value>(source).unwrap_err().cause(), "jet: the field 4 comes twice");
    }

    #[test]
    fn a_whole_number_may_have_a_point_and_strings_stay_as_they_are() {
        let read = |text: &str| read_json::<(u8, String, f64)>(Source::from_reader(text.as_bytes(), "a.json").unwrap());
        assert_eq!(read(r#"[11.00, "\" 2.0 é", 1.05]"#), Ok((11, "\" 2.0 é".to_owned(), 1.05)));
        assert!(read("[\n11.5, 1.0]").unwrap_err().to_string().starts_with("a.json, line 2: [0]: invalid type"));
    }
}
