//! The checker finds each way to spoil a plan.

use atm_opt::ocp::routing::{Flown, Passing, Plan, Violation};
use atm_opt::*;
use serde_json::json;

use crate::example;

/// Each row is seconds, miles and knots.
fn flown(id: &str, segments: [usize; 2], rows: &[[f64; 3]]) -> Flown {
    let passings = rows.iter().map(|&[seconds, miles, knots]| {
        Passing::new(Time::seconds(seconds), Length::nautical_miles(miles), Speed::knots(knots))
    });
    Flown::new(id, segments, passings)
}

const FAST_FIRST: [[f64; 3]; 3] = [[0.0, 0.0, 240.0], [360.0, 24.0, 160.0], [720.0, 40.0, 160.0]];
const SLOW_FIRST: [[f64; 3]; 3] = [[0.0, 0.0, 160.0], [360.0, 16.0, 240.0], [720.0, 40.0, 240.0]];

#[test]
fn each_spoiled_plan_has_its_violation() {
    let (problem, id) = (example("crossing", &[]), || FlightId::from("2"));
    let check = |second: &[Flown]| problem.check(&Plan::new([&[flown("1", [0, 1], &FAST_FIRST)], second].concat()));
    let second = |rows: &[[f64; 3]]| check(&[flown("2", [2, 3], rows)]);
    assert_eq!(second(&SLOW_FIRST), []);
    assert_eq!(check(&[]), [Violation::Missing(id())]);
    assert_eq!(check(&[(); 2].map(|()| flown("2", [2, 3], &SLOW_FIRST))), [Violation::Unknown(id())]);
    assert_eq!(check(&[flown("2", [2, 1], &SLOW_FIRST)]), [Violation::Path(id())]);
    for rows in [&SLOW_FIRST[..2], &SLOW_FIRST[1..], &[], &[SLOW_FIRST[0], [f64::NAN; 3], SLOW_FIRST[2]]] {
        assert_eq!(second(rows), [Violation::Passings(id())]);
    }
    let late = second(&[[0.0, 0.0, 160.0], [900.0, 40.0, 160.0]]);
    assert!(late.contains(&Violation::Arrival(id(), Time::seconds(900.0))));
    let extreme = second(&[[0.0, 0.0, 150.0], [360.0, 15.0, 250.0], [720.0, 40.0, 250.0]]);
    assert_eq!(extreme, [Violation::Speed(id(), 0), Violation::Speed(id(), 1)]);
    assert!(matches!(second(&FAST_FIRST)[..], [Violation::Separation(..)]));
}

#[test]
fn with_inertia_neither_a_jump_nor_a_steep_ramp_passes() {
    let problem = example("crossing", &[("/aircraft/0/max_acceleration_kt_s", json!(0.1))]);
    let check = |rows: &[[f64; 3]]| problem.check(&Plan::new([flown("1", [0, 1], rows)]))[0].clone();
    assert_eq!(check(&FAST_FIRST), Violation::Acceleration("1".into(), 1));
    assert_eq!(check(&[[0.0, 0.0, 163.0], [720.0, 40.0, 237.0]]), Violation::Acceleration("1".into(), 0));
    assert_eq!(check(&[[0.0, 0.0, 165.0], [720.0, 40.0, 235.0]]), Violation::Missing("2".into()));
}

#[test]
fn the_closest_approach_is_found_to_a_hair_also_under_acceleration() {
    let ramp = |first_kt: f64| [[0.0, 0.0, first_kt], [720.0, 40.0, 400.0 - first_kt]];
    let miles = |first_kt: f64, seconds: f64| (first_kt + (200.0 - first_kt) * seconds / 720.0) * seconds / 3600.0;
    let apart = (0..720_000).map(|milliseconds| f64::from(milliseconds) / 1e3);
    let closest_nm = apart.map(|at| (miles(235.0, at) - 20.0).hypot(miles(170.0, at) - 20.0)).fold(f64::MAX, f64::min);
    let plan = Plan::new([flown("1", [0, 1], &ramp(235.0)), flown("2", [2, 3], &ramp(170.0))]);
    let count =
        |radius_nm: f64| example("crossing", &[("/separation/horizontal_nm", json!(radius_nm))]).check(&plan).len();
    assert_eq!([count(closest_nm - 1e-6), count(closest_nm + 1e-6)], [0, 1]);
}
