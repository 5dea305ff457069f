"""Fits shapes to a graph's edges, and follows them along its paths."""

from __future__ import annotations

import dataclasses

import numpy as np

from .._base.guess import warn_of_guess
from .._base.types import Flags, Floats, Ints, Numbers
from .layout import Layout
from .lines import Lines, number_points


def with_shapes(layout: Layout, lines: Lines) -> Layout:
    """Turns each line to run from its edge's tail to its head. Nodes without coordinates get those of the lines."""
    lines = lines.known()
    if not (has_line := lines.counts > 1).any():
        return layout
    tails, heads = (ends[has_line] for ends in layout.nodes.shape.ends())
    firsts, lasts = (points[has_line] for points in lines.ends())
    points = layout.coordinates
    if points is None or np.isnan(points[tails]).any() or np.isnan(points[heads]).any():
        own = place_nodes(layout.nodes.shape.num_nodes, (tails, heads), (firsts, lasts))
        points = own if points is None else np.where(np.isnan(points).any(axis=1, keepdims=True), own, points)
        points.flags.writeable = False
    gaps, is_turned = fit(points[tails], points[heads], firsts, lasts)
    if np.median(gaps) > 2 * np.median(_apart(firsts, lasts)) > 0:
        warn_of_guess(
            "the edges' shapes lie far from their nodes, perhaps in another coordinate system, and are not used"
        )
        return layout
    # A straight line between its nodes says nothing more than they do.
    has_line[has_line] = is_kept = (gaps > 0) | (lines.counts[has_line] > 2)
    reverse = np.zeros(len(lines), bool)
    reverse[has_line] = is_turned[is_kept]
    shapes = lines.take(np.where(has_line, np.arange(len(lines)), -1), reverse) if has_line.any() else None
    return dataclasses.replace(layout, coordinates=points, shapes=shapes)


def _apart(first: Floats, second: Floats) -> Floats:
    distances: Floats = np.hypot(*(first - second).T)
    return distances


def fit(tails: Floats, heads: Floats, firsts: Floats, lasts: Floats) -> tuple[Floats, Flags]:
    """How far each line's two ends are from its nodes in all, and whether that is with the line turned round."""
    as_drawn, turned = _apart(tails, firsts) + _apart(heads, lasts), _apart(tails, lasts) + _apart(heads, firsts)
    return np.minimum(as_drawn, turned), turned < as_drawn


def place_nodes(count: int, nodes: tuple[Numbers, Numbers], ends: tuple[Floats, Floats]) -> Floats:
    """Puts each node where its lines end. A line is turned round if its neighbours agree better with that."""
    spots = number_points(np.vstack(ends)).reshape(2, -1)
    keys = np.stack([side.astype(np.int64) << 32 | spot for side in nodes for spot in spots])
    _, codes, counts = np.unique(keys.ravel(), return_inverse=True, return_counts=True)
    tail_first, tail_last, head_first, head_last = counts[codes].reshape(4, -1)
    is_turned = (tail_last + head_first > tail_first + head_last)[:, None]
    points = np.full((count, 2), np.nan)
    points[nodes[1]], points[nodes[0]] = np.where(is_turned, *ends), np.where(is_turned, *ends[::-1])
    return points


def edge_lines(layout: Layout, points: Floats, edges: Ints, reverse: Flags | None = None) -> Lines:
    """Each edge's shape, or else the straight line between its nodes, which `points` places."""
    tails, heads = layout.nodes.shape.ends()
    straight = np.stack([points[tails[edges]], points[heads[edges]]], axis=1).reshape(-1, 2)
    lines = Lines(np.arange(0, len(straight) + 1, 2), straight)
    lines = lines if layout.shapes is None else layout.shapes.take(edges).or_else(lines)
    return lines if reverse is None else lines.take(np.arange(len(edges)), reverse)


def path_lines(layout: Layout, points: Floats, nodes: Numbers, offsets: Ints, edges: Ints) -> Lines:
    """The line of each path in a set's flat arrays, in the direction of travel. Unknown positions are NaN."""
    if layout.shapes is None:
        return Lines(offsets, points[nodes])
    is_against = layout.nodes.shape.ends()[0][edges] != np.delete(nodes, offsets[1:] - 1)
    steps, bounds = edge_lines(layout, points, edges, is_against), offsets - np.arange(len(offsets))
    joints = steps.offsets[np.delete(np.arange(len(edges) + 1), bounds)]
    is_kept = np.ones(len(steps.points), bool)
    is_kept[joints] = (steps.points[joints] != steps.points[joints - 1]).any(axis=1)
    lines = Lines(steps.offsets[bounds], steps.points).where(is_kept)
    # A path without edges is the point of its node.
    stays = np.flatnonzero(lines.counts == 0)
    own = np.insert(lines.points, lines.offsets[stays], points[nodes[offsets[stays]]], axis=0)
    return Lines.of(np.maximum(lines.counts, 1), own)
