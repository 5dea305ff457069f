"""Tables of turns: GMNS's movement.csv, rows of two edges, or rows of three nodes."""

from __future__ import annotations

import itertools
import math
import re
from pathlib import Path
from unicodedata import normalize

import numpy as np

from ..._base.errors import listing, show
from ..._base.guess import warn_of_guess
from ..._base.types import Floats, Ids, Ints
from ..._native import Cells
from ..._network.layout import Layout, Turns
from ..._network.nodes import object_array
from ..._network.turns import Origin, check_turns
from ..formats.gmns import use_groups
from ..meaning import uses
from ..names import plain, seconds_per_unit
from ..options import Header, Request
from ..sources.cells import as_labels, unify_ids
from ..sources.delimited import Table
from ..sources.text import read_text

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
    ends, by_nodes = _end_columns(table, junction is not None)
    is_gmns = header.find("ib_link_id") is not None
    use = header.find(*uses.COLUMNS)
    table.load(read := [column for column in (*ends, junction, cost, use) if column is not None])
    if cost is not None:
        words = table.words(cost)
        texts = Cells(["inf" if word.lower() in _BANS else word for word in words.labels])
        costs = table.numbers(cost, 0 if is_gmns else math.nan, texts.take(words.codes))
        unit = 1 if is_gmns else seconds_per_unit(header.names[cost])
        _convert(path, costs, unit, weight_name, scale)
    else:
        costs = np.full(table.num_rows, 0 if is_gmns else math.inf, np.float64)
        if not is_gmns and (unread := [name for at, name in enumerate(header.names) if at not in read]):
            header.warn(f"every row is a ban, whatever it says in {listing(unread)}; add a column 'cost' to be sure")

    def nodes(column: int) -> Ids:
        if layout.nodes.labels is None and (ids := as_labels(table.cells(column), loose=True)).dtype != object:
            return ids
        words = table.words(column)
        return object_array([layout.nodes.from_text(word) if word else None for word in words.labels])[words.codes]

    # GMNS's columns may also head a list of bans.
    lists_allowed = is_gmns and not np.isinf(costs).all()
    at = None if junction is None else nodes(junction)
    if by_nodes and at is not None:
        rows, first, second = _edges_between(table, layout, [nodes(ends[0]), at, nodes(ends[1])])
    else:
        rows, first, second = _edges_named(table, layout, ends, at)
    is_open = None
    if use is not None:
        is_open = uses.open_rows(header, use, table.words(use), request.use, use_groups(path.parent, request), False)
    if is_open is not None:
        # A list of allowed turns bans those that it lists only for other uses.
        keys = first << 32 | second
        kept = is_open[rows] | (lists_allowed & ~np.isin(keys, keys[is_open[rows]]))
        rows, first, second, costs = rows[kept], first[kept], second[kept], np.where(is_open, costs, math.inf)
    origin = Origin(
        lambda row, cause: table.blame(rows[row], cause), lambda row: f"line {table.line(rows[row])}", "a column 'at'"
    )
    at, unlisted = None if at is None else at[rows], "banned" if lists_allowed else "allowed"
    return check_turns(layout, (first, second), costs[rows], at, unlisted, False, origin)


def _cost_column(header: Header) -> int | None:
    found = [at for at, name in enumerate(header.names) if _COSTS.fullmatch(plain(name))]
    if len(found) > 1:
        raise header.refuse(f"the turn's cost could be any of {listing(header.names[at] for at in found)}; keep one")
    return found[0] if found else None


def _end_columns(table: Table, has_junction: bool) -> tuple[tuple[int, int], bool]:
    """The columns of where a turn comes from and goes to, and whether those are nodes."""
    for ending, stems in itertools.product(_ENDINGS, _STEMS):
        first, second = (table.header.find(stem + ending) for stem in stems.split())
        if first is not None and second is not None and (has_junction or ending not in _NODE_ENDINGS):
            return (first, second), has_junction and ending not in _EDGE_ENDINGS
    expected = "from_edge, to_edge and cost, or from, via and to"
    found = listing(table.header.names) if table.has_header else "no header"
    raise table.header.refuse(f"a table of turns needs a header with {expected}; found: {found}")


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
            warn_of_guess(message)
        costs[penalties] = costs[penalties] * unit / (weight_unit or math.inf)
    elif scale is not None:
        costs[penalties] *= scale


def _edges_named(table: Table, layout: Layout, columns: tuple[int, int], at: Ids | None) -> tuple[Ints, Ints, Ints]:
    """By the edges' labels if the graph has any, and otherwise by position. Returns rows, and their two edges.

    A link with a cost for each direction is two edges, of which a row means those that meet.
    """
    given = np.arange(layout.nodes.shape.num_edges) if layout.edge_labels is None else layout.edge_labels
    labels, *sides = unify_ids(Cells(list(map(str, given.tolist()))), *map(table.cells, columns))
    if labels.dtype == object and not {*sides[0], *sides[1]} <= set(labels):
        # Two programs may compose an accent differently.
        labels, *sides = (object_array([normalize("NFC", text) for text in column]) for column in (labels, *sides))
    order = np.argsort(labels, kind="stable")
    starts, ends = (np.searchsorted(labels[order], np.stack(sides), side) for side in ("left", "right"))
    if len(odd := np.argwhere(((ends == starts) | (ends > starts + 2)).T)):
        row, side = odd[0].tolist()
        name, count = show(table.cells(columns[side])[row]), ends[side, row] - starts[side, row]
        hint = "; the graph has no id column, so its edges are numbered from 0" * (layout.edge_labels is None)
        raise table.blame(row, f"{count} edges have the id {name}" if count else f"there is no edge {name}{hint}")
    rows, first, second = _combine(starts, ends - starts)
    first, second, (tails, heads) = order[first], order[second], layout.nodes.shape.ends()
    named = np.full(table.num_rows, -1) if at is None else layout.nodes.find_all(at)
    fits = (heads[first] == tails[second]) & ((named[rows] < 0) | (named[rows] == heads[first]))
    fitting = np.bincount(rows, fits, table.num_rows)
    if len(unclear := np.flatnonzero(fitting > 1)):
        raise table.blame(int(unclear[0]), "these links meet at both ends; name the junction in a column 'at'")
    # A row with no such pair keeps its first, which may be of two-way edges, and is otherwise refused later.
    kept = fits | ((fitting[rows] == 0) & (np.diff(rows, prepend=-1) > 0))
    return rows[kept], first[kept], second[kept]


def _combine(starts: Ints, counts: Ints) -> tuple[Ints, Ints, Ints]:
    """Each row has a range of places on either side. Returns the row and the two places of every combination."""
    ways = counts[0] * counts[1]
    rows = np.repeat(np.arange(len(ways)), ways)
    first, second = np.divmod(np.arange(len(rows)) - (np.cumsum(ways) - ways)[rows], counts[1][rows])
    return rows, starts[0][rows] + first, starts[1][rows] + second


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
    rows, first, second = _combine(starts, counts)
    return rows, edges[order[first]], edges[order[second]]
