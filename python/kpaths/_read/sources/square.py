"""Finds a square matrix of numbers in a `Grid`, for an adjacency matrix or a matrix of trips.

Names may stand in a row on *top* of the numbers, in a column at their left *side*, in both or in neither. With both,
the cell where they meet is the *corner*:

    corner,a,b
    a,0,4
    b,7,0
"""

from __future__ import annotations

import dataclasses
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
from .delimited import Grid, TextTable
from .splitting import is_title

#: The start of a line that has some cell, and is no comment.
_CONTENT_LINE = re.compile(rb"(?m)^[,;|\" \t]*[^\s#%,;|\"]")
#: The start of a text whose first cell is empty.
_EMPTY_CORNER = re.compile(rb'\s*("")?[,;\t]')
#: A long list of edges is ruled out by the number of lines in this many bytes, so that the rest need not be searched.
_SAMPLE_BYTES = 1 << 20
#: That test allows this many lines for titles and comments.
_SPARE_LINES = 200

#: Says whether a square of numbers is meant as a matrix. It also gets the names, if the top or the side has them.
Judge: TypeAlias = Callable[[Floats, Ids | None], bool]


class Square(NamedTuple):
    values: Floats
    #: The names of the columns. The rows have the same names, and are put in the same order.
    names: Ids | None
    #: Gives the line of a row in the file.
    line: Callable[[int], int]


@dataclasses.dataclass(frozen=True)
class _SquareLayout:
    """Where the numbers and the names stand in the grid."""

    size: int
    #: The line of the first row of numbers.
    first_line: int
    #: The row of names above the numbers, with the corner if there is one.
    top: list[str] | None
    has_side: bool


def read_square(grid: Grid, blank: float) -> Square:
    """Reads a grid that is known to hold a matrix. `blank` is the value of an empty cell."""
    square = _read(grid, blank, judge=None)
    if square is None:
        raise grid.file.refuse("a matrix must have as many rows as columns, and the same names for both")
    return square


def find_square(grid: Grid, blank: float, judge: Judge) -> Square | None:
    """Reads a grid that may hold a matrix. Returns None if it is more likely to be some other table."""
    try:
        return _read(grid, blank, judge)
    except FormatError:
        # An empty corner shows that a matrix was meant, so the user should hear what is wrong with it.
        if _EMPTY_CORNER.match(grid.text):
            raise
        return None


def _read(grid: Grid, blank: float, judge: Judge | None) -> Square | None:
    """Without a `judge`, the grid is known to hold a matrix."""
    layout = _find_layout(grid, is_known_matrix=judge is None)
    if layout is None:
        return None
    first_column = 1 if layout.has_side else 0
    columns = range(first_column, first_column + layout.size)
    table = grid.body(layout.first_line, width=columns.stop)
    groups = [columns, range(first_column)] if layout.has_side else [columns]
    entries, *side = table.load_groups(groups)
    if table.num_rows != layout.size:
        return None

    # Names both on top and at the side are evidence enough. Otherwise the entries must be numbers that pass the judge.
    has_both_names = layout.top is not None and layout.has_side
    needed_judge = None if has_both_names else judge
    if needed_judge is not None and not _are_numbers_or_empty(entries):
        return None
    values = table.block(entries, np.arange(layout.size), columns, blank)
    top = [] if layout.top is None else [Cells(layout.top[-layout.size :])]
    name_lists = unify_ids(*top, *side)
    column_names = name_lists[0] if name_lists else None
    if needed_judge is not None and not needed_judge(values, column_names):
        return None
    if column_names is None:
        return Square(values, None, table.line)

    if len(set(column_names.tolist())) < layout.size:
        line = layout.first_line if layout.top is None else layout.first_line - 1
        raise grid.file.refuse("two columns or rows of the matrix have the same name", line)
    has_filled_corner = layout.top is not None and layout.top[0] != ""
    may_be_other_table = judge is not None and has_filled_corner
    return _in_order_of_columns(table, values, column_names, name_lists[-1], may_be_other_table)


def _are_numbers_or_empty(cells: Cells) -> bool:
    is_empty = cells.initials() == 0
    return bool((cells.are_numbers() | is_empty).all())


def _in_order_of_columns(
    table: TextTable, values: Floats, column_names: Ids, row_names: Ids, may_be_other_table: bool
) -> Square | None:
    """Sorts the rows as the columns are sorted. If their names differ, this is a faulty matrix or some other table."""
    nodes = Nodes.of(column_names, column_names, None)
    column_nodes = nodes.find_all(column_names)
    # A name that no column has gives -1.
    row_nodes = nodes.find_all(row_names)
    if not np.array_equal(np.sort(row_nodes), np.sort(column_nodes)):
        if may_be_other_table:
            return None
        bad_row = int(row_nodes.argmin())
        cause = f"the rows of a matrix must have the names of its columns, unlike {show(row_names[bad_row])}"
        raise table.blame(bad_row, cause)
    row_of_node = np.argsort(row_nodes)
    order = row_of_node[column_nodes]
    return Square(values[order], column_names, lambda row: table.line(order.item(row)))


def _find_layout(grid: Grid, is_known_matrix: bool) -> _SquareLayout | None:
    """Judges by the first rows and the number of lines. Returns None if no square fits the grid."""
    if len(grid.lines) < 2 or _is_far_too_long(grid):
        return None
    rows = grid.top_rows()
    num_titles = next((index for index, row in enumerate(rows) if not is_title(row)), 0)
    rows = rows[num_titles:]
    if len(rows) < 2:
        return None
    # The height and the width include any names. The first row may lack the corner, so the second gives the width.
    height = len(_CONTENT_LINE.findall(grid.text)) - num_titles
    width = len(rows[1])
    first_row = rows[0]
    if _has_trailing_delimiters(rows, height):
        first_row = first_row[:-1]
        width -= 1
    if abs(height - width) > 1 or width < 2:
        return None

    has_corner = len(first_row) == width == height and _has_same_names_on_top_and_side(first_row, rows[1:])
    if not is_known_matrix and not has_corner and _is_header_of_list(first_row):
        return None
    has_top = has_corner or height == len(first_row) + 1
    top_height = 1 if has_top else 0
    size = height - top_height
    has_side = has_corner or width == size + 1
    side_width = 1 if has_side else 0
    if width - side_width != size or size < 2:
        return None
    has_names = has_top or has_side
    if not has_names and not all(is_number(cell) for cell in first_row if cell):
        return None
    first_line = grid.lines[num_titles + top_height].number
    return _SquareLayout(size, first_line, first_row if has_top else None, has_side)


def _is_far_too_long(grid: Grid) -> bool:
    """A row has a delimiter for each column. So a square has no more lines than a row has characters."""
    num_lines = grid.text.count(b"\n", 0, _SAMPLE_BYTES)
    row_length = len(grid.lines[-1].text)
    # Twice as many are allowed, since there may be a blank line after each row.
    return num_lines > 2 * row_length + _SPARE_LINES


def _has_trailing_delimiters(rows: list[list[str]], height: int) -> bool:
    """Whether each row's last cell is only there because a delimiter ends the line, and is no column of empty cells."""
    if any(row[-1] for row in rows):
        return False
    first_row = rows[0]
    has_empty_corner = len(first_row) > 1 and not first_row[0]
    return has_empty_corner or len(rows[1]) > height


def _has_same_names_on_top_and_side(first_row: list[str], rows_below: list[list[str]]) -> bool:
    corner, *top_names = first_row
    side_names = {row[0] for row in rows_below}
    return not is_number(corner) and "" not in side_names and side_names <= set(top_names)


def _is_header_of_list(row: list[str]) -> bool:
    """Whether the row names the two ends of edges or of trips."""
    return row[0] != "" and bool(likely_ends(row))
