"""Route choice and link loads."""

import math
import os
import pickle
import signal
import threading
import time

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
import scipy.sparse
from hypothesis import assume, given
from hypothesis import strategies as st
from scipy.sparse.csgraph import dijkstra

import kpaths
from support import CLUSTER, DIAMOND, cases, plain_sizes

GRID = kpaths.generators.grid(30, 30, seed=1)
RANDOM = np.random.default_rng(1)
TRIPS = RANDOM.integers(40, size=1500), RANDOM.integers(900, size=1500), RANDOM.lognormal(0, 4, 1500)
FIELDS = ("forward", "backward", "status", "routes", "unassigned", "mean_cost", "selected")


def plain_loads(g, sets, demand, scale=1.0, path_size=1.0, select_edges=()):
    flows, mean_cost, selected = np.zeros((2, g.num_edges)), [], []
    for paths, trips in zip(sets, demand):
        if not paths:
            mean_cost.append(math.nan)
            selected.append(0)
            continue
        sizes = np.maximum(plain_sizes(g, paths), np.finfo(float).tiny)
        utility = path_size * np.log(sizes) - scale * (paths.costs - paths.costs[0])
        shares = np.exp(utility - utility.max()) / np.exp(utility - utility.max()).sum()
        for path, share in zip(paths, shares):
            np.add.at(flows, ((g.tails[path.edges] != path.nodes[:-1]).astype(int), path.edges), trips * share)
        mean_cost.append(shares @ paths.costs)
        selected.append(trips * shares @ [np.isin(path.edges, select_edges).any() for path in paths])
    return *flows, mean_cost, selected


def assert_as_plain(g, sources, targets, demand, k, model, options):
    loads, sets = g.assign(sources, targets, demand, k, **model, **options), g.batch(sources, targets, k, **options)
    ours = loads.forward, loads.backward, loads.mean_cost, loads.selected
    for found, expected in zip(ours, plain_loads(g, sets, demand, **model)):
        np.testing.assert_allclose(found, expected, rtol=1e-9, atol=1e-25)
    assert loads.status.tolist() == sets.status.tolist()
    assert loads.routes.tolist() == list(map(len, sets))
    assert loads.unassigned.tolist() == [0 if paths else trips for paths, trips in zip(sets, demand)]


def assert_same(first, second):
    for name in FIELDS:
        assert getattr(first, name).tobytes() == getattr(second, name).tobytes(), name


@given(cases(), st.data())
def test_against_plain_numpy(case, data):
    g = case.graph()
    assume(g.weights.min() >= 0)
    if data.draw(st.booleans()):
        one_way = [edge for edge in range(g.num_edges) if case.directed[edge]]
        turns = [(a, b) for a in one_way for b in one_way if case.edges[a][1] == case.edges[b][0]][::3]
        g = g.with_turns([a for a, _ in turns], [b for _, b in turns], 0.5, u_turns=data.draw(st.booleans()))
    trips = st.tuples(case.ends(), case.ends(), st.sampled_from([1, 0, 0.3, 1e6]))
    sources, targets, demand = map(list, zip(*data.draw(st.lists(trips, min_size=1, max_size=6))))
    model = {
        "scale": data.draw(st.sampled_from([1, 0.01, 30])),
        "path_size": data.draw(st.sampled_from([1, 0, 2.5, -1])),
        "select_edges": data.draw(st.lists(st.integers(0, g.num_edges - 1), max_size=2)),
    }
    options = data.draw(case.limits()) | data.draw(st.sampled_from([{}, {"max_overlap": 0.6}, {"max_stretch": 1.5}]))
    assert_as_plain(g, sources, targets, demand, data.draw(st.sampled_from([4, 1, 30])), model, options)


@pytest.mark.parametrize(
    ("k", "options"), [(5, {}), (None, {"max_stretch": 1.01}), (4, {"max_overlap": 0.7, "effort": "fast"})]
)
@pytest.mark.parametrize("prepared", [False, True])
def test_flow_is_conserved_at_every_node_and_the_same_on_any_threads(k, options, prepared):
    g, (sources, targets, demand) = GRID.prepare() if prepared else GRID, TRIPS
    loads = g.assign(*TRIPS, k, threads=1, scale=0.1, select_edges=[5, 70], **options)
    net = loads.forward - loads.backward
    leaving = np.bincount(g.tails, net, 900) - np.bincount(g.heads, net, 900)
    starting = np.bincount(sources, demand, 900) - np.bincount(targets, demand, 900)
    np.testing.assert_allclose(leaving, starting, atol=1e-14 * demand.sum())
    assert loads.flow @ g.weights == pytest.approx(loads.mean_cost @ demand, rel=1e-12)
    for threads in (2, 7):
        assert_same(loads, g.assign(*TRIPS, k, threads=threads, scale=0.1, select_edges=[5, 70], **options))


def test_one_path_is_all_or_nothing_loading():
    g, (sources, targets, demand) = GRID.with_weights(np.random.default_rng(2).uniform(1, 2, GRID.num_edges)), TRIPS
    matrix = scipy.sparse.csr_array((g.weights, (g.tails.astype(np.int32), g.heads.astype(np.int32))))
    distances, before = dijkstra(matrix, directed=g.directed, indices=range(40), return_predecessors=True)
    expected = np.zeros((900, 900))
    for source, node, trips in zip(*TRIPS):
        while node != source:
            expected[before[source, node], node] += trips
            node = before[source, node]
    for h in (g, g.prepare()):
        loads = h.assign(sources, targets, demand, 1)
        np.testing.assert_allclose(loads.forward, expected[g.tails, g.heads], rtol=1e-12)
        np.testing.assert_allclose(loads.mean_cost, distances[sources, targets], rtol=1e-12)


@pytest.mark.parametrize("base", [0, 800, 1e15])
def test_only_differences_of_cost_count(base):
    loads = kpaths.Graph([0, 0], [1, 1], [base + 1, base + 2]).assign(0, 1, 10, 2)
    assert loads.forward.tolist() == pytest.approx([10 / (1 + 1 / math.e), 10 / (1 + math.e)], rel=1e-14)


@pytest.mark.parametrize("demand", [1e-310, 1e-300, 0.1, 1e300])
@pytest.mark.parametrize("model", [{"scale": 1e308}, {"path_size": 1e308}, {"path_size": -1e308, "scale": 1e308}])
def test_extreme_numbers_lose_no_trip(demand, model):
    g = kpaths.Graph([0, 1, 1, 0], [1, 2, 2, 2], [1e300, 1e290, 2e290, 2e300])
    loads = g.assign(0, 2, demand, 3, **model)
    assert loads.forward[[0, 3]].sum() == pytest.approx(demand, rel=1e-12, abs=0)
    assert np.isfinite(loads.mean_cost).all()


def test_demand_without_a_path_is_unassigned():
    g = kpaths.Graph.from_edges(DIAMOND)
    loads = g.assign(["a", "d", "b"], ["d", "a", "b"], [5, 6, 7], 3)
    assert (loads.status.tolist(), loads.unassigned.tolist()) == (["ok", "unreachable", "ok"], [0, 6, 0])
    assert repr(loads) == "<Loads of 3 pairs on 5 edges: 12 trips assigned, 6 not>"
    stopped = GRID.assign(0, 899, 4, 3, timeout=0)
    assert (stopped.status.tolist(), stopped.unassigned.tolist(), stopped.flow.sum()) == (["limit"], [4], 0)


def test_a_search_that_meets_a_limit_later_loads_the_paths_that_it_has():
    loads = GRID.assign(0, 899, 4, 10**6, max_memory=1 << 20)
    assert (loads.status.tolist(), loads.unassigned.tolist()) == (["limit"], [0])
    assert 0 < loads.routes[0] < 10**6
    assert loads.forward[GRID.tails == 0].sum() == pytest.approx(4)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"demand": [1, -2, math.nan]}, "is -2, NaN in rows 1, 2"),
        ({"demand": [1, 1, math.inf]}, "is inf in row 2"),
        ({"demand": [1, None, 1]}, "is NaN in row 1"),
        ({"demand": pa.array([1, None, 1]).dictionary_encode()}, "is NaN in row 1"),
        ({"demand": pd.array([1, None, 1], "Int64")}, "is NaN in row 1"),
        ({"demand": [1, "many", 1]}, "demand in row 1 must be a number"),
        ({"demand": "5"}, "demand must be a number"),
        ({"demand": [1, 2]}, r"3 pairs, and demand has the shape \(2,\)"),
        ({"demand": np.ones((3, 3))}, r"shape \(3, 3\)"),
        ({"demand": 1e308}, "sum overflows"),
        *(({"scale": scale}, "scale must be positive") for scale in (0, -1, math.inf)),
        ({"scale": math.nan}, "scale cannot be NaN"),
        ({"path_size": math.inf}, "path_size must be finite"),
        ({"select_edges": [9]}, "select_edges names unknown edges: 9"),
        ({"k": 0}, "k must be at least 1"),
        ({"client": "here"}, "client must be"),
        ({"scael": 2}, "no keyword 'scael'"),
    ],
)
def test_bad_arguments(changes, message):
    with pytest.raises(kpaths.QueryError, match=message):
        kpaths.Graph.from_edges(DIAMOND).assign(["a", "b", "c"], "d", **{"demand": 1, "k": 2} | changes)


def test_negative_weights_are_refused():
    with pytest.raises(kpaths.QueryError, match=r"negative weights, and edge 1 \(1 -> 2\)"):
        kpaths.Graph([0, 1], [1, 2], [1, -1]).assign(0, 2, 1, 1)


def test_tables_and_pickles():
    g = kpaths.Graph(["a", "b"], ["b", "c"], [1, 2], directed=[False, True], edge_labels=["x", "y"])
    loads = pickle.loads(
        pickle.dumps(g.assign(["b", kpaths.AnyOf(["a", "c"])], ["a", "b"], [2, 3], 2, select_edges=[0]))
    )
    assert loads.to_pandas().to_numpy().tolist() == [[0, "x", "a", "b", 3, 2, 5], [1, "y", "b", "c", 0, 0, 0]]
    assert loads.to_pandas("pair").to_numpy().tolist() == [
        [0, "b", "a", 2, "ok", 1, 0, 1, 2],
        [1, "a|c", "b", 3, "ok", 1, 0, 1, 3],
    ]
    empty = g.assign([], [], [], 2)
    assert (empty.flow.tolist(), len(empty.to_pandas("pair"))) == ([0, 0], 0)


@pytest.mark.skipif(os.name != "posix", reason="needs SIGKILL")
def test_a_killed_worker_neither_loses_nor_doubles_a_trip():
    from distributed import Client, LocalCluster

    trips, options, waiting = (
        [np.tile(column, 7) for column in TRIPS],
        {"max_overlap": 0.9, "effort": "fast", "select_edges": [3]},
        [],
    )
    with LocalCluster(n_workers=2, threads_per_worker=1, **CLUSTER) as cluster, Client(cluster) as client:
        victim, tasks = next(iter(client.run(os.getpid).values())), cluster.scheduler.tasks

        def kill_midway():
            deadline = time.monotonic() + 60
            for is_due in (lambda: len(tasks) > 30, lambda: len(tasks) < 30):
                while not is_due() and time.monotonic() < deadline:
                    time.sleep(0.002)
            os.kill(victim, signal.SIGKILL)
            waiting.append(len(tasks))

        killer = threading.Thread(target=kill_midway)
        killer.start()
        loads = GRID.assign(*trips, 4, client=client, **options)
        killer.join()
        assert_same(GRID.prepare().assign(*TRIPS, 3, client=client), GRID.prepare().assign(*TRIPS, 3))
    assert waiting[0] > 0
    assert_same(loads, GRID.assign(*trips, 4, **options))
