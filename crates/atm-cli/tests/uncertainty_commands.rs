//! `risk`, `replay`, and the flags for errors on the other commands.

mod program;

use std::fs;

use program::{atm, folder, json};
use tempfile::TempDir;

/// A and B cross at right angles, 100 s apart.
const CROSSING: &str = "flight_id,time_s,x_nm,y_nm,altitude_ft
A,200,0,-100,35000\nA,1800,0,100,35000\nB,300,-100,0,35000\nB,1900,100,0,35000\n";

fn with_files(files: &[(&str, &str)]) -> TempDir {
    let folder = folder(&["day.csv.gz"]);
    for (name, text) in [("two.csv", CROSSING)].iter().chain(files) {
        fs::write(folder.path().join(name), text).unwrap();
    }
    folder
}

fn read(folder: &TempDir, name: &str) -> String {
    fs::read_to_string(folder.path().join(name)).unwrap()
}

#[test]
fn risk_takes_errors_from_flags_files_and_flight_settings() {
    let folder = with_files(&[
        ("bare.txt", "# seconds\n0\n0\n\n60\n300\n"),
        ("column.csv", "error_s\n0.000\n0.000\n60.000\n300.000\n"),
        ("table.csv", "flight_id;error_min\nX;0\nY;0\nZ;1,0\nW;5\n"),
        ("own.csv", "flight_id,takeoff_error\nA,\"uniform:0,100\"\n"),
    ]);
    for (flags, probability) in [
        ("--takeoff-error normal:60", 0.271_875),
        ("--takeoff-error bare.txt", 0.125),
        ("--takeoff-error column.csv", 0.125),
        ("--takeoff-error table.csv", 0.125),
        ("--flight-settings own.csv", 0.565_685),
    ] {
        let found =
            json(&folder, &format!("risk two.csv {flags} --out pairs.csv --report r.html"), 0);
        let expected = found["expected_conflict_pairs"].as_f64().unwrap();
        assert!((expected - probability).abs() < 1e-5 && found["standard_error"] == 0.0, "{found}");
        let table = read(&folder, "pairs.csv");
        assert!(table.starts_with("flight_a,flight_b,probability,"), "{table}");
        assert!(table.contains(&format!("\nA,B,{expected},")), "{table}");
    }
    for title in ["0.6 pairs expected in conflict", "When the risk lies", "flights with most risk"]
    {
        assert!(read(&folder, "r.html").contains(title), "{title}");
    }

    let sampled = json(&folder, "risk two.csv --takeoff-error normal:60 --runs 2000", 0);
    let [mean, error] =
        ["expected_conflict_pairs", "standard_error"].map(|name| sampled[name].as_f64().unwrap());
    assert!((error - 0.01).abs() < 0.001 && (mean - 0.2719).abs() < 4.0 * error, "{sampled}");
}

#[test]
fn deconflict_verify_and_compare_agree_on_the_objective() {
    let folder = with_files(&[]);
    let flags = "--takeoff-error normal:60 --conflict-cost 20";
    let plan = json(&folder, &format!("deconflict two.csv {flags} --out plan.csv"), 0);
    let number = |name: &str| plan[name].as_f64().unwrap();
    assert!(number("cost") > 0.0 && number("objective") < 20.0 * 0.2718, "{plan}");
    let sum = number("cost") + 20.0 * number("expected_conflict_pairs");
    assert!((sum - number("objective")).abs() < 2e-3, "{plan}");

    let verdict = json(&folder, &format!("verify two.csv plan.csv {flags}"), 0);
    for field in ["cost", "expected_conflict_pairs", "objective"] {
        assert!((verdict[field].as_f64().unwrap() - number(field)).abs() < 2e-3, "{verdict}");
    }
    assert_eq!(json(&folder, "verify two.csv plan.csv", 0)["cost"], verdict["cost"]);
    let runs = json(&folder, &format!("compare two.csv {flags} --seeds 1 --iteration-limit 50"), 0);
    let [ours, papers] = [0, 1].map(|run| &runs["runs"][run]);
    assert!(ours["objective"].as_f64() < papers["objective"].as_f64() && papers["cost"] == 0.0);

    let several =
        "deconflict two.csv --takeoff-error normal:60 --conflict-cost 0,20 --report c.svg";
    let curve = &json(&folder, several, 0)["trade_off"];
    assert!(curve[0]["cost"] == 0.0 && curve[1]["objective"] == plan["objective"], "{curve}");
    assert!(read(&folder, "c.svg").contains("Cost against expected conflicts"));
}

#[test]
fn replay_writes_the_day_that_it_counts() {
    let folder = with_files(&[("late.csv", "flight_id,error_s\nA,95\n")]);
    let day = json(&folder, "replay two.csv --takeoffs late.csv --amendments a.csv", 0);
    assert!(day["conflict_pairs_unmanaged"] == 1 && day["conflict_pairs_flown"] == 0, "{day}");
    assert!(read(&folder, "a.csv").contains("\nB,300,420,0,"));

    let run = "replay day.csv.gz --takeoff-error uniform:-300,600 --report r.html --out";
    let day = json(&folder, &format!("{run} flown.csv"), 0);
    let found = json(&folder, "detect flown.csv", 0);
    assert_eq!(
        (&found["conflict_pairs"], &found["flights"]),
        (&day["conflict_pairs_flown"], &day["flights"])
    );
    assert!(day["cost"].as_f64() > Some(0.0) && day["latency_p99_ms"].is_f64());
    json(&folder, &format!("{run} again.csv --threads 1"), 0);
    assert!(read(&folder, "flown.csv") == read(&folder, "again.csv"));
}

#[test]
fn bad_errors_get_a_message_that_names_them() {
    let folder = with_files(&[
        ("empty.csv", ""),
        ("header.csv", "error_s\n"),
        ("total.csv", "flight_id,error_s\nA,5\nTotal,5\n"),
        ("points.csv", "flight_id;error_s\nA;1.200\n"),
        ("word.txt", "10\nsoon\n"),
        ("stranger.csv", "flight_id,error_s\nNOBODY,5\n"),
        ("twice.csv", "flight_id,error_s\nA,5\nA,6\n"),
        ("own.csv", "flight_id,takeoff_error\nA,normal:-1\n"),
    ]);
    for (arguments, cause) in [
        ("risk two.csv", "give --takeoff-error or --speed-error"),
        ("risk two.csv --takeoff-error normal:-60", "--takeoff-error: the standard deviation -60"),
        ("risk two.csv --takeoff-error gauss:60", "is neither normal:SIGMA_S nor uniform"),
        ("risk two.csv --takeoff-error 60", "is neither normal:SIGMA_S nor uniform"),
        ("risk two.csv --takeoff-error empty.csv", "empty.csv"),
        ("risk two.csv --takeoff-error header.csv", "header.csv: it has no errors"),
        ("risk two.csv --takeoff-error word.txt", "word.txt, line 2"),
        ("risk two.csv --takeoff-error total.csv", "total.csv, line 3"),
        ("risk two.csv --takeoff-error points.csv", "thousands separator"),
        ("risk two.csv --speed-error -0.01", "--speed-error: the speed error -0.01"),
        ("risk two.csv --flight-settings own.csv", "own.csv, flight A: the standard deviation -1"),
        (
            "risk day.csv.gz --takeoff-error normal:9000 --size-limit encounters=1e4",
            "--size-limit encounters=N",
        ),
        ("replay two.csv", "or --takeoffs"),
        ("replay two.csv --takeoffs stranger.csv", "stranger.csv: flight NOBODY: it is not in"),
        ("replay two.csv --takeoffs twice.csv", "flight A has two rows"),
        ("replay two.csv --takeoffs twice.csv --out twice.csv", "would replace an input"),
        ("deconflict two.csv --takeoff-error normal:60", "give --conflict-cost"),
        ("deconflict two.csv --conflict-cost 5", "give --takeoff-error"),
        ("deconflict two.csv --speed-error 0.01 --conflict-cost -5", "the cost of a conflict -5"),
        ("deconflict two.csv --speed-error 0.01 --conflict-cost 1,2 --out p.csv", "take one plan"),
    ] {
        let (code, _, errors) = atm(&folder, arguments);
        assert!(code == 2 && errors.contains(cause), "{arguments}: {errors}");
    }
}

#[test]
fn flights_that_so6_cannot_hold_are_refused_before_any_search() {
    // SO6 has no year after 2069.
    let far_future = "flight_id,timestamp,latitude,longitude,altitude_ft
A,4000000000,50,0,35000\nA,4000000600,51,0,35000\n";
    let folder = with_files(&[("future.csv", far_future)]);
    for command in ["deconflict", "replay --takeoff-error normal:60"] {
        let (code, _, message) = atm(&folder, &format!("{command} future.csv --out flown.so6"));
        assert_eq!(code, 2, "{message}");
        assert!(message.contains("--out: flight A: SO6 holds only the years"), "{message}");
    }
}
