"""Trips as a matrix with a row per origin. The network's own ids tell it from a list of pairs."""

from __future__ import annotations

import functools
import itertools
import re
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

import numpy as np

from ..._base.errors import listing, show
from ..._base.types import Floats, Ids, Ints
from ..._native import Cells
from ..._network.assembly import Network
from ..._search.assign import bad_volumes
from ..names import likely_ends, plain
from ..sources.cells import as_labels, is_number, take
from ..sources.delimited import Grid, TextTable
from ..sources.file import File
from ..sources.square import find_square, read_square
from .ids import Pairs, match_ids

_TOTAL = re.compile(r"(grand|row|col|column)?(totals?|sums?)|all|productions?|attractions?")
_OF_IDS = re.compile(r"unnamed\d+|x|index|(zone|taz|node|origin|orig|from|o)?(zone|taz|node)?(id|no)?(?<=.)")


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

    def is_total(self, cell: str) -> bool:
        return cell not in self and _TOTAL.fullmatch(plain(cell)) is not None


def read_if_one(grid: Grid, network: Network) -> tuple[Pairs, Floats] | None:
    """The pairs with some trips, and those. None if the table is more likely a list."""
    file, zones = grid.file, network.layout.zone_ids()
    known = _Known(zones if len(zones) and file.options.pairs_are != "nodes" else network.layout.nodes.ids)
    if (found := _with_both_names(grid, known) or _square(grid, known)) is None:
        return None
    choice = f"it is read as a matrix from {len(found.origins):,} rows to {len(found.destinations):,} columns"
    file.decide(choice, "by its shape and its ids", format="pairs")
    rows, columns = np.nonzero(found.values)
    volumes, ends = found.values[rows, columns], (found.origins[rows], found.destinations[columns])

    def line(pair: int) -> int:
        return found.line(rows.item(pair))

    if len(bad := bad_volumes(volumes)):
        pair = int(bad[0])
        trip = f"from {show(ends[0][pair])} to {show(ends[1][pair])}"
        raise file.refuse(f"the volume {trip} is {volumes[pair]:g}; it must be 0 or more, and finite", line(pair))
    named = np.append(found.origins.astype(str), found.destinations.astype(str)).astype(object)
    return match_ids(file, network, ends, ["zone" if len(zones) else "node"] * 2, line, named), volumes


def _with_both_names(grid: Grid, known: _Known) -> _Matrix | None:
    """With ids above and beside it, of any shape. Titles, totals and notes may stand around it."""
    rows = grid.top_rows()
    for at, (top, below) in enumerate(itertools.pairwise(rows)):
        corner = _corner(top, below)
        names = {
            column: cell for column, cell in enumerate(top) if column > corner and cell and not known.is_total(cell)
        }
        starts_rows = len(below) > corner and (below[corner] in known or known.is_total(below[corner]))
        if len(names) > 1 and len(below) == len(top) and known.share(names.values()) > 0.5 and starts_rows:
            # Under a number, ids beside the rows must bear it out: the table could be trips alone, or a list.
            sides = [row[corner] for row in rows[at + 1 :] if len(row) > corner]
            is_mirrored = sides == list(names.values())[: len(sides)] and len(sides) >= min(len(names), 8) > 2
            if is_mirrored if is_number(top[corner]) else top[corner] not in known:
                table = grid.body(grid.lines[at + 1][0], len(top))
                for column in range(corner + 1, len(top)):
                    if not top[column] and any(map(is_number, table.sample(column))):
                        raise grid.file.refuse(
                            f"column {column + 1} has trips, and no id above them", grid.lines[at][0]
                        )
                return _read_body(table, corner, names, known)
        if likely_ends(top) or sum(cell in known or is_number(cell) for cell in top) > 1:
            break
    return None


def _corner(top: list[str], below: list[str]) -> int:
    """The column of the rows' ids: the first, unless that only numbers the rows, as pandas and R do."""
    first = next((column for column, cell in enumerate(below) if cell), 0)
    has_numbers = len(top) > first + 1 and not top[first] and below[first] in ("0", "1")
    return first + 1 if has_numbers and _OF_IDS.fullmatch(plain(top[first + 1])) else first


def _read_body(table: TextTable, corner: int, names: dict[int, str], known: _Known) -> _Matrix:
    """The ids of the rows are in the column `corner`, and `names` has the id of each column of trips."""
    entries, sides = table.load_groups([names, [corner]])
    is_filled = entries.initials().reshape(-1, len(names)).any(axis=1)
    rows = np.flatnonzero(is_filled & ~np.array(list(map(known.is_total, sides.strings())), bool))
    values = table.block(entries, rows, list(names), table.options.missing_volume or 0)
    row_ids, column_ids = take(sides, rows), Cells(list(names.values()))
    kept_rows = _without_sums(table, values, row_ids, known, "row")
    kept_columns = _without_sums(table, values.T, column_ids, known, "column")
    if values.shape != (len(kept_rows), len(kept_columns)):
        values, rows = values[np.ix_(kept_rows, kept_columns)], rows[kept_rows]
    origins = as_labels(take(row_ids, kept_rows), loose=True)
    destinations = as_labels(take(column_ids, kept_columns), loose=True)
    for ids, what in ((origins, "rows"), (destinations, "columns")):
        distinct, counts = np.unique(ids, return_counts=True)
        if (counts > 1).any():
            raise table.refuse(f"two {what} of the matrix have the id {show(distinct[counts.argmax()])}")
    return _Matrix(values, origins, destinations, lambda row: table.line(rows.item(row)))


def _without_sums(table: TextTable, values: Floats, ids: Cells, known: _Known, what: str) -> Ints:
    """The rows, but for a first or last one whose id is unknown, and which is the sum of the others."""
    rows = np.arange(len(ids))
    for row in (len(ids) - 1, 0) if len(ids) > 2 else ():
        # Each number may have been rounded, but that evens out in the grand total.
        is_sum = np.allclose(2 * values[row], values.sum(axis=0), rtol=0.001, atol=0.5 * len(ids) ** 0.5)
        is_sum &= bool(np.isclose(2 * values[row].sum(), values.sum(), rtol=0.01))
        if ids[row] not in known and is_sum and (len(ids) > 4 or not is_number(ids[row])):
            table.input.decide(f"the {what} {show(ids[row])} is left out", "since it is the sum of the others")
            return np.delete(rows, row)
    return rows


def _square(grid: Grid, known: _Known) -> _Matrix | None:
    file, blank = grid.file, grid.file.options.missing_volume or 0
    if file.options.format == "matrix":
        square = read_square(grid, blank)
    elif (found := find_square(grid, blank, functools.partial(_is_matrix, file, known))) is not None:
        square = found
    else:
        return None
    if square.names is not None:
        return _Matrix(square.values, square.names, square.names, square.line)
    values, names, repair = square.values, known.ids, "put their ids above and beside it"
    if len(values) != len(names):
        sizes = f"{len(values):,} rows without names, and the network has {len(names):,} zones or nodes"
        raise file.refuse(f"the matrix has {sizes}; {repair}")
    if file.options.format is None and names.tolist() in (values[0].tolist(), values[:, 0].tolist()):
        choice = "its first row or column is taken as trips"
        file.doubt(choice, "and could be the zones", format="matrix", repair=f"if so, {repair}")
    if names.dtype == object:
        file.doubt(f"its rows are taken as the zones {listing(names, 3)}", repair=repair)
    return _Matrix(values, names, names, square.line)


def _is_matrix(file: File, known: _Known, values: Floats, names: Ids | None) -> bool:
    """A few rows of a few numbers could as well be a list of pairs."""
    size = len(values)
    if size > (3 if names is None else 4):
        return names is None or known.share(names.tolist()) > 0.5
    if size != len(known.ids) or (names is not None and known.share(names.tolist()) < 1):
        return False
    # As a list, its first two columns would be ids.
    width, would_be_ids = (size, values[:, :2]) if names is None else (size + 1, values[:, :1])
    if width > 2 and known.share(would_be_ids.ravel().tolist()) > 0.7:
        file.doubt("it is taken as a list of pairs", "and could be a matrix", format=["pairs", "matrix"])
        return False
    return True
