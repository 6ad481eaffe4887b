//! Free flight and its refinement.

use atm_opt::ocp::Fleet;
use atm_opt::timeexp::free_flight::*;
use atm_opt::timeexp::{BranchAndRepair, DisjointTrajectories};
use atm_opt::*;
use atm_tests::{edited, traffic};
use serde_json::{Value, json};

/// A scenario with values put at JSON pointers.
fn problem(scenario: Scenario, edits: &[(&str, Value)]) -> Result<FreeFlight, String> {
    let scenario = serde_json::from_value(atm_tests::edited_json(json!(scenario), edits))
        .map_err(|error| error.to_string())?;
    fleet_flight::problem(scenario, &Fleet::default()).map_err(|error| error.to_string())
}

fn circle(count: usize, edits: &[(&str, Value)]) -> Result<FreeFlight, String> {
    problem(Scenario::circle(count).unwrap(), edits)
}

fn refine(problem: &FreeFlight) -> (Outcome<FreeFlight>, Vec<Stage>) {
    Refinement::default().solve_stages(problem, &Limits::default()).unwrap()
}

/// Our solver, but it forgets the last plan and stops early.
struct Careless;

impl Solver<DisjointTrajectories> for Careless {
    fn name(&self) -> &str {
        "careless"
    }

    fn solve(
        &self,
        problem: &DisjointTrajectories,
        limits: &Limits,
    ) -> Result<Outcome<DisjointTrajectories>, SolveError> {
        let forgotten = problem.clone().with_start(timeexp::Plan::new([]));
        BranchAndRepair::default().with_effort(0).solve(
            &forgotten,
            &limits.clone().with_iterations(if problem.start().is_some() {
                400
            } else {
                1_000_000
            }),
        )
    }
}

/// Our solver, which must be given the last plan as a valid start.
struct Demanding;

impl Solver<DisjointTrajectories> for Demanding {
    fn name(&self) -> &str {
        "demanding"
    }

    fn solve(
        &self,
        problem: &DisjointTrajectories,
        limits: &Limits,
    ) -> Result<Outcome<DisjointTrajectories>, SolveError> {
        let outcome = BranchAndRepair::default().with_effort(2000).solve(problem, limits)?;
        let is_first = problem.commodities()[0].network().vertex_count() == 1 + 7 * 7 * 25;
        assert!(
            is_first || outcome.cost().unwrap() <= problem.cost(problem.start().unwrap()) + 1e-6
        );
        Ok(outcome)
    }
}

#[test]
fn a_refinement_holds_the_last_plan_and_never_gets_worse() {
    for seed in 0..6 {
        let scenario = Scenario::successive(3, seed).unwrap();
        let tubes = scenario.refinements().iter().map(|&tube| match seed % 3 {
            0 => tube,
            1 => tube.at_once(),
            _ => tube.rolling(TimeSpan::seconds(500.0), TimeSpan::seconds(300.0)),
        });
        let problem = problem(scenario.clone().with_refinements(tubes), &[]).unwrap();
        let solver = if seed < 3 { Refinement::new(Demanding) } else { Refinement::new(Careless) };
        let (outcome, stages) = solver.solve_stages(&problem, &Limits::default()).unwrap();
        let plans =
            Vec::from_iter(stages.iter().map(|stage| stage.plan.clone().zip(stage.cost).unwrap()));
        assert!(
            plans.is_sorted_by(|a, b| a.1 >= b.1)
                && plans.iter().all(|(plan, _)| problem.check(plan).is_empty()),
            "seed {seed}"
        );
        assert!(seed >= 3 || plans[plans.len() - 1].1 < 0.99 * plans[0].1, "seed {seed}");
        assert_eq!(
            (outcome.status(), outcome.bound(), stages[stages.len() - 1].refinement),
            (Status::Feasible, None, 2)
        );
        // The last period reaches the last arrival of the plan that it refines.
        let end = plans[plans.len() - 2]
            .0
            .traffic()
            .flights()
            .iter()
            .map(|flight| flight.trajectory().end().as_seconds())
            .fold(0.0, f64::max);
        assert!(
            stages[stages.len() - 1]
                .period
                .as_ref()
                .is_none_or(|period| period.end().as_seconds() >= end),
            "seed {seed}"
        );
    }
}

#[test]
fn a_period_holds_only_the_aircraft_near_it_and_keeps_clear_of_the_others() {
    let scenario = Scenario::successive(60, 0).unwrap();
    let tube = scenario.refinements()[0];
    let problem = problem(scenario.with_refinements([tube]), &[]).unwrap();
    let (_, stages) = Refinement::default().solve_stages(&problem, &Limits::default()).unwrap();
    for stage in &stages {
        let (plan, cost) = stage.plan.as_ref().zip(stage.cost).unwrap();
        assert!(
            problem.check(plan).is_empty() && (problem.cost(plan) - cost).abs() < 1e-6,
            "{:?}",
            stage.period
        );
        assert!((0.95 * cost..cost + 1e-6).contains(&stage.bound.unwrap()), "{:?}", stage.period);
    }
    let [first, second] =
        [0, 1].map(|stage| stages[stage].plan.as_ref().unwrap().traffic().flights());
    assert!(first[..5] != second[..5] && first[50..] == second[50..]);
}

#[test]
fn long_traffic_gets_its_first_plan_in_batches_at_about_the_same_cost() {
    // Fewer levels keep the graphs small, and the order of the list must not matter.
    let mut stored = json!(Scenario::successive(90, 1).unwrap());
    stored["grid"]["step_ft"] = json!(3000);
    stored["aircraft"].as_array_mut().unwrap().reverse();
    let scenario: Scenario = serde_json::from_value(stored).unwrap();
    let no_room = Tube::new(scenario.grid(), Length::ZERO, Length::ZERO, TimeSpan::ZERO);
    let batched = problem(scenario.clone().with_refinements([no_room]), &[]).unwrap();
    let first = refine(&batched).1.remove(0);
    assert!(first.bound.is_none() && batched.check(&first.plan.unwrap()).is_empty());

    let at_once = problem(scenario.with_refinements([]), &[]).unwrap();
    let limits = Limits::default().with_iterations(90 * 25_000);
    let whole = Refinement::default().solve(&at_once, &limits).unwrap();
    let about_the_same = whole.bound().unwrap()..1.02 * whole.cost().unwrap();
    assert!(about_the_same.contains(&first.cost.unwrap()), "{:?}", first.cost);
}

#[test]
fn limits_on_manoeuvres_and_noise_cost_something_and_a_second_runway_saves() {
    let cost = |edits: &[(&str, Value)]| {
        let outcome = refine(&circle(4, edits).unwrap()).0;
        assert_eq!(outcome.status(), Status::Optimal, "{edits:?}");
        outcome.cost().unwrap()
    };
    let plain = cost(&[]);
    assert!(cost(&[("/max_turn_deg", json!(45)), ("/max_speed_change_kt", json!(30))]) > plain);
    assert!(
        cost(&[(
            "/airspace/zones",
            json!([{"polygon_nm": [[-9, -9], [9, -9], [9, 9], [-9, 9]], "cost_per_nm": 2}])
        )]) > plain + 4.0 * 18.0
    );
    let two = (
        "/approaches",
        json!([{"name": "N", "place": [0, 4, 5000]}, {"name": "S", "place": [0, -4, 5000]}]),
    );
    let apart = |from: &str, to: &str| {
        json!({"seconds": 0, "leader": {"approach": from},
        "follower": {"approach": to}})
    };
    let independent =
        ("/runway_separations", json!([{"seconds": 75}, apart("N", "S"), apart("S", "N")]));
    assert!(cost(&[two.clone(), independent]) < cost(&[two]) - 10.0);
    assert!(
        cost(&[("/runway_separations", json!([{"seconds": 150, "leader": {"wake": "M"}}]))])
            > plain + 10.0
    );
}

#[test]
fn a_coarse_grid_without_a_plan_is_made_finer_and_is_never_infeasible() {
    // The coarse grid takes 600 s, or 500 s on no path at all.
    let hurried =
        |latest_s: u32| refine(&circle(1, &[("/aircraft/0/latest_s", json!(latest_s))]).unwrap());
    let (outcome, stages) = hurried(550);
    assert_eq!(
        (outcome.status(), stages[0].status, stages.len()),
        (Status::Feasible, Status::Infeasible, 2)
    );
    let (outcome, stages) = hurried(400);
    assert_eq!(
        (outcome.status(), outcome.diagnosis(), stages.len()),
        (Status::Unknown, Some(&Diagnosis::Stuck("AC01".into())), 1)
    );
}

#[test]
fn bad_scenarios_say_what_is_wrong() {
    let zone = json!([{"polygon_nm": [[40, -5], [50, -5], [50, 5], [40, 5]]}]);
    let tube = json!([{"grid": {"step_nm": 7, "step_ft": 500, "step_s": 50, "longest_arc_nm": 20},
        "within_nm": 9, "within_ft": 0, "within_s": 0}]);
    for (pointer, value, cause) in [
        (
            "/airspace/zones",
            zone,
            "aircraft AC01: its source (48.60 NM, 0.00 NM, 23000 ft) is inside a forbidden zone",
        ),
        (
            "/aircraft/1/source",
            json!([46, 0, 22_500]),
            "aircraft AC02: it is released in conflict with AC01, 2.60 NM, 500 ft and 0 s away",
        ),
        ("/aircraft/1/source", json!([30, 0, 4000]), "is above its source"),
        ("/aircraft/1/source", json!([0, 0, 5000]), "its source is approach"),
        ("/aircraft/1/latest_s", json!(200), "which it cannot fly in the 200 s"),
        (
            "/runway_separations",
            json!([{"seconds": 120, "leader": {"wake": "Heavvy"}}]),
            "no aircraft has the wake class",
        ),
        (
            "/grid/step_s",
            json!(900),
            "steps of 16.20 NM, 1000 ft and 900 s allow no arc that it can fly",
        ),
        ("/grid/step_s", json!(0), "the grid: the time step 0 is outside"),
        ("/aircraft/1/source", json!([99, 0, 9000]), "is outside the airspace"),
        ("/aircraft/1/approaches", json!(["27L"]), "approach 27L is unknown"),
        ("/aircraft/1/type", json!("A32O"), "near ones are A320"),
        ("/aircraft/1/latest_s", json!(3e9), "its latest arrival"),
        ("/refinements", tube, "refinement 1: the steps before it"),
        ("/fuel_wieght", json!(1), "unknown field `fuel_wieght`"),
    ] {
        let error = circle(2, &[(pointer, value)]).unwrap_err();
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn each_way_of_spoiling_a_plan_is_found() {
    let plan = refine(&circle(2, &[]).unwrap()).0.plan().unwrap().traffic().clone();
    let kinds = |edits: &[(&str, Value)], spoil: &dyn Fn([f64; 4]) -> [f64; 4]| {
        let spoiled =
            Plan::new(traffic([edited(&plan.flights()[0], spoil), plan.flights()[1].clone()]));
        Vec::from_iter(
            circle(2, edits)
                .unwrap()
                .check(&spoiled)
                .iter()
                .map(|found| format!("{found:?}").split('(').next().unwrap().to_owned()),
        )
    };
    let (end_s, same) = (plan.flights()[0].trajectory().end().as_seconds(), |row| row);
    let second_s = plan.flights()[0].trajectory().points()[1].time.as_seconds();
    assert!(kinds(&[], &same).is_empty());
    assert_eq!(
        kinds(&[], &|[time, x, y, feet]| [if time == 0.0 { -1.0 } else { time }, x, y, feet]),
        ["Start"]
    );
    assert_eq!(
        kinds(&[], &|[time, x, y, feet]| [time, x, y, if time == end_s { 4990.0 } else { feet }]),
        ["End"]
    );
    assert_eq!(kinds(&[("/aircraft/0/latest_s", json!(end_s - 1.0))], &same), ["Window"]);
    assert_eq!(kinds(&[("/runway_separations", json!([{"seconds": 900}]))], &same), ["Runway"]);
    let has = |kinds: Vec<String>, kind: &str| {
        assert!(kinds.iter().any(|found| found == kind), "{kind}: {kinds:?}")
    };
    has(
        kinds(&[("/minima", json!({"horizontal_nm": 30, "vertical_ft": 9000}))], &same),
        "Conflict",
    );
    has(
        kinds(
            &[("/airspace/zones", json!([{"polygon_nm": [[20, -60], [20.01, -60], [20.01, 60]]}]))],
            &same,
        ),
        "Forbidden",
    );
    has(
        kinds(&[], &|[time, x, y, feet]| {
            [time, x, y, if time == second_s { 23_100.0 } else { feet }]
        }),
        "Slope",
    );
    has(
        kinds(&[], &|[time, x, y, feet]| [if time == second_s { 60.0 } else { time }, x, y, feet]),
        "Unflyable",
    );
    has(
        kinds(&[("/max_turn_deg", json!(1))], &|[time, x, y, feet]| {
            [time, x, if time == second_s { y + 1.0 } else { y }, feet]
        }),
        "Manoeuvre",
    );
    assert!(
        matches!(circle(3, &[]).unwrap().check(&Plan::new(plan.clone()))[0], Violation::Missing(_))
            && matches!(
                circle(1, &[]).unwrap().check(&Plan::new(plan.clone()))[..],
                [Violation::Unknown(_)]
            )
    );
}

#[test]
fn a_release_is_in_conflict_until_the_first_can_have_left() {
    let behind = |seconds: u32| {
        let same = [46, 0, 23_000];
        circle(
            2,
            &[
                ("/aircraft/0/source", json!(same)),
                ("/aircraft/1/source", json!(same)),
                ("/aircraft/1/release_s", json!(seconds)),
            ],
        )
    };
    assert!(behind(5).unwrap_err().contains("released in conflict") && behind(60).is_ok());
}

#[test]
fn arrivals_to_which_no_rule_applies_keep_the_default() {
    let problem =
        circle(2, &[("/runway_separations", json!([{"seconds": 120, "leader": {"wake": "H"}}]))])
            .unwrap();
    let plan = refine(&problem).0.into_plan().unwrap();
    let [first, second] = [0, 1].map(|one| plan.traffic().flights()[one].trajectory().end());
    assert!((first - second).abs() >= TimeSpan::seconds(75.0));
}

#[test]
fn approaches_match_in_any_letter_case_unless_that_is_ambiguous() {
    let with = |second: &str, typed: &str| {
        let approaches = json!([{"name": "North", "place": [0, 4, 5000]}, {"name": second,
            "place": [0, -4, 5000]}]);
        let rule = json!([{"seconds": 900, "leader": {"approach": typed}}]);
        circle(
            1,
            &[
                ("/approaches", approaches),
                ("/aircraft/0/approaches", json!([typed])),
                ("/runway_separations", rule),
            ],
        )
    };
    let stored = json!(with("South", "NORTH").unwrap().scenario());
    assert_eq!(stored["aircraft"][0]["approaches"][0], "North");
    assert_eq!(stored["runway_separations"][0]["leader"]["approach"], "North");
    assert!(!with("NORTH", "NORTH").unwrap().scenario().aircraft()[0].may_take("North"));
    assert!(
        with("NORTH", "north")
            .unwrap_err()
            .contains("AC01: approach north is ambiguous: it may be North or NORTH")
    );
}
