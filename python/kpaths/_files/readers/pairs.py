"""Origin-destination pairs from a table, a Parquet file or a TNTP trip table."""

from __future__ import annotations

import dataclasses
import functools
import re
from collections.abc import Callable, Hashable, Sequence
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np

from ..._base.errors import FormatError, show
from ..._base.guess import warn_of_guess
from ..._base.types import Floats, Ids
from ..._network.layout import Layout
from ..._network.names import plain
from ..._network.nodes import Coded, Nodes, object_array
from ..._network.tables.cells import printed
from ..._network.tables.request import Request
from ..._search.ends import AnyOf, zone_end
from . import parquet, tntp
from .table import Table
from .text import read_bytes, to_utf8

PairTable: TypeAlias = Table | parquet.ParquetTable


@dataclasses.dataclass
class Pairs:
    sources: Ids
    targets: Ids
    #: A pair's line, if the file has lines.
    line: Callable[[int], int] | None
    are_zones: bool = False


def read_pairs(path: Path, layout: Layout, request: Request, kind: str | None = None) -> Pairs:
    """Ids are matched to the graph's by how they print, so that `7` in the file finds the node "7".

    `kind` says whether they are "nodes" or "zones", and otherwise the columns' names do. A cell such as `7|8|9`,
    unless it is a node's id, means any of those nodes.
    """
    source = open_pairs(path, request)
    if isinstance(source, bytes) and tntp.is_tntp(source):
        return from_trips(path, source, layout, kind)[0]
    table = Table(path, source, request) if isinstance(source, bytes) else source
    return from_table(path, table, layout, table.header.ends(request), kind)


def open_pairs(path: Path, request: Request) -> parquet.ParquetTable | bytes:
    """A Parquet table, or else text."""
    data = read_bytes(path)
    is_parquet = data.startswith(parquet.MAGIC)
    return parquet.ParquetTable(path, data) if is_parquet else to_utf8(path, data, request.encoding, request.layer)


def from_trips(path: Path, text: bytes, layout: Layout, kind: str | None) -> tuple[Pairs, Floats]:
    """A TNTP trip table's pairs with some flow, and those flows."""
    origins, destinations, flows, lines = tntp.read_trips(path, text)
    return match_ids(path, layout, (origins, destinations), ["zone"] * 2, lines.item, kind), flows


def from_table(
    path: Path, table: PairTable, layout: Layout, columns: Sequence[int], kind: str | None, also: Sequence[int] = ()
) -> Pairs:
    """It loads the columns `also` too."""
    table.load([*columns, *also])
    names = [table.header.names[column] for column in columns]
    return match_ids(path, layout, table.ends(*columns), names, table.line if isinstance(table, Table) else None, kind)


def match_ids(
    path: Path,
    layout: Layout,
    ends: Sequence[Ids | Coded],
    names: Sequence[str],
    line: Callable[[int], int] | None,
    kind: str | None,
) -> Pairs:
    """`names` are those of the two columns."""
    are_zones = [kind == "zones" or (kind is None and bool(re.search("zone|taz", plain(name)))) for name in names]
    is_unsaid = kind is None and not all(is_zone or "node" in plain(name) for is_zone, name in zip(are_zones, names))
    if layout.zone_table is not None and is_unsaid:
        warn_of_guess(f"{path}: its ids are taken as nodes, and could be zones; pairs_are= (--pairs-are) says which")
    sources, targets = (
        _as_zones(path, side, layout, line) if is_zone and layout.zone_table else _as_nodes(side, layout.nodes)
        for side, is_zone in zip(ends, are_zones)
    )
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


def _as_nodes(ids: Ids | Coded, nodes: Nodes) -> Ids:
    if isinstance(ids, np.ndarray) and ids.dtype == np.int64 and nodes.labels is None:
        return ids
    return _translate(ids, functools.partial(_end, nodes))


def _end(nodes: Nodes, cell: str) -> Hashable:
    if nodes.find(node := nodes.from_text(cell)) is not None or not cell.strip(" |") or "|" not in cell:
        return node
    return AnyOf([nodes.from_text(part.strip()) for part in cell.split("|") if part.strip()])
