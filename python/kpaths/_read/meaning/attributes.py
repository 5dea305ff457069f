"""Finds the columns of the attributes that the caller asked for, such as `attributes=["toll"]`."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..._base.errors import GraphError
from ..._base.types import Floats
from ..input import Input
from ..names import opposites
from ..sources.table import Header
from .weights import named_column


class SidedColumns(NamedTuple):
    """The columns that give a weight or an attribute in each direction of a link. They are often the same column.

    None in place of a column counts hops: the value is 1 on every edge.
    """

    #: The column for travel along the row, from its first end to its second.
    forward: int | None
    #: The column for travel against the row.
    backward: int | None


def find_attributes(table: Header) -> dict[str, SidedColumns]:
    """Returns the columns of each attribute, and puts them on record."""
    attributes = {}
    for name in table.options.attributes:
        sides = _columns_of_attribute(table, name)
        attributes[name] = sides
        distinct_columns = [column for column in dict.fromkeys(sides) if column is not None]
        description = table.listing(distinct_columns) or "a count of hops"
        table.input.detail(f"the attribute {name!r} is {description}")
    return attributes


def _columns_of_attribute(table: Header, name: str) -> SidedColumns:
    """An attribute's name is looked up as a weight's name is, so "time" finds `time_ab` and `time_ba`."""
    column = named_column(table, name)

    # If the attribute is the weight's own column, then the caller's `reverse_weight` holds for the attribute too.
    reverse_weight = table.options.reverse_weight
    if reverse_weight is not None and column == _named_weight(table):
        if table.means_none(reverse_weight):
            return SidedColumns(column, column)
        return SidedColumns(column, table.need(reverse_weight))

    for pair in opposites(table.names):
        if pair.forward == column:
            return SidedColumns(pair.forward, pair.backward)
    return SidedColumns(column, column)


def _named_weight(table: Header) -> int | None:
    """Returns the column that the caller named as the weight, if any."""
    if table.options.weight is None:
        return None
    return named_column(table, table.options.weight)


def fill_blanks(input: Input, values: Floats, blame: Callable[[int, str], GraphError]) -> Floats:
    """Replaces each NaN in an attribute's values by the caller's `missing_attribute`, or else `missing_weight`.

    If the caller gave neither, the first edge without a value raises the error that `blame(edge, advice)` makes.
    """
    replacement = input.options.missing_attribute
    if replacement is None:
        replacement = input.options.missing_weight
    is_missing = np.isnan(values)
    if replacement is None and is_missing.any():
        raise blame(int(is_missing.argmax()), f"set {input.spell(missing_attribute=...)}, such as 0")
    return np.where(is_missing, replacement or 0, values)
