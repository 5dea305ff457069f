"""Graphs unlike road networks, each of a kind that can make a query cost far too much."""

import itertools
import statistics
from collections.abc import Iterator
from typing import Any

import networkx as nx
import numpy as np

import common as c
import hard_graphs
import kpaths


def undirected(edges: tuple[Any, Any, Any]) -> kpaths.Graph:
    return kpaths.Graph(*edges, directed=False)


def social(weighted: bool) -> Iterator[list[str]]:
    g = undirected(hard_graphs.social(weighted=weighted))
    pairs = c.random_pairs(g, 100)
    for k, goal in ((10, 1 / 25), (100, 1 / 10)) if weighted else ((10, 1 / 100), (100, np.inf)):
        times, yardstick = c.query_times(g, pairs, k)
        yield c.in_dijkstras(f"Social{', weighted' * weighted}, k={k}", np.median(times), yardstick, goal)
    if not weighted:
        peer = nx.Graph(zip(g.tails.tolist(), g.heads.tolist()))

        def hops(pair: c.Pair, k: int) -> list[int]:
            return [len(path) - 1 for path in itertools.islice(nx.shortest_simple_paths(peer, *pair), k)]

        for k in (1, 3, 10):
            ours, theirs = zip(*((c.timed(g.k_shortest_paths, *pair, k), c.timed(hops, pair, k)) for pair in pairs))
            for (_, paths), (_, costs) in zip(ours, theirs):
                c.same_costs(paths.costs, costs)
            medians = (statistics.median(seconds for seconds, _ in side) for side in (ours, theirs))
            yield c.speed_up(f"Social, k={k}, against NetworkX", *medians, 1)


def one(title: str, g: kpaths.Graph, pair: c.Pair, k: int, goal: float, **options: Any) -> list[str]:
    try:
        paths = g.k_shortest_paths(*pair, k, **options)
    except kpaths.LimitError:
        return [title, "`LimitError`", "", f"≤ {goal} (missed)"]
    seconds, hops = c.median_time(3, g.k_shortest_paths, *pair, k, **options), np.diff(paths.edge_offsets).max()
    return c.in_dijkstras(f"{title}, k={k}: at most {hops:,} hops", seconds, c.one_dijkstra(g), goal)


def too_few_hops() -> Iterator[list[str]]:
    g = c.network("NY")
    fast, pairs = (
        g.prepare(),
        [pair for pair in c.random_pairs(g, 220) if not g.k_shortest_paths(*pair, 1, max_hops=20)],
    )
    calls = {
        "in a batch": lambda: g.batch(*zip(*pairs[:200]), 10, max_hops=20, threads=1),
        "prepared": lambda: [fast.k_shortest_paths(*pair, 10, max_hops=20) for pair in pairs[:200]],
        "with `max_cost`": lambda: [g.k_shortest_paths(*pair, 10, max_hops=20, max_cost=1e9) for pair in pairs[:200]],
    }
    for title, call in calls.items():
        yield c.in_dijkstras(
            f"NY, all of 200 far pairs, `max_hops=20`, {title}", c.median_time(3, call), c.one_dijkstra(g), 1
        )


def rows() -> Iterator[list[str]]:
    yield from social(weighted=False)
    yield from social(weighted=True)
    for top, share in ((0.9999, 0.06), (1, 0.06), (1, 0.2)):
        g = undirected(hard_graphs.proteins(top, share))
        yield one(f"Proteins, {share:.0%} scored {top}", g, (17592, 17181), 1000, 30)
    yield one("Hub", undirected(hard_graphs.hub()), (5, 150_000), 1000, 10)
    for trunk in (100_000, 400_000):
        yield one(f"Comb of {trunk:,} teeth", undirected(hard_graphs.comb(trunk)), (0, trunk - 1), 2, 5)
    yield one("A deep tree", undirected(hard_graphs.power_lines()), (40_000, 399_999), 2, 5)
    yield one("Segments, `max_hops=50`", kpaths.Graph(*hard_graphs.segments()), (0, 999), 1, 3, max_hops=50)
    yield from too_few_hops()


def main() -> None:
    c.targets("Other kinds of graph", rows())
