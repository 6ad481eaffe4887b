//! How hard each kind of cycle looks, and how fast its penalty weights rise.

use super::visit::Effort;

/// How a cycle runs.
#[derive(Clone, Copy)]
pub(super) struct Pace {
    /// The base weight at its start, in units, and its growth in each round.
    pub weight: f64,
    pub growth: f64,
    pub effort: Effort,
}

/// The first cycle hurries to a plan; the others take their time.
pub(super) const HURRIED: Pace =
    Pace { weight: 0.8, growth: 2.0, effort: Effort { reach_nm: 6.0, breadth: 0.6, fans: 1 } };
/// A time buffer makes each conflict dearer to solve, so low weights would only waste rounds.
pub(super) const HURRIED_WITH_BUFFER: Pace = Pace { weight: 3.0, ..HURRIED };
pub(super) const CAREFUL: Pace =
    Pace { weight: 0.2, growth: 1.1, effort: Effort { reach_nm: 8.0, breadth: 0.9, fans: 4 } };
/// A cycle whose losses [fusion](super::fusion) will take back can dare more.
pub(super) const BOLD: Pace =
    Pace { weight: 0.1, growth: 1.2, effort: Effort { reach_nm: 16.0, breadth: 0.9, fans: 4 } };
/// In such a cycle, a flight whose change costs less than this, in units, may be passed over.
pub(super) const SMALL_COST: f64 = 0.4;
/// A flight pays for near misses too, so it can afford a longer way round, unless it has levels.
pub(super) const UNDER_RISK: Effort = Effort { reach_nm: 13.0, breadth: 0.9, fans: 3 };
/// A cycle that is expected to end after this part of the search may be the last.
pub(super) const LAST_CYCLE_FROM: f64 = 0.9;
/// Above this weight, in units, few flights are left to choose between, and it grows faster.
pub(super) const HIGH_WEIGHT: f64 = 4.0;
pub(super) const RUSHED_GROWTH: f64 = 3.0;
/// At the highest weight, the rounds look this many times further afield.
pub(super) const REACH_FACTORS: [f64; 8] = [1.0, 1.0, 2.0, 1.0, 4.0, 1.0, 2.0, 16.0];
