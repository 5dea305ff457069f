"""Paths, batches and loads as GeoDataFrames."""

from __future__ import annotations

import warnings
from collections.abc import Iterable
from typing import Any

import numpy as np

from .._base.errors import ArgumentTypeError, show
from .._base.extras import require
from .._graph.graph import Graph
from .._network.crs import in_degrees, known_system
from .._network.lines import Lines
from .._network.nodes import object_array
from .._search.batch_result import BatchResult
from .._search.loads import Loads
from .._search.results import Path, PathSet, as_set
from .positions import lines_of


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
    flat = None
    if isinstance(paths, Loads):
        paths._check_graph(g._network.layout)
        columns = paths._columns("edge")
    elif isinstance(paths, BatchResult):
        columns = paths._columns(_own_columns(flat := paths._paths))
    else:
        flat = as_set([paths] if isinstance(paths, Path) else paths)
        ends = {"source": flat.nodes[flat.offsets[:-1]], "target": flat.nodes[flat.offsets[1:] - 1]}
        columns = {**ends, "rank": np.arange(1, len(flat) + 1), **_own_columns(flat)}
    shapes = _as_shapely(lines_of(g, flat, "to_geodataframe"))
    plain = {name: _as_text(values) if values.dtype == object else values for name, values in columns.items()}
    return geopandas.GeoDataFrame(plain, geometry=shapes, crs=_system(g))


def _own_columns(paths: PathSet) -> dict[str, Any]:
    return {"cost": paths.costs, "hops": np.diff(paths.edge_offsets)}


def _as_text(values: Any) -> Any:
    """GIS formats hold no tuples or mixed types."""
    texts = object_array(list(map(str, values)))
    texts[np.equal(values, np.array(None))] = None
    return texts


def _as_shapely(lines: Lines) -> Any:
    """A single point is given twice, and a line without any is None."""
    owners, shapes = lines.owners(), np.full(len(lines), None)
    places = np.repeat(np.arange(len(owners)), 1 + (lines.counts == 1)[owners])
    if len(places):
        require("shapely", "to_geodataframe").linestrings(lines.points[places], indices=owners[places], out=shapes)
    return shapes


def _system(g: Graph) -> Any:
    if g.crs is None:
        return "EPSG:4326" if g.coordinates is not None and in_degrees(None, g.coordinates) else None
    if (system := known_system(g.crs)) is None:
        warnings.warn(f"the coordinate system {show(g.crs)} is not known; give it with set_crs", stacklevel=3)
    return system
