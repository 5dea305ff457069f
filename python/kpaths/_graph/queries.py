"""The methods of `Graph` that find paths for one pair of nodes, and those that measure the paths found."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from typing import TYPE_CHECKING, Literal

from .._base.errors import QueryError
from .._base.types import Floats
from .._network.assembly import Network
from .._search.batch_result import BatchResult
from .._search.delays import find_delays
from .._search.disjoint import disjoint_paths
from .._search.iterator import PathIterator
from .._search.options import QueryOptions, check_k, check_limits
from .._search.overlaps import overlaps, path_sizes
from .._search.results import Delays, Path, PathSet

if TYPE_CHECKING:
    from typing_extensions import Unpack


class Queries:
    """A part of `Graph`, which inherits from it."""

    __slots__ = ()
    _network: Network

    def k_shortest_paths(
        self, source: Hashable, target: Hashable, k: int | None, **options: Unpack[QueryOptions]
    ) -> PathSet:
        """The `k` cheapest loopless paths, or all that exist if they are fewer.

        Args:
            source: A node, or `AnyOf` several nodes. The same goes for `target`.
            k: How many paths. None gives every path within `max_cost`, `max_stretch`, `max_hops` or `budget`.
            routes: "cheapest" by default. The other two are heuristics for road networks, which start with a cheapest
                path. "alternatives" are a few sensible routes to show, with `max_overlap` 0.8 and `max_stretch` 1.5
                unless given. A "choice_set" covers what travellers take, and has `k` routes if that many exist.
            max_cost: No path that costs more. All bounds are inclusive.
            max_stretch: No path that costs more than this multiple of the best one.
            max_hops: No path with more edges.
            budget: `(values, limit)`: no path whose values add up to more than the limit. `values` is an attribute's
                name, or a number for each edge. The search is exact, and can take exponential time.
            max_overlap: From 0 to 1. No two paths share more than this part of the cheaper one's cost, and each
                path is the cheapest that differs so much from those before it. With a limit below 1, `k` can be at
                most 1,000.
            effort: How hard to search under `max_overlap`. "balanced", the default, is a heuristic that ends after
                bounded work. The result's `lower_bounds` and `proven` say how far from the best it can be. "exact"
                proves its answer, and can take exponential time. "fast" is a rougher heuristic, for millions of pairs.
            avoid_nodes: Node ids that no path may touch.
            avoid_edges: Edge ids that no path may use.
            timeout: Seconds of searching, after which LimitError is raised with the paths so far.
            max_memory: Bytes that the search's tree and its paths may take before LimitError; 1 GiB by default.
            guard: False runs the paper's plain walk, which can take exponential time.

        Raises:
            NodeNotFoundError: An end or an avoided node is not in the graph. If there is just no path, the result
                is empty.
            QueryError: A keyword is unknown or out of range.
            LimitError: `timeout` or `max_memory` was reached. Its `paths` are those found until then.

        >>> g = Graph.from_edges([("a", "b", 1), ("b", "c", 1), ("a", "c", 5)])
        >>> [(path.cost, path.nodes.tolist()) for path in g.k_shortest_paths("a", "c", 10)]
        [(2.0, ['a', 'b', 'c']), (5.0, ['a', 'c'])]
        """
        limits = check_limits(self._network, options)
        count = check_k(k, options)
        return PathIterator(self._network, source, target, limits).take(count)

    def iter_paths(self, source: Hashable, target: Hashable, **options: Unpack[QueryOptions]) -> PathIterator:
        """The paths one at a time, cheapest first. Keywords are those of `k_shortest_paths`.

        With `max_overlap` at the balanced effort, `k_shortest_paths` may replace a path with a better one that it
        finds later. An iterator cannot take a path back, so its paths may be worse.

        Raises:
            NodeNotFoundError: An end is not in the graph.
            LimitError: While iterating, `timeout` or `max_memory` was reached.

        >>> g = Graph.from_edges([("a", "b", 1), ("b", "c", 1), ("a", "c", 5)])
        >>> next(path for path in g.iter_paths("a", "c") if "b" not in path.nodes)
        <Path of cost 5, 1 hops: 'a' -> 'c'>
        """
        limits = check_limits(self._network, options)
        if limits.routes != "cheapest":
            cause = f"routes={limits.routes!r} chooses a whole set, so it has no iterator"
            raise QueryError(f"{cause}; use k_shortest_paths")
        return PathIterator(self._network, source, target, limits)

    def disjoint_paths(
        self,
        source: Hashable,
        target: Hashable,
        k: int | None = 2,
        *,
        disjoint: Literal["edges", "nodes"] = "edges",
        **options: Unpack[QueryOptions],
    ) -> PathSet:
        """`k` paths that share no edge, at least total cost, or as many as exist: a working path and its backups.

        They come cheapest first. The shortest path need not be among them, since it may block the others.

        Args:
            source: A node, or `AnyOf` several nodes. The same goes for `target`.
            k: How many paths. None gives as many as exist.
            disjoint: With "nodes" they share no inner node either.
            options: `avoid_nodes`, `avoid_edges` and `timeout`, as in `k_shortest_paths`.

        Raises:
            QueryError: Another option is given, the graph has turns, or the two ends are sets with a node in common.

        >>> g = Graph.from_edges([("s", "a", 1), ("a", "b", 1), ("b", "t", 1), ("s", "b", 3), ("a", "t", 4)])
        >>> ["".join(path.nodes) for path in g.disjoint_paths("s", "t", 2)]
        ['sbt', 'sat']
        """
        return disjoint_paths(self._network, source, target, k, disjoint, options)

    def overlaps(self, paths: Iterable[Path]) -> Floats:
        """A k × k matrix of how much each two paths overlap.

        An overlap is the cost of the edges that two paths share, divided by the cheaper path's cost. It is 0 if that
        path costs nothing. Costs are by this graph's weights, so `g.with_weights(lengths).overlaps(paths)` measures
        by length.

        Args:
            paths: The result of a query, or a list of paths.

        Raises:
            QueryError: The graph has negative weights, or lacks an edge of the paths.

        >>> g = Graph.from_edges([("a", "b", 3), ("b", "c", 1), ("b", "c", 2)])
        >>> g.overlaps(g.k_shortest_paths("a", "c", 2)).tolist()
        [[1.0, 0.75], [0.75, 1.0]]
        """
        return overlaps(self._network, paths)

    def path_sizes(self, paths: Iterable[Path] | BatchResult) -> Floats:
        """Each path's size factor: 1 if it shares no edge with the others, and 1/n if n paths are alike.

        It is the sum over the path's edges of (weight ÷ the path's cost) ÷ (the paths that use the edge), and 1 for
        a path of cost 0. Weights and costs are this graph's, as in `overlaps`.

        Args:
            paths: One set of paths, or a batch's result, in which each pair is a set.

        Raises:
            QueryError: The graph has negative weights, or lacks an edge of the paths.

        >>> g = Graph.from_edges([("a", "b", 2), ("b", "c", 2), ("b", "c", 2), ("a", "c", 5)])
        >>> g.path_sizes(g.k_shortest_paths("a", "c", 3))
        array([0.75, 0.75, 1.  ])
        """
        return path_sizes(self._network, paths)

    def delays(self, source: Hashable) -> Delays:
        """Each node's distance from `source`, and each edge's delay.

        An edge's delay is how much more it costs to reach its head over that edge than by a shortest path.

        Raises:
            NodeNotFoundError: `source` is not in the graph.
            QueryError: The graph has turns.

        >>> g = Graph.from_edges([("a", "b", 1), ("b", "c", 1), ("a", "c", 5)])
        >>> g.delays("a")
        Delays(distances=array([0., 1., 2.]), delays=array([0., 0., 3.]))
        """
        return find_delays(self._network, source)
