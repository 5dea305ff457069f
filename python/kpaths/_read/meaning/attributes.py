"""Which columns hold the attributes that the caller asked for."""

from __future__ import annotations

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


def _weight(table: Header) -> int | None:
    return None if table.options.weight is None else named_column(table, table.options.weight)
