//! The one exception that crosses to Python, with the arguments `(kind, detail)`.

use pyo3::exceptions::PyException;
use pyo3::prelude::*;

use crate::files::text::TextError;
use crate::{BatchError, GraphError};

pyo3::create_exception!(kpaths._native, Refusal, PyException);

pub fn refusal<T>(kind: &'static str, detail: T) -> PyErr
where
    T: for<'py> IntoPyObject<'py> + Send + Sync + 'static,
{
    Refusal::new_err((kind, detail))
}

impl From<GraphError> for PyErr {
    fn from(error: GraphError) -> Self {
        match error {
            GraphError::NegativeCycle(nodes) => refusal("cycle", nodes),
            GraphError::Weight { edge, weight } => refusal("weight", (edge, weight)),
            other => refusal("graph", other.to_string()),
        }
    }
}

impl From<BatchError> for PyErr {
    fn from(error: BatchError) -> Self {
        refusal(if matches!(error, BatchError::TooLarge) { "too large" } else { "threads" }, error.to_string())
    }
}

impl From<TextError> for PyErr {
    fn from(error: TextError) -> Self {
        refusal("format", (error.line, error.cause))
    }
}
