"""The lengths of lines, in metres."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..._base.extras import require
from ..._base.types import Floats
from ..crs import convert, in_degrees, known_system, metres_per_unit
from ..lines import Lines
from ..tables.request import Header


def lengths(lines: Lines, crs: str | None, header: Header) -> Floats:
    """Geodesic in degrees. In a projection they are as drawn, unless that is one for world maps, which stretches."""
    system, are_degrees = known_system(crs), in_degrees(crs, lines.points)
    if system is None or (not are_degrees and not system.is_projected):
        meaning = "degrees of longitude and latitude" if are_degrees else "metres"
        header.warn(f"its coordinate system is unknown, so lengths take its units as {meaning}; crs= (--crs) sets it")
    if are_degrees:
        return _geodesic(lines, system)
    drawn = _sums(lines, np.hypot(*np.diff(lines.points, axis=0).T)) * (metres_per_unit(crs) or 1)
    method = getattr(getattr(system, "coordinate_operation", None), "method_name", "")
    if method.startswith(("Mercator", "Popular Visualisation", "Equidistant Cylindrical")):
        true = _geodesic(Lines(lines.offsets, convert(crs, lines.points, to_lonlat=True)), None)
        return drawn if np.allclose(drawn, true, rtol=0.01) else true
    return drawn


def _geodesic(lines: Lines, system: Any) -> Floats:
    earth = (system and system.get_geod()) or require("pyproj", "A length in degrees").Geod(ellps="WGS84")
    return _sums(lines, np.asarray(earth.line_lengths(*lines.points.T.copy())))


def _sums(lines: Lines, steps: Floats) -> Floats:
    """`steps` lead from each point to the next, even to that of another line."""
    owners = lines.owners()
    return np.bincount(owners[1:], np.where(owners[1:] == owners[:-1], steps, 0), len(lines)).astype(np.float64)
