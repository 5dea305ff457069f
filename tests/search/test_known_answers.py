"""Queries whose answers are known from elsewhere."""

import functools
import json

import numpy as np
import pytest

import kpaths
from support import EFFORTS, HERE, MODEL, assert_different, assert_valid

ROADS = json.loads((HERE / "cases/road-queries.json").read_text())
DIFFERENT = json.loads((HERE / "cases/different-routes.json").read_text())


def test_phase_one_gives_the_papers_table():
    found = kpaths.Graph.from_edges(MODEL["edges"]).delays(MODEL["source"])
    assert found.distances.tolist() == MODEL["distances"]
    assert found.delays[:22].tolist() == MODEL["delays_of_links_1_to_22"]


@pytest.mark.parametrize("k", [1, 2, 3])
def test_the_plain_walk_grows_the_papers_tree(k):
    paths = kpaths.Graph.from_edges(MODEL["edges"]).k_shortest_paths(1, 9, k, guard=False)
    assert [(path.edges + 1).tolist() for path in paths] == MODEL["first_three_paths_as_links"][:k]
    assert paths.stats.tree_nodes == MODEL["tree_nodes_after_each_of_them"][k - 1]
    assert paths.stats.guard_checks == 0


def test_all_paths_of_the_model_network(tuning):
    assert kpaths.Graph.from_edges(MODEL["edges"]).k_shortest_paths(1, 9, 99).costs.tolist() == MODEL["all_costs"]
    assert [cost for cost, _ in kpaths.reference.k_shortest_paths(MODEL["edges"], 1, 9, 99)] == MODEL["all_costs"]


@functools.cache
def road(path):
    g = kpaths.read_graph(path, parallel_edges="cheapest")
    return g, g.prepare()


def test_road_queries(data):
    for query in ROADS:
        ends = query["source"], query["target"]
        for g in road(data / query["graph"]):
            paths = g.k_shortest_paths(*ends, query["k"])
            assert paths.costs.tolist() == query["costs"], query
            assert_valid(g, paths, *ends)
            assert paths.stats.tree_nodes < 10 * len(paths.nodes) + 5000
            assert paths.stats.settled_nodes < 3 * g.num_nodes


@pytest.mark.parametrize("prepared", [False, True])
def test_routes_that_differ_on_roads(data, prepared):
    distances = []
    for query in DIFFERENT:
        g, ends, limit = road(data / query["graph"])[prepared], (query["source"], query["target"]), query["max_overlap"]
        exact, balanced, fast = (g.k_shortest_paths(*ends, query["k"], max_overlap=limit, effort=e) for e in EFFORTS)
        assert (exact.costs.tolist(), exact.proven, len(balanced)) == (query["costs"], True, len(exact)), query
        for paths in (exact, balanced, fast):
            assert_different(g, paths, *ends, limit)
            assert np.all(paths.lower_bounds[:2] <= exact.costs[: min(len(paths), 2)])
        distances += np.abs(balanced.costs / exact.costs - 1)[1:].tolist()
    assert np.mean(distances) < 0.001


@pytest.mark.parametrize("file", ["dimacs/rome99.gr", "tntp/ChicagoSketch_net.tntp", "tntp/Anaheim_net.tntp"])
def test_real_networks_agree_with_igraph(data, file, tuning):
    igraph = pytest.importorskip("igraph")
    g = kpaths.read_graph(data / file)
    fast, oracle = g.prepare(), igraph.Graph(np.stack([g.tails, g.heads], axis=1).tolist(), directed=True)
    for source, target in np.random.default_rng(1).choice(g.nodes, (6, 2)).tolist():
        weights = np.where(np.isin(g.tails, g.no_through) & (g.tails != source), 1e9, g.weights)
        best = oracle.get_k_shortest_paths(source, target, 15, weights=weights.tolist(), output="epath")
        expected = [cost for edges in best if (cost := weights[edges].sum()) < 1e9]
        for graph in (g, fast):
            np.testing.assert_allclose(graph.k_shortest_paths(source, target, 15).costs, expected, rtol=1e-12)
