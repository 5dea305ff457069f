"""What a query returns."""

from __future__ import annotations

import dataclasses
import itertools
import operator
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, Literal, TypeAlias, overload

import numpy as np

from .. import _native
from .._base.arguments import position
from .._base.errors import ArgumentTypeError, KPathsError, show
from .._base.extras import require
from .._base.types import Floats, Ids, Ints
from .._network.attributes import EdgeData
from .._network.layout import Layout
from .._network.nodes import object_array
from . import measures
from .column import cut


@dataclasses.dataclass(frozen=True)
class Stats:
    """The work behind a result. The counts are the same on every run."""

    #: Nodes made in the path tree, the root included.
    tree_nodes: int
    #: Distances that Phase I made exact.
    settled_nodes: int
    guard_checks: int
    phase1_seconds: float
    phase2_seconds: float


NO_WORK = Stats(tree_nodes=0, settled_nodes=0, guard_checks=0, phase1_seconds=0.0, phase2_seconds=0.0)
#: Anything with the fields of `Stats`. Few users read them, so a `PathSet` makes its `Stats` only when asked.
#: Pickles from earlier releases hold the five values in order instead.
_StatsSource: TypeAlias = Stats | _native.SearchStats | np.record | Sequence[float]


@dataclasses.dataclass(frozen=True, eq=False)
class Delays:
    """Phase I from one source."""

    #: Each node's distance, in the order of `Graph.nodes`; inf if unreachable.
    distances: Floats
    #: What each edge adds to the best way to its head; inf if no path from the source can use it.
    delays: Floats


class Path:
    """One path: its `cost`, its `nodes` from source to target, and its `edges` by id."""

    __slots__ = ("_cost", "_end", "_owner", "_rank", "_start")

    def __init__(self, owner: PathSet, rank: int, cost: float, start: int, end: int) -> None:
        self._owner = owner
        self._rank = rank
        self._cost = cost
        self._start = start
        self._end = end

    @property
    def cost(self) -> float:
        """The sum of its weights, and of the costs of any turns."""
        return self._cost

    @property
    def nodes(self) -> Ids:
        """The node ids, from source to target."""
        return self._owner.nodes[self._start : self._end]

    @property
    def edges(self) -> Ints:
        """The edge ids in order: positions in the graph's input."""
        # Each path has one edge fewer than it has nodes, so its edges start `_rank` places before its nodes do.
        return self._owner.edges[self._start - self._rank : self._end - self._rank - 1]

    def _identity(self) -> tuple[Any, ...]:
        return self.cost, tuple(self.nodes.tolist()), self.edges.tobytes()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Path) and self._identity() == other._identity()

    def __hash__(self) -> int:
        return hash(self._identity())

    def __reduce__(self) -> tuple[Any, ...]:
        # A pickle holds this path alone, and not the whole set that owns it.
        alone = self._owner[self._rank : self._rank + 1]
        return operator.getitem, (alone, 0)

    def __repr__(self) -> str:
        nodes = self.nodes
        if len(nodes) <= 8:
            names = [*map(show, nodes)]
        else:
            names = [*map(show, nodes[:4]), "...", *map(show, nodes[-3:])]
        return f"<Path of cost {self.cost:.15g}, {len(nodes) - 1} hops: {' -> '.join(names)}>"


class PathSet(Sequence[Path]):
    """Paths in order of cost, held in flat arrays.

    Path `i` costs `costs[i]`. Its nodes are `nodes[offsets[i]:offsets[i + 1]]` and its edges are
    `edges[edge_offsets[i]:edge_offsets[i + 1]]`.

    `proven` says that this is an exact answer, down to there being no further path if it has fewer than were
    asked for. It can be False only under `max_overlap` or `routes`, or where a limit stopped the search.
    """

    __slots__ = ("_edge_data", "_lower_bounds", "_stats", "costs", "edges", "nodes", "offsets", "proven")

    def __init__(
        self,
        costs: Floats,
        offsets: Ints,
        nodes: Ids,
        edges: Ints,
        stats: _StatsSource,
        lower_bounds: Floats | None = None,
        proven: bool = True,
        edge_data: EdgeData | None = None,
    ) -> None:
        self.costs = costs
        self.offsets = offsets
        self.nodes = nodes
        self.edges = edges
        self.proven = proven
        self._stats = stats
        self._lower_bounds = lower_bounds
        # A pickle from an earlier release does not say how many edges its graph has.
        self._edge_data = edge_data or EdgeData(int(edges.max(initial=-1)) + 1, {})

    @property
    def lower_bounds(self) -> Floats:
        """For each rank: given the paths before it, no allowed path costs less. For plain paths, the costs."""
        return self.costs.copy() if self._lower_bounds is None else self._lower_bounds

    @property
    def edge_offsets(self) -> Ints:
        """Where each path's edges start in `edges`, and where the last one's end."""
        return self.offsets - np.arange(len(self.offsets))

    @property
    def stats(self) -> Stats:
        """The work that the query took."""
        source = self._stats
        if isinstance(source, (Sequence, np.ndarray)):
            values = source
        else:
            values = [getattr(source, field.name) for field in dataclasses.fields(Stats)]
        tree_nodes, settled_nodes, guard_checks, phase1_seconds, phase2_seconds = values
        return Stats(
            tree_nodes=int(tree_nodes),
            settled_nodes=int(settled_nodes),
            guard_checks=int(guard_checks),
            phase1_seconds=float(phase1_seconds),
            phase2_seconds=float(phase2_seconds),
        )

    def __len__(self) -> int:
        return len(self.costs)

    @overload
    def __getitem__(self, index: int) -> Path: ...
    @overload
    def __getitem__(self, index: slice) -> PathSet: ...
    def __getitem__(self, index: int | slice) -> Path | PathSet:
        if isinstance(index, slice):
            ranks = range(len(self))[index]
            if ranks.step == 1:
                return self._between(ranks.start, ranks.start + len(ranks), self._stats, self.proven)
            return join([self[:0], *(self[rank : rank + 1] for rank in ranks)])
        rank = position(index, len(self), "path")
        return Path(self, rank, self.costs.item(rank), self.offsets.item(rank), self.offsets.item(rank + 1))

    def _between(self, first: int, stop: int, stats: _StatsSource, proven: bool) -> PathSet:
        """The paths from `first` up to `stop`, which share this set's memory."""
        start = self.offsets.item(first)
        end = self.offsets.item(stop)
        return PathSet(
            costs=self.costs[first:stop],
            offsets=self.offsets[first : stop + 1] - start,
            nodes=self.nodes[start:end],
            edges=self.edges[start - first : end - stop],
            stats=stats,
            lower_bounds=None if self._lower_bounds is None else self._lower_bounds[first:stop],
            proven=proven,
            edge_data=self._edge_data,
        )

    def __iter__(self) -> Iterator[Path]:
        offsets = self.offsets.tolist()
        return map(Path, itertools.repeat(self), itertools.count(), self.costs.tolist(), offsets, offsets[1:])

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, PathSet)
            and np.array_equal(self.costs, other.costs)
            and np.array_equal(self.offsets, other.offsets)
            and np.array_equal(self.nodes, other.nodes)
            and np.array_equal(self.edges, other.edges)
        )

    def __reduce__(self) -> tuple[Any, ...]:
        # A pickle of a few paths should not carry the attributes of every edge in the graph.
        edge_data = self._edge_data.only_for(self.edges)
        arrays = (self.costs, self.offsets, self.nodes, self.edges)
        return PathSet, (*arrays, self.stats, self._lower_bounds, self.proven, edge_data)

    def along(self, values: Any, how: Literal["sum", "min", "max"] = "sum") -> Floats:
        """A number per path: the sum, the least or the greatest of its edges' values. Without edges, 0, inf or -inf.

        Args:
            values: The name of one of the graph's `attributes`, or a number for each edge id.

        >>> g = Graph([1, 2, 1], [2, 3, 3], [1, 1, 5], attributes={"km": [4, 6, 7]})
        >>> g.k_shortest_paths(1, 3, 2).along("km")
        array([10.,  7.])
        """
        return measures.along(self._edge_data.values("along", values), self.edges, self.edge_offsets, how)

    def incidence(self, pad: int | None = None) -> Any:
        """A SciPy CSR array with a row per path and a column per edge id, and a 1 where the path uses the edge.

        Args:
            pad: The number of rows to give it. Those after the paths are empty.

        >>> Graph([1, 2, 1], [2, 3, 3], [1, 1, 5]).k_shortest_paths(1, 3, 2).incidence().toarray()
        array([[1., 1., 0.],
               [0., 0., 1.]])
        """
        one_pair = np.array([0, len(self)])
        return measures.incidence(self._edge_data.num_edges, self.edges, self.edge_offsets, one_pair, pad)

    def to_pandas(self) -> Any:
        """A DataFrame with a row per path: rank (from 1), cost, nodes, edges."""
        columns = {
            "rank": np.arange(1, len(self) + 1),
            "cost": self.costs,
            "nodes": object_array(cut(self.nodes, self.offsets)),
            "edges": object_array(cut(self.edges, self.edge_offsets)),
        }
        return require("pandas", "to_pandas").DataFrame(columns)

    def __repr__(self) -> str:
        if not len(self):
            return "<PathSet of 0 paths>"
        sources = _describe_nodes(self.nodes[self.offsets[:-1]])
        targets = _describe_nodes(self.nodes[self.offsets[1:] - 1])
        ends = f"from {sources} to {targets}"
        if len(self) == 1:
            return f"<PathSet of 1 path {ends}, cost {self.costs[0]:.15g}>"
        return f"<PathSet of {len(self):,} paths {ends}, costs {self.costs[0]:.15g} to {self.costs[-1]:.15g}>"


def _describe_nodes(nodes: Ids) -> str:
    """The one node that these all are, or else how many different ones there are."""
    distinct = set(nodes.tolist())
    return show(nodes.item(0)) if len(distinct) == 1 else f"{len(distinct):,} nodes"


class LimitError(KPathsError, RuntimeError):
    """A time or memory limit was reached. `paths` holds the query's paths so far, all valid and in order."""

    def __init__(self, message: str, paths: PathSet | None = None) -> None:
        super().__init__(message)
        self.paths = paths


def from_core(layout: Layout, arrays: _native.PathArrays, stats: _StatsSource, proven: bool) -> PathSet:
    """Paths that the core has found, with the user's ids for their nodes."""
    nodes = layout.nodes.translate(arrays.nodes)
    return PathSet(
        arrays.costs, arrays.offsets, nodes, arrays.edges, stats, arrays.lower_bounds, proven, layout.edge_data
    )


def join(parts: Sequence[PathSet]) -> PathSet:
    """The paths of all parts in turn, with the statistics and the proof of the last."""
    last = parts[-1]
    if len(parts) == 1:
        return last
    lengths = np.concatenate([np.diff(part.offsets) for part in parts])
    return PathSet(
        costs=np.concatenate([part.costs for part in parts]),
        offsets=_offsets_of(lengths),
        nodes=np.concatenate([part.nodes for part in parts]),
        edges=np.concatenate([part.edges for part in parts]),
        stats=last._stats,
        lower_bounds=np.concatenate([part.lower_bounds for part in parts]),
        proven=last.proven,
        edge_data=last._edge_data,
    )


def as_set(paths: Iterable[Path]) -> PathSet:
    """Any paths in flat arrays, in the order given."""
    if isinstance(paths, PathSet):
        return paths
    listed = list(paths) if isinstance(paths, Iterable) else None
    if listed is None or not all(isinstance(path, Path) for path in listed):
        raise ArgumentTypeError(f"expected the paths of a query, or a list of some, not {show(paths)}")
    # NumPy cannot join an empty list of arrays.
    no_ids = np.empty(0, np.int64)
    return PathSet(
        costs=np.array([path.cost for path in listed]),
        offsets=_offsets_of([len(path.nodes) for path in listed]),
        nodes=np.concatenate([no_ids, *(path.nodes for path in listed)]),
        edges=np.concatenate([no_ids, *(path.edges for path in listed)]),
        stats=NO_WORK,
    )


def _offsets_of(lengths: Ints | list[int]) -> Ints:
    offsets = np.zeros(len(lengths) + 1, np.int64)
    offsets[1:] = np.cumsum(lengths)
    return offsets
