//! What is to be moved.

use std::fmt;
use std::sync::Arc;

use atm_types::{ErrorKind, FlightId, InvalidInput, Speed, Time, TimeSpan};
use petgraph::graph::NodeIndex;

use crate::agility::Agility;
use crate::{Move, Network, seconds};

/// A limit on turns or on changes of speed may be passed by this much, which is rounding.
const ROUNDING: f64 = 1e-7;

type ExtraCost = Arc<dyn Fn(&Move) -> Option<f64> + Send + Sync>;
type ArrivalCost = Arc<dyn Fn(NodeIndex, Time) -> f64 + Send + Sync>;

/// Something that leaves its source at its release and must reach one of its destinations in time.
/// [`DisjointTrajectories`](crate::DisjointTrajectories) validates it.
#[derive(Clone)]
pub struct Commodity {
    id: FlightId,
    network: Network,
    source: NodeIndex,
    release: Time,
    destinations: Vec<NodeIndex>,
    window: [Time; 2],
    extra_cost: Option<ExtraCost>,
    arrival_cost: Option<ArrivalCost>,
    max_turn_deg: Option<f64>,
    max_speed_change: Option<Speed>,
    pub(crate) agility: Agility,
    pub(crate) may_return: bool,
    pub(crate) stays: bool,
}

impl Commodity {
    /// One that must arrive by `latest`, never returns directly, and is gone once it has arrived.
    pub fn new(
        id: impl Into<FlightId>,
        network: Network,
        source: NodeIndex,
        release: Time,
        destinations: impl IntoIterator<Item = NodeIndex>,
        latest: Time,
    ) -> Self {
        let mut destinations = Vec::from_iter(destinations);
        destinations.sort_unstable();
        destinations.dedup();
        let [release, latest] =
            [release, latest].map(|time| Time::seconds(seconds::snapped(time.as_seconds())));
        Self {
            id: id.into(),
            network,
            source,
            release,
            destinations,
            window: [release, latest],
            extra_cost: None,
            arrival_cost: None,
            max_turn_deg: None,
            max_speed_change: None,
            agility: Agility::default(),
            may_return: false,
            stays: false,
        }
    }

    /// Sets its earliest arrival.
    #[must_use]
    pub fn with_earliest_arrival(self, earliest: Time) -> Self {
        Self { window: [earliest, self.window[1]], ..self }
    }

    /// Adds to its network's costs one that may depend on the time; `None` closes the move. Solving
    /// fails on a cost outside 0 to 10¹².
    #[must_use]
    pub fn with_extra_cost(
        self,
        cost: impl Fn(&Move) -> Option<f64> + Send + Sync + 'static,
    ) -> Self {
        Self { extra_cost: Some(Arc::new(cost)), ..self }
    }

    /// Sets the cost of arriving at a destination at a time. Solving fails on one outside 0 to
    /// 10¹².
    #[must_use]
    pub fn with_arrival_cost(
        self,
        cost: impl Fn(NodeIndex, Time) -> f64 + Send + Sync + 'static,
    ) -> Self {
        Self { arrival_cost: Some(Arc::new(cost)), ..self }
    }

    /// Limits the change of track from one move to the next. Its network needs places.
    #[must_use]
    pub fn with_max_turn_deg(self, degrees: f64) -> Self {
        Self { max_turn_deg: Some(degrees), ..self }
    }

    /// Limits the change of ground speed from one move to the next. Its network needs places.
    #[must_use]
    pub fn with_max_speed_change(self, change: Speed) -> Self {
        Self { max_speed_change: Some(change), ..self }
    }

    /// Sets whether it may go straight back to the vertex that it came from. By default it may not.
    #[must_use]
    pub fn with_direct_returns(self, may_return: bool) -> Self {
        Self { may_return, ..self }
    }

    /// Sets whether it stays at its destination for good, in the way of others. Its last move is
    /// then no wait. By default it leaves.
    #[must_use]
    pub fn with_staying(self, stays: bool) -> Self {
        Self { stays, ..self }
    }

    /// Its name.
    pub fn id(&self) -> &FlightId {
        &self.id
    }

    /// Its network.
    pub fn network(&self) -> &Network {
        &self.network
    }

    /// Where it starts.
    pub fn source(&self) -> NodeIndex {
        self.source
    }

    /// When it starts.
    pub fn release(&self) -> Time {
        self.release
    }

    /// Where it may end.
    pub fn destinations(&self) -> &[NodeIndex] {
        &self.destinations
    }

    /// When it may end.
    pub fn arrival_window(&self) -> std::ops::RangeInclusive<Time> {
        self.window[0]..=self.window[1]
    }

    /// The cost of a move, if it may make it.
    pub fn move_cost(&self, step: &Move) -> Option<f64> {
        Some(self.network.cost(step)? + self.extra_cost(step)?)
    }

    /// The cost of an arrival.
    pub fn arrival_cost(&self, destination: NodeIndex, time: Time) -> f64 {
        self.arrival_cost.as_ref().map_or(0.0, |cost| cost(destination, time))
    }

    /// Whether it may make one move right after another.
    #[inline]
    pub fn may_follow(&self, first: &Move, second: &Move) -> bool {
        let returns = first.from == second.to && first.from != first.to;
        (self.may_return || !returns)
            && (!self.is_limited() || self.keeps_limits(first, second).unwrap_or(false))
    }

    fn keeps_limits(&self, first: &Move, second: &Move) -> Option<bool> {
        let before = self.network.place(first.from())?;
        let here = self.network.place(first.to())?;
        let after = self.network.place(second.to())?;
        let speeds = [
            before.distance_to(here) / (first.end() - first.start()),
            here.distance_to(after) / (second.end() - second.start()),
        ];
        let change = speeds[1] - speeds[0];
        let turn_deg = || here.turn_deg(before, after).unwrap_or(0.0);
        // A corner may use half of each of its moves, so that no two corners need the same time.
        let room_s = (first.end_s - first.start_s).min(second.end_s - second.start_s);
        Some(
            self.max_speed_change
                .is_none_or(|most| change.abs().as_knots() <= most.as_knots() + ROUNDING)
                && self.max_turn_deg.is_none_or(|most| turn_deg() <= most + ROUNDING)
                && (!self.agility.is_limited()
                    || self.agility.allows(turn_deg(), speeds, TimeSpan::seconds(room_s as f64))),
        )
    }

    pub(crate) fn is_limited(&self) -> bool {
        self.max_turn_deg.is_some() || self.max_speed_change.is_some() || self.agility.is_limited()
    }

    #[inline]
    pub(crate) fn extra_cost(&self, step: &Move) -> Option<f64> {
        self.extra_cost.as_ref().map_or(Some(0.0), |cost| cost(step))
    }

    pub(crate) fn check(&self) -> Result<(), InvalidInput> {
        seconds::instant("its release", self.release)?;
        InvalidInput::check(
            "its earliest arrival",
            self.window[0].as_seconds(),
            -1e11..=self.window[1].as_seconds(),
            "s",
        )?;
        let flight = self.window[1] - self.release;
        InvalidInput::check(
            "the time from its release to its latest arrival",
            flight.as_seconds(),
            0.0..=1e9,
            "s",
        )?;
        InvalidInput::check(
            "its largest turn",
            self.max_turn_deg.unwrap_or(0.0),
            0.0..=180.0,
            "degrees",
        )?;
        InvalidInput::check(
            "its largest change of speed",
            self.max_speed_change.unwrap_or_default().as_knots(),
            0.0..=1e9,
            "kt",
        )?;
        if let Some(vertex) = self
            .destinations
            .iter()
            .chain([&self.source])
            .find(|vertex| vertex.index() >= self.network.vertex_count())
        {
            Err(InvalidInput::new(format!("vertex {} is not in its network", vertex.index())))
        } else if self.destinations.is_empty() {
            Err(InvalidInput::new("it has no destination").with_kind(ErrorKind::Missing))
        } else if self.is_limited() && self.network.places.is_none() {
            Err(InvalidInput::new(
                "a limit on turns or on changes of speed needs the places of its network",
            ))
        } else {
            Ok(())
        }
    }

    /// The time that it has, from its release on.
    pub(crate) fn allowance(&self) -> TimeSpan {
        self.window[1] - self.release
    }
}

impl fmt::Debug for Commodity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Commodity")
            .field("id", &self.id)
            .field("source", &self.source)
            .field("release", &self.release)
            .finish_non_exhaustive()
    }
}
