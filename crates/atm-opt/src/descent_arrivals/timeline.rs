//! One descent by its time to go, laid along any route from the runway back.

use std::f64::consts::SQRT_2;

use atm_arrivals::engine::{Descent, EdgePoint, to_go_at};
use atm_grid::{GridNode, Route, TerminalGrid};
use atm_ocp::Wind;
use atm_ocp::descent::{DescentPoint, Plan};
use atm_types::geometry::lerp;
use atm_types::{Altitude, InvalidInput, Length, Mass};

use super::timing::EdgeTiming;

/// Each list has a value for each point of the descent, the fix first.
#[derive(Debug)]
pub(super) struct Timeline {
    timing: EdgeTiming,
    seconds: Vec<f64>,
    feet: Vec<f64>,
    kilograms: Vec<f64>,
    /// The miles to go if all were flown on one of the grid's eight headings.
    miles: Vec<Vec<f64>>,
}

/// The value of `to` where `from`, which rises, has `value`. Beyond the ends it goes on in a line.
fn convert(value: f64, from: &[f64], to: &[f64]) -> f64 {
    let next = from.partition_point(|&other| other < value).clamp(1, from.len() - 1);
    lerp(to[next - 1], to[next], (value - from[next - 1]) / (from[next] - from[next - 1]))
}

impl Timeline {
    /// `descent` is one in still air, with two points or more.
    pub fn new(descent: &Plan, wind: &Wind, timing: EdgeTiming) -> Result<Self, InvalidInput> {
        let column = |value: &dyn Fn(&DescentPoint) -> f64| {
            Vec::from_iter(descent.points().iter().rev().map(value))
        };
        let seconds = column(&|point| (descent.duration() - point.time).as_seconds());
        let on_heading = |eighth: u8| {
            let mut miles = column(&|point| point.distance_to_go.as_nautical_miles());
            if timing == EdgeTiming::Papers {
                return Ok(miles);
            }
            let gain_kt = column(&|point| {
                let ground = wind.ground_speed(point.altitude, point.tas, 45.0 * f64::from(eighth));
                ground.map_or(f64::NAN, |speed| speed.as_knots() - point.tas.as_knots())
            });
            let mut gained = 0.0;
            for next in 1..miles.len() {
                gained += (gain_kt[next - 1] + gain_kt[next]) / 2.0
                    * (seconds[next] - seconds[next - 1])
                    / 3600.0;
                miles[next] += gained;
            }
            let headway = miles.is_sorted_by(|a, b| a < b);
            headway
                .then_some(miles)
                .ok_or_else(|| InvalidInput::new("it makes no headway against the wind"))
        };
        Ok(Self {
            timing,
            miles: (0..8).map(on_heading).collect::<Result<_, _>>()?,
            feet: column(&|point| point.altitude.as_feet()),
            kilograms: column(&|point| (descent.fuel() - point.fuel).as_kilograms()),
            seconds,
        })
    }

    fn miles_on(&self, heading_deg: u16) -> &[f64] {
        &self.miles[usize::from(heading_deg / 45)]
    }

    /// The seconds to go at each node; `None` if the route leaves the grid's edges or is too long.
    pub fn to_go(&self, route: &Route, grid: &TerminalGrid) -> Option<Vec<f64>> {
        let to_go = to_go_at(self, route.nodes(), grid.spacing())?;
        (to_go.first()? <= self.seconds.last()?).then_some(to_go)
    }

    pub fn fuel(&self, to_go_s: f64) -> Mass {
        Mass::kilograms(convert(to_go_s, &self.seconds, &self.kilograms))
    }
}

impl Descent for Timeline {
    fn to_go_before(&self, to_go_s: f64, heading_deg: u16, cell: Length) -> f64 {
        let is_diagonal = !heading_deg.is_multiple_of(90);
        let cells = if is_diagonal && self.timing != EdgeTiming::Papers { SQRT_2 } else { 1.0 };
        let miles = self.miles_on(heading_deg);
        let to_go_nm = convert(to_go_s, &self.seconds, miles) + cells * cell.as_nautical_miles();
        convert(to_go_nm, miles, &self.seconds)
    }

    fn altitude(&self, to_go_s: f64) -> Altitude {
        Altitude::feet(convert(to_go_s, &self.seconds, &self.feet))
    }

    fn within(&self, [from, to]: [GridNode; 2], [start_s, end_s]: [f64; 2]) -> Vec<EdgePoint> {
        let Some(heading_deg) = from.heading_deg(to) else { return Vec::new() };
        let miles = self.miles_on(heading_deg);
        let [start_nm, end_nm] =
            [start_s, end_s].map(|seconds| convert(seconds, &self.seconds, miles));
        // A point within a second of a node adds nothing.
        let points = (0..miles.len())
            .rev()
            .filter(|&point| (end_s + 1.0..start_s - 1.0).contains(&self.seconds[point]));
        let points = points.map(|point| EdgePoint {
            of_time: (start_s - self.seconds[point]) / (start_s - end_s),
            of_length: (start_nm - miles[point]) / (start_nm - end_nm),
            altitude: Altitude::feet(self.feet[point]),
        });
        points.collect()
    }
}
