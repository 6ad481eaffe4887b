//! Free flight from above and from the side, after each refinement, and its airspeeds.

use atm_grid::touches;
use atm_timeexp::free_flight::{FreeFlight, Plan, Scenario, Stage};
use atm_types::{Altitude, Traffic, Trajectory};

use super::cells::ground;
use crate::chart::{Chart, GREY, Point, Style, colour, line, rectangle};
use crate::figure::Figure;

/// About so many along each track.
const SAMPLES: f64 = 150.0;
/// More flights than this have no legend.
const MOST_NAMED: usize = 14;
/// The length of the centre line that is drawn before the fix of an approach.
const CENTRE_LINE_NM: f64 = 15.0;

/// The plan after each refinement, from above and from the side. The last comes first.
pub fn free_flight(scenario: &Scenario, stages: &[Stage]) -> Vec<Figure> {
    let lasts = stages.chunk_by(|a, b| a.refinement == b.refinement).rev().filter_map(<[_]>::last);
    let views = lasts.flat_map(|stage| {
        let graph = if stage.is_vectored {
            "Vectoring".to_owned()
        } else if stage.refinement == 0 {
            "First grid".to_owned()
        } else {
            format!("Refinement {}", stage.refinement)
        };
        let title = format!(
            "{graph}, {}",
            stage.cost.map_or("no plan".to_owned(), |cost| format!("cost {cost:.1}"))
        );
        views(scenario, stage.plan.as_ref().map(Plan::traffic), &title)
    });
    Figure::all(views)
}

/// Each flight's calibrated airspeed (CAS) along its way, if the fuel models know it.
pub fn airspeeds(problem: &FreeFlight, plan: &Plan) -> Vec<Figure> {
    let title = "Calibrated airspeed, in the middle of each arc";
    let mut chart = Chart { reversed: true, ..Chart::new(title, "distance to go, NM", "CAS, kt") };
    let flights = plan.traffic().flights();
    for (number, flight) in flights.iter().enumerate() {
        let Some(speeds) = problem.calibrated_airspeeds(flight) else { continue };
        let mut to_go_nm = flight.trajectory().length().as_nautical_miles();
        let mut points = Vec::new();
        for (leg, cas) in flight.trajectory().points().windows(2).zip(speeds) {
            let length = leg[0].position.distance_to(leg[1].position).unwrap_or_default();
            points.push([to_go_nm - length.as_nautical_miles() / 2.0, cas.as_knots()]);
            to_go_nm -= length.as_nautical_miles();
        }
        let name = if flights.len() <= MOST_NAMED { flight.id().as_str() } else { "" };
        chart.add(name, colour(number), line(number), [points]);
    }
    Figure::all([chart])
}

fn views(scenario: &Scenario, plan: Option<&Traffic>, title: &str) -> [Chart; 2] {
    let mut above = Chart::map(format!("{title}: from above"));
    let mut side = Chart {
        reversed: true,
        ..Chart::new(
            format!("{title}: from the side, with the zones along each track"),
            "distance to go, NM",
            "altitude, ft",
        )
    };
    let tracks = Vec::from_iter(
        plan.into_iter()
            .flat_map(Traffic::flights)
            .map(|flight| (flight.id(), samples(flight.trajectory()))),
    );
    let [low, high] = scenario.airspace().corners().map(|corner| corner.altitude().as_feet());
    for zone in scenario.airspace().zones() {
        let (name, shade) = if zone.cost_per_nm().is_some() {
            ("zone with a cost", colour(4))
        } else {
            ("no-fly zone", GREY)
        };
        let corners = Vec::from_iter(zone.corners().map(|corner| [corner.x_nm(), corner.y_nm()]));
        let [from, to] = zone.band().map(|end| end.map(Altitude::as_feet));
        let band = [from.unwrap_or(low).max(low), to.unwrap_or(high).min(high)];
        let holds = |place: Point| touches(&corners, [place; 2]);
        let runs = tracks
            .iter()
            .flat_map(|(_, track)| track.chunk_by(|a, b| holds(a.place) == holds(b.place)));
        let over = runs.filter(|run| holds(run[0].place));
        side.add(
            name,
            shade,
            Style::Area,
            over.map(|run| rectangle([run[0].to_go_nm, run[run.len() - 1].to_go_nm], band)),
        );
        corners.iter().take(1).for_each(|&corner| {
            above.label(corner, format!("{:.0} to {:.0} ft", band[0], band[1]))
        });
        above.add(name, shade, Style::Area, [corners]);
    }
    for (number, (id, track)) in tracks.iter().enumerate() {
        let name = if tracks.len() <= MOST_NAMED { id.as_str() } else { "" };
        above.add(name, colour(number), line(number), [track.iter().map(|sample| sample.place)]);
        side.add(
            name,
            colour(number),
            line(number),
            [track.iter().map(|sample| [sample.to_go_nm, sample.feet])],
        );
    }
    let centre_lines = scenario.approaches().iter().filter_map(|approach| {
        let (east, north) = approach.heading_deg()?.to_radians().sin_cos();
        let [x, y] = ground(approach.place());
        Some([[x - CENTRE_LINE_NM * east, y - CENTRE_LINE_NM * north], [x, y]])
    });
    above.add("centre line", colour(6), Style::Dashed, centre_lines);
    above.add(
        "source",
        colour(6),
        Style::Dots(6.0),
        [scenario.aircraft().iter().map(|one| ground(one.source()))],
    );
    above.add(
        "approach",
        colour(6),
        Style::Squares,
        [scenario.approaches().iter().map(|approach| ground(approach.place()))],
    );
    scenario
        .approaches()
        .iter()
        .for_each(|approach| above.label(ground(approach.place()), approach.name()));
    [above, side]
}

struct Sample {
    place: Point,
    to_go_nm: f64,
    feet: f64,
}

/// At each corner and in between.
fn samples(trajectory: &Trajectory) -> Vec<Sample> {
    let mut to_go = trajectory.length().as_nautical_miles();
    let mut samples = Vec::new();
    for leg in trajectory.points().windows(2) {
        let miles =
            leg[0].position.distance_to(leg[1].position).unwrap_or_default().as_nautical_miles();
        let steps = (SAMPLES * miles / trajectory.length().as_nautical_miles()).ceil().max(1.0);
        samples.extend((0..=steps as u32).map(|step| f64::from(step) / steps).filter_map(
            |share| {
                let point = trajectory.at(leg[0].time + (leg[1].time - leg[0].time) * share)?;
                Some(Sample {
                    place: point.position.coordinates(),
                    to_go_nm: to_go - share * miles,
                    feet: point.altitude.as_feet(),
                })
            },
        ));
        to_go -= miles;
    }
    samples
}
