"""Many queries in one call, or in a stream of calls."""

from __future__ import annotations

import dataclasses
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np

from .. import _native
from .._base import machine
from .._base.arguments import whole
from .._base.errors import NodeNotFoundError, QueryError, show
from .._base.progress import Report, shifted
from .._base.types import Flags, Ids, Ints, Numbers, aligned
from .._network.assembly import Network
from .._network.nodes import Nodes, as_ids, object_array
from .batch_result import BatchResult
from .options import Limits, check_k, check_limits
from .results import LimitError, PathSet

_MAX_THREADS = 512
#: A stream aims at chunks with this many path nodes, about 25 MB while they are made...
_CHUNK_NODES = 1_000_000
#: ...and at most this many pairs.
_CHUNK_PAIRS = 50_000
#: A job builds a hierarchy if that spares Phase I this many nodes per edge: about four times the work of the build,
#: which has only one thread...
_SETTLED_PER_EDGE = 250
#: ...judging by this many of its pairs.
_SAMPLE = 24


@dataclasses.dataclass(frozen=True)
class Job:
    """Checked pairs and what is wanted for each."""

    sources: Numbers
    targets: Numbers
    #: Which pairs search from their target. Settled for the whole job, so that no chunking changes a tie.
    reversed: Flags
    #: How many pairs share the end that each searches from, also in the whole job. It decides the kind of Phase I.
    peers: Numbers
    k: int
    limits: Limits
    #: Each pair's row in the input; None means 0, 1, 2...
    rows: Ints | None = None

    @classmethod
    def check(cls, network: Network, sources: Any, targets: Any, k: int | None, options: Mapping[str, Any]) -> Job:
        limits, count = check_limits(network, options), check_k(k, options)
        starts, ends = _number_pairs(network.layout.nodes, sources, targets)
        return cls(starts, ends, *_choose_directions(starts, ends), count, limits)

    def __len__(self) -> int:
        return len(self.sources)

    def select(self, which: slice | Ints) -> Job:
        if self.rows is not None:
            rows = self.rows[which]
        else:
            rows = np.arange(*which.indices(len(self)), dtype=np.int64) if isinstance(which, slice) else which
        pairs = self.sources[which], self.targets[which], self.reversed[which], self.peers[which]
        return Job(*pairs, self.k, self.limits, rows)


def _number_pairs(nodes: Nodes, sources: Any, targets: Any) -> tuple[Numbers, Numbers]:
    def is_scalar(value: Any) -> bool:
        if isinstance(value, np.ndarray):
            return value.ndim == 0
        return isinstance(value, (str, bytes)) or not isinstance(value, Iterable) or nodes.find(value) is not None

    def column(value: Any, name: str) -> Ids:
        if not is_scalar(value):
            return as_ids(value, name)
        return object_array([value.item() if isinstance(value, np.ndarray) else value])

    ids = column(sources, "sources"), column(targets, "targets")
    if len(ids[0]) != len(ids[1]) and not (is_scalar(sources) or is_scalar(targets)):
        raise QueryError(f"there are {len(ids[0]):,} sources but {len(ids[1]):,} targets")
    starts, ends = np.broadcast_arrays(*(nodes.find_all(side).astype(np.int32) for side in ids))
    if len(rows := np.flatnonzero((starts < 0) | (ends < 0))):
        sides = list(zip(("source", "target"), (starts, ends), np.broadcast_arrays(*ids)))
        bad = [(row, role, names[row]) for row in rows[:5] for role, numbers, names in sides if numbers[row] < 0]
        examples = ", ".join(f"{role} {show(node)} in row {row}" for row, role, node in bad)
        more = ", ..." if len(rows) > 5 else ""
        message = f"unknown nodes in {len(rows):,} of {len(starts):,} pairs: {examples}{more}{nodes.hint(bad[0][2])}"
        raise NodeNotFoundError(message, rows.tolist())
    return starts.astype(np.uint32), ends.astype(np.uint32)


def _choose_directions(sources: Numbers, targets: Numbers) -> tuple[Flags, Numbers]:
    """Searches from the side with clearly fewer nodes, except for pairs that share far more on the other.

    Returns which pairs search from their target, and how many pairs share the end that each searches from.
    """
    sharing, distinct = [], []
    for ends in (sources, targets):
        values, counts = np.unique(ends, return_counts=True)
        table = np.zeros(int(values.max(initial=0)) + 1, np.float32)
        table[values] = counts
        sharing.append(table[ends])
        distinct.append(len(values))
    by_source, by_target = sharing
    backward = 4 * by_target > by_source if 1.5 * distinct[1] < distinct[0] else by_target > 4 * by_source
    backward &= by_target > 1
    return backward, np.where(backward, by_target, by_source).astype(np.uint32)


def check_threads(threads: int | None) -> int:
    return min(machine.cores() if threads is None else whole("threads", threads, 1), _MAX_THREADS)


def equip(network: Network, job: Job, threads: int, progress: bool) -> Network:
    """The network to run a whole job on: with a hierarchy of its own if a sample of the pairs shows that one pays.

    Work is counted and not timed, and no more than the job decides, so a resumed run makes the same choice.
    """
    shape, limits = network.layout.nodes.shape, job.limits
    if network.prepared or job.k == 0 or not limits.guard or limits.max_overlap not in (None, 1):
        return network
    rows = np.flatnonzero(job.peers < network.core.peers_worth_sharing)
    price = _SETTLED_PER_EDGE * shape.num_edges * (2 if network.layout.two_way is None else 1)
    if len(rows) < _SAMPLE or len(rows) * shape.num_nodes < price:
        return network
    # Steps of the golden ratio fall evenly, and in time with no pattern in the input.
    sample = job.select(rows[(np.arange(_SAMPLE) * 0.618034 % 1 * len(rows)).astype(np.int64)])
    settled = run(network, dataclasses.replace(sample, k=1), threads, None)._stats[:, 1] / sample.peers
    gain = settled.mean() - shape.num_nodes / network.core.peers_worth_sharing
    return (
        dataclasses.replace(network, precedent=None).with_hierarchy(progress) if gain * len(rows) > price else network
    )


def run(network: Network, job: Job, threads: int, report: Report) -> BatchResult:
    pairs = aligned(job.sources), aligned(job.targets), aligned(job.reversed)
    terms = (job.k, threads, machine.memory() // 2, not network.prepared)
    try:
        arrays, pair_offsets, codes, proven, stats = network.core.batch(
            pairs, aligned(job.peers), job.limits.native(), terms, report
        )
    except _native.Refusal as refusal:
        kind, detail = refusal.args
        if kind == "too large":
            detail = f"the paths pass {detail:,} bytes, half the machine's memory; use iter_batches or route_to_parquet"
        raise LimitError(detail) from None
    if report is not None:
        report(len(job))
    (costs, offsets, core_ids, edges, bounds), nodes = arrays, network.layout.nodes
    paths = PathSet(costs, offsets, nodes.translate(core_ids), edges, [0.0] * 5, bounds)
    rows = np.arange(len(job), dtype=np.int64) if job.rows is None else job.rows
    ends = rows, nodes.ids[job.sources], nodes.ids[job.targets]
    shows_bounds = job.limits.max_overlap is not None
    return BatchResult(paths, pair_offsets, ends, codes, proven, stats.reshape(-1, 5), shows_bounds)


def stream(
    network: Network, job: Job, threads: int, report: Report, chunk_size: int | None = None
) -> Iterator[BatchResult]:
    """Unless told a size, starts small and sizes each chunk by the output of the one before."""
    done, size = 0, chunk_size or (64 if job.k <= 1000 else 4)
    while done < len(job):
        result = run(network, job.select(slice(done, done + size)), threads, shifted(report, done))
        done += len(result)
        fitting = _CHUNK_NODES * len(result) // max(len(result.nodes), 1)
        size = chunk_size or max(1, min(fitting, 16 * size, _CHUNK_PAIRS))
        yield result
        del result
