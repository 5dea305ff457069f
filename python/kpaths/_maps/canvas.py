"""The axes of a picture, with the network in grey behind it."""

from __future__ import annotations

from typing import Any

import numpy as np

from .._base.errors import GraphError, printable
from .._base.extras import require
from .._base.types import Floats
from .._graph.graph import Graph
from .._network.crs import in_degrees, known_points
from .lines import edge_lines

#: Nodes are named when at most this many are in view.
_MAX_NAMED = 60


def open_canvas(g: Graph, points: Floats, shown: Floats, ax: Any) -> Any:
    """Axes zoomed to the points `shown`. `points` has a row for each node."""
    if not len(shown := known_points(shown)):
        raise GraphError("nothing to draw: none of these nodes has coordinates")
    stretch = (
        1 / max(np.cos(np.radians(shown[:, 1].mean())), 0.05)
        if g.coordinates is not None and in_degrees(g.crs, points)
        else 1.0
    )
    low, high = _window(shown if g.num_nodes > _MAX_NAMED else np.vstack([shown, known_points(points)]), stretch)
    if ax is None:
        ax = require("matplotlib.pyplot", "Plotting").subplots(figsize=(9, 7), layout="constrained")[1]

    lines = edge_lines(g._network.layout, points, np.arange(g.num_edges))
    most, least = (extreme.reduceat(lines.points, lines.offsets[:-1]) for extreme in (np.maximum, np.minimum))
    lines = lines.take(np.flatnonzero(((most >= low) & (least <= high)).all(axis=1)))
    # One line with gaps draws far faster than a collection.
    streets = np.insert(lines.points, lines.offsets[1:], np.nan, axis=0)
    ax.plot(*streets.T, color="#d4d4d4", linewidth=0.4 if len(lines) > 5000 else 0.9, zorder=1)
    ax.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), aspect=stretch, xticks=[], yticks=[])
    return ax


def name_nodes(g: Graph, points: Floats, ax: Any) -> None:
    """Marks and names the nodes in view, if they are few."""
    low, high = np.array([ax.get_xlim(), ax.get_ylim()]).T
    if len(visible := np.flatnonzero(((points >= low) & (points <= high)).all(axis=1))) <= _MAX_NAMED:
        ax.scatter(*points[visible].T, s=10, color="#555555", zorder=4.5)
        for node in visible:
            style = {"xytext": (0, 6), "textcoords": "offset points", "ha": "center", "fontsize": 7, "zorder": 6}
            name = "" if g.node_labels is None else g.node_labels[node]
            ax.annotate(printable(name or g.nodes[node]), points[node], parse_math=False, **style)


def _window(points: Floats, stretch: float) -> tuple[Floats, Floats]:
    """The corners of a view around `points`, with a margin, and not much narrower one way than the other."""
    low, high = points.min(axis=0), points.max(axis=0)
    scale = np.array([1, stretch])
    size = (high - low) * scale
    half = 0.56 * np.maximum(size, 0.6 * size.max() or 0.01) / scale
    return (low + high) / 2 - half, (low + high) / 2 + half
