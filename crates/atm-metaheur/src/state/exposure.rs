//! What the risk of conflict costs each flight, kept up to date as flights move.

use atm_separation::engine::{LagFinder, Lags, Track, TrackIndex};
use atm_types::{InvalidInput, Run};

use crate::terms::risk::ConflictRisk;

/// One side of a pair that may come into conflict.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Exposure {
    pub other: u32,
    /// The whole cost of the pair.
    pub cost: f64,
}

pub(crate) fn cost_of(exposures: &[Exposure]) -> f64 {
    exposures.iter().fold(0.0, |sum, exposure| sum + exposure.cost)
}

/// The exposures of all flights.
pub(crate) struct Exposures {
    pub by_flight: Vec<Vec<Exposure>>,
    /// Of all pairs.
    pub cost: f64,
}

impl Exposures {
    pub fn none(flights: usize) -> Self {
        Self { by_flight: vec![Vec::new(); flights], cost: 0.0 }
    }
}

/// Prices pairs of tracks, keeping its buffers between them.
#[derive(Clone)]
pub(crate) struct RiskMeter<'a> {
    risk: &'a ConflictRisk,
    finder: LagFinder<'a>,
}

impl<'a> RiskMeter<'a> {
    pub fn new(risk: &'a ConflictRisk) -> Self {
        Self { risk, finder: risk.lag_finder() }
    }

    /// `None` if the run reaches a limit first.
    pub fn of_all(&self, tracks: &[Track], run: &Run) -> Result<Option<Exposures>, InvalidInput> {
        let pairs = self.finder.in_all_within(tracks, run, |pair, lags| {
            let both = pair.map(|flight| &tracks[flight as usize]);
            Some((pair[0], price(self.risk, pair, both, lags)?))
        })?;
        let Some(pairs) = pairs else { return Ok(None) };
        let mut all = Exposures::none(tracks.len());
        for (flight, exposure) in pairs {
            all.by_flight[flight as usize].push(exposure);
            all.by_flight[exposure.other as usize].push(Exposure { other: flight, ..exposure });
            all.cost += exposure.cost;
        }
        Ok(Some(all))
    }

    /// The exposures of `flight` on `track`, among the other flights of `index`.
    pub fn in_index(&mut self, index: &TrackIndex, flight: u32, track: &Track) -> Vec<Exposure> {
        let mut exposures = Vec::new();
        self.finder.in_index(index, track, flight, |other, its_track, lags| {
            exposures.extend(price(self.risk, [flight, other], [track, its_track], lags));
        });
        exposures
    }

    /// The exposure of the first flight to the second.
    pub fn of_pair(&mut self, pair: [u32; 2], tracks: [&Track; 2]) -> Option<Exposure> {
        price(self.risk, pair, tracks, self.finder.of_pair(tracks[0], tracks[1]))
    }
}

fn price(
    risk: &ConflictRisk,
    pair: [u32; 2],
    tracks: [&Track; 2],
    lags: &[Lags],
) -> Option<Exposure> {
    let cost = risk.conflict_cost() * risk.odds().of_pair(pair, tracks, lags);
    (cost > 0.0).then_some(Exposure { other: pair[1], cost })
}
