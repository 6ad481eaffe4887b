//! The manual's tutorial: conflicts, a plan, its risk and its sector loads.
//!
//! Run it from the root of the repository with `cargo run --release --example tutorial`.

use atm_opt::airspace::{LoadCount, read_sectors};
use atm_opt::deconfliction::{Deconfliction, Repair};
use atm_opt::detection::{SeparationRule, detect};
use atm_opt::io::{VolumeReader, read_traffic};
use atm_opt::risk::{Uncertainty, compute_risk};
use atm_opt::{Altitude, Limits, Problem, Solver};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let traffic = read_traffic("fixtures/day.csv.gz")?;
    let rule = SeparationRule::default().with_floor(Altitude::feet(10_000.0))?;
    let conflicts = detect(&traffic, &rule)?;
    println!("{} flights, {} pairs in conflict\n", traffic.len(), conflicts.pair_count());

    let problem = Deconfliction::new(traffic, rule.clone())?;
    let outcome = Repair::default().solve(&problem, &Limits::default())?;
    let plan = outcome.plan().ok_or("conflicts are left")?;
    println!("{}, at a cost of {:.0}\n", outcome.status(), problem.cost(plan));
    assert!(problem.check(plan).is_empty());

    let errors = Uncertainty::new("normal:60".parse()?);
    let risk = compute_risk(plan.traffic(), &rule, &errors)?;
    println!("{:.0} pairs expected in conflict", risk.expected_conflict_pairs());

    let sectors = read_sectors(&VolumeReader::default(), "fixtures/sectors.geojson")?.value;
    let loads = LoadCount::new(&sectors, plan.traffic())?;
    println!("{}\n", loads.summary());

    let problem = problem.with_risk(errors, 20.0)?.with_capacities(sectors)?;
    let solved = atm_opt::solve(&Repair::default(), &problem, &Limits::default())?;
    println!("{}", solved.summary());
    Ok(())
}
