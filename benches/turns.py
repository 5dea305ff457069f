"""Graphs with banned turns, beside the same graph without, on NY."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import scipy.sparse

import common as c
import kpaths


def rows() -> Iterator[list[str]]:
    g = c.network("NY")
    edges, ones = np.arange(g.num_edges), np.ones(g.num_edges, bool)
    following = scipy.sparse.csr_array((ones, (edges, g.heads))) @ scipy.sparse.csr_array((ones, (g.tails, edges)))
    first, second = following.nonzero()
    banned = (np.random.default_rng(1).random(len(first)) < 0.1) & (g.tails[first] != g.heads[second])
    seconds, turning = c.timed(g.with_turns, first[banned], second[banned], np.inf)
    yield c.in_dijkstras(
        f"A tenth of the turns banned: `with_turns`, {banned.sum():,} rows", seconds, c.one_dijkstra(g)
    )
    detail = f"{turning.nbytes / 1e6:.0f} MB against {g.nbytes / 1e6:.0f} MB"
    yield c.against("Its memory, over the plain graph's", detail, turning.nbytes / g.nbytes)
    pairs = c.random_pairs(g, 200)

    def query(graph: kpaths.Graph) -> Callable[[c.Pair], Any]:
        return lambda pair: graph.k_shortest_paths(*pair, 100)

    yield c.over_plain("Its k=100, over the plain query", query(turning), query(g), pairs, 4)
    seconds, fast = c.timed(turning.prepare)
    yield c.in_dijkstras("Its `prepare`", seconds, c.one_dijkstra(g))
    for pair in pairs[:30]:
        c.same_costs(query(fast)(pair).costs, query(turning)(pair).costs)
    yield c.over_plain("Its k=100 when prepared, over the plain query", query(fast), query(g), pairs, np.inf)


def main() -> None:
    c.targets("Turns", rows())
