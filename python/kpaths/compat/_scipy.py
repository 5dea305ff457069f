"""SciPy's `yen`."""

from __future__ import annotations

import operator
from typing import Any

import numpy as np

from .._base.errors import NegativeCycleError, QueryError
from .._base.extras import require
from .._graph.graph import Graph
from .._read.objects import from_matrix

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
    if not hasattr(csgraph, "tocoo") and not np.ma.isMaskedArray(csgraph):
        csgraph = np.asarray(csgraph, dtype=np.float64)
        # SciPy takes whatever is close to zero in a dense matrix for no edge.
        csgraph = np.where(np.isfinite(csgraph) & ~np.isclose(csgraph, 0), csgraph, 0.0)
    found = from_matrix(csgraph, directed, summed_formats=["coo"])
    nodes = found.nodes
    for name, node in (("source", source), ("sink", sink)):
        if operator.index(node) not in nodes:
            raise QueryError(f"{name} must have 0 <= {name} < {len(nodes)}, not {node}")
    # SciPy rounds large integers to floats, and never relaxes a stored NaN.
    weights = None if unweighted else np.where(np.isnan(found.weights), np.inf, found.weights.astype(np.float64))
    if weights is not None and len(loops := found.tails[(found.tails == found.heads) & (weights < 0)]):
        raise _negative_cycle(f"the graph has a negative cycle: {loops[0]} -> {loops[0]}")
    try:
        graph = Graph(
            found.tails, found.heads, weights, nodes=nodes, directed=bool(directed), parallel_edges="cheapest"
        )
    except NegativeCycleError as error:
        raise _negative_cycle(str(error)) from None
    paths = graph.k_shortest_paths(source, sink, K)
    if not return_predecessors:
        return paths.costs
    predecessors = np.full((len(paths), len(nodes)), _NO_PREDECESSOR, dtype=np.int32)
    for row, path in zip(predecessors, paths):
        row[path.nodes[1:]] = path.nodes[:-1]
    return paths.costs, predecessors


def _negative_cycle(message: str) -> Any:
    return require("scipy.sparse.csgraph", "yen").NegativeCycleError(message)
