//! The arrival problem.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::sync::Arc;

use atm_grid::{GridNode, Route};
use atm_separation::Minima;
use atm_types::{ErrorKind, InvalidInput, Time, TimeSpan, WakeClass};

use crate::kind::Members;
use crate::passage::Passage;
use crate::seconds::{ANY_TIME, DAY, whole};
use crate::{
    Aircraft, EntryError, LeftOver, Plan, SpeedProfiles, TerminalArea, TimeSeparation, WakeScheme,
};

/// A terminal area, the aircraft that are coming, and the rules for their tree.
///
/// Each entry gets one route. Routes merge at most two at a node and never cross. Each aircraft
/// enters at a multiple of the time step within its window, keeps its separation at every node, and
/// overtakes nobody on an edge. The cost, in nautical miles, is the tree's length times the [tree
/// weight](Self::with_tree_weight), plus the miles that all aircraft fly times the rest.
///
/// It serialises as the format `atm-arrivals/1`, if its profiles are a
/// [table](crate::ProfileTable). With aircraft types it does so through `ArrivalFile` in `atm-opt`.
#[derive(Clone, Debug)]
pub struct ArrivalTrees {
    area: TerminalArea,
    aircraft: Arc<[Aircraft]>,
    profiles: Arc<dyn SpeedProfiles>,
    pub(crate) members: Arc<[Members]>,
    separation: TimeSeparation,
    distance_minima: Option<Minima>,
    entry_error: Option<EntryError>,
    tree_weight: f64,
    pub(crate) time_step_s: i64,
    pub(crate) entry_window_s: i64,
    previous_tree: Option<(BTreeSet<[GridNode; 2]>, usize)>,
    left_over: Vec<LeftOver>,
}

impl ArrivalTrees {
    /// The problem with the papers' separation, a tree weight of 0.1, a step of 60 s and no window.
    ///
    /// An aircraft may name its entry in any letter case, unless it could then mean several.
    ///
    /// The [crate's page](crate) has an example.
    ///
    /// # Errors
    ///
    /// Fails on a repeated id, an unknown entry, a time that is not whole seconds, and where
    /// `profiles` fail for an aircraft and a route of its entry.
    pub fn new(
        area: TerminalArea,
        aircraft: impl IntoIterator<Item = Aircraft>,
        profiles: impl SpeedProfiles + 'static,
    ) -> Result<Self, InvalidInput> {
        let empty = Self {
            members: area.entries().iter().map(|_| Members::default()).collect(),
            area,
            aircraft: Arc::default(),
            profiles: Arc::new(profiles),
            separation: TimeSeparation::default(),
            distance_minima: None,
            entry_error: None,
            tree_weight: 0.1,
            time_step_s: 60,
            entry_window_s: 0,
            previous_tree: None,
            left_over: Vec::new(),
        };
        empty.with_aircraft(aircraft)
    }

    /// Puts these aircraft in place of the present ones. Fails as [`new`](Self::new) does.
    pub fn with_aircraft(
        self,
        aircraft: impl IntoIterator<Item = Aircraft>,
    ) -> Result<Self, InvalidInput> {
        let has_stand_in = self.profiles.has_stand_in();
        let completed = |mut one: Aircraft| {
            if has_stand_in {
                one.leave_to_stand_in();
            }
            // From here on, the entry is spelt as the area has it. An unknown one fails below.
            if let Ok(index) = self.area.entry_index(one.entry()) {
                one.entry = self.area.entries()[index].name().to_owned();
            }
            one.wake = one.wake.take().or_else(|| self.profiles.wake_class(&one));
            one
        };
        let aircraft: Arc<[Aircraft]> = aircraft.into_iter().map(completed).collect();
        let mut members = vec![Vec::new(); self.area.entries().len()];
        for (index, one) in aircraft.iter().enumerate() {
            let entry = whole("the planned time", one.planned().as_seconds(), ANY_TIME)
                .and_then(|_| window_seconds(one.entry_window().unwrap_or_default()))
                .and_then(|_| one.check_profile_or_type())
                .and_then(|()| self.area.entry_index(one.entry()));
            let entry = entry.map_err(|error| error.about("aircraft", one.id()))?;
            members[entry].push(index);
        }
        let members = members.into_iter().enumerate().map(|(entry, members)| {
            self.members[entry].replaced(members, &aircraft, &self.area, entry, &*self.profiles)
        });
        let members = members.collect::<Result<_, _>>()?;
        Self { aircraft, members, ..self }.with_scheme_classes().with_distinct_ids()
    }

    /// Under RECAT-EU, an aircraft with one of ICAO's classes gets that of its type instead.
    fn with_scheme_classes(self) -> Self {
        if self.separation.scheme() != Some(WakeScheme::RecatEu) {
            return self;
        }
        let icao = [WakeClass::LIGHT, WakeClass::MEDIUM, WakeClass::HEAVY, WakeClass::SUPER];
        let classed = |one: &Aircraft| match self.profiles.recat_class(one) {
            Some(class) if icao.contains(one.wake()) => one.clone().with_wake(class),
            _ => one.clone(),
        };
        Self { aircraft: self.aircraft.iter().map(classed).collect(), ..self }
    }

    /// Sets the separation at nodes. Under [RECAT-EU](WakeScheme::RecatEu), that changes the wake
    /// classes of the aircraft too.
    #[must_use]
    pub fn with_separation(self, separation: TimeSeparation) -> Self {
        Self { separation, ..self }.with_scheme_classes()
    }

    /// Also keeps each pair this far apart, horizontally or vertically, at every moment. The
    /// vertical minimum counts only where the altitudes of both are known, which they are for
    /// aircraft that fly a descent of their type.
    #[must_use]
    pub fn with_distance_minima(self, minima: Minima) -> Self {
        Self { distance_minima: Some(minima), ..self }
    }

    /// Keeps a [margin](Self::margin) between each pair, for aircraft that miss their entry times.
    /// `None` takes it away.
    #[must_use]
    pub fn with_entry_error(self, error: impl Into<Option<EntryError>>) -> Self {
        Self { entry_error: error.into(), ..self }
    }

    /// Sets the weight of the tree's own length in the cost, from 0 to 1.
    pub fn with_tree_weight(self, weight: f64) -> Result<Self, InvalidInput> {
        Ok(Self {
            tree_weight: InvalidInput::check("the tree weight", weight, 0.0..=1.0, "")?,
            ..self
        })
    }

    /// Sets the step of entry times: whole seconds, from 1 to a day.
    pub fn with_time_step(self, step: TimeSpan) -> Result<Self, InvalidInput> {
        Ok(Self { time_step_s: whole("the time step", step.as_seconds(), 1.0..=DAY)?, ..self })
    }

    /// Sets how far from its planned time, either way, an aircraft without a window of its own may
    /// enter: whole seconds, up to a day.
    pub fn with_entry_window(self, window: TimeSpan) -> Result<Self, InvalidInput> {
        Ok(Self { entry_window_s: window_seconds(window)?, ..self })
    }

    /// Asks that at most `max_changed_edges` lie in only one of the previous tree and the new one.
    /// Fails if the ends of an edge are not neighbours on the grid.
    pub fn with_previous_tree(
        self,
        edges: impl IntoIterator<Item = [GridNode; 2]>,
        max_changed_edges: usize,
    ) -> Result<Self, InvalidInput> {
        let edges: BTreeSet<_> = edges.into_iter().collect();
        match edges.iter().find(|[from, to]| {
            from.heading_deg(*to).is_none()
                || ![*from, *to].iter().all(|&node| self.area.grid().contains(node))
        }) {
            Some([from, to]) => {
                Err(InvalidInput::new(format!("the previous tree: {from} to {to} is no edge")))
            }
            None => Ok(Self { previous_tree: Some((edges, max_changed_edges)), ..self }),
        }
    }

    /// Sets the aircraft that are still flying from earlier periods. Fails on a repeated id.
    pub fn with_left_over(
        self,
        left_over: impl IntoIterator<Item = LeftOver>,
    ) -> Result<Self, InvalidInput> {
        Self { left_over: left_over.into_iter().collect(), ..self }.with_distinct_ids()
    }

    /// The area.
    pub fn area(&self) -> &TerminalArea {
        &self.area
    }

    /// The coming aircraft.
    pub fn aircraft(&self) -> &[Aircraft] {
        &self.aircraft
    }

    /// The speed profiles.
    pub fn profiles(&self) -> &dyn SpeedProfiles {
        &*self.profiles
    }

    /// The separation at nodes.
    pub fn separation(&self) -> &TimeSeparation {
        &self.separation
    }

    /// The least distances between aircraft, if any.
    pub fn distance_minima(&self) -> Option<Minima> {
        self.distance_minima
    }

    /// How far aircraft miss their entry times, if the problem allows for that.
    pub fn entry_error(&self) -> Option<&EntryError> {
        self.entry_error.as_ref()
    }

    /// Each pair stays separated if one of its aircraft is up to this much late. It is the least
    /// number of seconds that keeps the [accepted probability](EntryError). A pair with a left-over
    /// aircraft may need a little more.
    pub fn margin(&self) -> TimeSpan {
        TimeSpan::seconds(self.margin_s() as f64)
    }

    pub(crate) fn margin_s(&self) -> i64 {
        match &self.entry_error {
            Some(error) if self.distance_minima.is_none() => error.one_sided_margin_s,
            _ => self.left_over_margin_s(),
        }
    }

    pub(crate) fn left_over_margin_s(&self) -> i64 {
        self.entry_error.as_ref().map_or(0, |error| error.two_sided_margin_s)
    }

    /// An aircraft that landed this long before another one enters cannot matter to it.
    pub(crate) fn longest_separation_s(&self) -> i64 {
        self.separation.longest_s() + self.left_over_margin_s()
    }

    /// The weight of the tree's own length in the cost.
    pub fn tree_weight(&self) -> f64 {
        self.tree_weight
    }

    /// The step of entry times.
    pub fn time_step(&self) -> TimeSpan {
        TimeSpan::seconds(self.time_step_s as f64)
    }

    /// The window of each aircraft that has none of its own.
    pub fn entry_window(&self) -> TimeSpan {
        TimeSpan::seconds(self.entry_window_s as f64)
    }

    /// The edges of the previous tree, and how many may change.
    pub fn previous_tree(&self) -> Option<(&BTreeSet<[GridNode; 2]>, usize)> {
        self.previous_tree.as_ref().map(|(edges, most)| (edges, *most))
    }

    /// The aircraft that are still flying from earlier periods.
    pub fn left_over(&self) -> &[LeftOver] {
        &self.left_over
    }

    /// An aircraft's time at each node of `route`, if it can fly it.
    pub fn passing_times(
        &self,
        aircraft: &Aircraft,
        route: &Route,
        entry_time: Time,
    ) -> Option<Vec<Time>> {
        let edges = self.profiles.edge_times(aircraft, route, self.area.grid()).ok()??;
        let mut times = vec![entry_time];
        for &time in &edges {
            times.push(times[times.len() - 1] + time);
        }
        (times.len() == route.nodes().len()).then_some(times)
    }

    /// Where an aircraft is between the nodes of `route`, which it passes at `times`.
    pub(crate) fn passage(&self, aircraft: &Aircraft, route: &Route, times: &[Time]) -> Passage {
        let times_s = Vec::from_iter(times.iter().map(|time| time.as_seconds()));
        let descent = self.profiles.descent(aircraft);
        Passage::new(route.nodes(), &times_s, descent.as_deref(), self.area.grid().spacing())
    }

    /// How far all aircraft enter from their planned times, either way.
    pub fn total_deviation(&self, plan: &Plan) -> TimeSpan {
        let planned: HashMap<_, _> =
            self.aircraft.iter().map(|one| (one.id(), one.planned())).collect();
        plan.arrivals()
            .iter()
            .filter_map(|arrival| Some((arrival.entry_time() - *planned.get(arrival.id())?).abs()))
            .sum()
    }

    fn with_distinct_ids(self) -> Result<Self, InvalidInput> {
        let mut seen = HashSet::new();
        let ids = self.aircraft.iter().map(Aircraft::id);
        if let Some(id) =
            ids.chain(self.left_over.iter().map(LeftOver::id)).find(|&id| !seen.insert(id))
        {
            return Err(InvalidInput::new("the id is repeated")
                .about("aircraft", id)
                .with_kind(ErrorKind::Duplicate));
        }
        Ok(self)
    }
}

fn window_seconds(window: TimeSpan) -> Result<i64, InvalidInput> {
    whole("the entry window", window.as_seconds(), 0.0..=DAY)
}
