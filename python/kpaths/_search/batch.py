"""Many queries in one call, or in a stream of calls."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np

from .. import _native
from .._base import machine
from .._base.arguments import flag, whole
from .._base.errors import ArgumentTypeError, show
from .._base.progress import Report, shifted
from .._base.types import Flags, Ints, Numbers, aligned
from .._network.assembly import Network
from .batch_result import BatchResult
from .ends import Sets, name_ends, number_pairs, zone_ids
from .options import Limits, check_k, check_limits, refuse_negative_weights
from .overlaps import sizes_of
from .path_table import LISTS, sum_column
from .results import NO_WORK, LimitError, Stats, from_core

_MAX_THREADS = 512
#: A stream aims at chunks with this many path nodes, about 25 MB while they are made...
_CHUNK_NODES = 1_000_000
#: ...and at most this many pairs.
_CHUNK_PAIRS = 50_000
#: A job is cut into this many parts, as far as the limits on a part's pairs allow. Stored datasets depend on these.
_PARTS = 64
_MIN_PAIRS, _MAX_PAIRS = 256, 20_000
#: A job builds a hierarchy if that spares Phase I this many nodes per edge: about four times the work of the build,
#: which has only one thread...
_SETTLED_PER_EDGE = 250
#: ...judging by this many of its pairs.
_SAMPLE = 24
_STATS_NAMES = [field.name for field in dataclasses.fields(Stats)]
_STATS_RECORD = np.dtype([(name, np.float64) for name in _STATS_NAMES])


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
    sets: Sets
    #: Each pair's row in the input; None means 0, 1, 2...
    rows: Ints | None = None
    with_sizes: bool = False
    #: Those of the columns "nodes" and "edges" that its files have. With neither, results hold only the paths' ends.
    lists: tuple[str, ...] = LISTS["both"]
    #: The attributes whose totals its tables have.
    sums: tuple[str, ...] = ()

    @classmethod
    def check(
        cls,
        network: Network,
        sources: Any,
        targets: Any,
        k: int | None,
        options: Mapping[str, Any],
        sizes: Any = False,
        sums: Any = None,
    ) -> Job:
        limits, count = check_limits(network, options, takes_disjoint=True), check_k(k, options)
        if flag("path_sizes", sizes):
            refuse_negative_weights(network, "path size")
        starts, ends, sets = number_pairs(network.layout.nodes, sources, targets)
        pairs = starts, ends, *_choose_directions(starts, ends)
        return cls(*pairs, count, limits, sets, with_sizes=bool(sizes), sums=check_sums(network, sums))

    def __len__(self) -> int:
        return len(self.sources)

    def select(self, which: slice | Ints) -> Job:
        if self.rows is not None:
            rows = self.rows[which]
        else:
            rows = np.arange(*which.indices(len(self)), dtype=np.int64) if isinstance(which, slice) else which
        return dataclasses.replace(
            self,
            sources=self.sources[which],
            targets=self.targets[which],
            reversed=self.reversed[which],
            peers=self.peers[which],
            rows=rows,
        )

    def cut(self, network: Network) -> tuple[Ints, int]:
        """The rows with those that share a Phase I side by side, and how many make a part.

        Roots come in order of first appearance, so input that is grouped already stays as it is.
        """
        size = min(max(-(-len(self) // _PARTS), _MIN_PAIRS), _MAX_PAIRS)
        if len(self) <= size:
            return np.arange(len(self)), size
        num_ends = network.layout.nodes.topology.num_nodes + len(self.sets)
        roots = np.where(self.reversed, self.targets + np.uint32(num_ends), self.sources)
        first_row = np.full(2 * num_ends, len(self), np.uint32)
        np.minimum.at(first_row, roots, np.arange(len(self), dtype=np.uint32))
        return np.argsort(first_row[roots], kind="stable"), size

    def runner(self, network: Network, threads: int) -> _native.JobRunner:
        return _native.JobRunner(
            network.core,
            sources=aligned(self.sources),
            targets=aligned(self.targets),
            reversed=aligned(self.reversed),
            peers=aligned(self.peers),
            sets=[aligned(members) for members in self.sets.values()],
            options=self.limits.native(),
            k=self.k,
            threads=threads,
        )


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


def check_sums(network: Network, sums: Any) -> tuple[str, ...]:
    names = () if sums is None else (sums,) if isinstance(sums, str) or not isinstance(sums, Iterable) else tuple(sums)
    for name in names:
        if not isinstance(name, str):
            raise ArgumentTypeError(f"sums must be names of the graph's attributes, not {show(name)}")
        network.layout.edge_data.values("sums", name)
    return tuple(dict.fromkeys(names))


def check_threads(threads: int | None, client: Any = None) -> int:
    """With a client, they are those of each task."""
    if client is not None and not hasattr(client, "register_plugin"):
        raise ArgumentTypeError(f"client must be a distributed.Client, not {type(client).__name__}")
    if client is not None and threads is None:
        return 1
    return min(machine.cores() if threads is None else whole("threads", threads, 1), _MAX_THREADS)


def equip(network: Network, job: Job, threads: int, progress: bool) -> Network:
    """The network to run a whole job on: with a hierarchy of its own if a sample of the pairs shows that one pays.

    Work is counted and not timed, and no more than the job decides, so a resumed run makes the same choice.
    """
    num_nodes = network.core.num_searched_nodes
    num_arcs = network.core.num_searched_arcs
    limits = job.limits
    is_plain = limits.guard and limits.wants_k_cheapest
    if network.prepared or job.k == 0 or not is_plain:
        return network
    rows = np.flatnonzero(job.peers < network.core.peers_worth_sharing)
    # Turns make each arc about twice the work to contract.
    price = _SETTLED_PER_EDGE * num_arcs * (1 if network.layout.turns is None else 2)
    if len(rows) < _SAMPLE or len(rows) * num_nodes < price:
        return network
    # Steps of the golden ratio fall evenly, and in time with no pattern in the input.
    sample = job.select(rows[(np.arange(_SAMPLE) * 0.618034 % 1 * len(rows)).astype(np.int64)])
    settled = run(network, dataclasses.replace(sample, k=1), threads, None)._stats["settled_nodes"] / sample.peers
    gain = settled.mean() - num_nodes / network.core.peers_worth_sharing
    return (
        dataclasses.replace(network, precedent=None).with_hierarchy(progress) if gain * len(rows) > price else network
    )


def run(network: Network, job: Job, threads: int, report: Report) -> BatchResult:
    room, ends_only = machine.memory() // 2, not (job.lists or job.with_sizes or job.sums)
    try:
        runner = job.runner(network, threads)
        routed = runner.route(max_bytes=room, by_job=not network.prepared, ends_only=ends_only, progress=report)
    except _native.ResultTooLarge:
        advice = "use iter_batches or route_to_parquet"
        raise LimitError(f"the paths pass {room:,} bytes, half the machine's memory; {advice}") from None
    except _native.Refusal as refusal:
        raise LimitError(str(refusal)) from None
    if report is not None:
        report(len(job))
    nodes = network.layout.nodes
    paths = from_core(network.layout, routed.paths, NO_WORK, proven=True)
    stats = np.rec.fromarrays([getattr(routed, name) for name in _STATS_NAMES], dtype=_STATS_RECORD)
    rows = np.arange(len(job), dtype=np.int64) if job.rows is None else job.rows
    ends = rows, name_ends(nodes, job.sources, job.sets), name_ends(nodes, job.targets, job.sets)
    shows_bounds = job.limits.seeks_variety
    result = BatchResult(paths, routed.pair_offsets, ends, routed.status_codes, routed.proven, stats, shows_bounds)
    if job.with_sizes:
        result.path_sizes = sizes_of(network, paths, routed.pair_offsets, paths.costs)
    if job.sums:
        result._sums = {sum_column(name, job.sums): paths.along(name) for name in job.sums}
    if job.sets:
        places = np.stack([job.sources, job.targets]).astype(np.int64) - nodes.topology.num_nodes
        result._is_set = places >= 0
        if (zones := zone_ids(job.sets)) is not None:
            is_zone = np.array([group._zone is not None for group in job.sets] + [False])
            result._zones = zones, np.where(is_zone[np.maximum(places, -1)], places, -1)
    return result


def stream(
    network: Network, job: Job, threads: int, report: Report, chunk_size: int | None = None
) -> Iterator[BatchResult]:
    """Unless told a size, sizes each chunk by the output of the one before, and the first as if for a map."""
    guess = min(_CHUNK_NODES // (max(job.k, 10) * math.isqrt(network.core.num_searched_nodes + 1)), 1024)
    done, size = 0, chunk_size or max(guess, 64 if job.k <= 1000 else 4)
    while done < len(job):
        result = run(network, job.select(slice(done, done + size)), threads, shifted(report, done))
        done += len(result)
        fitting = _CHUNK_NODES * len(result) // max(len(result.nodes), 1)
        size = chunk_size or max(1, min(fitting, 16 * size, _CHUNK_PAIRS))
        yield result
        del result
