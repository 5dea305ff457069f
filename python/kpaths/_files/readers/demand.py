"""Trips between pairs: a TNTP trip table, a table of pairs with a volume, or a zone-by-zone matrix."""

from __future__ import annotations

import functools
import math
import re
from pathlib import Path
from typing import Literal, NamedTuple

import numpy as np

from ..._base.arguments import as_path, real
from ..._base.errors import ArgumentTypeError, FormatError, GraphError, QueryError, listing, show
from ..._base.guess import warn_of_guess
from ..._base.types import FilePath, Floats, Ids
from ..._graph import Graph
from ..._network.assembly import Network
from ..._network.layout import Layout
from ..._network.names import is_no_weight, likely_volumes, likely_weights, plain
from ..._network.tables.request import Request
from . import matrix, tntp
from .pairs import KINDS, Pairs, PairTable, end_columns, from_table, from_trips, match_ids, open_pairs
from .table import Table

FORMATS = ("pairs", "matrix")
_VOLUME = "volume= (--volume-column)"
_FORMAT = "format= (--demand-format)"
_TOTAL = re.compile(r"(grand)?(totals?|sums?)|all")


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
    if names_columns and (is_tntp or request.format == "matrix"):
        raise QueryError(f"{path} is a {'TNTP trip table' if is_tntp else 'matrix'}, which has no columns to name")
    if is_tntp:
        return from_trips(path, source, network, kind)
    layout = network.layout
    ids = layout.zone_ids() if len(layout.zone_ids()) and kind != "nodes" else layout.nodes.ids
    blank, square = request.missing_weight or 0.0, None
    if request.format == "matrix":
        square = matrix.read_square(path, source, request, blank)
    elif request.format is None and not names_columns and kind != "places":
        square = matrix.find_square(path, source, request, blank, functools.partial(_is_matrix, path, ids))
    if square is not None:
        return _from_matrix(path, square, layout, ids, kind)
    table = Table(path, source, request)
    if request.format is None and not names_columns and _is_oblong_matrix(table, ids):
        raise table.header.refuse("a matrix must have as many rows as columns; list these trips as pairs with a volume")
    return _from_list(path, table, network, request, kind)


def _are_among(values: Ids, ids: Ids) -> bool:
    return {str(value).removesuffix(".0") for value in values.ravel().tolist()} <= set(map(str, ids.tolist()))


def _is_matrix(path: Path, ids: Ids, values: Floats, names: Ids | None) -> bool:
    """Three rows of three numbers could as well be three pairs."""
    if names is not None:
        return _are_among(names, ids)
    if len(values) != 3 or not _are_among(values[:, :2], ids):
        return len(values) != 3 or len(ids) in (2, 3)
    if len(ids) == 3:
        warn_of_guess(f"{path} is taken as a list of pairs, and could be a matrix; {_FORMAT} settles it")
    return False


def _is_oblong_matrix(table: Table, ids: Ids) -> bool:
    columns = range(len(table.header.names))
    top = np.array(table.header.names if table.has_header else [table.sample(column)[0] for column in columns])
    return len(top) > 3 and _are_among(top[1:], ids) and not _are_among(top[:1], ids)


def _from_matrix(path: Path, square: matrix.Square, layout: Layout, ids: Ids, kind: str | None) -> tuple[Pairs, Floats]:
    values, names, skipped = square.values, square.names, 0
    if names is None and len(values) != len(ids):
        # A number in the corner makes the names look like a row and a column of trips.
        if not (np.array_equal(values[0, 1:], values[1:, 0]) and _are_among(values[0, 1:], ids)):
            cause = (
                f"the matrix has {len(values):,} rows without names, and the network has {len(ids):,} zones or nodes"
            )
            raise FormatError(path, None, f"{cause}; put their ids above and beside it")
        values, names, skipped = values[1:, 1:], values[0, 1:].astype(np.int64), 1
    elif names is None:
        if (names := ids).dtype == object:
            warn_of_guess(f"{path} has no names, so its rows are taken as {listing(ids, 3)}; put the ids above it")
    elif _TOTAL.fullmatch(plain(str(names[-1]))) and not _are_among(names[-1:], ids):
        values, names = values[:-1, :-1], names[:-1]
    rows, columns = np.nonzero(values)
    volumes = values[rows, columns]

    def line(pair: int) -> int:
        return square.line(rows.item(pair) + skipped)

    if (pair := _first_bad(volumes)) is not None:
        trip = f"from {show(names[rows[pair]])} to {show(names[columns[pair]])}"
        raise FormatError(path, line(pair), f"the volume {trip} is {volumes[pair]:g}; it must be 0 or more, and finite")
    return match_ids(path, layout, (names[rows], names[columns]), ["zone"] * 2, line, kind), volumes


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
    if (row := _first_bad(volumes)) is not None:
        if math.isnan(volumes[row]):
            advice = "if that means no trips, set missing_volume=0 (--missing-volume 0)"
            raise table.blame(row, f"the {name} is empty or NaN; {advice}")
        raise table.blame(row, f"the {name} is {volumes[row]:g}; it must be 0 or more, and finite")
    return pairs, volumes


def _first_bad(volumes: Floats) -> int | None:
    is_good = (volumes >= 0) & (volumes < math.inf)
    return None if is_good.all() else int(is_good.argmin())


def _volume_column(table: PairTable, ends: tuple[int, ...], wanted: str | None) -> int:
    header = table.header
    if wanted is not None:
        if (column := header.need(wanted)) in ends:
            raise header.refuse(f"{show(wanted)} holds one end of each pair, so it cannot be {_VOLUME} too")
        return column
    free = [at for at in range(len(header.names)) if at not in ends]
    choices = [at for at in likely_volumes(header.names) if at in free]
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
