"""GeoJSON. It is parsed here and not by GDAL, which would follow links in it."""

from __future__ import annotations

import itertools
import json
import operator
import re
from typing import Any

import numpy as np

from ..._base.errors import FormatError
from ..._base.extras import require
from ..._base.types import Ids
from ..._network.crs import epsg_code
from ..._network.nodes import object_array
from ..edges import Edges
from ..layers.edges import edges_of_layer
from ..options import LAYER_OPTIONS
from ..sources.file import File
from ..sources.layer import Layer
from ..sources.records import columns_of, only_objects, parse_json, typed, values_of, without_collection
from .format import Format

_FEATURES = rb'"type"\s*:\s*"Feature(Collection)?"|"features"\s*:\s*\[\s*\{\s*"(type|geometry|properties)"'
_NODE_LINK = rb'"(nodes|links|edges)"\s*:\s*\[\s*\{'


def read(file: File) -> Edges:
    with without_collection():
        layer = _layer(file)
    return edges_of_layer(file, layer)


def _layer(file: File) -> Layer:
    shapely = require("shapely", "Reading a GIS layer")
    document = _parse(file)
    features = _features(file, document)
    columns = {name: typed(values) for name, values in columns_of(_members(features, "properties")).items()}
    try:
        shapes = _shapes(shapely, _members(features, "geometry"))
    except (TypeError, ValueError, OverflowError, RecursionError, shapely.errors.ShapelyError) as error:
        raise file.refuse(f"the layer is damaged: a line's coordinates are not lists of numbers ({error})") from None
    layer, ids = Layer(columns, shapes, _crs(file, document.get("crs"))), typed(values_of(features, "id"))
    if ids.dtype == np.int64:
        layer.row_ids = ids
    elif any(values_of(features, "id")):
        columns.setdefault("id", ids)
    return layer


def _parse(file: File) -> dict[str, Any]:
    """One feature, or one on each line, becomes a collection."""
    try:
        document = parse_json(file, file.text)
    except FormatError as error:
        lines = list(filter(bytes.strip, file.text.split(b"\n")))
        try:
            document = {"features": parse_json(file, b"[%s]" % b",".join(lines))}
        except FormatError:
            raise error from None
    if isinstance(document, dict) and document.get("type") == "Feature":
        return {"features": [document], "crs": document.get("crs")}
    if not isinstance(document, dict) or not isinstance(document.get("features"), list):
        raise file.refuse("expected GeoJSON: an object of the type FeatureCollection")
    return document


def _features(file: File, document: dict[str, Any]) -> list[dict[str, Any]]:
    listed = only_objects(document["features"])
    features = list(
        itertools.compress(listed, map(operator.eq, values_of(listed, "type"), itertools.repeat("Feature")))
    )
    if len(features) < len(listed):
        file.doubt(
            f"only {len(features):,} of its {len(listed):,} shapes are read", repair="each needs the type 'Feature'"
        )
    return features


def _members(features: list[dict[str, Any]], name: str) -> list[dict[str, Any]]:
    return only_objects(values_of(features, name))


def _shapes(shapely: Any, geometries: list[dict[str, Any]]) -> Ids:
    """None for what holds no line."""
    kinds = object_array(list(map(str.lower, map(str, values_of(geometries, "type")))))
    coordinates, shapes = object_array(values_of(geometries, "coordinates")), np.full(len(geometries), None)
    has_points = coordinates.astype(bool)
    is_line = (kinds == "linestring") & has_points
    shapes[is_line] = _lines(shapely, coordinates[is_line].tolist())
    if len(rows := np.flatnonzero((kinds == "multilinestring") & has_points)):
        parts = _lines(shapely, list(itertools.chain.from_iterable(coordinates[rows])))
        owners, is_kept = np.repeat(rows, _lengths(coordinates[rows].tolist())), shapely.is_geometry(parts)
        if is_kept.any():
            shapely.multilinestrings(parts[is_kept], indices=owners[is_kept], out=shapes)
    is_collection = kinds == "geometrycollection"
    if is_collection.any():
        shapes[is_collection] = shapely.from_geojson(list(map(json.dumps, object_array(geometries)[is_collection])))
    return shapes


def _lines(shapely: Any, lines: list[Any]) -> Ids:
    """None for one of fewer than two points."""
    points = list(itertools.chain.from_iterable(lines))
    counts, widths, shapes = _lengths(lines), _lengths(points), np.full(len(lines), None)
    if not set(map(type, points)) <= {list} or widths.min(initial=2) < 2:
        raise ValueError("a point needs an x and a y")
    numbers, starts = np.fromiter(itertools.chain.from_iterable(points), np.float64), np.cumsum(widths) - widths
    axes = [numbers[starts], numbers[starts + 1]]
    if (widths > 2).any():
        axes.append(np.where(widths > 2, numbers[starts + np.minimum(widths - 1, 2)], np.nan))
    owners = np.repeat(np.arange(len(lines)), counts)
    if (is_kept := counts[owners] > 1).any():
        with np.errstate(invalid="ignore"):
            shapely.linestrings(np.column_stack(axes)[is_kept], indices=owners[is_kept], out=shapes)
    return shapes


def _lengths(lists: list[Any]) -> Any:
    return np.fromiter(map(len, lists), np.int64, len(lists))


def _crs(file: File, member: Any) -> str:
    """The standard allows only longitude and latitude. Its draft let a file name another system, or link to one."""
    properties = member.get("properties") if isinstance(member, dict) else None
    if not isinstance(properties, dict):
        return "EPSG:4326"
    if {"href", "url"} & properties.keys() and "crs" not in file.options.keywords:
        raise file.refuse(f"its 'crs' is a link, which is not followed; give the system with {file.spell(crs=...)}")
    name = str(properties.get("name") or properties.get("urn") or properties.get("code") or "CRS84")
    code = "4326" if re.search(r"(?i)crs:?84$", name) else epsg_code(name)
    return f"EPSG:{code}" if code else name


def _detect(file: File) -> bool:
    return file.starts_like(rb"\A\s*\{") and file.starts_like(_FEATURES) and not file.starts_like(_NODE_LINK)


FORMAT = Format("geojson", "GeoJSON", read, _detect, ".geojson", LAYER_OPTIONS)
