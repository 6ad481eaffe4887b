//! A relaxation of the timing of a branch's routes, for one entry's aircraft (its *members*).
//!
//! A schedule is stated in landing times. Two aircraft keep their order on the edges that they
//! share. So if `a` lands first, they are separated at every shared node exactly if
//!
//! ```text
//! landing(b) − landing(a)  ≥  separation(a, b) + max over shared nodes (to_go(b) − to_go(a))
//! ```
//!
//! where `to_go` is the flying time from the node to the runway. The right side is their *gap*,
//! and its last term the *extra* gap. The runway is a shared node, so that term is not negative.
//!
//! The *hull* of a set of routes allows every landing time that one of them allows, and asks for no
//! greater gap than any of them does. So if the hulls have no schedule, no choice of routes has.
//!
//! A family gets its hull from its [envelope](super::envelope). Each edge that is then settled has
//! exact times, which raise the gaps and close the times at which left-over aircraft are in the
//! way. The hull of a whole route is exact. Where a profile depends on the whole route, a branch's
//! hull is joined from those of all its routes.

use atm_types::StopReason;

use super::budget::Budget;
use super::course::{Courses, ToGo};
use super::envelope::Envelopes;
use super::spacing::Spacing;
use super::trie::{ROOT, Trie};
use crate::descent::to_go_at;
use crate::interner::Interner;
use crate::kind::{Members, Timing};
use crate::slots::Slots;
use crate::timings::Timings;

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Hull {
    /// For each member, the times at which it can land.
    pub landings: Vec<Slots>,
    /// For each kind, from the entry to the runway.
    pub durations: Vec<ToGo>,
    /// For each kind of leader and of follower, the extra gap.
    pub extra: Vec<i64>,
}

impl Hull {
    fn join(&self, other: &Self) -> Self {
        let landings = self.landings.iter().zip(&other.landings);
        let durations = self.durations.iter().zip(&other.durations);
        Self {
            landings: landings.map(|(own, other)| own.union(other)).collect(),
            durations: durations.map(|(own, &other)| own.union(other)).collect(),
            extra: self
                .extra
                .iter()
                .zip(&other.extra)
                .map(|(&own, &other)| own.min(other))
                .collect(),
        }
    }
}

/// The numbers of a branch's hull and course.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Timed {
    pub hull: u32,
    pub course: u32,
}

/// A hull in the making, and its course so far.
struct Draft {
    hull: Hull,
    course: Option<u32>,
}

/// The hulls of one entry. Each is made when it is first asked for, and stored once.
pub(super) struct Hulls<'a> {
    timings: &'a Timings<'a>,
    entry: usize,
    members: &'a Members,
    envelopes: Envelopes<'a>,
    all: Interner<Hull>,
    pub courses: Courses,
    /// For each branch that has been asked about.
    known: Vec<Option<Option<Timed>>>,
}

impl<'a> Hulls<'a> {
    pub fn new(timings: &'a Timings<'a>, entry: usize) -> Self {
        let members = &timings.problem.members[entry];
        Self {
            timings,
            entry,
            members,
            envelopes: Envelopes::new(members, timings.problem.area().grid().spacing()),
            all: Interner::default(),
            courses: Courses::default(),
            known: Vec::new(),
        }
    }

    pub fn get(&self, number: u32) -> &Hull {
        self.all.get(number)
    }

    /// About how much memory it takes.
    pub fn bytes(&self) -> usize {
        let kinds = self.members.kinds.len();
        let hull = 160 + 64 * self.members.aircraft.len() + 16 * kinds + 8 * kinds * kinds;
        self.all.len() * hull + self.courses.len() * (128 + 16 * kinds)
    }

    /// `None` if no route of the branch leaves each member a time to land.
    pub fn of_branch(
        &mut self,
        trie: &mut Trie,
        number: u32,
        spacing: &mut Option<Spacing>,
        budget: &mut Budget,
    ) -> Result<Option<Timed>, StopReason> {
        if let Some(&Some(known)) = self.known.get(number as usize) {
            return Ok(known);
        }
        let branch = *trie.get(number);
        let draft = if branch.is_whole_route() {
            budget.steps_of(branch.depth() * self.members.kinds.len())?;
            self.of_route(trie, number, spacing)
        } else if self.is_listed() {
            self.of_children(trie, number, spacing, budget)?
        } else {
            budget.steps_of(4 * self.members.kinds.len())?;
            let before = if branch.depth() == 1 {
                let envelope = self.envelopes.of_family(trie, trie.family(&branch), budget)?;
                self.unsettled(envelope.to_go(), envelope.extra)
            } else {
                let parent = self.of_branch(trie, branch.parent, spacing, budget)?;
                parent.map(|parent| self.draft(parent))
            };
            let to_go = self.to_go_at_newest_node(trie, number);
            before.and_then(|draft| self.settle(draft, trie, branch.edge, to_go, spacing))
        };
        let timed = draft.and_then(|Draft { hull, course }| {
            Some(Timed { hull: self.all.number(hull), course: course? })
        });
        self.known.resize(trie.branch_count(), None);
        self.known[number as usize] = Some(timed);
        Ok(timed)
    }

    /// Gives all families the envelopes that know the wind.
    pub fn refine(&mut self, trie: &Trie, budget: &mut Budget) -> Result<(), StopReason> {
        if !self.is_listed() && self.envelopes.refine(trie, trie.family(trie.get(ROOT)), budget)? {
            let known = (0..).zip(&mut self.known);
            known
                .filter(|(number, _)| trie.get(*number).is_divisible)
                .for_each(|(_, known)| *known = None);
        }
        Ok(())
    }

    fn is_listed(&self) -> bool {
        self.members.kinds.iter().any(|kind| matches!(kind.timing, Timing::Listed))
    }

    fn draft(&self, timed: Timed) -> Draft {
        Draft { hull: self.get(timed.hull).clone(), course: Some(timed.course) }
    }

    fn of_route(
        &mut self,
        trie: &Trie,
        number: u32,
        spacing: &mut Option<Spacing>,
    ) -> Option<Draft> {
        let edges = trie.edges(number);
        let to_go = self.timings.to_go(self.entry, &trie.graph.route(&edges))?;
        let after =
            |edge: usize| Vec::from_iter(to_go.iter().map(|kind| ToGo::exactly(kind[edge])));
        let mut draft =
            self.unsettled(after(edges.len() - 1), vec![0; to_go.len() * to_go.len()])?;
        for (index, &edge) in edges.iter().enumerate() {
            draft = self.settle(draft, trie, edge, after(index), spacing)?;
        }
        Some(draft)
    }

    fn of_children(
        &mut self,
        trie: &mut Trie,
        number: u32,
        spacing: &mut Option<Spacing>,
        budget: &mut Budget,
    ) -> Result<Option<Draft>, StopReason> {
        let depth = trie.get(number).depth();
        let mut joined: Option<Draft> = None;
        for child in trie.children(number) {
            let Some(timed) = self.of_branch(trie, child, spacing, budget)? else { continue };
            let course = self.courses.cut(timed.course, depth);
            joined = Some(match joined {
                Some(Draft { hull, course: Some(known) }) => Draft {
                    hull: hull.join(self.get(timed.hull)),
                    course: Some(self.courses.join(known, course)),
                },
                _ => self.draft(Timed { course, ..timed }),
            });
        }
        Ok(joined)
    }

    /// The hull of routes of which only the two ends are known.
    fn unsettled(&self, durations: Vec<ToGo>, extra: Vec<i64>) -> Option<Draft> {
        let area = self.timings.problem.area();
        let landings = self.members.iter().map(|(one, kind)| {
            let mut entries = self.timings.slots(one);
            self.timings.keep_clear_at(&mut entries, one, area.entries()[self.entry].node(), 0);
            if entries.runs.is_empty() {
                return None;
            }
            Some(entries.later_by_any(durations[kind].least, durations[kind].most))
        });
        let landings = landings.collect::<Option<_>>()?;
        Some(Draft { hull: Hull { landings, durations, extra }, course: None })
    }

    /// For each kind, at the start of the newest edge of a branch.
    fn to_go_at_newest_node(&self, trie: &Trie, number: u32) -> Vec<ToGo> {
        let branch = trie.get(number);
        let cell = self.timings.problem.area().grid().spacing();
        let settled = std::cell::LazyCell::new(|| trie.graph.route(&trie.edges(number)));
        let to_go = self.members.kinds.iter().map(|kind| match &kind.timing {
            Timing::Table(table) => {
                let rows =
                    trie.family(branch).iter().flat_map(|shape| &table[usize::from(shape.edges)]);
                rows.map(|to_go| ToGo::exactly(to_go[branch.depth() - 1])).reduce(ToGo::union)
            }
            Timing::Descent(descent) => {
                let to_go = to_go_at(&**descent, settled.nodes(), cell)?;
                Some(ToGo::exactly(to_go[0].round() as i64))
            }
            Timing::Listed => None,
        });
        to_go.map(|to_go| to_go.unwrap_or(ToGo::UNKNOWN)).collect()
    }

    /// Settles one more edge, with these times to go at its start.
    fn settle(
        &mut self,
        Draft { mut hull, course: rest }: Draft,
        trie: &Trie,
        edge: u32,
        at_start: Vec<ToGo>,
        spacing: &mut Option<Spacing>,
    ) -> Option<Draft> {
        // Members of one entry share all nodes.
        ToGo::raise_extra_gaps(&mut hull.extra, &at_start, &at_start);
        let course = self.courses.extended(rest, spacing.as_ref().map(|_| edge), at_start);
        if self.timings.problem.left_over().is_empty() {
            return Some(Draft { hull, course: Some(course) });
        }

        let ends = trie.graph.edge(edge).ends;
        for ((one, kind), landings) in self.members.iter().zip(&mut hull.landings) {
            let at_start = self.courses.get(course).to_go[kind];
            let at_end = rest.map_or(ToGo::exactly(0), |rest| self.courses.get(rest).to_go[kind]);
            // These slots are landing times, so a node is passed its time to go earlier.
            if at_start.is_exact() && at_end.is_exact() {
                self.timings.keep_clear(landings, one, ends, [-at_start.least, -at_end.least]);
            } else if at_end.is_exact() {
                self.timings.keep_clear_at(landings, one, ends[1], -at_end.least);
            }
            if let Some(spacing) = spacing {
                spacing.keep_clear(landings, self.entry, &self.courses, course, kind);
            }
            if landings.runs.is_empty() {
                return None;
            }
        }
        Some(Draft { hull, course: Some(course) })
    }
}
