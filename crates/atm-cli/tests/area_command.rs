//! From a table of runways and a list of arrivals to a planned day, and its risk.

mod program;

use program::{atm, json};
use serde_json::{Value, json};
use tempfile::TempDir;

const AREA: &str = "area --runways runways.csv --aircraft heathrow-arrivals.csv";

fn folder() -> TempDir {
    program::folder(&["runways.csv", "heathrow-arrivals.csv"])
}

fn write(folder: &TempDir, name: &str, text: impl ToString) {
    std::fs::write(folder.path().join(name), text.to_string()).unwrap();
}

fn read(folder: &TempDir, name: &str) -> String {
    std::fs::read_to_string(folder.path().join(name)).unwrap()
}

/// A box from its south-west to its north-east corner.
fn closed(name: &str, [south, west, north, east]: [f64; 4], upper_ft: u32) -> Value {
    let ring = [[west, south], [east, south], [east, north], [west, north], [west, south]];
    json!({"type": "Feature", "properties": {"name": name, "lower_ft": 0, "upper_ft": upper_ft},
        "geometry": {"type": "Polygon", "coordinates": [ring]}})
}

#[test]
fn two_commands_give_a_checked_plan_and_a_report() {
    let folder = folder();
    for (runway, heading_deg) in [("27l", 270), ("9L", 90)] {
        let flags = format!("--airport egll --runway {runway} --out area.json --report area.svg");
        let area = json(&folder, &format!("{AREA} {flags}"), 0);
        assert_eq!(area["final_heading_deg"], heading_deg);
        let entries = area["entries"].as_array().unwrap().iter();
        let entries = Vec::from_iter(entries.map(|one| json!([one["name"], one["arrivals"]])));
        assert_eq!(json!(entries), json!([["ENE", 16], ["SE", 10], ["SW", 5], ["NW", 9]]));
        assert!(read(&folder, "area.svg").contains("real arrivals"));

        let flags = "--period-s 1800 --widen-windows --report day.html";
        let day = json(
            &folder,
            &format!("arrivals area.json --aircraft heathrow-arrivals.csv {flags}"),
            0,
        );
        assert_eq!(day["status"], "optimal");
        let flown = &day["as_flown"];
        assert_eq!(
            (&flown["mean_flown_nm"], &flown["mean_flown_s"]),
            (&json!(80.0), &json!(1200.0))
        );
        assert_eq!(flown["aircraft"].as_array().unwrap().len(), 40);
        assert!((40.0..80.0).contains(&flown["mean_planned_nm"].as_f64().unwrap()));
        let page = read(&folder, "day.html");
        assert!(
            page.contains("Miles, planned and flown") && page.contains("delay before the entries")
        );
    }
}

#[test]
fn what_cannot_be_built_is_named() {
    let folder = folder();
    let table = read(&folder, "runways.csv");
    write(&folder, "blank.csv", table.replace("51.464957,-0.434048", ","));
    write(&folder, "named.csv", "id,entry,planned,type\nA,N,0,A320\n");
    let over_final = closed("R1", [51.4, -0.35, 51.5, -0.3], 5000);
    write(&folder, "final.geojson", json!({"type": "FeatureCollection", "features": [over_final]}));
    let egll = "--airport EGLL --runway 27L";
    for (command, words) in [
        (
            format!("{AREA} --airport EGLK --runway 27L"),
            "airport EGLK is unknown; the nearest codes are EGLL,",
        ),
        (
            format!("{AREA} --airport EGLL --runway 27"),
            "EGLL has no runway 27; its runways are 09L, 09R, 27L, 27R",
        ),
        (format!("{AREA} --airport EIDW --runway 29"), "runway 29 of EIDW is closed"),
        (format!("{AREA} --airport EIDW --runway 28L"), "may be another airport's"),
        (
            format!("{AREA} {egll} --closed final.geojson"),
            "closed area R1: it covers the final approach",
        ),
        (format!("{AREA} {egll} --spacing-nm 0"), "--spacing-nm: the spacing 0 is outside"),
        (
            format!("{} {egll}", AREA.replace("runways.csv", "blank.csv")),
            "runway 27L of EGLL has no coordinates",
        ),
        (
            format!("{} {egll}", AREA.replace("heathrow-arrivals", "named")),
            "no arrival has a position",
        ),
    ] {
        let (code, _, errors) = atm(&folder, &format!("{command} --out area.json"));
        assert!(code == 2 && errors.contains(words), "{command}: {errors}");
        assert!(!folder.path().join("area.json").exists());
    }
}

#[test]
fn routes_go_round_a_closed_area_unless_it_is_too_low_or_far() {
    let folder = folder();
    let command = format!("{AREA} --airport EGLL --runway 27L");
    let open = json(&folder, &command, 0);
    let features = [
        closed("IN THE WAY", [51.42, 0.1, 51.5, 0.3], 20_000),
        closed("LOW", [51.4, -0.35, 51.5, -0.3], 1400),
        closed("FAR", [48.0, 2.0, 49.0, 3.0], 20_000),
    ];
    write(&folder, "closed.geojson", json!({"type": "FeatureCollection", "features": features}));
    let area = json(&folder, &format!("{command} --closed closed.geojson --out area.json"), 0);
    assert_eq!(area["obstacles"], json!(["IN THE WAY"]));
    assert_ne!(area["routes"]["ENE"], open["routes"]["ENE"]);
    let stored: Value = serde_json::from_str(&read(&folder, "area.json")).unwrap();
    assert_eq!(stored["grid"]["obstacles"].as_array().unwrap().len(), 1);
}

#[test]
fn a_margin_has_a_cost_and_simulation_confirms_it() {
    let folder = folder();
    json(&folder, &format!("{AREA} --airport EGLL --runway 27L --spacing-nm 6 --out area.json"), 0);
    let problem =
        "area.json --aircraft heathrow-arrivals.csv --wake-table recat-eu --horizontal-nm 3";
    let error = "--entry-error normal:10 --accepted-probability 0.1";
    let periods = "--period-s 1800 --widen-windows --out day.json";
    let day = json(&folder, &format!("arrivals {problem} {error} {periods}"), 0);
    assert_eq!(day["periods"][0]["margin_s"], 24);
    assert!(day["margin_cost"]["total_deviation_s"].as_f64().unwrap() > 0.0);
    let risk = json(&folder, "risk day.json --runs 2000 --out pairs.csv", 0);
    assert_eq!((&risk["confirmed"], &risk["flights"]), (&json!(true), &json!(40)));
    assert!(read(&folder, "pairs.csv").starts_with("flight_a,flight_b,probability\n"));
    let wider = json(&folder, "risk day.json --runs 500 --entry-error normal:60", 0);
    assert_eq!(wider["confirmed"], false);

    // A plan without the margin is valid only without it, and fails the simulation.
    json(&folder, &format!("arrivals {problem} --iteration-limit 300000 --out plan.json"), 0);
    assert_eq!(json(&folder, &format!("verify {problem} plan.json"), 0)["valid"], true);
    assert_eq!(json(&folder, &format!("verify {problem} {error} plan.json"), 3)["valid"], false);
    let risk = json(&folder, &format!("risk {problem} {error} plan.json --runs 500"), 0);
    assert_eq!(risk["confirmed"], false);
    for (command, words) in [
        ("risk plan.json", "give an arrival problem and its plan"),
        ("risk day.json --speed-error 0.1", "--speed-error does not apply"),
        ("risk area.json plan.json --aircraft heathrow-arrivals.csv", "--entry-error normal:10"),
        ("risk area.json plan.json --entry-error normal:5", "does not fit the problem"),
    ] {
        let (code, _, errors) = atm(&folder, command);
        assert!(code == 2 && errors.contains(words), "{command}: {errors}");
    }
}
