"""From some zones to all zones on one thread, and matrices of costs."""

import functools
import statistics
import tempfile
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import routingkit_cch as cch
from scipy.sparse.csgraph import dijkstra

import common as c
import kpaths

SOURCES, TURNS = 20, 5


def in_turns(g: kpaths.Graph, call: Callable[[], Any]) -> tuple[float, float]:
    """The medians of its time and of one Dijkstra's."""
    turns = [(c.timed(call)[0], c.one_dijkstra(g, 5)) for _ in range(TURNS)]
    seconds, yardstick = map(statistics.median, zip(*turns))
    return seconds, yardstick


def to_parquet(*job: Any, paths: str) -> None:
    with tempfile.TemporaryDirectory() as folder:
        kpaths.route_to_parquet(*job, folder, threads=1, paths=paths)


def zone_rows(name: str) -> Iterator[list[str]]:
    g, call = c.network(name), functools.partial
    sources = np.random.default_rng(1).choice(g.zones, SOURCES, replace=False)
    pairs = np.repeat(sources, len(g.zones)), np.tile(g.zones, SOURCES)
    result = g.batch(*pairs, 10)
    for row in range(0, len(result), 997):
        c.same_costs(result[row].costs, g.k_shortest_paths(pairs[0][row], pairs[1][row], 10).costs)
    c.same_costs(g.cost_matrix(sources, g.zones).ravel(), [[*paths.costs, np.inf][0] for paths in result])
    del result
    turning = g.with_turns([], [], [])
    workloads = [
        ("`batch`, k=10", call(g.batch, *pairs, 10, threads=1), 10),
        ("The same to shared targets", call(g.batch, *pairs[::-1], 10, threads=1), 10),
        ("The same with turns", call(turning.batch, *pairs, 10, threads=1), np.inf),
        ("`batch`, k=100", call(g.batch, *pairs, 100, threads=1), 100),
        ("`assign`, k=10", call(g.assign, *pairs, 1.0, 10, threads=1), 10),
        ("`assign`, k=1", call(g.assign, *pairs, 1.0, 1, threads=1), 2.5),
        ("`route_to_parquet`, k=10", call(to_parquet, g, *pairs, 10, paths="both"), 35),
        ('With `paths="edges"`', call(to_parquet, g, *pairs, 10, paths="edges"), 25),
        ('With `paths="none"`', call(to_parquet, g, *pairs, 10, paths="none"), 10),
        ("`cost_matrix`", call(g.cost_matrix, sources, g.zones, threads=1), 0.8),
    ]
    for title, work, goal in workloads:
        if name == "ChicagoRegional" or "k=100" not in title:
            seconds, yardstick = in_turns(g, work)
            yield c.in_dijkstras(f"{name}: {title}, per source", seconds / SOURCES, yardstick, goal)
    turns = [[c.timed(g.batch, *pairs, 10, threads=threads)[0] for threads in (2, 1)] for _ in range(TURNS)]
    yield c.speed_up(f"{name}: `batch`, k=10, two threads against one", *map(statistics.median, zip(*turns)), 1.7)


def matrix_rows() -> Iterator[list[str]]:
    plain = c.network("NY by time")
    sources, targets = np.random.default_rng(1).choice(plain.nodes, (2, 300))
    preparing, g = c.timed(plain.prepare)
    rows, columns = (np.searchsorted(g.nodes, ends) for ends in (sources, targets))
    costs = g.cost_matrix(sources, targets)
    c.same_costs(costs[:5], dijkstra(c.matrix_of(plain), indices=rows[:5])[:, columns])
    seconds, yardstick = in_turns(plain, lambda: g.cost_matrix(sources, targets, threads=1))
    yield c.in_dijkstras("NY by time, prepared: `cost_matrix`, 300 × 300", seconds, yardstick, 3)

    arcs = c.matrix_of(plain).tocoo()
    tails, heads, weights = arcs.row.tolist(), arcs.col.tolist(), arcs.data.astype(np.int64).tolist()
    longitudes, latitudes = (c.network("NY").coordinates.T).tolist()
    ordering, order = c.timed(cch.compute_order_inertial, g.num_nodes, tails, heads, latitudes, longitudes)
    contracting, index = c.timed(cch.CCH, order, tails, heads, False)
    weighing, metric = c.timed(cch.CCHMetric, index, weights)

    def their_matrix() -> list[list[int | None]]:
        return list(map(cch.CCHOneToMany(metric, columns.tolist()).distances_from, rows.tolist()))

    c.same_costs(costs, their_matrix())
    yield c.speed_up("The same, against routingkit-cch", seconds, c.median_time(3, their_matrix))
    ours = c.median_time(3, lambda: [g.k_shortest_paths(*pair, 1) for pair in zip(sources.tolist(), targets.tolist())])
    query = cch.CCHQuery(metric)
    theirs = c.median_time(3, lambda: [query.run(*pair).arc_path for pair in zip(rows.tolist(), columns.tolist())])
    yield c.speed_up("One path, against it", ours / len(rows), theirs / len(rows))
    yield c.speed_up("Preparing, against it", preparing, ordering + contracting + weighing)
    again = c.timed(lambda: g.with_weights(c.network("NY").weights).prepare())[0]
    yield c.speed_up("Preparing again for new weights, against it", again, weighing)


def main() -> None:
    c.targets("Zones", (row for name in ("ChicagoRegional", "Philadelphia") for row in zone_rows(name)))
    c.targets("Matrices", matrix_rows())
