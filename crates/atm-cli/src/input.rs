//! The traffic and the rule, as `detect` and `deconflict` take them.

use std::path::Path;

use atm_opt::io::{FlightSettings, IntoSource, Layout, TrafficReader, read_flight_settings};
use atm_opt::separation::{Minima, SeparationRule};
use atm_opt::{Altitude, InvalidInput, Length, TimeSpan, Traffic, WakeClass, WakeTable};
use clap::{Args, ValueEnum};
use serde_json::Map;

use crate::failure::{Failure, flag};
use crate::in_file::InFile;
use crate::layout;
use crate::report::{Report, counted, note};

#[derive(Args)]
#[group(id = "input")]
#[command(allow_negative_numbers = true)]
pub struct Arguments {
    /// Trajectories as CSV, JSON, Parquet or SO6, plain or gzipped; - is standard input
    #[arg(help_heading = None)]
    pub traffic: InFile,
    /// Drop no point as impossible
    #[arg(long, help_heading = "Input")]
    keep_outliers: bool,
    /// CSV of wake classes, minima and limits for single flights
    #[arg(long, value_name = "FILE", help_heading = "Input")]
    flight_settings: Option<InFile>,

    /// The horizontal minimum
    #[arg(long, value_name = "NM", default_value_t = 5.0, help_heading = "Rule")]
    horizontal_nm: f64,
    /// The vertical minimum
    #[arg(long, value_name = "FT", default_value_t = 1000.0, help_heading = "Rule")]
    vertical_ft: f64,
    /// The horizontal minimum where both are below 10,000 ft [default: 3, or --horizontal-nm if less]
    #[arg(long, value_name = "NM", help_heading = "Rule")]
    terminal_nm: Option<f64>,
    /// Added to the horizontal minimum en route
    #[arg(long, value_name = "NM", default_value_t = 0.0, help_heading = "Rule")]
    margin_nm: f64,
    /// Ignore whatever is lower
    #[arg(long, value_name = "FT", help_heading = "Rule")]
    floor_ft: Option<f64>,
    /// Keep flights separated when each is up to this much early or late
    #[arg(long, value_name = "SECONDS", default_value_t = 0.0, help_heading = "Rule")]
    time_buffer_s: f64,
    /// Also keep ICAO's wake minima, by the flights' column `wake`
    #[arg(long, value_name = "KIND", value_delimiter = ',', help_heading = "Rule")]
    wake: Vec<Wake>,
    #[command(flatten)]
    pub layout: layout::Arguments,
}

#[derive(Clone, Copy, ValueEnum)]
enum Wake {
    Distance,
    Time,
}

pub struct Input {
    pub traffic: Traffic,
    pub rule: SeparationRule,
    pub settings: Vec<FlightSettings>,
}

/// For a plan: no point is cleaned away as impossible, and no value is doubted. That is for the checker to say.
pub fn plan_reader() -> TrafficReader {
    TrafficReader::default().with_outliers(true).with_layout(Layout::default().with_trusted_header(true))
}

impl Arguments {
    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        std::iter::once(&*self.traffic).chain(self.flight_settings.as_deref())
    }

    /// Reads the files, and tells what was dropped. `traffic` is its own, which may have been read already.
    pub fn load(&self, traffic: impl IntoSource, report: &mut Report) -> Result<Input, Failure> {
        let mut rule = self.rule()?;
        let settings = self.flight_settings.as_ref().map(read_flight_settings).transpose()?.unwrap_or_default();
        let reading = TrafficReader::default()
            .with_outliers(self.keep_outliers)
            .with_layout(self.layout.layout())
            .read(traffic)?;
        let mut traffic = reading.traffic;
        if !reading.dropped.is_empty() {
            note(format_args!("warning: {}: dropped {}", self.traffic.display(), reading.dropped));
        }
        if 10 * reading.dropped.single_points > traffic.len()
            && traffic.flights().iter().any(|flight| flight.id().as_str().contains('#'))
        {
            note(
                "warning: ten minutes without a point start a new flight; if a column names the flights, give --column flight_id=NAME",
            );
        }
        report.field("flights", traffic.len());
        let dropped = reading.dropped.counts().map(|(name, count)| (name.to_owned(), count.into()));
        report.field("dropped", dropped.collect::<Map<_, _>>());

        if !settings.is_empty() {
            let mut flights = traffic.flights().to_vec();
            for row in &settings {
                let index = traffic.index_of(row.flight.as_str());
                let index =
                    self.in_settings(row, index.ok_or_else(|| InvalidInput::new("it is not in the traffic")))?;
                if let Some(wake) = &row.wake {
                    flights[index] = flights[index].clone().with_wake(wake.clone());
                }
                if row.horizontal.or(row.vertical).is_some() {
                    let general = rule.minima();
                    let own = Minima::new(
                        row.horizontal.unwrap_or(general.horizontal()),
                        row.vertical.unwrap_or(general.vertical()),
                    );
                    rule = rule.with_flight_minima(row.flight.clone(), self.in_settings(row, own)?);
                }
            }
            traffic = Traffic::new(flights)?;
        }
        self.warn_of_blind_spots(&traffic, &rule);
        Ok(Input { traffic, rule, settings })
    }

    /// Puts the file and the flight of a settings row in front of its error.
    pub fn in_settings<T>(&self, row: &FlightSettings, result: Result<T, InvalidInput>) -> Result<T, Failure> {
        let file = self.flight_settings.as_deref().unwrap_or(Path::new("")).display();
        flag(&format!("{file}, flight {}", row.flight), result)
    }

    fn rule(&self) -> Result<SeparationRule, Failure> {
        let miles = Length::nautical_miles;
        let mut rule = SeparationRule::new(miles(self.horizontal_nm), Length::feet(self.vertical_ft))?;
        let terminal_nm = self.terminal_nm.unwrap_or(self.horizontal_nm.min(3.0));
        rule = flag("--terminal-nm", rule.with_terminal_minimum(miles(terminal_nm)))?;
        rule = flag("--margin-nm", rule.with_margin(miles(self.margin_nm)))?;
        rule = flag("--time-buffer-s", rule.with_time_buffer(TimeSpan::seconds(self.time_buffer_s)))?;
        if let Some(feet) = self.floor_ft {
            rule = flag("--floor-ft", rule.with_floor(Altitude::feet(feet)))?;
        }
        Ok(self.wake.iter().try_fold(rule, |rule, kind| match kind {
            Wake::Distance => rule.with_wake_distances(&WakeTable::icao_distances()),
            Wake::Time => rule.with_wake_times(&WakeTable::icao_times()),
        })?)
    }

    /// "No conflict" must not come silently from flights that the rule cannot see.
    fn warn_of_blind_spots(&self, traffic: &Traffic, rule: &SeparationRule) {
        let flights = traffic.flights();
        let icao = [WakeClass::LIGHT, WakeClass::MEDIUM, WakeClass::HEAVY, WakeClass::SUPER];
        let classless = flights.iter().filter(|flight| flight.wake().is_none_or(|wake| !icao.contains(wake))).count();
        if !self.wake.is_empty() && classless > 0 {
            note(format_args!(
                "warning: no wake minima for {} without a class L, M, H or J",
                counted(classless, "flight")
            ));
        }
        let all_below =
            |level| !flights.is_empty() && flights.iter().all(|flight| flight.trajectory().highest() < level);
        if rule.floor().is_some_and(all_below) {
            note("warning: every flight stays below --floor-ft; if altitudes are not in feet, give --altitude-unit");
        }
    }
}
