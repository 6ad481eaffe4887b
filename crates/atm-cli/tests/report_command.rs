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

#[test]
#[ignore = "needs Chromium, on the path or in ATM_CHROMIUM"]
fn the_slider_plays_the_traffic_without_a_script_error() {
    let folder = hostile();
    json(&folder, "deconflict day.csv --report page.html", 0);
    let listening =
        "<script>const errors = []; onerror = alert = (error) => errors.push(error);</script><h1>";
    let driving = r#"<script>
        const [slider, choice] = ["input", "select"].map((name) => document.querySelector(name));
        const seen = [[1, 0.25], [1, 0.5], [0, 0.5]].map(([traffic, share]) => {
          choice.selectedIndex = traffic;
          for (slider.value = 0; slider.dispatchEvent(new Event("input")) && parseInt(document.querySelector("output").value) < 600 * share;) slider.stepUp();
          return [document.querySelector("output").value, document.querySelector(".moving path").getAttribute("d")];
        });
        document.querySelector("button").click();
        document.querySelector("button").click();
        document.title = `errors: ${errors.length}; moved: ${seen[0][1] !== seen[1][1]}; ${seen.map(([text]) => text.match(/\d+ in conflict/))}`;
    </script></html>"#;
    let page = folder.path().join("driven.html");
    fs::write(
        &page,
        read(&folder, "page.html").replace("<h1>", listening).replace("</html>", driving),
    )
    .unwrap();
    let quiet = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking --disable-component-update --disable-sync";
    let is_root = Command::new("id").arg("-u").output().is_ok_and(|output| output.stdout == b"0\n");
    let output = Command::new(std::env::var_os("ATM_CHROMIUM").unwrap_or("chromium".into()))
        .args(quiet.split(' ').chain(is_root.then_some("--no-sandbox")))
        .arg(format!("--user-data-dir={}", folder.path().join("profile").display()))
        .arg("--dump-dom")
        .arg(&page)
        .output()
        .expect("Chromium must be installed");
    let title = String::from_utf8_lossy(&output.stdout)
        .split("title>")
        .nth(1)
        .unwrap_or_default()
        .to_owned();
    assert_eq!(title, "errors: 0; moved: true; 0 in conflict,1 in conflict,0 in conflict</");
}
