//! Where an aircraft is between the nodes of its route, and how high.

use atm_grid::GridNode;
use atm_types::geometry::lerp;
use atm_types::{Altitude, InvalidInput, Length, Point, Position, Time, Trajectory};
use serde::{Deserialize, Serialize};

use crate::descent::{Descent, to_go_at};

/// One point of a vertical profile. It is stored as a list of its three numbers.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(from = "[f64; 3]", into = "[f64; 3]")]
pub(crate) struct ProfilePoint {
    pub time_s: f64,
    /// 2.5 is halfway along the third edge.
    pub edges_flown: f64,
    pub altitude_ft: f64,
}

impl From<[f64; 3]> for ProfilePoint {
    fn from([time_s, edges_flown, altitude_ft]: [f64; 3]) -> Self {
        Self { time_s, edges_flown, altitude_ft }
    }
}

impl From<ProfilePoint> for [f64; 3] {
    fn from(point: ProfilePoint) -> Self {
        [point.time_s, point.edges_flown, point.altitude_ft]
    }
}

/// One aircraft on its way to the runway.
#[derive(Clone, Debug)]
pub(crate) struct Passage {
    nodes: Vec<GridNode>,
    /// There is one at each node.
    points: Vec<ProfilePoint>,
    has_altitudes: bool,
}

impl Passage {
    /// Of an aircraft that passes `nodes` at `times_s`, and flies `descent` to the last of them.
    pub fn new(
        nodes: &[GridNode],
        times_s: &[f64],
        descent: Option<&dyn Descent>,
        cell: Length,
    ) -> Self {
        let profile = descent.and_then(|descent| profile(descent, nodes, times_s, cell));
        Self::with_profile(nodes, times_s, profile)
    }

    /// Without a profile, the aircraft flies each edge at a constant speed, at an unknown altitude.
    pub fn with_profile(
        nodes: &[GridNode],
        times_s: &[f64],
        profile: Option<Vec<ProfilePoint>>,
    ) -> Self {
        let at_node = |(edges, &time_s): (usize, &f64)| ProfilePoint {
            time_s,
            edges_flown: edges as f64,
            altitude_ft: 0.0,
        };
        Self {
            nodes: nodes.to_vec(),
            has_altitudes: profile.is_some(),
            points: profile.unwrap_or_else(|| times_s.iter().enumerate().map(at_node).collect()),
        }
    }

    pub fn has_altitudes(&self) -> bool {
        self.has_altitudes
    }

    pub fn into_profile(self) -> Option<Vec<ProfilePoint>> {
        self.has_altitudes.then_some(self.points)
    }

    pub fn delayed(&self, late_s: f64) -> Self {
        let mut delayed = self.clone();
        delayed.points.iter_mut().for_each(|point| point.time_s += late_s);
        delayed
    }

    /// The part on the first edge.
    pub fn on_first_edge(mut self) -> Self {
        self.points.retain(|point| point.edges_flown <= 1.0);
        self
    }

    /// In the plane of the grid, with its times counted from `origin_s`.
    pub fn trajectory(&self, cell: Length, origin_s: f64) -> Result<Trajectory, InvalidInput> {
        let point = |point: &ProfilePoint| {
            let edge = (point.edges_flown as usize).min(self.nodes.len().saturating_sub(2));
            let share = point.edges_flown - edge as f64;
            let from = self.nodes[edge];
            let to = self.nodes.get(edge + 1).unwrap_or(&from);
            let nm =
                |from: u16, to: u16| lerp(from.into(), to.into(), share) * cell.as_nautical_miles();
            let position = Position::plane(nm(from.x, to.x), nm(from.y, to.y))?;
            let time = Time::seconds(point.time_s - origin_s);
            Ok(Point::new(time, position, Altitude::feet(point.altitude_ft)))
        };
        Trajectory::new(self.points.iter().map(point).collect::<Result<Vec<_>, InvalidInput>>()?)
    }
}

fn profile(
    descent: &dyn Descent,
    nodes: &[GridNode],
    times_s: &[f64],
    cell: Length,
) -> Option<Vec<ProfilePoint>> {
    let to_go = to_go_at(descent, nodes, cell)?;
    let mut points = Vec::new();
    for (place, &time_s) in times_s.iter().enumerate() {
        let altitude_ft = descent.altitude(to_go[place]).as_feet();
        points.push(ProfilePoint { time_s, edges_flown: place as f64, altitude_ft });
        let Some(&next) = nodes.get(place + 1) else { break };
        let within = descent.within([nodes[place], next], [to_go[place], to_go[place + 1]]);
        points.extend(within.into_iter().map(|point| ProfilePoint {
            time_s: lerp(time_s, times_s[place + 1], point.of_time),
            edges_flown: place as f64 + point.of_length,
            altitude_ft: point.altitude.as_feet(),
        }));
    }
    Some(points)
}
