//! The compact model, M1 (Sáez et al., section V): edges x_e, flows f_e, each entry's edges x_e,b,
//! and each aircraft's way through nodes, positions and times.
//!
//! Departures, none of which changes its answers:
//!
//! - The paper's z, the product of a place and an edge, is stated as a flow: what reaches a place
//!   leaves it. That needs no y and no rows for the product, and is tighter.
//! - One equation says that the profile's length is the route's, in place of 43 to 48.
//! - A variable exists only where some route could use it.
//! - An entry without aircraft gets a phantom, which keeps its route within the limit and free of
//!   loops.

use std::collections::{BTreeMap, BTreeSet};

use atm_arrivals::ArrivalTrees;
use atm_arrivals::engine::Timings;
use atm_grid::GridNode;
use atm_types::{ErrorKind, InvalidInput};

use super::formulation::{EntryTime, Formulation};
use super::passes::Passes;
use super::tree::{Edge, Tree, miles, sum};
use crate::{Domain, Model, Variable};

/// The routes of one entry with one number of edges.
#[derive(Default)]
struct Layers {
    /// For each member.
    offsets: Vec<Vec<i64>>,
    /// Each edge, with its position in the route.
    steps: BTreeSet<(usize, Edge)>,
}

/// The row that conserves a flow at a node.
#[derive(Default)]
struct Balance {
    supply: f64,
    terms: Vec<(Variable, f64)>,
}

struct Builder<'a> {
    timings: &'a Timings<'a>,
    model: Model,
    passes: Passes<'a>,
    entries: Vec<EntryTime>,
}

pub(super) fn build(problem: &ArrivalTrees, mut model: Model) -> Result<Formulation, InvalidInput> {
    if !problem.aircraft().iter().all(|one| problem.profiles().times_by_edge_count(one)) {
        return Err(InvalidInput::new(
            "the compact model needs the papers' timing, by the number of edges; \
             use the path model",
        )
        .with_kind(ErrorKind::Unsupported));
    }
    let timings = problem.timings();
    let mut all_layers = Vec::new();
    let mut size = 0_usize;
    for (entry, routes) in problem.area().routes().iter().enumerate() {
        let mut by_length: BTreeMap<usize, Layers> = BTreeMap::new();
        for (route, offsets) in
            routes.iter().filter_map(|route| Some((route, timings.offsets(entry, route)?)))
        {
            let layers = by_length.entry(route.edges().len()).or_default();
            layers.offsets = offsets;
            layers.steps.extend(route.edges().enumerate());
        }
        let slots: usize =
            timings.members(entry).iter().map(|&one| timings.slots(one).count()).sum();
        size = size.saturating_add(
            by_length
                .values()
                .map(|layers| 5 * layers.steps.len())
                .sum::<usize>()
                .saturating_mul(slots),
        );
        all_layers.push(by_length);
    }
    model.ensure_room(size)?;

    let tree = Tree::new(problem, &mut model)?;
    add_turns(problem, &tree, &mut model)?;
    let demands: Vec<f64> =
        (0..all_layers.len()).map(|entry| timings.members(entry).len() as f64).collect();
    add_flow(problem, &tree, &demands, &mut model)?;
    let mut builder =
        Builder { timings: &timings, model, passes: Passes::new(problem), entries: Vec::new() };
    let mut on_routes = Vec::new();
    for (entry, by_length) in all_layers.iter().enumerate() {
        // Equations 19 to 22.
        let mut on_route = BTreeMap::new();
        for edge in BTreeSet::from_iter(
            by_length.values().flat_map(|layers| &layers.steps).map(|&(_, edge)| edge),
        ) {
            on_route.insert(
                edge,
                builder.model.add_variable(
                    format_args!("on_route_{entry}"),
                    Domain::Binary,
                    0.0,
                )?,
            );
        }
        conserve(
            problem,
            &on_route,
            |other| if other == entry { 1.0 } else { 0.0 },
            &mut builder.model,
        )?;
        for (member, &aircraft) in timings.members(entry).iter().enumerate() {
            builder.add_aircraft(Some((member, aircraft)), by_length, &on_route)?;
        }
        if timings.members(entry).is_empty() {
            builder.add_aircraft(None, by_length, &on_route)?;
        }
        on_routes
            .push(on_route.into_iter().map(|(edge, variable)| (edge, vec![variable])).collect());
    }
    let Builder { mut model, passes, entries, .. } = builder;
    tree.link(&mut model, &on_routes)?;
    passes.add_rows(&mut model)?;
    Ok(Formulation { model, tree, entries })
}

/// Equation 13. One edge at most leaves a node, so it needs no factor.
fn add_turns(problem: &ArrivalTrees, tree: &Tree, model: &mut Model) -> Result<(), InvalidInput> {
    for (&[from, to], variable) in &tree.edges {
        let most_deg = problem.area().route_finder().max_turn_deg();
        let too_sharp = |next: GridNode| {
            to.turn_deg(from, next).is_some_and(|degrees| f64::from(degrees) > most_deg)
        };
        let leaving =
            tree.edges.range([to, GridNode::new(0, 0)]..=[to, GridNode::new(u16::MAX, u16::MAX)]);
        let barred = leaving.filter(|&(&[_, next], _)| too_sharp(next)).map(|(_, barred)| barred);
        model.add_row(sum(barred.chain([variable]), 1.0), ..=1.0)?;
    }
    Ok(())
}

/// Equations 2, 5 and 6: each entry sends as much flow as it has aircraft.
fn add_flow(
    problem: &ArrivalTrees,
    tree: &Tree,
    demands: &[f64],
    model: &mut Model,
) -> Result<(), InvalidInput> {
    let total = problem.aircraft().len() as f64;
    let mut flows = BTreeMap::new();
    for (&edge, &in_tree) in &tree.edges {
        let flow = model.add_variable(
            "flow",
            Domain::Continuous(0.0..=total),
            (1.0 - problem.tree_weight()) * miles(problem, edge),
        )?;
        model.add_row([(flow, 1.0), (in_tree, -total)], ..=0.0)?;
        flows.insert(edge, flow);
    }
    conserve(problem, &flows, |entry| demands[entry], model)
}

/// At each node but the runway, what leaves is what enters plus an entry's supply.
fn conserve(
    problem: &ArrivalTrees,
    flows: &BTreeMap<Edge, Variable>,
    supply: impl Fn(usize) -> f64,
    model: &mut Model,
) -> Result<(), InvalidInput> {
    let entries = problem.area().entries().iter().enumerate();
    let mut rows: BTreeMap<GridNode, Balance> = BTreeMap::new();
    for (index, entry) in entries {
        rows.entry(entry.node()).or_default().supply = supply(index);
    }
    for (&[from, to], &flow) in flows {
        rows.entry(from).or_default().terms.push((flow, 1.0));
        rows.entry(to).or_default().terms.push((flow, -1.0));
    }
    rows.remove(&problem.area().route_finder().runway());
    rows.into_values()
        .try_for_each(|Balance { supply, terms }| model.add_row(terms, supply..=supply))
}

impl Builder<'_> {
    /// Equations 34 to 54 for a member, with its place among the members and the aircraft, or a
    /// phantom.
    fn add_aircraft(
        &mut self,
        member: Option<(usize, usize)>,
        by_length: &BTreeMap<usize, Layers>,
        on_route: &BTreeMap<Edge, Variable>,
    ) -> Result<(), InvalidInput> {
        // The variables of its first edges, each with the number of edges of its profile.
        let mut starts = Vec::new();
        let mut on_edges = BTreeMap::<Edge, Vec<Variable>>::new();
        for (&length, layers) in by_length {
            // By entry time, position and node: what arrives, less what leaves.
            let mut balances: BTreeMap<(i64, usize, GridNode), Vec<(Variable, f64)>> =
                BTreeMap::new();
            for &(position, edge) in &layers.steps {
                let flown = member.map(|(member, aircraft)| {
                    (aircraft, [0, 1].map(|end| layers.offsets[member][position + end]))
                });
                let times = flown.map_or(vec![0], |(aircraft, offsets)| {
                    let mut slots = self.timings.slots(aircraft);
                    self.timings.keep_clear(&mut slots, aircraft, edge, offsets);
                    slots.iter().collect()
                });
                for time in times {
                    // Given the route and the start, the rest of the way is settled.
                    let domain =
                        if position == 0 { Domain::Binary } else { Domain::Continuous(0.0..=1.0) };
                    let flies = self.model.add_variable("flies", domain, 0.0)?;
                    on_edges.entry(edge).or_default().push(flies);
                    if position == 0 {
                        starts.push((flies, length as f64));
                    } else {
                        balances.entry((time, position, edge[0])).or_default().push((flies, -1.0));
                    }
                    if position + 1 < length {
                        balances
                            .entry((time, position + 1, edge[1]))
                            .or_default()
                            .push((flies, 1.0));
                    }
                    if let Some((aircraft, offsets)) = flown {
                        self.passes.on_edge(
                            flies,
                            aircraft,
                            edge,
                            offsets.map(|offset| time + offset),
                        );
                        if position == 0 {
                            self.passes.at_node(flies, aircraft, edge[0], time);
                            self.entries.push(EntryTime { variable: flies, aircraft, time });
                        }
                    }
                }
            }
            balances.into_values().try_for_each(|terms| self.model.add_row(terms, 0.0..=0.0))?;
        }
        // It starts once, with the profile whose length is the route's, and flies only on the
        // route.
        self.model.add_row(starts.iter().map(|&(start, _)| (start, 1.0)), 1.0..=1.0)?;
        self.model.add_row(starts.into_iter().chain(sum(on_route.values(), -1.0)), 0.0..=0.0)?;
        on_edges.iter().try_for_each(|(edge, flies)| {
            self.model.add_row(sum(flies, 1.0).chain([(on_route[edge], -1.0)]), ..=0.0)
        })
    }
}
