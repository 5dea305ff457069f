"""The lengths of lines, in metres."""

from __future__ import annotations

import functools
from typing import Any

import numpy as np

from ..._base.extras import require
from ..._base.types import Floats
from ..._network.crs import convert, in_degrees, known_system, metres_per_unit
from ..._network.lines import Lines
from ..input import Input


class Ruler:
    """For one layer. Lengths are geodesic in degrees. In a projection they are as drawn, unless it stretches the
    layer's lines by over 1%, as Mercator does.
    """

    def __init__(self, layer: Lines, crs: str | None) -> None:
        self._layer, self._crs, self._system = layer, crs, known_system(crs)
        self._are_degrees = in_degrees(crs, layer.points)
        self._is_projected = self._system is not None and self._system.is_projected

    def record(self, input: Input) -> None:
        """Where metres matter, and not only the shares of a line."""
        if self._system is None or not (self._are_degrees or self._is_projected):
            meaning = "degrees of longitude and latitude" if self._are_degrees else "metres"
            input.doubt("its coordinate system is unknown", f"so lengths take its units as {meaning}", crs=...)
        elif self._are_degrees or self._is_stretched:
            input.detail("lengths are geodesic", "" if self._are_degrees else "since the projection stretches them")
        else:
            input.detail("lengths are as drawn, in metres")

    def lengths(self, lines: Lines) -> Floats:
        if self._are_degrees:
            # Some old systems count in grads.
            radians = np.pi / 180 if self._system is None else self._system.axis_info[0].unit_conversion_factor
            return _geodesic(Lines(lines.offsets, lines.points * round(float(np.degrees(radians)), 12)), self._system)
        if not self._is_stretched:
            return self._drawn(lines)
        true = _geodesic(self._in_degrees(lines), None)
        return np.where(np.isfinite(true), true, self._drawn(lines))

    def scales(self, points: Floats) -> Floats:
        """The metres in a unit of x and of y, at each of these points."""
        step = 1e-6 if self._are_degrees else 1.0
        # Towards the equator, so as not to pass a pole.
        moves = np.where(points > 0, -step, step)
        corners = np.stack([points, points + moves * [1, 0], points, points + moves * [0, 1]], axis=1).reshape(-1, 2)
        return self.lengths(Lines(np.arange(0, len(corners) + 1, 2), corners)).reshape(-1, 2) / step

    def _drawn(self, lines: Lines) -> Floats:
        return _sums(lines, np.hypot(*np.diff(lines.points, axis=0).T)) * (metres_per_unit(self._crs) or 1)

    def _in_degrees(self, lines: Lines) -> Lines:
        return Lines(lines.offsets, convert(self._crs, lines.points, to_lonlat=True))

    @functools.cached_property
    def _is_stretched(self) -> bool:
        """Judged by a sample of the lines that lie within the latitudes that the projection is meant for."""
        if not self._is_projected:
            return False
        sample = self._layer.take(np.arange(0, len(self._layer), 1 + len(self._layer) // 200))
        degrees, area = self._in_degrees(sample), self._system.area_of_use
        true = _geodesic(degrees, None)
        is_judged = np.isfinite(true)
        if area is not None:
            latitudes = degrees.points[:, 1]
            is_judged[sample.owners()[(latitudes < area.south) | (latitudes > area.north)]] = False
        return not np.allclose(self._drawn(sample)[is_judged], true[is_judged], rtol=0.01, atol=0.01)


def _geodesic(lines: Lines, system: Any) -> Floats:
    earth = (system and system.get_geod()) or require("pyproj", "A length in degrees").Geod(ellps="WGS84")
    return _sums(lines, np.asarray(earth.line_lengths(*lines.points.T.copy())))


def _sums(lines: Lines, steps: Floats) -> Floats:
    """`steps` lead from each point to the next, even to that of another line."""
    owners = lines.owners()
    return np.bincount(owners[1:], np.where(owners[1:] == owners[:-1], steps, 0), len(lines)).astype(np.float64)
