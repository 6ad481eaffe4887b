//! The flights and conflicts of a map to explore. `explorer/data.js` reads them.

use std::collections::{BTreeMap, BTreeSet};

use atm_separation::{Conflicts, Episode, Infringement};
use atm_types::{Time, Traffic, Trajectory};
use serde_json::{Value, json};

use super::encounter::encounter;
use super::some;
use super::tracks::Sheet;
use crate::explorer::{MapData, bytes_in_page, fitted};
use crate::packed::pack;

/// These keep a page under 10 MB.
const MOST_BYTES: usize = 7_400_000;
const MOST_FLIGHTS: usize = 40_000;
const MOST_POINTS: usize = 400_000;
/// About what a point of a track takes.
const BYTES_PER_POINT: usize = 11;
/// About what a flight takes besides its name and its points.
const BYTES_PER_FLIGHT: usize = 20;
/// These give a climb, a cruise and a descent.
const LEAST_POINTS_OF_ONE: usize = 4;
const MOST_POINTS_OF_ONE: usize = 200;
pub(super) const MOST_CONFLICTS: usize = 40_000;
/// The distance of a pair is shown from so long before its conflict until so long after.
const AROUND_S: f64 = 240.0;

/// Traffic as filed, and perhaps as planned, with the conflicts of each.
pub(super) struct Scene<'a> {
    pub filed: &'a Traffic,
    pub before: &'a Conflicts,
    pub planned: Option<&'a Traffic>,
    pub after: Option<&'a Conflicts>,
}

/// An episode, with the indices of its flights in the filed traffic.
struct Conflict<'a> {
    episode: &'a Episode,
    pair: [usize; 2],
    is_planned: bool,
    /// Whether the pair has any conflict in the plan, which a sample of conflicts does not tell.
    is_left: bool,
}

/// The times of a flight's conflicts, at which its simplified tracks must be exact.
#[derive(Default)]
struct Pins {
    filed: Vec<Time>,
    planned: Vec<Time>,
}

impl Scene<'_> {
    pub fn add_to(&self, data: &mut MapData, sheet: &Sheet) {
        let traffic = fitted(MOST_BYTES, |coarseness| self.json(data, sheet, coarseness));
        data.set("traffic", traffic);
    }

    /// Each step of coarseness halves the conflicts, and each but the first halves the flights.
    fn json(&self, data: &mut MapData, sheet: &Sheet, coarseness: u32) -> Value {
        let conflicts = self.conflicts((MOST_CONFLICTS >> coarseness).max(1));
        let most_flights = (MOST_FLIGHTS >> coarseness.saturating_sub(1)).max(1);
        let flights = self.flights(most_flights, &conflicts);
        let shown = Vec::from_iter(flights.keys().copied());
        let name = |&flight: &usize| MapData::name(self.filed.flights()[flight].id().as_str());
        let [start_s, end_s] = self.span_s();

        let rows = pack(conflicts.iter().map(|conflict| {
            let numbers = conflict.pair.map(|flight| shown.partition_point(|&one| one < flight));
            let place = data.place(sheet.place(conflict.episode.closest.position));
            conflict.row(numbers, place, start_s)
        }));
        let encounters = |is_planned: bool| {
            Vec::from_iter(conflicts.iter().map(|one| self.encounter(one, is_planned, start_s)))
        };
        let episodes = self.before.episodes().len() + self.episodes_after().len();
        let mut json = json!({
            "start": start_s,
            "span": end_s - start_s,
            "isSample": shown.len() < self.filed.len() || conflicts.len() < episodes,
            "hasPlan": self.planned.is_some(),
            "names": Vec::from_iter(shown.iter().map(name)),
            "conflicts": rows,
            "encountersFiled": encounters(false),
            "encountersPlanned": self.planned.map(|_| encounters(true)),
        });
        let room = MOST_BYTES.saturating_sub(bytes_in_page(&json));
        json["tracks"] = self.tracks(&flights, data, sheet, room);
        json
    }

    /// The tracks and changes of these flights, with as many points as fit into so many bytes.
    fn tracks(
        &self,
        flights: &BTreeMap<usize, Pins>,
        data: &mut MapData,
        sheet: &Sheet,
        room: usize,
    ) -> Value {
        let has_own_plan = Vec::from_iter(flights.iter().map(|(&flight, pins)| {
            let [filed, planned] = [false, true].map(|which| self.trajectory(flight, which));
            self.planned.is_some()
                && !(pins.planned.is_empty() && differ_by_a_shift(filed, planned))
        }));
        let tracks = flights.len() + has_own_plan.iter().filter(|&&has| has).count();
        let pins: usize = flights.values().map(|pins| pins.filed.len() + pins.planned.len()).sum();
        let points = room.saturating_sub(BYTES_PER_FLIGHT * flights.len()) / BYTES_PER_POINT;
        let points_of_one = points.saturating_sub(pins).min(MOST_POINTS) / tracks.max(1);
        let most_points = points_of_one.clamp(LEAST_POINTS_OF_ONE, MOST_POINTS_OF_ONE);

        let [start_s, _] = self.span_s();
        let mut track = |trajectory: &Trajectory, pins: &[Time]| {
            pack(sheet.track(trajectory, pins, most_points).into_iter().map(|fix| {
                let [x, y] = data.place(fix.place);
                [fix.time_s - start_s, x, y, fix.level]
            }))
        };
        let mut filed_tracks = Vec::new();
        let mut planned_tracks = Vec::new();
        let mut changes = Vec::new();
        for ((&flight, pins), has_own_plan) in flights.iter().zip(has_own_plan) {
            let filed = self.trajectory(flight, false);
            filed_tracks.push(track(filed, &pins.filed));
            if self.planned.is_some() {
                let planned = self.trajectory(flight, true);
                changes.push(pack((planned != filed).then(|| change(filed, planned))));
                let own = has_own_plan.then(|| track(planned, &pins.planned));
                planned_tracks.push(own.unwrap_or_default());
            }
        }
        json!({"filed": filed_tracks, "planned": planned_tracks, "changes": changes})
    }

    fn episodes_after(&self) -> &[Episode] {
        self.after.map_or(&[], Conflicts::episodes)
    }

    /// A flight that the plan lacks stays as filed.
    fn trajectory(&self, flight: usize, is_planned: bool) -> &Trajectory {
        let filed = &self.filed.flights()[flight];
        let plan = self.planned.filter(|_| is_planned);
        plan.and_then(|plan| plan.get(filed.id().as_str())).unwrap_or(filed).trajectory()
    }

    /// The first and the last whole second.
    fn span_s(&self) -> [f64; 2] {
        let planned = self.planned.into_iter().flat_map(Traffic::flights);
        let all = self.filed.flights().iter().chain(planned).map(|flight| flight.trajectory());
        let start_s = all.clone().map(|one| one.start().as_seconds()).reduce(f64::min);
        let end_s = all.map(|one| one.end().as_seconds()).reduce(f64::max);
        [start_s.unwrap_or(0.0).floor(), end_s.unwrap_or(0.0).ceil()]
    }

    /// At most so many as filed, and as many as planned.
    fn conflicts(&self, most: usize) -> Vec<Conflict<'_>> {
        let before = some(self.before.episodes(), most).map(|episode| (episode, false));
        let after = some(self.episodes_after(), most).map(|episode| (episode, true));
        let left = BTreeSet::from_iter(self.after.into_iter().flat_map(Conflicts::pairs));
        let conflicts = before.chain(after).filter_map(|(episode, is_planned)| {
            let a = self.filed.index_of(episode.flight_a.as_str())?;
            let b = self.filed.index_of(episode.flight_b.as_str())?;
            let is_left = left.contains(&(&episode.flight_a, &episode.flight_b));
            Some(Conflict { episode, pair: [a, b], is_planned, is_left })
        });
        conflicts.collect()
    }

    /// An even sample of at most so many flights, and all those of the conflicts.
    fn flights(&self, most: usize, conflicts: &[Conflict]) -> BTreeMap<usize, Pins> {
        let all = Vec::from_iter(0..self.filed.len());
        let mut flights = BTreeMap::from_iter(some(&all, most).map(|&at| (at, Pins::default())));
        for conflict in conflicts {
            for flight in conflict.pair {
                let pins = flights.entry(flight).or_default();
                let times = if conflict.is_planned { &mut pins.planned } else { &mut pins.filed };
                times.push(conflict.episode.closest.time);
            }
        }
        flights
    }

    /// The pair of a conflict, as filed or as planned. Times count from its closest approach.
    fn encounter(&self, conflict: &Conflict, is_planned: bool, start_s: f64) -> String {
        let Conflict { episode, pair, .. } = *conflict;
        // In the other traffic, the window moves so that it holds each flight's pass of the place.
        let [shift_a, shift_b] = pair.map(|flight| {
            let own_start = self.trajectory(flight, conflict.is_planned).start();
            (self.trajectory(flight, is_planned).start() - own_start).as_seconds()
        });
        let first_s = episode.start.as_seconds() + shift_a.min(shift_b) - AROUND_S;
        let last_s = episode.end.as_seconds() + shift_a.max(shift_b) + AROUND_S;
        let closest_s = episode.closest.time.as_seconds();
        encounter(
            pair.map(|flight| self.trajectory(flight, is_planned)),
            first_s..=last_s,
            (is_planned == conflict.is_planned).then_some(closest_s),
            start_s + (closest_s - start_s).round(),
        )
    }
}

impl Conflict<'_> {
    /// The columns are named in `readConflicts` of `explorer/data.js`.
    fn row(&self, numbers: [usize; 2], [x, y]: [f64; 2], start_s: f64) -> [f64; 15] {
        let Episode { closest, start, end, infringement, .. } = self.episode;
        let time_s = (closest.time.as_seconds() - start_s).round();
        let leader = match infringement {
            Infringement::WakeOfA => 1.0,
            Infringement::WakeOfB => 2.0,
            _ => 0.0,
        };
        // Distances are rounded down, so that none shows as the minimum that it is below.
        let down = |value: f64| (value + 1e-4).floor();
        [
            numbers[0] as f64,
            numbers[1] as f64,
            time_s,
            (start.as_seconds() - start_s).floor() - time_s,
            (end.as_seconds() - start_s).ceil() - time_s,
            x,
            y,
            closest.point_a.altitude.as_feet() / 100.0,
            closest.point_b.altitude.as_feet() / 100.0,
            down(100.0 * closest.horizontal.as_nautical_miles()),
            down(closest.vertical.as_feet()),
            (closest.point_b.time - closest.point_a.time).as_seconds().abs(),
            leader,
            f64::from(self.is_planned),
            f64::from(self.is_left),
        ]
    }
}

/// The shift and the extra time in seconds, the extra distance in 0.1 NM, and the change of the
/// highest level in feet.
fn change(filed: &Trajectory, planned: &Trajectory) -> [f64; 4] {
    [
        (planned.start() - filed.start()).as_seconds(),
        (planned.duration() - filed.duration()).as_seconds(),
        10.0 * (planned.length() - filed.length()).as_nautical_miles(),
        (planned.highest() - filed.highest()).as_feet(),
    ]
}

/// Whether the page can make the planned track from the filed one.
fn differ_by_a_shift(filed: &Trajectory, planned: &Trajectory) -> bool {
    let shift = planned.start() - filed.start();
    filed.points().len() == planned.points().len()
        && filed.points().iter().zip(planned.points()).all(|(old, new)| {
            old.position == new.position
                && old.altitude == new.altitude
                && (new.time - old.time - shift).as_seconds().abs() < 0.5
        })
}
