"""Routes one part of a job and writes it."""

from __future__ import annotations

import csv
import io
import itertools
from collections.abc import Iterable
from pathlib import Path

from ..._base.atomic import atomic_write
from ..._base.extras import require
from ..._base.progress import Report
from ..._network.assembly import Network
from ..._search import batch
from ..._search.batch import Job
from ..._search.batch_result import BatchResult, path_table
from ..csv import id_cell, number, path_cells
from .plan import FORMAT_VERSION


def csv_header(job: Job) -> bytes:
    bounds = b"" if job.limits.max_overlap is None else b",lower_bound,proven"
    return b"pair,source,target,rank,cost,nodes,edges,status" + bounds + b"\r\n"


def write_part(network: Network, job: Job, path: Path, threads: int, report: Report) -> None:
    results = batch.stream(network, job, threads, report) if len(job) else iter([batch.run(network, job, 1, None)])
    with atomic_write(path) as file:
        if path.suffix == ".csv":
            file.writelines(map(csv_rows, results))
            return
        parquet = require("pyarrow.parquet", "Parquet output")
        metadata = {"kpaths.format_version": str(FORMAT_VERSION)}
        tables = (path_table(result, every_pair=True).replace_schema_metadata(metadata) for result in results)
        table = next(tables)
        with parquet.ParquetWriter(file, table.schema, compression="snappy", use_dictionary=["status"]) as writer:
            while table is not None:
                writer.write_table(table)
                del table
                table = next(tables, None)


def csv_rows(result: BatchResult) -> bytes:
    text = io.StringIO()
    writer = csv.writer(text)
    columns = (result.pairs, result.sources, result.targets, result.status)
    for paths, pair, source, target, status in zip(result, *(column.tolist() for column in columns)):
        rows: Iterable[list[object]] = itertools.starmap(path_cells, enumerate(paths, 1)) if paths else [[""] * 4]
        start = [pair, id_cell(source), id_cell(target)]
        ends: Iterable[list[object]] = itertools.repeat([status])
        if result._shows_bounds:
            bounds: Iterable[object] = map(number, paths.lower_bounds.tolist()) if paths else [""]
            ends = ([status, bound, "true" if paths.proven else "false"] for bound in bounds)
        writer.writerows([*start, *cells, *end] for cells, end in zip(rows, ends))
    return text.getvalue().encode(errors="backslashreplace")
