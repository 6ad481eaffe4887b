//! The times to go at the settled nodes of a branch.

use std::rc::Rc;

use crate::interner::Interner;

/// The seconds from a node to the runway, over a set of routes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct ToGo {
    pub least: i64,
    pub most: i64,
}

impl ToGo {
    pub const UNKNOWN: Self = Self { least: 0, most: i32::MAX as i64 };

    pub fn exactly(seconds: i64) -> Self {
        Self { least: seconds, most: seconds }
    }

    pub fn is_exact(&self) -> bool {
        self.least == self.most
    }

    pub fn union(self, other: Self) -> Self {
        Self { least: self.least.min(other.least), most: self.most.max(other.most) }
    }

    /// Raises the [extra gap](super::hull) of each kind of leader and follower to what one node
    /// that they share asks for.
    #[inline]
    pub fn raise_extra_gaps(extra: &mut [i64], leaders: &[Self], followers: &[Self]) {
        for (row, leader) in extra.chunks_mut(followers.len().max(1)).zip(leaders) {
            for (extra, follower) in row.iter_mut().zip(followers) {
                *extra = (follower.least - leader.most).max(*extra);
            }
        }
    }
}

/// A *course* is the settled edges of a route with their times. This is the edge of it that is
/// furthest from the runway, linked to the course of the others.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Course {
    pub rest: Option<u32>,
    /// The number of edges.
    pub depth: usize,
    /// Only distances depend on it. Without them it is left out, so that more courses are equal.
    pub edge: Option<u32>,
    /// For each kind, at the start of the edge.
    pub to_go: Vec<ToGo>,
}

/// The courses of one entry, each stored once and known by its number.
#[derive(Default)]
pub(super) struct Courses(Interner<Course>);

impl Courses {
    pub fn len(&self) -> usize {
        self.0.len()
    }

    #[inline]
    pub fn get(&self, number: u32) -> &Course {
        self.0.get(number)
    }

    /// The course `rest` with one more edge.
    pub fn extended(&mut self, rest: Option<u32>, edge: Option<u32>, to_go: Vec<ToGo>) -> u32 {
        let depth = 1 + rest.map_or(0, |rest| self.get(rest).depth);
        self.0.number(Course { rest, depth, edge, to_go })
    }

    /// A course and each shorter one that it ends with.
    #[inline]
    pub fn chain(&self, number: u32) -> impl Iterator<Item = u32> + Clone {
        std::iter::successors(Some(number), |&number| self.get(number).rest)
    }

    /// The last `depth` edges of a course, which must be at least one.
    #[inline]
    pub fn cut(&self, number: u32, depth: usize) -> u32 {
        self.chain(number).find(|&number| self.get(number).depth <= depth).unwrap_or(number)
    }

    /// The course that allows the times of two with the same edges.
    pub fn join(&mut self, a: u32, b: u32) -> u32 {
        if a == b {
            return a;
        }
        let [a, b]: [Rc<Course>; 2] = [a, b].map(|number| self.0.shared(number));
        let rest = a.rest.zip(b.rest).map(|(a, b)| self.join(a, b));
        let to_go = a.to_go.iter().zip(&b.to_go).map(|(a, &b)| a.union(b)).collect();
        self.extended(rest, a.edge, to_go)
    }
}
