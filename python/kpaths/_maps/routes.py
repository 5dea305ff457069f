"""Draws the routes of a query: the first few in colours, the rest in grey, and marks for their ends."""

from __future__ import annotations

from typing import Any

import numpy as np

from .._base.errors import show
from .._base.extras import require
from .._base.types import Floats, Ids, Ints, pair_keys
from .._graph.graph import Graph
from .._network.lines import number_points
from .._search.results import PathSet
from .canvas import Z_BEST_ROUTE, Z_ENDS, Z_GREY_ROUTES, label_or_id, open_canvas
from .lines import path_lines

#: Red, blue, green, orange, purple and cyan, for the routes in order of rank.
_COLOURS = ("#d62728", "#1f77b4", "#2ca02c", "#ff7f0e", "#9467bd", "#17becf")
#: The width of a coloured route, in points of 1/72 inch.
_WIDTH = 1.3
#: Where a route lies beneath others, each of them makes it wider by this share of `_WIDTH`.
_WIDENING = 0.9


def draw_routes(g: Graph, paths: PathSet, points: Floats, ax: Any) -> Any:
    lines = path_lines(g._network.layout, points, paths)
    if not len(paths):
        return open_canvas(g, points, subject=points, ax=ax)
    ax = open_canvas(g, points, subject=lines.points, ax=ax)

    # Each route is the array of its known points, and may be empty.
    routes = lines.known().split()
    _draw_grey_routes(paths, routes, ax)
    _draw_coloured_routes(paths, routes, ax)
    if len(routes[0]):
        _mark_ends(g, paths, routes, ax)
        ax.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False, fontsize="small")
    return ax


def _draw_grey_routes(paths: PathSet, routes: list[Floats], ax: Any) -> None:
    """Draws the routes for which no colour is left, with one entry in the legend for them all."""
    grey_routes = routes[len(_COLOURS) :]
    if grey_routes:
        label = f"{len(_COLOURS) + 1} to {len(paths):,}: up to {_format_cost(paths[-1].cost)}"
        _add_lines(ax, grey_routes, colors="#444444", linewidths=0.9, zorder=Z_GREY_ROUTES, label=label)


def _draw_coloured_routes(paths: PathSet, routes: list[Floats], ax: Any) -> None:
    """Each route lies beneath the earlier ones. It is wider just where they hide it, so that every colour shows."""
    for index, (path, route, colour) in enumerate(zip(paths, routes, _COLOURS)):
        zorder = Z_BEST_ROUTE - index / 10
        label = f"{index + 1}: cost {_format_cost(path.cost)}"
        xs, ys = route.T
        ax.plot(xs, ys, color=colour, linewidth=_WIDTH, zorder=zorder, label=label)

        segments = np.stack([route[:-1], route[1:]], axis=1)
        num_above = _count_routes_above(route, earlier_routes=routes[:index])
        is_hidden = num_above > 0
        widths = _WIDTH * (1 + _WIDENING * num_above[is_hidden])
        _add_lines(ax, segments[is_hidden], color=colour, linewidths=widths, zorder=zorder, capstyle="round")


def _add_lines(ax: Any, lines: Any, **style: Any) -> None:
    ax.add_collection(require("matplotlib.collections", "Plotting").LineCollection(lines, **style))


def _count_routes_above(route: Floats, earlier_routes: list[Floats]) -> Ints:
    """For each straight segment of a route, how many earlier routes have it too, in either direction."""
    all_routes = [route, *earlier_routes]
    point_numbers = number_points(np.vstack(all_routes))
    route_ends = np.cumsum([len(points) for points in all_routes])
    own_numbers, *earlier_numbers = np.split(point_numbers, route_ends[:-1])

    own_segments = _segment_keys(own_numbers)
    counts = np.zeros(len(own_segments), np.int64)
    for numbers in earlier_numbers:
        counts[np.isin(own_segments, _segment_keys(numbers))] += 1
    return counts


def _segment_keys(point_numbers: Ints) -> Ints:
    """A number for each segment of a route, which is the same for both directions."""
    starts = point_numbers[:-1]
    ends = point_numbers[1:]
    return pair_keys(np.minimum(starts, ends), np.maximum(starts, ends))


def _mark_ends(g: Graph, paths: PathSet, routes: list[Floats], ax: Any) -> None:
    """Puts a circle on each source, and a square on each target."""
    sources = paths.nodes[paths.offsets[:-1]]
    targets = paths.nodes[paths.offsets[1:] - 1]
    first_points = [route[0] for route in routes if len(route)]
    last_points = [route[-1] for route in routes if len(route)]
    _mark_points(ax, first_points, marker="o", label=f"from {_describe_nodes(g, sources)}")
    _mark_points(ax, last_points, marker="s", label=f"to {_describe_nodes(g, targets)}")


def _mark_points(ax: Any, points: list[Floats], marker: str, label: str) -> None:
    xs, ys = np.unique(points, axis=0).T
    # Matplotlib would set the text between two dollar signs as a formula.
    label = label.replace("$", r"\$")
    ax.scatter(xs, ys, marker=marker, s=70, color="white", edgecolor="black", zorder=Z_ENDS, label=label)


def _describe_nodes(g: Graph, ids: Ids) -> str:
    """The name of the node if all are the same one, and otherwise their number."""
    distinct = np.unique(g._network.layout.nodes.numbers(ids, "a path"))
    if len(distinct) == 1:
        return show(label_or_id(g, distinct[0]))
    return f"{len(distinct):,} nodes"


def _format_cost(cost: float) -> str:
    """A small cost with a fraction gets six digits. Any other gets ten, so that it seldom needs an exponent."""
    if not cost.is_integer() and abs(cost) < 1e5:
        return f"{cost:,.6g}"
    return f"{cost:,.10g}"
