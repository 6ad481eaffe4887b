//! A day as it was flown through a live plan.

use atm_metaheur::Replay;
use atm_separation::{Conflicts, Episode};

use super::hours::Hours;
use super::scene::Scene;
use super::traffic::map;
use crate::chart::colour;
use crate::figure::Figure;

/// The conflicts of the unmanaged and of the managed day over time, and a map that plays both.
pub fn replay(day: &Replay, unmanaged: &Conflicts, flown: &Conflicts) -> Vec<Figure> {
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
    Figure::all([hours.chart, map(&scene)])
}
