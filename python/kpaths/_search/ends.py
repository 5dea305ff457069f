"""The two ends of a query or of a batch's pairs: each a node, or a set of nodes."""

from __future__ import annotations

import itertools
from collections.abc import Hashable, Iterable
from typing import Any, TypeAlias

import numpy as np

from .._base.errors import ArgumentTypeError, NodeNotFoundError, QueryError, listing, show
from .._base.types import Ids, Ints, Numbers
from .._network.layout import Layout
from .._network.nodes import Nodes, as_ids, object_array


class AnyOf:
    """Several nodes as the source or the target of a query, or as one end of a pair in a batch.

    A path starts at any of the sources, ends at any of the targets, and has none of either in between.
    A node that is among both is also a path with no edges. An empty set raises QueryError.

    >>> import kpaths
    >>> g = kpaths.Graph.from_edges([("a", "x", 3), ("b", "x", 1), ("b", "y", 2)])
    >>> [path.nodes.tolist() for path in g.k_shortest_paths(kpaths.AnyOf(["a", "b"]), kpaths.AnyOf(["x", "y"]), 2)]
    [['b', 'x'], ['b', 'y']]
    """

    __slots__ = ("_members", "_nodes", "_zone")

    def __init__(self, nodes: Iterable[Hashable]) -> None:
        #: The id of the zone that it stands for, if any.
        self._zone: Hashable = None
        self._nodes = as_ids(nodes, "AnyOf's argument").copy()
        self._nodes.flags.writeable = False
        if not len(self._nodes):
            raise QueryError("AnyOf needs at least one node, and this set is empty")
        try:
            self._members = frozenset(self._nodes.tolist())
        except TypeError as error:
            raise ArgumentTypeError(f"node ids must be hashable: {error}") from None

    @property
    def nodes(self) -> Ids:
        """The ids, as they were given."""
        return self._nodes

    def __eq__(self, other: object) -> bool:
        return isinstance(other, AnyOf) and (self._members, self._zone) == (other._members, other._zone)

    def __hash__(self) -> int:
        return hash(self._members)

    def __reduce__(self) -> tuple[Any, ...]:
        return AnyOf, (self._nodes,), (None, {"_zone": self._zone})

    def __repr__(self) -> str:
        return f"AnyOf([{listing(self._nodes, 5)}])"


#: A batch's sets, each with the numbers of its nodes. A pair names one by the number of nodes plus its place here.
Sets: TypeAlias = dict[AnyOf, Numbers]


def zone_end(layout: Layout, zone: Hashable) -> AnyOf:
    table = layout.zone_table
    if table is None:
        end = AnyOf([layout.nodes.ids.item(layout.nodes.number(zone, "zone"))])
    elif isinstance(zone, Hashable) and zone in table.members:
        end = AnyOf(table.members[zone])
    else:
        raise NodeNotFoundError(f"there is no zone {show(zone)}; found: {listing(table.members, 10)}")
    end._zone = zone.item() if isinstance(zone, np.generic) else zone
    return end


def zone_ids(sets: Sets) -> Ids | None:
    """The zone of each set, with that of another for a set that is none. None if no set is a zone."""
    zones = [group._zone for group in sets if group._zone is not None]
    return as_ids([zones[0] if group._zone is None else group._zone for group in sets], "zones") if zones else None


def number_end(nodes: Nodes, end: Hashable, role: str) -> list[int]:
    if isinstance(end, AnyOf):
        numbers: list[int] = nodes.numbers(end.nodes, f"the {role}").tolist()
        return numbers
    return [nodes.number(end, role)]


def _is_scalar(nodes: Nodes, value: Any) -> bool:
    if isinstance(value, np.ndarray):
        return value.ndim == 0
    return isinstance(value, (str, bytes)) or not isinstance(value, Iterable) or nodes.find(value) is not None


def _column(nodes: Nodes, value: Any, name: str) -> Ids:
    if not _is_scalar(nodes, value):
        return as_ids(value, name)
    return object_array([value.item() if isinstance(value, np.ndarray) else value])


def number_ends(nodes: Nodes, ends: Any, name: str, sets: Sets) -> Numbers:
    """One side of a matrix. It adds the side's sets to `sets`."""
    ids = _column(nodes, ends, name)
    numbers = _number_column(nodes, ids, sets)
    if len(rows := np.flatnonzero(numbers < 0)):
        unknown = [_unknown_node(nodes, end) for end in ids[rows[:6]]]
        raise NodeNotFoundError(
            f"unknown nodes among the {name}: {listing(unknown, 5)}{nodes.hint(unknown[0])}", rows.tolist()
        )
    return numbers.astype(np.uint32)


def number_pairs(nodes: Nodes, sources: Any, targets: Any) -> tuple[Numbers, Numbers, Sets]:
    ids = _column(nodes, sources, "sources"), _column(nodes, targets, "targets")
    if len(ids[0]) != len(ids[1]) and not (_is_scalar(nodes, sources) or _is_scalar(nodes, targets)):
        raise QueryError(f"there are {len(ids[0]):,} sources but {len(ids[1]):,} targets")
    sets: Sets = {}
    starts, ends = np.broadcast_arrays(*(_number_column(nodes, side, sets).astype(np.int32) for side in ids))
    if len(rows := np.flatnonzero((starts < 0) | (ends < 0))):
        sides = list(zip(("source", "target"), (starts, ends), np.broadcast_arrays(*ids)))
        bad = [(row, role, names[row]) for row in rows[:5] for role, numbers, names in sides if numbers[row] < 0]
        bad = [(row, role, _unknown_node(nodes, end)) for row, role, end in bad]
        examples = ", ".join(f"{role} {show(node)} in row {row}" for row, role, node in bad)
        more = ", ..." if len(rows) > 5 else ""
        message = f"unknown nodes in {len(rows):,} of {len(starts):,} pairs: {examples}{more}{nodes.hint(bad[0][2])}"
        raise NodeNotFoundError(message, rows.tolist())
    return starts.astype(np.uint32), ends.astype(np.uint32), sets


def _number_column(nodes: Nodes, ids: Ids, sets: Sets) -> Ints:
    """Adds the column's sets to `sets`. An unknown node, or a set that has one, gets -1."""
    if ids.dtype != object or not (is_set := np.fromiter(map(isinstance, ids, itertools.repeat(AnyOf)), bool)).any():
        return nodes.find_all(ids)
    for group in dict.fromkeys(ids[is_set]):
        if group not in sets and nodes.find_all(group.nodes).min() >= 0:
            sets[group] = np.unique(nodes.numbers(group.nodes, "AnyOf"))
    places = dict(zip(sets, itertools.count(nodes.topology.num_nodes)))
    numbers = np.empty(len(ids), np.int64)
    numbers[is_set] = np.fromiter(map(places.get, ids[is_set], itertools.repeat(-1)), np.int64)
    numbers[~is_set] = nodes.find_all(as_ids(ids[~is_set], "pairs"))
    return numbers


def _unknown_node(nodes: Nodes, end: Any) -> Any:
    return end.nodes[nodes.find_all(end.nodes).argmin()] if isinstance(end, AnyOf) else end


def name_ends(nodes: Nodes, numbers: Numbers, sets: Sets) -> Ids:
    """The inverse of `number_pairs`, for one side."""
    if not (is_set := numbers >= nodes.topology.num_nodes).any():
        return nodes.ids[numbers]
    ends = nodes.ids[np.where(is_set, 0, numbers)].astype(object)
    ends[is_set] = object_array(list(sets))[numbers[is_set] - nodes.topology.num_nodes]
    return ends
