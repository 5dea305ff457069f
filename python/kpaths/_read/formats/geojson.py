"""GeoJSON. A file is a collection of *features*, each with a shape and with properties:

    {"type": "FeatureCollection", "features": [
      {"type": "Feature",
       "properties": {"name": "High Street", "oneway": "yes"},
       "geometry": {"type": "LineString", "coordinates": [[4.89, 52.37], [4.91, 52.36]]}}]}

This module makes a `Layer` with a row for each feature and a column for each property, and `layers/` joins its lines
into a network. The file is parsed here and not by GDAL, which would follow links in it.

A file may have millions of points. So this module works on whole lists, with `map` and NumPy in place of loops.
"""

from __future__ import annotations

import itertools
import json
import operator
import re
from typing import Any

import numpy as np

from ..._base.errors import FormatError
from ..._base.extras import require
from ..._base.types import Floats, Ids, Ints
from ..._network.crs import LONGITUDE_LATITUDE, epsg_code
from ..._network.nodes import object_array
from ..edges import Edges
from ..layers.edges import edges_of_layer
from ..options import LAYER_OPTIONS
from ..sources.file import File
from ..sources.layer import Layer
from ..sources.records import columns_of, only_objects, parse_json, typed, values_of, without_collection
from .format import Format

_OBJECT_START = rb"\A\s*\{"
#: What shows JSON to be GeoJSON: one of its types, or a list of features.
_GEOJSON_SIGN = rb'"type"\s*:\s*"Feature(Collection)?"|"features"\s*:\s*\[\s*\{\s*"(type|geometry|properties)"'
#: What shows it to be node-link JSON, whose attributes may well hold some GeoJSON.
_NODE_LINK_SIGN = rb'"(nodes|links|edges)"\s*:\s*\[\s*\{'


def read(file: File) -> Edges:
    with without_collection():
        layer = _read_layer(file)
    return edges_of_layer(file, layer)


def _read_layer(file: File) -> Layer:
    shapely = require("shapely", "Reading a GIS layer")
    collection = _parse(file)
    features = _features(file, collection)
    properties = only_objects(values_of(features, "properties"))
    columns = {name: typed(values) for name, values in columns_of(properties).items()}
    try:
        shapes = _shapes(shapely, geometries=only_objects(values_of(features, "geometry")))
    except (TypeError, ValueError, OverflowError, RecursionError, shapely.errors.ShapelyError) as error:
        raise file.refuse(f"the layer is damaged: a line's coordinates are not lists of numbers ({error})") from None
    layer = Layer(columns, shapes, _crs(file, collection.get("crs")))
    _add_feature_ids(layer, values_of(features, "id"))
    return layer


def _add_feature_ids(layer: Layer, values: list[Any]) -> None:
    """A feature may have an id outside its properties. Integers number the rows, and other ids make a column."""
    ids = typed(values)
    if ids.dtype == np.int64:
        layer.row_ids = ids
    elif any(values):
        layer.columns.setdefault("id", ids)


def _parse(file: File) -> dict[str, Any]:
    """The file as a collection of features. It may also hold a single feature, or one feature on each line."""
    try:
        document = parse_json(file, file.text)
    except FormatError as error:
        lines = filter(bytes.strip, file.text.split(b"\n"))
        try:
            document = {"features": parse_json(file, b"[%s]" % b",".join(lines))}
        except FormatError:
            raise error from None  # Only the first error names the right line.
    if isinstance(document, dict) and document.get("type") == "Feature":
        return {"features": [document], "crs": document.get("crs")}
    if not isinstance(document, dict) or not isinstance(document.get("features"), list):
        raise file.refuse("expected GeoJSON: an object of the type FeatureCollection")
    return document


def _features(file: File, collection: dict[str, Any]) -> list[dict[str, Any]]:
    """The entries of the collection that have the type "Feature". It warns if there are others."""
    entries = only_objects(collection["features"])
    is_feature = map(operator.eq, values_of(entries, "type"), itertools.repeat("Feature"))
    features = list(itertools.compress(entries, is_feature))
    if len(features) < len(entries):
        choice = f"only {len(features):,} of its {len(entries):,} shapes are read"
        file.doubt(choice, repair="each needs the type 'Feature'")
    return features


def _shapes(shapely: Any, geometries: list[dict[str, Any]]) -> Ids:
    """Shapely's object for each geometry, or None for one that cannot hold a line, such as a point."""
    type_names = map(str, values_of(geometries, "type"))
    types = object_array(list(map(str.lower, type_names)))
    coordinates = object_array(values_of(geometries, "coordinates"))
    has_points = coordinates.astype(bool)
    shapes = np.full(len(geometries), None)

    is_line = (types == "linestring") & has_points
    shapes[is_line] = _linestrings(shapely, coordinates[is_line].tolist())

    multiline_rows = np.flatnonzero((types == "multilinestring") & has_points)
    if len(multiline_rows) > 0:
        _put_multilinestrings(shapely, coordinates[multiline_rows].tolist(), multiline_rows, out=shapes)

    # Collections are rare and may be nested, so they are turned back into text for Shapely to parse.
    is_collection = types == "geometrycollection"
    if is_collection.any():
        collections = object_array(geometries)[is_collection]
        shapes[is_collection] = shapely.from_geojson(list(map(json.dumps, collections)))
    return shapes


def _put_multilinestrings(shapely: Any, multilines: list[Any], rows: Ints, out: Ids) -> None:
    """Makes a shape of each list of lines, and puts it in its row of `out`. Lines that are too short are left out."""
    parts = _linestrings(shapely, list(itertools.chain.from_iterable(multilines)))
    row_of_part = np.repeat(rows, _lengths(multilines))
    is_kept = shapely.is_geometry(parts)
    if is_kept.any():
        shapely.multilinestrings(parts[is_kept], indices=row_of_part[is_kept], out=out)


def _linestrings(shapely: Any, lines: list[Any]) -> Ids:
    """Makes a shape of each list of points, or None if the list has fewer than two."""
    points = list(itertools.chain.from_iterable(lines))
    num_points = _lengths(lines)
    coordinates = _coordinate_table(points)
    line_of_point = np.repeat(np.arange(len(lines)), num_points)
    is_kept = num_points[line_of_point] >= 2

    shapes = np.full(len(lines), None)
    if is_kept.any():
        with np.errstate(invalid="ignore"):  # Shapely would warn of NaN.
            shapely.linestrings(coordinates[is_kept], indices=line_of_point[is_kept], out=shapes)
    return shapes


def _coordinate_table(points: list[Any]) -> Floats:
    """A row of x and y for each point. If any point has a height, a third column holds that, or NaN."""
    sizes = _lengths(points)
    are_all_lists = set(map(type, points)) <= {list}
    if not are_all_lists or (sizes < 2).any():
        raise ValueError("a point needs an x and a y")

    # The numbers of all the points, end to end.
    numbers = np.fromiter(itertools.chain.from_iterable(points), np.float64)
    x_places = np.cumsum(sizes) - sizes
    axes = [numbers[x_places], numbers[x_places + 1]]
    has_height = sizes > 2
    if has_height.any():
        heights = np.full(len(points), np.nan)
        heights[has_height] = numbers[x_places[has_height] + 2]
        axes.append(heights)
    return np.column_stack(axes)


def _lengths(lists: list[Any]) -> Ints:
    return np.fromiter(map(len, lists), np.int64, len(lists))


def _crs(file: File, member: Any) -> str:
    """The coordinate system, from the collection's `member` called "crs".

    The standard allows only longitude and latitude. But its draft let a file name another system, or link to one, as in
    `"crs": {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::28992"}}`.
    """
    properties = member.get("properties") if isinstance(member, dict) else None
    if not isinstance(properties, dict):
        return LONGITUDE_LATITUDE
    is_link = "href" in properties or "url" in properties
    if is_link and "crs" not in file.options.keywords:
        raise file.refuse(f"its 'crs' is a link, which is not followed; give the system with {file.spell(crs=...)}")

    name = properties.get("name") or properties.get("urn") or properties.get("code")
    # CRS84 is another name for longitude and latitude.
    if not name or re.search(r"(?i)crs:?84$", str(name)):
        return LONGITUDE_LATITUDE
    code = epsg_code(str(name))
    return f"EPSG:{code}" if code else str(name)


def _detect(file: File) -> bool:
    return file.starts_like(_OBJECT_START) and file.starts_like(_GEOJSON_SIGN) and not file.starts_like(_NODE_LINK_SIGN)


FORMAT = Format(name="geojson", title="GeoJSON", read=read, detect=_detect, suffix=".geojson", options=LAYER_OPTIONS)
