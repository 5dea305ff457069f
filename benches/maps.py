"""Places and layers, on NY."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

import geopandas
import numpy as np
import shapely

import common as c
import kpaths


def rows() -> Iterator[list[str]]:
    g = c.network("NY")
    places = np.random.default_rng(1).uniform(g.coordinates.min(axis=0), g.coordinates.max(axis=0), (1_000_000, 2))
    yield [
        "`nearest` for a million points in its bounding box, index included",
        c.duration(c.timed(g.nearest, *places.T)[0]),
    ]
    result = g.batch(*np.array(c.random_pairs(g, 1000)).T, 10)
    title = f"`to_geodataframe` for {len(result.costs):,} paths of {len(result.nodes):,} nodes"
    yield [title, c.duration(c.timed(kpaths.to_geodataframe, g, result)[0])]
    streets = np.stack([g.tails, g.heads], axis=1)[g.tails < g.heads]
    lines = geopandas.GeoSeries(shapely.linestrings(g.coordinates[streets - 1]), crs=g.crs)
    with tempfile.TemporaryDirectory() as folder:
        lines.to_file(file := Path(folder) / "NY.gpkg")
        ours, theirs = c.timed(kpaths.read_graph, file)[0], c.timed(geopandas.read_file, file)[0]
    title = f"A GeoPackage of its {len(lines):,} streets without ids or weights, graph built"
    yield [title, f"{c.duration(ours)}; `geopandas.read_file` {c.duration(theirs)}"]


def main() -> None:
    c.table("Maps", ["Workload", "Measured"], rows())
