//! A prepared graph's hierarchy, in the forms that Python holds.

use std::sync::Arc;

use numpy::IntoPyArray;
use pyo3::prelude::*;

use super::results::OwnedArray;
use crate::Hierarchy;

/// A hierarchy without its graph. Preparing the same graph with other weights is quicker when it can follow one.
#[pyclass(frozen, module = "kpaths._native")]
pub struct Precedent {
    pub hierarchy: Arc<Hierarchy>,
}

/// A copy of a hierarchy, for saving. The upward and the downward arcs are each in compressed sparse rows.
#[pyclass(frozen, get_all, module = "kpaths._native")]
pub struct HierarchyArrays {
    up_first: OwnedArray<u32>,
    up_nodes: OwnedArray<u32>,
    up_weights: OwnedArray<f64>,
    down_first: OwnedArray<u32>,
    down_nodes: OwnedArray<u32>,
    down_weights: OwnedArray<f64>,
    core_arcs: usize,
}

impl HierarchyArrays {
    pub fn new(py: Python<'_>, hierarchy: &Hierarchy) -> Self {
        let [up, down] = hierarchy.halves();
        let (up_first, up_nodes, up_weights) = up.to_arrays();
        let (down_first, down_nodes, down_weights) = down.to_arrays();
        Self {
            up_first: up_first.into_pyarray(py).unbind(),
            up_nodes: up_nodes.into_pyarray(py).unbind(),
            up_weights: up_weights.into_pyarray(py).unbind(),
            down_first: down_first.into_pyarray(py).unbind(),
            down_nodes: down_nodes.into_pyarray(py).unbind(),
            down_weights: down_weights.into_pyarray(py).unbind(),
            core_arcs: hierarchy.core_arcs,
        }
    }
}
