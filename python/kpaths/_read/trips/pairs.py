"""Reads origin-destination pairs from a table or a TNTP trip table.

A table gives the ends of its trips either in two columns of ids, or in four columns of coordinates.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence

import numpy as np

from ..._base.errors import listing
from ..._base.types import Floats
from ..._network.assembly import Network
from ..._network.nearest import first_unusable
from ..formats import tntp
from ..meaning.ends import choose_ends
from ..names import likely_ends, place_columns
from ..sources.delimited import Grid
from ..sources.file import File
from ..sources.parquet import ParquetTable
from ..sources.table import Table
from .ids import Pairs, match_ids
from .places import Located, Locator

#: Places take this many columns: the x and y of the start, and then those of the end.
_NUM_PLACE_COLUMNS = 4


def read_pairs(file: File, network: Network) -> Pairs:
    """The pairs in a file. Any volumes in it are ignored."""
    if tntp.is_tntp(file):
        pairs, _ = from_trip_table(file, network)
        return pairs
    table = ParquetTable(file) if file.is_parquet else Grid(file).table()
    return from_table(table, network, end_columns(table))


def from_trip_table(file: File, network: Network) -> tuple[Pairs, Floats]:
    """The pairs of a TNTP trip table that have some trips, and their volumes."""
    layout = network.layout
    origins, destinations, flows, lines, num_zones = tntp.read_trips(file, len(layout.zone_ids()))
    file.decide("it is read as a TNTP trip table", "by its contents")
    # TNTP numbers its zones from 1. A damaged file may state far more of them than the network has nodes.
    last_zone = min(num_zones, layout.nodes.topology.num_nodes)
    zones = np.arange(1, last_zone + 1, dtype=np.int64)
    pairs = match_ids(file, network, (origins, destinations), ["zone", "zone"], line=lines.item, zones=zones)
    return pairs, flows


def end_columns(table: Table) -> tuple[int, ...]:
    """Chooses the columns that hold the ends of the trips: two of ids, or four of coordinates."""
    places = _find_place_columns(table)
    if table.options.pairs_are == "places":
        if places is None or table.options.names_ends:
            example = "columns such as from_x, from_y, to_x and to_y, or from_lon and so on, which no option names"
            raise table.refuse(f"places need {example}; found: {listing(table.names)}")
    elif places is None or _prefers_ids(table, places):
        return choose_ends(table, "trips")

    choice = f"trips go from the place in {table.listing(places[:2])} to that in {table.listing(places[2:])}"
    table.input.decide(choice, "by their names" if table.has_header else "by their places")
    return places


def _find_place_columns(table: Table) -> tuple[int, ...] | None:
    """The columns that would hold places, if the table has any. Without a header they are the first four."""
    if table.has_header:
        return place_columns(table.names)
    if len(table.names) >= _NUM_PLACE_COLUMNS:
        return tuple(range(_NUM_PLACE_COLUMNS))
    return None


def _prefers_ids(table: Table, places: tuple[int, ...]) -> bool:
    """Whether to read ids from a table that could hold places, when the user has not asked for places.

    Places are taken only if the header names them, and names no columns of ids beside them.
    """
    user_asked_for_ids = table.options.pairs_are is not None or table.options.names_ends
    if user_asked_for_ids or not table.has_header:
        return True
    return any(set(pair).isdisjoint(places) for pair in likely_ends(table.names))


def from_table(
    table: Table, network: Network, columns: Sequence[int], other_columns: Iterable[int | None] = ()
) -> Pairs:
    """The pairs in the `columns` that `end_columns` chose.

    A table is read in one pass, so the caller must name any `other_columns` that it will ask for later.
    """
    table.load([*columns, *other_columns])
    if len(columns) == _NUM_PLACE_COLUMNS:
        return _from_places(table, network, columns)
    names = [table.names[column] for column in columns]
    return match_ids(table.input, network, table.ends(*columns), names, line=table.line)


def _from_places(table: Table, network: Network, columns: Sequence[int]) -> Pairs:
    # Each row of the table becomes two places: its start, and then its end.
    places = np.column_stack([table.numbers(column, missing=math.nan) for column in columns]).reshape(-1, 2)
    unusable = first_unusable(places)
    if unusable is not None:
        side = "start" if unusable % 2 == 0 else "end"
        raise table.blame(unusable // 2, f"the {side} has an empty or infinite coordinate")

    located = Locator(network).locate(places)
    _record_moves(table, located)
    _doubt_far_places(table, located)
    return Pairs(sources=located.nodes[0::2], targets=located.nodes[1::2], line=table.line)


def _record_moves(table: Table, located: Located) -> None:
    """Tells the user how far the places lie from their nodes."""
    if len(located.nodes):
        median = located.format_distance(float(np.median(located.distances)))
        greatest = located.format_distance(located.distances.max())
        subject = "each place, as longitude and latitude," if located.is_converted.any() else "each place"
        table.input.decide(f"{subject} was moved to a node: half by up to {median}, and none by over {greatest}")
    num_moved = np.count_nonzero(located.is_moved)
    if num_moved:
        table.input.decide(f"{num_moved:,} of the places passed over a nearer node, from which their trip has no path")


def _doubt_far_places(table: Table, located: Located) -> None:
    """Warns of places that are far from their nodes, with the first as an example."""
    num_far = np.count_nonzero(located.is_far)
    if not num_far:
        return
    place = int(located.is_far.argmax())
    row = place // 2
    line = table.line(row)
    where = f"line {line}" if line else f"row {row}"
    distance = located.format_distance(located.distances[place])
    table.input.doubt(
        f"{num_far:,} of {len(located.nodes):,} places are far from any node",
        f"such as the one on {where}, by {distance}",
        repair=located.advice(place),
    )
