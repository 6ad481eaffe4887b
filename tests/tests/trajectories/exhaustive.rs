//! Landings and paths beside exhaustive search, on small seeded problems: tight, loose, degenerate
//! and infeasible ones.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashSet};
use std::ops::{Range, RangeInclusive};

use atm_opt::grid::GridNode;
use atm_opt::timeexp::landing::{Aircraft, LabelSearch, Landing};
use atm_opt::timeexp::paths::{Deepening, PathFinding};
use atm_opt::*;
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// The outcome is a proof of the optimum; or of infeasibility, if there is none.
fn assert_proves<P: Problem>(outcome: &Outcome<P>, optimum: Option<u32>, seed: u64) {
    let status = if optimum.is_some() { Status::Optimal } else { Status::Infeasible };
    assert_eq!((outcome.status(), outcome.cost()), (status, optimum.map(f64::from)), "seed {seed}");
}

#[derive(Clone)]
struct Arrival {
    window: RangeInclusive<u32>,
    target: u32,
    cost_early: u32,
    cost_late: u32,
    class: usize,
}

#[derive(Clone)]
struct Airport {
    arrivals: Vec<Arrival>,
    /// For each leader's and follower's class.
    gaps: Vec<Vec<u32>>,
    runways: usize,
}

#[derive(Clone, Copy)]
struct Slot {
    runway: usize,
    time: u32,
}

impl Airport {
    fn random(seed: u64) -> Self {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let kinds: [(u32, Range<u32>); 4] = [(3, 1..5), (9, 1..5), (5, 0..3), (5, 0..9)];
        let (reach, gaps) = kinds[seed as usize % kinds.len()].clone();
        let classes = rng.random_range(1..=5);
        let arrivals = (0..rng.random_range(3..=6)).map(|_| {
            let target = rng.random_range(10..15);
            Arrival {
                window: target - rng.random_range(0..reach)..=target + rng.random_range(0..=reach),
                target,
                cost_early: rng.random_range(0..3),
                cost_late: rng.random_range(0..4),
                class: rng.random_range(0..classes),
            }
        });
        let arrivals = arrivals.collect();
        let mut behind = |_| Vec::from_iter((0..classes).map(|_| rng.random_range(gaps.clone())));
        let gaps = (0..classes).map(&mut behind).collect();
        Self { arrivals, gaps, runways: [1, 1, 2, 3][rng.random_range(0..4)] }
    }

    /// With later arrivals that are in nobody's way, so that the method for many aircraft runs.
    fn padded(mut self) -> Self {
        for target in (1..=15).map(|number| 50 * number) {
            let window = target..=target;
            self.arrivals.push(Arrival { window, target, ..self.arrivals[0] });
        }
        self
    }

    fn gap(&self, leader: usize, follower: usize) -> u32 {
        self.gaps[self.arrivals[leader].class][self.arrivals[follower].class]
    }

    fn problem(&self) -> Landing {
        let at = |seconds: u32| Time::seconds(seconds.into());
        let aircraft = self.arrivals.iter().map(|one| {
            let window = at(*one.window.start())..=at(*one.window.end());
            Aircraft::new(window, at(one.target), one.cost_early.into(), one.cost_late.into())
        });
        let gap = |leader, follower| TimeSpan::seconds(self.gap(leader, follower).into());
        Landing::new(aircraft, gap, self.runways).unwrap()
    }

    /// Tries every runway and second for the next arrival, and so on for all after it.
    fn try_all(&self, slots: &mut Vec<Slot>, spent: u32, best: &mut Option<u32>) {
        let next = slots.len();
        if best.is_some_and(|best| spent >= best) {
            return;
        }
        let Some(one) = self.arrivals.get(next) else { return *best = Some(spent) };
        for runway in 0..self.runways {
            for time in one.window.clone() {
                let is_clear = slots.iter().enumerate().all(|(other, slot)| {
                    slot.runway != runway
                        || time >= slot.time + self.gap(other, next)
                        || slot.time >= time + self.gap(next, other)
                });
                if is_clear {
                    let cost = one.cost_early * one.target.saturating_sub(time)
                        + one.cost_late * time.saturating_sub(one.target);
                    slots.push(Slot { runway, time });
                    self.try_all(slots, spent + cost, best);
                    slots.pop();
                }
            }
        }
    }
}

#[test]
fn landings_are_proved_as_exhaustive_search_finds_them() {
    let mut infeasible = 0;
    for seed in 0..2000 {
        let airport = Airport::random(seed);
        let mut optimum = None;
        airport.try_all(&mut Vec::new(), 0, &mut optimum);
        infeasible += usize::from(optimum.is_none());
        for problem in [airport.problem(), airport.padded().problem()] {
            let limits = Limits::default().with_iterations(20_000_000);
            assert_proves(&LabelSearch::default().solve(&problem, &limits).unwrap(), optimum, seed);
        }
    }
    assert!((100..1000).contains(&infeasible), "{infeasible}");
}

/// Too many schedules cost nearly the same for a search that does not share its work among them.
#[test]
fn twelve_aircraft_that_are_nearly_alike_are_proved() {
    for seed in 0..4 {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let mut behind = |_| Vec::from_iter((0..12).map(|_| rng.random_range(60..70)));
        let gaps = (0..12).map(&mut behind).collect();
        let arrival =
            |class| Arrival { window: 0..=2000, target: 1000, cost_early: 4, cost_late: 5, class };
        let arrivals = (0..12).map(arrival).collect();
        let problem = Airport { arrivals, gaps, runways: 1 + seed as usize % 2 }.problem();
        let limits = Limits::default().with_iterations(50_000_000);
        let outcome = LabelSearch::default().solve(&problem, &limits).unwrap();
        assert_eq!(outcome.status(), Status::Optimal, "seed {seed}");
    }
}

/// Two pairs swap rooms of 25 cells through a tunnel of 12.
#[test]
fn four_agents_that_can_wait_in_very_many_ways_are_proved() {
    let open = (0..5).map(|y| (0..22).map(move |x| y == 2 || !(5..17).contains(&x)));
    let ends = [(0, 0), (3, 4), (21, 1), (18, 3)];
    let agents = ends.map(|(x, y)| [GridNode::new(x, y), GridNode::new(21 - x, y)]);
    let problem = PathFinding::new(open, agents).unwrap();
    let limits = Limits::default().with_iterations(3_000_000);
    assert_eq!(Deepening::default().solve(&problem, &limits).unwrap().status(), Status::Optimal);
}

/// A corridor with bays, a tunnel between two rooms, or a cluttered square.
fn random_paths(seed: u64) -> PathFinding {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let open = match seed % 3 {
        0 => vec![vec![true; 6], (0..6).map(|_| rng.random_bool(0.25)).collect()],
        1 => vec![vec![true; 6], (0..6).map(|x| x < 2 || x == 5).collect()],
        _ => (0..3).map(|y| (0..4).map(|_| y == 0 || rng.random_bool(0.6)).collect()).collect(),
    };
    let mut cells = Vec::new();
    for (y, row) in (0..).zip(&open) {
        cells.extend((0..).zip(row).filter(|(_, open)| **open).map(|(x, _)| GridNode::new(x, y)));
    }
    let count = rng.random_range(2..=4);
    let [starts, goals] = [(); 2].map(|()| cells.partial_shuffle(&mut rng, count).0.to_vec());
    PathFinding::new(open, starts.into_iter().zip(goals).map(Into::into)).unwrap()
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Agent {
    cell: GridNode,
    /// It stays on its goal for good, and costs no more.
    is_parked: bool,
}

/// Every way in which all agents can take one step.
fn joint_steps(problem: &PathFinding, now: &[Agent]) -> Vec<Vec<Agent>> {
    let mut steps = vec![Vec::<Agent>::new()];
    for (&agent, &[_, goal]) in now.iter().zip(problem.agents()) {
        let mut moves = Vec::new();
        if agent.cell == goal {
            moves.push(Agent { is_parked: true, ..agent });
        }
        if !agent.is_parked {
            let cells = [[0, 0], [1, 0], [-1, 0], [0, 1], [0, -1]].map(|[x, y]| {
                GridNode::new(
                    agent.cell.x.wrapping_add_signed(x),
                    agent.cell.y.wrapping_add_signed(y),
                )
            });
            let open = cells.into_iter().filter(|&cell| problem.is_open(cell));
            moves.extend(open.map(|cell| Agent { cell, ..agent }));
        }
        let mut longer = Vec::new();
        for step in &steps {
            let is_clear = |own: &&Agent| {
                now.iter().zip(step).all(|(from, to)| {
                    to.cell != own.cell && (from.cell, to.cell) != (own.cell, agent.cell)
                })
            };
            longer.extend(moves.iter().filter(is_clear).map(|&own| [step, &[own][..]].concat()));
        }
        steps = longer;
    }
    steps
}

/// Dijkstra's algorithm over the joint states.
fn least_sum_of_costs(problem: &PathFinding) -> Option<u32> {
    let start = problem.agents().iter().map(|&[cell, _]| Agent { cell, is_parked: false });
    let mut open = BinaryHeap::from([Reverse((0, Vec::from_iter(start)))]);
    let mut closed = HashSet::new();
    while let Some(Reverse((cost, state))) = open.pop() {
        if state.iter().all(|agent| agent.is_parked) {
            return Some(cost);
        }
        if closed.insert(state.clone()) {
            for next in joint_steps(problem, &state).into_iter().filter(|to| !closed.contains(to)) {
                let moving = next.iter().filter(|agent| !agent.is_parked).count();
                open.push(Reverse((cost + moving as u32, next)));
            }
        }
    }
    None
}

#[test]
fn paths_are_proved_as_exhaustive_search_finds_them() {
    let mut infeasible = 0;
    for seed in 0..150 {
        let problem = random_paths(seed);
        let optimum = least_sum_of_costs(&problem);
        infeasible += usize::from(optimum.is_none());
        let limits = Limits::default().with_iterations(20_000_000);
        assert_proves(&Deepening::default().solve(&problem, &limits).unwrap(), optimum, seed);
    }
    assert!((10..100).contains(&infeasible), "{infeasible}");
}
