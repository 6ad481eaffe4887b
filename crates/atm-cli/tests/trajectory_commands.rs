//! `freeflight`, `landing` and `paths`, as scripts use them.

mod program;

use program::{atm, folder, json};

#[test]
fn a_circle_is_proved_on_its_grid_and_reads_back_without_conflict() {
    let folder = folder(&[]);
    json(&folder, "generate circle --aircraft 4 --out circle.json", 0);
    let solved = json(&folder, "freeflight circle.json --out plan.csv", 0);
    assert!(solved["status"] == "optimal" && solved["cost"] == solved["bound"]);
    assert!(solved["bound_holds_for"].as_str().unwrap().starts_with("the whole grid"));
    let found = json(&folder, "detect plan.csv", 0);
    assert!(found["flights"] == 4 && found["conflict_pairs"] == 0);
    assert!(
        atm(&folder, "generate circle --aircraft 0")
            .2
            .contains("--aircraft: the number of aircraft 0")
    );
}

#[test]
fn a_realistic_plan_is_vectored_and_verified_and_one_without_limits_gets_a_warning() {
    let folder = folder(&[]);
    json(&folder, "generate realistic --aircraft 4 --seed 2 --out real.json", 0);
    let solved = json(&folder, "freeflight real.json --out plan.csv", 0);
    assert!(solved["method"] == "vectoring" && solved["bound"].is_null());
    assert!(solved["warnings"].is_null());
    assert_eq!(json(&folder, "verify real.json plan.csv", 0)["cost"], solved["cost"]);

    let mut stricter = json(&folder, "generate realistic --aircraft 4 --seed 2", 0);
    stricter["approaches"][0]["heading_deg"] = 90.into();
    std::fs::write(folder.path().join("turned.json"), stricter.to_string()).unwrap();
    assert!(atm(&folder, "verify turned.json plan.csv").1.contains("off the heading"));

    json(&folder, "generate successive --aircraft 3 --out fast.json", 0);
    let warnings = &json(&folder, "freeflight fast.json --refinements 0", 0)["warnings"];
    assert!(warnings[0].as_str().unwrap().contains("breaks 250 kt CAS below 10,000 ft"));
}

#[test]
fn a_refined_plan_is_cheaper_and_its_bound_names_its_graph() {
    let folder = folder(&[]);
    std::fs::write(
        folder.path().join("day.json"),
        atm(&folder, "generate successive --aircraft 3 --seed 1").1,
    )
    .unwrap();
    let [coarse, fine] = ["--refinements 0", "--refinements 1 --static"]
        .map(|flags| json(&folder, &format!("freeflight day.json {flags}"), 0));
    assert!(
        fine["status"] == "feasible"
            && fine["cost"].as_f64() < coarse["bound"].as_f64()
            && fine["bound"].as_f64() <= fine["cost"].as_f64()
    );
    assert!(fine["bound_holds_for"].as_str().unwrap().starts_with("the tubes of refinement 1"));
    assert_eq!(atm(&folder, "freeflight day.json --refinements 3").0, 2);
}

#[test]
fn landings_and_paths_are_proved_or_proved_infeasible() {
    let folder = folder(&["landing.txt", "bay.map", "bay.scen"]);
    assert_eq!(json(&folder, "landing landing.txt --runways 2 --out plan.json", 0)["cost"], 0.0);
    assert_eq!(json(&folder, "landing landing.txt --runways 1", 0)["cost"], 40.0);
    std::fs::write(folder.path().join("tight.txt"), "2 0\n0 5 5 5 1 1 0 9\n0 5 5 6 1 1 9 0")
        .unwrap();
    assert_eq!(json(&folder, "landing tight.txt", 3)["status"], "infeasible");
    for method in ["branch-and-repair", "milp"] {
        let solved = json(
            &folder,
            &format!("paths bay.map bay.scen --agents 2 --method {method} --out paths.json"),
            0,
        );
        assert!(solved["status"] == "optimal" && solved["cost"] == 7.0);
    }
    assert!(atm(&folder, "paths bay.map bay.scen --agents 3").2.contains("bay.scen has 2 agents"));
}

#[test]
fn verify_forgives_rounding_but_not_a_corner_in_small_steps() {
    let files = ["free-flight.json", "corner-in-0.3s.csv", "landing.txt", "landing-plan.json"]
        .map(|name| format!("checkers/{name}"));
    let folder = program::folder(&files.each_ref().map(String::as_str));
    assert_eq!(json(&folder, "verify landing.txt landing-plan.json --runways 1", 0)["valid"], true);
    assert_eq!(json(&folder, "verify free-flight.json corner-in-0.3s.csv", 3)["valid"], false);
}
