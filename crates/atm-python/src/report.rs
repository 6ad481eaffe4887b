//! A result's page and its main figure.

use std::path::PathBuf;
use std::sync::Mutex;

use atm_cli::embedded::{self, Answer};
use atm_opt::report::Page;
use pyo3::prelude::*;

use crate::call::Call;
use crate::errors::{detached, locked};

/// What a command has computed, from which its figures are drawn when they are first asked for.
#[pyclass(frozen, module = "atm_opt._native")]
pub struct Report(Mutex<Answer>);

impl Report {
    pub fn new(answer: Answer) -> Self {
        Self(Mutex::new(answer))
    }

    fn show<T: Send>(&self, py: Python<'_>, show: fn(Page) -> T) -> PyResult<T> {
        detached(py, || embedded::on_threads(None, || locked(&self.0).page().map(show))?)
    }
}

#[pymethods]
impl Report {
    /// The whole page, as HTML.
    fn page(&self, py: Python<'_>) -> PyResult<String> {
        self.show(py, |page| page.to_string())
    }

    /// The main figure as SVG, if there is anything to draw.
    fn figure(&self, py: Python<'_>) -> PyResult<Option<String>> {
        self.show(py, |page| page.figures().first().map(ToString::to_string))
    }
}

/// Writes the page or the figure, as the file's name says, and gives the notes.
#[pyfunction]
#[pyo3(signature = (path, page, figure))]
pub fn write_report(
    py: Python<'_>,
    path: PathBuf,
    page: String,
    figure: Option<String>,
) -> PyResult<Vec<String>> {
    detached(py, || {
        embedded::write_report(&path, &page, figure.as_deref(), Call::default().caller())
    })
}
