"""The public `plot`, which draws routes (`routes.py`) or loads (`bands.py`) over their network (`canvas.py`)."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from .._base.errors import ArgumentTypeError
from .._base.extras import require
from .._graph.graph import Graph
from .._search.loads import Loads
from .._search.results import Path, as_set
from .bands import draw_loads
from .canvas import name_nodes
from .positions import positions_for_drawing
from .routes import draw_routes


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
        path_set = as_set([paths] if isinstance(paths, Path) else paths)
        ax = draw_routes(g, path_set, points, ax)
    name_nodes(g, points, ax)
    return ax
