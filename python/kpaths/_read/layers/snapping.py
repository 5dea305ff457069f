"""Snapping joins a loose end to a line that it stops just short of, or just beyond. No line is moved or lengthened.

1. Each loose end is paired with every piece of line within a given distance, the *radius*.
2. In each pair, the end aims at a loose end of that piece if one is within the radius, and else at its nearest spot.
3. Pairs that cannot meet, such as a road and the middle of a bridge, are dropped.
4. Each end takes its nearest line, and every loose end that is nearer than that.
"""

from __future__ import annotations

import dataclasses
from typing import NamedTuple

import numpy as np

from ..._base.extras import require
from ..._base.types import Flags, Floats, Ints
from .lengths import Ruler
from .levels import are_level
from .meetings import GROUND, close_pairs
from .streets import ROUNDING, Meetings, Spots, Streets

#: A piece with a loose end is a *stub* if it is shorter than this many times the radius. Its end may be near the lines
#: that its other end joins merely because it is so short, and is not snapped back onto those.
_MAX_STUB_IN_RADII = 3
#: At a pole, a degree of longitude has no length. A unit counts as at least this many metres, to allow dividing by it.
_MIN_SCALE = 1e-9
#: The search around an end is widened by at most this factor. Near a pole it would otherwise take in the whole map.
_MAX_WIDENING = 100
#: A segment counts as at least this long, to allow dividing by its length.
_MIN_SEGMENT_LENGTH = 1e-300


class LineTags(NamedTuple):
    """What OpenStreetMap's tags say about each line, as `meaning/roads.py` reads them."""

    grades: Ints
    #: Whether the line is closed to the caller's use.
    is_closed: Flags


@dataclasses.dataclass(frozen=True)
class Snaps:
    """Loose ends, which are the `ones` of the meetings, and the spots to which they are snapped."""

    meetings: Meetings
    #: The distance between the two spots of each meeting, in metres.
    gaps: Floats

    @property
    def loose_ends(self) -> Ints:
        return self.meetings.ones.points

    def take(self, which: Flags | Ints) -> Snaps:
        return Snaps(self.meetings.take(which), self.gaps[which])


class _Candidates(NamedTuple):
    """Pairs of a loose end and a piece that may be within the radius. Each field has an entry for each pair."""

    ends: Ints
    #: The metres in a unit of x and of y at the end.
    scales: Floats
    pieces: Ints
    #: The spot on the piece that is nearest to the end.
    nearest_spots: Spots


def find_snaps(streets: Streets, tags: LineTags, ruler: Ruler, radius: float) -> Snaps:
    """Finds what each loose end is snapped to, within `radius` metres."""
    if not streets.is_loose.any():
        nowhere = Spots.at(np.empty(0, np.int64))
        return Snaps(Meetings(nowhere, nowhere), gaps=np.empty(0))
    candidates = _find_candidates(streets, tags, ruler, radius)
    snaps, is_to_loose_end = _aim(streets, candidates, radius)
    is_allowed = (snaps.gaps <= radius * (1 + ROUNDING)) & _can_meet(streets, tags, snaps.meetings)
    return _choose_nearest(snaps.take(is_allowed), is_to_loose_end[is_allowed], num_points=len(streets.nodes))


def _find_candidates(streets: Streets, tags: LineTags, ruler: Ruler, radius: float) -> _Candidates:
    shapely = require("shapely", "Reading a GIS layer")
    pieces = streets.pieces

    # These arrays have an entry for each loose end. Its far end is the other end of its own piece.
    piece_ends = np.concatenate([pieces.first_points, pieces.last_points])
    is_loose = streets.is_loose[piece_ends]
    ends = piece_ends[is_loose]
    far_ends = np.concatenate([pieces.last_points, pieces.first_points])[is_loose]
    own_pieces = np.tile(np.arange(len(pieces.lines)), 2)[is_loose]
    scales = np.maximum(ruler.scales(streets.xy[ends]), _MIN_SCALE)

    # Shapely searches in a plane, so the map is scaled to be in metres at a typical end. Where that plane makes
    # distances too long, the search is widened to match. The gaps are measured later, each at its own scale.
    typical_scale = np.median(scales, axis=0)
    plane = streets.xy * typical_scale
    piece_lines = streets.piece_lines()
    piece_shapes = shapely.linestrings(piece_lines.points * typical_scale, indices=piece_lines.owners())
    end_shapes = shapely.points(plane[ends])
    widening = np.clip((typical_scale / scales).max(axis=1), 1, _MAX_WIDENING)
    end_of_pair, piece_of_pair = close_pairs(end_shapes, piece_shapes, distances=radius * widening * (1 + ROUNDING))

    # These arrays have an entry for each pair.
    own_piece = own_pieces[end_of_pair]
    far_node = streets.nodes[far_ends[end_of_pair]]
    first_node = streets.nodes[pieces.first_points[piece_of_pair]]
    last_node = streets.nodes[pieces.last_points[piece_of_pair]]
    is_joined_at_far_end = (first_node == far_node) | (last_node == far_node)
    is_stub = shapely.length(piece_shapes[own_piece]) < _MAX_STUB_IN_RADII * radius
    # An open line that was snapped to a closed one would miss the open line that it needs.
    is_piece_closed = tags.is_closed[pieces.lines]
    are_equally_open = is_piece_closed[piece_of_pair] == is_piece_closed[own_piece]
    is_kept = (piece_of_pair != own_piece) & ~(is_stub & is_joined_at_far_end) & are_equally_open
    end_of_pair = end_of_pair[is_kept]
    piece_of_pair = piece_of_pair[is_kept]

    distances_along = shapely.line_locate_point(piece_shapes[piece_of_pair], end_shapes[end_of_pair])
    return _Candidates(
        ends=ends[end_of_pair],
        scales=scales[end_of_pair],
        pieces=piece_of_pair,
        nearest_spots=_spots_along_pieces(streets, plane, piece_of_pair, distances_along),
    )


def _spots_along_pieces(streets: Streets, plane: Floats, pieces: Ints, distances: Floats) -> Spots:
    """Returns the spots at these distances from the starts of these pieces. `plane` has the x and y to measure in."""
    # Lay all the lines end to end, and note how far along that each point is.
    dx, dy = np.diff(plane, axis=0).T
    is_segment = np.diff(streets.line_of_point) == 0
    segment_lengths = np.where(is_segment, np.hypot(dx, dy), 0)
    distance_to_point = np.append(0, np.cumsum(segment_lengths))

    first_points = streets.pieces.first_points[pieces]
    last_points = streets.pieces.last_points[pieces]
    distance_to_spot = distance_to_point[first_points] + distances
    segments = np.clip(np.searchsorted(distance_to_point, distance_to_spot) - 1, first_points, last_points - 1)
    distance_in_segment = distance_to_spot - distance_to_point[segments]
    return Spots.along(segments, distance_in_segment / np.maximum(segment_lengths[segments], _MIN_SEGMENT_LENGTH))


def _aim(streets: Streets, candidates: _Candidates, radius: float) -> tuple[Snaps, Flags]:
    """Chooses the spot on each candidate's piece. Returns the snaps, and whether each leads to another loose end."""

    def gaps_to(spots: Spots) -> Floats:
        offsets = streets.xyz_at(spots)[:, :2] - streets.xy[candidates.ends]
        dx, dy = (offsets * candidates.scales).T
        return np.asarray(np.hypot(dx, dy))

    points, fractions = candidates.nearest_spots
    gaps = gaps_to(candidates.nearest_spots)
    is_to_loose_end = np.zeros(len(gaps), bool)
    # A loose end within the radius wins over any other spot on its piece. Of two such ends, the nearer wins.
    for end_of_piece in (streets.pieces.first_points, streets.pieces.last_points):
        piece_ends = end_of_piece[candidates.pieces]
        gaps_to_end = gaps_to(Spots.at(piece_ends))
        is_in_range = streets.is_loose[piece_ends] & (gaps_to_end <= radius)
        wins = is_in_range & (~is_to_loose_end | (gaps_to_end < gaps))
        points = np.where(wins, piece_ends, points)
        fractions = np.where(wins, 0, fractions)
        gaps = np.where(wins, gaps_to_end, gaps)
        is_to_loose_end |= wins
    return Snaps(Meetings(Spots.at(candidates.ends), Spots(points, fractions)), gaps), is_to_loose_end


def _can_meet(streets: Streets, tags: LineTags, meetings: Meetings) -> Flags:
    """A loose end can meet a node of any line, but the middle only of a line on the ground or of its own grade."""
    ends, targets = meetings
    is_to_node = targets.is_at_point & streets.is_node[targets.points]
    own_grades = tags.grades[streets.line_of_point[ends.points]]
    target_grades = tags.grades[streets.line_of_point[targets.points]]
    do_grades_allow = is_to_node | (target_grades == GROUND) | (target_grades == own_grades)
    return np.asarray(do_grades_allow & are_level(streets, meetings))


def _choose_nearest(snaps: Snaps, is_to_loose_end: Flags, num_points: int) -> Snaps:
    """Keeps each end's snap to its nearest line, and its snaps to all the loose ends that are nearer than that."""
    ends = snaps.loose_ends
    gaps = snaps.gaps

    # Sort the snaps to lines by their end and then by their gap, and keep the first of each end.
    to_line = np.flatnonzero(~is_to_loose_end)
    to_line = to_line[np.lexsort((gaps[to_line], ends[to_line]))]
    is_first_of_end = np.diff(ends[to_line], prepend=-1) > 0
    to_line = to_line[is_first_of_end]
    gap_to_line = np.full(num_points, np.inf)
    gap_to_line[ends[to_line]] = gaps[to_line]

    to_loose_end = np.flatnonzero(is_to_loose_end & (gaps < gap_to_line[ends]))

    # If two ends become one node and both were snapped to a line, the stretch of that line between their two spots
    # would cost nothing. So only the end that is nearer to its line keeps that snap. In a tie, the earlier end does.
    ones = ends[to_loose_end]
    others = snaps.meetings.others.points[to_loose_end]
    is_other_nearer = gap_to_line[others] < gap_to_line[ones]
    does_other_win_tie = (gap_to_line[others] == gap_to_line[ones]) & (others < ones)
    yielding_ends = ones[is_other_nearer | does_other_win_tie]
    to_line = to_line[~np.isin(ends[to_line], yielding_ends)]
    return snaps.take(np.append(to_line, to_loose_end))
