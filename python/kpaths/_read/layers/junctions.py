"""Joins the lines of a layer without columns of nodes, and judges how well that connects them."""

from __future__ import annotations

import contextlib
import re

import numpy as np

from ..._base.extras import require
from ..._base.types import Flags, Floats, Ints
from ..input import AS_GIVEN, Input
from ..meaning.roads import closed_lines, grades_of
from ..missing import blank_missing
from ..names import is_level, sided_pairs
from ..sources.cells import printed
from ..sources.frames import Frame
from .lengths import Ruler
from .meetings import HEADROOM, MAX_CANDIDATES, Meetings, TooMany, crossings, shared_vertices, snaps, touches
from .parts import Parts
from .streets import Streets

_WHERE = {
    "ends": "lines are joined at equal ends",
    "vertices": "lines are joined at shared vertices",
    "crossings": "lines are joined wherever they cross",
}
#: A layer that connects this share of its pairs is not in pieces.
_WHOLE = 0.9
#: A loose end nearly touches a line within this part of the usual line's length.
_NEAR = 1e-3
#: The distances, in metres, that a warning may advise.
_SNAPS = (0.001, 0.01, 0.1, 0.5, 1, 2, 5, 10, 20, 50, 100, 500, 1000)


def join(table: Frame, parts: Parts, ruler: Ruler) -> Streets:
    """The table has a row for each part."""
    input, options = table.input, table.options
    shapely = require("shapely", "Reading a GIS layer")
    heights = shapely.get_coordinates(parts.shapes, include_z=True)[:, 2]
    levels = _levels(table)
    by_ends = Streets.joined_at_ends(
        parts.lines, heights, np.zeros((len(parts.lines), 2)) if levels is None else levels
    )
    if levels is None:
        _doubt_heights(input, by_ends)
    grades, is_closed = grades_of(table, len(parts.lines)), closed_lines(table, len(parts.lines))
    try:
        if options.join == "auto":
            streets = _join_as_needed(input, by_ends)
        else:
            input.decide(_WHERE[options.join], AS_GIVEN)
            streets = _join_as_given(by_ends, options.join, grades)
        if options.snap:
            ruler.record(input)
            meetings, _ = snaps(streets, grades, is_closed, ruler, options.snap)
            input.decide(f"{len(np.unique(meetings.ones.points)):,} loose ends are snapped to a line", AS_GIVEN)
            streets = streets.meeting(*meetings)
            return streets.meeting(*touches(streets, grades))
    except TooMany:
        advice = f"choose another {input.spell(join=...)}, or a smaller {input.spell(snap=...)}"
        raise input.refuse(f"over {MAX_CANDIDATES:,} pairs of its lines lie close together; {advice}") from None
    with contextlib.suppress(TooMany):
        _doubt_gaps(input, streets, grades, is_closed, ruler)
    return streets


def _join_as_given(streets: Streets, where: str, grades: Ints) -> Streets:
    if where == "ends":
        return streets
    if where == "vertices":
        return streets.meeting(*shared_vertices(streets))
    streets = streets.meeting(*shared_vertices(streets, grades))
    return streets.meeting(*crossings(streets, grades))


def _join_as_needed(input: Input, by_ends: Streets) -> Streets:
    meetings = shared_vertices(by_ends)
    by_vertices = by_ends.meeting(*meetings)
    if _mends(by_ends, by_vertices):
        evidence = f"since that connects {by_vertices.connected_share:.0%} of the pairs of nodes, "
        evidence += f"and their ends alone {by_ends.connected_share:.0%}"
        input.doubt(_WHERE["vertices"], evidence, join=["vertices", "ends"])
        return by_vertices
    input.decide(_WHERE["ends"], "since no columns are taken for nodes", join=...)
    points = np.append(meetings.ones.points, meetings.others.points)
    if len(ends := points[by_ends.nodes[points] >= 0]):
        choice = f"{_at(by_ends.xy[ends])}, a line ends in the middle of another"
        input.doubt(choice, "and is not joined to it", join=["vertices", "ends"])
    return by_ends


def _mends(before: Streets, after: Streets) -> bool:
    """Plainly: it connects half as many pairs again, or else a tenth of all and half of those that were apart."""
    old, new = before.connected_share, after.connected_share
    return new > old and (new >= 1.5 * old or new - old >= max(0.1, (1 - old) / 2))


def _doubt_gaps(input: Input, streets: Streets, grades: Ints, is_closed: Flags, ruler: Ruler) -> None:
    """Tries snapping and crossings on a layer that is in pieces, and otherwise looks for near misses."""
    lines = streets.piece_lines()
    usual = float(np.median(ruler.lengths(lines.take(np.arange(0, len(lines), 1 + len(lines) // 1000)))))
    is_in_pieces = streets.connected_share < _WHOLE
    reach = min(max(10, usual / 100), usual / 4) if is_in_pieces else _NEAR * usual
    meetings, gaps = snaps(streets, grades, is_closed, ruler, reach)
    # An end at another line's vertex is a matter of `join`.
    is_gap = (gaps > 0) | (meetings.others.fractions > 0)
    meetings, gaps = meetings.take(is_gap), gaps[is_gap]
    if is_in_pieces:
        metres = _least_snap(streets, meetings, gaps, reach)
        snapped = streets if metres is None else streets.meeting(*snaps(streets, grades, is_closed, ruler, metres)[0])
        if metres is not None and _mends(streets, snapped):
            evidence = _outcome(streets, snapped, f"with such ends snapped within {metres} m")
            input.doubt(_near_misses(streets, meetings.take(gaps <= metres)), evidence, snap=metres)
            return
        crossed = _join_as_given(streets, "crossings", grades) if input.options.join == "auto" else streets
        if _mends(streets, crossed):
            choice = "lines that only cross are not joined, since they may be bridges"
            input.doubt(choice, _outcome(streets, crossed, "if they were"), join=["crossings", "vertices"])
            return
    if (is_near := gaps <= _NEAR * usual).any():
        metres = next((one for one in _SNAPS if one >= gaps[is_near].max()), _SNAPS[-1])
        input.doubt(_near_misses(streets, meetings.take(is_near)), "and is not joined to it", snap=metres)


def _least_snap(streets: Streets, meetings: Meetings, gaps: Floats, reach: float) -> float | None:
    """The least distance that mends the layer about as well as all these meetings, if they do."""
    best = streets.meeting(*meetings)
    if not _mends(streets, best):
        return None
    enough = best.connected_share - 0.05 * (best.connected_share - streets.connected_share)
    for metres in _SNAPS:
        if metres >= reach or streets.meeting(*meetings.take(gaps <= metres)).connected_share >= enough:
            return metres
    return None


def _outcome(before: Streets, after: Streets, condition: str) -> str:
    now, then = before.connected_share, after.connected_share
    return f"so only {now:.0%} of the pairs of nodes are connected, and {then:.0%} would be {condition}"


def _near_misses(streets: Streets, meetings: Meetings) -> str:
    return f"{_at(streets.xy[meetings.ones.points])}, a line ends in the middle of another or just beside it"


def _levels(table: Frame) -> Floats | None:
    """Of each line's two ends. Heights above the sea are no levels, since they may differ by rounding."""
    for stem, pair in sided_pairs(table.names).items():
        if not is_level(stem):
            continue
        cells = printed(np.column_stack([np.asarray(table.column(at)) for at in pair]).ravel())
        words = [word or "0" for word in blank_missing(cells).labels]
        level = r"-?[0-9](\.0)?" if "elev" in stem else r"-?[0-9]{1,2}(\.0)?"
        if all(re.fullmatch(level, word) for word in words):
            table.input.detail(f"{table.listing(pair)} keep lines on different levels apart", "by their names")
            return np.array(words, np.float64)[cells.codes].reshape(-1, 2)
        table.input.decide(
            f"{table.listing(pair)} keep no lines apart", "since they seem to be heights, and not levels"
        )
    return None


def _doubt_heights(input: Input, streets: Streets) -> None:
    ends = streets.end_points.ravel()
    nodes, heights = streets.nodes[ends], streets.points[ends, 2]
    one_height = np.empty(streets.num_end_nodes)
    one_height[nodes] = heights
    if (differs := np.abs(heights - one_height[nodes]) > HEADROOM).any():
        choice = f"{_at(streets.xy[ends[differs]])}, lines end at different heights"
        repair = "the columns from_level and to_level keep a bridge apart from the road beneath"
        input.doubt(choice, "and are joined all the same", repair=repair)


def _at(points: Floats) -> str:
    count, (x, y) = len(np.unique(points, axis=0)), points[0]
    return f"at {f'{count:,} points, such as ' if count > 1 else ''}({x:.10g}, {y:.10g})"
