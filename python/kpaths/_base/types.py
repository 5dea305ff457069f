"""Names the types of array that the package passes around and hands to the core, with a few tools for such arrays."""

from __future__ import annotations

import os
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.int64]
Flags: TypeAlias = NDArray[np.bool_]
#: Node numbers, which are positions in `Graph.nodes`, or edge ids, which are positions in the input.
Numbers: TypeAlias = NDArray[np.uint32]
#: The user's own node ids or labels, as an array of int64 or of Python objects.
Ids: TypeAlias = NDArray[Any]
FilePath: TypeAlias = str | os.PathLike[str]


def aligned(array: Any, dtype: Any = None) -> NDArray[Any]:
    """Returns the array contiguous ("C") and aligned ("A"), as the core needs it, and copies it only if need be.

    A column of a table, or an array sent by Dask, may be neither.
    """
    return np.asarray(np.require(array, dtype, ["C", "A"]))


def spread(counts: Ints) -> tuple[Ints, Ints]:
    """Lays groups of these sizes end to end, and returns each item's group and its position within that group.

    For example, the sizes [2, 0, 3] give the groups [0, 0, 2, 2, 2] and the positions [0, 1, 0, 1, 2].
    """
    groups = np.repeat(np.arange(len(counts), dtype=np.int64), counts)
    group_starts = np.cumsum(counts, dtype=np.int64) - counts
    positions = np.arange(len(groups)) - group_starts[groups]
    return groups, positions


def pair_keys(firsts: Any, seconds: Any) -> Ints:
    """Packs each pair of numbers below 2^31 into one integer, so that pairs can be sorted and looked up as numbers."""
    # The type is explicit because on Windows the default integer of NumPy 1 has only 32 bits.
    return np.asarray((np.asarray(firsts, np.int64) << 32) | seconds)
