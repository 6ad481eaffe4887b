//! Writing trajectories.

mod bluesky;
mod csv;
mod format;
mod geojson;
mod graticule;
#[cfg(feature = "parquet")]
mod parquet;
mod series;
mod so6;
mod table;
mod word;

pub use self::csv::write_traffic_to;
pub use self::format::{TrafficFormat, write_traffic};
pub use self::series::{traffic_columns, traffic_columns_like};
