//! A terminal area that was built from real data.

use atm_arrivals::{ArrivalTrees, Entry, Plan};
use atm_io::Runway;
use atm_types::words::{counted, rounded_to};
use atm_types::{InvalidInput, Position};
use serde_json::{Value, json};

use super::describe;
use crate::descent_arrivals::ArrivalFile;
use crate::summary::Summary;

/// What an [`AreaBuilder`](super::AreaBuilder) made.
#[derive(Clone, Debug)]
pub struct BuiltArea {
    pub(super) runway: Runway,
    pub(super) problem: ArrivalTrees,
    pub(super) tree: Plan,
    /// Of the listed arrivals.
    pub(super) positions: Vec<Position>,
    /// The names of the closed areas that reach the grid.
    pub(super) obstacles: Vec<String>,
}

impl BuiltArea {
    /// The problem, which has no aircraft.
    pub fn problem(&self) -> &ArrivalTrees {
        &self.problem
    }

    /// The problem in the format `atm-arrivals/1`, laid out for editing by hand: a line for each
    /// field, and for each entry.
    ///
    /// # Errors
    ///
    /// As [`ArrivalFile::of`].
    pub fn to_json(&self) -> Result<String, InvalidInput> {
        let stored = json!(ArrivalFile::of(&self.problem)?);
        let lines = stored.as_object().into_iter().flatten().map(|(name, value)| match value {
            Value::Array(items) if !items.is_empty() => {
                let items = Vec::from_iter(items.iter().map(|item| format!("    {item}")));
                format!("  \"{name}\": [\n{}\n  ]", items.join(",\n"))
            }
            _ => format!("  \"{name}\": {value}"),
        });
        Ok(format!("{{\n{}\n}}\n", Vec::from_iter(lines).join(",\n")))
    }

    /// The grid, the final approach, the entries with their traffic, and the shortest tree.
    pub fn summary(&self) -> Summary {
        let area = self.problem.area();
        let grid = area.grid();
        let finder = area.route_finder();
        let Runway { airport, name, heading_deg, .. } = &self.runway;
        let final_deg = finder.approach_from().heading_deg(finder.runway()).unwrap_or(0);
        let cell_nm = grid.spacing().as_nautical_miles();
        let mut summary = Summary::default();
        summary.set_field("airport", airport);
        summary.set_field("runway", name);
        summary.set_field("runway_heading_deg", rounded_to(*heading_deg, 1));
        summary.set_field("final_heading_deg", final_deg);
        summary.set_field("columns", grid.columns());
        summary.set_field("rows", grid.rows());
        summary.set_field("spacing_nm", cell_nm);
        summary.set_field("max_route_edges", finder.max_edges());
        summary.set_field("arrivals", self.positions.len());
        summary.set_field("obstacles", &self.obstacles);
        summary.add_line(format_args!(
            "runway {name} of {airport}, on {heading_deg:03.0} degrees true; the final approach is \
             {} on {final_deg:03} degrees",
            counted(finder.straight_edges(), "edge")
        ));
        summary.add_line(format_args!(
            "{} by {} nodes, {cell_nm} NM apart; routes of up to {} edges",
            grid.columns(),
            grid.rows(),
            finder.max_edges()
        ));
        if !self.obstacles.is_empty() {
            summary.add_line(format_args!("obstacles: {}", self.obstacles.join(", ")));
        }
        summary.add_line("");
        self.describe_entries(&mut summary);
        summary.add_line("\nthe shortest tree; with aircraft, each period gets its own");
        describe::tree(&self.problem, &self.tree, &mut summary);
        summary
    }

    fn describe_entries(&self, summary: &mut Summary) {
        let area = self.problem.area();
        let nearest = Vec::from_iter(
            self.positions.iter().map(|&position| area.nearest_entry(position).ok()),
        );
        let mut fields = Vec::new();
        let mut rows = Vec::new();
        for entry in area.entries() {
            let place = area.grid().position(Entry::node(entry));
            let own =
                self.positions.iter().zip(&nearest).filter(|(_, nearest)| **nearest == Some(entry));
            let away_nm = Vec::from_iter(
                own.filter_map(|(position, _)| position.distance_to(place))
                    .map(|away| away.as_nautical_miles()),
            );
            let mean_nm = away_nm.iter().sum::<f64>() / away_nm.len().max(1) as f64;
            let [latitude, longitude] = place.coordinates().map(|degrees| rounded_to(degrees, 3));
            fields.push(json!({
                "name": entry.name(),
                "node": entry.node(),
                "position_deg": [latitude, longitude],
                "arrivals": away_nm.len(),
                "mean_offset_nm": rounded_to(mean_nm, 1),
            }));
            let node = entry.node();
            rows.push(vec![
                entry.name().to_owned(),
                format!("{},{}", node.x, node.y),
                format!("{latitude:.3} {longitude:.3}"),
                away_nm.len().to_string(),
                format!("{mean_nm:.1}"),
            ]);
        }
        summary.set_field("entries", fields);
        summary.add_rows(&["entry", "node", "position", "arrivals", "their mean offset, NM"], rows);
        let far = nearest.iter().filter(|nearest| nearest.is_none()).count();
        if far > 0 {
            summary.warn(format_args!(
                "{} far from every entry, and cannot be planned",
                counted(far, "arrival")
            ));
        }
    }

    /// The area with its shortest tree, and the points at which the listed arrivals came in.
    #[cfg(feature = "report")]
    pub fn figures(&self) -> Vec<atm_report::Figure> {
        atm_report::figures::terminal_area(&self.problem, &self.tree, &self.positions)
    }
}
