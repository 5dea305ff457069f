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
    in_metres: bool
    #: The places were longitude and latitude, and the graph is projected.
    were_converted: bool

    def spell(self, distance: float) -> str:
        if not self.in_metres:
            return f"{distance:.4g} coordinate units"
        return f"{distance:.0f} m" if distance < 1000 else f"{distance / 1000:,.1f} km"

    def advice(self, row: int) -> str:
        if self.is_swapped[row]:
            return "its coordinates seem swapped: x, the longitude, comes first"
        return "check that it is in the graph's coordinates, with x or the longitude first"


class Locator:
    """Chooses among the nodes that an open edge touches, since no route starts or ends at another."""

    def __init__(self, network: Network) -> None:
        self._layout = layout = network.layout
        is_open = np.isfinite(network.core.weights())
        tails, heads = (ends[is_open] for ends in layout.nodes.shape.ends())
        self._index = NodeIndex(layout.coordinates, layout.crs, np.union1d(tails, heads))
        assert layout.coordinates is not None
        #: In a unit of distance, if that is known.
        self._metres = 1.0 if self._index.in_degrees else metres_per_unit(layout.crs)
        spans = np.nan_to_num(self._index.distances(layout.coordinates[tails], layout.coordinates[heads]))
        usual = float(np.median(spans[spans > 0])) if spans.any() else 0
        least = max(_FAR_EDGES * usual, _FAR_METRES / self._metres if self._metres else 0)
        #: The distance past which a place is far from each node.
        self._reach = np.full(len(layout.coordinates), least)
        for ends in (tails, heads):
            np.maximum.at(self._reach, ends, spans)

    def locate(self, places: Floats) -> Located:
        are_lonlat = self._are_lonlat(places)
        numbers, distances = self._find(places, are_lonlat)
        is_far = distances > self._reach[numbers]
        is_swapped = is_far.copy()
        if is_far.any():
            others, gaps = self._find(places[is_far, ::-1], are_lonlat)
            is_swapped[is_far] = gaps <= self._reach[others]
        ids, metres = self._layout.nodes.ids[numbers], self._metres
        return Located(ids, distances * (metres or 1), is_far, is_swapped, bool(metres), are_lonlat)

    def _find(self, places: Floats, are_lonlat: bool) -> tuple[Ints, Floats]:
        if are_lonlat:
            # What a projection cannot show is far from everything.
            places = np.nan_to_num(convert(self._layout.crs, places, to_lonlat=False), nan=1e9, posinf=1e9)
        return self._index.find(places)

    def _are_lonlat(self, places: Floats) -> bool:
        """Whether places for a projected graph fit it better as degrees, in either order."""
        if self._index.in_degrees or not self._metres or not len(places) or np.abs(places).max() > 180:
            return False
        readings = ((places[:100], False), (places[:100], True), (places[:100, ::-1], True))
        as_given, *as_degrees = (np.median(self._find(*reading)[1]) for reading in readings)
        return bool(min(as_degrees) < as_given)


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
