"""Where to draw each node, edge and path."""

from __future__ import annotations

import warnings

import numpy as np

from .._base.errors import GraphError, QueryError
from .._base.types import Floats
from .._graph.graph import Graph
from .._network.lines import Lines
from .._search.results import PathSet
from .lines import edge_lines, path_lines

MAX_LAYOUT_NODES = 1000


def trace(g: Graph, paths: PathSet, points: Floats) -> Lines:
    """The line of each path, along the edges' shapes. `points` places the nodes."""
    layout = g._network.layout
    nodes = layout.nodes.numbers(paths.nodes, "a path")
    if layout.shapes is not None:
        tails, heads = (ends.take(paths.edges, mode="clip") for ends in layout.nodes.topology.ends())
        starts = np.delete(nodes, paths.offsets[1:] - 1)
        if paths.edges.max(initial=0) >= g.num_edges or not np.all((starts == tails) | (starts == heads)):
            raise QueryError("these paths are those of a graph with other edges")
    return path_lines(layout, points, nodes, paths.offsets, paths.edges)


def lines_of(g: Graph, what: PathSet | None, purpose: str) -> Lines:
    """The line of each path, or else of each edge, without the points that are not known."""
    if g.coordinates is None:
        raise GraphError(f"{purpose} needs coordinates, and this graph has none")
    every_edge = np.arange(g.num_edges if what is None else 0)
    lines = edge_lines(g._network.layout, g.coordinates, every_edge) if what is None else trace(g, what, g.coordinates)
    if np.isnan(lines.points).any():
        warnings.warn("some nodes have no coordinates, and the lines skip them", stacklevel=3)
    return lines.known()


def check_drawable(g: Graph) -> None:
    if g.coordinates is None and g.num_nodes > MAX_LAYOUT_NODES:
        raise GraphError(
            f"the graph has no coordinates, and a layout is made only for up to {MAX_LAYOUT_NODES:,} nodes"
        )


def positions_for_drawing(g: Graph) -> Floats:
    check_drawable(g)
    return _stress_layout(g) if g.coordinates is None else g.coordinates


def _stress_layout(g: Graph) -> Floats:
    """Places nodes so that distances on the page follow hop counts: classical scaling, then stress majorisation."""
    count = g.num_nodes
    if count < 3:
        return np.array([[0.0, 0.0], [1.0, 0.0]])[:count]
    plain = Graph(
        *g._network.layout.nodes.topology.ends(), nodes=range(count), directed=False, parallel_edges="cheapest"
    )
    hops = np.array([plain._network.core.distances(node) for node in range(count)])
    hops[np.isinf(hops)] = hops[np.isfinite(hops)].max() + 1
    squares = hops**2
    values, vectors = np.linalg.eigh((squares.mean(0) + squares.mean(1)[:, None] - squares - squares.mean()) / 2)
    start = vectors[:, [-1, -2]] * np.sqrt(np.maximum(values[[-1, -2]], 0))
    points = start @ [1, 1j] + 0.05 * (np.random.default_rng(0).standard_normal((count, 2)) @ [1, 1j])
    pull = np.divide(1, squares, out=np.zeros_like(squares), where=squares > 0)
    for _ in range(80):
        apart = points[:, None] - points
        wanted = points + hops * apart / np.maximum(np.abs(apart), 1e-9)
        points = (points + (pull * wanted).sum(axis=1) / pull.sum(axis=1)) / 2
    return np.stack([points.real, points.imag], axis=1)
