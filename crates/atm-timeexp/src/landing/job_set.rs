//! A set of a few jobs.

/// One bit for each of the first 64 jobs.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) struct JobSet(pub u64);

impl JobSet {
    /// The first so many jobs, which are fewer than 64.
    pub fn first(count: usize) -> Self {
        Self((1 << count) - 1)
    }

    pub fn with(self, job: usize) -> Self {
        Self(self.0 | 1 << job)
    }

    pub fn without(self, job: usize) -> Self {
        Self(self.0 & !(1 << job))
    }

    pub fn minus(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }

    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    pub fn is_disjoint(self, other: Self) -> bool {
        self.0 & other.0 == 0
    }

    /// From itself down to the empty set.
    pub fn subsets(self) -> impl Iterator<Item = Self> {
        let next = move |subset: &Self| Some(Self(subset.0.checked_sub(1)? & self.0));
        std::iter::successors(Some(self), next)
    }

    pub fn members(self) -> impl Iterator<Item = usize> + Clone {
        let end = u64::BITS - self.0.leading_zeros();
        (0..end as usize).filter(move |job| self.0 >> job & 1 == 1)
    }
}
