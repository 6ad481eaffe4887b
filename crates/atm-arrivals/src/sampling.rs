//! How often a plan's pairs lose separation when aircraft miss their entry times, by Monte Carlo.
//!
//! Each run draws every aircraft's error, and puts the pairs through the checker's tests at the
//! times that they then fly. It shares nothing with the [margin](crate::margin) that it judges.

use atm_risk::{TakeoffError, Uncertainty};
use atm_types::parallel::*;
use atm_types::{FlightId, InvalidInput, TimeSpan};

use crate::flown::{Flown, check_pair};
use crate::{ArrivalTrees, Plan};

/// The errors of so many runs are held at once.
const RUNS_PER_BATCH: u32 = 20_000;
/// A pair's slack is sought up to the greatest margin that the checker takes.
const MOST_SLACK_S: usize = 3600;
/// If no pair is above a probability, the runs say otherwise at most this often.
const FALSE_ALARM: f64 = 0.001;

/// How often the pairs of some plans lost their separation in a simulation.
#[derive(Clone, Debug, PartialEq)]
pub struct SampledRisk {
    /// With the number of runs in which each lost it, the most first.
    pairs: Vec<([FlightId; 2], u32)>,
    /// For each run, the number of pairs that lost it.
    losses: Vec<u32>,
}

impl SampledRisk {
    /// Flies each plan `runs` times. Each aircraft, left-over ones too, is late all the way by a
    /// time from `error`. A pair loses separation if it breaks any rule of its problem, without the
    /// margin. The same seed gives the same result.
    ///
    /// # Errors
    ///
    /// Unless `runs` is from 1 to 10⁶, and if a plan does not fit its problem.
    pub fn new(
        plans: &[(&ArrivalTrees, &Plan)],
        error: &TakeoffError,
        runs: u32,
        seed: u64,
    ) -> Result<Self, InvalidInput> {
        InvalidInput::check("the number of runs", runs.into(), 1.0..=1e6, "")?;
        let uncertainty = Uncertainty::new(error.clone());
        let mut risk = Self { pairs: Vec::new(), losses: vec![0; runs as usize] };
        for &(problem, plan) in plans {
            let flights = Flown::all(problem, plan)?;
            let pairs = Pair::all(problem, &flights);
            let mut counts = vec![0; pairs.len()];
            for first in (0..runs).step_by(RUNS_PER_BATCH as usize) {
                let batch = first..runs.min(first + RUNS_PER_BATCH);
                let draws = |one: &Flown| {
                    let late =
                        batch.clone().map(|run| uncertainty.draw_in_run(one.id, seed, run).late);
                    Vec::from_iter(late)
                };
                let late: Vec<Vec<TimeSpan>> = flights.par_iter().map(draws).collect();
                let lost: Vec<Vec<usize>> =
                    pairs.par_iter().map(|pair| pair.runs_lost(&late)).collect();
                for (count, runs) in counts.iter_mut().zip(lost) {
                    *count += runs.len() as u32;
                    runs.into_iter().for_each(|run| risk.losses[first as usize + run] += 1);
                }
            }
            let ids = pairs.iter().map(|pair| pair.flights.map(|one| one.id.clone()));
            risk.pairs.extend(ids.zip(counts).filter(|&(_, count)| count > 0));
        }
        risk.pairs.iter_mut().for_each(|(ids, _)| ids.sort());
        risk.pairs
            .sort_by(|(a, count_a), (b, count_b)| count_b.cmp(count_a).then_with(|| a.cmp(b)));
        Ok(risk)
    }

    /// Each pair that ever lost separation, with the share of runs in which it did; the most first.
    pub fn pairs(&self) -> impl Iterator<Item = (&[FlightId; 2], f64)> {
        self.pairs.iter().map(|(ids, count)| (ids, f64::from(*count) / self.runs()))
    }

    /// The mean number of pairs that lost separation in a run.
    pub fn expected_conflict_pairs(&self) -> f64 {
        self.losses.iter().copied().map(f64::from).sum::<f64>() / self.runs()
    }

    /// The standard error of that number. It is NaN after a single run.
    pub fn standard_error(&self) -> f64 {
        let mean = self.expected_conflict_pairs();
        let squares: f64 = self.losses.iter().map(|&count| (f64::from(count) - mean).powi(2)).sum();
        (squares / (self.runs() - 1.0) / self.runs()).sqrt()
    }

    /// The number of pairs that lost separation too often for their probability to be at most
    /// `probability`. It allows for chance: if all pairs keep it, the answer is zero in 99.9 % of
    /// simulations.
    pub fn pairs_above(&self, probability: f64) -> usize {
        // Chernoff's bound: a pair of probability p shows a share q > p in n runs with a chance of
        // at most exp(−n D(q, p)), where D is the relative entropy. Each pair gets an equal part of
        // the chance of a false alarm.
        let threshold = (self.pairs.len() as f64 / FALSE_ALARM).ln();
        let term = |q: f64, p: f64| if q > 0.0 { q * (q / p).ln() } else { 0.0 };
        let entropy = |share: f64| term(share, probability) + term(1.0 - share, 1.0 - probability);
        let shares = self.pairs().map(|(_, share)| share);
        shares
            .filter(|&share| share > probability && self.runs() * entropy(share) > threshold)
            .count()
    }

    fn runs(&self) -> f64 {
        self.losses.len() as f64
    }
}

struct Pair<'a> {
    problem: &'a ArrivalTrees,
    /// Only the second may be left over.
    flights: [&'a Flown<'a>; 2],
    numbers: [usize; 2],
}

impl<'a> Pair<'a> {
    fn all(problem: &'a ArrivalTrees, flights: &'a [Flown<'a>]) -> Vec<Self> {
        let coming = (0..flights.len()).filter(|&a| !flights[a].is_left_over);
        let numbers = coming.flat_map(|a| (a + 1..flights.len()).map(move |b| [a, b]));
        numbers
            .map(|numbers| Self { problem, flights: numbers.map(|one| &flights[one]), numbers })
            .collect()
    }

    /// Whether it is separated if the second is `later` than planned, give or take `margin`.
    fn is_separated(&self, later: TimeSpan, margin: TimeSpan) -> bool {
        let [first, second] = self.flights;
        let mut found = Vec::new();
        check_pair(self.problem, first, &second.delayed(later), margin, &mut found);
        found.is_empty()
    }

    /// The runs in which it loses separation. `late` has each aircraft's error in each run.
    fn runs_lost(&self, late: &[Vec<TimeSpan>]) -> Vec<usize> {
        let [first, second] = self.numbers.map(|one| &late[one]);
        let differences = first.iter().zip(second).map(|(&first, &second)| second - first);
        // Most runs need no test, because the pair passes it with a margin that covers them.
        let widest_s =
            differences.clone().map(|later| later.as_seconds().abs()).fold(0.0, f64::max);
        let margins =
            (0..=MOST_SLACK_S.min(widest_s.ceil() as usize)).map(|s| TimeSpan::seconds(s as f64));
        let margins = Vec::from_iter(margins);
        let passes = |&margin: &TimeSpan| self.is_separated(TimeSpan::ZERO, margin);
        let passed = if margins.last().is_some_and(passes) {
            margins.len()
        } else {
            margins.partition_point(passes)
        };
        let slack = margins[..passed].last();

        let is_covered = |later: TimeSpan| slack.is_some_and(|&slack| later.abs() <= slack);
        let is_lost = |&(_, later): &(usize, TimeSpan)| {
            !is_covered(later) && !self.is_separated(later, TimeSpan::ZERO)
        };
        differences.enumerate().filter(is_lost).map(|(run, _)| run).collect()
    }
}
