//! The flags that say how uncertain the times are.

use std::path::Path;

use atm_opt::InvalidInput;
use atm_opt::deconfliction::Deconfliction;
use atm_opt::detection::TrafficInput;
use atm_opt::risk::{TakeoffError, Uncertainty, names_distribution, read_takeoff_error};
use clap::Args;

use crate::failure::{Failure, flag};
use crate::in_file::InFile;

/// A distribution by its name, or from a file of observed errors.
pub fn distribution(given: &InFile) -> Result<TakeoffError, InvalidInput> {
    match given.to_str().filter(|text| names_distribution(text)) {
        Some(text) => text.parse(),
        None => read_takeoff_error(given),
    }
}

#[derive(Args)]
#[command(next_help_heading = "Errors")]
pub struct Errors {
    /// normal:SIGMA_S, uniform:FROM_S,TO_S, or a file of observed errors in seconds
    #[arg(long, value_name = "ERROR")]
    takeoff_error: Option<InFile>,
    /// The standard deviation of a factor on each flight's duration, such as 0.01
    #[arg(long, value_name = "SHARE")]
    speed_error: Option<f64>,
}

impl Errors {
    pub fn path(&self) -> Option<&Path> {
        self.takeoff_error.as_deref()
    }

    fn are_given(&self) -> bool {
        self.takeoff_error.is_some() || self.speed_error.is_some()
    }

    pub fn takeoff_error(&self) -> Result<Option<TakeoffError>, Failure> {
        flag("--takeoff-error", self.takeoff_error.as_ref().map(distribution).transpose())
    }

    /// `or` is what else the command would take.
    pub fn uncertainty(&self, input: &TrafficInput, or: &str) -> Result<Uncertainty, Failure> {
        let general = Uncertainty::new(self.takeoff_error()?.unwrap_or_default());
        let general = general.with_speed_error(self.speed_error.unwrap_or(0.0));
        let uncertainty = input.uncertainty(flag("--speed-error", general)?)?;
        if !self.are_given() && uncertainty == Uncertainty::default() {
            return Err(Failure::input(format!("give --takeoff-error or --speed-error{or}")));
        }
        Ok(uncertainty)
    }
}

/// The errors, and what their conflicts cost.
#[derive(Args)]
pub struct Pricing {
    #[command(flatten)]
    pub errors: Errors,
    /// The cost of each pair that is expected in conflict. deconflict compares several
    #[arg(long, value_name = "C", value_delimiter = ',', help_heading = "Errors")]
    pub conflict_cost: Vec<f64>,
}

impl Pricing {
    pub fn uncertainty(&self, input: &TrafficInput) -> Result<Uncertainty, Failure> {
        self.errors.uncertainty(input, " with --conflict-cost")
    }

    /// The problem with its risk, if one cost is given.
    pub fn apply(
        &self,
        problem: Deconfliction,
        input: &TrafficInput,
    ) -> Result<Deconfliction, Failure> {
        match self.conflict_cost[..] {
            [] if self.errors.are_given() => Err(Failure::input(
                "give --conflict-cost with the errors: what an expected conflict costs, say 20",
            )),
            [] => Ok(problem),
            [cost] => flag("--conflict-cost", problem.with_risk(self.uncertainty(input)?, cost)),
            _ => Err(Failure::input("--conflict-cost: only deconflict takes several")),
        }
    }
}
