"""Origin-destination pairs from a table, a Parquet file or a TNTP trip table."""

from __future__ import annotations

import dataclasses
import functools
import math
import re
from collections.abc import Callable, Hashable, Sequence
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np

from ..._base.errors import FormatError, listing, show
from ..._base.guess import warn_of_guess
from ..._base.types import Floats, Ids
from ..._network.assembly import Network
from ..._network.layout import Layout
from ..._network.nearest import first_unusable
from ..._network.nodes import Coded, Nodes, object_array
from ..._search.ends import AnyOf, zone_end
from ..formats import tntp
from ..names import likely_ends, place_columns, plain
from ..options import Request
from ..sources import parquet
from ..sources.cells import printed
from ..sources.delimited import Table
from ..sources.text import read_bytes, to_utf8
from .places import Labels, locate

KINDS = ("nodes", "zones", "places")
PairTable: TypeAlias = Table | parquet.ParquetTable


@dataclasses.dataclass
class Pairs:
    sources: Ids
    targets: Ids
    #: A pair's line, if the file has lines.
    line: Callable[[int], int] | None
    are_zones: bool = False
    #: Where the file gives places: how they were moved to nodes.
    remark: str | None = None


def read_pairs(path: Path, network: Network, request: Request, kind: str | None = None) -> Pairs:
    """Ids are matched to the graph's by how they print, so that `7` in the file finds the node "7".

    `kind` says whether they are "nodes", "zones" or "places", and otherwise the columns' names do. A cell that is
    no node's id may be a node's label, or a list such as `7|8|9`, which means any of those nodes.
    """
    source = open_pairs(path, request)
    if isinstance(source, bytes) and tntp.is_tntp(source):
        return from_trips(path, source, network, kind)[0]
    table = Table(path, source, request) if isinstance(source, bytes) else source
    return from_table(path, table, network, end_columns(table, request, kind), kind)


def open_pairs(path: Path, request: Request) -> parquet.ParquetTable | bytes:
    """A Parquet table, or else text."""
    data = read_bytes(path)
    is_parquet = data.startswith(parquet.MAGIC)
    return parquet.ParquetTable(path, data) if is_parquet else to_utf8(path, data, request.encoding, request.layer)


def from_trips(path: Path, text: bytes, network: Network, kind: str | None) -> tuple[Pairs, Floats]:
    """A TNTP trip table's pairs with some flow, and those flows."""
    origins, destinations, flows, lines = tntp.read_trips(path, text, len(network.layout.zone_ids()))
    return match_ids(path, network.layout, (origins, destinations), ["zone"] * 2, lines.item, kind), flows


def end_columns(table: PairTable, request: Request, kind: str | None) -> tuple[int, ...]:
    """Two columns of ids, or four of coordinates. Ids come first where a table has both."""
    header, are_named = table.header, request.source is not None or request.target is not None
    places = place_columns(header.names) if table.has_header else (0, 1, 2, 3) if len(header.names) > 3 else None
    if kind == "places" and (places is None or are_named):
        example = "columns such as from_x, from_y, to_x and to_y, or from_lon and so on, which no option names"
        raise header.refuse(f"places need {example}; found: {listing(header.names)}")
    has_ids = (
        are_named or not table.has_header or any(not {*pair} & {*(places or ())} for pair in likely_ends(header.names))
    )
    return places if places and (kind == "places" or (kind is None and not has_ids)) else header.ends(request)


def from_table(
    path: Path, table: PairTable, network: Network, columns: Sequence[int], kind: str | None, also: Sequence[int] = ()
) -> Pairs:
    """It loads the columns `also` too."""
    table.load([*columns, *also])
    line = table.line if isinstance(table, Table) else None
    if len(columns) == 4:
        return _from_places(path, table, network, columns, line)
    names = [table.header.names[column] for column in columns]
    return match_ids(path, network.layout, table.ends(*columns), names, line, kind)


def _from_places(
    path: Path, table: PairTable, network: Network, columns: Sequence[int], line: Callable[[int], int] | None
) -> Pairs:
    places = np.column_stack([table.numbers(column, math.nan) for column in columns]).reshape(-1, 2)
    if (place := first_unusable(places)) is not None:
        raise table.blame(place // 2, f"the {('start', 'end')[place % 2]} has an empty or infinite coordinate")
    found, remark = locate(network, places), None
    if len(places):
        worst, usual = int(found.distances.argmax()), found.spell(float(np.median(found.distances)))
        remark = f"each place{', as longitude and latitude,' * found.were_converted} was moved to the nearest node: "
        remark += f"half of them by up to {usual}, and none by more than {found.spell(found.distances[worst])}"
    if found.is_far.any():
        first = int(found.is_far.argmax())
        where = f"line {line(first // 2)}" if line else f"row {first // 2}"
        warn_of_guess(
            f"{path}: {found.is_far.sum():,} of {len(places):,} places are far from any node, such as the one on "
            f"{where}, by {found.spell(found.distances[first])}; {found.advice(first)}"
        )
    return Pairs(found.nodes[0::2], found.nodes[1::2], line, remark=remark)


def match_ids(
    path: Path,
    layout: Layout,
    ends: Sequence[Ids | Coded],
    names: Sequence[str],
    line: Callable[[int], int] | None,
    kind: str | None,
) -> Pairs:
    """`names` are those of the two columns."""
    if kind == "places":
        raise FormatError(path, None, "its pairs are ids, and not places")
    are_zones = [kind == "zones" or (kind is None and bool(re.search("zone|taz", plain(name)))) for name in names]
    is_unsaid = kind is None and not all(is_zone or "node" in plain(name) for is_zone, name in zip(are_zones, names))
    if layout.zone_table is not None and is_unsaid:
        warn_of_guess(f"{path}: its ids are taken as nodes, and could be zones; pairs_are= (--pairs-are) says which")
    sources, targets = (
        _as_zones(path, side, layout, line) if is_zone and layout.zone_table else _as_nodes(side, layout)
        for side, is_zone in zip(ends, are_zones)
    )
    if layout.zone_table is None and len(layout.no_through):
        for side in (side for side, is_zone in zip((sources, targets), are_zones) if is_zone):
            numbers = layout.nodes.find_all(side)
            if (is_other := (numbers >= 0) & ~np.isin(numbers, layout.zones)).any():
                advice = "pairs_are='nodes' (--pairs-are nodes) says that this is meant"
                warn_of_guess(f"{path}: {show(side[is_other.argmax()])} is no zone, and is taken as a node; {advice}")
                break
    return Pairs(sources, targets, line, any(are_zones))


def _as_zones(path: Path, ids: Ids | Coded, layout: Layout, line: Callable[[int], int] | None) -> Ids:
    zones = {str(zone): zone_end(layout, zone) for zone in (layout.zone_table.members if layout.zone_table else ())}
    ends = _translate(coded := _coded(ids), zones.get)
    if not (is_known := ends.astype(bool)).all():
        row = int(is_known.argmin())
        cause = f"there is no zone {show(coded.labels[coded.codes[row]])}; if these are nodes, say --pairs-are nodes"
        raise FormatError(path, line and line(row), cause if line else f"row {row}: {cause}")
    return ends


def _coded(ids: Ids | Coded) -> Coded:
    """With text for labels."""
    return ids if isinstance(ids, Coded) else printed(ids)


def _translate(ids: Ids | Coded, meaning: Callable[[str], Any]) -> Ids:
    coded = _coded(ids)
    return object_array(list(map(meaning, coded.labels)))[coded.codes]


def _as_nodes(ids: Ids | Coded, layout: Layout) -> Ids:
    if isinstance(ids, np.ndarray) and ids.dtype == np.int64 and layout.nodes.labels is None:
        return ids
    return _translate(ids, functools.partial(_end, layout.nodes, Labels(layout)))


def _end(nodes: Nodes, labels: Labels, cell: str) -> Hashable:
    if nodes.find(node := nodes.from_text(cell)) is not None:
        return node
    if (labelled := labels.find(cell)) is not None:
        return labelled
    if not cell.strip(" |") or "|" not in cell:
        return node
    return AnyOf([_end(nodes, labels, part.strip()) for part in cell.split("|") if part.strip()])
