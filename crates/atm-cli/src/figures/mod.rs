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
