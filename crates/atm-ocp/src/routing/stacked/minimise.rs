//! The inner minimisation, by argmin's L-BFGS.

use std::cell::RefCell;

use argmin::core::{CostFunction, Error, Executor, Gradient};
use argmin::solver::linesearch::MoreThuenteLineSearch;
use argmin::solver::quasinewton::LBFGS;

const MOST_ITERATIONS: u64 = 300;
/// A line search need not end at a kink, so the questions are counted.
const MOST_QUESTIONS: u32 = 3000;

/// A function's value and gradient at a point.
#[derive(Default)]
pub(super) struct Evaluation {
    pub value: f64,
    pub gradient: Vec<f64>,
}

struct Memory {
    /// The last point and its evaluation are kept, since argmin asks for value and gradient apart.
    point: Vec<f64>,
    evaluation: Evaluation,
    questions: u32,
    best_point: Vec<f64>,
    best_value: f64,
}

struct Function<'a, F> {
    evaluate: F,
    is_stopped: &'a dyn Fn() -> bool,
    memory: &'a RefCell<Memory>,
}

/// The best point that it comes upon, until it `is_stopped`.
pub(super) fn minimise(
    start: Vec<f64>,
    evaluate: impl Fn(&[f64]) -> Evaluation,
    is_stopped: impl Fn() -> bool,
) -> Vec<f64> {
    let memory = RefCell::new(Memory {
        point: Vec::new(),
        evaluation: Evaluation::default(),
        questions: 0,
        best_point: start.clone(),
        best_value: f64::MAX,
    });
    let solver = LBFGS::new(MoreThuenteLineSearch::new(), 10)
        .with_tolerance_cost(1e-11)
        .and_then(|solver| solver.with_tolerance_grad(1e-7));
    let configure = |state: argmin::core::IterState<_, _, _, _, _, _>| {
        state.param(start).max_iters(MOST_ITERATIONS)
    };
    // Where it fails, the best point so far stands.
    let _ = solver.and_then(|solver| {
        let executor =
            Executor::new(Function { evaluate, is_stopped: &is_stopped, memory: &memory }, solver);
        executor.configure(configure).ctrlc(false).run().map(drop)
    });
    memory.into_inner().best_point
}

impl<F: Fn(&[f64]) -> Evaluation> Function<'_, F> {
    fn at<T>(&self, point: &[f64], part: impl Fn(&Evaluation) -> T) -> Result<T, Error> {
        if (self.is_stopped)() {
            return Err(Error::msg("stopped"));
        }
        let mut memory = self.memory.borrow_mut();
        if memory.point != point {
            memory.point = point.to_vec();
            memory.evaluation = (self.evaluate)(point);
            if memory.evaluation.value < memory.best_value {
                memory.best_value = memory.evaluation.value;
                memory.best_point = point.to_vec();
            }
        }
        memory.questions += 1;
        if !memory.evaluation.value.is_finite() || memory.questions > MOST_QUESTIONS {
            return Err(Error::msg("no progress"));
        }
        Ok(part(&memory.evaluation))
    }
}

impl<F: Fn(&[f64]) -> Evaluation> CostFunction for Function<'_, F> {
    type Param = Vec<f64>;
    type Output = f64;

    fn cost(&self, point: &Vec<f64>) -> Result<f64, Error> {
        self.at(point, |evaluation| evaluation.value)
    }
}

impl<F: Fn(&[f64]) -> Evaluation> Gradient for Function<'_, F> {
    type Param = Vec<f64>;
    type Gradient = Vec<f64>;

    fn gradient(&self, point: &Vec<f64>) -> Result<Vec<f64>, Error> {
        self.at(point, |evaluation| evaluation.gradient.clone())
    }
}
