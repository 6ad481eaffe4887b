//! The square grid over a terminal area.

use atm_types::geometry::Vec3;
use atm_types::{ErrorKind, Frame, GeoPoint, InvalidInput, Length, Position, Size};
use petgraph::graph::{DiGraph, NodeIndex};
use serde::{Deserialize, Serialize};

use crate::projection::Projection;
use crate::{GridNode, polygon};

/// A square grid in which each node is joined to its eight neighbours, less what obstacles take.
///
/// Flat positions count from node `[0, 0]`. Geographic ones need a [centre](Self::with_centre).
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Terms", into = "Terms")]
pub struct TerminalGrid(Terms);

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Terms {
    columns: u16,
    rows: u16,
    spacing_nm: f64,
    /// Latitude and longitude.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    centre_deg: Option<[f64; 2]>,
    #[serde(default)]
    obstacles: Vec<Obstacle>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(untagged, deny_unknown_fields)]
#[serde(expecting = "an obstacle is a node [x, y], {\"polygon\": [[x, y], ...]} or \
                 {\"polygon_deg\": [[lat, lon], ...]}")]
enum Obstacle {
    Node(GridNode),
    /// In cells.
    Polygon {
        polygon: Vec<[f64; 2]>,
    },
    /// It becomes a `Polygon` when the grid is built.
    Geographic {
        polygon_deg: Vec<[f64; 2]>,
    },
}

impl TerminalGrid {
    /// A grid without obstacles. The [crate's page](crate) has an example.
    ///
    /// # Errors
    ///
    /// Fails unless each side has from 2 to [`Size::GridSide`] nodes, and `spacing` is from 0.01 to
    /// 100 NM.
    pub fn new(columns: u16, rows: u16, spacing: Length) -> Result<Self, InvalidInput> {
        Terms {
            columns,
            rows,
            spacing_nm: spacing.as_nautical_miles(),
            centre_deg: None,
            obstacles: Vec::new(),
        }
        .try_into()
    }

    /// Puts the middle of the grid at `centre`, with its columns running north there.
    #[must_use]
    pub fn with_centre(self, centre: GeoPoint) -> Self {
        Self(Terms { centre_deg: Some(Position::Earth(centre).coordinates()), ..self.0 })
    }

    /// Closes a node, with its edges. Fails if it is not on the grid.
    pub fn with_node_obstacle(mut self, node: GridNode) -> Result<Self, InvalidInput> {
        self.0.obstacles.push(Obstacle::Node(node));
        self.0.try_into()
    }

    /// Closes every node and edge that touches a polygon. Fails with fewer than three corners.
    pub fn with_polygon_obstacle(mut self, corners: &[Position]) -> Result<Self, InvalidInput> {
        let polygon =
            corners.iter().map(|&corner| self.in_cells(corner)).collect::<Result<_, _>>()?;
        self.0.obstacles.push(Obstacle::Polygon { polygon });
        self.0.try_into()
    }

    /// The number of nodes from west to east.
    pub fn columns(&self) -> u16 {
        self.0.columns
    }

    /// The number of nodes from south to north.
    pub fn rows(&self) -> u16 {
        self.0.rows
    }

    /// The side of a cell.
    pub fn spacing(&self) -> Length {
        Length::nautical_miles(self.0.spacing_nm)
    }

    /// Passes a node that is on the grid and clear of obstacles.
    pub fn check_node(&self, node: GridNode) -> Result<GridNode, InvalidInput> {
        self.check_on_grid(node)?;
        match self.is_clear([node, node]) {
            true => Ok(node),
            false => Err(InvalidInput::new(format!("node {node} is inside an obstacle"))),
        }
    }

    /// Whether the two nodes are neighbours on the grid, and the edge is clear of obstacles.
    pub fn has_edge(&self, from: GridNode, to: GridNode) -> bool {
        self.contains(from)
            && self.contains(to)
            && from.heading_deg(to).is_some()
            && self.is_clear([from, to])
    }

    /// The grid with each edge's length. Every node is in it, at [`index`](Self::index); a closed
    /// one has no edges.
    pub fn graph(&self) -> DiGraph<GridNode, Length> {
        let mut graph = DiGraph::new();
        let nodes =
            (0..self.0.rows).flat_map(|y| (0..self.0.columns).map(move |x| GridNode::new(x, y)));
        for node in nodes.clone() {
            graph.add_node(node);
        }
        for from in nodes {
            for to in (0..8)
                .filter_map(|direction| from.step(direction))
                .filter(|&to| self.has_edge(from, to))
            {
                graph.add_edge(
                    self.index(from),
                    self.index(to),
                    self.spacing() * from.cells_to(to),
                );
            }
        }
        graph
    }

    /// Where a node of the grid stands in its [`graph`](Self::graph).
    pub fn index(&self, node: GridNode) -> NodeIndex {
        NodeIndex::new(usize::from(node.y) * usize::from(self.0.columns) + usize::from(node.x))
    }

    /// Where a node is: on the Earth if the grid has a centre, else in the plane.
    pub fn position(&self, node: GridNode) -> Position {
        let [x, y] = [node.x, node.y].map(|cells| f64::from(cells) * self.0.spacing_nm);
        let [east, north] = self.middle_nm();
        self.projection().map_or(Frame::Plane.position(Vec3([x, y, 0.0])), |earth| {
            earth.position([x - east, y - north])
        })
    }

    /// The node nearest to `position`. Fails if that is more than a cell outside the grid.
    pub fn snap(&self, position: Position) -> Result<GridNode, InvalidInput> {
        let cells = self.in_cells(position)?;
        let last = [self.0.columns, self.0.rows].map(|count| f64::from(count - 1));
        let nearest = [0, 1].map(|axis| cells[axis].round().clamp(0.0, last[axis]));
        let outside = (cells[0] - nearest[0]).abs().max((cells[1] - nearest[1]).abs());
        if outside > 1.0 {
            let [first, second] = position.coordinates();
            let nm = outside * self.0.spacing_nm;
            return Err(InvalidInput::new(format!(
                "position {first}, {second} is {nm:.1} NM outside the grid"
            ))
            .with_kind(ErrorKind::OutOfRange));
        }
        Ok(GridNode::new(nearest[0] as u16, nearest[1] as u16))
    }

    /// The neighbour from which the edge to `runway` is nearest to a true heading.
    pub fn approach_to(
        &self,
        runway: GridNode,
        heading_deg: f64,
    ) -> Result<GridNode, InvalidInput> {
        let direction = (InvalidInput::check("the heading", heading_deg, 0.0..=360.0, "degrees")?
            / 45.0)
            .round();
        let from = runway.step(direction as usize + 4).filter(|&from| self.contains(from));
        from.ok_or_else(|| {
            InvalidInput::new(format!(
                "on heading {heading_deg} the approach starts outside the grid"
            ))
            .with_kind(ErrorKind::OutOfRange)
        })
    }

    /// Whether a node is on the grid, open or closed.
    pub fn contains(&self, node: GridNode) -> bool {
        node.x < self.0.columns && node.y < self.0.rows
    }

    fn check_on_grid(&self, node: GridNode) -> Result<(), InvalidInput> {
        let last = GridNode::new(self.0.columns - 1, self.0.rows - 1);
        let outside = || {
            InvalidInput::new(format!("node {node} is outside the grid, [0, 0] to {last}"))
                .with_kind(ErrorKind::OutOfRange)
        };
        self.contains(node).then_some(()).ok_or_else(outside)
    }

    fn is_clear(&self, ends: [GridNode; 2]) -> bool {
        self.0.obstacles.iter().all(|obstacle| match obstacle {
            Obstacle::Node(node) => !ends.contains(node),
            Obstacle::Polygon { polygon } => {
                !polygon::touches(polygon, ends.map(|end| [end.x.into(), end.y.into()]))
            }
            Obstacle::Geographic { .. } => true,
        })
    }

    fn middle_nm(&self) -> [f64; 2] {
        [self.0.columns, self.0.rows].map(|count| f64::from(count - 1) * self.0.spacing_nm / 2.0)
    }

    fn projection(&self) -> Option<Projection> {
        Position::from_coordinates(Frame::Earth, self.0.centre_deg?).ok().map(Projection::new)
    }

    /// The corners of each obstacle that is a polygon, in cells.
    #[doc(hidden)]
    pub fn polygons(&self) -> impl Iterator<Item = &[[f64; 2]]> {
        self.0.obstacles.iter().filter_map(|obstacle| match obstacle {
            Obstacle::Polygon { polygon } => Some(&polygon[..]),
            _ => None,
        })
    }

    /// How far a position is east and north of node `[0, 0]`.
    #[doc(hidden)]
    pub fn in_cells(&self, position: Position) -> Result<[f64; 2], InvalidInput> {
        let mut miles = position.coordinates();
        if position.frame() == Frame::Earth {
            let no_centre = || {
                InvalidInput::new("a latitude and longitude need the grid's centre (centre_deg)")
                    .with_kind(ErrorKind::Missing)
            };
            let from_centre = self.projection().ok_or_else(no_centre)?.project(position);
            let middle = self.middle_nm();
            miles = [0, 1].map(|axis| from_centre[axis] + middle[axis]);
        }
        Ok(miles.map(|miles| miles / self.0.spacing_nm))
    }

    fn validated(&self, obstacle: Obstacle) -> Result<Obstacle, InvalidInput> {
        match obstacle {
            Obstacle::Node(node) => self.check_on_grid(node).map(|()| obstacle),
            Obstacle::Polygon { ref polygon } => {
                InvalidInput::check("the number of corners", polygon.len() as f64, 3.0..=1e4, "")?;
                for &cells in polygon.iter().flatten() {
                    InvalidInput::check("a corner's coordinate", cells, -1e7..=1e7, "cells")?;
                }
                Ok(obstacle)
            }
            Obstacle::Geographic { polygon_deg } => {
                let in_cells = |[north, east]: [usize; 2]| {
                    let cells = |corner: &[f64; 2]| {
                        self.in_cells(Position::from_coordinates(
                            Frame::Earth,
                            [corner[north], corner[east]],
                        )?)
                    };
                    polygon_deg.iter().map(cells).collect::<Result<Vec<_>, _>>()
                };
                let is_near = |corners: &[[f64; 2]]| {
                    [self.columns(), self.rows()].into_iter().enumerate().all(|(axis, nodes)| {
                        corners.iter().any(|corner| corner[axis] >= -1.0)
                            && corners.iter().any(|corner| corner[axis] <= nodes.into())
                    })
                };
                let polygon = in_cells([0, 1])?;
                if !is_near(&polygon) && in_cells([1, 0]).is_ok_and(|swapped| is_near(&swapped)) {
                    return Err(InvalidInput::new(
                        "polygon_deg reaches the grid only with its numbers swapped; \
                         put the latitude first",
                    )
                    .with_kind(ErrorKind::Ambiguous));
                }
                self.validated(Obstacle::Polygon { polygon })
            }
        }
    }
}

impl From<TerminalGrid> for Terms {
    fn from(grid: TerminalGrid) -> Self {
        grid.0
    }
}

impl TryFrom<Terms> for TerminalGrid {
    type Error = InvalidInput;

    fn try_from(mut terms: Terms) -> Result<Self, InvalidInput> {
        Size::GridSide.check(terms.columns.max(terms.rows).into(), "")?;
        InvalidInput::check("the number of columns", terms.columns.into(), 2.0..=1e4, "")?;
        InvalidInput::check("the number of rows", terms.rows.into(), 2.0..=1e4, "")?;
        InvalidInput::check("the spacing", terms.spacing_nm, 0.01..=100.0, "NM")?;
        terms
            .centre_deg
            .map(|centre| Position::from_coordinates(Frame::Earth, centre))
            .transpose()?;
        let obstacles = std::mem::take(&mut terms.obstacles);
        let mut grid = Self(terms);
        for (number, obstacle) in (1..).zip(obstacles) {
            let obstacle = grid
                .validated(obstacle)
                .map_err(|error| error.at(format_args!("obstacle {number}")))?;
            grid.0.obstacles.push(obstacle);
        }
        Ok(grid)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn grid() -> TerminalGrid {
        TerminalGrid::new(11, 15, Length::nautical_miles(6.0)).unwrap()
    }

    #[test]
    fn obstacles_take_their_edges_from_the_graph() {
        let whole = grid().graph().edge_count();
        assert_eq!(whole, 2 * (10 * 15 + 11 * 14 + 2 * 10 * 14));
        assert_eq!(
            grid().with_node_obstacle(GridNode::new(3, 3)).unwrap().graph().edge_count(),
            whole - 16
        );
        // It holds no node, and cuts one edge in two.
        let sliver =
            [[8.0, 5.9], [10.0, 5.9], [9.0, 6.5]].map(|[x, y]| Position::plane(x, y).unwrap());
        let cut = grid().with_polygon_obstacle(&sliver).unwrap();
        assert!(
            cut.graph().edge_count() == whole - 2
                && !cut.has_edge(GridNode::new(1, 1), GridNode::new(2, 1))
        );
    }

    #[test]
    fn positions_snap_to_their_node_also_across_the_antimeridian() {
        let grid = grid().with_centre(GeoPoint::degrees(-17.0, 179.9).unwrap());
        assert!(
            grid.graph().node_weights().all(|&node| grid.snap(grid.position(node)) == Ok(node))
        );
        assert_eq!(grid.snap(Position::earth(-16.8, -179.9).unwrap()), Ok(GridNode::new(7, 9)));
        assert!(
            grid.snap(Position::earth(-15.0, 179.9).unwrap())
                .unwrap_err()
                .to_string()
                .contains("78.1 NM outside")
        );
        assert_eq!(grid.approach_to(GridNode::new(5, 8), 281.0), Ok(GridNode::new(6, 8)));
    }

    #[test]
    fn a_stored_grid_takes_each_kind_of_obstacle() {
        let text = r#"{"columns": 5, "rows": 5, "spacing_nm": 6, "centre_deg": [0, 0], "obstacles":
            [[0, 0], {"polygon": [[3.5, 3.5], [5, 3.5], [4, 5]]},
             {"polygon_deg": [[-0.02, -0.02], [0.02, 0], [0, 0.02]]}]}"#;
        let grid: TerminalGrid = serde_json::from_str(text).unwrap();
        let closed: Vec<_> = grid
            .graph()
            .node_weights()
            .copied()
            .filter(|&node| grid.check_node(node).is_err())
            .collect();
        assert_eq!(closed, [[0, 0], [2, 2], [4, 4]].map(GridNode::from));
        assert_eq!(
            serde_json::from_str::<TerminalGrid>(&serde_json::to_string(&grid).unwrap()).unwrap(),
            grid
        );
        let swapped = r#"{"columns": 5, "rows": 5, "spacing_nm": 6, "centre_deg": [53, -6],
            "obstacles":
            [{"polygon_deg": [[-6, 53], [-6.1, 53], [-6, 53.1]]}]}"#;
        assert!(
            serde_json::from_str::<TerminalGrid>(swapped)
                .unwrap_err()
                .to_string()
                .contains("latitude first")
        );
    }
}
