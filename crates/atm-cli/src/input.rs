//! The traffic and the rule, as `detect` and `deconflict` take them.

use std::path::Path;

use atm_opt::InvalidInput;
use atm_opt::detection::TrafficInput;
use atm_opt::io::{IntoSource, Source, TrafficReader};
use clap::Args;

use crate::failure::Failure;
use crate::in_file::InFile;
use crate::{layout, rule};

#[derive(Args)]
#[group(id = "input")]
#[command(allow_negative_numbers = true)]
pub struct Arguments {
    /// Files or folders of trajectories as CSV, JSON, Parquet or SO6, plain or packed; - is
    /// standard input
    #[arg(required = true, help_heading = None)]
    pub traffic: Vec<InFile>,
    /// Keep the points as they are: drop none as stale or impossible, and split no flight id
    #[arg(long, help_heading = "Input")]
    keep_outliers: bool,
    /// CSV of wake classes, minima and limits for single flights
    #[arg(long, value_name = "FILE", help_heading = "Input")]
    flight_settings: Option<InFile>,

    #[command(flatten)]
    pub rule: rule::Arguments,
    #[command(flatten)]
    pub layout: layout::Arguments,
}

impl Arguments {
    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.traffic.iter().map(|file| &**file).chain(self.flight_settings.as_deref())
    }

    pub fn sources(&self) -> Result<Vec<Source>, Failure> {
        Ok(self.traffic.iter().map(IntoSource::into_source).collect::<Result<_, _>>()?)
    }

    /// A plan for this traffic. That for a data frame has the frame's columns and units, unless it
    /// is in a file.
    pub fn plan(&self, file: &InFile) -> Result<Source, InvalidInput> {
        let plan = file.into_source()?;
        let mut in_memory = self.traffic.iter().filter_map(InFile::in_memory);
        if plan.is_data_frame() && in_memory.any(|source| source.is_data_frame()) {
            return Ok(plan.with_layout(self.layout.layout().with_trusted_header(true)));
        }
        Ok(plan)
    }

    /// `files` are its own, which may have been read already. `reader` has the command's choices.
    pub fn load(
        &self,
        files: impl IntoIterator<Item: IntoSource>,
        reader: TrafficReader,
    ) -> Result<TrafficInput, Failure> {
        let reader = reader.with_outliers(self.keep_outliers).with_layout(self.layout.layout());
        let mut input = TrafficInput::read(&reader, files, self.rule.rule()?)?;
        if let Some(settings) = &self.flight_settings {
            input = input.with_flight_settings(settings)?;
        }
        Ok(input)
    }
}
