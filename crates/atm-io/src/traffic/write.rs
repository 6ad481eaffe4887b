//! Trajectories as CSV.

use std::io::{self, Write};
use std::path::Path;

use atm_types::parallel::*;
use atm_types::{Flight, Frame, Traffic, WakeClass};

use crate::{FileError, OutputFile, TrafficFormat, text_cell};

const FLIGHTS_PER_TASK: usize = 256;
const TASKS_PER_WRITE: usize = 32;

/// Writes a file, whole or not at all, in the [format that its name gives](TrafficFormat::of_name).
pub fn write_traffic(path: impl AsRef<Path>, traffic: &Traffic) -> Result<(), FileError> {
    OutputFile::new(&path)?.write(|out| TrafficFormat::of_name(&path).write(out, traffic))
}

/// Writes CSV with the columns `flight_id`, `timestamp`, `latitude`, `longitude` and `altitude`, or
/// for flat traffic `flight_id`, `time_s`, `x_nm`, `y_nm` and `altitude_ft`; and `wake`, if any flight
/// has a class. Each number has the digits it takes to read back exactly.
pub fn write_traffic_to(mut out: impl Write, traffic: &Traffic) -> io::Result<()> {
    let header = match traffic.frame() {
        Some(Frame::Plane) => "flight_id,time_s,x_nm,y_nm,altitude_ft",
        _ => "flight_id,timestamp,latitude,longitude,altitude",
    };
    let with_wake = traffic.flights().iter().any(|flight| flight.wake().is_some());
    writeln!(out, "{header}{}", if with_wake { ",wake" } else { "" })?;
    for batch in traffic.flights().chunks(FLIGHTS_PER_TASK * TASKS_PER_WRITE) {
        let texts = batch.par_chunks(FLIGHTS_PER_TASK).map(|flights| rows(flights, with_wake));
        for text in texts.collect::<io::Result<Vec<_>>>()? {
            out.write_all(&text)?;
        }
    }
    Ok(())
}

fn rows(flights: &[Flight], with_wake: bool) -> io::Result<Vec<u8>> {
    let (mut table, mut number) = (csv::Writer::from_writer(Vec::new()), Vec::new());
    for flight in flights {
        let (id, wake) = (text_cell(flight.id().as_str()), text_cell(flight.wake().map_or("", WakeClass::as_str)));
        for point in flight.trajectory().points() {
            let [first, second] = point.position.coordinates();
            table.write_field(&*id)?;
            for value in [point.time.as_seconds(), first, second, point.altitude.as_feet()] {
                number.clear();
                write!(number, "{value}")?;
                table.write_field(&number)?;
            }
            table.write_record(with_wake.then_some(&*wake))?;
        }
    }
    table.into_inner().map_err(|error| error.into_error())
}
