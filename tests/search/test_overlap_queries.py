"""Routes that differ, on graphs too large for brute force: the interface, the limits, and the work."""

import itertools
import math
import pickle
import signal

import numpy as np
import pytest

import hard_graphs
import kpaths
from support import DIAMOND, EFFORTS, assert_different

GRID = kpaths.generators.grid(30, 30, seed=1)
HEURISTICS = EFFORTS[1:]


def partition(items):
    """A chain with a choice at each link, where the exact second route at a limit of 0.5 solves a subset sum."""
    sizes = np.random.default_rng(1).integers(2**40, 2**41, items)
    links = np.tile(np.arange(items), 2)
    return kpaths.Graph(links, links + 1, np.concatenate([sizes, 2 * sizes]))


@pytest.mark.parametrize(
    ("change", "error", "message"),
    [
        ({"max_overlap": 50}, ValueError, "from 0 to 1"),
        ({"max_overlap": -0.1}, ValueError, "from 0 to 1"),
        ({"max_overlap": math.nan}, ValueError, "NaN"),
        ({"max_overlap": "half"}, TypeError, "must be a number"),
        ({"effort": "best"}, ValueError, "'fast', 'balanced' or 'exact', not 'best'"),
        ({"effort": ["fast"]}, ValueError, "'fast', 'balanced' or 'exact'"),
        ({"effort": "balanced", "max_overlap": None}, ValueError, "give max_overlap too"),
        ({"k": 1001}, ValueError, "at most 1,000"),
        ({"k": None}, ValueError, "needs a bound"),
    ],
)
@pytest.mark.parametrize("call", ["k_shortest_paths", "batch", "iter_batches"])
def test_bad_queries(call, change, error, message):
    with pytest.raises(error, match=message) as caught:
        getattr(kpaths.Graph.from_edges(DIAMOND), call)("a", "d", **{"k": 2, "max_overlap": 0.5} | change)
    assert isinstance(caught.value, kpaths.QueryError)


def test_negative_weights_are_refused_with_their_edge():
    g = kpaths.Graph([0, 1], [1, 2], [3, -1])
    for call in (
        lambda: g.iter_paths(0, 2, max_overlap=1),
        lambda: g.batch(0, 2, 2, max_overlap=0.5),
        lambda: g.overlaps(g.k_shortest_paths(0, 2, 1)),
    ):
        with pytest.raises(kpaths.QueryError, match=r"negative weights, and edge 1 \(1 -> 2\)"):
            call()


def test_overlaps_refuse_what_is_not_this_graphs_paths():
    small, paths = kpaths.Graph.from_edges(DIAMOND), GRID.k_shortest_paths(0, 899, 2)
    with pytest.raises(kpaths.QueryError, match="which this graph lacks"):
        small.overlaps(paths)
    for wrong in (paths[0], [[0, 1]], GRID.batch(0, 5, 2)):
        with pytest.raises(kpaths.ArgumentTypeError, match="paths of a query"):
            GRID.overlaps(wrong)


def test_overlaps_are_the_same_in_blocks(monkeypatch):
    paths = GRID.k_shortest_paths(0, 899, 40)
    whole = GRID.overlaps(paths)
    monkeypatch.setattr(kpaths._search.overlaps, "_BLOCK_CELLS", 300)
    assert np.array_equal(GRID.overlaps(paths), whole)


@pytest.mark.parametrize("effort", EFFORTS)
def test_a_two_way_edge_is_shared_in_either_direction(effort):
    edges = [("s", "a", 1), ("a", "b", 8), ("b", "t", 1), ("s", "b", 20), ("a", "t", 20)]
    two_way, one_way = kpaths.Graph.from_edges(edges, directed=False), kpaths.Graph.from_edges([*edges, ("b", "a", 8)])
    found = [g.k_shortest_paths("s", "t", 9, max_overlap=0, effort=effort).costs.tolist() for g in (two_way, one_way)]
    assert found == [[10], [10, 48]]


@pytest.mark.parametrize("effort", EFFORTS)
@pytest.mark.parametrize(("shared", "rest", "limit"), [([29], 71, 0.29), ([0.1, 0.2], 0.3, 0.5)])
def test_the_limit_is_inclusive_in_spite_of_rounding(effort, shared, rest, limit):
    end = len(shared)
    g = kpaths.Graph([*range(end), end, end], [*range(1, end + 1), 9, 9], [*shared, rest, 2 * rest])
    assert len(g.k_shortest_paths(0, 9, 2, max_overlap=limit, effort=effort)) == 2
    assert len(g.k_shortest_paths(0, 9, 2, max_overlap=limit - 1e-12, effort=effort)) == 1


def chains(*weights):
    """Paths from 0 to 1 that share nothing."""
    inner, edges = itertools.count(2), []
    for chain in weights:
        nodes = [0, *itertools.islice(inner, len(chain) - 1), 1]
        edges += zip(nodes, nodes[1:], chain)
    return kpaths.Graph.from_edges(edges)


@pytest.mark.parametrize("effort", EFFORTS)
@pytest.mark.parametrize("half", [22, 61, 205, 400, 3000])
def test_rounding_along_long_routes_loses_none_and_wastes_no_work(effort, half):
    g = chains([0.05], [0.3] * half + [0.7] * half, [0.7] * half + [0.3] * half, [0.3, 0.7] * half)
    for max_cost in (None, half, g.k_shortest_paths(0, 1, 4).costs[-1]):
        plain = g.k_shortest_paths(0, 1, 5, max_cost=max_cost)
        paths = g.k_shortest_paths(0, 1, 5, max_cost=max_cost, max_overlap=0.5, effort=effort)
        assert len(plain) <= len(paths) and (paths.proven or effort == "fast" or (effort, half) == ("balanced", 3000))
        np.testing.assert_allclose(paths.costs[1:], half, rtol=1e-12)


@pytest.mark.parametrize("effort", EFFORTS)
def test_weights_at_the_ends_of_the_range(effort):
    huge = kpaths.Graph.from_edges([(0, 1, 9e305), (1, 2, 3e305), (1, 0, 8e305)], directed=False)
    assert len(huge.k_shortest_paths(0, 2, 5, max_overlap=0.25, effort=effort, timeout=60)) == 1
    assert len(chains([5e-324]).k_shortest_paths(0, 1, 3, max_overlap=0.9, effort=effort)) == 1


def test_the_bounds_and_the_proof_survive_slices_and_pickles():
    paths = GRID.k_shortest_paths(0, 899, 4, max_overlap=0.5, effort="fast")
    assert not paths.proven and np.all(paths.lower_bounds[1:] < paths.costs[1:])
    copy = pickle.loads(pickle.dumps(paths))
    assert (copy.proven, copy.lower_bounds.tolist()) == (False, paths.lower_bounds.tolist())
    assert paths[1:3].lower_bounds.tolist() == paths.lower_bounds[1:3].tolist()
    assert paths[::-2].lower_bounds.tolist() == paths.lower_bounds[::-2].tolist()


@pytest.mark.parametrize("effort", HEURISTICS)
def test_a_hundred_routes(effort):
    paths = GRID.k_shortest_paths(0, 899, 100, max_overlap=0.95, effort=effort)
    assert len(paths) == 100
    assert_different(GRID, paths, 0, 899, 0.95)


def test_an_open_ended_query_stops_at_the_most_routes():
    g = kpaths.Graph([0] * 1001, [1] * 1001)
    with pytest.raises(kpaths.LimitError, match="at most 1,000 paths") as caught:
        g.k_shortest_paths(0, 1, None, max_stretch=2, max_overlap=0.5, effort="fast")
    assert len(caught.value.paths) == 1000
    assert g.batch(0, 1, None, max_stretch=2, max_overlap=0.5, effort="fast").status.tolist() == ["limit"]


def test_balanced_ends_where_exact_meets_its_limits():
    g = partition(60)
    paths = g.k_shortest_paths(0, 60, 2, max_overlap=0.5)
    assert not paths.proven and paths.stats.tree_nodes < 20_000
    assert paths.lower_bounds[1] < paths.costs[1] < 1.01 * paths.lower_bounds[1]
    for limit in ({"timeout": 0.2}, {"max_memory": 2_000_000}):
        with pytest.raises(kpaths.LimitError, match=next(iter(limit))) as caught:
            g.k_shortest_paths(0, 60, 2, max_overlap=0.5, effort="exact", **limit)
        assert caught.value.paths == paths[:1] and not caught.value.paths.proven
    result = g.batch([0, 58], 60, 2, max_overlap=0.5, effort="exact", max_memory=2_000_000)
    assert (result.status.tolist(), result.proven.tolist()) == (["limit", "ok"], [False, True])


@pytest.mark.parametrize("effort", HEURISTICS)
def test_the_heuristics_keep_their_routes_at_the_memory_limit(effort):
    with pytest.raises(kpaths.LimitError, match="max_memory") as caught:
        GRID.k_shortest_paths(0, 899, 100, max_overlap=0.5, effort=effort, max_memory=60_000)
    assert len(caught.value.paths) >= 1
    assert_different(GRID, caught.value.paths, 0, 899, 0.5)


def test_a_bottleneck_proves_that_no_more_exist_without_labels():
    g = kpaths.Graph([*GRID.tails, 899], [*GRID.heads, 900], [*GRID.weights, 10**7])
    paths, first = (g.k_shortest_paths(0, 900, k, max_overlap=0.5) for k in (5, 1))
    assert (paths, paths.proven, paths.stats.tree_nodes) == (first, True, first.stats.tree_nodes)


def test_one_call_takes_a_cheaper_route_that_an_iterator_must_pass_over():
    pairs = np.random.default_rng(1).integers(900, size=(12, 2)).tolist()
    gains = []
    for pair in pairs:
        whole = GRID.k_shortest_paths(*pair, 20, max_overlap=0.6)
        single = list(itertools.islice(GRID.iter_paths(*pair, max_overlap=0.6), 20))
        gains += [path.cost - cost for path, cost in zip(single, whole.costs) if path.cost != cost][:1]
    assert gains and min(gains) > 0


@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="needs interval timers")
def test_going_on_after_ctrl_c_gives_the_same_routes():
    g = kpaths.generators.grid(150, 150, seed=1)
    stream = g.iter_paths(0, g.num_nodes - 1, max_overlap=0.4)
    previous = signal.signal(signal.SIGALRM, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            signal.setitimer(signal.ITIMER_REAL, 0.01)
            stream.take(20)
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, previous)
    assert stream.take(20) == g.k_shortest_paths(0, g.num_nodes - 1, 20, max_overlap=0.4)


@pytest.mark.parametrize("effort", EFFORTS)
@pytest.mark.parametrize("ties", [False, True])
def test_a_batch_is_the_same_however_it_is_shared_out(effort, ties):
    g = kpaths.generators.grid(12, 12, seed=1)
    g = g.with_weights(g.weights % 3) if ties else g
    few, many = np.random.default_rng(1).integers([[4], [144]], size=(2, 150))
    options = {"max_overlap": 0.6, "effort": effort}
    assert list(g.batch(few, many, 4, **options)) == [g.k_shortest_paths(*p, 4, **options) for p in zip(few, many)]
    for graph, ends in itertools.product((g, g.prepare()), ((few, many), (many, few), (many, many[::-1]))):
        one = graph.batch(*ends, 4, threads=1, **options)
        chunks = list(graph.iter_batches(*ends, 4, threads=3, chunk_size=41, **options))
        assert [paths for chunk in chunks for paths in chunk] == list(one)
        assert np.concatenate([chunk.lower_bounds for chunk in chunks]).tolist() == one.lower_bounds.tolist()


def test_fast_looks_only_near_its_routes():
    g = kpaths.generators.grid(100, 100, seed=1)
    paths = g.k_shortest_paths(0, 9999, 3, max_overlap=0.8, effort="fast")
    assert len(paths) == 3 and paths.stats.tree_nodes < g.num_edges / 5


@pytest.mark.parametrize("effort", HEURISTICS)
def test_routes_are_found_under_a_hop_limit_that_binds(effort):
    g = GRID.with_weights((GRID.weights // 1000) ** 3)
    assert len(g.k_shortest_paths(0, 899, 1).edges) > 60
    paths = g.k_shortest_paths(0, 899, 5, max_overlap=0.5, max_hops=60, effort=effort)
    assert len(paths) == 5 and np.diff(paths.edge_offsets).max() <= 60
    assert_different(g, paths, 0, 899, 0.5)


@pytest.mark.parametrize("effort", EFFORTS)
def test_a_prepared_graph_honours_closures_that_its_hierarchy_ignores(effort):
    options = {"max_overlap": 0.7, "effort": effort}
    closed = GRID.k_shortest_paths(0, 899, 3, **options)[2].edges[10:40:3]
    plain, fast = (g.k_shortest_paths(0, 899, 4, avoid_edges=closed, **options) for g in (GRID, GRID.prepare()))
    assert len(fast) == 4 and not np.isin(fast.edges, closed).any()
    assert_different(GRID, fast, 0, 899, 0.7)
    assert fast == plain or effort == "balanced"


def test_tables_gain_the_bounds_only_with_a_limit():
    result = GRID.batch([0, 5], [899, 5], 3, max_overlap=0.5, effort="fast")
    for table in (result.to_pandas(), result.to_arrow().to_pandas()):
        assert table["lower_bound"].tolist() == result.lower_bounds.tolist() != result.costs.tolist()
        assert table["proven"].tolist() == [False, False, False, True]
    plain = GRID.batch(0, 899, 3)
    assert list(plain.to_pandas())[-1] == plain.to_arrow().column_names[-1] == "edges"
    assert (plain.lower_bounds.tolist(), plain.proven.tolist()) == (plain.costs.tolist(), [True])


@pytest.mark.parametrize("options", [{"effort": "fast"}, {"effort": "balanced"}, {"routes": "alternatives"}])
@pytest.mark.parametrize("lanes", [1, 2])
def test_an_end_with_too_few_exits_does_not_drain_the_graph(options, lanes):
    edges, trip = hard_graphs.cul_de_sac(400, lanes)
    g = kpaths.Graph(*edges, directed=False)
    for ends in (trip, trip[::-1]):
        paths = g.k_shortest_paths(*ends, lanes + 1, max_overlap=0.5, max_stretch=1e9, **options)
        assert len(paths) == lanes and (paths.proven or options.get("effort") != "balanced")
        assert paths.stats.settled_nodes + paths.stats.tree_nodes < g.num_nodes / 3


def test_balanced_finds_what_a_shortest_path_with_dear_edges_does(data):
    g = kpaths.read_graph(data / "tntp/ChicagoRegional_net.tntp", parallel_edges="cheapest")
    paths = g.k_shortest_paths(578, 1737, 20, max_overlap=0.2)
    assert len(paths) == 20
    assert_different(g, paths, 578, 1737, 0.2)
