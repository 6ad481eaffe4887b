//! Aircraft types from files, and stand-ins.

use std::path::{Path, PathBuf};

use atm_opt::io::{IntoSource, read_json, read_text};
use atm_opt::ocp::{Bada3, Fleet, Performance};
use clap::Args;

use crate::failure::{Failure, flag};
use crate::in_file::InFile;

#[derive(Args)]
#[group(id = "fleet")]
#[command(next_help_heading = "Aircraft types")]
pub struct Arguments {
    /// Add types from JSON in the format atm-fleet/1, from a BADA 3 .OPF file, or from a folder of those
    #[arg(long, value_name = "PATH", alias = "bada")]
    types: Vec<InFile>,
    /// Let a known type fly for another, as RJ85=RJ1H; a code alone flies for every unknown one
    #[arg(long, value_name = "[CODE=]CODE", value_delimiter = ',')]
    stand_in: Vec<String>,
}

impl Arguments {
    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.types.iter().map(|path| &**path)
    }

    pub fn is_given(&self) -> bool {
        !(self.types.is_empty() && self.stand_in.is_empty())
    }

    pub fn load(&self) -> Result<Fleet, Failure> {
        let mut fleet = Fleet::default();
        for path in &self.types {
            if !path.is_dir() {
                fleet = add_file(fleet, path)?;
                continue;
            }
            let unreadable = |error| Failure::Input(format!("{}: cannot be read: {error}", path.display()));
            let files = path.read_dir().and_then(|files| files.map(|file| Ok(file?.path())).collect());
            let mut files: Vec<PathBuf> = files.map_err(unreadable)?;
            files.retain(|file| file.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("opf")));
            files.sort();
            if files.is_empty() {
                return Err(Failure::Input(format!("{}: the folder has no .OPF file", path.display())));
            }
            fleet = files.iter().try_fold(fleet, add_file)?;
        }
        self.stand_in.iter().try_fold(fleet, |fleet, pair| {
            let (code, stand_in) = pair.split_once('=').unwrap_or(("*", pair));
            let fleet = fleet.with_stand_in(code, stand_in);
            flag("--stand-in", fleet.get(code)).map(|_| fleet)
        })
    }
}

fn add_file(fleet: Fleet, source: impl IntoSource) -> Result<Fleet, Failure> {
    let source = source.into_source()?;
    let text = read_text(source.clone())?;
    if !text.lines().any(|line| line.starts_with("CD") || line.starts_with("CC")) {
        return Ok(fleet.with_fleet(read_json(source)?));
    }
    Ok(fleet.with_type(flag(&source.name().display().to_string(), text.parse::<Bada3>())?))
}

/// Whether `model` flies for another type than its own.
pub fn stands_in(model: &dyn Performance, code: &str) -> bool {
    !model.code().eq_ignore_ascii_case(code.trim())
}
