"""Turns the rows of a table into edges. Text, workbooks, Parquet, GMNS, GIS layers and data frames all come here."""

from __future__ import annotations

import dataclasses
import itertools
from collections.abc import Iterable
from typing import Any

import numpy as np

from ..._base.types import Flags
from ..edges import Edges
from ..names import LABEL_NAMES
from ..sources.table import Table
from . import roads, two_costs, uses
from .attributes import find_attributes
from .direction_codes import BOTH, FORWARD
from .direction_columns import find_direction_columns
from .directions import Directions, read_directions
from .ends import choose_ends
from .orientation import CostColumns, orient_and_weigh
from .weights import WeightRule, choose_weight, doubt_negative_costs


@dataclasses.dataclass(frozen=True)
class _LinkColumns:
    """The columns of a table of links that have been given a meaning."""

    ends: tuple[int, int]
    #: The columns that may give the directions, the likeliest first.
    directions: list[int]
    #: The column that lists the uses to which each link is open.
    use: int | None
    costs: CostColumns


def read_links(
    table: Table,
    rule: WeightRule,
    *,
    ends: tuple[int, int] | None = None,
    groups: uses.Groups | None = None,
    labels: Any = None,
    also: Iterable[int | None] = (),
) -> Edges:
    """Row `i` becomes edge `i`. A two-way row with a cost for each direction adds a second edge, after all the rows.

    `rule` is the format's way to choose a weight. A format that knows the columns of the `ends`, the `groups` of uses
    or the rows' `labels` passes those too. A table is read in one pass, so `also` lists any further columns that the
    format will ask the table for afterwards.
    """
    # The classes of road in a layer, or the groups of a GMNS network, can serve a use without a column of uses.
    columns = _choose_columns(table, rule, ends, needs_use_column=groups is None and not table.is_layer)
    costs = columns.costs
    label_column = table.find(*LABEL_NAMES) if labels is None else None
    pair_columns = () if costs.pair is None else costs.pair.columns
    table.load(
        [
            *columns.ends,
            *columns.directions,
            columns.use,
            costs.weight,
            label_column,
            *pair_columns,
            *itertools.chain(*costs.attributes.values()),
            *also,
        ]
    )

    tails, heads = table.ends(*columns.ends)
    edges = Edges(tails, heads, is_layer=table.is_layer, edge_labels=labels)
    if label_column is not None:
        table.input.detail(f"edges are labelled by {table.name(label_column)}", "by its name")
        edges.edge_labels = table.labels(label_column)
    edges.weight_name = _weight_name(table, costs)

    directions, edges.direction_evidence = read_directions(table, columns.directions, (edges.tails, edges.heads))
    if costs.pair is not None:
        edges.direction_evidence = f"by the costs in {table.listing(costs.pair.columns)}"
    elif directions is None:
        edges.are_directions_assumed = True
        two_costs.doubt_unused_pair(table, costs.weight)
    is_open = _open_rows(table, columns.use, groups)

    if _are_rows_edges_already(table, costs, directions, is_open):
        if costs.weight is not None:
            edges.weights = table.numbers(costs.weight, table.options.missing_weight)
            doubt_negative_costs(table, costs.weight, edges.weights)
        if directions is not None:
            edges.directed = directions != BOTH
    else:
        orient_and_weigh(edges, table, costs, directions, is_open)
    return edges


def _choose_columns(
    table: Table, rule: WeightRule, ends: tuple[int, int] | None, *, needs_use_column: bool
) -> _LinkColumns:
    """Makes the guesses in turn, so that each guess can pass over the columns that are taken already."""
    options = table.options
    if ends is None:
        ends = choose_ends(table, "links")
    named_weights = [table.find(name) for name in (options.weight, options.reverse_weight) if name]
    attributes = find_attributes(table)
    attribute_columns = itertools.chain(*attributes.values())
    direction_columns = find_direction_columns(table, used=[*ends, *named_weights, *attribute_columns])
    use_column = uses.find_column(table, ends, is_needed=needs_use_column)

    used = [*ends, *direction_columns]
    if use_column is not None:
        used.append(use_column)
    weight = choose_weight(table, rule, used)
    costs = CostColumns(weight=weight, pair=two_costs.choose_pair(table, weight), attributes=attributes)
    return _LinkColumns(ends=ends, directions=direction_columns, use=use_column, costs=costs)


def _weight_name(table: Table, costs: CostColumns) -> str | None:
    if costs.weight is None or not table.has_header:
        return None
    if costs.pair is not None and costs.pair.forward == costs.weight:
        return two_costs.common_name(table, costs.pair)
    return table.names[costs.weight]


def _open_rows(table: Table, use_column: int | None, groups: uses.Groups | None) -> Flags | None:
    """Returns whether each row is open to the caller's `use`, or None if all rows are."""
    if use_column is not None:
        return uses.open_links(table, use_column, groups)
    if table.is_layer:
        return roads.open_links(table)
    return None


def _are_rows_edges_already(
    table: Table, costs: CostColumns, directions: Directions | None, is_open: Flags | None
) -> bool:
    """Checks for the usual case, in which the table's columns can be handed on without a copy.

    That is so if no row has to be turned round, doubled or closed, and there are no attributes.
    """
    if costs.pair is not None or costs.attributes:
        return False
    if is_open is not None or table.options.negative == "closed":
        return False
    return directions is None or bool(np.all(directions & FORWARD))
