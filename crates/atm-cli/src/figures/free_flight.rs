//! Free flight from above and from the side, after each refinement.

use atm_opt::Traffic;
use atm_opt::timeexp::free_flight::{Scenario, Stage};

use super::ground;
use crate::page::chart::{Chart, GREY, Style, colour, rectangle};

/// The last plan comes first.
pub fn charts(scenario: &Scenario, stages: &[Stage]) -> Vec<Chart> {
    let lasts = stages.chunk_by(|a, b| a.refinement == b.refinement).rev().filter_map(<[_]>::last);
    let views = lasts.flat_map(|stage| {
        let graph =
            if stage.refinement == 0 { "First grid".to_owned() } else { format!("Refinement {}", stage.refinement) };
        let title = format!("{graph}, {}", stage.cost.map_or("no plan".to_owned(), |cost| format!("cost {cost:.1}")));
        views(scenario, stage.plan.as_ref(), &title)
    });
    views.collect()
}

fn views(scenario: &Scenario, plan: Option<&Traffic>, title: &str) -> [Chart; 2] {
    let mut charts = [
        Chart::map(format!("{title}: from above")),
        Chart::new(format!("{title}: from the south"), "east, NM", "altitude, ft"),
    ];
    let [low, high] = scenario.airspace().corners().map(|corner| corner.altitude());
    for zone in scenario.airspace().zones() {
        let (name, shade) =
            if zone.cost_per_nm().is_some() { ("zone with a cost", colour(4)) } else { ("no-fly zone", GREY) };
        let corners = Vec::from_iter(zone.corners().map(|corner| [corner.x_nm(), corner.y_nm()]));
        let span = corners
            .iter()
            .fold([f64::MAX, f64::MIN], |[west, east], corner| [west.min(corner[0]), east.max(corner[0])]);
        let band = [
            zone.band()[0].unwrap_or(low).as_feet().max(low.as_feet()),
            zone.band()[1].unwrap_or(high).as_feet().min(high.as_feet()),
        ];
        charts[0].add(name, shade, Style::Area, [corners]);
        charts[1].add(name, shade, Style::Area, [rectangle(span, band)]);
    }
    for (chart, axis) in charts.iter_mut().zip([1, 2]) {
        for (number, flight) in plan.into_iter().flat_map(Traffic::flights).enumerate() {
            let points = flight.trajectory().points().iter().map(|point| {
                let [x, y] = point.position.coordinates();
                [x, if axis == 1 { y } else { point.altitude.as_feet() }]
            });
            let name = if scenario.aircraft().len() <= 14 { flight.id().as_str() } else { "" };
            chart.add(name, colour(number), if number % 14 < 7 { Style::Line } else { Style::Dashed }, [points]);
        }
        let seen = |place: atm_opt::grid::Place| [ground(place)[0], place.coordinates()[axis]];
        chart.add("source", colour(6), Style::Dots(6.0), [scenario.aircraft().iter().map(|one| seen(one.source()))]);
        chart.add(
            "approach",
            colour(6),
            Style::Squares,
            [scenario.approaches().iter().map(|approach| seen(approach.place()))],
        );
        scenario.approaches().iter().for_each(|approach| chart.label(seen(approach.place()), approach.name()));
    }
    charts
}
