//! `atm loads`.

use std::path::PathBuf;

use atm_opt::airspace::LoadCount;
use clap::Args;

use crate::ending::{Ended, end};
use crate::{capacities, output, traffic_files};

#[derive(Args)]
pub struct Arguments {
    /// Write a CSV row for each sector and window that has an entry
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    #[command(flatten)]
    capacities: capacities::Arguments,
    #[command(flatten)]
    traffic: traffic_files::Arguments,
}

pub async fn run(arguments: &Arguments) -> Ended {
    let inputs = arguments.traffic.paths().chain(arguments.capacities.paths());
    let out = output::claim(arguments.out.as_deref(), inputs)?;
    let capacities = arguments.capacities.load()?;
    let input = arguments.traffic.load(capacities.has_airports())?;
    let count = LoadCount::new(&capacities, input.traffic())?;
    output::write_table("loads", out, || count.table())?;
    end(input.summary().followed_by(count.summary()), || count.figures()).await
}
