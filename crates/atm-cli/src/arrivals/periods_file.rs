//! The format `atm-arrivals-periods/1`: each period's problem and plan.

use atm_opt::arrivals::{Period, Plan};
use atm_opt::descent_arrivals::ArrivalFile;
use atm_opt::io::{IntoSource, read_json};
use serde::{Deserialize, Serialize};

use crate::failure::Failure;
use crate::in_file::InFile;

pub const FORMAT: &str = "atm-arrivals-periods/1";

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Stored {
    format: String,
    periods: Vec<StoredPeriod>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct StoredPeriod {
    start_s: i64,
    problem: ArrivalFile,
    plan: Plan,
}

/// Of the periods that have a plan.
pub fn stored(periods: &[Period]) -> Result<serde_json::Value, Failure> {
    let periods =
        periods.iter().filter_map(|period| Some((period, period.outcome.plan()?.clone()))).map(|(period, plan)| {
            Ok(StoredPeriod {
                start_s: period.start.as_seconds() as i64,
                problem: ArrivalFile::of(&period.problem)?,
                plan,
            })
        });
    Ok(serde_json::json!(Stored { format: FORMAT.to_owned(), periods: periods.collect::<Result<_, Failure>>()? }))
}

/// The plan in a file, or that of its last period.
pub fn last_plan(file: &InFile) -> Result<Plan, Failure> {
    let source = file.into_source()?;
    if source.stored_format().is_none_or(|format| format != FORMAT) {
        return Ok(read_json(source)?);
    }
    let last = read_json::<Stored>(source)?.periods.pop();
    last.map(|period| period.plan).ok_or_else(|| Failure::Input(format!("{}: it has no period", file.display())))
}
