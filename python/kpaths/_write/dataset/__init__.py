"""Batch output that survives being killed: a folder of parts, each written atomically."""

from __future__ import annotations

import contextlib
import dataclasses
import functools
import itertools
import shutil
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from ... import _native
from ..._base.arguments import as_path
from ..._base.atomic import at_any_length, atomic_write, sync_folder
from ..._base.errors import ArgumentTypeError, OutputError, QueryError, listing, show
from ..._base.extras import require
from ..._base.progress import progress_bar, shifted
from ..._base.types import FilePath
from ..._graph.graph import Graph
from ..._network.assembly import Network
from ..._search import batch
from ..._search.job import Job
from ..._search.options import BatchOptions
from ..._search.parts import Part, run_parts
from ..._search.path_table import LISTS
from .csv_rows import csv_chunks, csv_header
from .folder import claim, consists_of, sweep, was_merged
from .parts import check_arrival, write_part, write_shared_part
from .plan import Plan
from .summary import DatasetSummary, count_parquet, summarise

if TYPE_CHECKING:
    from typing_extensions import Unpack

__all__ = ["DatasetSummary", "route_to_csv", "route_to_parquet"]


def route_to_parquet(
    g: Graph,
    sources: Any,
    targets: Any,
    k: int | None,
    directory: FilePath,
    *,
    client: Any = None,
    threads: int | None = None,
    progress: bool = False,
    path_sizes: bool = False,
    paths: Literal["both", "edges", "nodes", "none"] = "both",
    sums: Iterable[str] | None = None,
    **options: Unpack[BatchOptions],
) -> DatasetSummary:
    """Routes as `Graph.batch` does, into a Parquet dataset with a row per path. The same call resumes it.

    Args:
        directory: A new or empty folder, or one that holds part of this same job.
        client: A `distributed.Client`, whose workers must see `directory` at the same path.
        threads: All cores by default; with a client, the threads of each task, and 1 by default.
        path_sizes: Adds the column path_size, as `Graph.path_sizes` gives it within each pair.
        paths: Which of the columns `nodes` and `edges` to write. They take most of the time and the space.
        sums: Names of the graph's `attributes`. Each adds a column of its total along the path.

    Raises:
        NodeNotFoundError: Before any work, as in `Graph.batch`.
        OutputError: The folder holds another job, or other files. It is left untouched.

    >>> g = Graph.from_edges([("a", "b", 1), ("b", "c", 1), ("a", "c", 5)])
    >>> route_to_parquet(g, ["a", "b"], "c", 2, "routes").paths
    3
    """
    require("pyarrow.parquet", "Parquet output")
    job = _check_job(g, sources, targets, k, options, path_sizes=path_sizes, paths=paths, sums=sums)
    plan = Plan.of(g._network, job, "parquet")
    folder = at_any_length(as_path(directory))
    resumed = _write_missing_parts(g._network, plan, folder, client, threads, progress)
    counts = itertools.chain.from_iterable(map(count_parquet, plan.files(folder)))
    return summarise(as_path(directory), counts, resumed)


def route_to_csv(
    g: Graph,
    sources: Any,
    targets: Any,
    k: int | None,
    file: FilePath,
    *,
    client: Any = None,
    threads: int | None = None,
    progress: bool = False,
    path_sizes: bool = False,
    paths: Literal["both", "edges", "nodes", "none"] = "both",
    sums: Iterable[str] | None = None,
    **options: Unpack[BatchOptions],
) -> DatasetSummary:
    """As `route_to_parquet`, into one CSV file. Its parts wait in a folder beside it until all are done.

    Args:
        file: A new file, or this same job's. In it, `nodes` and `edges` are JSON lists.

    Raises:
        NodeNotFoundError: Before any work, as in `Graph.batch`.
        OutputError: The file exists and is not this job's result. It is left untouched.

    >>> g = Graph.from_edges([("a", "b", 1), ("b", "c", 1), ("a", "c", 5)])
    >>> route_to_csv(g, ["a", "b"], "c", 2, "routes.csv").paths
    3
    """
    job = _check_job(g, sources, targets, k, options, path_sizes=path_sizes, paths=paths, sums=sums)
    network = g._network
    plan = Plan.of(network, job, "csv")
    path = as_path(file)
    folder = at_any_length(path.parent / f"{path.name}.parts")
    header = csv_header(network, job)
    if path.exists():
        num_threads = batch.check_threads(threads)
        if not was_merged(folder, plan, path, header):
            _verify(network, plan, path, header, num_threads)
        resumed = len(job)
        # The folder is about to be removed, so it must hold nothing but this job's parts.
        claim(folder, plan)
        # The run that wrote the file may have been killed before it had made the file's name durable.
        sync_folder(path.resolve().parent)
    else:
        resumed = _write_missing_parts(network, plan, folder, client, threads, progress)
        _merge(plan, folder, path, header)
    # On some drives, macOS gives each file a twin that vanishes with it. `rmtree` would take that for an error.
    shutil.rmtree(folder, ignore_errors=True)
    return summarise(path, _native.count_csv(path), resumed)


def _check_job(
    g: Graph,
    sources: Any,
    targets: Any,
    k: int | None,
    options: Mapping[str, Any],
    *,
    path_sizes: bool,
    paths: str,
    sums: Any,
) -> Job:
    if not isinstance(g, Graph):
        raise ArgumentTypeError(f"expected a kpaths.Graph, not {type(g).__name__}")
    if not isinstance(paths, str) or paths not in LISTS:
        raise QueryError(f"paths must be one of {listing(LISTS)}, not {show(paths)}")
    job = Job.check(g._network, sources, targets, k, options, path_sizes, sums)
    return dataclasses.replace(job, lists=LISTS[paths])


def _write_missing_parts(
    network: Network, plan: Plan, folder: Path, client: Any, threads: int | None, progress: bool
) -> int:
    """Returns the number of pairs that were there already."""
    num_threads = batch.check_threads(threads, client)
    missing = claim(folder, plan)
    if missing:
        network = batch.equip(network, plan.job, num_threads, progress)
    resumed = len(plan.job) - sum(len(plan.rows(number)) for number in missing)
    shared_folder = folder.resolve()

    def part(number: int) -> Part[str]:
        if client is None:
            write = functools.partial(write_part, path=folder / plan.name(number), threads=num_threads)
        else:
            write = functools.partial(
                write_shared_part, path=str(shared_folder / plan.name(number)), threads=num_threads
            )
        return Part(plan.job_of(number), write)

    with progress_bar(progress, len(plan.job), "pairs", resumed) as report:
        if missing:
            written = run_parts(network, map(part, missing), client, shifted(report, resumed))
            with contextlib.closing(written):
                for name in written:
                    if client is not None:
                        check_arrival(shared_folder / name)
    sweep(folder)
    return resumed


def _merge(plan: Plan, folder: Path, path: Path, header: bytes) -> None:
    """Joins the CSV parts into one file."""
    with atomic_write(path, parts=folder) as merged:
        merged.write(header)
        for part_path in plan.files(folder):
            with open(part_path, "rb") as part:
                shutil.copyfileobj(part, merged)


def _verify(network: Network, plan: Plan, path: Path, header: bytes, threads: int) -> None:
    """A CSV file has no place for a fingerprint, so it is this job's only if routing again gives the same bytes."""
    network = batch.equip(network, plan.job, threads, progress=False)

    def expected_bytes() -> Iterator[bytes]:
        yield header
        for number in range(plan.num_parts):
            yield from csv_chunks(network, plan.job_of(number), threads, report=None)

    if not consists_of(path, expected_bytes()):
        raise OutputError(f"{path} exists and is not the result of this job; remove it or choose another name")
