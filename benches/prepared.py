"""Prepared graphs."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np

import common as c
import kpaths


def floor(paths: kpaths.PathSet) -> float:
    """The time to write arrays of the output's size, and nothing else."""
    return c.timed(lambda: [np.full(len(array), 1, np.int64) for array in (paths.nodes, paths.edges)])[0]


def road(name: str) -> Iterator[list[str]]:
    g = c.network(name)
    seconds, fast = c.timed(g.prepare)
    yield c.in_dijkstras(f"{name}, `prepare`", seconds, c.one_dijkstra(g), 150)
    detail = f"{fast.nbytes / 1e6:.0f} MB against {g.nbytes / 1e6:.0f} MB"
    yield c.against(f"{name}, memory over the plain graph's", detail, fast.nbytes / g.nbytes, at_most=3)
    with tempfile.TemporaryDirectory() as folder:
        fast.save(file := Path(folder) / "graph.kpaths")
        yield c.in_dijkstras(
            f"{name}, opening the prepared file", c.median_time(9, kpaths.load, file), c.one_dijkstra(g), 2
        )
    weights = g.weights * np.random.default_rng(1).uniform(1, 1.5, g.num_edges)
    seconds, again = c.timed(lambda: fast.with_weights(weights).prepare())
    yield c.in_dijkstras(f"{name}, each weight up by as much as half, `prepare` again", seconds, c.one_dijkstra(g), 25)
    pairs, anew = c.random_pairs(g, 1000), g.with_weights(weights).prepare()
    turns = [[c.timed(h.k_shortest_paths, *pair, 10) for h in (again, anew)] for pair in pairs]
    for (_, reused), (_, fresh) in turns:
        c.same_costs(reused.costs, fresh.costs)
    reused, fresh = np.median([[seconds for seconds, _ in turn] for turn in turns], axis=0)
    detail = f"{c.duration(reused)} against {c.duration(fresh)}"
    yield c.against(f"{name}, k=10 on that graph, over one prepared from nothing", detail, reused / fresh)
    for pair in pairs[:30]:
        c.same_costs(fast.k_shortest_paths(*pair, 100).costs, g.k_shortest_paths(*pair, 100).costs)
    for k, goal in ((10, 1 / 60), (100, 1 / 70 if name == "NY" else 1 / 35)):
        times, yardstick = c.query_times(fast, pairs, k, g)
        yield c.in_dijkstras(f"{name}, random pairs, k={k}", np.median(times), yardstick, goal)
    least = np.median([floor(fast.k_shortest_paths(*pair, 100)) for pair in pairs[:300]])
    yield c.against(
        f"{name}, k=100, over writing the output alone", f"{c.duration(least)} to write", np.median(times) / least
    )
    if name == "BAY":
        times, yardstick = c.query_times(fast, c.short_trips(g, 1000), 100, g)
        yield c.in_dijkstras("BAY, the worst of 1,000 trips of 10 hops, k=100", times.max(), yardstick, 4)


def unstructured(name: str, g: kpaths.Graph) -> list[str]:
    seconds, fast = c.timed(g.prepare)
    turns = [[c.timed(h.k_shortest_paths, *pair, 10)[0] for h in (fast, g)] for pair in c.random_pairs(g, 200)]
    prepared, plain = np.mean(turns, axis=0)
    return c.against(
        f"{name}, mean query prepared over plain", f"`prepare` takes {c.duration(seconds)}", prepared / plain
    )


def rows() -> Iterator[list[str]]:
    yield from road("NY")
    yield from road("BAY")
    yield unstructured("Gnutella", c.network("Gnutella"))
    random = np.random.default_rng(1)
    yield unstructured(
        "500,000 random edges", kpaths.Graph(*random.integers(100_000, size=(2, 500_000)), random.random(500_000))
    )
    yield unstructured("A clique of 500", kpaths.generators.complete(500, seed=1))


def main() -> None:
    c.targets("Prepared graphs", rows())
