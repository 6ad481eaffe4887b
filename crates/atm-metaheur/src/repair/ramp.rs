//! How much of the risk's cost counts in each cycle, and when the last cycle must end.
//!
//! At its full price, the risk drives the first flights that are visited to large shifts, away from
//! a crowd that would have thinned out anyway. They seldom come back. So the search starts with a
//! cheap risk and raises its price: a continuation method. The best plan is always judged at the
//! full price.

use atm_types::{Limits, Run};

/// The share that counts on the way to the first plan.
pub(super) const FIRST_SHARE: f64 = 0.1;
/// The share grows by at least this factor in each cycle.
const LEAST_GROWTH: f64 = 1.3;
/// It grows faster where that is needed for it to be whole after this part of the search.
const WHOLE_AFTER: f64 = 0.75;
/// Sixteen such factors take the first share to just over one.
const SIXTEENTH_OF_RAMP: f64 = 1.155;
/// At the highest weights, a violation is removed within the time of so many average visits.
const VISITS_PER_VIOLATION: f64 = 4.0;

/// The part of the search that will be over after so many more visits. A limit on iterations comes
/// before one on time, so that a run repeats. Without either, `usual_visits` stands for the limit.
pub(super) fn progress_after(visits: usize, run: &Run, limits: &Limits, usual_visits: u64) -> f64 {
    let visits_then = (run.iterations() + visits as u64) as f64;
    match (limits.iterations(), run.remaining().time()) {
        (None, Some(left)) => {
            let time_used = run.elapsed().div_duration_f64(run.elapsed().saturating_add(left));
            time_used * visits_then / run.iterations().max(visits as u64 / 4).max(1) as f64
        }
        (limit, _) => visits_then / limit.unwrap_or(usual_visits).max(1) as f64,
    }
}

/// The share for a cycle that will end at this progress.
pub(super) fn next_share(share: f64, progress: f64) -> f64 {
    // Whole steps, as a power would differ in its last bit between machines.
    let steps = (16.0 * progress / WHOLE_AFTER).min(16.0) as usize;
    let on_schedule = (0..steps).fold(FIRST_SHARE, |share, _| share * SIXTEENTH_OF_RAMP);
    (share * LEAST_GROWTH).max(on_schedule).min(1.0)
}

/// Whether the time left is only just enough to remove these violations. With a limit on iterations
/// the clock decides nothing, so that a run repeats.
pub(super) fn is_time_to_settle(violations: usize, run: &Run, limits: &Limits) -> bool {
    let (None, Some(left)) = (limits.iterations(), run.remaining().time()) else { return false };
    let visit_s = run.elapsed().as_secs_f64() / run.iterations().max(1) as f64;
    left.as_secs_f64() < VISITS_PER_VIOLATION * violations as f64 * visit_s
}
