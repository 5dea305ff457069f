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

#: The table of which path uses which edge is made in blocks of about this many cells.
_BLOCK_CELLS = 1 << 22


def overlaps(network: Network, paths: Iterable[Path]) -> Floats:
    refuse_negative_weights(network, "overlap")
    paths = as_set(paths)
    edges, lengths = paths.edges, np.diff(paths.edge_offsets)
    count = len(lengths)
    if 3 * 8 * count * count > machine.memory() // 2:
        raise LimitError(f"the overlaps of {count:,} paths would take over half the machine's memory")
    order = np.argsort(edges, kind="stable")
    owners = np.repeat(np.arange(count), lengths)[order]
    distinct, columns = np.unique(edges[order], return_inverse=True)
    weights = _weights(network, distinct)

    shared, width = np.zeros((count, count)), max(_BLOCK_CELLS // max(count, 1), 1)
    for first in range(0, len(distinct), width):
        block, cells = weights[first : first + width], slice(*np.searchsorted(columns, [first, first + width]))
        uses = np.zeros((count, len(block)))
        uses[owners[cells], columns[cells] - first] = 1
        shared += (uses * block) @ uses.T
    costs = shared.diagonal() if network.layout.turns is None else _costs(network, paths)
    cheaper = np.minimum.outer(costs, costs)
    # Rounding must not make it lopsided, or more than 1.
    shared = np.minimum(np.minimum(shared, shared.T), cheaper)
    return np.divide(shared, cheaper, out=shared, where=cheaper > 0)


def path_sizes(network: Network, paths: Iterable[Path] | BatchResult) -> Floats:
    refuse_negative_weights(network, "path size")
    flat = paths._paths if isinstance(paths, BatchResult) else as_set(paths)
    sets = paths.pair_offsets if isinstance(paths, BatchResult) else np.array([0, len(flat)], np.int64)
    return sizes_of(network, flat, sets, _costs(network, flat))


def sizes_of(network: Network, paths: PathSet, sets: Ints, costs: Floats) -> Floats:
    """Set `i` is `paths[sets[i]:sets[i + 1]]`."""
    return network.core.path_sizes(
        set_offsets=aligned(sets),
        costs=aligned(costs),
        edge_offsets=paths.edge_offsets,
        edges=paths.edges.astype(np.uint32),
    )


def _weights(network: Network, edges: Ints) -> Floats:
    weights = network.core.weights_of(aligned(edges))
    if len(unusable := edges[~np.isfinite(weights)]):
        raise QueryError(f"the paths use edge {unusable[0]}, which this graph lacks or has closed")
    return weights


def _costs(network: Network, paths: PathSet) -> Floats:
    """By this network's weights and turns."""
    edges, owners = paths.edges, np.repeat(np.arange(len(paths)), np.diff(paths.edge_offsets))
    costs = _weights(network, edges)
    if (turns := network.layout.turns) is not None:
        later = np.flatnonzero(owners[1:] == owners[:-1]) + 1
        at = network.layout.nodes.find_all(paths.nodes[later + owners[later]])
        costs[later] += turn_costs(turns, edges[later - 1], edges[later], at)
        if np.isinf(costs).any():
            raise QueryError(f"the paths turn onto edge {edges[costs.argmax()]} where this graph bans that")
    return np.bincount(owners, costs, len(paths)).astype(np.float64)
