//! The path model, M2: a variable ρ for each route, and τ for each aircraft, route and entry time.
//!
//! An aircraft with a single entry time on a route needs no τ, as ρ stands for it; with no window
//! that is the paper's special case. A τ that would meet a left-over aircraft is left out (M2.23 to
//! M2.27).

use std::collections::BTreeMap;

use atm_arrivals::ArrivalTrees;
use atm_types::InvalidInput;

use super::formulation::{EntryTime, Formulation};
use super::passes::Passes;
use super::tree::{Edge, Tree, miles, sum};
use crate::{Domain, Model, Variable};

pub(super) fn build(problem: &ArrivalTrees, mut model: Model) -> Result<Formulation, InvalidInput> {
    let timings = problem.timings();
    let all_routes = problem.area().routes();
    // An estimate of the model's size, so that one that is too large is refused before it is built.
    let size = all_routes.iter().enumerate().map(|(entry, routes)| {
        let slots: usize =
            timings.members(entry).iter().map(|&one| timings.slots(one).count()).sum();
        routes.iter().map(|route| route.nodes().len() + 3).sum::<usize>().saturating_mul(slots + 2)
    });
    model.ensure_room(size.fold(0, usize::saturating_add))?;

    let tree = Tree::new(problem, &mut model)?;
    let mut passes = Passes::new(problem);
    let mut on_routes = Vec::new();
    let mut entries = Vec::new();
    for (entry, routes) in all_routes.iter().enumerate() {
        let members = timings.members(entry);
        let first_entry = entries.len();
        let mut chosen = Vec::new();
        let mut on_route = BTreeMap::<Edge, Vec<Variable>>::new();
        for (index, route) in routes.iter().enumerate() {
            let Some(offsets) = timings.offsets(entry, route) else { continue };
            let slots: Vec<_> = members
                .iter()
                .zip(&offsets)
                .map(|(&one, offsets)| timings.slots_on(one, route, offsets))
                .collect();
            if slots.iter().any(|slots| slots.count() == 0) {
                continue;
            }
            let cost = (1.0 - problem.tree_weight())
                * members.len() as f64
                * route.edges().map(|edge| miles(problem, edge)).sum::<f64>();
            let taken =
                model.add_variable(format_args!("route_{entry}_{index}"), Domain::Binary, cost)?;
            chosen.push(taken);
            route.edges().for_each(|edge| on_route.entry(edge).or_default().push(taken));
            for ((&aircraft, offsets), slots) in members.iter().zip(&offsets).zip(slots) {
                let mut times = Vec::new();
                for time in slots.iter() {
                    let name = format_args!("enter_{aircraft}_{index}_{time}");
                    let enters = if slots.count() == 1 {
                        taken
                    } else {
                        model.add_variable(name, Domain::Binary, 0.0)?
                    };
                    times.push(enters);
                    entries.push(EntryTime { variable: enters, aircraft, time });
                    passes.at_node(enters, aircraft, route.nodes()[0], time);
                    for (edge, offsets) in route.edges().zip(offsets.windows(2)) {
                        passes.on_edge(
                            enters,
                            aircraft,
                            edge,
                            [time + offsets[0], time + offsets[1]],
                        );
                    }
                }
                if times.len() > 1 {
                    // M2.11: on the route that is taken, the aircraft has one entry time.
                    model.add_row(sum(&times, 1.0).chain([(taken, -1.0)]), 0.0..=0.0)?;
                }
            }
        }
        // M2.8: one route for the entry. M2.10: one entry time for each aircraft, which follows
        // from the other rows but helps the solver.
        model.add_row(sum(&chosen, 1.0), 1.0..=1.0)?;
        for &aircraft in members.iter().filter(|&&one| timings.slots(one).count() > 1) {
            let own = entries[first_entry..].iter().filter(|entry| entry.aircraft == aircraft);
            model.add_row(own.map(|entry| (entry.variable, 1.0)), 1.0..=1.0)?;
        }
        on_routes.push(on_route);
    }
    tree.link(&mut model, &on_routes)?;
    passes.add_rows(&mut model)?;
    Ok(Formulation { model, tree, entries })
}
