"""Trips between pairs: a TNTP trip table, a table of pairs with a volume, or a zone-by-zone matrix."""

from __future__ import annotations

import math
from pathlib import Path
from typing import Literal, NamedTuple

from ..._base.arguments import as_path, real
from ..._base.errors import ArgumentTypeError, FormatError, GraphError, QueryError, listing, show
from ..._base.types import FilePath, Floats, Ids
from ..._graph import Graph
from ..._network.assembly import Network
from ..formats import tntp
from ..names import is_no_weight, likely_weights, plain, usual_volumes
from ..options import Request
from ..sources.delimited import Table
from . import matrix as trip_matrix
from .pairs import KINDS, Pairs, PairTable, end_columns, from_table, from_trips, open_pairs

FORMATS = ("pairs", "matrix")
_VOLUME = "volume= (--volume-column)"


class Demand(NamedTuple):
    """The first three arguments of `Graph.assign`."""

    sources: Ids
    targets: Ids
    demand: Floats


def read_demand(
    path: FilePath,
    g: Graph,
    *,
    format: Literal["pairs", "matrix"] | None = None,
    pairs_are: Literal["nodes", "zones", "places"] | None = None,
    source: str | None = None,
    target: str | None = None,
    volume: str | None = None,
    missing_volume: float | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    header: bool | None = None,
    encoding: str | None = None,
    layer: str | None = None,
) -> Demand:
    """Reads a TNTP trip table, a table of pairs with a volume, or a zone-by-zone matrix, for `g.assign`.

    Of a trip table or a matrix, only the pairs with some trips are taken. Whatever is left out is detected.

    Args:
        format: Whether a table lists "pairs", or is a "matrix" with a row per origin.
        pairs_are: Whether the ends are ids of "nodes" or of "zones", or coordinates of "places", which go to the
            nearest node. By default the names of the columns say.
        source: The column of origins. `target` is that of destinations, and `volume` that of trips.
        missing_volume: The trips of a pair whose volume is empty, which is otherwise an error. In a matrix, 0.
        delimiter: As in `read_graph`, and so are `decimal`, `header`, `encoding` and `layer`.

    Raises:
        FormatError: The file is damaged or ambiguous, or a volume is negative or no number. It names the line.

    >>> g = read_graph("square_net.tntp")
    >>> g.assign(*read_demand("square_trips.tntp", g), 3)
    <Loads of 2 pairs on 5 edges: 20 trips assigned, 10.5 not>
    """
    if not isinstance(g, Graph):
        raise ArgumentTypeError(f"expected a kpaths.Graph after the file, not {type(g).__name__}")
    for name, value, choices in (("format", format, FORMATS), ("pairs_are", pairs_are, KINDS)):
        if value not in (None, *choices):
            raise QueryError(f"{name} must be one of {listing(choices)}, not {show(value)}")
    if not isinstance(volume, (str, type(None))):
        raise ArgumentTypeError(f"volume must be a column's name, not {show(volume)}")
    request = Request(
        format=format,
        source=source,
        target=target,
        weight=volume,
        missing_weight=None if missing_volume is None else real("missing_volume", missing_volume, 0),
        delimiter=delimiter,
        decimal=decimal,
        header=header,
        encoding=encoding,
        layer=layer,
        flags="--demand-",
    )
    pairs, volumes = read_trips(as_path(path), g._network, request, pairs_are)
    return Demand(pairs.sources, pairs.targets, volumes)


def read_trips(path: Path, network: Network, request: Request, kind: str | None) -> tuple[Pairs, Floats]:
    """The request's weight is the volume."""
    source, names_columns = open_pairs(path, request), any((request.source, request.target, request.weight))
    if not isinstance(source, bytes):
        if request.format == "matrix":
            raise FormatError(path, None, "a Parquet file must list pairs; save a matrix as CSV")
        return _from_list(path, source, network, request, kind)
    is_tntp = tntp.is_tntp(source)
    if request.format == "matrix" and kind == "places":
        raise QueryError("a matrix holds zones or nodes, and not places")
    if names_columns and (is_tntp or request.format == "matrix"):
        raise QueryError(f"{path} is a {'TNTP trip table' if is_tntp else 'matrix'}, which has no columns to name")
    if is_tntp:
        return from_trips(path, source, network, kind)
    if not names_columns and request.format != "pairs" and kind != "places":
        found = trip_matrix.read_if_one(path, source, network.layout, request, kind)
        if found is not None:
            return found
    return _from_list(path, Table(path, source, request), network, request, kind)


def _from_list(
    path: Path, table: PairTable, network: Network, request: Request, kind: str | None
) -> tuple[Pairs, Floats]:
    ends = end_columns(table, request, kind)
    column = _volume_column(table, ends, request.weight)
    pairs = from_table(path, table, network, ends, kind, also=[column])
    name, missing = show(table.header.names[column]), request.missing_weight
    try:
        volumes: Floats = table.numbers(column, math.nan if missing is None else missing)
    except GraphError as error:
        if isinstance(error, FormatError):
            raise
        raise table.header.refuse(f"the {name} must be numbers: {error}") from None
    if (row := trip_matrix.first_bad(volumes)) is not None:
        if math.isnan(volumes[row]):
            advice = "if that means no trips, set missing_volume=0 (--missing-volume 0)"
            raise table.blame(row, f"the {name} is empty or NaN; {advice}")
        raise table.blame(row, f"the {name} is {volumes[row]:g}; it must be 0 or more, and finite")
    return pairs, volumes


def _volume_column(table: PairTable, ends: tuple[int, ...], wanted: str | None) -> int:
    header = table.header
    if wanted is not None:
        if (column := header.need(wanted)) in ends:
            raise header.refuse(f"{show(wanted)} holds one end of each pair, so it cannot be {_VOLUME} too")
        return column
    free = [at for at in range(len(header.names)) if at not in ends]
    choices = [at for at in usual_volumes(header.names) if at in free]
    is_guess = not choices
    if is_guess:
        costs = [at for at in likely_weights(header.names) if plain(header.names[at]) != "weight"]
        choices = [at for at in free if at not in costs and not is_no_weight(header.names[at]) and table.is_numeric(at)]
    if not choices:
        raise header.refuse(f"no column holds the trips; name one with {_VOLUME}; found: {listing(header.names)}")
    if len(choices) > 1:
        raise header.refuse(f"the volume could be any of {header.listing(choices)}; name one with {_VOLUME}")
    if is_guess and table.has_header:
        header.warn(f"{header.listing(choices)} is taken as the volume; to be sure, name it with {_VOLUME}")
    return choices[0]
