"""Chooses a node for each place, which is an end of a trip that the user gave as coordinates.

It also notices the usual mistakes: a place far from the network, x and y in the wrong order, and degrees given for a
projected graph. The callers word the notes and warnings.
"""

from __future__ import annotations

import dataclasses

import numpy as np

from ..._base.types import Flags, Floats, Ids, Ints
from ..._network.assembly import Network
from ..._network.crs import convert, metres_per_unit
from ..._network.nearest import NodeIndex
from .reachable import ends_to_move, have_paths

#: A place is far from its node only beyond this many median edges. So a sparse network tolerates longer distances.
_FAR_EDGES = 5
#: A place is also far only beyond this many metres. So a dense network does not warn of a short walk.
_FAR_METRES = 500
#: This many places are tried both as degrees and as given. More would take longer, and seldom change the median.
_SAMPLE_SIZE = 100
#: The coordinate of a place that the graph's projection cannot show. It is far from every node.
_OFF_THE_MAP = 1e9


@dataclasses.dataclass(frozen=True)
class Located:
    """The nodes that were chosen for some places. Each array has an entry for each place."""

    nodes: Ids
    #: The nearest node. It is not the chosen node where the trip has no path from there.
    nearest: Ids
    #: The distance from the place to the chosen node.
    distances: Floats
    #: Whether the distances are metres. Otherwise they are in the unknown unit of the coordinates.
    in_metres: bool
    #: Whether the place is so far from its node that it may be a mistake.
    is_far: Flags
    #: Whether the place is far, but would be near a node with x and y exchanged.
    is_swapped: Flags
    #: Whether the place was taken as longitude and latitude, and converted to the graph's projection.
    is_converted: Flags

    @property
    def is_moved(self) -> Flags:
        """Whether the nearest node was passed over."""
        return np.asarray(self.nodes != self.nearest)

    def format_distance(self, distance: float) -> str:
        if not self.in_metres:
            return f"{distance:.4g} coordinate units"
        if distance < 1000:
            return f"{distance:.0f} m"
        return f"{distance / 1000:,.1f} km"

    def advice(self, place: int) -> str:
        """What to tell the user about a place that is far from its node."""
        if self.is_swapped[place]:
            return "its coordinates seem swapped: x, the longitude, comes first"
        if self.is_moved[place]:
            return "no route could be made from a nearer node"
        return "check that it is in the graph's coordinates, with x or the longitude first"


class Locator:
    """Finds nodes for places. It chooses among the nodes that an open edge touches, since no route uses any other."""

    def __init__(self, network: Network) -> None:
        layout = network.layout
        is_open = np.isfinite(network.core.weights())
        tails, heads = (ends[is_open] for ends in layout.nodes.topology.ends())

        self._network = network
        self._index = NodeIndex(layout.coordinates, layout.crs, among=np.union1d(tails, heads))
        # The index has refused a graph without coordinates.
        assert layout.coordinates is not None
        self._coordinates = layout.coordinates
        #: The metres in one unit of the index's distances, or None if that is not known.
        self._metres_per_unit = 1.0 if self._index.in_degrees else metres_per_unit(layout.crs)
        self._far_limits = self._find_far_limits(tails, heads)

    def _find_far_limits(self, tails: Ids, heads: Ids) -> Floats:
        """For each node, the distance beyond which a place is far from it.

        The limit is at least the node's longest edge, since a place beside a long road is far from both its ends.
        """
        lengths = self._index.distances(self._coordinates[tails], self._coordinates[heads])
        lengths = np.nan_to_num(lengths)
        least_limit = 0.0
        if lengths.any():
            least_limit = _FAR_EDGES * float(np.median(lengths[lengths > 0]))
        if self._metres_per_unit:
            least_limit = max(least_limit, _FAR_METRES / self._metres_per_unit)

        limits = np.full(len(self._coordinates), least_limit)
        np.maximum.at(limits, tails, lengths)
        np.maximum.at(limits, heads, lengths)
        return limits

    def locate(self, places: Floats, given_ends: Ids | None = None) -> Located:
        """Gives each place its nearest node, unless the trip then has no path.

        Such a trip may move one end or both to the nearest node of the largest strongly connected component.

        Args:
            places: A row of x and y for the first trip's start, a row for its end, and so on for the other trips.
            given_ends: The node or the set of nodes for each end that is no place. Its row in `places` is NaN.
        """
        ids = self._network.layout.nodes.ids
        is_place = ~np.isnan(places[:, 0])
        is_lonlat = self._find_lonlat(places, is_place)
        points = self._in_graph_system(places, is_lonlat)

        numbers, distances = _nearest_nodes(self._index, points, is_place)
        is_far = distances > self._far_limits[numbers]
        is_swapped = self._find_swapped(places, is_lonlat, is_far)
        nearest = ids[numbers]
        if given_ends is not None:
            nearest = np.where(is_place, nearest.astype(object), given_ends)

        nodes = nearest
        # Both ends of a trip without a path are stuck.
        is_stuck = np.repeat(~have_paths(self._network, nearest), 2)
        if is_stuck.any() and self._has_connected_nodes():
            new_numbers, new_distances = _nearest_nodes(self._network.connected_index, points, is_stuck & is_place)
            substitutes = np.where(is_place, ids[new_numbers], nearest)
            extra_distances = new_distances[is_stuck] - distances[is_stuck]
            is_moved = np.zeros(len(places), bool)
            is_moved[is_stuck] = ends_to_move(self._network, nearest[is_stuck], substitutes[is_stuck], extra_distances)

            nodes = np.where(is_moved, substitutes, nearest)
            distances = np.where(is_moved, new_distances, distances)
            is_far = np.where(is_moved, new_distances > self._far_limits[new_numbers], is_far)

        return Located(
            nodes=nodes,
            nearest=nearest,
            distances=distances * (self._metres_per_unit or 1),
            in_metres=bool(self._metres_per_unit),
            is_far=is_far,
            is_swapped=is_swapped,
            is_converted=is_lonlat,
        )

    def _has_connected_nodes(self) -> bool:
        """Whether the largest strongly connected component has two or more nodes with coordinates."""
        xs = self._coordinates[self._network.reach.connected, 0]
        return bool(np.count_nonzero(np.isfinite(xs)) > 1)

    def _find_swapped(self, places: Floats, is_lonlat: Flags, is_far: Flags) -> Flags:
        """Which of the far places would be near a node with x and y exchanged."""
        swapped_points = self._in_graph_system(places[:, ::-1], is_lonlat & is_far)
        numbers, distances = _nearest_nodes(self._index, swapped_points, is_far)
        return np.asarray(is_far & (distances <= self._far_limits[numbers]))

    def _find_lonlat(self, places: Floats, is_place: Flags) -> Flags:
        """Which places must be converted from degrees. All starts are judged together, and all ends together."""
        starts = places[0::2][is_place[0::2]]
        ends = places[1::2][is_place[1::2]]
        num_trips = len(places) // 2
        return np.tile([self._fit_better_as_lonlat(starts), self._fit_better_as_lonlat(ends)], num_trips)

    def _fit_better_as_lonlat(self, places: Floats) -> bool:
        """Whether places lie nearer to a projected graph when they are taken as degrees.

        Both orders of longitude and latitude count, so that swapped degrees get the advice to swap them.
        """
        is_projected = not self._index.in_degrees and bool(self._metres_per_unit)
        if not is_projected or not len(places) or np.abs(places).max() > 180:
            return False
        sample = places[:_SAMPLE_SIZE]
        as_given = self._median_distance(sample)
        as_lonlat = self._median_distance(self._project(sample))
        as_latlon = self._median_distance(self._project(sample[:, ::-1]))
        return min(as_lonlat, as_latlon) < as_given

    def _median_distance(self, points: Floats) -> float:
        _, distances = self._index.find(points)
        return float(np.median(distances))

    def _in_graph_system(self, places: Floats, is_lonlat: Flags) -> Floats:
        """A copy of the places, in which the rows that are longitude and latitude are projected."""
        points = places.copy()
        if is_lonlat.any():
            points[is_lonlat] = self._project(places[is_lonlat])
        return points

    def _project(self, lonlat: Floats) -> Floats:
        points = convert(self._network.layout.crs, lonlat, to_lonlat=False)
        return np.nan_to_num(points, nan=_OFF_THE_MAP, posinf=_OFF_THE_MAP)


def _nearest_nodes(index: NodeIndex, points: Floats, is_wanted: Flags) -> tuple[Ints, Floats]:
    """The number of each wanted point's nearest node, and its distance. The other points get zeros."""
    numbers = np.zeros(len(points), np.int64)
    distances = np.zeros(len(points))
    numbers[is_wanted], distances[is_wanted] = index.find(points[is_wanted])
    return numbers, distances
