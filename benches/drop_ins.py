"""The drop-in replacements with their conversion included, beside the functions that they replace."""

import itertools
import statistics
from collections.abc import Iterator
from typing import Any

import networkx as nx
import numpy as np
import osmnx
from scipy.sparse.csgraph import yen

import common as c
import kpaths


def large_rows() -> Iterator[list[str]]:
    g = c.network("ChicagoRegional")
    matrix = c.matrix_of(g)
    graph = nx.from_scipy_sparse_array(matrix, create_using=nx.DiGraph, edge_attribute="length")
    multigraph = nx.MultiDiGraph(graph)

    def costs(paths: Iterator[list[int]]) -> list[float]:
        return [nx.path_weight(graph, path, "length") for path in paths]

    def simple(function: Any, **keywords: Any) -> Any:
        return lambda s, t: list(itertools.islice(function(graph, s, t, weight="length", **keywords), 100))

    def osm(function: Any) -> Any:
        return lambda s, t: list(function(multigraph, s, t, 100))

    pairs = [(c.row_of(g, s), c.row_of(g, t)) for s, t in c.random_pairs(g, 3)]
    contests = [
        (
            simple(nx.shortest_simple_paths),
            costs,
            {
                "`compat.shortest_simple_paths`": simple(kpaths.compat.shortest_simple_paths),
                "The NetworkX backend": simple(nx.shortest_simple_paths, backend="kpaths"),
            },
        ),
        (
            lambda s, t: yen(matrix, s, t, 100),
            list,
            {"`compat.yen`": lambda s, t: kpaths.compat.yen(matrix, s, t, 100)},
        ),
        (
            osm(osmnx.routing.k_shortest_paths),
            costs,
            {"`compat.k_shortest_paths`": osm(kpaths.compat.k_shortest_paths)},
        ),
    ]
    for original, to_costs, replacements in contests:
        theirs = [c.timed(original, *pair) for pair in pairs]
        for name, replacement in replacements.items():
            ours = [c.timed(replacement, *pair) for pair in pairs]
            for (_, mine), (_, other) in zip(ours, theirs):
                c.same_costs(to_costs(mine), to_costs(other))
            medians = (statistics.median(seconds for seconds, _ in side) for side in (ours, theirs))
            yield c.speed_up(f"{name}, ChicagoRegional, k=100", *medians, 100)


def small_rows() -> Iterator[list[str]]:
    peer = nx.read_gml(c.file_of("germany50"))
    pairs = list(itertools.permutations(peer, 2))

    def first(find: Any, pair: Any, k: int) -> list[Any]:
        return list(itertools.islice(find(peer, *pair, "dist"), k))

    for k in (1, 2):
        finders = kpaths.compat.shortest_simple_paths, nx.shortest_simple_paths
        ours, theirs = np.median([[c.timed(first, find, pair, k)[0] for find in finders] for pair in pairs], axis=0)
        yield c.speed_up(f"`compat.shortest_simple_paths`, germany50, k={k}, against NetworkX", ours, theirs, k - 1)


def main() -> None:
    c.targets("Drop-ins", itertools.chain(large_rows(), small_rows()))
