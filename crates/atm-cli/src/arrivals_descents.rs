//! The flags for aircraft with a type.

use atm_opt::MassFlow;
use atm_opt::descent::parse_wind;
use atm_opt::descent_arrivals::{DescentProfiles, EdgeTiming};
use atm_opt::ocp::{Atmosphere, Wind};
use clap::{Args, ValueEnum};

use crate::failure::{Failure, flag};
use crate::fleet;

#[derive(Args)]
#[group(id = "descents")]
#[command(next_help_heading = "Aircraft types")]
pub struct Arguments {
    /// The wind's direction and knots, as 270/30; by altitude as 270/20@0,250/90@36000
    #[arg(long, value_name = "DEG/KT[@FT],...", value_parser = parse_wind)]
    wind: Option<Wind>,
    /// How descents are laid along routes [default: true-length]
    #[arg(long, value_name = "NAME")]
    timing: Option<Timing>,
    /// The kilograms of fuel that a minute is worth [default: 15]
    #[arg(long, value_name = "KG_PER_MIN")]
    cost_index: Option<f64>,
    /// How much warmer than the standard atmosphere it is
    #[arg(long, value_name = "K")]
    temperature_offset_k: Option<f64>,
    #[command(flatten)]
    pub fleet: fleet::Arguments,
}

#[derive(Clone, Copy, ValueEnum)]
enum Timing {
    /// By each edge's true length and the wind on it
    TrueLength,
    /// A diagonal counts as a straight edge, and there is no wind
    Papers,
}

impl Arguments {
    pub fn are_given(&self) -> bool {
        let numbers = self.cost_index.or(self.temperature_offset_k);
        self.wind.is_some() || self.timing.is_some() || numbers.is_some() || self.fleet.is_given()
    }

    pub fn apply(&self, mut profiles: DescentProfiles) -> Result<DescentProfiles, Failure> {
        if self.fleet.is_given() {
            profiles = profiles.with_fleet(self.fleet.load()?);
        }
        if let Some(wind) = &self.wind {
            profiles = profiles.with_wind(wind.clone());
        }
        if let Some(index) = self.cost_index {
            profiles = profiles.with_cost_index(MassFlow::kilograms_per_minute(index));
        }
        if let Some(offset_k) = self.temperature_offset_k {
            profiles = profiles.with_atmosphere(flag(
                "--temperature-offset-k",
                Atmosphere::from_offset_k(offset_k),
            )?);
        }
        match self.timing {
            Some(Timing::Papers) => profiles = profiles.with_timing(EdgeTiming::Papers),
            Some(Timing::TrueLength) => profiles = profiles.with_timing(EdgeTiming::TrueLength),
            None => {}
        }
        if self.wind.is_some() && profiles.timing() == EdgeTiming::Papers {
            return Err(Failure::input(
                "the papers' timing has no wind; leave out --wind, or add --timing true-length",
            ));
        }
        Ok(profiles)
    }
}
