"""What the commands print and draw."""

from __future__ import annotations

import csv
import json
import math
import pathlib
import re
import sys
import warnings
from collections.abc import Callable, Iterator, Mapping
from typing import Any, TypeAlias

import numpy as np

from .. import _native
from .._base.atomic import atomic_write, check_place
from .._base.errors import QueryError, printable, show
from .._base.extras import require
from .._base.types import Ids
from .._graph.graph import Graph
from .._maps.lines import lines_for_export
from .._maps.plot import plot
from .._maps.positions import check_drawable
from .._network.crs import convert, epsg_code, is_wgs84, known_points
from .._network.lines import Lines
from .._search.loads import Loads
from .._search.results import Path, PathSet
from .._write.csv import id_cell, number, path_cells

#: A table shortens routes with more nodes than this.
_MAX_SHOWN = 12
#: Further columns, each with a value per path.
Extras: TypeAlias = dict[str, list[Any]]


def note(message: str) -> None:
    """One line on standard error."""
    print("kpaths:", printable(message.replace("\n", " ")), file=sys.stderr)


def print_facts(facts: Mapping[str, object]) -> None:
    for label, value in facts.items():
        print(f"{label + ':':<18}{printable(value)}")


def check_picture(g: Graph, file: pathlib.Path) -> None:
    """Says before any work whether `draw` can write this file."""
    require("matplotlib.figure", "--plot")
    if file.suffix.lower() not in (".png", ".svg", ".pdf", ".jpg", ".jpeg"):
        raise QueryError(f"--plot needs a name that ends in .png, .svg, .pdf or .jpg, not {show(file.name)}")
    check_place(file)
    check_drawable(g)


def draw(g: Graph, what: PathSet | Loads, file: pathlib.Path) -> None:
    figure = require("matplotlib.figure", "--plot").Figure(figsize=(10, 11))
    plot(g, what, ax=figure.subplots())
    with atomic_write(file) as stream:
        figure.savefig(stream, format=file.suffix.lower().removeprefix("."), dpi=150, bbox_inches="tight")


def _printable(node: Any) -> str:
    return str(node) if str(node).isprintable() else repr(node)


def differences(g: Graph, paths: PathSet) -> Extras:
    """Each route's cost over the best, its greatest overlap with an earlier one, and its lower bound."""
    costs = paths.costs.tolist()
    # Only a limit of 1 gives more routes, and the work grows with the square of their number.
    overlaps = np.tril(g.overlaps(paths[: _native.MAX_ROUTES]), -1).max(axis=1, initial=0).tolist()
    return {
        "stretch": [cost / costs[0] if costs[0] else None if cost else 1.0 for cost in costs],
        "overlap": overlaps + [None] * (len(paths) - len(overlaps)),
        "lower_bound": paths.lower_bounds.tolist(),
    }


def doubts(paths: PathSet, k: int | None) -> Iterator[str]:
    """Why the routes are fewer than were asked for, and how far from the best they can be."""
    if k is None or len(paths) < k:
        count = f"{len(paths)} route{'s' * (len(paths) > 1)}{'' if k is None else f' of {k}'}"
        yield f"{count}: no more {'exist within the limits' if paths.proven else 'were found, though more may exist'}"
    if (doubted := paths.lower_bounds < paths.costs).any():
        gap = np.ceil(10_000 * (np.max(paths.costs[doubted] / paths.lower_bounds[doubted]) - 1)) / 100
        yield f"each route costs at most {gap:g}% more than the best for its rank; --effort exact finds the best"


def write_table(g: Graph, paths: PathSet, extras: Extras) -> None:
    columns = {
        "rank": [str(rank) for rank in range(1, len(paths) + 1)],
        "cost": list(map(_amount, paths.costs.tolist())),
    }
    for name, values in extras.items():
        if name in ("stretch", "overlap"):
            columns[name] = ["-" if value is None else f"{value:.3f}" for value in values]
        elif name != "lower_bound":
            columns[_printable(name)] = list(map(_amount, values))
    columns["hops"] = list(map(str, np.diff(paths.edge_offsets).tolist()))
    widths = [max(map(len, [name, *cells])) for name, cells in columns.items()]
    for cells, nodes in zip([tuple(columns), *zip(*columns.values())], ["nodes", *_shortened(paths)]):
        print(*map(str.rjust, cells, widths), nodes, sep="  ")


def _amount(value: float) -> str:
    return f"{value:.12g}" if value % 1 else str(number(value))


def _shortened(paths: PathSet) -> Iterator[str]:
    """A long route shows its ends, and each place where it leaves the earlier route that it has followed."""
    followers: dict[tuple[int, int, int], int] = {}
    edges, starts = [path.edges for path in paths], paths.nodes[paths.offsets[:-1]].tolist()
    first_from: dict[Any, int] = {}
    for rank, path in enumerate(paths):
        forks, leader = [], first_from.setdefault(starts[rank], rank)
        while leader != rank and (length := min(len(edges[rank]), len(edges[leader]))):
            forks.append(fork := int((edges[rank][:length] != edges[leader][:length]).argmax()))
            leader = followers.setdefault((leader, fork, int(edges[rank][fork])), rank)
        yield _with_gaps(path.nodes, forks)


def _with_gaps(nodes: Ids, forks: list[int]) -> str:
    last = len(nodes) - 1
    near = [fork + step for fork in forks for step in (0, 1, 2)] or [1, 2, 3, last - 3, last - 2, last - 1]
    shown = range(len(nodes)) if len(nodes) <= _MAX_SHOWN else sorted({0, last, *(min(at, last) for at in near)})
    gaps = ("... > " * (at > before + 1) for before, at in zip([0, *shown], shown))
    return " > ".join(gap + _printable(node) for gap, node in zip(gaps, nodes[shown].tolist()))


def _printable_json(text: str) -> str:
    """JSON escapes only the first block of control characters by itself."""
    return re.sub(r"[\x7f-\x9f]", lambda match: f"\\u{ord(match[0]):04x}", text)


def write_csv(g: Graph, paths: PathSet, extras: Extras) -> None:
    writer = csv.writer(sys.stdout, lineterminator="\n")
    writer.writerow(["rank", "cost", "nodes", "edges", *map(id_cell, extras)])
    for rank, (path, *values) in enumerate(zip(paths, *extras.values()), 1):
        cells = [_printable_json(cell) if isinstance(cell, str) else cell for cell in path_cells(rank, path)]
        writer.writerow([*cells, *("" if value is None else number(value) for value in values)])


def _finite(value: float | None) -> float | None:
    """JSON has no infinity."""
    return value if value is not None and math.isfinite(value) else None


def _record(rank: int, path: Path, extras: Extras) -> dict[str, Any]:
    own = {name: _finite(values[rank - 1]) for name, values in extras.items()}
    return {"rank": rank, "cost": path.cost, **own, "nodes": path.nodes.tolist(), "edges": path.edges.tolist()}


def _json_lines(items: list[dict[str, Any]]) -> str:
    return "[" + ",".join("\n" + json.dumps(item, default=str) for item in items) + "\n]"


def write_json(g: Graph, paths: PathSet, extras: Extras) -> None:
    print(_json_lines([_record(rank, path, extras) for rank, path in enumerate(paths, 1)]))


def write_geojson(g: Graph, paths: PathSet, extras: Extras, lonlat: bool = False) -> None:
    lines = lines_for_export(g, paths, "GeoJSON")
    is_ready = is_wgs84(g.crs, g.coordinates)
    if lonlat and not is_ready:
        # Seven decimals are a centimetre.
        lines = Lines(lines.offsets, convert(g.crs, lines.points, to_lonlat=True).round(7))
    features = []
    for rank, (path, points) in enumerate(zip(paths, lines.split()), 1):
        placed = known_points(points).tolist()
        line = {"type": "LineString", "coordinates": placed * 2 if len(placed) == 1 else placed}
        properties = _record(rank, path, extras)
        features.append({"type": "Feature", "geometry": line if placed else None, "properties": properties})
    crs = ""
    if not (is_ready or lonlat):
        if code := epsg_code(g.crs or ""):
            name = {"type": "name", "properties": {"name": f"urn:ogc:def:crs:EPSG::{code}"}}
            crs = f'"crs": {json.dumps(name)}, '
        else:
            warnings.warn("the coordinates are not WGS 84's degrees; set their system in your GIS", stacklevel=1)
    print(f'{{"type": "FeatureCollection", {crs}"features": {_json_lines(features)}}}')


WRITERS: dict[str, Callable[[Graph, PathSet, Extras], None]] = {
    "table": write_table,
    "csv": write_csv,
    "json": write_json,
    "geojson": write_geojson,
}
