//! The exceptions that cross to Python. The package catches each one, and words it for the user.

use pyo3::create_exception;
use pyo3::exceptions::PyException;
use pyo3::prelude::*;

use crate::files::text::{BadCell, NumberFault, TextError};
use crate::{BatchError, GraphError};

create_exception!(kpaths._native, Refusal, PyException, "The core cannot do what was asked. The message says why.");
create_exception!(kpaths._native, BadWeight, Refusal, "The `weight` of `edge` is NaN or -inf.");
create_exception!(kpaths._native, NegativeCycle, Refusal, "The cycle through `nodes` has a negative cost.");
create_exception!(kpaths._native, ResultTooLarge, Refusal, "A batch's paths outgrew the memory allowed for them.");
create_exception!(kpaths._native, SearchBusy, Refusal, "Another thread is taking paths from the same search.");
create_exception!(kpaths._native, BadText, Refusal, "A file cannot be read, for this `cause`. Its `line` may be None.");
create_exception!(kpaths._native, BadNumber, Refusal, "The cell in `row` is not read as a number, for this `fault`.");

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
        let line = if error.line == 0 { None } else { Some(error.line) };
        let exception = with_field(BadText::new_err(error.to_string()), "line", line);
        with_field(exception, "cause", error.cause)
    }
}

impl From<BadCell<NumberFault>> for PyErr {
    fn from(cell: BadCell<NumberFault>) -> Self {
        let fault = match cell.fault {
            NumberFault::Empty => "empty",
            NumberFault::Ambiguous => "ambiguous",
            NumberFault::NotANumber => "not a number",
            NumberFault::WrongMark { column_mark: '.' } => "needs a decimal point",
            NumberFault::WrongMark { .. } => "needs a decimal comma",
            NumberFault::Inexact => "inexact",
            NumberFault::TooLarge => "too large",
        };
        let exception = with_field(BadNumber::new_err(format!("row {}: {fault}", cell.row)), "row", cell.row);
        with_field(exception, "fault", fault)
    }
}
