//! The conflicts of a traffic, as a summary, a table and figures.

use atm_separation::{
    Conflicts, Episode, Infringement, Interactions, Sampling, count_interactions, detect,
};
use atm_types::words::{counted, rounded, rounded_to};
use atm_types::{Frame, InvalidInput};
use serde_json::{Value, json};

use super::cautions;
use super::input::TrafficInput;
use crate::summary::Summary;
use crate::table::Table;

/// The conflicts of a [`TrafficInput`].
#[derive(Clone, Debug)]
pub struct Detection<'a> {
    input: &'a TrafficInput,
    conflicts: Conflicts,
    interactions: Option<Interactions>,
}

impl TrafficInput {
    /// Finds every loss of separation.
    ///
    /// # Errors
    ///
    /// Past a [limit on size](atm_types::SizeLimits).
    pub fn detect(&self) -> Result<Detection<'_>, InvalidInput> {
        let conflicts = self.within_sizes(|| detect(self.traffic(), self.rule()))?;
        Ok(Detection { input: self, conflicts, interactions: None })
    }
}

impl Detection<'_> {
    /// Also counts interactions at sampled points, as Chaimatanan et al. do, for the summary.
    ///
    /// # Errors
    ///
    /// As [`count_interactions`].
    pub fn with_interactions(self) -> Result<Self, InvalidInput> {
        let input = self.input;
        let found = input.within_sizes(|| {
            count_interactions(input.traffic(), input.rule(), Sampling::default())
        })?;
        Ok(Self { interactions: Some(found), ..self })
    }

    /// The episodes.
    pub fn conflicts(&self) -> &Conflicts {
        &self.conflicts
    }

    /// The counts, after the account of the input. It warns where many pairs are probably not what
    /// the user meant: on neighbouring levels, or on parallel runways.
    pub fn summary(&self) -> Summary {
        let pairs = self.conflicts.pair_count();
        let involved = self.conflicts.flight_count();
        let episodes = self.conflicts.episodes().len();
        let mut summary = self.input.summary();
        summary.set_field("conflict_pairs", pairs);
        summary.set_field("episodes", episodes);
        summary.set_field("flights_in_conflict", involved);
        let flights = counted(self.input.traffic().len(), "flight");
        summary.add_line(match pairs {
            0 => format!("{flights}, no conflict"),
            _ => format!(
                "{flights}, {} in conflict ({involved} flights, {})",
                counted(pairs, "pair"),
                counted(episodes, "episode")
            ),
        });
        if let Some(Interactions { total, pairs, flights, .. }) = self.interactions {
            summary.set_field(
                "interactions",
                json!({"total": total, "pairs": pairs, "flights": flights}),
            );
            summary.add_line(format_args!(
                "sampled: {total} interactions of {}",
                counted(pairs, "pair")
            ));
        }
        cautions::warn(self.input.traffic(), self.input.rule(), &self.conflicts, &mut summary);
        summary
    }

    /// A row for each episode, with its closest point of approach (CPA).
    pub fn episodes(&self) -> Table {
        episode_table(self.conflicts.episodes(), self.input.traffic().frame())
    }

    /// A map of the flights and their conflicts, which a page lets the reader explore.
    #[cfg(feature = "report")]
    pub fn figures(&self) -> Vec<atm_report::Figure> {
        atm_report::figures::detection(self.input.traffic(), &self.conflicts)
    }
}

/// A row for each episode of traffic in this frame.
#[doc(hidden)]
pub fn episode_table(episodes: &[Episode], frame: Option<Frame>) -> Table {
    let is_flat = frame == Some(Frame::Plane);
    let mut columns = vec!["flight_a", "flight_b", "start_s", "end_s", "closest_s"];
    columns.extend(if is_flat { ["x_nm", "y_nm"] } else { ["latitude", "longitude"] });
    columns.extend(["altitude_a_ft", "altitude_b_ft", "horizontal_nm", "vertical_ft", "kind"]);
    Table { columns, rows: episodes.iter().map(row).collect() }
}

fn row(episode: &Episode) -> Vec<Value> {
    let closest = &episode.closest;
    // Distances are rounded down, so that none shows as the minimum that it is below.
    let down = |value: f64, per_unit: f64| (value * per_unit + 1e-4).floor() / per_unit;
    let times = [episode.start, episode.end, closest.time].map(|time| rounded(time.as_seconds()));
    let place = closest.position.coordinates().map(|value| rounded_to(value, 6));
    let altitudes =
        [closest.point_a, closest.point_b].map(|point| rounded(point.altitude.as_feet()));
    let distances =
        [down(closest.horizontal.as_nautical_miles(), 1e4), down(closest.vertical.as_feet(), 10.0)];
    let mut row = vec![episode.flight_a.as_str().into(), episode.flight_b.as_str().into()];
    row.extend(times.into_iter().chain(place).chain(altitudes).chain(distances).map(Value::from));
    row.push(kind(episode).into());
    row
}

/// The minimum that is broken, in one word.
pub(crate) fn kind(episode: &Episode) -> &'static str {
    match episode.infringement {
        Infringement::WakeOfA => "wake_of_a",
        Infringement::WakeOfB => "wake_of_b",
        _ => "cylinder",
    }
}
