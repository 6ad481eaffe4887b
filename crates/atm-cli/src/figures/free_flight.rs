//! Free flight from above and from the side, after each refinement.

use atm_opt::grid::touches;
use atm_opt::timeexp::free_flight::{Plan, Scenario, Stage};
use atm_opt::{Altitude, Traffic, Trajectory};

use super::ground;
use crate::page::chart::{Chart, GREY, Point, Style, colour, line, rectangle};

/// About so many along each track.
const SAMPLES: f64 = 150.0;

/// The last plan comes first.
pub fn charts(scenario: &Scenario, stages: &[Stage]) -> Vec<Chart> {
    let lasts = stages.chunk_by(|a, b| a.refinement == b.refinement).rev().filter_map(<[_]>::last);
    let views = lasts.flat_map(|stage| {
        let graph =
            if stage.refinement == 0 { "First grid".to_owned() } else { format!("Refinement {}", stage.refinement) };
        let title = format!("{graph}, {}", stage.cost.map_or("no plan".to_owned(), |cost| format!("cost {cost:.1}")));
        views(scenario, stage.plan.as_ref().map(Plan::traffic), &title)
    });
    views.collect()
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
        plan.into_iter().flat_map(Traffic::flights).map(|flight| (flight.id(), samples(flight.trajectory()))),
    );
    let [low, high] = scenario.airspace().corners().map(|corner| corner.altitude().as_feet());
    for zone in scenario.airspace().zones() {
        let (name, shade) =
            if zone.cost_per_nm().is_some() { ("zone with a cost", colour(4)) } else { ("no-fly zone", GREY) };
        let corners = Vec::from_iter(zone.corners().map(|corner| [corner.x_nm(), corner.y_nm()]));
        let [from, to] = zone.band().map(|end| end.map(Altitude::as_feet));
        let band = [from.unwrap_or(low).max(low), to.unwrap_or(high).min(high)];
        let holds = |place: Point| touches(&corners, [place; 2]);
        let runs = tracks.iter().flat_map(|(_, track)| track.chunk_by(|a, b| holds(a.0) == holds(b.0)));
        let over = runs.filter(|run| holds(run[0].0));
        side.add(name, shade, Style::Area, over.map(|run| rectangle([run[0].1[0], run[run.len() - 1].1[0]], band)));
        corners.iter().take(1).for_each(|&corner| above.label(corner, format!("{:.0} to {:.0} ft", band[0], band[1])));
        above.add(name, shade, Style::Area, [corners]);
    }
    for (number, (id, track)) in tracks.iter().enumerate() {
        let name = if tracks.len() <= 14 { id.as_str() } else { "" };
        above.add(name, colour(number), line(number), [track.iter().map(|sample| sample.0)]);
        side.add(name, colour(number), line(number), [track.iter().map(|sample| sample.1)]);
    }
    above.add("source", colour(6), Style::Dots(6.0), [scenario.aircraft().iter().map(|one| ground(one.source()))]);
    above.add(
        "approach",
        colour(6),
        Style::Squares,
        [scenario.approaches().iter().map(|approach| ground(approach.place()))],
    );
    scenario.approaches().iter().for_each(|approach| above.label(ground(approach.place()), approach.name()));
    [above, side]
}

/// At each corner and in between: the place, and the miles to go with the altitude.
fn samples(trajectory: &Trajectory) -> Vec<(Point, Point)> {
    let (mut to_go, mut samples) = (trajectory.length().as_nautical_miles(), Vec::new());
    for leg in trajectory.points().windows(2) {
        let miles = leg[0].position.distance_to(leg[1].position).unwrap_or_default().as_nautical_miles();
        let steps = (SAMPLES * miles / trajectory.length().as_nautical_miles()).ceil().max(1.0);
        samples.extend((0..=steps as u32).map(|step| f64::from(step) / steps).filter_map(|share| {
            let point = trajectory.at(leg[0].time + (leg[1].time - leg[0].time) * share)?;
            Some((point.position.coordinates(), [to_go - share * miles, point.altitude.as_feet()]))
        }));
        to_go -= miles;
    }
    samples
}
