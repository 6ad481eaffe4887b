//! Points that no aircraft could reach.
//!
//! What stays is the longest chain of points in which each can be reached from the one before. So a
//! wrong first point costs one point and not the flight, and a clean flight stays as it is.

use std::borrow::Cow;

use atm_types::{Point, Position};

const FASTEST_NM_PER_S: f64 = 1000.0 / 3600.0;
const STEEPEST_FT_PER_S: f64 = 10_000.0 / 60.0;
const HIGHEST_FT: f64 = 100_000.0;
/// Room for noise in reports that are a second apart.
const NOISE_NM: f64 = 0.5;
const NOISE_FT: f64 = 300.0;
/// The longest run of wrong points that is searched point by point.
const LOOK_BACK: usize = 256;

pub(super) fn without_outliers(points: &[Point]) -> Cow<'_, [Point]> {
    let flyable = |point: &Point| point.altitude.as_feet().abs() <= HIGHEST_FT;
    if points.iter().all(flyable) && points.windows(2).all(|leg| reachable(&leg[0], &leg[1])) {
        return points.into();
    }
    let mut fresh: Vec<Point> = Vec::with_capacity(points.len());
    let mut runs = points.chunk_by(|a, b| a.position == b.position).peekable();
    while let Some(run) = runs.next() {
        // A receiver repeats the last position while it hears none, and then jumps.
        let stale = runs.peek().is_some_and(|next| !within_range(&run[run.len() - 1], &next[0]));
        fresh.extend(run.iter().take(if stale { 1 } else { run.len() }).filter(|point| flyable(point)));
    }
    longest_chain(&fresh).into()
}

fn longest_chain(points: &[Point]) -> Vec<Point> {
    // For each point: the length of the longest chain that ends there, and the point before.
    let mut chains: Vec<(usize, Option<usize>)> = Vec::with_capacity(points.len());
    // For each point: the end of the longest chain up to there.
    let mut leaders: Vec<usize> = Vec::with_capacity(points.len());
    for (index, point) in points.iter().enumerate() {
        let mut best = (1, None);
        let recent = index.saturating_sub(LOOK_BACK);
        let distant = recent.checked_sub(1).map(|last| leaders[last]);
        for before in (recent..index).rev().chain(distant) {
            if chains[leaders[before]].0 < best.0 {
                break;
            }
            if chains[before].0 >= best.0 && reachable(&points[before], point) {
                best = (chains[before].0 + 1, Some(before));
            }
        }
        chains.push(best);
        leaders.push(leaders.last().copied().filter(|&leader| chains[leader].0 >= best.0).unwrap_or(index));
    }
    let mut chain: Vec<Point> =
        std::iter::successors(leaders.last().copied(), |&index| chains[index].1).map(|index| points[index]).collect();
    chain.reverse();
    chain
}

fn reachable(from: &Point, to: &Point) -> bool {
    let seconds = (to.time - from.time).as_seconds();
    (to.altitude - from.altitude).as_feet().abs() <= NOISE_FT + STEEPEST_FT_PER_S * seconds && within_range(from, to)
}

fn within_range(from: &Point, to: &Point) -> bool {
    let range_nm = NOISE_NM + FASTEST_NM_PER_S * (to.time - from.time).as_seconds();
    // No degree is longer than this, which settles most legs without trigonometry.
    let unit_nm = if matches!(from.position, Position::Earth(_)) { 60.05 } else { 1.0 };
    let ([a, b], [c, d]) = (from.position.coordinates(), to.position.coordinates());
    ((a - c).powi(2) + (b - d).powi(2)) * unit_nm * unit_nm <= range_nm * range_nm
        || from.position.distance_to(to.position).is_some_and(|distance| distance.as_nautical_miles() <= range_nm)
}
