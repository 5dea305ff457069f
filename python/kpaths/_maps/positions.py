"""Where to draw each node."""

from __future__ import annotations

import re

import numpy as np

from .._base.errors import GraphError
from .._base.types import Floats
from .._graph import Graph

MAX_LAYOUT_NODES = 1000
#: A projected system's WKT holds a geographic one, so only its first word counts.
_GEOGRAPHIC = re.compile(r"(?i)\A\s*(GEOGCS|GEOGCRS|GEOGRAPHICCRS)\[|\A[^\[]*(crs:?84|longlat|latlong)|\Awgs ?84\Z")
_CODE = re.compile(
    r"(?is)\s*(?:\+init=|urn:ogc:def:crs:)?epsg:(?:[\d.]*:)?(\d+)(?:\s.*)?|(\d+)|.*/def/crs/epsg/[\d.]+/(\d+)"
    r'|\{.init.: .epsg:(\d+).*|.*(?:ID|AUTHORITY)\["EPSG",\s*"?(\d+)"?\]\s*\]\s*'
)


def epsg_code(crs: str) -> str | None:
    """Of the system itself, and not of one of its parts."""
    match = _CODE.fullmatch(crs)
    return match and match[match.lastindex or 0]


def known_points(points: Floats) -> Floats:
    """The rows that have both coordinates."""
    rows: Floats = points[np.isfinite(points).all(axis=1)]
    return rows


def is_geographic(g: Graph) -> bool:
    """Whether the coordinates are, or could be, longitude and latitude."""
    if g.crs is not None:
        return epsg_code(g.crs) == "4326" or _GEOGRAPHIC.search(g.crs) is not None
    if g.coordinates is None:
        return False
    known = known_points(g.coordinates)
    # Whole numbers are a grid or a drawing.
    return bool((np.abs(known) <= (180, 90)).all() and (known % 1 != 0).any())


def check_drawable(g: Graph) -> None:
    if g.coordinates is None and g.num_nodes > MAX_LAYOUT_NODES:
        raise GraphError(
            f"the graph has no coordinates, and a layout is made only for up to {MAX_LAYOUT_NODES:,} nodes"
        )


def positions_for_drawing(g: Graph) -> Floats:
    check_drawable(g)
    return _stress_layout(g) if g.coordinates is None else g.coordinates


def _stress_layout(g: Graph) -> Floats:
    """Places nodes so that distances on the page follow hop counts: classical scaling, then stress majorisation."""
    count = g.num_nodes
    if count < 3:
        return np.array([[0.0, 0.0], [1.0, 0.0]])[:count]
    plain = Graph(*g._network.layout.nodes.shape.ends(), nodes=range(count), directed=False, parallel_edges="cheapest")
    hops = np.array([plain._network.core.distances(node, False) for node in range(count)])
    hops[np.isinf(hops)] = hops[np.isfinite(hops)].max() + 1
    squares = hops**2
    values, vectors = np.linalg.eigh((squares.mean(0) + squares.mean(1)[:, None] - squares - squares.mean()) / 2)
    start = vectors[:, [-1, -2]] * np.sqrt(np.maximum(values[[-1, -2]], 0))
    points = start @ [1, 1j] + 0.05 * (np.random.default_rng(0).standard_normal((count, 2)) @ [1, 1j])
    pull = np.divide(1, squares, out=np.zeros_like(squares), where=squares > 0)
    for _ in range(80):
        apart = points[:, None] - points
        wanted = points + hops * apart / np.maximum(np.abs(apart), 1e-9)
        points = (points + (pull * wanted).sum(axis=1) / pull.sum(axis=1)) / 2
    return np.stack([points.real, points.imag], axis=1)
