//! Trajectories as a scenario for the BlueSky simulator.

use std::collections::HashSet;
use std::io::{self, Write};

use atm_types::{Point, Traffic};

use super::format::word;

/// The scenario's clock starts with the first flight.
pub(super) fn write(out: &mut dyn Write, traffic: &Traffic) -> io::Result<()> {
    let (mut names, mut events) = (HashSet::new(), Vec::new());
    for (number, flight) in traffic.flights().iter().enumerate() {
        // A name of digits could be read as a number, and one of letters alone as a command.
        let mut name = word(flight.id().as_str());
        if !name.starts_with(char::is_alphabetic) || name.chars().all(char::is_alphabetic) {
            name = format!("F_{name}");
        }
        while !names.insert(name.clone()) {
            name = format!("{name}_{number}");
        }
        let trajectory = flight.trajectory();
        events.extend([(trajectory.start(), name.clone(), Some(trajectory.points())), (trajectory.end(), name, None)]);
    }
    events.sort_by(|a, b| a.0.as_seconds().total_cmp(&b.0.as_seconds()));
    for (time, name, points) in &events {
        let hundredths = ((*time - events[0].0).as_seconds() * 100.0).round() as u64;
        let (minutes, seconds) = (hundredths / 6000, (hundredths % 6000) as f64 / 100.0);
        let clock = format!("{:02}:{:02}:{seconds:05.2}>", minutes / 60, minutes % 60);
        let Some(points) = points else {
            writeln!(out, "{clock}DEL {name}")?;
            continue;
        };
        for (place, point) in points.iter().enumerate() {
            // BlueSky takes a waypoint's speed for the leg that leaves it.
            let leg = &points[place.min(points.len() - 2)..][..2];
            let ([latitude, longitude], feet, mach) =
                (point.position.coordinates(), point.altitude.as_feet(), mach(leg));
            match place {
                0 => writeln!(
                    out,
                    "{clock}CRE {name},A320,{latitude:.6},{longitude:.6},{:.1},{feet:.0},{mach:.4}",
                    track_deg(leg)
                )?,
                _ => writeln!(out, "{clock}ADDWPT {name},{latitude:.6},{longitude:.6},{feet:.0},{mach:.4}")?,
            }
        }
        writeln!(out, "{clock}LNAV {name},ON\n{clock}VNAV {name},ON")?;
    }
    Ok(())
}

/// In the standard atmosphere, and below one: BlueSky reads larger numbers as knots.
fn mach(leg: &[Point]) -> f64 {
    let kelvin = (288.15 - 0.001_981_2 * 0.5 * (leg[0].altitude.as_feet() + leg[1].altitude.as_feet())).max(216.65);
    let metres = leg[0].position.distance_to(leg[1].position).unwrap_or_default().as_metres();
    (metres / (leg[1].time - leg[0].time).as_seconds() / (20.0468 * kelvin.sqrt())).clamp(0.11, 0.99)
}

fn track_deg(leg: &[Point]) -> f64 {
    let [[from, west], [to, east]] = [0, 1].map(|end| leg[end].position.coordinates().map(f64::to_radians));
    let north = from.cos() * to.sin() - from.sin() * to.cos() * (east - west).cos();
    ((east - west).sin() * to.cos()).atan2(north).to_degrees().rem_euclid(360.0)
}
