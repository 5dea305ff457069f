//! Paths and statistics, in the form in which Python receives them.

use std::ops::Range;

use numpy::{Element, IntoPyArray, PyArray1, PyArrayMethods};
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;

use crate::{Paths, Stats, Topology};

pub type Array<'py, T> = Bound<'py, PyArray1<T>>;
/// An array as a field of a class, which outlives the call that made it.
pub type OwnedArray<T> = Py<PyArray1<T>>;

/// From this many nodes on, copying them takes long enough to let other Python threads run meanwhile.
const DETACH_FROM: usize = 1 << 16;

/// Paths in flat arrays, as the package's `PathSet` describes them.
#[pyclass(frozen, get_all, module = "kpaths._native")]
pub struct PathArrays {
    costs: OwnedArray<f64>,
    offsets: OwnedArray<i64>,
    /// The ids that the topology was built from.
    nodes: OwnedArray<i64>,
    edges: OwnedArray<i64>,
    /// Absent if each path's bound is its cost.
    lower_bounds: Option<OwnedArray<f64>>,
}

/// Consecutive paths of one store.
#[derive(Clone)]
pub struct PathRange<'a> {
    pub store: &'a Paths,
    pub range: Range<usize>,
}

impl PathArrays {
    /// Copies the paths of all the ranges in turn.
    pub fn join<'a>(
        py: Python<'_>,
        topology: &Topology,
        ranges: impl Iterator<Item = PathRange<'a>> + Clone + Send,
    ) -> PyResult<Py<Self>> {
        let mut costs = Vec::new();
        let mut offsets = vec![0];
        let mut num_nodes = 0;
        for PathRange { store, range } in ranges.clone() {
            costs.extend_from_slice(&store.costs()[range.clone()]);
            offsets.reserve(range.len());
            for path in range {
                num_nodes += store.nodes(path).len();
                offsets.push(num_nodes as i64);
            }
        }

        let nodes = uninitialised_ids(py, num_nodes)?;
        let edges = uninitialised_ids(py, num_nodes - costs.len())?;
        {
            let mut node_guard = nodes.readwrite();
            let mut edge_guard = edges.readwrite();
            let node_ids = node_guard.as_slice_mut()?;
            let edge_ids = edge_guard.as_slice_mut()?;
            let ranges = ranges.clone();
            let copy = move || copy_ids(topology, ranges, node_ids, edge_ids);
            if num_nodes >= DETACH_FROM {
                py.detach(copy);
            } else {
                copy();
            }
        }

        let arrays = Self {
            costs: owned_array(py, costs),
            offsets: owned_array(py, offsets),
            nodes: nodes.unbind(),
            edges: edges.unbind(),
            lower_bounds: lower_bounds(ranges).map(|bounds| owned_array(py, bounds)),
        };
        Py::new(py, arrays)
    }
}

fn copy_ids<'a>(
    topology: &Topology,
    ranges: impl Iterator<Item = PathRange<'a>>,
    node_ids: &mut [i64],
    edge_ids: &mut [i64],
) {
    let mut nodes_written = 0;
    let mut edges_written = 0;
    for PathRange { store, range } in ranges {
        let nodes = store.nodes_of_range(range.clone());
        topology.write_ids(nodes, &mut node_ids[nodes_written..]);
        nodes_written += nodes.len();

        let edges = store.edges_of_range(range);
        for (id, &edge) in edge_ids[edges_written..].iter_mut().zip(edges) {
            *id = i64::from(edge);
        }
        edges_written += edges.len();
    }
}

/// Each path's lower bound, unless no path is in doubt.
fn lower_bounds<'a>(ranges: impl Iterator<Item = PathRange<'a>> + Clone) -> Option<Vec<f64>> {
    if !ranges.clone().any(|paths| paths.store.has_doubts()) {
        return None;
    }
    let mut bounds = Vec::new();
    for PathRange { store, range } in ranges {
        bounds.extend(range.map(|path| store.lower_bound(path)));
    }
    Some(bounds)
}

/// Calls `numpy.empty`. That uses huge pages if it can, and raises `MemoryError` where the C constructors would panic.
fn uninitialised_ids(py: Python<'_>, length: usize) -> PyResult<Array<'_, i64>> {
    static EMPTY: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
    let array = EMPTY.import(py, "numpy", "empty")?.call1((length, numpy::dtype::<i64>(py)))?;
    Ok(array.cast_into()?)
}

/// Hands a vector over to NumPy, without copying it.
pub fn owned_array<T: Element>(py: Python<'_>, values: Vec<T>) -> OwnedArray<T> {
    values.into_pyarray(py).unbind()
}

/// One query's [`Stats`].
#[pyclass(frozen, get_all, module = "kpaths._native")]
pub struct SearchStats {
    tree_nodes: usize,
    settled_nodes: usize,
    guard_checks: usize,
    phase1_seconds: f64,
    phase2_seconds: f64,
}

impl From<Stats> for SearchStats {
    fn from(stats: Stats) -> Self {
        let Stats { tree_nodes, settled_nodes, guard_checks, phase1_seconds, phase2_seconds } = stats;
        Self { tree_nodes, settled_nodes, guard_checks, phase1_seconds, phase2_seconds }
    }
}
