//! An aircraft as the search takes it.

/// An aircraft, with times in seconds from the earliest that any may need.
#[derive(Clone, Copy)]
pub(super) struct Job {
    /// Its place in the problem.
    pub index: usize,
    pub earliest: i32,
    pub target: i32,
    pub latest: i32,
    /// The cost of each second before the target.
    pub early: f64,
    /// The cost of each second after it.
    pub late: f64,
    pub class: usize,
}

impl Job {
    /// The same with time running backwards.
    pub fn mirrored(&self) -> Self {
        Self {
            earliest: -self.latest,
            target: -self.target,
            latest: -self.earliest,
            early: self.late,
            late: self.early,
            ..*self
        }
    }

    #[inline]
    pub fn cost(&self, time: i32) -> f64 {
        if time < self.target {
            f64::from(self.target - time) * self.early
        } else {
            f64::from(time - self.target) * self.late
        }
    }
}
