//! Traffic: a map that plays, and what a deconfliction changed.

use std::collections::BTreeMap;

use atm_opt::metaheur::Plan;
use atm_opt::separation::Conflicts;
use atm_opt::{Altitude, Traffic, Trajectory};
use serde_json::json;

use super::tracks::{Sheet, some};
use crate::page::chart::{Chart, GREY, Point, Style, colour, rectangle, round_step};
use crate::report::counted;

/// These keep a page under 10 MB.
const MOST_DRAWN: usize = 1500;
const MOST_PLAYED: usize = 40_000;
const MOST_POINTS_PLAYED: usize = 160_000;
const MOST_CONFLICTS: usize = 40_000;
const MOST_AIRPORTS: usize = 60;
const AIRPORT_BELOW: Altitude = Altitude::feet(5000.0);

/// `planned` has the plan and the conflicts that it leaves.
pub fn charts(filed: &Traffic, before: &Conflicts, planned: Option<(&Plan, Option<&Conflicts>)>) -> Vec<Chart> {
    let (sheet, after) = (Sheet::of(filed), planned.and_then(|(_, left)| left));
    let mut title = format!("{}, {} in conflict", counted(filed.len(), "flight"), counted(before.pair_count(), "pair"));
    if planned.is_some() {
        title += &format!(" before and {} after", after.map_or(0, Conflicts::pair_count));
    }
    let mut map = match sheet.middle {
        Some([_, latitude]) => Chart {
            aspect: Some(latitude.to_radians().cos().max(0.2)),
            geographic: true,
            ..Chart::new(title, "longitude", "latitude")
        },
        None => Chart::map(title),
    };
    let drawn = some(filed.flights(), MOST_DRAWN);
    let name = if drawn.len() < filed.len() { format!("{} of the flights", drawn.len()) } else { "flights".to_owned() };
    let (style, most) = if filed.len() > 30 { (Style::Faint, 12) } else { (Style::Line, 100) };
    map.add(name, GREY, style, drawn.flat_map(|flight| sheet.lines(&sheet.track(flight.trajectory(), most))));
    let places = |conflicts: &Conflicts| {
        Vec::from_iter(some(conflicts.episodes(), MOST_CONFLICTS).map(|episode| sheet.place(episode.closest.position)))
    };
    let size = if before.episodes().len() > 1000 { 1.6 } else { 6.0 };
    map.add(
        if planned.is_some() { "conflicts before" } else { "conflicts" },
        colour(4),
        Style::Dots(size),
        [places(before)],
    );
    map.add("airports", colour(2), Style::Squares, [airports(filed, &sheet)]);
    map.add("conflicts after", colour(1), Style::Dots(7.0), after.map(places));
    map.film = Some(film(&map, &sheet, filed, [Some(before), after], planned.map(|(plan, _)| plan.traffic())));
    let changes = planned.map_or(&[][..], |(plan, _)| plan.changes());
    vec![
        map,
        histogram("Departure shifts", "shift, min", changes.iter().map(|change| change.shift.as_minutes())),
        histogram(
            "Route extensions",
            "extra distance, NM",
            changes.iter().map(|change| change.extra_distance.as_nautical_miles()),
        ),
    ]
}

/// The files name none, so they are the busiest places at which flights start or end low.
fn airports(traffic: &Traffic, sheet: &Sheet) -> Vec<Point> {
    let (mut cells, per_unit) =
        (BTreeMap::<[i64; 2], (usize, Point)>::new(), if sheet.middle.is_some() { 5.0 } else { 0.1 });
    let ends = traffic
        .flights()
        .iter()
        .map(|flight| flight.trajectory().points())
        .flat_map(|points| [points[0], points[points.len() - 1]]);
    for place in ends.filter(|end| end.altitude < AIRPORT_BELOW).map(|end| sheet.place(end.position)) {
        let (count, sum) = cells.entry(place.map(|value| (value * per_unit).round() as i64)).or_default();
        (*count, *sum) = (*count + 1, [sum[0] + place[0], sum[1] + place[1]]);
    }
    let mut busy = Vec::from_iter(cells.into_values().filter(|(count, _)| *count >= 3));
    busy.sort_by_key(|(count, _)| std::cmp::Reverse(*count));
    busy.into_iter().take(MOST_AIRPORTS).map(|(count, sum)| sum.map(|total| total / count as f64)).collect()
}

fn film(
    map: &Chart,
    sheet: &Sheet,
    filed: &Traffic,
    conflicts: [Option<&Conflicts>; 2],
    planned: Option<&Traffic>,
) -> String {
    let all =
        filed.flights().iter().chain(planned.into_iter().flat_map(Traffic::flights)).map(|flight| flight.trajectory());
    let start_s = all.clone().map(|one| one.start().as_seconds()).fold(f64::MAX, f64::min).floor();
    let span_s = all.map(|one| one.end().as_seconds() - start_s).fold(0.0, f64::max).ceil();
    let (played, projection) = (some(filed.flights(), MOST_PLAYED), map.projection());
    let (most, pixels) = ((MOST_POINTS_PLAYED / played.len().max(1)).clamp(2, 60), |place| {
        projection(place).map(|value| (10.0 * value) as i64)
    });
    let row = |trajectory: &Trajectory| {
        let points =
            sheet.track(trajectory, most).into_iter().map(|(time_s, place)| ((time_s - start_s) as i64, pixels(place)));
        Vec::from_iter(points.flat_map(|(time_s, [x, y])| [time_s, x, y]))
    };
    let changed = planned.map(|planned| {
        Vec::from_iter(played.clone().map(|flight| {
            Some(planned.get(flight.id().as_str())?.trajectory()).filter(|&new| new != flight.trajectory()).map(row)
        }))
    });
    let [before, after] = conflicts.map(|conflicts| {
        Vec::from_iter(some(conflicts.map_or(&[][..], Conflicts::episodes), MOST_CONFLICTS).map(|episode| {
            let [x, y] = pixels(sheet.place(episode.closest.position));
            [(episode.start.as_seconds() - start_s) as i64, (episode.end.as_seconds() - start_s).ceil() as i64, x, y]
        }))
    });
    let is_whole =
        played.len() == filed.len() && conflicts.iter().flatten().all(|all| all.episodes().len() <= MOST_CONFLICTS);
    let (note, tracks) = (
        if is_whole { "" } else { ", of an even sample" },
        Vec::from_iter(played.map(|flight| row(flight.trajectory()))),
    );
    let dated = sheet.middle.is_some();
    json!({"start": start_s, "span": span_s, "dated": dated, "note": note, "filed": tracks, "planned": changed, "before": before, "after": after}).to_string()
}

/// Of the values that are not zero, in bars about round numbers.
fn histogram(title: &str, axis: &str, values: impl Iterator<Item = f64>) -> Chart {
    let values = Vec::from_iter(values.filter(|&value| value != 0.0));
    let [low, high] = values.iter().fold([0.0_f64; 2], |[low, high], &value| [low.min(value), high.max(value)]);
    let (least, most_bars) = if values.iter().all(|value| value.fract() == 0.0) { (1.0, 200.0) } else { (1e-3, 50.0) };
    let (width, mut counts) = (round_step(high - low, most_bars).max(least), BTreeMap::<i64, f64>::new());
    values.iter().for_each(|value| *counts.entry((value / width).round() as i64).or_default() += 1.0);
    let mut chart = Chart {
        from_zero: true,
        ..Chart::new(format!("{title} of {}", counted(values.len(), "flight")), axis, "flights")
    };
    let bars = counts
        .into_iter()
        .map(|(bar, count)| rectangle([-0.45, 0.45].map(|side| (bar as f64 + side) * width), [0.0, count]));
    chart.add("", colour(0), Style::Area, bars);
    chart
}
