//! From a runway and a list of real arrivals to a terminal area.

use atm_arrivals::{
    ArrivalTrees, Entry, Plan, TerminalArea, TimeSeparation, TreeSearch, WakeScheme,
};
use atm_grid::{GridNode, RouteFinder, TerminalGrid};
use atm_io::{ArrivalList, Runway};
use atm_types::{
    Altitude, ErrorKind, InvalidInput, Length, Limits, Position, Size, SolveError, Solver,
    StopReason, TimeSpan,
};

use super::built_area::BuiltArea;
use super::crossings::{Crossing, median, streams};
use super::obstacles::{ClosedArea, with_obstacles};
use crate::descent_arrivals::DescentProfiles;

/// Aircraft are lined up with the runway for at least this far, as for an instrument approach.
const STRAIGHT_FINAL: Length = Length::nautical_miles(8.0);
/// Descents end this high above the runway.
const FINAL_HEIGHT: Length = Length::feet(2000.0);
/// Routes may be this much longer than a tree needs, so that they can absorb delay.
const ROOM_FOR_DELAY: Length = Length::nautical_miles(12.0);
const ENTRY_WINDOW: TimeSpan = TimeSpan::seconds(240.0);
/// Traffic that is listed further out is not that of a terminal area.
const FARTHEST_NM: f64 = 150.0;
/// Traffic that is listed further in has no room to turn onto the final approach.
const NEAREST_NM: f64 = 12.0;
/// The grid has so many cells beyond the final approach, for the turn onto it.
const CELLS_TO_TURN: f64 = 4.0;
/// The search for a tree gets this many steps at each length.
const STEPS_PER_LENGTH: u64 = 1_000_000;
/// So many lengths are tried, beyond the least with which each entry reaches the runway.
const LENGTHS_TRIED: usize = 30;

/// Builds an arrival problem without aircraft, from a runway and a list of real arrivals.
///
/// The grid is centred on the runway's threshold. An entry stands wherever a stream of the listed
/// arrivals crosses into the area, and aircraft reach it heading for the airport. The last 8 NM are
/// straight, on the grid's heading that is nearest to the runway's. Routes may be 12 NM longer than
/// a tree needs.
///
/// ```no_run
/// use atm_opt::arrival_trees::AreaBuilder;
/// use atm_opt::io::{ArrivalReader, read_runway};
///
/// let runway = read_runway("runways.csv", "EGLL", "27L")?;
/// let list = ArrivalReader::default().read("arrivals.csv")?;
/// let area = AreaBuilder::new(runway).build(&list, &Default::default())?;
/// println!("{}", area.summary());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct AreaBuilder {
    runway: Runway,
    spacing: Length,
    most_entries: usize,
    separation: TimeSeparation,
    closed: Vec<ClosedArea>,
}

impl AreaBuilder {
    /// For a grid of 4 NM, up to six entries, and ICAO's wake distances.
    pub fn new(runway: Runway) -> Self {
        Self {
            runway,
            spacing: Length::nautical_miles(4.0),
            most_entries: 6,
            separation: TimeSeparation::from(WakeScheme::Icao),
            closed: Vec::new(),
        }
    }

    /// Sets the side of a cell, from 1 to 10 NM.
    pub fn with_spacing(self, spacing: Length) -> Result<Self, InvalidInput> {
        InvalidInput::check("the spacing", spacing.as_nautical_miles(), 1.0..=10.0, "NM")?;
        Ok(Self { spacing, ..self })
    }

    /// Sets the most entries, from 1 to 12. The busiest streams get them.
    pub fn with_most_entries(self, most_entries: usize) -> Result<Self, InvalidInput> {
        InvalidInput::check("the number of entries", most_entries as f64, 1.0..=12.0, "")?;
        Ok(Self { most_entries, ..self })
    }

    /// Sets the separation at nodes.
    #[must_use]
    pub fn with_separation(self, separation: TimeSeparation) -> Self {
        Self { separation, ..self }
    }

    /// Makes these areas obstacles, at all times and with their holes filled. One that ends below
    /// the end of the descents, or starts above FL300, is in nobody's way and is left out.
    #[cfg(feature = "airspace")]
    #[must_use]
    pub fn with_closed_areas(mut self, areas: &atm_airspace::Airspace) -> Self {
        let lowest = self.final_altitude();
        self.closed
            .extend(areas.volumes().iter().filter_map(|volume| ClosedArea::of(volume, lowest)));
        self
    }

    /// The area, with its shortest tree.
    ///
    /// # Errors
    ///
    /// If no row has a position, or most are over 150 NM or under 12 NM from the runway. Also if a
    /// closed area covers the final approach, or no tree is found within `limits`.
    pub fn build(&self, list: &ArrivalList, limits: &Limits) -> Result<BuiltArea, SolveError> {
        let _sizes = limits.enter_sizes();
        let positions = Vec::from_iter(list.rows.iter().filter_map(|row| row.position));
        let streams = streams(&self.crossings(&positions)?, self.most_entries);
        let straight_edges = self.cells(STRAIGHT_FINAL);
        let reach_nm =
            streams.iter().flat_map(|stream| stream.offset_nm()).map(f64::abs).fold(0.0, f64::max);
        let to_entries = self.cells(Length::nautical_miles(reach_nm)) as f64 + 1.0;
        let half_side = to_entries.max(straight_edges as f64 + CELLS_TO_TURN);
        Size::GridSide.check(2.0 * half_side + 1.0, "choose a wider `spacing_nm`")?;
        let half_side = half_side as u16;

        let side = 2 * half_side + 1;
        let open_grid =
            TerminalGrid::new(side, side, self.spacing)?.with_centre(self.runway.threshold);
        let runway = GridNode::new(half_side, half_side);
        let approach_from = open_grid.approach_to(runway, self.runway.heading_deg)?;
        let finder = |max_edges| {
            RouteFinder::new(runway, approach_from, max_edges).with_straight_edges(straight_edges)
        };
        let final_nodes = finder(straight_edges).final_nodes();
        let (grid, obstacles) = with_obstacles(open_grid, &self.closed, &final_nodes)?;
        let entries = entries(&grid, &streams, &final_nodes);

        let problem = |max_edges| self.problem(&grid, &entries, finder(max_edges));
        let nodes = Vec::from_iter(entries.iter().map(Entry::node));
        let fewest = finder(straight_edges).fewest_edges(&grid, &nodes)?;
        let least_edges =
            fewest.into_iter().map(|edges| edges.unwrap_or(0)).fold(straight_edges, usize::max);
        let (edges, first_tree) = least_length_with_tree(least_edges, &problem, limits)?;
        let problem = problem(edges + self.cells(ROOM_FOR_DELAY))?;
        let tree = shortest_tree(&problem, limits)?.0.unwrap_or(first_tree);
        Ok(BuiltArea { runway: self.runway.clone(), problem, tree, positions, obstacles })
    }

    fn final_altitude(&self) -> Altitude {
        let feet = (self.runway.elevation.unwrap_or(Altitude::feet(0.0)) + FINAL_HEIGHT).as_feet();
        Altitude::feet((feet / 100.0).round() * 100.0)
    }

    /// The number of cells that cover a length.
    fn cells(&self, length: Length) -> usize {
        (length.as_nautical_miles() / self.spacing.as_nautical_miles() - 1e-9).ceil() as usize
    }

    /// The positions as seen from the runway, without those that are too far out or in.
    fn crossings(&self, positions: &[Position]) -> Result<Vec<Crossing>, InvalidInput> {
        if positions.is_empty() {
            let cause =
                "no arrival has a position; the entries are found from latitude and longitude";
            return Err(InvalidInput::new(cause).with_kind(ErrorKind::Missing));
        }
        // Its middle node is the threshold, and its cells are a mile wide.
        let ruler = TerminalGrid::new(3, 3, Length::nautical_miles(1.0))?
            .with_centre(self.runway.threshold);
        let crossing =
            |&position: &Position| Ok(Crossing::at(ruler.in_cells(position)?.map(|nm| nm - 1.0)));
        let mut crossings =
            positions.iter().map(crossing).collect::<Result<Vec<_>, InvalidInput>>()?;
        let usual_nm = median(crossings.iter().map(|one| one.distance_nm));
        let range = NEAREST_NM..=FARTHEST_NM;
        if !range.contains(&usual_nm) {
            let Runway { airport, name, .. } = &self.runway;
            let advice = if usual_nm < NEAREST_NM {
                "give where they enter the terminal area, such as at 40 NM"
            } else {
                "they may be another airport's, or latitude and longitude may be swapped"
            };
            let cause = format!(
                "the arrivals are about {usual_nm:.0} NM from runway {name} of {airport}; {advice}"
            );
            return Err(InvalidInput::new(cause).with_kind(ErrorKind::OutOfRange));
        }
        crossings.retain(|one| range.contains(&one.distance_nm));
        Ok(crossings)
    }

    fn problem(
        &self,
        grid: &TerminalGrid,
        entries: &[Entry],
        finder: RouteFinder,
    ) -> Result<ArrivalTrees, InvalidInput> {
        let area = TerminalArea::new(grid.clone(), entries.to_vec(), finder)?;
        let profiles = DescentProfiles::default().with_final_altitude(self.final_altitude());
        ArrivalTrees::new(area, [], profiles)?
            .with_separation(self.separation.clone())
            .with_time_step(TimeSpan::seconds(1.0))?
            .with_entry_window(ENTRY_WINDOW)
    }
}

/// Each stream gets the nearest node that is open and not yet taken.
fn entries(grid: &TerminalGrid, streams: &[Crossing], final_nodes: &[GridNode]) -> Vec<Entry> {
    let runway = final_nodes[0];
    let cell_nm = grid.spacing().as_nautical_miles();
    let mut nodes = Vec::from_iter(
        (0..grid.columns()).flat_map(|x| (0..grid.rows()).map(move |y| GridNode::new(x, y))),
    );
    let mut entries = Vec::<Entry>::new();
    for stream in streams {
        let [east, north] = stream.offset_nm().map(|nm| nm / cell_nm);
        let away = |node: &GridNode| {
            (f64::from(node.x) - f64::from(runway.x) - east)
                .hypot(f64::from(node.y) - f64::from(runway.y) - north)
        };
        nodes.sort_by(|a, b| away(a).total_cmp(&away(b)));
        let is_free = |node: &&GridNode| {
            let is_taken =
                final_nodes.contains(node) || entries.iter().any(|entry| entry.node() == **node);
            !is_taken && grid.check_node(**node).is_ok()
        };
        let Some(&node) = nodes.iter().find(is_free) else { continue };
        let point = stream.compass_point();
        let name = match streams[..entries.len()]
            .iter()
            .filter(|other| other.compass_point() == point)
            .count()
        {
            0 => point.to_owned(),
            namesakes => format!("{point}{}", namesakes + 1),
        };
        entries.push(Entry::new(&name, node).with_heading_deg(stream.inbound_deg()));
    }
    entries
}

/// The fewest edges, from `least` on, with which a short search finds a tree; and that tree.
fn least_length_with_tree(
    least: usize,
    problem: &dyn Fn(usize) -> Result<ArrivalTrees, InvalidInput>,
    limits: &Limits,
) -> Result<(usize, Plan), SolveError> {
    let run = atm_types::Run::start(limits);
    let mut cause = InvalidInput::new("no tree joins the entries");
    for edges in least..=least + LENGTHS_TRIED {
        match problem(edges) {
            Ok(problem) => match shortest_tree(&problem, &run.remaining())? {
                (Some(tree), _) => return Ok((edges, tree)),
                (None, StopReason::TimeLimit | StopReason::Cancelled) => {
                    return Err(
                        InvalidInput::new("the search was stopped before it found a tree").into()
                    );
                }
                (None, _) => cause = InvalidInput::new("no tree joins the entries"),
            },
            // Some entry has no route yet.
            Err(error) => cause = error,
        }
    }
    Err(cause.advising("try a smaller `spacing_nm`, fewer `entries`, or fewer closed areas").into())
}

fn shortest_tree(
    problem: &ArrivalTrees,
    limits: &Limits,
) -> Result<(Option<Plan>, StopReason), SolveError> {
    let outcome =
        TreeSearch::default().solve(problem, &limits.clone().with_iterations(STEPS_PER_LENGTH))?;
    Ok((outcome.plan().cloned(), outcome.stop_reason()))
}
