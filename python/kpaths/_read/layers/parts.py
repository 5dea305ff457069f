"""Takes a layer's shapes apart into unbroken lines. A shape may have one such part, several, or none."""

from __future__ import annotations

import dataclasses
from typing import Any

import numpy as np

from ..._base.extras import require
from ..._base.types import Ids, Ints
from ..._network.lines import Lines
from ..input import Input


@dataclasses.dataclass(frozen=True)
class Parts:
    """The unbroken lines of a layer, in the order of its rows."""

    #: Each part as an object of Shapely's, which also has the heights of its points.
    shapes: Ids
    #: Each part as points of x and y.
    lines: Lines
    #: The row that each part belongs to.
    rows: Ints
    num_rows: int

    @property
    def counts(self) -> Ints:
        """The number of parts in each row."""
        return np.bincount(self.rows, minlength=self.num_rows)

    def by_row(self) -> Lines:
        """Returns a line for each row, through the points of all its parts. A row without parts has an empty line."""
        first_parts = np.searchsorted(self.rows, np.arange(self.num_rows + 1))
        return Lines(self.lines.offsets[first_parts], self.lines.points)


def split_parts(input: Input, shapes: Ids) -> Parts:
    """Finds the lines among a layer's shapes. If all the parts of a shape continue one another, they count as one."""
    shapely = require("shapely", "Reading a GIS layer")
    # Points have the dimension 0, and polygons 2.
    shapes = np.where(shapely.get_dimensions(shapes) == 1, shapes, np.array(None))
    _merge_parts(shapely, shapes, may_reverse_parts=False)
    _merge_parts(shapely, shapes, may_reverse_parts=True)

    parts, rows = shapely.get_parts(shapes, return_index=True)
    line_types = (shapely.GeometryType.LINESTRING, shapely.GeometryType.LINEARRING)
    is_line = np.isin(shapely.get_type_id(parts), line_types) & (shapely.get_num_coordinates(parts) > 1)
    parts = parts[is_line]
    rows = rows[is_line].astype(np.int64)
    if len(parts) == 0:
        raise input.refuse("the layer has no lines; a network is read from lines, and not from points or polygons")

    lines = Lines.of(shapely.get_num_coordinates(parts), shapely.get_coordinates(parts))
    is_finite = np.isfinite(lines.points).all(axis=1)
    if not is_finite.all():
        faulty_part = lines.owners()[is_finite.argmin()]
        raise input.refuse(f"row {rows[faulty_part]}: a coordinate is NaN or infinite")
    return Parts(shapes=parts, lines=lines, rows=rows, num_rows=len(shapes))


def _merge_parts(shapely: Any, shapes: Ids, *, may_reverse_parts: bool) -> None:
    """Replaces each shape of several parts by a single line, if its parts make one that is not a ring."""
    rows = np.flatnonzero(shapely.get_num_geometries(shapes) > 1)
    merged = shapely.line_merge(shapes[rows], directed=not may_reverse_parts)
    is_one_line = (shapely.get_type_id(merged) == shapely.GeometryType.LINESTRING) & ~shapely.is_closed(merged)
    rows = rows[is_one_line]
    merged = merged[is_one_line]

    if may_reverse_parts and len(rows) > 0:
        # Merging must not turn a one-way street round, so the line takes the direction of the shape's first part.
        first_parts = shapely.get_geometry(shapes[rows], 0)
        distance_to_start = shapely.line_locate_point(merged, shapely.get_point(first_parts, 0))
        distance_to_end = shapely.line_locate_point(merged, shapely.get_point(first_parts, -1))
        merged = np.where(distance_to_start > distance_to_end, shapely.reverse(merged), merged)
    shapes[rows] = merged
