"""Runs one peer on the queries in a file, in a process of its own so that it can be stopped.

Prints "ready" once its graph is built, then a JSON line of seconds and costs per query.
"""

import itertools
import json
import sys
import time
from collections.abc import Callable
from typing import Any

import numpy as np

Solver = Callable[[int, int, int], Any]


def scipy_yen(n: int, edges: list[tuple[int, int, float]]) -> Solver:
    from scipy.sparse import csgraph, csr_array

    tails, heads, weights = zip(*edges)
    matrix = csr_array((weights, (np.array(tails, np.int32), np.array(heads, np.int32))), shape=(n, n))
    return lambda s, t, k: csgraph.yen(matrix, s, t, k).tolist()


def igraph_yen(n: int, edges: list[tuple[int, int, float]]) -> Solver:
    import igraph

    g, weights = igraph.Graph(n, [edge[:2] for edge in edges], directed=True), [edge[2] for edge in edges]
    return lambda s, t, k: [
        sum(weights[e] for e in path) for path in g.get_k_shortest_paths(s, t, k, weights=weights, output="epath")
    ]


def networkx_yen(n: int, edges: list[tuple[int, int, float]]) -> Solver:
    import networkx as nx

    g = nx.DiGraph()
    g.add_weighted_edges_from(edges)
    # Without weights it searches breadth first, which is much quicker.
    weight = None if all(edge[2] == 1 for edge in edges) else "weight"
    return lambda s, t, k: [
        nx.path_weight(g, path, "weight") for path in itertools.islice(nx.shortest_simple_paths(g, s, t, weight), k)
    ]


def passagemath_pnc(n: int, edges: list[tuple[int, int, float]]) -> Solver:
    from sage.all__sagemath_graphs import DiGraph

    g = DiGraph(edges, weighted=True)
    options = {"by_weight": True, "algorithm": "PNC", "report_weight": True}
    return lambda s, t, k: [float(cost) for cost, _ in itertools.islice(g.shortest_simple_paths(s, t, **options), k)]


PEERS = {"SciPy": scipy_yen, "igraph": igraph_yen, "NetworkX": networkx_yen, "PNC": passagemath_pnc}

if __name__ == "__main__":
    data = np.load(sys.argv[2])
    solve = PEERS[sys.argv[1]](int(data["n"]), list(zip(*(data[name].tolist() for name in ("row", "col", "data")))))
    print("ready", flush=True)
    for query in data["queries"].tolist():
        began = time.perf_counter()
        costs = solve(*query)
        print(json.dumps([time.perf_counter() - began, costs]), flush=True)
