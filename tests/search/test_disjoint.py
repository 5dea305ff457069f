"""Disjoint paths, against brute force and a minimum-cost flow."""

import itertools
import json
import math

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import kpaths
from support import cases, members

KINDS = ["edges", "nodes"]
#: The shortest path, s-a-b-t, blocks every other.
TRAP = [("s", "a", 1), ("a", "b", 1), ("b", "t", 1), ("s", "b", 3), ("a", "t", 4)]


def parts(nodes, edges, kind):
    return {("edge", edge) for edge in edges} | {("node", node) for node in nodes[1:-1] if kind == "nodes"}


def least_totals(allowed, kind, most):
    """The least total cost of 0, 1, 2... disjoint paths."""
    totals, best = [0], {frozenset(): 0}
    choices = [(cost, parts(nodes, edges, kind)) for cost, nodes, edges in allowed]
    for _ in range(most):
        grown = {}
        for (used, total), (cost, own) in itertools.product(best.items(), choices):
            if used.isdisjoint(own) and total + cost < grown.get(used | own, math.inf):
                grown[used | own] = total + cost
        best = grown
        totals += [min(best.values())] if best else []
    return totals


def assert_disjoint(paths, kind):
    own = [parts(path.nodes.tolist(), path.edges.tolist(), kind) for path in paths]
    assert sum(map(len, own)) == len(set().union(*own))
    assert np.all(np.diff(paths.costs) >= 0) and paths.proven


@pytest.mark.parametrize("kind", KINDS)
@given(case=cases(), k=st.sampled_from([2, 3, 4, 1, 0]), data=st.data())
def test_the_total_is_the_least_by_brute_force(kind, case, k, data):
    ends = data.draw(st.tuples(case.ends(), case.ends()).filter(lambda ends: not members(ends[0]) & members(ends[1])))
    limits = {name: value for name, value in data.draw(case.limits()).items() if name != "max_hops"}
    allowed = case.all_paths(*ends, **limits)
    paths, totals = case.graph().disjoint_paths(*ends, k, disjoint=kind, **limits), least_totals(allowed, kind, k)
    assert_disjoint(paths, kind)
    cost_of = {(nodes, edges): cost for cost, nodes, edges in allowed}
    costs = [cost_of[tuple(path.nodes.tolist()), tuple(path.edges.tolist())] for path in paths]
    np.testing.assert_allclose(paths.costs, costs, rtol=1e-14)
    assert len(paths) == len(totals) - 1
    np.testing.assert_allclose(sum(costs), totals[-1], rtol=1e-14)


def assert_equals_a_flow(g, source, target, k, kind):
    """The weights must be whole, and not negative if `g` is undirected."""
    flow = nx.MultiDiGraph()
    for u, v, weight in zip(g.tails.tolist(), g.heads.tolist(), g.weights.astype(int).tolist()):
        for tail, head in [(u, v), (v, u)][: 2 - g.directed]:
            flow.add_edge((tail, "out"), (head, "in"), weight=weight, capacity=1)
    for node in set(g.nodes.tolist()) - {source, target}:
        flow.add_edge((node, "in"), (node, "out"), weight=0, capacity=1 if kind == "nodes" else k)
    flow.add_nodes_from([((source, "out"), {"demand": -k}), ((target, "in"), {"demand": k})])
    flow.add_edge((source, "out"), (target, "in"), weight=10**12, capacity=k)
    paths = g.disjoint_paths(source, target, k, disjoint=kind)
    assert_disjoint(paths, kind)
    assert int(paths.costs.sum()) + (k - len(paths)) * 10**12 == nx.min_cost_flow_cost(flow)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", range(30))
def test_medium_graphs_equal_a_minimum_cost_flow(kind, seed):
    random, directed = np.random.default_rng(seed), seed % 2 == 0
    tails, heads = random.integers(60, size=(2, 500 if directed else 250))
    shift = random.integers(30 if seed % 4 == 0 else 1, size=60)
    weights = random.integers([2, 4, 100][seed % 3], size=len(tails)) + shift[tails] - shift[heads]
    assert_equals_a_flow(kpaths.Graph(tails, heads, weights, directed=directed, nodes=range(60)), 0, 1, 9, kind)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("name", ["germany50.gml", "Cogentco.graphml"])
def test_backbones_equal_a_minimum_cost_flow(data, name, kind):
    g = kpaths.read_graph(data / "telecom" / name)
    g = g.with_weights(np.round(100 * g.weights))
    for source, target in np.random.default_rng(1).choice(g.nodes, (20, 2), replace=False).tolist():
        assert_equals_a_flow(g, source, target, 3, kind)


def test_the_shortest_path_gives_way_to_a_pair():
    g = kpaths.Graph.from_edges(TRAP).prepare()
    assert ["".join(path.nodes) for path in g.disjoint_paths("s", "t", None)] == ["sbt", "sat"]
    assert g.disjoint_paths("s", "t", 1) == g.k_shortest_paths("s", "t", 1)
    assert g.disjoint_paths("s", "s", 2) == g.k_shortest_paths("s", "s", 2)


@pytest.mark.parametrize(
    "option", [{"max_cost": 9}, {"max_hops": 9}, {"max_stretch": 2}, {"max_overlap": 0.5}, {"disjoint": "links"}]
)
def test_what_cannot_be_honoured_is_refused_by_name(option):
    with pytest.raises(kpaths.QueryError, match=next(iter(option))):
        kpaths.Graph.from_edges(TRAP).disjoint_paths("s", "t", 2, **option)


def test_turns_and_sets_that_meet_are_refused_and_the_time_is_kept():
    g = kpaths.Graph.from_edges(TRAP)
    with pytest.raises(kpaths.QueryError, match="turns"):
        g.with_turns([0], [1], 1).disjoint_paths("s", "t", 2)
    with pytest.raises(kpaths.QueryError, match="'a' is in both"):
        g.disjoint_paths(kpaths.AnyOf(["s", "a"]), kpaths.AnyOf(["a", "t"]), 2)
    with pytest.raises(kpaths.LimitError, match="timeout") as caught:
        g.disjoint_paths("s", "t", 2, timeout=0)
    assert not caught.value.paths.proven


def test_the_command(cli, write):
    file = write("trap.csv", "from,to,cost\n" + "".join(f"{u},{v},{w}\n" for u, v, w in TRAP))
    code, out, errors = cli("route", file, "s", "t", "--disjoint", "nodes", "--format", "json")
    assert (code, [route["cost"] for route in json.loads(out)], errors) == (0, [4, 5], "")
    assert "2 paths of 3: no more exist" in cli("route", file, "s", "t", "--disjoint", "edges", "-k", 3)[2]
    assert "cannot honour max_hops" in cli("route", file, "s", "t", "--disjoint", "edges", "--max-hops", 3)[2]
