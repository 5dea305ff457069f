"""The methods of `Graph` that route many pairs in one call: batches, matrices of costs, and assignment."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator
from typing import TYPE_CHECKING, Any

from .._base.arguments import whole
from .._base.progress import progress_bar
from .._base.types import Floats
from .._network.assembly import Network
from .._search import batch
from .._search.assign import Model, assign
from .._search.batch_result import BatchResult
from .._search.job import Job
from .._search.loads import Loads
from .._search.matrix import cost_matrix
from .._search.options import BatchOptions, check_limits

if TYPE_CHECKING:
    from typing_extensions import Unpack


class Jobs:
    """A part of `Graph`, which inherits from it."""

    __slots__ = ()
    _network: Network

    def batch(
        self,
        sources: Any,
        targets: Any,
        k: int | None,
        *,
        threads: int | None = None,
        progress: bool = False,
        path_sizes: bool = False,
        sums: Iterable[str] | None = None,
        **options: Unpack[BatchOptions],
    ) -> BatchResult:
        """Finds `k` paths from each `sources[i]` to `targets[i]`, and returns them all in one result.

        Args:
            sources: Node ids, any of which may be `AnyOf` several nodes. A single source serves every pair. The same
                goes for `targets`.
            threads: How many threads to use; by default one for each core. The result is the same on any number.
            progress: Show a progress bar.
            path_sizes: Add each path's size factor, as `path_sizes` computes it, to the result and its tables.
            sums: Names of `attributes`. The result's tables get a column for each, with its total along each path.
            disjoint: "edges" or "nodes" gives each pair the paths of `disjoint_paths`. Only that method's options
                may then be used.
            options: Those of `k_shortest_paths`, which apply to each pair. A pair that reaches `timeout` or
                `max_memory` raises no error, and is marked in the result's `status`.

        Raises:
            NodeNotFoundError: Some pairs name unknown nodes, and its `rows` lists them. It is raised before any work.
            LimitError: The paths would take half the machine's memory; use `iter_batches` or `route_to_parquet`.

        >>> g = Graph.from_edges([("a", "b", 1), ("b", "c", 1), ("a", "c", 5)])
        >>> result = g.batch(["a", "c"], ["c", "a"], 2)
        >>> result[0].costs, result.status.tolist()
        (array([2., 5.]), ['ok', 'unreachable'])
        """
        job = Job.check(self._network, sources, targets, k, options, path_sizes, sums)
        num_threads = batch.check_threads(threads)
        network = batch.equip(self._network, job, num_threads, progress)
        with progress_bar(progress, len(job), "pairs") as report:
            return batch.run(network, job, num_threads, report)

    def iter_batches(
        self,
        sources: Any,
        targets: Any,
        k: int | None,
        *,
        chunk_size: int | None = None,
        threads: int | None = None,
        progress: bool = False,
        path_sizes: bool = False,
        sums: Iterable[str] | None = None,
        **options: Unpack[BatchOptions],
    ) -> Iterator[BatchResult]:
        """Does the work of `batch`, with the same arguments, and yields the result a chunk of pairs at a time.

        Pairs with the same source share work only within a chunk, so sort the pairs by source first.

        Args:
            chunk_size: The number of pairs in each chunk. By default, as many as make about 25 MB of results.

        Raises:
            NodeNotFoundError: A pair names an unknown node. It is raised by this call, before any work.

        >>> g = Graph.from_edges([("a", "b", 1), ("b", "c", 1), ("a", "c", 5)])
        >>> [len(chunk) for chunk in g.iter_batches(["a", "a", "b"], "c", 2, chunk_size=2)]
        [2, 1]
        """
        job = Job.check(self._network, sources, targets, k, options, path_sizes, sums)
        num_threads = batch.check_threads(threads)
        size = None if chunk_size is None else whole("chunk_size", chunk_size, 1)

        # The generator is a function of its own, so that the checks above do not wait for the first chunk.
        def chunks() -> Iterator[BatchResult]:
            network = batch.equip(self._network, job, num_threads, progress)
            with progress_bar(progress, len(job), "pairs") as report:
                yield from batch.stream(network, job, num_threads, report, size)

        return chunks()

    def cost_matrix(
        self,
        sources: Any,
        targets: Any,
        along: Any = None,
        threads: int | None = None,
        *,
        progress: bool = False,
        avoid_nodes: Iterable[Hashable] | None = None,
        avoid_edges: Iterable[int] | None = None,
    ) -> Floats:
        """The least cost from every source to every target, with a row per source, and inf where there is no path.

        Args:
            sources: Node ids, any of which may be `AnyOf` several nodes. The same goes for `targets`.
            along: An attribute's name, or a number for each edge. Each cell then holds the sum of those numbers along
                a cheapest path, in place of its cost, and NaN where there is no path.
            threads: As in `batch`, and so are the other keywords.

        Raises:
            NodeNotFoundError: A source or a target is not in the graph. It is raised before any work.
            LimitError: The matrix would take half the machine's memory. It is raised before any work.

        >>> g = Graph.from_edges([("a", "b", 1), ("b", "c", 1), ("a", "c", 5)])
        >>> g.cost_matrix(["a", "c"], ["b", "c"]).tolist()
        [[1.0, 2.0], [inf, 0.0]]
        """
        limits = check_limits(self._network, {"avoid_nodes": avoid_nodes, "avoid_edges": avoid_edges})
        return cost_matrix(self._network, sources, targets, along, limits, batch.check_threads(threads), progress)

    def assign(
        self,
        sources: Any,
        targets: Any,
        demand: Any,
        k: int | None,
        *,
        scale: float = 1.0,
        path_size: float = 1.0,
        select_edges: Iterable[int] | None = None,
        client: Any = None,
        threads: int | None = None,
        progress: bool = False,
        **options: Unpack[BatchOptions],
    ) -> Loads:
        """Spreads each pair's demand over its `k` paths by a path-size logit, and returns what each edge carries.

        A path's share is in proportion to size ** `path_size` * exp(-`scale` * cost), with the size from
        `path_sizes`. No paths are kept. Flows are the same, to the bit, on any threads and any cluster.

        Args:
            sources: As in `batch`, and so are `targets`, `threads`, `progress` and the query keywords.
            demand: The trips of each pair, or one number for all.
            scale: How strongly trips prefer cheap paths, per unit of weight. At 1, a path that costs 1 more
                gets e times fewer trips. So with weights in seconds or metres, it must be far smaller than with
                weights in minutes.
            path_size: How strongly paths that overlap are discounted; 0 is the plain logit.
            select_edges: Edge ids. `selected` in the result counts each pair's trips that use any of them.
            client: A `distributed.Client` to run on. `threads` then counts the threads of each task, and is 1 by
                default.

        Raises:
            QueryError: Some demand is negative, infinite or NaN, `scale` is not positive, or a weight is negative.
            NodeNotFoundError: A pair names an unknown node.

        >>> g = Graph.from_edges([("a", "b", 1), ("b", "c", 1), ("a", "c", 3)])
        >>> loads = g.assign(["a", "c"], ["c", "a"], [100, 7], 2)
        >>> loads.forward.round(1), loads.unassigned
        (array([73.1, 73.1, 26.9]), array([0., 7.]))
        """
        model = Model.check(self._network, scale, path_size, select_edges)
        job = Job.check(self._network, sources, targets, k, options)
        return assign(self._network, job, demand, model, client=client, threads=threads, progress=progress)
