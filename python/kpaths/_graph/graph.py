"""Defines `Graph`, with the ways to build one, to derive one from another, and to save and open one.

A `Graph` is a thin wrapper around a `Network`, which holds the data, and a `Reading`, which records what was decided
about the file or table that the data came from. Its other methods are inherited from the files beside this one.
"""

from __future__ import annotations

import dataclasses
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from typing import Any, Literal

from .._base.arguments import as_path, real
from .._base.atomic import check_not_input
from .._base.errors import ArgumentTypeError, unknown_name
from .._base.types import FilePath
from .._network import storage
from .._network.assembly import Network, lay_out, weigh
from .._network.bends import add_turn_costs
from .._network.turns import check_turns
from .._read import objects
from .._read.edges import Edges
from .._read.finish import check_attributes, complete, review
from .._read.input import Input
from .._read.options import LAYER_OPTIONS, Options
from .._read.reading import Reading
from .contents import Contents
from .jobs import Jobs
from .queries import Queries

#: The keywords of `from_geodataframe` that say how to read the table. Any others are keywords of `Graph`.
_LAYER_READING_KEYWORDS = (*LAYER_OPTIONS, "missing_weight", "missing_attribute")


class Graph(Contents, Queries, Jobs):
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
        coordinates: A mapping from id to (x, y), or a row for each node. Rows follow the order of `nodes` if that
            is given, and otherwise the order of `Graph.nodes`.
        crs: The coordinates' reference system, such as "EPSG:4326".
        node_labels: A name for each node, given as `coordinates` are. The command accepts it in place of an id.
        attributes: Further numbers for `along`, `sums` and `budget`, as a mapping from a name to one per edge. Builders
            from tables and from other libraries also take a list of the columns or attributes to keep.

    Raises:
        GraphError: The columns differ in length, or an id or a weight is missing or NaN.
        NegativeCycleError: Some cycle has a negative total weight.

    >>> Graph([1, 2, 1], [2, 3, 3], [1.5, 2, 9]).k_shortest_paths(1, 3, 5).costs
    array([3.5, 9. ])
    """

    __slots__ = ("__weakref__", "_network", "_reading")
    _network: Network
    _reading: Reading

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
        attributes: Any = None,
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
            attributes=attributes,
        )
        self._network = Network(layout, weigh(layout, weights))
        self._reading = Reading()

    @classmethod
    def _around(cls, network: Network, reading: Reading | None = None) -> Graph:
        """Wraps a finished network, without the checks and copies of `__init__`."""
        graph = object.__new__(cls)
        graph._network = network
        graph._reading = reading or Reading()
        return graph

    @classmethod
    def _build(cls, edges: Edges, input: Input) -> Graph:
        """Builds a graph from what a reader found in `input`. The user's keywords override what was found."""
        user_keywords = input.options.keywords
        known_keywords = Graph.__init__.__kwdefaults__ or {}
        for name in user_keywords:
            if name not in known_keywords:
                raise ArgumentTypeError(unknown_name("keyword", name, known_keywords))
        check_attributes(input, edges)
        graph = cls(edges.tails, edges.heads, edges.weights, **edges.keywords_with(user_keywords))
        graph._network = complete(input, edges, graph._network)
        graph._reading = input.reading
        return graph

    @classmethod
    def _from_table(cls, read: Callable[[Input, Any], Edges], table: Any, options: Options) -> Graph:
        """Builds a graph from a data frame. As with a file, that takes guesses, so the result is reviewed."""
        input = Input(options)
        edges = read(input, table)
        graph = cls._build(edges, input)
        review(input, edges, graph._network)
        return graph

    @classmethod
    def from_edges(cls, edges: Iterable[Sequence[Any]], **keywords: Any) -> Graph:
        """Builds a graph from `(tail, head, weight)` triples, or from `(tail, head)` pairs to count hops.

        The keywords are those of `Graph`.

        Raises:
            GraphError: An edge has another form, or only some have a weight.

        >>> Graph.from_edges([("a", "b", 1), ("b", "c", 2)], directed=False)
        <Graph of 3 nodes, 2 undirected edges>
        """
        columns = objects.from_edges(edges)
        return cls._build(columns, Input(Options(keywords=keywords)))

    @classmethod
    def from_dataframe(
        cls,
        df: Any,
        source: Hashable | None = None,
        target: Hashable | None = None,
        weight: Hashable | None = None,
        *,
        direction: Hashable | None = None,
        direction_codes: Mapping[Any, int | None] | None = None,
        reverse_weight: Hashable | None = None,
        negative: Literal["weight", "closed"] | None = None,
        use: str | None = None,
        missing_weight: float | None = None,
        missing_attribute: float | None = None,
        **keywords: Any,
    ) -> Graph:
        """Builds a graph from a pandas, Polars or Arrow table with a row per link.

        Columns and options mean what they do in a file.

        Args:
            source: The column where edges start, and `target` the one where they end. Columns with usual names,
                such as from and to, are found without these.
            weight: The column of weights. "hops" counts hops, and so does None, with a warning if a column looks
                like a weight.
            direction: As in `read_graph`, and so are `direction_codes`, `reverse_weight`, `negative`, `use`,
                `missing_weight` and `missing_attribute`.
            keywords: Those of `Graph`. The edge labels are the index, or else the row numbers.

        Raises:
            GraphError: A column is not there or is ambiguous, or a value is missing.

        >>> import pandas as pd
        >>> Graph.from_dataframe(pd.DataFrame({"from": [1, 2], "to": [2, 3], "km": [4, 5]}), weight="km")
        <Graph of 3 nodes, 2 directed edges, weight 'km'>
        """
        options = Options.for_frame(
            source=source,
            target=target,
            weight=weight,
            direction=direction,
            direction_codes=direction_codes,
            reverse_weight=reverse_weight,
            negative=negative,
            use=use,
            missing_weight=missing_weight,
            missing_attribute=missing_attribute,
            keywords=keywords,
        )
        return cls._from_table(objects.from_dataframe, df, options)

    @classmethod
    def from_geodataframe(
        cls,
        lines: Any,
        source: Hashable | None = None,
        target: Hashable | None = None,
        weight: Hashable | None = None,
        **keywords: Any,
    ) -> Graph:
        """Builds a graph from a GeoDataFrame of lines, as `read_graph` does from a GIS layer. Edges keep their shapes.

        Args:
            source: The column of the nodes where lines start, and `target` that of the nodes where they end. If
                these are not given and no columns have the usual names, lines are joined where they meet, and are
                two-way unless a column says otherwise.
            weight: By default a column with a usual name, or else the length in metres, which "metres" asks for.
            keywords: Those of `from_dataframe`, and `join` and `snap` as in `read_graph`.

        Raises:
            GraphError: The table has no lines, or its columns are ambiguous.

        >>> import geopandas
        >>> shapes = geopandas.GeoSeries.from_wkt(["LINESTRING (0 0, 30 40)", "LINESTRING (30 50, 30 40)"], crs=32631)
        >>> g = Graph.from_geodataframe(shapes.to_frame("geometry"))
        >>> g.k_shortest_paths(g.nearest(0, 0), g.nearest(30, 50), 1).costs
        array([60.])
        """
        reading_options = {}
        for name in _LAYER_READING_KEYWORDS:
            if name in keywords:
                reading_options[name] = keywords.pop(name)
        options = Options.for_frame(source=source, target=target, weight=weight, keywords=keywords, **reading_options)
        return cls._from_table(objects.from_geodataframe, lines, options)

    @classmethod
    def from_scipy(cls, matrix: Any, **keywords: Any) -> Graph:
        """Builds a graph from a square matrix, sparse or dense, read as `scipy.sparse.csgraph` reads it.

        The nodes are 0 to n - 1.

        Args:
            matrix: Entry `[i, j]` weighs the edge from i to j. A stored zero is an edge, but in a dense matrix 0,
                inf and NaN are not. Duplicate entries are summed.
            keywords: Those of `Graph`. `directed=False` takes the smaller of `[i, j]` and `[j, i]`.

        Raises:
            GraphError: The matrix is not square, or holds other things than real numbers.

        >>> Graph.from_scipy([[0, 2], [0, 0]])
        <Graph of 2 nodes, 1 directed edges>
        """
        edges = objects.from_matrix(matrix, keywords.get("directed", True))
        return cls._build(edges, Input(Options(keywords=keywords)))

    @classmethod
    def from_networkx(cls, G: Any, weight: Hashable | Callable[..., Any] | None = "weight", **keywords: Any) -> Graph:
        """Builds a graph from any NetworkX graph. An OSMnx graph keeps its positions, shapes and coordinate system.

        Args:
            weight: An edge attribute, None to count hops, or a function `(u, v, data)` that may return None to
                close the edge.
            keywords: Those of `Graph`. The edge labels are `(u, v)`, or `(u, v, key)` in a multigraph.

        Raises:
            GraphError: An edge lacks the attribute.

        >>> import networkx as nx
        >>> Graph.from_networkx(nx.cycle_graph(5), weight=None).k_shortest_paths(0, 2, 5).costs
        array([2., 3.])
        """
        input = Input(Options(keywords=keywords))
        return cls._build(objects.from_networkx(input, G, weight), input)

    @classmethod
    def from_igraph(cls, G: Any, weight: Any = "weight", **keywords: Any) -> Graph:
        """Builds a graph from an igraph graph. Nodes are the vertex names if those are unique, or else the indices.

        Args:
            weight: An edge attribute, a number per edge, or None to count hops.
            keywords: Those of `Graph`.

        Raises:
            GraphError: The edges lack the attribute.

        >>> import igraph
        >>> Graph.from_igraph(igraph.Graph.Ring(5), weight=None).k_shortest_paths(0, 2, 5).costs
        array([2., 3.])
        """
        input = Input(Options(keywords=keywords))
        return cls._build(objects.from_igraph(input, G, weight), input)

    def __getstate__(self) -> storage.State:
        return storage.to_state(self._network)

    def __setstate__(self, state: storage.State) -> None:
        self._network = storage.from_state(state)
        self._reading = Reading()

    def with_weights(self, new_weights: Any) -> Graph:
        """A graph with the same nodes, edges and turns, and a new weight per edge.

        The new graph is not prepared. But if this graph is, preparing the new one reuses part of that work.

        Args:
            new_weights: A number for each edge id; inf closes the edge.

        Raises:
            GraphError: The weights are too few or too many, one is NaN, or they make a negative cycle.

        >>> g = Graph.from_edges([("a", "b", 1), ("b", "c", 1), ("a", "c", 5)])
        >>> g.with_weights(g.weights * [9, 1, 1]).k_shortest_paths("a", "c", 2).costs
        array([ 5., 10.])
        """
        return self._around(self._network.with_weights(new_weights), self._reading)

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
        direction, does not return to its source, and ends when it first reaches its target.

        The new graph is not prepared.

        Args:
            from_edges: For each turn, the id of the edge that it leaves. `to_edges` has the edge that it enters.
            costs: The extra cost of each turn, or one for all, in the weights' unit. inf bans the turn.
            at: The node of each turn. It is needed only where two two-way edges meet at both ends, and may be
                None for the other turns.
            unlisted: "banned" bans the turns without a row, at each node that has a row.
            u_turns: Whether a path may go straight back to the previous node where no row says so.

        Raises:
            GraphError: A row's edges do not meet, its cost is negative or missing, or it contradicts another.

        >>> g = Graph.from_edges([("a", "b", 1), ("b", "c", 1), ("a", "c", 5)])
        >>> g.with_turns([0], [1], [10]).k_shortest_paths("a", "c", 2).costs
        array([ 5., 12.])
        """
        turns = check_turns(
            self._network.layout, from_edges, to_edges, costs, at=at, unlisted=unlisted, u_turns=u_turns
        )
        return self._around(self._network.with_turns(turns), self._reading)

    def with_turn_costs(self, left: float, right: float) -> Graph:
        """A graph on which paths pay for each turn: a bend of over 35° at a node with more than two neighbours.

        Angles come from the edges' shapes next to the node, or else from the nodes' coordinates. The costs add to
        those of any turns that the graph has, whose bans stay. The rules of `with_turns` apply.

        Args:
            left: The cost of a left turn, in the weights' unit, and `right` that of a right turn. inf bans them.

        Raises:
            GraphError: The graph has no coordinates.

        >>> places = {"s": (0, -10), "x": (0, 0), "w": (-10, 0), "e": (10, 0)}
        >>> g = Graph.from_edges([("s", "x", 1), ("x", "w", 1), ("x", "e", 1)], coordinates=places)
        >>> g.with_turn_costs(left=30, right=10).cost_matrix(["s"], ["w", "e"])
        array([[32., 12.]])
        """
        left_cost = real("left", left, least=0)
        right_cost = real("right", right, least=0)
        turns = add_turn_costs(self._network.layout, left_cost, right_cost)
        return self._around(self._network.with_turns(turns), self._reading)

    def prepare(self, *, progress: bool = False) -> Graph:
        """A graph that gives the same costs sooner, from a contraction hierarchy. It pays off on road networks.

        Preparing takes about as long as a few hundred long queries, so `save` the result. Equally cheap paths may
        come in another order.

        Args:
            progress: Show a bar.

        >>> g = Graph.from_edges([("a", "b", 1), ("b", "c", 1), ("a", "c", 5)])
        >>> g.prepare().k_shortest_paths("a", "c", 2).costs
        array([2., 5.])
        """
        if self.is_prepared:
            return self
        network = self._network.with_hierarchy(progress)
        return self._around(dataclasses.replace(network, prepared=True), self._reading)

    def save(self, path: FilePath) -> None:
        """Stores the graph, prepared or not, for `kpaths.load`. The file appears whole or not at all.

        Args:
            path: The file to write or replace, such as "roads.kpaths".

        Raises:
            GraphError: An id or a label is not an int, float, str or bytes, or a tuple or frozenset of those.
            OutputError: The folder does not exist, or `path` is a folder, or a file that the graph was read from.

        >>> Graph([1], [2]).save("roads.kpaths")
        """
        check_not_input(as_path(path), self._reading.files)
        storage.save(self._network, path)


def load(path: FilePath) -> Graph:
    """Opens a file written by `Graph.save`. No code in the file is run.

    Raises:
        FormatError: The file is not a saved graph, is damaged, or comes from a later release.
        MissingFileError: There is no such file.

    >>> Graph([1], [2]).prepare().save("roads.kpaths")
    >>> load("roads.kpaths").is_prepared
    True
    """
    return Graph._around(storage.load(path))
