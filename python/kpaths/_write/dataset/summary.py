"""Counts what a finished dataset holds, from the files themselves, so that resumed parts count too."""

from __future__ import annotations

import collections
import dataclasses
from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np

from ..._base.extras import require
from ..._search.batch_result import STATUSES

#: A status, and the pairs and paths that have it.
_Tally = tuple[str, int, int]


@dataclasses.dataclass(frozen=True)
class DatasetSummary:
    """What a finished dataset holds."""

    path: Path
    pairs: int
    paths: int
    #: How many pairs have each status.
    status: dict[str, int]
    #: Pairs that an earlier run had already finished.
    resumed_pairs: int


def summarise(path: Path, tallies: Iterable[_Tally], resumed_pairs: int) -> DatasetSummary:
    counts: collections.Counter[str] = collections.Counter()
    total = 0
    for status, pairs, paths in tallies:
        counts[status] += pairs
        total += paths
    return DatasetSummary(path, counts.total(), total, {name: counts[name] for name in STATUSES}, resumed_pairs)


def count_parquet(file: Path) -> Iterator[_Tally]:
    parquet = require("pyarrow.parquet", "Parquet output")
    with open(file, "rb") as stream, parquet.ParquetFile(stream, read_dictionary=["status"]) as stored:
        for chunk in stored.iter_batches(columns=["rank", "status"], use_threads=False):
            # A null becomes NaN. In PyArrow 21 on Windows, `fill_null` gives wrong values.
            ranks = np.nan_to_num(chunk["rank"].to_numpy(zero_copy_only=False))
            codes = chunk["status"].indices.to_numpy()
            for code, status in enumerate(chunk["status"].dictionary.to_pylist()):
                own = ranks[codes == code]
                yield status, int(np.sum(own <= 1)), int(np.sum(own > 0))
