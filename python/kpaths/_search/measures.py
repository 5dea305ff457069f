"""Paths in the shapes that models need: a matrix of their edges, and a number for each."""

from __future__ import annotations

from typing import Any

import numpy as np

from .._base.arguments import whole
from .._base.errors import QueryError, listing, show
from .._base.extras import require
from .._base.types import Floats, Ints

#: Each way to combine values, and what it gives for a path without edges.
_COMBINATIONS = {"sum": (np.add, 0.0), "min": (np.minimum, np.inf), "max": (np.maximum, -np.inf)}
#: Values are looked up for this many paths at a time, so that they stay in the cache.
_PATHS_AT_ONCE = 4096
_MAX_INT32 = 2**31 - 1


def along(values: Floats, edges: Ints, offsets: Ints, how: str) -> Floats:
    """Combines the values of each path's edges. Path `i` has `edges[offsets[i]:offsets[i + 1]]`."""
    if not isinstance(how, str) or how not in _COMBINATIONS:
        raise QueryError(f"how must be one of {listing(_COMBINATIONS)}, not {show(how)}")
    combine, without_edges = _COMBINATIONS[how]
    combined = np.full(len(offsets) - 1, without_edges)
    # NumPy's `reduceat` gives a wrong value for an empty slice, so it sees only the paths that have edges.
    paths_with_edges = np.flatnonzero(np.diff(offsets))
    for first in range(0, len(paths_with_edges), _PATHS_AT_ONCE):
        paths = paths_with_edges[first : first + _PATHS_AT_ONCE]
        start = offsets[paths[0]]
        end = offsets[paths[-1] + 1]
        combined[paths] = combine.reduceat(values.take(edges[start:end]), offsets[paths] - start)
    return combined


def incidence(num_edges: int, edges: Ints, offsets: Ints, pair_offsets: Ints, pad: int | None) -> Any:
    """The path-edge incidence matrix. The paths' edges and offsets already are its compressed sparse rows."""
    sparse = require("scipy.sparse", "incidence")
    if pad is not None:
        offsets = _padded_offsets(offsets, pair_offsets, whole("pad", pad))
    index_type = np.int32 if max(len(edges), len(offsets)) <= _MAX_INT32 else np.int64
    ones = np.ones(len(edges))
    shape = (len(offsets) - 1, num_edges)
    return sparse.csr_array((ones, edges.astype(index_type), offsets.astype(index_type)), shape=shape)


def _padded_offsets(offsets: Ints, pair_offsets: Ints, rows_per_pair: int) -> Ints:
    """The offsets with empty rows added after each pair's paths. Pair `i` has the paths from `pair_offsets[i]` on."""
    paths_per_pair = np.diff(pair_offsets)
    if rows_per_pair < paths_per_pair.max(initial=0):
        raise QueryError(f"pad={rows_per_pair} is too small: a pair has {paths_per_pair.max():,} paths")
    num_rows = rows_per_pair * len(paths_per_pair)
    if num_rows > _MAX_INT32:
        raise QueryError(f"pad={rows_per_pair} would make {num_rows:,} rows, and the limit is {_MAX_INT32:,}")
    # A spare row starts where the next pair's first path does, which leaves it empty.
    first_paths = pair_offsets[:-1, None]
    first_paths_of_next = pair_offsets[1:, None]
    path_of_row = np.minimum(first_paths + np.arange(rows_per_pair), first_paths_of_next)
    return np.append(offsets[path_of_row.ravel()], offsets[-1])
