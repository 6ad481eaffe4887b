//! Several methods on one problem, under one limit.

use std::fmt;
use std::ops::Range;

use crate::{History, InvalidInput, Limits, Outcome, Problem, Progress, SolveError, Solver};

enum Entrant<'a, P: Problem> {
    Once(Box<dyn Solver<P> + 'a>),
    Seeded(Box<dyn Fn(u64) -> Box<dyn Solver<P> + 'a> + 'a>),
}

impl<P: Problem> Entrant<'_, P> {
    fn name(&self) -> String {
        match self {
            Self::Once(solver) => solver.name().to_owned(),
            Self::Seeded(make) => make(0).name().to_owned(),
        }
    }
}

/// Methods to compare. Any [`Solver`] can join, and every plan passes the problem's checker.
#[must_use]
pub struct Comparison<'a, P: Problem> {
    entrants: Vec<Entrant<'a, P>>,
    seeds: Range<u64>,
}

/// One run of one method.
#[non_exhaustive]
pub struct Trial<P: Problem> {
    /// The solver's name.
    pub method: String,
    /// `None` for a method that takes no seed.
    pub seed: Option<u64>,
    /// A method that fails does not end the comparison.
    pub outcome: Result<Outcome<P>, SolveError>,
    /// How its cost and its bound went.
    pub history: Vec<Progress>,
}

impl<P: Problem> Default for Comparison<'_, P> {
    fn default() -> Self {
        Self { entrants: Vec::new(), seeds: 0..3 }
    }
}

impl<'a, P: Problem> Comparison<'a, P> {
    /// Adds a method that runs once.
    pub fn with_solver(mut self, solver: impl Solver<P> + 'a) -> Self {
        self.entrants.push(Entrant::Once(Box::new(solver)));
        self
    }

    /// Adds a method that runs with each seed.
    pub fn with_seeded<S: Solver<P> + 'a>(mut self, make: impl Fn(u64) -> S + 'a) -> Self {
        self.entrants.push(Entrant::Seeded(Box::new(move |seed| Box::new(make(seed)))));
        self
    }

    /// Sets the seeds, in place of 0, 1 and 2.
    pub fn with_seeds(self, seeds: Range<u64>) -> Self {
        Self { seeds, ..self }
    }

    /// Keeps the methods of these names. Fails on a name that none has.
    pub fn only(mut self, names: &[impl AsRef<str>]) -> Result<Self, InvalidInput> {
        let (known, names) = (self.methods(), Vec::from_iter(names.iter().map(|name| name.as_ref().to_owned())));
        if let Some(name) = names.iter().find(|name| !known.contains(name)) {
            return Err(InvalidInput::new(format!("method {name} is unknown; the methods are {}", known.join(", "))));
        }
        self.entrants.retain(|entrant| names.contains(&entrant.name()));
        Ok(self)
    }

    /// The names of the methods.
    pub fn methods(&self) -> Vec<String> {
        self.entrants.iter().map(Entrant::name).collect()
    }

    /// Runs them one after another, each within the whole of `limits`. None starts once the limits are cancelled.
    pub fn run(&self, problem: &P, limits: &Limits) -> Vec<Trial<P>> {
        let trial = |solver: &dyn Solver<P>, seed: Option<u64>| {
            let history = (!limits.cancel.is_cancelled()).then(History::default)?;
            let outcome = solver.solve(problem, &history.watching(limits));
            Some(Trial { method: solver.name().to_owned(), seed, outcome, history: history.progress() })
        };
        let mut trials = Vec::new();
        for entrant in &self.entrants {
            match entrant {
                Entrant::Once(solver) => trials.extend(trial(&**solver, None)),
                Entrant::Seeded(make) => {
                    trials.extend(self.seeds.clone().map_while(|seed| trial(&*make(seed), Some(seed))))
                }
            }
        }
        trials
    }
}

impl<P: Problem> fmt::Debug for Comparison<'_, P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Comparison").field("methods", &self.methods()).field("seeds", &self.seeds).finish()
    }
}

impl<P: Problem> fmt::Debug for Trial<P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let result = self.outcome.as_ref().map(|outcome| (outcome.status(), outcome.cost()));
        f.debug_struct("Trial")
            .field("method", &self.method)
            .field("seed", &self.seed)
            .field("outcome", &result)
            .finish()
    }
}
