//! What every solving command shares: limits, Ctrl-C and the progress bar.

use std::time::{Duration, Instant};

use atm_opt::{Limits, Problem, Progress, Run, SolveError, Solved, Solver};
use clap::Args;
use indicatif::{ProgressBar, ProgressStyle};

use crate::failure::Failure;
use crate::{context, interrupt};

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

/// Ctrl-C is among them.
pub fn limits(time: Option<Duration>, iterations: Option<u64>) -> Limits {
    let token = context::of_caller(|caller| caller.interrupt.token());
    let token = token.unwrap_or_else(|| interrupt::SIGNAL.token());
    let mut limits = observed_by_caller(Limits::default().with_cancel(token));
    if let Some(time) = time {
        limits = limits.with_time(time);
    }
    if let Some(iterations) = iterations { limits.with_iterations(iterations) } else { limits }
}

fn observed_by_caller(limits: Limits) -> Limits {
    match context::of_caller(|caller| caller.observer.clone()) {
        Some(observer) => limits.with_observer(move |progress| observer(progress)),
        None => limits,
    }
}

impl Arguments {
    /// Starts the limits of a command that began at `started`.
    pub fn start(&self, started: Instant) -> Search {
        // Writing the result takes about twice as long as reading the problem did.
        let read = started.elapsed();
        let left =
            self.time_limit.map(|time| time.saturating_sub((read * 3).min(time / 4).max(read)));
        Search(Run::start(&limits(left, self.iteration_limit)))
    }
}

/// The limits of a command that has read its input.
pub struct Search(Run);

impl Search {
    pub fn remaining(&self) -> Limits {
        self.0.remaining()
    }

    /// Runs `work` under a progress bar, or under the caller's eyes.
    pub fn watch<T>(
        &self,
        work: impl FnOnce(&Limits) -> Result<T, SolveError>,
    ) -> Result<T, Failure> {
        let limits = self.remaining();
        if context::has_caller() {
            return Ok(work(&observed_by_caller(limits))?);
        }
        let bar = progress_bar(&limits)?;
        let result = work(&limits.clone().with_observer(observer(bar.clone(), limits)));
        bar.finish_and_clear();
        Ok(result?)
    }

    pub fn solve<'a, P: Problem>(
        &self,
        solver: &dyn Solver<P>,
        problem: &'a P,
    ) -> Result<Solved<'a, P>, Failure> {
        self.watch(|limits| atm_opt::solve(solver, problem, limits))
    }
}

const BAR_LENGTH: u64 = 1000;

/// It draws only on a terminal.
fn progress_bar(limits: &Limits) -> Result<ProgressBar, Failure> {
    let limited = limits.is_bounded();
    let template = if limited {
        "{elapsed:>4} [{bar:30}] {wide_msg}"
    } else {
        "{elapsed:>4} {spinner} {wide_msg}"
    };
    let style =
        ProgressStyle::with_template(template).map_err(Failure::internal)?.progress_chars("=> ");
    let bar = ProgressBar::new(BAR_LENGTH).with_style(style).with_message("preparing");
    if !bar.is_hidden() {
        bar.enable_steady_tick(Duration::from_millis(100));
    }
    Ok(bar)
}

fn observer(bar: ProgressBar, limits: Limits) -> impl Fn(&Progress) + Send + Sync {
    move |progress| {
        let of_time = limits.time().map_or(0.0, |time| progress.elapsed.div_duration_f64(time));
        let of_iterations =
            limits.iterations().map_or(0.0, |limit| progress.iterations as f64 / limit as f64);
        bar.set_position((of_time.max(of_iterations).min(1.0) * BAR_LENGTH as f64) as u64);
        match (progress.cost, progress.violations) {
            (Some(cost), _) => bar.set_message(format!("cost {cost:.1}; Ctrl-C keeps this plan")),
            (None, Some(left)) => bar.set_message(format!("{left} violations left")),
            (None, None) => bar.set_message("searching"),
        }
    }
}
