"""The node nearest to a point."""

from __future__ import annotations

from typing import Any

import numpy as np

from .. import _native
from .._base.errors import ArgumentTypeError, GraphError, QueryError, show
from .._base.types import Floats, Ints, aligned
from .crs import in_degrees
from .nodes import with_nulls

#: The Earth's mean radius, in metres.
_RADIUS = 6_371_008.8
#: Squares of larger coordinates could overflow.
_LARGEST = 1e150


class NodeIndex:
    """`points` has a row per node, and `among` lists the nodes that may be chosen."""

    def __init__(self, points: Floats | None, crs: str | None, among: Any = None) -> None:
        if points is None:
            raise GraphError("a place needs a graph with coordinates, and this one has none")
        is_placed = np.abs(points).max(axis=1) < _LARGEST
        self._numbers = np.flatnonzero(is_placed) if among is None else among[is_placed[among]].astype(np.int64)
        if not len(self._numbers):
            raise GraphError("none of the nodes to choose from has coordinates")
        self._points, self.in_degrees = points, in_degrees(crs, points)
        self._tree = _native.Points(aligned(self._embed(points[self._numbers]).ravel()), in_space=self.in_degrees)

    def _embed(self, points: Floats) -> Floats:
        """On a sphere, the nearest point by a straight line is also the nearest along the surface."""
        if not self.in_degrees:
            return points
        longitude, latitude = np.radians(points).T
        ring = np.cos(latitude)
        return np.column_stack([ring * np.cos(longitude), ring * np.sin(longitude), np.sin(latitude)])

    def distances(self, starts: Floats, ends: Floats) -> Floats:
        """In metres on a sphere if the points are in degrees, and otherwise in their own unit."""
        straight: Floats = np.linalg.norm(self._embed(starts) - self._embed(ends), axis=1)
        return 2 * _RADIUS * np.arcsin(np.minimum(straight / 2, 1)) if self.in_degrees else straight

    def find(self, places: Floats) -> tuple[Ints, Floats]:
        """The number of the nearest node to each, and its distance. The places must pass `first_unusable`."""
        # In order of their cells in a grid, places take half the time, since neighbours search alike.
        low, size = (places.min(axis=0), np.ptp(places, axis=0)) if len(places) else (0, 1)
        cells = ((places - low) / np.maximum(size, 1e-300) * 255).astype(np.uint16)
        order, numbers = np.argsort(cells[:, 0] << 8 | cells[:, 1], kind="stable"), np.empty(len(places), np.int64)
        numbers[order] = self._numbers[self._tree.nearest(aligned(self._embed(places[order]).ravel()))]
        return numbers, self.distances(places, self._points[numbers])


def first_unusable(places: Floats) -> int | None:
    is_usable = (np.abs(places) < _LARGEST).all(axis=1)
    return None if is_usable.all() else int(is_usable.argmin())


def as_places(x: Any, y: Any, are_degrees: bool) -> tuple[Floats, tuple[int, ...]]:
    """A row per point, and the shape in which they were given."""
    try:
        xs, ys = (np.asarray(with_nulls(values), np.float64) for values in (x, y))
    except (TypeError, ValueError, OverflowError) as error:
        raise ArgumentTypeError(f"x and y must be numbers: {error}") from None
    if xs.shape != ys.shape and xs.ndim and ys.ndim:
        raise QueryError(f"x has the shape {xs.shape} and y {ys.shape}; give a y for each x")
    xs, ys = np.broadcast_arrays(xs, ys)
    places = np.column_stack([xs.ravel(), ys.ravel()])

    def refuse(row: int, cause: str) -> QueryError:
        return QueryError(f"the point {show(tuple(places[row].tolist()))}{f' in row {row}' * bool(xs.ndim)} {cause}")

    if (row := first_unusable(places)) is not None:
        raise refuse(row, "has a coordinate that is missing, infinite or too large")
    if are_degrees and (is_off := (np.abs(places) > (360, 90)).any(axis=1)).any():
        advice = "x is the longitude and y the latitude; if the graph is not in degrees, build it with its crs="
        raise refuse(int(is_off.argmax()), f"is not on the Earth: {advice}")
    return places, xs.shape
