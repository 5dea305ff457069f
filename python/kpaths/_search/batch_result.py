"""What a batch returns, as arrays and as tables."""

from __future__ import annotations

import functools
import types
from collections.abc import Collection, Mapping, Sequence
from typing import Any, Literal, overload

import numpy as np
from numpy.typing import NDArray

from .. import _native
from .._base.arguments import flag, position
from .._base.extras import require
from .._base.types import Flags, Floats, Ids, Ints
from . import measures
from .results import PathSet

#: What can become of a pair. Its status code is a place here.
STATUSES = _native.STATUSES
#: The columns of lists in a table, for each value of `paths=`.
LISTS = {"both": ("nodes", "edges"), "edges": ("edges",), "nodes": ("nodes",), "none": ()}
ZONE_COLUMNS = ("source_zone", "target_zone")
#: All that any table of paths has of its own.
_OWN_COLUMNS = {"pair", "source", "target", "rank", "cost", "nodes", "edges", "status", "path_size", *ZONE_COLUMNS}
_OWN_COLUMNS |= {"lower_bound", "proven", "stretch", "overlap", "hops"}


def sum_column(name: str, sums: Collection[str] = ()) -> str:
    """The column of an attribute's totals, among those of all `sums`."""
    column = name
    while column in _OWN_COLUMNS or (column != name and column in sums):
        column += "_sum"
    return column


class BatchResult(Sequence[PathSet]):
    """The paths of many pairs, in input order. `result[i]` is pair `i`'s PathSet.

    The arrays are those of a PathSet, for all pairs in turn. Pair `i` owns paths
    `pair_offsets[i]:pair_offsets[i + 1]`, and was row `pairs[i]` of the input. `proven` has a flag per pair.
    `sources` and `targets` hold the ends as they were asked for, which may be `AnyOf`; tables show each path's own.
    """

    #: A size factor per path, if the batch was asked for them.
    path_sizes: Floats | None = None
    #: The columns that `sums` asked for.
    _sums: Mapping[str, Floats] = types.MappingProxyType({})
    #: Whether its tables show the lower bounds and the proofs.
    _shows_bounds = False
    #: In a job with sets, which of the sources and of the targets are such.
    _is_set: Flags | None = None
    #: In a job with zones, their ids, and the place there of each source and each target, or -1.
    _zones: tuple[Ids, Ints] | None = None

    def __init__(
        self,
        paths: PathSet,
        pair_offsets: Ints,
        ends: tuple[Ints, Ids, Ids],
        codes: NDArray[np.uint8],
        proven: Flags,
        stats: NDArray[np.record],
        shows_bounds: bool,
    ) -> None:
        self._paths, self._codes, self._stats, self._shows_bounds = paths, codes, stats, shows_bounds
        self.proven = proven
        self.costs, self.offsets, self.nodes, self.edges = paths.costs, paths.offsets, paths.nodes, paths.edges
        self.pair_offsets = pair_offsets
        self.pairs, self.sources, self.targets = ends

    @property
    def edge_offsets(self) -> Ints:
        """Where each path's edges start in `edges`, and where the last one's end."""
        return self._paths.edge_offsets

    @property
    def lower_bounds(self) -> Floats:
        """Per path, as in `PathSet`."""
        return self._paths.lower_bounds

    @functools.cached_property
    def proven(self) -> Flags:
        """Set by the constructor. A pickle from before there were proofs holds only plain queries."""
        return np.isin(self.status, ["ok", "unreachable"])

    @functools.cached_property
    def status(self) -> NDArray[np.str_]:
        """Per pair: "ok"; "unreachable" (no path within the bounds); "limit" (stopped by `timeout` or
        `max_memory`, with its paths so far); or "error" (`max_stretch` with a negative best cost, or
        `disjoint` between sets with a node in common)."""
        return np.array(STATUSES)[self._codes]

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
        steps, offsets = (self.edges, self.edge_offsets) if flag("edges", edges) else (self.nodes, self.offsets)
        paths = _cut(_cut(steps.tolist(), offsets), self.pair_offsets)
        return dict(zip(zip(self.sources.tolist(), self.targets.tolist()), paths))

    def to_arrow(self) -> Any:
        """A PyArrow table with a row per path: pair, source, target, rank (from 1), cost, nodes, edges.

        With `max_overlap` or `routes` there are also lower_bound and proven, between zones source_zone and
        target_zone, and on request path_size and sums.
        """
        return path_table(self, every_pair=False)

    def to_pandas(self) -> Any:
        """A DataFrame with the rows and columns of `to_arrow`."""
        return require("pandas", "to_pandas").DataFrame(self._columns(self._paths._columns()))

    def _columns(self, own: dict[str, Any]) -> dict[str, Any]:
        """`own` are those that describe the path itself."""
        rows = Rows(self, every_pair=False)
        owner, ranks = rows.owner, rows.rank
        ends = {
            "pair": self.pairs[owner],
            "source": self.nodes[self.offsets[:-1]],
            "target": self.nodes[self.offsets[1:] - 1],
        }
        bounds = {"lower_bound": self.lower_bounds, "proven": self.proven[owner]} if self._shows_bounds else {}
        zones = {}
        if self._zones is not None:
            ids, places = self._zones
            for name, side in zip(ZONE_COLUMNS, places[:, owner]):
                zones[name] = ids[side] if side.min(initial=0) >= 0 else np.append(ids.astype(object), [None])[side]
        return {**ends, "rank": ranks, **own, **bounds, **zones, **self._numbers()}

    def _numbers(self) -> dict[str, Floats]:
        """The last columns of its tables, which are there on request."""
        return {**({} if self.path_sizes is None else {"path_size": self.path_sizes}), **self._sums}

    def __repr__(self) -> str:
        counts = zip(STATUSES, np.bincount(self._codes).tolist())
        summary = "".join(f", {count:,} {status}" for status, count in counts if count)
        return f"<BatchResult of {len(self):,} pairs, {len(self.costs):,} paths{summary}>"


def _cut(items: list[Any], offsets: Ints) -> list[Any]:
    bounds = offsets.tolist()
    return list(map(items.__getitem__, map(slice, bounds, bounds[1:])))


class Rows:
    """The rows of a result's table: one per path, and with `every_pair` one for each pair without a path."""

    def __init__(self, result: BatchResult, every_pair: bool) -> None:
        counts = np.diff(result.pair_offsets)
        rows = np.maximum(counts, 1) if every_pair else counts
        self._result = result
        self.owner = np.repeat(np.arange(len(result)), rows)
        self.rank = np.arange(1, len(self.owner) + 1) - (np.cumsum(rows) - rows)[self.owner]
        self.absent = counts[self.owner] == 0
        self.path = result.pair_offsets[self.owner] + self.rank - 1

    def ends(self, side: int) -> tuple[Ids, Flags]:
        """Each row's source (0) or target (1), and where it has none: for a set from which no path was found."""
        result, found = self._result, ~self.absent
        asked = (result.sources, result.targets)[side][self.owner]
        if result._is_set is None:
            return asked, np.zeros(len(asked), bool)
        is_set, ends = result._is_set[side][self.owner], np.zeros(len(asked), result.nodes.dtype)
        ends[found] = result.nodes[result.offsets[self.path[found] + side] - side]
        ends[~is_set] = asked[~is_set]
        return ends, is_set & self.absent


def path_table(result: BatchResult, every_pair: bool, shown_lists: tuple[str, ...] = LISTS["both"]) -> Any:
    """A row per path. With `every_pair`, also a status column, and a row of nulls for each pair without a path."""
    pa = require("pyarrow", "Arrow and Parquet output")
    rows = Rows(result, every_pair)
    owner, rank, absent, path = rows.owner, rows.rank, rows.absent, rows.path
    mask = absent if absent.any() else None

    def ids(values: Ids, blank: Flags | None = None) -> Any:
        if values.dtype == np.int64:
            return pa.array(values, mask=blank)
        return pa.array(list(map(str, values.tolist())), pa.large_string(), mask=blank)

    def ends(side: int, asked: Ids) -> Any:
        return ids(asked).take(owner) if result._is_set is None else ids(*rows.ends(side))

    def lists(offsets: Ints, values: Ids) -> Any:
        bounds = pa.array(np.append(offsets[path], offsets[-1]))
        return pa.LargeListArray.from_arrays(bounds, ids(values), mask=None if mask is None else pa.array(mask))

    columns = {
        "pair": pa.array(result.pairs[owner]),
        "source": ends(0, result.sources),
        "target": ends(1, result.targets),
        "rank": pa.array(rank.astype(np.int64), mask=mask),
        "cost": pa.array(np.append(result.costs, np.nan)[path], mask=mask),
    }
    if "nodes" in shown_lists:
        columns["nodes"] = lists(result.offsets, result.nodes)
    if "edges" in shown_lists:
        columns["edges"] = lists(result.edge_offsets, result.edges)
    if every_pair:
        columns["status"] = pa.array(STATUSES, pa.string()).take(result._codes[owner])
    if result._shows_bounds:
        columns["lower_bound"] = pa.array(np.append(result.lower_bounds, np.nan)[path], mask=mask)
        columns["proven"] = pa.array(result.proven[owner])
    if result._zones is not None:
        for name, side in zip(ZONE_COLUMNS, result._zones[1][:, owner]):
            columns[name] = ids(result._zones[0]).take(pa.array(side, mask=side < 0))
    for name, numbers in result._numbers().items():
        columns[name] = pa.array(np.append(numbers, np.nan)[path], mask=mask)
    return pa.table(columns)
