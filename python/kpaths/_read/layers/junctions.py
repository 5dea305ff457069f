"""Where the lines of a layer without columns of nodes meet."""

from __future__ import annotations

import re

import numpy as np

from ..._base.extras import require
from ..._base.types import Floats, Ids, Ints
from ..._network.lines import Lines, number_points
from ..input import Input
from ..missing import blank_missing
from ..names import is_level, sided_pairs
from ..sources.cells import printed
from ..sources.frames import Frame
from .parts import Parts

#: A loose end nearly touches a line within this part of the usual line's length.
_NEAR = 1e-3


def join(table: Frame, parts: Parts) -> tuple[Ints, Ints]:
    """Numbers the lines' end points. The table has a row for each part."""
    ends = np.stack(parts.lines.ends(), axis=1).reshape(-1, 2)
    numbers = number_points(ends)
    table.input.decide("lines are joined at equal end points", "since no columns are taken for nodes", ends=...)
    _doubt_near_misses(table.input, parts.shapes, parts.lines, ends, numbers)
    if (levels := _levels(table)) is not None:
        numbers = number_points(np.column_stack([numbers, levels]))
    else:
        _doubt_heights(table.input, parts.shapes, parts.lines, ends, numbers)
    return numbers[0::2], numbers[1::2]


def _levels(table: Frame) -> Floats | None:
    """Of each line's two ends in turn. Heights above the sea are no levels, since they may differ by rounding."""
    for pair in (pair for stem, pair in sided_pairs(table.names).items() if is_level(stem)):
        cells = printed(np.column_stack([np.asarray(table.column(at)) for at in pair]).ravel())
        words = [word or "0" for word in blank_missing(cells).labels]
        if all(re.fullmatch(r"-?[0-9](\.0)?", word) for word in words):
            table.input.detail(f"{table.listing(pair)} keep lines on different levels apart", "by their names")
            return np.array(words, np.float64)[cells.codes]
    return None


def _spots(points: Floats) -> str:
    count, (x, y) = len(np.unique(points, axis=0)), points[0]
    return f"at {f'{count:,} points, such as ' * (count > 1)}({x:.10g}, {y:.10g})"


def _doubt_near_misses(input: Input, parts: Ids, lines: Lines, ends: Floats, numbers: Ints) -> None:
    shapely = require("shapely", "Reading a GIS layer")
    loose = np.flatnonzero(np.bincount(numbers)[numbers] == 1)
    reach = _NEAR * np.median(shapely.length(parts))
    points, others = shapely.STRtree(parts).query(shapely.points(ends[loose]), "dwithin", reach)
    # A short stub is near the lines that its other end joins.
    joined = numbers[loose[points] ^ 1]
    misses = ends[loose[points[(numbers[2 * others] != joined) & (numbers[2 * others + 1] != joined)]]]

    inner = np.delete(lines.points, np.append(lines.offsets[:-1], lines.offsets[1:] - 1), axis=0)
    owners = np.repeat(np.arange(len(lines)), lines.counts - 2)
    is_repeat = (inner == ends[2 * owners]).all(axis=1) | (inner == ends[2 * owners + 1]).all(axis=1)
    inner = inner[~is_repeat & np.isin(inner[:, 0], ends[:, 0])]
    if len(found := np.vstack([inner[number_points(np.vstack([ends, inner]))[len(ends) :] <= numbers.max()], misses])):
        choice = f"{_spots(found)}, a line ends in the middle of another or just beside it"
        input.doubt(choice, "and is not joined to it", repair="snap and split them there if routes should turn")


def _doubt_heights(input: Input, parts: Ids, lines: Lines, ends: Floats, numbers: Ints) -> None:
    shapely = require("shapely", "Reading a GIS layer")
    if shapely.has_z(parts).any():
        places = np.column_stack([lines.offsets[:-1], lines.offsets[1:] - 1]).ravel()
        heights, some = shapely.get_coordinates(parts, include_z=True)[places, 2], np.empty(numbers.max() + 1)
        some[numbers] = heights
        if (differs := np.abs(heights - some[numbers]) > 2).any():
            choice = f"{_spots(ends[differs])}, lines end at different heights"
            repair = "the columns from_level and to_level keep a bridge apart from the road beneath"
            input.doubt(choice, "and are joined all the same", repair=repair)
