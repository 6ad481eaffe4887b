//! `atm deconflict`.

use std::path::PathBuf;
use std::time::Instant;

use atm_opt::Solver;
use atm_opt::deconfliction::{Deconfliction, Hybrid, LocalSearch, Repair, TradeOff, read_start};
use atm_opt::words::counted;
use clap::{Args, ValueEnum};

use crate::changes::Changes;
use crate::day::Day;
use crate::ending::{Ended, end};
use crate::errors::Pricing;
use crate::failure::{Failure, flag, note};
use crate::flow_rules::FlowRules;
use crate::in_file::InFile;
use crate::{input, output, solving};

#[derive(Args)]
pub struct Arguments {
    /// Write every flight of the plan as CSV, or by the name as .parquet, .geojson, .so6 or
    /// BlueSky's .scn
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
    pricing: Pricing,
    #[command(flatten)]
    rules: FlowRules,
    #[command(flatten)]
    search: solving::Arguments,
    #[command(flatten)]
    method: MethodArguments,
}

#[derive(Args)]
#[command(next_help_heading = "Search")]
struct MethodArguments {
    /// The method
    #[arg(long, value_name = "NAME", default_value = "repair")]
    method: Method,
    /// Start from an earlier plan (repair)
    #[arg(long, value_name = "PLAN")]
    start: Option<InFile>,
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

pub async fn run(arguments: &Arguments) -> Ended {
    let started = Instant::now();
    let Arguments { input: files, method, pricing, rules, .. } = arguments;
    let inputs = || files.paths().chain(pricing.errors.path()).chain(rules.paths());
    let is_trade_off = pricing.conflict_cost.len() > 1;
    if is_trade_off && (arguments.out.is_some() || arguments.table.is_some()) {
        return Err(Failure::input("--out and --changes take one plan; give one --conflict-cost"));
    }
    // Only the plan may replace the one that it starts from.
    let table = output::claim(arguments.table.as_deref(), inputs().chain(method.start.as_deref()))?;
    let out = output::claim(arguments.out.as_deref(), inputs())?;

    let Day { input, problem, format } =
        Day::load(files, &arguments.changes, rules, arguments.out.as_deref())?;
    let solver = method.solver(arguments.search.seed, &problem, files)?;
    if is_trade_off {
        let uncertainty = pricing.uncertainty(&input)?;
        let plans = arguments.search.start(started).watch(|limits| {
            TradeOff::solve(&*solver, &problem, &uncertainty, &pricing.conflict_cost, limits)
        })?;
        return end(input.summary().followed_by(plans.summary()), || plans.figures()).await;
    }
    let problem = pricing.apply(problem, &input)?;
    let solved = arguments.search.start(started).solve(&*solver, &problem)?;

    output::write_table("changes", table, || solved.changes())?;
    if let Some(plan) = solved.plan_or_attempt().filter(|_| output::is_wanted(&out)) {
        output::write_traffic("plan", out, format, plan.traffic())?;
        if let Some(unresolved) = solved.outcome.diagnosis() {
            let pairs = counted(unresolved.conflicts().pair_count(), "pair");
            let breaches = match unresolved.breaches().len() {
                0 => String::new(),
                count => format!(", and {} left", counted(count, "other violation")),
            };
            note(format_args!(
                "warning: the flights written are not a solution: {pairs} still in \
                 conflict{breaches}"
            ));
        }
    }
    end(input.summary().followed_by(solved.summary()), || solved.figures()).await
}

impl MethodArguments {
    fn solver(
        &self,
        seed: u64,
        problem: &Deconfliction,
        files: &input::Arguments,
    ) -> Result<Box<dyn Solver<Deconfliction> + Send>, Failure> {
        let misplaced = |flags: &str, method: &str| {
            Err(Failure::input(format!("{flags} only with --method {method}")))
        };
        match self.method {
            Method::Repair
                if self.waypoint_probability.is_some() || self.local_search.is_some() =>
            {
                misplaced("--waypoint-probability and --local-search go", "hybrid")
            }
            Method::Hybrid if self.start.is_some() => misplaced("--start goes", "repair"),
            Method::Repair => {
                let mut repair = Repair::default().with_seed(seed);
                if let Some(path) = &self.start {
                    let start = files.plan(path).and_then(|plan| read_start(problem, plan));
                    repair = repair.with_start(flag("--start", start)?);
                }
                Ok(Box::new(repair))
            }
            Method::Hybrid => {
                let mut hybrid =
                    Hybrid::default().with_seed(seed).with_local_search(match self.local_search {
                        Some(Climbing::None) => LocalSearch::None,
                        Some(Climbing::Pt) => LocalSearch::ParticularTrajectory,
                        Some(Climbing::It) => LocalSearch::InteractingTrajectories,
                        Some(Climbing::Both) | None => LocalSearch::Both,
                    });
                if let Some(probability) = self.waypoint_probability {
                    hybrid = flag(
                        "--waypoint-probability",
                        hybrid.with_waypoint_probability(probability),
                    )?;
                }
                Ok(Box::new(hybrid))
            }
        }
    }
}
