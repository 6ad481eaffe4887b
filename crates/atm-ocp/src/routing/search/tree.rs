//! Branch and bound over paths and passing orders.
//!
//! A [node](super::node) is solved with cutting planes: it adds the points at which its timings
//! break an order, and solves again. If two aircraft conflict in a zone that has no order yet, it
//! branches:
//!
//! - the first aircraft takes a dearer path; or
//! - it keeps its path, and the second takes a dearer one; or
//! - both keep their paths, and one goes first; or
//! - both keep their paths, and the other goes first.
//!
//! Every plan is in one of these cases. A node is dropped only if it is proved to hold no plan. Any
//! other node that is closed, even one that is given up, leaves its bound behind. So the least
//! bound of the open and the closed nodes is a lower bound on every plan.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::rc::Rc;

use atm_types::{Problem, Run, StopReason};

use super::division::Found;
use super::encounters::{Encounter, Encounters};
use super::node::Node;
use super::timing::Timing;
use crate::routing::{Flown, Plan};

const LEAST_MARGIN_S: f64 = 1e-4;
/// A node is given up after so many rounds, with the bound that it has.
const MOST_ROUNDS: usize = 80;
/// Points are dropped only in a node's first rounds, so that none comes and goes for ever.
const PRUNING_ROUNDS: usize = 8;
const MOST_OPEN: usize = 200_000;
const MOST_GIVEN_UP: usize = 500;
/// Costs this close are equal.
const ROUNDING: f64 = 1e-6;

/// Until there is a plan the search is depth first, except when the count of nodes is a multiple of
/// this.
const BEST_FIRST_EVERY: usize = 8;

/// The order of the open nodes: by bound, and then the newest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Priority {
    /// Floats that are not negative have the same order as their bits.
    bound_bits: u64,
    number: Reverse<usize>,
}

/// An encounter in which neither aircraft goes first.
struct Conflict {
    encounter: Rc<Encounter>,
    /// For each of the two, by how many seconds it fails to.
    lags_s: [f64; 2],
}

impl Conflict {
    /// Those of the two that can go first.
    fn leaders(&self) -> impl Iterator<Item = usize> {
        (0..2).filter(|&first| self.encounter.may_lead[first])
    }

    /// The seconds that it takes to mend it; the greatest number if nothing can.
    fn least_lag_s(&self) -> f64 {
        self.leaders().map(|first| self.lags_s[first]).fold(f64::MAX, f64::min)
    }
}

/// How a dive ends.
enum End {
    /// It is proved that the node holds no plan.
    Infeasible,
    /// The node needs no more work, or is given up. Its bound still counts.
    Closed,
}

pub(super) struct Incumbent {
    pub plan: Plan,
    pub cost: f64,
    /// Those of its node.
    pub choices: Vec<usize>,
    pub timings: Vec<Rc<Timing>>,
}

/// How a turn ends.
pub(super) enum Turn {
    /// No open node can beat the best plan.
    Finished,
    /// It can go on.
    Paused,
    /// There are too many open nodes to go on.
    Full,
}

pub(super) struct Tree<'a> {
    encounters: Encounters<'a>,
    gap: f64,
    /// Whether any plan will do.
    any_will_do: bool,
    open: BTreeMap<Priority, Node>,
    opened: usize,
    /// The closed nodes with inertia that may still beat the best plan.
    given_up: Vec<Node>,
    /// The least bound of the other closed nodes.
    closed_bound: f64,
    /// A lower bound on every plan, from outside the tree.
    known_bound: f64,
    pub best: Option<Incumbent>,
}

impl<'a> Tree<'a> {
    pub fn new(encounters: Encounters<'a>, gap: f64, any_will_do: bool) -> Self {
        Self { any_will_do, ..Self::below(Node::root(&encounters), encounters, gap) }
    }

    /// For the plans of one node only. Its bound says nothing about other plans.
    pub fn below(root: Node, encounters: Encounters<'a>, gap: f64) -> Self {
        let mut tree = Self {
            encounters,
            gap,
            any_will_do: false,
            open: BTreeMap::new(),
            opened: 0,
            given_up: Vec::new(),
            closed_bound: f64::INFINITY,
            known_bound: 0.0,
            best: None,
        };
        tree.push(root);
        tree
    }

    /// It is infinite if it is proved that there is no plan.
    pub fn bound(&self) -> f64 {
        let best_open = self.open.values().next();
        let bounds = best_open.into_iter().chain(&self.given_up).map(|node| node.bound);
        bounds.fold(self.closed_bound, f64::min).max(self.known_bound)
    }

    /// Opens the given-up nodes again, with shorter pieces. It says whether there are any.
    pub fn reopen(&mut self) -> bool {
        let opened = self.opened;
        for mut node in std::mem::take(&mut self.given_up) {
            if !self.rules_out(node.bound) && node.refine_further(&self.encounters) {
                self.push(node);
            } else {
                self.closed_bound = self.closed_bound.min(node.bound);
            }
        }
        self.opened > opened
    }

    fn close(&mut self, node: Node) {
        let is_given_up = node.inertia.is_some() && !self.rules_out(node.bound);
        if is_given_up && self.given_up.len() < MOST_GIVEN_UP {
            self.given_up.push(node);
        } else {
            self.closed_bound = self.closed_bound.min(node.bound);
        }
    }

    /// Takes a bound and a plan from another search of the same problem.
    pub fn learn(&mut self, found: Found) {
        self.known_bound = self.known_bound.max(found.bound);
        if let Some(other) = found.best {
            self.keep_if_best(other);
        }
    }

    /// Whether nothing with this bound can beat the best plan by more than the gap.
    fn rules_out(&self, bound: f64) -> bool {
        let bound = bound.max(self.known_bound);
        self.best
            .as_ref()
            .is_some_and(|best| self.any_will_do || best.cost - bound <= self.tolerance())
    }

    /// The gap, in units of cost.
    pub fn tolerance(&self) -> f64 {
        self.best.as_ref().map_or(0.0, |best| self.gap * best.cost + ROUNDING)
    }

    fn push(&mut self, node: Node) {
        self.opened += 1;
        let bound_bits = node.bound.max(0.0).to_bits();
        self.open.insert(Priority { bound_bits, number: Reverse(self.opened) }, node);
    }

    /// The node to work on next; `None` if no open node can beat the best plan.
    fn next_key(&self) -> Option<Priority> {
        let (&best_key, best_node) = self.open.first_key_value()?;
        if self.rules_out(best_node.bound) {
            return None;
        }
        let depth_first = self.best.is_none() && !self.opened.is_multiple_of(BEST_FIRST_EVERY);
        if depth_first {
            self.open.keys().copied().min_by_key(|key| key.number)
        } else {
            Some(best_key)
        }
    }

    /// Searches for about so many iterations at most, within the run's limits.
    pub fn take_turn(&mut self, effort: u64, run: &mut Run) -> Turn {
        let left = run.remaining();
        let effort = left.iterations().unwrap_or(u64::MAX).min(effort);
        let mut own = Run::start(&left.with_iterations(effort));
        let turn = self.search(&mut own);
        run.count(own.iterations());
        turn
    }

    fn search(&mut self, run: &mut Run) -> Turn {
        while let Some(key) = self.next_key() {
            if self.open.len() > MOST_OPEN {
                return Turn::Full;
            }
            let Some(mut node) = self.open.remove(&key) else { break };
            match self.dive(&mut node, run) {
                Ok(End::Closed) => self.close(node),
                Ok(End::Infeasible) => {}
                Err(_) => {
                    self.push(node);
                    return Turn::Paused;
                }
            }
        }
        Turn::Finished
    }

    /// Follows a node down, and leaves its siblings open.
    fn dive(&mut self, node: &mut Node, run: &mut Run) -> Result<End, StopReason> {
        // The rounds of cuts since the last branch.
        let mut rounds = 0;
        while rounds < MOST_ROUNDS {
            if let Some(stop) = run.limit_reached() {
                return Err(stop);
            }
            node.add_points();
            let Some(iterations) = node.solve(&self.encounters, rounds < PRUNING_ROUNDS, run)
            else {
                return Ok(End::Infeasible);
            };
            run.count(iterations.max(1));
            if self.rules_out(node.bound) {
                break;
            }
            if node.inertia.as_ref().is_some_and(|inertia| inertia.is_missed) {
                if node.refine(&self.encounters) {
                    continue;
                }
                // A program that was cut short is no reason to give a node up.
                return run.limit_reached().map_or(Ok(End::Closed), Err);
            }
            let conflicts = self.conflicts(node);
            if conflicts.is_empty() {
                rounds += 1;
                let is_safe = !node.add_points();
                if is_safe && !self.take_plan(node) {
                    break;
                } else if is_safe && node.inertia.is_some() {
                    // It has gone on to a new stage, of which there are only a few.
                    rounds = 0;
                }
            } else {
                rounds = 0;
                if !self.branch(node, conflicts) {
                    return Ok(End::Infeasible);
                }
            }
        }
        Ok(End::Closed)
    }

    /// The conflicts in the zones that have no order yet.
    fn conflicts(&self, node: &Node) -> Vec<Conflict> {
        let unordered = self.encounters.all(&node.choices).filter(|one| !node.is_ordered(one));
        let conflicts = unordered.filter_map(|encounter| {
            let lags_s = encounter.lags_s(&node.timings, node.allowed_lag_s())?;
            Some(Conflict { encounter, lags_s })
        });
        conflicts.collect()
    }

    /// Orders the conflicts that have only one order, or else branches on one. The node becomes the
    /// most promising child that keeps its paths. It says whether there is such a child.
    fn branch(&mut self, node: &mut Node, conflicts: Vec<Conflict>) -> bool {
        let is_forced = |conflict: &Conflict| {
            conflict.leaders().count() == 1
                && conflict.encounter.aircraft.iter().all(|&aircraft| node.settled[aircraft])
        };
        let (forced, open): (Vec<_>, Vec<_>) = conflicts.into_iter().partition(is_forced);
        let any_forced = !forced.is_empty();
        for Conflict { encounter, .. } in forced {
            let first = if encounter.may_lead[0] { 0 } else { 1 };
            node.order(encounter, first);
        }
        // What leaves no way out comes first, and then what takes the longest to mend.
        let worst = open.into_iter().max_by(|a, b| a.least_lag_s().total_cmp(&b.least_lag_s()));
        let Some(worst) = worst else { return true };
        // The forced orders may mend it too, so they are solved first.
        if any_forced && worst.leaders().next().is_some() {
            return true;
        }
        let Conflict { encounter, lags_s } = worst;

        self.settle(node, encounter.aircraft);

        // The node takes the order that is nearer to its timings, and a sibling the other.
        let by_lag = if lags_s[0] <= lags_s[1] { [0, 1] } else { [1, 0] };
        let mut leaders = by_lag.into_iter().filter(|&first| encounter.may_lead[first]);
        let Some(first) = leaders.next() else { return false };
        if let Some(other) = leaders.next() {
            let mut sibling = node.clone();
            sibling.order(encounter.clone(), other);
            self.push(sibling);
        }
        node.order(encounter, first);
        true
    }

    /// These aircraft keep their paths in the node, and each takes a dearer one in a sibling.
    fn settle(&mut self, node: &mut Node, aircraft: impl IntoIterator<Item = usize>) {
        let mut siblings = Vec::new();
        for one in aircraft {
            if !node.settled[one] {
                siblings.push(node.with_next_course(&self.encounters, one));
                node.settled[one] = true;
            }
        }
        siblings.sort_by(|a, b| b.bound.total_cmp(&a.bound));
        for sibling in siblings {
            self.push(sibling);
        }
    }

    /// For a node whose timings are safe. It says whether more work on it may give a better plan.
    fn take_plan(&mut self, node: &mut Node) -> bool {
        if self.encounters.problem.has_any_inertia() {
            self.take_plan_with_inertia(node)
        } else {
            self.take_steady_plan(node)
        }
    }

    fn take_steady_plan(&mut self, node: &mut Node) -> bool {
        let problem = self.encounters.problem;
        let origin_s = self.encounters.origin_s;
        let steady = |tolerance_s: f64| {
            Plan::new(problem.aircraft().iter().enumerate().map(|(index, one)| {
                let points = Vec::from_iter(
                    node.timings[index]
                        .corners(tolerance_s)
                        .into_iter()
                        .map(|[seconds, miles]| [origin_s + seconds, miles]),
                );
                Flown::steady(one.id(), self.encounters.path(index, &node.choices), &points)
            }))
        };
        // Small bends are left out of the plan, unless it needs them.
        let mut plans = [0.02 * node.margin_s, 0.0].into_iter().map(steady);
        let plan = plans.find(|plan| self.any_will_do || problem.check(plan).is_empty());
        let Some(plan) = plan else { return false };
        let cost = self.offer(plan, node);
        let goes_on = !self.rules_out(node.bound) && node.margin_s > LEAST_MARGIN_S;
        if goes_on {
            // The cost exceeds the bound about in proportion to the margin. This aims a little
            // below the gap that is allowed.
            node.narrow_margin((0.6 * self.gap * cost / (cost - node.bound)).clamp(0.02, 0.7));
        }
        goes_on
    }

    fn take_plan_with_inertia(&mut self, node: &mut Node) -> bool {
        let Some(inertia) = &node.inertia else {
            // A bound with inertia is about one path, so the dearer paths go to siblings.
            self.settle(node, 0..node.settled.len());
            node.count_inertia(&self.encounters, 1);
            return true;
        };
        let problem = self.encounters.problem;
        let flights = problem.aircraft().iter().enumerate().map(|(index, one)| {
            let path = self.encounters.path(index, &node.choices);
            inertia.motions[index].flown(one.id(), path, one.start())
        });
        let plan = Plan::new(flights);
        if problem.check(&plan).is_empty() {
            self.offer(plan, node);
        }
        !self.rules_out(node.bound) && node.refine(&self.encounters)
    }

    /// Keeps a plan if it is the best so far, and gives its cost.
    fn offer(&mut self, plan: Plan, node: &Node) -> f64 {
        let cost = self.encounters.problem.cost(&plan);
        let choices = node.choices.clone();
        self.keep_if_best(Incumbent { plan, cost, choices, timings: node.timings.clone() });
        cost
    }

    fn keep_if_best(&mut self, other: Incumbent) {
        if self.best.as_ref().is_none_or(|best| other.cost < best.cost) {
            self.best = Some(other);
        }
    }
}
