"""Trips between pairs: a TNTP trip table, a table of pairs with a volume, or a zone-by-zone matrix."""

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
from . import matrix
from .ids import Pairs
from .pairs import end_columns, from_table, from_trip_table

FORMATS = ("pairs", "matrix")
#: As the volume, makes each row one trip, unless there is a column of that name.
ROWS = "rows"
#: Names of columns that describe a single trip, and so are no volumes.
_OF_ONE_TRIP = re.compile(
    r"(agent|trip|person|traveller|traveler|vehicle|tour|household|hh)id"
    r"|(dep|depart|departure|start)?(hour|hr|minute|quarter|period|day|weekday|week|month|year)"
)


def read_trips(file: File, network: Network) -> tuple[Pairs, Floats]:
    """The pairs, and the volume of each."""
    options = file.options
    if file.is_parquet:
        if options.format == "matrix":
            raise file.refuse("a Parquet file must list pairs; save a matrix as CSV")
        return _from_list(ParquetTable(file), network)
    is_tntp, names_columns = tntp.is_tntp(file), options.names_ends or options.volume is not None
    if options.format == "matrix" and options.pairs_are == "places":
        raise QueryError("a matrix holds zones or nodes, and not places")
    if names_columns and (is_tntp or options.format == "matrix"):
        raise QueryError(f"{file.path} is a {'TNTP trip table' if is_tntp else 'matrix'}, which has no columns to name")
    if is_tntp:
        return from_trip_table(file, network)
    grid = Grid(file)
    may_be_matrix = not names_columns and options.format != "pairs" and options.pairs_are != "places"
    if may_be_matrix and (found := matrix.read_if_one(grid, network)) is not None:
        return found
    return _from_list(grid.table(), network)


def _from_list(table: Table, network: Network) -> tuple[Pairs, Floats]:
    ends = end_columns(table)
    column = _volume_column(table, ends)
    pairs = from_table(table, network, ends, other_columns=[column])
    if column is None:
        return pairs, np.ones(len(pairs.sources))
    name, missing = table.name(column), table.options.missing_volume
    try:
        volumes: Floats = table.numbers(column, math.nan if missing is None else missing)
    except FormatError:
        raise
    except GraphError as error:
        raise table.refuse(f"the {name} must be numbers: {error}") from None
    if len(bad := bad_volumes(volumes)):
        row = int(bad[0])
        if math.isnan(volumes[row]):
            advice = f"if that means no trips, set {table.input.spell(missing_volume=0)}"
            raise table.blame(row, f"the {name} is empty or NaN; {advice}")
        raise table.blame(row, f"the {name} is {volumes[row]:g}; it must be 0 or more, and finite")
    return pairs, volumes


def _volume_column(table: Table, ends: tuple[int, ...]) -> int | None:
    """None if each row is one trip."""
    input, wanted, option = table.input, table.options.volume, table.input.spell(volume=...)
    if wanted == ROWS and table.find(ROWS) is None:
        input.decide("each row is one trip", AS_GIVEN)
        return None
    if wanted is not None:
        column = table.need(wanted)
        if column in ends:
            raise table.refuse(f"{table.name(column)} holds one end of each pair, so it cannot be {option} too")
        input.decide(f"the volume is {table.name(column)}", AS_GIVEN)
        return column
    free = [at for at in range(len(table.names)) if at not in ends]
    named = [at for at in usual_volumes(table.names) if at in free]
    costs = [at for at in likely_weights(table.names) if plain(table.names[at]) != "weight"]
    others = (at for at in free if at not in costs and not is_no_weight(table.names[at]) and table.is_numeric(at))
    choices = named or list(others)
    advice = f"name one with {option}, or set {input.spell(volume=ROWS)} if each row is one trip"
    if len(choices) > 1:
        raise table.refuse(f"the volume could be any of {table.listing(choices)}; {advice}")
    if not choices or _OF_ONE_TRIP.fullmatch(plain(table.names[choices[0]])):
        raise table.refuse(f"no column holds the trips; {advice}; found: {listing(table.names)}")
    [column] = choices
    if named or not table.has_header:
        input.decide(f"the volume is {table.name(column)}", "by its name" if named else "by its place", volume=...)
    else:
        evidence = "as the only other column of numbers"
        input.doubt(f"{table.name(column)} is taken as the volume", evidence, volume=[table.names[column], ROWS])
    return column
