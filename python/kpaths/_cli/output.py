"""The formats of `kpaths route`."""

from __future__ import annotations

import csv
import json
import re
import sys
import warnings
from collections.abc import Callable
from typing import Any

from .._base.errors import GraphError
from .._files.csv import number, path_cells
from .._graph import Graph
from .._maps.positions import is_geographic, known_points
from .._search.results import Path, PathSet

#: A table shortens routes with more nodes than this.
_MAX_SHOWN = 12


def _printable(node: Any) -> str:
    return str(node) if str(node).isprintable() else repr(node)


def write_table(g: Graph, paths: PathSet) -> None:
    costs = [f"{cost:.12g}" if cost % 1 else str(number(cost)) for cost in paths.costs.tolist()]
    width = max(map(len, ["cost", *costs]))
    print(f"rank  {'cost':>{width}}  hops  nodes")
    for rank, (path, cost) in enumerate(zip(paths, costs), 1):
        nodes = path.nodes.tolist()
        shown = nodes if len(nodes) <= _MAX_SHOWN else [*nodes[:4], "...", *nodes[-4:]]
        print(f"{rank:>4}  {cost:>{width}}  {len(nodes) - 1:>4}  {' > '.join(map(_printable, shown))}")


def write_csv(g: Graph, paths: PathSet) -> None:
    writer = csv.writer(sys.stdout, lineterminator="\n")
    writer.writerow(["rank", "cost", "nodes", "edges"])
    writer.writerows(path_cells(rank, path) for rank, path in enumerate(paths, 1))


def _record(rank: int, path: Path) -> dict[str, Any]:
    return {"rank": rank, "cost": path.cost, "nodes": path.nodes.tolist(), "edges": path.edges.tolist()}


def _json_lines(items: list[dict[str, Any]]) -> str:
    return "[" + ",".join("\n" + json.dumps(item, default=str) for item in items) + "\n]"


def write_json(g: Graph, paths: PathSet) -> None:
    print(_json_lines([_record(rank, path) for rank, path in enumerate(paths, 1)]))


def write_geojson(g: Graph, paths: PathSet) -> None:
    if g.coordinates is None:
        raise GraphError("GeoJSON needs coordinates, and this graph has none")
    features = []
    for rank, path in enumerate(paths, 1):
        points = g.coordinates[g._network.layout.nodes.numbers(path.nodes, "a path")]
        placed = known_points(points).tolist()
        if len(placed) < len(points):
            warnings.warn("some nodes have no coordinates, and the lines skip them", stacklevel=1)
        line = {"type": "LineString", "coordinates": placed * 2 if len(placed) == 1 else placed}
        features.append({"type": "Feature", "geometry": line if placed else None, "properties": _record(rank, path)})
    crs = ""
    if not is_geographic(g):
        if code := re.fullmatch(r"(?i)(?:\+init=)?epsg:(\d+)", g.crs or ""):
            name = {"type": "name", "properties": {"name": f"urn:ogc:def:crs:EPSG::{code[1]}"}}
            crs = f'"crs": {json.dumps(name)}, '
        else:
            warnings.warn("the coordinates are not longitude and latitude; set their system in your GIS", stacklevel=1)
    print(f'{{"type": "FeatureCollection", {crs}"features": {_json_lines(features)}}}')


WRITERS: dict[str, Callable[[Graph, PathSet], None]] = {
    "table": write_table,
    "csv": write_csv,
    "json": write_json,
    "geojson": write_geojson,
}
