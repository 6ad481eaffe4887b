//! The terms of a problem, evaluated afresh on the trajectories of a plan.
//!
//! Nothing here is kept from a search: every flight, pair and load is assessed anew. A flight that
//! the plan lacks counts for nothing, and nor does one that the problem lacks.

use atm_types::parallel::*;
use atm_types::{FlightId, InvalidInput, Traffic};
use rustc_hash::FxHashMap;

use super::violation::Breach;
use crate::costs::Costs;
use crate::numbering::FlightPair;
use crate::problem::Deconfliction;
use crate::terms::added::{AddedFlightTerm, AddedPairTerm, AddedResourceTerm};
use crate::terms::assessment::Assessment;
use crate::terms::flow::RULE_TERM;
use crate::terms::planned::PlannedFlight;
use crate::terms::set::AddedTerms;
use crate::terms::traits::{FlightTerm, Window};

/// Which part of the terms' totals the caller reads.
#[derive(Clone, Copy, PartialEq)]
enum Wanted {
    Costs,
    Breaches,
}

/// The cost of each term.
pub(crate) fn costs(problem: &Deconfliction, plan: &Traffic) -> Result<Costs, InvalidInput> {
    let mut costs = costs_without_risk(problem, plan)?;
    if let Some(risk) = problem.risk() {
        let expected = risk.expected_pairs(&PlannedFlights::new(problem, plan).to_traffic()?)?;
        costs.expected_conflict_pairs = Some(expected);
        costs.risk = risk.conflict_cost() * expected;
    }
    Ok(costs)
}

/// The same without the risk, which takes far longer than the rest.
pub(crate) fn costs_without_risk(
    problem: &Deconfliction,
    plan: &Traffic,
) -> Result<Costs, InvalidInput> {
    let flights = PlannedFlights::new(problem, plan);
    let change_costs: Vec<f64> = flights
        .by_number
        .par_iter()
        .filter_map(|&flight| Some(problem.terms().changes.assess(flight?).cost))
        .collect();
    let totals = flights.assess_added(&problem.terms().added, Wanted::Costs)?;
    Ok(Costs {
        expected_conflict_pairs: None,
        risk: 0.0,
        changes: change_costs.iter().fold(0.0, |sum, cost| sum + cost),
        terms: totals.into_iter().map(|total| (total.name.to_owned(), total.cost)).collect(),
    })
}

/// What the added terms forbid.
pub(crate) fn breaches(
    problem: &Deconfliction,
    plan: &Traffic,
) -> Result<Vec<Breach>, InvalidInput> {
    if problem.terms().added.is_empty() {
        return Ok(Vec::new());
    }
    let totals = PlannedFlights::new(problem, plan)
        .assess_added(&problem.terms().added, Wanted::Breaches)?;
    Ok(totals.into_iter().flat_map(|total| total.breaches).collect())
}

/// What one term says of a whole plan.
struct Total<'a> {
    name: &'a str,
    cost: f64,
    breaches: Vec<Breach>,
}

impl<'a> Total<'a> {
    fn new(name: &'a str) -> Self {
        Self { name, cost: 0.0, breaches: Vec::new() }
    }

    /// Gives the new breach, if the assessment is one.
    fn add(&mut self, assessment: Assessment, flights: &[&FlightId]) -> Option<&mut Breach> {
        self.cost += assessment.cost;
        if !assessment.is_forbidden() {
            return None;
        }
        self.breaches.push(Breach {
            term: self.name.to_owned(),
            flights: flights.iter().map(|&id| id.clone()).collect(),
            window: None,
            excess: assessment.excess,
            place: None,
        });
        self.breaches.last_mut()
    }
}

/// The flights that use one window.
#[derive(Default)]
struct Users<'a> {
    flights: Vec<&'a FlightId>,
    load: u64,
}

struct PlannedFlights<'a> {
    filed: &'a Traffic,
    /// In the problem's order. Wake classes and attributes are the problem's, not the plan's.
    by_number: Vec<Option<PlannedFlight<'a>>>,
}

impl<'a> PlannedFlights<'a> {
    fn new(problem: &'a Deconfliction, plan: &'a Traffic) -> Self {
        let filed = problem.traffic();
        let planned = filed.flights().iter().map(|filed| {
            Some(PlannedFlight::new(filed, plan.get(filed.id().as_str())?.trajectory()))
        });
        Self { filed, by_number: planned.collect() }
    }

    fn to_traffic(&self) -> Result<Traffic, InvalidInput> {
        Traffic::of_any_size(self.by_number.iter().flatten().map(|flight| flight.to_flight()))
    }

    fn assess_added(
        &self,
        added: &'a AddedTerms,
        wanted: Wanted,
    ) -> Result<Vec<Total<'a>>, InvalidInput> {
        // Closed areas and capacities forbid and never charge. So for the costs, no flight is
        // traced through them.
        let skipped = (wanted == Wanted::Costs).then_some(RULE_TERM);
        let closed_areas = skipped.filter(|_| added.rules.closed_areas.is_some());
        let capacities = skipped.filter(|_| added.rules.capacities.is_some());
        let flight = added.flight.iter().enumerate().map(|(place, added)| {
            if Some(place) == closed_areas {
                return Ok(Total::new(added.term.name()));
            }
            self.assess_flights(added)
        });
        let pair = added.pair.iter().map(|term| self.assess_pairs(term));
        let resource = added.resource.iter().enumerate().map(|(place, added)| {
            if Some(place) == capacities {
                return Ok(Total::new(added.term.name()));
            }
            self.assess_loads(added)
        });
        flight.chain(pair).chain(resource).collect()
    }

    fn assess_flights(&self, added: &'a AddedFlightTerm) -> Result<Total<'a>, InvalidInput> {
        let assess = |(number, &flight): (usize, &Option<PlannedFlight<'a>>)| {
            Some((flight?, added.assess(number as u32, flight?)))
        };
        let answers: Vec<_> = self.by_number.par_iter().enumerate().filter_map(assess).collect();
        let mut total = Total::new(added.term.name());
        for (flight, answer) in answers {
            if let Some(breach) = total.add(answer?, &[flight.id()]) {
                breach.place = added.term.describe(flight);
            }
        }
        Ok(total)
    }

    fn assess_pairs(&self, added: &'a AddedPairTerm) -> Result<Total<'a>, InvalidInput> {
        let pairs = added.pairs_in(self.filed, &self.to_traffic()?)?;
        let assess = |pair: &FlightPair| {
            let first = self.by_number[pair.first as usize]?;
            let second = self.by_number[pair.second as usize]?;
            let answer = added.assess(first, second);
            (answer != Ok(Assessment::FREE)).then_some(([first, second], answer))
        };
        let answers: Vec<_> = pairs.par_iter().filter_map(assess).collect();
        let mut total = Total::new(added.term.name());
        for ([first, second], answer) in answers {
            if let Some(breach) = total.add(answer?, &[first.id(), second.id()]) {
                breach.place = added.term.describe(first, second);
            }
        }
        Ok(total)
    }

    fn assess_loads(&self, added: &'a AddedResourceTerm) -> Result<Total<'a>, InvalidInput> {
        let demands_of =
            |&flight: &Option<PlannedFlight<'a>>| Some((flight?.id(), added.demands(flight?)));
        let demands: Vec<_> = self.by_number.par_iter().filter_map(demands_of).collect();
        let mut windows: FxHashMap<Window, Users> = FxHashMap::default();
        for (id, demands) in demands {
            for (window, amount) in demands {
                let users = windows.entry(window).or_default();
                users.flights.push(id);
                users.load += amount;
            }
        }
        let mut windows = Vec::from_iter(windows);
        windows.sort_unstable_by_key(|&(window, _)| window);
        let mut total = Total::new(added.term.name());
        for (window, users) in windows {
            let assessment = added.assess(window, users.load, users.flights[0])?;
            if let Some(breach) = total.add(assessment, &users.flights) {
                breach.window = Some(window);
                breach.place =
                    Some(format!("a load of {} on {}", users.load, added.term.describe(window)));
            }
        }
        Ok(total)
    }
}
