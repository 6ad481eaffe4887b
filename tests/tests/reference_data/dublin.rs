//! A real day of arrivals at Dublin.

use atm_opt::arrivals::*;
use atm_opt::descent_arrivals::{self, ArrivalFile};
use atm_opt::io::{ArrivalReader, read_json};
use atm_opt::ocp::Fleet;
use atm_opt::separation::detect;
use atm_opt::*;
use atm_tests::{cylinder, fixture, reference_file, reference_rows, traffic};

fn area() -> ArrivalTrees {
    let file: ArrivalFile = read_json(fixture("dublin-area.json")).unwrap();
    let fleet: Fleet = read_json(fixture("more-types.json")).unwrap();
    let profiles = file.profiles().with_fleet(fleet.with_stand_in("*", "E145"));
    file.with_profiles(profiles).into_problem().unwrap()
}

#[test]
#[ignore = "needs ATM_DATA"]
fn the_area_has_its_nodes_at_the_real_fixes_and_runway() {
    let (problem, rows) = (
        area(),
        ["fixes", "runway_ends"]
            .map(|name| reference_rows(&format!("terminal-areas/{name}.csv")))
            .concat(),
    );
    let (grid, finder) = (problem.area().grid(), problem.area().route_finder());
    let node = |name: &str| {
        let row = rows.iter().find(|row| row[0] == "EIDW" && row[1] == name).unwrap();
        grid.snap(Position::earth(row[2].parse().unwrap(), row[3].parse().unwrap()).unwrap())
            .unwrap()
    };
    assert!(problem.area().entries().iter().all(|entry| node(entry.name()) == entry.node()));
    assert_eq!(
        (node("28L"), grid.approach_to(finder.runway(), 275.0)),
        (finder.runway(), Ok(finder.approach_from()))
    );
}

#[test]
#[ignore = "needs ATM_DATA"]
fn the_busiest_day_is_planned_in_half_hours() {
    let problem = area();
    let reader = ArrivalReader::default().with_date("2017-07-21").unwrap();
    let aircraft =
        reader.read(reference_file("dublin/arrivals-2017.csv.gz")).unwrap().rows.into_iter().map(
            |row| {
                let entry = problem.area().nearest_entry(row.position.unwrap()).unwrap().name();
                Aircraft::of_type(row.id, entry, row.planned, &row.type_code.unwrap())
                    .with_wake(row.wake.unwrap())
            },
        );
    let day = problem.clone().with_aircraft(aircraft).unwrap();
    let planner = Periods::new(TimeSpan::minutes(30.0)).unwrap().with_widened_windows(true);
    let periods = planner.plan(&day, &TreeSearch::default(), &Limits::default()).unwrap();

    let (mut earlier, mut flights) = (Vec::new(), Vec::new());
    for Period { problem, outcome, .. } in &periods {
        let plan = outcome.plan().unwrap();
        assert_eq!(problem.clone().with_left_over(earlier.clone()).unwrap().check(plan), []);
        earlier.extend(problem.hand_over(plan).unwrap());
        flights.extend_from_slice(descent_arrivals::traffic(problem, plan).unwrap().flights());
    }
    assert_eq!((flights.len(), periods.len()), (362, 46));
    let widened =
        periods.iter().filter(|period| period.problem.entry_window() > day.entry_window());
    let proved = periods.iter().filter(|period| period.outcome.status() == Status::Optimal);
    assert_eq!((widened.count(), proved.count()), (2, 46));
    assert_eq!(detect(&traffic(flights), &cylinder(3.0, 1000.0)).unwrap().pair_count(), 0);
}
