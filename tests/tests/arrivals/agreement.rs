//! The three methods and brute force agree on small random problems.

use atm_opt::arrival_trees::*;
use atm_opt::grid::*;
use atm_opt::milp::{ArrivalMilp, Backend};
use atm_opt::ocp::Wind;
use atm_opt::separation::Minima;
use atm_opt::*;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde_json::json;

/// Times by true length and a wind, on no common step; a slow aircraft flies no long route.
#[derive(Debug)]
struct Windy;

impl SpeedProfiles for Windy {
    fn edge_times(
        &self,
        one: &Aircraft,
        route: &Route,
        _: &TerminalGrid,
    ) -> Result<Option<Vec<TimeSpan>>, InvalidInput> {
        let pace = if one.profile() == Some("slow") { 170.0 } else { 50.0 };
        let time = |[from, to]: [GridNode; 2]| {
            pace * from.cells_to(to) + 13.0 * (f64::from(from.x) - f64::from(to.x))
        };
        let times = route.edges().map(|edge| TimeSpan::seconds(time(edge).round())).collect();
        Ok((one.profile() != Some("slow") || route.cells() < 6.0).then_some(times))
    }
}

fn random_area(rng: &mut ChaCha8Rng) -> Result<TerminalArea, InvalidInput> {
    let mut node = |rows| GridNode::new(rng.random_range(0..5), rng.random_range(0..rows));
    let (obstacle, nodes) = (node(5), [node(3), node(4), node(5)]);
    let grid =
        TerminalGrid::new(5, 5, Length::nautical_miles(5.0))?.with_node_obstacle(obstacle)?;
    let entries = nodes
        .iter()
        .zip(["A", "B", "C"])
        .take(rng.random_range(2..=3))
        .map(|(&node, name)| Entry::new(name, node));
    let (turn, edges) = *[(45.0, 6), (90.0, 4), (90.0, 5)].choose(rng).unwrap();
    let finder =
        RouteFinder::new(GridNode::new(2, 4), GridNode::new(2, 3), edges).with_max_turn_deg(turn);
    SizeLimits::default().with(Size::Routes, 32).apply(|| TerminalArea::new(grid, entries, finder))
}

fn random_problem(seed: u64, windy: bool) -> Result<ArrivalTrees, InvalidInput> {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let area = std::iter::repeat_with(|| random_area(&mut rng)).flatten().next().unwrap();
    let (step_s, grain_s) =
        *[(60.0, 60.0), (60.0, 60.0), (45.0, 1.0), (30.0, 10.0)].choose(&mut rng).unwrap();
    let seconds = |rng: &mut ChaCha8Rng, low: f64, high: f64| {
        TimeSpan::seconds((rng.random_range(low..high) / grain_s).round() * grain_s)
    };
    let classes = [WakeClass::LIGHT, WakeClass::MEDIUM, WakeClass::new("F")];
    let mut table = ProfileTable::default();
    for (name, longest_s) in [("fast", 100.0), ("slow", 330.0)] {
        table = table.with(
            name,
            (1..=6).map(|edges| (0..edges).map(|_| seconds(&mut rng, 40.0, longest_s)).collect()),
        )?;
    }
    let aircraft = (0..rng.random_range(2..=4)).map(|number| {
        let (entry, profile) = (
            area.entries().choose(&mut rng).unwrap().name(),
            ["fast", "fast", "slow"].choose(&mut rng).unwrap(),
        );
        let one = Aircraft::new(
            number.to_string(),
            entry,
            Time::seconds(0.0) + seconds(&mut rng, -100.0, 350.0),
            profile,
        );
        let one = one.with_wake(classes.choose(&mut rng).unwrap().clone());
        if rng.random_bool(0.2) {
            one.with_entry_window(seconds(&mut rng, 0.0, 2.5 * step_s))
        } else {
            one
        }
    });
    let aircraft: Vec<_> = aircraft.collect();
    let mut pairs = WakeTable::default();
    for _ in 0..rng.random_range(0..4) {
        let [leader, follower] = [(); 2].map(|()| classes.choose(&mut rng).unwrap().clone());
        pairs = pairs.with(leader, follower, seconds(&mut rng, 40.0, 260.0));
    }
    let mut problem = match windy {
        true => ArrivalTrees::new(area.clone(), aircraft, Windy),
        false => ArrivalTrees::new(area.clone(), aircraft, table),
    }?
    .with_separation(TimeSeparation::new(seconds(&mut rng, 40.0, 130.0), &pairs)?)
    .with_tree_weight(*[0.0, 0.1, 0.1, 0.6, 1.0].choose(&mut rng).unwrap())?
    .with_time_step(TimeSpan::seconds(step_s))?
    .with_entry_window(TimeSpan::seconds(
        step_s * *[0.0, 1.0, 1.0, 1.0, 2.0].choose(&mut rng).unwrap(),
    ))?;

    let any_routes = |rng: &mut ChaCha8Rng| {
        Vec::from_iter(area.routes().iter().map(|routes| routes.choose(rng).unwrap().clone()))
    };
    if seed & 1 == 1 {
        problem = problem.with_previous_tree(
            any_routes(&mut rng).iter().flat_map(Route::edges),
            rng.random_range(0..9),
        )?;
    }
    if seed & 2 == 2 {
        // Some fly against the stream, as after a change of runway.
        let left_over = any_routes(&mut rng).into_iter().enumerate().map(|(number, route)| {
            let route = if rng.random_bool(0.3) {
                Route::new(route.nodes().iter().rev().copied())
            } else {
                route
            };
            let mut times = vec![Time::seconds(0.0) + seconds(&mut rng, -900.0, 100.0)];
            route
                .edges()
                .for_each(|_| times.push(times[times.len() - 1] + seconds(&mut rng, 40.0, 400.0)));
            LeftOver::new(
                format!("old{number}"),
                classes.choose(&mut rng).unwrap().clone(),
                route,
                &times,
            )
        });
        problem = problem.with_left_over(left_over.collect::<Result<Vec<_>, _>>()?)?;
    }
    Ok(problem)
}

/// Every way to take one item from each list.
fn product<T: Clone>(lists: &[Vec<T>]) -> Vec<Vec<T>> {
    lists.iter().fold(vec![Vec::new()], |ways, list| {
        ways.iter()
            .flat_map(|way| list.iter().map(|item| [&way[..], std::slice::from_ref(item)].concat()))
            .collect()
    })
}

/// The least cost and deviation, by putting every tree with every schedule before the checker.
fn brute_force(problem: &ArrivalTrees) -> Option<(f64, f64)> {
    let names = || problem.area().entries().iter().map(|entry| entry.name().to_owned());
    let slots = |one: &Aircraft| {
        let times =
            (-20..40).map(|steps| Time::seconds(0.0) + problem.time_step() * f64::from(steps));
        let window = one.entry_window().unwrap_or(problem.entry_window());
        Vec::from_iter(
            times
                .filter(|&time| (time - one.planned()).abs() <= window)
                .map(|time| Arrival::new(one.id().clone(), time)),
        )
    };
    let is_valid_so_far =
        |plan: &Plan| problem.check(plan).iter().all(|v| matches!(v, Violation::Missing(_)));
    let trees = product(problem.area().routes())
        .into_iter()
        .map(|routes| Plan::new(names().zip(routes), []));
    let mut trees: Vec<Plan> = trees.filter(is_valid_so_far).collect();
    trees.sort_by(|a, b| problem.cost(a).total_cmp(&problem.cost(b)));
    let mut best: Option<(f64, f64)> = None;
    for (cost, tree) in trees.iter().map(|tree| (problem.cost(tree), tree)) {
        if best.is_some_and(|best| cost > best.0 + 1e-7) {
            break;
        }
        // More aircraft never mend a plan, so they are added one by one.
        let mut plans = vec![tree.clone()];
        for slots in problem.aircraft().iter().map(slots) {
            let with = |plan: &Plan, slot: &Arrival| {
                let routes = plan.routes().map(|(name, route)| (name.to_owned(), route.clone()));
                Plan::new(routes, plan.arrivals().iter().chain([slot]).cloned())
            };
            let longer = plans.iter().flat_map(|plan| slots.iter().map(|slot| with(plan, slot)));
            plans = longer.filter(is_valid_so_far).collect();
        }
        for deviation in plans.iter().map(|plan| problem.total_deviation(plan).as_seconds()) {
            if best.is_none_or(|best| deviation < best.1) {
                best = Some((cost, deviation));
            }
        }
    }
    best
}

/// Gives the number of problems that have a plan.
fn agree(solver: &dyn Solver<ArrivalTrees>, count: u64, windy: bool) -> u64 {
    let solved = (0..count).filter(|&seed| {
        let problem = random_problem(seed, windy).unwrap();
        let (outcome, expected) = (
            solver
                .solve(&problem, &Limits::default())
                .unwrap_or_else(|error| panic!("{}, seed {seed}: {error}", solver.name())),
            brute_force(&problem),
        );
        let status = if expected.is_some() { Status::Optimal } else { Status::Infeasible };
        assert_eq!(
            (outcome.status(), outcome.stop_reason()),
            (status, StopReason::Finished),
            "{}, seed {seed}",
            solver.name()
        );
        if let Some((plan, (cost, deviation))) = outcome.plan().zip(expected) {
            let found = (problem.cost(plan), problem.total_deviation(plan).as_seconds());
            assert!(
                (found.0 - cost).abs() < 1e-6 && found.1 == deviation,
                "{}, seed {seed}: {found:?} {expected:?}",
                solver.name()
            );
        }
        expected.is_some()
    });
    solved.count() as u64
}

#[test]
fn the_tree_search_agrees_with_brute_force() {
    for windy in [false, true] {
        let solved = agree(&TreeSearch::default(), 400, windy);
        assert!((100..350).contains(&solved), "{solved}");
    }
}

/// A random problem with further rules. Some of its aircraft fly the descent of a type, in a wind.
fn with_further_rules(seed: u64, descents: &DescentProfiles) -> ArrivalTrees {
    let plain = random_problem(seed, false).unwrap();
    let mut rng = ChaCha8Rng::seed_from_u64(seed + 1000);
    let share_typed = *[0.0, 0.6, 1.0, 1.0].choose(&mut rng).unwrap();
    let mut stored = serde_json::to_value(&plain).unwrap();
    for one in stored["aircraft"].as_array_mut().unwrap() {
        if rng.random_bool(share_typed) {
            one["profile"] = json!(null);
            one["type"] = json!(["A320", "B77W", "RJ1H"].choose(&mut rng));
        }
    }
    if rng.random_bool(0.3) {
        // Some route starts on this heading, so that the entry keeps one.
        let nodes = plain.area().routes()[0].choose(&mut rng).unwrap().nodes();
        stored["entries"][0]["heading_deg"] = json!(nodes[0].heading_deg(nodes[1]));
    }
    let file: ArrivalFile = serde_json::from_value(stored).unwrap();
    let profiles = descents.clone().with_table(file.profiles().table().clone());
    let mut problem = file.with_profiles(profiles).into_problem().unwrap();
    if rng.random_bool(0.7) {
        let horizontal = Length::nautical_miles(*[3.0, 5.0, 7.3].choose(&mut rng).unwrap());
        let vertical = Length::feet(*[1000.0, 3000.0].choose(&mut rng).unwrap());
        problem = problem.with_distance_minima(Minima::new(horizontal, vertical).unwrap());
    }
    let error =
        rng.random_bool(0.4).then(|| EntryError::new("normal:6".parse().unwrap(), 0.1).unwrap());
    problem.with_entry_error(error)
}

#[test]
fn descents_distances_and_margins_agree_with_brute_force() {
    let descents =
        DescentProfiles::default().with_wind(Wind::steady(250.0, Speed::knots(45.0)).unwrap());
    let mut solved = 0;
    let mut deviation_proved = 0;
    for seed in 0..250 {
        let problem = with_further_rules(seed, &descents);
        let outcome = TreeSearch::default().solve(&problem, &Limits::default());
        let outcome = outcome.unwrap_or_else(|error| panic!("seed {seed}: {error}"));
        let Some((cost, deviation)) = brute_force(&problem) else {
            assert_eq!(outcome.status(), Status::Infeasible, "seed {seed}");
            continue;
        };
        assert_eq!(outcome.status(), Status::Optimal, "seed {seed}");
        assert!((outcome.cost().unwrap() - cost).abs() < 1e-6, "seed {seed}");
        if outcome.stop_reason() == StopReason::Finished {
            let found = problem.total_deviation(outcome.plan().unwrap());
            assert_eq!(found.as_seconds(), deviation, "seed {seed}");
            deviation_proved += 1;
        }
        if problem.distance_minima().is_none() {
            let by_milp = ArrivalMilp::path().solve(&problem, &Limits::default()).unwrap();
            assert!((by_milp.cost().unwrap() - cost).abs() < 1e-6, "seed {seed}");
        }
        solved += 1;
    }
    assert!(
        (50..220).contains(&solved) && 10 * deviation_proved > 9 * solved,
        "{solved} {deviation_proved}"
    );
}

/// Four aircraft of one entry with unequal windows: their planned time, window, class and profile.
fn queue(aircraft: [(u32, u32, &str, &str); 4]) -> ArrivalTrees {
    let aircraft = aircraft.iter().enumerate().map(|(id, (planned_s, window_s, wake, profile))| {
        json!({"id": id.to_string(), "entry": "S", "planned_s": planned_s,
            "entry_window_s": window_s, "wake": wake, "profile": profile})
    });
    let problem = crate::edited(&[
        ("/entries", json!([{"name": "S", "node": [3, 3]}])),
        ("/max_route_edges", json!(2)),
        ("/aircraft", aircraft.collect()),
    ]);
    problem.unwrap().with_separation(TimeSeparation::default())
}

#[test]
fn an_aircraft_that_cannot_lead_another_does_not_hurry_the_rest() {
    let first = [
        (960, 180, "H", "fast"),
        (780, 60, "M", "fast"),
        (780, 120, "H", "fast"),
        (840, 120, "L", "fast"),
    ];
    assert_eq!(brute_force(&queue(first)).unwrap().1, 360.0);
    let mut rng = ChaCha8Rng::seed_from_u64(0);
    let mut random = || {
        let (wake, profile) = (
            ["L", "M"][rng.random_range(0..2)],
            ["fast", "fast", "fast", "slow"][rng.random_range(0..4)],
        );
        (60 * rng.random_range(10..18), 60 * rng.random_range(0..4), wake, profile)
    };
    for aircraft in std::iter::once(first).chain((0..3000).map(|_| [(); 4].map(|()| random()))) {
        let problem = queue(aircraft);
        let outcome = TreeSearch::default().solve(&problem, &Limits::default()).unwrap();
        let deviation = outcome.plan().map(|plan| problem.total_deviation(plan).as_seconds());
        assert_eq!(deviation, brute_force(&problem).map(|best| best.1), "{aircraft:?}");
    }
}

fn both_formulations_agree(backend: Backend) {
    assert!(agree(&ArrivalMilp::path().with_backend(backend), 100, false) > 25);
    assert!(agree(&ArrivalMilp::path().with_backend(backend), 40, true) > 10);
    assert!(agree(&ArrivalMilp::compact().with_backend(backend), 100, false) > 25);
}

#[test]
fn both_formulations_agree_with_brute_force_on_microlp() {
    both_formulations_agree(Backend::Microlp);
}

#[cfg(feature = "highs")]
#[test]
fn both_formulations_agree_with_brute_force_on_highs() {
    both_formulations_agree(Backend::Highs);
}

#[cfg(feature = "cbc")]
#[test]
fn both_formulations_agree_with_brute_force_on_cbc() {
    both_formulations_agree(Backend::Cbc);
}

#[test]
fn the_smallest_window_is_the_first_with_a_plan() {
    let mut widened = 0;
    for problem in (0..200).map(|seed| random_problem(seed, seed % 3 == 0).unwrap()) {
        let status = |window| {
            TreeSearch::default()
                .solve(&problem.clone().with_entry_window(window).unwrap(), &Limits::default())
                .unwrap()
                .status()
        };
        let explanation = problem.explain(&Limits::default()).unwrap();
        assert_eq!(explanation.is_some(), status(problem.entry_window()) == Status::Infeasible);
        match explanation.map(|explanation| explanation.smallest_window) {
            Some(Some(window)) => {
                assert_eq!(
                    (status(window - TimeSpan::seconds(1.0)), status(window)),
                    (Status::Infeasible, Status::Optimal)
                );
                widened += 1;
            }
            Some(None) => assert_eq!(status(TimeSpan::minutes(240.0)), Status::Infeasible),
            None => {}
        }
    }
    assert!(widened > 20, "{widened}");
}

#[test]
fn what_a_method_cannot_take_is_refused() {
    let refusal = |milp: ArrivalMilp, windy| {
        milp.solve(&random_problem(0, windy).unwrap(), &Limits::default()).unwrap_err().to_string()
    };
    assert!(refusal(ArrivalMilp::compact(), true).contains("the papers' timing"));
    for milp in [ArrivalMilp::compact(), ArrivalMilp::path()] {
        let too_large = SizeLimits::default().with(Size::Model, 50).apply(|| refusal(milp, false));
        assert!(too_large.contains("terms in the model are over the limit of 50"), "{too_large}");
    }
    assert!(serde_json::to_string(&random_problem(0, true).unwrap()).is_err());
}
