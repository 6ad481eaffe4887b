//! What each model's report shows. The first chart of each is its main figure.

pub mod arrivals;
pub mod convergence;
pub mod descent;
pub mod free_flight;
pub mod routing;
pub mod schedules;
mod tracks;
pub mod traffic;

use atm_opt::grid::Place;

use crate::page::chart::Point;

/// Seen from above.
fn ground(place: Place) -> Point {
    let [x, y, _] = place.coordinates();
    [x, y]
}

/// The first and the last of each unbroken run of filled cells in a row, which is drawn as one rectangle.
fn filled_runs(cells: u32, is_filled: impl Fn(u32) -> bool) -> Vec<[f64; 2]> {
    let filled = Vec::from_iter((0..cells).filter(|&cell| is_filled(cell)));
    filled.chunk_by(|a, b| a + 1 == *b).map(|run| [run[0], run[run.len() - 1]].map(f64::from)).collect()
}
