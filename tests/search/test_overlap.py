"""Routes that differ, against brute force: each rule, at every effort."""

import itertools
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import kpaths
from kpaths._search.results import join
from overlap_rules import CASES, LIMITS, ROUNDING, assert_follows_the_rules, meshes, overlap
from support import EFFORTS, Case, cases


def draw_limits(data, case):
    """Keywords, and the paths that they allow."""
    choices = {
        "max_hops": st.integers(2, 9),
        "avoid_nodes": st.lists(st.integers(2, case.size - 1) if case.size > 2 else st.just(0), max_size=1),
        "avoid_edges": st.lists(st.integers(0, len(case.edges) - 1), max_size=2),
    }
    limits = data.draw(st.fixed_dictionaries({}, optional=choices))
    allowed = case.all_paths(0, 1, **limits)
    max_cost = data.draw(st.just(math.inf) | st.sampled_from([math.inf, *(cost for cost, *_ in allowed)]))
    stretch = data.draw(st.sampled_from([None, None, 1, 1.5, 3]))
    bound = min(max_cost, stretch * allowed[0][0]) if stretch and allowed else max_cost
    limits |= {"max_cost": max_cost, "max_stretch": stretch}
    return limits, [path for path in allowed if path[0] <= bound * (1 + ROUNDING)]


@pytest.mark.parametrize("effort", EFFORTS)
@given(case=CASES, k=st.integers(1, 12), limit=LIMITS, prepared=st.booleans(), data=st.data())
def test_every_rule_holds_with_every_other_limit(tuning, effort, case, k, limit, prepared, data):
    g = case.graph().prepare() if prepared else case.graph()
    limits, allowed = draw_limits(data, case)
    limits |= {"max_overlap": limit, "effort": effort}
    paths = g.k_shortest_paths(0, 1, k, **limits)
    assert_follows_the_rules(case, paths, allowed, k, limit)
    assert paths.proven or effort != "exact"
    assert paths == g.k_shortest_paths(0, 1, k, **limits)
    stream = g.iter_paths(0, 1, **limits)
    one_by_one = join([stream.take(1) for _ in range(k)])
    assert_follows_the_rules(case, one_by_one, allowed, k, limit)
    assert list(itertools.islice(g.iter_paths(0, 1, **limits), k)) == list(one_by_one)
    assert one_by_one == paths or effort == "balanced" or (effort == "fast" and "max_hops" in limits)


@pytest.mark.parametrize("effort", EFFORTS)
@given(case=CASES, limit=LIMITS, prepared=st.booleans(), to_one=st.booleans())
def test_every_rule_holds_in_a_batch(effort, case, limit, prepared, to_one):
    g = case.graph().prepare() if prepared else case.graph()
    pairs = [(node, 1) if to_one else (1, node) for node in range(min(case.size, 4))]
    result = g.batch(*zip(*pairs), 6, max_overlap=limit, effort=effort, threads=1)
    for pair, paths in zip(pairs, result):
        assert_follows_the_rules(case, paths, case.all_paths(*pair), 6, limit)
    assert result.proven.all() or effort != "exact"


@given(case=meshes() | cases(plain=True), seed=st.integers(0, 2**32), k=st.integers(0, 12), limit=LIMITS)
def test_the_reference_is_the_greedy_choice_and_exact_equals_it(case, seed, k, limit):
    # With these weights no two paths tie, so there is one right answer.
    weights = np.random.default_rng(seed).integers(1, 2**40, len(case.edges)).tolist()
    edges = [(u, v, weight) for (u, v, _), weight in zip(case.edges, weights)]
    case, greedy = Case(case.size, edges, [True] * len(edges), False, []), []
    for path in case.all_paths(0, 1):
        if all(overlap(case, path, earlier) <= limit for earlier in greedy):
            greedy.append(path)
    expected = [(cost, list(nodes)) for cost, nodes, _ in greedy[:k]]
    assert kpaths.reference.k_shortest_paths(edges, 0, 1, k, max_overlap=limit) == expected
    paths = case.graph().k_shortest_paths(0, 1, k, max_overlap=limit, effort="exact")
    assert [(path.cost, path.nodes.tolist()) for path in paths] == expected


@given(case=CASES, k=st.integers(0, 9))
def test_overlaps_follow_their_definition(case, k):
    g = case.graph()
    paths = g.k_shortest_paths(0, 1, k)
    rows = [(path.cost, path.nodes, path.edges.tolist()) for path in paths]
    expected = np.reshape([overlap(case, *two) for two in itertools.product(rows, rows)], (len(rows), len(rows)))
    for found in (g.overlaps(paths), g.overlaps(list(paths))):
        np.testing.assert_allclose(found, expected, rtol=ROUNDING)
        assert np.array_equal(found, found.T) and np.all(found <= 1)


@pytest.mark.parametrize("effort", EFFORTS)
@given(case=CASES)
def test_a_limit_of_one_is_the_plain_query(effort, case):
    g = case.graph()
    paths, plain = g.k_shortest_paths(0, 1, 2000, max_overlap=1, effort=effort), g.k_shortest_paths(0, 1, 2000)
    assert paths == plain and paths.proven and plain.proven
    assert paths.lower_bounds.tolist() == plain.lower_bounds.tolist() == plain.costs.tolist()
