//! Slot allocation as an integer program.
//!
//! A binary variable y(f, d) says that flight f waits for at least d minutes. So y falls with d,
//! and the flight counts in a window that it is in from the delay a until the delay b exactly if
//! y(f, a) − y(f, b) = 1. A window's row then has only two terms for each flight.

use atm_slots::{Choices, Menu, Plan, SlotAllocation, Timetable};
use atm_types::{InvalidInput, Limits, Outcome, Run, SolveError, Solver, Status, StopReason};

use crate::{Backend, Domain, Model, Variable};

/// Slot allocation as a MILP. It confirms the optimum of small cases.
///
/// The model leaves out each window that cannot be overloaded, and each delay that takes a flight
/// out of no other window. Neither changes the optimum.
///
/// # Errors
///
/// Solving fails if the model is too large, and where [`Backend::solve_from`] does.
#[derive(Clone, Debug, Default)]
pub struct SlotMilp {
    backend: Backend,
}

impl SlotMilp {
    /// Sets the back end.
    #[must_use]
    pub fn with_backend(self, backend: Backend) -> Self {
        Self { backend }
    }

    /// The model for the least total delay, in minutes. Its variable `FLIGHT_from_D` is 1 if that
    /// flight waits for at least D minutes.
    ///
    /// # Errors
    ///
    /// Past a [size limit](atm_types::SizeLimits).
    pub fn model(&self, problem: &SlotAllocation) -> Result<Model, InvalidInput> {
        let choices = Timetable::new(problem)?.choices();
        let built = Formulation::new(problem, &choices, &Run::start(&Limits::default()))?;
        Ok(built.map_err(|_| InvalidInput::new("building the model was stopped"))?.model)
    }
}

struct Formulation {
    model: Model,
    /// For each menu, the variable of each option but the first, which is no delay.
    waits: Vec<Vec<Variable>>,
}

impl Formulation {
    /// A large day has millions of variables, so it gives up at a time limit or when cancelled.
    fn new(
        problem: &SlotAllocation,
        choices: &Choices,
        run: &Run,
    ) -> Result<Result<Self, StopReason>, InvalidInput> {
        let stopped = || run.limit_reached().filter(|&stop| stop != StopReason::IterationLimit);
        let mut model = Model::default();
        let size = |menu: &Menu| 4 * menu.delays.len() + menu.spans.len();
        model.ensure_room(choices.menus.iter().map(size).sum())?;
        let mut waits = Vec::new();
        let mut rows = vec![Vec::new(); choices.room.len()];
        let mut room = choices.room.clone();
        for menu in &choices.menus {
            if let Some(stop) = stopped() {
                return Ok(Err(stop));
            }
            let own = add_flight(&mut model, problem, menu)?;
            // The variable of the first option would be 1, and that of the one after the last 0.
            let variable = |option: u16| own.get(usize::from(option).checked_sub(1)?).copied();
            for span in &menu.spans {
                let window = span.window as usize;
                room[window] -= i32::from(span.first == 0);
                rows[window].extend(variable(span.first).map(|enters| (enters, 1.0)));
                rows[window].extend(variable(span.end).map(|leaves| (leaves, -1.0)));
            }
            waits.push(own);
        }
        for (terms, room) in rows.into_iter().zip(room) {
            if let Some(stop) = stopped() {
                return Ok(Err(stop));
            }
            if !terms.is_empty() || room < 0 {
                model.add_row(terms, ..=f64::from(room))?;
            }
        }
        Ok(Ok(Self { model, waits }))
    }
}

fn add_flight(
    model: &mut Model,
    problem: &SlotAllocation,
    menu: &Menu,
) -> Result<Vec<Variable>, InvalidInput> {
    let id = problem.traffic().flights()[menu.flight].id();
    let mut waits: Vec<Variable> = Vec::new();
    for step in menu.delays.windows(2) {
        let name = format!("{id}_from_{}", step[1]);
        let variable = model.add_variable(name, Domain::Binary, f64::from(step[1] - step[0]))?;
        if let Some(&shorter) = waits.last() {
            model.add_row([(variable, 1.0), (shorter, -1.0)], ..=0.0)?;
        }
        waits.push(variable);
    }
    Ok(waits)
}

impl Solver<SlotAllocation> for SlotMilp {
    fn name(&self) -> &str {
        "milp"
    }

    fn solve(
        &self,
        problem: &SlotAllocation,
        limits: &Limits,
    ) -> Result<Outcome<SlotAllocation>, SolveError> {
        let _sizes = limits.enter_sizes();
        self.backend.engine()?;
        let mut run = Run::start(limits);
        let timetable = match Timetable::within(problem, &run)? {
            Ok(timetable) => timetable,
            Err(stop) => return Ok(run.finish_unknown(None, stop)),
        };
        let choices = timetable.choices();
        let Formulation { model, waits } = match Formulation::new(problem, &choices, &run)? {
            Ok(formulation) => formulation,
            Err(stop) => return Ok(run.finish_unknown(None, stop)),
        };
        let solved = self.backend.solve(&model, &run.remaining())?;
        run.count(solved.iterations());
        let stop = solved.stop_reason();
        // Delays are whole minutes, so a bound is rounded up, with room for the back end's
        // tolerance.
        if let Some(bound) = solved.bound() {
            run.proved_bound((bound - 1e-4).ceil().max(0.0));
        }
        let Some(point) = solved.plan() else {
            if solved.status() != Status::Infeasible {
                return Ok(run.finish_unknown(None, stop));
            }
            return timetable.finish_unsolved(run, &choices, &choices.first_come(), true, stop);
        };
        let option =
            |own: &Vec<Variable>| own.iter().filter(|&&one| point.value(one) > 0.5).count();
        let minutes = choices.minutes(&Vec::from_iter(waits.iter().map(option)));
        run.finish(problem, Plan::of_minutes(problem, &minutes)?, stop)
    }
}
