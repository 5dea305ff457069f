"""Reads demand, which is pairs with a volume of trips each, for traffic assignment.

The file is a TNTP trip table, a zone-by-zone matrix, or a list with a row per pair. This module tells them apart, and
finds the volumes in a list.
"""

from __future__ import annotations

import math
import re

import numpy as np

from ..._base.errors import FormatError, GraphError, QueryError, listing
from ..._base.types import Floats
from ..._network.assembly import Network
from ..._search.assign import bad_volumes
from ..formats import tntp
from ..input import AS_GIVEN
from ..names import is_no_weight, likely_weights, plain, usual_volumes
from ..sources.delimited import Grid
from ..sources.file import File
from ..sources.parquet import ParquetTable
from ..sources.table import Table
from .ids import Pairs
from .matrix import read_if_matrix
from .pairs import end_columns, from_table, from_trip_table

FORMATS = ("pairs", "matrix")
#: The user gives this word in place of a column of volumes to make each row one trip. A column of that name wins.
_ROWS = "rows"
#: Names of columns that describe a single trip, such as `person_id` or `dep_hour`. Their numbers are no volumes.
_DETAIL_OF_ONE_TRIP = re.compile(
    r"(agent|trip|person|traveller|traveler|vehicle|tour|household|hh)id"
    r"|(dep|depart|departure|start)?(hour|hr|minute|quarter|period|day|weekday|week|month|year)"
)


def read_trips(file: File, network: Network) -> tuple[Pairs, Floats]:
    """The pairs in a file of demand, and the volume of each."""
    options = file.options
    if file.is_parquet:
        if options.format == "matrix":
            raise file.refuse("a Parquet file must list pairs; save a matrix as CSV")
        return _from_list(ParquetTable(file), network)

    is_tntp = tntp.is_tntp(file)
    user_named_columns = options.names_ends or options.volume is not None
    if options.format == "matrix" and options.pairs_are == "places":
        raise QueryError("a matrix holds zones or nodes, and not places")
    if user_named_columns and (is_tntp or options.format == "matrix"):
        kind = "TNTP trip table" if is_tntp else "matrix"
        raise QueryError(f"{file.path} is a {kind}, which has no columns to name")
    if is_tntp:
        return from_trip_table(file, network)

    grid = Grid(file)
    must_be_list = user_named_columns or options.format == "pairs" or options.pairs_are == "places"
    if not must_be_list:
        trips = read_if_matrix(grid, network)
        if trips is not None:
            return trips
    return _from_list(grid.table(), network)


def _from_list(table: Table, network: Network) -> tuple[Pairs, Floats]:
    ends = end_columns(table)
    volume_column = _choose_volume_column(table, ends)
    pairs = from_table(table, network, ends, other_columns=[volume_column])
    if volume_column is None:
        return pairs, np.ones(len(pairs.sources))
    return pairs, _read_volumes(table, volume_column)


def _read_volumes(table: Table, column: int) -> Floats:
    """The numbers in a column, each of which must be finite and 0 or more."""
    name = table.name(column)
    missing = table.options.missing_volume
    try:
        volumes: Floats = table.numbers(column, missing=math.nan if missing is None else missing)
    except FormatError:
        # This kind of `GraphError` already names the file and the fault.
        raise
    except GraphError as error:
        raise table.refuse(f"the {name} must be numbers: {error}") from None

    bad_rows = bad_volumes(volumes)
    if len(bad_rows):
        row = int(bad_rows[0])
        if math.isnan(volumes[row]):
            advice = f"if that means no trips, set {table.input.spell(missing_volume=0)}"
            raise table.blame(row, f"the {name} is empty or NaN; {advice}")
        raise table.blame(row, f"the {name} is {volumes[row]:g}; it must be 0 or more, and finite")
    return volumes


def _choose_volume_column(table: Table, ends: tuple[int, ...]) -> int | None:
    """The column of volumes, or None if each row is one trip."""
    wanted = table.options.volume
    if wanted is None:
        return _detect_volume_column(table, ends)
    if wanted == _ROWS and table.find(_ROWS) is None:
        table.input.decide("each row is one trip", AS_GIVEN)
        return None
    column = table.need(wanted)
    if column in ends:
        option = table.input.spell(volume=...)
        raise table.refuse(f"{table.name(column)} holds one end of each pair, so it cannot be {option} too")
    table.input.decide(f"the volume is {table.name(column)}", AS_GIVEN)
    return column


def _detect_volume_column(table: Table, ends: tuple[int, ...]) -> int:
    """The only column with a name such as `trips`, or else the only column of numbers that could be volumes."""
    input = table.input
    named_as_volumes = [column for column in usual_volumes(table.names) if column not in ends]
    candidates = named_as_volumes or _other_numeric_columns(table, ends)

    advice = f"name one with {input.spell(volume=...)}, or set {input.spell(volume=_ROWS)} if each row is one trip"
    if len(candidates) > 1:
        raise table.refuse(f"the volume could be any of {table.listing(candidates)}; {advice}")
    if not candidates or _DETAIL_OF_ONE_TRIP.fullmatch(plain(table.names[candidates[0]])):
        raise table.refuse(f"no column holds the trips; {advice}; found: {listing(table.names)}")

    [column] = candidates
    name = table.name(column)
    if named_as_volumes:
        input.decide(f"the volume is {name}", "by its name", volume=...)
    elif not table.has_header:
        input.decide(f"the volume is {name}", "by its place", volume=...)
    else:
        evidence = "as the only other column of numbers"
        input.doubt(f"{name} is taken as the volume", evidence, volume=[table.names[column], _ROWS])
    return column


def _other_numeric_columns(table: Table, ends: tuple[int, ...]) -> list[int]:
    """The columns of numbers, apart from the ends and from those whose names mean a cost, an id or the like."""
    # In a table of trips, a column called "weight" may well say how many trips a row stands for.
    costs = [column for column in likely_weights(table.names) if plain(table.names[column]) != "weight"]
    numeric = []
    for column, name in enumerate(table.names):
        has_other_meaning = column in ends or column in costs or is_no_weight(name)
        if not has_other_meaning and table.is_numeric(column):
            numeric.append(column)
    return numeric
