//! The limits that a crew flies by, as the checker judges them and as a problem states them.

use std::sync::Arc;

use atm_opt::io::read_json;
use atm_opt::ocp::{Atmosphere, Cas, Fleet};
use atm_opt::timeexp::BranchAndRepair;
use atm_opt::timeexp::free_flight::*;
use atm_opt::*;
use atm_tests::{edited_json, fixture, flat, traffic};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde_json::{Value, json};

use crate::sampling::{Row, flown, resampled};

/// Two aircraft under all limits, with an approach at (−10, 0) and 3,000 ft that points east.
fn stored(edits: &[(&str, Value)]) -> Scenario {
    let stored = read_json(fixture("formats/atm-freeflight-1-flyable.json")).unwrap();
    serde_json::from_value(edited_json(stored, edits)).unwrap()
}

fn limited(edits: &[(&str, Value)]) -> Result<FreeFlight, InvalidInput> {
    fleet_flight::problem(stored(edits), &Fleet::default())
}

/// What these rows of aircraft A do against the limits that a crew flies by.
fn faults(problem: &FreeFlight, rows: &[Row]) -> Vec<&'static str> {
    let found = problem.check(&Plan::new(traffic([flat("A", rows)])));
    let mut kinds = Vec::from_iter(found.iter().filter_map(|violation| match violation {
        Violation::SpeedLimit(..) => Some("speed limit"),
        Violation::Intercept(..) => Some("intercept"),
        Violation::ApproachSpeed(..) => Some("approach speed"),
        Violation::Bank(..) => Some("bank"),
        Violation::Acceleration(..) => Some("acceleration"),
        _ => None,
    }));
    kinds.dedup();
    kinds
}

/// Ten level miles to the fix on this track, at this CAS.
fn inbound(track_deg: f64, cas_kt: f64) -> [Row; 2] {
    let tas = Atmosphere::default().at(Altitude::feet(3000.0)).tas(Cas::knots(cas_kt));
    let (east, north) = track_deg.to_radians().sin_cos();
    let start = [0.0, -10.0 - 10.0 * east, -10.0 * north, 3000.0];
    [start, [36_000.0 / tas.as_knots(), -10.0, 0.0, 3000.0]]
}

#[test]
fn the_speed_limit_is_on_calibrated_airspeed_and_only_below_ten_thousand_feet() {
    let problem = limited(&[]).unwrap();
    let judge = |knots: f64, from_ft: f64, to_ft: f64| {
        faults(&problem, &[[0.0, 0.0, 0.0, from_ft], [180.0, knots / 20.0, 0.0, to_ft]])
    };
    // In the standard atmosphere, 250 kt CAS is 280 kt TAS at 8,000 ft, and 257 kt at 2,000 ft.
    assert!(judge(278.0, 8000.0, 8000.0).is_empty());
    assert_eq!(judge(282.0, 8000.0, 8000.0), ["speed limit"]);
    assert_eq!(judge(260.0, 2000.0, 2000.0), ["speed limit"]);
    assert!(judge(340.0, 12_000.0, 10_000.0).is_empty());
    assert_eq!(judge(340.0, 12_000.0, 9990.0), ["speed limit"]);
    assert_eq!(judge(340.0, 9990.0, 12_000.0), ["speed limit"]);
}

#[test]
fn an_approach_is_met_within_its_angle_and_at_its_speed() {
    let problem = limited(&[]).unwrap();
    for (track_deg, cas_kt, expected) in [
        (65.0, 220.0, vec![]),
        (115.0, 200.0, vec![]),
        (64.0, 220.0, vec!["intercept"]),
        (270.0, 220.0, vec!["intercept"]),
        (90.0, 221.0, vec!["approach speed"]),
    ] {
        assert_eq!(faults(&problem, &inbound(track_deg, cas_kt)), expected, "{track_deg}");
    }
    let northwards = json!({"name": "36", "place": [-10, 0, 3000], "heading_deg": 360});
    let usual = limited(&[("/approaches/0", northwards)]).unwrap();
    let verdicts = [-31.0, -29.0, 29.0, 31.0].map(|track| faults(&usual, &inbound(track, 240.0)));
    assert_eq!(verdicts.map(|found| found.len()), [1, 0, 0, 1]);
}

#[test]
fn bank_and_acceleration_hold_in_time_in_any_number_of_steps() {
    let problem = limited(&[]).unwrap();
    // 25° of bank at 240 kt turn 1,091 tan 25° / 240 = 2.12° a second.
    let most_deg_s = 2.12;
    for seed in 0..40 {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let count = rng.random_range(12..300);
        let degrees: f64 = rng.random_range(60.0..180.0) * if seed % 2 == 0 { 1.0 } else { -1.0 };
        let knots = rng.random_range(30.0..60.0);
        let mut judge = |seconds: f64, degrees: f64, knots: f64| {
            let share = f64::from(count).recip();
            let steps = (1..=count).map(|step| {
                [seconds * share, degrees * share, 240.0 - knots * share * f64::from(step)]
            });
            let ends = [[100.0, 0.0, 240.0], [100.0, 0.0, 240.0 - knots]];
            let rows = flown([ends[0]].into_iter().chain(steps).chain([ends[1]]));
            let found = faults(&problem, &rows);
            assert_eq!(faults(&problem, &resampled(&rows, &mut rng)), found, "seed {seed}");
            found
        };
        let turn_s = degrees.abs() / most_deg_s;
        assert!(judge(1.02 * turn_s, degrees, 0.0).is_empty(), "seed {seed}");
        assert_eq!(judge(0.85 * turn_s, degrees, 0.0), ["bank"], "seed {seed}");
        assert!(judge(1.02 * knots, 0.0, knots).is_empty(), "seed {seed}");
        assert_eq!(judge(0.85 * knots, 0.0, knots), ["acceleration"], "seed {seed}");
    }
}

#[test]
fn a_corner_needs_room_for_its_turn() {
    let problem = limited(&[]).unwrap();
    let judge = |steps: &[[f64; 2]]| {
        faults(&problem, &flown(steps.iter().map(|&[seconds, degrees]| [seconds, degrees, 240.0])))
    };
    // The radius is 1.8 NM, so a fly-by turn of 90° reaches 27 s to each side of its corner.
    assert!(judge(&[[30.0, 0.0], [56.0, 90.0], [30.0, 90.0]]).is_empty());
    assert_eq!(judge(&[[300.0, 0.0], [45.0, 90.0], [300.0, 90.0]]), ["bank"]);
    assert_eq!(judge(&[[300.0, 0.0], [45.0, 90.0], [300.0, -90.0]]), ["bank"]);
    assert_eq!(judge(&[[300.0, 0.0], [20.0, 90.0]]), ["bank"]);
    assert_eq!(judge(&[[20.0, 0.0], [300.0, 90.0]]), ["bank"]);
    assert_eq!(judge(&[[300.0, 0.0], [400.0, 180.0]]), ["bank"]);
}

#[test]
fn without_limits_a_fast_reversal_is_valid_and_gets_warnings() {
    let free = limited(&[("/speed_limit", json!(false)), ("/max_bank_deg", Value::Null)]).unwrap();
    let rows = flown([[100.0, 0.0, 330.0], [150.0, 180.0, 330.0]]);
    let plan = Plan::new(traffic([flat("A", &rows)]));
    assert!(faults(&free, &rows).is_empty());
    assert!(matches!(
        free.warnings(&plan)[..],
        [Violation::SpeedLimit(..), Violation::SpeedLimit(..), Violation::Bank(_, 1)]
    ));
    assert!(limited(&[]).unwrap().warnings(&plan).is_empty());
    let gentle = flown([[100.0, 0.0, 240.0], [150.0, 60.0, 240.0]]);
    assert!(free.warnings(&Plan::new(traffic([flat("A", &gentle)]))).is_empty());
}

#[test]
fn the_grids_keep_every_limit_and_each_costs_something() {
    let on_grid = |edits: &[(&str, Value)]| {
        let solver = Refinement::new(BranchAndRepair::default());
        let outcome = solver.solve(&limited(edits).unwrap(), &Limits::default()).unwrap();
        assert_eq!((outcome.status(), outcome.bound()), (Status::Feasible, None), "{edits:?}");
        outcome.into_plan().unwrap()
    };
    // Late aircraft hurry, so that the limits on speed matter.
    let late = [
        ("/aircraft/0/scheduled_s", json!(0)),
        ("/aircraft/1/scheduled_s", json!(0)),
        ("/aircraft/1/type", json!("E190")),
        ("/grid/step_ft", json!(1000)),
        ("/max_bank_deg", json!(20)),
        ("/max_acceleration_kt_s", json!(0.5)),
    ];
    let problem = limited(&late).unwrap();
    let cost = problem.cost(&on_grid(&late));
    for lifted in [
        ("/speed_limit", json!(false)),
        ("/max_bank_deg", Value::Null),
        ("/max_acceleration_kt_s", Value::Null),
        ("/approaches/0/max_intercept_deg", json!(180)),
        ("/approaches/0/max_cas_kt", Value::Null),
    ] {
        let plan = on_grid(&[&late[..], std::slice::from_ref(&lifted)].concat());
        assert!(problem.cost(&plan) < cost, "{lifted:?}");
    }
}

#[test]
fn bad_limits_say_what_is_wrong() {
    for (pointer, value, cause) in [
        ("/max_bank_deg", json!(90), "`max_bank_deg` 90 is outside"),
        ("/max_acceleration_kt_s", json!(0), "`max_acceleration_kt_s` 0 is outside"),
        ("/approaches/0/heading_deg", json!(900), "approach 09: `heading_deg` 900 is outside"),
        ("/approaches/0/heading_deg", Value::Null, "`max_intercept_deg` needs a `heading_deg`"),
        ("/approaches/0/max_intercept_deg", json!(-1), "`max_intercept_deg` -1 is outside"),
        ("/approaches/0/max_cas_kt", json!(100), "kt CAS, and `max_cas_kt` allows 100 kt"),
    ] {
        let error = limited(&[(pointer, value)]).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}

/// A kilogram a second at 200 to 300 kt, with no atmosphere.
#[derive(Debug)]
struct Airless;

impl ArcCost for Airless {
    fn fuel(&self, length: Length, _: Altitude, _: Altitude, time: TimeSpan) -> Option<Mass> {
        let knots = (length / time).as_knots();
        (200.0..300.0).contains(&knots).then(|| Mass::kilograms(time.as_seconds()))
    }
}

#[test]
fn only_limits_on_airspeed_need_a_model_with_an_atmosphere() {
    let airless =
        |edits: &[(&str, Value)]| FreeFlight::new(stored(edits), |_| Ok(Arc::new(Airless)));
    assert!(airless(&[]).unwrap_err().to_string().contains("knows calibrated airspeeds"));
    let problem =
        airless(&[("/speed_limit", json!(false)), ("/approaches/0/max_cas_kt", Value::Null)]);
    let solved = Refinement::default().solve_stages(&problem.unwrap(), &Limits::default());
    assert!(solved.unwrap().1[0].is_vectored);
}
