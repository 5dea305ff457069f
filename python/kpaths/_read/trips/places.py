"""Where a user's trips start and end: places, and the labels of nodes."""

from __future__ import annotations

import dataclasses
import functools
from collections.abc import Hashable, Iterable
from unicodedata import normalize

import numpy as np

from ..._base.errors import NodeNotFoundError, listing, near_match, show
from ..._base.types import Flags, Floats, Ids, Ints
from ..._network.assembly import Network
from ..._network.crs import convert, metres_per_unit
from ..._network.layout import Layout
from ..._network.nearest import NodeIndex
from ..._network.nodes import blocks
from ..._search import batch

#: A place is far from its node past this many usual edges, past the node's longest edge, and past these metres.
_FAR_EDGES, _FAR_METRES = 5, 500


@dataclasses.dataclass(frozen=True)
class Located:
    """The node chosen for each of some places."""

    nodes: Ids
    distances: Floats
    is_far: Flags
    #: Far, and near if x and y change places.
    is_swapped: Flags
    #: The nearest node, which is another where the trip could not be made from that.
    nearest: Ids
    in_metres: bool
    #: The place was longitude and latitude, and the graph is projected.
    were_converted: Flags

    @property
    def is_moved(self) -> Flags:
        return np.asarray(self.nodes != self.nearest)

    def spell(self, distance: float) -> str:
        if not self.in_metres:
            return f"{distance:.4g} coordinate units"
        return f"{distance:.0f} m" if distance < 1000 else f"{distance / 1000:,.1f} km"

    def advice(self, row: int) -> str:
        if self.is_swapped[row]:
            return "its coordinates seem swapped: x, the longitude, comes first"
        if self.is_moved[row]:
            return "no route could be made from a nearer node"
        return "check that it is in the graph's coordinates, with x or the longitude first"


class Locator:
    """Chooses among the nodes that an open edge touches, since no route starts or ends at another."""

    def __init__(self, network: Network) -> None:
        self._network, self._layout = network, network.layout
        layout = network.layout
        is_open = np.isfinite(network.core.weights())
        tails, heads = (ends[is_open] for ends in layout.nodes.topology.ends())
        self._index = NodeIndex(layout.coordinates, layout.crs, np.union1d(tails, heads))
        assert layout.coordinates is not None
        self._points = layout.coordinates
        #: In a unit of distance, if that is known.
        self._metres = 1.0 if self._index.in_degrees else metres_per_unit(layout.crs)
        spans = np.nan_to_num(self._index.distances(layout.coordinates[tails], layout.coordinates[heads]))
        usual = float(np.median(spans[spans > 0])) if spans.any() else 0
        least = max(_FAR_EDGES * usual, _FAR_METRES / self._metres if self._metres else 0)
        #: The distance past which a place is far from each node.
        self._reach = np.full(len(layout.coordinates), least)
        for ends in (tails, heads):
            np.maximum.at(self._reach, ends, spans)

    def locate(self, places: Floats, ends: Ids | None = None) -> Located:
        """`places` are each trip's start and end in turn. `ends` has a node for each that is NaN.

        A place gets its nearest node, unless the trip then has no path and would have one from a connected node.
        """
        is_place, ids = ~np.isnan(places[:, 0]), self._layout.nodes.ids
        are_lonlat = np.tile(
            [self._are_lonlat(places[side::2][is_place[side::2]]) for side in (0, 1)], len(places) // 2
        )
        points = self._in_own_system(places, are_lonlat)
        numbers, distances = self._find(self._index, points, is_place)
        is_far = distances > self._reach[numbers]
        others, gaps = self._find(self._index, self._in_own_system(places[:, ::-1], are_lonlat & is_far), is_far)
        is_swapped = is_far & (gaps <= self._reach[others])
        nearest = ids[numbers] if ends is None else np.where(is_place, ids[numbers].astype(object), ends)

        nodes, is_stuck = nearest, np.repeat(~_have_paths(self._network, nearest), 2)
        if is_stuck.any() and np.isfinite(self._points[self._network.reach.connected, 0]).sum() > 1:
            connected, gaps = self._find(self._network.connected_index, points, is_stuck & is_place)
            substitutes, is_moved = np.where(is_place, ids[connected], nearest), is_stuck.copy()
            choices = nearest[is_stuck], substitutes[is_stuck], (gaps - distances)[is_stuck]
            is_moved[is_stuck] = _least_moves(self._network, *choices)
            nodes, distances = np.where(is_moved, substitutes, nearest), np.where(is_moved, gaps, distances)
            is_far = np.where(is_moved, gaps > self._reach[connected], is_far)
        metres = self._metres
        return Located(nodes, distances * (metres or 1), is_far, is_swapped, nearest, bool(metres), are_lonlat)

    def _in_own_system(self, places: Floats, are_lonlat: Flags) -> Floats:
        points = places.copy()
        if are_lonlat.any():
            converted = convert(self._layout.crs, places[are_lonlat], to_lonlat=False)
            # What a projection cannot show is far from everything.
            points[are_lonlat] = np.nan_to_num(converted, nan=1e9, posinf=1e9)
        return points

    @staticmethod
    def _find(index: NodeIndex, points: Floats, is_wanted: Flags) -> tuple[Ints, Floats]:
        """The nearest nodes and their distances, with zeros for the points that are not wanted."""
        numbers, distances = np.zeros(len(points), np.int64), np.zeros(len(points))
        numbers[is_wanted], distances[is_wanted] = index.find(points[is_wanted])
        return numbers, distances

    def _are_lonlat(self, places: Floats) -> bool:
        """Whether places for a projected graph fit it better as degrees, in either order."""
        if self._index.in_degrees or not self._metres or not len(places) or np.abs(places).max() > 180:
            return False
        sample = places[:100]
        readings = [sample, *(self._in_own_system(one, np.ones(len(one), bool)) for one in (sample, sample[:, ::-1]))]
        as_given, *as_degrees = (np.median(self._index.find(points)[1]) for points in readings)
        return bool(min(as_degrees) < as_given)


def _have_paths(network: Network, ends: Ids) -> Flags:
    """For each trip, whose two ends stand in turn. Most are settled by how those stand to the largest piece."""
    sources, targets, reach = ends[0::2].copy(), ends[1::2].copy(), network.reach
    starts, stops = network.layout.nodes.find_all(sources), network.layout.nodes.find_all(targets)
    are_nodes = (starts >= 0) & (stops >= 0)
    has_path = are_nodes & ((reach.leads_in[starts] & reach.is_reached[stops]) | (starts == stops))
    is_open = ~has_path
    if network.layout.turns is None:
        # Either would give the other end what it lacks, unless it is a zone, which no way passes through.
        is_cut_off = reach.is_reached[starts] & ~reach.is_reached[stops] & ~np.isin(starts, network.layout.no_through)
        is_cut_off |= reach.leads_in[stops] & ~reach.leads_in[starts] & ~np.isin(stops, network.layout.no_through)
        is_open &= ~(are_nodes & is_cut_off)
    for block in blocks(len(rows := np.flatnonzero(is_open))):
        job = batch.Job.check(network, sources[rows[block]], targets[rows[block]], 1, {})
        has_path[rows[block]] = batch.run(network, job, batch.check_threads(None), None).status == "ok"
    return np.asarray(has_path)


def _least_moves(network: Network, ends: Ids, substitutes: Ids, extra: Floats) -> Flags:
    """Which ends to replace so that each trip has a path, at the least `extra` distance. None if nothing helps."""
    is_moved, least = np.zeros((len(ends) // 2, 2), bool), np.full(len(ends) // 2, np.inf)
    for choice in ([True, False], [False, True], [True, True]):
        is_chosen = np.tile(choice, len(least))
        total = (extra * is_chosen).reshape(-1, 2).sum(axis=1)
        is_better = _have_paths(network, np.where(is_chosen, substitutes, ends)) & (total < least)
        is_moved[is_better], least[is_better] = choice, total[is_better]
    return is_moved.ravel()


class Labels:
    """Finds a node by its label: as it is written, or else in any letter case."""

    def __init__(self, layout: Layout) -> None:
        self._ids, self._labels = layout.nodes.ids, layout.node_labels

    @functools.cached_property
    def _folded(self) -> tuple[Ids, Ids]:
        """The labels without case in rising order, and the node of each."""
        texts: Iterable[str] = () if self._labels is None else self._labels
        keys = np.array(list(map(str.casefold, map(functools.partial(normalize, "NFKC"), texts))), object)
        return keys[order := np.argsort(keys, kind="stable")], order

    def find(self, text: str) -> Hashable | None:
        # A number that is no id is a mistake, even where labels are numbers too.
        if self._labels is None or not text or text.isdecimal():
            return None
        (keys, order), key = self._folded, normalize("NFKC", text).casefold()
        alike = order[np.searchsorted(keys, key) : np.searchsorted(keys, key, "right")]
        found = self._ids[exact if len(exact := alike[self._labels[alike] == text]) else alike].tolist()
        if len(found) > 1:
            raise NodeNotFoundError(
                f"{len(found):,} nodes have the label {show(text)}; name one by its id: {listing(found, 12)}"
            )
        return found[0] if found else None

    def hint(self, text: str) -> str:
        return "" if self._labels is None else near_match(text, self._labels[:50_000])
