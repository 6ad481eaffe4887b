//! A map of sectors by their load, and demand against capacity.

use std::cmp::Reverse;
use std::collections::HashMap;

use atm_airspace::{Capacities, Loads, Resource, Volume, WindowLoad};
use atm_types::words::counted;

use super::areas::{Areas, Sectors, by_sector};
use crate::chart::{Chart, GREY, Point, Style, colour};
use crate::explorer::MapData;
use crate::figure::Figure;
use crate::simplify::simplify_line;

const RESOURCES_SHOWN: usize = 6;
/// A map has about so many corners at most, which keeps the page small.
const MOST_CORNERS: usize = 150_000;
/// A line of demand has about so many points at most, however short the step between windows.
const MOST_POINTS: usize = 1000;
const DAY_S: f64 = 86_400.0;

/// The sectors whose busiest window has at most `highest` of its capacity.
pub(super) struct Band {
    highest: f64,
    pub name: &'static str,
    pub colour: usize,
}

pub(super) const BANDS: [Band; 4] = [
    Band { highest: 0.7, name: "up to 70 % of capacity", colour: 5 },
    Band { highest: 1.0, name: "up to 100 %", colour: 2 },
    Band { highest: 1.1, name: "up to 110 %", colour: 4 },
    Band { highest: f64::INFINITY, name: "over 110 %", colour: 1 },
];

/// A map of the sectors, coloured by the load of their busiest window. Then demand against capacity
/// for the sectors and airports with the most overload, or else with the fullest window.
pub fn loads(capacities: &Capacities, loads: &Loads) -> Vec<Figure> {
    let demands = worst(loads).into_iter().map(|windows| demand(windows, None));
    let sectors = Sectors { capacities, filed: loads, planned: None };
    Figure::all([map(sectors)].into_iter().chain(demands))
}

/// Demand against capacity for the resources that are worst as filed.
pub(super) fn before_and_after(filed: &Loads, planned: &Loads) -> Vec<Chart> {
    let chart = |windows: &[WindowLoad]| {
        let after = planned.by_resource().find(|after| after[0].resource == windows[0].resource);
        demand(windows, Some(after.unwrap_or_default()))
    };
    worst(filed).into_iter().map(chart).collect()
}

/// The entries of the fullest window as a share of its capacity, if any has one.
pub(super) fn peak_share(windows: &[WindowLoad]) -> Option<f64> {
    let share = |window: &WindowLoad| Some(f64::from(window.entries) / f64::from(window.capacity?));
    windows.iter().filter_map(share).reduce(f64::max)
}

/// The number of the band that holds this share of a capacity.
pub(super) fn band_of(share: f64) -> Option<usize> {
    BANDS.iter().position(|band| share <= band.highest)
}

/// The windows of each of the resources that are most worth a chart.
fn worst(loads: &Loads) -> Vec<&[WindowLoad]> {
    let mut all = Vec::from_iter(loads.by_resource());
    all.sort_by_cached_key(|windows| {
        let overload: u64 = windows.iter().map(|window| u64::from(window.overload())).sum();
        let per_mille = (1e3 * peak_share(windows).unwrap_or(0.0)) as u64;
        Reverse((overload, per_mille, windows.iter().map(|window| window.entries).max()))
    });
    all.truncate(RESOURCES_SHOWN);
    all
}

pub(super) fn map(sectors: Sectors) -> Chart {
    let windows = by_sector(sectors.filed);
    let mut entered = sectors.entered();
    entered.retain(|volume| windows.contains_key(volume.name()));
    let middle = middle_of(&entered);
    let stride = stride(&entered);

    let title = format!("The busiest window of {}, as filed", counted(windows.len(), "sector"));
    let mut map = Chart::earth(title, middle[1]);
    let bands = HashMap::<_, _>::from_iter(
        windows.iter().map(|(&name, windows)| (name, peak_share(windows).and_then(band_of))),
    );
    let rings_in = |band: Option<usize>| {
        let is_in = |volume: &&&Volume| bands[volume.name()] == band;
        let volumes = entered.iter().filter(is_in);
        Vec::from_iter(volumes.flat_map(|volume| drawn(volume, middle[0], stride)))
    };
    // Sectors lie above each other, so the fullest are drawn last.
    map.add("no capacity", GREY, Style::Area, rings_in(None));
    for (number, band) in BANDS.iter().enumerate() {
        map.add(band.name, colour(band.colour), Style::Area, rings_in(Some(number)));
    }
    let borders = entered.iter().flat_map(|volume| drawn(volume, middle[0], stride));
    map.add("", GREY, Style::Faint, borders);
    map.drop_unseen_points();

    let mut data = MapData::new(&map);
    Areas { sectors: Some(sectors), closed: &[] }.add_to(&mut data, middle[0]);
    Chart { explorer: Some(data.finish()), ..map }
}

/// An SVG of these volumes takes one in so many of their corners.
pub(super) fn stride(volumes: &[&Volume]) -> usize {
    let corners: usize = volumes.iter().flat_map(|volume| volume.rings()).map(Vec::len).sum();
    corners.div_ceil(MOST_CORNERS).max(1)
}

/// The mean longitude and latitude, also across the antimeridian.
fn middle_of(volumes: &[&Volume]) -> Point {
    let corners = || volumes.iter().map(|volume| volume.rings()[0][0]);
    let east: f64 = corners().map(|corner| corner.longitude_deg().to_radians().sin()).sum();
    let north: f64 = corners().map(|corner| corner.longitude_deg().to_radians().cos()).sum();
    let latitudes: f64 = corners().map(|corner| corner.latitude_deg()).sum();
    [east.atan2(north).to_degrees(), latitudes / volumes.len().max(1) as f64]
}

/// The rings on the turn of the Earth nearest to `longitude`. SVG fills by winding number, so every
/// outline runs one way and every hole the other.
pub(super) fn drawn(volume: &Volume, longitude: f64, stride: usize) -> Vec<Vec<Point>> {
    let mut rings = volume.drawn_rings();
    for (number, ring) in rings.iter_mut().enumerate() {
        let turn = 360.0 * ((longitude - ring[0][0]) / 360.0).round();
        let cross = |edge: &[Point]| edge[0][0] * edge[1][1] - edge[1][0] * edge[0][1];
        let is_anticlockwise = ring.windows(2).map(cross).sum::<f64>() > 0.0;
        if is_anticlockwise != (number == 0) {
            ring.reverse();
        }
        let kept = ring.iter().step_by(stride.min(ring.len().div_ceil(8))).chain(ring.last());
        *ring = kept.map(|&[east, north]| [east + turn, north]).collect();
    }
    rings
}

/// The entries of one resource's windows as filed, and perhaps as planned.
fn demand(filed: &[WindowLoad], planned: Option<&[WindowLoad]>) -> Chart {
    let midnight_s = (filed[0].start.as_seconds() / DAY_S).floor() * DAY_S;
    let line = |windows: &[WindowLoad], value: fn(&WindowLoad) -> Option<u32>| {
        let point = |window: &WindowLoad| {
            let hours = (window.start.as_seconds() - midnight_s) / 3600.0;
            Some([hours, value(window)?.into()])
        };
        // A line breaks where there is no traffic, and where there is no capacity.
        let joins = |a: &WindowLoad, b: &WindowLoad| b.start <= a.end && value(b).is_some();
        let pieces = windows.chunk_by(joins);
        let drawn = |piece: &[WindowLoad]| {
            let points = Vec::from_iter(piece.iter().filter_map(point));
            if windows.len() <= MOST_POINTS {
                return points;
            }
            simplify_line(&points, 1e-3, MOST_POINTS * piece.len() / windows.len() + 1)
        };
        Vec::from_iter(pieces.map(drawn))
    };
    let title = format!("Demand and capacity: {}", filed[0].resource);
    let mut chart = Chart::new(title, "start of the window, hours UTC", "flights");
    chart.from_zero = true;
    chart.add("capacity", colour(6), Style::Dashed, line(filed, |window| window.capacity));
    chart.add("entries as filed", colour(1), Style::Line, line(filed, |one| Some(one.entries)));
    if let Some(planned) = planned {
        let entries = line(planned, |window| Some(window.entries));
        chart.add("entries as planned", colour(0), Style::Line, entries);
    } else if matches!(filed[0].resource, Resource::Sector(_)) {
        let occupancy = line(filed, |window| Some(window.peak_occupancy));
        chart.add("peak occupancy", colour(2), Style::Line, occupancy);
    }
    chart
}
