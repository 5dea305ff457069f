"""Batches at k=10."""

import multiprocessing
import statistics
import tempfile
from collections.abc import Iterator

import numpy as np
from scipy.sparse.csgraph import yen

import common as c
import kpaths

K = 10


def to_parquet(count: int) -> tuple[float, int]:
    """Seconds and peak memory. Runs in a new process."""
    g = kpaths.read_graph(c.file_of("ChicagoRegional"))
    sources, targets = np.random.default_rng(1).choice(g.zones, (2, count))
    with tempfile.TemporaryDirectory() as folder:
        seconds, summary = c.timed(kpaths.route_to_parquet, g, sources, targets, K, folder)
    assert summary.pairs == count and summary.status["limit"] == 0
    return seconds, c.memory("VmHWM")


def rows() -> Iterator[list[str]]:
    ny = c.network("NY")
    sources, targets = zip(*c.random_pairs(ny, 400))
    turns = [[c.timed(ny.batch, sources, targets, K, threads=threads)[0] for threads in (2, 1)] for _ in range(3)]
    yield c.speed_up("NY, 400 random pairs, two threads against one", *map(statistics.median, zip(*turns)), 1.7)

    seconds, result = c.timed(ny.batch, *zip(*(pairs := c.random_pairs(ny, 4000))), K, threads=1)
    for pair, paths in zip(pairs[:30], result):
        c.same_costs(paths.costs, ny.k_shortest_paths(*pair, K).costs)
    yield c.in_dijkstras("NY, 4,000 random pairs, not prepared, per pair", seconds / 4000, c.one_dijkstra(ny), 0.05)

    random = np.random.default_rng(2)
    pairs = random.permutation([(s, t) for s in random.choice(ny.nodes, 10) for t in random.choice(ny.nodes, 500)])
    seconds = c.median_time(3, ny.batch, *pairs.T, K, threads=1)
    separate = [c.timed(ny.k_shortest_paths, *pair, K) for pair in pairs[:300]]
    for (_, paths), shared in zip(separate, ny.batch(*pairs[:300].T, K)):
        c.same_costs(shared.costs, paths.costs)
    alone = statistics.mean(seconds for seconds, _ in separate)
    yield c.speed_up(
        "NY, 10 sources × 500 targets, per pair, against separate queries", seconds / len(pairs), alone, 20
    )

    g = c.network("ChicagoSketch")
    pairs = np.array([(s, t) for s in g.zones for t in g.zones if s != t])
    seconds, result = c.timed(g.batch, *pairs.T, K, threads=1)
    theirs = []
    for row in random.choice(len(pairs), 300):
        took, costs = c.timed(yen, c.matrix_of(g), *(c.row_of(g, node) for node in pairs[row]), K)
        c.same_costs(result[row].costs, costs)
        theirs.append(took)
    title = f"ChicagoSketch, all {len(pairs):,} zone pairs, per pair, against `yen`"
    yield c.speed_up(title, seconds / len(pairs), statistics.mean(theirs), 300)

    g = c.network("ChicagoRegional")
    job = g, *random.choice(g.zones, (2, 50_000)), K
    with tempfile.TemporaryDirectory() as folder:
        writers = {".csv": kpaths.route_to_csv, "": kpaths.route_to_parquet}
        turns = [
            [c.timed(write, *job, f"{folder}/{turn}{end}")[0] for end, write in writers.items()] for turn in range(3)
        ]
    text, parquet = map(statistics.median, zip(*turns))
    detail = f"{c.duration(text)} against {c.duration(parquet)}"
    yield c.against("ChicagoRegional, 50,000 zone pairs to CSV, over Parquet", detail, text / parquet, at_most=2)

    with multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as pool:
        (_, tenth), (seconds, peak) = pool.map(to_parquet, [100_000, 1_000_000], chunksize=1)
    detail = f"{peak / 1e6:.0f} MB, in {c.duration(seconds)} on two threads"
    yield c.against("ChicagoRegional, a million zone pairs to Parquet, peak GB", detail, peak / 1e9, at_most=1)
    yield c.against(
        "That peak over the peak for a tenth", f"{tenth / 1e6:.0f} MB for a tenth", peak / tenth, at_most=1.5
    )


def main() -> None:
    c.targets("Batches", rows())
