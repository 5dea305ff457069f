"""Reads the shapes of edges, and fits them to a graph's nodes. Shapes serve for drawing, and change no route.

A line may be drawn from its edge's tail to its head, or the other way round. So the *first* and *last* points of a line
have to be matched with the *tail* and *head* of its edge.
"""

from __future__ import annotations

import dataclasses
import itertools
from collections.abc import Sequence
from typing import Any, NamedTuple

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

#: The shapes are dropped if the median line misses its nodes by more than this many times the median span of a line.
#: That lets through shapes that are merely inexact, but not shapes in another coordinate system.
_MAX_GAP_IN_SPANS = 2
#: A warning quotes this many characters of a shape that cannot be read.
_QUOTED_CHARACTERS = 40


def lines_from_text(input: Input, cells: Cells) -> Lines | None:
    """Reads a line from each cell of well-known text, such as "LINESTRING (0 0, 3 4)". Returns None if there is none.

    A cell that cannot be read gives an empty line and a warning, since no route depends on it.
    """
    parsed = cells.linestrings()
    coordinates = parsed.coordinates
    # The count of points is negative for a cell that is no line.
    point_counts = parsed.point_counts
    rows_without_line = np.flatnonzero(point_counts < 0)
    texts = blank_missing(as_words(take(cells, rows_without_line)))
    has_text = (texts.labels != "")[texts.codes]
    unreadable_rows = rows_without_line[has_text]
    if len(unreadable_rows):
        example = cells[unreadable_rows.item(0)][:_QUOTED_CHARACTERS]
        input.doubt(
            f"{len(unreadable_rows):,} of the shapes cannot be read as lines",
            f"such as {example!r}, so those edges are drawn straight",
            coordinates=None,
        )
    if not len(coordinates):
        return None
    return Lines.of(np.maximum(point_counts, 0), coordinates.reshape(-1, 2))


def lines_from_objects(input: Input, shapes: Sequence[Any]) -> Lines | None:
    """Reads Shapely's lines, or well-known text if there is no object of Shapely's. Anything else is an empty line."""
    objects = object_array(shapes)
    has_shapely_objects = any(hasattr(kind, "geom_type") for kind in set(map(type, shapes)))
    if has_shapely_objects:
        shapely = require("shapely", "Reading shapes")
        objects[~shapely.is_geometry(objects)] = None
        objects[shapely.get_dimensions(objects) != 1] = None
        return Lines.of(shapely.get_num_coordinates(objects), shapely.get_coordinates(objects))

    is_text = np.fromiter(map(isinstance, objects, itertools.repeat(str)), bool, len(objects))
    if not is_text.any():
        return None
    return lines_from_text(input, Cells(np.where(is_text, objects, "").tolist()))


def with_shapes(input: Input, layout: Layout, lines: Lines) -> Layout:
    """Adds a line for each edge to a layout, turned to run from the edge's tail to its head.

    A node without coordinates gets them from the lines that end at it.
    """
    lines = lines.known()
    has_line = lines.counts > 1
    if not has_line.any():
        return layout

    # These four arrays have an entry for each edge that has a line.
    tails, heads = (nodes[has_line] for nodes in layout.nodes.topology.ends())
    firsts, lasts = (points[has_line] for points in lines.ends())
    coordinates = _complete_coordinates(layout, tails, heads, firsts, lasts)
    fit = fit_lines(coordinates[tails], coordinates[heads], firsts, lasts)
    median_span = np.median(distances_between(firsts, lasts))
    if median_span > 0 and np.median(fit.gaps) > _MAX_GAP_IN_SPANS * median_span:
        evidence = "since they lie far from their nodes, perhaps in another coordinate system"
        input.doubt("the edges' shapes are not used", evidence, coordinates=None)
        return layout

    # A straight line from node to node says nothing more than the nodes do, so it is not stored.
    is_stored = np.zeros(len(lines), bool)
    is_stored[has_line] = (fit.gaps > 0) | (lines.counts[has_line] > 2)
    is_turned = np.zeros(len(lines), bool)
    is_turned[has_line] = fit.is_turned
    shapes = None
    if is_stored.any():
        # `take` gives an empty line for -1.
        shapes = lines.take(np.where(is_stored, np.arange(len(lines)), -1), is_turned)
    return dataclasses.replace(layout, coordinates=coordinates, shapes=shapes)


def _complete_coordinates(layout: Layout, tails: Numbers, heads: Numbers, firsts: Floats, lasts: Floats) -> Floats:
    """Returns the nodes' coordinates, with those that are missing taken from the ends of the lines."""
    known = layout.coordinates
    if known is not None and not np.isnan(known[tails]).any() and not np.isnan(known[heads]).any():
        return known
    coordinates = place_nodes(layout.nodes.topology.num_nodes, tails, heads, firsts, lasts)
    if known is not None:
        is_missing = np.isnan(known).any(axis=1, keepdims=True)
        coordinates = np.where(is_missing, coordinates, known)
    coordinates.flags.writeable = False
    return coordinates


def distances_between(points: Floats, other_points: Floats) -> Floats:
    """Returns the straight distance from each point to its partner. That between a line's two ends is its *span*."""
    dx, dy = (points - other_points).T
    distances: Floats = np.hypot(dx, dy)
    return distances


class LineFit(NamedTuple):
    """How well each line fits the two nodes of its edge."""

    #: The distances from the line's two ends to their nodes, added up.
    gaps: Floats
    #: Whether the line fits better from head to tail. If so, its gap is measured that way round.
    is_turned: Flags


def fit_lines(tail_points: Floats, head_points: Floats, firsts: Floats, lasts: Floats) -> LineFit:
    gaps_as_drawn = distances_between(tail_points, firsts) + distances_between(head_points, lasts)
    gaps_if_turned = distances_between(tail_points, lasts) + distances_between(head_points, firsts)
    return LineFit(gaps=np.minimum(gaps_as_drawn, gaps_if_turned), is_turned=gaps_if_turned < gaps_as_drawn)


def place_nodes(num_nodes: int, tails: Numbers, heads: Numbers, firsts: Floats, lasts: Floats) -> Floats:
    """Returns a position for each node at an end of one of its lines, or NaN if it has no line.

    Which end of a line belongs to which node is put to a vote. Each line votes for both of its nodes at both of its
    ends. A node's true position collects a vote from every line at that node, and a wrong position usually just one.
    """
    first_locations, last_locations = number_points(np.vstack([firsts, lasts])).reshape(2, -1)
    ballots = np.concatenate(
        [
            pair_keys(tails, first_locations),
            pair_keys(tails, last_locations),
            pair_keys(heads, first_locations),
            pair_keys(heads, last_locations),
        ]
    )
    _, ballot_kinds, votes_by_kind = np.unique(ballots, return_inverse=True, return_counts=True)
    # For each line, the votes for each of its four pairings of a node with an end.
    tail_at_first, tail_at_last, head_at_first, head_at_last = votes_by_kind[ballot_kinds].reshape(4, -1)
    is_turned = tail_at_last + head_at_first > tail_at_first + head_at_last

    positions = np.full((num_nodes, 2), np.nan)
    positions[heads] = np.where(is_turned[:, None], firsts, lasts)
    positions[tails] = np.where(is_turned[:, None], lasts, firsts)
    return positions
