"""Reads a file of turns into a network's `Turns`.

The file is GMNS's movement.csv, one of pgRouting's tables of restrictions, or any table whose rows name two edges or
three nodes.
"""

from __future__ import annotations

import math
import operator
import re
from typing import Any

import numpy as np

from ..._base.arguments import as_path
from ..._base.errors import MissingFileError, show
from ..._base.types import Flags, Ids
from ..._native import Cells
from ..._network.assembly import Network
from ..._network.layout import Layout, Turns
from ..._network.turns import TurnWording, check_turns
from ..formats import gmns
from ..meaning import uses
from ..missing import blank_missing
from ..names import plain
from ..sources.delimited import Grid, TextTable
from ..sources.file import File
from .columns import HEADER_NAMES, TurnColumns, find_columns
from .costs import read_costs
from .edges import RowTurns, ban_other_exits, read_nodes, turns_between_links, turns_through_nodes

_TOO_LONG = "a restriction over three edges or more is not supported"
#: Two edges with a comma between them, in any brackets or none, such as `{4,7}` or `[4, 7]`.
_TWO_EDGES = re.compile(r"[{\[(]?\s*(?P<from>[^\s,{}\[\]()]+)\s*,\s*(?P<to>[^\s,{}\[\]()]+)\s*[}\])]?")


def read_turns(network_file: File, network: Network) -> Turns:
    """Reads the file of turns that the options of `network_file` ask for."""
    layout = network.layout
    file = _open_turns_file(network_file)
    table = Grid(file).table(HEADER_NAMES)
    columns = find_columns(table)
    table.load(columns.all)

    costs, is_only = read_costs(table, columns, network.weight_name)
    # GMNS lists all the turns that are allowed at a node. But a table with its columns may also hold only restrictions.
    bans_unlisted = columns.is_gmns and not (np.isinf(costs) | is_only).all()
    # GMNS may repeat a turn for each lane or use, and a driver takes the cheapest.
    has_lanes = columns.is_gmns and (columns.use is not None or any("lane" in plain(name) for name in table.names))
    _record_meaning(table, columns, bans_unlisted, has_lanes)

    junctions = None
    if columns.junction is not None:
        junctions = read_nodes(table, layout, columns.junction)
    row_turns = _find_turns(table, layout, columns, junctions)
    if columns.use is not None:
        is_open = uses.open_turns(table, columns.use, gmns.use_groups(file))
        if is_open is not None:
            row_turns = _without_other_uses(row_turns, is_open, bans_unlisted)
            costs = np.where(is_open, costs, math.inf)

    def check(chosen: RowTurns) -> Turns:
        """Checks some of the turns. An error names the line of the file that gave the turn."""
        rows = chosen.rows
        wording = TurnWording(
            blame=lambda turn, cause: table.blame(rows[turn], cause),
            name_row=lambda turn: f"line {table.line(rows[turn])}",
            junction_column="a column 'at'",
        )
        return check_turns(
            layout,
            chosen.from_edges,
            chosen.to_edges,
            costs[rows],
            at=None if junctions is None else junctions[rows],
            unlisted="banned" if bans_unlisted else "allowed",
            u_turns=False,
            wording=wording,
            takes_cheapest=has_lanes,
        )

    turns = check(row_turns)
    if not is_only.any():
        return turns
    only_turns = check(row_turns.where(is_only[row_turns.rows]))
    return ban_other_exits(table, layout, turns, only_turns)


def _open_turns_file(network_file: File) -> File:
    """The option `turns` is a path, or True for the movement.csv of a GMNS network."""
    wanted = network_file.options.turns
    path = gmns.movements(network_file.path) if isinstance(wanted, bool) else as_path(wanted)
    if path is None:
        raise MissingFileError(f"{network_file.path} is not a GMNS network with a movement.csv; name the file of turns")
    return network_file.companion(path, "decimal", "use", "turns", "turn_scale")


def _find_turns(table: TextTable, layout: Layout, columns: TurnColumns, junctions: Ids | None) -> RowTurns:
    if columns.are_nodes and junctions is not None:
        before = read_nodes(table, layout, columns.inbound)
        after = read_nodes(table, layout, columns.outbound)
        return turns_through_nodes(table, layout, before, junctions, after)

    if columns.further_edges is not None:
        _refuse_further_edges(table, columns.further_edges)
    if plain(table.names[columns.inbound]) in ("path", "viapath"):
        from_links, to_links = _split_paths(table, columns)
    else:
        from_links = table.cells(columns.inbound)
        to_links = table.cells(columns.outbound)
    return turns_between_links(table, layout, from_links, to_links, junctions)


def _refuse_further_edges(table: TextTable, column: int) -> None:
    words = blank_missing(table.words(column))
    filled_rows = np.flatnonzero((words.labels != "")[words.codes])
    if len(filled_rows):
        raise table.blame(int(filled_rows[0]), f"{table.name(column)} names further edges; {_TOO_LONG}")


def _split_paths(table: TextTable, columns: TurnColumns) -> tuple[Cells, Cells]:
    """The first and the second edge of each of pgRouting's paths.

    The column `path` holds a whole path. The column `via_path` lacks the last edge, which is in `target_id`.
    """
    paths = table.cells(columns.inbound).strings()
    if columns.outbound != columns.inbound:
        last_edges = table.cells(columns.outbound).strings()
        paths = list(map("{},{}".format, paths, last_edges))
    matches: list[Any] = list(map(_TWO_EDGES.fullmatch, paths))
    if None in matches:
        row = matches.index(None)
        raise table.blame(row, f"the path {show(paths[row])} must be two edges; {_TOO_LONG}")
    from_links = Cells(list(map(operator.itemgetter("from"), matches)))
    to_links = Cells(list(map(operator.itemgetter("to"), matches)))
    return from_links, to_links


def _record_meaning(table: TextTable, columns: TurnColumns, bans_unlisted: bool, has_lanes: bool) -> None:
    """Tells the user in one sentence how the table was understood."""
    inbound = table.name(columns.inbound)
    outbound = table.name(columns.outbound)
    if columns.inbound == columns.outbound:
        clauses = [f"turns go along the two edges in {inbound}"]
    else:
        kind = "node" if columns.are_nodes else "edge"
        via = "" if columns.junction is None else f" by way of {table.name(columns.junction)}"
        clauses = [f"turns go from the {kind} {inbound}{via} to the {kind} {outbound}"]

    if columns.cost is not None:
        lanes = ", by the cheapest lane" if has_lanes else ""
        clauses.append(f"cost {table.name(columns.cost)}{lanes}")
    if columns.restriction is not None:
        clauses.append(f"are banned or the only ones allowed as {table.name(columns.restriction)} says")
    if bans_unlisted:
        clauses.append("are the only ones allowed at their nodes")
    elif columns.cost is None and columns.restriction is None:
        clauses.append("are banned")
    table.input.remark(", and ".join(clauses))


def _without_other_uses(turns: RowTurns, is_open: Flags, bans_unlisted: bool) -> RowTurns:
    """Drops the turns of the rows that are not open to the chosen use.

    Where unlisted turns are banned, a turn that only other uses may take is kept, and the caller bans it. Otherwise a
    junction might lose all its rows, which would allow every turn there.
    """
    is_kept = is_open[turns.rows]
    if bans_unlisted:
        keys = turns.keys
        is_only_for_others = ~np.isin(keys, keys[is_kept])
        is_kept = is_kept | is_only_for_others
    return turns.where(is_kept)
