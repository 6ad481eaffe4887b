//! The arrival problem, from its files and flags.

use std::path::Path;

use atm_opt::TimeSpan;
use atm_opt::arrival_trees::{
    ArrivalFile, ArrivalTrees, notes, read_last_plan, with_listed_aircraft,
};
use atm_opt::io::{ArrivalList, ArrivalReader, IntoSource, read_json};
use clap::Args;

use crate::arrivals_separation::{self, Distances};
use crate::failure::{Failure, flag, note, tell};
use crate::in_file::InFile;
use crate::own_flags::flags_of;
use crate::{arrivals_descents, input, layout};

#[derive(Args)]
#[group(id = "arrivals_input")]
pub struct Arguments {
    /// A list of arrivals as CSV, JSON, Parquet or .xlsx, in place of the problem's own
    #[arg(long, value_name = "FILE", alias = "arrivals")]
    aircraft: Option<InFile>,
    /// Take from that list only one day, in UTC
    #[arg(long, value_name = "YYYY-MM-DD", requires = "aircraft")]
    date: Option<String>,
    /// How far from its planned time an aircraft may enter [default: as the problem says]
    #[arg(long, value_name = "SECONDS")]
    entry_window_s: Option<f64>,
    /// The step of entry times [default: as the problem says]
    #[arg(long, value_name = "SECONDS")]
    time_step_s: Option<f64>,
    /// A plan, or a file of periods, whose last tree the new one must stay close to
    #[arg(long, value_name = "PLAN", requires = "max_changed_edges", help_heading = "Periods")]
    previous_tree: Option<InFile>,
    /// The most edges that may lie in only one of a tree and the one before
    #[arg(long, value_name = "N", help_heading = "Periods")]
    pub max_changed_edges: Option<usize>,
    #[command(flatten)]
    pub descents: arrivals_descents::Arguments,
    #[command(flatten)]
    pub separation: arrivals_separation::Arguments,
}

/// Those that apply to an arrival problem, in a command that also takes traffic.
pub fn flags() -> Vec<String> {
    [flags_of::<Arguments>(), flags_of::<Distances>(), flags_of::<layout::Arguments>()].concat()
}

impl Arguments {
    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        let own = [self.aircraft.as_ref(), self.previous_tree.as_ref()];
        let own = own.into_iter().flatten().map(|path| &**path);
        own.chain(self.descents.fleet.paths()).chain(self.separation.path())
    }

    /// The problem, for a command that also takes traffic.
    pub fn load_with(
        &self,
        source: impl IntoSource,
        input: &input::Arguments,
    ) -> Result<ArrivalTrees, Failure> {
        let (problem, _) = self.load(source, &input.layout, false)?;
        input.rule.distances().apply(problem)
    }

    /// The problem, and the list of its aircraft if there is one.
    pub fn load(
        &self,
        source: impl IntoSource,
        layout: &layout::Arguments,
        in_periods: bool,
    ) -> Result<(ArrivalTrees, ArrivalList), Failure> {
        if self.aircraft.is_none() && *layout != layout::Arguments::default() {
            return Err(Failure::input("the flags for columns and units go only with --aircraft"));
        }
        let source = source.into_source()?;
        let file: ArrivalFile = read_json(source.clone())?;
        let profiles = self.descents.apply(file.profiles())?;
        let file = if self.aircraft.is_some() { file.without_aircraft() } else { file };
        let mut problem = flag(
            &source.name().display().to_string(),
            file.with_profiles(profiles).into_problem(),
        )?;
        let mut list = ArrivalList::default();
        if let Some(path) = &self.aircraft {
            (problem, list) = self.with_list(problem, path, layout)?;
        }
        problem = self.separation.apply(problem)?;
        if self.descents.are_given() && problem.aircraft().iter().any(|one| one.profile().is_some())
        {
            note(
                "warning: aircraft with a profile keep its times, whatever the flags for aircraft \
                 types say",
            );
        }
        tell(notes(&problem));
        if let Some(seconds) = self.entry_window_s {
            problem =
                flag("--entry-window-s", problem.with_entry_window(TimeSpan::seconds(seconds)))?;
        }
        if let Some(seconds) = self.time_step_s {
            problem = flag("--time-step-s", problem.with_time_step(TimeSpan::seconds(seconds)))?;
        }
        Ok((self.with_previous_tree(problem, in_periods)?, list))
    }

    fn with_list(
        &self,
        problem: ArrivalTrees,
        path: &InFile,
        layout: &layout::Arguments,
    ) -> Result<(ArrivalTrees, ArrivalList), Failure> {
        let name = path.display().to_string();
        let mut reader = ArrivalReader::default().with_layout(layout.layout());
        if let Some(date) = &self.date {
            reader = flag("--date", reader.with_date(date))?;
        }
        let list = reader.read(path)?;
        if let Some(date) = self.date.as_ref().filter(|_| list.rows.is_empty()) {
            return Err(Failure::input(format!("{name}: no arrival is planned on {date}")));
        }
        let listed = flag(&name, with_listed_aircraft(problem, list.clone()))?;
        tell(
            listed
                .notes
                .iter()
                .map(|line| line.replacen("warning: ", &format!("warning: {name}: "), 1)),
        );
        Ok((listed.value, list))
    }

    fn with_previous_tree(
        &self,
        problem: ArrivalTrees,
        in_periods: bool,
    ) -> Result<ArrivalTrees, Failure> {
        let Some(most) = self.max_changed_edges else { return Ok(problem) };
        let previous =
            self.previous_tree.as_ref().map(read_last_plan).transpose()?.map(|plan| plan.edges());
        match previous.or(problem.previous_tree().map(|(edges, _)| edges.clone())) {
            Some(edges) => Ok(problem.with_previous_tree(edges, most)?),
            None if in_periods => Ok(problem),
            None => Err(Failure::input("--max-changed-edges needs a previous tree, or --period-s")),
        }
    }
}
