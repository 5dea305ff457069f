"""Origin-destination pairs from a table or a TNTP trip table."""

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
from .places import Locator


def read_pairs(file: File, network: Network) -> Pairs:
    if tntp.is_tntp(file):
        return from_trip_table(file, network)[0]
    table = ParquetTable(file) if file.is_parquet else Grid(file).table()
    return from_table(table, network, end_columns(table))


def from_trip_table(file: File, network: Network) -> tuple[Pairs, Floats]:
    """The pairs with some flow, and those flows."""
    origins, destinations, flows, lines, num_zones = tntp.read_trips(file, len(network.layout.zone_ids()))
    file.decide("it is read as a TNTP trip table", "by its contents")
    zones = np.arange(1, 1 + min(num_zones, network.layout.nodes.topology.num_nodes), dtype=np.int64)
    return match_ids(file, network, (origins, destinations), ["zone"] * 2, lines.item, zones), flows


def end_columns(table: Table) -> tuple[int, ...]:
    """Two columns of ids, or four of coordinates. Ids come first where a table has both."""
    options = table.options
    first_four = (0, 1, 2, 3) if len(table.names) > 3 else None
    places = place_columns(table.names) if table.has_header else first_four
    if options.pairs_are == "places":
        if places is None or options.names_ends:
            example = "columns such as from_x, from_y, to_x and to_y, or from_lon and so on, which no option names"
            raise table.refuse(f"places need {example}; found: {listing(table.names)}")
    elif (
        places is None
        or options.pairs_are is not None
        or options.names_ends
        or not table.has_header
        or any(set(pair).isdisjoint(places) for pair in likely_ends(table.names))
    ):
        return choose_ends(table, "trips")
    choice = f"trips go from the place in {table.listing(places[:2])} to that in {table.listing(places[2:])}"
    table.input.decide(choice, "by their names" if table.has_header else "by their places")
    return places


def from_table(table: Table, network: Network, columns: Sequence[int], also: Iterable[int | None] = ()) -> Pairs:
    """It loads the columns `also` too."""
    table.load([*columns, *also])
    if len(columns) == 4:
        return _from_places(table, network, columns)
    names = [table.names[column] for column in columns]
    return match_ids(table.input, network, table.ends(*columns), names, table.line)


def _from_places(table: Table, network: Network, columns: Sequence[int]) -> Pairs:
    places = np.column_stack([table.numbers(column, math.nan) for column in columns]).reshape(-1, 2)
    if (place := first_unusable(places)) is not None:
        raise table.blame(place // 2, f"the {('start', 'end')[place % 2]} has an empty or infinite coordinate")
    found = Locator(network).locate(places)
    if len(places):
        usual, worst = found.spell(float(np.median(found.distances))), found.spell(found.distances.max())
        subject = "each place, as longitude and latitude," if found.were_converted.any() else "each place"
        table.input.decide(f"{subject} was moved to a node: half by up to {usual}, and none by over {worst}")
    if count := np.count_nonzero(found.is_moved):
        table.input.decide(f"{count:,} of the places passed over a nearer node, from which their trip has no path")
    if found.is_far.any():
        first = int(found.is_far.argmax())
        line = table.line(first // 2)
        example = f"such as the one on {f'line {line}' if line else f'row {first // 2}'}"
        choice = f"{found.is_far.sum():,} of {len(places):,} places are far from any node"
        table.input.doubt(choice, f"{example}, by {found.spell(found.distances[first])}", repair=found.advice(first))
    return Pairs(found.nodes[0::2], found.nodes[1::2], table.line)
