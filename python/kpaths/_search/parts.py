"""Runs the parts of a job, either here or on a Dask cluster."""

from __future__ import annotations

import contextlib
import dataclasses
from collections.abc import Callable, Generator, Iterable
from typing import Any, Generic, TypeVar

from .._base.progress import Report, shifted
from .._network.assembly import Network
from .job import Job

_Result = TypeVar("_Result")


@dataclasses.dataclass(frozen=True)
class Part(Generic[_Result]):
    """Some of a job's pairs, and what to do with them. For a cluster, `work` and its result must pickle."""

    job: Job
    work: Callable[[Network, Job, Report], _Result]


def run_parts(
    network: Network, parts: Iterable[Part[_Result]], client: Any, report: Report
) -> Generator[_Result, None, None]:
    """Yields each part's result once. With a `client`, they come in the order in which they finish.

    `report` is told how many pairs are done. Closing the generator cancels what a cluster still runs.
    """
    done = 0
    if client is None:
        for part in parts:
            yield part.work(network, part.job, shifted(report, done))
            done += len(part.job)
        return

    from .cluster import Task, run_tasks

    tasks = (Task(part.work, arguments=(part.job, None), size=len(part.job)) for part in parts)
    with contextlib.closing(run_tasks(client, network, tasks)) as finished:
        for result, size in finished:
            yield result
            done += size
            if report is not None:
                report(done)
