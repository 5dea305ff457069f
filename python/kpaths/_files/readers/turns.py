"""Tables of turns: GMNS's movement.csv, rows of two edges, or rows of three nodes."""

from __future__ import annotations

import itertools
import math
import re
import warnings
from pathlib import Path
from unicodedata import normalize

import numpy as np

from ..._base.errors import GuessWarning, listing, show
from ..._base.types import Floats, Ids, Ints
from ..._network.layout import Layout, Turns
from ..._network.names import plain, seconds_per_unit
from ..._network.nodes import object_array
from ..._network.turns import Origin, check_turns
from .cells import unify_ids
from .request import Header, Request
from .table import Table
from .text import read_text

_STEMS = ("from to", "ib ob", "in out", "inbound outbound", "source target", "a c")
_EDGE_ENDINGS = ("edge", "edgeid", "link", "linkid", "arc", "arcid")
_NODE_ENDINGS = ("node", "nodeid")
_ENDINGS = (*_EDGE_ENDINGS, *_NODE_ENDINGS, "id", "")
_JUNCTIONS = ("via", "via_node", "via_node_id", "at", "at_node", "node_id", "node", "junction", "b")
_COSTS = re.compile(r"(turn)?(cost|penalty|delay|time|weight).*|seconds|minutes")
#: The most turns that parallel edges may add to a table of nodes.
MAX_WAYS = 10_000_000
_BANS = ("ban", "banned", "prohibited", "forbidden")


def read_turns(path: Path, layout: Layout, weight_name: str | None, scale: float | None, request: Request) -> Turns:
    """`scale` is what a cost of 1 in the file is in the weights' unit, if the user has said."""
    known = [stem + ending for stem in ("from", "ib", "in", "inbound", "source") for ending in _ENDINGS]
    table = Table(path, read_text(path, request.encoding), Request(decimal=request.decimal), known)
    header = table.header
    junction, cost = header.find(*_JUNCTIONS), _cost_column(header)
    ends, by_nodes = _end_columns(header, junction is not None)
    is_gmns = header.find("ib_link_id") is not None
    others = [column for column in (junction, cost) if column is not None]
    cells = dict(zip([*ends, *others], table.read([], [*ends, *others])[1]))
    if cost is not None:
        words = ["inf" if cell.lower() in _BANS else cell for cell in cells[cost]]
        costs = table.numbers(cost, words, 0 if is_gmns else math.nan)
        unit = 1 if is_gmns else seconds_per_unit(header.names[cost])
        _convert(path, costs, unit, weight_name, scale)
    else:
        costs = np.full(len(table.lines), 0 if is_gmns else math.inf, np.float64)
        if not is_gmns and (unread := [name for at, name in enumerate(header.names) if at not in cells]):
            message = f"{path} has no cost column, so every row is a ban, whatever it says in {listing(unread)}"
            warnings.warn(f"{message}; add a column 'cost' to be sure", GuessWarning, stacklevel=4)

    def nodes(column: int) -> Ids:
        ids = object_array(cells[column])
        if layout.nodes.labels is None and (ids := unify_ids(ids)[0]).dtype != object:
            return ids
        return object_array([layout.nodes.from_text(cell) if cell else None for cell in ids])

    at, rows = None if junction is None else nodes(junction), np.arange(len(costs))
    if by_nodes and at is not None:
        rows, first, second = _edges_between(table, layout, [nodes(ends[0]), at, nodes(ends[1])])
        at, costs = at[rows], costs[rows]
    else:
        first, second = (_edges_named(table, layout, np.array(cells[column], object)) for column in ends)
    origin = Origin(
        lambda row, cause: table.blame(rows[row], cause), lambda row: f"line {table.lines[rows[row]]}", "a column 'at'"
    )
    return check_turns(layout, (first, second), costs, at, "banned" if is_gmns else "allowed", False, origin)


def _cost_column(header: Header) -> int | None:
    found = [at for at, name in enumerate(header.names) if _COSTS.fullmatch(plain(name))]
    if len(found) > 1:
        raise header.refuse(f"the turn's cost could be any of {listing(header.names[at] for at in found)}; keep one")
    return found[0] if found else None


def _end_columns(header: Header, has_junction: bool) -> tuple[tuple[int, int], bool]:
    """The columns of where a turn comes from and goes to, and whether those are nodes."""
    for ending, stems in itertools.product(_ENDINGS, _STEMS):
        first, second = (header.find(stem + ending) for stem in stems.split())
        if first is not None and second is not None and (has_junction or ending not in _NODE_ENDINGS):
            return (first, second), has_junction and ending not in _EDGE_ENDINGS
    expected = "from_edge, to_edge and cost, or from, via and to"
    raise header.refuse(f"a table of turns needs a header with {expected}; found: {listing(header.names)}")


def _convert(path: Path, costs: Floats, unit: float | None, weight_name: str | None, scale: float | None) -> None:
    """Puts the costs in the weights' unit. `unit` is the seconds in one of theirs, if they are known to be times."""
    penalties = np.isfinite(costs) & (costs > 0)
    if scale is None and unit is not None and penalties.any():
        if (weight_unit := seconds_per_unit(weight_name or "")) is None:
            weight = show(weight_name) if weight_name else "of this graph"
            message = (
                f"{path}: the penalties are times, and the weight {weight} is not a time in a known unit, so they are"
                " left out; turn_scale (--turn-scale) says what a penalty of 1 weighs, and 0 keeps them out"
            )
            warnings.warn(message, GuessWarning, stacklevel=5)
        costs[penalties] = costs[penalties] * unit / (weight_unit or math.inf)
    elif scale is not None:
        costs[penalties] *= scale


def _edges_named(table: Table, layout: Layout, cells: Ids) -> Ints:
    """By the edges' labels if the graph has any, and otherwise by position."""
    has_labels = layout.edge_labels is not None
    labels = np.arange(layout.nodes.shape.num_edges) if layout.edge_labels is None else layout.edge_labels
    labels, ids = unify_ids(labels if labels.dtype != object else object_array(list(map(str, labels))), cells)
    if ids.dtype == object and not set(ids) <= set(labels):
        # Two programs may compose an accent differently.
        labels, ids = (object_array([normalize("NFC", text) for text in column]) for column in (labels, ids))
    order = np.argsort(labels, kind="stable")
    first, end = (np.searchsorted(labels[order], ids, side) for side in ("left", "right"))
    if len(rows := np.flatnonzero(end - first != 1)):
        row = int(rows[0])
        if end[row] > first[row]:
            raise table.blame(row, f"{end[row] - first[row]} edges have the id {show(cells[row])}")
        hint = "" if has_labels else "; the graph has no id column, so its edges are numbered from 0"
        raise table.blame(row, f"there is no edge {show(cells[row])}{hint}")
    return order[first]


def _edges_between(table: Table, layout: Layout, columns: list[Ids]) -> tuple[Ints, Ints, Ints]:
    """A row of three nodes stands for every way through them. Returns the row and the two edges of each."""
    nodes, (tails, heads) = layout.nodes, layout.nodes.shape.ends()
    numbers = np.stack([nodes.find_all(column) for column in columns])
    if len(unknown := np.argwhere(numbers.T < 0)):
        row, side = unknown[0].tolist()
        node = columns[side][row]
        raise table.blame(
            row, "a node is empty" if node is None else f"there is no node {show(node)}{nodes.hint(node)}"
        )
    edges = np.append(np.arange(len(tails)), back := np.flatnonzero(layout.is_two_way()))
    keys = np.append(tails, heads[back]).astype(np.int64) << 32 | np.append(heads, tails[back])
    order = np.argsort(keys, kind="stable")
    wanted = numbers[:2] << 32 | numbers[1:]
    starts = np.searchsorted(keys[order], wanted)
    counts = np.searchsorted(keys[order], wanted, "right") - starts
    if len(missing := np.argwhere(counts.T == 0)):
        row, side = missing[0].tolist()
        raise table.blame(row, f"no edge leads from {show(columns[side][row])} to {show(columns[side + 1][row])}")
    ways = counts[0] * counts[1]
    if ways.sum() > MAX_WAYS + len(ways):
        raise table.blame(int(ways.argmax()), f"with their parallel edges, the rows make over {MAX_WAYS:,} more turns")
    rows = np.repeat(np.arange(len(ways)), ways)
    first, second = np.divmod(np.arange(len(rows)) - (np.cumsum(ways) - ways)[rows], counts[1][rows])
    return rows, edges[order[starts[0][rows] + first]], edges[order[starts[1][rows] + second]]
