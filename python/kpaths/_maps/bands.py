"""Draws each link as wide as its load."""

from __future__ import annotations

from typing import Any

import numpy as np

from .._base.extras import require
from .._base.types import Flags, Floats
from .._graph.graph import Graph
from .._network.lines import Lines
from .._search.loads import Loads
from .canvas import open_canvas
from .lines import edge_lines

#: In points, for the heaviest load.
_WIDEST = 7
#: Between two opposite links.
_GAP = 0.8


def draw_loads(g: Graph, loads: Loads, points: Floats, ax: Any) -> Any:
    flow = loads.flow
    # Heavy links lie beneath, so that light ones show where they cross.
    edges = np.argsort(-flow, kind="stable")[: np.count_nonzero(flow)]
    lines = edge_lines(g._network.layout, points, edges)
    ax = open_canvas(g, points, lines.points if len(edges) else points, ax)
    if len(edges):
        colours = require("matplotlib.colors", "Plotting").LinearSegmentedColormap.from_list(
            "loads", ["#4a90c2", "#f0a030", "#c01f25"]
        )
        look = {"linewidths": _WIDEST * flow[edges] / flow.max(), "capstyle": "round", "zorder": 2, "cmap": colours}
        bands = _bands_to_the_right(lines, ~g._network.layout.is_two_way()[edges], array=flow[edges], **look)
        bands.set_clim(0, flow.max())
        ax.add_collection(bands)
        ax.figure.colorbar(bands, cax=ax.inset_axes([1.02, 0.25, 0.025, 0.5]), label="load")
    return ax


def _bands_to_the_right(lines: Lines, is_one_way: Flags, **look: Any) -> Any:
    """One-way links lie to the right of their lines, at any zoom, so that opposite ones lie side by side."""

    class Bands(require("matplotlib.collections", "Plotting").LineCollection):  # type: ignore[misc]
        def draw(self, renderer: Any) -> None:
            transform, shifts = (
                self.get_transform(),
                renderer.points_to_pixels((look["linewidths"] + _GAP) / 2 * is_one_way),
            )
            pixels = _shifted(Lines(lines.offsets, transform.transform(lines.points)), shifts)
            self.set_segments(Lines(lines.offsets, transform.inverted().transform(pixels)).split())
            super().draw(renderer)

    return Bands(lines.split(), **look)


def _shifted(lines: Lines, distances: Floats) -> Floats:
    """The points, each moved to the right of the way from the point before it to the one after."""
    places, owners = np.arange(len(lines.points)), lines.owners()
    before, after = np.maximum(places - 1, lines.offsets[owners]), np.minimum(places + 1, lines.offsets[owners + 1] - 1)
    east, north = (lines.points[after] - lines.points[before]).T
    lengths = np.hypot(east, north)
    scale = np.divide(distances[owners], lengths, out=np.zeros(len(places)), where=lengths > 0)
    return np.asarray(lines.points + np.column_stack([north, -east]) * scale[:, None])
