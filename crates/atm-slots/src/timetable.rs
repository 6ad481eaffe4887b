//! From trajectories and sectors to [`Choices`], and from delays back to an outcome. Not part of
//! the stable API.

use std::collections::BTreeMap;
use std::time::Duration;

use atm_airspace::{Entry, Resource};
use atm_types::parallel::*;
use atm_types::{Flight, InvalidInput, Outcome, Run, Size, SolveError, StopReason, TimeSpan};
use rustc_hash::FxHashMap;

use crate::choices::{Choices, Menu, Span};
use crate::diagnosis::Diagnosis;
use crate::plan::{Multiplier, Plan};
use crate::problem::SlotAllocation;

const MINUTE_MS: i64 = 60_000;
/// Tracing may always take this long, so that a small day has a plan however short the limit is.
const GRACE: Duration = Duration::from_millis(250);
/// A smaller multiplier, in minutes, is what the smoothing leaves of zero.
const LEAST_MULTIPLIER: f64 = 0.005;

/// A window that has a capacity.
#[derive(Clone, Copy)]
struct Window {
    resource: usize,
    period: i64,
    capacity: u32,
}

/// When each flight enters each sector as filed, and the windows that a delay can put it in.
pub struct Timetable<'a> {
    problem: &'a SlotAllocation,
    /// For each flight.
    entries: Vec<Vec<Entry>>,
    windows: Vec<Window>,
    /// By resource and period. A window without a capacity has no number.
    numbers: FxHashMap<(usize, i64), Option<u32>>,
}

impl<'a> Timetable<'a> {
    /// Fails past [`Size::WindowCounts`].
    pub fn new(problem: &'a SlotAllocation) -> Result<Self, InvalidInput> {
        let flights = problem.traffic().flights();
        Self::of_entries(problem, flights.par_iter().map(|one| entries_of(problem, one)).collect())
    }

    /// Likewise, unless the run's time ends or it is cancelled while the flights are traced.
    pub fn within(
        problem: &'a SlotAllocation,
        run: &Run,
    ) -> Result<Result<Self, StopReason>, InvalidInput> {
        let clock = Run::start(&run.remaining().with_iterations(u64::MAX));
        let trace = |flight: &Flight| match clock.limit_reached() {
            Some(stop) if clock.elapsed() > GRACE => Err(stop),
            _ => Ok(entries_of(problem, flight)),
        };
        let traced: Vec<_> = problem.traffic().flights().par_iter().map(trace).collect();
        match traced.into_iter().collect() {
            Ok(entries) => Self::of_entries(problem, entries).map(Ok),
            Err(stop) => Ok(Err(stop)),
        }
    }

    fn of_entries(
        problem: &'a SlotAllocation,
        entries: Vec<Vec<Entry>>,
    ) -> Result<Self, InvalidInput> {
        let capacities = problem.capacities();
        let flights = problem.traffic().flights();
        let reachable = || {
            flights.iter().zip(&entries).flat_map(|(flight, entries)| {
                let delay_ms = i64::from(problem.max_minutes_of(flight.id())) * MINUTE_MS;
                entries.iter().map(move |entry| {
                    let periods =
                        capacities.windows().holding(entry.time_ms, entry.latest_ms + delay_ms);
                    (entry.resource, periods)
                })
            })
        };
        let counts: usize = reachable().map(|(_, periods)| periods.count()).sum();
        Size::WindowCounts.check(counts as f64, "allow less delay, or take a longer step")?;

        let mut windows = Vec::new();
        let mut numbers = FxHashMap::default();
        for (resource, periods) in reachable() {
            for period in periods {
                numbers.entry((resource, period)).or_insert_with(|| {
                    let capacity = capacities.allowed(resource, period)?;
                    windows.push(Window { resource, period, capacity });
                    Some(windows.len() as u32 - 1)
                });
            }
        }
        Ok(Self { problem, entries, windows, numbers })
    }

    /// The choices of the problem, exactly.
    pub fn choices(&self) -> Choices {
        self.choices_until(|entry| entry.time_ms)
    }

    /// The choices in which an entry also takes room where a tool that samples may count it. A plan
    /// for these has no overload by such a tool either. No bound may rest on them.
    pub(crate) fn cautious_choices(&self) -> Choices {
        self.choices_until(|entry| entry.latest_ms)
    }

    /// An entry counts in each window that it is in at any time until `last_ms`.
    fn choices_until(&self, last_ms: fn(&Entry) -> i64) -> Choices {
        let flights = self.problem.traffic().flights();
        let mut order = Vec::from_iter(0..flights.len());
        let start_s = |flight: usize| flights[flight].trajectory().start().as_seconds();
        order.sort_by(|&a, &b| start_s(a).total_cmp(&start_s(b)));
        let menus = order.par_iter().map(|&flight| self.menu(flight, last_ms)).collect();
        let room = self.windows.iter().map(|window| window.capacity as i32).collect();
        Choices::reduced(menus, room, vec![0; flights.len()])
    }

    fn menu(&self, flight: usize, last_ms: fn(&Entry) -> i64) -> Menu {
        let windows = self.problem.capacities().windows();
        let longest = self.problem.max_minutes_of(self.problem.traffic().flights()[flight].id());
        // The least delay that takes a time to an instant or beyond it.
        let minutes_until = |time_ms: i64, instant_ms: i64| {
            let minutes = (instant_ms - time_ms + MINUTE_MS - 1).div_euclid(MINUTE_MS);
            minutes.clamp(0, i64::from(longest) + 1) as u16
        };
        let mut spans = Vec::new();
        for entry in &self.entries[flight] {
            let latest_ms = last_ms(entry) + i64::from(longest) * MINUTE_MS;
            for period in windows.holding(entry.time_ms, latest_ms) {
                let start_ms = period * windows.step_ms;
                let first = minutes_until(last_ms(entry), start_ms);
                let end = minutes_until(entry.time_ms, start_ms + windows.length_ms);
                if let Some(window) =
                    self.numbers[&(entry.resource, period)].filter(|_| first < end)
                {
                    spans.push(Span { window, first, end });
                }
            }
        }
        let mut menu = Menu { flight, delays: (0..=longest).collect(), spans };
        menu.drop_dominated();
        menu
    }

    /// The windows whose multiplier is above zero.
    pub(crate) fn multipliers(&self, by_window: &[f64]) -> Vec<Multiplier> {
        let capacities = self.problem.capacities();
        let all = self.windows.iter().zip(by_window);
        let mut binding = Vec::from_iter(all.filter(|&(_, &value)| value >= LEAST_MULTIPLIER));
        binding.sort_by_key(|(window, _)| (window.resource, window.period));
        let multiplier = |(window, &minutes): (&Window, &f64)| Multiplier {
            resource: capacities.resources()[window.resource].clone(),
            start: capacities.windows().start(window.period),
            end: capacities.windows().end(window.period),
            saving: TimeSpan::minutes(minutes),
        };
        binding.into_iter().map(multiplier).collect()
    }

    /// Ends a run with an attempt that has an overload. `exact` is [`choices`](Self::choices).
    /// `is_infeasible` says whether the solver has a proof of its own.
    pub fn finish_unsolved(
        &self,
        run: Run,
        exact: &Choices,
        minutes: &[u16],
        is_infeasible: bool,
        stop: StopReason,
    ) -> Result<Outcome<SlotAllocation>, SolveError> {
        let attempt = Plan::of_minutes(self.problem, minutes)?;
        let overloads = self.problem.loads_of(&attempt)?.overloaded().cloned().collect();
        let forced = self.forced_entries(exact);
        let is_infeasible = is_infeasible || !forced.is_empty();
        let diagnosis = Some(Diagnosis { attempt, overloads, forced });
        if is_infeasible {
            return Ok(run.finish_infeasible(diagnosis));
        }
        Ok(run.finish_unknown(diagnosis, stop))
    }

    /// The windows that are overloaded by the flights that cannot leave them.
    fn forced_entries(&self, exact: &Choices) -> BTreeMap<(Resource, i64), u32> {
        let capacities = self.problem.capacities();
        let overloaded = self.windows.iter().zip(&exact.room).filter(|&(_, &room)| room < 0);
        let forced = overloaded.map(|(window, room)| {
            let start_ms = window.period * capacities.windows().step_ms;
            let resource = capacities.resources()[window.resource].clone();
            ((resource, start_ms), window.capacity + room.unsigned_abs())
        });
        forced.collect()
    }
}

fn entries_of(problem: &SlotAllocation, flight: &Flight) -> Vec<Entry> {
    problem.capacities().limited_entries(flight, flight.trajectory())
}
