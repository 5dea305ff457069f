"""The columns of a batch's table of paths. pandas, GeoPandas, Arrow, Parquet and CSV all take them from here."""

from __future__ import annotations

from collections.abc import Callable, Collection
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._base.extras import require
from .._base.types import Flags, Ids, Ints
from .column import BLANK, Column
from .flat_batch import STATUSES, FlatBatch

#: The columns of lists in a table, for each value of `paths=`.
LISTS = {"both": ("nodes", "edges"), "edges": ("edges",), "nodes": ("nodes",), "none": ()}
#: The rows of a batch's arrays that describe both ends of each pair.
_SOURCES = 0
_TARGETS = 1


class PathTable:
    """A row for each path of a batch.

    Args:
        shown: Which of the columns nodes, edges and hops it has.
        every_pair: Adds a row for each pair without a path, and the column status, which says why it has none.
    """

    def __init__(self, batch: FlatBatch, shown: Collection[str], every_pair: bool = False) -> None:
        self._batch = batch
        self._shown = shown
        self._every_pair = every_pair
        paths_per_pair = np.diff(batch.pair_offsets)
        rows_per_pair = np.maximum(paths_per_pair, 1) if every_pair else paths_per_pair
        self._pair_of_row = np.repeat(np.arange(len(rows_per_pair), dtype=np.int64), rows_per_pair)
        self._has_path = paths_per_pair[self._pair_of_row] > 0
        self._path_of_row = np.full(len(self._pair_of_row), BLANK, np.int64)
        self._path_of_row[self._has_path] = np.arange(len(batch.costs))

    def columns(self) -> dict[str, Column]:
        """By name, in the table's order."""
        columns = {}
        for name, make in _COLUMNS.items():
            column = make(self)
            if column is not None:
                columns[name] = column
        for name, totals in self._batch._sums.items():
            columns[name] = self._per_path(totals)
        return columns

    def to_numpy(self) -> dict[str, NDArray[Any]]:
        return {name: column.to_numpy() for name, column in self.columns().items()}

    def to_arrow(self) -> Any:
        pa = require("pyarrow", "Arrow and Parquet output")
        return pa.table({name: column.to_arrow() for name, column in self.columns().items()})

    def _per_pair(self, values: NDArray[Any]) -> Column:
        return Column(values, self._pair_of_row)

    def _per_path(self, values: NDArray[Any]) -> Column:
        return Column(values, self._path_of_row)

    def _pair(self) -> Column:
        return self._per_pair(self._batch.pairs)

    def _source(self) -> Column:
        first_nodes = self._batch.offsets[:-1]
        return self._end(_SOURCES, self._batch.sources, first_nodes)

    def _target(self) -> Column:
        last_nodes = self._batch.offsets[1:] - 1
        return self._end(_TARGETS, self._batch.targets, last_nodes)

    def _end(self, side: int, asked: Ids, places_in_nodes: Ints) -> Column:
        """The node that was asked for. Where a set was, the path's own end, and without a path an empty cell."""
        batch = self._batch
        if batch._is_set is None:
            return Column(asked, self._pair_of_row, holds_nodes=True)
        is_set: Flags = batch._is_set[side][self._pair_of_row]
        ends = np.zeros(len(is_set), batch.nodes.dtype)
        ends[self._has_path] = batch.nodes[places_in_nodes]
        ends[~is_set] = asked[self._pair_of_row[~is_set]]
        places = np.arange(len(ends), dtype=np.int64)
        places[is_set & ~self._has_path] = BLANK
        return Column(ends, places, holds_nodes=True)

    def _rank(self) -> Column:
        first_path_of_pair = self._batch.pair_offsets[self._pair_of_row[self._has_path]]
        return self._per_path(np.arange(len(self._batch.costs)) - first_path_of_pair + 1)

    def _cost(self) -> Column:
        return self._per_path(self._batch.costs)

    def _nodes(self) -> Column | None:
        if "nodes" not in self._shown:
            return None
        return Column(self._batch.nodes, self._path_of_row, self._batch.offsets, holds_nodes=True)

    def _edges(self) -> Column | None:
        if "edges" not in self._shown:
            return None
        return Column(self._batch.edges, self._path_of_row, self._batch.edge_offsets)

    def _hops(self) -> Column | None:
        if "hops" not in self._shown:
            return None
        return self._per_path(np.diff(self._batch.edge_offsets))

    def _status(self) -> Column | None:
        if not self._every_pair:
            return None
        codes = self._batch._codes[self._pair_of_row]
        return Column(np.array(STATUSES), codes.astype(np.int64))

    def _lower_bound(self) -> Column | None:
        if not self._batch._shows_bounds:
            return None
        return self._per_path(self._batch.lower_bounds)

    def _proven(self) -> Column | None:
        if not self._batch._shows_bounds:
            return None
        return self._per_pair(self._batch.proven)

    def _source_zone(self) -> Column | None:
        return self._zone(_SOURCES)

    def _target_zone(self) -> Column | None:
        return self._zone(_TARGETS)

    def _zone(self, side: int) -> Column | None:
        if self._batch._zones is None:
            return None
        ids, places = self._batch._zones
        return Column(ids, places[side][self._pair_of_row])

    def _path_size(self) -> Column | None:
        if self._batch.path_sizes is None:
            return None
        return self._per_path(self._batch.path_sizes)


#: Every column that a table can have, in order, with the method that makes it. That returns None if this table lacks
#: the column. The totals that `sums` asks for come after these. Stored datasets depend on the names and their order.
_COLUMNS: dict[str, Callable[[PathTable], Column | None]] = {
    "pair": PathTable._pair,
    "source": PathTable._source,
    "target": PathTable._target,
    "rank": PathTable._rank,
    "cost": PathTable._cost,
    "nodes": PathTable._nodes,
    "edges": PathTable._edges,
    "hops": PathTable._hops,
    "status": PathTable._status,
    "lower_bound": PathTable._lower_bound,
    "proven": PathTable._proven,
    "source_zone": PathTable._source_zone,
    "target_zone": PathTable._target_zone,
    "path_size": PathTable._path_size,
}
#: No total may take these names. The command's table for a single query has the last two.
_RESERVED_NAMES = {*_COLUMNS, "stretch", "overlap"}


def sum_column(name: str, sums: Collection[str] = ()) -> str:
    """The column of an attribute's totals. It has the attribute's name, with "_sum" added until that is free.

    `sums` are all the attributes that the table adds up.
    """
    column = name
    while column in _RESERVED_NAMES or (column != name and column in sums):
        column += "_sum"
    return column
