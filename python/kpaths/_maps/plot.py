"""Draws routes over their network."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import numpy as np

from .._base.errors import ArgumentTypeError, show
from .._base.extras import require
from .._base.types import Floats, Ints, pair_keys
from .._graph.graph import Graph
from .._network.lines import number_points
from .._search.loads import Loads
from .._search.results import Path, PathSet, as_set
from .bands import draw_loads
from .canvas import name_nodes, open_canvas
from .lines import path_lines
from .positions import positions_for_drawing

_COLOURS = ("#d62728", "#1f77b4", "#2ca02c", "#ff7f0e", "#9467bd", "#17becf")
_WIDTH = 1.3


def plot(g: Graph, paths: Iterable[Path] | Path | Loads = (), *, ax: Any = None) -> Any:
    """Draws routes or loads over the network, zoomed to them, and returns the Matplotlib axes.

    It uses the graph's coordinates, or a layout if there are none and the graph has at most 1,000 nodes.

    Args:
        paths: The result of a query, some of its paths, or the result of `Graph.assign`, for which each link is
            drawn as wide as its load. Without it, the network alone is drawn.
        ax: The axes to draw on; by default those of a new figure.

    Raises:
        GraphError: The graph is large and has no coordinates.
        MissingExtraError: Matplotlib is not installed.

    >>> g = Graph.from_edges([("a", "b", 1), ("b", "c", 1), ("a", "c", 5)])
    >>> plot(g, g.k_shortest_paths("a", "c", 2)).figure.savefig("routes.png")
    """
    require("matplotlib", "Plotting")
    if not isinstance(g, Graph):
        raise ArgumentTypeError("plot takes a Graph, and paths or loads from one of its calls")
    points = positions_for_drawing(g)
    if isinstance(paths, Loads):
        paths._check_graph(g._network.layout)
        ax = draw_loads(g, paths, points, ax)
    else:
        ax = _draw_routes(g, as_set([paths] if isinstance(paths, Path) else paths), points, ax)
    name_nodes(g, points, ax)
    return ax


def _draw_routes(g: Graph, chosen: PathSet, points: Floats, ax: Any) -> Any:
    lines = require("matplotlib.collections", "Plotting").LineCollection
    traced = path_lines(g._network.layout, points, chosen)
    routes = traced.known().split()
    ax = open_canvas(g, points, traced.points if routes else points, ax)
    if rest := routes[len(_COLOURS) :]:
        label = f"{len(_COLOURS) + 1} to {len(chosen):,}: up to {_short(chosen[-1].cost)}"
        ax.add_collection(lines(rest, colors="#444444", linewidths=0.9, zorder=2, label=label))
    for rank, (path, route, colour) in enumerate(zip(chosen, routes, _COLOURS)):
        look = {"color": colour, "zorder": 4 - rank / 10}
        ax.plot(*route.T, linewidth=_WIDTH, label=f"{rank + 1}: cost {_short(path.cost)}", **look)
        # A path lies beneath the earlier ones. It is wider just where they hide it, so that every colour shows.
        steps, above = _steps_beneath(route, routes[:rank])
        ax.add_collection(lines(steps, linewidths=_WIDTH * (1 + 0.9 * above), capstyle="round", **look))
    if routes and len(routes[0]):
        for end, marker, role in ((0, "o", "from"), (-1, "s", "to")):
            ends = chosen.nodes[chosen.offsets[1:] - 1 if end else chosen.offsets[:-1]]
            distinct = np.unique(g._network.layout.nodes.numbers(ends, "a path"))
            label = "" if g.node_labels is None else g.node_labels[distinct[0]]
            name = show(label or g.nodes[distinct[0]]) if len(distinct) == 1 else f"{len(distinct):,} nodes"
            look = {"marker": marker, "s": 70, "color": "white", "edgecolor": "black", "zorder": 5}
            spots = np.unique([route[end] for route in routes if len(route)], axis=0)
            ax.scatter(*spots.T, label=f"{role} {name}".replace("$", r"\$"), **look)
        ax.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False, fontsize="small")
    return ax


def _short(cost: float) -> str:
    return f"{cost:,.6g}" if cost % 1 and abs(cost) < 1e5 else f"{cost:,.10g}"


def _steps_beneath(route: Floats, earlier: list[Floats]) -> tuple[Floats, Ints]:
    """The two points of each step that earlier routes take too, in either direction, and how many of them do."""
    numbers = np.split(number_points(np.vstack([route, *earlier])), np.cumsum([len(one) for one in [route, *earlier]]))
    own, *others = (pair_keys(np.minimum(one[:-1], one[1:]), np.maximum(one[:-1], one[1:])) for one in numbers[:-1])
    above = np.zeros(len(own), np.int64)
    for other in others:
        above += np.isin(own, other)
    return np.stack([route[:-1], route[1:]], axis=1)[above > 0], above[above > 0]
