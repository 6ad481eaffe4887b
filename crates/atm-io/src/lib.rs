//! The files of air traffic research.
//!
//! ```
//! let csv = "flight_id,timestamp,latitude,longitude,altitude
//! SWR1,2024-07-07 10:00:00,47.0,8.0,35000
//! SWR1,2024-07-07 10:04:00,47.5,8.0,
//! SWR1,2024-07-07 10:08:00,48.0,8.0,35000";
//! let source = atm_io::Source::from_reader(csv.as_bytes(), "example")?;
//! let reading = atm_io::TrafficReader::default().read(source)?;
//! assert_eq!(reading.traffic.flights()[0].trajectory().duration().as_minutes(), 8.0);
//! assert_eq!(reading.dropped.empty_values, 1);
//! # Ok::<(), atm_io::FileError>(())
//! ```
//!
//! | to | use |
//! | --- | --- |
//! | read traffic from a file or a folder, in any format | [`read_traffic`] |
//! | read several files, and choose the cleaning | [`TrafficReader`], [`Reading`] |
//! | name other columns and units | [`Layout`] |
//! | read from a stream or from memory | [`Source`] |
//! | read minima and limits for single flights | [`read_flight_settings`] |
//! | read sectors and closed areas, and capacities | `VolumeReader`, `read_capacities` |
//! | read errors in take-off time | [`read_observed_errors`], [`read_takeoffs`] |
//! | read a list of arrivals | [`read_arrivals`], or one day of it with [`ArrivalReader`] |
//! | read any text, such as a BADA file, in any common encoding | [`read_text`] |
//! | read the benchmarks of landing | [`read_airland`] |
//! | read those of path finding | [`read_grid_map`], [`read_grid_agents`] |
//! | read a stored problem or plan | [`read_json`] |
//! | write trajectories, also for other tools | [`write_traffic`], [`TrafficFormat`] |
//! | keep a name from running as a formula in a spreadsheet | [`text_cell`] |
//! | write any file whole or not at all | [`OutputFile`] |
//!
//! | feature | adds |
//! | --- | --- |
//! | `airspace` | Volumes from GeoJSON and OpenAir, and tables of capacities |
//! | `archives` | zip, Zstandard, bzip2 and xz, beside gzip |
//! | `parquet` | Parquet |
//! | `xlsx` | Excel workbooks |

mod airland;
#[cfg(feature = "airspace")]
mod airspace;
mod arrivals;
mod cell;
mod content;
#[doc(hidden)]
pub mod data_frame;
mod dates;
mod distinct_keys;
mod draft;
mod error;
mod flight_settings;
mod folder;
#[cfg(any(feature = "parquet", feature = "xlsx"))]
mod guard;
mod json;
mod layout;
mod moving_ai;
mod output;
mod place;
mod reword;
mod runways;
mod source;
mod spreadsheet;
mod table;
mod time_errors;
mod time_text;
mod traffic;
mod unit_names;

pub use airland::{AirlandRow, read_airland};
#[cfg(feature = "airspace")]
pub use airspace::{CapacityRow, VolumeReader, VolumeReading, read_capacities};
pub use arrivals::{ArrivalList, ArrivalReader, ArrivalRow, read_arrivals};
pub use error::FileError;
pub use flight_settings::{FlightSettings, read_flight_settings};
#[cfg(any(feature = "parquet", feature = "xlsx"))]
#[doc(hidden)]
pub use guard::is_guarded;
pub use json::read_json;
pub use layout::{AltitudeUnit, DateOrder, Layout, PositionUnit, TimeUnit};
pub use moving_ai::{GridMap, read_grid_agents, read_grid_map};
pub use output::OutputFile;
#[doc(hidden)]
pub use output::ending;
pub use runways::{Runway, read_runway};
pub use source::{IntoSource, Source, read_text};
pub use spreadsheet::text_cell;
pub use time_errors::{read_observed_errors, read_takeoffs};
pub use traffic::{
    Dropped, Reading, Regrouped, TrafficFormat, TrafficReader, read_traffic, write_traffic,
    write_traffic_to,
};
#[doc(hidden)]
pub use traffic::{traffic_columns, traffic_columns_like};
#[doc(hidden)]
pub use unit_names::Choice;
