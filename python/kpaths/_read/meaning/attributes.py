"""Which columns hold the attributes that the caller asked for."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ..._base.errors import GraphError
from ..._base.types import Floats
from ..input import Input
from ..names import opposites
from ..sources.table import Header
from .weights import named_column

#: The column along each row, and that against it. None counts hops.
Sides = tuple[int | None, int | None]


def find_attributes(table: Header) -> dict[str, Sides]:
    """Each is found as it would be as the weight."""
    found: dict[str, Sides] = {}
    for name in table.options.attributes:
        column = named_column(table, name)
        if table.options.reverse_weight is not None and column == _weight(table):
            is_alone = table.means_none(table.options.reverse_weight)
            found[name] = column, column if is_alone else table.need(table.options.reverse_weight)
        else:
            found[name] = next(
                (pair.columns for pair in opposites(table.names) if pair.forward == column), (column,) * 2
            )
        columns = [at for at in dict.fromkeys(found[name]) if at is not None]
        table.input.detail(f"the attribute {name!r} is {table.listing(columns) or 'a count of hops'}")
    return found


def fill_blanks(input: Input, values: Floats, blame: Callable[[int, str], GraphError]) -> Floats:
    """`blame` makes the error for an edge whose cell is empty, from the advice."""
    options, is_missing = input.options, np.isnan(values)
    stand_in = options.missing_weight if options.missing_attribute is None else options.missing_attribute
    if stand_in is None and is_missing.any():
        raise blame(int(is_missing.argmax()), f"set {input.spell(missing_attribute=...)}, such as 0")
    return np.where(is_missing, stand_in or 0, values)


def _weight(table: Header) -> int | None:
    return None if table.options.weight is None else named_column(table, table.options.weight)
