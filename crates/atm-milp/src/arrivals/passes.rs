//! Separation, for both formulations (M1.32 to M1.35; M2.12, M2.13, M2.17 and M2.18).
//!
//! All passes of one wake class over one node at one time are summed in one variable. Rows on those
//! sums are then cliques, which need no big M and are tighter than the papers' rows. With a single
//! class only the first kind is left, which is the papers' special case. The rows against
//! overtaking are ours.

use std::collections::BTreeMap;

use atm_arrivals::ArrivalTrees;
use atm_grid::GridNode;
use atm_types::{InvalidInput, WakeClass};

use super::tree::{Edge, sum};
use crate::{Domain, Model, Variable};

type Groups<K> = BTreeMap<K, Vec<Variable>>;

/// A wake class passing a node at a time.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Pass {
    time: i64,
    class: usize,
}

pub(super) struct Passes<'a> {
    problem: &'a ArrivalTrees,
    classes: Vec<&'a WakeClass>,
    class_of: Vec<usize>,
    at_nodes: BTreeMap<GridNode, Groups<Pass>>,
    /// By the times at both ends; only where overtaking is possible at all.
    on_edges: Option<BTreeMap<Edge, Groups<[i64; 2]>>>,
    /// The least separation of any two classes.
    least_s: i64,
}

impl<'a> Passes<'a> {
    pub fn new(problem: &'a ArrivalTrees) -> Self {
        let timings = problem.timings();
        let wakes = problem.aircraft().iter().map(|one| one.wake());
        let mut classes: Vec<&WakeClass> = wakes.clone().collect();
        classes.sort();
        classes.dedup();
        let least_s = classes
            .iter()
            .flat_map(|a| classes.iter().map(|b| timings.separation(a, b)))
            .min()
            .unwrap_or(1);
        let routes = problem.area().routes().iter().enumerate();
        let offsets =
            routes.flat_map(|(entry, routes)| routes.iter().map(move |route| (entry, route)));
        let offsets = offsets.filter_map(|(entry, route)| timings.offsets(entry, route)).flatten();
        let durations = offsets
            .flat_map(|offsets| (1..offsets.len()).map(move |end| offsets[end] - offsets[end - 1]));
        let (fastest, slowest) =
            durations.fold((i64::MAX, 0), |(least, most), time| (least.min(time), most.max(time)));
        Self {
            problem,
            class_of: wakes.map(|wake| classes.partition_point(|&class| class < wake)).collect(),
            classes,
            at_nodes: BTreeMap::new(),
            // To overtake, an aircraft must go from a separation behind to one ahead.
            on_edges: (slowest - fastest >= 2 * least_s).then(BTreeMap::new),
            least_s,
        }
    }

    /// `variable` has an aircraft pass `node` at `time`.
    pub fn at_node(&mut self, variable: Variable, aircraft: usize, node: GridNode, time: i64) {
        self.at_nodes
            .entry(node)
            .or_default()
            .entry(Pass { time, class: self.class_of[aircraft] })
            .or_default()
            .push(variable);
    }

    /// `variable` has an aircraft fly `edge` between these times, which includes passing its end.
    pub fn on_edge(&mut self, variable: Variable, aircraft: usize, edge: Edge, times: [i64; 2]) {
        self.at_node(variable, aircraft, edge[1], times[1]);
        if let Some(on_edges) = &mut self.on_edges {
            on_edges.entry(edge).or_default().entry(times).or_default().push(variable);
        }
    }

    pub fn add_rows(mut self, model: &mut Model) -> Result<(), InvalidInput> {
        for passes in std::mem::take(&mut self.at_nodes).into_values() {
            let sums = summed(model, passes)?;
            self.separate(&sums, model)?;
        }
        for passes in self.on_edges.take().unwrap_or_default().into_values() {
            let sums = summed(model, passes)?;
            self.forbid_overtaking(&sums, model)?;
        }
        Ok(())
    }

    /// The rows of one node.
    fn separate(
        &self,
        sums: &BTreeMap<Pass, Variable>,
        model: &mut Model,
    ) -> Result<(), InvalidInput> {
        let separation = |leader: usize, follower: usize| {
            let time =
                self.problem.separation().between(self.classes[leader], self.classes[follower]);
            (time + self.problem.margin()).as_seconds().round() as i64
        };
        let within = |from: i64, to: i64| {
            sums.range(Pass { time: from, class: 0 }..Pass { time: to, class: 0 })
        };
        let mut last_covered = None;
        for (&leader, variable) in sums {
            // One aircraft at most within the least separation. A window that ends with the same
            // pass as the one before is part of that one, and adds nothing.
            let window = || within(leader.time, leader.time + self.least_s);
            let last = window().next_back().map(|(&pass, _)| pass);
            if last != last_covered && window().nth(1).is_some() {
                model.add_row(sum(window().map(|(_, sum)| sum), 1.0), ..=1.0)?;
            }
            last_covered = last;

            // The classes that need more than that behind this pass. Followers exclude each other
            // only within their own separation, so a longer time comes in parts.
            for class in 0..self.classes.len() {
                if separation(leader.class, class) <= self.least_s {
                    continue;
                }
                let followers = |from, to| {
                    within(from, to).filter(|&(&pass, _)| pass.class == class && pass != leader)
                };
                let end = leader.time + separation(leader.class, class);
                let mut from = leader.time;
                while let Some((first, _)) = followers(from, end).next() {
                    let to = end.min(first.time + separation(class, class));
                    let part = followers(first.time, to).map(|(_, sum)| sum);
                    model.add_row(sum(part.chain([variable]), 1.0), ..=1.0)?;
                    from = to;
                }
            }
        }
        Ok(())
    }

    /// The rows of one edge: no aircraft enters it after another, and leaves it before. Those that
    /// come too close at either end are excluded at the nodes already.
    fn forbid_overtaking(
        &self,
        sums: &BTreeMap<[i64; 2], Variable>,
        model: &mut Model,
    ) -> Result<(), InvalidInput> {
        for (&[start, end], &slow) in sums {
            let later = sums.range([start + self.least_s, i64::MIN]..);
            for (&[_, other_end], &fast) in later.take_while(|&(&[enters, _], _)| enters < end) {
                if other_end + self.least_s <= end {
                    model.add_row([(slow, 1.0), (fast, 1.0)], ..=1.0)?;
                }
            }
        }
        Ok(())
    }
}

/// One variable, at most 1, for each group's sum.
fn summed<K: Ord>(
    model: &mut Model,
    groups: Groups<K>,
) -> Result<BTreeMap<K, Variable>, InvalidInput> {
    let one = |(key, group): (K, Vec<Variable>)| {
        if let [only] = group[..] {
            return Ok((key, only));
        }
        let total = model.add_variable("passes", Domain::Continuous(0.0..=1.0), 0.0)?;
        model.add_row(sum(&group, 1.0).chain([(total, -1.0)]), 0.0..=0.0)?;
        Ok((key, total))
    };
    groups.into_iter().map(one).collect()
}
