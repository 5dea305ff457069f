"""Network loading: spreads each pair's demand over its paths by a path-size logit, and adds up the flows.

Flows are counted in fixed point, as integers of 128 bits. Sums of integers do not depend on their order, so the result
is the same to the bit on any number of threads or workers.
"""

from __future__ import annotations

import contextlib
import dataclasses
import functools
import math
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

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
from .parts import Part, run_parts
from .results import LimitError

#: The total demand takes this many of a flow's 128 bits. The rest is room for rounding.
_DEMAND_BITS = 126
#: The least positive float is 2 to this power.
_LEAST_EXPONENT = -1074
#: A total demand this near to the largest float could overflow in the flows.
_MAX_TOTAL_DEMAND = 1e308


@dataclasses.dataclass(frozen=True)
class Model:
    """How trips choose among their paths, and which edges' trips are to be counted for each pair."""

    scale: float
    path_size: float
    select_edges: Numbers

    @classmethod
    def check(cls, network: Network, scale: Any, path_size: Any, select_edges: Any) -> Model:
        refuse_negative_weights(network, "route choice")
        checked_scale = real("scale", scale, -math.inf)
        if not 0 < checked_scale < math.inf:
            raise QueryError(f"scale must be positive and finite, not {show(scale)}")
        checked_path_size = real("path_size", path_size, -math.inf)
        if math.isinf(checked_path_size):
            raise QueryError(f"path_size must be finite, not {show(path_size)}")
        num_edges = network.layout.nodes.topology.num_edges
        selected = edge_ids("select_edges", () if select_edges is None else select_edges, num_edges)
        return cls(checked_scale, checked_path_size, selected)


@dataclasses.dataclass(frozen=True)
class _PartLoads:
    """What the core's `AssignedPairs` holds for one part, in a form that a cluster's worker can send back."""

    #: Which of the whole job's pairs the part has.
    rows: Ints | slice
    flow_places: Numbers
    low_bits: NDArray[np.uint64]
    high_bits: NDArray[np.uint64]
    status_codes: NDArray[np.uint8]
    routes: Numbers
    mean_cost: Floats
    selected: Floats


class _Totals:
    """The loads of the parts so far."""

    def __init__(self, num_edges: int, num_pairs: int) -> None:
        # Each edge has two flows. All the forward ones come first.
        self._low_bits = np.zeros(2 * num_edges, np.uint64)
        self._high_bits = np.zeros(2 * num_edges, np.uint64)
        self.status_codes = np.empty(num_pairs, np.uint8)
        self.routes = np.empty(num_pairs, np.int64)
        self.mean_cost = np.empty(num_pairs)
        self.selected = np.empty(num_pairs)

    def add(self, part: _PartLoads) -> None:
        places = part.flow_places
        self._low_bits[places] += part.low_bits
        # A sum that has wrapped round is less than what was added.
        carry = self._low_bits[places] < part.low_bits
        self._high_bits[places] += part.high_bits + carry
        self.status_codes[part.rows] = part.status_codes
        self.routes[part.rows] = part.routes
        self.mean_cost[part.rows] = part.mean_cost
        self.selected[part.rows] = part.selected

    def flows(self, unit: float) -> Floats:
        """In trips: a row of the forward flows, and a row of the backward ones."""
        in_units: Floats = self._high_bits * 2.0**64 + self._low_bits
        return (in_units * unit).reshape(2, -1)


def assign(
    network: Network, job: Job, demand: Any, model: Model, *, client: Any, threads: int | None, progress: bool
) -> Loads:
    num_threads = batch.check_threads(threads, client)
    if job.k == 0:
        raise QueryError("k must be at least 1, or no trip has a path to take")
    trips = _check_demand(demand, len(job))
    unit = _unit_of_flow(trips)
    if not len(job):
        # There is nothing to send to a cluster.
        client = None

    def parts() -> Iterator[Part[_PartLoads]]:
        load = functools.partial(_load, unit=unit, model=model, threads=num_threads)
        if client is None:
            yield Part(job, functools.partial(load, demand=trips))
            return
        cut = job.cut(network)
        for start in range(0, len(job), cut.pairs_per_part):
            rows = cut.order[start : start + cut.pairs_per_part]
            yield Part(job.select(rows), functools.partial(load, demand=trips[rows]))

    nodes = network.layout.nodes
    totals = _Totals(nodes.topology.num_edges, len(job))
    network = batch.equip(network, job, num_threads, progress)
    with (
        progress_bar(progress, len(job), "pairs") as report,
        contextlib.closing(run_parts(network, parts(), client, report)) as loaded_parts,
    ):
        for part_loads in loaded_parts:
            totals.add(part_loads)

    forward, backward = totals.flows(unit)
    return Loads(
        forward=forward,
        backward=backward,
        demand=trips,
        routes=totals.routes,
        mean_cost=totals.mean_cost,
        selected=totals.selected,
        _codes=totals.status_codes,
        _edge_labels=network.layout.edge_labels,
        _node_ids=nodes.ids,
        _sets=list(job.sets),
        _edge_ends=nodes.topology.ends(),
        _pair_ends=(job.sources, job.targets),
    )


def _unit_of_flow(demand: Floats) -> float:
    """The least power of two in which the total demand can be counted."""
    with np.errstate(over="ignore"):
        total = float(demand.sum())
    if total >= _MAX_TOTAL_DEMAND:
        raise QueryError("the demand is so large that its sum overflows")
    _, exponent = math.frexp(total)
    return math.ldexp(1, max(exponent - _DEMAND_BITS, _LEAST_EXPONENT))


def _load(
    network: Network, job: Job, report: Report, *, demand: Floats, unit: float, model: Model, threads: int
) -> _PartLoads:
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
    return _PartLoads(
        rows=slice(None) if job.rows is None else job.rows,
        flow_places=assigned.flow_places,
        low_bits=assigned.low_bits,
        high_bits=assigned.high_bits,
        status_codes=assigned.status_codes,
        routes=assigned.routes,
        mean_cost=assigned.mean_cost,
        selected=assigned.selected,
    )


def bad_volumes(volumes: Floats) -> Ints:
    """The rows that are negative, infinite or NaN."""
    is_good = (volumes >= 0) & (volumes < math.inf)
    return np.flatnonzero(~is_good)


def _check_demand(given: Any, num_pairs: int) -> Floats:
    """A copy, with a number for each pair."""
    values = _demand_array(given)
    if values.ndim > 1 or (values.ndim == 1 and len(values) != num_pairs):
        raise QueryError(
            f"there are {num_pairs:,} pairs, and demand has the shape {values.shape}; give one number for each"
        )
    values = np.broadcast_to(values, num_pairs)
    try:
        demand = values.astype(np.float64)
    except (TypeError, ValueError, OverflowError):
        # Some value is no number. Going through them one by one finds its row for the message.
        demand = np.array([_demand_in_row(value, row) for row, value in enumerate(values)])

    rows = bad_volumes(demand)
    if len(rows):
        found = ", ".join("NaN" if math.isnan(value) else f"{value:g}" for value in demand[rows[:5]])
        cause = "demand cannot be negative, infinite, NaN or missing"
        raise QueryError(f"{cause}, and is {found} in {numbered('row', rows)}")
    # Adding 0 turns -0.0 into 0.0.
    return demand + 0.0


def _demand_array(given: Any) -> NDArray[Any]:
    if isinstance(given, (str, bytes, Mapping)) or given is None:
        raise ArgumentTypeError(f"demand must be a number, or one for each pair, not {show(given)}")
    values = with_nulls(given)
    is_plain_iterable = isinstance(values, Iterable) and not hasattr(values, "__array__")
    array = object_array(list(values)) if is_plain_iterable else np.asarray(values)
    if array.dtype.kind not in "biufO":
        raise ArgumentTypeError(f"demand must be real numbers, not {array.dtype.type.__name__.rstrip('_')}")
    return array


def _demand_in_row(value: Any, row: int) -> float:
    if is_missing(value):
        return math.nan
    return real(f"the demand in row {row}", value, -math.inf)
