//! The exceptions that cross to Python. The package catches each one, and words it for the user.

use pyo3::create_exception;
use pyo3::exceptions::PyException;
use pyo3::prelude::*;

use crate::files::text::TextError;
use crate::{BatchError, GraphError};

create_exception!(kpaths._native, Refusal, PyException, "The core cannot do what was asked. The message says why.");
create_exception!(kpaths._native, BadWeight, Refusal, "The `weight` of `edge` is NaN or -inf.");
create_exception!(kpaths._native, NegativeCycle, Refusal, "The cycle through `nodes` has a negative cost.");
create_exception!(kpaths._native, ResultTooLarge, Refusal, "A batch's paths outgrew the memory allowed for them.");
create_exception!(kpaths._native, SearchBusy, Refusal, "Another thread is taking paths from the same search.");

pub fn refusal<T>(kind: &'static str, detail: T) -> PyErr
where
    T: for<'py> IntoPyObject<'py> + Send + Sync + 'static,
{
    Refusal::new_err((kind, detail))
}

/// Gives an exception an attribute, so that Python can read a detail by name.
pub fn with_field(error: PyErr, name: &str, value: impl for<'py> IntoPyObject<'py>) -> PyErr {
    Python::attach(|py| match error.value(py).setattr(name, value) {
        Ok(()) => error,
        Err(failure) => failure,
    })
}

impl From<GraphError> for PyErr {
    fn from(error: GraphError) -> Self {
        let message = error.to_string();
        match error {
            GraphError::NegativeCycle(nodes) => with_field(NegativeCycle::new_err(message), "nodes", nodes),
            GraphError::Weight { edge, weight } => {
                let exception = with_field(BadWeight::new_err(message), "edge", edge);
                with_field(exception, "weight", weight)
            }
            _ => Refusal::new_err(message),
        }
    }
}

impl From<BatchError> for PyErr {
    fn from(error: BatchError) -> Self {
        match error {
            BatchError::TooLarge => ResultTooLarge::new_err(error.to_string()),
            _ => Refusal::new_err(error.to_string()),
        }
    }
}

impl From<TextError> for PyErr {
    fn from(error: TextError) -> Self {
        refusal("format", (error.line, error.cause))
    }
}
