"""Finds what each row of a table of turns costs, from its columns of costs and of restrictions. A ban costs inf."""

from __future__ import annotations

import math

import numpy as np

from ..._base.errors import listing, show
from ..._base.types import Flags, Floats
from ..._native import Cells
from ..._network.nodes import object_array
from ..names import seconds_per_unit
from ..sources.cells import take
from ..sources.delimited import TextTable
from .columns import BAN_WORDS, Restriction, TurnColumns

_ADD_COSTS = "add a column 'cost' to be sure"


def read_costs(table: TextTable, columns: TurnColumns, weight_name: str | None) -> tuple[Floats, Flags]:
    """The cost of each row in the weights' unit, and whether the row is an "only" restriction."""
    # Without costs, GMNS lists the turns that exist, and any other table lists bans.
    are_bans_by_default = columns.cost is None and not columns.is_gmns
    if columns.cost is not None:
        costs = _parse_costs(table, columns.cost, columns.is_gmns)
        unit_in_seconds = 1 if columns.is_gmns else seconds_per_unit(table.names[columns.cost])
        _scale_penalties(table, costs, unit_in_seconds, weight_name)
    elif are_bans_by_default:
        costs = np.full(table.num_rows, math.inf)
    else:
        costs = np.zeros(table.num_rows)

    if columns.restriction is None:
        if are_bans_by_default:
            _doubt_unread_columns(table, columns)
        return costs, np.zeros(table.num_rows, bool)

    words = table.words(columns.restriction)
    name = table.name(columns.restriction)
    meanings = object_array(list(map(Restriction.of, words.labels)))
    is_ban = (meanings == Restriction.BAN)[words.codes]
    is_only = (meanings == Restriction.ONLY)[words.codes]
    is_allowed = is_only | (meanings == Restriction.ALLOWED)[words.codes]

    unknown_words = words.labels[meanings == Restriction.UNKNOWN]
    if len(unknown_words) and are_bans_by_default:
        table.input.doubt(f"a row with {listing(unknown_words, most=3)} in {name} is a ban", repair=_ADD_COSTS)
    num_bans_with_cost = np.count_nonzero(is_ban & _are_penalties(costs))
    if num_bans_with_cost:
        choice = f"{num_bans_with_cost:,} rows that have a cost are bans"
        table.input.doubt(choice, f"as {name} says", repair="drop that column to keep the costs")

    costs[is_ban] = math.inf
    # An allowed turn is free unless its row gives a cost.
    if columns.cost is None:
        costs[is_allowed] = 0
    else:
        costs[is_allowed & np.isnan(costs)] = 0
    return costs, is_only


def _are_penalties(costs: Floats) -> Flags:
    """A penalty is the cost of a turn that is neither free nor banned."""
    return np.asarray(np.isfinite(costs) & (costs > 0))


def _doubt_unread_columns(table: TextTable, columns: TurnColumns) -> None:
    """Warns if every row is taken as a ban, while a column that was not understood might say otherwise."""
    unread = [column for column in range(len(table.names)) if column not in columns.all]
    if unread:
        table.input.doubt("every row is a ban", f"whatever it says in {table.listing(unread)}", repair=_ADD_COSTS)


def _parse_costs(table: TextTable, column: int, is_gmns: bool) -> Floats:
    """The numbers in the column, with inf for a word such as "banned". An empty cell is 0 in GMNS, and else NaN."""
    words = table.words(column)
    distinct_cells = Cells(["inf" if word.lower() in BAN_WORDS else word for word in words.labels])
    return table.numbers(column, missing=0 if is_gmns else math.nan, cells=take(distinct_cells, words.codes))


def _scale_penalties(table: TextTable, costs: Floats, unit_in_seconds: float | None, weight_name: str | None) -> None:
    """Brings the penalties among `costs` to the weights' unit, in place.

    The user's `turn_scale` comes first. Otherwise penalties that are times are converted by the unit in the weight's
    name, and penalties in no known unit stay as they are.
    """
    is_penalty = _are_penalties(costs)
    if table.options.turn_scale is not None:
        costs[is_penalty] *= table.options.turn_scale
        return
    if unit_in_seconds is None or not is_penalty.any():
        return

    weight_unit_in_seconds = seconds_per_unit(weight_name or "")
    if weight_unit_in_seconds is None:
        weight = show(weight_name) if weight_name else "of this graph"
        evidence = f"and the weight {weight} is not a time in a known unit, so they are left out"
        table.input.doubt("the penalties are times", evidence, turn_scale=[..., 0])
        costs[is_penalty] = 0
    else:
        choice = f"a penalty of 1 weighs {unit_in_seconds / weight_unit_in_seconds:g}"
        table.input.detail(choice, "by the units in the names", turn_scale=...)
        costs[is_penalty] = costs[is_penalty] * unit_in_seconds / weight_unit_in_seconds
