//! An arrival plan as 4D trajectories, and its fuel.

use atm_arrivals::engine::{Descent, EdgePoint};
use atm_arrivals::{Aircraft, ArrivalTrees, Plan};
use atm_grid::{Route, TerminalGrid};
use atm_types::geometry::Arc;
use atm_types::{Altitude, Flight, InvalidInput, Mass, Point, Time, Traffic, Trajectory};

use super::DescentProfiles;
use super::timeline::Timeline;

/// An aircraft with a profile in place of a type is taken to descend at this angle.
const SLOPE_DEG: f64 = 3.0;

/// The fuel that one of the problem's aircraft burns from its entry to the runway's node; `None`
/// unless it has a type, the problem has [`DescentProfiles`], and it can fly the route.
pub fn fuel(problem: &ArrivalTrees, aircraft: &Aircraft, route: &Route) -> Option<Mass> {
    let timeline = DescentProfiles::of(problem)?.timeline(aircraft).ok()??;
    Some(timeline.fuel(*timeline.to_go(route, problem.area().grid())?.first()?))
}

/// The plan's aircraft from their entries to the runway's node, at the plan's times. They are on
/// the Earth if the grid has a centre, and else in the plane. One without a descent of
/// [`DescentProfiles`] descends at 3°. Left-over aircraft are not among them.
///
/// Fails if an aircraft is not in the problem or cannot fly its route.
pub fn traffic(problem: &ArrivalTrees, plan: &Plan) -> Result<Traffic, InvalidInput> {
    let own = DescentProfiles::of(problem);
    let plain = DescentProfiles::default();
    let flights = problem.hand_over(plan)?.into_iter().filter_map(|flown| {
        let aircraft = problem.aircraft().iter().find(|one| one.id() == flown.id())?;
        let timeline = own.and_then(|own| own.timeline(aircraft).ok()?);
        let path = own.unwrap_or(&plain).trajectory(
            timeline.as_deref(),
            flown.route(),
            &Vec::from_iter(flown.times()),
            problem.area().grid(),
        );
        let flight =
            path.map(|path| Flight::new(flown.id().clone(), path).with_wake(flown.wake().clone()));
        Some(flight.map_err(|error| error.about("aircraft", flown.id())))
    });
    Traffic::new(flights.collect::<Result<Vec<_>, _>>()?)
}

impl DescentProfiles {
    fn trajectory(
        &self,
        timeline: Option<&Timeline>,
        route: &Route,
        times: &[Time],
        grid: &TerminalGrid,
    ) -> Result<Trajectory, InvalidInput> {
        let nodes = route.nodes();
        let descent = timeline.and_then(|timeline| Some((timeline, timeline.to_go(route, grid)?)));
        let mut points = Vec::new();
        for (place, (&node, &time)) in nodes.iter().zip(times).enumerate() {
            let position = grid.position(node);
            let Some((timeline, to_go)) = &descent else {
                let ahead = grid.spacing() * Route::new(nodes[place..].iter().copied()).cells();
                points.push(Point::new(
                    time,
                    position,
                    Altitude::feet(self.settings.final_ft) + ahead * SLOPE_DEG.to_radians().tan(),
                ));
                continue;
            };
            points.push(Point::new(time, position, timeline.altitude(to_go[place])));
            let Some(&next) = nodes.get(place + 1) else { break };
            let frame = position.frame();
            let duration = times[place + 1] - time;
            let edge = Arc::new(frame, position.site(), grid.position(next).site());
            for EdgePoint { of_time, of_length, altitude } in
                timeline.within([node, next], [to_go[place], to_go[place + 1]])
            {
                points.push(Point::new(
                    time + duration * of_time,
                    frame.position(edge.at(of_length)),
                    altitude,
                ));
            }
        }
        Trajectory::new(points)
    }
}
