//! Why a problem has no plan, and what would give it one.

use atm_types::{FlightId, InvalidInput, Limits, Run, TimeSpan};

use crate::search::has_plan;
use crate::{Aircraft, ArrivalProblem};

/// No wider window is tried.
const WIDEST_WINDOW_S: i64 = 4 * 3600;
/// One question about a set of aircraft gets this many steps; if that does not settle it, the set stays.
const STEPS_PER_SET: u64 = 3_000_000;

/// What [`explain`] finds out about an infeasible problem.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Explanation {
    /// There is no tree even without aircraft: the routes cannot all merge, or not within the limit on
    /// changed edges.
    pub no_tree: bool,
    /// The smallest entry window with a plan; aircraft with a window of their own keep it. `None` if none
    /// up to four hours has one, or if a limit ended the search.
    pub smallest_window: Option<TimeSpan>,
    /// Aircraft for which, on their own, it is proved that there is no plan, in order of planned time.
    pub aircraft: Vec<FlightId>,
    /// Whether it is also proved that without any one of them there is a plan.
    pub irreducible: bool,
    /// Whether a limit ended the search, so that the rest may say less than there is to say.
    pub cut_short: bool,
}

/// Explains why `problem` has no plan. It gives `None` if it has one, or if the limits end the search
/// before that is known. Fails where [`TreeSearch`](crate::TreeSearch) does.
pub fn explain(problem: &ArrivalProblem, limits: &Limits) -> Result<Option<Explanation>, InvalidInput> {
    let mut run = Run::start(limits);
    if has_plan(problem, &mut run, u64::MAX)? != Some(false) {
        return Ok(None);
    }
    if has_plan(&problem.clone().with_aircraft([])?, &mut run, u64::MAX)? == Some(false) {
        return Ok(Some(Explanation { no_tree: true, irreducible: true, ..Explanation::default() }));
    }
    let smallest_window = bisect_window(problem, &mut run)?;

    // Runs of aircraft that are close in time are dropped while the rest stays infeasible.
    let mut kept = problem.aircraft().to_vec();
    kept.sort_by(|a, b| a.planned().as_seconds().total_cmp(&b.planned().as_seconds()));
    let (mut length, mut irreducible) = (kept.len().next_power_of_two(), true);
    while length > 1 {
        length /= 2;
        let mut start = 0;
        while start < kept.len() {
            let rest: Vec<Aircraft> = kept[..start].iter().chain(kept.iter().skip(start + length)).cloned().collect();
            match has_plan(&problem.clone().with_aircraft(rest.clone())?, &mut run, STEPS_PER_SET)? {
                Some(false) => kept = rest,
                answer => (start, irreducible) = (start + length, irreducible && (length > 1 || answer.is_some())),
            }
        }
    }
    let aircraft = kept.iter().map(|one| one.id().clone()).collect();
    Ok(Some(Explanation {
        no_tree: false,
        smallest_window,
        aircraft,
        irreducible,
        cut_short: run.limit_reached().is_some(),
    }))
}

/// For a problem that has no plan with its own window.
pub(crate) fn smallest_window(problem: &ArrivalProblem, limits: &Limits) -> Result<Option<TimeSpan>, InvalidInput> {
    bisect_window(problem, &mut Run::start(limits))
}

fn bisect_window(problem: &ArrivalProblem, run: &mut Run) -> Result<Option<TimeSpan>, InvalidInput> {
    // Only a window that gives some aircraft one more slot can change the answer.
    let (step, mut opens_slot) = (problem.time_step_s, vec![false; problem.time_step_s as usize]);
    for one in problem.aircraft().iter().filter(|one| one.entry_window().is_none()) {
        for planned in [1, -1].map(|side| side * one.planned().as_seconds().round() as i64) {
            opens_slot[planned.rem_euclid(step) as usize] = true;
        }
    }
    let wider = problem.entry_window_s + 1..=WIDEST_WINDOW_S;
    let windows: Vec<TimeSpan> =
        wider.filter(|window| opens_slot[(window % step) as usize]).map(|s| TimeSpan::seconds(s as f64)).collect();

    // The windows before `low` have no plan, and the one at `high` has, if there is one.
    let (mut low, mut high) = (0, windows.len());
    while low < high {
        let probe = if high == windows.len() { (low + low / 2).min(high - 1) } else { (low + high) / 2 };
        match has_plan(&problem.clone().with_entry_window(windows[probe])?, run, u64::MAX)? {
            Some(true) => high = probe,
            Some(false) => low = probe + 1,
            None => return Ok(None),
        }
    }
    Ok(windows.get(high).copied())
}
