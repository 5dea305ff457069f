"""Draws routes over their network."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import numpy as np

from .._base.errors import ArgumentTypeError, show
from .._base.extras import require
from .._base.types import Floats, Ints, Numbers
from .._graph import Graph
from .._search.loads import Loads
from .._search.results import Path
from .bands import draw_loads
from .canvas import name_nodes, open_canvas
from .positions import known_points, positions_for_drawing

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
    chosen = [paths] if isinstance(paths, Path) else [] if isinstance(paths, Loads) else list(paths)
    if not isinstance(g, Graph) or not all(isinstance(path, Path) for path in chosen):
        raise ArgumentTypeError("plot takes a Graph, and paths or loads from one of its calls")
    points = positions_for_drawing(g)
    if isinstance(paths, Loads):
        paths._check_graph(g._network.layout)
    ax = draw_loads(g, paths, points, ax) if isinstance(paths, Loads) else _draw_routes(g, chosen, points, ax)
    name_nodes(g, points, ax)
    return ax


def _draw_routes(g: Graph, chosen: list[Path], points: Floats, ax: Any) -> Any:
    lines = require("matplotlib.collections", "Plotting").LineCollection
    numbers = [g._network.layout.nodes.numbers(path.nodes, "a path") for path in chosen]
    routes = [known_points(points[path]) for path in numbers]
    ax = open_canvas(g, points, np.concatenate(routes) if routes else points, ax)
    if rest := routes[len(_COLOURS) :]:
        label = f"{len(_COLOURS) + 1} to {len(chosen):,}: up to {chosen[-1].cost:,.10g}"
        ax.add_collection(lines(rest, colors="#444444", linewidths=0.9, zorder=2, label=label))
    for rank, (path, route, colour) in enumerate(zip(chosen, routes, _COLOURS)):
        look = {"color": colour, "zorder": 4 - rank / 10}
        ax.plot(*route.T, linewidth=_WIDTH, label=f"{rank + 1}: cost {path.cost:,.10g}", **look)
        # A path lies beneath the earlier ones. It is wider just where they hide it, so that every colour shows.
        steps, above = _steps_beneath(numbers[rank], numbers[:rank])
        ax.add_collection(lines(points[steps], linewidths=_WIDTH * (1 + 0.9 * above), capstyle="round", **look))
    if routes and len(routes[0]):
        for end, marker, role in ((0, "o", "from"), (-1, "s", "to")):
            distinct = np.unique([path[end] for path in numbers])
            name = show(g.nodes[distinct[0]]) if len(distinct) == 1 else f"{len(distinct):,} nodes"
            look = {"marker": marker, "s": 70, "color": "white", "edgecolor": "black", "zorder": 5}
            spots = np.unique([route[end] for route in routes if len(route)], axis=0)
            ax.scatter(*spots.T, label=f"{role} {name}".replace("$", r"\$"), **look)
        ax.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False, fontsize="small")
    return ax


def _steps_beneath(path: Numbers, earlier: list[Numbers]) -> tuple[Numbers, Ints]:
    """The two nodes of each step that earlier paths take too, in either direction, and how many of them do."""

    def steps(nodes: Numbers) -> Numbers:
        return np.sort(np.stack([nodes[:-1], nodes[1:]], axis=1))

    own = steps(path)
    above = np.zeros(len(own), np.int64)
    for other in earlier:
        above += np.isin(own.view(np.uint64), steps(other).view(np.uint64))[:, 0]
    return own[above > 0], above[above > 0]
