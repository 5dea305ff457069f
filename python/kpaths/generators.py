"""The three families of random network in Sugimoto and Katoh's experiments. Nodes are numbered from 0."""

from __future__ import annotations

import numpy as np

from ._base.arguments import whole
from ._base.errors import GraphError
from ._graph.graph import Graph

__all__ = ["complete", "grid", "nearest_neighbours"]

_MAX_WEIGHT = 99_999
_MAX_EDGES = 200_000_000


def _check_size(edges: int) -> None:
    if edges > _MAX_EDGES:
        raise GraphError(f"that would make {edges:,} edges; a generator makes at most {_MAX_EDGES:,}")


def grid(rows: int, columns: int, *, seed: int | None = None) -> Graph:
    """A two-way grid. Each direction of a street is an edge, with its own whole weight in 0..99999.

    Node `row * columns + column` lies at (column, row), so 0 and `rows * columns - 1` are opposite corners.

    Args:
        seed: The same one gives the same graph; None gives a new one each time.

    Raises:
        GraphError: It would have over 200 million edges.

    >>> kpaths.generators.grid(3, 4, seed=1)
    <Graph of 12 nodes, 34 directed edges>
    """
    rows, columns = whole("rows", rows, 1), whole("columns", columns, 1)
    _check_size(4 * rows * columns)
    nodes = np.arange(rows * columns)
    across = nodes % columns
    exists = np.stack([nodes >= columns, across > 0, across < columns - 1, nodes < len(nodes) - columns], axis=1)
    tails, direction = np.nonzero(exists)
    heads = tails + np.array([-columns, -1, 1, columns])[direction]
    weights = np.random.default_rng(seed).integers(0, _MAX_WEIGHT, len(tails), endpoint=True)
    return Graph(tails, heads, weights, nodes=nodes, coordinates=np.stack([across, nodes // columns], axis=1))


def complete(n: int, *, seed: int | None = None) -> Graph:
    """An edge from each of `n` nodes to every other, with a whole weight in 0..99999.

    Args:
        seed: The same one gives the same graph; None gives a new one each time.

    Raises:
        GraphError: It would have over 200 million edges.

    >>> kpaths.generators.complete(4, seed=1)
    <Graph of 4 nodes, 12 directed edges>
    """
    n = whole("n", n, 1)
    _check_size(n * (n - 1))
    tails, heads = np.nonzero(~np.eye(n, dtype=bool))
    weights = np.random.default_rng(seed).integers(0, _MAX_WEIGHT, len(tails), endpoint=True)
    return Graph(tails, heads, weights, nodes=range(n))


def nearest_neighbours(n: int, neighbours: int = 4, *, seed: int | None = None) -> Graph:
    """`n` random points in the unit square, each with an edge to its nearest `neighbours`, weighted by distance.

    Args:
        seed: The same one gives the same graph; None gives a new one each time.

    Raises:
        GraphError: It would have over 200 million edges.

    >>> kpaths.generators.nearest_neighbours(100, 4, seed=1)
    <Graph of 100 nodes, 400 directed edges>
    """
    n = whole("n", n, 1)
    degree = min(whole("neighbours", neighbours, 1), n - 1)
    _check_size(n * degree)
    points = np.random.default_rng(seed).random((n, 2))
    by_x = np.argsort(points[:, 0])
    xs = points[by_x, 0]
    heads, weights = np.empty((n, degree), np.int64), np.empty((n, degree))
    # Each block of points looks in a vertical strip, widened until nothing outside it can be nearer.
    for start in range(0, n if degree else 0, 128):
        block, reach = by_x[start : start + 128], 2 * np.sqrt((degree + 1) / n)
        while True:
            low, high = np.searchsorted(xs, [points[block[0], 0] - reach, points[block[-1], 0] + reach])
            strip = by_x[low:high]
            distances = np.hypot(*(points[block, axis, None] - points[strip, axis] for axis in (0, 1)))
            distances[block[:, None] == strip] = np.inf
            if len(strip) > degree:
                nearest = np.argpartition(distances, degree - 1, axis=1)[:, :degree]
                if np.take_along_axis(distances, nearest, axis=1).max() <= reach:
                    break
            reach *= 2
        nearest.sort(axis=1)
        heads[block], weights[block] = strip[nearest], np.take_along_axis(distances, nearest, axis=1)
    return Graph(np.repeat(np.arange(n), degree), heads.ravel(), weights.ravel(), nodes=range(n), coordinates=points)
