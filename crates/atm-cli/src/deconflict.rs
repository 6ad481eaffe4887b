//! `atm deconflict`.

use std::io::{self, Write};
use std::path::PathBuf;
use std::time::Instant;

use atm_opt::io::{FlightSettings, TrafficFormat, TrafficReader, text_cell};
use atm_opt::metaheur::{
    CostWeights, Deconfliction, FlightLimits, Hybrid, LocalSearch, Plan, Repair, Unresolved, WaypointBoxes,
};

use atm_opt::{InvalidInput, Length, Problem, Solver, TimeSpan, Traffic};
use clap::{Args, ValueEnum};
use serde_json::json;

use crate::failure::{Failure, flag};
use crate::input::{self, Input};
use crate::output;
use crate::report::{Report, counted, note, rounded};
use crate::{figures, solving};

/// The summary lists so many of the pairs that are left; `--json` lists all.
const PAIRS_SHOWN: usize = 20;

#[derive(Args)]
pub struct Arguments {
    /// Write every flight of the plan as CSV, or by the name as .geojson, .so6 or BlueSky's .scn
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Write a CSV row for each flight that changes
    #[arg(long = "changes", value_name = "FILE")]
    table: Option<PathBuf>,
    #[command(flatten)]
    input: input::Arguments,
    #[command(flatten)]
    changes: Changes,
    #[command(flatten)]
    search: solving::Arguments,
    #[command(flatten)]
    method: MethodArguments,
}

#[derive(Args)]
#[command(next_help_heading = "Changes")]
pub struct Changes {
    /// The largest departure shift, either way
    #[arg(long, value_name = "MINUTES", default_value_t = 90.0)]
    max_shift_min: f64,
    /// The largest shift to an earlier time [default: --max-shift-min]
    #[arg(long, value_name = "MINUTES")]
    max_advance_min: Option<f64>,
    /// The step of departure shifts
    #[arg(long, value_name = "SECONDS", default_value_t = 60.0)]
    shift_step_s: f64,
    /// The share by which a route's en-route part may grow
    #[arg(long, value_name = "SHARE", default_value_t = 0.12)]
    max_extension: f64,
    /// The number of virtual waypoints on a new route
    #[arg(long, value_name = "M", default_value_t = 2)]
    waypoints: usize,
    /// The largest change of cruise level
    #[arg(long, value_name = "FT", default_value_t = 0.0)]
    max_level_change_ft: f64,
    /// The step of level changes
    #[arg(long, value_name = "FT", default_value_t = 1000.0)]
    level_step_ft: f64,
    /// Flights that must not move
    #[arg(long, value_name = "IDS", value_delimiter = ',')]
    fixed: Vec<String>,
    /// The cost of a minute of departure shift
    #[arg(long, value_name = "COST", default_value_t = 1.0)]
    shift_cost: f64,
    /// The cost of an extra minute in the air
    #[arg(long, value_name = "COST", default_value_t = 2.0)]
    airborne_cost: f64,
    /// The cost of 1,000 ft of change in cruise level
    #[arg(long, value_name = "COST", default_value_t = 1.0)]
    level_cost: f64,
}

#[derive(Args)]
#[command(next_help_heading = "Search")]
struct MethodArguments {
    /// The method
    #[arg(long, value_name = "NAME", default_value = "repair")]
    method: Method,
    /// Start from an earlier plan (repair)
    #[arg(long, value_name = "PLAN")]
    start: Option<PathBuf>,
    /// The probability that a move changes a waypoint, P_w (hybrid) [default: 0.5]
    #[arg(long, value_name = "P")]
    waypoint_probability: Option<f64>,
    /// The local search (hybrid) [default: both]
    #[arg(long, value_name = "KIND")]
    local_search: Option<Climbing>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Method {
    /// Ours: remove every conflict, then lower the cost for as long as --time-limit allows
    Repair,
    /// The annealing of Chaimatanan et al.: stop at the first plan, whatever it costs
    Hybrid,
}

#[derive(Clone, Copy, ValueEnum)]
enum Climbing {
    /// Plain annealing
    None,
    /// On the particular trajectory
    Pt,
    /// On the interacting trajectories
    It,
    /// One and then the other
    Both,
}

pub fn run(arguments: &Arguments) -> Result<Report, Failure> {
    let (started, mut report) = (Instant::now(), Report::default());
    // Only the plan may replace the one that it starts from.
    let table =
        output::claim(arguments.table.as_deref(), arguments.input.paths().chain(arguments.method.start.as_deref()))?;
    let out = output::claim(arguments.out.as_deref(), arguments.input.paths())?;

    let problem = arguments.changes.problem(&arguments.input, &mut report)?;
    let format = output::traffic_format(arguments.out.as_deref(), problem.traffic().frame())?;
    if format == TrafficFormat::So6 {
        format.write(io::sink(), problem.traffic()).map_err(|error| Failure::Input(format!("--out: {error}")))?;
    }
    let solver = arguments.method.solver(arguments.search.seed, problem.traffic())?;

    let outcome = arguments.search.start(started).solve(&*solver, &problem, &mut report)?;

    let (before, unresolved) = (problem.conflicts().pair_count(), outcome.diagnosis());
    let plan =
        outcome.plan().or(unresolved.map(Unresolved::attempt)).ok_or(Failure::internal("the solver gave nothing"))?;
    let after = unresolved.map_or(0, |unresolved| unresolved.conflicts().pair_count());
    report.field("conflict_pairs_before", before);
    report.field("conflict_pairs_after", after);
    let flights = counted(problem.traffic().len(), "flight");
    report.line(format_args!("{flights}, {} in conflict before, {after} after", counted(before, "pair")));
    describe(plan, &mut report);
    match (outcome.cost(), unresolved) {
        (Some(cost), _) => {
            report.line(format_args!("cost {cost:.1}; no plan costs less than {:.1}", outcome.bound().unwrap_or(0.0)))
        }
        (None, unresolved) => {
            report.field("cost", rounded(problem.cost(plan)));
            unresolved.into_iter().for_each(|unresolved| list(unresolved, &mut report));
        }
    }
    table.map(|table| table.write(|out| write_changes(out, plan, problem.weights()))).transpose()?;
    if let Some(out) = out {
        out.write(|out| format.write(out, plan.traffic()))?;
        if after > 0 {
            note(format_args!(
                "warning: the flights written are not a solution: {} still in conflict",
                counted(after, "pair")
            ));
        }
    }

    report.draw(move || {
        let attempt = outcome.diagnosis().map(|unresolved| (unresolved.attempt(), Some(unresolved.conflicts())));
        figures::traffic::charts(
            problem.traffic(),
            problem.conflicts(),
            outcome.plan().map(|plan| (plan, None)).or(attempt),
        )
    });
    Ok(report)
}

fn write_changes(out: &mut dyn Write, plan: &Plan, weights: CostWeights) -> io::Result<()> {
    let mut table = csv::Writer::from_writer(out);
    table.write_record(["flight_id", "shift_min", "extra_time_min", "extra_distance_nm", "level_change_ft", "cost"])?;
    for change in plan.changes() {
        let [shift, extra] = [change.shift, change.extra_time].map(TimeSpan::as_minutes);
        let numbers = [
            shift,
            extra,
            change.extra_distance.as_nautical_miles(),
            change.level_change.as_feet(),
            change.cost(weights),
        ];
        table.write_field(&*text_cell(change.flight.as_str()))?;
        table.write_record(numbers.map(|number| rounded(number).to_string()))?;
    }
    table.flush()
}

fn describe(plan: &Plan, report: &mut Report) {
    let changes = plan.changes();
    let shifted = changes.iter().filter(|change| change.shift != TimeSpan::ZERO).count();
    let rerouted = changes.iter().filter(|change| change.extra_time != TimeSpan::ZERO).count();
    let lifted = changes.iter().filter(|change| change.level_change != Length::ZERO).count();
    let (shift_min, extra_min) = (plan.total_shift().as_minutes(), plan.total_extra_time().as_minutes());
    report.field("flights_changed", changes.len());
    report.field("flights_shifted", shifted);
    report.field("flights_rerouted", rerouted);
    report.field("flights_on_other_level", lifted);
    report.field("total_shift_min", rounded(shift_min));
    report.field("total_extra_time_min", rounded(extra_min));
    report.line(format_args!(
        "{} changed: {shifted} shifted by {} min in all, {rerouted} rerouted for {extra_min:.1} min more in the air, \
         {lifted} on another level",
        counted(changes.len(), "flight"),
        rounded(shift_min),
    ));
}

fn list(unresolved: &Unresolved, report: &mut Report) {
    report.line("this is not a solution; these conflicts are left:");
    let mut left = Vec::new();
    for episodes in unresolved.conflicts().by_pair() {
        let first = &episodes[0];
        let reason = unresolved.obstacle(&first.flight_a, &first.flight_b).map(|obstacle| obstacle.to_string());
        if left.len() < PAIRS_SHOWN {
            report.line(format_args!(
                "  {first}{}",
                reason.as_ref().map_or(String::new(), |reason| format!(": {reason}"))
            ));
        }
        left.push(json!({
            "flight_a": first.flight_a,
            "flight_b": first.flight_b,
            "start_s": rounded(first.start.as_seconds()),
            "kind": crate::detect::kind(first),
            "reason": reason,
        }));
    }
    if left.len() > PAIRS_SHOWN {
        report.line(format_args!("  and {} more, which --json lists", left.len() - PAIRS_SHOWN));
    }
    report.field("conflicts_left", left);
}

impl Changes {
    pub fn problem(&self, files: &input::Arguments, report: &mut Report) -> Result<Deconfliction, Failure> {
        let (minutes, mut limits) = (TimeSpan::minutes, FlightLimits::default());
        let delay = minutes(self.max_shift_min);
        limits = flag("--max-shift-min", limits.with_max_shift(TimeSpan::ZERO, delay))?;
        limits = flag("--max-advance-min", limits.with_max_shift(self.max_advance_min.map_or(delay, minutes), delay))?;
        limits = flag("--max-extension", limits.with_max_extension(self.max_extension))?;
        limits = flag("--max-level-change-ft", limits.with_max_level_change(Length::feet(self.max_level_change_ft)))?;
        let boxes = flag("--waypoints", WaypointBoxes::evenly(self.waypoints))?;
        let weights = CostWeights::new(self.shift_cost, self.airborne_cost, self.level_cost)?;

        let Input { traffic, rule, settings } = files.load(report)?;
        let mut problem =
            Deconfliction::new(traffic, rule)?.with_limits(limits).with_waypoint_boxes(boxes).with_weights(weights);
        problem = flag("--shift-step-s", problem.with_shift_step(TimeSpan::seconds(self.shift_step_s)))?;
        problem = flag("--level-step-ft", problem.with_level_step(Length::feet(self.level_step_ft)))?;
        for row in &settings {
            problem =
                problem.with_flight_limits(row.flight.clone(), files.in_settings(row, own_limits(row, limits))?)?;
        }
        for flight in &self.fixed {
            problem = flag("--fixed", problem.with_flight_limits(flight.trim(), FlightLimits::FIXED))?;
        }
        Ok(problem)
    }
}

fn own_limits(row: &FlightSettings, general: FlightLimits) -> Result<FlightLimits, InvalidInput> {
    if row.fixed {
        return Ok(FlightLimits::FIXED);
    }
    general
        .with_max_shift(row.max_advance.unwrap_or(general.max_advance()), row.max_delay.unwrap_or(general.max_delay()))?
        .with_max_extension(row.max_extension.unwrap_or(general.max_extension()))?
        .with_max_level_change(row.max_level_change.unwrap_or(general.max_level_change()))
}

impl MethodArguments {
    fn solver(&self, seed: u64, filed: &Traffic) -> Result<Box<dyn Solver<Deconfliction>>, Failure> {
        let misplaced = |flags: &str, method: &str| Err(Failure::Input(format!("{flags} only with --method {method}")));
        match self.method {
            Method::Repair if self.waypoint_probability.is_some() || self.local_search.is_some() => {
                misplaced("--waypoint-probability and --local-search go", "hybrid")
            }
            Method::Hybrid if self.start.is_some() => misplaced("--start goes", "repair"),
            Method::Repair => {
                let mut repair = Repair::default().with_seed(seed);
                if let Some(path) = &self.start {
                    let plan = TrafficReader::default().with_outliers(true).read(path)?.traffic;
                    if plan.frame() != filed.frame()
                        || plan.flights().iter().all(|flight| filed.get(flight.id().as_str()).is_none())
                    {
                        return Err(Failure::Input(format!(
                            "--start {}: it is a plan for other traffic",
                            path.display()
                        )));
                    }
                    repair = repair.starting_from(plan);
                }
                Ok(Box::new(repair))
            }
            Method::Hybrid => {
                let mut hybrid = Hybrid::default().with_seed(seed).with_local_search(match self.local_search {
                    Some(Climbing::None) => LocalSearch::None,
                    Some(Climbing::Pt) => LocalSearch::ParticularTrajectory,
                    Some(Climbing::It) => LocalSearch::InteractingTrajectories,
                    Some(Climbing::Both) | None => LocalSearch::Both,
                });
                if let Some(probability) = self.waypoint_probability {
                    hybrid = flag("--waypoint-probability", hybrid.with_waypoint_probability(probability))?;
                }
                Ok(Box::new(hybrid))
            }
        }
    }
}
