"""NetworkX's `shortest_simple_paths` and OSMnx's `k_shortest_paths`."""

from __future__ import annotations

import itertools
import math
import warnings
from collections.abc import Callable, Hashable, Iterator
from typing import Any

import numpy as np

from .. import _native
from .._base.errors import GraphError, show
from .._base.extras import require
from .._base.types import Floats
from .._graph.graph import Graph
from .._network import assembly
from .._network.layout import Layout
from .._network.nodes import Nodes, object_array
from .._network.weights import as_weights

#: The weight from one node to another, given what the adjacency holds for them. None hides the edge.
_Weigh = Callable[[Any, Any, Any], Any]


def shortest_simple_paths(G: Any, source: Hashable, target: Hashable, weight: Any = None) -> Iterator[list[Any]]:
    """As `networkx.shortest_simple_paths`: every loopless path as a list of nodes, cheapest first.

    Args:
        weight: An edge attribute, which is 1 where it is missing; a function `(u, v, data)`; or None to count hops.

    Raises:
        networkx.NodeNotFound: At the first path, and so is `networkx.NetworkXNoPath`.
        networkx.NetworkXNotImplemented: For a multigraph.

    >>> import networkx as nx
    >>> list(kpaths.compat.shortest_simple_paths(nx.cycle_graph(5), 0, 2))
    [[0, 1, 2], [0, 4, 3, 2]]
    """
    if G.is_multigraph():
        raise require("networkx", "This function").NetworkXNotImplemented("not implemented for multigraph type")
    if weight is None:
        return _paths(G, source, target, lambda u, v, data: 1)
    return _paths(G, source, target, weight if callable(weight) else lambda u, v, data: data.get(weight, 1))


def k_shortest_paths(G: Any, orig: Hashable, dest: Hashable, k: int, *, weight: str = "length") -> Iterator[list[Any]]:
    """As `osmnx.routing.k_shortest_paths`: up to `k` lists of nodes, over the cheapest of parallel edges.

    Args:
        weight: The edge attribute to minimise. Where it is missing it counts as 1, with a warning.

    Raises:
        networkx.NodeNotFound: At the first path, and so is `networkx.NetworkXNoPath`.

    >>> import networkx as nx
    >>> list(kpaths.compat.k_shortest_paths(nx.MultiDiGraph([(0, 1, {"length": 5})]), 0, 1, 3))
    [[0, 1]]
    """
    if any(value is None or value != value for *_, value in G.edges(data=weight)):
        warnings.warn(f"The attribute {weight!r} is missing or null on some edges.", stacklevel=2)

    def cheapest(u: Any, v: Any, entry: Any) -> Any:
        values = (data.get(weight, 1) for data in (entry.values() if multigraph else (entry,)))
        return min((float(v) if isinstance(v, str) else v for v in values if v is not None), default=None)

    multigraph = G.is_multigraph()
    yield from itertools.islice(_paths(G, orig, dest, cheapest), k)


def _numbered_graph(num_nodes: int, tails: list[int], heads: list[int], weights: Floats) -> Graph:
    """On a small graph, the checks of `Graph` would take longer than the search."""
    topology = _native.Topology(
        np.array(tails, np.int64), np.array(heads, np.int64), isolated=np.arange(num_nodes, dtype=np.int64)
    )
    none = np.empty(0, np.uint32)
    layout = Layout(Nodes(topology, None), none, False, none, none, edge_labels=None, coordinates=None, crs=None)
    return Graph._around(assembly.Network(layout, assembly.weigh(layout, weights)))


def _paths(G: Any, source: Hashable, target: Hashable, weigh: _Weigh) -> Iterator[list[Any]]:
    nx = require("networkx", "This function")
    for role, node in (("source", source), ("target", target)):
        if node not in G:
            raise nx.NodeNotFound(f"{role} node {node} not in graph")
    nodes = object_array(list(G))
    number = dict(zip(nodes.tolist(), itertools.count()))
    tails, heads, values = [], [], []
    for tail, neighbours in G.adjacency():
        start = number[tail]
        for head, entry in neighbours.items():
            if (value := weigh(tail, head, entry)) is not None:
                tails.append(start)
                heads.append(number[head])
                values.append(value)
    weights = as_weights(values, len(values), lambda e: f"edge {show(nodes[tails[e]])} -> {show(nodes[heads[e]])}")
    try:
        graph = _numbered_graph(len(nodes), tails, heads, weights)
    except GraphError as error:
        # The same again with the user's own ids, which is slower, so that the error names them.
        try:
            Graph(nodes[tails], nodes[heads], weights, nodes=nodes)
        except GraphError as named:
            raise named from None
        raise error
    ends = number[source], number[target]
    paths: Iterator[Any] = graph.iter_paths(*ends)
    if (infinite := weights == math.inf).any():
        # To NetworkX an inf edge is usable, and all paths over one tie for last place.
        by_hops = graph.with_weights(np.ones(len(weights))).iter_paths(*ends)
        paths = itertools.chain(paths, (path for path in by_hops if infinite[path.edges].any()))
    found = False
    for path in paths:
        found = True
        yield nodes[path.nodes].tolist()
    if not found:
        raise nx.NetworkXNoPath(f"No path between {source} and {target}.")
