"""From the rows of a table to edges: the one reading that every format and builder shares."""

from __future__ import annotations

import functools
import itertools
import math
from collections.abc import Iterable
from typing import Any

import numpy as np

from ..._base.errors import GraphError
from ..._base.types import Flags, Floats, Ints
from ..._network.nodes import Coded
from ..edges import Edges
from ..names import LABEL_NAMES, Opposites, opposites
from ..sources.cells import advise_on_missing_weight
from ..sources.table import Table
from . import directions, roads, two_costs, uses
from .attributes import Sides, fill_blanks, find_attributes
from .direction_codes import BACKWARD, BOTH, CLOSED, FORWARD
from .directions import Ways
from .ends import choose_ends
from .weights import WeightRule, choose_weight, doubt_negative_costs

#: The cost that osm2po gives the wrong way along a one-way street.
_BARRED = 1_000_000


def read_links(
    table: Table,
    rule: WeightRule,
    *,
    ends: tuple[int, int] | None = None,
    groups: uses.Groups | None = None,
    labels: Any = None,
    also: Iterable[int | None] = (),
) -> Edges:
    """Row `i` becomes edge `i`. A row with a cost for each direction also adds an edge after all those.

    The caller may know the columns of the `ends`, the use `groups` of a GMNS network, and the rows' `labels`.
    The columns `also` are loaded for the caller.
    """
    options = table.options
    ends = ends or choose_ends(table, "links")
    named_weights = [table.find(name) for name in (options.weight, options.reverse_weight) if name]
    attributes = find_attributes(table)
    kept = [column for sides in attributes.values() for column in sides]
    way_columns = directions.find_columns(table, [*ends, *named_weights, *kept])
    use_column = uses.find_column(table, ends, is_needed=groups is None and not table.is_layer)
    used = [column for column in (*ends, *way_columns, use_column) if column is not None]
    weight = choose_weight(table, rule, used)
    pair = two_costs.choose_pair(table, weight)
    label_column = table.find(*LABEL_NAMES) if labels is None else None
    table.load([*used, weight, label_column, *(pair.columns if pair else ()), *kept, *also])

    found = Edges(*table.ends(*ends), is_layer=table.is_layer)
    if label_column is not None:
        table.input.detail(f"edges are labelled by {table.name(label_column)}", "by its name")
        labels = table.labels(label_column)
    found.edge_labels = labels
    if weight is not None and table.has_header:
        found.weight_name = (
            two_costs.common_name(table, pair) if pair and pair.forward == weight else table.names[weight]
        )

    ways, found.direction_evidence = directions.read_ways(table, way_columns, (found.tails, found.heads))
    if pair is not None:
        found.direction_evidence = f"by the costs in {table.listing(pair.columns)}"
    elif ways is None:
        found.are_directions_assumed = True
        two_costs.doubt_unused_pair(table, weight)
    is_open = None
    if use_column is not None:
        is_open = uses.open_links(table, use_column, groups)
    elif table.is_layer:
        is_open = roads.open_links(table)

    is_as_listed = ways is None or bool(np.all(ways & FORWARD))
    if is_as_listed and pair is None and is_open is None and options.negative != "closed" and not attributes:
        found.weights = None if weight is None else table.numbers(weight, options.missing_weight)
        if ways is not None:
            found.directed = ways != BOTH
    else:
        _orient(found, table, weight, pair, ways, is_open, attributes)
    if weight is not None:
        doubt_negative_costs(table, weight, found.weights)
    return found


def _orient(
    found: Edges,
    table: Table,
    weight: int | None,
    pair: Opposites | None,
    ways: Ways | None,
    is_open: Flags | None,
    attributes: dict[str, Sides],
) -> None:
    """Turns round, doubles and closes the rows of `found`, and weighs them."""
    count = len(found.tails)
    sides = (weight, weight) if pair is None else pair.columns
    has_two_weights = pair is not None and weight in sides
    columns = {*sides, weight, *itertools.chain(*attributes.values())}
    costs = {column: np.ones(count) if column is None else table.numbers(column, math.nan) for column in columns}

    listed = np.full(count, FORWARD if pair is None else BOTH, np.uint8) if ways is None else ways
    usable = listed & _ways_with_a_cost(table, [costs[side] for side in sides], pair, has_two_weights, ways is not None)
    if is_open is not None:
        usable[~is_open] = CLOSED
    # A closed edge keeps the direction that it would have had.
    final = np.where(usable == CLOSED, listed, usable)

    differing = [
        name for name, (one, other) in attributes.items() if not np.array_equal(costs[one], costs[other], True)
    ]
    doubles = has_two_weights or bool(differing and table.options.directed is None and np.any(usable == BOTH))
    if doubles and not has_two_weights:
        found.direction_evidence = "with one for each direction of a two-way link"
        table.input.remark(
            "each two-way link makes two edges", f"since the attribute {differing[0]!r} differs by direction"
        )
    found.one_sided = differing
    doubled = np.flatnonzero((usable == BOTH) & doubles)
    rows = np.append(np.arange(count), doubled)
    is_back = np.append(final == BACKWARD, np.ones(len(doubled), bool))

    def per_edge(forward: int | None, backward: int | None) -> Floats:
        return np.where(
            usable[rows] == CLOSED, math.inf, np.where(is_back, costs[backward][rows], costs[forward][rows])
        )

    def blame_blank(own: Sides, edge: int, advice: str) -> GraphError:
        return table.blame(int(rows[edge]), f"the {table.name(own[int(is_back[edge])] or 0)} is empty; {advice}")

    own_sides = sides if has_two_weights else (weight, weight)
    weights = per_edge(*own_sides)
    if (is_missing := np.isnan(weights)).any():
        if table.options.missing_weight is None:
            raise blame_blank(own_sides, int(is_missing.argmax()), advise_on_missing_weight(table.input))
        weights[is_missing] = table.options.missing_weight
    for name, own in attributes.items():
        values = fill_blanks(table.input, per_edge(*own), functools.partial(blame_blank, own))
        found.attributes[name] = None if own[0] is None else _without_negatives(table, own, values)

    tails, heads = found.tails, found.heads
    found.tails, found.heads = _pick(tails, heads, rows, is_back), _pick(heads, tails, rows, is_back)
    found.weights, found.against = weights, is_back
    if pair is not None or ways is not None:
        found.directed = True if doubles else final != BOTH
    if len(doubled):
        labels = found.edge_labels
        found.rows, found.edge_labels = rows, rows if labels is None else labels[rows]


def _do_negatives_close(table: Table, is_pgrouting: bool) -> bool:
    """As the option `negative` says. Without it, they do in pgRouting's columns alone."""
    return table.options.negative == "closed" if table.options.negative else is_pgrouting


def _without_negatives(table: Table, sides: Sides, values: Floats) -> Floats:
    """Where a negative weight would close an edge, a negative attribute is inf."""
    column = sides[0] or 0
    is_pgrouting = any(pair.is_reverse and pair.columns == sides for pair in opposites(table.names))
    if not _do_negatives_close(table, is_pgrouting):
        doubt_negative_costs(table, column, values)
    elif count := np.count_nonzero(values < 0):
        table.input.doubt(
            f"{table.name(column)} is inf on {count:,} edges that the weight leaves open", "where it is negative"
        )
        return np.where(values < 0, math.inf, values)
    return values


def _ways_with_a_cost(
    table: Table, costs: list[Floats], pair: Opposites | None, are_weights: bool, has_directions: bool
) -> Ways:
    """`costs` are those along each row and against it."""
    is_pgrouting = pair is not None and pair.is_reverse
    do_negatives_close = _do_negatives_close(table, is_pgrouting)
    ways = np.zeros(len(costs[0]), np.uint8)
    for way, own, other in ((FORWARD, costs[0], costs[1]), (BACKWARD, costs[1], costs[0])):
        exists = np.ones(len(own), bool)
        if do_negatives_close:
            exists &= ~(own < 0)
        if pair is not None and not are_weights:
            exists &= own != _BARRED
        if pair is not None and (is_pgrouting or not has_directions):
            # One cost of two may be left out, for a one-way link.
            exists &= ~np.isnan(own) | np.isnan(other)
        ways[exists] |= way
    return ways


def _pick(own: Any, other: Any, rows: Ints, swap: Flags) -> Any:
    if isinstance(own, Coded):
        return Coded(_pick(own.codes, other.codes, rows, swap), own.labels)
    return np.where(swap, other[rows], own[rows])
