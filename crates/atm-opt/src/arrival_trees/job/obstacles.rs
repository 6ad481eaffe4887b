//! Closed areas as obstacles on a terminal grid.

use atm_grid::{GridNode, TerminalGrid};
use atm_types::{InvalidInput, Position};

#[derive(Clone, Debug)]
pub(super) struct ClosedArea {
    name: String,
    outline: Vec<Position>,
}

impl ClosedArea {
    /// No arrival is this high in a terminal area.
    #[cfg(feature = "airspace")]
    const HIGHEST: atm_types::Altitude = atm_types::Altitude::feet(30_000.0);

    /// `None` if the volume is in the way of no aircraft that flies at `lowest` or above.
    #[cfg(feature = "airspace")]
    pub fn of(volume: &atm_airspace::Volume, lowest: atm_types::Altitude) -> Option<Self> {
        let outline = volume.rings().first()?.iter().map(|&corner| Position::Earth(corner));
        (volume.upper() > lowest && volume.lower() < Self::HIGHEST)
            .then(|| Self { name: volume.name().to_owned(), outline: outline.collect() })
    }

    /// Whether the box round it reaches the grid. One on the far side of the Earth does not.
    fn is_near(&self, grid: &TerminalGrid) -> Result<bool, InvalidInput> {
        const FAR_SIDE_NM: f64 = 5000.0;
        let middle = grid.position(GridNode::new(grid.columns() / 2, grid.rows() / 2));
        let away_nm = |corner: &Position| {
            middle.distance_to(*corner).map_or(0.0, |away| away.as_nautical_miles())
        };
        let corners = self.outline.iter().map(|&corner| grid.in_cells(corner));
        let corners = corners.collect::<Result<Vec<_>, _>>()?;
        let overlaps = |axis: usize, nodes: u16| {
            corners.iter().any(|corner| corner[axis] >= 0.0)
                && corners.iter().any(|corner| corner[axis] <= f64::from(nodes - 1))
        };
        let is_this_side = self.outline.iter().any(|corner| away_nm(corner) < FAR_SIDE_NM);
        Ok(is_this_side && overlaps(0, grid.columns()) && overlaps(1, grid.rows()))
    }
}

/// The grid with those areas that reach it, and their names. Fails if one closes the final
/// approach.
pub(super) fn with_obstacles(
    mut grid: TerminalGrid,
    areas: &[ClosedArea],
    final_nodes: &[GridNode],
) -> Result<(TerminalGrid, Vec<String>), InvalidInput> {
    let mut names = Vec::new();
    for area in areas {
        if !area.is_near(&grid)? {
            continue;
        }
        let about_area = |error: InvalidInput| error.at(format_args!("closed area {}", area.name));
        grid = grid.with_polygon_obstacle(&area.outline).map_err(about_area)?;
        if !final_nodes.windows(2).all(|ends| grid.has_edge(ends[1], ends[0])) {
            let cause =
                "it covers the final approach; leave it out, or choose classes with `closed_class`";
            return Err(about_area(InvalidInput::new(cause)));
        }
        if !names.contains(&area.name) {
            names.push(area.name.clone());
        }
    }
    Ok((grid, names))
}
