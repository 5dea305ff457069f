//! A matrix of costs.

use numpy::{PyArrayMethods, PyReadonlyArray1, PyReadwriteArray1};
use pyo3::prelude::*;

use super::graph::Core;
use super::interrupt::Signals;
use super::options::SearchOptions;
use crate::batch::nodes_of;
use crate::{CellOrder, GraphError, Matrix};

/// Fills `cells`, and returns their order: "by_source" or "by_target". See [`crate::Router::cost_matrix`].
///
/// The sources and the targets are numbered as the ends of a [`crate::Pair`] are. Of the options, only the closures
/// apply.
#[pyfunction]
#[pyo3(signature = (core, *, cells, sources, targets, sets, along, options, threads, progress))]
#[expect(clippy::too_many_arguments, reason = "one per field of the matrix")]
pub fn fill_matrix(
    py: Python<'_>,
    core: &Core,
    mut cells: PyReadwriteArray1<f64>,
    sources: PyReadonlyArray1<u32>,
    targets: PyReadonlyArray1<u32>,
    sets: Vec<PyReadonlyArray1<u32>>,
    along: Option<PyReadonlyArray1<f64>>,
    options: &SearchOptions,
    threads: usize,
    progress: Option<Py<PyAny>>,
) -> PyResult<&'static str> {
    // Other Python threads run meanwhile, and could change the user's arrays. So we work on copies.
    let sets = core.checked_sets(&sets)?;
    let sources = sources.to_vec()?;
    let targets = targets.to_vec()?;
    let along = along.map(|values| values.to_vec()).transpose()?;
    let cells = cells.as_slice_mut()?;

    let graph = core.user_graph();
    core.check_ends(&sources, sets.len())?;
    core.check_ends(&targets, sets.len())?;
    let along_fits = along.as_ref().is_none_or(|values| values.len() == graph.weights().len());
    if !along_fits || cells.len() != sources.len() * targets.len() {
        return Err(GraphError::Mismatch("matrix").into());
    }

    let nodes_of_end = |end| nodes_of(end, graph.num_nodes(), &sets);
    let source_nodes: Vec<&[u32]> = sources.iter().map(nodes_of_end).collect();
    let target_nodes: Vec<&[u32]> = targets.iter().map(nodes_of_end).collect();
    let matrix = Matrix {
        sources: &source_nodes,
        targets: &target_nodes,
        along: along.as_deref(),
        closures: &options.options.closures,
        threads,
    };
    let order = Signals::during(py, |signals| {
        core.router.cost_matrix(matrix, cells, &mut |done| signals.report(progress.as_ref(), done))
    })??;
    Ok(match order {
        CellOrder::BySource => "by_source",
        CellOrder::ByTarget => "by_target",
    })
}
