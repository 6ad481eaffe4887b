//! `--report`, and what else is written for other tools.

mod program;

use std::fs;
use std::process::Command;

use program::{atm, folder, json};
use tempfile::TempDir;

fn read(folder: &TempDir, name: &str) -> String {
    fs::read_to_string(folder.path().join(name)).unwrap()
}

/// Two flights with hostile names, which meet after five minutes.
fn hostile() -> TempDir {
    let (folder, script) = (folder(&[]), "</script><script>alert(1)</script>");
    let rows = format!(
        "=1+1,0,-40,0,30000\n=1+1,600,40,0,30000\n{script},0,0,-40,30000\n{script},600,0,40,30000\n"
    );
    fs::write(
        folder.path().join("day.csv"),
        "flight_id,time_s,x_nm,y_nm,altitude_ft\n".to_owned() + &rows,
    )
    .unwrap();
    folder
}

#[test]
fn every_command_has_a_page_and_a_figure() {
    let folder = folder(&[
        "crossing.csv",
        "small-area.json",
        "landing.txt",
        "bay.map",
        "bay.scen",
        "routing/crossing.json",
    ]);
    json(&folder, "generate circle --aircraft 2 --out circle.json", 0);
    for (arguments, first, titles) in [
        ("detect crossing.csv", "flights", &["3 flights, 1 pair in conflict"][..]),
        ("deconflict crossing.csv", "status", &["1 pair in conflict before and 0 after"]),
        ("arrivals small-area.json", "status", &["Arrival tree", "Time and distance"]),
        (
            "descent --type A320 --distance-nm 150",
            "status",
            &["Descent of the A320", "Speed inside the envelope"],
        ),
        (
            "freeflight circle.json",
            "status",
            &["from above", "from the side", "Calibrated airspeed"],
        ),
        ("landing landing.txt", "status", &["Landings"]),
        ("paths bay.map bay.scen", "status", &["Paths"]),
        ("route crossing.json", "status", &["Speed profiles", "conflict zone", "Network"]),
        ("compare crossing.json", "checker", &["Convergence"]),
    ] {
        ["page.html", "figure.svg"]
            .iter()
            .for_each(|name| drop(json(&folder, &format!("{arguments} --report {name}"), 0)));
        let (page, figure) = (read(&folder, "page.html"), read(&folder, "figure.svg"));
        assert!(
            titles.iter().all(|title| page.contains(title)) && figure.contains(titles[0]),
            "{arguments}"
        );
        assert!(page.contains(&format!("<dl>\n<div><dt>{first}</dt>")), "{arguments}");
        assert!(
            figure.starts_with("<svg") && !figure.contains("NaN") && !page.contains("src="),
            "{arguments}"
        );
    }
    assert!(atm(&folder, "detect crossing.csv --report page.pdf").2.contains(".html or .svg"));
    assert!(atm(&folder, "deconflict crossing.csv --out plan.geojson").2.contains("only as CSV"));
}

#[test]
fn names_stay_text_and_read_back_unchanged() {
    let folder = hostile();
    json(&folder, "deconflict day.csv --max-shift-min 0 --max-extension 0 --report page.html", 4);
    let page = read(&folder, "page.html");
    assert!(
        page.contains("&#60;script&#62;alert")
            && !page.contains("<script>alert")
            && page.contains("pairs still in conflict: 1")
    );
    let settings = "flight_id,fixed\n</script><script>alert(1)</script>,1\n";
    fs::write(folder.path().join("fixed.csv"), settings).unwrap();
    json(
        &folder,
        "deconflict day.csv --flight-settings fixed.csv --out plan.csv --changes changes.csv",
        0,
    );
    json(&folder, "detect day.csv --out episodes.csv", 0);
    for text in ["plan.csv", "changes.csv", "episodes.csv"].map(|name| read(&folder, name)) {
        assert!(text.contains("'=1+1") && !text.replace("'=", "").contains('='), "{text}");
    }
    json(&folder, "verify day.csv plan.csv", 0);
}

/// Two flights that meet on the antimeridian near Fiji, and a third far below them. They are in
/// one sector, and beside a closed area. Every name but the third flight's is hostile.
fn fiji() -> TempDir {
    let folder = folder(&[]);
    let flights = [
        ("</script><script>alert(1)</script>", "-17,179.3", "-17,-179.3", 30_000),
        ("<img src=x onerror=alert(2)>", "-17.7,180", "-16.3,180", 30_000),
        ("LOW1", "-17.5,179.4", "-17.5,-179.4", 12_000),
    ];
    let mut rows = "flight_id,time_s,latitude,longitude,altitude_ft\n".to_owned();
    for (name, start, end, feet) in flights {
        rows += &format!("{name},1750000000,{start},{feet}\n{name},1750000600,{end},{feet}\n");
    }
    fs::write(folder.path().join("day.csv"), rows).unwrap();

    let write_area = |file: &str, name: &str, [west, east, south, north]: [f64; 4]| {
        let ring = [[west, south], [east, south], [east, north], [west, north], [west, south]];
        let area = serde_json::json!({
            "type": "Feature",
            "properties": {"name": name, "lower_ft": 20_000, "upper_ft": 40_000, "capacity": 5},
            "geometry": {"type": "Polygon", "coordinates": [ring]},
        });
        let areas = serde_json::json!({"type": "FeatureCollection", "features": [area]});
        fs::write(folder.path().join(file), areas.to_string()).unwrap();
    };
    write_area(
        "sectors.geojson",
        "<!--<script>\"'><svg onload=alert(3)>",
        [179.5, -179.5, -17.4, -16.6],
    );
    write_area("closed.geojson", "<b onclick=alert(4)>&amp;", [-179.4, -179.2, -16.6, -16.4]);
    folder
}

const DECONFLICT_FIJI: &str = "deconflict day.csv --sectors sectors.geojson \
    --closed closed.geojson --max-extension 0 --report page.html";

#[test]
fn only_a_map_of_the_earth_has_coasts_and_each_has_a_scale_bar() {
    let earth = fiji();
    json(&earth, &DECONFLICT_FIJI.replace("page.html", "map.svg"), 0);
    let map = read(&earth, "map.svg");
    for part in ["class=\"coasts\"", "NM at 17°S", ">sectors<", ">closed areas<"] {
        assert!(map.contains(part), "{part}");
    }
    assert!(map.len() < 20_000);

    let flat = hostile();
    json(&flat, "detect day.csv --report map.svg", 0);
    let map = read(&flat, "map.svg");
    assert!(map.contains("class=\"scale\"") && !map.contains("class=\"coasts\""));
}

#[test]
fn a_page_stays_under_10_mb_whatever_the_names() {
    let folder = folder(&[]);
    let mut rows = "flight_id,time_s,x_nm,y_nm,altitude_ft\n".to_owned();
    for flight in 0..24_000 {
        let name = format!("{flight}{}", "<".repeat(75));
        let north = 10 * (flight % 100);
        let start = 600 * (flight / 100);
        rows +=
            &format!("{name},{start},0,{north},30000\n{name},{},40,{north},30000\n", start + 300);
    }
    fs::write(folder.path().join("day.csv"), rows).unwrap();
    json(&folder, "detect day.csv --report page.html", 0);
    let page = read(&folder, "page.html");
    assert!(page.len() < 10_000_000 && page.contains("\"isSample\":true"), "{}", page.len());
}

/// Opens `page` in Chromium, and runs one function of `checks.js` on it.
#[track_caller]
fn check_in_chromium(folder: &TempDir, page: &str, check: &str) {
    let user = include_str!("report_command/user.js");
    let checks = include_str!("report_command/checks.js");
    fs::write(folder.path().join("checks.js"), format!("{user}{checks}run({check});")).unwrap();
    let driven = folder.path().join("driven.html");
    let with_checks = page.replacen("<title>", "<script src=\"checks.js\"></script><title>", 1);
    fs::write(&driven, with_checks).unwrap();

    let flags = "--headless --disable-gpu --disable-quic --no-first-run --disable-sync \
        --disable-background-networking --disable-component-update --window-size=1300,900 \
        --virtual-time-budget=60000 --dump-dom";
    let is_root = Command::new("id").arg("-u").output().is_ok_and(|output| output.stdout == b"0\n");
    let output = Command::new(std::env::var_os("ATM_CHROMIUM").unwrap_or("chromium".into()))
        .args(flags.split(' ').chain(is_root.then_some("--no-sandbox")))
        .arg(format!("--user-data-dir={}", folder.path().join("profile").display()))
        .arg(&driven)
        .output()
        .expect("Chromium must be installed");
    let document = String::from_utf8_lossy(&output.stdout);
    assert_eq!(document.split("title>").nth(1), Some("passed</"));
}

#[test]
#[ignore = "needs Chromium, on the path or in ATM_CHROMIUM"]
fn flat_traffic_plays_and_shows_its_conflict() {
    let folder = hostile();
    json(&folder, "deconflict day.csv --report page.html", 0);
    check_in_chromium(&folder, &read(&folder, "page.html"), "flatTraffic");
    json(&folder, "deconflict day.csv --max-shift-min 0 --max-extension 0 --report page.html", 4);
    check_in_chromium(&folder, &read(&folder, "page.html"), "unresolved");
}

#[test]
#[ignore = "needs Chromium, on the path or in ATM_CHROMIUM"]
fn a_map_across_the_antimeridian_is_moved_filtered_searched_and_clicked() {
    let folder = fiji();
    json(&folder, DECONFLICT_FIJI, 0);
    for check in ["moving", "filtering", "searching", "clicking"] {
        check_in_chromium(&folder, &read(&folder, "page.html"), check);
    }
}

#[test]
#[ignore = "needs Chromium, on the path or in ATM_CHROMIUM"]
fn names_stay_text_in_a_notebook() {
    let folder = fiji();
    json(&folder, DECONFLICT_FIJI, 0);
    json(&folder, "risk day.csv --takeoff-error normal:60 --report risk.html", 0);
    let pages = serde_json::json!([read(&folder, "page.html"), read(&folder, "risk.html")]);
    fs::write(folder.path().join("pages.js"), format!("const PAGES = {pages};")).unwrap();
    let notebook = r#"<!doctype html><meta charset="utf-8"><title></title>
        <script src="pages.js"></script><body>"#;
    check_in_chromium(&folder, notebook, "inNotebook");
}
