"""Single queries on one thread."""

import statistics
from collections.abc import Iterator

import numpy as np
from scipy.sparse.csgraph import yen

import common as c
import kpaths


def iteration(name: str, g: kpaths.Graph, source: int, target: int) -> list[str]:
    def one_at_a_time() -> list[float]:
        paths = zip(range(10_000), g.iter_paths(source, target))
        return [path.cost for _, path in paths if len(path.nodes) > len(path.edges)]

    c.same_costs(one_at_a_time(), g.k_shortest_paths(source, target, 10_000).costs)
    lazy, at_once = c.median_time(7, one_at_a_time), c.median_time(7, g.k_shortest_paths, source, target, 10_000)
    detail = f"{c.duration(lazy)} against {c.duration(at_once)}"
    return c.against(f"{name}, 10,000 paths one at a time, over one call", detail, lazy / at_once, at_most=3)


def rows() -> Iterator[list[str]]:
    ny, bay = c.network("NY"), c.network("BAY")
    for k, goal in ((100, 0.18), (1000, 0.6)):
        times, yardstick = c.query_times(ny, c.random_pairs(ny, 200), k)
        yield c.in_dijkstras(f"NY, random pairs, k={k}", np.median(times), yardstick, goal)
    times, yardstick = c.query_times(bay, c.short_trips(bay, 1000), 100)
    yield c.in_dijkstras("BAY, trips of 10 hops, k=100", np.median(times), yardstick, 1 / 50)
    yield c.in_dijkstras("The worst of those 1,000 trips", times.max(), yardstick, 4)

    ours, theirs = [], []
    for seed in range(5):
        grid = kpaths.generators.grid(50, 50, seed=seed)
        seconds, costs = c.timed(yen, c.matrix_of(grid), 0, 2499, 100)
        c.same_costs(grid.k_shortest_paths(0, 2499, 100).costs, costs)
        theirs.append(seconds)
        ours.append(c.median_time(21, grid.k_shortest_paths, 0, 2499, 100))
    yield c.speed_up(
        "50×50 grid, k=100, against SciPy's `yen`", statistics.median(ours), statistics.median(theirs), 1500
    )
    yield iteration("50×50 grid", grid, 0, 2499)
    yield iteration("NY", ny, 15806, 207759)
    yield c.against(
        "NY with coordinates, bytes per edge", f"{ny.nbytes / 1e6:.1f} MB", ny.nbytes / ny.num_edges, at_most=64
    )
    for k in (100, 10_000):
        paths = ny.k_shortest_paths(15806, 207759, k)
        size, tree = len(paths.nodes), paths.stats.tree_nodes
        yield c.against(f"NY, k={k:,}, tree nodes per output node", f"{tree:,} for {size:,}", tree / size)


def main() -> None:
    c.targets("Single queries", rows())
