//! What a deconfliction changed.

use atm_airspace::{Airspace, Volume};
use atm_metaheur::{Deconfliction, Diagnosis, Plan};
use atm_types::Outcome;

use super::areas::{Areas, Sectors};
use super::histogram::histogram;
use super::loads;
use super::scene::Scene;
use super::tracks::Sheet;
use super::traffic::map_and_data;
use crate::chart::{Chart, Point, Ranges, Style, colour};
use crate::figure::Figure;

/// A map that plays the traffic as filed and as planned, and histograms of the shifts and of the
/// extensions. Without a plan they show the best attempt, and the conflicts that it leaves. With
/// capacities, a map of the sectors and the demand on the worst follow. The first map shows the
/// sectors and the closed areas too.
pub fn deconfliction(problem: &Deconfliction, outcome: &Outcome<Deconfliction>) -> Vec<Figure> {
    let unresolved = outcome.diagnosis().filter(|_| outcome.plan().is_none());
    let plan = outcome.plan().or(unresolved.map(Diagnosis::attempt));
    let scene = Scene {
        filed: problem.traffic(),
        before: problem.conflicts(),
        planned: plan.map(Plan::traffic),
        after: unresolved.map(Diagnosis::conflicts),
    };
    let capacities = problem.capacities();
    let planned = capacities.zip(plan).and_then(|(capacities, plan)| {
        capacities.loads_as_planned(problem.traffic(), plan.traffic()).ok()
    });
    let sectors = capacities.zip(problem.loads()).map(|(capacities, filed)| Sectors {
        capacities,
        filed,
        planned: planned.as_ref(),
    });
    let closed = problem.closed_areas().map_or(&[][..], Airspace::volumes);

    let changes = plan.map_or(&[][..], Plan::changes);
    let shifts = changes.iter().map(|change| change.shift.as_minutes());
    let extensions = changes.iter().map(|change| change.extra_distance.as_nautical_miles());
    let mut charts = vec![
        map(&scene, Areas { sectors, closed }),
        histogram("Departure shifts", "shift, min", shifts.collect()),
        histogram("Route extensions", "extra distance, NM", extensions.collect()),
    ];
    if let Some((sectors, planned)) = sectors.zip(planned.as_ref()) {
        charts.push(loads::map(sectors));
        charts.extend(loads::before_and_after(sectors.filed, planned));
    }
    Figure::all(charts)
}

/// The traffic over its airspace. The traffic alone decides what is in view.
pub(super) fn map(scene: &Scene, areas: Areas) -> Chart {
    let (mut map, mut data) = map_and_data(scene);
    if let Some([longitude, _]) = Sheet::of(scene.filed).middle {
        let view = map.ranges();
        let rings = |volumes: Vec<&Volume>| {
            let stride = loads::stride(&volumes);
            let shapes = volumes.into_iter().map(|volume| loads::drawn(volume, longitude, stride));
            let in_view = shapes.filter(|rings| rings.iter().any(|ring| reaches_into(ring, view)));
            Vec::from_iter(in_view.flatten())
        };
        let traffic = std::mem::take(&mut map.series);
        let sectors = areas.sectors.as_ref().map(Sectors::entered).unwrap_or_default();
        map.add("sectors", colour(0), Style::Faint, rings(sectors));
        map.add("closed areas", colour(3), Style::Area, rings(areas.closed.iter().collect()));
        map.series.extend(traffic);
        map.view = Some(view);
        map.drop_unseen_points();
        areas.add_to(&mut data, longitude);
    }
    Chart { explorer: Some(data.finish()), ..map }
}

/// Whether the box of a ring meets the view.
fn reaches_into(ring: &[Point], view: Ranges) -> bool {
    view.iter().enumerate().all(|(axis, &[low, high])| {
        ring.iter().any(|point| point[axis] >= low) && ring.iter().any(|point| point[axis] <= high)
    })
}
