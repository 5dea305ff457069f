"""How much paths have in common: two by two, and each with its whole set."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from .._base import machine
from .._base.errors import QueryError
from .._base.types import Floats, Ints, aligned
from .._network.assembly import Network
from .._network.turns import turn_costs
from .batch_result import BatchResult
from .options import refuse_negative_weights
from .results import LimitError, Path, PathSet, as_set

#: The table of which path uses which edge is made in blocks of about this many cells, to bound its memory.
_BLOCK_CELLS = 1 << 22
#: Finding the overlaps takes three arrays of floats at once, each with a cell for every two paths.
_BYTES_PER_CELL = 3 * 8


def overlaps(network: Network, paths: Iterable[Path]) -> Floats:
    """For every two paths, the cost that they share as a part of the cheaper one's cost."""
    refuse_negative_weights(network, "overlap")
    paths = as_set(paths)
    if _BYTES_PER_CELL * len(paths) ** 2 > machine.memory() // 2:
        raise LimitError(f"the overlaps of {len(paths):,} paths would take over half the machine's memory")
    shared = _shared_weights(network, paths)
    # What a path shares with itself is the sum of its weights, which is its cost unless turns add to it.
    costs = shared.diagonal() if network.layout.turns is None else _costs(network, paths)
    cheaper = np.minimum.outer(costs, costs)
    # Rounding must not make the result asymmetric, or more than 1.
    shared = np.minimum(shared, shared.T)
    shared = np.minimum(shared, cheaper)
    return np.divide(shared, cheaper, out=shared, where=cheaper > 0)


def _shared_weights(network: Network, paths: PathSet) -> Floats:
    """For every two paths, the weight of the edges that both use.

    With U the table of which path uses which edge, and W the edges' weights on a diagonal, this is U W U'.
    """
    order = np.argsort(paths.edges, kind="stable")
    # These two have an entry for each use of an edge by a path, in order of column.
    rows = _path_of_each_edge(paths)[order]
    used_edges, columns = np.unique(paths.edges[order], return_inverse=True)
    weights = _weights(network, used_edges)

    shared = np.zeros((len(paths), len(paths)))
    width = max(_BLOCK_CELLS // max(len(paths), 1), 1)
    for first_column in range(0, len(used_edges), width):
        block_weights = weights[first_column : first_column + width]
        start, stop = np.searchsorted(columns, [first_column, first_column + width])
        uses = np.zeros((len(paths), len(block_weights)))
        uses[rows[start:stop], columns[start:stop] - first_column] = 1
        shared += (uses * block_weights) @ uses.T
    return shared


def path_sizes(network: Network, paths: Iterable[Path] | BatchResult) -> Floats:
    """Each path's size factor for the path-size logit. In a batch, each pair's paths are a set of their own."""
    refuse_negative_weights(network, "path size")
    if isinstance(paths, BatchResult):
        flat = paths._paths
        set_offsets = paths.pair_offsets
    else:
        flat = as_set(paths)
        set_offsets = np.array([0, len(flat)], np.int64)
    return sizes_of(network, flat, set_offsets, _costs(network, flat))


def sizes_of(network: Network, paths: PathSet, set_offsets: Ints, costs: Floats) -> Floats:
    """`path_sizes` where the costs are known. Set `i` is `paths[set_offsets[i]:set_offsets[i + 1]]`."""
    return network.core.path_sizes(
        set_offsets=aligned(set_offsets),
        costs=aligned(costs),
        edge_offsets=paths.edge_offsets,
        edges=paths.edges.astype(np.uint32),
    )


def _path_of_each_edge(paths: PathSet) -> Ints:
    """For each entry of `paths.edges`, the path that it belongs to."""
    return np.repeat(np.arange(len(paths)), np.diff(paths.edge_offsets))


def _weights(network: Network, edges: Ints) -> Floats:
    weights = network.core.weights_of(aligned(edges))
    unusable = edges[~np.isfinite(weights)]
    if len(unusable):
        raise QueryError(f"the paths use edge {unusable[0]}, which this graph lacks or has closed")
    return weights


def _costs(network: Network, paths: PathSet) -> Floats:
    """The paths' costs by this network's weights and turns, which need not be those that found them."""
    edges = paths.edges
    path_of_edge = _path_of_each_edge(paths)
    costs = _weights(network, edges)
    turns = network.layout.turns
    if turns is not None:
        # Each edge but a path's first is entered by a turn, at the node where the edge starts.
        entered = np.flatnonzero(path_of_edge[1:] == path_of_edge[:-1]) + 1
        at = network.layout.nodes.find_all(paths.nodes[entered + path_of_edge[entered]])
        costs[entered] += turn_costs(turns, edges[entered - 1], edges[entered], at)
        if np.isinf(costs).any():
            raise QueryError(f"the paths turn onto edge {edges[costs.argmax()]} where this graph bans that")
    return np.bincount(path_of_edge, costs, len(paths)).astype(np.float64)
