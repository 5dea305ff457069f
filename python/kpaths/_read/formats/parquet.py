"""Parquet: a table of links, or a layer of lines if it is GeoParquet or has a column of well-known binary."""

from __future__ import annotations

import importlib.util
import json
from typing import Any

import numpy as np

from ..._base.extras import require
from ..._base.types import Ids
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

_SHAPE_NAMES = ("geometry", "geom", "wkb", "wkbgeometry", "geometrywkb", "geomwkb", "thegeom", "shape")


def read(file: File) -> Edges:
    table, options = ParquetTable(file), file.options
    column, about = _shape_column(table)
    has_ends = options.names_ends or bool(likely_ends(table.names))
    # A table that names its nodes can do without its shapes.
    skips_shapes = options.format == "parquet" or importlib.util.find_spec("shapely") is None
    if column is not None and not (has_ends and skips_shapes):
        shapes = _shapes(file, table, column, about)
        if not has_ends or (require("shapely", "Reading a GIS layer").get_dimensions(shapes) == 1).any():
            file.decide(f"it is a layer of the lines in {table.name(column)}")
            columns = {name: table.array(at) for at, name in enumerate(table.names) if at != column}
            return edges_of_layer(file, Layer(columns, shapes, _crs(about)))
    file.refuse_options(("join", "snap"), "a table without lines")
    return read_links(table, WeightRule())


def _shape_column(table: ParquetTable) -> tuple[int | None, dict[str, Any] | None]:
    """With what GeoParquet's metadata say about it."""
    try:
        metadata = json.loads(table.metadata[b"geo"])
        return table.names.index(metadata["primary_column"]), dict(metadata["columns"][metadata["primary_column"]])
    except (LookupError, TypeError, ValueError, RecursionError):
        named = (at for at, name in enumerate(table.names) if plain(name) in _SHAPE_NAMES and table.is_binary(at))
        return next(named, None), None


def _shapes(file: File, table: ParquetTable, column: int, about: dict[str, Any] | None) -> Ids:
    shapely = require("shapely", "Reading a GIS layer")
    if table.is_binary(column):
        return np.asarray(shapely.from_wkb(table.array(column), on_invalid="ignore"))
    pyarrow, geopandas = require("pyarrow", "Reading Parquet"), require("geopandas", "Reading a GIS layer")
    try:
        name = {b"ARROW:extension:name": f"geoarrow.{(about or {}).get('encoding')}"}
        values = table.arrow_column(column)
        shapes = pyarrow.table([values], schema=pyarrow.schema([pyarrow.field("geometry", values.type, metadata=name)]))
        return np.array(geopandas.GeoDataFrame.from_arrow(shapes).geometry, object)
    except (TypeError, ValueError, LookupError, AttributeError, shapely.errors.ShapelyError) as error:
        raise file.refuse(f"the shapes in {table.name(column)} cannot be read: {error}") from None


def _crs(about: dict[str, Any] | None) -> str | None:
    """GeoParquet's default is longitude and latitude, and its null an unknown system."""
    crs = None if about is None else about.get("crs", "EPSG:4326")
    if not isinstance(crs, dict):
        return None if crs is None else str(crs)
    id = crs.get("id")
    if isinstance(id, dict) and id.get("authority") in ("EPSG", "OGC"):
        return "EPSG:4326" if id.get("code") == "CRS84" else f"{id['authority']}:{id.get('code')}"
    return json.dumps(crs, ensure_ascii=False)


FORMAT = Format("parquet", "Parquet", read, lambda file: file.is_parquet, options=(*LAYER_OPTIONS, "layer"))
