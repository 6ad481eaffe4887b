//! A Python function as a cost or a constraint on single flights.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

use atm_cli::embedded::{AddTerms, Interrupt};
use atm_opt::deconfliction::Deconfliction;
use atm_opt::metaheur::{self, Assessment, Change, FlightTerm};
use atm_opt::{Flight, Point, Trajectory};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;

use crate::errors::locked;

/// A flight with a trajectory that the search considers. Times are in seconds since 1970.
#[pyclass(frozen, module = "atm_opt")]
pub struct PlannedFlight {
    filed: Flight,
    trajectory: Trajectory,
}

impl PlannedFlight {
    fn change(&self) -> Change {
        metaheur::PlannedFlight::new(&self.filed, &self.trajectory).change()
    }
}

#[pymethods]
impl PlannedFlight {
    /// The flight's name.
    #[getter]
    fn flight_id(&self) -> &str {
        self.filed.id().as_str()
    }

    /// The input's other columns that are constant over the flight, as text.
    #[getter]
    fn attributes(&self) -> BTreeMap<&str, &str> {
        self.filed.attributes().collect()
    }

    /// When the trajectory starts.
    #[getter]
    fn start_s(&self) -> f64 {
        self.trajectory.start().as_seconds()
    }

    /// When it ends.
    #[getter]
    fn end_s(&self) -> f64 {
        self.trajectory.end().as_seconds()
    }

    /// How much later than filed it starts; negative if earlier.
    #[getter]
    fn shift_min(&self) -> f64 {
        (self.trajectory.start() - self.filed.trajectory().start()).as_minutes()
    }

    /// How much longer than filed it is in the air.
    #[getter]
    fn extra_time_min(&self) -> f64 {
        self.change().extra_time.as_minutes()
    }

    /// How much higher than filed it cruises; negative if lower.
    #[getter]
    fn level_change_ft(&self) -> f64 {
        self.change().level_change.as_feet()
    }

    /// Each point's time, latitude, longitude and feet; on a plane, x and y in nautical miles.
    #[getter]
    fn points(&self) -> Vec<(f64, f64, f64, f64)> {
        let numbers = |point: &Point| {
            let [first, second] = point.position.coordinates();
            (point.time.as_seconds(), first, second, point.altitude.as_feet())
        };
        self.trajectory.points().iter().map(numbers).collect()
    }
}

/// The terms of one call.
#[derive(Default)]
pub struct FlightTerms {
    functions: Mutex<Vec<(String, Arc<Py<PyAny>>)>>,
    were_added: AtomicBool,
    /// The first exception that any of them raised.
    raised: Mutex<Option<PyErr>>,
}

impl FlightTerms {
    pub fn add(&self, name: String, function: Py<PyAny>) {
        locked(&self.functions).push((name, Arc::new(function)));
    }

    /// `None` if there are no terms.
    pub fn adder(self: &Arc<Self>, interrupt: &Arc<Interrupt>) -> Option<Arc<AddTerms>> {
        let terms = Vec::from_iter(locked(&self.functions).iter().map(|(name, function)| Term {
            name: name.clone(),
            function: function.clone(),
            all: self.clone(),
            interrupt: interrupt.clone(),
        }));
        if terms.is_empty() {
            return None;
        }
        let all = self.clone();
        Some(Arc::new(move |problem: Deconfliction| {
            all.were_added.store(true, Ordering::Relaxed);
            terms.iter().cloned().try_fold(problem, Deconfliction::with_flight_term)
        }))
    }

    /// Raises what a term raised. Terms that a command has answered without are an error too.
    pub fn check(&self, has_answered: bool) -> PyResult<()> {
        let raised = locked(&self.raised).take();
        let are_unused =
            !locked(&self.functions).is_empty() && !self.were_added.load(Ordering::Relaxed);
        match raised {
            Some(error) => Err(error),
            None if has_answered && are_unused => {
                Err(PyTypeError::new_err("flight_terms go only with traffic to deconflict"))
            }
            None => Ok(()),
        }
    }
}

#[derive(Clone)]
struct Term {
    name: String,
    function: Arc<Py<PyAny>>,
    all: Arc<FlightTerms>,
    interrupt: Arc<Interrupt>,
}

impl FlightTerm for Term {
    fn name(&self) -> &str {
        &self.name
    }

    fn assess(&self, flight: metaheur::PlannedFlight<'_>) -> Assessment {
        // The search takes this as an error.
        const FAILED: Assessment = Assessment::cost(f64::NAN);

        if locked(&self.all.raised).is_some() {
            return FAILED;
        }
        let flight = PlannedFlight {
            filed: flight.filed().clone(),
            trajectory: flight.trajectory().clone(),
        };
        match Python::attach(|py| self.function.call1(py, (flight,))?.extract::<(f64, f64)>(py)) {
            Ok((cost, excess)) => {
                let mut assessment = Assessment::cost(cost);
                assessment.excess = excess;
                assessment
            }
            Err(error) => {
                locked(&self.all.raised).get_or_insert(error);
                self.interrupt.token().cancel();
                FAILED
            }
        }
    }
}
