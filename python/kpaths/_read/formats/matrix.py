"""Square matrices as tables, with or without the nodes' names above and beside them."""

from __future__ import annotations

import math
import re
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple, TypeAlias

import numpy as np

from ..._base.errors import FormatError, show
from ..._base.guess import warn_of_guess
from ..._base.types import Floats, Ids
from ..._native import Cells
from ..._network.nodes import Nodes
from ..names import likely_ends
from ..objects import Edges
from ..options import HOPS, Request
from ..sources.cells import is_number, parse_numbers, unify_ids
from ..sources.delimited import Table, first_lines
from ..sources.dialect import Dialect, is_comment, likely_delimiter, split_line
from ..sources.words import wants_weights

_CONTENT_LINE = re.compile(rb"(?m)^[,;|\" \t]*[^\s#%,;|\"]")
_ADVICE = "format= (--graph-format) 'matrix' or 'edgelist' settles it"


#: Says whether a square of numbers, with the names on one of its sides if any, is meant as a matrix.
Judge: TypeAlias = Callable[[Floats, Ids | None], bool]


class Square(NamedTuple):
    values: Floats
    #: Of the rows and of the columns alike.
    names: Ids | None
    #: The line of a row.
    line: Callable[[int], int]


def read(path: Path, text: bytes, request: Request) -> Edges:
    return _edges(path, read_square(path, text, request, math.inf), request)


def read_if_one(path: Path, text: bytes, request: Request) -> Edges | None:
    """None if the table is, or is more likely to be, a list of edges."""
    if request.source or request.target or request.weight not in (None, HOPS):
        return None
    found = find_square(path, text, request, math.inf, lambda values, _: _looks_square(path, values))
    return None if found is None else _edges(path, found, request)


def read_square(path: Path, text: bytes, request: Request, blank: float) -> Square:
    """`blank` is the value of an empty cell."""
    if (found := _read(path, text, request, blank, None)) is None:
        raise FormatError(path, None, "a matrix must have as many rows as columns, and the same names for both")
    return found


def find_square(path: Path, text: bytes, request: Request, blank: float, judge: Judge) -> Square | None:
    """The same for a table that may be something else."""
    try:
        return _read(path, text, request, blank, judge)
    except FormatError:
        if not re.match(rb'\s*("")?[,;\t]', text):
            return None
        raise


def _read(path: Path, text: bytes, request: Request, blank: float, judge: Judge | None) -> Square | None:
    sure = judge is None
    lines = [line for line in first_lines(text) if not is_comment(line[1])]
    if len(lines) < 2 or text.count(b"\n", 0, 1 << 20) > 2 * len(lines[-1][1]) + 200:
        return None
    delimiter = request.delimiter or likely_delimiter([line for _, line in lines[-20:]])
    rows = [split_line(line, delimiter, keep_empty=True) for _, line in lines[:12]]
    titles = next((at for at, row in enumerate(rows) if sum(map(bool, row)) > 1 or any(map(is_number, row))), 0)
    if len(rows := rows[titles:]) < 2:
        return None
    lines, height = lines[titles:], len(_CONTENT_LINE.findall(text)) - titles
    # A delimiter may end every line.
    spare = int(not any(row[-1] for row in rows) and (len(rows[1]) > height or bool(rows[0][1:2] and not rows[0][0])))
    top, width = rows[0][: len(rows[0]) - spare], len(rows[1]) - spare
    if abs(height - width) > 1 or width < 2:
        return None
    is_top_numeric = all(is_number(cell) or not cell for cell in top)
    starts = [row[0] for row in rows[1:]]
    has_corner = len(top) == width == height and not is_number(top[0]) and set(starts) <= set(top[1:]) - {""}
    if not (sure or has_corner) and top[0] and likely_ends(top):
        return None
    has_top = has_corner or height == len(top) + 1
    has_side = has_corner or width == height - has_top + 1
    size = width - has_side
    if size != height - has_top or size < 2 or (not has_top and not has_side and not is_top_numeric):
        return None
    first = lines[has_top][0]
    table = Table(path, text, request, dialect=Dialect(delimiter, [str(at + 1) for at in range(width)], None, first))
    cells = table.load_joined([1] * has_side + [0] * size)
    if table.num_rows != size:
        return None
    is_named_twice = has_top and has_side
    if not (sure or is_named_twice or (cells[0].are_numbers() | (cells[0].initials() == 0)).all()):
        return None
    values = parse_numbers(
        cells[0],
        "the entry",
        lambda place, cause: table.blame(place // size, cause),
        decimal=request.decimal,
        comma_is_usual=delimiter == ";",
        missing=blank,
    ).reshape(size, size)
    names = unify_ids(*([Cells(top[-size:])] * has_top), *cells[1:])
    if not (judge is None or is_named_twice or judge(values, names[0] if names else None)):
        return None
    if not names:
        return Square(values, None, table.line)
    if len(set(names[0].tolist())) < size:
        raise FormatError(path, lines[0][0], "two columns or rows of the matrix have the same name")
    order = Nodes.of(names[0], names[0], None)
    places, columns = order.find_all(names[-1]), order.find_all(names[0])
    if sorted(places.tolist()) != sorted(columns.tolist()):
        if not sure and top[0]:
            return None
        row = int(places.argmin())
        raise table.blame(
            row, f"the rows of a matrix must have the names of its columns, unlike {show(names[-1][row])}"
        )
    sorted_rows = np.argsort(places)[columns]
    return Square(values[sorted_rows], names[0], lambda row: table.line(sorted_rows.item(row)))


def _looks_square(path: Path, values: Floats) -> bool:
    """Few columns of numbers could as well be a list of edges."""
    size, diagonal = len(values), values.diagonal()
    if size > 8 or size == 2 or not np.all((diagonal == 0) | np.isinf(diagonal)):
        return size > 8
    if size == 3:
        is_matrix = np.array_equal(values, values.T) or bool(np.isinf(values[:, :2]).any())
        meanings = ("a list of edges", "an adjacency matrix")
        warn_of_guess(f"{path} is taken as {meanings[is_matrix]}, and could be {meanings[not is_matrix]}; {_ADVICE}")
        return is_matrix
    return True


def _edges(path: Path, square: Square, request: Request) -> Edges:
    values, names = square.values, np.arange(len(square.values)) if square.names is None else square.names
    rows, columns = np.nonzero((values != 0) & (values < math.inf))
    weights = values[rows, columns] if wants_weights(path, request) else None
    return Edges(names[rows], names[columns], weights, keywords={"nodes": names})
