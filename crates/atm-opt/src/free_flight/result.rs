//! The stages of a refinement and its arrivals, for people and for programs.

use atm_timeexp::free_flight::{Diagnosis, FreeFlight, Plan, Stage, Violation};
use atm_types::words::rounded;
use atm_types::{FlightId, Status, Traffic};
use serde_json::json;

use crate::solved::{Solved, outcome_summary};
use crate::summary::Summary;

impl Solved<'_, FreeFlight> {
    /// Each of the `stages`, as
    /// [`Refinement::solve_stages`](atm_timeexp::free_flight::Refinement::solve_stages) gives them,
    /// and then each aircraft's arrival.
    pub fn summary(&self, stages: &[Stage]) -> Summary {
        let is_vectored = stages.last().is_some_and(|stage| stage.is_vectored);
        let method = if is_vectored { "vectoring" } else { &self.method };
        let mut summary = outcome_summary(method, &self.outcome);
        describe_stages(stages, &mut summary);
        let Some(plan) = self.outcome.plan() else {
            let diagnosis = self.outcome.diagnosis();
            let cause = diagnosis.map(|diagnosis| format!(": {diagnosis}")).unwrap_or_default();
            let how = if is_vectored { "by vectoring" } else { "on these grids" };
            summary.add_line(format_args!("\nno plan was found {how}{cause}"));
            summary.set_field(
                "stuck_aircraft",
                if let Some(Diagnosis::Stuck(id)) = diagnosis { Some(id) } else { None },
            );
            return summary;
        };
        for number in 1..=self.problem.scenario().refinements().len() {
            if !is_vectored && stages.iter().all(|stage| stage.refinement != number) {
                summary.add_line(format_args!(
                    "refinement {number} was not made: time ran out, or its steps do not divide \
                     the last grid's"
                ));
            }
        }
        describe_arrivals(self.problem, plan.traffic(), &mut summary);
        warn_of_unflyable(self.problem, plan, &mut summary);
        summary
    }

    /// The plan after each refinement, from above and from the side, and the last one's airspeeds.
    #[cfg(feature = "report")]
    pub fn figures(&self, stages: &[Stage]) -> Vec<atm_report::Figure> {
        let mut figures = atm_report::figures::free_flight(self.problem.scenario(), stages);
        if let Some(plan) = self.outcome.plan() {
            // They follow the two views of the same plan.
            let place = figures.len().min(2);
            figures.splice(place..place, atm_report::figures::airspeeds(self.problem, plan));
        }
        self.with_convergence(figures)
    }
}

fn graph_name(stage: &Stage) -> String {
    if stage.is_vectored {
        return "none: vectoring".to_owned();
    }
    let kind = match stage.refinement {
        0 => "the whole grid".to_owned(),
        number => format!("the tubes of refinement {number}"),
    };
    let period = match &stage.period {
        Some(period) => {
            format!(", from {} to {} s", period.start().as_seconds(), period.end().as_seconds())
        }
        None => String::new(),
    };
    format!("{kind} of {}{period}", stage.grid)
}

fn describe_stages(stages: &[Stage], summary: &mut Summary) {
    let mut rows = Vec::new();
    let mut fields = Vec::new();
    for stage in stages {
        let shown =
            |value: Option<f64>| value.map(|value| format!("{value:.2}")).unwrap_or_default();
        // That one graph has no plan proves nothing about the problem.
        let status = if stage.status == Status::Infeasible {
            "no plan".to_owned()
        } else {
            stage.status.to_string()
        };
        let seconds = shown(Some((stage.building + stage.solving).as_secs_f64()));
        rows.push(vec![
            graph_name(stage),
            stage.size.arcs.to_string(),
            status,
            shown(stage.cost),
            shown(stage.bound),
            seconds,
        ]);
        fields.push(json!({
            "graph": graph_name(stage),
            "refinement": stage.refinement,
            "nodes": stage.size.nodes,
            "arcs": stage.size.arcs,
            "status": stage.status,
            "cost": stage.cost.map(rounded),
            "bound": stage.bound.map(rounded),
            "build_s": rounded(stage.building.as_secs_f64()),
            "solve_s": rounded(stage.solving.as_secs_f64()),
        }));
    }
    let last = stages.last().and_then(|stage| Some((graph_name(stage), stage.cost?, stage.bound?)));
    summary.set_field("bound_holds_for", last.as_ref().map(|(graph, ..)| graph));
    if let Some((graph, cost, bound)) = last {
        summary.set_field("bound", rounded(bound.min(cost)));
        summary.add_line(format_args!(
            "cost {cost:.2}; no plan in {graph} costs less than {bound:.2}"
        ));
    }
    summary.set_field("stages", fields);
    if let [Stage { is_vectored: true, cost: Some(cost), .. }] = stages {
        summary.add_line(format_args!("cost {cost:.2}; vectoring uses no grid, and has no bound"));
        return;
    }
    summary.add_line("");
    summary.add_rows(&["graph", "arcs", "status", "cost", "bound", "seconds"], rows);
}

/// One warning for each limit that the problem lacks and the plan breaks.
fn warn_of_unflyable(problem: &FreeFlight, plan: &Plan, summary: &mut Summary) {
    let mut fast = Vec::new();
    let mut sharp = Vec::new();
    let mut fastest_kt = 0.0_f64;
    for warning in problem.warnings(plan) {
        match warning {
            Violation::SpeedLimit(id, _, cas) => {
                fast.push(id);
                fastest_kt = fastest_kt.max(cas.as_knots());
            }
            Violation::Bank(id, _) => sharp.push(id),
            _ => {}
        }
    }
    if let Some(who) = named(fast) {
        summary.warn(format_args!(
            "the plan breaks 250 kt CAS below 10,000 ft, with up to {:.0} kt, for {who}; \
             set \"speed_limit\": true in the problem",
            fastest_kt.ceil()
        ));
    }
    if let Some(who) = named(sharp) {
        summary.warn(format_args!(
            "the plan turns more sharply than an airliner can, for {who}; \
             set \"max_bank_deg\": 25 in the problem"
        ));
    }
}

/// The first aircraft and the number of the others, of a list in which each may come in a row.
fn named(mut ids: Vec<FlightId>) -> Option<String> {
    ids.dedup();
    let (first, others) = ids.split_first()?;
    Some(match others.len() {
        0 => format!("aircraft {first}"),
        count => format!("aircraft {first} and {count} more"),
    })
}

/// The text has them in their order of arrival.
fn describe_arrivals(problem: &FreeFlight, plan: &Traffic, summary: &mut Summary) {
    let mut rows = Vec::new();
    let mut fields = Vec::new();
    let mut total_kg = 0.0;
    for (one, flight) in problem.scenario().aircraft().iter().zip(plan.flights()) {
        let trajectory = flight.trajectory();
        let approach = problem.approach(flight).map(|approach| approach.name()).unwrap_or_default();
        let arrival_s = trajectory.end().as_seconds();
        let late_s = one.scheduled().map(|scheduled| (trajectory.end() - scheduled).as_seconds());
        let fuel_kg = problem.fuel(flight).unwrap_or_default().as_kilograms();
        let length_nm = trajectory.length().as_nautical_miles();
        total_kg += fuel_kg;
        fields.push(json!({
            "id": one.id(),
            "approach": approach,
            "arrival_s": arrival_s,
            "late_s": late_s,
            "fuel_kg": rounded(fuel_kg),
            "length_nm": rounded(length_nm),
        }));
        let cells = vec![
            one.id().to_string(),
            approach.to_owned(),
            arrival_s.to_string(),
            late_s.map(|seconds| format!("{seconds:+}")).unwrap_or_default(),
            format!("{fuel_kg:.0}"),
            format!("{length_nm:.1}"),
        ];
        rows.push((arrival_s as i64, cells));
    }
    rows.sort();
    summary.set_field("fuel_kg", rounded(total_kg));
    summary.set_field("aircraft", fields);
    summary.add_line("");
    let header = ["aircraft", "approach", "arrives, s", "late, s", "fuel, kg", "NM"];
    summary.add_rows(&header, rows.into_iter().map(|(_, cells)| cells));
}
