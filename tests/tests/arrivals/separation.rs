//! Distance minima, wake tables, and margins for entry errors.

use atm_opt::arrival_trees::*;
use atm_opt::descent_arrivals::traffic;
use atm_opt::io::read_json;
use atm_opt::milp::ArrivalMilp;
use atm_opt::separation::{Minima, detect};
use atm_opt::*;
use atm_tests::{cylinder, fixture};
use serde_json::json;

use crate::edited;

fn solve(problem: &ArrivalTrees) -> Plan {
    let limits = Limits::default().with_iterations(500_000);
    TreeSearch::default().solve(problem, &limits).unwrap().plan().unwrap().clone()
}

/// The seconds between the two aircraft of the small problem.
fn gap_s(plan: &Plan) -> f64 {
    (plan.arrivals()[0].entry_time() - plan.arrivals()[1].entry_time()).as_seconds().abs()
}

/// The small problem with both aircraft from one entry, straight in at 6 NM a minute.
fn in_trail(field: &str, value: serde_json::Value) -> ArrivalTrees {
    let edits = [
        ("/entries", json!([{"name": "W", "node": [3, 1]}])),
        ("/aircraft/1/entry", json!("W")),
        ("/time_step_s", json!(1)),
        ("/entry_window_s", json!(200)),
        ("/separation/default_s", json!(30)),
        (field, value),
    ];
    edited(&edits).unwrap()
}

fn arlanda() -> ArrivalTrees {
    read_json::<ArrivalFile>(fixture("arlanda-types.json")).unwrap().into_problem().unwrap()
}

#[test]
fn a_distance_is_kept_to_the_second_and_the_checker_sees_less() {
    let problem = in_trail("/distance_minima", json!({"horizontal_nm": 8, "vertical_ft": 1}));
    assert_eq!(gap_s(&solve(&problem)), 80.0);
    let close =
        solve(&in_trail("/distance_minima", json!({"horizontal_nm": 7.9, "vertical_ft": 1})));
    let [Violation::Distance(_, _, apart)] = problem.check(&close)[..] else { panic!() };
    assert!((apart.as_nautical_miles() - 7.9).abs() < 1e-6);
    let refusal = ArrivalMilp::path().model(&problem).unwrap_err();
    assert_eq!(refusal.kind(), ErrorKind::Unsupported);
}

#[test]
fn the_written_trajectories_keep_the_minima_also_from_one_period_to_the_next() {
    let close_pairs = |problem: &ArrivalTrees| {
        let periods = Periods::new(TimeSpan::minutes(20.0)).unwrap().with_widened_windows(true);
        let limits = Limits::default().with_iterations(300_000);
        let periods = periods.plan(problem, &TreeSearch::default(), &limits).unwrap();
        let flights = periods.iter().flat_map(|period| {
            traffic(&period.problem, period.outcome.plan().unwrap()).unwrap().flights().to_vec()
        });
        detect(&atm_tests::traffic(flights), &cylinder(5.0, 2000.0)).unwrap().pair_count()
    };
    let separation = TimeSeparation::new(TimeSpan::seconds(60.0), &WakeTable::default()).unwrap();
    let problem = arlanda().with_separation(separation);
    assert!(close_pairs(&problem) > 5);
    let minima = Minima::new(Length::nautical_miles(5.0), Length::feet(2000.0)).unwrap();
    assert_eq!(close_pairs(&problem.with_distance_minima(minima)), 0);
}

#[test]
fn a_wake_table_is_taken_by_name_and_stored_by_name() {
    let seconds = |stored: serde_json::Value, leader: &str, follower: &str| {
        let separation: TimeSeparation = serde_json::from_value(stored).unwrap();
        let again = serde_json::from_value(serde_json::to_value(&separation).unwrap());
        assert_eq!(again.ok().as_ref(), Some(&separation));
        separation.between(&WakeClass::new(leader), &WakeClass::new(follower)).as_seconds()
    };
    // At 150 kt, a mile takes 24 s.
    for (table, leader, follower, expected) in [
        ("icao", "J", "M", 168.0),
        ("icao", "H", "H", 96.0),
        ("icao", "M", "M", 72.0),
        ("ICAO", "B", "E", 120.0),
        ("icao-time", "M", "L", 180.0),
        ("recat-eu", "B", "D", 96.0),
        ("recat-eu", "A", "F", 192.0),
        ("recat-eu", "B", "M", 120.0),
        ("recat-eu", "D", "B", 72.0),
    ] {
        assert_eq!(
            seconds(json!({"table": table}), leader, follower),
            expected,
            "{table} {leader}"
        );
    }
    assert_eq!(seconds(json!({"table": "icao", "approach_speed_kt": 140}), "H", "M"), 129.0);
    assert_eq!(seconds(json!({"table": "icao", "default_s": 100}), "H", "H"), 100.0);
    let exception = json!([{"leader": "H", "follower": "M", "seconds": 110}]);
    assert_eq!(seconds(json!({"table": "icao", "pairs": exception}), "H", "M"), 110.0);
    let unknown = edited(&[("/separation", json!({"table": "faa"}))]).unwrap_err();
    assert!(unknown.contains("the tables are icao, icao-time, recat-eu"), "{unknown}");
}

#[test]
fn under_recat_each_type_has_its_own_class() {
    let types = ["A388", "B77W", "A333", "B763", "B752", "A320", "B738", "B733", "E190", "AT76"];
    let aircraft = types.map(|code| Aircraft::of_type(code, "HMR", Time::seconds(0.0), code));
    let problem =
        arlanda().with_separation(WakeScheme::RecatEu.into()).with_aircraft(aircraft).unwrap();
    let classes = Vec::from_iter(problem.aircraft().iter().map(|one| one.wake().as_str()));
    assert_eq!(classes, ["a", "b", "b", "c", "c", "d", "d", "e", "e", "medium"]);
}

#[test]
fn a_margin_keeps_the_accepted_probability_and_is_no_wider() {
    let error = json!({"distribution": {"normal": {"sigma_s": 10}}, "accepted_probability": 0.05});
    let problem = in_trail("/entry_error", error);
    let plan = solve(&problem);
    assert_eq!(gap_s(&plan), 30.0 + 24.0);
    let distribution = problem.entry_error().unwrap().distribution();
    let sampled = |plan| SampledRisk::new(&[(&problem, plan)], distribution, 40_000, 1).unwrap();

    // The difference has a standard deviation of 14.14 s, and exceeds 24 s in 4.48 % of all cases.
    // Four standard errors of 40,000 runs are 0.42 %.
    let risk = sampled(&plan);
    assert!(
        (risk.expected_conflict_pairs() - 0.0448).abs() < 0.0042,
        "{:?}",
        risk.expected_conflict_pairs()
    );
    assert_eq!((risk.pairs_above(0.05), risk.pairs_above(0.03)), (0, 1));

    let on_time = solve(&problem.clone().with_entry_error(None));
    assert!(matches!(problem.check(&on_time)[0], Violation::Separation(..)));
    assert!((sampled(&on_time).expected_conflict_pairs() - 0.5).abs() < 0.01);
}

#[test]
fn simulation_confirms_a_margin_with_distances_and_left_over_aircraft() {
    let minima = Minima::new(Length::nautical_miles(5.0), Length::feet(2000.0)).unwrap();
    let error = EntryError::new("uniform:-15,25".parse().unwrap(), 0.1).unwrap();
    let problem =
        arlanda().with_separation(WakeScheme::RecatEu.into()).with_distance_minima(minima);
    let pairs_above = |problem: &ArrivalTrees| {
        let periods = Periods::new(TimeSpan::minutes(20.0)).unwrap().with_widened_windows(true);
        let limits = Limits::default().with_iterations(300_000);
        let periods = periods.plan(problem, &TreeSearch::default(), &limits).unwrap();
        let plans = PlannedPeriods::new(problem, "", &periods).plans();
        assert_eq!(plans.len(), 3);
        SampledRisk::new(&plans, error.distribution(), 1000, 0).unwrap().pairs_above(0.1)
    };
    assert!(pairs_above(&problem) > 5);
    assert_eq!(pairs_above(&problem.with_entry_error(error.clone())), 0);
}
