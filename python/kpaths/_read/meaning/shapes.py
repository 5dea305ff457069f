"""Reads the shapes of edges, and fits them to a graph's nodes."""

from __future__ import annotations

import dataclasses
import itertools
from collections.abc import Sequence
from typing import Any

import numpy as np

from ..._base.extras import require
from ..._base.types import Flags, Floats, Numbers, pair_keys
from ..._native import Cells
from ..._network.layout import Layout
from ..._network.lines import Lines, number_points
from ..._network.nodes import object_array
from ..input import Input
from ..missing import blank_missing
from ..sources.cells import as_words, take


def lines_from_text(input: Input, cells: Cells) -> Lines | None:
    """From well-known text. A shape changes no route, so one that cannot be read is only named."""
    parsed = cells.linestrings()
    counts, flat = parsed.point_counts, parsed.coordinates
    unread = np.flatnonzero(counts < 0)
    words = blank_missing(as_words(take(cells, unread)))
    unread = unread[(words.labels != "")[words.codes]]
    if len(unread):
        evidence = f"such as {cells[unread.item(0)][:40]!r}, so those edges are drawn straight"
        input.doubt(f"{len(unread):,} of the shapes cannot be read as lines", evidence, coordinates=None)
    return Lines.of(np.maximum(counts, 0), flat.reshape(-1, 2)) if len(flat) else None


def lines_from_objects(input: Input, shapes: Sequence[Any]) -> Lines | None:
    """From Shapely's lines, or from text. Anything else is no shape."""
    array = object_array(shapes)
    if not any(hasattr(kind, "geom_type") for kind in set(map(type, shapes))):
        is_text = np.fromiter(map(isinstance, array, itertools.repeat(str)), bool, len(array))
        return lines_from_text(input, Cells(np.where(is_text, array, "").tolist())) if is_text.any() else None
    shapely = require("shapely", "Reading shapes")
    array[~shapely.is_geometry(array)] = None
    array[shapely.get_dimensions(array) != 1] = None
    return Lines.of(shapely.get_num_coordinates(array), shapely.get_coordinates(array))


def with_shapes(input: Input, layout: Layout, lines: Lines) -> Layout:
    """Turns each line to run from its edge's tail to its head. Nodes without coordinates get those of the lines."""
    lines = lines.known()
    if not (has_line := lines.counts > 1).any():
        return layout
    tails, heads = (ends[has_line] for ends in layout.nodes.topology.ends())
    firsts, lasts = (points[has_line] for points in lines.ends())
    points = layout.coordinates
    if points is None or np.isnan(points[tails]).any() or np.isnan(points[heads]).any():
        own = place_nodes(layout.nodes.topology.num_nodes, (tails, heads), (firsts, lasts))
        points = own if points is None else np.where(np.isnan(points).any(axis=1, keepdims=True), own, points)
        points.flags.writeable = False
    gaps, is_turned = fit(points[tails], points[heads], firsts, lasts)
    if np.median(gaps) > 2 * np.median(_apart(firsts, lasts)) > 0:
        evidence = "since they lie far from their nodes, perhaps in another coordinate system"
        input.doubt("the edges' shapes are not used", evidence, coordinates=None)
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
    keys = np.stack([pair_keys(side, spot) for side in nodes for spot in spots])
    _, codes, counts = np.unique(keys.ravel(), return_inverse=True, return_counts=True)
    tail_first, tail_last, head_first, head_last = counts[codes].reshape(4, -1)
    is_turned = (tail_last + head_first > tail_first + head_last)[:, None]
    points = np.full((count, 2), np.nan)
    points[nodes[1]], points[nodes[0]] = np.where(is_turned, *ends), np.where(is_turned, *ends[::-1])
    return points
