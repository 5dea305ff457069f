//! A weighted graph, and the calls that run on it.

use std::sync::Arc;

use numpy::{IntoPyArray, PyArrayMethods, PyReadonlyArray1, ToPyArray};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use super::hierarchy::{HierarchyArrays, Precedent};
use super::interrupt::Signals;
use super::options::SearchOptions;
use super::results::{Array, OwnedArray};
use super::search::PySearch;
use super::topology::PyTopology;
use crate::base::memory::large_vec;
use crate::{Graph, GraphError, GraphOptions, Hierarchy, QueueKind, Router, Shortcuts, Sizes, Turn, TurnRules, join};

/// The compiled part of a Python `Graph`. It speaks of nodes by their numbers, and never changes.
#[pyclass(frozen, module = "kpaths._native")]
pub struct Core {
    pub router: Router,
}

/// How each of the user's nodes stands to the graph's largest strongly connected piece.
#[pyclass(frozen, get_all, module = "kpaths._native")]
pub struct ReachFlags {
    /// Whether the node has a path to that piece.
    leads_in: OwnedArray<bool>,
    /// Whether that piece has a path to the node.
    is_reached: OwnedArray<bool>,
}

impl Core {
    /// The graph that the user made, without any expansion for turns.
    pub fn user_graph(&self) -> &Graph {
        self.router.graph().user_graph()
    }

    /// Refuses a number that is not a node's, which would make the core panic.
    pub fn check_node(&self, node: u32) -> Result<(), GraphError> {
        if node as usize >= self.user_graph().num_nodes() {
            return Err(GraphError::Mismatch("node number"));
        }
        Ok(())
    }

    pub fn check_nodes(&self, nodes: &[u32]) -> Result<(), GraphError> {
        nodes.iter().try_for_each(|&node| self.check_node(node))
    }

    /// The same for the ends of pairs, each of which is a node or one of the job's sets.
    pub fn check_ends(&self, ends: &[u32], num_sets: usize) -> Result<(), GraphError> {
        let num_ends = self.user_graph().num_nodes() + num_sets;
        if ends.iter().any(|&end| end as usize >= num_ends) {
            return Err(GraphError::Mismatch("node number"));
        }
        Ok(())
    }

    /// Copies the sets of nodes that serve as the ends of a job's paths.
    pub fn checked_sets(&self, sets: &[PyReadonlyArray1<u32>]) -> PyResult<Vec<Vec<u32>>> {
        let mut checked = Vec::with_capacity(sets.len());
        for set in sets {
            let nodes = set.to_vec()?;
            self.check_nodes(&nodes)?;
            checked.push(nodes);
        }
        Ok(checked)
    }
}

#[pymethods]
impl Core {
    /// `two_way` lists the edges that go both ways, and `None` means all. See [`GraphOptions`] for the rest.
    #[new]
    #[pyo3(signature = (topology, weights, *, two_way, cheapest_only, no_through, potential))]
    fn new(
        py: Python<'_>,
        topology: &PyTopology,
        weights: PyReadonlyArray1<f64>,
        two_way: Option<PyReadonlyArray1<u32>>,
        cheapest_only: bool,
        no_through: PyReadonlyArray1<u32>,
        potential: Option<PyReadonlyArray1<f64>>,
    ) -> PyResult<Self> {
        let mut options = GraphOptions { cheapest_only, no_through: no_through.to_vec()?, ..GraphOptions::default() };
        match two_way {
            Some(edges) => options.two_way = edges.to_vec()?,
            None => options.undirected = true,
        }
        if let Some(values) = potential {
            options.potential = Some(values.to_vec()?);
        }
        let topology = Arc::clone(&topology.shared);
        let weights = large_vec(weights.as_slice()?.iter().copied());
        let graph = Signals::during(py, |signals| {
            Graph::new_interruptible(topology, weights, options, &mut || signals.interrupted())
        })??;
        Ok(Self { router: Router::new(graph) })
    }

    /// The same graph with these turns in place of any that it has, and without a hierarchy.
    ///
    /// The four arrays have a row for each [`Turn`]. The expanded graph may take at most `max_bytes`.
    #[pyo3(signature = (*, at, from_edges, to_edges, costs, ban_unlisted, u_turns, max_bytes))]
    #[expect(clippy::too_many_arguments, reason = "Python gives them by keyword")]
    fn with_turns(
        &self,
        py: Python<'_>,
        at: PyReadonlyArray1<u32>,
        from_edges: PyReadonlyArray1<u32>,
        to_edges: PyReadonlyArray1<u32>,
        costs: PyReadonlyArray1<f64>,
        ban_unlisted: bool,
        u_turns: bool,
        max_bytes: usize,
    ) -> PyResult<Self> {
        let at = at.as_slice()?;
        let from_edges = from_edges.as_slice()?;
        let to_edges = to_edges.as_slice()?;
        let costs = costs.as_slice()?;
        if [from_edges.len(), to_edges.len(), costs.len()] != [at.len(); 3] {
            return Err(GraphError::Mismatch("table of turns").into());
        }
        let turn = |row: usize| Turn { at: at[row], from: from_edges[row], to: to_edges[row], cost: costs[row] };
        let rules = TurnRules { rows: (0..at.len()).map(turn).collect(), ban_unlisted, u_turns };
        let user_graph = match self.router.graph().line_graph() {
            Some(line_graph) => Arc::clone(line_graph.user_graph()),
            None => Arc::clone(self.router.graph()),
        };
        let graph = Signals::during(py, |signals| {
            Graph::with_turns(user_graph, rules, max_bytes, &mut || signals.interrupted())
        })??;
        Ok(Self { router: Router::new(graph) })
    }

    /// The nodes of the graph that is searched. With turns, these are more than the user's.
    #[getter]
    fn num_searched_nodes(&self) -> usize {
        self.router.graph().num_nodes()
    }

    /// The arcs of the graph that is searched. A two-way edge makes two. With turns, each allowed turn is an arc.
    #[getter]
    fn num_searched_arcs(&self) -> usize {
        self.router.graph().outgoing().num_arcs()
    }

    #[getter]
    fn nbytes(&self) -> usize {
        let hierarchy_bytes = self.router.hierarchy().map_or(0, |hierarchy| hierarchy.bytes());
        self.router.graph().bytes() + hierarchy_bytes
    }

    /// A copy of every edge's weight.
    fn weights<'py>(&self, py: Python<'py>) -> Array<'py, f64> {
        self.user_graph().weights().to_pyarray(py)
    }

    /// The weights of these edges, with NaN for an edge that is not in the graph.
    fn weights_of<'py>(&self, py: Python<'py>, edges: PyReadonlyArray1<i64>) -> PyResult<Array<'py, f64>> {
        let weights = self.user_graph().weights();
        let weight_of = |&edge: &i64| weights.get(edge as usize).copied().unwrap_or(f64::NAN);
        let selected: Vec<f64> = edges.as_slice()?.iter().map(weight_of).collect();
        Ok(selected.into_pyarray(py))
    }

    #[getter]
    fn has_negative_weights(&self) -> bool {
        self.user_graph().potential().is_some()
    }

    /// See [`Router::peers_worth_sharing`].
    #[getter]
    fn peers_worth_sharing(&self) -> usize {
        self.router.peers_worth_sharing()
    }

    /// Each node's potential, if some weight is negative.
    fn potential<'py>(&self, py: Python<'py>) -> Option<Array<'py, f64>> {
        self.user_graph().potential().map(|values| values.to_pyarray(py))
    }

    /// See [`Graph::weak_components`].
    fn pieces<'py>(&self, py: Python<'py>) -> Array<'py, u32> {
        py.detach(|| self.user_graph().weak_components()).into_pyarray(py)
    }

    /// See [`ReachFlags`]. Without `obey_turns`, every turn counts as allowed.
    #[pyo3(signature = (*, obey_turns))]
    fn reach_of_largest_piece(&self, py: Python<'_>, obey_turns: bool) -> ReachFlags {
        let graph = if obey_turns { self.router.graph() } else { self.user_graph() };
        let [leads_in, is_reached] = py.detach(|| graph.reach_of_largest_component());
        // The user's nodes come first among those of an expanded graph.
        let num_nodes = self.user_graph().num_nodes();
        ReachFlags {
            leads_in: leads_in[..num_nodes].to_pyarray(py).unbind(),
            is_reached: is_reached[..num_nodes].to_pyarray(py).unbind(),
        }
    }

    /// See [`Graph::connected_share`].
    fn connected_share(&self, py: Python<'_>) -> f64 {
        py.detach(|| self.user_graph().connected_share())
    }

    /// Every node's distance from `source`. The `queue` is the paper's "buckets", or a "heap" to compare them with.
    #[pyo3(signature = (source, *, queue = "buckets"))]
    fn distances<'py>(&self, py: Python<'py>, source: u32, queue: &str) -> PyResult<Array<'py, f64>> {
        self.check_node(source)?;
        let queue = match queue {
            "buckets" => QueueKind::Buckets,
            "heap" => QueueKind::Heap,
            other => return Err(PyValueError::new_err(format!("unknown queue {other:?}"))),
        };
        let result =
            Signals::during(py, |signals| self.router.distances(source, queue, &mut || signals.interrupted()))?;
        Ok(result.map_err(GraphError::from)?.into_pyarray(py))
    }

    /// Starts a query from any of `sources` to any of `targets`. Nothing is searched until paths are taken from it.
    #[pyo3(signature = (*, sources, targets, options))]
    fn search(&self, sources: Vec<u32>, targets: Vec<u32>, options: &SearchOptions) -> PyResult<PySearch> {
        self.check_nodes(&sources)?;
        self.check_nodes(&targets)?;
        Ok(PySearch::new(self.router.search(&sources, &targets, options.options.clone())))
    }

    /// The size factor of each path within its set.
    ///
    /// Set `i` has the paths from `set_offsets[i]` up to the next offset. Path `j` costs `costs[j]`, and has the
    /// `edges` from `edge_offsets[j]` up to the next offset.
    #[pyo3(signature = (*, set_offsets, costs, edge_offsets, edges))]
    fn path_sizes<'py>(
        &self,
        py: Python<'py>,
        set_offsets: PyReadonlyArray1<i64>,
        costs: PyReadonlyArray1<f64>,
        edge_offsets: PyReadonlyArray1<i64>,
        edges: PyReadonlyArray1<u32>,
    ) -> PyResult<Array<'py, f64>> {
        let set_offsets = set_offsets.as_slice()?;
        let costs = costs.as_slice()?;
        let edge_offsets = edge_offsets.as_slice()?;
        let edges = edges.as_slice()?;
        let weights = self.user_graph().weights();
        let is_consistent = edge_offsets.len() == costs.len() + 1
            && are_offsets_within(set_offsets, costs.len())
            && are_offsets_within(edge_offsets, edges.len())
            && edges.iter().all(|&edge| (edge as usize) < weights.len());
        if !is_consistent {
            return Err(GraphError::Mismatch("list of paths").into());
        }

        let cost_and_edges = |path: usize| {
            let places = edge_offsets[path] as usize..edge_offsets[path + 1] as usize;
            (costs[path], &edges[places])
        };
        let mut sizes = Sizes::default();
        let mut factors = Vec::with_capacity(costs.len());
        for bounds in set_offsets.windows(2) {
            let paths = bounds[0] as usize..bounds[1] as usize;
            sizes.measure(weights, paths.map(cost_and_edges), &mut factors);
            py.check_signals()?;
        }
        Ok(factors.into_pyarray(py))
    }

    #[getter]
    fn has_hierarchy(&self) -> bool {
        self.router.hierarchy().is_some()
    }

    fn precedent(&self) -> Option<Precedent> {
        self.router.hierarchy().map(|hierarchy| Precedent { hierarchy: Arc::clone(hierarchy) })
    }

    /// The same graph with a hierarchy, or without one if the builder gave up. `progress` is told the nodes done.
    #[pyo3(signature = (*, precedent, progress))]
    fn prepare(&self, py: Python<'_>, precedent: Option<&Precedent>, progress: Option<Py<PyAny>>) -> PyResult<Self> {
        let graph = self.router.graph();
        let precedent = precedent.filter(|precedent| precedent.hierarchy.num_nodes() == graph.num_nodes());
        let result = Signals::during(py, |signals| {
            let report = &mut |done| signals.report(progress.as_ref(), done);
            match precedent {
                Some(precedent) => precedent.hierarchy.rebuild(graph, report),
                None => Hierarchy::build(graph, report),
            }
        })?;
        let hierarchy = result.map_err(GraphError::from)?;
        Ok(Self { router: self.router.with_hierarchy(hierarchy) })
    }

    fn hierarchy(&self, py: Python<'_>) -> Option<HierarchyArrays> {
        self.router.hierarchy().map(|hierarchy| HierarchyArrays::new(py, hierarchy))
    }

    /// The same graph with a hierarchy that was saved. The arguments are the fields of [`HierarchyArrays`].
    #[pyo3(signature = (*, up_first, up_nodes, up_weights, down_first, down_nodes, down_weights, core_arcs))]
    #[expect(clippy::too_many_arguments, reason = "Python gives them by keyword")]
    fn with_hierarchy(
        &self,
        up_first: PyReadonlyArray1<u32>,
        up_nodes: PyReadonlyArray1<u32>,
        up_weights: PyReadonlyArray1<f64>,
        down_first: PyReadonlyArray1<u32>,
        down_nodes: PyReadonlyArray1<u32>,
        down_weights: PyReadonlyArray1<f64>,
        core_arcs: usize,
    ) -> PyResult<Self> {
        let up = Shortcuts::from_arrays(up_first.as_slice()?, up_nodes.as_slice()?, up_weights.as_slice()?)?;
        let down = Shortcuts::from_arrays(down_first.as_slice()?, down_nodes.as_slice()?, down_weights.as_slice()?)?;
        let hierarchy = Hierarchy::new(self.router.graph().num_nodes(), up, down, core_arcs)?;
        Ok(Self { router: self.router.with_hierarchy(Some(hierarchy)) })
    }
}

/// Whether these offsets cut an array of `length` items into consecutive parts.
fn are_offsets_within(offsets: &[i64], length: usize) -> bool {
    offsets.is_sorted() && offsets.iter().all(|&offset| offset as usize <= length)
}

/// Joins `ones[i]` to `others[i]` for every `i`, by union-find. Returns, for each of the `count` items, the least
/// item of its group.
#[pyfunction]
#[pyo3(signature = (*, count, ones, others))]
pub fn join_pairs<'py>(
    py: Python<'py>,
    count: u32,
    ones: PyReadonlyArray1<u32>,
    others: PyReadonlyArray1<u32>,
) -> PyResult<Array<'py, u32>> {
    let ones = ones.as_slice()?;
    let others = others.as_slice()?;
    if ones.iter().chain(others).any(|&item| item >= count) {
        return Err(GraphError::Mismatch("item of a pair").into());
    }
    let pairs = ones.iter().copied().zip(others.iter().copied());
    Ok(join(count as usize, pairs).into_pyarray(py))
}
