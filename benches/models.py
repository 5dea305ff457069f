"""What models need beyond paths: a budget, sums, incidence, disjoint paths for all pairs, and small drop-in calls."""

import itertools
from collections.abc import Iterator
from typing import Any

import networkx as nx
import numpy as np

import common as c
import kpaths


def budget_rows() -> Iterator[list[str]]:
    """Each limit on distance is halfway between the shortest route's and the fastest's."""
    g, by_distance = kpaths.read_graph(c.file_of("NY by time")), kpaths.read_graph(c.file_of("NY"))
    metres, times, yardstick = by_distance.weights, [], []
    for pair in c.random_pairs(g, 50):
        limit = (by_distance.k_shortest_paths(*pair, 1).costs[0] + g.k_shortest_paths(*pair, 1).along(metres)[0]) / 2
        seconds, paths = c.timed(g.k_shortest_paths, *pair, 10, budget=(metres, limit))
        assert len(paths) and paths.along(metres).max() <= limit
        times.append(seconds)
        yardstick.append(c.one_dijkstra(g, 1))
    yield c.in_dijkstras("NY by time, k=10, with a budget of distance", np.median(times), np.median(yardstick), 2)
    yield c.in_dijkstras("The worst of those 50 pairs", max(times), np.median(yardstick), 20)


def result_rows() -> Iterator[list[str]]:
    g = c.network("ChicagoRegional")
    pairs, weights = (np.repeat(g.zones[::90], len(g.zones)), np.tile(g.zones, len(g.zones[::90]))), g.weights
    result = g.batch(*pairs, 10)
    calls = {"`incidence`": result.incidence, "`along`": lambda: result.along(weights)}
    for title, call in calls.items():
        own, routing = np.median([(c.timed(call)[0], c.timed(g.batch, *pairs, 10)[0]) for _ in range(5)], axis=0)
        detail = f"{c.duration(own)} against {c.duration(routing)}"
        yield c.against(
            f"{title}, over the batch on two threads that made the result", detail, own / routing, at_most=1 / 3
        )


def telecom_rows() -> Iterator[list[str]]:
    peer = nx.read_gml(c.file_of("germany50"))
    pairs, g = list(itertools.permutations(peer, 2)), kpaths.Graph.from_networkx(peer, "dist")
    together = c.median_time(5, g.batch, *zip(*pairs), 4, disjoint="edges")
    apart = c.median_time(3, lambda: [g.disjoint_paths(*pair, 4) for pair in pairs])
    yield c.speed_up("germany50, four disjoint paths for all pairs, against a loop of single calls", together, apart)

    def first(find: Any, pair: Any, k: int) -> list[Any]:
        return list(itertools.islice(find(peer, *pair, "dist"), k))

    for k in (1, 2):
        finders = kpaths.compat.shortest_simple_paths, nx.shortest_simple_paths
        ours, theirs = np.median([[c.timed(first, find, pair, k)[0] for find in finders] for pair in pairs], axis=0)
        yield c.speed_up(f"`compat.shortest_simple_paths`, germany50, k={k}, against NetworkX", ours, theirs, k - 1)


def main() -> None:
    c.targets("For models", itertools.chain(budget_rows(), result_rows(), telecom_rows()))
