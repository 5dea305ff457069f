"""Draws routes over their network."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import numpy as np

from .._base.errors import ArgumentTypeError, GraphError, show
from .._base.extras import require
from .._base.types import Floats, Ints, Numbers
from .._graph import Graph
from .._search.results import Path
from .positions import is_geographic, known_points, positions_for_drawing

_COLOURS = ("#d62728", "#1f77b4", "#2ca02c", "#ff7f0e", "#9467bd", "#17becf")
_WIDTH = 1.3
#: Nodes are named when at most this many are in view.
_MAX_NAMED = 60


def plot(g: Graph, paths: Iterable[Path] | Path = (), *, ax: Any = None) -> Any:
    """Draws `paths` over the network, zoomed to them, and returns the Matplotlib axes.

    It uses the graph's coordinates, or a layout if there are none and the graph has at most 1,000 nodes.
    """
    lines = require("matplotlib.collections", "Plotting").LineCollection
    chosen = [paths] if isinstance(paths, Path) else list(paths)
    if not isinstance(g, Graph) or not all(isinstance(path, Path) for path in chosen):
        raise ArgumentTypeError("plot takes a Graph and paths from one of its queries")
    nodes = g._network.layout.nodes
    points = positions_for_drawing(g)
    numbers = [nodes.numbers(path.nodes, "a path") for path in chosen]
    routes = [known_points(points[path]) for path in numbers]
    placed = np.concatenate(routes) if routes else known_points(points)
    if not len(placed):
        raise GraphError("nothing to draw: none of these nodes has coordinates")
    stretch = 1 / max(np.cos(np.radians(placed[:, 1].mean())), 0.05) if is_geographic(g) else 1.0
    low, high = _window(placed if g.num_nodes > _MAX_NAMED else known_points(points), stretch)
    if ax is None:
        ax = require("matplotlib.pyplot", "Plotting").subplots(figsize=(9, 7), layout="constrained")[1]

    tails, heads = (points[ends] for ends in nodes.shape.ends())
    crossing = ((np.maximum(tails, heads) >= low) & (np.minimum(tails, heads) <= high)).all(axis=1)
    # One line with gaps draws far faster than a collection.
    gaps = np.full((int(crossing.sum()), 2), np.nan)
    streets = np.stack([tails[crossing], heads[crossing], gaps], axis=1).reshape(-1, 2)
    ax.plot(*streets.T, color="#d4d4d4", linewidth=0.4 if len(gaps) > 5000 else 0.9, zorder=1)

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
    if len(visible := np.flatnonzero(((points >= low) & (points <= high)).all(axis=1))) <= _MAX_NAMED:
        ax.scatter(*points[visible].T, s=10, color="#555555", zorder=4.5)
        for node in visible:
            style = {"xytext": (0, 6), "textcoords": "offset points", "ha": "center", "fontsize": 7, "zorder": 6}
            ax.annotate(str(g.nodes[node]), points[node], parse_math=False, **style)
    ax.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), aspect=stretch, xticks=[], yticks=[])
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


def _window(points: Floats, stretch: float) -> tuple[Floats, Floats]:
    """The corners of a view around `points`, with a margin, and not much narrower one way than the other."""
    low, high = points.min(axis=0), points.max(axis=0)
    scale = np.array([1, stretch])
    size = (high - low) * scale
    half = 0.56 * np.maximum(size, 0.6 * size.max() or 0.01) / scale
    return (low + high) / 2 - half, (low + high) / 2 + half
