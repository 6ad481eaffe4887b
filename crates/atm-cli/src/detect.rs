//! `atm detect`.

use std::path::PathBuf;

use clap::Args;

use crate::ending::{Ended, end};
use crate::failure::tell;
use crate::{input, output};

#[derive(Args)]
pub struct Arguments {
    /// Write a CSV row for each episode
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Also count interactions at sampled points, as Chaimatanan et al. do
    #[arg(long)]
    interactions: bool,
    #[command(flatten)]
    input: input::Arguments,
}

pub async fn run(arguments: &Arguments) -> Ended {
    let out = output::claim(arguments.out.as_deref(), arguments.input.paths())?;
    let input = arguments.input.load(&arguments.input.traffic, Default::default())?;
    tell(input.notes());
    let mut found = input.detect()?;
    output::write_table("episodes", out, || found.episodes())?;
    if arguments.interactions {
        found = found.with_interactions()?;
    }
    end(found.summary(), || found.figures()).await
}
