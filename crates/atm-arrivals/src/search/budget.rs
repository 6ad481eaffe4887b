//! Counting the search's steps against the limits.

use atm_types::{Run, StopReason};

/// The clock is read once in so many steps.
const STEPS_PER_LOOK: u64 = 256;

pub(super) struct Budget<'a> {
    pub run: &'a mut Run,
    steps: u64,
    /// The steps that the run has been told of.
    reported: u64,
    /// The count of steps at which the limits are looked at next.
    next_look: u64,
    /// The count of steps at which the present search must end.
    last: u64,
    /// The count of steps before which no limit stops it.
    guaranteed: u64,
}

impl<'a> Budget<'a> {
    pub fn new(run: &'a mut Run, steps: u64) -> Self {
        Self { run, steps: 0, reported: 0, next_look: 0, last: steps, guaranteed: 0 }
    }

    pub fn steps(&self) -> u64 {
        self.steps
    }

    /// Allows at least `least` more steps whatever the limits, and at most `most`.
    pub fn allow(&mut self, least: u64, most: u64) {
        self.guaranteed = self.steps + least;
        self.last = self.steps.saturating_add(most);
    }

    /// Gives `work` at most about `steps`. `None` if those, and no other limit, ended it.
    pub fn within<T>(
        &mut self,
        steps: u64,
        work: impl FnOnce(&mut Self) -> Result<T, StopReason>,
    ) -> Result<Option<T>, StopReason> {
        let last = self.last;
        self.last = last.min(self.steps.saturating_add(steps));
        let result = work(self);
        self.last = last;
        match result {
            Ok(done) => Ok(Some(done)),
            Err(_) => self.look().map(|()| None),
        }
    }

    /// Counts a step, and fails if the search must stop.
    #[inline]
    pub fn step(&mut self) -> Result<(), StopReason> {
        self.steps_of(1)
    }

    /// Counts work that takes about as long as so many steps.
    #[inline]
    pub fn steps_of(&mut self, steps: usize) -> Result<(), StopReason> {
        self.steps += steps as u64;
        if self.steps >= self.next_look { self.look() } else { Ok(()) }
    }

    /// Fails if the time is over, or the run is cancelled. It is for work that takes no iterations.
    pub fn check_time(&self) -> Result<(), StopReason> {
        self.run
            .limit_reached()
            .filter(|&stop| stop != StopReason::IterationLimit)
            .map_or(Ok(()), Err)
    }

    fn look(&mut self) -> Result<(), StopReason> {
        let out_of_steps = (self.steps > self.last).then_some(StopReason::IterationLimit);
        self.run.count(self.steps - self.reported);
        self.reported = self.steps;
        self.next_look = self.steps + STEPS_PER_LOOK;
        match self.run.limit_reached().or(out_of_steps) {
            Some(stop) if self.steps > self.guaranteed => Err(stop),
            _ => Ok(()),
        }
    }
}
