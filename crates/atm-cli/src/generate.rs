//! `atm generate`.

use std::path::PathBuf;

use atm_opt::io::{OutputFile, write_traffic_to};
use atm_opt::metaheur::SyntheticDay;
use clap::Subcommand;

use crate::failure::Failure;
use crate::report::{Report, counted};

#[derive(Subcommand)]
pub enum Kind {
    /// Made-up European traffic, for detect and deconflict
    Day {
        /// Flights a day; Europe has about 30,000
        #[arg(long, value_name = "N")]
        flights: usize,
        /// Days in a row
        #[arg(long, value_name = "N", default_value_t = 1)]
        days: usize,
        /// The seed of the random numbers
        #[arg(long, value_name = "N", default_value_t = 0)]
        seed: u64,
        /// The CSV file to write, gzipped if its name ends in .gz
        #[arg(long, value_name = "FILE")]
        out: PathBuf,
    },
}

pub fn run(&Kind::Day { flights, days, seed, ref out }: &Kind) -> Result<Report, Failure> {
    let file = OutputFile::new(out)?;
    let traffic = SyntheticDay::new(flights).with_days(days).with_seed(seed).generate()?;
    file.write(|out| write_traffic_to(out, &traffic))?;
    let mut report = Report::default();
    report.field("flights", traffic.len());
    report.line(format_args!("{} written to {}", counted(traffic.len(), "flight"), out.display()));
    Ok(report)
}
