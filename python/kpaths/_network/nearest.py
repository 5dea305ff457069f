"""Finds the node nearest to a place, with an R-tree in the core. A place is any point that the user gives."""

from __future__ import annotations

from typing import Any

import numpy as np

from .. import _native
from .._base.errors import ArgumentTypeError, GraphError, QueryError, show
from .._base.types import Floats, Ints, aligned
from .crs import MAX_DEGREES, in_degrees
from .nodes import with_nulls

#: The Earth's mean radius, in metres.
_EARTH_RADIUS = 6_371_008.8
#: Squares of larger coordinates could overflow.
_MAX_COORDINATE = 1e150
#: Places are sorted by their cell in a grid with this many cells to a side. A cell's number then fits in 16 bits,
#: which NumPy sorts by radix sort.
_GRID_SIDE = 256
#: Stands in for the grid's width or height where that is zero, since it is divided by.
_LEAST_EXTENT = 1e-300


class NodeIndex:
    """A spatial index of a graph's nodes.

    `points` has a row for each node. `among` has the numbers of the nodes that may be chosen, and None means all.
    """

    def __init__(self, points: Floats | None, crs: str | None, among: Any = None) -> None:
        if points is None:
            raise GraphError("a place needs a graph with coordinates, and this one has none")
        has_position = np.abs(points).max(axis=1) < _MAX_COORDINATE
        if among is None:
            self._candidates = np.flatnonzero(has_position)
        else:
            self._candidates = among[has_position[among]].astype(np.int64)
        if not len(self._candidates):
            raise GraphError("none of the nodes to choose from has coordinates")
        self._points = points
        self.in_degrees = in_degrees(crs, points)
        coordinates = self._cartesian(points[self._candidates])
        self._tree = _native.Points(aligned(coordinates.ravel()), in_space=self.in_degrees)

    def _cartesian(self, points: Floats) -> Floats:
        """Turns degrees into (x, y, z) on the unit sphere, and leaves other points as they are.

        On a sphere, the nearest point by a straight line is also the nearest along the surface.
        """
        if not self.in_degrees:
            return points
        longitude, latitude = np.radians(points).T
        from_axis = np.cos(latitude)
        return np.column_stack([from_axis * np.cos(longitude), from_axis * np.sin(longitude), np.sin(latitude)])

    def distances(self, starts: Floats, ends: Floats) -> Floats:
        """Returns great-circle distances in metres if the points are degrees, or else distances in their own unit."""
        straight: Floats = np.linalg.norm(self._cartesian(starts) - self._cartesian(ends), axis=1)
        if not self.in_degrees:
            return straight
        half_angles: Floats = np.arcsin(np.minimum(straight / 2, 1))
        return 2 * _EARTH_RADIUS * half_angles

    def find(self, places: Floats) -> tuple[Ints, Floats]:
        """Returns the number of the node nearest to each place, and its distance. See `first_unusable` first."""
        # Places that lie together visit the same parts of the tree, so searching them in turn takes half the time.
        order = _order_by_grid_cell(places)
        coordinates = self._cartesian(places[order])
        nearest = self._tree.nearest(aligned(coordinates.ravel()))
        numbers = np.empty(len(places), np.int64)
        numbers[order] = self._candidates[nearest]
        return numbers, self.distances(places, self._points[numbers])


def _order_by_grid_cell(places: Floats) -> Ints:
    """Returns an order of the places in which those that lie together come together."""
    if not len(places):
        return np.empty(0, np.int64)
    extent = np.maximum(np.ptp(places, axis=0), _LEAST_EXTENT)
    fractions = (places - places.min(axis=0)) / extent
    columns, rows = (fractions * (_GRID_SIDE - 1)).astype(np.uint16).T
    return np.argsort(columns * _GRID_SIDE + rows, kind="stable")


def first_unusable(places: Floats) -> int | None:
    """Returns the first row that cannot be searched for, because a coordinate is NaN, infinite or too large."""
    is_usable = (np.abs(places) < _MAX_COORDINATE).all(axis=1)
    return None if is_usable.all() else int(is_usable.argmin())


def as_places(x: Any, y: Any, are_degrees: bool) -> tuple[Floats, tuple[int, ...]]:
    """Checks the arguments of `Graph.nearest`. Returns an (x, y) row per place, and the shape that they came in."""
    try:
        xs = np.asarray(with_nulls(x), np.float64)
        ys = np.asarray(with_nulls(y), np.float64)
    except (TypeError, ValueError, OverflowError) as error:
        raise ArgumentTypeError(f"x and y must be numbers: {error}") from None
    are_both_arrays = xs.ndim > 0 and ys.ndim > 0
    if are_both_arrays and xs.shape != ys.shape:
        raise QueryError(f"x has the shape {xs.shape} and y {ys.shape}; give a y for each x")
    xs, ys = np.broadcast_arrays(xs, ys)
    places = np.column_stack([xs.ravel(), ys.ravel()])

    def refuse(row: int, cause: str) -> QueryError:
        point = tuple(places[row].tolist())
        where = f" in row {row}" if xs.ndim > 0 else ""
        return QueryError(f"the point {show(point)}{where} {cause}")

    unusable_row = first_unusable(places)
    if unusable_row is not None:
        raise refuse(unusable_row, "has a coordinate that is missing, infinite or too large")
    if are_degrees:
        is_off_the_earth = (np.abs(places) > MAX_DEGREES).any(axis=1)
        if is_off_the_earth.any():
            advice = "x is the longitude and y the latitude; if the graph is not in degrees, build it with its crs="
            raise refuse(int(is_off_the_earth.argmax()), f"is not on the Earth: {advice}")
    return places, xs.shape
