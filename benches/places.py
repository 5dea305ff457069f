"""Places and layers, on NY."""

import tempfile
import warnings
from collections.abc import Iterator
from pathlib import Path

import geopandas
import numpy as np
import shapely

import common as c
import kpaths


def long_ways(streets: np.ndarray, num_nodes: int) -> list[list[int]]:
    """Each goes on along unused streets for as long as it can."""
    neighbours: list[set[int]] = [set() for _ in range(num_nodes)]
    for one, other in streets.tolist():
        neighbours[one].add(other)
        neighbours[other].add(one)
    ways = []
    for start in range(num_nodes):
        while neighbours[start]:
            ways.append(way := [start])
            while neighbours[way[-1]]:
                way.append(neighbours[way[-1]].pop())
                neighbours[way[-1]].remove(way[-2])
    return ways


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
    streets = np.unique(np.stack([g.tails, g.heads], axis=1)[g.tails < g.heads] - 1, axis=0)
    ways = long_ways(streets, g.num_nodes)
    short = shapely.linestrings(g.coordinates[streets])
    long = shapely.linestrings(
        g.coordinates[np.concatenate(ways)], indices=np.repeat(range(len(ways)), list(map(len, ways)))
    )
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
        warnings.simplefilter("ignore", kpaths.GuessWarning)
        files = Path(folder) / "streets.gpkg", Path(folder) / "ways.gpkg"
        for shapes, file in zip((short, long), files):
            geopandas.GeoSeries(shapes, crs=g.crs).to_file(file)
        runs = [[c.timed(kpaths.read_graph, file) for file in files] for _ in range(3)]
        theirs = c.timed(geopandas.read_file, files[0])[0]
    (_, plain), (_, joined) = runs[0]
    assert np.isclose(plain.weights.sum(), joined.weights.sum()) and joined.pieces().max() == plain.pieces().max()
    by_ends, by_vertices = np.median([[seconds for seconds, _ in run] for run in runs], axis=0)
    title = f"A GeoPackage of its {len(short):,} streets without ids or weights, graph built"
    yield [title, f"{c.duration(by_ends)}; `geopandas.read_file` {c.duration(theirs)}"]
    title = f"The same merged into {len(long):,} long ways, which are joined at their vertices"
    yield [title, f"{c.duration(by_vertices)}, or {by_vertices / by_ends:.2f} times as long"]


def main() -> None:
    c.table("Places and layers", ["Workload", "Measured"], rows())
