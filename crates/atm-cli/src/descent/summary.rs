//! Descents for people and for scripts.

use std::io::{self, Write};

use atm_opt::Length;
use atm_opt::ocp::descent::{Diagnosis, IdleDescent, Plan};
use serde_json::{Map, Value};

use crate::report::{Report, rounded};

const FIGURES: [&str; 4] = ["fuel_kg", "time_s", "top_of_descent_nm", "cost_index_kg_min"];

fn figures(descent: &Plan) -> [Option<f64>; 4] {
    [
        Some(descent.fuel().as_kilograms()),
        Some(descent.duration().as_seconds()),
        Some(descent.top_of_descent().distance_to_go.as_nautical_miles()),
        descent.cost_index().map(|index| index.as_kilograms_per_minute()),
    ]
    .map(|figure| figure.map(rounded))
}

pub fn of_descent(problem: &IdleDescent, descent: Option<&Plan>, report: &mut Report) {
    let (cruise, fix, values) = (problem.cruise(), problem.fix(), descent.map_or([None; 4], figures));
    report.field("type", problem.aircraft().code());
    report.field("mass_kg", cruise.mass.as_kilograms());
    FIGURES.into_iter().zip(values).for_each(|(name, value)| report.field(name, value));
    report.line(format_args!(
        "{} of {:.0} kg, from {} ft at Mach {:.3} to {} ft at {:.0} kt, in {} NM",
        problem.aircraft().code(),
        cruise.mass.as_kilograms(),
        cruise.air.altitude().as_feet(),
        cruise.air.mach(cruise.tas).number(),
        fix.air.altitude().as_feet(),
        fix.air.cas(fix.tas).as_knots(),
        problem.distance().as_nautical_miles(),
    ));
    if let [Some(fuel_kg), Some(time_s), Some(top_nm), index] = values {
        let index = index.map(|index| format!(", at a cost index of {index:.1} kg/min")).unwrap_or_default();
        report.line(format_args!(
            "{fuel_kg:.1} kg of fuel in {time_s:.1} s{index}; top of descent {top_nm:.1} NM before the fix"
        ));
    }
}

pub fn of_cause(cause: &Diagnosis, report: &mut Report) {
    report.field("reason", cause.to_string());
    report.line(cause);
    match cause {
        // Rounded so that each can be flown.
        Diagnosis::TooShort { shortest, .. } => {
            report.field("shortest_distance_nm", (shortest.as_nautical_miles() * 1e3).ceil() / 1e3)
        }
        Diagnosis::OutsideWindow { earliest, latest, .. } => {
            report.field("earliest_s", rounded(earliest.as_seconds()));
            report.field("latest_s", rounded(latest.as_seconds()));
        }
        _ => {}
    }
}

pub fn of_family(routes: &[Length], descents: &[Plan], report: &mut Report) {
    let names = || ["route_nm", "entry_s", "entry_ft"].into_iter().chain(FIGURES).map(str::to_owned);
    let (mut rows, mut fields) = (vec![Vec::from_iter(names())], Vec::new());
    for (&route, descent) in routes.iter().zip(descents) {
        let entry = descent.at(route);
        let first = [
            Some(route.as_nautical_miles()),
            entry.map(|at| rounded(at.time.as_seconds())),
            entry.map(|at| at.altitude.as_feet().round()),
        ];
        let values = first.into_iter().chain(figures(descent));
        rows.push(values.clone().map(|value| value.map(|value| format!("{value:.1}")).unwrap_or_default()).collect());
        fields.push(names().zip(values.map(Value::from)).collect::<Map<_, _>>());
    }
    if !fields.is_empty() {
        report.table(&rows);
    }
    report.field("family", fields);
}

/// A family has a first column with each descent's route.
pub fn write_profiles(
    out: &mut dyn Write,
    problem: &IdleDescent,
    descents: &[(Option<Length>, Plan)],
) -> io::Result<()> {
    let first = if descents.iter().any(|(route, _)| route.is_some()) { "route_nm," } else { "" };
    writeln!(out, "{first}time_s,distance_to_go_nm,altitude_ft,cas_kt,tas_kt,mach,fuel_kg,path_angle_deg,phase")?;
    for (route, descent) in descents {
        for (number, point) in (1..).zip(descent.points()) {
            let air = problem.atmosphere().at(point.altitude);
            let values = [
                point.time.as_seconds(),
                point.distance_to_go.as_nautical_miles(),
                point.altitude.as_feet(),
                air.cas(point.tas).as_knots(),
                point.tas.as_knots(),
                air.mach(point.tas).number(),
                point.fuel.as_kilograms(),
                point.path_angle_deg.unwrap_or(0.0),
            ];
            for value in route.map(Length::as_nautical_miles).into_iter().chain(values) {
                write!(out, "{},", (value * 1e4).round() / 1e4 + 0.0)?;
            }
            let powered = if number == descent.points().len() { "fix" } else { "cruise" };
            writeln!(out, "{}", point.path_angle_deg.map_or(powered, |_| "idle"))?;
        }
    }
    Ok(())
}
