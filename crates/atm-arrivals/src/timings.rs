//! The problem in whole seconds and indices, as solvers take it.

use atm_grid::{GridNode, Route};
use atm_types::{Time, WakeClass};
use rustc_hash::FxHashMap;

use crate::slots::Slots;
use crate::{Arrival, ArrivalTrees, Plan};

/// A node of a left-over aircraft's route, or the edge that starts there.
#[derive(Clone, Copy)]
struct Visit {
    /// The index of the left-over aircraft.
    index: usize,
    /// The position in its route.
    place: usize,
}

/// A view of a problem.
pub struct Timings<'a> {
    pub(crate) problem: &'a ArrivalTrees,
    /// The left-over aircraft and the numbers of their edges, by the nodes and the square that they
    /// touch.
    at_node: FxHashMap<GridNode, Vec<Visit>>,
    in_square: FxHashMap<GridNode, Vec<Visit>>,
}

impl<'a> Timings<'a> {
    pub(crate) fn new(problem: &'a ArrivalTrees) -> Self {
        let mut timings =
            Self { problem, at_node: FxHashMap::default(), in_square: FxHashMap::default() };
        for (index, left_over) in problem.left_over().iter().enumerate() {
            for (place, &node) in left_over.route().nodes().iter().enumerate() {
                timings.at_node.entry(node).or_default().push(Visit { index, place });
            }
            for (place, [from, to]) in left_over.route().edges().enumerate() {
                if let Some(square) = from.square_to(to) {
                    timings.in_square.entry(square).or_default().push(Visit { index, place });
                }
            }
        }
        timings
    }

    /// The aircraft of an entry.
    pub fn members(&self, entry: usize) -> &'a [usize] {
        &self.problem.members[entry].aircraft
    }

    /// For each member of the entry, the seconds to each node of the route; `None` if it cannot be
    /// used.
    pub fn offsets(&self, entry: usize, route: &Route) -> Option<Vec<Vec<i64>>> {
        if crosses_itself(route) {
            return None;
        }
        let to_go = self.to_go(entry, route)?;
        let offsets = |&kind: &usize| {
            let to_go: &Vec<i64> = &to_go[kind];
            let duration = to_go[to_go.len() - 1];
            to_go.iter().rev().chain(&[0]).map(|to_go| duration - to_go).collect()
        };
        Some(self.problem.members[entry].kind_of.iter().map(offsets).collect())
    }

    /// For each kind of the entry, the seconds to go after each edge of a route, from the runway
    /// back; `None` if one of them cannot fly it.
    pub(crate) fn to_go(&self, entry: usize, route: &Route) -> Option<Vec<Vec<i64>>> {
        let problem = self.problem;
        let kinds = problem.members[entry].kinds.iter();
        kinds.map(|kind| kind.to_go(route, problem.area(), problem.profiles())).collect()
    }

    pub fn planned(&self, aircraft: usize) -> i64 {
        self.problem.aircraft()[aircraft].planned().as_seconds().round() as i64
    }

    /// Between two coming aircraft, with their margin.
    pub fn separation(&self, leader: &WakeClass, follower: &WakeClass) -> i64 {
        self.problem.separation().seconds(leader, follower) + self.problem.margin_s()
    }

    /// The entry times in an aircraft's window.
    pub fn slots(&self, aircraft: usize) -> Slots {
        let own = self.problem.aircraft()[aircraft]
            .entry_window()
            .map(|window| window.as_seconds().round() as i64);
        let window = own.unwrap_or(self.problem.entry_window_s);
        let step = self.problem.time_step_s;
        let planned = self.planned(aircraft);
        // The start of the window is rounded up to a multiple of the step, and its end down.
        let first = -(window - planned).div_euclid(step) * step;
        let last = (planned + window).div_euclid(step) * step;
        Slots { step, runs: if first <= last { vec![[first, last]] } else { Vec::new() } }
    }

    /// Takes out of `slots` the entry times at which an aircraft that is on `edge` between these
    /// `offsets` would meet a left-over one.
    pub fn keep_clear(
        &self,
        slots: &mut Slots,
        aircraft: usize,
        edge: [GridNode; 2],
        offsets: [i64; 2],
    ) {
        let margin = self.problem.left_over_margin_s();
        let left_over = self.problem.left_over();
        let [to_start, to_end] = offsets;
        // The entry times at which it is on its edge while the other is on the edge with these
        // times.
        let during =
            |times: &[i64]| [times[0] - to_end + 1 - margin, times[1] - to_start - 1 + margin];
        for (end, offset) in offsets.into_iter().enumerate() {
            self.keep_clear_at(slots, aircraft, edge[end], offset);
            for &Visit { index, place } in self.at_node.get(&edge[end]).into_iter().flatten() {
                let other = &left_over[index].0;
                let flies_this_edge = other.route.nodes().get(place + 1) == Some(&edge[1 - end]);
                if flies_this_edge && end == 0 {
                    // The same way: the order must be the same at both ends.
                    let together = other.times_s[place] - to_start;
                    let together_at_end = other.times_s[place + 1] - to_end;
                    let first = together.min(together_at_end);
                    let last = together.max(together_at_end);
                    slots.close([first + 1, last - 1]);
                } else if flies_this_edge {
                    // Head on.
                    slots.close(during(&other.times_s[place..]));
                }
            }
        }
        // The other diagonal of its square crosses it.
        let square = edge[0].square_to(edge[1]);
        let in_square = square.and_then(|square| self.in_square.get(&square));
        for &Visit { index, place } in in_square.into_iter().flatten() {
            let other = &left_over[index].0;
            if !edge.contains(&other.route.nodes()[place]) {
                slots.close(during(&other.times_s[place..]));
            }
        }
    }

    /// Takes out of `slots` the entry times at which an aircraft that passes `node` after `offset`
    /// would not be separated there from a left-over one.
    pub(crate) fn keep_clear_at(
        &self,
        slots: &mut Slots,
        aircraft: usize,
        node: GridNode,
        offset: i64,
    ) {
        let wake = self.problem.aircraft()[aircraft].wake();
        let margin = self.problem.left_over_margin_s();
        let gap = |leader, follower| self.problem.separation().seconds(leader, follower) + margin;
        for &Visit { index, place } in self.at_node.get(&node).into_iter().flatten() {
            let other = &self.problem.left_over()[index].0;
            // Entering at this time, it would pass the node together with the other.
            let together = other.times_s[place] - offset;
            let ahead = together - gap(wake, &other.wake);
            let behind = together + gap(&other.wake, wake);
            slots.close([ahead + 1, behind - 1]);
        }
    }

    /// The entry times at which an aircraft can fly a route.
    pub fn slots_on(&self, aircraft: usize, route: &Route, offsets: &[i64]) -> Slots {
        let mut slots = self.slots(aircraft);
        if self.at_node.is_empty() {
            return slots;
        }
        for (edge, offsets) in route.edges().zip(offsets.windows(2)) {
            self.keep_clear(&mut slots, aircraft, edge, [offsets[0], offsets[1]]);
        }
        slots
    }

    /// The plan with a route for each entry and an entry time for each aircraft.
    pub fn plan(&self, routes: impl IntoIterator<Item = Route>, entry_times: &[i64]) -> Plan {
        let names = self.problem.area().entries().iter().map(|entry| entry.name().to_owned());
        let arrivals = self.problem.aircraft().iter().zip(entry_times);
        Plan::new(
            names.zip(routes),
            arrivals.map(|(one, &time)| Arrival::new(one.id().clone(), Time::seconds(time as f64))),
        )
    }
}

fn crosses_itself(route: &Route) -> bool {
    let squares = || route.edges().filter_map(|[from, to]| from.square_to(to));
    squares()
        .enumerate()
        .any(|(index, square)| squares().take(index).any(|earlier| earlier == square))
}

impl ArrivalTrees {
    #[doc(hidden)]
    pub fn timings(&self) -> Timings<'_> {
        Timings::new(self)
    }
}
