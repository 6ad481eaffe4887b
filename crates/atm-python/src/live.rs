//! The live plan: events go in, and tables come out.

use std::ffi::OsString;
use std::sync::Mutex;

use atm_cli::embedded::{self, Failure};
use atm_opt::deconfliction::amendment_table;
use atm_opt::detection::episode_table;
use atm_opt::io::data_frame::Series;
use atm_opt::io::{Source, read_json, traffic_columns};
use atm_opt::metaheur::{self, Answer, Event};
use atm_opt::separation::Episode;
use atm_opt::{Flight, Frame, Time, Traffic};
use pyo3::prelude::*;

use crate::call::Call;
use crate::columns::{self, Column};
use crate::errors::{detached, locked};

/// The amendments, their trajectories, the conflicts left, and the flights that have landed.
type Tables<'py> = Vec<Vec<Column<'py>>>;

/// A plan that is kept free of conflicts as the day unfolds.
#[pyclass(frozen, module = "atm_opt._native")]
pub struct LivePlan(Mutex<metaheur::LivePlan>);

#[pymethods]
impl LivePlan {
    /// The plan with which a command line of `replay` starts, and the notes on its input.
    #[staticmethod]
    fn start(py: Python<'_>, call: &Call, words: Vec<OsString>) -> PyResult<(Self, Vec<String>)> {
        let called = detached(py, || embedded::live_plan(words, call.caller()))?;
        Ok((Self(Mutex::new(called.value)), called.notes))
    }

    /// From the format atm-live-plan/1.
    #[staticmethod]
    fn from_json(py: Python<'_>, text: String) -> PyResult<Self> {
        let read = || Ok(read_json(Source::from_reader(text.as_bytes(), "the live plan")?)?);
        detached(py, || embedded::on_threads(None, read)?).map(|plan| Self(Mutex::new(plan)))
    }

    fn to_json(&self, py: Python<'_>) -> PyResult<String> {
        let text = || serde_json::to_string(&*locked(&self.0));
        detached(py, || text().map_err(|error| Failure::Internal(error.to_string())))
    }

    fn now_s(&self, py: Python<'_>) -> Option<f64> {
        py.detach(|| locked(&self.0).now().map(Time::as_seconds))
    }

    fn flights<'py>(&self, py: Python<'py>) -> PyResult<Vec<Column<'py>>> {
        columns::to_python(py, detached(py, || flight_columns(locked(&self.0).flights().cloned()))?)
    }

    fn conflicts<'py>(&self, py: Python<'py>) -> PyResult<Vec<Column<'py>>> {
        let find = || {
            let plan = locked(&self.0);
            episode_columns(&plan.conflicts(), frame_of(&plan))
        };
        columns::to_python(py, detached(py, || embedded::on_threads(None, find))?)
    }

    fn advance<'py>(&self, py: Python<'py>, time_s: f64) -> PyResult<Tables<'py>> {
        self.handle(py, vec![Event::Advance(Time::seconds(time_s))])
    }

    fn take_off<'py>(
        &self,
        py: Python<'py>,
        flight: &str,
        time_s: f64,
        duration_factor: f64,
    ) -> PyResult<Tables<'py>> {
        let time = Time::seconds(time_s);
        self.handle(py, vec![Event::TakeOff { flight: flight.into(), time, duration_factor }])
    }

    fn delay<'py>(&self, py: Python<'py>, flight: &str, time_s: f64) -> PyResult<Tables<'py>> {
        let departure = Time::seconds(time_s);
        self.handle(py, vec![Event::Delay { flight: flight.into(), departure }])
    }

    fn cancel<'py>(&self, py: Python<'py>, flight: &str) -> PyResult<Tables<'py>> {
        self.handle(py, vec![Event::Cancel(flight.into())])
    }

    /// Files each flight that a command line would read, and also gives the notes on them.
    fn file<'py>(
        &self,
        py: Python<'py>,
        call: &Call,
        words: Vec<OsString>,
    ) -> PyResult<(Tables<'py>, Vec<String>)> {
        let called = detached(py, || embedded::traffic(words, call.caller()))?;
        let events = called.value.flights().iter().cloned().map(Event::File).collect();
        Ok((self.handle(py, events)?, called.notes))
    }
}

impl LivePlan {
    fn handle<'py>(&self, py: Python<'py>, events: Vec<Event>) -> PyResult<Tables<'py>> {
        let work = || {
            let mut plan = locked(&self.0);
            let frame = frame_of(&plan);
            // A refused event changes nothing, but those before it would stay.
            let mut before = (events.len() > 1).then(|| plan.clone());
            let mut all = Answer::default();
            for event in events {
                let mut answer = plan.handle(event).inspect_err(|_| {
                    if let Some(before) = before.take() {
                        *plan = before;
                    }
                })?;
                all.amendments.append(&mut answer.amendments);
                all.conflicts.append(&mut answer.conflicts);
                all.landed.append(&mut answer.landed);
            }
            tables(all, frame.or(frame_of(&plan)))
        };
        // One event is too little work to share.
        let tables = detached(py, || embedded::on_threads(Some(1), work)?)?;
        tables.into_iter().map(|table| columns::to_python(py, table)).collect()
    }
}

fn frame_of(plan: &metaheur::LivePlan) -> Option<Frame> {
    plan.flights().next().map(|flight| flight.trajectory().frame())
}

fn tables(answer: Answer, frame: Option<Frame>) -> Result<[Vec<Series>; 4], Failure> {
    let mut amended: Vec<Flight> = Vec::new();
    for amendment in &answer.amendments {
        amended.retain(|earlier| *earlier.id() != amendment.flight);
        amended.push(Flight::new(amendment.flight.clone(), amendment.trajectory.clone()));
    }
    Ok([
        columns::of_table(&amendment_table(&answer.amendments)),
        flight_columns(amended)?,
        episode_columns(&answer.conflicts, frame),
        flight_columns(answer.landed)?,
    ])
}

fn flight_columns(flights: impl IntoIterator<Item = Flight>) -> Result<Vec<Series>, Failure> {
    Ok(traffic_columns(&Traffic::new(flights)?))
}

fn episode_columns(episodes: &[Episode], frame: Option<Frame>) -> Vec<Series> {
    columns::of_table(&episode_table(episodes, frame))
}
