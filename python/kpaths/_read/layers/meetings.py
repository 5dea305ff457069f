"""The ways in which lines meet apart from equal ends: at shared vertices, at crossings, and across small gaps.

A line's *grade* is 0 on the ground, and otherwise stands for its mix of bridge, tunnel and layer.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from ..._base.extras import require
from ..._base.types import Flags, Floats, Ints
from ..._network.lines import number_points
from ..._network.nodes import blocks
from .lengths import Ruler
from .streets import ROUNDING, Spots, Streets

#: Lines whose heights differ by more do not meet.
HEADROOM = 2
#: The most pairs of segments whose boxes overlap, and of loose ends with a line in reach.
MAX_CANDIDATES = 50_000_000


class Meetings(NamedTuple):
    ones: Spots
    others: Spots

    def take(self, which: Flags | Ints) -> Meetings:
        return Meetings(self.ones.take(which), self.others.take(which))


class TooMany(Exception):
    """Past `MAX_CANDIDATES`."""


def shared_vertices(streets: Streets, grades: Ints | None = None) -> Meetings:
    """Where an inner point equals another point. With `grades`, those must be equal too, unless a line ends there."""
    xs, is_inner = streets.points[:, 0], streets.nodes < 0
    points = np.flatnonzero(is_inner | np.isin(xs, xs[is_inner]))
    sites, levels = number_points(streets.xy[points]), streets.levels_at(Spots.at(points))
    kinds = np.zeros(len(points), np.int64)
    if grades is not None:
        has_end = np.bincount(sites, ~is_inner[points]) > 0
        kinds = np.where(has_end[sites], 0, grades[streets.owners[points]])
    order = np.lexsort((streets.points[points, 2], levels, kinds, sites))
    found = Meetings(Spots.at(points[order[:-1]]), Spots.at(points[order[1:]]))
    are_together = (np.diff(sites[order]) == 0) & (np.diff(kinds[order]) == 0)
    found = found.take(are_together & (is_inner[found.ones.points] | is_inner[found.others.points]))
    return found.take(_are_level(streets, found))


def crossings(streets: Streets, grades: Ints) -> Meetings:
    """Where a line passes through a segment of another, or ends on one. A loose end may be of another grade."""
    shapely = require("shapely", "Reading a GIS layer")
    starts = np.delete(np.arange(len(streets.points)), streets.offsets[1:] - 1)
    segments = shapely.linestrings(np.stack([streets.xy[starts], streets.xy[starts + 1]], axis=1))
    ones, others = _query(shapely.STRtree(segments), segments)
    ones, others = starts[ones[ones < others]], starts[others[ones < others]]
    along, across = (streets.xy[points + 1] - streets.xy[points] for points in (ones, others))
    gap = streets.xy[others] - streets.xy[ones]
    with np.errstate(all="ignore"):
        fractions = np.stack([_cross(gap, across), _cross(gap, along)]) / _cross(along, across)
    do_cross = (np.abs(fractions - 0.5) <= 0.5 + ROUNDING).all(axis=0)
    found = Meetings(
        Spots.at(ones[do_cross], fractions[0, do_cross]), Spots.at(others[do_cross], fractions[1, do_cross])
    )
    found = found.take((found.ones.fractions > 0) | (found.others.fractions > 0))
    is_allowed = grades[streets.owners[found.ones.points]] == grades[streets.owners[found.others.points]]
    for end, other in (found, found[::-1]):
        is_allowed |= streets.is_loose[end.points] & (end.fractions == 0) & (grades[streets.owners[other.points]] == 0)
    return found.take(is_allowed & _are_level(streets, found))


def touches(streets: Streets, grades: Ints) -> Meetings:
    """The crossings at which one of the lines ends."""
    found = crossings(streets, grades)
    ends = [np.isin(spots.points, streets.end_points) & (spots.fractions == 0) for spots in found]
    return found.take(ends[0] | ends[1])


def snaps(streets: Streets, grades: Ints, is_closed: Flags, ruler: Ruler, reach: float) -> tuple[Meetings, Floats]:
    """From loose ends to other ends and lines within `reach` metres, with the gaps. No open line meets a closed one."""
    shapely, pieces = require("shapely", "Reading a GIS layer"), streets.pieces
    piece_ends = np.concatenate([pieces.first_points, pieces.last_points])
    loose = np.flatnonzero(streets.is_loose[piece_ends])
    ends, own, far_ends = piece_ends[loose], loose % len(pieces.lines), piece_ends[loose - len(pieces.lines)]
    if not len(ends):
        return Meetings(Spots.at(ends), Spots.at(ends)), np.empty(0)

    # The search is in a plane that is true to scale at a typical end, and the gaps are measured where they are.
    scales = np.maximum(ruler.scales(streets.xy[ends]), 1e-9)
    typical = np.median(scales, axis=0)
    plane, lines = streets.xy * typical, streets.piece_lines()
    shapes, dots = shapely.linestrings(lines.points * typical, indices=lines.owners()), shapely.points(plane[ends])
    reaches = reach * np.clip((typical / scales).max(axis=1), 1, 100) * (1 + ROUNDING)
    end, piece = _query(shapely.STRtree(shapes), dots, reaches)
    # A short stub is near the lines that its other end joins.
    nodes_of_piece = streets.nodes[np.stack([pieces.first_points[piece], pieces.last_points[piece]])]
    is_stub = (nodes_of_piece == streets.nodes[far_ends[end]]).any(axis=0) & (
        shapely.length(shapes[own[end]]) < 3 * reach
    )
    is_other = (piece != own[end]) & ~is_stub & (is_closed[pieces.lines[piece]] == is_closed[pieces.lines[own[end]]])
    end, piece = end[is_other], piece[is_other]

    def gaps_to(spots: Spots) -> Floats:
        return np.asarray(np.hypot(*((streets.positions(spots)[:, :2] - streets.xy[ends[end]]) * scales[end]).T))

    targets = _spots_along(plane, streets, piece, shapely.line_locate_point(shapes[piece], dots[end]))
    gaps, is_to_loose = gaps_to(targets), np.zeros(len(end), bool)
    for points in (pieces.first_points[piece], pieces.last_points[piece]):
        own_gaps = gaps_to(Spots.at(points))
        is_better = streets.is_loose[points] & (own_gaps <= reach) & (~is_to_loose | (own_gaps < gaps))
        targets.points[is_better], targets.fractions[is_better], gaps[is_better] = (
            points[is_better],
            0,
            own_gaps[is_better],
        )
        is_to_loose |= is_better

    found = Meetings(Spots.at(ends[end]), targets)
    is_node = (targets.fractions == 0) & (streets.nodes[targets.points] >= 0)
    grade, own_grade = grades[pieces.lines[piece]], grades[pieces.lines[own[end]]]
    is_allowed = (gaps <= reach * (1 + ROUNDING)) & (is_node | (grade == 0) | (grade == own_grade))
    is_allowed &= _are_level(streets, found)
    found, gaps = found.take(is_allowed), gaps[is_allowed]
    chosen = _choose_snaps(found, gaps, is_to_loose[is_allowed], len(streets.points))
    return found.take(chosen), gaps[chosen]


def _choose_snaps(found: Meetings, gaps: Floats, is_to_loose: Flags, num_points: int) -> Ints:
    """An end takes its nearest line, and every loose end that is nearer than that.

    Of two ends that become one, only the nearer takes its line. Otherwise the stretch between their spots would vanish.
    """
    ends, partners = found.ones.points, found.others.points
    to_line = np.flatnonzero(~is_to_loose)
    to_line = to_line[np.lexsort((gaps[to_line], ends[to_line]))]
    to_line = to_line[np.diff(ends[to_line], prepend=-1) > 0]
    line_gaps = np.full(num_points, np.inf)
    line_gaps[ends[to_line]] = gaps[to_line]
    to_loose = np.flatnonzero(is_to_loose & (gaps < line_gaps[ends]))
    one, other = ends[to_loose], partners[to_loose]
    is_led = (line_gaps[other] < line_gaps[one]) | ((line_gaps[other] == line_gaps[one]) & (other < one))
    return np.append(to_line[~np.isin(ends[to_line], one[is_led])], to_loose)


def _spots_along(plane: Floats, streets: Streets, pieces: Ints, distances: Floats) -> Spots:
    """At these distances from the starts of these pieces."""
    steps = np.where(np.diff(streets.owners) == 0, np.hypot(*np.diff(plane, axis=0).T), 0)
    passed = np.append(0, np.cumsum(steps))
    firsts, lasts = streets.pieces.first_points[pieces], streets.pieces.last_points[pieces]
    wanted = passed[firsts] + distances
    points = np.clip(np.searchsorted(passed, wanted) - 1, firsts, lasts - 1)
    return Spots.at(points, (wanted - passed[points]) / np.maximum(steps[points], 1e-300))


def _are_level(streets: Streets, meetings: Meetings) -> Flags:
    heights = [streets.positions(spots)[:, 2] for spots in meetings]
    have_one_level = streets.levels_at(meetings.ones) == streets.levels_at(meetings.others)
    return np.asarray(have_one_level & ~(np.abs(heights[0] - heights[1]) > HEADROOM))


def _cross(one: Floats, other: Floats) -> Floats:
    return np.asarray(one[:, 0] * other[:, 1] - one[:, 1] * other[:, 0])


def _query(tree: Any, shapes: Any, reaches: Floats | None = None) -> tuple[Ints, Ints]:
    """Pairs of one of `shapes` and one in the tree that is within its reach, or else whose box overlaps its own."""
    found, total = [], 0
    # No block can find many more than the limit.
    for block in blocks(len(shapes), max(MAX_CANDIDATES // len(tree), 64)):
        pairs = tree.query(shapes[block]) if reaches is None else tree.query(shapes[block], "dwithin", reaches[block])
        found.append(pairs + np.array([[block.start], [0]]))
        if (total := total + pairs.shape[1]) > MAX_CANDIDATES:
            raise TooMany
    ones, others = np.hstack(found)
    return ones, others
