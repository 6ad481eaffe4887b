//! Traffic files: reading, cleaning and writing.

mod assemble;
mod bluesky;
mod csv;
mod dropped;
mod format;
mod geojson;
mod outliers;
mod so6;
mod so6_write;
mod write;

use std::io::Read;
use std::path::Path;

use atm_types::Traffic;

pub use self::dropped::Dropped;
pub use self::format::TrafficFormat;
pub use self::write::{write_traffic, write_traffic_to};
use crate::error::{Fault, FileError};
use crate::{AltitudeUnit, text};

/// Reads a traffic file as [`TrafficReader::default`] does.
pub fn read_traffic(path: impl AsRef<Path>) -> Result<Traffic, FileError> {
    TrafficReader::default().read(path).map(|reading| reading.traffic)
}

/// A traffic file's flights, and an account of what was left out.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Reading {
    /// The flights, in the order in which the file first names them.
    pub traffic: Traffic,
    /// What was left out.
    pub dropped: Dropped,
}

/// Reads traffic as CSV (of the `traffic` toolbox, of OpenSky, or as [`write_traffic`] writes it) or
/// as SO6, plain or gzipped. The content says which, not the file's name.
///
/// Points are sorted by time. Rows on the ground, rows with empty values, repeated times and points
/// that no aircraft could reach are dropped and counted.
#[derive(Clone, Debug, Default)]
pub struct TrafficReader {
    altitude_unit: Option<AltitudeUnit>,
    keep_outliers: bool,
}

impl TrafficReader {
    /// Overrides the unit that the altitude column's name implies.
    #[must_use]
    pub fn with_altitude_unit(self, unit: AltitudeUnit) -> Self {
        Self { altitude_unit: Some(unit), ..self }
    }

    /// Whether to keep the points that no aircraft could reach.
    #[must_use]
    pub fn with_outliers(self, keep: bool) -> Self {
        Self { keep_outliers: keep, ..self }
    }

    /// Reads a file.
    pub fn read(&self, path: impl AsRef<Path>) -> Result<Reading, FileError> {
        let path = path.as_ref();
        text::from_file(path).and_then(|text| self.parse(text)).map_err(|fault| fault.in_file(path))
    }

    /// Reads a stream, which errors call `name`.
    pub fn read_from(&self, reader: impl Read, name: impl AsRef<Path>) -> Result<Reading, FileError> {
        text::from_reader(reader).and_then(|text| self.parse(text)).map_err(|fault| fault.in_file(name.as_ref()))
    }

    fn parse(&self, text: String) -> Result<Reading, Fault> {
        if text.trim().is_empty() {
            return Err(Fault::new("it is empty"));
        }
        let reports = match csv::find_table(&text) {
            Some(table) => csv::parse(&table, self.altitude_unit)?,
            None if so6::looks_like(&text) => so6::parse(&text, self.altitude_unit)?,
            None => {
                return Err(Fault::new(
                    "it is neither SO6 nor CSV with a header such as flight_id,timestamp,latitude,longitude,altitude",
                ));
            }
        };
        drop(text);
        reports.into_traffic(self.keep_outliers)
    }
}
