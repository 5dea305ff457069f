"""Spreads each pair's demand over its paths, on threads or on a cluster."""

from __future__ import annotations

import contextlib
import dataclasses
import math
from collections.abc import Generator, Iterable, Mapping
from typing import Any

import numpy as np

from .. import _native
from .._base.arguments import real
from .._base.errors import ArgumentTypeError, QueryError, numbered, show
from .._base.progress import Report, progress_bar
from .._base.types import Floats, Ints, Numbers, aligned
from .._network.assembly import Network
from .._network.nodes import is_missing, object_array, with_nulls
from . import batch
from .job import Job
from .loads import Loads
from .options import edge_ids, refuse_negative_weights
from .results import LimitError

#: Flows are counted in 128-bit integers, of which the total demand takes this many bits.
_BITS = 126
#: What the core returns for some pairs: their flows, and what became of each.
_Part = tuple[tuple[Any, ...], tuple[Any, ...]]


@dataclasses.dataclass(frozen=True)
class Model:
    scale: float
    path_size: float
    select_edges: Numbers

    @classmethod
    def check(cls, network: Network, scale: Any, path_size: Any, select_edges: Any) -> Model:
        refuse_negative_weights(network, "route choice")
        if not 0 < (slope := real("scale", scale, -math.inf)) < math.inf:
            raise QueryError(f"scale must be positive and finite, not {show(scale)}")
        if math.isinf(power := real("path_size", path_size, -math.inf)):
            raise QueryError(f"path_size must be finite, not {show(path_size)}")
        selected = () if select_edges is None else select_edges
        return cls(slope, power, edge_ids("select_edges", selected, network.layout.nodes.topology.num_edges))


def assign(
    network: Network,
    trips: tuple[Any, Any, Any],
    k: int | None,
    model: Model,
    options: Mapping[str, Any],
    *,
    client: Any,
    threads: int | None,
    progress: bool,
) -> Loads:
    job, workers = Job.check(network, *trips[:2], k, options), batch.check_threads(threads, client)
    if job.k == 0:
        raise QueryError("k must be at least 1, or no trip has a path to take")
    demand = _check_demand(trips[2], len(job))
    with np.errstate(over="ignore"):
        if not (total := float(demand.sum())) < 1e308:
            raise QueryError("the demand is so large that its sum overflows")
    unit = math.ldexp(1, max(math.frexp(total)[1] - _BITS, -1074))
    low, high = np.zeros((2, 2 * network.layout.nodes.topology.num_edges), np.uint64)
    choices = [np.empty(len(job), kind) for kind in (np.uint8, np.int64, np.float64, np.float64)]
    equipped = batch.equip(network, job, workers, progress)
    with progress_bar(progress, len(job), "pairs") as report:
        parts = _parts(equipped, job, demand, (unit, model, workers), client, report)
        with contextlib.closing(parts):
            for rows, ((places, more_low, more_high), columns) in parts:
                low[places] += more_low
                high[places] += more_high + (low[places] < more_low)
                for whole, column in zip(choices, columns):
                    whole[rows] = column
    forward, backward = ((high * 2.0**64 + low) * unit).reshape(2, -1)
    return Loads._of(network.layout, job, demand, (forward, backward), choices)


def _parts(
    network: Network, job: Job, demand: Floats, terms: tuple[float, Model, int], client: Any, report: Report
) -> Generator[tuple[slice | Ints, _Part], None, None]:
    """Each row of the job is in exactly one."""
    if client is None or not len(job):
        yield slice(None), _load(network, job, demand, *terms, report)
        return
    from .cluster import run_parts

    (order, size), done = job.cut(network), 0
    cuts = np.split(order, range(size, len(order), size))
    tasks = ((part, (job.select(rows), demand[rows], *terms)) for part, rows in enumerate(cuts))
    with contextlib.closing(run_parts(client, network, _load, tasks)) as results:
        for part, result in results:
            yield cuts[part], result
            done += len(cuts[part])
            if report is not None:
                report(done)


def _load(
    network: Network, job: Job, demand: Floats, unit: float, model: Model, threads: int, report: Report = None
) -> _Part:
    try:
        assigned = job.runner(network, threads).assign(
            demand=aligned(demand),
            unit=unit,
            scale=model.scale,
            path_size=model.path_size,
            select_edges=aligned(model.select_edges),
            progress=report,
        )
    except _native.Refusal as refusal:
        raise LimitError(str(refusal)) from None
    if report is not None:
        report(len(job))
    flows = assigned.flow_places, assigned.low_bits, assigned.high_bits
    return flows, (assigned.status_codes, assigned.routes, assigned.mean_cost, assigned.selected)


def bad_volumes(volumes: Floats) -> Ints:
    """The rows that are negative, infinite or NaN."""
    return np.flatnonzero(~((volumes >= 0) & (volumes < math.inf)))


def _check_demand(given: Any, pairs: int) -> Floats:
    """A copy, with a number for each pair."""
    if isinstance(given, (str, bytes, Mapping)) or given is None:
        raise ArgumentTypeError(f"demand must be a number, or one for each pair, not {show(given)}")
    values = with_nulls(given)
    is_plain = isinstance(values, Iterable) and not hasattr(values, "__array__")
    array = object_array(list(values)) if is_plain else np.asarray(values)
    if array.dtype.kind not in "biufO":
        raise ArgumentTypeError(f"demand must be real numbers, not {array.dtype.type.__name__.rstrip('_')}")
    if array.ndim > 1 or (array.ndim == 1 and len(array) != pairs):
        raise QueryError(f"there are {pairs:,} pairs, and demand has the shape {array.shape}; give one number for each")
    array = np.broadcast_to(array, pairs)
    try:
        demand = array.astype(np.float64)
    except (TypeError, ValueError, OverflowError):
        demand = np.array([math.nan if is_missing(one) else _number(one, row) for row, one in enumerate(array)])
    if len(rows := bad_volumes(demand)):
        found = ", ".join("NaN" if value != value else f"{value:g}" for value in demand[rows[:5]])
        cause = "demand cannot be negative, infinite, NaN or missing"
        raise QueryError(f"{cause}, and is {found} in {numbered('row', rows)}")
    return demand + 0.0


def _number(value: Any, row: int) -> float:
    return real(f"the demand in row {row}", value, -math.inf)
