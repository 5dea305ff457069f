"""The Graph class: the public face of everything else."""

from __future__ import annotations

import dataclasses
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from ._base.arguments import whole
from ._base.errors import ArgumentTypeError, unknown_name
from ._base.progress import progress_bar
from ._base.types import FilePath, Floats, Ids, Ints
from ._network import builders, storage
from ._network.assembly import Network, lay_out, weigh
from ._network.geo import layers
from ._network.geo.shapes import with_shapes
from ._network.labels import EdgeLabels
from ._network.nearest import NodeIndex, as_places
from ._network.tables import frames
from ._network.tables.request import Request
from ._network.turns import Origin, check_turns
from ._search import batch
from ._search.assign import Model, assign
from ._search.batch_result import BatchResult
from ._search.delays import find_delays
from ._search.disjoint import disjoint_paths
from ._search.ends import AnyOf, zone_end
from ._search.iterator import PathIterator
from ._search.loads import Loads
from ._search.options import QueryOptions, check_k, check_limits
from ._search.overlaps import overlaps, path_sizes
from ._search.results import Delays, Path, PathSet

if TYPE_CHECKING:
    from typing_extensions import Unpack


class Graph:
    """An immutable weighted network. It copies its inputs, can be pickled, and can be shared by threads.

    Edge `i` runs from `tails[i]` to `heads[i]`; node ids are any hashables.

    Args:
        weights: A number per edge; None counts hops. Zero and negative are fine, and inf closes the edge.
        nodes: Ids to include even if no edge touches them.
        directed: False makes every edge two-way. One flag per edge mixes both kinds.
        parallel_edges: With "keep" they make distinct paths; "cheapest" uses one per pair of nodes.
        no_through: Nodes where a path may start or end but not pass.
        zones: The origins and destinations of `kpaths batch --all-pairs`; `no_through` by default.
        edge_labels: Your own name for each edge.
        coordinates: A mapping from id to (x, y), or a row for each of `nodes`, or else for each of `Graph.nodes`.
        crs: The coordinates' reference system, such as "EPSG:4326".
        node_labels: A name for each node, given as `coordinates` are. The command takes one in place of an id.
    """

    __slots__ = ("__weakref__", "_network")
    _network: Network

    def __init__(
        self,
        tails: Any,
        heads: Any,
        weights: Any = None,
        *,
        nodes: Iterable[Hashable] | None = None,
        directed: Any = True,
        parallel_edges: Literal["keep", "cheapest"] = "keep",
        no_through: Iterable[Hashable] = (),
        zones: Iterable[Hashable] | None = None,
        edge_labels: Iterable[Any] | None = None,
        coordinates: Any = None,
        crs: str | None = None,
        node_labels: Any = None,
    ) -> None:
        layout = lay_out(
            tails,
            heads,
            nodes=nodes,
            directed=directed,
            parallel_edges=parallel_edges,
            no_through=no_through,
            zones=zones,
            edge_labels=edge_labels,
            coordinates=coordinates,
            crs=crs,
            node_labels=node_labels,
        )
        self._network = Network(layout, weigh(layout, weights))

    @classmethod
    def _around(cls, network: Network) -> Graph:
        graph = object.__new__(cls)
        graph._network = network
        return graph

    @classmethod
    def _build(cls, found: builders.Edges, overrides: dict[str, Any]) -> Graph:
        known = Graph.__init__.__kwdefaults__ or {}
        if unknown := [name for name in overrides if name not in known]:
            raise ArgumentTypeError(unknown_name("keyword", unknown[0], known))
        graph = cls(found.tails, found.heads, found.weights, **found.keywords_with(overrides))
        layout = dataclasses.replace(graph._network.layout, zone_table=None if "zones" in overrides else found.zones)
        if found.lines is not None and "coordinates" not in overrides:
            rows = np.arange(len(found.lines)) if found.rows is None else found.rows
            layout = with_shapes(layout, found.lines.take(rows, found.against))
        graph._network = Network(layout, graph._network.core, found.weight_name, passed_over=found.passed_over)
        return graph

    @classmethod
    def from_edges(cls, edges: Iterable[Sequence[Any]], **keywords: Any) -> Graph:
        """From `(tail, head, weight)` triples, or `(tail, head)` pairs to count hops. Keywords are `Graph`'s."""
        return cls._build(builders.from_edges(edges), keywords)

    @classmethod
    def from_dataframe(
        cls,
        df: Any,
        source: Hashable | None = None,
        target: Hashable | None = None,
        weight: Hashable | None = None,
        *,
        direction: Hashable | None = None,
        reverse_weight: Hashable | None = None,
        negative: Literal["weight", "closed"] | None = None,
        use: str | None = None,
        missing_weight: float | None = None,
        **keywords: Any,
    ) -> Graph:
        """From a pandas, Polars or Arrow table with a row per link. Columns and options mean what they do in a file.

        `source` and `target` may be left out if the columns have usual names. `weight="hops"` counts hops, and so
        does None, with a warning if a column looks like a weight. See `read_graph` for the other options.
        """
        request = Request.for_frame(
            {
                "source": source,
                "target": target,
                "weight": weight,
                "direction": direction,
                "reverse_weight": reverse_weight,
            },
            negative=negative,
            use=use,
            missing_weight=missing_weight,
            directed=keywords.get("directed"),
        )
        graph = cls._build(frames.from_dataframe(df, request), keywords)
        graph._network.layout.nodes.warn_of_twins("the table")
        return graph

    @classmethod
    def from_geodataframe(
        cls,
        lines: Any,
        source: Hashable | None = None,
        target: Hashable | None = None,
        weight: Hashable | None = None,
        **keywords: Any,
    ) -> Graph:
        """From a GeoDataFrame of lines, read as `read_graph` reads a GIS layer. Edges keep their shapes.

        Args:
            source: The column of the nodes where lines start, and `target` of those where they end. If they have
                no usual names either, lines that share an end point are joined, and are two-way unless a
                column says otherwise.
            weight: By default a column with a usual name, or else the length in metres, which "metres" asks for.
            keywords: Those of `from_dataframe`.

        Raises:
            GraphError: The table has no lines, or its columns are ambiguous.

        >>> import geopandas
        >>> shapes = geopandas.GeoSeries.from_wkt(["LINESTRING (0 0, 30 40)", "LINESTRING (30 50, 30 40)"], crs=32631)
        >>> g = Graph.from_geodataframe(shapes.to_frame("geometry"))
        >>> g.k_shortest_paths(g.nearest(0, 0), g.nearest(30, 50), 1).costs
        array([60.])
        """
        columns = {name: keywords.pop(name, None) for name in ("direction", "reverse_weight")}
        options = {name: keywords.pop(name, None) for name in ("negative", "use", "missing_weight")}
        columns |= {"source": source, "target": target, "weight": weight}
        request = Request.for_frame(columns, directed=keywords.get("directed"), crs=keywords.get("crs"), **options)
        graph = cls._build(layers.from_geodataframe(lines, request), keywords)
        graph._network.layout.nodes.warn_of_twins("the table")
        return graph

    @classmethod
    def from_scipy(cls, matrix: Any, **keywords: Any) -> Graph:
        """From a square matrix, sparse or dense, read as `scipy.sparse.csgraph` reads it. Nodes are 0 to n - 1."""
        return cls._build(builders.from_matrix(matrix, keywords.get("directed", True)), keywords)

    @classmethod
    def from_networkx(cls, G: Any, weight: Hashable | Callable[..., Any] | None = "weight", **keywords: Any) -> Graph:
        """From any NetworkX graph. `weight` is an attribute, a function `(u, v, data)`, or None to count hops."""
        return cls._build(builders.from_networkx(G, weight), keywords)

    @classmethod
    def from_igraph(cls, G: Any, weight: Any = "weight", **keywords: Any) -> Graph:
        """From an igraph graph. Nodes are its vertex names if they are unique, and otherwise its indices.

        `weight` is an attribute, a number per edge, or None to count hops.
        """
        return cls._build(builders.from_igraph(G, weight), keywords)

    @property
    def num_nodes(self) -> int:
        return self._network.layout.nodes.shape.num_nodes

    @property
    def num_edges(self) -> int:
        """The number of edges in the input, including any that no path will use."""
        return self._network.layout.nodes.shape.num_edges

    @property
    def nodes(self) -> Ids:
        """The node ids: int64 in rising order if all are integers, and otherwise objects in order of appearance."""
        return self._network.layout.nodes.ids

    @property
    def tails(self) -> Ids:
        """Where each edge starts. Like `heads` and `weights`, a new array on each access."""
        return self.nodes[self._network.layout.nodes.shape.ends()[0]]

    @property
    def heads(self) -> Ids:
        return self.nodes[self._network.layout.nodes.shape.ends()[1]]

    @property
    def weights(self) -> Floats:
        return self._network.core.weights()

    @property
    def weight_name(self) -> str | None:
        """The column or attribute that the weights came from, if any."""
        return self._network.weight_name

    @property
    def edge_labels(self) -> EdgeLabels:
        return EdgeLabels(self._network.layout.nodes, self._network.layout.edge_labels)

    @property
    def directed(self) -> bool:
        """False if every edge is two-way."""
        return self._network.layout.two_way is not None

    @property
    def no_through(self) -> Ids:
        return self.nodes[self._network.layout.no_through]

    @property
    def zones(self) -> Ids:
        return self.nodes[self._network.layout.zones]

    @property
    def zone_ids(self) -> Ids:
        """What `zone` takes. They are `zones`, unless a GMNS network numbers its zones apart from its nodes."""
        return self._network.layout.zone_ids()

    def zone(self, zone_id: Hashable) -> AnyOf:
        """A zone as an end of a query or of a pair: its centroid if it has one, and otherwise any of its nodes.

        A batch between zones has their ids in the columns source_zone and target_zone.
        """
        return zone_end(self._network.layout, zone_id)

    @property
    def coordinates(self) -> Floats | None:
        """An (x, y) row for each of `nodes`, NaN where unknown; None if the graph has none."""
        return self._network.layout.coordinates

    @property
    def crs(self) -> str | None:
        return self._network.layout.crs

    @property
    def node_labels(self) -> Ids | None:
        """A name for each of `nodes`, empty where it has none; None if the graph has none."""
        return self._network.layout.node_labels

    def nearest(self, x: Any, y: Any, *, among: Iterable[Hashable] | None = None, return_distance: bool = False) -> Any:
        """The id of the node nearest to a point, or an array of ids for arrays of points.

        Args:
            x: In the system of `coordinates`, so the longitude where those are degrees. `y` is the latitude.
            among: The ids to choose from; by default all nodes that have coordinates.
            return_distance: Also return how far each node is: in metres, on a sphere, if the coordinates are
                degrees, and otherwise in their own unit.

        Raises:
            GraphError: The graph has no coordinates.
            QueryError: A coordinate is NaN or infinite, or a latitude is over 90.

        >>> g = Graph(["Paris"], ["Madrid"], coordinates=[(2.35, 48.86), (-3.70, 40.42)])
        >>> g.nearest(2.29, 48.85), g.nearest([-4, 0], [40, 51]).tolist()
        ('Paris', ['Madrid', 'Paris'])
        """
        layout = self._network.layout
        chosen = None if among is None else layout.nodes.numbers(among, "among")
        index = layout.node_index if chosen is None else NodeIndex(layout.coordinates, layout.crs, chosen)
        places, shape = as_places(x, y, index.in_degrees)
        numbers, distances = index.find(places)
        found = [values.reshape(shape) if shape else values.item() for values in (self.nodes[numbers], distances)]
        return tuple(found) if return_distance else found[0]

    def pieces(self) -> Ints:
        """For each of `nodes`, the connected piece that it lies in, numbered from 0 for the largest.

        Open edges join nodes whatever their direction. No path leads from one piece to another.

        >>> Graph([1, 3, 4], [2, 4, 5]).pieces()
        array([1, 1, 0, 0, 0])
        """
        _, codes, sizes = np.unique(self._network.core.pieces(), return_inverse=True, return_counts=True)
        ranks: Ints = np.argsort(np.argsort(-sizes, kind="stable"))[codes]
        return ranks

    @property
    def is_prepared(self) -> bool:
        return self._network.prepared

    @property
    def has_turns(self) -> bool:
        return self._network.layout.turns is not None

    @property
    def nbytes(self) -> int:
        """The memory of the graph's arrays, without Python objects such as string ids."""
        layout = self._network.layout
        extras = (
            layout.coordinates,
            layout.edge_labels,
            layout.nodes.labels,
            layout.node_labels,
            *((layout.shapes.offsets, layout.shapes.points) if layout.shapes else ()),
            *(layout.turns.columns() if layout.turns else ()),
        )
        return self._network.core.nbytes + sum(array.nbytes for array in extras if array is not None)

    def __contains__(self, node: object) -> bool:
        return self._network.layout.nodes.find(node) is not None

    def __repr__(self) -> str:
        notes = [
            f"{self.num_nodes:,} nodes",
            f"{self.num_edges:,} {'directed' if self.directed else 'undirected'} edges",
        ]
        notes += [f"weight {self.weight_name!r}"] if self.weight_name else []
        notes += [f"{len(self.no_through):,} no-through nodes"] if len(self.no_through) else []
        notes += ["with turns"] if self.has_turns else []
        notes += ["prepared"] if self.is_prepared else []
        return f"<Graph of {', '.join(notes)}>"

    def __getstate__(self) -> storage.State:
        return storage.to_state(self._network)

    def __setstate__(self, state: storage.State) -> None:
        self._network = storage.from_state(state)

    def with_weights(self, new_weights: Any) -> Graph:
        """A graph of the same shape with a new weight per edge, and the same turns.

        It is not prepared, but if this one is, `prepare` on it reuses part of the work.
        """
        return self._around(self._network.with_weights(new_weights))

    def with_turns(
        self,
        from_edges: Any,
        to_edges: Any,
        costs: Any,
        *,
        at: Any = None,
        unlisted: Literal["allowed", "banned"] = "allowed",
        u_turns: bool = False,
    ) -> Graph:
        """A graph on which paths obey these bans and pay these penalties, in place of any earlier ones.

        A legal route may have to circle a block. So a path may pass a node twice, but uses no edge twice in one
        direction, does not return to its source, and ends when it first reaches its target. It is not prepared.

        Args:
            from_edges: For each turn, the id of the edge that it leaves. `to_edges` has the edge that it enters.
            costs: The extra cost of each turn, or one for all, in the weights' unit. inf bans the turn.
            at: The node of each turn. It is needed only where two two-way edges meet at both ends; others may be None.
            unlisted: "banned" bans the turns without a row, at each node that has a row.
            u_turns: Whether a path may go straight back to the previous node where no row says so.

        Raises:
            GraphError: A row's edges do not meet, its cost is negative or missing, or it contradicts another.

        >>> g = Graph.from_edges([("a", "b", 1), ("b", "c", 1), ("a", "c", 5)])
        >>> g.with_turns([0], [1], [10]).k_shortest_paths("a", "c", 2).costs
        array([ 5., 12.])
        """
        turns = check_turns(self._network.layout, (from_edges, to_edges), costs, at, unlisted, u_turns, Origin())
        return self._around(self._network.with_turns(turns))

    def prepare(self, *, progress: bool = False) -> Graph:
        """A graph that gives the same costs sooner, from a contraction hierarchy. It pays off on road networks."""
        if self.is_prepared:
            return self
        return self._around(dataclasses.replace(self._network.with_hierarchy(progress), prepared=True))

    def save(self, path: FilePath) -> None:
        """Stores the graph, prepared or not, for `kpaths.load`. The file appears whole or not at all."""
        storage.save(self._network, path)

    def k_shortest_paths(
        self, source: Hashable, target: Hashable, k: int | None, **options: Unpack[QueryOptions]
    ) -> PathSet:
        """The `k` cheapest loopless paths, or all that exist if they are fewer.

        Args:
            source: A node, or `AnyOf` several. So is `target`.
            k: None gives every path within `max_cost`, `max_stretch` or `max_hops`.
            max_cost: No path that costs more. All bounds are inclusive.
            max_stretch: No path that costs more than this multiple of the best one.
            max_hops: No path with more edges.
            max_overlap: From 0 to 1. No two paths share more than this part of the cheaper one's cost, and each
                is the cheapest that differs so from those before it. Below 1, `k` can be at most 1,000.
            effort: With `max_overlap`. "balanced", the default, is a heuristic that ends after bounded work, and
                says in `lower_bounds` and `proven` how far from the best it can be. "exact" proves its answer,
                and can take exponential time. "fast" is a rougher heuristic, for millions of pairs.
            avoid_nodes: Node ids that no path may touch.
            avoid_edges: Edge ids that no path may use.
            timeout: Seconds of searching, after which LimitError is raised with the paths so far.
            max_memory: The same for bytes of tree and output; 1 GiB by default.
            guard: False runs the paper's plain walk, which can take exponential time.
        """
        limits, count = check_limits(self._network, options), check_k(k, options)
        return PathIterator(self._network, source, target, limits).take(count)

    def iter_paths(self, source: Hashable, target: Hashable, **options: Unpack[QueryOptions]) -> PathIterator:
        """The paths one at a time, cheapest first. Keywords are those of `k_shortest_paths`.

        With `max_overlap` at the balanced effort it cannot take a path back, so it may do worse than one call.
        """
        return PathIterator(self._network, source, target, check_limits(self._network, options))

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
            source: A node, or `AnyOf` several. So is `target`.
            k: None gives as many as exist.
            disjoint: With "nodes" they share no inner node either.
            options: `avoid_nodes`, `avoid_edges` and `timeout`, as in `k_shortest_paths`.

        Raises:
            QueryError: For any other limit, a graph with turns, or sets with a node in common.

        >>> g = Graph.from_edges([("s", "a", 1), ("a", "b", 1), ("b", "t", 1), ("s", "b", 3), ("a", "t", 4)])
        >>> ["".join(path.nodes) for path in g.disjoint_paths("s", "t", 2)]
        ['sbt', 'sat']
        """
        return disjoint_paths(self._network, (source, target), k, disjoint, options)

    def overlaps(self, paths: Iterable[Path]) -> Floats:
        """A k × k matrix: the cost of the edges that two paths share, over the cheaper one's cost; 0 if that is 0.

        Costs are by this graph's weights, so `g.with_weights(lengths).overlaps(paths)` measures by length.
        Negative weights raise QueryError.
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
        """Phase I alone: each node's distance from `source`, and each edge's delay."""
        return find_delays(self._network, source)

    def batch(
        self,
        sources: Any,
        targets: Any,
        k: int | None,
        *,
        threads: int | None = None,
        progress: bool = False,
        path_sizes: bool = False,
        **options: Unpack[QueryOptions],
    ) -> BatchResult:
        """`k` paths from each `sources[i]` to `targets[i]`, on all cores by default.

        A single source or target serves every pair, and any may be `AnyOf` several nodes. Keywords are those of
        `k_shortest_paths`, and apply to each pair; one that meets a limit is marked in `status` and raises nothing.
        With `path_sizes`, the result and its tables have each path's size factor.
        """
        job = batch.Job.check(self._network, sources, targets, k, options, path_sizes)
        workers = batch.check_threads(threads)
        network = batch.equip(self._network, job, workers, progress)
        with progress_bar(progress, len(job), "pairs") as report:
            return batch.run(network, job, workers, report)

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
        **options: Unpack[QueryOptions],
    ) -> Iterator[BatchResult]:
        """`batch` in consecutive chunks of `chunk_size` pairs, or by default of about 25 MB.

        Phase I is shared only within a chunk, so sort the pairs by source.
        """
        job = batch.Job.check(self._network, sources, targets, k, options, path_sizes)
        workers = batch.check_threads(threads)
        size = None if chunk_size is None else whole("chunk_size", chunk_size, 1)

        def chunks() -> Iterator[BatchResult]:
            network = batch.equip(self._network, job, workers, progress)
            with progress_bar(progress, len(job), "pairs") as report:
                yield from batch.stream(network, job, workers, report, size)

        return chunks()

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
        **options: Unpack[QueryOptions],
    ) -> Loads:
        """Spreads each pair's demand over its `k` paths by a path-size logit, and returns what each edge carries.

        A path's share is in proportion to size ** `path_size` * exp(-`scale` * cost), with the size from
        `path_sizes`. No paths are kept. Flows are the same, to the bit, on any threads and any cluster.

        Args:
            sources: As in `batch`, and so are `targets`, `threads`, `progress` and the query keywords.
            demand: The trips of each pair, or one number for all.
            scale: How strongly trips prefer cheap paths, per unit of weight. At 1, a path that costs 1 more
                gets e times fewer, so with seconds or metres it must be far smaller than with minutes.
            path_size: How strongly paths that overlap are discounted; 0 is the plain logit.
            select_edges: Edge ids. `selected` in the result counts each pair's trips that use any of them.
            client: A `distributed.Client` to run on. `threads` is then those of each task, and 1 by default.

        Raises:
            QueryError: Some demand is negative, infinite or NaN, `scale` is not positive, or a weight is negative.
            NodeNotFoundError: A pair names an unknown node.

        >>> g = Graph.from_edges([("a", "b", 1), ("b", "c", 1), ("a", "c", 3)])
        >>> loads = g.assign(["a", "c"], ["c", "a"], [100, 7], 2)
        >>> loads.forward.round(1), loads.unassigned
        (array([73.1, 73.1, 26.9]), array([0., 7.]))
        """
        model, trips = Model.check(self._network, scale, path_size, select_edges), (sources, targets, demand)
        return assign(self._network, trips, k, model, options, client=client, threads=threads, progress=progress)


def load(path: FilePath) -> Graph:
    """Opens a file written by `Graph.save`. No code in the file is run."""
    return Graph._around(storage.load(path))
