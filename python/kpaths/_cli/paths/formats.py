"""Prints paths for other programs to read, as CSV, JSON or GeoJSON."""

from __future__ import annotations

import csv
import json
import math
import re
import sys
import warnings
from typing import Any

from ..._base.types import Floats
from ..._graph.graph import Graph
from ..._maps.lines import lines_for_export
from ..._network.crs import convert, epsg_code, is_wgs84, known_points
from ..._network.lines import Lines
from ..._search.results import PathSet
from ..._write.csv import id_cell, number, path_cells
from .columns import ExtraColumns

#: The control characters that a terminal may obey, and that `json` leaves as they are.
_UNESCAPED_CONTROL = re.compile(r"[\x7f-\x9f]")
#: Seven decimals of a degree are about a centimetre.
_DECIMALS_OF_DEGREES = 7


def print_csv(paths: PathSet, extras: ExtraColumns) -> None:
    writer = csv.writer(sys.stdout, lineterminator="\n")
    writer.writerow(["rank", "cost", "nodes", "edges", *map(id_cell, extras)])
    for rank, (path, *values) in enumerate(zip(paths, *extras.values()), start=1):
        own_cells = [_escape_controls(cell) if isinstance(cell, str) else cell for cell in path_cells(rank, path)]
        extra_cells = ["" if value is None else number(value) for value in values]
        writer.writerow(own_cells + extra_cells)


def _escape_controls(json_text: str) -> str:
    return _UNESCAPED_CONTROL.sub(lambda match: f"\\u{ord(match.group()):04x}", json_text)


def print_json(paths: PathSet, extras: ExtraColumns) -> None:
    print(_json_array(_records(paths, extras)))


def _records(paths: PathSet, extras: ExtraColumns) -> list[dict[str, Any]]:
    """A JSON object for each path."""
    records = []
    for index, path in enumerate(paths):
        record: dict[str, Any] = {"rank": index + 1, "cost": path.cost}
        for name, values in extras.items():
            value = values[index]
            # JSON has neither infinity nor NaN.
            record[name] = value if value is not None and math.isfinite(value) else None
        record["nodes"] = path.nodes.tolist()
        record["edges"] = path.edges.tolist()
        records.append(record)
    return records


def _json_array(items: list[dict[str, Any]]) -> str:
    """The text of an array with each item on a line of its own."""
    lines = ["\n" + json.dumps(item, default=str) for item in items]
    return "[" + ",".join(lines) + "\n]"


def print_geojson(g: Graph, paths: PathSet, extras: ExtraColumns, lonlat: bool) -> None:
    """Prints a feature for each path, in the graph's own coordinates unless `lonlat` asks for degrees."""
    lines = lines_for_export(g, paths, "GeoJSON")
    # GeoJSON is in WGS 84's longitude and latitude, unless it names another system.
    crs_member = ""
    if not is_wgs84(g.crs, g.coordinates):
        if lonlat:
            degrees = convert(g.crs, lines.points, to_lonlat=True)
            lines = Lines(lines.offsets, degrees.round(_DECIMALS_OF_DEGREES))
        else:
            crs_member = _crs_member(g)

    features = []
    for points, record in zip(lines.split(), _records(paths, extras)):
        features.append({"type": "Feature", "geometry": _line_string(points), "properties": record})
    print(f'{{"type": "FeatureCollection", {crs_member}"features": {_json_array(features)}}}')


def _crs_member(g: Graph) -> str:
    """The text that names the graph's coordinate system. Without an EPSG code it is empty, and the user is warned."""
    code = epsg_code(g.crs or "")
    if not code:
        warnings.warn("the coordinates are not WGS 84's degrees; set their system in your GIS", stacklevel=1)
        return ""
    crs = {"type": "name", "properties": {"name": f"urn:ogc:def:crs:EPSG::{code}"}}
    return f'"crs": {json.dumps(crs)}, '


def _line_string(points: Floats) -> dict[str, Any] | None:
    coordinates = known_points(points).tolist()
    if not coordinates:
        return None
    if len(coordinates) == 1:
        # A line needs two points, so a single one is given twice.
        coordinates *= 2
    return {"type": "LineString", "coordinates": coordinates}
