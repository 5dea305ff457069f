"""Origin-destination pairs from a table, a Parquet file or a TNTP trip table."""

from __future__ import annotations

import dataclasses
import functools
import re
from collections.abc import Callable, Hashable
from pathlib import Path
from typing import Any

import numpy as np

from ..._base.errors import FormatError, show
from ..._base.guess import warn_of_guess
from ..._base.types import Ids
from ..._native import Cells
from ..._network.layout import Layout
from ..._network.names import plain
from ..._network.nodes import Coded, Nodes, object_array
from ..._network.tables.cells import as_words
from ..._network.tables.request import Request
from ..._search.ends import AnyOf, zone_end
from . import parquet, tntp
from .table import Table
from .text import read_bytes, to_utf8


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
    data = read_bytes(path)
    ends: Any
    line: Callable[[int], int] | None = None
    if data.startswith(parquet.MAGIC):
        stored = parquet.ParquetTable(path, data)
        ends, header = stored.ends(*(columns := stored.header.ends(request))), stored.header
        name = header.names[columns[0]]
    elif tntp.is_tntp(text := to_utf8(path, data, request.encoding, request.layer)):
        *ends, lines = tntp.read_trips(path, text)
        name, line = "zone", lines.item
    else:
        table = Table(path, text, request)
        table.load(columns := table.header.ends(request))
        ends, name, line = table.ends(*columns), table.header.names[columns[0]], table.line
    are_zones = kind == "zones" or (kind is None and re.search("zone|taz", plain(name)) is not None)
    if layout.zone_table is None or not are_zones:
        if layout.zone_table is not None and kind is None and "node" not in plain(name):
            warn_of_guess(f"{path}: its ids are taken as nodes, and could be zones; --pairs-are says which")
        return Pairs(_as_nodes(ends[0], layout.nodes), _as_nodes(ends[1], layout.nodes), line, are_zones)
    zones = {str(zone): zone_end(layout, zone) for zone in layout.zone_table.members}
    sources, targets = (_translate(side, zones.get) for side in ends)
    if len(unknown := np.flatnonzero(~(sources.astype(bool) & targets.astype(bool)))):
        row = int(unknown[0])
        side = _coded(ends[sources[row] is not None])
        cause = f"there is no zone {show(side.labels[side.codes[row]])}; if these are nodes, say --pairs-are nodes"
        raise FormatError(path, line and line(row), cause if line else f"row {row}: {cause}")
    return Pairs(sources, targets, line, are_zones)


def _coded(ids: Ids | Coded) -> Coded:
    """With text for labels."""
    if isinstance(ids, Coded):
        return ids
    if ids.dtype == object:
        return as_words(Cells(list(map(str, ids.tolist()))))
    distinct, codes = np.unique(ids, return_inverse=True)
    return Coded(codes, object_array(list(map(str, distinct.tolist()))))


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
