//! A day as it was flown through a live plan.

use atm_airspace::Airspace;
use atm_metaheur::{Deconfliction, Replay};
use atm_separation::{Conflicts, Episode};

use super::areas::{Areas, Sectors};
use super::changes::map;
use super::hours::Hours;
use super::scene::Scene;
use crate::chart::colour;
use crate::figure::Figure;

/// The conflicts of the unmanaged and of the managed day over time, and a map that plays both.
pub fn replay(day: &Replay, unmanaged: &Conflicts, flown: &Conflicts) -> Vec<Figure> {
    over_areas(day, unmanaged, flown, Areas::default())
}

/// The same, with the problem's sectors and closed areas on the map.
#[doc(hidden)]
pub fn replay_in_airspace(
    problem: &Deconfliction,
    day: &Replay,
    unmanaged: &Conflicts,
    flown: &Conflicts,
) -> Vec<Figure> {
    let loads = |traffic| problem.capacities()?.loads(traffic).ok();
    let unmanaged_loads = loads(&day.unmanaged);
    let flown_loads = loads(&day.flown);
    let sectors = problem
        .capacities()
        .zip(unmanaged_loads.as_ref())
        .map(|(capacities, filed)| Sectors { capacities, filed, planned: flown_loads.as_ref() });
    let closed = problem.closed_areas().map_or(&[][..], Airspace::volumes);
    over_areas(day, unmanaged, flown, Areas { sectors, closed })
}

fn over_areas(day: &Replay, unmanaged: &Conflicts, flown: &Conflicts, areas: Areas) -> Vec<Figure> {
    let title = format!(
        "Pairs in conflict: {} unmanaged, {} with live replanning",
        unmanaged.pair_count(),
        flown.pair_count()
    );
    let mut hours = Hours::new(&title, "number an hour", &day.unmanaged);
    let start = |episodes: &[Episode]| (episodes[0].start, 1.0);
    hours.add("conflicts, unmanaged", colour(1), unmanaged.by_pair().map(start));
    hours.add("amendments", colour(2), day.amendments.iter().map(|one| (one.issued, 1.0)));
    hours.add("conflicts, as flown", colour(0), flown.by_pair().map(start));
    let scene = Scene {
        filed: &day.unmanaged,
        before: unmanaged,
        planned: Some(&day.flown),
        after: Some(flown),
    };
    Figure::all([hours.chart, map(&scene, areas)])
}
