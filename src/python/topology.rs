//! Node numbering and edge ends.

use std::sync::Arc;

use numpy::{IntoPyArray, PyReadonlyArray1, ToPyArray};
use pyo3::prelude::*;

use super::results::Array;

#[pyclass(frozen, module = "kpaths._native")]
pub struct Topology(pub Arc<crate::Topology>);

#[pymethods]
impl Topology {
    /// Holds the GIL, so that no other thread can change the arrays between two passes over them.
    #[new]
    fn new(
        py: Python<'_>,
        tails: PyReadonlyArray1<i64>,
        heads: PyReadonlyArray1<i64>,
        isolated: PyReadonlyArray1<i64>,
    ) -> PyResult<Self> {
        let (ends, mut signals) = ([tails.as_slice()?, heads.as_slice()?], Ok(()));
        let topology = crate::Topology::new_interruptible(ends, isolated.as_slice()?, &mut || {
            signals = py.check_signals();
            signals.is_err()
        });
        signals?;
        Ok(Self(Arc::new(topology?)))
    }

    #[getter]
    fn num_nodes(&self) -> usize {
        self.0.num_nodes()
    }

    #[getter]
    fn num_edges(&self) -> usize {
        self.0.num_edges()
    }

    fn ids<'py>(&self, py: Python<'py>) -> Array<'py, i64> {
        let nodes: Vec<u32> = (0..self.0.num_nodes() as u32).collect();
        let mut ids = vec![0; nodes.len()];
        self.0.write_ids(&nodes, &mut ids);
        ids.into_pyarray(py)
    }

    /// The node numbers at the tail and at the head of every edge.
    fn ends<'py>(&self, py: Python<'py>) -> (Array<'py, u32>, Array<'py, u32>) {
        (self.0.tails().to_pyarray(py), self.0.heads().to_pyarray(py))
    }

    fn ends_of(&self, edge: usize) -> Option<(u32, u32)> {
        self.0.tails().get(edge).copied().zip(self.0.heads().get(edge).copied())
    }

    fn locate(&self, id: i64) -> Option<u32> {
        self.0.locate(id)
    }

    /// The number of each id, or -1.
    fn locate_all<'py>(&self, py: Python<'py>, ids: PyReadonlyArray1<i64>) -> PyResult<Array<'py, i64>> {
        let numbers = ids.as_slice()?.iter().map(|&id| self.0.locate(id).map_or(-1, i64::from));
        Ok(numbers.collect::<Vec<_>>().into_pyarray(py))
    }
}
