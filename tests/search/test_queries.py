"""The rules of the public interface for single queries."""

import collections
import contextlib
import gc
import math
import pickle
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import kpaths
from kpaths import Graph
from support import DIAMOND, trap


def test_few_paths():
    g = Graph.from_edges(DIAMOND, nodes=["alone"])
    assert g.k_shortest_paths("a", "d", 10**30).costs.tolist() == [2, 4, 9]
    for query in [("a", "alone", 5), ("d", "a", 5), ("a", "d", 0), ("a", "a", 0)]:
        paths = g.k_shortest_paths(*query)
        assert (len(paths), paths.offsets.tolist(), len(paths.nodes)) == (0, [0], 0)
    [path] = g.k_shortest_paths("a", "a", 5)
    assert (path.cost, path.nodes.tolist(), path.edges.tolist()) == (0, ["a"], [])
    assert Graph([], []).prepare().num_nodes == 0


def test_a_path_set_is_flat_arrays_and_a_sequence():
    paths = Graph.from_edges(DIAMOND).k_shortest_paths("a", "d", 3)
    assert (paths.offsets.tolist(), "".join(paths.nodes)) == ([0, 3, 6, 8], "abdacdad")
    assert (paths.edge_offsets.tolist(), paths.edges.tolist()) == ([0, 2, 4, 5], [0, 1, 2, 3, 4])
    assert list(paths[::-1]) == [paths[-1], paths[1], paths[0]]
    assert len(paths[2:1]) == len(paths[7:]) == 0
    assert pickle.loads(pickle.dumps([paths, paths[1]])) == [paths, paths[1]]
    assert repr(paths) == "<PathSet of 3 paths from 'a' to 'd', costs 2 to 9>"
    assert repr(paths[0]) == "<Path of cost 2, 2 hops: 'a' -> 'b' -> 'd'>"
    frame = paths.to_pandas()
    assert (list(frame), frame["rank"].tolist()) == (["rank", "cost", "nodes", "edges"], [1, 2, 3])
    with pytest.raises(IndexError):
        paths[3]


@pytest.mark.parametrize(
    ("change", "error", "message"),
    [
        ({"source": "aa"}, KeyError, r"source 'aa' is not in the graph \(did you mean 'a'\?\)"),
        ({"target": []}, KeyError, r"target \[\]"),
        ({"k": -1}, ValueError, "k must be at least 0"),
        ({"k": 2.5}, TypeError, "k must be an integer"),
        ({"k": None}, ValueError, "needs a bound"),
        ({"max_hops": -1}, ValueError, "max_hops must be at least 0"),
        ({"max_cost": math.nan}, ValueError, "max_cost cannot be NaN"),
        ({"max_stretch": math.nan}, ValueError, "max_stretch cannot be NaN"),
        ({"max_stretch": 0.9}, ValueError, "at least 1"),
        ({"timeout": -1}, ValueError, "timeout"),
        ({"max_memory": "1G"}, TypeError, "max_memory"),
        ({"avoid_nodes": ["z"]}, KeyError, "'z'"),
        ({"avoid_nodes": "bc"}, TypeError, "sequence"),
        ({"avoid_edges": [5]}, ValueError, "unknown edges: 5"),
        ({"avoid_edges": [-1]}, ValueError, "unknown edges: -1"),
        ({"avoid_edges": [("a", "b")]}, TypeError, "edge ids"),
        ({"avoid_edges": np.ones(5, bool)}, TypeError, "edge ids"),
        ({"max_hop": 3}, TypeError, "did you mean 'max_hops'"),
    ],
)
def test_bad_queries(change, error, message):
    with pytest.raises(error, match=message) as caught:
        Graph.from_edges(DIAMOND).k_shortest_paths(**{"source": "a", "target": "d", "k": 1} | change)
    assert isinstance(caught.value, kpaths.KPathsError)
    assert str(pickle.loads(pickle.dumps(caught.value))) == str(caught.value)


def test_an_absurd_k_meets_the_default_memory_limit():
    g = kpaths.generators.grid(40, 40, seed=1)
    with pytest.raises(kpaths.LimitError, match="max_memory") as caught:
        g.k_shortest_paths(0, 1599, 10**15)
    assert caught.value.paths[:100] == g.k_shortest_paths(0, 1599, 100)
    assert caught.value.paths.nodes.nbytes < 2**30


def test_a_timeout_keeps_the_paths_so_far():
    with pytest.raises(kpaths.LimitError, match="timeout") as caught:
        trap(30, 0).k_shortest_paths("s", "t", 2, guard=False, timeout=0.2)
    assert pickle.loads(pickle.dumps(caught.value)).paths.costs.tolist() == [2]


def test_next_and_take_can_be_mixed():
    g = kpaths.generators.grid(6, 6, seed=1)
    paths, taken = g.iter_paths(0, 35), []
    for count in [0, 1, 3, 200, 2, 0, 1, 50, 5]:
        taken += [next(paths) for _ in range(40)]
        taken += paths.take(count)
        assert paths.stats.tree_nodes > len(taken)
    assert taken == list(g.k_shortest_paths(0, 35, len(taken)))


@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="needs interval timers")
@pytest.mark.parametrize("delay", [0.001, 0.06])
def test_an_interrupted_iterator_loses_no_path(delay):
    g = kpaths.generators.grid(30, 30, seed=1)
    paths, count = g.iter_paths(0, 899), 3000 if delay < 0.01 else 300_000
    previous = signal.signal(signal.SIGALRM, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            signal.setitimer(signal.ITIMER_REAL, delay)
            paths.take(count)
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, previous)
    assert [next(paths), *paths.take(4999)] == list(g.k_shortest_paths(0, 899, 5000))


@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="needs interval timers")
@pytest.mark.parametrize("ids", ["wide", "text", "narrow"])
def test_signals_are_heard_all_through_a_build(ids):
    ends = np.random.default_rng(1).integers(500_000, size=(2, 2_000_000))
    ends = {"narrow": 2 * ends, "wide": ends << 30, "text": ends.astype(str)}[ids]
    heard = collections.Counter()
    previous = signal.signal(signal.SIGALRM, lambda _, frame: heard.update([frame.f_code.co_name]))
    try:
        signal.setitimer(signal.ITIMER_REAL, 0.002, 0.002)
        kpaths.Graph(*ends)
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, previous)
    # A call that cannot be interrupted lets one signal through, at its end.
    if ids == "text":
        assert heard["assign_numbers"] > 12
    else:
        assert heard["of"] > 3


def test_an_iterator_yields_all_it_found_before_it_raises():
    g, found = kpaths.generators.grid(20, 20, seed=1), []
    with pytest.raises(kpaths.LimitError):
        found.extend(g.iter_paths(0, 399, max_memory=500_000))
    assert len(found) > 50
    assert found == list(g.k_shortest_paths(0, 399, len(found)))


def test_threads_share_a_graph_with_their_own_closures():
    g = kpaths.generators.grid(30, 30, seed=1)

    def query(node):
        return g.k_shortest_paths(0, 899, 30, avoid_nodes=[node])

    nodes = g.k_shortest_paths(0, 899, 1).nodes[1:-1]
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(query, nodes)) == [query(node) for node in nodes]


@pytest.mark.parametrize(
    "call",
    [
        "trap.k_shortest_paths(1, 2, 2, guard=False, max_memory=1e12)",
        "list(trap.iter_paths(1, 2, guard=False, max_memory=1e12))",
        "trap.batch(1, [2] * 8, 2, guard=False, max_memory=1e12)",
        "large.k_shortest_paths(0, 489_999, 100, max_overlap=0.3, effort='exact')",
        "large.k_shortest_paths(0, 489_999, 1000, max_overlap=0.3, effort='fast')",
        "large.prepare()",
        "kpaths.Graph([*range(50)] * 2, [*range(1, 51)] * 2, bits + [0] * 50)"
        ".k_shortest_paths(0, 50, 1, budget=([0] * 50 + bits, sum(bits) // 3), max_memory=2**32)",
        "large.cost_matrix(range(5000), range(485_000, 490_000))",
    ],
)
def test_ctrl_c_is_answered(call):
    """The signal comes from a Python thread, which can run only if the call has released the GIL."""
    script = f"""
import itertools, signal, threading, kpaths
clique = [(u, v, 0) for u, v in itertools.permutations([0, *range(3, 40)], 2)]
trap = kpaths.Graph.from_edges([(1, 0, 1), (0, 2, 1), (1, 2, 9), *clique])
large = kpaths.generators.grid(700, 700, seed=1)
bits = [2**power for power in range(50)]
signal.signal(signal.SIGINT, signal.default_int_handler)
threading.Timer(0.3, signal.raise_signal, [signal.SIGINT]).start()
try:
    {call}
except KeyboardInterrupt:
    print(trap.k_shortest_paths(1, 2, 2).costs)
"""
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, timeout=30).stdout.strip() == b"[2. 9.]"


def test_a_caught_limit_leaves_no_search_for_the_garbage_collector():
    g = kpaths.generators.grid(15, 15, seed=1)
    gc.collect()
    gc.disable()
    try:
        with contextlib.suppress(kpaths.LimitError):
            g.k_shortest_paths(0, 224, 10**6, max_memory=100_000)
            pytest.fail("no limit was met")
        assert not [thing for thing in gc.get_objects() if type(thing) is kpaths.PathIterator and thing._fetched > 50]
    finally:
        gc.enable()
