"""Chooses where to draw each node: at its coordinates, or by an automatic layout if the graph has none."""

from __future__ import annotations

import numpy as np

from .._base.errors import GraphError
from .._base.types import Floats
from .._graph.graph import Graph

#: The layout works on matrices with an entry for every two nodes, so its time and memory limit their number.
_MAX_LAYOUT_NODES = 1000
#: Classical scaling puts nodes with the same neighbours on one spot. Noise of this size, in hops, lets them part.
_JITTER = 0.05
#: More rounds of stress majorisation give a slightly neater picture, and take longer in proportion.
_ROUNDS = 80
#: Stands in for a distance of 0 in a division.
_TINY_DISTANCE = 1e-9


def check_drawable(g: Graph) -> None:
    if g.coordinates is None and g.num_nodes > _MAX_LAYOUT_NODES:
        raise GraphError(
            f"the graph has no coordinates, and a layout is made only for up to {_MAX_LAYOUT_NODES:,} nodes"
        )


def positions_for_drawing(g: Graph) -> Floats:
    """A row of x and y for each node."""
    check_drawable(g)
    if g.coordinates is not None:
        return g.coordinates
    if g.num_nodes < 3:
        return np.array([[0.0, 0.0], [1.0, 0.0]])[: g.num_nodes]

    # Place the nodes so that their distances on the page are close to their distances in hops.
    hops = _hop_distances(g)
    points = _classical_scaling(hops)
    points += _JITTER * np.random.default_rng(0).standard_normal(points.shape)
    return _majorise_stress(points, hops)


def _hop_distances(g: Graph) -> Floats:
    """The fewest edges between every two nodes, whatever their direction."""
    tails, heads = g._network.layout.nodes.topology.ends()
    unweighted = Graph(tails, heads, nodes=range(g.num_nodes), directed=False, parallel_edges="cheapest")
    hops = np.array([unweighted._network.core.distances(node) for node in range(g.num_nodes)])
    # Nodes in different pieces are put just farther apart than any in one piece.
    is_connected = np.isfinite(hops)
    hops[~is_connected] = hops[is_connected].max() + 1
    return hops


def _classical_scaling(distances: Floats) -> Floats:
    """A first placing by classical multidimensional scaling.

    Double centring turns the squared distances into inner products, whose two leading eigenvectors are the axes.
    """
    squares = distances**2
    inner_products = (squares.mean(axis=0) + squares.mean(axis=1)[:, None] - squares - squares.mean()) / 2
    eigenvalues, eigenvectors = np.linalg.eigh(inner_products)
    # `eigh` sorts the eigenvalues in rising order.
    leading = [-1, -2]
    return np.asarray(eigenvectors[:, leading] * np.sqrt(np.maximum(eigenvalues[leading], 0)))


def _majorise_stress(start: Floats, distances: Floats) -> Floats:
    """Improves a placing by stress majorisation, in the form that moves each node by itself.

    Every other node proposes a spot for a node: in the direction where it lies now, and at the wanted distance. The
    node moves towards the mean of those spots, in which near nodes weigh most. All nodes move at once, so each goes
    only half of the way, or two of them could overshoot each other for ever.
    """
    squares = distances**2
    weights = np.divide(1, squares, out=np.zeros_like(squares), where=squares > 0)
    # As complex numbers, the points need no further axis in the matrices below.
    points = start[:, 0] + 1j * start[:, 1]
    for _ in range(_ROUNDS):
        # Entry [i, j] of each matrix is about node i as seen from node j.
        offsets = points[:, None] - points
        proposals = points + distances * offsets / np.maximum(np.abs(offsets), _TINY_DISTANCE)
        means = (weights * proposals).sum(axis=1) / weights.sum(axis=1)
        points = (points + means) / 2
    return np.stack([points.real, points.imag], axis=1)
