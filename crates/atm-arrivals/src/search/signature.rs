//! All that a schedule needs to know of a partial tree.
//!
//! The *signature* is the [hull](super::hull) of each entry, and a table for each pair of entries
//! of what their aircraft must keep between them. Trees with one signature have the same schedules,
//! so each question is answered once.
//!
//! The signature of a partial tree counts only the edges that are settled. More of them can only
//! widen a gap. So if it has no schedule, no tree that grows from it has one.

use rustc_hash::FxHashMap;

use super::course::ToGo;
use super::forest::Forest;
use super::hull::Timed;
use super::jobs::Jobs;
use super::layout::Layout;
use super::spacing::Forbidden;
use crate::interner::Interner;
use crate::timings::Timings;

/// The number of each entry's hull, and then that of each pair's table.
pub(super) type Signature = Box<[u32]>;

/// For each kind of the first entry of a pair, and each kind of the second.
#[derive(Default, PartialEq, Eq, Hash)]
struct Table {
    /// The extra gap if the first leads. A row is a kind of the first entry.
    first_leads: Vec<i64>,
    /// The extra gap if the second leads. A row is a kind of the second entry.
    second_leads: Vec<i64>,
    /// Empty without distance minima.
    forbidden: Vec<Forbidden>,
}

/// What a table depends on.
#[derive(PartialEq, Eq, Hash)]
struct TableKey {
    pair: usize,
    shared_edges: usize,
    courses: [u32; 2],
}

pub(super) struct Signatures<'a> {
    timings: &'a Timings<'a>,
    /// The pairs of entries that have aircraft. With distance minima, an entry pairs with itself
    /// too.
    pairs: Vec<[usize; 2]>,
    /// For each leader and follower.
    separations: Vec<i64>,
    /// For each aircraft, one of its kind that may as well land before it.
    predecessors: Vec<Option<usize>>,
    tables: Interner<Table>,
    table_of: FxHashMap<TableKey, u32>,
    table_bytes: usize,
}

impl<'a> Signatures<'a> {
    pub fn new(timings: &'a Timings) -> Self {
        let problem = timings.problem;
        let aircraft = problem.aircraft();
        let separations = aircraft
            .iter()
            .flat_map(|a| aircraft.iter().map(|b| timings.separation(a.wake(), b.wake())))
            .collect();
        let with_itself = usize::from(problem.distance_minima().is_some());
        let entries = 0..problem.members.len();
        let pairs = entries.flat_map(|a| (0..a + with_itself).map(move |b| [a, b]));
        let is_busy = |&entry: &usize| !timings.members(entry).is_empty();
        Self {
            timings,
            pairs: pairs.filter(|pair| pair.iter().all(is_busy)).collect(),
            separations,
            predecessors: predecessors(timings),
            tables: Interner::default(),
            table_of: FxHashMap::default(),
            table_bytes: 0,
        }
    }

    /// About how much memory it takes.
    pub fn bytes(&self) -> usize {
        self.table_bytes + 64 * self.table_of.len()
    }

    /// Of the partial tree that `layout` has just laid out, whose branches have these timings.
    pub fn of(&mut self, timed: &[Timed], layout: &Layout, forest: &mut Forest) -> Signature {
        let mut signature = Vec::with_capacity(timed.len() + self.pairs.len());
        signature.extend(timed.iter().map(|timed| timed.hull));
        for (pair, &[a, b]) in self.pairs.iter().enumerate() {
            let shared_edges = if a == b { 0 } else { layout.shared(a, b) };
            // Separation in time depends only on the shared edges.
            let depth = if forest.spacing.is_some() { usize::MAX } else { shared_edges };
            let courses =
                [a, b].map(|entry| forest.hulls[entry].courses.cut(timed[entry].course, depth));
            let number = self
                .table_of
                .entry(TableKey { pair, shared_edges, courses })
                .or_insert_with(|| {
                    let table = table(forest, [a, b], courses, shared_edges);
                    let bytes = 150 + 16 * table.first_leads.len() + 100 * table.forbidden.len();
                    let known = self.tables.len();
                    let number = self.tables.number(table);
                    self.table_bytes += bytes * (self.tables.len() - known);
                    number
                });
            signature.push(*number);
        }
        signature.into()
    }

    /// Whether `signature` has the same hulls as `other` and no wider gap, so that it has every
    /// schedule of `other`.
    pub fn covers(&self, signature: &[u32], other: &[u32]) -> bool {
        let count = self.timings.problem.members.len();
        let no_wider =
            |own: &[i64], other: &[i64]| own.iter().zip(other).all(|(own, other)| own <= other);
        let looser = |(&own, &other): (&u32, &u32)| {
            let own = self.tables.get(own);
            let other = self.tables.get(other);
            no_wider(&own.first_leads, &other.first_leads)
                && no_wider(&own.second_leads, &other.second_leads)
                && own.forbidden == other.forbidden
        };
        signature[..count] == other[..count]
            && signature[count..].iter().zip(&other[count..]).all(looser)
    }

    /// For each aircraft, the landing time at which it has entered at its planned time. `None`
    /// unless the signature settles how long each one flies.
    pub fn targets(&self, signature: &[u32], forest: &Forest) -> Option<Vec<i64>> {
        let mut targets = vec![0; self.predecessors.len()];
        for (entry, members) in self.timings.problem.members.iter().enumerate() {
            let durations = &forest.hulls[entry].get(signature[entry]).durations;
            for (one, kind) in members.iter() {
                let duration = Some(durations[kind]).filter(ToGo::is_exact)?;
                targets[one] = self.timings.planned(one) + duration.least;
            }
        }
        Some(targets)
    }

    /// The scheduling problem of a signature. Each gap is a separation plus an extra gap.
    pub fn jobs(&self, signature: &[u32], forest: &Forest) -> Jobs {
        let members = &self.timings.problem.members;
        let count = self.predecessors.len();
        let mut gaps = self.separations.clone();
        let mut add_extra = |leaders: usize, followers: usize, extra: &[i64]| {
            let columns = members[followers].kinds.len();
            for (leader, row) in members[leaders].iter() {
                for (follower, column) in members[followers].iter() {
                    gaps[leader * count + follower] += extra[row * columns + column];
                }
            }
        };
        let mut slots = vec![None; count];
        for (entry, members) in members.iter().enumerate() {
            let hull = forest.hulls[entry].get(signature[entry]);
            add_extra(entry, entry, &hull.extra);
            for (&one, landings) in members.aircraft.iter().zip(&hull.landings) {
                slots[one] = Some(landings.clone());
            }
        }
        let tables = signature[members.len()..].iter().map(|&table| self.tables.get(table));
        let tables = self.pairs.iter().zip(tables);
        for (&[a, b], table) in tables.clone() {
            add_extra(a, b, &table.first_leads);
            add_extra(b, a, &table.second_leads);
        }

        let slots = slots.into_iter().flatten().collect();
        let mut jobs =
            Jobs { slots, gaps, holes: Vec::new(), predecessors: self.predecessors.clone() };
        for (&[a, b], table) in tables.filter(|(_, table)| !table.forbidden.is_empty()) {
            let columns = members[b].kinds.len();
            for (first, row) in members[a].iter() {
                for (second, column) in
                    members[b].iter().filter(|&(second, _)| a != b || second < first)
                {
                    jobs.forbid(first, second, &table.forbidden[row * columns + column]);
                }
            }
        }
        jobs
    }
}

fn table(
    forest: &mut Forest,
    entries: [usize; 2],
    courses: [u32; 2],
    shared_edges: usize,
) -> Table {
    let sides =
        [0, 1].map(|side| (entries[side], &forest.hulls[entries[side]].courses, courses[side]));
    let [first, second] = sides.map(|(_, courses, course)| {
        let chain = courses.chain(course).map(|number| courses.get(number));
        chain.filter(move |course| course.depth <= shared_edges).map(|course| &course.to_go)
    });
    let size = sides.iter().map(|(_, courses, course)| courses.get(*course).to_go.len()).product();
    let mut table =
        Table { first_leads: vec![0; size], second_leads: vec![0; size], ..Table::default() };
    for (first, second) in first.zip(second) {
        ToGo::raise_extra_gaps(&mut table.first_leads, first, second);
        ToGo::raise_extra_gaps(&mut table.second_leads, second, first);
    }
    if let Some(spacing) = &mut forest.spacing {
        table.forbidden = spacing.forbidden(sides);
    }
    table
}

/// Symmetry breaking. Two aircraft with one entry, wake class and kind can swap their times. If
/// one's planned time and both ends of its window are no later than the other's, it loses nothing
/// by landing first.
fn predecessors(timings: &Timings) -> Vec<Option<usize>> {
    let aircraft = timings.problem.aircraft();
    let mut predecessors = vec![None; aircraft.len()];
    for members in timings.problem.members.iter() {
        let mut members = Vec::from_iter(members.iter());
        members.sort_by_key(|&(one, _)| timings.planned(one));
        for (rank, &(one, kind)) in members.iter().enumerate() {
            let window = timings.slots(one).runs;
            let starts_and_ends_no_later = |other: usize| {
                let other_window = timings.slots(other).runs;
                let mut ends = other_window.iter().flatten().zip(window.iter().flatten());
                ends.all(|(other, own)| other <= own)
            };
            let earlier = members[..rank].iter().rfind(|&&(other, other_kind)| {
                kind == other_kind
                    && aircraft[one].wake() == aircraft[other].wake()
                    && starts_and_ends_no_later(other)
            });
            predecessors[one] = earlier.map(|&(other, _)| other);
        }
    }
    predecessors
}
