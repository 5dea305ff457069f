"""Queries with limits, beside the same queries without."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

import common as c
import kpaths


def relative(
    workload: str, options_for: Callable[[kpaths.PathSet], dict[str, Any]], at_most: float = np.inf
) -> list[str]:
    ny, plain, limited = c.network("NY"), [], []
    for pair in c.random_pairs(ny, 60):
        options = options_for(ny.k_shortest_paths(*pair, 100))
        plain.append(c.timed(ny.k_shortest_paths, *pair, 100)[0])
        limited.append(c.timed(ny.k_shortest_paths, *pair, 100, **options)[0])
    detail = f"{c.duration(np.median(limited))} against {c.duration(np.median(plain))}"
    return c.against(
        f"NY, {workload}, over the plain query", detail, np.median(np.divide(limited, plain)), at_most=at_most
    )


def rows() -> Iterator[list[str]]:
    grid = kpaths.generators.grid(100, 100, seed=1)
    yardstick = c.one_dijkstra(grid, 51)
    for hops, goal in ((None, np.inf), (202, 200), (198, 200), (197, np.inf)):
        paths = grid.k_shortest_paths(0, 9999, 100, max_hops=hops)
        assert len(paths) == (0 if hops == 197 else 100) and all(len(path.edges) <= (hops or 9999) for path in paths)
        seconds = c.median_time(15, grid.k_shortest_paths, 0, 9999, 100, max_hops=hops)
        yield c.in_dijkstras(f"100×100 grid, k=100, `max_hops={hops}`", seconds, yardstick, goal)
    random = np.random.default_rng(1)
    yield relative(
        "ten edges of the best route closed", lambda paths: {"avoid_edges": random.choice(paths[0].edges, 10)}, 2
    )
    yield relative("cost and stretch bounds that do not bind", lambda paths: {"max_cost": 1e12, "max_stretch": 100})
    yield relative("`max_cost` at a third of the best cost", lambda paths: {"max_cost": paths[0].cost / 3})
    yield relative("a hop limit that does not bind", lambda paths: {"max_hops": 10_000})
    yield relative(
        "`max_hops` a tenth under the best route's", lambda paths: {"max_hops": len(paths[0].edges) * 9 // 10}
    )


def main() -> None:
    c.targets("Limits", rows())
