"""Trips as a matrix with a row per origin. The network's own ids tell it from a list of pairs."""

from __future__ import annotations

import functools
import itertools
import math
import re
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ..._base.errors import FormatError, listing, show
from ..._base.guess import warn_of_guess
from ..._base.types import Floats, Ids
from ..._native import Cells
from ..._network.layout import Layout
from ..formats import matrix
from ..names import likely_ends, plain
from ..options import Request
from ..sources.cells import as_labels, is_number, parse_numbers
from ..sources.delimited import Table, first_lines
from ..sources.dialect import Dialect, is_comment, likely_delimiter, split_line
from .pairs import Pairs, match_ids

_FORMAT = "format= (--demand-format)"
_TOTAL = re.compile(r"(grand|row|col|column)?(totals?|sums?)|all|productions?|attractions?")


class _Matrix(NamedTuple):
    values: Floats
    origins: Ids
    destinations: Ids
    #: The line of a row.
    line: Callable[[int], int]


class _Known:
    """The ids that a matrix may have beside it."""

    def __init__(self, ids: Ids) -> None:
        self.ids, self._texts = ids, set(map(str, ids.tolist()))

    def __contains__(self, cell: object) -> bool:
        return str(cell) in self._texts or str(cell).removesuffix(".0") in self._texts

    def share(self, cells: Iterable[Any]) -> float:
        return float(np.mean([cell in self for cell in cells] or 0))


def read_if_one(
    path: Path, text: bytes, layout: Layout, request: Request, kind: str | None
) -> tuple[Pairs, Floats] | None:
    """The pairs with some trips, and those. None if the table is more likely a list."""
    zones = layout.zone_ids()
    known = _Known(zones if len(zones) and kind != "nodes" else layout.nodes.ids)
    if (found := _with_both_names(path, text, known, request) or _square(path, text, known, request)) is None:
        return None
    rows, columns = np.nonzero(found.values)
    volumes, ends = found.values[rows, columns], (found.origins[rows], found.destinations[columns])

    def line(pair: int) -> int:
        return found.line(rows.item(pair))

    if (pair := first_bad(volumes)) is not None:
        trip = f"from {show(ends[0][pair])} to {show(ends[1][pair])}"
        raise FormatError(path, line(pair), f"the volume {trip} is {volumes[pair]:g}; it must be 0 or more, and finite")
    return match_ids(path, layout, ends, ["zone"] * 2, line, kind), volumes


def first_bad(volumes: Floats) -> int | None:
    is_good = (volumes >= 0) & (volumes < math.inf)
    return None if is_good.all() else int(is_good.argmin())


def _with_both_names(path: Path, text: bytes, known: _Known, request: Request) -> _Matrix | None:
    """With ids above and beside it, of any shape. Titles, totals and notes may stand around it."""
    lines = [line for line in first_lines(text) if not is_comment(line[1])]
    delimiter = request.delimiter or likely_delimiter([line for _, line in lines[-20:]])
    rows = [split_line(line, delimiter, keep_empty=True) for _, line in lines[:12]]
    for at, (top, below) in enumerate(itertools.pairwise(rows)):
        corner = next((column for column, cell in enumerate(below) if cell), 0)
        names = {column: cell for column, cell in enumerate(top) if column > corner and cell}
        names = {column: cell for column, cell in names.items() if cell in known or not _TOTAL.fullmatch(plain(cell))}
        if len(names) > 1 and len(below) == len(top) and known.share(names.values()) > 0.5 and below[corner] in known:
            # Under a number, ids beside the rows must bear it out: the table could be trips alone, or a list.
            sides = [row[corner] for row in rows[at + 1 :] if len(row) > corner]
            is_mirrored = sides == list(names.values())[: len(sides)] and len(sides) >= min(len(names), 8) > 2
            if is_mirrored if is_number(top[corner]) else top[corner] not in known:
                dialect = Dialect(delimiter, [str(column + 1) for column in range(len(top))], None, lines[at + 1][0])
                table = Table(path, text, request, dialect=dialect)
                for column in range(corner + 1, len(top)):
                    if not top[column] and any(map(is_number, table.sample(column))):
                        raise FormatError(path, lines[at][0], f"column {column + 1} has trips, and no id above them")
                return _read_body(table, corner, names, known, request)
        if likely_ends(top) or sum(cell in known or is_number(cell) for cell in top) > 1:
            break
    return None


def _read_body(table: Table, corner: int, names: dict[int, str], known: _Known, request: Request) -> _Matrix:
    wanted = [0 if column in names else 1 if column == corner else None for column in range(len(table.header.names))]
    (cells, sides), width = table.load_joined(wanted), len(names)
    is_filled = cells.initials().reshape(-1, width).any(axis=1)
    is_kept = [side in known or not _TOTAL.fullmatch(plain(side)) for side in sides.strings()]
    rows = np.flatnonzero(is_filled & np.array(is_kept, bool))
    values = parse_numbers(
        cells.take((rows[:, None] * width + np.arange(width)).ravel()),
        "the entry",
        lambda place, cause: table.blame(rows.item(place // width), cause),
        decimal=request.decimal,
        comma_is_usual=table.dialect.delimiter == ";",
        missing=request.missing_weight or 0,
    )
    origins, destinations = (as_labels(side, loose=True) for side in (sides.take(rows), Cells(list(names.values()))))
    for ids, what in ((origins, "rows"), (destinations, "columns")):
        distinct, counts = np.unique(ids, return_counts=True)
        if (counts > 1).any():
            raise table.header.refuse(f"two {what} of the matrix have the id {show(distinct[counts.argmax()])}")
    return _Matrix(values.reshape(-1, width), origins, destinations, lambda row: table.line(rows.item(row)))


def _square(path: Path, text: bytes, known: _Known, request: Request) -> _Matrix | None:
    blank = request.missing_weight or 0
    if request.format == "matrix":
        square = matrix.read_square(path, text, request, blank)
    elif found := matrix.find_square(path, text, request, blank, functools.partial(_is_matrix, path, known)):
        square = found
    else:
        return None
    values, names = square.values, square.names
    if names is None:
        names, advice = known.ids, "put their ids above and beside it"
        if len(values) != len(names):
            sizes = f"{len(values):,} rows without names, and the network has {len(names):,} zones or nodes"
            raise FormatError(path, None, f"the matrix has {sizes}; {advice}")
        if request.format is None and any(side.tolist() == names.tolist() for side in (values[0], values[:, 0])):
            warn_of_guess(f"{path}: its first row or column is taken as trips, and could be the zones; {advice}")
        if names.dtype == object:
            warn_of_guess(f"{path}: its rows are taken as the zones {listing(names, 3)}; {advice}")
    return _Matrix(values, names, names, square.line)


def _is_matrix(path: Path, known: _Known, values: Floats, names: Ids | None) -> bool:
    """A few rows of a few numbers could as well be a list of pairs."""
    size = len(values)
    if size > (3 if names is None else 4):
        return names is None or known.share(names.tolist()) > 0.5
    if size != len(known.ids) or (names is not None and known.share(names.tolist()) < 1):
        return False
    is_like_pairs = (
        size + (names is not None) > 2 and known.share(values[:, : 2 if names is None else 1].ravel().tolist()) > 0.7
    )
    if is_like_pairs:
        warn_of_guess(f"{path} is taken as a list of pairs, and could be a matrix; {_FORMAT} settles it")
    return not is_like_pairs
