"""The shortest-path graphs of the 9th DIMACS challenge, with coordinates from the `.co` file beside them:

    c A graph.           c Its coordinates.
    p sp 2 1             p aux sp co 2
    a 1 2 803            v 1 -73530767 41085396
                         v 2 -73530538 41086098

Nodes count from 1, and every edge is one-way. The core does the parsing.
"""

from __future__ import annotations

from pathlib import Path
from typing import Literal

import numpy as np

from ... import _native
from ..._base.types import Floats
from ..._network.crs import LONGITUDE_LATITUDE
from ..edges import Edges
from ..meaning.weights import wants_own_weights
from ..sources.file import File, find_file
from .format import Format

#: The header of a graph or of its coordinates.
_PROBLEM_LINE = rb"(?im)^[ \t]*p[ \t]+(sp[ \t]+\d+[ \t]+\d+|aux[ \t]+sp[ \t].*)[ \t]*$"
#: The challenge's road networks give longitude and latitude in millionths of a degree.
_UNITS_PER_DEGREE = 1e6


def read(file: File) -> Edges:
    graph = _parse(file, "graph")
    tails, heads = graph.nodes.reshape(-1, 2).T
    weights = graph.numbers if wants_own_weights(file) else None
    edges = Edges(tails, heads, weights, nodes=range(1, graph.num_nodes + 1))
    if file.options.wants_coordinates:
        paths = _coordinate_files(file)
        if paths:
            _add_coordinates(edges, file.companion(paths[0]), graph.num_nodes)
    return edges


def _parse(file: File, kind: Literal["graph", "coordinates"]) -> _native.DimacsFile:
    with file.parsing():
        return _native.parse_dimacs(file.text, kind=kind)


def _coordinate_files(file: File) -> list[Path]:
    """The graph's `.co` file, if there is one. A graph of times, USA-road-t.NY, shares that of USA-road-d.NY."""
    own_name = f"{file.bare_name.stem}.co"
    shared_name = own_name.replace("-t.", "-d.")
    path = find_file(file.path.parent, own_name, shared_name)
    return [] if path is None else [path]


def _add_coordinates(edges: Edges, file: File, num_nodes: int) -> None:
    records = _parse(file, "coordinates")
    if records.num_nodes != num_nodes:
        raise file.refuse(f"it places {records.num_nodes:,} nodes, but the graph beside it has {num_nodes:,}")
    points = records.numbers.reshape(-1, 2)
    positions = np.full((num_nodes, 2), np.nan)
    positions[records.nodes - 1] = points
    if _are_millionths_of_degrees(points):
        file.detail("it places the nodes in millionths of a degree", "by the size of its numbers", coordinates=None)
        edges.coordinates = positions / _UNITS_PER_DEGREE
        edges.crs = LONGITUDE_LATITUDE
    else:
        file.detail("it places the nodes", coordinates=None)
        edges.coordinates = positions


def _are_millionths_of_degrees(points: Floats) -> bool:
    """Whether all points would lie on the globe, and some at least a degree from the prime meridian."""
    xs, ys = points.T
    largest_x = np.abs(xs).max(initial=0)
    largest_y = np.abs(ys).max(initial=0)
    is_on_globe = largest_x <= 180 * _UNITS_PER_DEGREE and largest_y <= 90 * _UNITS_PER_DEGREE
    return bool(is_on_globe and largest_x >= _UNITS_PER_DEGREE)


def _detect(file: File) -> bool:
    return file.starts_like(_PROBLEM_LINE)


FORMAT = Format(name="dimacs", title="DIMACS", read=read, detect=_detect, suffix=".gr", companions=_coordinate_files)
