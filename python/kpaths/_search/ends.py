"""The two ends of a query or of a batch's pairs: each a node, or a set of nodes.

The core knows an end by its number. A node has its own number, and a job's sets are numbered on from the last node.
"""

from __future__ import annotations

import itertools
from collections.abc import Hashable, Iterable
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .._base.errors import ArgumentTypeError, NodeNotFoundError, QueryError, listing, show
from .._base.types import Flags, Ids, Ints, Numbers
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
        return isinstance(other, AnyOf) and self._members == other._members and self._zone == other._zone

    def __hash__(self) -> int:
        return hash(self._members)

    def __reduce__(self) -> tuple[Any, ...]:
        # The state of an object with slots is a pair: its dictionary, which this one lacks, and its slots.
        state = (None, {"_zone": self._zone})
        return AnyOf, (self._nodes,), state

    def __repr__(self) -> str:
        return f"AnyOf([{listing(self._nodes, 5)}])"


#: A job's sets in the order of their numbers, each with the numbers of its nodes.
Sets: TypeAlias = dict[AnyOf, Numbers]
#: Stands for the number of a node that the graph lacks, or of a set with such a node.
_UNKNOWN = -1
#: A message shows this many examples.
_EXAMPLES = 5


def zone_end(layout: Layout, zone: Hashable) -> AnyOf:
    """The nodes of a zone. In a graph without a table of zones, each node is the zone of the same id."""
    table = layout.zone_table
    if table is None:
        number = layout.nodes.number(zone, "zone")
        end = AnyOf([layout.nodes.ids.item(number)])
    elif isinstance(zone, Hashable) and zone in table.members:
        end = AnyOf(table.members[zone])
    else:
        raise NodeNotFoundError(f"there is no zone {show(zone)}; found: {listing(table.members, 10)}")
    end._zone = zone.item() if isinstance(zone, np.generic) else zone
    return end


def zone_ids(sets: Sets) -> Ids | None:
    """The zone that each set stands for, or None if none of them is a zone."""
    zones = [group._zone for group in sets]
    some_zone = next((zone for zone in zones if zone is not None), None)
    if some_zone is None:
        return None
    # The entry of a set that is no zone is never shown. Filling it with a real id keeps integer ids integers.
    return as_ids([some_zone if zone is None else zone for zone in zones], "zones")


def number_end(nodes: Nodes, end: Hashable, role: str) -> list[int]:
    """The numbers of the nodes at one end of a single query. `role` is "source" or "target"."""
    if isinstance(end, AnyOf):
        numbers: list[int] = nodes.numbers(end.nodes, f"the {role}").tolist()
        return numbers
    return [nodes.number(end, role)]


def number_ends(nodes: Nodes, ends: Any, name: str, sets: Sets) -> Numbers:
    """The numbers of the ends on one side of a matrix. The sets among them are added to `sets`."""
    ids = _as_column(nodes, ends, name)
    numbers = _number_column(nodes, ids, sets)
    rows = np.flatnonzero(numbers == _UNKNOWN)
    if len(rows):
        # With one more than it shows, the listing says that it goes on.
        unknown = [_unknown_node(nodes, end) for end in ids[rows[: _EXAMPLES + 1]]]
        message = f"unknown nodes among the {name}: {listing(unknown, _EXAMPLES)}{nodes.hint(unknown[0])}"
        raise NodeNotFoundError(message, rows.tolist())
    return numbers.astype(np.uint32)


class _Side(NamedTuple):
    """The sources or the targets of a job's pairs."""

    role: str
    ids: Ids
    numbers: NDArray[np.int32]


def number_pairs(nodes: Nodes, sources: Any, targets: Any) -> tuple[Numbers, Numbers, Sets]:
    """The numbers of each pair's source and target, and the sets among them. A single end serves every pair."""
    source_ids = _as_column(nodes, sources, "sources")
    target_ids = _as_column(nodes, targets, "targets")
    if len(source_ids) != len(target_ids) and not (_is_one_end(nodes, sources) or _is_one_end(nodes, targets)):
        raise QueryError(f"there are {len(source_ids):,} sources but {len(target_ids):,} targets")

    sets: Sets = {}
    # A job may have many millions of pairs, and 32 bits hold any number.
    source_numbers = _number_column(nodes, source_ids, sets).astype(np.int32)
    target_numbers = _number_column(nodes, target_ids, sets).astype(np.int32)
    source_numbers, target_numbers = np.broadcast_arrays(source_numbers, target_numbers)
    has_unknown_end = (source_numbers == _UNKNOWN) | (target_numbers == _UNKNOWN)
    if has_unknown_end.any():
        source_ids, target_ids = np.broadcast_arrays(source_ids, target_ids)
        sides = [_Side("source", source_ids, source_numbers), _Side("target", target_ids, target_numbers)]
        raise _unknown_pairs_error(nodes, sides, has_unknown_end)
    return source_numbers.astype(np.uint32), target_numbers.astype(np.uint32), sets


def _unknown_pairs_error(nodes: Nodes, sides: list[_Side], has_unknown_end: Flags) -> NodeNotFoundError:
    rows = np.flatnonzero(has_unknown_end)
    unknown_nodes = []
    examples = []
    for row in rows[:_EXAMPLES]:
        for side in sides:
            if side.numbers[row] == _UNKNOWN:
                node = _unknown_node(nodes, side.ids[row])
                unknown_nodes.append(node)
                examples.append(f"{side.role} {show(node)} in row {row}")
    if len(rows) > _EXAMPLES:
        examples.append("...")
    message = f"unknown nodes in {len(rows):,} of {len(has_unknown_end):,} pairs: {', '.join(examples)}"
    return NodeNotFoundError(message + nodes.hint(unknown_nodes[0]), rows.tolist())


def _is_one_end(nodes: Nodes, value: Any) -> bool:
    """Whether this is one end, and not a sequence of them. A tuple is one end if it is the id of a node."""
    if isinstance(value, np.ndarray):
        return value.ndim == 0
    return isinstance(value, (str, bytes)) or not isinstance(value, Iterable) or nodes.find(value) is not None


def _as_column(nodes: Nodes, value: Any, name: str) -> Ids:
    """One end, or a sequence of them, as an array."""
    if not _is_one_end(nodes, value):
        return as_ids(value, name)
    return object_array([value.item() if isinstance(value, np.ndarray) else value])


def _number_column(nodes: Nodes, ids: Ids, sets: Sets) -> Ints:
    """Each end's number, or `_UNKNOWN`. The column's sets are added to `sets`."""
    if ids.dtype != object:
        return nodes.find_all(ids)
    is_set = np.fromiter(map(isinstance, ids, itertools.repeat(AnyOf)), bool)
    if not is_set.any():
        return nodes.find_all(ids)

    for group in dict.fromkeys(ids[is_set]):
        if group not in sets and _UNKNOWN not in nodes.find_all(group.nodes):
            sets[group] = np.unique(nodes.numbers(group.nodes, "AnyOf"))
    number_of_set = dict(zip(sets, itertools.count(nodes.topology.num_nodes)))
    numbers = np.empty(len(ids), np.int64)
    numbers[is_set] = np.fromiter(map(number_of_set.get, ids[is_set], itertools.repeat(_UNKNOWN)), np.int64)
    numbers[~is_set] = nodes.find_all(as_ids(ids[~is_set], "pairs"))
    return numbers


def _unknown_node(nodes: Nodes, end: Any) -> Any:
    """The node to blame for an end that has no number."""
    if not isinstance(end, AnyOf):
        return end
    is_unknown = nodes.find_all(end.nodes) == _UNKNOWN
    return end.nodes[is_unknown.argmax()]


def name_ends(nodes: Nodes, numbers: Numbers, sets: Sets) -> Ids:
    """The ends that have these numbers: ids of nodes, and `AnyOf` for sets."""
    num_nodes = nodes.topology.num_nodes
    is_set = numbers >= num_nodes
    if not is_set.any():
        return nodes.ids[numbers]
    ends = np.empty(len(numbers), object)
    ends[~is_set] = nodes.ids[numbers[~is_set]]
    ends[is_set] = object_array(list(sets))[numbers[is_set] - num_nodes]
    return ends
