"""Finds where lines meet other than at equal ends: at points that they share, and where they cross or touch.

`grades` has a number for each line, which is 0 on the ground, and otherwise stands for a mix of bridge, tunnel and
layer. Lines of different grades pass over and under one another.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from ..._base.extras import require
from ..._base.types import Flags, Floats, Ints
from ..._network.lines import number_points
from ..._network.nodes import blocks
from .levels import are_level
from .streets import ROUNDING, Meetings, Spots, Streets

#: The grade of a line that is neither a bridge nor a tunnel.
GROUND = 0
#: A search for shapes that lie close together gives up beyond this many pairs. Their number can grow with the square of
#: the number of lines, and would fill the memory.
MAX_CANDIDATES = 50_000_000
#: That search takes at least this many shapes at a time, so that a huge layer does not cost a Python call per shape.
_MIN_BLOCK_SIZE = 64


class TooManyCandidates(Exception):
    """More than `MAX_CANDIDATES` pairs of shapes lie close together."""


def shared_vertices(streets: Streets, grades: Ints | None = None) -> Meetings:
    """Finds where a point that is not yet a node has the same x and y as another point.

    With `grades`, the two lines must also have the same grade, unless some line has a node at that place.
    """
    # Comparing x alone is a quick way to rule out most of the nodes.
    xs, _ = streets.xy.T
    is_node = streets.is_node
    points = np.flatnonzero(~is_node | np.isin(xs, xs[~is_node]))

    places = number_points(streets.xy[points])
    point_grades = np.full(len(points), GROUND, np.int64)
    if grades is not None:
        place_has_node = np.bincount(places, weights=is_node[points]) > 0
        point_grades = np.where(place_has_node[places], GROUND, grades[streets.line_of_point[points]])

    # Sort by place, then by grade, level and height. Points that meet are then neighbours, and are joined in a chain.
    levels = streets.levels_at(Spots.at(points))
    order = np.lexsort((streets.heights[points], levels, point_grades, places))
    ones = points[order[:-1]]
    others = points[order[1:]]
    are_together = (np.diff(places[order]) == 0) & (np.diff(point_grades[order]) == 0)
    are_both_nodes = is_node[ones] & is_node[others]
    meetings = Meetings(Spots.at(ones), Spots.at(others)).take(are_together & ~are_both_nodes)
    return meetings.take(are_level(streets, meetings))


def join_at_crossings(streets: Streets, grades: Ints) -> Streets:
    """Joins lines of the same grade wherever they have a place in common, whether or not they have a point there."""
    streets = streets.joined_at(shared_vertices(streets, grades))
    return streets.joined_at(_crossings(streets, grades))


def touches(streets: Streets, grades: Ints) -> Meetings:
    """Finds where a line ends on a segment of another line."""

    def is_at_end(spots: Spots) -> Flags:
        return spots.is_at_point & np.isin(spots.points, streets.end_points)

    meetings = _crossings(streets, grades)
    return meetings.take(is_at_end(meetings.ones) | is_at_end(meetings.others))


def _crossings(streets: Streets, grades: Ints) -> Meetings:
    """Finds where a line passes through a segment of another line, or ends on one."""
    meetings = _intersect_segments(streets)
    # Where both spots are points, the lines share a vertex, or the segments just follow one another in a line.
    meetings = meetings.take(~(meetings.ones.is_at_point & meetings.others.is_at_point))
    ones, others = meetings

    def is_loose_end(spots: Spots) -> Flags:
        return spots.is_at_point & streets.is_loose[spots.points]

    grades_of_ones = grades[streets.line_of_point[ones.points]]
    grades_of_others = grades[streets.line_of_point[others.points]]
    do_meet = grades_of_ones == grades_of_others
    # A bridge or a tunnel whose loose end lies on a road on the ground has come down, or up, to that road.
    do_meet |= is_loose_end(ones) & (grades_of_others == GROUND)
    do_meet |= is_loose_end(others) & (grades_of_ones == GROUND)
    return meetings.take(do_meet & are_level(streets, meetings))


def _intersect_segments(streets: Streets) -> Meetings:
    """Returns the two spots at which each pair of segments intersects on the map, unless they are parallel."""
    shapely = require("shapely", "Reading a GIS layer")
    xy = streets.xy
    # A segment is known by the point that it starts at. Every point but a line's last starts one.
    starts = np.delete(np.arange(len(xy)), streets.offsets[1:] - 1)
    segments = shapely.linestrings(np.stack([xy[starts], xy[starts + 1]], axis=1))
    firsts, seconds = close_pairs(segments, segments)
    # Each pair is found in both orders, and each segment is found with itself.
    is_in_order = firsts < seconds
    ones = starts[firsts[is_in_order]]
    others = starts[seconds[is_in_order]]

    # Solve `one + s * one_vector = other + t * other_vector` for the fractions s and t, by Cramer's rule. For parallel
    # segments they are NaN or infinite.
    one_vectors = xy[ones + 1] - xy[ones]
    other_vectors = xy[others + 1] - xy[others]
    between_starts = xy[others] - xy[ones]
    with np.errstate(all="ignore"):
        determinants = _cross_product(one_vectors, other_vectors)
        one_fractions = _cross_product(between_starts, other_vectors) / determinants
        other_fractions = _cross_product(between_starts, one_vectors) / determinants

    do_intersect = _is_within_segment(one_fractions) & _is_within_segment(other_fractions)
    return Meetings(
        Spots.along(ones[do_intersect], one_fractions[do_intersect]),
        Spots.along(others[do_intersect], other_fractions[do_intersect]),
    )


def _cross_product(vectors: Floats, other_vectors: Floats) -> Floats:
    x, y = vectors.T
    other_x, other_y = other_vectors.T
    return np.asarray(x * other_y - y * other_x)


def _is_within_segment(fractions: Floats) -> Flags:
    """Returns whether each fraction is between 0 and 1, up to rounding."""
    return np.asarray(np.abs(fractions - 0.5) <= 0.5 + ROUNDING)


def close_pairs(shapes: Any, targets: Any, distances: Floats | None = None) -> tuple[Ints, Ints]:
    """Pairs each of Shapely's `shapes` with the `targets` that are close to it, by an R-tree.

    A target is close if it is within that shape's entry in `distances`, or without those, if their bounding boxes
    overlap. Returns the positions of the pairs in `shapes`, and their positions in `targets`.
    """
    tree = require("shapely", "Reading a GIS layer").STRtree(targets)
    # A block is so small that it cannot go far past the limit, even if every target is close to all its shapes.
    block_size = max(MAX_CANDIDATES // len(tree), _MIN_BLOCK_SIZE)
    found_shapes = []
    found_targets = []
    num_pairs = 0
    for block in blocks(len(shapes), block_size):
        if distances is None:
            in_block, in_targets = tree.query(shapes[block])
        else:
            in_block, in_targets = tree.query(shapes[block], predicate="dwithin", distance=distances[block])
        num_pairs += len(in_targets)
        if num_pairs > MAX_CANDIDATES:
            raise TooManyCandidates
        found_shapes.append(block.start + in_block)
        found_targets.append(in_targets)
    return np.concatenate(found_shapes), np.concatenate(found_targets)
