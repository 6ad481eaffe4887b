//! Failures and panics as Python exceptions.

use std::panic::{self, AssertUnwindSafe};
use std::sync::{Mutex, MutexGuard, Once, PoisonError};

use atm_cli::embedded::{Failure, spelt_by};
use pyo3::prelude::*;

use crate::spelling::with_keywords;

/// Does `work` without the global interpreter lock (GIL). A panic becomes an exception.
pub fn detached<T: Send>(
    py: Python<'_>,
    work: impl FnOnce() -> Result<T, Failure> + Send,
) -> PyResult<T> {
    // The exception carries the message. The hook is this library's alone.
    static QUIET: Once = Once::new();
    QUIET.call_once(|| panic::set_hook(Box::new(|_| ())));

    let result = py.detach(|| {
        panic::catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
            let text = panic.downcast_ref::<String>().map(String::as_str);
            let cause = text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("no message");
            Err(Failure::Internal(format!("an internal check failed: {cause}")))
        })
    });
    result.map_err(|failure| exception(py, &failure).unwrap_or_else(|error| error))
}

fn exception(py: Python<'_>, failure: &Failure) -> PyResult<PyErr> {
    let errors = py.import("atm_opt._errors")?;
    let message = spelt_by(with_keywords, &failure.to_string());
    let exception = match failure {
        Failure::Input(error) => {
            let kind = format!("{:?}", error.kind());
            let details = (message, kind, error.flight(), error.row(), error.field());
            errors.call_method1("input_error", details)?
        }
        Failure::Internal(_) => errors.call_method1("InternalError", (message,))?,
    };
    Ok(PyErr::from_value(exception))
}

/// A panic under the lock has been reported as an exception already.
pub fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
