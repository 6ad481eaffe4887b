//! Trajectories in each format that is written.

use atm_io::{Source, TrafficFormat, TrafficReader};
use atm_types::Traffic;
use serde_json::{Value, json};

/// The second crosses the antimeridian and midnight.
const FLIGHTS: &str = "flight_id,timestamp,latitude,longitude,altitude
a b,1720396200,47,8,35000
a b,1720396500.4,47.5,8,36000
A-B,1720396500,10,179.5,30000
A-B,1720397100,11,-179.5,30000";

fn read(text: &str) -> Traffic {
    TrafficReader::default().read(Source::from_reader(text.as_bytes(), "test").unwrap()).unwrap().traffic
}

fn written(name: &str, traffic: &Traffic) -> std::io::Result<String> {
    let mut bytes = Vec::new();
    TrafficFormat::of_name(name).write(&mut bytes, traffic).map(|()| String::from_utf8(bytes).unwrap())
}

#[test]
fn so6_reads_back_to_the_second() {
    let (traffic, text) = (read(FLIGHTS), written("day.SO6.gz", &read(FLIGHTS)).unwrap());
    assert_eq!(read(&text).len(), 2);
    for (old, new) in traffic.flights().iter().zip(read(&text).flights()) {
        assert_eq!(new.trajectory().points().len(), 2);
        for (a, b) in old.trajectory().points().iter().zip(new.trajectory().points()) {
            assert!((a.time - b.time).abs().as_seconds() <= 0.5 && a.altitude == b.altitude);
            assert!(a.position.distance_to(b.position).unwrap().as_metres() < 0.01);
        }
    }
    assert!(written("day.so6", &read(&FLIGHTS.replace(",172", ",372"))).unwrap_err().to_string().contains("2069"));
}

#[test]
fn geojson_has_longitude_first_and_is_cut_at_the_antimeridian() {
    let stored: Value = serde_json::from_str(&written("day.geojson", &read(FLIGHTS)).unwrap()).unwrap();
    assert_eq!(stored["features"][0]["geometry"]["coordinates"][0], json!([8.0, 47.0, 10_668.0]));
    let parts =
        json!([[[179.5, 10.0, 9144.0], [180.0, 10.5, 9144.0]], [[-180.0, 10.5, 9144.0], [-179.5, 11.0, 9144.0]]]);
    assert_eq!(stored["features"][1]["geometry"], json!({"type": "MultiLineString", "coordinates": parts}));
}

#[test]
fn a_scenario_is_in_order_of_time_with_a_plain_name_for_each_flight() {
    let text = written("day.scn", &read(FLIGHTS)).unwrap();
    assert!(text.lines().map(|line| &line[..11]).is_sorted());
    assert!(text.starts_with("00:00:00.00>CRE A_B,A320,47.000000,8.000000,0.0,35000,0.62"), "{text}");
    assert!(text.contains("00:05:00.00>CRE A_B_1,") && text.ends_with("00:15:00.00>DEL A_B_1\n"));
}

#[test]
fn a_name_like_a_formula_reads_back_unchanged() {
    for name in ["=1+1", "'=1+1", "''@x", "-5", "+a", "'plain", "<script>"] {
        let first = read(FLIGHTS).flights()[0].trajectory().clone();
        let traffic = Traffic::new([atm_types::Flight::new(name, first)]).unwrap();
        let text = written("day.csv", &traffic).unwrap();
        assert!(read(&text) == traffic && text.lines().all(|line| !line.starts_with(['=', '+', '-', '@'])), "{name}");
    }
}
