"""Queries within a budget of a second value."""

from collections.abc import Iterator

import numpy as np

import common as c
import kpaths


def rows() -> Iterator[list[str]]:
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


def main() -> None:
    c.targets("Budgets", rows())
