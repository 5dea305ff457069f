"""What a batch returns."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, Literal, overload

import numpy as np

from .._base.arguments import flag, position
from .._base.extras import require
from .._base.types import Floats
from . import measures
from .column import cut
from .flat_batch import STATUSES, FlatBatch
from .path_table import LISTS, PathTable
from .results import PathSet


class BatchResult(FlatBatch, Sequence[PathSet]):
    """The paths of many pairs, in input order. `result[i]` is pair `i`'s PathSet.

    The arrays are those of a PathSet, for all pairs in turn. Pair `i` owns paths
    `pair_offsets[i]:pair_offsets[i + 1]`, and was row `pairs[i]` of the input. `proven` has a flag per pair.
    `sources` and `targets` hold the ends as they were asked for, which may be `AnyOf`; tables show each path's own.
    """

    def __len__(self) -> int:
        return len(self._codes)

    @overload
    def __getitem__(self, index: int) -> PathSet: ...
    @overload
    def __getitem__(self, index: slice) -> list[PathSet]: ...
    def __getitem__(self, index: int | slice) -> PathSet | list[PathSet]:
        if isinstance(index, slice):
            return [self[pair] for pair in range(len(self))[index]]
        pair = position(index, len(self), "pair")
        first, stop = self.pair_offsets[pair : pair + 2].tolist()
        return self._paths._between(first, stop, self._stats[pair], bool(self.proven[pair]))

    def along(self, values: Any, how: Literal["sum", "min", "max"] = "sum") -> Floats:
        """A number per path, as `PathSet.along` gives it."""
        return self._paths.along(values, how)

    def incidence(self, pad: int | None = None) -> Any:
        """A SciPy CSR array with a row per path and a column per edge id, and a 1 where the path uses the edge.

        Args:
            pad: Gives every pair this many rows, so that pair `i` has those from `i * pad` on. Spare ones are empty.
        """
        num_edges = self._paths._edge_data.num_edges
        return measures.incidence(num_edges, self.edges, self.edge_offsets, self.pair_offsets, pad)

    def to_dict(self, edges: bool = False) -> dict[tuple[Any, Any], list[list[Any]]]:
        """For each `(source, target)`, its paths as lists of nodes, or else of edge ids.

        >>> Graph([1, 2, 1], [2, 3, 3], [1, 1, 5]).batch([1, 3], [3, 1], 2).to_dict()
        {(1, 3): [[1, 2, 3], [1, 3]], (3, 1): []}
        """
        if flag("edges", edges):
            paths = cut(self.edges.tolist(), self.edge_offsets)
        else:
            paths = cut(self.nodes.tolist(), self.offsets)
        pairs = zip(self.sources.tolist(), self.targets.tolist())
        return dict(zip(pairs, cut(paths, self.pair_offsets)))

    def to_arrow(self) -> Any:
        """A PyArrow table with a row per path: pair, source, target, rank (from 1), cost, nodes, edges.

        With `max_overlap` or `routes` there are also lower_bound and proven, between zones source_zone and
        target_zone, and on request path_size and sums.
        """
        return PathTable(self, LISTS["both"]).to_arrow()

    def to_pandas(self) -> Any:
        """A DataFrame with the rows and columns of `to_arrow`."""
        return require("pandas", "to_pandas").DataFrame(PathTable(self, LISTS["both"]).to_numpy())

    def __repr__(self) -> str:
        counts = zip(STATUSES, np.bincount(self._codes).tolist())
        summary = "".join(f", {count:,} {status}" for status, count in counts if count)
        return f"<BatchResult of {len(self):,} pairs, {len(self.costs):,} paths{summary}>"
