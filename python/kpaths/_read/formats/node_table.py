"""A table of nodes and their positions, as GMNS and TNTP keep beside the links."""

from __future__ import annotations

import dataclasses
import math

import numpy as np

from ..._base.types import Flags, Floats, Ids
from ..._native import Cells
from ..._network.nodes import object_array
from ..names import matching, plain, usual_position
from ..sources.delimited import Grid
from ..sources.file import File

_ID_NAMES = ("node_id", "node", "id")
_CENTROIDS = {"node_type": ("centroid", "zonecentroid"), "is_centroid": ("1", "true", "t", "yes")}


@dataclasses.dataclass
class NodeTable:
    ids: Cells
    positions: Floats | None
    is_centroid: Flags
    #: Empty for a node in no zone.
    zones: Cells | None
    names: Ids | None


def read_nodes(file: File) -> NodeTable:
    table = Grid(file).table(_ID_NAMES)
    if table.has_header:
        id_column, axes = table.need(*_ID_NAMES), usual_position(table.names)
    else:
        id_column, axes = 0, (1, 2) if len(table.names) > 2 else None
    if not file.options.wants_coordinates:
        axes = None
    marks = {column: words for name, words in _CENTROIDS.items() if (column := table.find(name)) is not None}
    zone_column, name_column = table.find("zone_id"), next(iter(matching(table.names, "name")), None)
    table.load([id_column, *(axes or ()), *marks, zone_column, name_column])

    is_centroid = np.zeros(table.num_rows, bool)
    for column, words in marks.items():
        cells = table.words(column)
        is_centroid |= np.array(
            [plain(cell.removesuffix(".0")) in words and cell[0] != "-" for cell in cells.labels], bool
        )[cells.codes]
    positions = names = None
    if axes:
        file.detail(f"{table.name(axes[0])} and {table.name(axes[1])} place the nodes", coordinates=None)
        positions = np.stack([table.numbers(axis, math.nan) for axis in axes], axis=1)
    if name_column is not None and table.cells(name_column).initials().any():
        names = object_array(table.cells(name_column).strings())
    zones = None if zone_column is None else table.cells(zone_column)
    return NodeTable(table.ids(id_column), positions, is_centroid, zones, names)
