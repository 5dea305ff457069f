"""From a layer's shapes to unbroken lines."""

from __future__ import annotations

import dataclasses

import numpy as np

from ..._base.extras import require
from ..._base.types import Ids, Ints
from ..._network.lines import Lines
from ..input import Input


@dataclasses.dataclass(frozen=True)
class Parts:
    """The unbroken lines of a layer, in the order of its rows."""

    #: As Shapely's.
    shapes: Ids
    lines: Lines
    #: The row of each.
    rows: Ints
    num_rows: int

    @property
    def counts(self) -> Ints:
        """Of each row."""
        return np.bincount(self.rows, minlength=self.num_rows)

    def by_row(self) -> Lines:
        """Each row's points as one line."""
        return Lines(self.lines.offsets[np.searchsorted(self.rows, np.arange(self.num_rows + 1))], self.lines.points)


def split_parts(input: Input, shapes: Ids) -> Parts:
    """Parts that continue one another are one."""
    shapely = require("shapely", "Reading a GIS layer")
    shapes = np.where(shapely.get_dimensions(shapes) == 1, shapes, np.array(None))
    for directed in (True, False):
        is_multiple = shapely.get_num_geometries(shapes) > 1
        drawn = shapes[is_multiple]
        merged = shapely.line_merge(drawn, directed=directed)
        # Merging must not turn a one-way street round, so the line keeps the direction of its first part.
        is_one, first = (shapely.get_type_id(merged) == 1) & ~shapely.is_closed(merged), shapely.get_geometry(drawn, 0)
        merged = np.where(is_one, merged, drawn)
        if not directed and is_one.any():
            along = (shapely.line_locate_point(merged[is_one], shapely.get_point(first[is_one], at)) for at in (0, -1))
            merged[is_one] = np.where(np.greater(*along), shapely.reverse(merged[is_one]), merged[is_one])
        shapes[is_multiple] = merged
    parts, rows = shapely.get_parts(shapes, return_index=True)
    is_line = np.isin(shapely.get_type_id(parts), (1, 2)) & (shapely.get_num_coordinates(parts) > 1)
    parts, rows = parts[is_line], rows[is_line].astype(np.int64)
    if not len(parts):
        raise input.refuse("the layer has no lines; a network is read from lines, and not from points or polygons")
    lines = Lines.of(shapely.get_num_coordinates(parts), shapely.get_coordinates(parts))
    if not (is_finite := np.isfinite(lines.points).all(axis=1)).all():
        raise input.refuse(f"row {rows[lines.owners()[is_finite.argmin()]]}: a coordinate is NaN or infinite")
    return Parts(parts, lines, rows, len(shapes))
