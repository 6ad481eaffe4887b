//! Bounds on the timing of all routes of one shape, without listing them.
//!
//! An *envelope* belongs to a set of ways to the runway. For each kind of aircraft, it has the
//! least and the most time to go. For each two kinds, it has a lower bound on their
//! [extra gap](super::hull). One edge further back, the time to go is a function of the present one
//! that never falls. So the least and the most time give the least and the most time again, and a
//! dynamic program carries envelopes from the runway to the entry.
//!
//! There are two such programs. The first one's states are only shapes, and it lets each edge have
//! any heading. It is quick, and in still air it gives the exact duration. The second one's states
//! are an edge and a shape, so it knows how the wind meets the routes. It serves single shapes, and
//! all of them once a search has shown itself to be long enough to pay for that.

use atm_types::{Length, StopReason};
use rustc_hash::FxHashMap;

use super::budget::Budget;
use super::course::ToGo;
use super::trie::Trie;
use crate::kind::{Members, Timing};
use crate::reach::Shape;
use crate::route_graph::FINAL_APPROACH;

const STRAIGHT_DEG: [u16; 4] = [0, 90, 180, 270];
const DIAGONAL_DEG: [u16; 4] = [45, 135, 225, 315];

#[derive(Clone)]
pub(super) struct Envelope {
    /// For each kind, the least and the most seconds, not rounded.
    to_go_s: Vec<[f64; 2]>,
    /// For each kind of leader and of follower.
    pub extra: Vec<i64>,
}

impl Envelope {
    fn at_runway(kinds: usize) -> Self {
        Self { to_go_s: vec![[0.0; 2]; kinds], extra: vec![0; kinds * kinds] }
    }

    pub fn to_go(&self) -> Vec<ToGo> {
        let rounded = |seconds: &[f64; 2]| seconds.map(|time| time.round() as i64);
        self.to_go_s.iter().map(rounded).map(|[least, most]| ToGo { least, most }).collect()
    }

    /// Lets it hold for the ways of `other` too.
    pub fn absorb(&mut self, other: &Self) {
        for (own, other) in self.to_go_s.iter_mut().zip(&other.to_go_s) {
            *own = [own[0].min(other[0]), own[1].max(other[1])];
        }
        self.extra.iter_mut().zip(&other.extra).for_each(|(own, &other)| *own = other.min(*own));
    }
}

/// An edge that an envelope is carried over.
struct Step<'a> {
    /// It has one of these.
    headings_deg: &'a [u16],
    /// The number of edges between it and the runway.
    edges_after: usize,
    /// The number of edges in the whole route.
    edge_count: usize,
}

/// The envelopes of one entry. No kind of it may be timed by whole routes.
pub(super) struct Envelopes<'a> {
    members: &'a Members,
    cell: Length,
    has_descents: bool,
    has_tables: bool,
    /// The states of the first program, by their edges and diagonals. With a table of times, each
    /// number of edges in the whole route has its own.
    layers: FxHashMap<usize, Vec<Vec<Envelope>>>,
    /// The results of the second program.
    on_walks: FxHashMap<Shape, Envelope>,
}

impl<'a> Envelopes<'a> {
    pub fn new(members: &'a Members, cell: Length) -> Self {
        let timings = || members.kinds.iter().map(|kind| &kind.timing);
        Self {
            members,
            cell,
            has_descents: timings().any(|timing| matches!(timing, Timing::Descent(_))),
            has_tables: timings().any(|timing| matches!(timing, Timing::Table(_))),
            layers: FxHashMap::default(),
            on_walks: FxHashMap::default(),
        }
    }

    /// The envelope of a branch that has settled only the final approach. `shapes` is not empty.
    pub fn of_family(
        &mut self,
        trie: &Trie,
        shapes: &[Shape],
        budget: &mut Budget,
    ) -> Result<Envelope, StopReason> {
        if let &[shape] = shapes
            && !self.on_walks.contains_key(&shape)
        {
            self.refine(trie, shapes, budget)?;
        }
        let mut all: Option<Envelope> = None;
        for shape in shapes {
            let envelope = match self.on_walks.get(shape) {
                Some(envelope) => envelope,
                None => self.on_any_heading(*shape, budget)?,
            };
            all.get_or_insert_with(|| envelope.clone()).absorb(envelope);
        }
        Ok(all.unwrap_or_else(|| Envelope::at_runway(self.members.kinds.len())))
    }

    /// Runs the second program for these shapes, unless the first one is exact. Says whether it
    /// ran.
    pub fn refine(
        &mut self,
        trie: &Trie,
        shapes: &[Shape],
        budget: &mut Budget,
    ) -> Result<bool, StopReason> {
        let Some(&longest) = shapes.last() else { return Ok(false) };
        if self.on_any_heading(longest, budget)?.to_go().iter().all(ToGo::is_exact) {
            return Ok(false);
        }
        // With a table of times, only shapes with one number of edges have the same states.
        let mut shapes = shapes.to_vec();
        shapes.sort_by_key(|shape| shape.edges);
        for alike in shapes.chunk_by(|a, b| !self.has_tables || a.edges == b.edges) {
            let envelopes = self.along_walks(trie, alike, budget)?;
            self.on_walks.extend(envelopes);
        }
        Ok(true)
    }

    /// The first program.
    fn on_any_heading(
        &mut self,
        shape: Shape,
        budget: &mut Budget,
    ) -> Result<&Envelope, StopReason> {
        let edge_count = usize::from(shape.edges);
        let key = if self.has_tables { edge_count } else { 0 };
        self.layers
            .entry(key)
            .or_insert_with(|| vec![vec![Envelope::at_runway(self.members.kinds.len())]]);
        while self.layers[&key].len() <= edge_count {
            let edges_after = self.layers[&key].len() - 1;
            let layer = &self.layers[&key][edges_after];
            budget.steps_of(layer.len() * self.members.kinds.len())?;
            let over = |headings_deg| Step { headings_deg, edges_after, edge_count };
            let mut next =
                Vec::from_iter(layer.iter().map(|one| self.carried(one, &over(&STRAIGHT_DEG))));
            // A table's times do not depend on the diagonals, so one state serves all their
            // numbers.
            for (diagonals, one) in layer.iter().enumerate().filter(|_| self.has_descents) {
                let carried = self.carried(one, &over(&DIAGONAL_DEG));
                match next.get_mut(diagonals + 1) {
                    Some(known) => known.absorb(&carried),
                    None => next.push(carried),
                }
            }
            self.layers.entry(key).or_default().push(next);
        }
        let diagonals = if self.has_descents { shape.diagonals.into() } else { 0 };
        Ok(&self.layers[&key][edge_count][diagonals])
    }

    /// The second program. The shape with the most edges comes last.
    fn along_walks(
        &self,
        trie: &Trie,
        shapes: &[Shape],
        budget: &mut Budget,
    ) -> Result<FxHashMap<Shape, Envelope>, StopReason> {
        let edge_count = shapes.last().map_or(0, |shape| shape.edges.into());
        let leads_to_entry = |edge: u32, settled: Shape| {
            let mut before = shapes.iter().rev().filter_map(|shape| shape.minus(settled));
            before.any(|before| trie.fewest_new_edges(edge, before, 0).is_some())
        };
        // Each state is an edge and the shape from there on, with the envelope at the edge's end.
        let first = (FINAL_APPROACH, trie.graph.edge(FINAL_APPROACH).shape());
        let mut states =
            FxHashMap::from_iter([(first, Envelope::at_runway(self.members.kinds.len()))]);
        let mut at_entry = FxHashMap::<Shape, Envelope>::default();
        for edges_after in 0..edge_count {
            for ((number, settled), envelope) in std::mem::take(&mut states) {
                budget.steps_of(self.members.kinds.len())?;
                let edge = trie.graph.edge(number);
                let step = Step { headings_deg: &[edge.heading_deg], edges_after, edge_count };
                let carried = self.carried(&envelope, &step);
                for &next in &edge.before {
                    let settled = settled.plus(trie.graph.edge(next).shape());
                    if let Some(known) = states.get_mut(&(next, settled)) {
                        known.absorb(&carried);
                    } else if leads_to_entry(next, settled) {
                        states.insert((next, settled), carried.clone());
                    }
                }
                let starts_at_entry = edge.before.is_empty();
                if starts_at_entry {
                    at_entry
                        .entry(settled)
                        .and_modify(|known| known.absorb(&carried))
                        .or_insert(carried);
                }
            }
        }
        Ok(at_entry)
    }

    /// The envelope at the start of an edge, from that at its end.
    fn carried(&self, envelope: &Envelope, step: &Step) -> Envelope {
        let mut carried = envelope.clone();
        for ([least, most], kind) in carried.to_go_s.iter_mut().zip(&self.members.kinds) {
            match &kind.timing {
                Timing::Descent(descent) => {
                    let on_each = |to_go_s: f64| {
                        let headings = step.headings_deg.iter();
                        headings
                            .map(move |&heading| descent.to_go_before(to_go_s, heading, self.cell))
                    };
                    *least = on_each(*least).fold(f64::INFINITY, f64::min);
                    *most = on_each(*most).fold(0.0, f64::max);
                }
                Timing::Table(table) => {
                    let to_go =
                        table[step.edge_count].as_ref().map_or(0, |to_go| to_go[step.edges_after]);
                    *least = to_go as f64;
                    *most = to_go as f64;
                }
                Timing::Listed => debug_assert!(false, "its routes are listed"),
            }
        }
        let to_go = carried.to_go();
        ToGo::raise_extra_gaps(&mut carried.extra, &to_go, &to_go);
        carried
    }
}
