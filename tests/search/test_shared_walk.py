"""Pairs of a batch that share an end, which have a walk of their own."""

import igraph
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import kpaths
from support import assert_best, assert_valid, cases, trap


def star(root, others, backward):
    return (others, [root] * len(others)) if backward else ([root] * len(others), others)


@given(cases(), st.data(), st.booleans(), st.sampled_from([1, 3, 1000]))
def test_against_brute_force(case, data, backward, k):
    limits = data.draw(case.limits())
    limits.pop("max_hops", None)
    ends = star(0, [*range(case.size)] * 2, backward)
    for pair, paths in zip(zip(*ends), case.graph().batch(*ends, k, **limits)):
        assert_best(paths, case.all_paths(*pair, **limits), k)


@given(cases(), st.booleans(), st.booleans())
def test_turns_give_the_routes_of_single_queries(case, backward, u_turns):
    g = case.graph().with_turns([], [], [], u_turns=u_turns)
    ends = star(0, [*range(case.size)] * 2, backward)
    for pair, paths in zip(zip(*ends), g.batch(*ends, 30)):
        single = g.k_shortest_paths(*pair, 30)
        np.testing.assert_allclose(paths.costs, single.costs, rtol=1e-14)
        if len(single) < 30:
            assert sorted(path.edges.tolist() for path in paths) == sorted(path.edges.tolist() for path in single)


def mesh(kind):
    random = np.random.default_rng(3)
    if kind == "hubs":
        tails, heads = (random.random((2, 4000)) ** 4 * 600).astype(int)
    else:
        tails, heads = np.array(igraph.Graph.Lattice([25, 24], circular=False).get_edgelist()).T
    tails, heads = np.append(tails, heads), np.append(heads, tails)
    weights = {"ties": np.ones, "zeros": lambda count: random.integers(3, size=count)}.get(kind, random.random)
    is_kept = tails != heads
    return kpaths.Graph(tails[is_kept], heads[is_kept], weights(is_kept.sum()), nodes=range(600))


@pytest.mark.parametrize("kind", ["floats", "ties", "zeros", "hubs"])
def test_against_igraph_and_whatever_came_before(kind):
    g, targets = mesh(kind), list(range(1, 600, 7))
    peer = igraph.Graph(600, list(zip(g.tails.tolist(), g.heads.tolist())), directed=True)
    result = g.batch(0, targets, 20, threads=1)
    for target, paths in list(zip(targets, result))[::6]:
        theirs = peer.get_k_shortest_paths(0, target, 20, weights=g.weights.tolist(), output="epath")
        np.testing.assert_allclose(paths.costs, [g.weights[edges].sum() for edges in theirs], rtol=1e-12)
        assert_valid(g, paths, 0, target)
    one_by_one = [chunk[0] for chunk in g.iter_batches(0, targets, 20, chunk_size=1)]
    assert list(result) == one_by_one == list(g.batch(0, targets[::-1], 20, threads=3))[::-1]


def test_short_trips_settle_little_of_a_large_graph():
    result = kpaths.generators.grid(300, 300, seed=1).batch(0, [1, 2, 300, 302], 10)
    assert len(result.costs) == 40 and max(paths.stats.settled_nodes for paths in result) < 500


@pytest.mark.parametrize("weight", [0, 1])
@pytest.mark.parametrize("way_in", [None, 3])
def test_the_papers_trap_goes_to_the_guarded_walk(weight, way_in):
    g = trap(25, weight, way_in)
    result = g.batch("s", ["t", "a", "t", 3], 3, timeout=20)
    assert result.status.tolist() == ["ok"] * 4
    for target, paths in zip(result.targets, result):
        assert paths.costs.tolist() == g.k_shortest_paths("s", target, 3).costs.tolist()
    assert result[0].stats.guard_checks > 0 == result[3].stats.guard_checks


def test_limits_keep_the_paths_so_far():
    g = kpaths.generators.grid(15, 15, seed=1)
    best = g.k_shortest_paths(0, 224, 5).costs
    for limit in ({"max_memory": 200_000}, {"timeout": 0.05}):
        result = g.batch(0, [224] * 3, 10**9, **limit)
        assert result.status.tolist() == ["limit"] * 3 and np.array_equal(result[2].costs[:5], best)
    assert [len(paths) for paths in g.batch(0, [224] * 3, None, max_stretch=best[3] / best[0] + 1e-12)] == [4] * 3
