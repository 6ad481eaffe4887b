//! Small problems end within the head start, so these tests run the other searches on purpose.

use std::sync::Arc;

use atm_grid::{GridNode, Route, RouteFinder, TerminalGrid};
use atm_types::{Altitude, InvalidInput, Length, Limits, Run, Time, TimeSpan};
use rand::{RngExt, SeedableRng};

use super::*;
use crate::descent::{Descent, EdgePoint, to_go_at};
use crate::{Aircraft, ArrivalTrees, Entry, SpeedProfiles, TerminalArea};

/// It is faster further out, and has the wind from the west.
#[derive(Debug)]
struct Glide {
    seconds_per_cell: f64,
}

impl Descent for Glide {
    fn to_go_before(&self, to_go_s: f64, heading_deg: u16, _: Length) -> f64 {
        let cells = if heading_deg.is_multiple_of(90) { 1.0 } else { 2_f64.sqrt() };
        let wind = 1.0 - 0.15 * f64::from(heading_deg).to_radians().sin();
        to_go_s + self.seconds_per_cell * cells * wind / (1.0 + to_go_s / 1500.0)
    }

    fn altitude(&self, to_go_s: f64) -> Altitude {
        Altitude::feet(20.0 * to_go_s)
    }

    fn within(&self, _: [GridNode; 2], _: [f64; 2]) -> Vec<EdgePoint> {
        Vec::new()
    }
}

#[derive(Debug)]
struct Glides {
    /// If so, the search is not told of the descents, and lists all routes.
    is_listed: bool,
}

fn glide(one: &Aircraft) -> Glide {
    Glide { seconds_per_cell: if one.profile() == Some("slow") { 110.0 } else { 80.0 } }
}

impl SpeedProfiles for Glides {
    fn edge_times(
        &self,
        one: &Aircraft,
        route: &Route,
        grid: &TerminalGrid,
    ) -> Result<Option<Vec<TimeSpan>>, InvalidInput> {
        let to_go = to_go_at(&glide(one), route.nodes(), grid.spacing()).unwrap();
        Ok(Some(
            to_go
                .windows(2)
                .map(|ends| TimeSpan::seconds(ends[0].round() - ends[1].round()))
                .collect(),
        ))
    }

    fn descent(&self, one: &Aircraft) -> Option<Arc<dyn Descent>> {
        (!self.is_listed).then(|| Arc::new(glide(one)) as _)
    }
}

fn problem(seed: u64, is_listed: bool) -> ArrivalTrees {
    let mut rng = rand_chacha::ChaCha8Rng::seed_from_u64(seed);
    let grid = TerminalGrid::new(7, 7, Length::nautical_miles(5.0)).unwrap();
    let nodes =
        [[0, rng.random_range(1..6)], [rng.random_range(1..6), 0], [6, rng.random_range(1..6)]];
    let names = ["W", "S", "E"];
    let entries = names.iter().zip(nodes).map(|(name, node)| Entry::new(name, node.into()));
    let finder = RouteFinder::new([3, 5].into(), [3, 4].into(), 9);
    let area = TerminalArea::new(grid, entries, finder).unwrap();
    let aircraft = Vec::from_iter((0..6).map(|number| {
        let planned = Time::seconds(f64::from(rng.random_range(0..700)));
        let profile = if rng.random_bool(0.3) { "slow" } else { "fast" };
        Aircraft::new(number.to_string(), names[rng.random_range(0..3)], planned, profile)
    }));
    let problem = ArrivalTrees::new(area, aircraft, Glides { is_listed }).unwrap();
    let problem = problem.with_time_step(TimeSpan::seconds(1.0)).unwrap();
    let problem = problem.with_tree_weight([0.1, 0.9][seed as usize % 2]).unwrap();
    problem.with_entry_window(TimeSpan::seconds(f64::from(rng.random_range(60..200)))).unwrap()
}

#[derive(Clone, Copy, Debug)]
enum Way {
    Finest,
    Refined,
    Coarsest,
    Scout,
}

fn least_cost(problem: &ArrivalTrees, way: Way) -> Option<f64> {
    let timings = problem.timings();
    let mut run = Run::start(&Limits::default());
    let budget = &mut Budget::new(&mut run, u64::MAX);
    let divide = if matches!(way, Way::Coarsest) { Division::coarsest } else { Division::finest };
    let divisions = [0, 1, 2].map(|entry| divide(&timings, entry));
    let merging = Merging::new(&timings, budget).unwrap().map(Rc::new);
    let mut prover = Prover::new(Search::new(&timings, &divisions, merging)?);
    let mut best = None;
    if matches!(way, Way::Refined) {
        prover.search.forest.refine(budget).unwrap();
    }
    if matches!(way, Way::Scout) {
        let mut scout = Scout::default();
        while scout.thoroughness < 1000 {
            scout.advance(&mut prover.search, &mut best, budget).unwrap();
        }
    } else {
        while prover.advance(Goal::CheapestTree, &mut best, budget).unwrap() {}
    }
    best.map(|best| best.tree.cost)
}

#[test]
fn each_search_finds_the_cost_that_listing_all_routes_does() {
    let mut solved = 0;
    for seed in 0..40 {
        let expected = least_cost(&problem(seed, true), Way::Finest);
        for way in [Way::Finest, Way::Refined, Way::Coarsest, Way::Scout] {
            let found = least_cost(&problem(seed, false), way);
            assert_eq!(found.is_some(), expected.is_some(), "seed {seed}, {way:?}");
            let off = found.zip(expected).map_or(0.0, |(found, expected)| (found - expected).abs());
            assert!(off < 1e-7, "seed {seed}, {way:?}: {found:?} against {expected:?}");
        }
        solved += usize::from(expected.is_some());
    }
    assert!((10..40).contains(&solved), "{solved}");
}
