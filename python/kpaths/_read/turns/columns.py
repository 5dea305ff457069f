"""Finds what each column of a table of turns means, from its name or from the words in it."""

from __future__ import annotations

import dataclasses
import enum
import itertools
import re
from typing import NamedTuple

from ..._base.errors import listing
from ..meaning import uses
from ..names import plain
from ..sources.table import Table

#: The columns of where a turn comes from and goes to are named by a pair of prefixes and a common suffix, as in
#: `from_edge` and `to_edge`. GMNS has "ib" and "ob" for inbound and outbound, and "a", "b" and "c" are three nodes.
_PREFIXES = (("from", "to"), ("ib", "ob"), ("in", "out"), ("inbound", "outbound"), ("source", "target"), ("a", "c"))
_EDGE_SUFFIXES = ("edge", "edgeid", "link", "linkid", "arc", "arcid")
_NODE_SUFFIXES = ("node", "nodeid")
_SUFFIXES = (*_EDGE_SUFFIXES, *_NODE_SUFFIXES, "id", "")
#: pgRouting's names for the same two columns. Its `path` holds both edges.
_PGROUTING_NAMES = (("path", "path"), ("from_edge", "target_id"), ("via_path", "target_id"))
_JUNCTION_NAMES = ("via", "via_node", "via_node_id", "at", "at_node", "node_id", "node", "junction", "b")
_COST_NAME = re.compile(r"(turn)?(cost|penalty|delay|time|weight).*|tocost|seconds|minutes")

#: A row with one of these names is the table's header.
HEADER_NAMES = [
    *map("".join, itertools.product(("from", "ib", "in", "inbound", "source"), _SUFFIXES)),
    "path",
    "via_path",
]

#: Words that ban a turn, in the column of costs or of restrictions.
BAN_WORDS = ("ban", "banned", "prohibited", "forbidden")
_ALLOWING_WORDS = ("none", "norestriction", "allowed", "permitted")
#: OpenStreetMap's restrictions, such as `no_left_turn` and `only_straight_on`. Words such as `no_turn_on_red` and
#: `no_control` ban no turn, and do not match.
_OSM_RESTRICTION = re.compile(r"(no|only)((left|right|u|straight)(turn|on)?|entry|exit|turn)|only")


class Restriction(enum.Enum):
    """What a word in the column of restrictions says about its row's turn."""

    BAN = enum.auto()
    #: The turn is allowed, and every other turn from the same edge at that junction is banned.
    ONLY = enum.auto()
    ALLOWED = enum.auto()
    #: The word says none of these, as with "no trucks".
    UNKNOWN = enum.auto()

    @classmethod
    def of(cls, word: str) -> Restriction:
        word = plain(word)
        if _OSM_RESTRICTION.fullmatch(word):
            return cls.ONLY if word.startswith("only") else cls.BAN
        if word in BAN_WORDS:
            return cls.BAN
        if word in _ALLOWING_WORDS:
            return cls.ALLOWED
        return cls.UNKNOWN


@dataclasses.dataclass(frozen=True)
class TurnColumns:
    """The position of each column that has a meaning, or None where the table lacks it."""

    #: Where a turn comes from, and where it goes. They are the same column in pgRouting's `path`, which holds both.
    inbound: int
    outbound: int
    #: Whether those two columns hold the nodes before and after the junction. Otherwise they hold edges.
    are_nodes: bool
    junction: int | None
    #: In pgRouting's older layout, further edges that a restriction runs over. The column must be empty.
    further_edges: int | None
    cost: int | None
    #: Who may take the turn, such as cars or bicycles.
    use: int | None
    restriction: int | None
    #: Whether the columns are those of GMNS's movement.csv.
    is_gmns: bool

    @property
    def all(self) -> list[int | None]:
        return [self.inbound, self.outbound, self.junction, self.further_edges, self.cost, self.use, self.restriction]


class _FromAndTo(NamedTuple):
    """The first three fields of `TurnColumns`."""

    inbound: int
    outbound: int
    are_nodes: bool


def find_columns(table: Table) -> TurnColumns:
    junction = table.find(*_JUNCTION_NAMES)
    sides = _find_from_and_to(table, has_junction=junction is not None)
    cost = _find_cost(table)
    use = uses.find_column(table, ())
    is_gmns = table.find("ib_link_id") is not None

    taken = (sides.inbound, sides.outbound, junction, cost, use)
    remaining = [column for column in range(len(table.names)) if column not in taken]
    return TurnColumns(
        inbound=sides.inbound,
        outbound=sides.outbound,
        are_nodes=sides.are_nodes,
        junction=junction,
        further_edges=_find_further_edges(table, remaining),
        cost=cost,
        use=use,
        restriction=_find_restriction(table, remaining, is_gmns),
        is_gmns=is_gmns,
    )


def _find_from_and_to(table: Table, has_junction: bool) -> _FromAndTo:
    """Two nodes make a turn only with a junction between them. So `from` and `to` are edges unless there is one."""
    for suffix, (from_prefix, to_prefix) in itertools.product(_SUFFIXES, _PREFIXES):
        inbound = table.find(from_prefix + suffix)
        outbound = table.find(to_prefix + suffix)
        if inbound is None or outbound is None:
            continue
        if suffix in _NODE_SUFFIXES and not has_junction:
            continue
        return _FromAndTo(inbound, outbound, are_nodes=has_junction and suffix not in _EDGE_SUFFIXES)

    for from_name, to_name in _PGROUTING_NAMES:
        inbound = table.find(from_name)
        outbound = table.find(to_name)
        if inbound is not None and outbound is not None:
            return _FromAndTo(inbound, outbound, are_nodes=False)

    expected = "from_edge, to_edge and cost; from, via and to; or path and cost"
    found = listing(table.names) if table.has_header else "no header"
    raise table.refuse(f"a table of turns needs a header with {expected}; found: {found}")


def _find_cost(table: Table) -> int | None:
    columns = [column for column, name in enumerate(table.names) if _COST_NAME.fullmatch(plain(name))]
    if len(columns) > 1:
        raise table.refuse(f"the turn's cost could be any of {table.listing(columns)}; keep one")
    return columns[0] if columns else None


def _find_further_edges(table: Table, candidates: list[int]) -> int | None:
    for column in candidates:
        if plain(table.names[column]) == "viapath":
            return column
    return None


def _find_restriction(table: Table, candidates: list[int], is_gmns: bool) -> int | None:
    """The first column that is called "restriction", or whose first cells restrict a turn. In GMNS only cells count."""
    for column in candidates:
        if not is_gmns and plain(table.names[column]) in ("restriction", "restrictiontype"):
            return column
        if any(Restriction.of(word) in (Restriction.BAN, Restriction.ONLY) for word in table.sample(column)):
            return column
    return None
