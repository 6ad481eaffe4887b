//! Convex programs with a separable quadratic cost, on Clarabel.

use clarabel::algebra::CscMatrix;
use clarabel::solver::{DefaultSettings, DefaultSolver, IPSolver, SolverStatus, SupportedConeT};

/// A constant, plus variables times their factors.
#[derive(Clone, Debug)]
pub(crate) struct Linear {
    pub constant: f64,
    terms: Vec<(usize, f64)>,
}

impl Linear {
    pub fn new(constant: f64, terms: impl IntoIterator<Item = (usize, f64)>) -> Self {
        Self { constant, terms: terms.into_iter().filter(|term| term.1 != 0.0).collect() }
    }

    pub fn with(mut self, variable: usize, factor: f64) -> Self {
        self.terms.push((variable, factor));
        self
    }

    pub fn add(&mut self, other: &Self) {
        self.constant += other.constant;
        self.terms.extend(&other.terms);
    }

    pub fn scaled(&self, by: f64) -> Self {
        Self::new(self.constant * by, self.terms.iter().map(|&(variable, factor)| (variable, factor * by)))
    }
}

#[derive(Default)]
pub(crate) struct Program {
    prices: Vec<f64>,
    curvatures: Vec<f64>,
    equations: Vec<Linear>,
    inequalities: Vec<Linear>,
}

impl Program {
    /// A free variable x that costs `price` x + `curvature` x²/2. They count from zero.
    pub fn variable(&mut self, price: f64, curvature: f64) -> usize {
        self.prices.push(price);
        self.curvatures.push(curvature);
        self.prices.len() - 1
    }

    pub fn add_cost(&mut self, cost: &Linear) {
        cost.terms.iter().for_each(|&(variable, price)| self.prices[variable] += price);
    }

    pub fn equal_to_zero(&mut self, row: Linear) {
        self.equations.push(row);
    }

    pub fn at_most_zero(&mut self, row: Linear) {
        self.inequalities.push(row);
    }

    /// `None` if there is no solution, or a number is not finite.
    pub fn solve(self) -> Option<Vec<f64>> {
        let (count, rows) = (self.prices.len(), self.equations.iter().chain(&self.inequalities));
        let terms = rows
            .clone()
            .enumerate()
            .flat_map(|(row, of)| of.terms.iter().map(move |&(column, value)| (row, column, value)));
        let (in_row, in_column, values): (Vec<_>, Vec<_>, Vec<f64>) = terms.collect();
        let sides: Vec<f64> = rows.map(|row| -row.constant).collect();
        if !values.iter().chain(&sides).chain(&self.prices).all(|value| value.is_finite()) {
            return None;
        }
        let matrix = CscMatrix::new_from_triplets(sides.len(), count, in_row, in_column, values);
        let diagonal = CscMatrix::new(count, count, (0..=count).collect(), (0..count).collect(), self.curvatures);
        let cones = [
            SupportedConeT::ZeroConeT(self.equations.len()),
            SupportedConeT::NonnegativeConeT(self.inequalities.len()),
        ];
        let settings = DefaultSettings { verbose: false, ..DefaultSettings::default() };
        let mut solver = DefaultSolver::new(&diagonal, &self.prices, &matrix, &sides, &cones, settings).ok()?;
        solver.solve();
        matches!(solver.solution.status, SolverStatus::Solved | SolverStatus::AlmostSolved).then_some(solver.solution.x)
    }
}
