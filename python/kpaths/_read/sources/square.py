"""A square of numbers in a grid, with or without names above and beside it."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np

from ..._base.errors import FormatError, show
from ..._base.types import Floats, Ids
from ..._native import Cells
from ..._network.nodes import Nodes
from ..names import likely_ends
from .cells import is_number, unify_ids
from .delimited import Grid

_CONTENT_LINE = re.compile(rb"(?m)^[,;|\" \t]*[^\s#%,;|\"]")
#: Says whether a square of numbers, with the names on one of its sides if any, is meant as a matrix.
Judge: TypeAlias = Callable[[Floats, Ids | None], bool]


class Square(NamedTuple):
    values: Floats
    #: Of the rows and of the columns alike.
    names: Ids | None
    #: The line of a row.
    line: Callable[[int], int]


class _Frame(NamedTuple):
    """Where the numbers stand."""

    size: int
    first_line: int
    #: The row above them, if there is one.
    top: list[str] | None
    has_side: bool


def read_square(grid: Grid, blank: float) -> Square:
    """`blank` is the value of an empty cell."""
    if (found := _read(grid, blank, None)) is None:
        raise grid.file.refuse("a matrix must have as many rows as columns, and the same names for both")
    return found


def find_square(grid: Grid, blank: float, judge: Judge) -> Square | None:
    """The same for a table that may be something else."""
    try:
        return _read(grid, blank, judge)
    except FormatError:
        has_empty_corner = re.match(rb'\s*("")?[,;\t]', grid.text)
        if has_empty_corner:
            raise
        return None


def _find_frame(grid: Grid, is_sure: bool) -> _Frame | None:
    if len(grid.lines) < 2:
        return None
    is_far_too_long = grid.text.count(b"\n", 0, 1 << 20) > 2 * len(grid.lines[-1][1]) + 200
    if is_far_too_long:
        return None
    rows = grid.top_rows()
    titles = next((at for at, row in enumerate(rows) if sum(map(bool, row)) > 1 or any(map(is_number, row))), 0)
    rows, height = rows[titles:], len(_CONTENT_LINE.findall(grid.text)) - titles
    if len(rows) < 2:
        return None
    top, width = rows[0], len(rows[1])
    has_empty_corner = len(top) > 1 and not top[0]
    if not any(row[-1] for row in rows) and (width > height or has_empty_corner):
        # A delimiter ends every line.
        top, width = top[:-1], width - 1
    if abs(height - width) > 1 or width < 2:
        return None
    sides_match_top = {row[0] for row in rows[1:]} <= set(top[1:]) - {""}
    has_corner = len(top) == width == height and not is_number(top[0]) and sides_match_top
    if not (is_sure or has_corner) and top[0] and likely_ends(top):
        return None
    has_top = has_corner or height == len(top) + 1
    has_side = has_corner or width == height - has_top + 1
    size = width - has_side
    if size != height - has_top or size < 2:
        return None
    if not (has_top or has_side or all(is_number(cell) or not cell for cell in top)):
        return None
    return _Frame(size, grid.lines[titles + has_top][0], top if has_top else None, has_side)


def _read(grid: Grid, blank: float, judge: Judge | None) -> Square | None:
    if (frame := _find_frame(grid, judge is None)) is None:
        return None
    size, first_line, top, has_side = frame
    table, columns = grid.body(first_line, size + has_side), range(has_side, has_side + size)
    entries, *sides = table.load_groups([columns, [0]] if has_side else [columns])
    if table.num_rows != size:
        return None
    is_named_twice = top is not None and has_side
    is_in_doubt = judge is not None and not is_named_twice
    if is_in_doubt and not (entries.are_numbers() | (entries.initials() == 0)).all():
        return None
    values = table.block(entries, np.arange(size), columns, blank)
    names = unify_ids(*([] if top is None else [Cells(top[-size:])]), *sides)
    if judge is not None and is_in_doubt and not judge(values, names[0] if names else None):
        return None
    if not names:
        return Square(values, None, table.line)
    of_columns, of_rows = names[0], names[-1]
    if len(set(of_columns.tolist())) < size:
        raise grid.file.refuse("two columns or rows of the matrix have the same name", first_line - (top is not None))
    index = Nodes.of(of_columns, of_columns, None)
    row_numbers, column_numbers = index.find_all(of_rows), index.find_all(of_columns)
    if sorted(row_numbers.tolist()) != sorted(column_numbers.tolist()):
        if judge is not None and top is not None and top[0]:
            return None
        row = int(row_numbers.argmin())
        raise table.blame(row, f"the rows of a matrix must have the names of its columns, unlike {show(of_rows[row])}")
    order = np.argsort(row_numbers)[column_numbers]
    return Square(values[order], of_columns, lambda row: table.line(order.item(row)))
