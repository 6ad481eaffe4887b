//! Both methods, on small cases and on made-up days.

use atm_opt::metaheur::*;
use atm_opt::separation::{SeparationRule, detect, detect_brute_force};
use atm_opt::*;
use atm_tests::{cylinder, edited, flat, tangle, traffic};

use crate::{airliner, crossing, limits, problem, repair};

fn day(flights: usize) -> Deconfliction {
    problem(SyntheticDay::new(flights).with_seed(7).generate().unwrap())
}

#[test]
fn traffic_without_a_conflict_is_left_alone() {
    for flights in [vec![], vec![airliner("A", 0.0)]] {
        for solver in [&Repair::default() as &dyn Solver<Deconfliction>, &Hybrid::default()] {
            let outcome =
                solver.solve(&problem(traffic(flights.clone())), &Limits::default()).unwrap();
            assert_eq!((outcome.status(), outcome.cost()), (Status::Optimal, Some(0.0)));
            assert_eq!(outcome.plan().unwrap().changes(), []);
        }
    }
}

#[test]
fn each_freedom_alone_resolves_a_crossing() {
    // 5√2 NM take 57 s.
    let shifted = repair(&crossing().with_default_limits(limits(90.0, 0.0, 0.0)));
    assert_eq!((shifted.status(), shifted.cost()), (Status::Optimal, Some(1.0)));
    let finely = repair(
        &crossing()
            .with_default_limits(limits(90.0, 0.0, 0.0))
            .with_shift_step(TimeSpan::seconds(1.0))
            .unwrap(),
    );
    assert!(
        finely.status() == Status::Optimal && (finely.cost().unwrap() - 57.0 / 60.0).abs() < 1e-9,
        "{finely:?}"
    );
    let lifted = repair(&crossing().with_default_limits(limits(0.0, 0.0, 2000.0)));
    assert_eq!(
        (lifted.cost(), lifted.plan().unwrap().changes()[0].level_change.abs()),
        (Some(1.0), Length::feet(1000.0))
    );
    // One flight 7.1 NM aside over 120 NM and back costs 0.11.
    let bent = repair(&crossing().with_default_limits(limits(0.0, 0.12, 0.0)));
    assert!(
        bent.bound().unwrap() > 0.0 && bent.bound() < bent.cost() && bent.cost().unwrap() < 0.12,
        "{bent:?}"
    );
}

#[test]
fn a_level_overflight_may_change_level_but_a_flight_that_climbs_twice_may_not() {
    let rule = SeparationRule::default().with_floor(Altitude::feet(14_500.0)).unwrap();
    let solve = |later: &[[f64; 4]]| {
        let a = flat(
            "A",
            &[&[[0.0, -50.0, 0.0, 15_000.0], [800.0, 50.0, 0.0, 15_000.0]], later].concat(),
        );
        let b = flat("B", &[[0.0, 50.0, 0.0, 15_000.0], [800.0, -50.0, 0.0, 15_000.0]]);
        let problem = Deconfliction::new(traffic([a, b]), rule.clone())
            .unwrap()
            .with_default_limits(limits(0.0, 0.0, 2000.0));
        repair(&problem.with_flight_limits("B", FlightLimits::FIXED).unwrap())
    };
    assert_eq!(solve(&[]).plan().unwrap().changes()[0].level_change, Length::feet(1000.0));
    let twice = solve(&[[2000.0, 200.0, 0.0, 5000.0], [3200.0, 350.0, 0.0, 14_800.0]]);
    assert_eq!(
        twice.diagnosis().unwrap().obstacle(&"A".into(), &"B".into()),
        Some(Obstacle::OutOfReach)
    );
}

/// A and B head-on at these levels. Only A may change, and only its level.
fn head_on(a_ft: f64, b_ft: f64, max_change_ft: f64, rule: SeparationRule) -> Deconfliction {
    let a = flat("A", &[[0.0, -50.0, 0.0, a_ft], [800.0, 50.0, 0.0, a_ft]]);
    let b = flat("B", &[[0.0, 50.0, 0.0, b_ft], [800.0, -50.0, 0.0, b_ft]]);
    let problem = Deconfliction::new(traffic([a, b]), rule).unwrap();
    problem
        .with_default_limits(limits(0.0, 0.0, max_change_ft))
        .with_flight_limits("B", FlightLimits::FIXED)
        .unwrap()
}

#[test]
fn a_change_of_level_above_fl410_goes_to_a_usable_level() {
    let new_level = |a_ft, b_ft, rule| {
        let plan = repair(&head_on(a_ft, b_ft, 4000.0, rule)).into_plan().unwrap();
        plan.traffic().flights()[0].trajectory().highest().as_feet()
    };
    for (a_ft, b_ft, expected_ft) in [
        (43_000.0, 43_000.0, 41_000.0),
        (43_000.0, 44_000.0, 41_000.0),
        (44_000.0, 45_000.0, 43_000.0),
        (43_025.0, 43_025.0, 41_025.0),
        (43_500.0, 44_500.0, 40_500.0),
        (41_000.0, 42_000.0, 40_000.0),
    ] {
        assert_eq!(new_level(a_ft, b_ft, SeparationRule::default()), expected_ft, "{a_ft} {b_ft}");
    }
    assert_eq!(new_level(43_000.0, 43_000.0, cylinder(5.0, 1000.0)), 42_000.0);
}

#[test]
fn an_unusable_level_is_no_way_out() {
    // FL420 would be 2,000 ft below B.
    let problem = head_on(43_000.0, 44_000.0, 1000.0, SeparationRule::default());
    let outcome = repair(&problem);
    assert!(outcome.diagnosis().unwrap().obstacle(&"A".into(), &"B".into()).is_some());
    let at_fl420 = head_on(42_000.0, 44_000.0, 0.0, SeparationRule::default()).traffic().clone();
    let found = problem.check(&Plan::new(&problem, at_fl420));
    assert_eq!(found, [Violation::Level("A".into(), Length::feet(-1000.0))]);
}

#[test]
fn both_methods_keep_two_thousand_feet_above_fl410() {
    let lifted = |flight: Flight, top_ft: f64| {
        edited(&flight, |[t, x, y, feet]| [t, x, y, if feet > 30_000.0 { top_ft } else { feet }])
    };
    let high = problem(traffic([
        lifted(airliner("A", 0.0), 43_000.0),
        lifted(airliner("B", 90.0), 44_500.0),
    ]));
    assert_eq!(high.conflicts().pair_count(), 1);
    let hybrid = Hybrid::default().solve(&high, &Limits::default()).unwrap();
    assert_eq!(hybrid.plan().map(|plan| plan.changes().is_empty()), Some(false));
    // As at one level: the screen sees the pair, and the bound knows that it must pay.
    let bent = repair(&high.with_default_limits(limits(0.0, 0.12, 0.0)));
    assert!(bent.bound().unwrap() > 0.0 && bent.cost().unwrap() < 0.12, "{bent:?}");
}

#[test]
fn conflicts_that_no_plan_removes_are_listed_with_their_reason() {
    let three = problem(traffic([airliner("A", 0.0), airliner("B", 90.0), airliner("C", 45.0)]));
    let two_fixed = ["A", "B"]
        .iter()
        .try_fold(three, |p, &id| p.with_flight_limits(id, FlightLimits::FIXED))
        .unwrap();
    let twins = problem(traffic([airliner("A", 0.0), airliner("B", 0.0)]));
    let short_steps = twins
        .clone()
        .with_default_limits(limits(0.2, 0.0, 0.0))
        .with_shift_step(TimeSpan::seconds(6.0))
        .unwrap();
    for (problem, obstacle) in [
        (two_fixed, Obstacle::BothFixed),
        (short_steps, Obstacle::ShiftsTooSmall),
        (twins.with_default_limits(limits(0.0, 0.12, 2000.0)), Obstacle::OutOfReach),
    ] {
        for solver in [&Repair::default() as &dyn Solver<Deconfliction>, &Hybrid::default()] {
            let outcome = solver.solve(&problem, &Limits::default()).unwrap();
            assert!(
                outcome.status() == Status::Unknown
                    && outcome.plan().is_none()
                    && outcome.cost().is_none()
            );
            let left = outcome.diagnosis().unwrap();
            assert_eq!(left.conflicts().pair_count(), 1);
            assert_eq!(left.obstacle(&"B".into(), &"A".into()), Some(obstacle));
        }
    }
}

#[test]
fn shifts_alone_reach_the_optimum_of_exhaustive_search_and_the_bound_is_below_it() {
    let mut solved = 0;
    for seed in 0..40 {
        let (flights, rule) = (tangle(seed, Frame::Plane, [0.0, 0.0], 5), cylinder(6.0, 2000.0));
        let cost = |code: i32| {
            let shifts = (0..5).map(move |flight| f64::from(code / 5_i32.pow(flight) % 5 - 2));
            let moved = flights.flights().iter().zip(shifts.clone());
            let moved = moved.map(|(flight, shift)| {
                edited(flight, |[t, x, y, feet]| [t + 60.0 * shift, x, y, feet])
            });
            (shifts.map(f64::abs).sum::<f64>() as i32, moved)
        };
        let mut codes: Vec<i32> = (0..3125).collect();
        codes.sort_by_key(|&code| cost(code).0);
        let best = codes
            .into_iter()
            .find(|&code| detect_brute_force(&traffic(cost(code).1), &rule).is_empty());
        let best = best.map(|code| f64::from(cost(code).0));
        let outcome = repair(
            &Deconfliction::new(flights.clone(), rule)
                .unwrap()
                .with_default_limits(limits(2.0, 0.0, 0.0)),
        );
        assert_eq!(outcome.cost(), best, "seed {seed}");
        assert!(
            best.is_none() || outcome.bound().is_some_and(|bound| Some(bound) <= best),
            "seed {seed}"
        );
        solved += usize::from(best > Some(0.0));
    }
    assert!(solved >= 15, "{solved}");
}

#[test]
fn every_rule_is_kept_on_winding_routes() {
    let usual = SeparationRule::default();
    let rules = [
        usual.clone().with_floor(Altitude::feet(9000.0)),
        usual.clone().with_time_buffer(TimeSpan::seconds(20.0)),
        usual.clone().with_wake_times(&WakeTable::icao_times()),
        usual.with_wake_distances(&WakeTable::icao_distances()),
    ];
    for (seed, rule) in (0..16).zip(rules.map(Result::unwrap).iter().cycle()) {
        let (frame, centre) =
            [(Frame::Earth, [90.0, 0.0]), (Frame::Earth, [10.0, 180.0]), (Frame::Plane, [0.0; 2])]
                [seed % 3];
        let high = tangle(seed as u64, frame, centre, 25);
        let high = high.flights().iter().map(|flight| {
            edited(flight, |[t, a, b, feet]| [t, a, b, feet * (1 + seed / 8) as f64])
        });
        let problem = Deconfliction::new(traffic(high), rule.clone())
            .unwrap()
            .with_default_limits(limits(60.0, 0.2, 2000.0));
        let problem = problem.with_waypoint_boxes(WaypointBoxes::evenly(1 + seed % 8).unwrap());
        for solver in [&Repair::default() as &dyn Solver<Deconfliction>, &Hybrid::default()] {
            let iterations = if solver.name() == "repair" { 400 } else { 100_000 };
            let outcome =
                solver.solve(&problem, &Limits::default().with_iterations(iterations)).unwrap();
            let plan = outcome.plan().unwrap_or_else(|| panic!("seed {seed}, {}", solver.name()));
            assert!(detect_brute_force(plan.traffic(), rule).is_empty(), "seed {seed}");
        }
    }
}

#[test]
fn a_wake_is_left_by_a_new_route_where_no_shift_is_allowed() {
    let heavy = airliner("A", 0.0).with_wake(WakeClass::HEAVY);
    let light = edited(&airliner("B", 90.0), |[t, x, y, feet]| [t + 150.0, x, y, feet])
        .with_wake(WakeClass::LIGHT);
    let rule = SeparationRule::default().with_wake_times(&WakeTable::icao_times()).unwrap();
    let problem = Deconfliction::new(traffic([heavy, light]), rule)
        .unwrap()
        .with_default_limits(limits(0.0, 0.12, 0.0));
    assert_eq!(
        (problem.conflicts().pair_count(), repair(&problem).status()),
        (1, Status::Feasible)
    );
}

#[test]
fn a_longer_route_flies_its_extra_distance_at_its_highest_level() {
    let (low, high) = (15_000.0, 35_000.0);
    // The six ways in which a flight can cross an area, as feet at 0, 100, 200 and 300 NM.
    for profile in [
        [low, high, high, high],
        [high, high, high, low],
        [high, high, high, high],
        [low, high, high, low],
        [low, 20_000.0, 30_000.0, high],
        [high, 30_000.0, 20_000.0, low],
    ] {
        let rows: Vec<_> =
            (0..4).map(|i| [800.0 * i as f64, 100.0 * i as f64, 0.0, profile[i]]).collect();
        let filed = flat("A", &rows);
        let feet = filed.trajectory().at(Time::seconds(1200.0)).unwrap().altitude.as_feet();
        let blocker = flat("B", &[[0.0, 150.0, 0.0, feet], [2400.0, 150.0, 0.1, feet]]);
        let problem =
            problem(traffic([filed.clone(), blocker])).with_default_limits(limits(0.0, 0.12, 0.0));
        let plan = repair(&problem.with_flight_limits("B", FlightLimits::FIXED).unwrap())
            .into_plan()
            .unwrap();
        let (change, new) = (&plan.changes()[0], plan.traffic().flights()[0].trajectory());
        assert!(
            (change.extra_time.as_seconds() - 8.0 * change.extra_distance.as_nautical_miles())
                .abs()
                < 2e-3
        );

        let top =
            Time::seconds(800.0 * profile.iter().rposition(|&feet| feet == high).unwrap() as f64);
        for point in new.points() {
            let filed_time =
                if point.time <= top { point.time } else { point.time - change.extra_time };
            let filed_time = Time::seconds(filed_time.as_seconds().clamp(0.0, 2400.0));
            let off =
                (point.altitude - filed.trajectory().at(filed_time).unwrap().altitude).as_feet();
            assert!(off.abs() < 1e-3, "{profile:?}: {point:?}");
        }
        let widest_nm = new
            .points()
            .iter()
            .map(|point| point.position.coordinates()[1].abs())
            .fold(0.0, f64::max);
        assert!((4.9..=0.125 * 300.0).contains(&widest_nm), "{profile:?}");
    }
}

#[test]
fn every_setting_of_the_hybrid_reaches_zero_and_repair_costs_a_small_part() {
    let problem = day(600);
    let ours = repair(&problem).cost().unwrap();
    use LocalSearch::{Both, InteractingTrajectories, ParticularTrajectory};
    for search in [LocalSearch::None, ParticularTrajectory, InteractingTrajectories, Both] {
        let hybrid = Hybrid::default().with_local_search(search).with_cooling(0.9, 500).unwrap();
        let outcome = hybrid.solve(&problem, &Limits::default()).unwrap();
        assert!(outcome.cost().unwrap() > 10.0 * ours, "{search:?}");
    }
    for (probability, shifts, routes) in [(0.0, true, false), (1.0, false, true)] {
        let hybrid = Hybrid::default().with_waypoint_probability(probability).unwrap();
        let plan = hybrid.solve(&crossing(), &Limits::default()).unwrap().into_plan().unwrap();
        assert_eq!(
            (plan.total_shift() > TimeSpan::ZERO, plan.total_extra_time() > TimeSpan::ZERO),
            (shifts, routes)
        );
    }
}

#[test]
fn the_same_seed_gives_the_same_plan_on_any_number_of_threads() {
    let problem = day(2500);
    let plan = |threads, seed| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let solve = || {
            Repair::default()
                .with_seed(seed)
                .solve(&problem, &Limits::default().with_iterations(3000))
        };
        let outcome = pool.install(solve).unwrap();
        assert_eq!(
            (outcome.iterations(), outcome.stop_reason()),
            (3000, StopReason::IterationLimit)
        );
        outcome.into_plan().unwrap()
    };
    let first = plan(1, 5);
    assert!(first == plan(3, 5) && first != plan(1, 6));
}

#[test]
fn cancelling_gives_the_best_plan_so_far() {
    let (problem, cancel) = (day(1000), CancelToken::default());
    let switch = cancel.clone();
    let limits = Limits::seconds(3600).with_cancel(cancel).with_observer(move |progress| {
        progress.cost.inspect(|_| switch.cancel());
    });
    let outcome = Repair::default().solve(&problem, &limits).unwrap();
    assert_eq!(
        (outcome.status(), outcome.stop_reason()),
        (Status::Feasible, StopReason::Cancelled)
    );
    let at_once = Repair::default().solve(&problem, &limits).unwrap();
    assert_eq!(at_once.diagnosis().unwrap().conflicts(), problem.conflicts());
}

#[test]
fn an_earlier_plan_is_kept_or_improved_and_mended_where_the_problem_changed() {
    let problem = day(1000);
    let earlier = repair(&problem).into_plan().unwrap();
    let warm = Repair::default().with_start(earlier.traffic().clone());
    let kept = warm.solve(&problem, &Limits::default().with_iterations(0)).unwrap();
    assert_eq!(kept.plan(), Some(&earlier));
    let limits = Limits::default().with_iterations(1000);
    assert!(warm.solve(&problem, &limits).unwrap().cost().unwrap() <= problem.cost(&earlier));
    let costly =
        Hybrid::default().solve(&problem, &Limits::default()).unwrap().into_plan().unwrap();
    // Nearly every flight of it has changed, and each needs a few visits.
    let limits = Limits::default().with_iterations(3000);
    let improved =
        Repair::default().with_start(costly.traffic().clone()).solve(&problem, &limits).unwrap();
    assert!(improved.cost().unwrap() < problem.cost(&costly) / 2.0);

    let pinned = earlier.changes()[0].flight.clone();
    let stricter = problem.clone().with_flight_limits(pinned.clone(), FlightLimits::FIXED).unwrap();
    let mended = warm.solve(&stricter, &limits).unwrap().into_plan().unwrap();
    assert_eq!(mended.traffic().get(pinned.as_str()), problem.traffic().get(pinned.as_str()));
    assert!(detect(mended.traffic(), problem.rule()).unwrap().is_empty());
}

#[test]
fn a_generated_day_is_seeded_and_flyable() {
    let generate = |seed| SyntheticDay::new(500).with_days(2).with_seed(seed).generate().unwrap();
    let days = generate(1);
    assert!(days == generate(1) && days != generate(2) && days.len() == 1000);
    for trajectory in days.flights().iter().map(Flight::trajectory) {
        assert_eq!(trajectory.highest().as_feet() % 1000.0, 0.0);
        for leg in trajectory.points().windows(2) {
            let minutes = (leg[1].time - leg[0].time).as_minutes();
            let knots = 60.0
                * leg[0].position.distance_to(leg[1].position).unwrap().as_nautical_miles()
                / minutes;
            assert!(
                (200.0..500.0).contains(&knots)
                    && (leg[1].altitude - leg[0].altitude).as_feet().abs() < 2500.0 * minutes
            );
        }
    }
    assert!(
        SyntheticDay::new(0).generate().is_err()
            && SyntheticDay::new(usize::MAX).generate().is_err()
    );
}

#[test]
fn bold_cycles_with_fusion_repeat_and_beat_the_careful_ones() {
    let day = problem(atm_opt::metaheur::SyntheticDay::new(5000).generate().unwrap());
    let careful = Limits::default().with_iterations(25_000);
    let bold = careful.clone().with_time(std::time::Duration::from_secs(86_400));
    let [one, three] = [1, 3].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| Repair::default().solve(&day, &bold)).unwrap()
    });
    assert!(one.plan().is_some() && one.plan() == three.plan());
    assert!(one.cost() < Repair::default().solve(&day, &careful).unwrap().cost());
}

/// The outcome then has the flights as filed, which a user can still write and look at.
#[test]
fn a_run_that_is_cancelled_while_it_prepares_says_what_is_left() {
    let traffic = SyntheticDay::new(1000).generate().unwrap();
    let problem = Deconfliction::new(traffic, SeparationRule::default()).unwrap();
    let cancel = CancelToken::default();
    cancel.cancel();
    let limits = Limits::default().with_cancel(cancel);
    let outcome = Repair::default().solve(&problem, &limits).unwrap();
    assert_eq!((outcome.status(), outcome.stop_reason()), (Status::Unknown, StopReason::Cancelled));
    let diagnosis = outcome.diagnosis().unwrap();
    assert_eq!(diagnosis.conflicts(), problem.conflicts());
    assert!(diagnosis.attempt().changes().is_empty());
}

#[test]
fn a_search_without_a_proof_uses_its_time_unless_nothing_can_move() {
    let day = problem(SyntheticDay::new(500).generate().unwrap());
    let visits = Limits::default().with_iterations(5000);
    let stalled = Repair::default().solve(&day, &visits).unwrap();
    assert_eq!((stalled.status(), stalled.stop_reason()), (Status::Feasible, StopReason::Finished));

    let timed = visits.with_time(std::time::Duration::from_secs(86_400));
    let persisted = Repair::default().solve(&day, &timed).unwrap();
    assert_eq!(persisted.stop_reason(), StopReason::IterationLimit);

    let fixed = day.with_default_limits(FlightLimits::FIXED);
    let outcome = Repair::default().solve(&fixed, &Limits::seconds(86_400)).unwrap();
    assert_eq!((outcome.status(), outcome.stop_reason()), (Status::Unknown, StopReason::Finished));
}
