//! The flags that name a table's columns and units.

use atm_opt::io::{AltitudeUnit, DateOrder, Layout, PositionUnit, TimeUnit};
use clap::Args;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};

/// Each value with its name and then its other names.
type Choices<T> = &'static [(T, &'static [&'static str])];

const ALTITUDES: Choices<AltitudeUnit> = &[
    (AltitudeUnit::Feet, &["feet", "ft"]),
    (AltitudeUnit::Metres, &["metres", "m", "meters"]),
    (AltitudeUnit::FlightLevels, &["flight-levels", "fl"]),
];
const TIMES: Choices<TimeUnit> = &[
    (TimeUnit::Seconds, &["seconds", "s"]),
    (TimeUnit::Milliseconds, &["milliseconds", "ms"]),
    (TimeUnit::Microseconds, &["microseconds", "us"]),
    (TimeUnit::Nanoseconds, &["nanoseconds", "ns"]),
    (TimeUnit::Minutes, &["minutes", "min"]),
    (TimeUnit::Hours, &["hours", "h"]),
    (TimeUnit::SpreadsheetDays, &["spreadsheet-days"]),
];
const POSITIONS: Choices<PositionUnit> = &[
    (PositionUnit::Degrees, &["degrees", "deg"]),
    (PositionUnit::Radians, &["radians", "rad"]),
    (PositionUnit::NauticalMiles, &["nautical-miles", "nm"]),
    (PositionUnit::Kilometres, &["kilometres", "km", "kilometers"]),
    (PositionUnit::Metres, &["metres", "m", "meters"]),
];
const ORDERS: Choices<DateOrder> =
    &[(DateOrder::DayFirst, &["day-first", "dmy"]), (DateOrder::MonthFirst, &["month-first", "mdy"])];

#[derive(Args, Default, PartialEq)]
#[group(id = "layout")]
#[command(next_help_heading = "Columns and units")]
pub struct Arguments {
    /// Read a value from a column of another name, as altitude=Hoehe; an empty name reads it from none
    #[arg(long, value_name = "USUAL=NAME", value_delimiter = ',', value_parser = pair)]
    column: Vec<[String; 2]>,
    /// The unit of altitudes [default: as the column's name implies]
    #[arg(long, value_name = "UNIT", value_parser = one_of(ALTITUDES))]
    altitude_unit: Option<AltitudeUnit>,
    /// The unit of times that are numbers [default: seconds, or by their size a finer one]
    #[arg(long, value_name = "UNIT", value_parser = one_of(TIMES))]
    time_unit: Option<TimeUnit>,
    /// The unit of latitude and longitude, or of x and y [default: degrees, or nautical miles]
    #[arg(long, value_name = "UNIT", value_parser = one_of(POSITIONS))]
    position_unit: Option<PositionUnit>,
    /// How to read 03/04/2024 [default: the only order that fits the file]
    #[arg(long, value_name = "ORDER", value_parser = one_of(ORDERS))]
    date_order: Option<DateOrder>,
    /// The column of latitudes holds the longitudes, and the other way round
    #[arg(long)]
    swap_lat_lon: bool,
    /// Take the header at its word, also where names look misspelt or values look like others
    #[arg(long)]
    trust_header: bool,
}

fn one_of<T: Copy + Send + Sync>(choices: Choices<T>) -> impl TypedValueParser<Value = T> {
    let names = choices.iter().map(|(_, names)| PossibleValue::new(names[0]).aliases(&names[1..]));
    PossibleValuesParser::new(names).try_map(move |name| {
        choices.iter().find(|(_, names)| names.contains(&name.as_str())).map(|choice| choice.0).ok_or("it is unknown")
    })
}

fn pair(text: &str) -> Result<[String; 2], &'static str> {
    text.split_once('=').map(|(usual, name)| [usual, name].map(str::to_owned)).ok_or("write it as altitude=NAME")
}

impl Arguments {
    pub fn layout(&self) -> Layout {
        let mut layout =
            Layout::default().with_swapped_lat_lon(self.swap_lat_lon).with_trusted_header(self.trust_header);
        layout = self.column.iter().fold(layout, |layout, [usual, name]| layout.with_column(usual, name));
        layout = self.altitude_unit.into_iter().fold(layout, Layout::with_altitude_unit);
        layout = self.time_unit.into_iter().fold(layout, Layout::with_time_unit);
        layout = self.position_unit.into_iter().fold(layout, Layout::with_position_unit);
        self.date_order.into_iter().fold(layout, Layout::with_date_order)
    }
}
