"""`AnyOf` as a source or a target."""

import csv
import json
import math
import pickle

import numpy as np
import pyarrow.parquet as pq
import pytest
from hypothesis import given
from hypothesis import strategies as st

import kpaths
from kpaths import AnyOf
from overlap_rules import CASES, LIMITS, assert_follows_the_rules
from support import EFFORTS, assert_best, cases

GATES = [("a", "m", 1), ("b", "m", 2), ("m", "x", 1), ("m", "y", 3), ("a", "b", 1), ("x", "y", 1), ("z", "a", 1)]


@given(case=cases(), prepared=st.booleans(), guard=st.sampled_from([True, True, False]), data=st.data())
def test_paths_match_brute_force_under_every_limit(tuning, case, prepared, guard, data):
    g = case.graph().prepare() if prepared else case.graph()
    ends, limits = (data.draw(case.ends()), data.draw(case.ends())), data.draw(case.limits())
    allowed = case.all_paths(*ends, **limits)
    bound = data.draw(st.just(math.inf) | st.sampled_from([-1, *(cost for cost, *_ in allowed)]))
    limits |= {"max_cost": bound, "guard": guard}
    paths = g.k_shortest_paths(*ends, None, **limits)
    assert_best(paths, [path for path in allowed if path[0] <= bound + 1e-14 * abs(bound)])
    assert list(g.iter_paths(*ends, **limits)) == list(paths)
    assert g.k_shortest_paths(*ends, 3, **limits) == paths[:3]


@given(case=cases(), prepared=st.booleans(), to_one=st.booleans(), data=st.data())
def test_a_batch_shares_a_set_and_matches_brute_force(case, prepared, to_one, data):
    g = case.graph().prepare() if prepared else case.graph()
    one, others = data.draw(case.ends()), data.draw(st.lists(case.ends(), min_size=1, max_size=5))
    limits = data.draw(case.limits())
    result = g.batch(*((others, one) if to_one else (one, others)), 20, threads=1, **limits)
    assert list(result.sources if to_one else result.targets) == others
    for source, target, paths in zip(result.sources, result.targets, result):
        assert_best(paths, case.all_paths(source, target, **limits), 20)


@pytest.mark.parametrize("effort", EFFORTS)
@given(case=CASES, k=st.integers(1, 12), limit=LIMITS, prepared=st.booleans(), data=st.data())
def test_routes_that_differ_keep_their_rules(tuning, effort, case, k, limit, prepared, data):
    g = case.graph().prepare() if prepared else case.graph()
    one, others = data.draw(case.ends()), data.draw(st.lists(case.ends(), min_size=2, max_size=3))
    limits = data.draw(case.limits())
    options = {"max_overlap": limit, "effort": effort, **limits}
    result = g.batch(*data.draw(st.permutations([one, others])), k, threads=1, **options)
    for *ends, shared in zip(result.sources, result.targets, result):
        allowed = case.all_paths(*ends, **limits)
        for paths in (shared, g.k_shortest_paths(*ends, k, **options)):
            assert_follows_the_rules(case, paths, allowed, k, limit)
            assert paths.proven or effort != "exact"


@pytest.mark.parametrize("size", [20, 2000])
def test_large_sets_equal_a_graph_with_a_node_for_each(size):
    g = kpaths.generators.grid(80, 80, seed=1)
    sources, targets = np.random.default_rng(1).choice(g.nodes, (2, size), replace=False)
    tails, heads = np.where(np.isin(g.tails, sources), -1, g.tails), np.where(np.isin(g.heads, targets), -2, g.heads)
    merged = kpaths.Graph(tails, heads, g.weights)
    for h in (g, g.prepare()):
        costs = h.k_shortest_paths(AnyOf(sources), AnyOf(targets), 3000).costs
        np.testing.assert_allclose(costs, merged.k_shortest_paths(-1, -2, 3000).costs, rtol=1e-13)


def test_a_node_in_both_sets_is_a_path_and_may_start_or_end_others():
    paths = kpaths.Graph.from_edges(GATES).k_shortest_paths(AnyOf(["z", "a"]), AnyOf(["a", "x"]), 3)
    assert ["".join(path.nodes) for path in paths] == ["a", "za", "amx"]
    assert repr(paths) == "<PathSet of 3 paths from 2 nodes to 2 nodes, costs 0 to 2>"


def test_a_set_is_a_value():
    assert AnyOf([1, 2]) == AnyOf(np.array([2, 1, 1])) == pickle.loads(pickle.dumps(AnyOf({1, 2}))) != AnyOf([1])
    assert repr(AnyOf(range(7))) == "AnyOf([0, 1, 2, 3, 4 and 2 more])"


def test_bad_sets_are_named():
    g = kpaths.Graph.from_edges(GATES)
    with pytest.raises(kpaths.QueryError, match="empty"):
        AnyOf([])
    with pytest.raises(kpaths.ArgumentTypeError, match="sequence of node ids"):
        AnyOf("ab")
    with pytest.raises(kpaths.NodeNotFoundError, match="target names nodes not in the graph: 'q'"):
        g.k_shortest_paths("a", AnyOf(["x", "q"]), 1)
    with pytest.raises(kpaths.NodeNotFoundError, match=r"use kpaths\.AnyOf"):
        g.k_shortest_paths(["a", "b"], "x", 1)
    with pytest.raises(kpaths.NodeNotFoundError, match="source 'q' in row 1") as caught:
        g.batch(["a", AnyOf(["b", "q"])], "x", 1)
    assert caught.value.rows == [1]


@pytest.mark.parametrize("name", [str, ord])
def test_tables_show_where_each_path_starts_and_ends(tmp_path, name):
    g = kpaths.Graph.from_edges([(name(u), name(v), w) for u, v, w in GATES])
    gates, depots, z = AnyOf(map(name, "ab")), AnyOf(map(name, "xy")), name("z")
    job = [gates, depots, z], [depots, z, gates], 2
    expected = [[name(end) if end != "-" else None for end in ends] for ends in ("ax", "bx", "-z", "za")]
    kpaths.route_to_parquet(g, *job, tmp_path / "out")
    assert [[row["source"], row["target"]] for row in pq.read_table(tmp_path / "out").to_pylist()] == expected
    kpaths.route_to_csv(g, *job, tmp_path / "out.csv")
    rows = list(csv.reader((tmp_path / "out.csv").read_text().splitlines()))[1:]
    assert [row[1:3] for row in rows] == [[str(end or "") for end in ends] for ends in expected]
    result = g.batch(*job)
    for table in (result.to_pandas(), result.to_arrow().to_pandas()):
        assert table[["source", "target"]].values.tolist() == [*expected[:2], expected[3]]
    with pytest.raises(kpaths.OutputError, match="different job"):
        kpaths.route_to_parquet(g, [AnyOf(map(name, "am")), depots, z], *job[1:], tmp_path / "out")


def test_the_command_takes_sets(cli, write, tmp_path):
    file = write("gates.csv", "from,to,cost\n" + "".join(f"{u},{v},{w}\n" for u, v, w in GATES) + '"a,b",x,7\n')
    routes = json.loads(cli("route", file, "b, a", "x,y", "-k", 2, "--format", "json")[1])
    assert [route["nodes"] for route in routes] == [["a", "m", "x"], ["b", "m", "x"]]
    assert json.loads(cli("route", file, "a,b", "x", "--format", "json")[1])[0]["cost"] == 7
    assert "'q'" in cli("route", file, "a,q", "x")[2]
    pairs = write("pairs.csv", "from,to\na|b,x|y\nb,y\n")
    assert "4 paths for 2 pairs" in cli("batch", file, pairs, "-k", 2, "-o", tmp_path / "out.csv")[1]
    assert "line 2" in cli("batch", file, write("bad.csv", "from,to\na|q,x\n"), "-o", tmp_path / "bad")[2]
