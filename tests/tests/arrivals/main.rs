//! Arrival trees, through the public API.

mod agreement;
mod arlanda;
mod checker;
mod faults;
mod fine_grids;
mod separation;
mod types;

use atm_opt::arrivals::ArrivalTrees;
use serde_json::{Value, json};

/// Two entries south of a runway, a fast and a slow profile, and two aircraft planned together.
fn small() -> Value {
    let profile = |seconds: u32| {
        Value::Object(
            (1..=8).map(|edges| (edges.to_string(), json!(vec![seconds; edges]))).collect(),
        )
    };
    json!({
        "format": "atm-arrivals/1",
        "grid": {"columns": 7, "rows": 7, "spacing_nm": 6.0, "obstacles": []},
        "runway": {"node": [3, 5], "approach_from": [3, 4]},
        "entries": [{"name": "W", "node": [1, 1]}, {"name": "E", "node": [5, 1]}],
        "max_route_edges": 6, "max_turn_deg": 45, "tree_weight": 0.1, "time_step_s": 60,
            "entry_window_s": 60,
        "separation": {"default_s": 120, "pairs": [{"leader": "medium", "follower": "light",
            "seconds": 180}]},
        "profiles": {"fast": profile(60), "slow": profile(300)},
        "aircraft": [
            {"id": "A", "entry": "W", "planned_s": 600, "wake": "medium", "profile": "fast"},
            {"id": "B", "entry": "E", "planned_s": 600, "wake": "medium", "profile": "fast"},
        ],
    })
}

/// The small problem with values put at JSON pointers.
fn edited(edits: &[(&str, Value)]) -> Result<ArrivalTrees, String> {
    serde_json::from_value(atm_tests::edited_json(small(), edits))
        .map_err(|error| error.to_string())
}
