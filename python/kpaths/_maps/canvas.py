"""Draws what every picture has: the view, the network in grey, and the names of the nodes."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from .._base.errors import GraphError, printable
from .._base.extras import require
from .._base.types import Floats
from .._graph.graph import Graph
from .._network.crs import in_degrees, known_points
from .lines import edge_lines

#: Matplotlib's `zorder` of each part of a picture, from the bottom to the top.
Z_NETWORK = 1
Z_LOADS = 2
Z_GREY_ROUTES = 2
Z_BEST_ROUTE = 4
Z_NODES = 4.5
Z_ENDS = 5
Z_NAMES = 6

#: Nodes are named when at most this many are in view. More names would cover each other.
_MAX_NAMED_NODES = 60
#: With more edges than this in view, they are drawn thinner, so that they do not merge into a grey area.
_MAX_THICK_EDGES = 5000
_FIGURE_SIZE_IN_INCHES = (9, 7)

#: The view reaches this share of its subject's size from the centre, which leaves a margin of 6% on each side.
_VIEW_REACH = 0.56
#: The short side of the view is at least this share of the long side, so that a straight route has some surroundings.
_LEAST_SIDE_RATIO = 0.6
#: The size that a single point is taken to have, in the units of the coordinates.
_SIZE_OF_POINT = 0.01
#: Near a pole the cosine of the latitude goes to 0. It is held at this, so that the aspect stays finite.
_LEAST_COSINE = 0.05


class _View(NamedTuple):
    """The part of the map that a picture shows, by the x and y of two corners."""

    lower_left: Floats
    upper_right: Floats


def open_canvas(g: Graph, points: Floats, subject: Floats, ax: Any) -> Any:
    """Draws the network on `ax`, or on new axes if that is None, and returns the axes.

    `points` has a row for each node. The view is zoomed to the points in `subject`.
    """
    subject = known_points(subject)
    if not len(subject):
        raise GraphError("nothing to draw: none of these nodes has coordinates")
    aspect = _aspect(g, subject)
    if g.num_nodes <= _MAX_NAMED_NODES:
        # A network this small is shown whole.
        subject = np.vstack([subject, known_points(points)])
    view = _view_around(subject, aspect)

    if ax is None:
        _, ax = require("matplotlib.pyplot", "Plotting").subplots(figsize=_FIGURE_SIZE_IN_INCHES, layout="constrained")
    _draw_network(g, points, view, ax)
    left, bottom = view.lower_left
    right, top = view.upper_right
    ax.set(xlim=(left, right), ylim=(bottom, top), aspect=aspect, xticks=[], yticks=[])
    return ax


def _aspect(g: Graph, subject: Floats) -> float:
    """How much longer a unit of y is than a unit of x. A degree of longitude shrinks with the latitude's cosine."""
    if g.coordinates is None or not in_degrees(g.crs, g.coordinates):
        return 1.0
    latitude = subject[:, 1].mean()
    return float(1 / max(np.cos(np.radians(latitude)), _LEAST_COSINE))


def _view_around(points: Floats, aspect: float) -> _View:
    low = points.min(axis=0)
    high = points.max(axis=0)
    # The two sides are compared as they will look on the page.
    page_scale = np.array([1, aspect])
    sides = (high - low) * page_scale
    least_side = _LEAST_SIDE_RATIO * sides.max()
    if least_side == 0:
        least_side = _SIZE_OF_POINT
    reach = _VIEW_REACH * np.maximum(sides, least_side) / page_scale
    centre = (low + high) / 2
    return _View(lower_left=centre - reach, upper_right=centre + reach)


def _draw_network(g: Graph, points: Floats, view: _View, ax: Any) -> None:
    """Draws the edges whose bounding box meets the view."""
    lines = edge_lines(g._network.layout, points, np.arange(g.num_edges))
    lows = np.minimum.reduceat(lines.points, lines.offsets[:-1])
    highs = np.maximum.reduceat(lines.points, lines.offsets[:-1])
    is_in_view = ((highs >= view.lower_left) & (lows <= view.upper_right)).all(axis=1)
    lines = lines.take(np.flatnonzero(is_in_view))

    # One line with a gap of NaN after each edge draws far faster than a collection of lines.
    xs, ys = np.insert(lines.points, lines.offsets[1:], np.nan, axis=0).T
    width = 0.4 if len(lines) > _MAX_THICK_EDGES else 0.9
    ax.plot(xs, ys, color="#d4d4d4", linewidth=width, zorder=Z_NETWORK)


def name_nodes(g: Graph, points: Floats, ax: Any) -> None:
    """Marks and names the nodes in view, if they are few."""
    lower_left, upper_right = np.array([ax.get_xlim(), ax.get_ylim()]).T
    visible = np.flatnonzero(((points >= lower_left) & (points <= upper_right)).all(axis=1))
    if len(visible) > _MAX_NAMED_NODES:
        return
    xs, ys = points[visible].T
    ax.scatter(xs, ys, s=10, color="#555555", zorder=Z_NODES)
    for node in visible.tolist():
        ax.annotate(
            printable(label_or_id(g, node)),
            points[node],
            xytext=(0, 6),
            textcoords="offset points",
            ha="center",
            fontsize=7,
            zorder=Z_NAMES,
            parse_math=False,
        )


def label_or_id(g: Graph, node: int) -> Any:
    """What a picture calls the node with this number."""
    if g.node_labels is not None and g.node_labels[node]:
        return g.node_labels[node]
    return g.nodes[node]
