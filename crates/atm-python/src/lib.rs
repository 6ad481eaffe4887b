//! The native part of the Python package `atm_opt`. It runs the program's own commands, and
//! converts what goes in and what comes out. `docs/python.md` describes the package.

#![cfg(feature = "python")]

mod call;
mod columns;
mod errors;
mod flight_term;
mod keywords;
mod live;
mod report;
mod spelling;

use std::ffi::OsString;

use pyo3::prelude::*;

/// As in the program. With the system's allocator, a detection takes over a third longer.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// Runs the program `atm` as this process, and gives its exit code.
#[pyfunction]
fn run_program(py: Python<'_>, words: Vec<OsString>) -> u8 {
    py.detach(|| atm_cli::run_program(words))
}

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add_function(wrap_pyfunction!(run_program, module)?)?;
    module.add_function(wrap_pyfunction!(keywords::describe_commands, module)?)?;
    module.add_function(wrap_pyfunction!(report::write_report, module)?)?;
    module.add_class::<call::Call>()?;
    module.add_class::<flight_term::PlannedFlight>()?;
    module.add_class::<live::LivePlan>()?;
    module.add_class::<report::Report>()
}
