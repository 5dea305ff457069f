"""A drop-in replacement for SciPy's `yen`, which reads a matrix as SciPy does and raises SciPy's errors."""

from __future__ import annotations

import operator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._base.errors import NegativeCycleError, QueryError
from .._base.extras import require
from .._base.types import Floats
from .._graph.graph import Graph
from .._read.edges import Edges
from .._read.objects import from_matrix
from .._search.results import PathSet

#: SciPy's mark for a node that is the source, or is not on the path.
_NO_PREDECESSOR = -9999


def yen(
    csgraph: Any,
    source: int,
    sink: int,
    K: int,
    *,
    directed: bool = True,
    return_predecessors: bool = False,
    unweighted: bool = False,
) -> Any:
    """As `scipy.sparse.csgraph.yen`: the costs of the `K` cheapest loopless paths, and predecessors on request.

    Args:
        csgraph: A square matrix, sparse or dense. `source` and `sink` are positions in it.
        directed: False lets each entry be used both ways.
        return_predecessors: Also return a row per path with each node's predecessor, or -9999.
        unweighted: Count hops.

    Raises:
        scipy.sparse.csgraph.NegativeCycleError: Some cycle has a negative total weight.

    >>> kpaths.compat.yen([[0, 1, 5], [0, 0, 1], [0, 0, 0]], 0, 2, K=3)
    array([2., 5.])
    """
    edges = _read_matrix(csgraph, directed)
    nodes = edges.nodes
    for name, node in (("source", source), ("sink", sink)):
        if operator.index(node) not in nodes:
            raise QueryError(f"{name} must have 0 <= {name} < {len(nodes)}, not {node}")
    weights = None if unweighted else _weights_as_in_scipy(edges)
    try:
        graph = Graph(
            edges.tails, edges.heads, weights, nodes=nodes, directed=bool(directed), parallel_edges="cheapest"
        )
    except NegativeCycleError as error:
        raise _negative_cycle_error(str(error)) from None
    paths = graph.k_shortest_paths(source, sink, K)
    if return_predecessors:
        return paths.costs, _predecessors(paths, len(nodes))
    return paths.costs


def _read_matrix(csgraph: Any, directed: bool) -> Edges:
    is_sparse = hasattr(csgraph, "tocoo")
    if not is_sparse and not np.ma.isMaskedArray(csgraph):
        # In a dense matrix, SciPy takes whatever is close to zero for no edge.
        csgraph = np.asarray(csgraph, dtype=np.float64)
        is_edge = np.isfinite(csgraph) & ~np.isclose(csgraph, 0)
        csgraph = np.where(is_edge, csgraph, 0.0)
    return from_matrix(csgraph, directed, summed_formats=["coo"])


def _weights_as_in_scipy(edges: Edges) -> Floats:
    """Converts and checks the weights in the three cases where SciPy and `Graph` differ.

    1. SciPy rounds a large integer to a float, where `Graph` refuses it.
    2. SciPy never uses an edge whose stored weight is NaN, so such an edge is closed.
    3. To SciPy, a negative edge from a node to itself is a negative cycle. `Graph` ignores such an edge.
    """
    weights: Floats = np.where(np.isnan(edges.weights), np.inf, edges.weights.astype(np.float64))
    is_negative_loop = (edges.tails == edges.heads) & (weights < 0)
    if is_negative_loop.any():
        node = edges.tails[is_negative_loop.argmax()]
        raise _negative_cycle_error(f"the graph has a negative cycle: {node} -> {node}")
    return weights


def _predecessors(paths: PathSet, num_nodes: int) -> NDArray[np.int32]:
    """Makes a row for each path, which holds for each node the node before it on that path."""
    predecessors = np.full((len(paths), num_nodes), _NO_PREDECESSOR, dtype=np.int32)
    for row, path in zip(predecessors, paths):
        row[path.nodes[1:]] = path.nodes[:-1]
    return predecessors


def _negative_cycle_error(message: str) -> Any:
    return require("scipy.sparse.csgraph", "yen").NegativeCycleError(message)
