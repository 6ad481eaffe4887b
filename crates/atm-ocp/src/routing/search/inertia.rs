//! The [relaxation](super::relaxation) with inertia, by sequential quadratic programming (SQP).
//!
//! The unknowns are the squares of the speeds of each aircraft's [motion](super::motion). The
//! limits on speed and acceleration are linear in those, and every motion on the way can be flown.
//! The times and the cost are not linear, so each program has their Taylor series about the last
//! motions. The cuts are *elastic*: they may be missed, at a high price.
//!
//! That is a local method, and proves nothing itself. But its multipliers give a
//! [Lagrangian bound](super::bands). With no other cost, that bound is positive only if no flights
//! keep the cuts, which is the proof of infeasibility.

use atm_types::Run;

use super::bands;
use super::dual::TimePrices;
use super::flight::Flight;
use super::mesh::{Mesh, Station};
use super::motion::Motion;
use super::relaxation::{Group, Relaxed, drop_slack};
use crate::quadratic::{Linear, Program};
use crate::routing::{HOUR_S, Objective};

/// The unknowns count in about so many knots, and in so many seconds.
const UNIT_KT: f64 = 20.0;
const UNIT_S: f64 = 10.0;
const MOST_PROGRAMS: usize = 8;
/// Missing a cut costs these multiples of what a second usually does. The second is tried if the
/// first leaves a cut missed.
const PENALTIES: [f64; 2] = [500.0, 10_000.0];
/// Giving up a cut's margin costs this share of that. So two cuts that leave no room between them,
/// as where zones meet at a corner, are both kept exactly.
const MARGIN_PENALTY_SHARE: f64 = 0.1;
/// The least curvature, as a share of the usual cost, so that a step is no longer than it need be.
const DAMPING: f64 = 1e-5;
/// The steps have converged once the times are within this share of the margin of their series.
const ACCURACY: f64 = 0.1;
/// If a cut is kept with no margin, they must be within this.
const EXACT_S: f64 = 1e-7;
/// A bound with no cost proves infeasibility if it is over this many seconds at the penalty.
const ROUNDING_S: f64 = 1e-4;

/// One aircraft of the group.
struct Member {
    flight: Flight,
    motion: Motion,
    /// From the last program: the prices of its time, and that of its arrival.
    prices: TimePrices,
    arrival_price: f64,
}

/// The variables of one aircraft in one program. They are changes from its present motion.
struct Unknowns {
    /// The square of the speed that a variable of one stands for.
    unit: f64,
    squares: Vec<usize>,
    times: Vec<usize>,
    /// The present time at each distance.
    times_s: Vec<f64>,
    /// The equation of a hard arrival.
    arrival: Option<usize>,
}

struct Sqp<'a> {
    group: &'a Group<'a>,
    /// For each cut.
    margins_s: Vec<f64>,
    /// For each cut, from the last program.
    multipliers: Vec<f64>,
    members: Vec<Member>,
    /// What a second usually costs. The programs count their cost in this times [`UNIT_S`].
    usual_price: f64,
}

/// From a motion for each aircraft. `None` if it is proved that no flights keep the cuts.
pub(super) fn relax(
    group: &Group,
    motions: Vec<Motion>,
    fineness: usize,
    run: &Run,
) -> Option<Relaxed> {
    let mesh = Mesh::new(group.courses, group.cuts, group.margin_s);
    mesh.earliest(0.0)?;
    let margins_s = mesh.rows.iter().map(|row| row.margin(group.margin_s)).collect();
    let mut sqp = Sqp::new(group, margins_s, motions);
    let mut iterations = 0;
    let mut is_missed = false;
    for penalty in PENALTIES {
        for _ in 0..MOST_PROGRAMS {
            iterations += (group.courses.len() * fineness) as u64;
            let Some(off_s) = sqp.step(penalty, run) else { break };
            let is_tight = sqp.lags_s().any(|lag_s| lag_s.abs() < ACCURACY * group.margin_s);
            if off_s < if is_tight { EXACT_S } else { ACCURACY * group.margin_s } {
                break;
            }
        }
        is_missed = sqp.lags_s().any(|lag_s| lag_s > ROUNDING_S);
        if !is_missed {
            break;
        } else if sqp.bound_without_cost(fineness, run) > ROUNDING_S * penalty * sqp.usual_price {
            return None;
        }
    }
    let binding = Vec::from_iter(sqp.lags_s().map(|lag_s| lag_s > -2.0 * group.margin_s - 3.0));
    drop_slack(&mut sqp.multipliers, &binding);
    sqp.set_prices();
    let members = sqp.members.iter();
    Some(Relaxed {
        timings: members.clone().map(|one| one.motion.timing(one.flight.start_s)).collect(),
        bounds: members.map(|one| one.bound(group.objective, fineness, run)).collect(),
        binding,
        motions: sqp.members.into_iter().map(|one| one.motion).collect(),
        is_missed,
        iterations,
    })
}

impl<'a> Sqp<'a> {
    fn new(group: &'a Group, margins_s: Vec<f64>, motions: Vec<Motion>) -> Self {
        let objective = group.objective;
        let members = group.courses.iter().zip(motions).map(|(course, motion)| {
            let flight = course.flight;
            // At this price of time, its mean speed is the cheapest.
            let mean_kt = HOUR_S * flight.length_nm / motion.duration_s();
            let arrival_price = objective.speed * mean_kt.powi(2) / HOUR_S;
            Member { flight, motion, prices: TimePrices::new(&flight, Vec::new()), arrival_price }
        });
        let members = Vec::from_iter(members);
        let for_speed = members.iter().map(|one| one.arrival_price).fold(0.0, f64::max);
        // A change of 0.1 kt/s, and an arrival that is some seconds late.
        let for_rest = 0.01 * objective.acceleration + objective.arrival_cost(1.0) * UNIT_S;
        let usual_price = (for_speed + for_rest).max(1e-9);
        Self { group, margins_s, multipliers: vec![0.0; group.cuts.len()], members, usual_price }
    }

    fn set_prices(&mut self) {
        for (one, prices) in self.members.iter_mut().zip(self.group.prices(&self.multipliers)) {
            one.prices = prices;
        }
    }

    /// For each cut, by how much the leader is too late.
    fn lags_s(&self) -> impl Iterator<Item = f64> {
        let elapsed_s = Vec::from_iter(self.members.iter().map(|one| one.motion.elapsed_s()));
        self.group.cuts.iter().map(move |cut| {
            let time_s = |Station { aircraft, miles }| {
                let Member { flight, motion, .. } = &self.members[aircraft];
                let (piece, share) = motion.locate(miles);
                flight.start_s + elapsed_s[aircraft][piece] + motion.seconds(piece, share)
            };
            time_s(cut.leader) - time_s(cut.follower)
        })
    }

    /// The Lagrangian bound of a problem in which flights cost nothing.
    fn bound_without_cost(&self, fineness: usize, run: &Run) -> f64 {
        let free = Objective::default().with_speed_weight(0.0);
        let shares = self.members.iter().map(|one| {
            // A soft arrival may be at any time, so it has no price.
            let is_soft = self.group.objective.has_soft_arrivals();
            let arrival_price = if is_soft { 0.0 } else { one.arrival_price };
            bands::bound(&one.flight, free, &one.prices, arrival_price, &one.motion, fineness, run)
        });
        shares.sum()
    }

    /// Solves one program and takes its step. It gives the most by which a time then differs from
    /// its series; `None` if the solver fails, or the run has reached a limit.
    fn step(&mut self, penalty: f64, run: &Run) -> Option<f64> {
        if run.limit_reached().is_some() {
            return None;
        }
        let objective = self.group.objective;
        let scale = self.usual_price * UNIT_S;
        let mut program = Program::default();
        let all = self.members.iter().map(|one| one.add_to(&mut program, objective, scale));
        let all = Vec::from_iter(all);
        let rows = self.group.cuts.iter().zip(&self.margins_s).map(|(cut, margin_s)| {
            let time = |Station { aircraft, miles }| {
                let motion = &self.members[aircraft].motion;
                let (piece, share) = motion.locate(miles);
                all[aircraft].time(motion, piece, share)
            };
            let mut lag = time(cut.leader);
            lag.add(&time(cut.follower).scaled(-1.0));
            lag.constant += margin_s;
            let missed = program.variable(penalty, 0.0);
            let given_up = program.variable(MARGIN_PENALTY_SHARE * penalty, 0.0);
            program.at_most_zero(Linear::new(0.0, [(missed, -1.0)]));
            program.at_most_zero(Linear::new(0.0, [(given_up, -1.0)]));
            program.at_most_zero(Linear::new(-margin_s / UNIT_S, [(given_up, 1.0)]));
            program.at_most_zero(lag.scaled(UNIT_S.recip()).with(missed, -1.0).with(given_up, -1.0))
        });
        let rows = Vec::from_iter(rows);
        let found = program.solve(run)?;

        let multipliers = rows.iter().map(|&row| found.multipliers[row] * self.usual_price);
        self.multipliers = multipliers.collect();
        self.set_prices();
        let mut off_s = 0.0_f64;
        for (one, unknowns) in self.members.iter_mut().zip(all) {
            for (square, &variable) in one.motion.squares.iter_mut().zip(&unknowns.squares) {
                *square += unknowns.unit * found.values[variable];
            }
            one.motion.make_flyable(&one.flight, objective);
            let mut late_s = 0.0;
            for (node, elapsed_s) in one.motion.elapsed_s().into_iter().enumerate() {
                let series_s = unknowns.times_s[node] + UNIT_S * found.values[unknowns.times[node]];
                off_s = off_s.max((one.flight.start_s + elapsed_s - series_s).abs());
                late_s = series_s - one.flight.start_s - one.flight.due_after_s;
            }
            one.arrival_price = match unknowns.arrival {
                Some(row) => found.equation_multipliers[row] * self.usual_price,
                None => 2.0 * objective.arrival_cost(1.0) * late_s,
            };
        }
        Some(off_s)
    }
}

impl Member {
    /// Its share of the bound. The closed form is exact unless inertia binds after the start.
    fn bound(&self, objective: Objective, fineness: usize, run: &Run) -> f64 {
        let Self { flight, motion, prices, arrival_price } = self;
        let closed_form = prices.bound(flight, objective);
        if prices.stretches.len() == 1 && objective.acceleration == 0.0 {
            return closed_form;
        }
        bands::bound(flight, objective, prices, *arrival_price, motion, fineness, run)
            .max(closed_form)
    }

    /// Adds its unknowns, limits and cost. The cost is divided by `scale`.
    fn add_to(&self, program: &mut Program, objective: Objective, scale: f64) -> Unknowns {
        let Self { flight, motion, .. } = self;
        let [squares, times] = [(); 2]
            .map(|()| Vec::from_iter(motion.miles.iter().map(|_| program.variable(0.0, 0.0))));
        let times_s = motion.elapsed_s().into_iter().map(|elapsed_s| flight.start_s + elapsed_s);
        let unit = (flight.least_kt + flight.most_kt) * UNIT_KT;
        let mut unknowns =
            Unknowns { unit, squares, times, times_s: times_s.collect(), arrival: None };

        program.equal_to_zero(Linear::new(0.0, [(unknowns.times[0], 1.0)]));
        for (node, &variable) in unknowns.squares.iter().enumerate() {
            let room = |knots: f64| (knots * knots - motion.squares[node]) / unit;
            if flight.least_kt == flight.most_kt || (node == 0 && flight.start_kt.is_some()) {
                program.equal_to_zero(Linear::new(0.0, [(variable, 1.0)]));
            } else {
                program.at_most_zero(Linear::new(-room(flight.most_kt), [(variable, 1.0)]));
                program.at_most_zero(Linear::new(room(flight.least_kt), [(variable, -1.0)]));
            }
        }
        for piece in 0..motion.pieces() {
            let mut passing = unknowns.time(motion, piece, 1.0).scaled(UNIT_S.recip());
            passing.constant = 0.0;
            program.equal_to_zero(passing.with(unknowns.times[piece + 1], -1.0));
            self.add_speed_cost(program, &unknowns, piece, objective, scale);
            self.add_acceleration(program, &unknowns, piece, objective.acceleration / scale);
        }

        let late_s = motion.duration_s() - flight.due_after_s;
        let last = unknowns.times[motion.pieces()];
        if objective.has_soft_arrivals() {
            let weight = objective.arrival_cost(UNIT_S) / scale;
            program.add_cost(&Linear::new(0.0, [(last, 2.0 * weight * late_s / UNIT_S)]));
            program.add_curvature(last, 2.0 * weight);
        } else {
            // The motion is on time already, as nearly as it can be.
            unknowns.arrival = Some(program.equal_to_zero(Linear::new(0.0, [(last, 1.0)])));
        }
        unknowns
    }

    /// The slopes of `∫ v dx` on a piece, and the curvature of that together with its priced time.
    fn add_speed_cost(
        &self,
        program: &mut Program,
        unknowns: &Unknowns,
        piece: usize,
        objective: Objective,
        scale: f64,
    ) {
        let miles = self.motion.length_nm(piece);
        let stretches = &self.prices.stretches;
        let middle_nm = self.motion.miles[piece] + 0.5 * miles;
        let stretch = stretches.partition_point(|stretch| stretch.to_nm < middle_nm);
        let per_second = self.arrival_price + stretches[stretch].per_second;
        let [from_kt, to_kt] = self.motion.knots(piece, 1.0);
        for (node, own_kt, other_kt) in [(piece, from_kt, to_kt), (piece + 1, to_kt, from_kt)] {
            let variable = unknowns.squares[node];
            let slope = miles * (own_kt + 2.0 * other_kt) / (3.0 * (own_kt + other_kt).powi(2));
            let price = objective.speed * slope * unknowns.unit / scale;
            program.add_cost(&Linear::new(0.0, [(variable, price)]));

            // Half of the piece is at this end. Where the sum is concave, a convex stand-in is
            // used.
            let bend = 3.0 * HOUR_S * per_second / own_kt.powi(2) - objective.speed;
            let curvature = 0.5 * miles * bend.max(0.2 * objective.speed) / (4.0 * own_kt.powi(3));
            program.add_curvature(variable, curvature * unknowns.unit.powi(2) / scale + DAMPING);
        }
    }

    /// The limit on a piece's acceleration, and its cost at this weight.
    fn add_acceleration(
        &self,
        program: &mut Program,
        unknowns: &Unknowns,
        piece: usize,
        weight: f64,
    ) {
        let Self { flight, motion, .. } = self;
        let miles = motion.length_nm(piece);
        let change = Linear::new(
            (motion.squares[piece + 1] - motion.squares[piece]) / unknowns.unit,
            [(unknowns.squares[piece + 1], 1.0), (unknowns.squares[piece], -1.0)],
        );
        let most_change = flight.most_slope * miles;
        if most_change < flight.most_kt.powi(2) - flight.least_kt.powi(2) {
            for sign in [1.0, -1.0] {
                let mut excess = change.scaled(sign);
                excess.constant -= most_change / unknowns.unit;
                program.at_most_zero(excess);
            }
        }
        if weight > 0.0 {
            // The cost is a²·T. One term has the change in a, and one that in T.
            let per_change = unknowns.unit / (2.0 * HOUR_S * miles);
            let curvature = 2.0 * weight * per_change.powi(2) * motion.seconds(piece, 1.0);
            let changed = program.variable(0.0, curvature);
            program.equal_to_zero(change.with(changed, -1.0));
            let per_unit = weight * motion.acceleration(piece).powi(2) * UNIT_S;
            let ends = [(unknowns.times[piece + 1], per_unit), (unknowns.times[piece], -per_unit)];
            program.add_cost(&Linear::new(0.0, ends));
        }
    }
}

impl Unknowns {
    /// The time after a share of a piece, in seconds, to first order.
    fn time(&self, motion: &Motion, piece: usize, share: f64) -> Linear {
        let seconds = motion.seconds(piece, share);
        let [from_kt, to_kt] = motion.knots(piece, share);
        // The time is in inverse proportion to the sum of the two speeds.
        let per_square = |knots: f64| -self.unit * seconds / ((from_kt + to_kt) * 2.0 * knots);
        Linear::new(
            self.times_s[piece] + seconds,
            [
                (self.times[piece], UNIT_S),
                (self.squares[piece], per_square(from_kt) + (1.0 - share) * per_square(to_kt)),
                (self.squares[piece + 1], share * per_square(to_kt)),
            ],
        )
    }
}
