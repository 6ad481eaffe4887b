//! Real days of arrivals at Heathrow.

use atm_opt::arrival_trees::*;
use atm_opt::io::{ArrivalReader, read_json, read_runway};
use atm_opt::ocp::Fleet;
use atm_opt::*;
use atm_tests::{fixture, reference_file};

const LIST: &str = "heathrow/arrivals-2017-08.csv.gz";

/// Plans a day in half hours, and checks each against all aircraft before it. Gives the worst gap.
fn worst_gap(area: ArrivalFile, date: &str) -> f64 {
    let profiles = area.profiles().with_fleet(Fleet::default().with_stand_in("*", "A320"));
    let area = area.with_profiles(profiles).into_problem().unwrap();
    let list =
        ArrivalReader::default().with_date(date).unwrap().read(reference_file(LIST)).unwrap();
    let day = with_listed_aircraft(area, list).unwrap().value;
    let planner = Periods::new(TimeSpan::minutes(30.0)).unwrap().with_widened_windows(true);
    let periods = planner.plan(&day, &TreeSearch::default(), &Limits::default()).unwrap();
    let mut earlier = Vec::new();
    for Period { problem, outcome, .. } in &periods {
        let plan = outcome.plan().unwrap();
        assert_eq!(problem.clone().with_left_over(earlier.clone()).unwrap().check(plan), []);
        earlier.extend(problem.hand_over(plan).unwrap());
    }
    assert_eq!(earlier.len(), day.aircraft().len());
    periods.iter().map(|period| period.outcome.gap().unwrap()).fold(0.0, f64::max)
}

#[test]
#[ignore = "needs ATM_DATA"]
fn every_half_hour_of_a_busy_day_is_proved() {
    let area = read_json(reference_file("heathrow/area.json")).unwrap();
    assert_eq!(worst_gap(area, "2017-08-02"), 0.0);
}

#[test]
#[ignore = "needs ATM_DATA"]
fn an_area_from_the_real_traffic_takes_a_whole_day() {
    let runway = read_runway(fixture("runways.csv"), "EGLL", "27L").unwrap();
    let list = ArrivalReader::default().read(reference_file(LIST)).unwrap();
    let built = AreaBuilder::new(runway).build(&list, &Limits::default()).unwrap();
    let area = built.problem().area();
    let offset_nm = |position: Position| {
        let entry = area.grid().position(area.nearest_entry(position).unwrap().node());
        position.distance_to(entry).unwrap().as_nautical_miles()
    };
    let total_nm: f64 = list.rows.iter().map(|row| offset_nm(row.position.unwrap())).sum();
    assert!(total_nm / (list.rows.len() as f64) < 5.0, "{total_nm}");
    assert!(worst_gap(ArrivalFile::of(built.problem()).unwrap(), "2017-08-03") <= 0.02);
}
