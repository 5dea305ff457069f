"""Routes one part of a job and writes it."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path
from typing import IO, Any

from ..._base.atomic import atomic_write
from ..._base.errors import OutputError
from ..._base.extras import require
from ..._base.progress import Report
from ..._network.assembly import Network
from ..._search import batch
from ..._search.batch_result import BatchResult
from ..._search.job import Job
from ..._search.path_table import PathTable
from .csv_rows import csv_chunks
from .plan import FORMAT_VERSION

_NEEDS_STORAGE = "every worker must see the output folder at the same path as the client"


def write_part(network: Network, job: Job, report: Report, *, path: Path, threads: int) -> str:
    """Returns the name of the file."""
    with atomic_write(path, parts=path.parent) as file:
        if path.suffix == ".csv":
            file.writelines(csv_chunks(network, job, threads, report))
        else:
            _write_parquet(file, _arrow_tables(network, job, threads, report), job.lists)
    return path.name


def _arrow_tables(network: Network, job: Job, threads: int, report: Report) -> Iterator[Any]:
    """A table for each chunk of the job. There is at least one, since even an empty file needs its schema."""

    def table_of(result: BatchResult) -> Any:
        table = PathTable(result, job.lists, every_pair=True).to_arrow()
        return table.replace_schema_metadata({"kpaths.format_version": str(FORMAT_VERSION)})

    if not len(job):
        return iter([table_of(batch.run(network, job, threads=1, report=None))])
    return map(table_of, batch.stream(network, job, threads, report))


def _write_parquet(file: IO[bytes], tables: Iterator[Any], list_columns: tuple[str, ...]) -> None:
    parquet = require("pyarrow.parquet", "Parquet output")
    table = next(tables)
    # The least and the greatest id in a column of lists would help no reader, and take time to find.
    scalar_columns = [name for name in table.schema.names if name not in list_columns]
    with parquet.ParquetWriter(
        file, table.schema, compression="snappy", use_dictionary=["status"], write_statistics=scalar_columns
    ) as writer:
        while table is not None:
            writer.write_table(table)
            # Otherwise this table would stay in memory while the next is made.
            del table
            table = next(tables, None)


def write_shared_part(network: Network, job: Job, report: Report, *, path: str, threads: int) -> str:
    """`write_part` on a cluster's worker. The path is text, since a `Path` may not unpickle on another system."""
    folder = Path(path).parent
    if not folder.is_dir():
        raise OutputError(f"a worker has no folder {folder}: {_NEEDS_STORAGE}")
    return write_part(network, job, report, path=Path(path), threads=threads)


def check_arrival(path: Path) -> None:
    """Makes sure that the client sees a part that a worker has written."""
    # We list the folder, since a network file system may remember that the name was missing.
    names = {entry.name for entry in path.parent.iterdir()}
    if path.name not in names:
        raise OutputError(f"a worker wrote {path.name}, but it is not in {path.parent}: {_NEEDS_STORAGE}")
