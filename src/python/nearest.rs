//! The nearest of some points, in a plane or in space.

use numpy::{IntoPyArray, PyReadonlyArray1};
use pyo3::prelude::*;
use rstar::RTree;
use rstar::primitives::GeomWithData;

use super::interrupt::Signals;
use super::results::Array;

type Tree<const N: usize> = RTree<GeomWithData<[f64; N], u32>>;

enum Index {
    Plane(Tree<2>),
    Space(Tree<3>),
}

#[pyclass(frozen, module = "kpaths._native")]
pub struct Points(Index);

#[pymethods]
impl Points {
    /// Each point's two coordinates in turn, or its three. The squares of their distances must be finite.
    #[new]
    fn new(py: Python<'_>, flat: PyReadonlyArray1<f64>, in_space: bool) -> PyResult<Self> {
        let flat = flat.as_slice()?;
        Ok(Self(py.detach(|| if in_space { Index::Space(build(flat)) } else { Index::Plane(build(flat)) })))
    }

    /// For each of these points, the position of the nearest one here, or -1 if there are none.
    fn nearest<'py>(&self, py: Python<'py>, flat: PyReadonlyArray1<f64>) -> PyResult<Array<'py, i64>> {
        let flat = flat.as_slice()?;
        let found = Signals::during(py, |signals| match &self.0 {
            Index::Plane(tree) => search(tree, flat, signals),
            Index::Space(tree) => search(tree, flat, signals),
        })?;
        Ok(found.into_pyarray(py))
    }
}

fn build<const N: usize>(flat: &[f64]) -> Tree<N> {
    RTree::bulk_load(flat.as_chunks().0.iter().zip(0..).map(|(&point, at)| GeomWithData::new(point, at)).collect())
}

fn search<const N: usize>(tree: &Tree<N>, flat: &[f64], signals: &mut Signals) -> Vec<i64> {
    let points = flat.as_chunks().0.iter().take_while(|_| !signals.interrupted());
    points.map(|&point| tree.nearest_neighbor(point).map_or(-1, |found| i64::from(found.data))).collect()
}
