"""What a graph holds, as its users see it."""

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


class Contents:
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
        """Where each edge starts. Like `heads` and `weights`, a new array on each access."""
        return self.nodes[self._network.layout.nodes.topology.ends()[0]]

    @property
    def heads(self) -> Ids:
        """Where each edge ends."""
        return self.nodes[self._network.layout.nodes.topology.ends()[1]]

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
        """The further numbers that it was made with, each as a read-only array with a float per edge id."""
        return types.MappingProxyType(self._network.layout.attributes)

    @property
    def reading(self) -> str | None:
        """What was decided about the file or table that it was read from, a line each, with the option that
        overrides it. None if nothing was, as after `load`."""
        return "\n".join(self._reading.lines()) or None

    @property
    def edge_labels(self) -> EdgeLabels:
        """Your own name for each edge id. `g.edge_labels[path.edges]` lists those of a path."""
        return EdgeLabels(self._network.layout.nodes, self._network.layout.edge_labels)

    def edges_of(self, link_labels: Iterable[Any]) -> Ints:
        """Every edge id that these rows made, in rising order, for `avoid_edges` or `select_edges`.

        A row makes several edges if it has a cost for each direction, or if its line was split.

        Args:
            link_labels: Values of `edge_labels`. Where the source has no ids, the rows' numbers from 0.

        Raises:
            QueryError: No edge has one of them.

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
        """What `zone` takes. They are `zones`, unless a GMNS network numbers its zones apart from its nodes."""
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
            connected: Only nodes of the largest piece in which all can reach all, so no one-way stub, no island, and
                no node that closed edges cut off. Use it for the ends of trips.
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
        is_connected = flag("connected", connected)
        if among is None:
            index = self._network.connected_index if is_connected else layout.node_index
        else:
            chosen = layout.nodes.numbers(among, "among")
            chosen = chosen[np.isin(chosen, self._network.reach.connected)] if is_connected else chosen
            index = NodeIndex(layout.coordinates, layout.crs, chosen)
        places, shape = as_places(x, y, index.in_degrees)
        numbers, distances = index.find(places)
        if (
            layout.crs is not None
            and not index.in_degrees
            and fit_degrees(places)
            and distances.min(initial=np.inf) > 1e4
            and len(places)
        ):
            warn_of_guess(f"the points look like degrees, and are far from every node; give them in {show(layout.crs)}")
        found = [values.reshape(shape) if shape else values.item() for values in (self.nodes[numbers], distances)]
        return tuple(found) if return_distance else found[0]

    def pieces(self) -> Ints:
        """For each of `nodes`, the connected piece that it lies in, numbered from 0 for the largest.

        Open edges join nodes whatever their direction. No path leads from one piece to another.

        >>> Graph([1, 3, 4], [2, 4, 5]).pieces().tolist()
        [1, 1, 0, 0, 0]
        """
        _, codes, sizes = np.unique(self._network.core.pieces(), return_inverse=True, return_counts=True)
        ranks: Ints = np.argsort(np.argsort(-sizes, kind="stable"))[codes]
        return ranks

    @property
    def is_prepared(self) -> bool:
        """Whether it came from `prepare`."""
        return self._network.prepared

    @property
    def has_turns(self) -> bool:
        """Whether paths obey a table of turns."""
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
