"""Turns cells of text into node ids and numbers, without changing what they say."""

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

_FAULTS = {
    "ambiguous": "is ambiguous: its mark may be for decimals or for thousands; set {decimal} to '.' or ','",
    "no number": "is not a number",
    ".": "is not a number with '.' as its decimal mark, which {decimal} sets",
    ",": "is not a number with ',' as its decimal mark, which {decimal} sets",
    "inexact": "is an integer past 2^53, where costs are not exact",
    "too large": "is too large for a float",
}


def as_labels(cells: Cells, loose: bool = False) -> Ids:
    """int64 if every cell is an integer written the one plain way, so that `007` stays text; otherwise strings.

    With `loose`, `5.0` and `1e+05` are integers too.
    """
    values = cells.integers(loose)[0]
    return object_array(cells.strings()) if values is None else values


def unify_ids(*columns: Cells) -> list[Ids]:
    """Integers in all columns or text in all, so that the same node is the same id everywhere."""
    whole = [values for column in columns if (values := column.integers(True)[0]) is not None]
    return whole if len(whole) == len(columns) else [object_array(column.strings()) for column in columns]


def as_ends(tails: Cells, heads: Cells) -> tuple[Ids, Ids] | tuple[Coded, Coded]:
    """As `unify_ids`, but text is made only once for each node."""
    if (first := tails.integers(True)[0]) is not None and (second := heads.integers(True)[0]) is not None:
        return first, second
    codes, distinct = _native.code_cells([tails, heads])
    labels = object_array(distinct)
    return Coded(codes[0], labels), Coded(codes[1], labels)


def as_words(cells: Cells) -> Coded:
    [codes], distinct = _native.code_cells([cells])
    return Coded(codes, object_array(distinct))


def printed(values: Ids) -> Coded:
    """An array's values as the text that they print as."""
    if values.dtype.kind not in "biuf":
        return as_words(Cells(list(map(str, values.tolist()))))
    distinct, codes = np.unique(values, return_inverse=True)
    return Coded(codes, object_array(list(map(str, distinct.tolist()))))


def parse_numbers(
    input: Input, cells: Cells, what: str, blame: Blame, missing: float | None, comma_is_usual: bool = False
) -> Floats:
    """`missing` stands in for empty cells. Unless the caller gave the decimal mark, the cells show it."""
    try:
        values, mark = cells.numbers(input.options.decimal, comma_is_usual, missing)
    except _native.Refusal as refusal:
        fault, row = refusal.args
        if fault == "empty":
            raise blame(row, f"{what} is empty; {advise_on_missing_weight(input)}") from None
        cause = _FAULTS[fault].format(decimal=input.spell(decimal=...))
        raise blame(row, f"{what} {show(cells[row])} {cause}") from None
    if mark == "," and input.options.decimal is None:
        input.detail(f"{what} has decimal commas", "as its cells show", decimal=".")
    return values


def take(cells: Cells, rows: Any) -> Cells:
    """For `Cells.take`, which knows only int64. On Windows, NumPy 1's usual integer is shorter."""
    return cells.take(aligned(rows, np.int64))


def advise_on_missing_weight(input: Input) -> str:
    other, default = input.spell(weight=...), input.spell(missing_weight=...)
    return f"choose another with {other}, or set {default}; inf closes the edge"


def is_number(cell: str) -> bool:
    return bool(Cells([cell]).are_numbers()[0])
