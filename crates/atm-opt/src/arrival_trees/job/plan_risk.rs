//! The risk of arrival plans, as a summary and a table.

use atm_arrivals::{ArrivalTrees, Plan, SampledRisk};
use atm_risk::TakeoffError;
use atm_types::words::{counted, rounded_to};
use atm_types::{ErrorKind, InvalidInput};
use serde_json::Value;

use crate::summary::Summary;
use crate::table::Table;

const DECIMALS: i32 = 6;

/// The result of simulating arrival plans.
#[derive(Clone, Debug)]
pub struct PlanRisk {
    risk: SampledRisk,
    runs: u32,
    aircraft: usize,
    accepted: Option<f64>,
}

impl PlanRisk {
    /// Simulates plans under `error`, or else under the entry error of their problems.
    ///
    /// # Errors
    ///
    /// If there is neither, and as [`SampledRisk::new`].
    pub fn sample(
        plans: &[(&ArrivalTrees, &Plan)],
        error: Option<&TakeoffError>,
        runs: u32,
        seed: u64,
    ) -> Result<Self, InvalidInput> {
        let own = plans.first().and_then(|(problem, _)| problem.entry_error());
        let error = error.or(own.map(|own| own.distribution())).ok_or_else(|| {
            InvalidInput::new(
                "the problem has no entry error; give one, as `entry_error: normal:10`",
            )
            .with_kind(ErrorKind::Missing)
        })?;
        Ok(Self {
            risk: SampledRisk::new(plans, error, runs, seed)?,
            runs,
            aircraft: plans.iter().map(|(_, plan)| plan.arrivals().len()).sum(),
            accepted: own.map(|own| own.accepted_probability()),
        })
    }

    /// The expected number of pairs, the pair most at risk, and whether all keep the accepted
    /// probability.
    pub fn summary(&self) -> Summary {
        let expected = self.risk.expected_conflict_pairs();
        let standard_error = self.risk.standard_error();
        let worst = self.risk.pairs().next();
        let above = self.accepted.map(|accepted| self.risk.pairs_above(accepted));
        let mut summary = Summary::default();
        summary.set_field("method", "monte_carlo");
        summary.set_field("runs", self.runs);
        summary.set_field("flights", self.aircraft);
        summary.set_field("expected_conflict_pairs", rounded_to(expected, DECIMALS));
        summary.set_field("standard_error", rounded_to(standard_error, DECIMALS));
        summary.set_field("pairs_at_risk", self.risk.pairs().count());
        summary.set_field(
            "highest_probability",
            worst.map_or(0.0, |(_, share)| rounded_to(share, DECIMALS)),
        );
        summary.set_field("accepted_probability", self.accepted);
        summary.set_field("confirmed", above.map(|above| above == 0));
        summary.add_line(format_args!(
            "{} aircraft, {expected:.2} pairs expected to lose separation ({}, standard \
             error {standard_error:.2})",
            self.aircraft,
            counted(self.runs as usize, "run")
        ));
        if let Some(([a, b], share)) = worst {
            summary.add_line(format_args!(
                "most at risk: {a} and {b}, in {:.2} % of the runs",
                100.0 * share
            ));
        }
        match self.accepted.map(|accepted| rounded_to(100.0 * accepted, 7)).zip(above) {
            Some((percent, 0)) => summary.add_line(format_args!(
                "confirmed: no pair is above the accepted {percent} % by more than chance explains"
            )),
            Some((percent, above)) => summary.warn(format_args!(
                "not confirmed: {} above the accepted {percent} %",
                counted(above, "pair")
            )),
            None => {}
        }
        summary
    }

    /// A row for each pair that ever lost separation, the most likely first.
    pub fn pairs(&self) -> Table {
        let rows = self.risk.pairs().map(|([a, b], share)| {
            vec![Value::from(a.as_str()), b.as_str().into(), rounded_to(share, DECIMALS).into()]
        });
        Table { columns: vec!["flight_a", "flight_b", "probability"], rows: rows.collect() }
    }

    /// The pairs' probabilities, beside the accepted one.
    #[cfg(feature = "report")]
    pub fn figures(&self) -> Vec<atm_report::Figure> {
        atm_report::figures::arrival_risk(&self.risk, self.accepted)
    }
}
