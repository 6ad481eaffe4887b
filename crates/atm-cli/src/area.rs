//! `atm area`.

use std::path::PathBuf;

use atm_opt::Length;
use atm_opt::airspace::read_areas;
use atm_opt::arrival_trees::AreaBuilder;
use atm_opt::io::{ArrivalReader, VolumeReader, read_runway};
use clap::Args;

use crate::context::Product;
use crate::ending::{Ended, end};
use crate::failure::{flag, tell};
use crate::in_file::InFile;
use crate::{arrivals_separation, layout, output, solving};

#[derive(Args)]
#[command(allow_negative_numbers = true)]
pub struct Arguments {
    /// The table runways.csv from OurAirports
    #[arg(long, value_name = "FILE")]
    runways: InFile,
    /// The airport's ICAO code, such as EGLL
    #[arg(long, value_name = "CODE")]
    airport: String,
    /// The runway on which aircraft land, such as 27L
    #[arg(long, value_name = "NAME")]
    runway: String,
    /// A list of real arrivals, with the position at which each enters the area
    #[arg(long, value_name = "FILE", alias = "arrivals")]
    aircraft: InFile,
    /// Take from that list only one day, in UTC
    #[arg(long, value_name = "YYYY-MM-DD")]
    date: Option<String>,
    /// Write the area, as an arrival problem without aircraft
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,

    /// The side of a cell of the grid
    #[arg(long, value_name = "NM", default_value_t = 4.0, help_heading = "Area")]
    spacing_nm: f64,
    /// The most entries; the busiest streams of traffic get them
    #[arg(long, value_name = "N", default_value_t = 6, help_heading = "Area")]
    entries: usize,
    /// Areas that routes must avoid, as GeoJSON or OpenAir
    #[arg(long, value_name = "FILE", help_heading = "Area")]
    closed: Option<InFile>,
    /// Close only the areas of these classes or types, such as P,R
    #[arg(long, value_name = "CLASSES", value_delimiter = ',', requires = "closed")]
    #[arg(help_heading = "Area")]
    closed_class: Vec<String>,
    #[command(flatten)]
    wake: arrivals_separation::Wake,
    #[command(flatten)]
    layout: layout::Arguments,
}

pub async fn run(arguments: &Arguments) -> Ended {
    let inputs =
        [&*arguments.runways, &*arguments.aircraft].into_iter().chain(arguments.closed.as_deref());
    let out = output::claim(arguments.out.as_deref(), inputs)?;
    let runway = read_runway(&arguments.runways, &arguments.airport, &arguments.runway)?;
    let spacing = Length::nautical_miles(arguments.spacing_nm);
    let mut builder = flag("--spacing-nm", AreaBuilder::new(runway).with_spacing(spacing))?;
    builder = flag("--entries", builder.with_most_entries(arguments.entries))?;
    if let Some(separation) = arguments.wake.separation()? {
        builder = builder.with_separation(separation);
    }
    if let Some(file) = &arguments.closed {
        let areas =
            read_areas(&VolumeReader::default().with_classes(&arguments.closed_class), file)?;
        tell(areas.notes);
        builder = builder.with_closed_areas(&areas.value);
    }
    let mut reader =
        ArrivalReader::default().with_layout(arguments.layout.layout()).without_untimed_rows();
    if let Some(date) = &arguments.date {
        reader = flag("--date", reader.with_date(date))?;
    }
    let area = builder.build(&reader.read(&arguments.aircraft)?, &solving::limits(None, None))?;
    if output::is_wanted(&out) {
        let text = area.to_json()?;
        if let Some(out) = out {
            out.write(|out| out.write_all(text.as_bytes()))?;
        }
        output::keep("problem", || Product::Json(text));
    }
    end(area.summary(), || area.figures()).await
}
