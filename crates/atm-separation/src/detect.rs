//! Detection over a whole traffic.

use atm_types::{Flight, Traffic};
use rayon::prelude::*;

use crate::encounter::Encounter;
use crate::sweep::suspects;
use crate::track::Track;
use crate::{Conflicts, Episode, SeparationRule};

/// Finds every loss of separation, exactly in continuous time.
pub fn detect(traffic: &Traffic, rule: &SeparationRule) -> Conflicts {
    let (flights, tracks) = by_name(traffic, rule);
    let mut suspects = suspects(&tracks, rule.reach());
    suspects.par_sort_unstable_by_key(|suspect| suspect.pair);
    let episodes = suspects.par_chunk_by(|x, y| x.pair == y.pair).fold(
        || (Encounter::new(rule), Vec::new()),
        |(mut encounter, mut episodes), group| {
            let [a, b] = group[0].pair.map(|index| index as usize);
            let losses = encounter.losses_within(&tracks[a], &tracks[b], group.iter().map(|suspect| suspect.window));
            let ids = [flights[a].id(), flights[b].id()];
            episodes.extend(losses.iter().map(|loss| loss.episode(ids, [&tracks[a], &tracks[b]])));
            (encounter, episodes)
        },
    );
    Conflicts::new(episodes.flat_map_iter(|(_, episodes)| episodes).collect())
}

/// The plain twin of [`detect`]: it tests every pair of flights over their whole time, with no
/// index or filter, and gives the same answer in quadratic time.
pub fn detect_brute_force(traffic: &Traffic, rule: &SeparationRule) -> Conflicts {
    let (flights, tracks) = by_name(traffic, rule);
    let mut encounter = Encounter::new(rule);
    let mut episodes: Vec<Episode> = Vec::new();
    for (a, own) in tracks.iter().enumerate() {
        for (b, other) in tracks.iter().enumerate().skip(a + 1) {
            let losses = encounter.losses_within(own, other, std::iter::once(own.span()));
            episodes.extend(losses.iter().map(|loss| loss.episode([flights[a].id(), flights[b].id()], [own, other])));
        }
    }
    Conflicts::new(episodes)
}

/// In order of name, so that the order of the input changes no bit of the result.
fn by_name<'a>(traffic: &'a Traffic, rule: &SeparationRule) -> (Vec<&'a Flight>, Vec<Track>) {
    let mut flights: Vec<&Flight> = traffic.flights().iter().collect();
    flights.sort_unstable_by_key(|flight| flight.id());
    let tracks = flights.par_iter().map(|flight| Track::new(flight, rule)).collect();
    (flights, tracks)
}
