//! `atm replay`.

use std::path::PathBuf;

use atm_opt::TimeSpan;
use atm_opt::deconfliction::{Deconfliction, LivePlan, Replayed};
use atm_opt::risk::Deviation;
use clap::Args;

use crate::changes::Changes;
use crate::day::Day;
use crate::ending::{Ended, end};
use crate::errors::Errors;
use crate::failure::{Failure, flag};
use crate::flow_rules::FlowRules;
use crate::in_file::InFile;
use crate::{input, output};

#[derive(Args)]
pub struct Arguments {
    /// Write the flights as flown, in the formats of deconflict
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Write a CSV row for each amendment
    #[arg(long, value_name = "FILE")]
    amendments: Option<PathBuf>,
    /// The time from an amendment to its start
    #[arg(long, value_name = "SECONDS", default_value_t = 120.0)]
    notice_s: f64,
    /// The seed of the errors and of the search
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// A table of flight_id and error_s, in place of drawn errors; other flights are on time
    #[arg(long, value_name = "FILE", help_heading = "Errors")]
    #[arg(conflicts_with_all = ["takeoff_error", "speed_error"])]
    takeoffs: Option<InFile>,
    #[command(flatten)]
    errors: Errors,
    #[command(flatten)]
    input: input::Arguments,
    #[command(flatten)]
    changes: Changes,
    #[command(flatten)]
    rules: FlowRules,
}

impl Arguments {
    /// The live plan, before any event.
    pub fn live_plan(&self) -> Result<LivePlan, Failure> {
        self.start(&Day::load(&self.input, &self.changes, &self.rules, None)?.problem)
    }

    fn start(&self, problem: &Deconfliction) -> Result<LivePlan, Failure> {
        let live = LivePlan::new(problem)?.with_seed(self.seed);
        flag("--notice-s", live.with_notice(TimeSpan::seconds(self.notice_s)))
    }
}

pub async fn run(arguments: &Arguments) -> Ended {
    let Arguments { input: files, errors, takeoffs, seed, rules, .. } = arguments;
    let inputs =
        || files.paths().chain(errors.path()).chain(takeoffs.as_deref()).chain(rules.paths());
    let table = output::claim(arguments.amendments.as_deref(), inputs())?;
    let out = output::claim(arguments.out.as_deref(), inputs())?;
    let Day { input, problem, format } =
        Day::load(files, &arguments.changes, rules, arguments.out.as_deref())?;

    let live = arguments.start(&problem)?;
    let day = match takeoffs {
        Some(file) => {
            let late = input.takeoffs(file)?;
            live.replay(|flight| Deviation::late_by(late.get(flight).copied().unwrap_or_default()))?
        }
        None => {
            let uncertainty = errors.uncertainty(&input, ", or --takeoffs")?;
            live.replay(|flight| uncertainty.draw(flight, *seed))?
        }
    };
    let replayed = Replayed::new(day, problem.rule())?;
    output::write_table("amendments", table, || replayed.amendments())?;
    output::write_traffic("flown", out, format, &replayed.day.flown)?;
    let summary = replayed.summary().followed_by(replayed.airspace_summary(&problem));
    end(input.summary().followed_by(summary), || replayed.figures_in_airspace(&problem)).await
}
