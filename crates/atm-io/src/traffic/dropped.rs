//! The account of what reading left out.

use std::fmt;

/// What was left out of a traffic file, by cause.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Dropped {
    /// Rows marked as on the ground.
    pub ground_rows: usize,
    /// Rows without a name, a time, a position or an altitude.
    pub empty_values: usize,
    /// Points at a time that their flight already has.
    pub repeated_times: usize,
    /// Points that no aircraft could reach from the others.
    pub impossible_jumps: usize,
    /// SO6 segments that end before they begin.
    pub backward_segments: usize,
    /// Flights left with a single point.
    pub single_points: usize,
}

impl Dropped {
    /// Each count, with its field's name.
    pub fn counts(&self) -> impl Iterator<Item = (&'static str, usize)> + use<> {
        [
            ("ground_rows", self.ground_rows),
            ("empty_values", self.empty_values),
            ("repeated_times", self.repeated_times),
            ("impossible_jumps", self.impossible_jumps),
            ("backward_segments", self.backward_segments),
            ("single_points", self.single_points),
        ]
        .into_iter()
    }

    /// Whether nothing was left out.
    pub fn is_empty(&self) -> bool {
        *self == Self::default()
    }

    pub(crate) fn add(&mut self, other: Self) {
        self.ground_rows += other.ground_rows;
        self.empty_values += other.empty_values;
        self.repeated_times += other.repeated_times;
        self.impossible_jumps += other.impossible_jumps;
        self.backward_segments += other.backward_segments;
        self.single_points += other.single_points;
    }
}

impl fmt::Display for Dropped {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let parts = self.counts().filter(|&(_, count)| count > 0).map(|(name, count)| {
            let words = name.replace('_', " ");
            format!("{count} {}", if count == 1 { words.trim_end_matches('s') } else { &words })
        });
        f.write_str(&if self.is_empty() { "nothing".to_owned() } else { parts.collect::<Vec<_>>().join(", ") })
    }
}
