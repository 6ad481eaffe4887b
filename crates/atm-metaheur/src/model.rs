//! Deconfliction in the shape that every model has: a checker and a cost.

use atm_types::{InvalidInput, Problem};

use crate::check::violation::Violation;
use crate::check::{self, terms};
use crate::costs::Costs;
use crate::diagnosis::Diagnosis;
use crate::plan::Plan;
use crate::problem::Deconfliction;

impl Problem for Deconfliction {
    type Plan = Plan;
    type Violation = Violation;
    type Diagnosis = Diagnosis;

    fn check(&self, plan: &Plan) -> Vec<Violation> {
        check::violations(self, plan.traffic())
    }

    /// The [objective](Costs::objective). It is NaN where [`Deconfliction::costs`] fails, and then
    /// the checker gives the cause.
    fn cost(&self, plan: &Plan) -> f64 {
        self.costs(plan).map_or(f64::NAN, |costs| costs.objective())
    }
}

impl Deconfliction {
    /// What `plan` costs, term by term, as measured on its trajectories.
    ///
    /// # Errors
    ///
    /// If an added term gives an invalid [`Assessment`](crate::Assessment), or has more pairs
    /// within its reach than [`Size::Encounters`](atm_types::Size) allows.
    pub fn costs(&self, plan: &Plan) -> Result<Costs, InvalidInput> {
        terms::costs(self, plan.traffic())
    }

    /// The same with no risk measured, which on a large day is far quicker.
    #[doc(hidden)]
    pub fn costs_without_risk(&self, plan: &Plan) -> Result<Costs, InvalidInput> {
        terms::costs_without_risk(self, plan.traffic())
    }
}
