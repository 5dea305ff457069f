"""Makes the three families of random network in Sugimoto and Katoh's experiments. Nodes are numbered from 0."""

from __future__ import annotations

import numpy as np

from ._base.arguments import whole
from ._base.errors import GraphError
from ._base.types import Floats, Ints
from ._graph.graph import Graph

__all__ = ["complete", "grid", "nearest_neighbours"]

_MAX_WEIGHT = 99_999
#: A larger graph is refused, so that a slip in an argument gives an error instead of exhausting the memory.
_MAX_EDGES = 200_000_000
#: This many points look for their neighbours together. More of them take fewer NumPy calls, but a wider strip.
_BLOCK_SIZE = 128


def grid(rows: int, columns: int, *, seed: int | None = None) -> Graph:
    """A two-way grid. Each direction of a street is an edge, with its own whole weight in 0..99999.

    Node `row * columns + column` lies at (column, row), so 0 and `rows * columns - 1` are opposite corners.

    Args:
        seed: The same seed gives the same graph; None gives a new graph each time.

    Raises:
        GraphError: The graph would have over 200 million edges.

    >>> kpaths.generators.grid(3, 4, seed=1)
    <Graph of 12 nodes, 34 directed edges>
    """
    rows = whole("rows", rows, least=1)
    columns = whole("columns", columns, least=1)
    _check_size(4 * rows * columns)
    nodes = np.arange(rows * columns)
    node_rows, node_columns = np.divmod(nodes, columns)

    # The four directions lead to the previous row, the previous column, the next column and the next row.
    step_to_neighbour = np.array([-columns, -1, 1, columns])
    has_neighbour = np.column_stack([node_rows > 0, node_columns > 0, node_columns < columns - 1, node_rows < rows - 1])
    tails, directions = np.nonzero(has_neighbour)
    heads = tails + step_to_neighbour[directions]

    weights = _random_weights(len(tails), seed)
    return Graph(tails, heads, weights, nodes=nodes, coordinates=np.column_stack([node_columns, node_rows]))


def complete(n: int, *, seed: int | None = None) -> Graph:
    """An edge from each of `n` nodes to every other, with a whole weight in 0..99999.

    Args:
        seed: The same seed gives the same graph; None gives a new graph each time.

    Raises:
        GraphError: The graph would have over 200 million edges.

    >>> kpaths.generators.complete(4, seed=1)
    <Graph of 4 nodes, 12 directed edges>
    """
    n = whole("n", n, least=1)
    _check_size(n * (n - 1))
    tails, heads = np.nonzero(~np.eye(n, dtype=bool))
    weights = _random_weights(len(tails), seed)
    return Graph(tails, heads, weights, nodes=range(n))


def nearest_neighbours(n: int, neighbours: int = 4, *, seed: int | None = None) -> Graph:
    """`n` random points in the unit square, each with an edge to its nearest `neighbours`, weighted by distance.

    Args:
        seed: The same seed gives the same graph; None gives a new graph each time.

    Raises:
        GraphError: The graph would have over 200 million edges.

    >>> kpaths.generators.nearest_neighbours(100, 4, seed=1)
    <Graph of 100 nodes, 400 directed edges>
    """
    n = whole("n", n, least=1)
    neighbours = whole("neighbours", neighbours, least=1)
    degree = min(neighbours, n - 1)
    _check_size(n * degree)
    points = np.random.default_rng(seed).random((n, 2))
    tails = np.repeat(np.arange(n), degree)
    heads, distances = _find_neighbours(points, degree)
    return Graph(tails, heads.ravel(), distances.ravel(), nodes=range(n), coordinates=points)


def _check_size(num_edges: int) -> None:
    if num_edges > _MAX_EDGES:
        raise GraphError(f"that would make {num_edges:,} edges; a generator makes at most {_MAX_EDGES:,}")


def _random_weights(num_edges: int, seed: int | None) -> Ints:
    return np.random.default_rng(seed).integers(0, _MAX_WEIGHT, num_edges, endpoint=True)


def _find_neighbours(points: Floats, degree: int) -> tuple[Ints, Floats]:
    """Finds the `degree` nearest neighbours of each point, and their distances. Both have a row for each point.

    The points are taken in blocks, from left to right. A block is compared only with the points in a vertical strip
    around it. If some neighbour is further away than the strip's margin, a nearer one might lie outside the strip,
    so the margin is doubled and the block is tried again.
    """
    count = len(points)
    neighbours = np.empty((count, degree), np.int64)
    neighbour_distances = np.empty((count, degree))
    if degree == 0:
        return neighbours, neighbour_distances

    xs, ys = points.T
    left_to_right = np.argsort(xs)
    sorted_xs = xs[left_to_right]
    # On average, a circle of this radius holds 4π times the points that are needed, so the first try seldom fails.
    first_margin = 2 * np.sqrt((degree + 1) / count)

    for start in range(0, count, _BLOCK_SIZE):
        block = left_to_right[start : start + _BLOCK_SIZE]
        margin = first_margin
        while True:
            strip_start, strip_end = np.searchsorted(sorted_xs, [xs[block[0]] - margin, xs[block[-1]] + margin])
            strip = left_to_right[strip_start:strip_end]
            distances = np.hypot(xs[block, None] - xs[strip], ys[block, None] - ys[strip])
            distances[block[:, None] == strip] = np.inf  # A point is not its own neighbour.
            if len(strip) > degree:
                nearest = np.argpartition(distances, degree - 1, axis=1)[:, :degree]
                furthest = np.take_along_axis(distances, nearest, axis=1).max()
                if furthest <= margin:
                    break
            margin *= 2
        # The order that `argpartition` leaves may differ between machines, and a seed must give one graph.
        nearest.sort(axis=1)
        neighbours[block] = strip[nearest]
        neighbour_distances[block] = np.take_along_axis(distances, nearest, axis=1)
    return neighbours, neighbour_distances
