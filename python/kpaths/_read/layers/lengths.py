"""Measures lines in metres, whatever their coordinate system.

In longitude and latitude, a length is *geodesic*: it is measured on the earth's ellipsoid. In a projection it is
measured as drawn, unless the projection stretches the layer's lines, as Web Mercator does.
"""

from __future__ import annotations

import functools
from typing import Any

import numpy as np

from ..._base.extras import require
from ..._base.types import Floats
from ..._network.crs import convert, in_degrees, known_system, metres_per_unit
from ..._network.lines import Lines
from ..input import Input

# A projection stretches a line if its drawn length is off by more than this share of its true length, plus this many
# metres. Below that, the lengths stay those that the user's GIS shows.
_MAX_STRETCH = 0.01
_MAX_STRETCH_METRES = 0.01
#: About this many lines are measured both ways to judge a projection. More would cover the map better, and take longer.
_STRETCH_SAMPLE_SIZE = 200
#: The scale at a point is measured over this many degrees, which is about 10 cm, or else over one unit.
_SCALE_STEP_DEGREES = 1e-6


class Ruler:
    """Measures any lines in the coordinates of one layer. It chooses its method once, from that `layer`'s lines."""

    def __init__(self, layer: Lines, crs: str | None) -> None:
        self._layer = layer
        self._crs = crs
        #: pyproj's description of the coordinate system, or None if it is unknown.
        self._system = known_system(crs)
        self._is_in_degrees = in_degrees(crs, layer.points)
        self._is_projected = self._system is not None and self._system.is_projected

    def record(self, input: Input) -> None:
        """Puts the method on record. Call it where metres matter, and not where lengths only share out a weight."""
        if self._system is None or not (self._is_in_degrees or self._is_projected):
            units = "degrees of longitude and latitude" if self._is_in_degrees else "metres"
            input.doubt("its coordinate system is unknown", f"so lengths take its units as {units}", crs=...)
        elif self._is_in_degrees:
            input.detail("lengths are geodesic")
        elif self._is_stretched:
            input.detail("lengths are geodesic", "since the projection stretches them")
        else:
            input.detail("lengths are as drawn, in metres")

    def lengths(self, lines: Lines) -> Floats:
        if self._is_in_degrees:
            return _geodesic_lengths(Lines(lines.offsets, lines.points * self._degrees_per_unit()), self._system)
        if not self._is_stretched:
            return self._drawn_lengths(lines)
        true_lengths = _geodesic_lengths(self._to_lonlat(lines), system=None)
        # A line that lies outside the projection's range cannot be converted.
        return np.where(np.isfinite(true_lengths), true_lengths, self._drawn_lengths(lines))

    def scales(self, points: Floats) -> Floats:
        """Returns a row for each point, with the metres in a unit of x and in a unit of y there."""
        step = _SCALE_STEP_DEGREES if self._is_in_degrees else 1.0
        # Measure a short line along each axis. It leads towards zero, so as not to pass a pole.
        moves = np.where(points > 0, -step, step)
        moved_in_x = points + moves * [1, 0]
        moved_in_y = points + moves * [0, 1]
        line_ends = np.stack([points, moved_in_x, points, moved_in_y], axis=1).reshape(-1, 2)
        short_lines = Lines.of(np.full(2 * len(points), 2), line_ends)
        return self.lengths(short_lines).reshape(-1, 2) / step

    def _degrees_per_unit(self) -> float:
        """Nearly always 1, but some old systems count in grads."""
        if self._system is None:
            return 1.0
        radians_per_unit = self._system.axis_info[0].unit_conversion_factor
        # The rounding makes a degree exactly 1.
        return round(float(np.degrees(radians_per_unit)), 12)

    def _drawn_lengths(self, lines: Lines) -> Floats:
        dx, dy = np.diff(lines.points, axis=0).T
        return _sum_by_line(lines, np.hypot(dx, dy)) * (metres_per_unit(self._crs) or 1)

    def _to_lonlat(self, lines: Lines) -> Lines:
        return Lines(lines.offsets, convert(self._crs, lines.points, to_lonlat=True))

    @functools.cached_property
    def _is_stretched(self) -> bool:
        """Whether the projection stretches any line in a sample of the layer."""
        if not self._is_projected:
            return False
        sample = sample_lines(self._layer, _STRETCH_SAMPLE_SIZE)
        lonlat_sample = self._to_lonlat(sample)
        true_lengths = _geodesic_lengths(lonlat_sample, system=None)

        # A stray line, beyond the latitudes that the projection is meant for, must not decide for the whole layer.
        is_judged = np.isfinite(true_lengths)
        area = self._system.area_of_use
        if area is not None:
            _, latitudes = lonlat_sample.points.T
            is_point_outside = (latitudes < area.south) | (latitudes > area.north)
            is_judged[sample.owners()[is_point_outside]] = False
        drawn_lengths = self._drawn_lengths(sample)
        return not np.allclose(
            drawn_lengths[is_judged], true_lengths[is_judged], rtol=_MAX_STRETCH, atol=_MAX_STRETCH_METRES
        )


def sample_lines(lines: Lines, max_size: int) -> Lines:
    """Returns up to `max_size` of the lines, at even intervals."""
    interval = 1 + len(lines) // max_size
    return lines.take(np.arange(0, len(lines), interval))


def _geodesic_lengths(lonlat_lines: Lines, system: Any) -> Floats:
    """Measures on the ellipsoid of pyproj's `system`, or on that of WGS 84 if there is none."""
    ellipsoid = None if system is None else system.get_geod()
    if ellipsoid is None:
        ellipsoid = require("pyproj", "A length in degrees").Geod(ellps="WGS84")
    longitudes, latitudes = lonlat_lines.points.T.copy()
    return _sum_by_line(lonlat_lines, np.asarray(ellipsoid.line_lengths(longitudes, latitudes)))


def _sum_by_line(lines: Lines, distances: Floats) -> Floats:
    """Adds up the `distances` from each point to the next, except those that lead from one line to another."""
    line_of_point = lines.owners()
    is_segment = line_of_point[1:] == line_of_point[:-1]
    segment_lengths = np.where(is_segment, distances, 0)
    return np.bincount(line_of_point[1:], weights=segment_lengths, minlength=len(lines)).astype(np.float64)
