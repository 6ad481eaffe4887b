//! The flags that say what separated means.

use atm_opt::separation::SeparationRule;
use atm_opt::{Altitude, Length, TimeSpan, WakeTable};
use clap::{Args, ValueEnum};

use crate::arrivals_separation::Distances;
use crate::failure::{Failure, flag};

#[derive(Args)]
#[group(id = "rule")]
pub struct Arguments {
    /// The horizontal minimum [default: 5]
    #[arg(long, value_name = "NM", help_heading = "Rule")]
    horizontal_nm: Option<f64>,
    /// The vertical minimum, at every level [default: 1000, and 2000 where both are at or above
    /// FL410]
    #[arg(long, value_name = "FT", help_heading = "Rule")]
    vertical_ft: Option<f64>,
    /// The horizontal minimum where both are below 10,000 ft [default: 3, or --horizontal-nm if
    /// less]
    #[arg(long, value_name = "NM", help_heading = "Rule")]
    terminal_nm: Option<f64>,
    /// Added to the horizontal minimum en route
    #[arg(long, value_name = "NM", default_value_t = 0.0, help_heading = "Rule")]
    margin_nm: f64,
    /// Ignore whatever is lower
    #[arg(long, value_name = "FT", help_heading = "Rule")]
    floor_ft: Option<f64>,
    /// Keep flights separated when each is up to this much early or late
    #[arg(long, value_name = "SECONDS", default_value_t = 0.0, help_heading = "Rule")]
    time_buffer_s: f64,
    /// Also keep wake minima, by the flights' column `wake`: ICAO's L, M, H and J, or RECAT-EU's A
    /// to F
    #[arg(long, value_name = "KIND", value_delimiter = ',', help_heading = "Rule")]
    wake: Vec<Wake>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Wake {
    Distance,
    Time,
}

impl Arguments {
    /// The minima that were given, as they apply to arrivals.
    pub fn distances(&self) -> Distances {
        Distances { horizontal_nm: self.horizontal_nm, vertical_ft: self.vertical_ft }
    }

    pub fn rule(&self) -> Result<SeparationRule, Failure> {
        let miles = Length::nautical_miles;
        let standard = SeparationRule::default();
        let horizontal_nm =
            self.horizontal_nm.unwrap_or(standard.minima().horizontal().as_nautical_miles());
        let vertical = self.vertical_ft.map_or(standard.minima().vertical(), Length::feet);
        let mut rule = SeparationRule::new(miles(horizontal_nm), vertical)?;
        if self.vertical_ft.is_none()
            && let Some(upper) = standard.upper_vertical_minimum()
        {
            rule = rule.with_upper_vertical_minimum(upper)?;
        }
        let terminal_nm = self.terminal_nm.unwrap_or(horizontal_nm.min(3.0));
        rule = flag("--terminal-nm", rule.with_terminal_minimum(miles(terminal_nm)))?;
        rule = flag("--margin-nm", rule.with_margin(miles(self.margin_nm)))?;
        rule =
            flag("--time-buffer-s", rule.with_time_buffer(TimeSpan::seconds(self.time_buffer_s)))?;
        if let Some(feet) = self.floor_ft {
            rule = flag("--floor-ft", rule.with_floor(Altitude::feet(feet)))?;
        }
        let distances = WakeTable::icao_distances().with_table(&WakeTable::recat_eu_distances());
        let times = WakeTable::icao_times().with_table(&WakeTable::recat_eu_times());
        Ok(self.wake.iter().try_fold(rule, |rule, kind| match kind {
            Wake::Distance => rule.with_wake_distances(&distances),
            Wake::Time => rule.with_wake_times(&times),
        })?)
    }
}
