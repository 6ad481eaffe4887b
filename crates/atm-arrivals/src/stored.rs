//! The format `atm-arrivals/1`.

use std::any::Any;

use atm_grid::{GridNode, RouteFinder, TerminalGrid};
use atm_separation::Minima;
use atm_types::{Frame, InvalidInput, Position, TimeSpan};
use serde::{Deserialize, Deserializer, Serialize, Serializer, de, ser};

use crate::seconds::Seconds;
use crate::{
    Aircraft, ArrivalTrees, Entry, EntryError, LeftOver, ProfileTable, SpeedProfiles, TerminalArea,
    TimeSeparation,
};

#[derive(Clone, Debug, Serialize, Deserialize)]
enum Format {
    #[serde(rename = "atm-arrivals/1")]
    First,
}

/// `D` says how aircraft with a type descend, which is for the crate that knows types to read.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Stored<D> {
    format: Format,
    grid: TerminalGrid,
    runway: Runway,
    entries: Vec<StoredEntry>,
    max_route_edges: usize,
    max_turn_deg: f64,
    tree_weight: f64,
    time_step_s: Option<Seconds>,
    entry_window_s: Seconds,
    separation: TimeSeparation,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    distance_minima: Option<Minima>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    entry_error: Option<EntryError>,
    #[serde(default, skip_serializing_if = "ProfileTable::is_empty")]
    pub profiles: ProfileTable,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub descents: Option<D>,
    #[serde(default)]
    pub aircraft: Vec<Aircraft>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    previous_tree: Option<PreviousTree>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    left_over: Vec<LeftOver>,
}

// Positions and headings are snapped when they are read, so they are never written.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Runway {
    node: Option<GridNode>,
    #[serde(skip_serializing)]
    position_deg: Option<[f64; 2]>,
    approach_from: Option<GridNode>,
    #[serde(skip_serializing)]
    heading_deg: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    straight_edges: Option<usize>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct StoredEntry {
    name: String,
    node: Option<GridNode>,
    #[serde(skip_serializing)]
    position_deg: Option<[f64; 2]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    heading_deg: Option<u16>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct PreviousTree {
    edges: Vec<[GridNode; 2]>,
    max_changed_edges: usize,
}

fn place(
    grid: &TerminalGrid,
    node: Option<GridNode>,
    position_deg: Option<[f64; 2]>,
) -> Result<GridNode, InvalidInput> {
    match (node, position_deg) {
        (Some(node), None) => Ok(node),
        (None, Some(degrees)) => grid.snap(Position::from_coordinates(Frame::Earth, degrees)?),
        _ => Err(InvalidInput::new("give either node or position_deg")),
    }
}

impl Runway {
    fn finder(&self, grid: &TerminalGrid, max_edges: usize) -> Result<RouteFinder, InvalidInput> {
        let runway = place(grid, self.node, self.position_deg)?;
        let approach_from = match (self.approach_from, self.heading_deg) {
            (Some(node), None) => node,
            (None, Some(heading_deg)) => grid.approach_to(runway, heading_deg)?,
            _ => return Err(InvalidInput::new("give either approach_from or heading_deg")),
        };
        let finder = RouteFinder::new(runway, approach_from, max_edges);
        Ok(finder.with_straight_edges(self.straight_edges.unwrap_or(1)))
    }
}

impl<D> Stored<D> {
    /// The problem with `profiles` in place of the table.
    pub fn into_problem(self, profiles: impl SpeedProfiles) -> Result<ArrivalTrees, InvalidInput> {
        let finder = self
            .runway
            .finder(&self.grid, self.max_route_edges)
            .map_err(|error| error.at("the runway"))?;
        let entries =
            self.entries.iter().map(|StoredEntry { name, node, position_deg, heading_deg }| {
                let node = place(&self.grid, *node, *position_deg)
                    .map_err(|error| error.at(format_args!("entry {name}")))?;
                let entry = Entry::new(name, node);
                Ok(match *heading_deg {
                    Some(heading_deg) => entry.with_heading_deg(heading_deg),
                    None => entry,
                })
            });
        let entries = entries.collect::<Result<Vec<_>, InvalidInput>>()?;
        let area =
            TerminalArea::new(self.grid, entries, finder.with_max_turn_deg(self.max_turn_deg))?;
        let step_s = self
            .time_step_s
            .map_or(if self.profiles.is_empty() { 1.0 } else { 60.0 }, |step| step.0);
        let mut problem = ArrivalTrees::new(area, self.aircraft, profiles)?
            .with_separation(self.separation)
            .with_entry_error(self.entry_error)
            .with_tree_weight(self.tree_weight)?
            .with_time_step(TimeSpan::seconds(step_s))?
            .with_entry_window(TimeSpan::seconds(self.entry_window_s.0))?
            .with_left_over(self.left_over)?;
        if let Some(minima) = self.distance_minima {
            problem = problem.with_distance_minima(minima);
        }
        self.previous_tree.into_iter().try_fold(problem, |problem, tree| {
            problem.with_previous_tree(tree.edges, tree.max_changed_edges)
        })
    }

    pub fn of(problem: &ArrivalTrees, profiles: ProfileTable, descents: Option<D>) -> Self {
        let area = problem.area();
        let finder = problem.area().route_finder();
        let entry = |entry: &Entry| StoredEntry {
            name: entry.name().to_owned(),
            node: Some(entry.node()),
            position_deg: None,
            heading_deg: entry.heading_deg(),
        };
        let node = Some(finder.runway());
        let straight_edges = Some(finder.straight_edges()).filter(|&edges| edges > 1);
        let approach_from = Some(finder.approach_from());
        Self {
            format: Format::First,
            grid: area.grid().clone(),
            runway: Runway {
                node,
                position_deg: None,
                approach_from,
                heading_deg: None,
                straight_edges,
            },
            entries: area.entries().iter().map(entry).collect(),
            max_route_edges: finder.max_edges(),
            max_turn_deg: finder.max_turn_deg(),
            tree_weight: problem.tree_weight(),
            time_step_s: Some(Seconds(problem.time_step().as_seconds())),
            entry_window_s: Seconds(problem.entry_window().as_seconds()),
            separation: problem.separation().clone(),
            distance_minima: problem.distance_minima(),
            entry_error: problem.entry_error().cloned(),
            profiles,
            descents,
            aircraft: problem.aircraft().to_vec(),
            previous_tree: problem.previous_tree().map(|(edges, max_changed_edges)| PreviousTree {
                edges: edges.iter().copied().collect(),
                max_changed_edges,
            }),
            left_over: problem.left_over().to_vec(),
        }
    }
}

impl<'de> Deserialize<'de> for ArrivalTrees {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let stored = Stored::<de::IgnoredAny>::deserialize(deserializer)?;
        if stored.descents.is_some() {
            return Err(de::Error::custom(
                "a problem with descents is read as ArrivalFile of atm-opt",
            ));
        }
        let table = stored.profiles.clone();
        stored.into_problem(table).map_err(de::Error::custom)
    }
}

impl Serialize for ArrivalTrees {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let not_a_table = || {
            ser::Error::custom(
                "its profiles are no table; descents are stored by ArrivalFile of atm-opt",
            )
        };
        let table =
            (self.profiles() as &dyn Any).downcast_ref::<ProfileTable>().ok_or_else(not_a_table)?;
        Stored::<()>::of(self, table.clone(), None).serialize(serializer)
    }
}
