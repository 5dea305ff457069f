"""Routes a job's pairs: in one call of the core, or in a stream of calls."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from .. import _native
from .._base import machine
from .._base.arguments import whole
from .._base.errors import ArgumentTypeError
from .._base.progress import Report, shifted
from .._network.assembly import Network
from .batch_result import BatchResult
from .column import BLANK
from .ends import name_ends, zone_ids
from .job import Job
from .overlaps import sizes_of
from .path_table import sum_column
from .results import NO_WORK, LimitError, Stats, from_core

#: Each thread takes arrays as large as the graph, so a request for more threads than any machine has is cut to this.
_MAX_THREADS = 512

#: A job builds a hierarchy if that spares Phase I this many nodes per edge. That is about four times the work of the
#: build, which has only one thread.
_SETTLED_PER_EDGE = 250
#: Turns make each arc this many times the work to contract.
_TURNS_FACTOR = 2
#: What Phase I would settle is estimated from this many of the job's pairs.
_SAMPLE_PAIRS = 24
#: Steps of the golden ratio spread a sample evenly, and keep time with no pattern in the input.
_GOLDEN_STEP = 0.618034

#: A stream aims at chunks with this many path nodes, which take about 25 MB while they are made.
_CHUNK_NODES = 1_000_000
#: Each pair takes memory even without a path, so a chunk has at most this many.
_CHUNK_PAIRS = 50_000
#: A few pairs say little about the rest, so a chunk has at most this many times the pairs of the one before.
_CHUNK_GROWTH = 16
#: The first chunk's size is a guess, and stays within these numbers of pairs...
_FIRST_CHUNK_MIN = 64
_FIRST_CHUNK_MAX = 1024
#: ...except that with a `k` above this, a few pairs may already fill it.
_LARGE_K = 1000
_FIRST_CHUNK_MIN_FOR_LARGE_K = 4
#: The guess allows for at least this many paths a pair, in case they are longer than expected.
_LEAST_EXPECTED_PATHS = 10

_STATS_NAMES = [field.name for field in dataclasses.fields(Stats)]
_STATS_RECORD = np.dtype([(name, np.float64) for name in _STATS_NAMES])


def check_threads(threads: int | None, client: Any = None) -> int:
    """The number of threads to use. With a Dask client, they are those of each task."""
    if client is not None and not hasattr(client, "register_plugin"):
        raise ArgumentTypeError(f"client must be a distributed.Client, not {type(client).__name__}")
    if threads is not None:
        count = whole("threads", threads, 1)
    elif client is None:
        count = machine.cores()
    else:
        # The cluster already runs a task on each of its threads.
        count = 1
    return min(count, _MAX_THREADS)


def equip(network: Network, job: Job, threads: int, progress: bool) -> Network:
    """The network to run a whole job on. It gets a hierarchy of its own if that is estimated to pay."""
    can_use_hierarchy = job.k > 0 and job.limits.guard and job.limits.wants_k_cheapest
    if network.prepared or not can_use_hierarchy or not _hierarchy_pays(network, job, threads):
        return network
    return dataclasses.replace(network, precedent=None).with_hierarchy(progress)


def _hierarchy_pays(network: Network, job: Job, threads: int) -> bool:
    """Compares the price of a hierarchy with what it would spare, both as nodes that Phase I settles.

    Work is counted and not timed, and nothing but the job decides, so a resumed run makes the same choice.
    """
    core = network.core
    price = _SETTLED_PER_EDGE * core.num_searched_arcs
    if network.layout.turns is not None:
        price *= _TURNS_FACTOR
    # Pairs with many peers share one Phase I, and would not use the hierarchy.
    rows = np.flatnonzero(job.peers < core.peers_worth_sharing)
    most_to_spare = len(rows) * core.num_searched_nodes
    if len(rows) < _SAMPLE_PAIRS or most_to_spare < price:
        return False

    fractions = np.arange(_SAMPLE_PAIRS) * _GOLDEN_STEP % 1
    sample = job.select(rows[(fractions * len(rows)).astype(np.int64)])
    result = run(network, dataclasses.replace(sample, k=1), threads, None)
    work_without = np.mean(result._stats["settled_nodes"] / sample.peers)
    work_with = core.num_searched_nodes / core.peers_worth_sharing
    return bool((work_without - work_with) * len(rows) > price)


def run(network: Network, job: Job, threads: int, report: Report) -> BatchResult:
    """Routes all the job's pairs in one call of the core."""
    routed = _route(network, job, threads, report)
    nodes = network.layout.nodes
    paths = from_core(network.layout, routed.paths, NO_WORK, proven=True)
    rows = np.arange(len(job), dtype=np.int64) if job.rows is None else job.rows
    sources = name_ends(nodes, job.sources, job.sets)
    targets = name_ends(nodes, job.targets, job.sets)
    result = BatchResult(
        paths=paths,
        pair_offsets=routed.pair_offsets,
        ends=(rows, sources, targets),
        codes=routed.status_codes,
        proven=routed.proven,
        stats=np.rec.fromarrays([getattr(routed, name) for name in _STATS_NAMES], dtype=_STATS_RECORD),
        shows_bounds=job.limits.seeks_variety,
    )
    if job.with_sizes:
        result.path_sizes = sizes_of(network, paths, routed.pair_offsets, paths.costs)
    if job.sums:
        result._sums = {sum_column(name, job.sums): paths.along(name) for name in job.sums}
    if job.sets:
        _record_sets(result, job, nodes.topology.num_nodes)
    return result


def _route(network: Network, job: Job, threads: int, report: Report) -> _native.RoutedPairs:
    max_bytes = machine.memory() // 2
    try:
        routed = job.runner(network, threads).route(
            max_bytes=max_bytes,
            counts_whole_job=not network.prepared,
            ends_only=not job.needs_whole_paths,
            progress=report,
        )
    except _native.ResultTooLarge:
        advice = "use iter_batches or route_to_parquet"
        raise LimitError(f"the paths pass {max_bytes:,} bytes, half the machine's memory; {advice}") from None
    except _native.Refusal as refusal:
        raise LimitError(str(refusal)) from None
    if report is not None:
        report(len(job))
    return routed


def _record_sets(result: BatchResult, job: Job, num_nodes: int) -> None:
    """Tells the result which of its ends are sets, and which of those stand for zones."""
    places = np.stack([job.sources, job.targets]).astype(np.int64) - num_nodes
    is_set = places >= 0
    result._is_set = is_set
    zones = zone_ids(job.sets)
    if zones is None:
        return
    set_is_zone = np.array([group._zone is not None for group in job.sets])
    is_zone = is_set & set_is_zone[np.maximum(places, 0)]
    result._zones = zones, np.where(is_zone, places, BLANK)


def stream(
    network: Network, job: Job, threads: int, report: Report, chunk_size: int | None = None
) -> Iterator[BatchResult]:
    """Routes the job a chunk at a time. Unless told a size, it sizes each chunk by the output of the one before."""
    size = chunk_size or _first_chunk_size(network, job.k)
    done = 0
    while done < len(job):
        chunk = job.select(slice(done, done + size))
        result = run(network, chunk, threads, shifted(report, done))
        done += len(result)
        size = chunk_size or _next_chunk_size(size, result)
        yield result
        # Otherwise this chunk's paths would stay in memory while the next are found.
        del result


def _first_chunk_size(network: Network, k: int) -> int:
    """A guess that suits a map, on which a path has about the square root of the graph's nodes."""
    nodes_per_path = math.isqrt(network.core.num_searched_nodes + 1)
    nodes_per_pair = max(k, _LEAST_EXPECTED_PATHS) * nodes_per_path
    fitting = min(_CHUNK_NODES // nodes_per_pair, _FIRST_CHUNK_MAX)
    least = _FIRST_CHUNK_MIN if k <= _LARGE_K else _FIRST_CHUNK_MIN_FOR_LARGE_K
    return max(fitting, least)


def _next_chunk_size(last_size: int, last: BatchResult) -> int:
    fitting = _CHUNK_NODES * len(last) // max(len(last.nodes), 1)
    return max(1, min(fitting, _CHUNK_GROWTH * last_size, _CHUNK_PAIRS))
