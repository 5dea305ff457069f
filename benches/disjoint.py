"""Disjoint paths, for single pairs on NY and for all pairs of a small backbone."""

import itertools
from collections.abc import Iterator

import networkx as nx
import numpy as np

import common as c
import kpaths


def single_rows() -> Iterator[list[str]]:
    g = c.network("NY")
    for kind in ("edges", "nodes"):
        times = [c.timed(g.disjoint_paths, *pair, 2, disjoint=kind)[0] for pair in c.random_pairs(g, 100)]
        yield c.in_dijkstras(f"Two paths that share no {kind}", np.median(times), c.one_dijkstra(g), 1.5)


def all_pairs_rows() -> Iterator[list[str]]:
    peer = nx.read_gml(c.file_of("germany50"))
    pairs, g = list(itertools.permutations(peer, 2)), kpaths.Graph.from_networkx(peer, "dist")
    together = c.median_time(5, g.batch, *zip(*pairs), 4, disjoint="edges")
    apart = c.median_time(3, lambda: [g.disjoint_paths(*pair, 4) for pair in pairs])
    yield c.speed_up("germany50, four disjoint paths for all pairs, against a loop of single calls", together, apart)


def main() -> None:
    c.targets("Disjoint paths", itertools.chain(single_rows(), all_pairs_rows()))
