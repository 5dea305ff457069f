//! A weighted graph, and the calls that run on it.

use std::sync::Arc;

use numpy::{IntoPyArray, PyArrayMethods, PyReadonlyArray1, ToPyArray};
use pyo3::prelude::*;

use super::interrupt::Signals;
use super::results::Array;
use super::search::{Limits, Search};
use super::topology::Topology;
use crate::base::memory::large_vec;
use crate::{Graph, GraphError, GraphOptions, Hierarchy, QueueKind, Router, Shortcuts, Sizes, Turn, TurnRules, join};

type Half<'py> = (Array<'py, u32>, Array<'py, u32>, Array<'py, f64>);
type HalfInput<'py> = (PyReadonlyArray1<'py, u32>, PyReadonlyArray1<'py, u32>, PyReadonlyArray1<'py, f64>);
/// The fields of [`Turn`].
type TurnColumns<'py> =
    (PyReadonlyArray1<'py, u32>, PyReadonlyArray1<'py, u32>, PyReadonlyArray1<'py, u32>, PyReadonlyArray1<'py, f64>);

#[pyclass(frozen, module = "kpaths._native")]
pub struct Core(pub Router);

/// A hierarchy without its graph, to guide one for other weights.
#[pyclass(frozen, module = "kpaths._native")]
pub struct Precedent(Arc<Hierarchy>);

impl Core {
    pub fn streets(&self) -> &Graph {
        self.0.graph().streets()
    }

    pub fn node(&self, node: u32) -> Result<u32, GraphError> {
        if (node as usize) < self.streets().num_nodes() { Ok(node) } else { Err(GraphError::Mismatch("node number")) }
    }

    pub fn nodes(&self, nodes: Vec<u32>) -> Result<Vec<u32>, GraphError> {
        nodes.into_iter().map(|node| self.node(node)).collect()
    }
}

#[pymethods]
impl Core {
    /// `two_way` lists the edges that go both ways; `None` means all.
    #[new]
    fn new(
        py: Python<'_>,
        topology: &Topology,
        weights: PyReadonlyArray1<f64>,
        two_way: Option<PyReadonlyArray1<u32>>,
        cheapest_only: bool,
        no_through: PyReadonlyArray1<u32>,
        potential: Option<PyReadonlyArray1<f64>>,
    ) -> PyResult<Self> {
        let potential = potential.map(|values| values.to_vec()).transpose()?;
        let (undirected, two_way) = (two_way.is_none(), two_way.map_or(Ok(Vec::new()), |edges| edges.to_vec())?);
        let options = GraphOptions { undirected, two_way, cheapest_only, no_through: no_through.to_vec()?, potential };
        let (topology, weights) = (Arc::clone(&topology.0), large_vec(weights.as_slice()?.iter().copied()));
        let build =
            |signals: &mut Signals| Graph::new_interruptible(topology, weights, options, &mut || signals.interrupted());
        Ok(Self(Router::new(Signals::during(py, build)??)))
    }

    /// `rows` is the nodes, the edges from, the edges to and the costs. It replaces any turns, and the hierarchy.
    fn with_turns(&self, py: Python<'_>, rows: TurnColumns, flags: [bool; 2], max_bytes: usize) -> PyResult<Self> {
        let columns = rows.0.as_slice()?.iter().zip(rows.1.as_slice()?).zip(rows.2.as_slice()?).zip(rows.3.as_slice()?);
        let rows = columns.map(|(((&at, &from), &to), &cost)| Turn { at, from, to, cost }).collect();
        let rules = TurnRules { rows, ban_unlisted: flags[0], u_turns: flags[1] };
        let streets = Arc::clone(self.0.graph().lanes().map_or(self.0.graph(), |lanes| lanes.streets()));
        let build = |signals: &mut Signals| Graph::with_turns(streets, rules, max_bytes, &mut || signals.interrupted());
        Ok(Self(Router::new(Signals::during(py, build)??)))
    }

    /// The nodes and the arcs that are searched.
    #[getter]
    fn size(&self) -> (usize, usize) {
        (self.0.graph().num_nodes(), self.0.graph().outgoing().num_arcs())
    }

    #[getter]
    fn nbytes(&self) -> usize {
        self.0.graph().bytes() + self.0.hierarchy().map_or(0, |hierarchy| hierarchy.bytes())
    }

    fn weights<'py>(&self, py: Python<'py>) -> Array<'py, f64> {
        self.streets().weights().to_pyarray(py)
    }

    /// NaN for an edge that is not in the graph.
    fn weights_of<'py>(&self, py: Python<'py>, edges: PyReadonlyArray1<i64>) -> PyResult<Array<'py, f64>> {
        let weight = |&edge: &i64| self.streets().weights().get(edge as usize).copied().unwrap_or(f64::NAN);
        Ok(edges.as_slice()?.iter().map(weight).collect::<Vec<_>>().into_pyarray(py))
    }

    #[getter]
    fn has_negative_weights(&self) -> bool {
        self.streets().potential().is_some()
    }

    #[getter]
    fn peers_worth_sharing(&self) -> usize {
        self.0.peers_worth_sharing()
    }

    fn potential<'py>(&self, py: Python<'py>) -> Option<Array<'py, f64>> {
        self.streets().potential().map(|values| values.to_pyarray(py))
    }

    fn pieces<'py>(&self, py: Python<'py>) -> Array<'py, u32> {
        py.detach(|| self.streets().pieces()).into_pyarray(py)
    }

    /// For the user's nodes, with or without the turns.
    fn reach_of_largest_piece<'py>(&self, py: Python<'py>, with_turns: bool) -> [Array<'py, bool>; 2] {
        let graph = if with_turns { self.0.graph() } else { self.streets() };
        py.detach(|| graph.reach_of_largest_piece()).map(|flags| flags[..self.streets().num_nodes()].to_pyarray(py))
    }

    fn connected_share(&self, py: Python<'_>) -> f64 {
        py.detach(|| self.streets().connected_share())
    }

    fn distances<'py>(&self, py: Python<'py>, source: u32, use_heap: bool) -> PyResult<Array<'py, f64>> {
        let (source, queue) = (self.node(source)?, if use_heap { QueueKind::Heap } else { QueueKind::Buckets });
        let result = Signals::during(py, |signals| self.0.distances(source, queue, &mut || signals.interrupted()))?;
        Ok(result.map_err(GraphError::from)?.into_pyarray(py))
    }

    fn search(&self, sources: Vec<u32>, targets: Vec<u32>, limits: &Limits) -> PyResult<Search> {
        Ok(Search::new(self.0.search(&self.nodes(sources)?, &self.nodes(targets)?, limits.0.clone())))
    }

    /// Set `i` is the paths from `sets[i]` on, and path `j` is the edges from `offsets[j]` on.
    fn path_sizes<'py>(
        &self,
        py: Python<'py>,
        sets: PyReadonlyArray1<i64>,
        costs: PyReadonlyArray1<f64>,
        offsets: PyReadonlyArray1<i64>,
        edges: PyReadonlyArray1<u32>,
    ) -> PyResult<Array<'py, f64>> {
        let (sets, costs, offsets, edges) =
            (sets.as_slice()?, costs.as_slice()?, offsets.as_slice()?, edges.as_slice()?);
        let weights = self.streets().weights();
        let cuts = |bounds: &[i64], end: usize| bounds.is_sorted() && bounds.iter().all(|&at| at as usize <= end);
        let fits = offsets.len() == costs.len() + 1 && cuts(sets, costs.len()) && cuts(offsets, edges.len());
        if !fits || edges.iter().any(|&edge| edge as usize >= weights.len()) {
            return Err(GraphError::Mismatch("list of paths").into());
        }
        let (mut sizes, mut found) = (Sizes::default(), Vec::with_capacity(costs.len()));
        for set in sets.windows(2) {
            let path = |at: usize| (costs[at], &edges[offsets[at] as usize..offsets[at + 1] as usize]);
            sizes.measure(weights, (set[0] as usize..set[1] as usize).map(path), &mut found);
            py.check_signals()?;
        }
        Ok(found.into_pyarray(py))
    }

    fn precedent(&self) -> Option<Precedent> {
        self.0.hierarchy().cloned().map(Precedent)
    }

    fn prepare(&self, py: Python<'_>, precedent: Option<&Precedent>, progress: Option<Py<PyAny>>) -> PyResult<Self> {
        let build = |signals: &mut Signals| {
            let (graph, report) = (self.0.graph(), &mut |done| signals.report(progress.as_ref(), done));
            match precedent.filter(|old| old.0.num_nodes() == graph.num_nodes()) {
                Some(old) => old.0.rebuild(graph, report),
                None => Hierarchy::build(graph, report),
            }
        };
        let hierarchy = Signals::during(py, build)?.map_err(GraphError::from)?;
        Ok(Self(self.0.with_hierarchy(hierarchy)))
    }

    fn hierarchy<'py>(&self, py: Python<'py>) -> Option<(Half<'py>, Half<'py>, usize)> {
        let export = |half: &Shortcuts| {
            let (first, nodes, weights) = half.to_arrays();
            (first.into_pyarray(py), nodes.into_pyarray(py), weights.into_pyarray(py))
        };
        let hierarchy = self.0.hierarchy()?;
        let [up, down] = hierarchy.halves();
        Some((export(&up), export(&down), hierarchy.core_arcs))
    }

    fn with_hierarchy(&self, up: HalfInput, down: HalfInput, core_arcs: usize) -> PyResult<Self> {
        let import = |half: HalfInput| -> PyResult<Shortcuts> {
            Ok(Shortcuts::from_arrays(half.0.as_slice()?, half.1.as_slice()?, half.2.as_slice()?)?)
        };
        let hierarchy = Hierarchy::new(self.0.graph().num_nodes(), import(up)?, import(down)?, core_arcs)?;
        Ok(Self(self.0.with_hierarchy(Some(hierarchy))))
    }
}

/// For each of `count` items, the least that the pairs join it to.
#[pyfunction]
pub fn join_pairs<'py>(
    py: Python<'py>,
    count: u32,
    ones: PyReadonlyArray1<u32>,
    others: PyReadonlyArray1<u32>,
) -> PyResult<Array<'py, u32>> {
    let (ones, others) = (ones.as_slice()?, others.as_slice()?);
    if ones.iter().chain(others).any(|&item| item >= count) {
        return Err(GraphError::Mismatch("item of a pair").into());
    }
    Ok(join(count as usize, ones.iter().copied().zip(others.iter().copied())).into_pyarray(py))
}
