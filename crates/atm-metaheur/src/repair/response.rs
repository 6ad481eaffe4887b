//! The search for one flight's best response: the decision with the least penalised cost, while all
//! other flights stay as they are.
//!
//! Levels and [windows of shifts](super::windows) are taken cheapest first, for as long as they
//! could still win. In each, the [estimator](super::estimator) proposes decisions. One whose
//! estimate beats the best so far is flown and evaluated exactly, and only that value counts.
//!
//! The estimates know only the built-in terms. An added term is never below its least cost, so it
//! can only make a decision worse than its estimate, and the same pruning holds. But the route that
//! is best by estimate may be a bad one under an added term. So with added terms a visit also tries
//! the filed and the present route at every shift, and then whole fans of routes, one by one.
//!
//! Where a larger load makes a window cheaper, the pruning can miss a move. No proof rests on it.

use atm_separation::engine::Encounter;
use atm_types::{InvalidInput, Run};

use super::estimator::{Estimate, Estimator, Query};
use super::penalties::Penalties;
use super::surcharges::Surcharges;
use super::visit::{Effort, Visit};
use super::windows::ShiftWindows;
use crate::decision::Decision;
use crate::state::State;
use crate::state::moves::Move;
use crate::state::share::Share;

/// A move must gain this share of a small cost, so that rounding alone makes none.
const LEAST_GAIN: f64 = 1e-4;
/// What an added term objects to may be far wider than a conflict, so these routes reach as far as
/// the flight's limits and its budget allow.
const DETOUR: Effort = Effort { reach_nm: f64::INFINITY, breadth: 1.0, fans: 3 };

/// From this base weight on, in units, a flight also looks for a way round an overload.
const DODGING_WEIGHT: f64 = 4.0;

/// The search as it stands when a flight has its turn.
#[derive(Clone, Copy)]
pub(super) struct Turn<'a> {
    pub state: &'a State<'a>,
    pub penalties: &'a Penalties,
    pub run: &'a Run,
    /// Whether a visit that has found a gain leaves out the slow outer windows of shifts.
    pub takes_first_gain: bool,
}

/// What a visit has found.
pub(super) struct Response {
    /// The best move, if any lowers the flight's penalised cost.
    pub step: Option<Move>,
    /// The most that the added terms have asked for any decision that was tried.
    pub largest_term_cost: f64,
    /// What a decision must stay under to be the new best.
    to_beat: f64,
    least_gain: f64,
    /// Whether the added terms have counted against any decision that was tried.
    terms_matter: bool,
}

impl Response {
    /// Notes what the added terms ask, and gives its penalised cost. The estimates knew of
    /// `foreseen`.
    fn note(&mut self, turn: Turn, share: &Share, foreseen: f64) -> f64 {
        let penalised = turn.penalties.of_share(share);
        // A share is negative where the flight makes a window cheaper, perhaps by overloading it.
        self.largest_term_cost = self.largest_term_cost.max(share.total().cost.abs());
        self.terms_matter |= penalised > foreseen * (1.0 + LEAST_GAIN);
        penalised
    }
}

/// The buffers of one thread.
pub(super) struct Visitor<'a> {
    encounter: Encounter<'a>,
    estimator: Estimator,
}

impl<'a> Visitor<'a> {
    pub fn new(encounter: Encounter<'a>) -> Self {
        Self { encounter, estimator: Estimator::default() }
    }

    pub fn best_response(
        &mut self,
        turn: Turn,
        visit: &mut Visit,
    ) -> Result<Response, InvalidInput> {
        let state = turn.state;
        let course = visit.course;
        let small_cost =
            state.problem.shift_step_cost().min(state.problem.weights().airborne_minute());
        let least_gain = LEAST_GAIN * small_cost;
        let mut response = Response {
            step: None,
            largest_term_cost: 0.0,
            to_beat: turn.penalties.present(state, visit.flight)? - least_gain,
            least_gain,
            terms_matter: false,
        };
        visit.surcharges = Surcharges::new(state, turn.penalties, visit.flight, response.to_beat);
        let foreseen = visit.surcharges.at(visit.present.shift);
        response.note(turn, &state.present_share(visit.flight)?, foreseen);

        let windows = ShiftWindows::draw(visit, response.to_beat);
        for &level in &course.levels {
            for window in ShiftWindows::outward() {
                let shifts: Vec<i32> = windows
                    .shifts(window)
                    .filter(|shift| course.shifts.contains(shift))
                    .filter(|&shift| visit.step_cost(shift, level) < response.to_beat)
                    .collect();
                let is_content = turn.takes_first_gain && window != 0 && response.step.is_some();
                if shifts.is_empty() || is_content || turn.run.limit_reached().is_some() {
                    continue;
                }
                let reach_nm =
                    if windows.has_new_routes(window) { visit.effort.reach_nm } else { 0.0 };
                let effort = Effort { reach_nm, ..visit.effort };
                let query = Query { level, shifts: &shifts, effort, to_beat: response.to_beat };
                self.try_window(turn, visit, query, &mut response)?;
            }
        }
        // The surcharges hide a route that goes round a full sector.
        if foreseen > 0.0
            && turn.penalties.level() > DODGING_WEIGHT
            && state.is_forbidden(visit.flight)
        {
            visit.surcharges = Surcharges::default();
            response.terms_matter = true;
        }
        if response.terms_matter && course.max_extension_nm > 0.0 {
            // At the best time and level so far, and at the filed ones.
            let best = best_decision(visit, &response);
            self.try_detours(turn, visit, best.shift, best.level, &mut response)?;
            if best.shift != 0 || best.level != 0 {
                self.try_detours(turn, visit, 0, 0, &mut response)?;
            }
        }
        Ok(response)
    }

    fn try_window(
        &mut self,
        turn: Turn,
        visit: &mut Visit,
        query: Query,
        response: &mut Response,
    ) -> Result<(), InvalidInput> {
        let mut estimates = self.estimator.best_by_shift(visit, &self.encounter, query);
        if turn.state.added.is_some() && visit.course.max_extension_nm > 0.0 {
            if query.effort.reach_nm > 0.0 {
                let on_filed_route =
                    Query { effort: Effort { reach_nm: 0.0, ..query.effort }, ..query };
                estimates.retain(|estimate| estimate.decision.is_rerouted());
                estimates.extend(self.estimator.best_by_shift(
                    visit,
                    &self.encounter,
                    on_filed_route,
                ));
            }
            estimates.extend(on_present_route(turn, visit, query));
            estimates.sort_by(|a, b| a.total.total_cmp(&b.total));
        }
        self.try_in_turn(turn, visit, &estimates, response).map(drop)
    }

    /// Tries fans of routes at one shift and level under all terms.
    fn try_detours(
        &mut self,
        turn: Turn,
        visit: &mut Visit,
        shift: i32,
        level: i32,
        response: &mut Response,
    ) -> Result<(), InvalidInput> {
        if visit.step_cost(shift, level) >= response.to_beat {
            return Ok(());
        }
        let query = Query { level, shifts: &[shift], effort: DETOUR, to_beat: response.to_beat };
        let space = self.estimator.gather(visit, &self.encounter, query);
        if space.longest_nm <= 0.0 {
            return Ok(());
        }
        for _ in 0..DETOUR.fans {
            let known = [best_decision(visit, response), visit.present];
            let parents: Vec<&Decision> =
                known.iter().filter(|parent| parent.is_rerouted()).collect();
            let query = Query { to_beat: response.to_beat, ..query };
            let estimates = self.estimator.whole_fan(visit, query, &space, &parents);
            let routes_matter = self.try_in_turn(turn, visit, &estimates, response)?;
            // Many terms depend on time alone. Then there is no better route to close in on.
            if !routes_matter && !best_decision(visit, response).is_rerouted() {
                break;
            }
        }
        Ok(())
    }

    /// Evaluates `estimates`, which come best first, for as long as they could win. It says whether
    /// the added terms told any two of them apart.
    fn try_in_turn(
        &mut self,
        turn: Turn,
        visit: &Visit,
        estimates: &[Estimate],
        response: &mut Response,
    ) -> Result<bool, InvalidInput> {
        let state = turn.state;
        let mut first_of_terms = None;
        let mut differed = false;
        for estimate in estimates {
            // An added term may be slow, so the limits are heeded before each question to it.
            let is_stopped = state.added.is_some() && turn.run.limit_reached().is_some();
            if estimate.total >= response.to_beat || is_stopped {
                break;
            }
            let Some(candidate) = state.candidate(visit.flight, estimate.decision)? else {
                continue;
            };
            let of_terms =
                response.note(turn, &candidate.share, visit.surcharges.at(estimate.decision.shift));
            differed |= *first_of_terms.get_or_insert(of_terms) != of_terms;
            // Conflicts could only add to this, so they need not be found.
            if candidate.placement.cost + of_terms >= response.to_beat {
                continue;
            }
            let step = state.find_conflicts(&mut self.encounter, candidate);
            let exact = turn.penalties.after(state, &step);
            if exact < response.to_beat {
                response.to_beat = exact - response.least_gain;
                response.step = Some(step);
            }
        }
        Ok(differed)
    }
}

/// The best decision so far, which may be the present one.
fn best_decision(visit: &Visit, response: &Response) -> Decision {
    let found = response.step.as_ref().and_then(|step| step.placement.decision);
    found.unwrap_or(visit.present)
}

/// The present route at each shift of `query`, unless it is the filed one. These estimates leave
/// the conflicts out.
fn on_present_route(turn: Turn, visit: &Visit, query: Query) -> Vec<Estimate> {
    let present = visit.present;
    if !present.is_rerouted() {
        return Vec::new();
    }
    let present_cost = turn.state.placements[visit.flight as usize].cost;
    let route_cost = present_cost - visit.change_cost(present.shift, present.level);
    let estimate = |&shift: &i32| Estimate {
        total: route_cost + visit.step_cost(shift, query.level),
        decision: Decision { shift, level: query.level, waypoints: present.waypoints },
    };
    query.shifts.iter().map(estimate).collect()
}
