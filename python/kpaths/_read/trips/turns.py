"""Tables of turns: GMNS's movement.csv, rows of two edges, or rows of three nodes."""

from __future__ import annotations

import itertools
import math
import re

import numpy as np

from ..._base.arguments import as_path
from ..._base.errors import MissingFileError, listing, show
from ..._base.types import Flags, Floats
from ..._native import Cells
from ..._network.assembly import Network
from ..._network.layout import Turns
from ..._network.turns import Origin, check_turns
from ..formats import gmns
from ..meaning import uses
from ..names import plain, seconds_per_unit
from ..sources.delimited import Grid, TextTable
from ..sources.file import File
from .turn_edges import Ways, edges_between, edges_named, nodes_in

_STEMS = ("from to", "ib ob", "in out", "inbound outbound", "source target", "a c")
_EDGE_ENDINGS = ("edge", "edgeid", "link", "linkid", "arc", "arcid")
_NODE_ENDINGS = ("node", "nodeid")
_ENDINGS = (*_EDGE_ENDINGS, *_NODE_ENDINGS, "id", "")
#: Names that mark the header.
_KNOWN = [stem + ending for stem in ("from", "ib", "in", "inbound", "source") for ending in _ENDINGS]
_JUNCTIONS = ("via", "via_node", "via_node_id", "at", "at_node", "node_id", "node", "junction", "b")
_COSTS = re.compile(r"(turn)?(cost|penalty|delay|time|weight).*|seconds|minutes")
_BANS = ("ban", "banned", "prohibited", "forbidden")


def read_turns(network_file: File, network: Network) -> Turns:
    """Those that the options of the network's file ask for."""
    wanted, layout = network_file.options.turns, network.layout
    path = gmns.movements(network_file.path) if isinstance(wanted, bool) else as_path(wanted)
    if path is None:
        raise MissingFileError(f"{network_file.path} is not a GMNS network with a movement.csv; name the file of turns")
    file = network_file.companion(path, "decimal", "use", "turns", "turn_scale")
    table = Grid(file).table(_KNOWN)
    junction, cost = table.find(*_JUNCTIONS), _cost_column(table)
    ends, are_nodes = _end_columns(table, junction is not None)
    use, is_gmns = uses.find_column(table, ()), table.find("ib_link_id") is not None
    columns = [*ends, junction, cost, use]
    table.load(columns)

    if cost is not None:
        costs = _read_costs(table, cost, is_gmns, network.weight_name)
    else:
        costs = np.full(table.num_rows, 0 if is_gmns else math.inf, np.float64)
        if not is_gmns and (unread := [at for at in range(len(table.names)) if at not in columns]):
            evidence = f"whatever it says in {table.listing(unread)}"
            file.doubt("every row is a ban", evidence, repair="add a column 'cost' to be sure")
    # GMNS's columns may also head a list of bans.
    lists_allowed = is_gmns and not np.isinf(costs).all()
    _record(table, ends, are_nodes, junction, cost, lists_allowed)

    at = None if junction is None else nodes_in(table, layout, junction)
    if are_nodes and at is not None:
        ways = edges_between(table, layout, [nodes_in(table, layout, ends[0]), at, nodes_in(table, layout, ends[1])])
    else:
        ways = edges_named(table, layout, (table.cells(ends[0]), table.cells(ends[1])), at)
    if use is not None and (is_open := uses.open_turns(table, use, gmns.use_groups(file))) is not None:
        ways, costs = _for_use(ways, is_open, lists_allowed), np.where(is_open, costs, math.inf)

    rows = ways.rows
    origin = Origin(
        lambda way, cause: table.blame(rows[way], cause), lambda way: f"line {table.line(rows[way])}", "a column 'at'"
    )
    at, unlisted = None if at is None else at[rows], "banned" if lists_allowed else "allowed"
    return check_turns(layout, (ways.first, ways.second), costs[rows], at, unlisted, False, origin)


def _cost_column(table: TextTable) -> int | None:
    found = [at for at, name in enumerate(table.names) if _COSTS.fullmatch(plain(name))]
    if len(found) > 1:
        raise table.refuse(f"the turn's cost could be any of {table.listing(found)}; keep one")
    return found[0] if found else None


def _end_columns(table: TextTable, has_junction: bool) -> tuple[tuple[int, int], bool]:
    """The columns of where a turn comes from and goes to, and whether those are nodes."""
    for ending, stems in itertools.product(_ENDINGS, _STEMS):
        first, second = (table.find(stem + ending) for stem in stems.split())
        if first is not None and second is not None and (has_junction or ending not in _NODE_ENDINGS):
            return (first, second), has_junction and ending not in _EDGE_ENDINGS
    expected = "from_edge, to_edge and cost, or from, via and to"
    found = listing(table.names) if table.has_header else "no header"
    raise table.refuse(f"a table of turns needs a header with {expected}; found: {found}")


def _record(
    table: TextTable,
    ends: tuple[int, int],
    are_nodes: bool,
    junction: int | None,
    cost: int | None,
    lists_allowed: bool,
) -> None:
    kind = "node" if are_nodes else "edge"
    via = "" if junction is None else f" by way of {table.name(junction)}"
    clauses = [f"turns go from the {kind} {table.name(ends[0])}{via} to the {kind} {table.name(ends[1])}"]
    if cost is not None:
        clauses.append(f"cost {table.name(cost)}")
    if lists_allowed:
        clauses.append("are the only ones allowed at their nodes")
    elif cost is None:
        clauses.append("are banned")
    table.input.remark(", and ".join(clauses))


def _read_costs(table: TextTable, column: int, is_gmns: bool, weight_name: str | None) -> Floats:
    """In the weights' unit."""
    words = table.words(column)
    texts = Cells(["inf" if word.lower() in _BANS else word for word in words.labels])
    costs = table.numbers(column, 0 if is_gmns else math.nan, texts.take(words.codes))
    is_penalty = np.isfinite(costs) & (costs > 0)
    seconds = 1 if is_gmns else seconds_per_unit(table.names[column])
    if table.options.turn_scale is not None:
        costs[is_penalty] *= table.options.turn_scale
    elif seconds is not None and is_penalty.any():
        weight_seconds = seconds_per_unit(weight_name or "")
        if weight_seconds is None:
            weight = show(weight_name) if weight_name else "of this graph"
            evidence = f"and the weight {weight} is not a time in a known unit, so they are left out"
            table.input.doubt("the penalties are times", evidence, turn_scale=[..., 0])
        else:
            choice = f"a penalty of 1 weighs {seconds / weight_seconds:g}"
            table.input.detail(choice, "by the units in the names", turn_scale=...)
        costs[is_penalty] = costs[is_penalty] * seconds / (weight_seconds or math.inf)
    return costs


def _for_use(ways: Ways, is_open: Flags, lists_allowed: bool) -> Ways:
    """Drops the rows of other uses. A list of allowed turns keeps, as bans, those that it has only for other uses."""
    is_kept = is_open[ways.rows]
    if lists_allowed:
        is_kept = is_kept | ~np.isin(ways.keys, ways.keys[is_kept])
    return ways.where(is_kept)
