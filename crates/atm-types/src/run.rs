//! A solver's bookkeeping.

use std::time::{Duration, Instant};

use crate::{Limits, Outcome, Problem, Progress, SolveError, Status, StopReason};

const REPORT_INTERVAL: Duration = Duration::from_millis(50);
/// A plan is optimal if its cost exceeds the bound by no more than this share, which is rounding.
const OPTIMALITY_TOLERANCE: f64 = 1e-9;
/// A time limit may be meant as none. A search that gains nothing for this long may therefore end.
const LONGEST_WITHOUT_GAIN: Duration = Duration::from_secs(600);

/// One run of a solver: it keeps the clock, heeds the [`Limits`], tells the observer, and makes the
/// [`Outcome`].
#[derive(Clone, Debug)]
pub struct Run {
    limits: Limits,
    started: Instant,
    reserve: Duration,
    progress: Progress,
    first_plan: Option<Duration>,
    last_gain: Duration,
}

impl Run {
    /// Starts the clock.
    pub fn start(limits: &Limits) -> Self {
        Self {
            limits: limits.clone(),
            started: Instant::now(),
            reserve: Duration::ZERO,
            progress: Progress::default(),
            first_plan: None,
            last_gain: Duration::ZERO,
        }
    }

    /// The time since the start.
    pub fn elapsed(&self) -> Duration {
        self.started.elapsed()
    }

    /// Keeps this much of the time limit back, for work after the search.
    pub fn reserve(&mut self, time: Duration) {
        self.reserve = time;
    }

    /// The iterations counted so far.
    pub fn iterations(&self) -> u64 {
        self.progress.iterations
    }

    /// What is left of the limits, without the observer, for a solver that this one calls.
    pub fn remaining(&self) -> Limits {
        let mut left = Limits::default().with_cancel(self.limits.cancel.clone());
        if let Some(time) = self.limits.time() {
            left = left.with_time(time.saturating_sub(self.reserve).saturating_sub(self.elapsed()));
        }
        if let Some(iterations) = self.limits.iterations() {
            left = left.with_iterations(iterations.saturating_sub(self.iterations()));
        }
        left.sizes = self.limits.sizes;
        left
    }

    /// The limit that has been reached, if any.
    pub fn limit_reached(&self) -> Option<StopReason> {
        if self.limits.cancel.is_cancelled() {
            Some(StopReason::Cancelled)
        } else if self.limits.iterations().is_some_and(|limit| self.progress.iterations >= limit) {
            Some(StopReason::IterationLimit)
        } else if self
            .limits
            .time()
            .is_some_and(|limit| self.elapsed() >= limit.saturating_sub(self.reserve))
        {
            Some(StopReason::TimeLimit)
        } else {
            None
        }
    }

    /// Whether a search without a proof goes on though it has stopped gaining. It does under a
    /// time limit, which is time that the user has given it to use.
    #[doc(hidden)]
    pub fn must_persist(&self) -> bool {
        self.limits.time().is_some() && self.elapsed() < self.last_gain + LONGEST_WITHOUT_GAIN
    }

    /// Counts iterations, and tells the observer if it is due.
    pub fn count(&mut self, iterations: u64) {
        self.progress.iterations = self.progress.iterations.saturating_add(iterations);
        if self.limits.observer.is_some()
            && self.elapsed() >= self.progress.elapsed + REPORT_INTERVAL
        {
            self.report();
        }
    }

    /// Notes that the solver holds a valid plan of this cost.
    pub fn found_plan(&mut self, cost: f64) {
        self.first_plan.get_or_insert(self.started.elapsed());
        if self.progress.cost.is_none_or(|best| cost < best) {
            self.last_gain = self.elapsed();
            self.progress.cost = Some(cost);
            self.progress.violations = None;
            self.report();
        }
    }

    /// Notes how much is still wrong with the solver's attempt.
    pub fn found_attempt(&mut self, violations: usize) {
        if self.progress.cost.is_none() {
            self.progress.violations =
                Some(self.progress.violations.map_or(violations, |best| best.min(violations)));
        }
    }

    /// Notes a proof that no plan costs less than `bound`.
    pub fn proved_bound(&mut self, bound: f64) {
        self.progress.bound = Some(self.progress.bound.map_or(bound, |best| best.max(bound)));
    }

    /// Whether `cost` meets the bound proved so far.
    pub fn is_optimal(&self, cost: f64) -> bool {
        self.progress
            .bound
            .is_some_and(|bound| (cost - bound).abs() <= OPTIMALITY_TOLERANCE * cost.abs())
    }

    /// Ends with a plan, which is optimal if it meets the bound. Fails if the checker rejects it.
    pub fn finish<P: Problem>(
        mut self,
        problem: &P,
        plan: P::Plan,
        stop: StopReason,
    ) -> Result<Outcome<P>, SolveError> {
        let violations = problem.check(&plan);
        if let Some(first) = violations.first() {
            let count = violations.len();
            return Err(SolveError::Failure(format!(
                "its plan has {count} violation(s), the first being: {first}"
            )));
        }
        let cost = problem.cost(&plan);
        self.found_plan(cost);
        let mut status = Status::Feasible;
        if self.is_optimal(cost) {
            status = Status::Optimal;
            self.progress.bound = Some(cost);
        }
        // A plan from outside the solver's model can undercut its bound, which then says nothing.
        self.progress.bound = self.progress.bound.filter(|&bound| bound <= cost);
        Ok(self.outcome(status, Some((plan, cost)), None, stop))
    }

    /// Likewise for a method that closes its gap only so far: the plan is optimal if it exceeds the
    /// bound by no more than `tolerance`, in units of cost. The outcome keeps the bound as it was
    /// proved.
    pub fn finish_within<P: Problem>(
        self,
        problem: &P,
        plan: P::Plan,
        stop: StopReason,
        tolerance: f64,
    ) -> Result<Outcome<P>, SolveError> {
        let bound = self.progress.bound;
        let cost = problem.cost(&plan);
        let mut outcome = self.finish(problem, plan, stop)?;
        if let Some(bound) = bound.filter(|bound| (cost - bound).abs() <= tolerance) {
            outcome.status = Status::Optimal;
            outcome.bound = Some(bound.min(cost));
        }
        Ok(outcome)
    }

    /// Ends with proof that no plan exists.
    pub fn finish_infeasible<P: Problem>(mut self, diagnosis: Option<P::Diagnosis>) -> Outcome<P> {
        self.progress.bound = None;
        self.outcome(Status::Infeasible, None, diagnosis, StopReason::Finished)
    }

    /// Ends with neither a plan nor a proof.
    pub fn finish_unknown<P: Problem>(
        self,
        diagnosis: Option<P::Diagnosis>,
        stop: StopReason,
    ) -> Outcome<P> {
        self.outcome(Status::Unknown, None, diagnosis, stop)
    }

    fn outcome<P: Problem>(
        self,
        status: Status,
        plan: Option<(P::Plan, f64)>,
        diagnosis: Option<P::Diagnosis>,
        stop_reason: StopReason,
    ) -> Outcome<P> {
        let Progress { bound, iterations, .. } = self.progress;
        let first_plan = self.first_plan.filter(|_| plan.is_some());
        Outcome {
            status,
            plan,
            diagnosis,
            bound,
            stop_reason,
            elapsed: self.elapsed(),
            first_plan,
            iterations,
        }
    }

    fn report(&mut self) {
        self.progress.elapsed = self.elapsed();
        if let Some(observer) = &self.limits.observer {
            observer(&self.progress);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::CancelToken;

    /// Find the least number that is at least ten.
    #[derive(Debug)]
    struct AtLeastTen;

    impl Problem for AtLeastTen {
        type Plan = f64;
        type Violation = &'static str;
        type Diagnosis = ();

        fn check(&self, plan: &f64) -> Vec<&'static str> {
            if *plan < 10.0 { vec!["too small"] } else { vec![] }
        }

        fn cost(&self, plan: &f64) -> f64 {
            *plan
        }
    }

    fn finish(plan: f64) -> Result<Outcome<AtLeastTen>, SolveError> {
        let mut run = Run::start(&Limits::default());
        run.proved_bound(10.0);
        run.finish(&AtLeastTen, plan, StopReason::Finished)
    }

    #[test]
    fn a_plan_is_optimal_only_at_the_bound() {
        assert_eq!(finish(10.0).unwrap().status(), Status::Optimal);
        let worse = finish(20.0).unwrap();
        assert_eq!((worse.status(), worse.gap()), (Status::Feasible, Some(0.5)));
    }

    #[test]
    fn within_a_tolerance_a_plan_is_optimal_and_keeps_its_gap() {
        let mut run = Run::start(&Limits::default());
        run.proved_bound(10.0);
        let [near, far] = [10.0, 9.0].map(|tolerance| {
            run.clone().finish_within(&AtLeastTen, 20.0, StopReason::Finished, tolerance).unwrap()
        });
        assert_eq!(
            (near.status(), near.gap(), far.status()),
            (Status::Optimal, Some(0.5), Status::Feasible)
        );
    }

    #[test]
    fn a_bound_above_the_cost_proves_nothing() {
        let mut run = Run::start(&Limits::default());
        run.proved_bound(15.0);
        let outcome = run.finish(&AtLeastTen, 12.0, StopReason::Finished).unwrap();
        assert_eq!((outcome.status(), outcome.bound()), (Status::Feasible, None));
    }

    #[test]
    fn a_plan_that_fails_the_check_is_never_returned() {
        assert!(finish(9.0).unwrap_err().to_string().contains("too small"));
    }

    #[test]
    fn each_limit_gives_its_reason() {
        let cancel = CancelToken::default();
        let mut run = Run::start(&Limits::default().with_iterations(3).with_cancel(cancel.clone()));
        assert_eq!(run.limit_reached(), None);
        run.count(3);
        assert_eq!(run.limit_reached(), Some(StopReason::IterationLimit));
        cancel.cancel();
        assert_eq!(run.limit_reached(), Some(StopReason::Cancelled));
        assert_eq!(
            Run::start(&Limits::seconds(f64::NAN)).limit_reached(),
            Some(StopReason::TimeLimit)
        );
        assert_eq!(Run::start(&Limits::seconds(f64::INFINITY)).limit_reached(), None);
    }
}
