//! What every solving command shares: limits, Ctrl-C, the progress bar, and the outcome's fields.

use std::time::{Duration, Instant};

use atm_opt::{History, Limits, Outcome, Problem, Progress, Run, SolveError, Solver, Status};
use clap::Args;
use indicatif::{ProgressBar, ProgressStyle};
use serde_json::json;

use crate::failure::Failure;
use crate::interrupt;
use crate::report::{Report, rounded};

#[derive(Args)]
#[group(id = "solving")]
#[command(next_help_heading = "Search")]
pub struct Arguments {
    /// Search for at most this long, reading included
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    time_limit: Option<Duration>,
    /// Stop after this many iterations; unlike a time limit, this repeats exactly
    #[arg(long, value_name = "N")]
    iteration_limit: Option<u64>,
    /// The seed of the random numbers
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub seed: u64,
}

pub fn seconds(text: &str) -> Result<Duration, &'static str> {
    let time = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    time.ok_or("it must be a number of seconds, zero or more")
}

impl Arguments {
    /// Starts the limits, Ctrl-C among them.
    pub fn start(&self, started: Instant) -> Search {
        let mut limits = Limits::default().with_cancel(interrupt::token());
        if let Some(iterations) = self.iteration_limit {
            limits = limits.with_iterations(iterations);
        }
        if let Some(time) = self.time_limit {
            // Writing the result takes about twice as long as reading the problem did.
            limits =
                limits.with_time(time.saturating_sub((started.elapsed() * 3).min(time / 4).max(started.elapsed())));
        }
        Search(Run::start(&limits))
    }
}

/// The limits of a command that has read its input.
pub struct Search(Run);

impl Search {
    pub fn remaining(&self) -> Limits {
        self.0.remaining()
    }

    /// Runs `work` under a progress bar.
    pub fn watch<T>(&self, work: impl FnOnce(&Limits) -> Result<T, SolveError>) -> Result<T, Failure> {
        let limits = self.remaining();
        let bar = progress_bar(&limits)?;
        let result = work(&limits.clone().with_observer(observer(bar.clone(), limits)));
        bar.finish_and_clear();
        Ok(result?)
    }

    pub fn solve<P: Problem>(
        &self,
        solver: &dyn Solver<P>,
        problem: &P,
        report: &mut Report,
    ) -> Result<Outcome<P>, Failure> {
        let history = History::default();
        let outcome = self.watch(|limits| solver.solve(problem, &history.watching(limits)))?;
        report.history = history.progress();
        describe(solver.name(), &outcome, report);
        Ok(outcome)
    }
}

/// The fields, the first line and the exit code of any outcome.
pub fn describe<P: Problem>(method: &str, outcome: &Outcome<P>, report: &mut Report) {
    describe_status(outcome.status(), report);
    report.field("method", method);
    report.field("stop_reason", json!(outcome.stop_reason()));
    report.field("cost", outcome.cost().map(rounded));
    report.field("bound", outcome.bound().map(rounded));
    report.field("gap", outcome.gap().map(|gap| (gap * 1e6).round() / 1e6));
    report.field("iterations", outcome.iterations());
    report.field("first_plan_s", outcome.time_to_first_plan().map(|time| rounded(time.as_secs_f64())));
    report.field("solve_s", rounded(outcome.elapsed().as_secs_f64()));
    let (status, stop) = (outcome.status(), outcome.stop_reason());
    report.line(format_args!("{status}: method {method} {stop} after {:.2} s", outcome.elapsed().as_secs_f64()));
}

/// The end of a line about an outcome.
pub fn cost_and_bound<P: Problem>(outcome: &Outcome<P>) -> String {
    let cost = outcome.cost().map(|cost| format!(": cost {}", rounded(cost)));
    let bound = outcome
        .bound()
        .filter(|_| outcome.status() != Status::Optimal)
        .map(|bound| format!(", and none is below {}", rounded(bound)));
    cost.map(|cost| cost + &bound.unwrap_or_default()).unwrap_or_default()
}

pub fn describe_status(status: Status, report: &mut Report) {
    report.field("status", json!(status));
    report.exit_code = match status {
        Status::Optimal | Status::Feasible => 0,
        Status::Infeasible => 3,
        Status::Unknown => 4,
    };
}

const BAR_LENGTH: u64 = 1000;

/// It draws only on a terminal.
fn progress_bar(limits: &Limits) -> Result<ProgressBar, Failure> {
    let limited = limits.is_bounded();
    let template = if limited { "{elapsed:>4} [{bar:30}] {wide_msg}" } else { "{elapsed:>4} {spinner} {wide_msg}" };
    let style = ProgressStyle::with_template(template).map_err(Failure::internal)?.progress_chars("=> ");
    let bar = ProgressBar::new(BAR_LENGTH).with_style(style).with_message("preparing");
    if !bar.is_hidden() {
        bar.enable_steady_tick(Duration::from_millis(100));
    }
    Ok(bar)
}

fn observer(bar: ProgressBar, limits: Limits) -> impl Fn(&Progress) + Send + Sync {
    move |progress| {
        let of_time = limits.time().map_or(0.0, |time| progress.elapsed.div_duration_f64(time));
        let of_iterations = limits.iterations().map_or(0.0, |limit| progress.iterations as f64 / limit as f64);
        bar.set_position((of_time.max(of_iterations).min(1.0) * BAR_LENGTH as f64) as u64);
        match (progress.cost, progress.violations) {
            (Some(cost), _) => bar.set_message(format!("cost {cost:.1}; Ctrl-C keeps this plan")),
            (None, Some(left)) => bar.set_message(format!("{left} conflicts left")),
            (None, None) => bar.set_message("searching"),
        }
    }
}
