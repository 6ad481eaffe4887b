//! The flags for the separation of arrivals.

use std::path::Path;

use atm_opt::arrival_trees::{ArrivalTrees, EntryError, TimeSeparation, WakeScheme};
use atm_opt::separation::{Minima, SeparationRule};
use atm_opt::{Length, Speed};
use clap::Args;

use crate::errors::distribution;
use crate::failure::{Failure, flag};
use crate::in_file::InFile;

#[derive(Args)]
#[command(next_help_heading = "Separation")]
pub struct Wake {
    /// Take the times at nodes from a wake table: icao, icao-time or recat-eu
    #[arg(long, value_name = "NAME")]
    wake_table: Option<WakeScheme>,
    /// The speed at which its distances become times [default: 150]
    #[arg(long, value_name = "KT", requires = "wake_table")]
    approach_speed_kt: Option<f64>,
}

impl Wake {
    pub fn separation(&self) -> Result<Option<TimeSeparation>, Failure> {
        let separation = |scheme| match self.approach_speed_kt {
            Some(knots) => {
                flag("--approach-speed-kt", TimeSeparation::of_scheme(scheme, Speed::knots(knots)))
            }
            None => Ok(TimeSeparation::from(scheme)),
        };
        self.wake_table.map(separation).transpose()
    }
}

/// Commands that also take traffic have these two flags in their rule.
#[derive(Args)]
#[command(next_help_heading = "Separation")]
pub struct Distances {
    /// Also keep all aircraft this far apart, all along their routes
    #[arg(long, value_name = "NM")]
    pub horizontal_nm: Option<f64>,
    /// Or this far in height, where both fly the descent of a type [default: 1000]
    #[arg(long, value_name = "FT")]
    pub vertical_ft: Option<f64>,
}

impl Distances {
    pub fn apply(&self, problem: ArrivalTrees) -> Result<ArrivalTrees, Failure> {
        let own = problem.distance_minima();
        let horizontal =
            self.horizontal_nm.map(Length::nautical_miles).or(own.map(Minima::horizontal));
        let vertical = self.vertical_ft.map(Length::feet).or(own.map(Minima::vertical));
        match (horizontal, vertical) {
            (Some(horizontal), _) => {
                let vertical = vertical.unwrap_or(SeparationRule::default().minima().vertical());
                Ok(problem.with_distance_minima(Minima::new(horizontal, vertical)?))
            }
            (None, Some(_)) => Err(Failure::input("--vertical-ft needs --horizontal-nm")),
            (None, None) => Ok(problem),
        }
    }
}

#[derive(Args)]
#[group(id = "arrivals_separation")]
#[command(next_help_heading = "Separation")]
pub struct Arguments {
    #[command(flatten)]
    wake: Wake,
    /// How far aircraft miss their entry times: normal:SIGMA_S, uniform:FROM_S,TO_S, or a file of
    /// observed errors in seconds
    #[arg(long, value_name = "ERROR")]
    entry_error: Option<InFile>,
    /// How likely each pair may then be to lose its separation [default: 0.05]
    #[arg(long, value_name = "P")]
    accepted_probability: Option<f64>,
}

impl Arguments {
    pub fn path(&self) -> Option<&Path> {
        self.entry_error.as_deref()
    }

    pub fn apply(&self, mut problem: ArrivalTrees) -> Result<ArrivalTrees, Failure> {
        if let Some(separation) = self.wake.separation()? {
            problem = problem.with_separation(separation);
        }
        let own = problem.entry_error();
        let given =
            self.entry_error.as_ref().map(|given| flag("--entry-error", distribution(given)));
        let Some(error) = given.transpose()?.or(own.map(|own| own.distribution().clone())) else {
            return match self.accepted_probability {
                Some(_) => Err(Failure::input("--accepted-probability needs --entry-error")),
                None => Ok(problem),
            };
        };
        let probability = self.accepted_probability.or(own.map(EntryError::accepted_probability));
        let error = EntryError::new(error, probability.unwrap_or(EntryError::USUAL_PROBABILITY))?;
        Ok(problem.with_entry_error(error))
    }
}
