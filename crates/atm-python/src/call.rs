//! One call of a command: what goes in, how the search goes, and what comes out.

use std::collections::HashMap;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use atm_cli::embedded::{self, Called, Caller, Failure, Interrupt, Product};
use atm_opt::io::data_frame::Series;
use atm_opt::io::{Layout, Source, traffic_columns, traffic_columns_like};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::columns::{self, Column};
use crate::errors::{detached, locked};
use crate::flight_term::FlightTerms;
use crate::report::Report;
use crate::spelling::with_keywords;

/// The iterations, the cost, the bound and the violations.
type Progress = (u64, Option<f64>, Option<f64>, Option<usize>);

/// It runs on one thread of Python, while another watches it and may stop it.
#[pyclass(frozen, module = "atm_opt._native")]
#[derive(Default)]
pub struct Call {
    sources: Mutex<HashMap<PathBuf, Source>>,
    terms: Arc<FlightTerms>,
    interrupt: Arc<Interrupt>,
    progress: Arc<Mutex<Option<Progress>>>,
}

/// A result, ready for Python.
enum Converted {
    Columns(Vec<Series>),
    Json(String),
}

#[pymethods]
impl Call {
    #[new]
    fn new() -> Self {
        Self::default()
    }

    /// Lets the word `name` stand for a data frame.
    fn add_columns(&self, py: Python<'_>, name: PathBuf, columns: Vec<Column>) -> PyResult<()> {
        let columns = columns.into_iter().map(columns::from_python).collect::<PyResult<_>>()?;
        let source = detached(py, || Ok(Source::from_columns(columns, &name)?))?;
        locked(&self.sources).insert(name, source);
        Ok(())
    }

    /// Lets the word `name` stand for a file with this text.
    fn add_text(&self, py: Python<'_>, name: PathBuf, text: String) -> PyResult<()> {
        let source = detached(py, || Ok(Source::from_reader(text.as_bytes(), &name)?))?;
        locked(&self.sources).insert(name, source);
        Ok(())
    }

    /// `assess` takes a planned flight, and gives its cost and its excess.
    fn add_flight_term(&self, name: String, assess: Py<PyAny>) {
        self.terms.add(name, assess);
    }

    /// Runs a command line. Trajectories get the columns of the data frame named `like`.
    #[pyo3(signature = (words, like))]
    fn run<'py>(
        &self,
        py: Python<'py>,
        words: Vec<OsString>,
        like: Option<PathBuf>,
    ) -> PyResult<Bound<'py, PyDict>> {
        let ended = detached(py, || self.run_and_convert(words, like.as_deref()));
        self.terms.check(ended.is_ok())?;
        let (called, converted) = ended?;

        let products = PyDict::new(py);
        for (name, product) in converted {
            match product {
                Converted::Columns(table) => {
                    products.set_item(name, columns::to_python(py, table)?)
                }
                Converted::Json(text) => products.set_item(name, text),
            }?;
        }
        let summary = &called.value.summary;
        let ending = PyDict::new(py);
        ending.set_item("text", summary.to_string())?;
        ending.set_item("fields", serde_json::json!(summary).to_string())?;
        ending.set_item("notes", called.notes)?;
        ending.set_item("products", products)?;
        ending.set_item("report", Report::new(called.value))?;
        Ok(ending)
    }

    /// The last word of the search, if it has said any.
    fn progress(&self) -> Option<Progress> {
        *locked(&self.progress)
    }

    /// Asks the search for its best plan so far. False if none has begun, or it was asked before.
    fn stop_search(&self) -> bool {
        self.interrupt.stop_search()
    }

    /// Ends any search at once, also one that has not yet begun.
    fn abandon(&self) {
        self.interrupt.token().cancel();
    }
}

type Ended = (Called<embedded::Answer>, Vec<(&'static str, Converted)>);

impl Call {
    /// It takes the sources, so that they are freed as soon as the command is done.
    pub fn caller(&self) -> Caller {
        let latest = self.progress.clone();
        let observer = move |now: &atm_opt::Progress| {
            *locked(&latest) = Some((now.iterations, now.cost, now.bound, now.violations));
        };
        Caller {
            sources: std::mem::take(&mut locked(&self.sources)),
            spell: with_keywords,
            interrupt: self.interrupt.clone(),
            observer: Arc::new(observer),
            add_terms: self.terms.adder(&self.interrupt),
        }
    }

    fn run_and_convert(&self, words: Vec<OsString>, like: Option<&Path>) -> Result<Ended, Failure> {
        let caller = self.caller();
        let like = like.and_then(|name| caller.sources.get(name).cloned());
        let mut called = embedded::run(words, caller)?;
        let mut converted = Vec::new();
        for (name, product) in std::mem::take(&mut called.products) {
            converted.push((name, convert(product, like.as_ref(), &called.layout)?));
        }
        Ok((called, converted))
    }
}

fn convert(product: Product, like: Option<&Source>, layout: &Layout) -> Result<Converted, Failure> {
    Ok(match (product, like) {
        (Product::Json(text), _) => Converted::Json(text),
        (Product::Table(table), _) => Converted::Columns(columns::of_table(&table)),
        (Product::Traffic(traffic), None) => Converted::Columns(traffic_columns(&traffic)),
        (Product::Traffic(traffic), Some(input)) => {
            Converted::Columns(traffic_columns_like(&traffic, input, layout)?)
        }
    })
}
