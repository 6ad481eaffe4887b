//! From a free-flight problem to disjoint trajectories on one graph for each aircraft.
//!
//! The approaches are the first vertices of every graph, and the source comes next.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicUsize, Ordering};

use atm_grid::{BaseNetwork, Place};
use atm_types::parallel::*;
use atm_types::{
    Altitude, Flight, InvalidInput, Length, Run, Size, SizeLimits, Speed, TimeSpan, Traffic,
    Trajectory,
};
use petgraph::graph::NodeIndex;
use rustc_hash::FxHashMap;

use super::arc_cost::durations;
use super::arcs::Leg;
use super::flyability::{SPEED_LIMIT, SPEED_LIMIT_BELOW};
use super::same_place::is_same;
use super::{Aircraft, Approach, FreeFlight, Grid};
use crate::halt::Halt;
use crate::network::Traversal;
use crate::{Commodity, DisjointTrajectories, Network, Plan};

/// Arcs are counted against the limit, which all threads share, and the clock is read, so many at a
/// time.
const BATCH: usize = 1 << 16;
/// An intercept may pass its limit by this much, which is rounding.
const ROUNDING_DEG: f64 = 1e-7;

/// One aircraft's base network, as it is gathered.
pub(super) struct Builder<'a> {
    problem: &'a FreeFlight,
    pub index: usize,
    grid: Grid,
    pub base: BaseNetwork<'a>,
    pub places: Vec<Place>,
    vertices: FxHashMap<[i32; 3], u32>,
    traversals: Vec<Traversal>,
    used: &'a AtomicUsize,
    run: &'a Run,
}

impl Builder<'_> {
    pub fn aircraft(&self) -> &Aircraft {
        &self.problem.scenario().aircraft()[self.index]
    }

    /// The approaches that it may take.
    pub fn approaches(&self) -> Vec<u32> {
        let all = (0..).zip(self.problem.scenario().approaches());
        all.filter(|(_, approach)| self.aircraft().may_take(approach.name()))
            .map(|(vertex, _)| vertex)
            .collect()
    }

    /// The vertex at a point of the lattice, if that is in the airspace and no approach's place.
    pub fn vertex(&mut self, point: [i32; 3]) -> Option<u32> {
        if let Some(&known) = self.vertices.get(&point) {
            return Some(known);
        }
        let approaches = self.problem.scenario().approaches();
        self.places.push(self.base.place(point).filter(|&place| {
            approaches.iter().all(|approach| !is_same(approach.place(), place))
        })?);
        self.vertices.insert(point, self.places.len() as u32 - 1);
        Some(self.places.len() as u32 - 1)
    }

    fn durations(&self, length: Length, ends: [u32; 2]) -> Vec<(u32, f64)> {
        let longest = *self.aircraft().arrival_window().end() - self.aircraft().release();
        let model = &*self.problem.models[self.index];
        let altitudes = ends.map(|end| self.places[end as usize].altitude());
        let mut ways = durations(model, &self.grid, longest, length, altitudes);
        let lowest = if altitudes[0] < altitudes[1] { altitudes[0] } else { altitudes[1] };
        if self.problem.scenario().speed_limit && lowest < SPEED_LIMIT_BELOW {
            ways.retain(|&(seconds, _)| self.keeps_cas(ends, seconds, lowest, SPEED_LIMIT));
        }
        ways
    }

    /// Whether an arc that takes so many seconds is no faster than `most` at this altitude.
    fn keeps_cas(&self, ends: [u32; 2], seconds: u32, altitude: Altitude, most: Speed) -> bool {
        let [from, to] = ends.map(|end| self.places[end as usize]);
        let leg = Leg { from, to, duration: TimeSpan::seconds(seconds.into()) };
        let model = &self.problem.models[self.index];
        model.calibrated_airspeed(leg.true_airspeed(), altitude).is_some_and(|cas| cas <= most)
    }

    /// Adds an arc of any shape, in the durations that are `wanted`.
    pub fn join(&mut self, [from, to]: [u32; 2], wanted: impl Fn(u32) -> bool) {
        let scenario = self.problem.scenario();
        let ends = [from, to].map(|end| self.places[end as usize]);
        let approach = scenario.approaches().get(to as usize);
        if let Some(approach) = approach
            && approach.intercept_deg(ends[0]) > Some(approach.max_intercept_deg() + ROUNDING_DEG)
        {
            return;
        }
        let mut ways = self.durations(ends[0].distance_to(ends[1]), [from, to]);
        ways.retain(|&(seconds, _)| wanted(seconds));
        if let Some(most) = approach.and_then(Approach::max_cas) {
            let altitude = ends[1].altitude();
            ways.retain(|&(seconds, _)| self.keeps_cas([from, to], seconds, altitude, most));
        }
        if let Some(cells) = ways.first().and_then(|_| scenario.airspace().cost(ends[0], ends[1])) {
            self.traversals.extend(ways.into_iter().map(|(seconds, kg)| Traversal {
                from,
                to,
                seconds,
                cost: scenario.fuel_weight * kg + cells,
            }));
        }
    }

    /// Adds the base network's arcs among `points`, and from them to the approaches, that are
    /// `wanted` by their ends and seconds. Without seconds it is asked whether any could be.
    pub fn join_all(
        &mut self,
        points: &[[i32; 3]],
        wanted: impl Fn([u32; 2], Option<u32>) -> bool,
    ) -> Result<(), Halt> {
        let (points, vertices): (Vec<[i32; 3]>, Vec<u32>) =
            points.iter().filter_map(|&point| Some((point, self.vertex(point)?))).unzip();
        let mut known = FxHashMap::default();
        let mut found = Vec::new();
        let weight = self.problem.scenario().fuel_weight;
        // In batches, a list that turns out too long is never copied to grow.
        let most = Size::Graph.limit();
        let mut batches = Vec::new();
        let mut fits = |batch: &mut Vec<Traversal>| {
            let count = batch.len();
            batches.push(batch.clone());
            batch.clear();
            self.used.fetch_add(count, Ordering::Relaxed) + count <= most
        };
        let mut seen = 0_usize;
        let visited = self.base.visit_arcs(&points, |ends, length, cells| {
            seen += 1;
            if seen.is_multiple_of(BATCH) && self.run.limit_reached().is_some() {
                return ControlFlow::Break(());
            }
            if !wanted(ends.map(|end| vertices[end]), None) {
                return ControlFlow::Continue(());
            }
            // Arcs of one length between the same two levels have the same durations and fuel.
            let [from, to] = ends.map(|end| vertices[end]);
            let shape = (length.as_metres().to_bits(), ends.map(|end| points[end][2]));
            let ways = known.entry(shape).or_insert_with(|| self.durations(length, [from, to]));
            let mut ways =
                ways.iter().filter(|&&(seconds, _)| wanted([from, to], Some(seconds))).peekable();
            if let Some(cells) = ways.peek().and_then(|_| cells()) {
                found.extend(ways.map(|&(seconds, kg)| Traversal {
                    from,
                    to,
                    seconds,
                    cost: weight * kg + cells,
                }));
            }
            if found.len() < BATCH || fits(&mut found) {
                ControlFlow::Continue(())
            } else {
                ControlFlow::Break(())
            }
        });
        Halt::check(self.run)?;
        if visited.is_break() || !fits(&mut found) {
            let error = Size::Graph.exceeded("use coarser steps or shorter arcs");
            return Err(error.at(format_args!("steps of {}", self.grid)).into());
        }
        batches.push(std::mem::take(&mut self.traversals));
        self.traversals = batches.concat();
        for (to, from) in self
            .approaches()
            .into_iter()
            .flat_map(|to| vertices.iter().map(move |&from| (to, from)))
        {
            let tail = self.places[from as usize];
            let head = self.places[to as usize];
            if self.base.allows(tail.distance_to(head), head.altitude() - tail.altitude()) {
                self.join([from, to], |seconds| wanted([from, to], Some(seconds)));
            }
        }
        Ok(())
    }

    /// The commodity with all arcs of the grid.
    pub fn whole_grid(mut self) -> Result<Commodity, Halt> {
        self.join_all(&self.base.vertices()?, |_, _| true)?;
        Ok(self.finish()?)
    }

    pub fn finish(self) -> Result<Commodity, InvalidInput> {
        let scenario = self.problem.scenario();
        let one = self.aircraft();
        let network = Network::of(self.places.len(), &self.traversals)
            .with_places(self.places.iter().copied())?;
        let source = NodeIndex::new(scenario.approaches().len());
        let window = one.arrival_window();
        let cost = scenario.arrival_cost(one);
        let mut commodity = Commodity::new(
            one.id().clone(),
            network,
            source,
            one.release(),
            self.approaches().into_iter().map(NodeIndex::from),
            *window.end(),
        )
        .with_earliest_arrival(*window.start())
        .with_arrival_cost(move |_, time| cost(time));
        if let Some(degrees) = scenario.max_turn_deg {
            commodity = commodity.with_max_turn_deg(degrees);
        }
        if let Some(knots) = scenario.max_speed_change_kt {
            commodity = commodity.with_max_speed_change(Speed::knots(knots));
        }
        commodity.agility = scenario.agility();
        Ok(commodity)
    }
}

impl FreeFlight {
    /// The problem on the whole of a grid, as in section 5.1. Fails if the grid is invalid or too
    /// large.
    ///
    /// The checker lets manoeuvres follow each other as fast as the scenario's own grids do. So
    /// make a grid with shorter steps of time one of the scenario's. Under a limit on bank or
    /// acceleration, a corner may use half of its shorter arc, which is stricter than the checker.
    pub fn on_grid(&self, grid: &Grid) -> Result<DisjointTrajectories, InvalidInput> {
        Halt::never(|run| self.on_grid_within(grid, run))
    }

    pub(super) fn on_grid_within(
        &self,
        grid: &Grid,
        run: &Run,
    ) -> Result<DisjointTrajectories, Halt> {
        crate::seconds::span("the time step", grid.time(), 1.0)?;
        let commodities = self.build(grid, run, |builder| builder.whole_grid())?;
        Ok(self.disjoint(commodities)?)
    }

    /// Something for each aircraft, in parallel.
    pub(super) fn build<T: Send>(
        &self,
        grid: &Grid,
        run: &Run,
        make: impl Fn(Builder) -> Result<T, Halt> + Sync,
    ) -> Result<Vec<T>, Halt> {
        let scenario = self.scenario();
        let used = AtomicUsize::new(0);
        let sizes = SizeLimits::current();
        let made = scenario.aircraft().par_iter().enumerate().map(|(index, one)| {
            Halt::check(run)?;
            let places = Vec::from_iter(
                scenario.approaches().iter().map(|approach| approach.place()).chain([one.source()]),
            );
            let base = scenario.base_network(one.source(), grid)?;
            let vertices = FxHashMap::from_iter([([0; 3], places.len() as u32 - 1)]);
            sizes.apply(|| {
                make(Builder {
                    problem: self,
                    index,
                    grid: *grid,
                    base,
                    places,
                    vertices,
                    traversals: Vec::new(),
                    used: &used,
                    run,
                })
            })
        });
        made.collect()
    }

    pub(super) fn disjoint(
        &self,
        commodities: Vec<Commodity>,
    ) -> Result<DisjointTrajectories, InvalidInput> {
        let problem = self.clone();
        let trajectories =
            DisjointTrajectories::new(commodities)?.with_minima(self.scenario().minima())?;
        Ok(trajectories.with_arrival_separation(move |leader, follower| {
            let [leader, follower] = [leader, follower]
                .map(|(one, vertex)| (one, &problem.scenario().approaches()[vertex.index()]));
            problem.runway_separation(leader, follower)
        }))
    }

    /// A plan of a problem that [`on_grid`](Self::on_grid) gave, as one of free flight. Fails if
    /// either is for other aircraft, or the graph lacks one of the plan's vertices.
    pub fn plan_of(
        &self,
        on_grid: &DisjointTrajectories,
        plan: &Plan,
    ) -> Result<super::Plan, InvalidInput> {
        let ids = on_grid.commodities().iter().map(Commodity::id);
        if plan.trajectories().len() != self.models.len()
            || !ids.eq(self.scenario().aircraft().iter().map(Aircraft::id))
        {
            return Err(InvalidInput::new("the plan or the graph is for other aircraft"));
        }
        let flights =
            on_grid.commodities().iter().zip(plan.trajectories()).zip(0..self.models.len()).map(
                |((one, visits), index)| {
                    let points: Option<Vec<_>> = visits
                        .iter()
                        .map(|visit| Some(one.network().place(visit.vertex())?.at(visit.time())))
                        .collect();
                    let trajectory = Trajectory::new(
                        points.ok_or_else(|| InvalidInput::new("the plan is of another graph"))?,
                    )?;
                    Ok(Flight::new(one.id().clone(), trajectory)
                        .with_wake(self.wake(index).clone()))
                },
            );
        Traffic::new(flights.collect::<Result<Vec<_>, InvalidInput>>()?).map(super::Plan::new)
    }
}
