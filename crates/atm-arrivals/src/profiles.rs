//! How long aircraft take on each edge.

use std::any::Any;
use std::collections::BTreeMap;
use std::fmt::Debug;
use std::sync::Arc;

use atm_grid::{Route, TerminalGrid, name_meant};
use atm_types::{ErrorKind, InvalidInput, TimeSpan, WakeClass};
use serde::{Deserialize, Serialize};

use crate::Aircraft;
use crate::descent::Descent;
use crate::seconds::{DAY, Seconds, whole};

/// The time that an aircraft takes on each edge of a route. It may depend on the whole route, but
/// must be the same for aircraft that [fly alike](Aircraft::flies_like).
pub trait SpeedProfiles: Any + Debug + Send + Sync {
    /// One time for each edge, in whole seconds from 1 to a day; or `None` if the aircraft cannot
    /// fly the route, which closes it to its entry. The same question must get the same answer.
    fn edge_times(
        &self,
        aircraft: &Aircraft,
        route: &Route,
        grid: &TerminalGrid,
    ) -> Result<Option<Vec<TimeSpan>>, InvalidInput>;

    /// Whether an aircraft's times depend on nothing of a route but its number of edges, as in the
    /// papers. If so, routes need not be listed. The compact MILP needs it.
    fn times_by_edge_count(&self, _aircraft: &Aircraft) -> bool {
        false
    }

    /// The wake class of an aircraft that states none, if it is known.
    fn wake_class(&self, _aircraft: &Aircraft) -> Option<WakeClass> {
        None
    }

    /// Whether it can time an aircraft whose type is empty. If so, a problem gives the empty type
    /// to each aircraft that has neither a profile nor a type.
    fn has_stand_in(&self) -> bool {
        false
    }

    /// The class of an aircraft's type under RECAT-EU, if it is known.
    #[doc(hidden)]
    fn recat_class(&self, _aircraft: &Aircraft) -> Option<WakeClass> {
        None
    }

    /// The descent that gives an aircraft's times and altitudes, if it flies one.
    #[doc(hidden)]
    fn descent(&self, _aircraft: &Aircraft) -> Option<Arc<dyn Descent>> {
        None
    }
}

/// Named profiles that give the time on each edge by a route's number of edges, as in the papers. A
/// diagonal edge takes as long as a straight one. An aircraft may name its profile in any letter
/// case, unless it could then mean several.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Stored", into = "Stored")]
pub struct ProfileTable(BTreeMap<String, BTreeMap<usize, Vec<i64>>>);

/// The keys are text, since JSON has no others.
#[derive(Serialize, Deserialize)]
#[serde(transparent)]
struct Stored(BTreeMap<String, BTreeMap<String, Vec<Seconds>>>);

impl ProfileTable {
    /// Adds to the profile `name` one list of times for each number of edges. Fails unless each
    /// time is whole seconds, from 1 to a day.
    pub fn with(
        mut self,
        name: &str,
        routes: impl IntoIterator<Item = Vec<TimeSpan>>,
    ) -> Result<Self, InvalidInput> {
        let profile = self.0.entry(name.to_owned()).or_default();
        for times in routes {
            let seconds =
                edge_seconds(&times).map_err(|error| error.at(format_args!("profile {name}")))?;
            profile.insert(seconds.len(), seconds);
        }
        Ok(self)
    }

    /// Whether it has no profile.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The names of the profiles.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.0.keys().map(String::as_str)
    }
}

pub(crate) fn edge_seconds(times: &[TimeSpan]) -> Result<Vec<i64>, InvalidInput> {
    times.iter().map(|time| whole("the time on an edge", time.as_seconds(), 1.0..=DAY)).collect()
}

impl SpeedProfiles for ProfileTable {
    fn edge_times(
        &self,
        aircraft: &Aircraft,
        route: &Route,
        _: &TerminalGrid,
    ) -> Result<Option<Vec<TimeSpan>>, InvalidInput> {
        let typed = || {
            InvalidInput::new(
                "a table has no times for a type; use DescentProfiles or ArrivalFile of atm-opt",
            )
        };
        let name = aircraft.profile().ok_or_else(typed)?;
        let edges = route.edges().len();
        let meant = name_meant("profile", name, self.0.keys().map(String::as_str))?;
        let profile = meant.and_then(|meant| self.0.get(meant)).ok_or_else(|| {
            InvalidInput::new(format!(
                "profile {name} is missing; the profiles are {}",
                Vec::from_iter(self.names()).join(", ")
            ))
            .with_kind(ErrorKind::UnknownName)
        })?;
        let missing = || {
            InvalidInput::new(format!(
                "profile {name} is missing its times for a route of {edges} edges"
            ))
            .with_kind(ErrorKind::Missing)
        };
        Ok(Some(
            profile
                .get(&edges)
                .ok_or_else(missing)?
                .iter()
                .map(|&time| TimeSpan::seconds(time as f64))
                .collect(),
        ))
    }

    fn times_by_edge_count(&self, _: &Aircraft) -> bool {
        true
    }
}

impl From<ProfileTable> for Stored {
    fn from(table: ProfileTable) -> Self {
        let row = |(edges, times): (usize, Vec<i64>)| {
            (edges.to_string(), times.into_iter().map(|time| Seconds(time as f64)).collect())
        };
        Self(
            table
                .0
                .into_iter()
                .map(|(name, rows)| (name, rows.into_iter().map(row).collect()))
                .collect(),
        )
    }
}

impl TryFrom<Stored> for ProfileTable {
    type Error = InvalidInput;

    fn try_from(stored: Stored) -> Result<Self, InvalidInput> {
        stored.0.into_iter().try_fold(Self::default(), |table, (name, rows)| {
            if let Some((edges, times)) =
                rows.iter().find(|(edges, times)| edges.parse() != Ok(times.len()))
            {
                return Err(InvalidInput::new(format!(
                    "profile {name} has {} times for {edges} edges",
                    times.len()
                )));
            }
            table.with(
                &name,
                rows.into_values()
                    .map(|times| times.iter().map(|time| TimeSpan::seconds(time.0)).collect()),
            )
        })
    }
}
