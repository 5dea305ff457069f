"""Turns, sets of sources and targets, and disjoint paths, on NY."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np
import scipy.sparse

import common as c
import kpaths


def over_plain(
    title: str, ours: Callable[[Any], Any], plain: Callable[[Any], Any], inputs: Sequence[Any], goal: float
) -> list[str]:
    mine, other = np.median([[c.timed(call, given)[0] for call in (ours, plain)] for given in inputs], axis=0)
    return c.against(title, f"{c.duration(mine)} against {c.duration(other)}", mine / other, at_most=goal)


def turns(g: kpaths.Graph) -> Iterator[list[str]]:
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

    yield over_plain("Its k=100, over the plain query", query(turning), query(g), pairs, 4)
    seconds, fast = c.timed(turning.prepare)
    yield c.in_dijkstras("Its `prepare`", seconds, c.one_dijkstra(g))
    for pair in pairs[:30]:
        c.same_costs(query(fast)(pair).costs, query(turning)(pair).costs)
    yield over_plain("Its k=100 when prepared, over the plain query", query(fast), query(g), pairs, np.inf)


def sets(g: kpaths.Graph) -> Iterator[list[str]]:
    def near(node: int) -> Any:
        return g.nodes[np.argsort(np.hypot(*(g.coordinates - g.coordinates[c.row_of(g, node)]).T))[:20]]

    kinds = {
        "scattered": np.random.default_rng(1).choice(g.nodes, (100, 2, 20)),
        "neighbouring": [list(map(near, pair)) for pair in c.random_pairs(g, 100)],
    }
    for name, graph in (("", g), (", prepared", g.prepare())):
        for kind, ends in kinds.items():
            yield over_plain(
                f"20 {kind} nodes at each end, k=100{name}, over one pair of them",
                lambda sides, graph=graph: graph.k_shortest_paths(*map(kpaths.AnyOf, sides), 100),
                lambda sides, graph=graph: graph.k_shortest_paths(sides[0][0], sides[1][0], 100),
                ends,
                2,
            )


def rows() -> Iterator[list[str]]:
    g = c.network("NY")
    yield from turns(g)
    yield from sets(g)
    for kind in ("edges", "nodes"):
        times = [c.timed(g.disjoint_paths, *pair, 2, disjoint=kind)[0] for pair in c.random_pairs(g, 100)]
        yield c.in_dijkstras(f"Two paths that share no {kind}", np.median(times), c.one_dijkstra(g), 1.5)


def main() -> None:
    c.targets("Turns, sets and disjoint paths", rows())
