//! Plans by vectoring, on the realistic family and on problems that are unlike it.

use atm_opt::ocp::{Atmosphere, Fleet, Tas};
use atm_opt::timeexp::free_flight::*;
use atm_opt::*;
use atm_tests::edited_json;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde_json::{Value, json};

use crate::sampling::{Row, rows};

fn posed(stored: Value) -> FreeFlight {
    fleet_flight::problem(serde_json::from_value(stored).unwrap(), &Fleet::default()).unwrap()
}

fn realistic(count: usize, seed: u64, edits: &[(&str, Value)]) -> FreeFlight {
    posed(edited_json(json!(Scenario::realistic(count, seed).unwrap()), edits))
}

fn vectored(problem: &FreeFlight, limits: &Limits) -> Plan {
    let (outcome, stages) = Refinement::default().solve_stages(problem, limits).unwrap();
    assert!(matches!(stages[..], [Stage { is_vectored: true, .. }]), "{:?}", outcome.status());
    assert_eq!((outcome.status(), outcome.bound()), (Status::Feasible, None));
    outcome.into_plan().unwrap()
}

/// Any heading and any types, from entries that may be next to the fix or beyond it, in a rush.
fn unusual(seed: u64) -> Value {
    let rng = &mut ChaCha8Rng::seed_from_u64(seed);
    let mut any = |values: &[f64]| *values.choose(rng).unwrap();
    let mut stored = json!({
        "format": "atm-freeflight/1",
        "airspace": {"from": [-45, -45, 0], "to": [45, 45, 20_000], "cell_nm": 1, "cell_ft": 500,
            "zones": [{"polygon_nm": [[12, -9], [17, -9], [17, 9], [12, 9]]}]},
        "approaches": [{"name": "F", "place": [0, 0, any(&[2000.0, 5000.0])],
            "max_intercept_deg": any(&[0.0, 30.0, 45.0]), "max_cas_kt": if seed.is_multiple_of(2) { 230 } else { 180 }}],
        "minima": {"horizontal_nm": any(&[3.0, 5.0]), "vertical_ft": 1000},
        "runway_separations": [{"seconds": 80}, {"seconds": 120, "leader": {"wake": "heavy"}}],
        "speed_limit": true,
        "max_bank_deg": any(&[15.0, 25.0, 35.0]),
        "max_acceleration_kt_s": any(&[0.3, 1.0]),
        "max_turn_deg": any(&[6.0, 180.0]),
        "max_speed_change_kt": any(&[5.0, 100.0]),
        "fuel_weight": any(&[0.0, 0.5, 1.0]),
        "grid": {"step_nm": 10, "step_ft": 1000, "step_s": 30, "longest_arc_nm": 23},
    });
    stored["approaches"][0]["heading_deg"] = json!(rng.random_range(0..=360));
    let aircraft = (0..5).map(|number| {
        let (east, north) = rng.random_range(0.0_f64..6.3).sin_cos();
        let miles = [0.0, 4.0, 9.0, 25.0, 40.0].choose(rng).unwrap();
        let type_code = ["A388", "B744", "B752", "A320", "E145", "GLF5"].choose(rng).unwrap();
        let release_s = 1_700_000_000 + 45 * number;
        json!({"id": format!("X{number}"), "type": type_code, "release_s": release_s,
            "source": [miles * east, miles * north, 7000 + 2000 * number],
            "scheduled_s": release_s + 500, "latest_s": release_s + 1500})
    });
    stored["aircraft"] = aircraft.collect();
    stored
}

/// One leg, worked out from its rows alone.
struct Measured {
    seconds: f64,
    track_deg: f64,
    knots: f64,
    /// At its lower end.
    cas_kt: f64,
    feet: [f64; 2],
}

fn measured(ends: &[Row]) -> Measured {
    let [seconds, east, north, up] = std::array::from_fn(|axis| ends[1][axis] - ends[0][axis]);
    let miles = east.hypot(north);
    let tas = Tas::knots(3600.0 * miles.hypot(up / 6076.115) / seconds);
    Measured {
        seconds,
        track_deg: east.atan2(north).to_degrees(),
        knots: 3600.0 * miles / seconds,
        cas_kt: Atmosphere::default().at(Altitude::feet(ends[1][3])).cas(tas).as_knots(),
        feet: [ends[0][3], ends[1][3]],
    }
}

fn degrees_apart(one: f64, other: f64) -> f64 {
    ((one - other + 180.0).rem_euclid(360.0) - 180.0).abs()
}

/// The checker's plain twin, which also wants what a pilot would: round turns, no climb, and no
/// gain of speed.
fn assert_flyable(stored: &Value, flight: &Flight) {
    let number = |pointer: &str| stored.pointer(pointer).and_then(Value::as_f64);
    let legs = Vec::from_iter(rows(flight).windows(2).map(measured));
    let id = flight.id();
    for leg in &legs {
        assert!(leg.feet[1] <= leg.feet[0], "{id}");
        assert!(leg.feet[1] >= 10_000.0 || leg.cas_kt <= 250.0, "{id}");
    }
    for (before, after) in legs.iter().zip(&legs[1..]) {
        let seconds = (before.seconds + after.seconds) / 2.0;
        let turn_deg = degrees_apart(before.track_deg, after.track_deg);
        let tan_bank = turn_deg / seconds * before.knots / 1091.0;
        assert!(turn_deg <= 10.01, "{id}");
        assert!(tan_bank.atan().to_degrees() <= number("/max_bank_deg").unwrap(), "{id}");
        let kt_s = (after.knots - before.knots).abs() / seconds;
        assert!(kt_s <= number("/max_acceleration_kt_s").unwrap(), "{id}");
        assert!(after.knots <= before.knots + 3.0, "{id}");
    }
    let last = legs.last().unwrap();
    let intercept_deg = degrees_apart(last.track_deg, number("/approaches/0/heading_deg").unwrap());
    assert!(intercept_deg <= number("/approaches/0/max_intercept_deg").unwrap_or(30.0) + 1e-6);
    assert!(last.cas_kt <= number("/approaches/0/max_cas_kt").unwrap(), "{id}");
}

#[test]
fn every_plan_passes_the_checker_and_could_be_flown() {
    let family = (0..3).map(|seed| json!(Scenario::realistic(8, seed).unwrap()));
    for (number, stored) in family.chain((0..16).map(unusual)).enumerate() {
        println!("problem {number}: {stored}");
        let problem = posed(stored.clone());
        let plan = vectored(&problem, &Limits::default().with_iterations(20_000));
        assert_eq!(problem.check(&plan), []);
        plan.traffic().flights().iter().for_each(|flight| assert_flyable(&stored, flight));
    }
}

#[test]
fn alone_and_on_the_centre_line_an_aircraft_flies_straight_in() {
    let problem = realistic(1, 0, &[("/aircraft/0/source", json!([48, 0, 12_000]))]);
    let plan = vectored(&problem, &Limits::default());
    assert!(rows(&plan.traffic().flights()[0]).iter().all(|row| row[2].abs() < 1e-9));
}

#[test]
fn a_window_of_one_instant_is_met() {
    let edits = [("/aircraft/0/earliest_s", json!(1300)), ("/aircraft/0/latest_s", json!(1300))];
    let plan = vectored(&realistic(2, 0, &edits), &Limits::default());
    assert_eq!(plan.traffic().flights()[0].trajectory().end(), Time::seconds(1300.0));
}

#[test]
fn the_plan_is_the_same_on_any_number_of_threads() {
    let problem = realistic(4, 1, &[]);
    let [one, three] = [1, 3].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| vectored(&problem, &Limits::default()))
    });
    assert_eq!(one, three);
}

#[test]
fn a_limit_stops_it_with_its_reason() {
    let problem = realistic(30, 0, &[]);
    for (limits, reason) in [
        (Limits::seconds(0.0), StopReason::TimeLimit),
        (Limits::default().with_iterations(100), StopReason::IterationLimit),
    ] {
        let outcome = Refinement::default().solve(&problem, &limits).unwrap();
        assert_eq!((outcome.status(), outcome.stop_reason()), (Status::Unknown, reason));
    }
}

#[test]
fn where_it_finds_no_plan_the_grids_are_tried() {
    // Only a climb gets over this wall, and vectoring never climbs on the way down.
    let wall = json!([{"polygon_nm": [[28, -50], [30, -50], [30, 50], [28, 50]], "to_ft": 6000}]);
    let edits = [
        ("/airspace/zones", wall),
        ("/continuous_descent", json!(false)),
        ("/aircraft/0/source", json!([50, 0, 5000])),
        ("/aircraft/0/type", json!("A320")),
        ("/aircraft/0/latest_s", json!(900)),
    ];
    let solved = Refinement::default().solve_stages(&realistic(1, 0, &edits), &Limits::default());
    let (outcome, stages) = solved.unwrap();
    assert!(outcome.plan().is_some());
    assert!(stages[0].is_vectored && stages[0].plan.is_none() && !stages[1].is_vectored);
}
