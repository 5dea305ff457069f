"""Drop-in replacements for NetworkX's `shortest_simple_paths` and OSMnx's `k_shortest_paths`.

Each call converts the NetworkX graph anew, since that may have changed since the last call.
"""

from __future__ import annotations

import itertools
import math
import warnings
from collections.abc import Callable, Hashable, Iterator
from typing import Any, NamedTuple

import numpy as np

from .. import _native
from .._base.errors import GraphError, show
from .._base.extras import require
from .._base.types import Floats, Ids
from .._graph.graph import Graph
from .._network.assembly import Network, weigh
from .._network.layout import Layout
from .._network.nodes import Nodes, object_array
from .._network.weights import as_weights
from .._search.results import Path

#: Takes a tail, a head and `G[tail][head]`, and returns the weight from one to the other, or None to hide the edge.
_WeightFunction = Callable[[Any, Any, Any], Any]


def shortest_simple_paths(G: Any, source: Hashable, target: Hashable, weight: Any = None) -> Iterator[list[Any]]:
    """As `networkx.shortest_simple_paths`: every loopless path as a list of nodes, cheapest first.

    Args:
        weight: An edge attribute, which is 1 where it is missing; a function `(u, v, data)`; or None to count hops.

    Raises:
        networkx.NodeNotFound: An end is not in the graph. It is raised when the first path is asked for.
        networkx.NetworkXNoPath: There is no path. It is raised at the same point.
        networkx.NetworkXNotImplemented: For a multigraph.

    >>> import networkx as nx
    >>> list(kpaths.compat.shortest_simple_paths(nx.cycle_graph(5), 0, 2))
    [[0, 1, 2], [0, 4, 3, 2]]
    """
    if G.is_multigraph():
        nx = require("networkx", "This function")
        raise nx.NetworkXNotImplemented("not implemented for multigraph type")
    if weight is None:
        return _node_lists(G, source, target, lambda tail, head, data: 1)
    if callable(weight):
        return _node_lists(G, source, target, weight)
    return _node_lists(G, source, target, lambda tail, head, data: data.get(weight, 1))


def k_shortest_paths(G: Any, orig: Hashable, dest: Hashable, k: int, *, weight: str = "length") -> Iterator[list[Any]]:
    """As `osmnx.routing.k_shortest_paths`: up to `k` lists of nodes, over the cheapest of parallel edges.

    Args:
        weight: The edge attribute to minimise. Where it is missing it counts as 1, with a warning.

    Raises:
        networkx.NodeNotFound: An end is not in the graph. It is raised when the first path is asked for.
        networkx.NetworkXNoPath: There is no path. It is raised at the same point.

    >>> import networkx as nx
    >>> list(kpaths.compat.k_shortest_paths(nx.MultiDiGraph([(0, 1, {"length": 5})]), 0, 1, 3))
    [[0, 1]]
    """
    for *_, value in G.edges(data=weight):
        if value is None or value != value:  # Only NaN differs from itself.
            warnings.warn(f"The attribute {weight!r} is missing or null on some edges.", stacklevel=2)
            break
    is_multigraph = G.is_multigraph()

    def cheapest_weight(tail: Any, head: Any, entry: Any) -> Any:
        parallel_edges = entry.values() if is_multigraph else [entry]
        weights = []
        for data in parallel_edges:
            value = data.get(weight, 1)
            if isinstance(value, str):
                weights.append(float(value))
            elif value is not None:
                weights.append(value)
        return min(weights, default=None)

    yield from itertools.islice(_node_lists(G, orig, dest, cheapest_weight), k)


def _node_lists(G: Any, source: Hashable, target: Hashable, weight_of: _WeightFunction) -> Iterator[list[Any]]:
    """Yields each path as a list of nodes. As in NetworkX, nothing is checked until the first one is asked for."""
    nx = require("networkx", "This function")
    for role, node in (("source", source), ("target", target)):
        if node not in G:
            raise nx.NodeNotFound(f"{role} node {node} not in graph")
    ids = object_array(list(G))
    number_of = dict(zip(ids.tolist(), itertools.count()))
    edges = _numbered_edges(G, ids, number_of, weight_of)
    graph = _build_graph(ids, edges)

    has_path = False
    for path in _paths(graph, edges.weights, number_of[source], number_of[target]):
        has_path = True
        yield ids[path.nodes].tolist()
    if not has_path:
        raise nx.NetworkXNoPath(f"No path between {source} and {target}.")


class _NumberedEdges(NamedTuple):
    """One-way edges, whose ends are positions in the NetworkX graph's list of nodes."""

    tails: list[int]
    heads: list[int]
    weights: Floats


def _numbered_edges(G: Any, ids: Ids, number_of: dict[Hashable, int], weight_of: _WeightFunction) -> _NumberedEdges:
    """An undirected edge comes out twice, since a function may weigh its two directions differently."""
    tails = []
    heads = []
    values = []
    for tail, neighbours in G.adjacency():
        tail_number = number_of[tail]
        for head, entry in neighbours.items():
            value = weight_of(tail, head, entry)
            if value is not None:
                tails.append(tail_number)
                heads.append(number_of[head])
                values.append(value)

    def name_edge(edge: int) -> str:
        return f"edge {show(ids[tails[edge]])} -> {show(ids[heads[edge]])}"

    return _NumberedEdges(tails, heads, as_weights(values, len(values), name_edge))


def _build_graph(ids: Ids, edges: _NumberedEdges) -> Graph:
    """Builds a graph whose nodes are the numbers from 0.

    It bypasses `Graph`'s constructor, whose checks would take longer than the search on a small graph.
    """
    tails = np.array(edges.tails, np.int64)
    heads = np.array(edges.heads, np.int64)
    topology = _native.Topology(tails, heads, isolated=np.arange(len(ids), dtype=np.int64))
    empty = np.empty(0, np.uint32)
    layout = Layout(
        nodes=Nodes(topology, object_ids=None),
        two_way=empty,
        cheapest_only=False,
        no_through=empty,
        zones=empty,
        edge_labels=None,
        coordinates=None,
        crs=None,
    )
    try:
        core = weigh(layout, edges.weights)
    except GraphError:
        # That error names nodes by their numbers. The constructor fails in the same way, and names the user's ids.
        try:
            Graph(ids[tails], ids[heads], edges.weights, nodes=ids)
        except GraphError as error_with_ids:
            raise error_with_ids from None
        raise
    return Graph._around(Network(layout, core))


def _paths(graph: Graph, weights: Floats, source: int, target: int) -> Iterator[Path]:
    """Returns the paths in order of cost, and then those of infinite cost.

    To kpaths, an edge of infinite weight is closed. To NetworkX it is open, and all paths over one tie for last place.
    """
    finite_paths = graph.iter_paths(source, target)
    is_infinite = weights == math.inf
    if not is_infinite.any():
        return finite_paths
    all_paths = graph.with_weights(np.ones(len(weights))).iter_paths(source, target)
    infinite_paths = (path for path in all_paths if is_infinite[path.edges].any())
    return itertools.chain(finite_paths, infinite_paths)
