//! Grids with far too many routes to list.

use atm_opt::arrival_trees::*;
use atm_opt::io::read_json;
use atm_opt::milp::ArrivalMilp;
use atm_opt::*;
use atm_tests::{edited_json, fixture};
use serde_json::{Value, json};

/// The Arlanda hour by types, with each cell of 6 NM cut into `parts` by `parts`.
fn arlanda(parts: u16, edits: &[(&str, Value)]) -> ArrivalTrees {
    let mut stored: Value = read_json(fixture("arlanda-types.json")).unwrap();
    for entry in stored["entries"].as_array_mut().unwrap() {
        let node: [u16; 2] = serde_json::from_value(entry["node"].clone()).unwrap();
        entry["node"] = json!(node.map(|cells| cells * parts));
    }
    let spacing_nm = 6.0 / f64::from(parts);
    stored["grid"] =
        json!({"columns": 10 * parts + 1, "rows": 14 * parts + 1, "spacing_nm": spacing_nm});
    stored["runway"] =
        json!({"node": [5 * parts, 8 * parts], "approach_from": [5 * parts, 8 * parts - 1]});
    stored["max_route_edges"] = json!(14 * parts);
    let file: ArrivalFile = serde_json::from_value(edited_json(stored, edits)).unwrap();
    file.into_problem().unwrap()
}

fn solve(problem: &ArrivalTrees) -> Outcome<ArrivalTrees> {
    TreeSearch::default().solve(problem, &Limits::default().with_iterations(1_000_000)).unwrap()
}

#[test]
fn a_finer_grid_is_proved_and_holds_every_tree_of_a_coarser_one() {
    let costs = [1, 2, 3].map(|parts| {
        let outcome = solve(&arlanda(parts, &[]));
        assert_eq!(outcome.status(), Status::Optimal, "{parts}");
        outcome.cost().unwrap()
    });
    assert!((costs[0] - 1749.3651).abs() < 1e-4, "{costs:?}");
    assert!(costs[1] < costs[0] && costs[2] < costs[0], "{costs:?}");
}

#[test]
fn a_longer_final_approach_is_straight_and_costs_miles() {
    let free = solve(&arlanda(2, &[])).cost().unwrap();
    let problem = arlanda(2, &[("/runway/straight_edges", json!(3))]);
    let outcome = solve(&problem);
    assert!(outcome.cost().unwrap() > free);
    for (_, route) in outcome.plan().unwrap().routes() {
        assert!(route.nodes().ends_with(&[13, 14, 15, 16].map(|y| [10, y].into())));
    }
    let turning = solve(&arlanda(2, &[]));
    let violations = problem.check(turning.plan().unwrap());
    assert!(violations.iter().any(|one| matches!(one, Violation::WrongEnds(_))));
}

#[test]
fn a_heading_at_an_entry_limits_the_first_turn() {
    // NILUG is due south of the runway, and its shortest route starts northwards.
    let problem = arlanda(2, &[("/entries/3/heading_deg", json!(90))]);
    let outcome = solve(&problem);
    let nodes = outcome.plan().unwrap().route("NILUG").unwrap().nodes();
    assert_eq!(nodes[0].heading_deg(nodes[1]), Some(45));
    let violations = problem.check(solve(&arlanda(2, &[])).plan().unwrap());
    assert_eq!(violations, [Violation::SharpTurn("NILUG".to_owned(), [10, 0].into())]);
}

#[test]
fn only_the_papers_models_need_the_list_of_routes() {
    let refusal = ArrivalMilp::path().model(&arlanda(2, &[])).unwrap_err();
    assert_eq!(refusal.kind(), ErrorKind::TooLarge);
    assert!(refusal.to_string().contains("routes through the grid"), "{refusal}");
}

#[test]
fn a_route_may_have_more_diagonals_than_a_word_has_bits() {
    let grid = grid::TerminalGrid::new(101, 101, Length::nautical_miles(1.0)).unwrap();
    let finder = grid::RouteFinder::new([100, 100].into(), [99, 99].into(), 104);
    let area = TerminalArea::new(grid, [Entry::new("SW", [0, 3].into())], finder).unwrap();
    let aircraft = [Aircraft::of_type("A", "SW", Time::seconds(0.0), "A320")];
    let problem = ArrivalTrees::new(area, aircraft, DescentProfiles::default()).unwrap();
    let outcome = solve(&problem);
    assert_eq!(outcome.status(), Status::Optimal);
    assert!((outcome.cost().unwrap() - (3.0 + 97.0 * 2_f64.sqrt())).abs() < 1e-9);
}
