//! The problem's form in a file.

use std::collections::BTreeMap;

use atm_risk::Uncertainty;
use atm_separation::SeparationRule;
use atm_types::{FlightId, Traffic};
use serde::{Deserialize, Serialize, Serializer};

use super::{Deconfliction, Definition};
use crate::boxes::WaypointBoxes;
use crate::flight_limits::FlightLimits;
use crate::terms::flow::FlowRules;
use crate::weights::CostWeights;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(super) enum Format {
    #[serde(rename = "atm-deconfliction/1")]
    First,
}

/// The problem as a file holds it.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Stored {
    pub format: Format,
    pub rule: SeparationRule,
    pub limits: FlightLimits,
    pub flight_limits: BTreeMap<FlightId, FlightLimits>,
    pub shift_step_s: f64,
    pub level_step_ft: f64,
    pub waypoint_boxes: WaypointBoxes,
    pub weights: CostWeights,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub risk: Option<StoredRisk>,
    #[serde(default, skip_serializing_if = "FlowRules::is_empty")]
    pub flow_rules: FlowRules,
    pub traffic: Traffic,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct StoredRisk {
    pub uncertainty: Uncertainty,
    pub conflict_cost: f64,
}

impl Serialize for Deconfliction {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Definition {
            traffic,
            terms,
            limits,
            flight_limits,
            shift_step_s,
            level_step_ft,
            waypoint_boxes,
        } = self.0.clone();
        let code = terms.added.of_user();
        if !code.is_empty() {
            return Err(serde::ser::Error::custom(format_args!(
                "a problem with added terms ({}) cannot be stored, because they are code; \
                 store it before they are added",
                code.names().join(", ")
            )));
        }
        let stored = Stored {
            format: Format::First,
            rule: terms.separation,
            limits,
            flight_limits,
            shift_step_s,
            level_step_ft,
            waypoint_boxes,
            weights: terms.changes,
            risk: terms.risk.map(|risk| StoredRisk {
                uncertainty: risk.uncertainty().clone(),
                conflict_cost: risk.conflict_cost(),
            }),
            flow_rules: terms.added.rules,
            traffic,
        };
        stored.serialize(serializer)
    }
}
