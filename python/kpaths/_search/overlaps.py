"""How much paths have in common."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from .._base import machine
from .._base.errors import ArgumentTypeError, QueryError, show
from .._base.types import Floats, Ints, aligned
from .._network.assembly import Network
from .options import refuse_negative_weights
from .results import LimitError, Path, PathSet

#: The table of which path uses which edge is made in blocks of about this many cells.
_BLOCK_CELLS = 1 << 22


def overlaps(network: Network, paths: Iterable[Path]) -> Floats:
    refuse_negative_weights(network, "overlap")
    edges, lengths = _edges_of(paths)
    count = len(lengths)
    if 3 * 8 * count * count > machine.memory() // 2:
        raise LimitError(f"the overlaps of {count:,} paths would take over half the machine's memory")
    order = np.argsort(edges, kind="stable")
    owners = np.repeat(np.arange(count), lengths)[order]
    distinct, columns = np.unique(edges[order], return_inverse=True)
    weights = network.core.weights_of(aligned(distinct))
    if len(unusable := distinct[~np.isfinite(weights)]):
        raise QueryError(f"the paths use edge {unusable[0]}, which this graph lacks or has closed")

    shared, width = np.zeros((count, count)), max(_BLOCK_CELLS // max(count, 1), 1)
    for first in range(0, len(distinct), width):
        block, cells = weights[first : first + width], slice(*np.searchsorted(columns, [first, first + width]))
        uses = np.zeros((count, len(block)))
        uses[owners[cells], columns[cells] - first] = 1
        shared += (uses * block) @ uses.T
    cheaper = np.minimum.outer(shared.diagonal(), shared.diagonal())
    # Rounding must not make it lopsided, or more than 1.
    shared = np.minimum(np.minimum(shared, shared.T), cheaper)
    return np.divide(shared, cheaper, out=shared, where=cheaper > 0)


def _edges_of(paths: Iterable[Path]) -> tuple[Ints, Ints]:
    """The edges of all paths in turn, and how many each has."""
    if isinstance(paths, PathSet):
        return paths.edges, np.diff(paths.edge_offsets)
    listed = list(paths) if isinstance(paths, Iterable) else None
    if listed is None or not all(isinstance(path, Path) for path in listed):
        raise ArgumentTypeError(f"expected the paths of a query, or a list of some, not {show(paths)}")
    pieces = [path.edges for path in listed]
    return np.concatenate([np.empty(0, np.int64), *pieces]), np.array(list(map(len, pieces)), np.int64)
