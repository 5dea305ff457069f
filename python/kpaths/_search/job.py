"""A job: many pairs, checked and numbered, and what is wanted for each."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .. import _native
from .._base.arguments import flag
from .._base.errors import ArgumentTypeError, show
from .._base.types import Flags, Ints, Numbers, aligned
from .._network.assembly import Network
from .ends import Sets, number_pairs
from .options import Limits, check_k, check_limits, refuse_negative_weights
from .path_table import LISTS

# Stored datasets depend on all these numbers, since they decide which pairs go into which part.

#: A job is cut into this many parts, so that a cluster can share them out and a killed run loses little...
_PARTS = 64
#: ...unless a part would then have too few pairs to be worth a file or a task of its own...
_MIN_PAIRS = 256
#: ...or so many that losing one would be costly.
_MAX_PAIRS = 20_000
#: A job prefers to search from its targets if it has over this many times as many distinct sources as targets.
#: Otherwise it prefers its sources.
_CLEARLY_MORE_ENDS = 1.5
#: A pair goes against that preference if about this many times as many pairs share its other end.
_FAR_MORE_PEERS = 4


class Cut(NamedTuple):
    """How a job is cut into parts."""

    #: The positions of the job's pairs, with peers side by side.
    order: Ints
    pairs_per_part: int


@dataclasses.dataclass(frozen=True)
class Job:
    """Checked pairs and what is wanted for each.

    The end that a pair searches from is its *root*. Pairs with the same root are *peers*, and can share a Phase I.
    """

    sources: Numbers
    targets: Numbers
    #: Which pairs search from their target. This is decided for the whole job, so that no chunking changes a tie.
    reversed: Flags
    #: How many pairs of the whole job have each pair's root. That decides the kind of Phase I.
    peers: Numbers
    k: int
    limits: Limits
    sets: Sets
    #: Each pair's row in the input; None means 0, 1, 2...
    rows: Ints | None = None
    #: Whether each path gets its *path size*, the factor by which a logit model discounts overlapping paths.
    with_sizes: bool = False
    #: Those of the columns "nodes" and "edges" that its files have.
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
        """The job that a user's arguments describe."""
        limits = check_limits(network, options, takes_disjoint=True)
        count = check_k(k, options)
        with_sizes = flag("path_sizes", sizes)
        if with_sizes:
            refuse_negative_weights(network, "path size")
        source_numbers, target_numbers, sets = number_pairs(network.layout.nodes, sources, targets)
        is_reversed, peers = _choose_directions(source_numbers, target_numbers)
        return cls(
            sources=source_numbers,
            targets=target_numbers,
            reversed=is_reversed,
            peers=peers,
            k=count,
            limits=limits,
            sets=sets,
            with_sizes=with_sizes,
            sums=check_sums(network, sums),
        )

    def __len__(self) -> int:
        return len(self.sources)

    @property
    def needs_whole_paths(self) -> bool:
        """If not, the core keeps only each path's ends, which spares most of the memory."""
        return bool(self.lists or self.with_sizes or self.sums)

    def select(self, which: slice | Ints) -> Job:
        """The same job for some of its pairs."""
        if self.rows is not None:
            rows = self.rows[which]
        elif isinstance(which, slice):
            rows = np.arange(*which.indices(len(self)), dtype=np.int64)
        else:
            rows = which
        return dataclasses.replace(
            self,
            sources=self.sources[which],
            targets=self.targets[which],
            reversed=self.reversed[which],
            peers=self.peers[which],
            rows=rows,
        )

    def cut(self, network: Network) -> Cut:
        """Decides which pairs go into which part.

        Roots come in order of first appearance, so input that is grouped already stays as it is.
        """
        size = math.ceil(len(self) / _PARTS)
        size = min(max(size, _MIN_PAIRS), _MAX_PAIRS)
        if len(self) <= size:
            return Cut(np.arange(len(self)), size)
        # Searching from an end and searching back from it have nothing in common, so they get different numbers.
        num_ends = network.layout.nodes.topology.num_nodes + len(self.sets)
        roots = np.where(self.reversed, self.targets + np.uint32(num_ends), self.sources)
        first_position_of_root = np.full(2 * num_ends, len(self), np.uint32)
        np.minimum.at(first_position_of_root, roots, np.arange(len(self), dtype=np.uint32))
        return Cut(np.argsort(first_position_of_root[roots], kind="stable"), size)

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


class _Sharing(NamedTuple):
    """How the pairs share the ends on one side."""

    distinct_ends: int
    #: For each pair, how many pairs have its end. As floats, the counts can be multiplied without overflow.
    peers: NDArray[np.float32]

    @classmethod
    def of(cls, ends: Numbers) -> _Sharing:
        distinct, counts = np.unique(ends, return_counts=True)
        count_of_end = np.zeros(int(distinct.max(initial=0)) + 1, np.float32)
        count_of_end[distinct] = counts
        return cls(len(distinct), count_of_end[ends])


def _choose_directions(sources: Numbers, targets: Numbers) -> tuple[Flags, Numbers]:
    """Which pairs search from their target, and how many peers each pair then has.

    Each root takes one Phase I, so the aim is to have few roots.
    """
    by_source = _Sharing.of(sources)
    by_target = _Sharing.of(targets)
    prefers_targets = by_source.distinct_ends > _CLEARLY_MORE_ENDS * by_target.distinct_ends
    if prefers_targets:
        is_reversed = by_source.peers < _FAR_MORE_PEERS * by_target.peers
    else:
        is_reversed = by_target.peers > _FAR_MORE_PEERS * by_source.peers
    # A pair that shares its target with no other gains nothing by starting there.
    is_reversed &= by_target.peers > 1
    peers = np.where(is_reversed, by_target.peers, by_source.peers)
    return is_reversed, peers.astype(np.uint32)


def check_sums(network: Network, sums: Any) -> tuple[str, ...]:
    """The distinct attributes that `sums` names. It may be None, one name, or several."""
    if sums is None:
        return ()
    is_several = isinstance(sums, Iterable) and not isinstance(sums, str)
    names = tuple(sums) if is_several else (sums,)
    for name in names:
        if not isinstance(name, str):
            raise ArgumentTypeError(f"sums must be names of the graph's attributes, not {show(name)}")
        # This refuses a name that the graph lacks.
        network.layout.edge_data.values("sums", name)
    return tuple(dict.fromkeys(names))
