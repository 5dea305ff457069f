"""Batch results as Arrow tables."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from ._extras import require
from ._types import Ids, Ints

if TYPE_CHECKING:
    from ._batch import BatchResult


def path_table(result: BatchResult, every_pair: bool) -> Any:
    """A row per path. With `every_pair`, also a status column, and a row of nulls for each pair without a path."""
    pa = require("pyarrow", "Arrow and Parquet output")
    counts = np.diff(result.pair_offsets)
    rows = np.maximum(counts, 1) if every_pair else counts
    owner = np.repeat(np.arange(len(result)), rows)
    rank = np.arange(1, len(owner) + 1) - (np.cumsum(rows) - rows)[owner]
    absent = counts[owner] == 0
    path = result.pair_offsets[owner] + rank - 1
    mask = absent if absent.any() else None

    def ids(values: Ids) -> Any:
        if values.dtype == np.int64:
            return pa.array(values)
        return pa.array(list(map(str, values.tolist())), pa.large_string())

    def lists(offsets: Ints, values: Ids) -> Any:
        bounds = pa.array(np.append(offsets[path], offsets[-1]))
        return pa.LargeListArray.from_arrays(bounds, ids(values), mask=None if mask is None else pa.array(mask))

    columns = {
        "pair": pa.array(result.pairs[owner]),
        "source": ids(result.sources).take(owner),
        "target": ids(result.targets).take(owner),
        "rank": pa.array(rank.astype(np.int64), mask=mask),
        "cost": pa.array(np.append(result.costs, np.nan)[path], mask=mask),
        "nodes": lists(result.offsets, result.nodes),
        "edges": lists(result.edge_offsets, result.edges),
    }
    if every_pair:
        columns["status"] = pa.array(result.status.tolist(), pa.string()).take(owner)
    return pa.table(columns)
