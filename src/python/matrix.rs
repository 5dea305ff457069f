//! A matrix of costs.

use numpy::{PyArrayMethods, PyReadonlyArray1, PyReadwriteArray1};
use pyo3::prelude::*;

use super::graph::Core;
use super::interrupt::Signals;
use super::options::SearchOptions;
use crate::batch::nodes_of;
use crate::{GraphError, Matrix};

type Numbers<'py> = PyReadonlyArray1<'py, u32>;

/// `ends` are the sources and the targets, numbered as a [`crate::Pair`]'s. See [`crate::Router::cost_matrix`].
#[pyfunction]
#[expect(clippy::too_many_arguments, reason = "one per field of the matrix")]
pub fn fill_matrix(
    py: Python<'_>,
    core: &Core,
    mut cells: PyReadwriteArray1<f64>,
    ends: (Numbers, Numbers),
    sets: Vec<Numbers>,
    along: Option<PyReadonlyArray1<f64>>,
    limits: &SearchOptions,
    threads: usize,
    progress: Option<Py<PyAny>>,
) -> PyResult<bool> {
    let sets = core.checked_sets(&sets)?;
    let (ends, num_nodes) = ([ends.0.to_vec()?, ends.1.to_vec()?], core.user_graph().num_nodes());
    let (along, cells) = (along.map(|values| values.to_vec()).transpose()?, cells.as_slice_mut()?);
    if ends.iter().flatten().any(|&end| end as usize >= num_nodes + sets.len())
        || along.as_ref().is_some_and(|values| values.len() != core.user_graph().weights().len())
        || cells.len() != ends[0].len() * ends[1].len()
    {
        return Err(GraphError::Mismatch("matrix").into());
    }
    let [sources, targets] =
        &ends.each_ref().map(|side| side.iter().map(|end| nodes_of(end, num_nodes, &sets)).collect::<Vec<_>>());
    let matrix = Matrix { sources, targets, along: along.as_deref(), closures: &limits.options.closures, threads };
    Ok(Signals::during(py, |signals| {
        core.router.cost_matrix(matrix, cells, &mut |done| signals.report(progress.as_ref(), done))
    })?? == crate::CellOrder::ByTarget)
}
