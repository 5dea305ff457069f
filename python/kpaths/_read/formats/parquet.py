"""Parquet, a binary table. It is read in one of two ways:

- As a table of links, like a CSV file, if it has no column of shapes.
- As a GIS layer, if it has one. GeoParquet names that column in its metadata. In other files it is a column of
  well-known binary (WKB) with a name such as `geometry`.

A table that has both shapes and columns for its links' ends is a layer only if some of the shapes are lines.
"""

from __future__ import annotations

import importlib.util
import json
from typing import Any, NamedTuple

import numpy as np

from ..._base.extras import require
from ..._base.types import Ids
from ..._network.crs import LONGITUDE_LATITUDE
from ..edges import Edges
from ..layers.edges import edges_of_layer
from ..meaning.links import read_links
from ..meaning.weights import WeightRule
from ..names import likely_ends, plain
from ..options import LAYER_OPTIONS
from ..sources.file import File
from ..sources.layer import Layer
from ..sources.parquet import ParquetTable
from .format import Format

#: The plain names of a column of shapes, in a file without GeoParquet's metadata.
_SHAPE_NAMES = ("geometry", "geom", "wkb", "wkbgeometry", "geometrywkb", "geomwkb", "thegeom", "shape")
#: Shapely's dimension of a line. A point has 0 and a polygon 2.
_LINE_DIMENSION = 1


class _ShapeColumn(NamedTuple):
    column: int
    #: What GeoParquet's metadata say about the column, or None in a file without them.
    metadata: dict[str, Any] | None


def read(file: File) -> Edges:
    table = ParquetTable(file)
    layer = _as_layer(file, table)
    if layer is not None:
        return edges_of_layer(file, layer)
    file.refuse_options(("join", "snap"), "a table without lines")
    return read_links(table, WeightRule())


def _as_layer(file: File, table: ParquetTable) -> Layer | None:
    """The table as a GIS layer, or None if it is to be read as a table of links."""
    shape_column = _find_shape_column(table)
    if shape_column is None:
        return None

    # A table that names its nodes can do without its shapes. It does so if the caller asked for plain Parquet, if
    # Shapely is not installed, or if none of the shapes is a line.
    has_ends = file.options.names_ends or bool(likely_ends(table.names))
    if has_ends and (file.options.format == "parquet" or importlib.util.find_spec("shapely") is None):
        return None
    shapely = require("shapely", "Reading a GIS layer")
    shapes = _read_shapes(shapely, table, shape_column)
    if has_ends and not (shapely.get_dimensions(shapes) == _LINE_DIMENSION).any():
        return None

    file.decide(f"it is a layer of the lines in {table.name(shape_column.column)}")
    columns = {name: table.array(column) for column, name in enumerate(table.names) if column != shape_column.column}
    return Layer(columns, shapes, _crs(shape_column.metadata))


def _find_shape_column(table: ParquetTable) -> _ShapeColumn | None:
    try:
        geo = json.loads(table.metadata[b"geo"])
        name = geo["primary_column"]
        return _ShapeColumn(table.names.index(name), metadata=dict(geo["columns"][name]))
    except (LookupError, TypeError, ValueError, RecursionError):
        pass  # GeoParquet's metadata are absent or damaged, so only the names can tell.
    for column, name in enumerate(table.names):
        if plain(name) in _SHAPE_NAMES and table.is_binary(column):
            return _ShapeColumn(column, metadata=None)
    return None


def _read_shapes(shapely: Any, table: ParquetTable, shape_column: _ShapeColumn) -> Ids:
    """Shapely's object for each row, or None. The column holds either WKB or GeoArrow's nested lists of numbers."""
    column, metadata = shape_column
    if table.is_binary(column):
        return np.asarray(shapely.from_wkb(table.array(column), on_invalid="ignore"))

    pyarrow = require("pyarrow", "Reading Parquet")
    geopandas = require("geopandas", "Reading a GIS layer")
    encoding = None if metadata is None else metadata.get("encoding")
    try:
        # GeoPandas decodes GeoArrow, given an Arrow table whose field is marked with the encoding.
        values = table.arrow_column(column)
        field = pyarrow.field("geometry", values.type, metadata={b"ARROW:extension:name": f"geoarrow.{encoding}"})
        marked_table = pyarrow.table([values], schema=pyarrow.schema([field]))
        return np.array(geopandas.GeoDataFrame.from_arrow(marked_table).geometry, object)
    except (TypeError, ValueError, LookupError, AttributeError, shapely.errors.ShapelyError) as error:
        raise table.input.refuse(f"the shapes in {table.name(column)} cannot be read: {error}") from None


def _crs(metadata: dict[str, Any] | None) -> str | None:
    """The shapes' coordinate system, or None if it is unknown."""
    if metadata is None:
        return None
    # In GeoParquet, no "crs" at all means longitude and latitude, and a null means an unknown system.
    crs = metadata.get("crs", LONGITUDE_LATITUDE)
    if crs is None:
        return None
    if not isinstance(crs, dict):
        return str(crs)

    # This is a whole definition in PROJJSON. Its short id, such as EPSG:28992, serves as well if it has one.
    id = crs.get("id")
    if not isinstance(id, dict) or id.get("authority") not in ("EPSG", "OGC"):
        return json.dumps(crs, ensure_ascii=False)
    if id.get("code") == "CRS84":
        return LONGITUDE_LATITUDE
    return f"{id['authority']}:{id.get('code')}"


def _detect(file: File) -> bool:
    return file.is_parquet


FORMAT = Format(name="parquet", title="Parquet", read=read, detect=_detect, options=(*LAYER_OPTIONS, "layer"))
