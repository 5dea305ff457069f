"""Queries between sets of sources and targets, beside queries for one pair, on NY."""

from collections.abc import Iterator
from typing import Any

import numpy as np

import common as c
import kpaths


def rows() -> Iterator[list[str]]:
    g = c.network("NY")

    def near(node: int) -> Any:
        return g.nodes[np.argsort(np.hypot(*(g.coordinates - g.coordinates[c.row_of(g, node)]).T))[:20]]

    kinds = {
        "scattered": np.random.default_rng(1).choice(g.nodes, (100, 2, 20)),
        "neighbouring": [list(map(near, pair)) for pair in c.random_pairs(g, 100)],
    }
    for name, graph in (("", g), (", prepared", g.prepare())):
        for kind, ends in kinds.items():
            yield c.over_plain(
                f"20 {kind} nodes at each end, k=100{name}, over one pair of them",
                lambda sides, graph=graph: graph.k_shortest_paths(*map(kpaths.AnyOf, sides), 100),
                lambda sides, graph=graph: graph.k_shortest_paths(sides[0][0], sides[1][0], 100),
                ends,
                2,
            )


def main() -> None:
    c.targets("Sets of sources and targets", rows())
