"""Turns cells of text into node ids and numbers, without changing what they say.

A cell counts as an integer only if it is written as integers print, so that `007` and `7` stay two nodes. *Loose*
integers also include `5.0` and `1e+05`, which is how pandas and R may write an id.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from ... import _native
from ..._base.errors import GraphError, show
from ..._base.types import Floats, Ids, aligned
from ..._native import Cells
from ..._network.nodes import Coded, object_array
from ..input import Input

#: Makes the error for a row, given the cause.
Blame = Callable[[int, str], GraphError]

#: What to say of a cell, for each fault that the core can find in one that is not empty.
_NUMBER_FAULTS = {
    "ambiguous": "is ambiguous: its mark may be for decimals or for thousands; set {decimal} to '.' or ','",
    "not a number": "is not a number",
    "needs a decimal point": "is not a number with '.' as its decimal mark, which {decimal} sets",
    "needs a decimal comma": "is not a number with ',' as its decimal mark, which {decimal} sets",
    "inexact": "is an integer past 2^53, where costs are not exact",
    "too large": "is too large for a float",
}


def as_labels(cells: Cells, loose: bool = False) -> Ids:
    """An array of int64 if every cell is an integer, and otherwise one of strings."""
    integers = cells.integers(loose=loose)
    return object_array(cells.strings()) if integers is None else integers


def unify_ids(*columns: Cells) -> list[Ids]:
    """Gives loose integers in all columns or text in all, so that the same node has the same id everywhere."""
    integer_columns = _all_as_integers(*columns)
    if integer_columns is not None:
        return integer_columns
    return [object_array(column.strings()) for column in columns]


def as_ends(tails: Cells, heads: Cells) -> tuple[Ids, Ids] | tuple[Coded, Coded]:
    """Does what `unify_ids` does, but makes only one string for each node, however many edges it has."""
    integer_columns = _all_as_integers(tails, heads)
    if integer_columns is not None:
        tail_ids, head_ids = integer_columns
        return tail_ids, head_ids
    coded = _native.code_cells([tails, heads])
    tail_codes, head_codes = coded.codes
    labels = object_array(coded.distinct)
    return Coded(tail_codes, labels), Coded(head_codes, labels)


def _all_as_integers(*columns: Cells) -> list[Ids] | None:
    """Each column as loose integers, or None if any cell is something else."""
    integer_columns = []
    for column in columns:
        integers = column.integers(loose=True)
        if integers is None:
            return None
        integer_columns.append(integers)
    return integer_columns


def as_words(cells: Cells) -> Coded:
    """The distinct texts in a column, and which of them each cell has."""
    coded = _native.code_cells([cells])
    [codes] = coded.codes
    return Coded(codes, object_array(coded.distinct))


def printed(values: Ids) -> Coded:
    """The text that each of an array's values prints as."""
    is_numeric = values.dtype.kind in "biuf"  # Booleans, signed and unsigned integers, and floats.
    if not is_numeric:
        return as_words(Cells(list(map(str, values.tolist()))))
    # Only the distinct numbers need to be printed.
    distinct, codes = np.unique(values, return_inverse=True)
    return Coded(codes, object_array(list(map(str, distinct.tolist()))))


def parse_numbers(
    input: Input, cells: Cells, what: str, blame: Blame, missing: float | None, comma_is_usual: bool = False
) -> Floats:
    """Reads every cell as a number. Unless the user gave the decimal mark, it is inferred from the cells.

    Args:
        what: Names a cell in a message, as "the weight" does.
        missing: The value of an empty cell. Without one, such a cell is refused.
        comma_is_usual: Whether a decimal comma is to be expected, as it is between semicolons.
    """
    given_mark = input.options.decimal
    try:
        numbers = cells.numbers(decimal_mark=given_mark, comma_is_usual=comma_is_usual, missing=missing)
    except _native.BadNumber as error:
        if error.fault == "empty":
            raise blame(error.row, f"{what} is empty; {advise_on_missing_weight(input)}") from None
        cause = _NUMBER_FAULTS[error.fault].format(decimal=input.spell(decimal=...))
        raise blame(error.row, f"{what} {show(cells[error.row])} {cause}") from None
    if numbers.decimal_mark == "," and given_mark is None:
        input.detail(f"{what} has decimal commas", "as its cells show", decimal=".")
    return numbers.values


def advise_on_missing_weight(input: Input) -> str:
    weight_option = input.spell(weight=...)
    missing_option = input.spell(missing_weight=...)
    return f"choose another with {weight_option}, or set {missing_option}; inf closes the edge"


def take(cells: Cells, rows: Any) -> Cells:
    """The cells in these rows. `Cells.take` needs int64, but on Windows the usual integer of NumPy 1 has 32 bits."""
    return cells.take(aligned(rows, np.int64))


def is_number(cell: str) -> bool:
    """Whether the text is a number with either decimal mark."""
    return bool(Cells([cell]).are_numbers()[0])
