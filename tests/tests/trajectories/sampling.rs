//! The verdicts on free flight and on landings depend neither on sampling nor on rounding.

use atm_opt::io::{read_json, read_traffic};
use atm_opt::ocp::Fleet;
use atm_opt::timeexp::free_flight::*;
use atm_opt::timeexp::landing::{self, Landing, Touchdown};
use atm_opt::*;
use atm_tests::{edited_json, fixture, flat, traffic};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde_json::{Value, json};

/// Seconds, miles east, miles north and feet.
pub type Row = [f64; 4];

fn problem(stored: Value, edits: &[(&str, Value)]) -> Result<FreeFlight, InvalidInput> {
    fleet_flight::problem(
        serde_json::from_value(edited_json(stored, edits)).unwrap(),
        &Fleet::default(),
    )
}

/// One A320, with limits of 45° and 30 kt.
fn alone(edits: &[(&str, Value)]) -> Result<FreeFlight, InvalidInput> {
    problem(read_json(fixture("checkers/free-flight.json")).unwrap(), edits)
}

pub fn rows(flight: &Flight) -> Vec<Row> {
    let row = |point: &Point| {
        let [x, y] = point.position.coordinates();
        [point.time.as_seconds(), x, y, point.altitude.as_feet()]
    };
    flight.trajectory().points().iter().map(row).collect()
}

/// With up to 200 more points on each leg.
pub fn resampled(rows: &[Row], rng: &mut ChaCha8Rng) -> Vec<Row> {
    let mut finer = vec![rows[0]];
    for ends in rows.windows(2) {
        let parts = rng.random_range(1..=200);
        for part in 1..parts {
            let share = (f64::from(part) + rng.random_range(-0.4..0.4)) / f64::from(parts);
            finer.push(std::array::from_fn(|axis| {
                ends[0][axis] + share * (ends[1][axis] - ends[0][axis])
            }));
        }
        finer.push(ends[1]);
    }
    finer
}

/// Level flight from the source and northwards, as steps of seconds, degrees to the left and knots.
pub fn flown(steps: impl IntoIterator<Item = [f64; 3]>) -> Vec<Row> {
    let mut rows = vec![[0.0, 20.0, 0.0, 8000.0]];
    let mut heading = 90_f64;
    for [seconds, turn_deg, knots] in steps {
        let [time, x, y, feet] = rows[rows.len() - 1];
        heading += turn_deg;
        let miles = knots * seconds / 3600.0;
        rows.push([
            time + seconds,
            x + miles * heading.to_radians().cos(),
            y + miles * heading.to_radians().sin(),
            feet,
        ]);
    }
    rows
}

/// Whether a manoeuvre is at fault. Nothing else may be, but that the flight ends nowhere.
fn is_too_abrupt(problem: &FreeFlight, rows: &[Row]) -> bool {
    let found = problem.check(&Plan::new(traffic([flat("A", rows)])));
    assert!(
        found.iter().all(|one| matches!(one, Violation::End(_) | Violation::Manoeuvre(..))),
        "{found:?}"
    );
    found.iter().any(|one| matches!(one, Violation::Manoeuvre(..)))
}

#[test]
fn a_corner_in_three_tenths_of_a_second_is_a_corner() {
    let plan = Plan::new(read_traffic(fixture("checkers/corner-in-0.3s.csv")).unwrap());
    assert!(matches!(alone(&[]).unwrap().check(&plan)[..], [Violation::Manoeuvre(..), ..]));
}

#[test]
fn turns_and_changes_of_speed_need_their_time_in_any_number_of_steps() {
    let problem = alone(&[]).unwrap();
    for seed in 0..40 {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let count = rng.random_range(4..300);
        let degrees = rng.random_range(60.0..170.0) * if seed % 2 == 0 { 1.0 } else { -1.0 };
        let knots = rng.random_range(45.0..80.0);
        let mut judge = |seconds: f64, degrees: f64, knots: f64| {
            let share = f64::from(count).recip();
            let steps = (1..=count).map(|step| {
                [seconds * share, degrees * share, 240.0 + knots * share * f64::from(step)]
            });
            let rows = flown([[60.0, 0.0, 240.0]].into_iter().chain(steps).chain([[
                60.0,
                0.0,
                240.0 + knots,
            ]]));
            let verdict = is_too_abrupt(&problem, &rows);
            assert_eq!(
                is_too_abrupt(&problem, &resampled(&rows, &mut rng)),
                verdict,
                "seed {seed}"
            );
            verdict
        };
        assert!(judge(0.3, degrees, 0.0) && judge(3.0, degrees, 0.0), "seed {seed}");
        assert!(judge(0.3, 0.0, knots) && judge(3.0, 0.0, knots), "seed {seed}");
        // A standard-rate turn, and a knot a second.
        assert!(
            !judge(degrees.abs() / 3.0, degrees, 0.0) && !judge(knots, 0.0, knots),
            "seed {seed}"
        );
    }
}

#[test]
fn a_fine_zigzag_is_no_way_to_fly_slowly_even_without_a_limit_on_turns() {
    let free = alone(&[("/max_turn_deg", Value::Null)]).unwrap();
    let zigzag = |seconds: f64| {
        flown((0..10).map(|step| [seconds, if step % 2 == 0 { 120.0 } else { -120.0 }, 250.0]))
    };
    assert!(is_too_abrupt(&free, &zigzag(1.0)) && !is_too_abrupt(&free, &zigzag(30.0)));
}

#[test]
fn tiny_climbs_add_up() {
    let rows = (0..)
        .zip(flown([[1.0, 0.0, 250.0]; 100]))
        .map(|(step, [time, x, y, feet])| [time, x, y, feet + 5e-4 * f64::from(step)]);
    let found = alone(&[]).unwrap().check(&Plan::new(traffic([flat("A", &Vec::from_iter(rows))])));
    assert!(found.iter().any(|one| matches!(one, Violation::Slope(..))), "{found:?}");
}

#[test]
fn the_solver_s_plans_stay_valid_when_resampled_and_not_with_a_short_dash() {
    let limited = [("/max_turn_deg", json!(45)), ("/max_speed_change_kt", json!(30))];
    let scenarios = [
        problem(json!(Scenario::circle(4).unwrap()), &limited),
        problem(json!(Scenario::circle(5).unwrap()), &[]),
        problem(json!(Scenario::successive(3, 1).unwrap()), &limited),
    ];
    for problem in scenarios.map(Result::unwrap) {
        let plan =
            Refinement::default().solve(&problem, &Limits::default()).unwrap().into_plan().unwrap();
        for seed in 0..10 {
            let mut rng = ChaCha8Rng::seed_from_u64(seed);
            let flights = plan.traffic().flights();
            let mut finer =
                Vec::from_iter(flights.iter().map(|flight| resampled(&rows(flight), &mut rng)));
            let plan_of = |all: &[Vec<Row>]| {
                Plan::new(traffic(
                    flights.iter().zip(all).map(|(flight, rows)| flat(flight.id().as_str(), rows)),
                ))
            };
            assert_eq!(problem.check(&plan_of(&finer)), [], "seed {seed}");
            assert!(
                (problem.cost(&plan_of(&finer)) / problem.cost(&plan) - 1.0).abs() < 0.005,
                "seed {seed}"
            );

            // One short leg at three times its speed.
            let point = rng.random_range(1..finer[0].len() - 1);
            finer[0][point][0] = (2.0 * finer[0][point - 1][0] + finer[0][point][0]) / 3.0;
            let found = problem.check(&plan_of(&finer));
            assert!(
                found.iter().any(|one| matches!(one, Violation::Unflyable(..))),
                "seed {seed}: {found:?}"
            );
        }
    }
}

#[test]
fn an_arrival_may_miss_its_window_by_rounding_only() {
    let problem = alone(&[("/aircraft/0/latest_s", json!(300))]).unwrap();
    let check = |end_s: f64| {
        problem.check(&Plan::new(traffic([flat(
            "A",
            &[[0.0, 20.0, 0.0, 8000.0], [end_s, 0.0, 0.0, 5000.0]],
        )])))
    };
    assert_eq!(check(300.0 + 1e-10), []);
    assert!(matches!(check(300.001)[..], [Violation::Window(..)]));
}

#[test]
fn landings_may_miss_their_separation_and_window_by_rounding_only() {
    for origin_s in [0.0, 1.7e9] {
        let at = |seconds: f64| Time::seconds(origin_s + seconds);
        let aircraft = landing::Aircraft::new(at(0.0)..=at(400.0), at(100.0), 1.0, 1.0);
        let problem = Landing::new(vec![aircraft; 2], |_, _| TimeSpan::seconds(60.0), 1).unwrap();
        let check = |times: [f64; 2]| {
            problem.check(&landing::Plan::new(times.map(|time| Touchdown::new(0, at(time)))))
        };
        for first_s in (0..3400).map(|tenths| f64::from(tenths) / 10.0) {
            assert_eq!(
                [check([first_s, first_s + 60.0]), check([first_s + 60.0, first_s])],
                [[], []]
            );
            assert!(matches!(
                check([first_s, first_s + 59.999])[..],
                [landing::Violation::Separation(..)]
            ));
        }
        assert_eq!(check([-1e-10, 400.0 + 1e-10]), []);
        assert_eq!(check([-0.001, 400.001]), [0, 1].map(landing::Violation::Window));
    }
}
