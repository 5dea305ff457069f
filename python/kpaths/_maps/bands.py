"""Draws each link as wide as its load."""

from __future__ import annotations

from typing import Any

import numpy as np

from .._base.extras import require
from .._base.types import Floats
from .._graph import Graph
from .._search.loads import Loads
from .canvas import open_canvas
from .lines import edge_lines

#: In points, for the heaviest load.
_WIDEST = 7


def draw_loads(g: Graph, loads: Loads, points: Floats, ax: Any) -> Any:
    flow = loads.flow
    # Heavy links lie beneath, so that of two opposite ones both show.
    edges = np.argsort(-flow, kind="stable")[: np.count_nonzero(flow)]
    lines = edge_lines(g._network.layout, points, edges)
    ax = open_canvas(g, points, lines.points if len(edges) else points, ax)
    if len(edges):
        colours = require("matplotlib.colors", "Plotting").LinearSegmentedColormap.from_list(
            "loads", ["#4a90c2", "#f0a030", "#c01f25"]
        )
        look = {"linewidths": _WIDEST * flow[edges] / flow.max(), "capstyle": "round", "zorder": 2, "cmap": colours}
        bands = require("matplotlib.collections", "Plotting").LineCollection(lines.split(), array=flow[edges], **look)
        bands.set_clim(0, flow.max())
        ax.add_collection(bands)
        ax.figure.colorbar(bands, cax=ax.inset_axes([1.02, 0.25, 0.025, 0.5]), label="load")
    return ax
