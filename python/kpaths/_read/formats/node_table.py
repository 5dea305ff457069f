"""A table of nodes, as GMNS and TNTP keep beside their links:

    node_id,x_coord,y_coord,node_type,zone_id
    1,4.89,52.37,centroid,1
    2,4.91,52.36,,

Any of the columns after the ids may be missing. A table without a header has the id, x and y in its first three
columns. A *centroid* is the node where a zone's trips start and end.
"""

from __future__ import annotations

import dataclasses
import math

import numpy as np

from ..._base.types import Flags, Floats, Ids
from ..._native import Cells
from ..._network.nodes import object_array
from ..names import matching, plain, usual_position
from ..sources.delimited import Grid, TextTable
from ..sources.file import File

_ID_NAMES = ("node_id", "node", "id")
#: The columns that can mark a node as a centroid, each with the plain words that do so.
_CENTROID_MARKS = {"node_type": ("centroid", "zonecentroid"), "is_centroid": ("1", "true", "t", "yes")}


@dataclasses.dataclass
class NodeTable:
    """Each field has an entry for each node, or is None if the table does not give it."""

    ids: Cells
    positions: Floats | None
    is_centroid: Flags
    #: The id of each node's zone. The cell is empty for a node in no zone.
    zones: Cells | None
    names: Ids | None


def read_nodes(file: File) -> NodeTable:
    table = Grid(file).table(known=_ID_NAMES)
    id_column = table.need(*_ID_NAMES) if table.has_header else 0
    position_columns = _find_position_columns(table)
    marks = _find_centroid_marks(table)
    zone_column = table.find("zone_id")
    name_columns = matching(table.names, "name")
    name_column = name_columns[0] if name_columns else None
    table.load([id_column, *(position_columns or ()), *marks, zone_column, name_column])

    is_centroid = _read_centroids(table, marks)
    positions = None if position_columns is None else _read_positions(table, *position_columns)
    names = None if name_column is None else _read_names(table.cells(name_column))
    zones = None if zone_column is None else table.cells(zone_column)
    return NodeTable(ids=table.ids(id_column), positions=positions, is_centroid=is_centroid, zones=zones, names=names)


def _find_position_columns(table: TextTable) -> tuple[int, int] | None:
    """The columns of x and y, if there are any and coordinates are wanted."""
    if not table.options.wants_coordinates:
        return None
    if table.has_header:
        return usual_position(table.names)
    return (1, 2) if len(table.names) >= 3 else None


def _find_centroid_marks(table: TextTable) -> dict[int, tuple[str, ...]]:
    """Each column that can mark centroids, with the words that do so."""
    marks = {}
    for name, words in _CENTROID_MARKS.items():
        column = table.find(name)
        if column is not None:
            marks[column] = words
    return marks


def _read_centroids(table: TextTable, marks: dict[int, tuple[str, ...]]) -> Flags:
    is_centroid = np.zeros(table.num_rows, bool)
    for column, words in marks.items():
        cells = table.words(column)
        is_mark = np.array([_is_mark(cell, words) for cell in cells.labels], bool)
        is_centroid |= is_mark[cells.codes]
    return is_centroid


def _is_mark(cell: str, words: tuple[str, ...]) -> bool:
    """Whether the cell is one of the words. "1.0" counts as "1", but "-1" does not, though `plain` drops its sign."""
    return plain(cell.removesuffix(".0")) in words and not cell.startswith("-")


def _read_positions(table: TextTable, x_column: int, y_column: int) -> Floats:
    table.input.detail(f"{table.name(x_column)} and {table.name(y_column)} place the nodes", coordinates=None)
    x = table.numbers(x_column, missing=math.nan)
    y = table.numbers(y_column, missing=math.nan)
    return np.stack([x, y], axis=1)


def _read_names(cells: Cells) -> Ids | None:
    """The nodes' names, or None if the whole column is empty."""
    is_any_filled = cells.initials().any()
    return object_array(cells.strings()) if is_any_filled else None
