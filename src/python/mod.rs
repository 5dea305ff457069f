//! The private module `kpaths._native`. The Python package validates arguments and words the errors.

mod errors;
mod graph;
mod interrupt;
mod results;
mod rows;
mod search;
mod shape;

use numpy::IntoPyArray;
use pyo3::prelude::*;

use crate::Dimacs;
use results::Array;

/// The node count, then the flat node and number columns of [`Dimacs`].
#[pyfunction]
fn parse_dimacs<'py>(
    py: Python<'py>,
    text: &[u8],
    coordinates: bool,
) -> PyResult<(usize, Array<'py, i64>, Array<'py, f64>)> {
    let parse = if coordinates { Dimacs::parse_coordinates } else { Dimacs::parse_graph };
    let file = py.detach(|| parse(text)).map_err(|error| errors::refusal("format", (error.line, error.cause)))?;
    Ok((file.num_nodes, file.nodes.into_pyarray(py), file.numbers.into_pyarray(py)))
}

// `Shape::new` relies on the GIL to keep its arrays still, so a free-threaded Python must turn it on.
#[pymodule(gil_used = true)]
mod _native {
    use pyo3::prelude::*;

    #[pymodule_export]
    use super::{
        errors::Refusal,
        graph::{Core, Precedent},
        parse_dimacs,
        rows::{count_csv, csv_rows},
        search::{Limits, Search},
        shape::Shape,
    };

    #[pymodule_init]
    fn init(module: &Bound<'_, PyModule>) -> PyResult<()> {
        module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
        module.add("MAX_ROUTES", crate::MAX_ROUTES)?;
        module.add("BUILD_PROFILE", if cfg!(debug_assertions) { "debug" } else { "release" })
    }
}
