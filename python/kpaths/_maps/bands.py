"""Draws the loads of an assignment: each edge is a band, whose width and colour show its load."""

from __future__ import annotations

from typing import Any

import numpy as np

from .._base.extras import require
from .._base.types import Floats
from .._graph.graph import Graph
from .._network.lines import Lines
from .._search.loads import Loads
from .canvas import Z_LOADS, open_canvas
from .lines import edge_lines

#: The width of the heaviest load, and the gap between the bands of two opposite edges. Both are in points of 1/72 inch.
_MAX_WIDTH = 7
_GAP = 0.8
#: Blue for light loads, through orange, to red for heavy ones.
_COLOURS = ["#4a90c2", "#f0a030", "#c01f25"]
#: The left, bottom, width and height of the colour bar, as shares of the map's axes.
_COLOUR_BAR_BOUNDS = [1.02, 0.25, 0.025, 0.5]


def draw_loads(g: Graph, loads: Loads, points: Floats, ax: Any) -> Any:
    layout = g._network.layout
    flow = loads.flow
    # Heavy edges are drawn first, so that light ones show where they cross. Edges without a load are left out.
    heaviest_first = np.argsort(-flow, kind="stable")
    edges = heaviest_first[: np.count_nonzero(flow)]
    if not len(edges):
        return open_canvas(g, points, subject=points, ax=ax)

    lines = edge_lines(layout, points, edges)
    ax = open_canvas(g, points, subject=lines.points, ax=ax)
    widths = _MAX_WIDTH * flow[edges] / flow.max()
    # A one-way edge lies to the right of its line, so that two opposite ones lie side by side.
    shifts = np.where(layout.is_two_way()[edges], 0, (widths + _GAP) / 2)
    colour_map = require("matplotlib.colors", "Plotting").LinearSegmentedColormap.from_list("loads", _COLOURS)
    bands = _shifted_collection(
        lines, shifts, linewidths=widths, array=flow[edges], cmap=colour_map, capstyle="round", zorder=Z_LOADS
    )
    bands.set_clim(0, flow.max())
    ax.add_collection(bands)
    ax.figure.colorbar(bands, cax=ax.inset_axes(_COLOUR_BAR_BOUNDS), label="load")
    return ax


def _shifted_collection(lines: Lines, shifts: Floats, **style: Any) -> Any:
    """A `LineCollection` whose lines are moved to their right by `shifts`, which are lengths on the page.

    What such a length is on the map changes with the zoom, so the lines are moved anew each time they are drawn.
    """

    # The class is defined here because Matplotlib is imported only when it is needed.
    class ShiftedLines(require("matplotlib.collections", "Plotting").LineCollection):  # type: ignore[misc]
        def draw(self, renderer: Any) -> None:
            to_pixels = self.get_transform()
            lines_in_pixels = Lines(lines.offsets, to_pixels.transform(lines.points))
            shifted_pixels = _shift_right(lines_in_pixels, renderer.points_to_pixels(shifts))
            shifted_lines = Lines(lines.offsets, to_pixels.inverted().transform(shifted_pixels))
            self.set_segments(shifted_lines.split())
            super().draw(renderer)

    return ShiftedLines(lines.split(), **style)


def _shift_right(lines: Lines, distances: Floats) -> Floats:
    """The points of the lines, each moved at a right angle to its line by that line's distance."""
    line_of_point = lines.owners()
    first = lines.offsets[line_of_point]
    last = lines.offsets[line_of_point + 1] - 1
    # A line's direction at a point is that from the point before to the point after. An end stands in for either.
    indices = np.arange(len(lines.points))
    before = np.maximum(indices - 1, first)
    after = np.minimum(indices + 1, last)
    dx, dy = (lines.points[after] - lines.points[before]).T

    to_the_right = np.column_stack([dy, -dx])
    lengths = np.hypot(dx, dy)
    factors = np.divide(distances[line_of_point], lengths, out=np.zeros(len(lengths)), where=lengths > 0)
    return np.asarray(lines.points + to_the_right * factors[:, None])
