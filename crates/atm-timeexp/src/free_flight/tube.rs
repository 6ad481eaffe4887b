//! The neighbourhood of a plan: sections 5.2 and 5.3.
//!
//! A *tube* is the set of a finer grid's nodes that are near a trajectory, in space and in time.
//! The trajectory is drawn as a line in those four dimensions, and each node of the line opens a
//! box round itself. The old arcs are added too, so the old plan is always in the new graph.

use atm_grid::{Place, bresenham};
use atm_types::{InvalidInput, Run, Trajectory};
use rustc_hash::FxHashMap;

use super::Tube;
use super::graph::Builder;
use super::part::Part;
use super::same_place::is_same;
use crate::halt::Halt;
use crate::{Commodity, DisjointTrajectories, Plan, Visit};

/// A period that leaves a whole trajectory as it is, since all that lies before a period stays.
pub(super) const NEVER: [i64; 2] = [i64::MAX; 2];

/// The seconds from `first` to `last`.
#[derive(Clone, Copy)]
struct Span {
    first: i64,
    last: i64,
}

impl Span {
    fn around(time_s: i64, reach_s: i64) -> Self {
        Self { first: time_s - reach_s, last: time_s + reach_s }
    }

    #[inline]
    fn overlaps(self, other: Self) -> bool {
        self.first <= other.last && other.first <= self.last
    }
}

/// The times at which a vertex is in the tube.
#[derive(Clone, Default)]
struct Times(Vec<Span>);

impl Times {
    fn add(&mut self, new: Span) {
        match self.0.iter_mut().find(|span| span.overlaps(new)) {
            Some(span) => {
                *span = Span { first: span.first.min(new.first), last: span.last.max(new.last) };
            }
            None => self.0.push(new),
        }
    }

    #[inline]
    fn overlap(&self, other: Span) -> bool {
        self.0.iter().any(|span| span.overlaps(other))
    }
}

impl Part {
    /// The problem in the tubes round its flights, which are on the tube's grid and become the
    /// start. Only what lies in `period_s` is refined.
    pub fn in_tubes(
        &self,
        tube: &Tube,
        period_s: [i64; 2],
        run: &Run,
    ) -> Result<DisjointTrajectories, Halt> {
        let built = self.problem.build(&tube.grid, run, |builder| {
            let trajectory = self.flights.flights()[builder.index].trajectory();
            let period_s = if self.held[builder.index] { NEVER } else { period_s };
            around(builder, trajectory, tube, period_s)
        });
        let (commodities, start): (Vec<_>, Vec<_>) = built?.into_iter().unzip();
        Ok(self.problem.disjoint(commodities)?.with_start(Plan::new(start)))
    }
}

/// One aircraft's commodity in the tube round `old`, and `old` as a trajectory of that commodity.
pub(super) fn around(
    mut builder: Builder,
    old: &Trajectory,
    tube: &Tube,
    [from_s, to_s]: [i64; 2],
) -> Result<(Commodity, Vec<Visit>), Halt> {
    let release_s = old.start().as_seconds().round() as i64;
    let step_s = tube.grid.step_s();
    let reach = tube.reach();
    let reach_s = i64::from(reach[3]) * step_s;
    let mut visits = Vec::new();
    let mut corners = Vec::new();
    // The old trajectory on the new grid. A corner is a point of the lattice and a step of time.
    for (number, point) in old.points().iter().enumerate() {
        let off_grid = || InvalidInput::new("the last plan is not on the grid of its refinement");
        let place = Place::of(point).ok_or_else(off_grid)?;
        let time_s = point.time.as_seconds().round() as i64;
        let [x, y, z] = builder.base.nearest(place);
        let vertex = match number + 1 == old.points().len() {
            true => builder
                .approaches()
                .into_iter()
                .find(|&approach| is_same(builder.places[approach as usize], place)),
            false => builder.vertex([x, y, z]),
        };
        visits.push(Visit { vertex: vertex.ok_or_else(off_grid)?, time_s });
        corners.push([x, y, z, ((time_s - release_s) / step_s) as i32]);
    }

    // The boxes round the line's nodes in the period, and the ends of the arcs that reach into it.
    let mut open: FxHashMap<[i32; 3], Times> = FxHashMap::default();
    for (ends, line) in visits
        .windows(2)
        .zip(corners.windows(2))
        .filter(|(ends, _)| ends[1].time_s >= from_s && ends[0].time_s <= to_s)
    {
        for [x, y, z, step] in bresenham(line[0], line[1]) {
            let time_s = release_s + i64::from(step) * step_s;
            let sides = |axis: usize| -reach[axis]..=reach[axis];
            let around = sides(0).flat_map(|east| {
                sides(1)
                    .flat_map(move |north| sides(2).map(move |up| [x + east, y + north, z + up]))
            });
            around.filter(|_| (from_s..=to_s).contains(&time_s)).for_each(|point| {
                open.entry(point).or_default().add(Span::around(time_s, reach_s))
            });
        }
        for (end, &[x, y, z, _]) in ends.iter().zip(line) {
            let slack_s = if end.time_s < from_s { 0 } else { reach_s };
            open.entry([x, y, z]).or_default().add(Span::around(end.time_s, slack_s));
        }
    }
    let mut points = Vec::from_iter(open.keys().copied());
    points.sort_unstable();
    let of_points = Vec::from_iter(
        points.iter().filter_map(|point| Some((builder.vertex(*point)?, &open[point]))),
    );
    let of_approaches = builder.approaches().into_iter().filter_map(|vertex| {
        Some((vertex, open.get(&builder.base.nearest(builder.places[vertex as usize]))?))
    });
    let mut times = vec![Times::default(); builder.places.len()];
    of_approaches.chain(of_points).for_each(|(vertex, when)| times[vertex as usize] = when.clone());
    // An arc is wanted if it can leave its tail and reach its head while each is in the tube.
    builder.join_all(&points, |[from, to], seconds| {
        let [least, most] =
            seconds.map_or([step_s, i64::from(u32::MAX)], |seconds| [seconds.into(); 2]);
        times[from as usize].0.iter().any(|span| {
            times[to as usize].overlap(Span { first: span.first + least, last: span.last + most })
        })
    })?;

    // The old arcs: as they were before the period, and from then on at other times too.
    for ends in visits.windows(2) {
        let settled = ends[1].time_s < from_s;
        let before_s = ends[1].time_s - ends[0].time_s;
        let slack_s = if settled { 0 } else { reach_s };
        times[ends[1].vertex as usize].add(Span::around(ends[1].time_s, slack_s));
        builder.join([ends[0].vertex, ends[1].vertex], |seconds| {
            !settled || i64::from(seconds) == before_s
        });
    }
    let commodity = builder.finish()?.with_extra_cost(move |step| {
        times[step.to as usize].overlap(Span::around(step.end_s, 0)).then_some(0.0)
    });
    Ok((commodity, visits))
}
