"""A table of nodes and their positions, as GMNS and TNTP keep beside the links."""

from __future__ import annotations

import dataclasses
import math
import re
from pathlib import Path

import numpy as np

from ..._base.types import Flags, Floats, Ids
from ..._native import Cells
from ..._network.nodes import object_array
from ..names import matching, usual_position
from ..options import Request
from ..sources.delimited import Table
from ..sources.text import read_text

_ID_NAMES = ("node_id", "node", "id")
_CENTROIDS = {"node_type": ("centroid", "zone centroid"), "is_centroid": ("1", "1.0", "true", "t", "yes")}


@dataclasses.dataclass
class NodeTable:
    ids: Cells
    positions: Floats | None
    is_centroid: Flags
    #: Empty for a node in no zone.
    zones: Cells | None
    names: Ids | None


def read_nodes(path: Path, request: Request, delimiter: str | None = None) -> NodeTable:
    text = read_text(path, request.encoding)
    if delimiter == " ":
        text = re.sub(rb"(?m);[ \t]*$", b"", text)
    table = Table(path, text, Request(delimiter=delimiter or request.delimiter, decimal=request.decimal), _ID_NAMES)
    header = table.header
    if table.has_header:
        node, axes = header.need(*_ID_NAMES), usual_position(header.names)
    else:
        node, axes = 0, (1, 2) if len(header.names) > 2 else None
    wanted = [*axes] if axes and request.with_coordinates else []
    marks = {column: words for name, words in _CENTROIDS.items() if (column := header.find(name)) is not None}
    zone, label = header.find("zone_id"), next(iter(matching(header.names, "name")), None)
    table.load([column for column in (node, *wanted, *marks, zone, label) if column is not None])
    is_centroid = np.zeros(table.num_rows, bool)
    for column, words in marks.items():
        cells = table.words(column)
        is_centroid |= np.array([cell.lower() in words for cell in cells.labels], bool)[cells.codes]
    positions = np.stack([table.numbers(axis, math.nan) for axis in wanted], axis=1) if wanted else None
    names = (
        None if label is None or not table.cells(label).initials().any() else object_array(table.cells(label).strings())
    )
    return NodeTable(table.ids(node), positions, is_centroid, None if zone is None else table.cells(zone), names)
