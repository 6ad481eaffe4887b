//! A day of traffic with its limits and rules, as `deconflict` and `replay` load it.

use std::io;
use std::path::Path;

use atm_opt::deconfliction::Deconfliction;
use atm_opt::detection::TrafficInput;
use atm_opt::io::{TrafficFormat, TrafficReader};

use crate::changes::Changes;
use crate::failure::{Failure, tell};
use crate::flow_rules::FlowRules;
use crate::{input, output};

pub struct Day {
    pub input: TrafficInput,
    pub problem: Deconfliction,
    /// That of the flights which the command writes.
    pub format: TrafficFormat,
}

impl Day {
    /// It fails before any search if the file `out` cannot hold the flights.
    pub fn load(
        files: &input::Arguments,
        changes: &Changes,
        rules: &FlowRules,
        out: Option<&Path>,
    ) -> Result<Self, Failure> {
        let other_columns = output::is_wanted(&out) || rules.need_other_columns();
        let reader = TrafficReader::default().with_other_columns(other_columns);
        let input = files.load(&files.traffic, reader)?;
        tell(input.notes());
        let problem = rules.apply(changes.problem(&input)?)?;
        let format = output::traffic_format(out, problem.traffic().frame())?;
        if format == TrafficFormat::So6 {
            format
                .write(io::sink(), problem.traffic())
                .map_err(|error| Failure::input(format!("--out: {error}")))?;
        }
        Ok(Self { input, problem, format })
    }
}
