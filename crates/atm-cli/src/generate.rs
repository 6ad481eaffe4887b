//! `atm generate`.

use std::path::{Path, PathBuf};

use atm_opt::Summary;
use atm_opt::deconfliction::SyntheticDay;
use atm_opt::free_flight::Scenario;
use atm_opt::words::counted;
use clap::Subcommand;
use serde_json::json;

use crate::context::Product;
use crate::ending::{Ended, end};
use crate::failure::{Failure, flag};
use crate::output;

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
        /// The file to write: CSV, or by its name .parquet, .geojson, .so6 or .scn; gzipped if that
        /// ends in .gz
        #[arg(long, value_name = "FILE", required = true)]
        out: Option<PathBuf>,
    },
    /// Mixed types that arrive at one runway under the limits that a crew flies by, for freeflight
    Realistic {
        /// About 30 come in an hour
        #[arg(long, value_name = "N")]
        aircraft: usize,
        /// The seed of the random numbers
        #[arg(long, value_name = "N", default_value_t = 0)]
        seed: u64,
        /// The JSON file to write [default: standard output]
        #[arg(long, value_name = "FILE")]
        out: Option<PathBuf>,
    },
    /// Aircraft that appear together on a circle round an approach, for freeflight
    Circle {
        /// From 1 to 60
        #[arg(long, value_name = "N")]
        aircraft: usize,
        /// The JSON file to write [default: standard output]
        #[arg(long, value_name = "FILE")]
        out: Option<PathBuf>,
    },
    /// Aircraft that appear one after another, among no-fly zones, for freeflight
    Successive {
        /// About 29 come in an hour
        #[arg(long, value_name = "N")]
        aircraft: usize,
        /// The seed of the random numbers
        #[arg(long, value_name = "N", default_value_t = 0)]
        seed: u64,
        /// The JSON file to write [default: standard output]
        #[arg(long, value_name = "FILE")]
        out: Option<PathBuf>,
    },
}

pub async fn run(kind: &Kind) -> Ended {
    let (scenario, out) = match *kind {
        Kind::Day { flights, days, seed, ref out } => {
            let traffic = SyntheticDay::new(flights).with_days(days).with_seed(seed);
            return end(day(&traffic, out.as_deref())?, Vec::new).await;
        }
        Kind::Realistic { aircraft, seed, ref out } => {
            (flag("--aircraft", Scenario::realistic(aircraft, seed))?, out)
        }
        Kind::Circle { aircraft, ref out } => {
            (flag("--aircraft", Scenario::circle(aircraft))?, out)
        }
        Kind::Successive { aircraft, seed, ref out } => {
            (flag("--aircraft", Scenario::successive(aircraft, seed))?, out)
        }
    };
    let stored = json!(scenario);
    output::keep("problem", || Product::Json(stored.to_string()));
    let mut summary = Summary::default();
    if let Some((name, file)) = out.as_ref().zip(output::claim(out.as_deref(), [])?) {
        file.write(|out| writeln!(out, "{stored:#}"))?;
        summary.set_field("aircraft", scenario.aircraft().len());
        summary.add_line(format_args!(
            "{} aircraft written to {}",
            scenario.aircraft().len(),
            name.display()
        ));
    } else {
        summary.add_line(format_args!("{stored:#}"));
        stored
            .as_object()
            .into_iter()
            .flatten()
            .for_each(|(name, value)| summary.set_field(name, value));
    }
    end(summary, Vec::new).await
}

fn day(day: &SyntheticDay, out: Option<&Path>) -> Result<Summary, Failure> {
    let file = output::claim(out, [])?;
    let format = output::traffic_format(out, None)?;
    let traffic = day.generate()?;
    output::write_traffic("traffic", file, format, &traffic)?;
    let mut summary = Summary::default();
    summary.set_field("flights", traffic.len());
    let place = out.map(|out| format!(" written to {}", out.display())).unwrap_or_default();
    summary.add_line(format_args!("{}{place}", counted(traffic.len(), "flight")));
    Ok(summary)
}
