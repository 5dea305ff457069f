//! The nearest of some points, in a plane or in space, by an R*-tree from the `rstar` crate.

use numpy::{IntoPyArray, PyReadonlyArray1};
use pyo3::prelude::*;
use rstar::RTree;
use rstar::primitives::GeomWithData;

use super::interrupt::Signals;
use super::results::Array;

/// Points of `N` coordinates, each with its position in the array that they came from.
type PointTree<const N: usize> = RTree<GeomWithData<[f64; N], u32>>;

enum AnyPointTree {
    Plane(PointTree<2>),
    Space(PointTree<3>),
}

#[pyclass(frozen, module = "kpaths._native")]
pub struct Points {
    tree: AnyPointTree,
}

#[pymethods]
impl Points {
    /// `coordinates` has x and y for each point in turn, and z too if `in_space`. The squares of the distances between
    /// the points must be finite.
    #[new]
    #[pyo3(signature = (coordinates, *, in_space))]
    fn new(py: Python<'_>, coordinates: PyReadonlyArray1<f64>, in_space: bool) -> PyResult<Self> {
        let coordinates = coordinates.as_slice()?;
        let tree = if in_space {
            AnyPointTree::Space(py.detach(|| build(coordinates)))
        } else {
            AnyPointTree::Plane(py.detach(|| build(coordinates)))
        };
        Ok(Self { tree })
    }

    /// For each point in `coordinates`, the position of the nearest point in the tree, or -1 if the tree is empty.
    fn nearest<'py>(&self, py: Python<'py>, coordinates: PyReadonlyArray1<f64>) -> PyResult<Array<'py, i64>> {
        let coordinates = coordinates.as_slice()?;
        let positions = Signals::during(py, |signals| match &self.tree {
            AnyPointTree::Plane(tree) => search(tree, coordinates, signals),
            AnyPointTree::Space(tree) => search(tree, coordinates, signals),
        })?;
        Ok(positions.into_pyarray(py))
    }
}

fn build<const N: usize>(coordinates: &[f64]) -> PointTree<N> {
    let (points, _) = coordinates.as_chunks();
    let numbered = points.iter().zip(0..).map(|(&point, position)| GeomWithData::new(point, position));
    RTree::bulk_load(numbered.collect())
}

fn search<const N: usize>(tree: &PointTree<N>, coordinates: &[f64], signals: &mut Signals) -> Vec<i64> {
    let (points, _) = coordinates.as_chunks();
    let mut positions = Vec::with_capacity(points.len());
    for &point in points {
        if signals.interrupted() {
            break;
        }
        let nearest = tree.nearest_neighbor(point);
        positions.push(nearest.map_or(-1, |nearest| i64::from(nearest.data)));
    }
    positions
}
