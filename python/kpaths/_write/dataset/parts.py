"""Routes one part of a job and writes it."""

from __future__ import annotations

import csv
import dataclasses
import io
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np

from ... import _native
from ..._base.atomic import atomic_write
from ..._base.errors import OutputError
from ..._base.extras import require
from ..._base.progress import Report
from ..._base.types import Ids, Ints, aligned
from ..._network.assembly import Network
from ..._network.nodes import Nodes
from ..._search import batch
from ..._search.batch import Job
from ..._search.batch_result import STATUSES, ZONE_COLUMNS, Rows, path_table, sum_column
from ..._search.ends import zone_ids
from ..csv import id_cell, to_json
from .plan import FORMAT_VERSION

_NEEDS_STORAGE = "every worker must see the output folder at the same path as the client"


def csv_header(job: Job) -> bytes:
    names = ["pair", "source", "target", "rank", "cost", *job.lists, "status"]
    names += ["lower_bound", "proven"] if job.limits.seeks_variety else []
    names += [] if zone_ids(job.sets) is None else ZONE_COLUMNS
    names += ["path_size"] if job.with_sizes else []
    csv.writer(text := io.StringIO()).writerow([*names, *(id_cell(sum_column(name, job.sums)) for name in job.sums)])
    return _encode(text.getvalue())


def write_part(network: Network, job: Job, path: Path, threads: int, report: Report) -> None:
    with atomic_write(path, parts=path.parent) as file:
        if path.suffix == ".csv":
            file.writelines(csv_chunks(network, job, threads, report))
            return
        results = batch.stream(network, job, threads, report) if len(job) else [batch.run(network, job, 1, None)]
        parquet = require("pyarrow.parquet", "Parquet output")
        metadata = {"kpaths.format_version": str(FORMAT_VERSION)}
        tables = (path_table(result, True, job.lists).replace_schema_metadata(metadata) for result in results)
        table = next(tables)
        scalars = [name for name in table.schema.names if name not in job.lists]
        with parquet.ParquetWriter(
            file, table.schema, compression="snappy", use_dictionary=["status"], write_statistics=scalars
        ) as writer:
            while table is not None:
                writer.write_table(table)
                del table
                table = next(tables, None)


def write_shared_part(network: Network, job: Job, path: str, threads: int) -> None:
    """Runs on a cluster's worker."""
    if not Path(path).parent.is_dir():
        raise OutputError(f"a worker has no folder {Path(path).parent}: {_NEEDS_STORAGE}")
    write_part(network, job, Path(path), threads, None)


def check_arrival(path: Path) -> None:
    """Lists the folder, since a network file system may remember that a name was missing."""
    if path.name not in {entry.name for entry in path.parent.iterdir()}:
        raise OutputError(f"a worker wrote {path.name}, but it is not in {path.parent}: {_NEEDS_STORAGE}")


def csv_chunks(network: Network, job: Job, threads: int, report: Report) -> Iterator[bytes]:
    nodes = network.layout.nodes
    # The results then hold positions in `nodes.object_ids`, and only those that occur need their text made.
    numbered = dataclasses.replace(
        network, layout=dataclasses.replace(network.layout, nodes=Nodes(nodes.topology, None))
    )
    for result in batch.stream(network if nodes.object_ids is None else numbered, job, threads, report):
        ends, blank = map(np.stack, zip(*map(Rows(result, every_pair=True).ends, (0, 1))))
        on_paths = result.nodes
        names: tuple[list[bytes], list[bytes]] = [], []
        if nodes.object_ids is not None:
            (ends, cells), (on_paths, items) = (
                _name(ends, nodes.object_ids, id_cell),
                _name(on_paths, nodes.object_ids, to_json),
            )
            names = cells, items
        pairs = aligned(result.pairs, np.int64), result.pair_offsets
        paths = result.costs, result.offsets, on_paths, result.edges
        bounds = (result.lower_bounds, result.proven) if result._shows_bounds else None
        zones = None
        if result._zones is not None:
            zones = result._zones[1].ravel(), [_encode(id_cell(zone)) for zone in result._zones[0].tolist()]
        sides, status = (ends.ravel(), blank.ravel()), (result._codes, STATUSES)
        lists = "nodes" in job.lists, "edges" in job.lists
        yield _native.csv_rows(
            pairs, sides, paths, lists, status, bounds, names, zones, list(result._numbers().values())
        )


def _name(numbers: Ints, labels: Ids, spell: Callable[[Any], object]) -> tuple[Ints, list[bytes]]:
    """The text of each label that `numbers` mention, and the same numbers as positions among those."""
    occurs = np.zeros(len(labels), bool)
    occurs[numbers] = True
    texts = [_encode(spell(label)) for label in labels[occurs].tolist()]
    return (np.cumsum(occurs, dtype=np.int64) - 1)[numbers], texts


def _encode(cell: object) -> bytes:
    return str(cell).encode(errors="backslashreplace")
