//! Balancing demand and capacity, before any conflict is looked at.
//!
//! Which flight should leave a full sector depends on what all others would pay to do so. Prices
//! settle that, but only after hundreds of passes, and a visit with conflicts is far too slow for
//! so many. So this stage works on the entries alone, with a few traced routes for each flight.
//!
//! It is an augmented Lagrangian method. In each sweep, every flight takes the route and the shift
//! that cost least with the [prices](grid::Cell::price) of its windows. Then a window's multiplier
//! rises if it is overloaded, and falls if it has room. Every few sweeps, the flights that pay draw
//! new routes and keep the good ones, as in column generation. In the end the stiffness grows until
//! the windows are filled exactly.
//!
//! The search starts from the result, and adds the multipliers to its penalty weights. No proof
//! rests on them.

mod grid;
mod market;
mod routes;

use atm_airspace::Capacities;
use atm_types::parallel::*;
use atm_types::{InvalidInput, Limits, Run};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rustc_hash::FxHashMap;

use self::grid::Grid;
use self::market::{Market, Planner, tracer};
use super::shift_prices::ShiftPrices;
use crate::decision::Decision;
use crate::state::State;
use crate::state::share::WindowKey;
use crate::terms::flow::RULE_TERM;

/// The stage has so many sweeps, or fewer where it would take more than this share of a time limit.
const SWEEPS: f64 = 300.0;
const UNLIMITED_SWEEPS: f64 = 120.0;
const TIME_SHARE: f64 = 0.2;
/// Routes are drawn in this first part of the stage, after every so many sweeps.
const DRAWING_PART: f64 = 0.7;
const SWEEPS_FOR_A_DRAW: u32 = 10;
const ROUTES_IN_A_DRAW: usize = 3;
/// A flight that pays less, in units, draws no route. One that costs more than this above the best
/// is not kept.
const SMALL_COST: f64 = 0.3;
/// The stiffness while routes are drawn, and at the end, in units.
const STIFFNESS: [f64; 2] = [0.3, 4.0];
/// The change of a multiplier for one entry, in stiffnesses.
const STEP: f64 = 0.1;
/// The decisions are put into the state so many at a time.
const BATCH: usize = 64;

/// Moves the flights of `state` so that they nearly keep the capacities, and gives the multipliers.
/// It does nothing without an overload, or if the search starts from an earlier plan.
pub(super) fn start(
    state: &mut State,
    run: &mut Run,
    limits: &Limits,
    rng: &mut ChaCha8Rng,
) -> Result<FxHashMap<WindowKey, f64>, InvalidInput> {
    let is_as_filed = state.placements.iter().all(|placed| placed.decision.is_some());
    let capacities =
        state.problem.capacities().filter(|_| is_as_filed && run.limit_reached().is_none());
    let Some(mut balance) = capacities.and_then(|capacities| Balance::new(state, capacities))
    else {
        return Ok(FxHashMap::default());
    };
    balance.run(run, if limits.is_bounded() { SWEEPS } else { UNLIMITED_SWEEPS }, rng);
    let multipliers = balance.multipliers();
    let decisions = (0..).zip(balance.flights.iter().map(Planner::decision));
    let changed =
        Vec::from_iter(decisions.filter(|(_, decision)| *decision != Decision::default()));
    for batch in changed.chunks(BATCH).take_while(|_| run.limit_reached().is_none()) {
        let evaluate =
            |&(flight, decision): &_| state.evaluate(&mut state.encounter(), flight, decision);
        let moves: Vec<_> = batch.par_iter().map(evaluate).collect();
        let moves = moves.into_iter().filter_map(Result::transpose).collect::<Result<_, _>>()?;
        state.apply_together(moves, |_, _| Ok(true))?;
    }
    state.keep_if_best(run);
    Ok(multipliers)
}

struct Balance<'a> {
    market: Market<'a>,
    flights: Vec<Planner>,
}

impl<'a> Balance<'a> {
    fn new(state: &'a State, capacities: &'a Capacities) -> Option<Self> {
        let as_filed = |flight: usize| {
            let route =
                tracer(state, capacities, flight).trace(Decision::default(), f64::INFINITY)?;
            Some(Planner { routes: vec![route], route: 0, shift: 0, paid: 0.0 })
        };
        let flights: Vec<Planner> =
            (0..state.courses.len()).into_par_iter().map(as_filed).collect::<Option<_>>()?;
        let shift_prices = ShiftPrices::new(state.problem, capacities.windows());
        let reached = flights.iter().zip(&state.courses).flat_map(|(planner, course)| {
            planner.routes[0]
                .entries
                .iter()
                .map(|entry| shift_prices.periods(entry, &course.shifts))
        });
        let periods = reached.reduce(|a, b| *a.start().min(b.start())..=*a.end().max(b.end()))?;
        let grid = Grid::new(capacities, periods)?;
        let unit = state.problem.weights().shift_minute();
        let mut market = Market { state, capacities, shift_prices, grid, unit, stiffness: 0.0 };
        flights.iter().for_each(|planner| market.add(planner, 1));
        market.grid.cells.iter().any(|cell| cell.excess > 0).then_some(Self { market, flights })
    }

    fn run(&mut self, run: &Run, sweeps: f64, rng: &mut ChaCha8Rng) {
        let started = run.elapsed();
        let allowed = run.remaining().time().map(|left| left.mul_f64(TIME_SHARE));
        for sweep in 1.. {
            let used = allowed.map_or(0.0, |time| (run.elapsed() - started).div_duration_f64(time));
            let progress = (f64::from(sweep) / sweeps).max(used);
            if progress > 1.0 || run.limit_reached().is_some() {
                return;
            }
            let hardening = ((progress - DRAWING_PART) / (1.0 - DRAWING_PART)).max(0.0);
            let [soft, hard] = STIFFNESS;
            self.market.stiffness =
                self.market.unit * (soft + (hard - soft) * hardening * hardening);
            self.sweep();
            if sweep % SWEEPS_FOR_A_DRAW == 0 && progress < DRAWING_PART {
                self.draw_routes(run, rng.random());
            }
        }
    }

    fn sweep(&mut self) {
        let market = &mut self.market;
        let mut prices = Vec::new();
        for (flight, planner) in self.flights.iter_mut().enumerate() {
            market.choose(flight, planner, &mut prices);
        }
        let step = (STEP * market.stiffness) as f32;
        for cell in &mut market.grid.cells {
            cell.multiplier = (cell.multiplier + step * cell.excess as f32).max(0.0);
        }
    }

    /// Each flight has its own stream of random numbers, so it does not matter which thread draws.
    fn draw_routes(&mut self, run: &Run, seed: u64) {
        let market = &self.market;
        let small_cost = SMALL_COST * market.unit;
        let draw = |(flight, planner): (usize, &mut Planner)| {
            let may_gain = planner.paid >= small_cost && market.state.courses[flight].can_reshape();
            if !may_gain || run.limit_reached().is_some() {
                return;
            }
            let mut rng = ChaCha8Rng::seed_from_u64(seed);
            rng.set_stream(flight as u64);
            let tracer = tracer(market.state, market.capacities, flight);
            let present = planner.routes[planner.route].decision;
            for _ in 0..ROUTES_IN_A_DRAW {
                let route = tracer.draw(present, planner.paid, &mut rng);
                let most_passages = planner.routes[planner.route].passages;
                planner.routes.extend(route.filter(|route| route.passages <= most_passages));
            }
            market.keep_best_routes(flight, planner, planner.paid + small_cost);
        };
        self.flights.par_iter_mut().enumerate().for_each(draw);
    }

    fn multipliers(&self) -> FxHashMap<WindowKey, f64> {
        let grid = &self.market.grid;
        let valuable = grid.cells.iter().enumerate().filter(|(_, cell)| cell.multiplier > 0.0);
        let key = |place| WindowKey { term: RULE_TERM, window: grid.window_at(place) };
        valuable.map(|(place, cell)| (key(place), cell.multiplier.into())).collect()
    }
}
