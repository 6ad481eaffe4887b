//! A flight as the screen sees it: a few stations, with straight lines between them.

use atm_separation::engine::Track;
use atm_types::geometry::{Vec3, lerp};
use atm_types::{Flight, Time};

use crate::course::Course;
use crate::en_route::{EnRoute, Progress};
use crate::problem::Deconfliction;

/// The places along each box, from -1 to 1, at which the search puts a waypoint. Each is a station,
/// so that routes turn only at stations.
pub(super) const ANCHORS: [f64; 3] = [-1.0, 0.0, 1.0];

/// A point of the filed flight, and the stretch from it to the next.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Station {
    /// From the filed start.
    pub time_s: f32,
    pub ground: [f32; 3],
    pub feet: f32,
    /// The share of a level change that it takes.
    pub lift: f32,
    /// The distance flown en route: none before that part, and all of it after.
    pub flown_nm: f32,
    /// Whether it comes after the extra distance of a longer route. The top of descent is two
    /// stations, one before and one after.
    pub delayed: bool,
    /// How the ground point moves with a mile to the left, and a mile back along the route.
    pub left: [f32; 3],
    pub back: [f32; 3],
    /// How far left of the direct route the filed one is here.
    pub filed_left_nm: f32,
    /// Of the stretch to the next station: how far left it goes, whether it is above the floor, and
    /// whether it is in the terminal area.
    pub leftward_nm: f32,
    pub counts: bool,
    pub terminal: bool,
}

/// The stations are at the ends of the strides, at the ends and the top of the en-route part, and
/// at the anchors.
pub(crate) fn stations(problem: &Deconfliction, flight: &Flight, course: &Course) -> Vec<Station> {
    stations_on(&Track::new(flight, problem.rule()), problem, flight, course)
}

/// The same, where the flight's track is at hand.
pub(super) fn stations_on(
    track: &Track,
    problem: &Deconfliction,
    flight: &Flight,
    course: &Course,
) -> Vec<Station> {
    let trajectory = flight.trajectory();
    let rule = problem.rule();
    let frame = trajectory.frame();
    let mut times: Vec<f64> = track.strides().iter().flat_map(|stride| stride.time).collect();
    let mut top_s = f64::INFINITY;
    if let Some(part) = &course.en_route {
        top_s = part.marks[part.top].point.time.as_seconds();
        times.extend(
            [0, part.top, part.marks.len() - 1]
                .map(|mark| part.marks[mark].point.time.as_seconds()),
        );
        let boxes = problem.waypoint_boxes();
        let waypoints = if course.max_extension_nm > 0.0 { boxes.count() } else { 0 };
        for number in 0..waypoints {
            times.extend(
                ANCHORS.map(|place| time_at(part, boxes.along(number, place) * part.length_nm)),
            );
        }
    }
    times.sort_by(f64::total_cmp);
    times.dedup_by(|next, kept| *next - *kept < 0.05);
    let top = times.partition_point(|&time| time <= top_s);
    if top_s.is_finite() {
        times.insert(top, times[top - 1]);
    }

    let points: Vec<_> =
        times.iter().filter_map(|&time| trajectory.at(Time::seconds(time))).collect();
    let sites: Vec<Vec3> = points.iter().map(|point| point.position.site()).collect();
    let unit_nm = if frame.curvature() > 0.0 { 1.0 / frame.curvature() } else { 1.0 };
    let station = |index: usize| {
        let site = sites[index];
        let next = (index + 1).min(points.len() - 1);
        let ground = frame.ground(site);
        let middle_s = (times[index] + times[next]) / 2.0;
        let stride = track.strides().partition_point(|stride| stride.time[1] < middle_s);
        let feet = points[index].altitude.as_feet();
        let mut station = Station {
            time_s: (times[index] - trajectory.start().as_seconds()) as f32,
            ground: ground.to_f32(),
            feet: feet as f32,
            delayed: index >= top,
            counts: track.strides().get(stride).is_some_and(|stride| stride.time[0] <= middle_s),
            terminal: (feet + points[next].altitude.as_feet()) / 2.0
                < rule.terminal_ceiling().as_feet(),
            ..Station::default()
        };
        if let Some(part) = &course.en_route {
            let Progress { flown_nm, lift } = part.progress_at(points[index].time);
            // A longer route lags behind the filed one before the top of descent, and leads after
            // it.
            let (toward, sign) =
                if station.delayed { (next, -1.0) } else { (index.saturating_sub(1), 1.0) };
            let step = |direction| frame.ground(frame.displaced(site, direction, 1.0)) - ground;
            station.left = step(part.left).to_f32();
            station.back = (step((sites[toward] - site).unit()).unit() * sign).to_f32();
            station.filed_left_nm = ((site - part.corners[0].site).dot(part.left) * unit_nm) as f32;
            station.leftward_nm = ((sites[next] - site).dot(part.left) * unit_nm) as f32;
            station.flown_nm = flown_nm as f32;
            station.lift = lift as f32;
        }
        station
    };
    (0..points.len()).map(station).collect()
}

/// When the filed flight has flown this far en route.
fn time_at(part: &EnRoute, flown_nm: f64) -> f64 {
    let next =
        part.marks.partition_point(|mark| mark.flown_nm < flown_nm).clamp(1, part.marks.len() - 1);
    let from = part.marks[next - 1];
    let to = part.marks[next];
    let share = ((flown_nm - from.flown_nm) / (to.flown_nm - from.flown_nm).max(1e-12)).min(1.0);
    lerp(from.point.time.as_seconds(), to.point.time.as_seconds(), share)
}
