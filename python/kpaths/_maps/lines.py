"""The lines that edges and paths follow."""

from __future__ import annotations

import numpy as np

from .._base.types import Flags, Floats, Ints, Numbers
from .._network.layout import Layout
from .._network.lines import Lines


def edge_lines(layout: Layout, points: Floats, edges: Ints, reverse: Flags | None = None) -> Lines:
    """Each edge's shape, or else the straight line between its nodes, which `points` places."""
    tails, heads = layout.nodes.topology.ends()
    straight = np.stack([points[tails[edges]], points[heads[edges]]], axis=1).reshape(-1, 2)
    lines = Lines(np.arange(0, len(straight) + 1, 2), straight)
    lines = lines if layout.shapes is None else layout.shapes.take(edges).or_else(lines)
    return lines if reverse is None else lines.take(np.arange(len(edges)), reverse)


def path_lines(layout: Layout, points: Floats, nodes: Numbers, offsets: Ints, edges: Ints) -> Lines:
    """The line of each path in a set's flat arrays, in the direction of travel. Unknown positions are NaN."""
    if layout.shapes is None:
        return Lines(offsets, points[nodes])
    is_against = layout.nodes.topology.ends()[0][edges] != np.delete(nodes, offsets[1:] - 1)
    steps, bounds = edge_lines(layout, points, edges, is_against), offsets - np.arange(len(offsets))
    joints = steps.offsets[np.delete(np.arange(len(edges) + 1), bounds)]
    is_kept = np.ones(len(steps.points), bool)
    is_kept[joints] = (steps.points[joints] != steps.points[joints - 1]).any(axis=1)
    lines = Lines(steps.offsets[bounds], steps.points).where(is_kept)
    # A path without edges is the point of its node.
    stays = np.flatnonzero(lines.counts == 0)
    own = np.insert(lines.points, lines.offsets[stays], points[nodes[offsets[stays]]], axis=0)
    return Lines.of(np.maximum(lines.counts, 1), own)
