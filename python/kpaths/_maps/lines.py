"""Finds the lines on a map that edges and paths follow.

An edge follows its shape if it has one, and otherwise runs straight from its tail to its head. Where a function takes
`points`, they have a row of x and y for each node, with NaN for a node whose position is not known.
"""

from __future__ import annotations

import warnings

import numpy as np

from .._base.errors import GraphError, QueryError
from .._base.types import Floats, Ints, Numbers
from .._graph.graph import Graph
from .._network.layout import Layout
from .._network.lines import Lines
from .._search.results import PathSet


def lines_for_export(g: Graph, paths: PathSet | None, purpose: str) -> Lines:
    """The line of each path, or of each edge if `paths` is None, without the points that are not known.

    A drawing can make positions up, but a GIS needs the graph's own. `purpose` starts the error if it has none.
    """
    if g.coordinates is None:
        raise GraphError(f"{purpose} needs coordinates, and this graph has none")
    if paths is None:
        lines = edge_lines(g._network.layout, g.coordinates, np.arange(g.num_edges))
    else:
        lines = path_lines(g._network.layout, g.coordinates, paths)
    if np.isnan(lines.points).any():
        warnings.warn("some nodes have no coordinates, and the lines skip them", stacklevel=3)
    return lines.known()


def edge_lines(layout: Layout, points: Floats, edges: Ints) -> Lines:
    """The line of each of the edges, from its tail to its head."""
    tails, heads = layout.nodes.topology.ends()
    end_points = np.stack([points[tails[edges]], points[heads[edges]]], axis=1).reshape(-1, 2)
    straight_lines = Lines(offsets=np.arange(0, len(end_points) + 1, 2), points=end_points)
    if layout.shapes is None:
        return straight_lines
    return layout.shapes.take(edges).or_else(straight_lines)


def path_lines(layout: Layout, points: Floats, paths: PathSet) -> Lines:
    """The line of each path, in the direction of travel."""
    nodes = layout.nodes.numbers(paths.nodes, "a path")
    if layout.shapes is None:
        return Lines(paths.offsets, points[nodes])

    # A path enters an edge at each of its nodes but the last.
    entry_nodes = np.delete(nodes, paths.offsets[1:] - 1)
    _check_edges(layout, paths.edges, entry_nodes)
    tails, _ = layout.nodes.topology.ends()
    is_backward = tails[paths.edges] != entry_nodes
    steps = edge_lines(layout, points, paths.edges)
    steps = steps.take(np.arange(len(steps)), reverse=is_backward)

    lines = _join_steps(steps, paths.edge_offsets)
    first_nodes = nodes[paths.offsets[:-1]]
    return _fill_empty_lines(lines, points[first_nodes])


def _check_edges(layout: Layout, edges: Ints, entry_nodes: Numbers) -> None:
    """Refuses paths whose edges do not touch their nodes here, since they would be drawn along the wrong shapes."""
    tails, heads = layout.nodes.topology.ends()
    edges_exist = edges.max(initial=0) < len(tails)
    if not edges_exist or not np.all((entry_nodes == tails[edges]) | (entry_nodes == heads[edges])):
        raise QueryError("these paths are those of a graph with other edges")


def _join_steps(steps: Lines, edge_offsets: Ints) -> Lines:
    """Joins the lines of each path's edges into one. Path `i` has the steps `edge_offsets[i]:edge_offsets[i + 1]`."""
    # A step that continues a path mostly starts at the point where the step before it ended. That point is kept once.
    continuing_steps = np.delete(np.arange(len(steps) + 1), edge_offsets)
    starts = steps.offsets[continuing_steps]
    is_kept = np.ones(len(steps.points), bool)
    is_kept[starts] = (steps.points[starts] != steps.points[starts - 1]).any(axis=1)
    return Lines(steps.offsets[edge_offsets], steps.points).where(is_kept)


def _fill_empty_lines(lines: Lines, first_points: Floats) -> Lines:
    """Gives each path without edges the point of its only node. `first_points` has a row for each path."""
    empty = np.flatnonzero(lines.counts == 0)
    points = np.insert(lines.points, lines.offsets[empty], first_points[empty], axis=0)
    return Lines.of(np.maximum(lines.counts, 1), points)
