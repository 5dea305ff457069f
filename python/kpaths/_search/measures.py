"""Paths in the shapes that models need: a matrix of their edges, and a number for each."""

from __future__ import annotations

from typing import Any

import numpy as np

from .._base.arguments import whole
from .._base.errors import QueryError, listing, show
from .._base.extras import require
from .._base.types import Floats, Ints

#: Each way to combine values, and what it gives for none.
_COMBINATIONS = {"sum": (np.add, 0.0), "min": (np.minimum, np.inf), "max": (np.maximum, -np.inf)}
#: Values are looked up for this many paths at a time, so that they stay in the cache.
_PATHS_AT_ONCE = 4096


def along(values: Floats, edges: Ints, offsets: Ints, how: str) -> Floats:
    """Path `i` has the edges from `offsets[i]` on."""
    if not isinstance(how, str) or how not in _COMBINATIONS:
        raise QueryError(f"how must be one of {listing(_COMBINATIONS)}, not {show(how)}")
    combine, for_none = _COMBINATIONS[how]
    combined, with_edges = np.full(len(offsets) - 1, for_none), np.flatnonzero(np.diff(offsets))
    for paths in np.array_split(with_edges, range(_PATHS_AT_ONCE, len(with_edges), _PATHS_AT_ONCE)):
        if len(paths):
            starts, end = offsets[paths], offsets[paths[-1] + 1]
            combined[paths] = combine.reduceat(values.take(edges[starts[0] : end]), starts - starts[0])
    return combined


def incidence(num_edges: int, edges: Ints, offsets: Ints, pair_offsets: Ints, pad: int | None) -> Any:
    """Pair `i` has the paths from `pair_offsets[i]` on."""
    sparse = require("scipy.sparse", "incidence")
    if pad is not None:
        counts, rows = np.diff(pair_offsets), whole("pad", pad)
        if rows < counts.max(initial=0):
            raise QueryError(f"pad={rows} is too small: a pair has {counts.max():,} paths")
        if rows * len(counts) >= 2**31:
            raise QueryError(f"pad={rows} would make {rows * len(counts):,} rows, and the limit is {2**31 - 1:,}")
        paths = np.minimum(pair_offsets[:-1, None] + np.arange(rows), pair_offsets[1:, None])
        offsets = np.append(offsets[paths.ravel()], offsets[-1])
    kind = np.int32 if max(len(edges), len(offsets)) < 2**31 else np.int64
    arrays = np.ones(len(edges)), edges.astype(kind), offsets.astype(kind)
    return sparse.csr_array(arrays, shape=(len(offsets) - 1, num_edges))
