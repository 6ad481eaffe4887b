//! Every parser, and the first steps of work on what it accepts. The fuzz targets and their saved
//! cases run these.

use std::error::Error;

use atm_opt::descent_arrivals::ArrivalFile;
use atm_opt::io::*;
use atm_opt::ocp::{Bada3, Bada3Synonyms, Fleet, Performance, descent, routing};
use atm_opt::timeexp::{free_flight, landing, paths};
use atm_opt::*;
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

use atm_tests::fixture;

type Verdict = Result<(), Box<dyn Error>>;

/// Gives `bytes` to the parsers of one fuzz target, under limits on size that keep it quick.
pub fn run(target: &str, bytes: &[u8]) -> Verdict {
    let sizes = [
        (Size::UnpackedBytes, 1 << 20),
        (Size::Rows, 20_000),
        (Size::FlightHours, 1000),
        (Size::Routes, 2000),
        (Size::GridSide, 40),
        (Size::AirspaceCells, 200_000),
        (Size::LatticeVertices, 3000),
        (Size::Graph, 200_000),
        (Size::Paths, 100),
        (Size::VolumeCorners, 20_000),
        (Size::WindowCounts, 200_000),
    ];
    sizes
        .into_iter()
        .fold(SizeLimits::default(), |sizes, (size, most)| sizes.with(size, most))
        .apply(|| {
            let source = Source::from_reader(bytes, "input")?;
            match target {
                "traffic" | "parquet" | "packed" => traffic(source, bytes.len()),
                "lists" => read_flight_settings(source.clone())
                    .map(drop)
                    .or(read_observed_errors(source.clone()).map(drop))
                    .or(read_takeoffs(source.clone()).map(drop))
                    .or(read_runway(source.clone(), "EGLL", "27L").map(drop))
                    .or(read_arrivals(source).map(drop))
                    .map_err(Into::into),
                "airspace" => volumes(source),
                "benchmarks" => benchmark(source),
                "bada" => {
                    let text = read_text(source)?;
                    text.parse::<Bada3Synonyms>().map(drop).or_else(|_| glide(text.parse()?))
                }
                _ => stored(source),
            }
        })
}

/// Reads a stored format of the libraries, and writes it again.
pub fn reopened(format: &str, source: Source) -> Result<Value, String> {
    fn again<T: DeserializeOwned + Serialize>(source: Source) -> Result<Value, Box<dyn Error>> {
        Ok(serde_json::to_value(read_json::<T>(source)?)?)
    }
    let arrivals = |source| {
        Ok(serde_json::to_value(ArrivalFile::of(
            &read_json::<ArrivalFile>(source)?.into_problem()?,
        )?)?)
    };
    let stored = match format {
        "atm-arrivals/1" => arrivals(source),
        "atm-arrivals-plan/1" => again::<arrivals::Plan>(source),
        "atm-deconfliction/1" => again::<metaheur::Deconfliction>(source),
        "atm-descent/1" => again::<descent::IdleDescent>(source),
        "atm-descent-plan/1" => again::<descent::Plan>(source),
        "atm-fleet/1" => again::<Fleet>(source),
        "atm-freeflight/1" => again::<free_flight::Scenario>(source),
        "atm-landing/1" => again::<landing::Landing>(source),
        "atm-landing-plan/1" => again::<landing::Plan>(source),
        "atm-live-plan/1" => again::<metaheur::LivePlan>(source),
        "atm-paths/1" => again::<paths::PathFinding>(source),
        "atm-paths-plan/1" => again::<paths::Plan>(source),
        "atm-routing/1" => again::<routing::ScheduledRouting>(source),
        "atm-routing-plan/1" => again::<routing::Plan>(source),
        "atm-slots/1" => again::<slots::SlotAllocation>(source),
        "atm-trajectories-plan/1" => again::<timeexp::Plan>(source),
        _ => Err(format!("{format} is no format of the libraries").into()),
    };
    stored.map_err(|error| error.to_string())
}

fn solve<P: Problem>(solver: impl Solver<P>, problem: &P) -> Verdict {
    match solver.solve(problem, &Limits::seconds(0.02).with_iterations(200)) {
        Err(SolveError::Failure(cause)) => {
            panic!("a solver failed on a problem that was accepted: {cause}")
        }
        solved => Ok(solved.map(drop)?),
    }
}

/// `choice` picks the settings.
fn traffic(source: Source, choice: usize) -> Verdict {
    let layout = match choice % 8 {
        0 => Layout::default()
            .with_date_order(DateOrder::MonthFirst)
            .with_time_unit(TimeUnit::SpreadsheetDays),
        1 => Layout::default().with_swapped_lat_lon(true).with_column("flight_id", "callsign"),
        _ => Layout::default(),
    };
    let reader = TrafficReader::default().with_layout(layout).with_other_columns(true);
    let traffic = reader.with_outliers(choice.is_multiple_of(3)).read(source)?.traffic;
    separation::detect(&traffic, &Default::default())?;
    let formats = [
        TrafficFormat::Csv,
        TrafficFormat::GeoJson,
        TrafficFormat::BlueSky,
        TrafficFormat::So6,
        TrafficFormat::Parquet,
    ];
    Ok(formats[choice / 8 % formats.len()].write(std::io::sink(), &traffic)?)
}

fn volumes(source: Source) -> Verdict {
    let capacities = match airspace::read_sectors(&VolumeReader::default(), source.clone()) {
        Ok(sectors) => sectors.value,
        Err(_) => airspace::with_capacity_table(airspace::Capacities::new([])?, source)?,
    };
    Ok(capacities.loads(&read_traffic(fixture("archive.csv"))?).map(drop)?)
}

fn benchmark(source: Source) -> Verdict {
    if let Ok(rows) = read_airland(source.clone()) {
        let aircraft = rows.iter().map(|row| {
            landing::Aircraft::new(
                row.earliest..=row.latest,
                row.target,
                row.cost_early,
                row.cost_late,
            )
        });
        let problem = landing::Landing::new(
            aircraft,
            |leader, follower| rows[leader].separations[follower],
            2,
        )?;
        return solve(landing::LabelSearch::default(), &problem);
    }
    let map = read_grid_map(source.clone()).or_else(|_| read_grid_map(fixture("bay.map")))?;
    let agents =
        read_grid_agents(source, &map).or_else(|_| read_grid_agents(fixture("bay.scen"), &map))?;
    solve(
        paths::Deepening::default(),
        &paths::PathFinding::new(map.open, agents.iter().map(|ends| ends.map(Into::into)))?,
    )
}

fn glide(model: Bada3) -> Verdict {
    let (from, to) = (model.usual().altitude, Altitude::feet(2000.0));
    solve(
        descent::BangSingularBang::default(),
        &descent::IdleDescent::builder(model, Length::nautical_miles(120.0), from, to).build()?,
    )
}

/// A problem is solved, and a plan is checked against the saved problem of its model.
fn stored(source: Source) -> Verdict {
    fn judge<P: Problem<Plan: DeserializeOwned>>(problem: P, plan: Source) -> Verdict {
        let plan = read_json(plan)?;
        std::hint::black_box(problem.cost(&plan));
        problem.check(&plan).first().map_or(Ok(()), |violation| Err(violation.to_string().into()))
    }
    let format = source.stored_format().ok_or("it has no format")?;
    reopened(&format, source.clone())?;
    let saved = fixture("formats").join(format.replace("-plan", "").replace('/', "-") + ".json");
    match format.as_str() {
        "atm-arrivals/1" => solve(
            arrivals::TreeSearch::default(),
            &read_json::<ArrivalFile>(source)?.into_problem()?,
        ),
        "atm-deconfliction/1" => solve(metaheur::Repair::default(), &read_json(source)?),
        "atm-live-plan/1" => {
            let day = read_json::<metaheur::LivePlan>(source)?.replay(|_| Default::default());
            Ok(day.map(drop)?)
        }
        "atm-descent/1" => solve(descent::BangSingularBang::default(), &read_json(source)?),
        "atm-freeflight/1" => solve(
            free_flight::Refinement::default(),
            &fleet_flight::problem(read_json(source)?, &Fleet::default())?,
        ),
        "atm-landing/1" => solve(landing::LabelSearch::default(), &read_json(source)?),
        "atm-paths/1" => solve(paths::Deepening::default(), &read_json(source)?),
        "atm-routing/1" => solve(routing::BranchAndCut::default(), &read_json(source)?),
        "atm-slots/1" => solve(slots::Lagrangian::default(), &read_json(source)?),
        "atm-arrivals-plan/1" => judge(read_json::<ArrivalFile>(saved)?.into_problem()?, source),
        "atm-descent-plan/1" => judge(read_json::<descent::IdleDescent>(saved)?, source),
        "atm-landing-plan/1" => judge(read_json::<landing::Landing>(saved)?, source),
        "atm-paths-plan/1" => judge(read_json::<paths::PathFinding>(saved)?, source),
        "atm-routing-plan/1" => judge(read_json::<routing::ScheduledRouting>(saved)?, source),
        _ => Ok(()),
    }
}
