"""The drop-ins against the installed originals, and under the originals' own tests."""

import itertools
import math
import os
import pickle
import subprocess
import sys

import networkx as nx
import numpy as np
import pytest
import scipy.sparse
from hypothesis import given
from hypothesis import strategies as st
from scipy.sparse import csgraph

import kpaths
from kpaths import compat
from support import cases

WITH_OUR_YEN = """
import sys, pytest, scipy.sparse.csgraph, kpaths
scipy.sparse.csgraph.yen = kpaths.compat.yen
from scipy.sparse.csgraph.tests import test_shortest_path as tests
assert tests.yen is kpaths.compat.yen
sys.exit(pytest.main(["-q", "-p", "no:cacheprovider", "--noconftest", tests.__file__, "-k", "yen"]))
"""
# NetworkX marks a test as an expected failure if it calls a function that the backend lacks, so let those fall back.
WITH_OUR_BACKEND = """
import sys, pytest, kpaths.compat._backend as backend
class LeaveOut:
    def pytest_collection_modifyitems(self, items):
        items[:] = [item for item in items if item.name not in sys.argv[2:]]
calls, original = [], backend.shortest_simple_paths
backend.shortest_simple_paths = lambda *args: calls.append(1) or original(*args)
module = "networkx.algorithms.tests.test_simple_paths"
code = pytest.main(["-q", "-p", "no:cacheprovider", "--pyargs", module, "-k", sys.argv[1]], [LeaveOut()])
sys.exit(code or len(calls) < 10)
"""
NETWORKX_TESTS = "shortest_simple or ssp_ or Greg_Bernstein or weight_name or weight_function"
PIN_THE_ORDER_OF_TIES = [
    "test_shortest_simple_paths",
    "test_shortest_simple_paths_directed_with_weight_function",
    "test_Greg_Bernstein",
]


def test_scipys_own_tests(tmp_path):
    run = subprocess.run([sys.executable, "-c", WITH_OUR_YEN], cwd=tmp_path, capture_output=True, text=True)
    assert run.returncode == 0, run.stdout + run.stderr


def test_networkxs_own_tests(tmp_path):
    env = os.environ | {"NETWORKX_TEST_BACKEND": "kpaths", "NETWORKX_FALLBACK_TO_NX": "True"}
    command = [sys.executable, "-c", WITH_OUR_BACKEND, NETWORKX_TESTS, *PIN_THE_ORDER_OF_TIES]
    run = subprocess.run(command, cwd=tmp_path, env=env, capture_output=True, text=True)
    assert run.returncode == 0 and "xfail" not in run.stdout, run.stdout + run.stderr


@given(
    case=cases(plain=True), kind=st.sampled_from([nx.Graph, nx.DiGraph]), by=st.sampled_from([None, "w", "function"])
)
def test_shortest_simple_paths_matches_networkx(case, kind, by):
    graph = kind()
    graph.add_nodes_from(range(case.size))
    graph.add_weighted_edges_from([(u, v, abs(w)) for u, v, w in case.edges[1:] if w < math.inf], "w")
    graph.add_edge(*case.edges[0][:2])

    def function(u, v, data):
        return None if (u, v) == (2, 1) else data.get("w", 1) + (u > v)

    def cost(path):
        steps = [(u, v, graph[u][v]) for u, v in itertools.pairwise(path)]
        return math.fsum(function(*step) if by == "function" else step[2].get(by, 1) for step in steps)

    def run(find):
        try:
            return list(find(graph, 0, 1, function if by == "function" else by))
        except nx.NetworkXNoPath:
            return [[0]]

    ours, theirs = run(compat.shortest_simple_paths), run(nx.shortest_simple_paths)
    assert sorted(ours) == sorted(theirs)
    assert list(map(cost, ours)) == pytest.approx(list(map(cost, theirs)), rel=1e-12)


def test_inf_edges_come_last_and_none_hides_one():
    graph = nx.DiGraph()
    graph.add_weighted_edges_from([(0, 3, math.inf), (0, 1, 1), (1, 3, 1), (0, 2, None), (2, 3, 1)])
    assert list(compat.shortest_simple_paths(graph, 0, 3, "weight")) == [[0, 1, 3], [0, 3]]


def test_errors_come_when_networkx_raises_them():
    with pytest.raises(nx.NetworkXNotImplemented):
        compat.shortest_simple_paths(nx.MultiGraph([(0, 1)]), 0, 1)
    for target, error in [(9, nx.NodeNotFound), (0, nx.NetworkXNoPath)]:
        graph = nx.DiGraph([(0, 1, {"length": 1})])
        for paths in (compat.shortest_simple_paths(graph, 1, target), compat.k_shortest_paths(graph, 1, target, 2)):
            with pytest.raises(error):
                next(paths)


@pytest.mark.filterwarnings("ignore:.*cache")
def test_the_backend_never_uses_stale_weights():
    graph = nx.Graph()
    graph.add_weighted_edges_from([(0, 1, 1), (1, 2, 1), (0, 2, 5)], "w")
    assert next(nx.shortest_simple_paths(graph, 0, 2, weight="w", backend="kpaths")) == [0, 1, 2]
    graph[0][2]["w"] = 1
    assert next(nx.shortest_simple_paths(graph, 0, 2, weight="w", backend="kpaths")) == [0, 2]


def test_osmnx_takes_the_cheapest_parallel_edge_and_warns_of_a_missing_length():
    graph = nx.MultiDiGraph()
    graph.add_weighted_edges_from([(0, 1, 9), (0, 1, 1), (1, 2, 1), (0, 2, 5)], "length")
    assert list(compat.k_shortest_paths(graph, 0, 2, 5)) == [[0, 1, 2], [0, 2]]
    graph.add_edge(0, 2)
    with pytest.warns(UserWarning, match="missing"):
        assert list(compat.k_shortest_paths(graph, 0, 2, 1)) == [[0, 2]]


@given(case=cases(plain=True), dense=st.booleans(), directed=st.booleans(), unweighted=st.booleans())
def test_yen_matches_scipy(case, dense, directed, unweighted):
    tails, heads, weights = np.array([(u, v, min(abs(w), 99)) for u, v, w in case.edges]).T
    matrix = scipy.sparse.coo_array(
        (weights.round(), (tails.astype(np.int32), heads.astype(np.int32))), (case.size,) * 2
    )
    arguments, options = (
        (matrix.toarray() if dense else matrix, 0, 1, 6),
        {"directed": directed, "unweighted": unweighted},
    )
    costs, predecessors = compat.yen(*arguments, return_predecessors=True, **options)
    np.testing.assert_array_equal(costs, csgraph.yen(*arguments, **options))
    assert (predecessors.dtype, predecessors.shape) == (np.int32, (len(costs), case.size))
    assert np.all(predecessors[:, 0] == -9999) and np.all(predecessors[:, 1] >= 0)


def test_yen_raises_scipys_error_for_a_negative_cycle():
    with pytest.raises(csgraph.NegativeCycleError):
        compat.yen(np.array([[0, 1], [-2, 0]]), 0, 1, 1)


def test_a_negative_cycle_is_named_in_the_users_nodes():
    graph = nx.DiGraph([("s", "a", {"w": 1}), ("a", "b", {"w": -2}), ("b", "a", {"w": 1})])
    with pytest.raises(kpaths.NegativeCycleError, match="'b' -> 'a'") as caught:
        next(compat.shortest_simple_paths(graph, "s", "b", "w"))
    assert set(caught.value.cycle) == {"a", "b"}


@pytest.mark.parametrize("yen", [csgraph.yen, compat.yen])
def test_yen_refuses_a_negative_self_loop(yen):
    with pytest.raises(csgraph.NegativeCycleError):
        yen(np.array([[-1.0, 1], [0, 0]]), 0, 1, 1)


@pytest.mark.filterwarnings("ignore:Note. conversions")
def test_a_graph_that_the_backend_has_seen_unpickles_without_kpaths():
    graph = nx.path_graph(3)
    assert list(nx.shortest_simple_paths(graph, 0, 2, backend="kpaths")) == [[0, 1, 2]]
    script = "import pickle, sys; sys.modules['kpaths'] = None; print(len(pickle.load(sys.stdin.buffer)))"
    assert (
        subprocess.run([sys.executable, "-c", script], input=pickle.dumps(graph), capture_output=True).stdout.strip()
        == b"3"
    )
    assert list(nx.shortest_simple_paths(pickle.loads(pickle.dumps(graph)), 2, 0, backend="kpaths")) == [[2, 1, 0]]
