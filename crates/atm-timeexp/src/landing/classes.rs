//! The classes of aircraft that have the same separations.
//!
//! There are up to 25 million separations. So the work here grows no faster than their number, and
//! heeds the limits after each aircraft.

use std::num::Wrapping;

use atm_types::{Run, StopReason};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::Landing;
use crate::budget::heed;

pub(super) struct Classes {
    /// For each aircraft.
    pub of_aircraft: Vec<usize>,
    pub count: usize,
    /// For each leader's and follower's class; `None` for a class of one aircraft behind itself.
    pub gaps: Vec<Option<i32>>,
    /// For each class, its place in an order in which any aircraft that share an instant can follow
    /// each other, if there is such an order.
    pub ranks: Option<Vec<usize>>,
}

impl Classes {
    pub fn new(problem: &Landing, run: &Run) -> Result<Self, StopReason> {
        let checksums = Checksums::new(problem, run)?;
        let mut members = Vec::<Vec<usize>>::new();
        let mut of_aircraft = Vec::new();
        for aircraft in 0..problem.aircraft().len() {
            let known = members.iter().position(|class| {
                checksums.agree(problem, aircraft, class[0])
                    && are_alike(problem, aircraft, class[0])
            });
            let class = known.unwrap_or(members.len());
            if known.is_none() {
                members.push(Vec::new());
            }
            members[class].push(aircraft);
            of_aircraft.push(class);
            heed(run)?;
        }

        let mut gaps = Vec::with_capacity(members.len().pow(2));
        for leader in members.iter().map(|class| class[0]) {
            for followers in &members {
                let follower = followers.iter().find(|&&follower| follower != leader);
                gaps.push(follower.map(|&follower| problem.separation_s(leader, follower)));
            }
            heed(run)?;
        }
        let ranks = ranks(&gaps, members.len(), run)?;
        Ok(Self { of_aircraft, count: members.len(), gaps, ranks })
    }
}

/// For each aircraft, a weighted sum of its separations from all others. They tell nearly every two
/// aircraft of different classes apart at once.
struct Checksums {
    /// For each aircraft, the weights of a separation ahead of it and of one behind it.
    ahead: Vec<Wrapping<u64>>,
    behind: Vec<Wrapping<u64>>,
    sums: Vec<Wrapping<u64>>,
}

impl Checksums {
    fn new(problem: &Landing, run: &Run) -> Result<Self, StopReason> {
        let count = problem.aircraft().len();
        // Any weights give the same classes.
        let mut rng = ChaCha8Rng::seed_from_u64(0);
        let mut weights = || Vec::from_iter((0..count).map(|_| Wrapping(rng.random::<u64>())));
        let ahead = weights();
        let behind = weights();
        let mut sums = vec![Wrapping(0); count];
        for leader in 0..count {
            let mut own = Wrapping(0);
            for follower in 0..count {
                let gap = Wrapping(problem.separation_s(leader, follower) as u64);
                own += ahead[follower] * gap;
                sums[follower] += behind[leader] * gap;
            }
            sums[leader] += own;
            heed(run)?;
        }
        Ok(Self { ahead, behind, sums })
    }

    /// It is true if the two [are alike](are_alike): their sums then differ only in the gap between
    /// them, which is the same both ways.
    fn agree(&self, problem: &Landing, a: usize, b: usize) -> bool {
        let gap = Wrapping(problem.separation_s(a, b) as u64);
        let without = |own: usize, other: usize| {
            self.sums[own] - (self.ahead[other] + self.behind[other]) * gap
        };
        without(a, b) == without(b, a)
    }
}

/// Whether swapping two aircraft changes no separation.
fn are_alike(problem: &Landing, a: usize, b: usize) -> bool {
    let gap = |leader, follower| problem.separation_s(leader, follower);
    let mut others = (0..problem.aircraft().len()).filter(|&other| other != a && other != b);
    gap(a, b) == gap(b, a)
        && others.all(|other| gap(a, other) == gap(b, other) && gap(other, a) == gap(other, b))
}

/// A topological order (Kahn's algorithm) of the classes that may share an instant with another
/// only as its leader; `None` if they form a cycle.
fn ranks(gaps: &[Option<i32>], count: usize, run: &Run) -> Result<Option<Vec<usize>>, StopReason> {
    let followers_of = |leader: usize| {
        (0..count).filter(move |follower| {
            gaps[leader * count + follower] == Some(0) && gaps[follower * count + leader] != Some(0)
        })
    };
    // For each class, those without a rank that must lead it.
    let mut leaders = vec![0; count];
    for leader in 0..count {
        for follower in followers_of(leader) {
            leaders[follower] += 1;
        }
        heed(run)?;
    }
    let mut ready = Vec::from_iter((0..count).filter(|&class| leaders[class] == 0));
    let mut ranks = vec![0; count];
    for rank in 0..count {
        let Some(class) = ready.pop() else { return Ok(None) };
        ranks[class] = rank;
        for follower in followers_of(class) {
            leaders[follower] -= 1;
            if leaders[follower] == 0 {
                ready.push(follower);
            }
        }
        heed(run)?;
    }
    Ok(Some(ranks))
}

#[cfg(test)]
mod tests {
    use atm_types::{Limits, Time, TimeSpan};

    use super::*;
    use crate::landing::Aircraft;

    #[test]
    fn two_aircraft_share_a_class_exactly_if_they_are_alike() {
        let mut rng = ChaCha8Rng::seed_from_u64(0);
        let at_zero = Time::seconds(0.0);
        for _ in 0..200 {
            let kinds: [usize; 7] = std::array::from_fn(|_| rng.random_range(0..4));
            let table: [[u8; 4]; 4] = rng.random();
            let gap =
                |a: usize, b: usize| TimeSpan::seconds((table[kinds[a]][kinds[b]] % 2).into());
            let aircraft = kinds.map(|_| Aircraft::new(at_zero..=at_zero, at_zero, 1.0, 1.0));
            let problem = Landing::new(aircraft, gap, 1).unwrap();
            let classes = Classes::new(&problem, &Run::start(&Limits::default())).unwrap();
            for (a, b) in (0..kinds.len()).flat_map(|b| (0..b).map(move |a| (a, b))) {
                let is_shared = classes.of_aircraft[a] == classes.of_aircraft[b];
                assert_eq!(is_shared, are_alike(&problem, a, b));
            }
        }
    }
}
