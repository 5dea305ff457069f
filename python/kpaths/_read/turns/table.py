"""Tables of turns: GMNS's movement.csv, rows of two edges, or rows of three nodes."""

from __future__ import annotations

import math
import operator
import re
from typing import Any

import numpy as np

from ..._base.arguments import as_path
from ..._base.errors import MissingFileError, listing, show
from ..._base.types import Flags, Floats, Ids
from ..._native import Cells
from ..._network.assembly import Network
from ..._network.layout import Layout, Turns
from ..._network.nodes import object_array
from ..._network.turns import Origin, check_turns
from ..formats import gmns
from ..meaning import uses
from ..missing import blank_missing
from ..names import plain, seconds_per_unit
from ..sources.cells import take
from ..sources.delimited import Grid, TextTable
from ..sources.file import File
from .columns import BANS, KNOWN, TurnColumns, find_columns, restriction_kind
from .edges import RowTurns, ban_other_exits, read_nodes, turns_between_links, turns_through_nodes

_TOO_LONG = "a restriction over three edges or more is not supported"
_TWO_EDGES = re.compile(r"[{\[(]?\s*([^\s,{}\[\]()]+)\s*,\s*([^\s,{}\[\]()]+)\s*[}\])]?")


def read_turns(network_file: File, network: Network) -> Turns:
    """Those that the options of the network's file ask for."""
    wanted, layout = network_file.options.turns, network.layout
    path = gmns.movements(network_file.path) if isinstance(wanted, bool) else as_path(wanted)
    if path is None:
        raise MissingFileError(f"{network_file.path} is not a GMNS network with a movement.csv; name the file of turns")
    file = network_file.companion(path, "decimal", "use", "turns", "turn_scale")
    table = Grid(file).table(KNOWN)
    columns = find_columns(table)
    table.load(columns.all)
    costs, is_only = _costs(table, columns, network.weight_name)
    # GMNS's columns may also head a list of bans.
    lists_allowed = columns.is_gmns and not (np.isinf(costs) | is_only).all()
    # GMNS may have a row for each lane or use, and a driver takes the best.
    has_lanes = columns.is_gmns and (columns.use is not None or any("lane" in plain(name) for name in table.names))
    _record(table, columns, lists_allowed, has_lanes)

    at = None if columns.junction is None else read_nodes(table, layout, columns.junction)
    ways = _find_ways(table, layout, columns, at)
    if columns.use is not None and (is_open := uses.open_turns(table, columns.use, gmns.use_groups(file))) is not None:
        ways, costs = _for_use(ways, is_open, lists_allowed), np.where(is_open, costs, math.inf)

    def checked(chosen: RowTurns) -> Turns:
        rows = chosen.rows
        origin = Origin(
            lambda way, cause: table.blame(rows[way], cause),
            lambda way: f"line {table.line(rows[way])}",
            "a column 'at'",
        )
        edges, nodes = (chosen.from_edges, chosen.to_edges), None if at is None else at[rows]
        unlisted = "banned" if lists_allowed else "allowed"
        return check_turns(layout, edges, costs[rows], nodes, unlisted, False, origin, has_lanes)

    turns = checked(ways)
    if not is_only.any():
        return turns
    return ban_other_exits(table, layout, turns, checked(ways.where(is_only[ways.rows])))


def _find_ways(table: TextTable, layout: Layout, columns: TurnColumns, at: Ids | None) -> RowTurns:
    if columns.are_nodes and at is not None:
        before, after = (read_nodes(table, layout, column) for column in (columns.first, columns.second))
        return turns_through_nodes(table, layout, before, at, after)
    if columns.between is not None:
        further = blank_missing(table.words(columns.between))
        if len(rows := np.flatnonzero((further.labels != "")[further.codes])):
            raise table.blame(int(rows[0]), f"{table.name(columns.between)} names further edges; {_TOO_LONG}")
    sides = table.cells(columns.first), table.cells(columns.second)
    if plain(table.names[columns.first]) in ("path", "viapath"):
        paths = sides[0].strings()
        if columns.first != columns.second:
            paths = list(map("{},{}".format, paths, sides[1].strings()))
        matches: list[Any] = list(map(_TWO_EDGES.fullmatch, paths))
        if None in matches:
            row = matches.index(None)
            raise table.blame(row, f"the path {show(paths[row])} must be two edges; {_TOO_LONG}")
        sides = Cells(list(map(operator.itemgetter(1), matches))), Cells(list(map(operator.itemgetter(2), matches)))
    return turns_between_links(table, layout, *sides, at)


def _record(table: TextTable, columns: TurnColumns, lists_allowed: bool, has_lanes: bool) -> None:
    kind = "node" if columns.are_nodes else "edge"
    via = "" if columns.junction is None else f" by way of {table.name(columns.junction)}"
    clauses = [f"turns go from the {kind} {table.name(columns.first)}{via} to the {kind} {table.name(columns.second)}"]
    if columns.first == columns.second:
        clauses = [f"turns go along the two edges in {table.name(columns.first)}"]
    if columns.cost is not None:
        clauses.append(f"cost {table.name(columns.cost)}{', by the cheapest lane' if has_lanes else ''}")
    if columns.restriction is not None:
        clauses.append(f"are banned or the only ones allowed as {table.name(columns.restriction)} says")
    if lists_allowed:
        clauses.append("are the only ones allowed at their nodes")
    elif columns.cost is None and columns.restriction is None:
        clauses.append("are banned")
    table.input.remark(", and ".join(clauses))


def _costs(table: TextTable, columns: TurnColumns, weight_name: str | None) -> tuple[Floats, Flags]:
    """Of each row, and whether it is the only turn allowed from its edge."""
    if columns.cost is not None:
        costs = _read_costs(table, columns.cost, columns.is_gmns, weight_name)
    else:
        costs = np.full(table.num_rows, 0 if columns.is_gmns else math.inf, np.float64)
    if columns.restriction is None:
        unread = [at for at in range(len(table.names)) if at not in columns.all]
        if unread and columns.cost is None and not columns.is_gmns:
            evidence = f"whatever it says in {table.listing(unread)}"
            table.input.doubt("every row is a ban", evidence, repair="add a column 'cost' to be sure")
        return costs, np.zeros(table.num_rows, bool)
    words, name = table.words(columns.restriction), table.name(columns.restriction)
    kinds = object_array(list(map(restriction_kind, words.labels)))
    is_ban, is_only, is_allowed = ((kinds == kind)[words.codes] for kind in ("no", "only", "allowed"))
    unknown = words.labels[kinds == ""]
    if len(unknown) and columns.cost is None and not columns.is_gmns:
        choice = f"a row with {listing(unknown, 3)} in {name} is a ban"
        table.input.doubt(choice, repair="add a column 'cost' to be sure")
    if count := np.count_nonzero(is_ban & np.isfinite(costs) & (costs > 0)):
        choice = f"{count:,} rows that have a cost are bans"
        table.input.doubt(choice, f"as {name} says", repair="drop that column to keep the costs")
    costs[is_ban] = math.inf
    costs[(is_only | is_allowed) & (np.isnan(costs) | (columns.cost is None))] = 0
    return costs, is_only


def _read_costs(table: TextTable, column: int, is_gmns: bool, weight_name: str | None) -> Floats:
    """In the weights' unit."""
    words = table.words(column)
    texts = Cells(["inf" if word.lower() in BANS else word for word in words.labels])
    costs = table.numbers(column, 0 if is_gmns else math.nan, take(texts, words.codes))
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


def _for_use(ways: RowTurns, is_open: Flags, lists_allowed: bool) -> RowTurns:
    """Drops the rows of other uses. A list of allowed turns keeps, as bans, those that it has only for other uses."""
    is_kept = is_open[ways.rows]
    if lists_allowed:
        is_kept = is_kept | ~np.isin(ways.keys, ways.keys[is_kept])
    return ways.where(is_kept)
