//! The time by which a follower must trail a leader at every node.

use atm_types::{ErrorKind, InvalidInput, Speed, TimeSpan, WakeClass, WakeTable};
use serde::{Deserialize, Serialize};

use crate::seconds::{DAY, Seconds, whole};
use crate::wake_scheme::{RADAR_MINIMUM, WakeScheme, seconds_to_fly};

/// A usual ground speed on the final approach.
const APPROACH_SPEED_KT: f64 = 150.0;

/// The time by which a follower passes each node after a leader, by their wake classes. The default
/// is the papers': two minutes, and three for a light aircraft behind a medium or a heavy one.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Stored", into = "Stored")]
pub struct TimeSeparation {
    default_s: i64,
    pairs_s: WakeTable<i64>,
    /// The table that the times come from, if any, and the knots at which its distances are flown.
    scheme: Option<(WakeScheme, f64)>,
}

/// As [`of_scheme`](TimeSeparation::of_scheme), at 150 kt.
impl From<WakeScheme> for TimeSeparation {
    fn from(scheme: WakeScheme) -> Self {
        Self::published(scheme, APPROACH_SPEED_KT, None)
    }
}

impl Default for TimeSeparation {
    fn default() -> Self {
        let pairs_s = WakeTable::default().with(WakeClass::MEDIUM, WakeClass::LIGHT, 180);
        let pairs_s = pairs_s.with(WakeClass::HEAVY, WakeClass::LIGHT, 180);
        Self { default_s: 120, pairs_s, scheme: None }
    }
}

impl TimeSeparation {
    /// The times of `pairs`, and `default` for every other pair. Fails unless each is whole
    /// seconds, from 1 to a day, and on a class that looks like a misspelt one of ICAO's.
    pub fn new(default: TimeSpan, pairs: &WakeTable<TimeSpan>) -> Result<Self, InvalidInput> {
        pairs.check_spelling()?;
        let seconds = |time: TimeSpan| whole("the separation", time.as_seconds(), 1.0..=DAY);
        let pairs_s =
            pairs.iter().try_fold(WakeTable::default(), |table, (leader, follower, time)| {
                let time_s = seconds(time)
                    .map_err(|error| error.at(format_args!("{follower} behind {leader}")))?;
                Ok::<_, InvalidInput>(table.with(leader.clone(), follower.clone(), time_s))
            })?;
        Ok(Self { default_s: seconds(default)?, pairs_s, scheme: None })
    }

    /// The times that a published table asks for. A distance counts as the time that it takes at
    /// `approach_speed`, rounded up. No pair has less than the radar minimum of 3 NM.
    ///
    /// ```
    /// use atm_arrivals::{TimeSeparation, WakeScheme};
    /// use atm_types::{Speed, TimeSpan, WakeClass};
    ///
    /// let icao = TimeSeparation::of_scheme(WakeScheme::Icao, Speed::knots(150.0))?;
    /// assert_eq!(icao.between(&WakeClass::HEAVY, &WakeClass::MEDIUM), TimeSpan::seconds(120.0));
    /// assert_eq!(icao.between(&WakeClass::MEDIUM, &WakeClass::HEAVY), TimeSpan::seconds(72.0));
    /// # Ok::<(), atm_types::InvalidInput>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Unless the speed is from 60 to 300 kt.
    pub fn of_scheme(scheme: WakeScheme, approach_speed: Speed) -> Result<Self, InvalidInput> {
        Ok(Self::published(scheme, check_speed(approach_speed.as_knots())?, None))
    }

    fn published(scheme: WakeScheme, knots: f64, default_s: Option<i64>) -> Self {
        let speed = Speed::knots(knots);
        let default_s = default_s.unwrap_or(seconds_to_fly(RADAR_MINIMUM, speed));
        let pairs_s = scheme.seconds(speed).map(|seconds| seconds.max(default_s));
        Self { default_s, pairs_s, scheme: Some((scheme, knots)) }
    }

    /// The published table that its times come from, if any.
    pub fn scheme(&self) -> Option<WakeScheme> {
        self.scheme.map(|(scheme, _)| scheme)
    }

    /// The time for one pair.
    pub fn between(&self, leader: &WakeClass, follower: &WakeClass) -> TimeSpan {
        TimeSpan::seconds(self.seconds(leader, follower) as f64)
    }

    /// The pairs that have a time of their own.
    pub fn pairs(&self) -> WakeTable<TimeSpan> {
        self.pairs_s.map(|seconds| TimeSpan::seconds(seconds as f64))
    }

    pub(crate) fn seconds(&self, leader: &WakeClass, follower: &WakeClass) -> i64 {
        self.pairs_s.get(leader, follower).unwrap_or(self.default_s)
    }

    pub(crate) fn longest_s(&self) -> i64 {
        self.pairs_s.iter().map(|(.., time)| time).fold(self.default_s, i64::max)
    }
}

fn check_speed(knots: f64) -> Result<f64, InvalidInput> {
    InvalidInput::check("the approach speed", knots, 60.0..=300.0, "kt")
}

/// With a table, `pairs` are the exceptions to it.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Stored {
    #[serde(skip_serializing_if = "Option::is_none")]
    table: Option<WakeScheme>,
    #[serde(skip_serializing_if = "Option::is_none")]
    approach_speed_kt: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    default_s: Option<Seconds>,
    #[serde(default)]
    pairs: Vec<Pair>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Pair {
    leader: WakeClass,
    follower: WakeClass,
    #[serde(serialize_with = "crate::seconds::serialize")]
    seconds: f64,
}

impl From<TimeSeparation> for Stored {
    fn from(separation: TimeSeparation) -> Self {
        let pair = |(leader, follower, time): (&WakeClass, &WakeClass, i64)| Pair {
            leader: leader.clone(),
            follower: follower.clone(),
            seconds: time as f64,
        };
        let TimeSeparation { default_s, pairs_s, scheme } = separation;
        let of_table = |default_s| {
            scheme.map(|(scheme, knots)| TimeSeparation::published(scheme, knots, default_s))
        };
        let published = of_table(Some(default_s)).map(|table| table.pairs_s).unwrap_or_default();
        let own = pairs_s
            .iter()
            .filter(|&(leader, follower, time)| published.get(leader, follower) != Some(time));
        // The table's own default is left out, so that it follows a change of the speed in the
        // file.
        let is_own_default = of_table(None).is_none_or(|table| table.default_s != default_s);
        Self {
            table: scheme.map(|(scheme, _)| scheme),
            approach_speed_kt: scheme.map(|(_, knots)| knots),
            default_s: is_own_default.then_some(Seconds(default_s as f64)),
            pairs: own.map(pair).collect(),
        }
    }
}

impl TryFrom<Stored> for TimeSeparation {
    type Error = InvalidInput;

    fn try_from(stored: Stored) -> Result<Self, InvalidInput> {
        let mut table = WakeTable::default();
        for Pair { leader, follower, seconds } in stored.pairs {
            if table.get(&leader, &follower).is_some() {
                return Err(InvalidInput::new(format!("{follower} behind {leader} comes twice"))
                    .with_kind(ErrorKind::Duplicate));
            }
            table = table.with(leader, follower, TimeSpan::seconds(seconds));
        }
        let own = |default_s: f64| Self::new(TimeSpan::seconds(default_s), &table);
        let missing = |cause: &str| Err(InvalidInput::new(cause).with_kind(ErrorKind::Missing));
        match (stored.table, stored.approach_speed_kt, stored.default_s) {
            (None, None, Some(Seconds(default_s))) => own(default_s),
            (None, None, None) => missing("missing field `default_s`, or a table such as icao"),
            (None, Some(_), _) => missing("approach_speed_kt goes only with a table"),
            (Some(scheme), knots, default_s) => {
                let knots = check_speed(knots.unwrap_or(APPROACH_SPEED_KT))?;
                let exceptions = own(default_s.map_or(1.0, |seconds| seconds.0))?;
                let default_s = default_s.map(|_| exceptions.default_s);
                let published = Self::published(scheme, knots, default_s);
                Ok(Self { pairs_s: published.pairs_s.with_table(&exceptions.pairs_s), ..published })
            }
        }
    }
}
