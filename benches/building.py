"""Building, reading, and the drop-in replacements with their conversion included."""

import itertools
import statistics
from collections.abc import Callable, Iterator
from typing import Any

import networkx as nx
import numpy as np
import osmnx
import pandas as pd
import scipy.sparse
from scipy.sparse.csgraph import yen

import common as c
import kpaths


def in_turns(workload: str, ours: Callable[[], Any], theirs: Callable[[], Any], at_most: float) -> list[str]:
    mine, other = map(statistics.median, zip(*((c.timed(ours)[0], c.timed(theirs)[0]) for _ in range(7))))
    return c.against(workload, f"{c.duration(mine)} against {c.duration(other)}", mine / other, at_most=at_most)


def building(order: str, tails: Any, heads: Any) -> list[str]:
    weights = np.random.default_rng(0).random(len(tails))
    return in_turns(
        f"10 million edges {order}, over SciPy's COO to CSR",
        lambda: kpaths.Graph(tails, heads, weights),
        lambda: scipy.sparse.coo_array((weights, (tails, heads))).tocsr(),
        3,
    )


def drop_ins() -> Iterator[list[str]]:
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


def rows() -> Iterator[list[str]]:
    yield building("at random on a million nodes", *np.random.default_rng(1).integers(1_000_000, size=(2, 10_000_000)))
    grid = kpaths.generators.grid(1582, 1582, seed=1)
    yield building("of a grid, sorted by tail", grid.tails, grid.heads)
    del grid
    file = c.file_of("NY")
    yield in_turns(
        "Reading NY with coordinates, over `pandas.read_csv` without",
        lambda: kpaths.read_graph(file),
        lambda: pd.read_csv(file, sep=" ", skiprows=7, header=None),
        1,
    )
    yield from drop_ins()


def main() -> None:
    c.targets("Building, reading and drop-ins", rows())
