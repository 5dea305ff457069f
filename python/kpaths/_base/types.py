"""The array types that cross to the core, and ways to make such arrays."""

from __future__ import annotations

import os
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.int64]
Flags: TypeAlias = NDArray[np.bool_]
#: Positions of nodes in `Graph.nodes`, or of edges in the input.
Numbers: TypeAlias = NDArray[np.uint32]
#: The user's node ids: int64, or objects.
Ids: TypeAlias = NDArray[Any]
FilePath: TypeAlias = str | os.PathLike[str]


def aligned(array: Any, dtype: Any = None) -> NDArray[Any]:
    """Contiguous and aligned, as the core needs. A column of a table, or an array sent by Dask, may be neither."""
    return np.asarray(np.require(array, dtype, ["C", "A"]))


def spread(counts: Ints) -> tuple[Ints, Ints]:
    """For groups of these sizes, side by side: the group of each item, and its place in that."""
    owners = np.repeat(np.arange(len(counts), dtype=np.int64), counts)
    return owners, np.arange(len(owners)) - (np.cumsum(counts, dtype=np.int64) - counts)[owners]


def pair_keys(firsts: Any, seconds: Any) -> Ints:
    """One number for each pair of numbers below 2^31. On Windows, NumPy 1's usual integer is too short to shift."""
    return np.asarray(np.asarray(firsts, np.int64) << 32 | seconds)
