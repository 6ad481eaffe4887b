//! The flags that give a deconfliction its capacities, closed areas and turnarounds.

use std::path::Path;

use atm_opt::TimeSpan;
use atm_opt::airspace::read_areas;
use atm_opt::deconfliction::Deconfliction;
use clap::Args;

use crate::capacities;
use crate::context;
use crate::failure::{Failure, flag, tell};
use crate::in_file::InFile;

#[derive(Args)]
#[command(next_help_heading = "Airspace")]
pub struct FlowRules {
    #[command(flatten)]
    pub capacities: capacities::Arguments,
    /// Areas that no flight may be in while they are active, as GeoJSON or OpenAir
    #[arg(long, value_name = "FILE", group = "volumes")]
    closed: Option<InFile>,
    /// Close only the areas of these classes or types, such as P,R
    #[arg(long, value_name = "CLASSES", value_delimiter = ',', requires = "closed")]
    closed_class: Vec<String>,
    /// The least time on the ground between the flights of one registration
    #[arg(long, value_name = "MINUTES", help_heading = "Changes")]
    min_turnaround_min: Option<f64>,
    /// A shift of m minutes also costs this times m², which spreads the delay; try 0.05
    #[arg(long, value_name = "COST", help_heading = "Changes")]
    squared_shift_cost: Option<f64>,
}

impl FlowRules {
    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.capacities.paths().chain(self.closed.as_deref())
    }

    /// Whether the traffic's airports or registrations may be needed. A caller's terms may read any
    /// column.
    pub fn need_other_columns(&self) -> bool {
        let has_own_terms = context::of_caller(|caller| caller.add_terms.is_some()) == Some(true);
        has_own_terms || self.min_turnaround_min.is_some() || self.capacities.has_table()
    }

    pub fn apply(&self, mut problem: Deconfliction) -> Result<Deconfliction, Failure> {
        if self.capacities.paths().next().is_some() {
            problem = problem.with_capacities(self.capacities.load()?)?;
        }
        if let Some(file) = &self.closed {
            let areas =
                read_areas(&self.capacities.reader().with_classes(&self.closed_class), file)?;
            tell(areas.notes);
            problem = flag("--closed", problem.with_closed_areas(areas.value))?;
        }
        if let Some(minutes) = self.min_turnaround_min {
            let turning = problem.with_min_turnaround(TimeSpan::minutes(minutes));
            problem = flag("--min-turnaround-min", turning)?;
        }
        if let Some(cost) = self.squared_shift_cost {
            problem = flag("--squared-shift-cost", problem.with_squared_shift_cost(cost))?;
        }
        match context::of_caller(|caller| caller.add_terms.clone()).flatten() {
            Some(add_terms) => Ok(add_terms(problem)?),
            None => Ok(problem),
        }
    }
}
