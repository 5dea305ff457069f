"""The lengths of lines, in metres."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..._base.extras import require
from ..._base.types import Floats
from ..._network.crs import convert, in_degrees, known_system, metres_per_unit
from ..._network.lines import Lines
from ..input import Input


def lengths(input: Input, lines: Lines, crs: str | None) -> Floats:
    """Geodesic in degrees. In a projection they are as drawn, unless it stretches them by over 1%, as Mercator does."""
    system, are_degrees = known_system(crs), in_degrees(crs, lines.points)
    if system is None or (not are_degrees and not system.is_projected):
        meaning = "degrees of longitude and latitude" if are_degrees else "metres"
        input.doubt("its coordinate system is unknown", f"so lengths take its units as {meaning}", crs=...)
    if are_degrees:
        # Some old systems count in grads.
        factor = 1 if system is None else round(float(np.degrees(system.axis_info[0].unit_conversion_factor)), 12)
        return _geodesic(Lines(lines.offsets, lines.points * factor), system)
    drawn = _sums(lines, np.hypot(*np.diff(lines.points, axis=0).T)) * (metres_per_unit(crs) or 1)
    if system is None or not system.is_projected:
        return drawn
    if not _is_stretched(lines, drawn, crs, system.area_of_use):
        input.detail("lengths are as drawn, in metres")
        return drawn
    input.detail("lengths are geodesic", "since the projection stretches them by over 1%")
    true = _geodesic(Lines(lines.offsets, convert(crs, lines.points, to_lonlat=True)), None)
    return np.where(np.isfinite(true), true, drawn)


def _is_stretched(lines: Lines, drawn: Floats, crs: str | None, area: Any) -> bool:
    """Judged by a sample of the lines that lie within the latitudes that the projection is meant for."""
    rows = np.arange(0, len(lines), 1 + len(lines) // 200)
    sample = lines.take(rows)
    degrees = convert(crs, sample.points, to_lonlat=True)
    true = _geodesic(Lines(sample.offsets, degrees), None)
    is_judged = np.isfinite(true)
    if area is not None:
        is_judged[sample.owners()[(degrees[:, 1] < area.south) | (degrees[:, 1] > area.north)]] = False
    return not np.allclose(drawn[rows][is_judged], true[is_judged], rtol=0.01, atol=0.01)


def _geodesic(lines: Lines, system: Any) -> Floats:
    earth = (system and system.get_geod()) or require("pyproj", "A length in degrees").Geod(ellps="WGS84")
    return _sums(lines, np.asarray(earth.line_lengths(*lines.points.T.copy())))


def _sums(lines: Lines, steps: Floats) -> Floats:
    """`steps` lead from each point to the next, even to that of another line."""
    owners = lines.owners()
    return np.bincount(owners[1:], np.where(owners[1:] == owners[:-1], steps, 0), len(lines)).astype(np.float64)
