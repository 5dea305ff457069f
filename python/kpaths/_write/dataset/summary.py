"""Counts what a finished dataset holds, from the files themselves, so that resumed parts count too."""

from __future__ import annotations

import collections
import dataclasses
from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np

from ..._base.extras import require
from ..._native import StatusCount
from ..._search.flat_batch import STATUSES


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


def summarise(path: Path, counts: Iterable[StatusCount], resumed_pairs: int) -> DatasetSummary:
    """Adds up the counts of a dataset's files."""
    pairs_by_status: collections.Counter[str] = collections.Counter()
    num_paths = 0
    for count in counts:
        pairs_by_status[count.status] += count.pairs
        num_paths += count.paths
    return DatasetSummary(
        path=path,
        pairs=pairs_by_status.total(),
        paths=num_paths,
        status={name: pairs_by_status[name] for name in STATUSES},
        resumed_pairs=resumed_pairs,
    )


def count_parquet(file: Path) -> Iterator[StatusCount]:
    """A count for each status in each chunk of the file."""
    parquet = require("pyarrow.parquet", "Parquet output")
    with open(file, "rb") as stream, parquet.ParquetFile(stream, read_dictionary=["status"]) as stored:
        for chunk in stored.iter_batches(columns=["rank", "status"], use_threads=False):
            # The row of a pair without a path has a null rank, which becomes NaN and then 0. PyArrow's own
            # `fill_null` gives wrong values in version 21 on Windows.
            all_ranks = np.nan_to_num(chunk["rank"].to_numpy(zero_copy_only=False))
            codes = chunk["status"].indices.to_numpy()
            for code, status in enumerate(chunk["status"].dictionary.to_pylist()):
                ranks = all_ranks[codes == code]
                yield StatusCount(status=status, pairs=int(np.sum(ranks <= 1)), paths=int(np.sum(ranks > 0)))
