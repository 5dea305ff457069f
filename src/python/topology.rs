//! Node numbering and edge ends.

use std::sync::Arc;

use numpy::{IntoPyArray, PyReadonlyArray1, ToPyArray};
use pyo3::prelude::*;

use super::results::Array;
use crate::Topology;

/// Graphs that differ only in their weights share one topology.
#[pyclass(frozen, name = "Topology", module = "kpaths._native")]
pub struct PyTopology {
    pub shared: Arc<Topology>,
}

#[pymethods]
impl PyTopology {
    /// All three arrays hold node ids. The `isolated` ones are in the graph even if no edge touches them.
    ///
    /// This holds the GIL, so that no other thread can change the arrays between two passes over them.
    #[new]
    #[pyo3(signature = (tails, heads, *, isolated))]
    fn new(
        py: Python<'_>,
        tails: PyReadonlyArray1<i64>,
        heads: PyReadonlyArray1<i64>,
        isolated: PyReadonlyArray1<i64>,
    ) -> PyResult<Self> {
        let ends = [tails.as_slice()?, heads.as_slice()?];
        let mut signal = Ok(());
        let topology = Topology::new_interruptible(ends, isolated.as_slice()?, &mut || {
            signal = py.check_signals();
            signal.is_err()
        });
        signal?;
        Ok(Self { shared: Arc::new(topology?) })
    }

    #[getter]
    fn num_nodes(&self) -> usize {
        self.shared.num_nodes()
    }

    #[getter]
    fn num_edges(&self) -> usize {
        self.shared.num_edges()
    }

    /// Every node's id, in order of node number.
    fn ids<'py>(&self, py: Python<'py>) -> Array<'py, i64> {
        let nodes: Vec<u32> = (0..self.shared.num_nodes() as u32).collect();
        let mut ids = vec![0; nodes.len()];
        self.shared.write_ids(&nodes, &mut ids);
        ids.into_pyarray(py)
    }

    /// The node numbers at the tail and at the head of every edge.
    fn ends<'py>(&self, py: Python<'py>) -> (Array<'py, u32>, Array<'py, u32>) {
        (self.shared.tails().to_pyarray(py), self.shared.heads().to_pyarray(py))
    }

    /// The node numbers at an edge's tail and head, or `None` if there is no such edge.
    fn ends_of(&self, edge: usize) -> Option<(u32, u32)> {
        let tail = *self.shared.tails().get(edge)?;
        let head = *self.shared.heads().get(edge)?;
        Some((tail, head))
    }

    /// The number of the node with this id.
    fn locate(&self, id: i64) -> Option<u32> {
        self.shared.locate(id)
    }

    /// The node number for each id, or -1 for an id that is not in the graph.
    fn locate_all<'py>(&self, py: Python<'py>, ids: PyReadonlyArray1<i64>) -> PyResult<Array<'py, i64>> {
        let numbers = ids.as_slice()?.iter().map(|&id| self.shared.locate(id).map_or(-1, i64::from));
        Ok(numbers.collect::<Vec<_>>().into_pyarray(py))
    }
}
