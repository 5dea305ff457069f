//! Paths as NumPy arrays.

use std::ops::Range;

use numpy::{IntoPyArray, PyArray1, PyArrayMethods};
use pyo3::prelude::*;

use crate::{Paths, Stats, Topology};

pub type Array<'py, T> = Bound<'py, PyArray1<T>>;
/// An array as a field of a class, which outlives the call that made it.
pub type OwnedArray<T> = Py<PyArray1<T>>;
/// Costs, node offsets, node ids, edge ids, and the lower bounds unless they are the costs.
pub type Arrays<'py> = (Array<'py, f64>, Array<'py, i64>, Array<'py, i64>, Array<'py, i64>, Option<Array<'py, f64>>);

/// From this many nodes, the copy is long enough to let other threads run meanwhile.
const DETACH_FROM: usize = 1 << 16;

/// Joins runs of paths into one set of arrays. NumPy allocates the large ones, with huge pages if it can.
pub fn arrays<'py, 'a>(
    py: Python<'py>,
    topology: &Topology,
    runs: impl Iterator<Item = (&'a Paths, Range<usize>)> + Clone + Send,
) -> PyResult<Arrays<'py>> {
    let (mut costs, mut offsets, mut num_nodes) = (Vec::new(), vec![0], 0);
    for (paths, range) in runs.clone() {
        costs.extend_from_slice(&paths.costs()[range.clone()]);
        offsets.extend(range.map(|path| {
            num_nodes += paths.nodes(path).len();
            num_nodes as i64
        }));
    }
    let bounds = runs.clone().any(|(paths, _)| paths.has_doubts()).then(|| {
        let bounds = runs.clone().flat_map(|(paths, range)| range.map(|path| paths.lower_bound(path)));
        bounds.collect::<Vec<_>>().into_pyarray(py)
    });
    let (node_array, edge_array) = (empty(py, num_nodes)?, empty(py, num_nodes - costs.len())?);
    let (mut node_guard, mut edge_guard) = (node_array.readwrite(), edge_array.readwrite());
    let (node_ids, edge_ids) = (node_guard.as_slice_mut()?, edge_guard.as_slice_mut()?);
    let copy = move || {
        let (mut node_at, mut edge_at) = (0, 0);
        for (paths, range) in runs {
            let nodes = paths.nodes_of_range(range.clone());
            let edges = paths.edges_of_range(range);
            topology.write_ids(nodes, &mut node_ids[node_at..]);
            edge_ids[edge_at..].iter_mut().zip(edges).for_each(|(id, &edge)| *id = i64::from(edge));
            (node_at, edge_at) = (node_at + nodes.len(), edge_at + edges.len());
        }
    };
    if num_nodes >= DETACH_FROM {
        py.detach(copy)
    } else {
        copy()
    }
    drop((node_guard, edge_guard));
    Ok((costs.into_pyarray(py), offsets.into_pyarray(py), node_array, edge_array, bounds))
}

/// Calls `numpy.empty`, which raises `MemoryError` where the C constructors would panic.
fn empty(py: Python<'_>, length: usize) -> PyResult<Array<'_, i64>> {
    static EMPTY: pyo3::sync::PyOnceLock<Py<PyAny>> = pyo3::sync::PyOnceLock::new();
    Ok(EMPTY.import(py, "numpy", "empty")?.call1((length, numpy::dtype::<i64>(py)))?.cast_into()?)
}

pub fn stats_row(stats: Stats) -> [f64; 5] {
    let Stats { tree_nodes, settled_nodes, guard_checks, phase1_seconds, phase2_seconds } = stats;
    [tree_nodes as f64, settled_nodes as f64, guard_checks as f64, phase1_seconds, phase2_seconds]
}
