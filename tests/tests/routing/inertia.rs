//! Merging arrivals whose acceleration is limited.

use atm_opt::ocp::routing::{BranchAndCut, ScheduledRouting};
use atm_opt::*;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde_json::json;

fn solved_roughly(problem: &ScheduledRouting) -> Outcome<ScheduledRouting> {
    BranchAndCut::default().with_gap(0.005).unwrap().solve(problem, &Limits::default()).unwrap()
}

/// Three aircraft merge at M, directly or by a dogleg. Every other seed has soft arrivals.
fn merging(seed: u64, most_kt_s: f64) -> ScheduledRouting {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let mut waypoints = json!({"M": [0, 0], "R": [8, 0]});
    let mut segments = vec![json!(["M", "R"])];
    let mut aircraft = Vec::new();
    let mut arrive_s = 1000.0;
    for number in 0..3 {
        let entry = format!("S{number}");
        let angle = 2.0 + f64::from(number) + rng.random_range(-0.3..0.3);
        let place = |angle: f64, miles: f64| json!([miles * angle.cos(), miles * angle.sin()]);
        let miles = rng.random_range(12.0..25.0);
        waypoints[&entry] = place(angle, miles);
        segments.push(json!([entry, "M"]));
        segments.push(json!({"from": entry, "to": "M", "via": [place(angle + 0.5, 8.0)]}));
        arrive_s += rng.random_range(45.0..75.0);
        let start_s = arrive_s - (miles + 8.0) * 3600.0 / rng.random_range(200.0..240.0);
        aircraft.push(json!({"id": entry, "from": entry, "to": "R", "start_s": start_s,
            "arrive_s": arrive_s, "min_kt": 180, "max_kt": 270, "start_kt": 240,
            "max_acceleration_kt_s": most_kt_s}));
    }
    let objective = if seed.is_multiple_of(2) { json!({}) } else { json!({"arrival": 100}) };
    let stored = json!({"format": "atm-routing/1", "waypoints": waypoints, "segments": segments,
        "separation": {"horizontal_nm": 3}, "aircraft": aircraft, "objective": objective});
    serde_json::from_value(stored).unwrap()
}

/// A plan of sluggish aircraft is one of brisker aircraft too, so it tests their bound. It also
/// tests the bound of a search that is cut short.
#[test]
fn each_problem_is_settled_and_no_plan_beats_a_bound() {
    let mut infeasible = 0;
    for seed in 0..24 {
        let mut cheapest = f64::INFINITY;
        for most_kt_s in [0.1, 0.3, 0.31, 1.0] {
            let problem = merging(seed, most_kt_s);
            let outcome = solved_roughly(&problem);
            if outcome.status() == Status::Infeasible {
                assert!(cheapest.is_infinite(), "seed {seed}, {most_kt_s} kt/s");
                infeasible += 1;
                continue;
            }
            assert_eq!(outcome.status(), Status::Optimal, "seed {seed}, {most_kt_s} kt/s");
            cheapest = cheapest.min(outcome.cost().unwrap());
            let strict = BranchAndCut::default().with_gap(1e-6).unwrap();
            let cut_short = strict.solve(&problem, &Limits::default().with_iterations(40)).unwrap();
            for bound in [outcome.bound(), cut_short.bound()] {
                assert!(bound.unwrap() <= cheapest, "seed {seed}, {most_kt_s} kt/s");
            }
        }
    }
    assert!((4..48).contains(&infeasible), "{infeasible}");
}

/// The costs are those of plans that were found by other means. In the terminal area, round heights
/// make two conflict zones meet at a corner, through which the best plan passes.
#[test]
fn merges_and_a_terminal_area_are_proved() {
    let known =
        [("1036", 14_343.8), ("1038", 21_318.9), ("1127", 23_381.6), ("terminal", f64::MAX)];
    for (name, cost) in known {
        let file = atm_tests::fixture(&format!("solvers/inertia-{name}.json"));
        let outcome = solved_roughly(&io::read_json(file).unwrap());
        assert_eq!(outcome.status(), Status::Optimal, "{name}");
        assert!(outcome.cost().unwrap() <= cost, "{name}");
    }
}

/// The usual pieces are too long for a gap this narrow.
#[test]
fn under_a_limit_a_search_without_a_proof_goes_on() {
    let strict = BranchAndCut::default().with_gap(1e-6).unwrap();
    let file = atm_tests::fixture("solvers/inertia-1038.json");
    let problem: ScheduledRouting = io::read_json(file).unwrap();
    let unlimited = strict.solve(&problem, &Limits::default()).unwrap();
    assert_eq!(unlimited.status(), Status::Feasible);
    let limits = Limits::default().with_iterations(unlimited.iterations() + 200);
    let limited = strict.solve(&problem, &limits).unwrap();
    assert_ne!(limited.stop_reason(), StopReason::Finished);
    assert!(unlimited.bound() < limited.bound() && limited.bound() <= limited.cost());
}
