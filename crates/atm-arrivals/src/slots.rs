//! The times at which an aircraft may enter or land, in whole seconds.

/// Evenly spaced times, in runs with gaps between them.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Slots {
    pub(crate) step: i64,
    /// The first and the last time of each run, in order.
    pub(crate) runs: Vec<[i64; 2]>,
}

impl Slots {
    pub fn iter(&self) -> impl Iterator<Item = i64> {
        self.runs.iter().flat_map(|&[first, last]| (first..=last).step_by(self.step as usize))
    }

    pub fn count(&self) -> usize {
        self.runs.iter().map(|[first, last]| ((last - first) / self.step) as usize + 1).sum()
    }

    /// The first at or after `time`.
    #[inline]
    pub(crate) fn from(&self, time: i64) -> Option<i64> {
        let &[first, _] = self.runs.iter().find(|&&[_, last]| time <= last)?;
        // A run is at most two days and a route long, and this division is the faster one.
        Some(if time <= first {
            first
        } else {
            first + i64::from(((time - first) as u32).div_ceil(self.step as u32)) * self.step
        })
    }

    /// The last at or before `time`.
    pub(crate) fn until(&self, time: i64) -> Option<i64> {
        let &[first, last] = self.runs.iter().rfind(|&&[first, _]| first <= time)?;
        Some(last.min(time - (time - first) % self.step))
    }

    /// Takes out the times from `from` to `to`.
    pub fn close(&mut self, [from, to]: [i64; 2]) {
        if from <= to && self.from(from).is_some_and(|next| next <= to) {
            let before = self.until(from - 1);
            let after = self.from(to + 1);
            let parts = self.runs.iter().flat_map(|&[first, last]| {
                [
                    before.map(|before| [first, last.min(before)]),
                    after.map(|after| [first.max(after), last]),
                ]
            });
            self.runs = parts.flatten().filter(|[first, last]| first <= last).collect();
        }
    }

    pub(crate) fn later(mut self, seconds: i64) -> Self {
        self.runs.iter_mut().flatten().for_each(|time| *time += seconds);
        self
    }

    /// Each time later by any whole number of seconds from `least` to `most`, and perhaps more
    /// times. It must not be empty.
    pub(crate) fn later_by_any(self, least: i64, most: i64) -> Self {
        if least == most {
            return self.later(least);
        }
        let runs = self.runs.iter().map(|&[first, last]| [first + least, last + most]);
        let widened = Self { step: 1, runs: runs.collect() };
        // The union joins the runs that now overlap.
        widened.union(&widened)
    }

    /// At least the times of both. Neither may be empty.
    pub(crate) fn union(&self, other: &Self) -> Self {
        let in_step =
            self.step == other.step && (self.runs[0][0] - other.runs[0][0]) % self.step == 0;
        let step = if in_step { self.step } else { 1 };
        let mut runs = [&self.runs[..], &other.runs].concat();
        runs.sort_unstable();
        runs.dedup_by(|[next_first, next_last], [_, kept_last]| {
            let joins = *next_first <= *kept_last + step;
            if joins {
                *kept_last = (*kept_last).max(*next_last);
            }
            joins
        });
        Self { step, runs }
    }
}
