"""From the rows of a table to edges: the one reading that every format and builder shares."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._base.errors import show
from ..._base.types import Flags, Floats, Ints
from ..._network.nodes import Coded
from ..names import Opposites, matching, opposites, plain
from ..objects import Edges
from ..options import WEIGHT_OPTION, Header, Request
from ..sources.cells import MISSING
from ..sources.table import Columns
from . import directions, uses
from .directions import BACKWARD, BOTH, CLOSED, FORWARD

LABELS = ("edge_id", "link_id", "id")
#: The cost that osm2po gives the wrong way along a one-way street.
_BARRED = 1_000_000


def read_links(
    table: Columns,
    request: Request,
    *,
    usual_weight: int | None = None,
    groups: uses.Groups | None = None,
    labels: Any = None,
    also: Sequence[int] = (),
) -> Edges:
    """Row `i` becomes edge `i`. A row with a cost for each direction also adds an edge after all those.

    `groups` are the use groups of a GMNS network. Without `labels`, an id column gives them. The
    columns `also` are loaded for the caller.
    """
    header = table.header
    ends = header.ends(request)
    named = [at for name in (request.weight, request.reverse_weight) if name and (at := header.find(name)) is not None]
    ways_columns = directions.find_columns(table, request, [*ends, *named])
    use_column = next((at for name in uses.COLUMNS for at in matching(header.names, name) if at not in ends), None)
    if use_column is None and request.use not in (None, uses.ALL) and groups is None:
        raise header.refuse(f"use= (--use) needs a column 'allowed_uses' or 'modes'; found: {show(header.names)}")
    taken = [*ends, *ways_columns, *([] if use_column is None else [use_column])]
    weight, passed_over = header.weight(request, taken, table.is_numeric, usual_weight)
    pair = _opposites(header, request, weight)
    label = header.find(*LABELS) if labels is None else None
    table.load([at for at in (*taken, weight, label, *(pair or ())[:2], *also) if at is not None])

    found = Edges(*table.ends(*ends), passed_over=passed_over)
    if weight is not None and table.has_header:
        found.weight_name = header.names[weight] if pair is None or pair.forward != weight else _stem(header, pair)
    found.keywords["edge_labels"] = labels if label is None else table.labels(label)
    said = request.directed is not None and request.direction is None
    ways = None if said else directions.read_ways(table, ways_columns, request, (found.tails, found.heads))
    if pair is None and ways is None and request.directed is None and request.reverse_weight is None:
        for other in [other for other in opposites(header.names) if weight != other.backward][:1]:
            header.warn(
                f"{header.listing(other[:2])} suggest two-way links, but every row is taken as one-way; name the first "
                f"as {WEIGHT_OPTION}, or set directed=True or False (--directed, --undirected)"
            )
    is_open = None
    if use_column is not None:
        is_open = uses.open_rows(header, use_column, table.words(use_column), request.use, groups or {})
    is_as_listed = ways is None or bool(np.all(ways & FORWARD))
    if pair is None and is_as_listed and is_open is None and request.negative != "closed":
        found.keywords |= {} if ways is None else {"directed": ways != BOTH}
        found.weights = None if weight is None else table.numbers(weight, request.missing_weight)
    else:
        _orient(found, table, request, (weight, pair), ways, is_open)
    if weight is not None and request.negative is None and "cost" in plain(header.names[weight]):
        _doubt_minus_one(header, weight, found.weights)
    return found


def _opposites(header: Header, request: Request, weight: int | None) -> Opposites | None:
    """The weight's two columns, or else two whose signs give the directions."""
    if request.reverse_weight == "none" and header.find("none") is None:
        return None
    pairs = opposites(header.names)
    if request.reverse_weight is not None:
        if weight is None:
            raise header.refuse("reverse_weight= (--reverse-weight) needs a weight too")
        backward = header.need(request.reverse_weight)
        unnamed = Opposites(weight, backward, "", False)
        return next((pair for pair in pairs if pair[:2] == (weight, backward)), unnamed)
    if mistaken := [pair for pair in pairs if weight == pair.backward]:
        header.warn(
            f"{header.listing([mistaken[0].backward])} weighs each link as it is listed; for a weight in each "
            f"direction name {header.listing([mistaken[0].forward])}, or else set reverse_weight='none'"
        )
        return None
    own = [pair for pair in pairs if weight == pair.forward]
    found = next(iter(own or [pair for pair in pairs if pair.is_reverse and pair.stem == "cost"]), None)
    # A caller who gives the directions has no use for more edges, unless all are to be one-way.
    if request.directed is None or (request.directed is True and own):
        return found
    if found is not None and own:
        header.warn(f"{header.listing([found.backward])} is not used; say so with reverse_weight='none'")
    return None


def _stem(header: Header, pair: Opposites) -> str:
    """`time_min` for `time_min_ab`."""
    name = header.names[pair.forward]
    pieces = (piece.strip(" _-.") for cut in range(len(name)) for piece in (name[cut:], name[: len(name) - cut]))
    return next((piece for piece in pieces if pair.stem and plain(piece) == pair.stem), name)


def _orient(
    found: Edges,
    table: Columns,
    request: Request,
    columns: tuple[int | None, Opposites | None],
    ways: NDArray[np.uint8] | None,
    is_open: Flags | None,
) -> None:
    """Turns round, doubles and closes the rows of `found`, and weighs them."""
    (weight, pair), count = columns, len(found.tails)
    is_double = pair is not None and weight in pair[:2]
    sides = list(pair[:2]) if pair is not None else [weight] * 2
    costs = {at: np.ones(count) if at is None else table.numbers(at, math.nan) for at in {*sides, weight}}
    closes = request.negative == "closed" or (request.negative is None and pair is not None and pair.is_reverse)
    exists = [~(costs[at] < 0) if closes else np.ones(count, bool) for at in sides]
    if pair is not None and not is_double:
        exists = [exists[side] & (costs[at] != _BARRED) for side, at in enumerate(sides)]
    if pair is not None and (ways is None or pair.is_reverse):
        # One cost of two may be left out, for a one-way link.
        blank = [np.isnan(costs[at]) for at in sides]
        exists = [exists[side] & ~(blank[side] & ~blank[1 - side]) for side in (0, 1)]
    bits = np.full(count, FORWARD if pair is None else BOTH, np.uint8) if ways is None else ways
    usable = bits & (exists[0] * np.uint8(FORWARD) | exists[1] * np.uint8(BACKWARD))
    if is_open is not None:
        usable[~is_open] = CLOSED
    bits = np.where(usable == CLOSED, bits, usable)

    extra = np.flatnonzero((usable == BOTH) & is_double)
    rows, is_back = np.append(np.arange(count), extra), np.append(bits == BACKWARD, np.ones(len(extra), bool))
    forward, backward = sides if is_double else [weight] * 2
    weights: Floats = np.where(is_back, costs[backward][rows], costs[forward][rows])
    weights[usable[rows] == CLOSED] = math.inf
    if (absent := np.isnan(weights)).any():
        if request.missing_weight is None:
            column = (backward if is_back[edge := int(absent.argmax())] else forward) or 0
            raise table.blame(int(rows[edge]), f"the {show(table.header.names[column])} is empty; {MISSING}")
        weights[absent] = request.missing_weight
    found.weights, found.against = weights, is_back
    found.tails, found.heads = (
        _pick(found.tails, found.heads, rows, is_back),
        _pick(found.heads, found.tails, rows, is_back),
    )
    if pair is not None or ways is not None:
        found.keywords["directed"] = True if is_double else bits != BOTH
    if len(extra):
        found.rows = rows
        labels = found.keywords["edge_labels"]
        found.keywords["edge_labels"] = rows if labels is None else labels[rows]


def _pick(own: Any, other: Any, rows: Ints, swap: Flags) -> Any:
    if isinstance(own, Coded):
        return Coded(_pick(own.codes, other.codes, rows, swap), own.labels)
    return np.where(swap, other[rows], own[rows])


def _doubt_minus_one(header: Header, column: int, weights: Any) -> None:
    values = np.asarray(weights)
    if values.dtype.kind in "if" and len(negative := values[values < 0]) and np.all(negative == -1):
        header.warn(
            f"the only negative {show(header.names[column])} is -1, which is taken as a weight, though pgRouting "
            "means no edge by it; set negative= (--negative) to 'weight' or 'closed'"
        )
