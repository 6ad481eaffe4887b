//! The models count in whole seconds, so that nodes of different commodities meet without rounding.

use atm_types::{InvalidInput, Time, TimeSpan};

/// No arc, window or separation lasts longer: about 30 years.
const LONGEST_S: f64 = 1e9;

pub(crate) fn instant(name: &str, time: Time) -> Result<i64, InvalidInput> {
    InvalidInput::check_whole(name, time.as_seconds(), -1e11..=1e11, "s")
}

pub(crate) fn span(name: &str, time: TimeSpan, least_s: f64) -> Result<i64, InvalidInput> {
    InvalidInput::check_whole(name, time.as_seconds(), least_s..=LONGEST_S, "s")
}

pub(crate) fn time(seconds: i64) -> Time {
    Time::seconds(seconds as f64)
}

pub(crate) fn gcd(a: i64, b: i64) -> i64 {
    if b == 0 { a.abs() } else { gcd(b, a % b) }
}
