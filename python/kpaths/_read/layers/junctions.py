"""Joins the lines of a layer that has no columns of nodes, as the options `join` and `snap` say.

Lines with equal ends are always joined, unless columns give those ends different *levels*. Lines may also be joined at
vertices that they share, where they cross, and where one stops just short of another. The last two ways respect
*grades*, which keep a bridge apart from the road beneath it. `levels.py` explains both words.

Each choice is put on record by `input.decide`, or by `input.doubt` if it deserves a warning. See `Input`.
"""

from __future__ import annotations

import contextlib

import numpy as np

from ..._base.extras import require
from ..._base.types import Ints
from ..input import AS_GIVEN, Input
from ..meaning.roads import closed_lines, grades_of
from ..sources.frames import Frame
from .gaps import doubt_gaps
from .lengths import Ruler
from .levels import doubt_heights, read_levels
from .meetings import MAX_CANDIDATES, TooManyCandidates, join_at_crossings, shared_vertices, touches
from .parts import Parts
from .snapping import LineTags, find_snaps
from .streets import Streets

#: How each value of `join` is put on record.
_JOIN_WORDING = {
    "ends": "lines are joined at equal ends",
    "vertices": "lines are joined at shared vertices",
    "crossings": "lines are joined wherever they cross",
}


def join_lines(table: Frame, parts: Parts, ruler: Ruler) -> Streets:
    """Returns the lines with nodes where they meet. A *part* is one unbroken line, and `table` has a row for each."""
    input = table.input
    options = table.options
    streets = _join_at_ends(table, parts)
    num_lines = len(parts.lines)
    tags = LineTags(grades=grades_of(table, num_lines), is_closed=closed_lines(table, num_lines))

    try:
        if options.join == "auto":
            streets = _join_as_needed(input, streets)
        else:
            streets = _join_as_given(input, streets, tags.grades)
        if options.snap:
            return _snap(input, streets, tags, ruler, radius=options.snap)
    except TooManyCandidates:
        advice = f"choose another {input.spell(join=...)}, or a smaller {input.spell(snap=...)}"
        raise input.refuse(f"over {MAX_CANDIDATES:,} pairs of its lines lie close together; {advice}") from None

    # The caller did not ask for this search, so a layer that is too dense for it just goes without the warning.
    with contextlib.suppress(TooManyCandidates):
        doubt_gaps(input, streets, tags, ruler)
    return streets


def _join_at_ends(table: Frame, parts: Parts) -> Streets:
    shapely = require("shapely", "Reading a GIS layer")
    _, _, heights = shapely.get_coordinates(parts.shapes, include_z=True).T
    levels = read_levels(table)
    if levels is not None:
        return Streets.joined_at_ends(parts.lines, heights, levels)
    # Both ends of every line are on the ground.
    ground_levels = np.zeros((len(parts.lines), 2))
    streets = Streets.joined_at_ends(parts.lines, heights, ground_levels)
    doubt_heights(table.input, streets)
    return streets


def _join_as_given(input: Input, by_ends: Streets, grades: Ints) -> Streets:
    join = input.options.join
    input.decide(_JOIN_WORDING[join], AS_GIVEN)
    if join == "vertices":
        return by_ends.joined_at(shared_vertices(by_ends))
    if join == "crossings":
        return join_at_crossings(by_ends, grades)
    return by_ends


def _join_as_needed(input: Input, by_ends: Streets) -> Streets:
    """Joins the lines at shared vertices too, if that connects much more. Exports of OpenStreetMap need that."""
    meetings = shared_vertices(by_ends)
    by_vertices = by_ends.joined_at(meetings)
    if by_vertices.connects_much_more_than(by_ends):
        evidence = (
            f"since that connects {by_vertices.connected_share:.0%} of the pairs of nodes, "
            f"and their ends alone {by_ends.connected_share:.0%}"
        )
        input.doubt(_JOIN_WORDING["vertices"], evidence, join=["vertices", "ends"])
        return by_vertices

    input.decide(_JOIN_WORDING["ends"], "since no columns are taken for nodes", join=...)
    # Two lines that share a point in their middles may be a bridge and a road. One that ends there suggests a junction.
    shared_points = np.append(meetings.ones.points, meetings.others.points)
    unjoined_ends = shared_points[by_ends.is_node[shared_points]]
    if len(unjoined_ends) > 0:
        choice = f"{by_ends.describe(unjoined_ends)}, a line ends in the middle of another"
        input.doubt(choice, "and is not joined to it", join=["vertices", "ends"])
    return by_ends


def _snap(input: Input, streets: Streets, tags: LineTags, ruler: Ruler, radius: float) -> Streets:
    ruler.record(input)
    snaps = find_snaps(streets, tags, ruler, radius)
    input.decide(f"{len(np.unique(snaps.loose_ends)):,} loose ends are snapped to a line", AS_GIVEN)
    streets = streets.joined_at(snaps.meetings)
    # An end that lies on another line is joined to it too, even if the end is not loose.
    return streets.joined_at(touches(streets, tags.grades))
