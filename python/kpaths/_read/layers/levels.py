"""Keeps a bridge apart from the road beneath it, where a layer gives levels or heights.

A *level* is a small whole number for each end of a line, in two columns such as `from_level` and `to_level`. A *height*
is a point's third coordinate. OpenStreetMap has neither, and its tags give each line a *grade*: see `meaning/roads.py`.
"""

from __future__ import annotations

import re

import numpy as np

from ..._base.types import Flags, Floats
from ..input import Input
from ..missing import blank_missing
from ..names import is_level, sided_pairs
from ..sources.cells import printed
from ..sources.frames import Frame
from .streets import Meetings, Streets

#: If two heights differ by more than this, there is room for one line to pass over the other, and they do not meet.
_HEADROOM = 2

_LEVEL = re.compile(r"-?[0-9]{1,2}(\.0)?")
#: A column with "elev" in its name may well hold heights above the sea, so only single digits pass as levels there.
_ELEVATION_LEVEL = re.compile(r"-?[0-9](\.0)?")


def read_levels(table: Frame) -> Floats | None:
    """Returns a row for each line with the levels of its two ends, or None if the layer has no levels.

    Heights above the sea cannot serve as levels, since those of two lines at one junction may differ by rounding.
    """
    for stem, columns in sided_pairs(table.names).items():
        if not is_level(stem):
            continue
        cells = printed(np.column_stack([np.asarray(table.column(column)) for column in columns]).ravel())
        # There is a word for each different cell. An empty cell is on the ground.
        words = [word or "0" for word in blank_missing(cells).labels]
        pattern = _ELEVATION_LEVEL if "elev" in stem else _LEVEL
        names = table.listing(columns)
        if all(pattern.fullmatch(word) for word in words):
            table.input.detail(f"{names} keep lines on different levels apart", "by their names")
            return np.array(words, np.float64)[cells.codes].reshape(-1, 2)
        table.input.decide(f"{names} keep no lines apart", "since they seem to be heights, and not levels")
    return None


def are_level(streets: Streets, meetings: Meetings) -> Flags:
    """Returns whether the two spots of each meeting are on the same level, and at about the same height."""
    have_same_level = streets.levels_at(meetings.ones) == streets.levels_at(meetings.others)
    _, _, height_differences = (streets.xyz_at(meetings.ones) - streets.xyz_at(meetings.others)).T
    # An unknown height is NaN, which fails this comparison and so keeps nothing apart.
    is_one_above = np.abs(height_differences) > _HEADROOM
    return np.asarray(have_same_level & ~is_one_above)


def doubt_heights(input: Input, streets: Streets) -> None:
    """Warns if lines have been joined at ends that have the same x and y, but lie one above the other."""
    ends = streets.end_points.ravel()
    nodes = streets.nodes[ends]
    heights = streets.heights[ends]
    # Each node takes the height of one of its ends, and all its ends are compared with that.
    height_of_node = np.empty(streets.node_bound)
    height_of_node[nodes] = heights
    is_apart = np.abs(heights - height_of_node[nodes]) > _HEADROOM
    if is_apart.any():
        input.doubt(
            f"{streets.describe(ends[is_apart])}, lines end at different heights",
            "and are joined all the same",
            repair="the columns from_level and to_level keep a bridge apart from the road beneath",
        )
