"""Turns cells of text into node ids and numbers, without changing what they say."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Sequence
from decimal import Decimal

import numpy as np

from ..._base.errors import FormatError, show
from ..._base.types import Floats, Ids
from ..._network.nodes import object_array
from ..._network.weights import MAX_EXACT, is_inexact_integer

#: Makes the error for a row, given the cause.
Blame = Callable[[int, str], FormatError]

#: Also as pandas writes integers beside a gap, and as R writes round ones.
_WHOLE = re.compile(r"(0|-?[1-9][0-9]{0,18})(\.0+)?|[1-9](\.[0-9]{1,3})?e\+(0[5-9]|1[0-5])")
_GROUPING = "['’ \u00a0\u202f\u2009]"
_SPACED = re.compile(rf"[+-]?[1-9][0-9]{{0,2}}({_GROUPING}[0-9]{{3}})+([.,][0-9]*)?")
#: Could be a thousand and more, or one and a bit.
_EITHER = re.compile(r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}")
_STYLES = {
    decimal: re.compile(
        rf"[+-]?(([0-9]+|[1-9][0-9]{{0,2}}([{group}][0-9]{{3}})+)([{decimal}][0-9]*)?|[{decimal}][0-9]+)([eE][+-]?[0-9]+)?"
    )
    for decimal, group in (".,", ",.")
}
_INFINITY = ("inf", "+inf", "infinity", "+infinity", "∞")


def compact_ids(cells: list[str]) -> Ids:
    """int64 if every cell is an integer written the one plain way, so that `007` stays text; otherwise strings."""
    try:
        values = list(map(int, cells))
        if list(map(str, values)) == cells:
            return np.array(values, dtype=np.int64)
    except (ValueError, OverflowError):
        pass
    return object_array(cells)


def as_text(ids: Ids) -> Ids:
    return ids if ids.dtype == object else object_array(list(map(str, ids.tolist())))


def unify_ids(*columns: Ids) -> list[Ids]:
    """Integers in all columns or text in all, so that the same node is the same id everywhere."""
    texts = [column for column in columns if column.dtype == object]
    if all(_WHOLE.fullmatch(cell) for column in texts for cell in column):
        whole = [compact_ids([str(int(Decimal(cell))) for cell in c]) if c.dtype == object else c for c in columns]
        if all(column.dtype == np.int64 for column in whole):
            return whole
    return [as_text(column) for column in columns]


def parse_numbers(
    cells: Sequence[str],
    what: str,
    blame: Blame,
    *,
    decimal: str | None = ".",
    comma_is_usual: bool = False,
    missing: float | None = None,
) -> Floats:
    """A `decimal` mark of None is worked out from the cells; `missing` stands in for empty ones."""
    joined = "".join(cells)
    if decimal is None:
        decimal = _decimal_mark(cells, what, blame, comma_is_usual) if comma_is_usual or "," in joined else "."
    if decimal == "." and joined.isascii() and "_" not in joined:
        try:
            values = np.fromiter(map(float, cells), np.float64, len(cells))
        except ValueError:
            pass
        else:
            for row in np.flatnonzero(~(np.abs(values) < MAX_EXACT)).tolist():
                values[row] = _number(cells[row], decimal, what, row, blame, missing)
            return values
    return np.array([_number(cell, decimal, what, row, blame, missing) for row, cell in enumerate(cells)], np.float64)


def _tidy(cell: str) -> str:
    cell = cell.strip().replace("−", "-")
    return re.sub(_GROUPING, "", cell) if _SPACED.fullmatch(cell) else cell


def _decimal_mark(cells: Sequence[str], what: str, blame: Blame, comma_is_usual: bool) -> str:
    """The mark shown by the first cell that can be read only one way."""
    doubtful = None
    for row, cell in enumerate(cells):
        if "," in cell or "." in cell:
            if _EITHER.fullmatch(cell.strip().replace("−", "-")):
                doubtful = row if doubtful is None or "." in cell else doubtful
            elif marks := [mark for mark, style in _STYLES.items() if style.fullmatch(_tidy(cell))]:
                return marks[0]
    if doubtful is None:
        return "."
    if comma_is_usual and "," in cells[doubtful]:
        return ","
    problem = f"{what} {show(cells[doubtful])} is ambiguous: its mark may be for decimals or for thousands"
    raise blame(doubtful, f"{problem}; set the decimal option to '.' or ','")


def _number(cell: str, decimal: str, what: str, row: int, blame: Blame, missing: float | None) -> float:
    text = _tidy(cell)
    if not text or (missing is not None and text.lower() in ("na", "n/a", "nan", "null", "none")):
        if missing is None:
            raise blame(row, f"{what} is empty; choose another weight, or set the missing weight (inf closes the edge)")
        return missing
    if text.lower() in _INFINITY:
        return math.inf
    if not _STYLES[decimal].fullmatch(text):
        mixed = f" with {decimal!r} as its decimal mark" if any(s.fullmatch(text) for s in _STYLES.values()) else ""
        raise blame(row, f"{what} {show(cell)} is not a number{mixed}")
    text = text.replace("," if decimal == "." else ".", "").replace(",", ".")
    if is_inexact_integer(text):
        raise blame(row, f"{what} {show(cell)} is an integer past 2^53, where costs are not exact")
    if math.isinf(value := float(text)):
        raise blame(row, f"{what} {show(cell)} is too large for a float")
    return value


def is_number(cell: str) -> bool:
    text = _tidy(cell)
    return text.lower() in _INFINITY or any(style.fullmatch(text) for style in _STYLES.values())
