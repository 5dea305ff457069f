"""Random graphs against brute force and the reference: plain and prepared, with the guard asleep and awake."""

import itertools
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import kpaths
from support import assert_best, cases


@pytest.fixture(params=["plain", "prepared"])
def build(request):
    return lambda case: case.graph().prepare() if request.param == "prepared" else case.graph()


@given(case=cases(), k=st.integers(0, 40), guard=st.sampled_from([True, True, False]))
def test_paths_match_brute_force(build, tuning, case, k, guard):
    g, expected = build(case), case.all_paths(0, 1)
    everything = g.k_shortest_paths(0, 1, 10**9, guard=guard)
    assert_best(everything, expected)
    assert g.k_shortest_paths(0, 1, k, guard=guard) == everything[:k]
    assert list(g.iter_paths(0, 1, guard=guard)) == list(everything)


@given(case=cases(plain=True), k=st.integers(0, 40))
def test_the_reference_matches_brute_force_and_the_core(build, tuning, case, k):
    found, expected = kpaths.reference.k_shortest_paths(case.edges, 0, 1, k), case.all_paths(0, 1)
    costs = [cost for cost, _ in found]
    np.testing.assert_allclose(costs, [cost for cost, *_ in expected[:k]], rtol=1e-14)
    np.testing.assert_allclose(build(case).k_shortest_paths(0, 1, k).costs, costs, rtol=1e-14)
    assert {tuple(nodes) for _, nodes in found} <= {nodes for _, nodes, _ in expected}


@given(case=cases(), data=st.data())
def test_limits_in_any_combination_match_brute_force(build, tuning, case, data):
    limits = data.draw(case.limits())
    allowed = case.all_paths(0, 1, **limits)
    max_cost = data.draw(st.sampled_from([math.inf, *(cost for cost, *_ in allowed), -1, 2]))
    stretch = data.draw(st.sampled_from([None, 1, 1.5, 3]))
    k = data.draw(st.none() | st.integers(1, 10))
    g, bound = build(case), max_cost
    limits |= {"max_cost": max_cost, "max_stretch": stretch}
    if stretch and allowed and allowed[0][0] <= max_cost:
        if allowed[0][0] < 0:
            with pytest.raises(kpaths.QueryError, match="negative"):
                g.k_shortest_paths(0, 1, k, **limits)
            return
        bound = min(bound, stretch * allowed[0][0])
    expected = [path for path in allowed if path[0] <= bound + 1e-14 * abs(bound)]
    paths = g.k_shortest_paths(0, 1, k, **limits)
    assert_best(paths, expected, k)
    assert np.all(paths.costs <= max_cost)
    assert list(itertools.islice(g.iter_paths(0, 1, **limits), k)) == list(paths)


@given(case=cases(), to_one=st.booleans(), max_hops=st.integers(2, 8))
def test_batches_match_brute_force(build, tuning, case, to_one, max_hops):
    pairs = [(node, 0) if to_one else (0, node) for node in range(case.size)] + [(1, case.size - 1)]
    result = build(case).batch(*zip(*pairs), 12, max_hops=max_hops, avoid_edges=[0], threads=1)
    for pair, paths, status in zip(pairs, result, result.status):
        assert_best(paths, case.all_paths(*pair, max_hops=max_hops, avoid_edges=[0]), 12)
        assert status == ("ok" if paths else "unreachable")


@given(case=cases())
def test_buckets_and_heap_give_the_true_distances_and_delays_add_up(case):
    g = case.graph()
    found = g.delays(0)
    best = [min((cost for cost, *_ in case.all_paths(0, node)), default=math.inf) for node in range(case.size)]
    np.testing.assert_allclose(found.distances, best, rtol=1e-14)
    np.testing.assert_array_equal(g._network.core.distances(0, queue="heap"), found.distances)
    assert np.all(found.delays >= 0)
    if all(case.directed):
        for path in g.k_shortest_paths(0, 1, 20):
            assert math.isclose(found.distances[1] + found.delays[path.edges].sum(), path.cost, rel_tol=1e-14)


@given(edges=st.lists(st.tuples(st.integers(0, 5), st.integers(0, 5), st.integers(-3, 6)), max_size=14))
def test_a_negative_cycle_is_named_exactly_when_there_is_one(edges):
    weight = {(u, v): w for u, v, w in sorted(edges, reverse=True) if u != v}

    def cost(cycle):
        return sum(weight.get(step, math.inf) for step in itertools.pairwise(cycle))

    cycles = [(*nodes, nodes[0]) for size in range(2, 7) for nodes in itertools.permutations(range(6), size)]
    if min(map(cost, cycles)) >= 0:
        assert kpaths.Graph.from_edges(edges).num_edges == len(edges)
        return
    with pytest.raises(kpaths.NegativeCycleError) as caught:
        kpaths.Graph.from_edges(edges)
    assert tuple(caught.value.cycle) in cycles
    assert cost(caught.value.cycle) < 0


def test_a_cycle_that_is_negative_only_by_rounding_is_accepted():
    g = kpaths.Graph([0, 1, 2], [1, 2, 0], [0.3, -0.1, -0.2])
    assert g.k_shortest_paths(0, 2, 5).costs == pytest.approx([0.2])


def test_bounds_are_inclusive_in_spite_of_rounding():
    g = kpaths.Graph([0, 1, 0], [1, 2, 2], [0.1, 0.2, 0.3])
    assert g.k_shortest_paths(0, 2, None, max_cost=0.3).costs.tolist() == [0.3, 0.3]
    g = kpaths.Graph([0, 0, 0], [1, 1, 1], [100, 115, 116])
    assert g.k_shortest_paths(0, 1, None, max_stretch=1.15).costs.tolist() == [100, 115]
    assert g.k_shortest_paths(0, 1, None, max_cost=np.nextafter(115, 0)).costs.tolist() == [100]


def test_large_integer_costs_are_exact():
    g = kpaths.Graph([0, 1, 0], [1, 2, 2], [2**52, 1, 2**52 + 2])
    assert g.k_shortest_paths(0, 2, 5).costs.tolist() == [2**52 + 1, 2**52 + 2]
    assert len(g.k_shortest_paths(0, 2, None, max_stretch=1)) == 1
