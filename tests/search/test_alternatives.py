"""Alternatives and choice sets, against brute force."""

import itertools
import math

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import kpaths
from overlap_rules import CASES, LIMITS, ROUNDING, overlap
from support import Case

KINDS = ["alternatives", "choice_set"]
GRID = kpaths.generators.grid(50, 50, seed=1)


def assert_valid(paths, allowed, k):
    """Returns them as brute force lists them."""
    by_steps = {(nodes, edges): (cost, nodes, edges) for cost, nodes, edges in allowed}
    found = [by_steps[tuple(path.nodes.tolist()), tuple(path.edges.tolist())] for path in paths]
    assert len(set(found)) == len(found) <= k and not paths.proven and bool(found) == bool(allowed)
    np.testing.assert_allclose(paths.costs, [cost for cost, *_ in found], rtol=ROUNDING)
    np.testing.assert_allclose(paths.costs[:1], [cost for cost, *_ in allowed[:1]], rtol=ROUNDING)
    assert np.all(np.diff(paths.costs) >= 0) and np.all(paths.lower_bounds <= paths.costs)
    return found


@pytest.mark.parametrize("routes", KINDS)
@given(case=CASES, k=st.integers(1, 12), limit=st.none() | LIMITS, prepared=st.booleans(), data=st.data())
def test_every_rule_holds_with_every_limit(tuning, routes, case, k, limit, prepared, data):
    g = case.graph().prepare() if prepared else case.graph()
    limits = {name: value for name, value in data.draw(case.limits()).items() if name.startswith(("avoid", "max_hops"))}
    allowed = case.all_paths(0, 1, **limits)
    stretch = data.draw(st.sampled_from([None, 1, 1.25, 3, math.inf]))
    max_cost = data.draw(st.sampled_from([math.inf, math.inf, *(cost for cost, *_ in allowed[:30])]))
    factor = stretch or (1.5 if routes == "alternatives" else math.inf)
    bound = min(max_cost, factor * allowed[0][0]) if allowed and factor < math.inf else max_cost
    allowed = [path for path in allowed if path[0] <= bound * (1 + ROUNDING)]
    limits |= {"max_stretch": stretch, "max_cost": max_cost, "max_overlap": limit if routes == "alternatives" else None}
    paths = g.k_shortest_paths(0, 1, k, routes=routes, **limits)
    found = assert_valid(paths, allowed, k)
    if routes == "choice_set":
        assert len(paths) == min(k, len(allowed))
    else:
        most = 0.8 if limit is None else limit
        assert all(overlap(case, *two) <= most * (1 + ROUNDING) for two in itertools.combinations(found, 2))
    assert paths == g.k_shortest_paths(0, 1, k, routes=routes, **limits)


@pytest.mark.parametrize("routes", KINDS)
@given(case=CASES, turns=st.booleans(), prepared=st.booleans(), data=st.data())
def test_with_sets_and_turns_in_a_batch(routes, case, turns, prepared, data):
    g = case.graph().with_turns([], [], []) if turns else case.graph()
    g = g.prepare() if prepared else g
    sources, targets = (data.draw(st.lists(case.ends(), min_size=1, max_size=4)) for _ in range(2))
    pairs = list(itertools.product(sources, targets))
    for pair, paths in zip(pairs, g.batch(*zip(*pairs), 5, routes=routes, threads=1)):
        every = g.k_shortest_paths(*pair, 400, max_cost=max(paths.costs, default=math.inf) * (1 + 1e-9))
        allowed = [(path.cost, tuple(path.nodes.tolist()), tuple(path.edges.tolist())) for path in every]
        if len(allowed) < 400:
            assert_valid(paths, allowed, 5)
        if routes == "choice_set":
            assert len(paths) == len(g.k_shortest_paths(*pair, 5))
        else:
            assert np.all(np.tril(g.overlaps(paths), -1) <= 0.8 + 1e-9)


def plateau_routes(case):
    """By the definition, from the best, for weights without ties."""
    ways = [[next(iter(case.all_paths(*pair)), None) for pair in ((0, node), (node, 1))] for node in range(case.size)]
    trees = [{(way[side][2] or [None])[side - 1] for way in ways if way[side]} for side in (0, 1)]
    ranked = {}
    for head, tail in (way for way in ways if all(way)):
        nodes, edges = head[1] + tail[1][1:], head[2] + tail[2]
        outwards = (head[2][::-1], tail[2])
        plateau = [
            edge for half, tree in zip(outwards, trees[::-1]) for edge in itertools.takewhile(tree.__contains__, half)
        ]
        if len(set(nodes)) == len(nodes):
            ranked[edges] = (head[0] + tail[0], nodes, edges), sum(case.edges[edge][2] for edge in plateau)
    routes = [route for route, length in sorted(ranked.values(), key=lambda both: both[0][0] - 0.5 * both[1])]
    return [route for route in routes if route[0] <= 1.5 * routes[0][0]]


@pytest.mark.parametrize("seed", range(30))
def test_the_routes_are_those_of_the_definition(seed):
    random, names = (
        np.random.default_rng(seed),
        np.array([2, 3, 4, 5, 0, *range(6, 12), 1, *range(12, 16)]).reshape(4, 4),
    )
    ends = [pair for lines in (names, names.T) for line in lines.tolist() for pair in itertools.pairwise(line)]
    edges = [(*pair[::way], 1 + random.random()) for pair in ends for way in (1, -1)]
    case = Case(16, edges, [True] * len(edges), False, [])
    g, plateaus, apart = case.graph(), plateau_routes(case), []
    for route in plateaus:
        apart += [route] * all(overlap(case, route, other) <= 0.8 for other in apart)
    found = g.k_shortest_paths(0, 1, len(apart), routes="alternatives")
    assert len(apart) > 2 and [tuple(path.edges) for path in found] == [edges for *_, edges in sorted(apart)]

    queues, mixed = [iter(route[2] for route in routes) for routes in (plateaus, case.all_paths(0, 1))], []
    while len(mixed) < 10:
        in_turn = itertools.chain(*queues) if len(mixed) % 3 < 2 else queues[1]
        mixed.append(next(edges for edges in in_turn if edges not in mixed))
    assert {tuple(path.edges) for path in g.k_shortest_paths(0, 1, 10, routes="choice_set")} == set(mixed)


def test_a_direct_edge_is_an_alternative_too():
    g = kpaths.Graph.from_edges([("a", "b", 1), ("b", "c", 1), ("a", "c", 2.5), ("a", "c", 4)])
    assert g.k_shortest_paths("a", "c", 3, routes="alternatives").costs.tolist() == [2, 2.5]
    assert g.k_shortest_paths("a", "c", 3, routes="alternatives", max_stretch=2).costs.tolist() == [2, 2.5, 4]


@pytest.mark.parametrize("routes", KINDS)
@pytest.mark.parametrize("ties", [False, True])
def test_kept_trees_threads_and_chunks_change_nothing(routes, ties):
    g = kpaths.generators.grid(14, 14, seed=1)
    g = g.with_weights(g.weights % 3) if ties else g
    pairs = list(itertools.product(*np.random.default_rng(1).choice(196, (2, 12), replace=False)))
    whole = g.batch(*zip(*pairs), 7, routes=routes, threads=1)
    assert list(whole) == [g.k_shortest_paths(*pair, 7, routes=routes) for pair in pairs]
    for graph, ends in itertools.product((g, g.prepare()), (list(zip(*pairs)), list(zip(*pairs[:60]))[::-1])):
        chunks = graph.iter_batches(*ends, 7, routes=routes, threads=3, chunk_size=17)
        assert [paths for chunk in chunks for paths in chunk] == list(graph.batch(*ends, 7, routes=routes, threads=1))


@pytest.mark.parametrize("routes", KINDS)
@pytest.mark.parametrize("kind", ["plain", "zeros", "closed", "zones", "turns"])
def test_long_trips_on_a_prepared_graph(routes, kind):
    weights = GRID.weights * (np.arange(GRID.num_edges) % 5 > 0) if kind == "zeros" else GRID.weights
    g = kpaths.Graph(GRID.tails, GRID.heads, weights, no_through=range(0, 2500, 17) if kind == "zones" else ())
    g = g.with_turns([], [], []) if kind == "turns" else g
    closed = g.k_shortest_paths(0, 2499, 1).edges[20:80:20] if kind == "closed" else []
    plain, fast = (h.k_shortest_paths(0, 2499, 5, routes=routes, avoid_edges=closed) for h in (g, g.prepare()))
    assert len(fast) == 5 and fast.costs[0] == plain.costs[0] and not np.isin(fast.edges, closed).any()
    for path in fast:
        assert len(set(path.nodes)) == len(path.nodes) and not np.isin(path.nodes[1:-1], g.no_through).any()
        assert np.array_equal([g.tails[path.edges], g.heads[path.edges]], [path.nodes[:-1], path.nodes[1:]])
    assert kind == "zeros" or len(set(fast.costs) & set(plain.costs)) >= 3


@pytest.mark.parametrize("routes", KINDS)
def test_files_and_loads(routes, tmp_path):
    job = [0, 7, 7], [2499, 900, 7], 4
    result = GRID.batch(*job, routes=routes)
    kpaths.route_to_csv(GRID, *job, tmp_path / "routes.csv", routes=routes)
    table = pd.read_csv(tmp_path / "routes.csv")
    assert table["cost"].tolist() == result.costs.tolist() and not table["proven"].any()
    with pytest.raises(kpaths.OutputError):
        kpaths.route_to_parquet(GRID, *job, tmp_path / "routes", routes=routes)
        kpaths.route_to_parquet(GRID, *job, tmp_path / "routes")
    loads = GRID.assign(*job[:2], 1.0, 4, scale=1e-9, routes=routes)
    assert np.flatnonzero(loads.flow).tolist() == np.unique(result.edges).tolist()


@pytest.mark.parametrize("routes", KINDS)
def test_what_is_refused(routes):
    with pytest.raises(kpaths.QueryError, match=f"routes='{routes}'.*no iterator"):
        GRID.iter_paths(0, 1, routes=routes)
    with pytest.raises(kpaths.QueryError, match="effort does not apply"):
        GRID.k_shortest_paths(0, 1, 3, routes=routes, effort="fast")
    with pytest.raises(kpaths.QueryError, match=f"routes='{routes}' is undefined with negative weights"):
        kpaths.Graph([0], [1], [-1]).k_shortest_paths(0, 1, 3, routes=routes)
    with pytest.raises(kpaths.QueryError, match="'cheapest', 'alternatives' or 'choice_set', not 'x'"):
        GRID.k_shortest_paths(0, 1, 3, routes="x")
    with pytest.raises(kpaths.QueryError, match=r"has no max_overlap|at most 1,000"):
        GRID.k_shortest_paths(0, 1, 1001, routes=routes, max_overlap=1)
    for limit in ({"timeout": 0}, {"max_memory": 2000}):
        with pytest.raises(kpaths.LimitError, match=next(iter(limit))):
            GRID.k_shortest_paths(0, 2499, 20, routes=routes, **limit)


def test_many_long_loops_are_not_all_walked():
    out, back = np.arange(3, 5003), np.arange(5003, 10_003)
    edges = [(0, 1, 10**5), (1, 2, 10**5), (0, 2, 190_000), (0, 2, 10**6), (0, 2, 10**6), (1, 3, 1), (5003, 1, 1)]
    edges += [(u, v, 1) for ends in ((out, out[1:]), (back[1:], back), (out, back)) for u, v in zip(*ends)]
    paths = kpaths.Graph.from_edges(edges).k_shortest_paths(0, 2, 4, routes="choice_set")
    assert paths.costs.tolist() == [190_000, 200_000, 10**6, 10**6] and paths.stats.tree_nodes < 9000
