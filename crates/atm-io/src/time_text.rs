//! Times that a table holds as counts, as the text that CSV would hold.

use jiff::{SignedDuration, Timestamp};

const NANOSECONDS: i128 = 1_000_000_000;

/// ISO 8601, from nanoseconds since 1970.
pub(crate) fn instant(nanoseconds: i128) -> String {
    let seconds = nanoseconds.div_euclid(NANOSECONDS);
    let rest = nanoseconds.rem_euclid(NANOSECONDS) as i32;
    let instant =
        i64::try_from(seconds).ok().and_then(|seconds| Timestamp::new(seconds, rest).ok());
    instant.map_or_else(|| format!("{seconds} s from 1970"), |instant| instant.to_string())
}

/// ISO 8601, such as `PT2M5S`. It carries its unit, so no column's name can change it.
pub(crate) fn duration(nanoseconds: i128) -> String {
    SignedDuration::new((nanoseconds / NANOSECONDS) as i64, (nanoseconds % NANOSECONDS) as i32)
        .to_string()
}
