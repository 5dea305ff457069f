"""The public `to_geodataframe`, which turns paths, batches and loads into tables of lines for GeoPandas."""

from __future__ import annotations

import warnings
from collections.abc import Iterable
from typing import Any

import numpy as np

from .._base.errors import ArgumentTypeError, show
from .._base.extras import require
from .._graph.graph import Graph
from .._network.crs import LONGITUDE_LATITUDE, in_degrees, known_system
from .._network.lines import Lines
from .._network.nodes import object_array
from .._search.batch_result import BatchResult
from .._search.loads import Loads
from .._search.path_table import PathTable
from .._search.results import Path, PathSet, as_set
from .lines import lines_for_export


def to_geodataframe(g: Graph, paths: Iterable[Path] | Path | BatchResult | Loads) -> Any:
    """A GeoDataFrame of lines that follow the edges' shapes, ready for `.explore()` and `.to_file()`.

    Paths run in the direction of travel. Ids other than integers become text.

    Args:
        paths: A query's result or some of its paths, for the columns source, target, rank, cost and hops. A batch's
            result, for those of its `to_pandas` with hops in place of the two lists. Or the result of
            `Graph.assign`, for a row per edge.

    Raises:
        GraphError: The graph has no coordinates.
        MissingExtraError: GeoPandas is not installed.

    >>> g = Graph([1, 2], [2, 3], coordinates=[(0, 0), (5, 0), (5, 5)], crs="EPSG:32631")
    >>> to_geodataframe(g, g.k_shortest_paths(1, 3, 2))
       source  target  rank  cost  hops                    geometry
    0       1       3     1   2.0     2  LINESTRING (0 0, 5 0, 5 5)
    """
    geopandas = require("geopandas", "to_geodataframe")
    if not isinstance(g, Graph):
        raise ArgumentTypeError("to_geodataframe takes a Graph, and paths or loads from one of its calls")

    # Loads have a row per edge, and so no paths.
    path_set = None
    if isinstance(paths, Loads):
        paths._check_graph(g._network.layout)
        columns = paths._columns("edge")
    elif isinstance(paths, BatchResult):
        path_set = paths._paths
        columns = PathTable(paths, shown=["hops"]).to_numpy()
    else:
        path_set = as_set([paths] if isinstance(paths, Path) else paths)
        columns = _query_columns(path_set)

    geometry = _as_line_strings(lines_for_export(g, path_set, "to_geodataframe"))
    columns = {name: _objects_as_text(values) for name, values in columns.items()}
    return geopandas.GeoDataFrame(columns, geometry=geometry, crs=_coordinate_system(g))


def _query_columns(paths: PathSet) -> dict[str, Any]:
    return {
        "source": paths.nodes[paths.offsets[:-1]],
        "target": paths.nodes[paths.offsets[1:] - 1],
        "rank": np.arange(1, len(paths) + 1),
        "cost": paths.costs,
        "hops": np.diff(paths.edge_offsets),
    }


def _objects_as_text(values: Any) -> Any:
    """Turns a column of Python objects into text, since GIS formats hold no tuples or mixed types. None stays None."""
    if values.dtype != object:
        return values
    texts = object_array(list(map(str, values)))
    texts[np.equal(values, np.array(None))] = None
    return texts


def _as_line_strings(lines: Lines) -> Any:
    """An array with Shapely's `LineString` for each line, or None for a line without points."""
    line_strings = np.full(len(lines), None)
    if not len(lines.points):
        return line_strings
    # A `LineString` needs two points, so a single one is given twice.
    line_of_point = lines.owners()
    copies = np.where(lines.counts == 1, 2, 1)[line_of_point]
    points = np.repeat(lines.points, copies, axis=0)
    indices = np.repeat(line_of_point, copies)
    require("shapely", "to_geodataframe").linestrings(points, indices=indices, out=line_strings)
    return line_strings


def _coordinate_system(g: Graph) -> Any:
    """The graph's system as GeoPandas takes it, or None. Degrees in no stated system are taken as WGS 84."""
    if g.crs is None:
        are_degrees = g.coordinates is not None and in_degrees(None, g.coordinates)
        return LONGITUDE_LATITUDE if are_degrees else None
    system = known_system(g.crs)
    if system is None:
        warnings.warn(f"the coordinate system {show(g.crs)} is not known; give it with set_crs", stacklevel=3)
    return system
