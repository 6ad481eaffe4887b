//! Aircraft that are still flying from an earlier period.

use atm_grid::Route;
use atm_types::{FlightId, InvalidInput, Time, WakeClass};
use serde::{Deserialize, Serialize};

use crate::passage::{Passage, ProfilePoint};
use crate::seconds::{ANY_TIME, whole};

/// An aircraft whose route and times are settled. Others keep their separation from it at each
/// node, do not overtake it or let it overtake them, and stay off the reverse of its edge, and off
/// the diagonals that cross it, while it is on it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Stored<f64>", into = "Stored<i64>")]
pub struct LeftOver(pub(crate) Stored<i64>);

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Stored<T> {
    pub id: FlightId,
    pub wake: WakeClass,
    pub route: Route,
    pub times_s: Vec<T>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    profile: Option<Vec<ProfilePoint>>,
}

impl LeftOver {
    /// Fails unless the route has an edge, goes from neighbour to neighbour, and has a rising time
    /// in whole seconds for each node.
    pub fn new(
        id: impl Into<FlightId>,
        wake: WakeClass,
        route: Route,
        times: &[Time],
    ) -> Result<Self, InvalidInput> {
        Stored {
            id: id.into(),
            wake,
            route,
            times_s: times.iter().map(|time| time.as_seconds()).collect(),
            profile: None,
        }
        .try_into()
    }

    /// Its name.
    pub fn id(&self) -> &FlightId {
        &self.0.id
    }

    /// Its wake class.
    pub fn wake(&self) -> &WakeClass {
        &self.0.wake
    }

    /// Its route.
    pub fn route(&self) -> &Route {
        &self.0.route
    }

    /// Its time at each node.
    pub fn times(&self) -> impl Iterator<Item = Time> {
        self.0.times_s.iter().map(|&time| Time::seconds(time as f64))
    }

    pub(crate) fn with_profile(self, profile: Option<Vec<ProfilePoint>>) -> Self {
        Self(Stored { profile, ..self.0 })
    }

    pub(crate) fn passage(&self) -> Passage {
        let times_s = Vec::from_iter(self.times().map(Time::as_seconds));
        Passage::with_profile(self.route().nodes(), &times_s, self.0.profile.clone())
    }
}

impl From<LeftOver> for Stored<i64> {
    fn from(left_over: LeftOver) -> Self {
        left_over.0
    }
}

impl TryFrom<Stored<f64>> for LeftOver {
    type Error = InvalidInput;

    fn try_from(stored: Stored<f64>) -> Result<Self, InvalidInput> {
        let Stored { id, wake, route, times_s, profile } = stored;
        let fault = |cause: &str| InvalidInput::new(format!("left-over aircraft {id}: {cause}"));
        let times_s: Result<Vec<i64>, _> =
            times_s.into_iter().map(|time| whole("its time", time, ANY_TIME)).collect();
        let times_s = times_s.map_err(|error| fault(&error.to_string()))?;
        if route.edges().len() == 0
            || route.edges().any(|[from, to]| from.heading_deg(to).is_none())
        {
            return Err(fault(
                "its route must be two or more nodes, each a neighbour of the one before",
            ));
        }
        if times_s.len() != route.nodes().len() || !times_s.is_sorted_by(|a, b| a < b) {
            return Err(fault("it must have a time for each node, each later than the one before"));
        }
        if let Some(points) = &profile {
            check_profile(points, &times_s).map_err(|error| fault(&error.to_string()))?;
        }
        Ok(Self(Stored { id, wake, route, times_s, profile }))
    }
}

fn check_profile(points: &[ProfilePoint], times_s: &[i64]) -> Result<(), InvalidInput> {
    let last_node = (times_s.len() - 1) as f64;
    for point in points {
        InvalidInput::check("the edges flown", point.edges_flown, 0.0..=last_node, "")?;
        InvalidInput::check("its altitude", point.altitude_ft, -2000.0..=100_000.0, "ft")?;
    }
    let goes_on = points.is_sorted_by(|a, b| a.time_s < b.time_s && a.edges_flown < b.edges_flown);
    let at_nodes = points.iter().filter(|point| point.edges_flown.fract() == 0.0);
    let keeps_times =
        at_nodes.map(|point| point.time_s).eq(times_s.iter().map(|&time| time as f64));
    if goes_on && keeps_times {
        return Ok(());
    }
    Err(InvalidInput::new(
        "its profile must go on in time and along the route, with a point at the time of each node",
    ))
}
