//! One value of a table.

use atm_types::{Altitude, ErrorKind, InvalidInput};

use crate::AltitudeUnit;

const UNCLEAR: &str = "may be a decimal or have a thousands separator; write it without one";
const MISSING: [&str; 10] = ["na", "n/a", "#n/a", "<na>", "nan", "nat", "null", "none", "\\n", "-"];

#[inline]
pub(crate) fn altitude_in(unit: AltitudeUnit, number: f64) -> Altitude {
    match unit {
        AltitudeUnit::Feet => Altitude::feet(number),
        AltitudeUnit::Metres => Altitude::metres(number),
        AltitudeUnit::FlightLevels => Altitude::flight_level(number),
    }
}

/// Each reading gives `None` for a missing value, and for a wrong one a cause that names it.
#[derive(Clone, Copy)]
pub(crate) struct Cell<'a> {
    name: &'a str,
    pub text: &'a str,
    decimal_comma: bool,
}

impl<'a> Cell<'a> {
    #[inline]
    pub fn new(name: &'a str, text: &'a str, decimal_comma: bool) -> Self {
        let bare = matches!(text.as_bytes(), [b'!'..=b'~', .., b'!'..=b'~']);
        Self { name, text: if bare { text } else { text.trim() }, decimal_comma }
    }

    /// A part of the text, as a cell of the same column.
    pub fn part(self, text: &'a str) -> Self {
        Self::new(self.name, text, self.decimal_comma)
    }

    #[inline]
    pub fn present(self) -> Option<&'a str> {
        let is_short = self.text.len() <= 4;
        let missing = self.text.is_empty()
            || (is_short && MISSING.iter().any(|word| self.text.eq_ignore_ascii_case(word)));
        (!missing).then_some(self.text)
    }

    /// Infinities and NaN are missing values.
    #[inline]
    pub fn number(self) -> Result<Option<f64>, InvalidInput> {
        match fast_float2::parse::<f64, _>(self.text).ok().or_else(|| self.typed_number()) {
            Some(value) => Ok(value.is_finite().then_some(value)),
            None if self.present().is_none() => Ok(None),
            None if self.never_thousands().typed_number().is_some() => Err(self.ambiguous(UNCLEAR)),
            None => Err(self.wrong("is not a number")),
        }
    }

    /// For a value such as a latitude, where the comma of `47,625` can only be a decimal one.
    #[inline]
    pub fn never_thousands(self) -> Self {
        Self { decimal_comma: true, ..self }
    }

    /// With a decimal comma, thousands separators that can be nothing else, or a typographic minus.
    fn typed_number(self) -> Option<f64> {
        let text = self.text.replace('\u{2212}', "-");
        let blanks = [' ', '\u{a0}', '\u{202f}', '\'', '’'];
        let mark = text.rfind([',', '.']);
        let (whole, decimals) = mark.map_or((&*text, ""), |at| (&text[..at], &text[at + 1..]));
        let mut groups = whole.split(|sign| blanks.contains(&sign) || matches!(sign, ',' | '.'));
        let first = groups.next()?;
        let grouped = first.len() < whole.len();
        // Between commas, "35,000" may have either meaning.
        let unclear = !grouped && !self.decimal_comma && text.contains(',') && decimals.len() == 3;
        if unclear
            || mark.is_some_and(|at| whole.contains(&text[at..=at]))
            || groups.clone().any(|group| group.len() != 3)
        {
            return None;
        }
        fast_float2::parse(format!(
            "{first}{}{}{decimals}",
            String::from_iter(groups),
            mark.map_or("", |_| ".")
        ))
        .ok()
    }

    /// For a value that can be in the thousands: refuses `35.000` and `35,000` where a file may
    /// have decimal commas.
    #[inline]
    pub fn ungrouped(self) -> Result<Self, InvalidInput> {
        if self.decimal_comma
            && let Some((thousands, rest)) = self.text.split_once([',', '.'])
            && (1..=2).contains(&thousands.len())
            && thousands != "0"
            && rest.len() == 3
        {
            return Err(self.ambiguous(UNCLEAR));
        }
        Ok(self)
    }

    /// `FL350` is a flight level whatever the unit.
    #[inline]
    pub fn altitude(self, unit: AltitudeUnit) -> Result<Option<Altitude>, InvalidInput> {
        if let [b'F' | b'f', b'L' | b'l', ..] = self.text.as_bytes() {
            let level = Self::new(self.name, &self.text[2..], self.decimal_comma)
                .number()
                .map_err(|_| self.wrong("is not a flight level"))?;
            return Ok(level.map(Altitude::flight_level));
        }
        Ok(self.ungrouped()?.number()?.map(|number| altitude_in(unit, number)))
    }

    pub fn flag(self) -> Result<Option<bool>, InvalidInput> {
        let is = |words: [&str; 6]| words.iter().any(|word| self.text.eq_ignore_ascii_case(word));
        if is(["false", "0", "f", "no", "n", "0.0"]) {
            Ok(Some(false))
        } else if is(["true", "1", "t", "yes", "y", "1.0"]) {
            Ok(Some(true))
        } else {
            self.present().map_or(Ok(None), |_| Err(self.wrong("is neither true nor false")))
        }
    }

    #[cold]
    pub fn wrong(self, cause: &str) -> InvalidInput {
        let shown: String = self.text.chars().take(60).collect();
        let kind = if self.present().is_none() { ErrorKind::Missing } else { ErrorKind::Malformed };
        InvalidInput::new(format!("{} {shown:?} {cause}", self.name))
            .with_kind(kind)
            .with_field(self.name)
    }

    /// For a value that can be read in two ways.
    #[cold]
    pub fn ambiguous(self, cause: &str) -> InvalidInput {
        self.wrong(cause).with_kind(ErrorKind::Ambiguous)
    }
}
