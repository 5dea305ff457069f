"""Reads trips from a matrix, which has a row per origin and a column per destination.

Nothing in a CSV file says whether it is a matrix or a list of pairs, so the network's own ids decide. Two layouts are
tried, in this order:

1. Ids stand both above and beside the trips. The matrix may have any shape, with titles, totals and notes around it.
2. The trips form a square, which `sources/square.py` finds. It may have no ids at all.
"""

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
from ..sources.square import Square, find_square, read_square
from .ids import Pairs, match_ids

#: What a row or a column of totals is called.
_NAME_OF_TOTALS = re.compile(r"(grand|row|col|column)?(totals?|sums?)|all|productions?|attractions?")
#: What the column with the rows' ids is called. The look-behind at the end rules out an empty name.
_NAME_OF_IDS = re.compile(r"unnamed\d+|x|index|(zone|taz|node|origin|orig|from|o)?(zone|taz|node)?(id|no)?(?<=.)")

#: Cells are taken as a matrix's ids if the network knows more than this share of them. Asking for all would hide a
#: misspelt id behind an error about a list.
_KNOWN_SHARE_OF_MATRIX = 0.5
#: A small square is taken as a list if the network knows more than this share of the cells that would be its ends.
_KNOWN_SHARE_OF_LIST = 0.7
#: A square with more rows than these is too wide for a usual list of pairs, and needs less evidence to be a matrix.
_SMALL_SQUARE_WITHOUT_IDS = 3
_SMALL_SQUARE_WITH_IDS = 4
#: Where the corner holds a number, the ids beside the rows must repeat those above. Fewer ids than the first number
#: could agree by chance. The second number is enough, and fits in the few rows that `Grid.top_rows` gives.
_FEWEST_REPEATED_IDS = 3
_ENOUGH_REPEATED_IDS = 8

#: Among fewer rows than this, a row that equals the sum of the others is merely a copy, and no total.
_FEWEST_ROWS_WITH_TOTAL = 3
#: Among fewer rows than this, a row may equal the sum by chance. So a row whose id is a number stays.
_FEWEST_ROWS_WITH_NUMBERED_TOTAL = 5
#: The relative errors that rounding may leave in each total, and in the grand total.
_TOTAL_TOLERANCE = 0.001
_GRAND_TOTAL_TOLERANCE = 0.01


class _TripMatrix(NamedTuple):
    volumes: Floats
    #: The id of each row.
    origins: Ids
    #: The id of each column.
    destinations: Ids
    #: Gives the line of the file on which a row stands.
    line: Callable[[int], int]


class _KnownIds:
    """The network's zones or nodes, which a matrix may have as its ids. `cell in known` compares them as text."""

    def __init__(self, ids: Ids) -> None:
        self.ids = ids
        self._texts = set(map(str, ids.tolist()))

    def __contains__(self, cell: object) -> bool:
        text = str(cell)
        return text in self._texts or text.removesuffix(".0") in self._texts

    def share(self, cells: Iterable[Any]) -> float:
        """The share of the cells that are known ids, from 0 to 1."""
        is_known = [cell in self for cell in cells]
        if not is_known:
            return 0.0
        return is_known.count(True) / len(is_known)

    def names_totals(self, cell: str) -> bool:
        """Whether the cell is a word such as "Total", and no zone or node has that id."""
        return cell not in self and _NAME_OF_TOTALS.fullmatch(plain(cell)) is not None


def read_if_matrix(grid: Grid, network: Network) -> tuple[Pairs, Floats] | None:
    """The pairs that have some trips, and their volumes. Returns None if the file is more likely a list of pairs."""
    file = grid.file
    zones = network.layout.zone_ids()
    expects_zones = len(zones) > 0 and file.options.pairs_are != "nodes"
    known = _KnownIds(zones if expects_zones else network.layout.nodes.ids)

    matrix = _read_with_ids_on_both_sides(grid, known)
    if matrix is None:
        matrix = _read_as_square(grid, known)
    if matrix is None:
        return None
    choice = f"it is read as a matrix from {len(matrix.origins):,} rows to {len(matrix.destinations):,} columns"
    file.decide(choice, "by its shape and its ids", format="pairs")
    return _as_pairs(file, network, matrix, id_kind="zone" if len(zones) else "node")


def _as_pairs(file: File, network: Network, matrix: _TripMatrix, id_kind: str) -> tuple[Pairs, Floats]:
    """Makes a pair of each entry that is not 0."""
    rows, columns = np.nonzero(matrix.volumes)
    volumes = matrix.volumes[rows, columns]
    origins = matrix.origins[rows]
    destinations = matrix.destinations[columns]

    def line(pair: int) -> int:
        return matrix.line(rows.item(pair))

    bad_pairs = bad_volumes(volumes)
    if len(bad_pairs):
        pair = int(bad_pairs[0])
        trip = f"from {show(origins[pair])} to {show(destinations[pair])}"
        raise file.refuse(f"the volume {trip} is {volumes[pair]:g}; it must be 0 or more, and finite", line(pair))

    all_ids = np.append(matrix.origins.astype(str), matrix.destinations.astype(str)).astype(object)
    pairs = match_ids(file, network, (origins, destinations), [id_kind, id_kind], line=line, zones=all_ids)
    return pairs, volumes


def _read_with_ids_on_both_sides(grid: Grid, known: _KnownIds) -> _TripMatrix | None:
    """Looks among the first rows for one that holds the ids of the columns, and reads the matrix below it."""
    rows = grid.top_rows()
    for position, (header, next_row) in enumerate(itertools.pairwise(rows)):
        id_column = _find_id_column(header, next_row)
        column_ids = _find_column_ids(header, id_column, known)
        if _heads_matrix(header, rows[position + 1 :], id_column, list(column_ids.values()), known):
            header_line, _ = grid.lines[position]
            first_line, _ = grid.lines[position + 1]
            table = grid.body(first_line, len(header))
            for column in range(id_column + 1, len(header)):
                if not header[column] and any(map(is_number, table.sample(column))):
                    raise grid.file.refuse(f"column {column + 1} has trips, and no id above them", header_line)
            return _read_body(table, id_column, column_ids, known)
        if not _may_be_title(header, known):
            break
    return None


def _find_id_column(header: list[str], next_row: list[str]) -> int:
    """The column with the ids of the rows. It is the first that is filled, unless that one only counts the rows.

    pandas and R write such a count under an empty name, from 0 or from 1.
    """
    first = next((column for column, cell in enumerate(next_row) if cell), 0)
    second = first + 1
    may_count_rows = second < len(header) and not header[first] and next_row[first] in ("0", "1")
    if may_count_rows and _NAME_OF_IDS.fullmatch(plain(header[second])):
        return second
    return first


def _find_column_ids(header: list[str], id_column: int, known: _KnownIds) -> dict[int, str]:
    """The id above each column of trips, by the column's position. Columns of totals are left out."""
    column_ids = {}
    for column in range(id_column + 1, len(header)):
        cell = header[column]
        if cell and not known.names_totals(cell):
            column_ids[column] = cell
    return column_ids


def _heads_matrix(
    header: list[str], rows_below: list[list[str]], id_column: int, column_ids: list[str], known: _KnownIds
) -> bool:
    """Whether `header` is the row of ids above a matrix. Its cell in `id_column` is the matrix's corner."""
    first_row = rows_below[0]
    if len(column_ids) < 2 or len(first_row) != len(header):
        return False
    if known.share(column_ids) <= _KNOWN_SHARE_OF_MATRIX:
        return False
    first_row_id = first_row[id_column]
    if first_row_id not in known and not known.names_totals(first_row_id):
        return False

    corner = header[id_column]
    if not is_number(corner):
        return corner not in known
    # A row that starts with a number could also be a row of trips, or of a list. It is a header only if the ids beside
    # the rows repeat the ids in it.
    row_ids = [row[id_column] for row in rows_below if len(row) > id_column]
    num_needed = min(len(column_ids), _ENOUGH_REPEATED_IDS)
    has_enough_ids = len(column_ids) >= _FEWEST_REPEATED_IDS and len(row_ids) >= num_needed
    return has_enough_ids and row_ids == column_ids[: len(row_ids)]


def _may_be_title(row: list[str], known: _KnownIds) -> bool:
    """Whether a matrix could still start below this row. It cannot below a list's header, or below a row of data."""
    if likely_ends(row):
        return False
    data_cells = [cell for cell in row if cell in known or is_number(cell)]
    return len(data_cells) <= 1


def _read_body(table: TextTable, id_column: int, column_ids: dict[int, str], known: _KnownIds) -> _TripMatrix:
    """Reads the rows below the header, and leaves out totals and rows without any entry."""
    trip_columns = list(column_ids)
    entries, id_cells = table.load_groups([trip_columns, [id_column]])
    # An empty cell has the initial 0.
    has_entries = entries.initials().reshape(-1, len(trip_columns)).any(axis=1)
    is_total = np.array(list(map(known.names_totals, id_cells.strings())), bool)
    rows = np.flatnonzero(has_entries & ~is_total)
    volumes = table.block(entries, rows, trip_columns, missing=table.options.missing_volume or 0)

    origin_cells = take(id_cells, rows)
    destination_cells = Cells(list(column_ids.values()))
    kept_rows = _rows_without_total(table, volumes, origin_cells, known, noun="row")
    kept_columns = _rows_without_total(table, volumes.T, destination_cells, known, noun="column")
    if volumes.shape != (len(kept_rows), len(kept_columns)):
        volumes = volumes[np.ix_(kept_rows, kept_columns)]
        rows = rows[kept_rows]

    origins = as_labels(take(origin_cells, kept_rows), loose=True)
    destinations = as_labels(take(destination_cells, kept_columns), loose=True)
    _refuse_repeated_ids(table, origins, noun="rows")
    _refuse_repeated_ids(table, destinations, noun="columns")
    return _TripMatrix(volumes, origins, destinations, line=lambda row: table.line(rows.item(row)))


def _refuse_repeated_ids(table: TextTable, ids: Ids, noun: str) -> None:
    distinct, counts = np.unique(ids, return_counts=True)
    if (counts > 1).any():
        raise table.refuse(f"two {noun} of the matrix have the id {show(distinct[counts.argmax()])}")


def _rows_without_total(table: TextTable, volumes: Floats, ids: Cells, known: _KnownIds, noun: str) -> Ints:
    """The positions of the rows, without a row of totals whose name did not give it away, such as "Summe".

    Such a row is the last or the first, has an id that the network does not know, and is the sum of the others.
    """
    num_rows = len(ids)
    rows = np.arange(num_rows)
    if num_rows < _FEWEST_ROWS_WITH_TOTAL:
        return rows
    for row in (num_rows - 1, 0):
        may_be_chance = num_rows < _FEWEST_ROWS_WITH_NUMBERED_TOTAL and is_number(ids[row])
        if ids[row] not in known and not may_be_chance and _is_sum_of_others(volumes, row):
            table.input.decide(f"the {noun} {show(ids[row])} is left out", "since it is the sum of the others")
            return np.delete(rows, row)
    return rows


def _is_sum_of_others(volumes: Floats, row: int) -> bool:
    """A row is the sum of the others if twice that row is the sum of all rows."""
    # Each entry may have been rounded by up to a half, and such errors add up like a random walk.
    rounding = 0.5 * len(volumes) ** 0.5
    if not np.allclose(2 * volumes[row], volumes.sum(axis=0), rtol=_TOTAL_TOLERANCE, atol=rounding):
        return False
    # Any row of small entries passes that test. The grand total tells them apart, since rounding evens out in it.
    return bool(np.isclose(2 * volumes[row].sum(), volumes.sum(), rtol=_GRAND_TOTAL_TOLERANCE))


def _read_as_square(grid: Grid, known: _KnownIds) -> _TripMatrix | None:
    """Reads a square whose rows and columns stand for the same zones."""
    file = grid.file
    blank = file.options.missing_volume or 0
    square: Square | None
    if file.options.format == "matrix":
        square = read_square(grid, blank)
    else:
        square = find_square(grid, blank, functools.partial(_is_square_a_matrix, file, known))
    if square is None:
        return None

    ids = square.names
    if ids is None:
        ids = known.ids
        _check_square_without_ids(file, square.values, ids)
    return _TripMatrix(square.values, origins=ids, destinations=ids, line=square.line)


def _check_square_without_ids(file: File, volumes: Floats, ids: Ids) -> None:
    """A square without ids takes the network's `ids` in order. This refuses a wrong size, and warns of likely slips."""
    repair = "put their ids above and beside it"
    if len(volumes) != len(ids):
        sizes = f"{len(volumes):,} rows without names, and the network has {len(ids):,} zones or nodes"
        raise file.refuse(f"the matrix has {sizes}; {repair}")
    if file.options.format is None:
        first_row = volumes[0].tolist()
        first_column = volumes[:, 0].tolist()
        if ids.tolist() in (first_row, first_column):
            choice = "its first row or column is taken as trips"
            file.doubt(choice, "and could be the zones", format="matrix", repair=f"if so, {repair}")
    # Numbered zones have a natural order, but named ones do not.
    if ids.dtype == object:
        file.doubt(f"its rows are taken as the zones {listing(ids, most=3)}", repair=repair)


def _is_square_a_matrix(file: File, known: _KnownIds, values: Floats, ids: Ids | None) -> bool:
    """Whether a square of numbers is meant as a matrix. `ids` are those above it or beside it, if it has any.

    A small square is in doubt: three rows of origin, destination and volume also form a square.
    """
    size = len(values)
    if ids is None:
        if size > _SMALL_SQUARE_WITHOUT_IDS:
            return True
        list_width = size
        list_ends = values[:, :2]
    else:
        known_share = known.share(ids.tolist())
        if size > _SMALL_SQUARE_WITH_IDS:
            return known_share > _KNOWN_SHARE_OF_MATRIX
        if known_share < 1:
            return False
        # In a list, ids beside the square would be the origins, and its first column the destinations.
        list_width = size + 1
        list_ends = values[:, :1]

    if size != len(known.ids):
        return False
    has_room_for_volumes = list_width > 2
    if has_room_for_volumes and known.share(list_ends.ravel().tolist()) > _KNOWN_SHARE_OF_LIST:
        file.doubt("it is taken as a list of pairs", "and could be a matrix", format=["pairs", "matrix"])
        return False
    return True
