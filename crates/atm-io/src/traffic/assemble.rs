//! From the points that a file reports to clean flights.

use atm_types::parallel::*;
use atm_types::{Flight, Point, Size, TimeSpan, Traffic, Trajectory, WakeClass};
use rustc_hash::{FxHashMap, FxHashSet};

use super::doubts::Headings;
use super::{Dropped, Reading, outliers};
use crate::error::Fault;

/// A longer silence of an aircraft that has no flight id starts a new flight.
const LONGEST_GAP: TimeSpan = TimeSpan::minutes(10.0);

/// More jumps than this, and than there are sound points, are a sign of wrong units.
const FEW_JUMPS: usize = 20;

/// What the rows of one flight have in common.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Name<S> {
    Id(S),
    Aircraft { callsign: S, icao24: S },
}

impl<S> Name<S> {
    fn map<'a, T>(&'a self, convert: impl Fn(&'a S) -> T) -> Name<T> {
        match self {
            Self::Id(id) => Name::Id(convert(id)),
            Self::Aircraft { callsign, icao24 } => {
                Name::Aircraft { callsign: convert(callsign), icao24: convert(icao24) }
            }
        }
    }
}

/// The points of one name, in the file's order.
pub(super) struct Reported {
    name: Name<String>,
    pub points: Vec<Point>,
    pub wake: Option<WakeClass>,
}

/// The points of a file, or of a chunk of it, by name.
#[derive(Default)]
pub(super) struct Reports {
    flights: Vec<Reported>,
    indices: FxHashMap<Name<String>, usize>,
    /// Most files keep a flight's rows together, so this is tried first.
    latest: usize,
    pub dropped: Dropped,
    pub headings: Headings,
}

impl Reports {
    #[inline]
    pub fn flight(&mut self, name: Name<&str>) -> &mut Reported {
        if self.flights.get(self.latest).is_none_or(|flight| flight.name.map(String::as_str) != name) {
            self.latest = *self.indices.entry(name.map(|&part| part.to_owned())).or_insert_with_key(|name| {
                self.flights.push(Reported { name: name.clone(), points: Vec::new(), wake: None });
                self.flights.len() - 1
            });
        }
        &mut self.flights[self.latest]
    }

    /// Adds a later part of the file.
    pub fn merge(&mut self, chunk: Self) -> Result<(), Fault> {
        self.dropped.add(chunk.dropped);
        self.headings.merge(chunk.headings);
        let mut names: Vec<_> = chunk.indices.into_iter().collect();
        names.sort_unstable_by_key(|&(_, index)| index);
        for ((name, _), mut part) in names.into_iter().zip(chunk.flights) {
            let index = *self.indices.entry(name).or_insert(self.flights.len());
            match self.flights.get_mut(index) {
                Some(flight) => {
                    flight.points.append(&mut part.points);
                    flight.wake = flight.wake.take().or(part.wake);
                }
                None => self.flights.push(part),
            }
        }
        self.check_size()
    }

    pub fn check_size(&self) -> Result<(), Fault> {
        if self.flights.len() > Size::Flights.limit() { Err(Size::Flights.exceeded("").into()) } else { Ok(()) }
    }

    /// Those of each name.
    pub fn points(&self) -> impl Iterator<Item = &[Point]> {
        self.flights.iter().map(|flight| &flight.points[..])
    }

    pub fn into_traffic(mut self, keep_outliers: bool) -> Result<Reading, Fault> {
        self.drop_rows_without_callsign();
        let built: Vec<_> = self.flights.into_par_iter().map(|flight| flight.into_flights(keep_outliers)).collect();
        let mut flights = Vec::with_capacity(built.len());
        for result in built {
            let (parts, dropped) = result?;
            flights.extend(parts);
            self.dropped.add(dropped);
        }
        let kept: usize = flights.iter().map(|flight| flight.trajectory().points().len()).sum();
        if self.dropped.impossible_jumps > if kept == 0 { 0 } else { kept.max(FEW_JUMPS) } {
            return Err(Fault::new(format_args!(
                "{} points are out of any aircraft's reach, and only {kept} are left; give --time-unit, --altitude-unit or --position-unit if the units are others, or --keep-outliers",
                self.dropped.impossible_jumps
            )));
        } else if flights.is_empty() && !self.dropped.is_empty() {
            let mend = if self.dropped.single_points > 1 {
                "; if flights were torn apart, give --time-unit or --column flight_id=NAME"
            } else {
                ""
            };
            return Err(Fault::new(format_args!("no flight is left after dropping {}{mend}", self.dropped)));
        }
        Size::Flights.check(flights.len() as f64, "")?;
        Ok(Reading { traffic: Traffic::new(flights)?, dropped: self.dropped })
    }

    /// As a flight of their own, they would be in conflict with the rows of the same aircraft that
    /// do have its callsign.
    fn drop_rows_without_callsign(&mut self) {
        let named: FxHashSet<String> = self
            .flights
            .iter()
            .filter_map(|flight| match &flight.name {
                Name::Aircraft { callsign, icao24 } if !callsign.is_empty() => Some(icao24.clone()),
                _ => None,
            })
            .collect();
        self.flights.retain(|flight| {
            let twin = matches!(&flight.name, Name::Aircraft { callsign, icao24 } if callsign.is_empty() && named.contains(icao24));
            self.dropped.empty_values += if twin { flight.points.len() } else { 0 };
            !twin
        });
    }
}

impl Reported {
    fn into_flights(mut self, keep_outliers: bool) -> Result<(Vec<Flight>, Dropped), Fault> {
        let reported = self.points.len();
        self.points.sort_by(|a, b| a.time.as_seconds().total_cmp(&b.time.as_seconds()));
        self.points.dedup_by_key(|point| point.time);
        let mut dropped = Dropped { repeated_times: reported - self.points.len(), ..Dropped::default() };
        let (name, whole) = match self.name {
            Name::Id(id) => (id, true),
            Name::Aircraft { callsign, icao24 } if callsign.is_empty() || icao24.is_empty() => {
                (callsign + &icao24, false)
            }
            Name::Aircraft { callsign, icao24 } => (format!("{callsign}/{icao24}"), false),
        };
        let mut flights = Vec::with_capacity(1);
        for (number, part) in (1..).zip(self.points.chunk_by(|a, b| whole || b.time - a.time <= LONGEST_GAP)) {
            let points = if keep_outliers { part.into() } else { outliers::without_outliers(part) };
            dropped.impossible_jumps += part.len() - points.len();
            if points.len() < 2 {
                dropped.single_points += points.len();
                continue;
            }
            let id = if number == 1 { name.as_str() } else { &format!("{name}#{number}") };
            let trajectory = Trajectory::new(points.iter().copied());
            let flight =
                Flight::new(id, trajectory.map_err(|error| Fault::new(error.at(format_args!("flight {id}"))))?);
            flights.push(self.wake.iter().cloned().fold(flight, Flight::with_wake));
        }
        Ok((flights, dropped))
    }
}
