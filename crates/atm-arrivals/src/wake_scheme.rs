//! The published wake turbulence minima, as times at a node.

use std::fmt;
use std::str::FromStr;

use atm_types::{ErrorKind, InvalidInput, Length, Speed, TimeSpan, WakeClass, WakeTable};
use serde::{Deserialize, Serialize};

/// The radar minimum in a terminal area, which holds where there is no wake minimum.
pub(crate) const RADAR_MINIMUM: Length = Length::nautical_miles(3.0);
/// Each class of RECAT-EU, and ICAO's class of most of its types.
const ICAO_CLASSES: [(&str, &str); 6] =
    [("A", "J"), ("B", "H"), ("C", "H"), ("D", "M"), ("E", "M"), ("F", "L")];

/// A published table of wake turbulence minima. It parses from its name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
#[non_exhaustive]
pub enum WakeScheme {
    /// `icao`: the distances of ICAO Doc 4444, for aircraft under radar control.
    Icao,
    /// `icao-time`: its times for arriving aircraft without radar control.
    IcaoTime,
    /// `recat-eu`: the distances of RECAT-EU. An aircraft of a built-in type gets that type's
    /// class, from A to F. Any other keeps ICAO's class, and ICAO's distances hold for its pairs.
    RecatEu,
}

impl WakeScheme {
    const NAMES: [(Self, &str); 3] =
        [(Self::Icao, "icao"), (Self::IcaoTime, "icao-time"), (Self::RecatEu, "recat-eu")];

    /// The whole seconds for each pair that has a minimum, with distances flown at `speed`.
    pub(crate) fn seconds(self, speed: Speed) -> WakeTable<i64> {
        let flown =
            |table: WakeTable<Length>| table.map(|distance| seconds_to_fly(distance, speed));
        let icao = match self {
            Self::IcaoTime => {
                WakeTable::<TimeSpan>::icao_times().map(|time| time.as_seconds() as i64)
            }
            Self::Icao | Self::RecatEu => flown(WakeTable::icao_distances()),
        };
        let recat = flown(WakeTable::recat_eu_distances());
        // Each class, and what it counts as under ICAO's table.
        let letters = ICAO_CLASSES.into_iter();
        let classes = letters.chain(["J", "H", "M", "L"].map(|own| (own, own)));
        let classes = Vec::from_iter(classes.map(|(own, icao)| [own, icao].map(WakeClass::new)));

        let mut table = WakeTable::default();
        for [leader, icao_leader] in &classes {
            for [follower, icao_follower] in &classes {
                let are_letters = leader != icao_leader && follower != icao_follower;
                let minimum = if self == Self::RecatEu && are_letters {
                    recat.get(leader, follower)
                } else {
                    icao.get(icao_leader, icao_follower)
                };
                if let Some(seconds) = minimum {
                    table = table.with(leader.clone(), follower.clone(), seconds);
                }
            }
        }
        table
    }
}

/// Rounded up, but not for a rounding error.
pub(crate) fn seconds_to_fly(distance: Length, speed: Speed) -> i64 {
    (3600.0 * distance.as_nautical_miles() / speed.as_knots() - 1e-6).ceil() as i64
}

impl fmt::Display for WakeScheme {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(Self::NAMES.iter().find(|(scheme, _)| scheme == self).map_or("", |(_, name)| name))
    }
}

impl FromStr for WakeScheme {
    type Err = InvalidInput;

    fn from_str(text: &str) -> Result<Self, InvalidInput> {
        let spelt = text.trim().to_lowercase().replace(['_', ' '], "-");
        let known = Self::NAMES.iter().find(|(_, name)| *name == spelt);
        known.map(|&(scheme, _)| scheme).ok_or_else(|| {
            let names = Self::NAMES.map(|(_, name)| name).join(", ");
            InvalidInput::new(format!("wake table {text:?} is unknown; the tables are {names}"))
                .with_kind(ErrorKind::UnknownName)
        })
    }
}

impl TryFrom<String> for WakeScheme {
    type Error = InvalidInput;

    fn try_from(text: String) -> Result<Self, InvalidInput> {
        text.parse()
    }
}

impl From<WakeScheme> for String {
    fn from(scheme: WakeScheme) -> Self {
        scheme.to_string()
    }
}
