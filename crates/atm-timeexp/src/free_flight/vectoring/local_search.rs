//! The best clearance for one aircraft, while the others keep theirs: hill climbing from several
//! starts.

use atm_types::parallel::*;
use atm_types::{Flight, Run};
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::clearance::Clearance;
use super::score::{Flown, Judge, Score};
use crate::free_flight::{arcs, check};

/// A climb from a new start begins at the best of so many clearances.
const SAMPLES: u64 = 60;
/// The changes that a climb tries.
const STEPS: u64 = 140;

/// What a search found, and how many clearances it tried.
pub(super) struct Found {
    pub best: Option<(Flown, Score)>,
    pub tried: u64,
}

/// Climbs once from the best of the `known` clearances, and `restarts` times from a new one. Each
/// climb has its own random numbers, so the result is the same on any number of threads.
pub(super) fn search(
    judge: &Judge,
    known: &[&Clearance],
    restarts: usize,
    rng: &mut ChaCha8Rng,
    run: &Run,
) -> Found {
    let seeds = Vec::from_iter((0..=restarts).map(|_| rng.random::<u64>()));
    let climb = |(number, &seed): (usize, &u64)| {
        let mut climb = Climb { judge, run, found: Found { best: None, tried: 0 } };
        let rng = &mut ChaCha8Rng::seed_from_u64(seed);
        if number == 0 {
            known.iter().for_each(|&clearance| climb.offer(clearance.clone()));
            climb.ascend(SAMPLES + STEPS, rng);
        } else {
            (0..SAMPLES).for_each(|_| climb.offer(new_start(judge, rng)));
            climb.ascend(STEPS, rng);
        }
        climb.found
    };
    let climbs: Vec<Found> = seeds.par_iter().enumerate().map(climb).collect();
    let tried = climbs.iter().map(|climb| climb.tried).sum();
    let tops = climbs.into_iter().filter_map(|climb| climb.best);
    // Beside extreme settings, the construction can miss a limit. The checker has the last word.
    let sound = tops.filter(|(flown, _)| flown.alone.fault > 0.0 || passes_checker(judge, flown));
    Found { best: sound.reduce(|best, next| if next.1 < best.1 { next } else { best }), tried }
}

/// Mostly a random clearance. Another aircraft's route may show the way round an obstacle.
fn new_start(judge: &Judge, rng: &mut ChaCha8Rng) -> Clearance {
    let leader = judge.others.flown.choose(rng).filter(|_| rng.random_bool(0.25));
    let followed = leader.and_then(|leader| judge.pilot.following(&leader.clearance, rng));
    followed.unwrap_or_else(|| judge.pilot.random_clearance(rng))
}

fn passes_checker(judge: &Judge, flown: &Flown) -> bool {
    let Ok(trajectory) = flown.track.trajectory() else { return false };
    let flight = Flight::new(judge.pilot.aircraft().id().clone(), trajectory);
    let Some(legs) = arcs::legs(&flight) else { return false };
    let mut violations = Vec::new();
    check::check_flight(judge.pilot.problem, flown.aircraft, &flight, &legs, &mut violations);
    violations.is_empty()
}

struct Climb<'a> {
    judge: &'a Judge<'a>,
    run: &'a Run,
    found: Found,
}

impl Climb<'_> {
    fn offer(&mut self, clearance: Clearance) {
        self.found.tried += 1;
        let to_beat = self.found.best.as_ref().map_or(Score::WORST, |&(_, score)| score);
        if let Some(better) = self.judge.better(clearance, to_beat) {
            self.found.best = Some(better);
        }
    }

    fn ascend(&mut self, steps: u64, rng: &mut ChaCha8Rng) {
        for _ in (0..steps).take_while(|_| self.run.limit_reached().is_none()) {
            let next = match &self.found.best {
                Some((best, _)) => self.judge.pilot.varied(&best.clearance, rng),
                None => self.judge.pilot.random_clearance(rng),
            };
            self.offer(next);
        }
    }
}
