"""Seeded medium graphs of many kinds, and their check against igraph. The soak run uses it too."""

import functools

import igraph
import numpy as np

import hard_graphs
import kpaths
from support import assert_valid


def arrays(g):
    return g.tails, g.heads, g.weights


def both_ways(edges):
    tails, heads, weights = edges
    return np.append(tails, heads), np.append(heads, tails), np.tile(weights, 2)


def bridged_comb(nodes, seed):
    """A comb, with a few links between its teeth so that there is more than one path."""
    tails, heads, weights = hard_graphs.comb(nodes // 3, seed)
    ends = np.random.default_rng(seed).choice(heads, (2, 12))
    return np.append(tails, ends[0]), np.append(heads, ends[1]), np.append(weights, np.full(12, 9.0))


FAMILIES = {
    "social": lambda nodes, seed: both_ways(hard_graphs.social(nodes, seed=seed)),
    "weighted social": lambda nodes, seed: both_ways(hard_graphs.social(nodes, True, seed)),
    "proteins": lambda nodes, seed: both_ways(hard_graphs.proteins(0.9999, 0.15, nodes, seed)),
    "proteins with zeros": lambda nodes, seed: both_ways(hard_graphs.proteins(1, 0.15, nodes, seed)),
    "hub": lambda nodes, seed: both_ways(hard_graphs.hub(nodes)),
    "comb": lambda nodes, seed: both_ways(bridged_comb(nodes, seed)),
    "segments": lambda nodes, seed: hard_graphs.segments(nodes // 4, seed),
    "streets": lambda nodes, seed: both_ways(arrays(kpaths.generators.nearest_neighbours(nodes, 3, seed=seed))),
    "grid": lambda nodes, seed: arrays(kpaths.generators.grid(10, nodes // 10, seed=seed)),
}


@functools.lru_cache(8)
def solved(family, seed, nodes, k):
    """A graph, and igraph's costs for pairs that share a source, a target, or nothing."""
    g = kpaths.Graph(*FAMILIES[family](nodes, seed))
    ends = np.sort(np.random.default_rng(seed).choice(g.nodes, 8, replace=False)).tolist()
    pairs = [*((ends[0], t) for t in ends[4:7]), *((s, ends[7]) for s in ends[1:4]), (ends[4], ends[5])]
    oracle, weights = igraph.Graph(np.stack([g.tails, g.heads], axis=1).tolist(), directed=True), g.weights
    found = (oracle.get_k_shortest_paths(*pair, k, weights=weights.tolist(), output="epath") for pair in pairs)
    return g, pairs, [[weights[edges].sum() for edges in paths if edges] for paths in found]


def cross_check(family, seed, nodes, k):
    """Returns the number of paths compared."""
    g, pairs, expected = solved(family, seed, nodes, k)
    compared = 0
    for graph in (g, g.prepare()):
        answers = [graph.k_shortest_paths(*pair, k) for pair in pairs]
        answers += [paths for rows in (pairs[:3], pairs[3:6], pairs[6:]) for paths in graph.batch(*zip(*rows), k)]
        for paths, pair, costs in zip(answers, 2 * pairs, 2 * expected):
            np.testing.assert_allclose(paths.costs, costs, rtol=1e-11, err_msg=f"{family}, seed {seed}, {pair}")
            assert_valid(g, paths[::7], *pair)
            assert len({path.edges.tobytes() for path in paths}) == len(paths)
            compared += len(paths)
    return compared
