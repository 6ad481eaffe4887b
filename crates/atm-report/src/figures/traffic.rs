//! A map of traffic and its conflicts.

use std::collections::BTreeMap;

use atm_separation::Conflicts;
use atm_types::words::counted;
use atm_types::{Altitude, Traffic};

use super::scene::{MOST_CONFLICTS, Scene};
use super::some;
use super::tracks::Sheet;
use crate::chart::{Chart, GREY, Point, Style, colour};
use crate::explorer::MapData;
use crate::figure::Figure;

const MOST_DRAWN: usize = 1500;
const MOST_AIRPORTS: usize = 60;
const AIRPORT_BELOW: Altitude = Altitude::feet(5000.0);

/// A map of the flights and their conflicts. On a [`Page`](crate::Page), the reader can play
/// it, move and search it, and click on a conflict.
pub fn detection(traffic: &Traffic, conflicts: &Conflicts) -> Vec<Figure> {
    Figure::all([map(&Scene { filed: traffic, before: conflicts, planned: None, after: None })])
}

pub(super) fn map(scene: &Scene) -> Chart {
    let (map, data) = map_and_data(scene);
    Chart { explorer: Some(data.finish()), ..map }
}

/// The map and the data to explore it, to both of which more can be added.
pub(super) fn map_and_data(scene: &Scene) -> (Chart, MapData) {
    let Scene { filed, before, planned, after } = *scene;
    let sheet = Sheet::of(filed);
    let mut title = format!(
        "{}, {} in conflict",
        counted(filed.len(), "flight"),
        counted(before.pair_count(), "pair")
    );
    if planned.is_some() {
        title += &format!(" before and {} after", after.map_or(0, Conflicts::pair_count));
    }
    let mut map = flights_on(&sheet, title, filed);

    let places = |conflicts: &Conflicts| {
        Vec::from_iter(
            some(conflicts.episodes(), MOST_CONFLICTS)
                .map(|episode| sheet.place(episode.closest.position)),
        )
    };
    let name = if planned.is_some() { "conflicts before" } else { "conflicts" };
    let size = if before.episodes().len() > 1000 { 1.6 } else { 6.0 };
    map.add(name, colour(4), Style::Dots(size), [places(before)]);
    let mut marks = Chart::default();
    marks.add("airports", colour(2), Style::Squares, [airports(filed, &sheet)]);
    map.series.extend_from_slice(&marks.series);
    map.add("conflicts after", colour(1), Style::Dots(7.0), after.map(places));

    let mut data = MapData::new(&map);
    data.set_marks(&marks);
    scene.add_to(&mut data, &sheet);
    (map, data)
}

/// A map with some of the flights.
pub(super) fn flights_on(sheet: &Sheet, title: String, filed: &Traffic) -> Chart {
    let mut map = match sheet.middle {
        Some([_, latitude]) => Chart::earth(title, latitude),
        None => Chart::map(title),
    };

    let drawn = some(filed.flights(), MOST_DRAWN);
    let name = if drawn.len() < filed.len() {
        format!("{} of the flights", drawn.len())
    } else {
        "flights".to_owned()
    };
    let (style, most_points) =
        if filed.len() > 30 { (Style::Faint, 12) } else { (Style::Line, 100) };
    map.add(
        name,
        GREY,
        style,
        drawn.flat_map(|flight| sheet.lines(&sheet.track(flight.trajectory(), &[], most_points))),
    );
    map.drop_unseen_points();
    map
}

/// The places that fall into one cell of the map.
#[derive(Default)]
struct Cluster {
    count: usize,
    sum: Point,
}

/// Traffic has no places of airports, so they are the busiest places at which flights start or end
/// low.
fn airports(traffic: &Traffic, sheet: &Sheet) -> Vec<Point> {
    let cells_per_unit = if sheet.middle.is_some() { 5.0 } else { 0.1 };
    let mut cells = BTreeMap::<[i64; 2], Cluster>::new();
    let tracks = traffic.flights().iter().map(|flight| flight.trajectory().points());
    let ends = tracks.flat_map(|points| [points[0], points[points.len() - 1]]);
    for place in
        ends.filter(|end| end.altitude < AIRPORT_BELOW).map(|end| sheet.place(end.position))
    {
        let cluster =
            cells.entry(place.map(|value| (value * cells_per_unit).round() as i64)).or_default();
        cluster.count += 1;
        cluster.sum = [cluster.sum[0] + place[0], cluster.sum[1] + place[1]];
    }
    let mut busy = Vec::from_iter(cells.into_values().filter(|cluster| cluster.count >= 3));
    busy.sort_by_key(|cluster| std::cmp::Reverse(cluster.count));
    let middle = |cluster: Cluster| cluster.sum.map(|total| total / cluster.count as f64);
    busy.into_iter().take(MOST_AIRPORTS).map(middle).collect()
}
