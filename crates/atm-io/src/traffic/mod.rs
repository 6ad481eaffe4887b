//! Traffic files: reading, cleaning and writing.

mod account;
mod clean;
mod motion;
mod other_columns;
mod read;
mod reports;
mod write;

use std::path::PathBuf;

use atm_types::{SizeLimits, Traffic};

pub use self::account::{Dropped, Reading, Regrouped};
use self::clean::Cleaner;
use self::read::{Files, Settings};
pub use self::write::{
    TrafficFormat, traffic_columns, traffic_columns_like, write_traffic, write_traffic_to,
};
use crate::error::{Fault, FileError};
use crate::layout::Layout;
use crate::source::IntoSource;

/// Reads a file or a folder of traffic as [`TrafficReader::default`] does.
///
/// # Errors
///
/// As [`TrafficReader::read`].
pub fn read_traffic(source: impl IntoSource) -> Result<Traffic, FileError> {
    TrafficReader::default().read(source).map(|reading| reading.traffic)
}

/// Reads traffic, and cleans it. The content says what a file is, not its name:
///
/// - a table in CSV, JSON or Parquet, as the `traffic` toolbox, OpenSky, Flightradar24,
///   EUROCONTROL's R&D archive or [`write_traffic`] writes it, or in a [`Layout`] of your own;
/// - SO6, a trace of readsb, or the tracks and states of OpenSky's REST API.
///
/// Points are sorted by time. Rows on the ground or with empty values, repeated times, stale
/// reports and points that no aircraft could reach are [dropped](Dropped). The rows of one airframe
/// are joined, and flights that share a name are [split](Regrouped).
///
/// ```
/// use atm_io::{Source, TrafficReader};
///
/// let header = "callsign,time,lat,lon,altitude,type\n";
/// let early = format!("{header}SWR1,0,47.0,8,35000,A320\nSWR1,240,47.5,8,35000,A320");
/// let late = format!("{header}SWR1,480,48.0,8,35000,A320");
/// let early = Source::from_reader(early.as_bytes(), "early")?;
/// let late = Source::from_reader(late.as_bytes(), "late")?;
/// let reading = TrafficReader::default().with_other_columns(true).read_all([early, late])?;
/// let flight = &reading.traffic.flights()[0];
/// assert_eq!(flight.trajectory().points().len(), 3);
/// assert_eq!(flight.attribute("type"), Some("A320"));
/// # Ok::<(), atm_io::FileError>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct TrafficReader {
    layout: Layout,
    keep_outliers: bool,
    keep_other_columns: bool,
    basic_cleaning: bool,
}

impl TrafficReader {
    /// Names other columns and units.
    #[must_use]
    pub fn with_layout(self, layout: Layout) -> Self {
        Self { layout, ..self }
    }

    /// Whether to keep the points as they are: also stale ones, and those that no aircraft could
    /// reach. A flight id is then never split.
    #[must_use]
    pub fn with_outliers(self, keep: bool) -> Self {
        Self { keep_outliers: keep, ..self }
    }

    /// Whether to clean only as version 0.1.0 did: each callsign is a flight, so is each stretch
    /// between long gaps, no id is split, and most stale reports stay. That gives wrong conflicts
    /// on surveillance data. It is for checking a plan that was made from traffic read in that way.
    #[must_use]
    pub fn with_basic_cleaning(self, basic: bool) -> Self {
        Self { basic_cleaning: basic, ..self }
    }

    /// Whether flights keep the other columns that are constant over them, as
    /// [attributes](atm_types::Flight::attributes).
    #[must_use]
    pub fn with_other_columns(self, keep: bool) -> Self {
        Self { keep_other_columns: keep, ..self }
    }

    /// Reads a file, or all the files in a folder or a zip archive.
    ///
    /// # Errors
    ///
    /// If a value is wrong or ambiguous, if most points are impossible, and past a
    /// [size limit](SizeLimits).
    pub fn read(&self, source: impl IntoSource) -> Result<Reading, FileError> {
        let source = source.into_source()?;
        match source.layout.as_deref().cloned() {
            Some(layout) => self.clone().with_layout(layout).read_all([source]),
            None => self.read_all([source]),
        }
    }

    /// Reads several files as one traffic. A flight may go on from one to the next.
    ///
    /// # Errors
    ///
    /// As [`read`](Self::read).
    pub fn read_all<S: IntoSource>(
        &self,
        sources: impl IntoIterator<Item = S>,
    ) -> Result<Reading, FileError> {
        let settings = Settings {
            layout: &self.layout,
            keep_outliers: self.keep_outliers || self.basic_cleaning,
        };
        let mut files = Files::new(settings, self.keep_other_columns);
        let mut names = Vec::new();
        let mut sizes = None;
        for source in sources {
            let source = source.into_source()?;
            sizes = source.sizes.or(sizes);
            SizeLimits::apply_any(sizes, || files.add(&source))?;
            names.push(source.name().to_owned());
        }
        let name = match &names[..] {
            [name] => name.clone(),
            _ => PathBuf::from(format!("the {} files", names.len())),
        };
        match SizeLimits::apply_any(sizes, || self.clean(files)) {
            Ok(reading) => Ok(Reading { name, sizes, ..reading }),
            Err(fault) => Err(fault.in_file(&name)),
        }
    }

    fn clean(&self, mut files: Files) -> Result<Reading, Fault> {
        files.check_together()?;
        let name_slots = files
            .titles
            .as_mut()
            .map(|titles| ["callsign", "icao24"].map(|name| titles.slot(name)));
        let cleaner = Cleaner {
            keep_outliers: self.keep_outliers,
            is_basic: self.basic_cleaning,
            titles: files.titles.unwrap_or_default(),
            name_slots,
        };
        Ok(Reading { warnings: files.warnings, ..cleaner.assemble(files.reports)? })
    }
}
