"""Which columns of a table of turns mean what."""

from __future__ import annotations

import dataclasses
import itertools
import re

from ..._base.errors import listing
from ..meaning import uses
from ..names import plain
from ..sources.table import Table

_STEMS = ("from to", "ib ob", "in out", "inbound outbound", "source target", "a c")
_EDGE_ENDINGS = ("edge", "edgeid", "link", "linkid", "arc", "arcid")
_NODE_ENDINGS = ("node", "nodeid")
_ENDINGS = (*_EDGE_ENDINGS, *_NODE_ENDINGS, "id", "")
#: Names that mark the header.
KNOWN = [stem + ending for stem in ("from", "ib", "in", "inbound", "source") for ending in _ENDINGS] + [
    "path",
    "via_path",
]
_JUNCTIONS = ("via", "via_node", "via_node_id", "at", "at_node", "node_id", "node", "junction", "b")
_COSTS = re.compile(r"(turn)?(cost|penalty|delay|time|weight).*|tocost|seconds|minutes")
BANS = ("ban", "banned", "prohibited", "forbidden")
_ALLOWANCES = ("none", "norestriction", "allowed", "permitted")
#: OpenStreetMap's restrictions, such as no_left_turn and only_straight_on. No_turn_on_red and no_control are none.
_RESTRICTION = re.compile(r"(no|only)((left|right|u|straight)(turn|on)?|entry|exit|turn)|only")


@dataclasses.dataclass(frozen=True)
class TurnColumns:
    #: Where a turn comes from and goes to. They are one column where it holds both, as pgRouting's `path` does.
    first: int
    second: int
    are_nodes: bool
    junction: int | None
    #: Further edges, in pgRouting's older layout.
    between: int | None
    cost: int | None
    use: int | None
    restriction: int | None
    is_gmns: bool

    @property
    def all(self) -> list[int | None]:
        return [self.first, self.second, self.junction, self.between, self.cost, self.use, self.restriction]


def find_columns(table: Table) -> TurnColumns:
    junction = table.find(*_JUNCTIONS)
    first, second, are_nodes = _ends(table, junction is not None)
    costs = [at for at, name in enumerate(table.names) if _COSTS.fullmatch(plain(name))]
    if len(costs) > 1:
        raise table.refuse(f"the turn's cost could be any of {table.listing(costs)}; keep one")
    use, is_gmns = uses.find_column(table, ()), table.find("ib_link_id") is not None
    free = [at for at in range(len(table.names)) if at not in (first, second, junction, use, *costs)]
    restriction = next((at for at in free if _holds_restrictions(table, at, by_name=not is_gmns)), None)
    between = next((at for at in free if plain(table.names[at]) == "viapath"), None)
    cost = next(iter(costs), None)
    return TurnColumns(first, second, are_nodes, junction, between, cost, use, restriction, is_gmns)


def restriction_kind(word: str) -> str:
    """One of "no", "only" and "allowed", or "" for a word that says none of these, such as "no trucks"."""
    word = plain(word)
    if _RESTRICTION.fullmatch(word):
        return "only" if word.startswith("only") else "no"
    return "no" if word in BANS else "allowed" if word in _ALLOWANCES else ""


def _ends(table: Table, has_junction: bool) -> tuple[int, int, bool]:
    for ending, stems in itertools.product(_ENDINGS, _STEMS):
        first, second = (table.find(stem + ending) for stem in stems.split())
        if first is not None and second is not None and (has_junction or ending not in _NODE_ENDINGS):
            return first, second, has_junction and ending not in _EDGE_ENDINGS
    # pgRouting's layouts.
    for names in (("path", "path"), ("from_edge", "target_id"), ("via_path", "target_id")):
        first, second = map(table.find, names)
        if first is not None and second is not None:
            return first, second, False
    expected = "from_edge, to_edge and cost; from, via and to; or path and cost"
    found = listing(table.names) if table.has_header else "no header"
    raise table.refuse(f"a table of turns needs a header with {expected}; found: {found}")


def _holds_restrictions(table: Table, column: int, by_name: bool) -> bool:
    is_named = by_name and plain(table.names[column]) in ("restriction", "restrictiontype")
    return is_named or any(restriction_kind(word) in ("no", "only") for word in table.sample(column))
