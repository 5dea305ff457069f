"""The properties and methods of `Graph` that show what it holds: nodes, edges, zones, coordinates and so on."""

from __future__ import annotations

import types
from collections.abc import Hashable, Iterable, Mapping
from typing import Any

import numpy as np

from .._base.arguments import flag
from .._base.errors import show
from .._base.guess import warn_of_guess
from .._base.types import Floats, Ids, Ints
from .._network.assembly import Network
from .._network.crs import fit_degrees
from .._network.labels import EdgeLabels, edges_of
from .._network.nearest import NodeIndex, as_places
from .._read.reading import Reading
from .._search.ends import AnyOf, zone_end

#: A point that is further than this from every node, in the unit of the graph's coordinates, is suspect. Where that
#: unit is the metre, it is 10 km.
_FAR_FROM_EVERY_NODE = 1e4


class Contents:
    """A part of `Graph`, which inherits from it."""

    __slots__ = ()
    _network: Network
    _reading: Reading

    @property
    def num_nodes(self) -> int:
        """The number of nodes, including any that no edge touches."""
        return self._network.layout.nodes.topology.num_nodes

    @property
    def num_edges(self) -> int:
        """The number of edges in the input, including any that no path will use."""
        return self._network.layout.nodes.topology.num_edges

    @property
    def nodes(self) -> Ids:
        """The node ids: int64 in rising order if all are integers, and otherwise objects in order of appearance."""
        return self._network.layout.nodes.ids

    @property
    def tails(self) -> Ids:
        """The node where each edge starts. Like `heads` and `weights`, this is a new array on each access."""
        tails, _ = self._network.layout.nodes.topology.ends()
        return self.nodes[tails]

    @property
    def heads(self) -> Ids:
        """The node where each edge ends."""
        _, heads = self._network.layout.nodes.topology.ends()
        return self.nodes[heads]

    @property
    def weights(self) -> Floats:
        """The weight of each edge; inf if it is closed."""
        return self._network.core.weights()

    @property
    def weight_name(self) -> str | None:
        """The column or attribute that the weights came from, if any."""
        return self._network.weight_name

    @property
    def attributes(self) -> Mapping[str, Floats]:
        """The further numbers that the graph was built with, each as a read-only array with a float per edge id."""
        return types.MappingProxyType(self._network.layout.attributes)

    @property
    def reading(self) -> str | None:
        """What was decided about the file or table that the graph was read from.

        Each decision has a line, which names the option that overrides it. None if nothing was decided, as after
        `load`.
        """
        return "\n".join(self._reading.lines()) or None

    @property
    def edge_labels(self) -> EdgeLabels:
        """Your own name for each edge id. `g.edge_labels[path.edges]` lists those of a path."""
        return EdgeLabels(self._network.layout.nodes, self._network.layout.edge_labels)

    def edges_of(self, link_labels: Iterable[Any]) -> Ints:
        """The ids of all edges that these rows of the input made, in rising order, for `avoid_edges` or `select_edges`.

        A row makes several edges if it has a cost for each direction, or if its line was split.

        Args:
            link_labels: Values of `edge_labels`. Where the source has no ids, the rows' numbers from 0.

        Raises:
            QueryError: One of the labels belongs to no edge.

        >>> Graph([1, 2, 2], [2, 3, 1], edge_labels=["A1", "M6", "A1"]).edges_of(["A1"]).tolist()
        [0, 2]
        """
        return edges_of(self._network.layout, link_labels)

    @property
    def directed(self) -> bool:
        """False if every edge is two-way."""
        return self._network.layout.two_way is not None

    @property
    def no_through(self) -> Ids:
        """The nodes where a path may start or end but not pass."""
        return self.nodes[self._network.layout.no_through]

    @property
    def zones(self) -> Ids:
        """The nodes that stand for zones."""
        return self.nodes[self._network.layout.zones]

    @property
    def zone_ids(self) -> Ids:
        """The ids that `zone` takes: `zones`, unless a GMNS network numbers its zones apart from its nodes."""
        return self._network.layout.zone_ids()

    def zone(self, zone_id: Hashable) -> AnyOf:
        """A zone as an end of a query or of a pair: its centroid if it has one, and otherwise any of its nodes.

        A batch between zones has their ids in the columns source_zone and target_zone.

        Args:
            zone_id: One of `zone_ids`.

        Raises:
            NodeNotFoundError: There is no such zone.

        >>> Graph([1, 2], [2, 3], zones=[1, 3]).zone(3)
        AnyOf([3])
        """
        return zone_end(self._network.layout, zone_id)

    @property
    def coordinates(self) -> Floats | None:
        """An (x, y) row for each of `nodes`, NaN where unknown; None if the graph has none."""
        return self._network.layout.coordinates

    @property
    def crs(self) -> str | None:
        """The system that `coordinates` are in, such as "EPSG:4326"; None if it is not known."""
        return self._network.layout.crs

    @property
    def node_labels(self) -> Ids | None:
        """A name for each of `nodes`, empty where it has none; None if the graph has none."""
        return self._network.layout.node_labels

    def nearest(
        self,
        x: Any,
        y: Any,
        *,
        among: Iterable[Hashable] | None = None,
        connected: bool = False,
        return_distance: bool = False,
    ) -> Any:
        """The id of the node nearest to a point, or an array of ids for arrays of points.

        Args:
            x: In the system of `coordinates`, so the longitude where those are degrees. `y` is the latitude.
            among: The ids to choose from; by default all nodes that have coordinates.
            connected: Choose only from the largest strongly connected component, in which every node can reach
                every other. That leaves out one-way stubs, islands, and nodes that closed edges cut off. Use it for
                the ends of trips.
            return_distance: Also return how far each node is: in metres, on a sphere, if the coordinates are
                degrees, and otherwise in their own unit.

        Raises:
            GraphError: The graph has no coordinates.
            QueryError: A coordinate is NaN or infinite, or a latitude is over 90.

        >>> g = Graph(["Paris"], ["Madrid"], coordinates=[(2.35, 48.86), (-3.70, 40.42)])
        >>> g.nearest(2.29, 48.85), g.nearest([-4, 0], [40, 51]).tolist()
        ('Paris', ['Madrid', 'Paris'])
        """
        index = self._node_index(among, only_connected=flag("connected", connected))
        places, shape = as_places(x, y, index.in_degrees)
        numbers, distances = index.find(places)
        if self.crs is not None and not index.in_degrees:
            _warn_if_degrees(places, distances, self.crs)
        ids = _in_shape(self.nodes[numbers], shape)
        if return_distance:
            return ids, _in_shape(distances, shape)
        return ids

    def _node_index(self, among: Iterable[Hashable] | None, only_connected: bool) -> NodeIndex:
        """Returns an index of the nodes that `nearest` may choose. Without `among`, it is built once and kept."""
        network = self._network
        layout = network.layout
        if among is None:
            return network.connected_index if only_connected else layout.node_index
        candidates = layout.nodes.numbers(among, "among")
        if only_connected:
            candidates = candidates[np.isin(candidates, network.reach.connected)]
        return NodeIndex(layout.coordinates, layout.crs, candidates)

    def pieces(self) -> Ints:
        """For each of `nodes`, the connected piece that it lies in, numbered from 0 for the largest.

        Open edges join nodes whatever their direction. No path leads from one piece to another.

        >>> Graph([1, 3, 4], [2, 4, 5]).pieces().tolist()
        [1, 1, 0, 0, 0]
        """
        # The core names each piece after its first node.
        first_nodes = self._network.core.pieces()
        _, piece_of_node, sizes = np.unique(first_nodes, return_inverse=True, return_counts=True)
        largest_first = np.argsort(-sizes, kind="stable")
        rank_of_piece: Ints = np.argsort(largest_first)
        return rank_of_piece[piece_of_node]

    @property
    def is_prepared(self) -> bool:
        """Whether the graph came from `prepare`."""
        return self._network.prepared

    @property
    def has_turns(self) -> bool:
        """Whether paths obey a table of turns."""
        return self._network.layout.turns is not None

    @property
    def nbytes(self) -> int:
        """The memory of the graph's arrays, without Python objects such as string ids."""
        layout = self._network.layout
        arrays: list[Any] = [layout.coordinates, layout.edge_labels, layout.nodes.object_ids, layout.node_labels]
        if layout.shapes:
            arrays += [layout.shapes.offsets, layout.shapes.points]
        if layout.turns:
            arrays += layout.turns.columns()
        return self._network.core.nbytes + sum(array.nbytes for array in arrays if array is not None)

    def __contains__(self, node: object) -> bool:
        return self._network.layout.nodes.find(node) is not None

    def __repr__(self) -> str:
        kind_of_edge = "directed" if self.directed else "undirected"
        notes = [f"{self.num_nodes:,} nodes", f"{self.num_edges:,} {kind_of_edge} edges"]
        if self.weight_name:
            notes.append(f"weight {self.weight_name!r}")
        if len(self.no_through):
            notes.append(f"{len(self.no_through):,} no-through nodes")
        if self.has_turns:
            notes.append("with turns")
        if self.is_prepared:
            notes.append("prepared")
        return f"<Graph of {', '.join(notes)}>"


def _warn_if_degrees(places: Floats, distances: Floats, crs: str) -> None:
    """Warns of a likely slip on a graph in the projected system `crs`: points given as longitude and latitude."""
    if len(places) and fit_degrees(places) and distances.min() > _FAR_FROM_EVERY_NODE:
        warn_of_guess(f"the points look like degrees, and are far from every node; give them in {show(crs)}")


def _in_shape(values: Any, shape: tuple[int, ...]) -> Any:
    """Gives the answers the shape of the question: a plain Python value for one point, and an array for an array."""
    if shape == ():
        return values.item()
    return values.reshape(shape)
