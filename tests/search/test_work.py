"""Bounds on the work done, by counters and never by time."""

import itertools

import numpy as np
import pytest

import hard_graphs
import kpaths
from support import assert_valid, trap


@pytest.mark.parametrize("prepared", [False, True])
@pytest.mark.parametrize("way_in", [None, 3000])
@pytest.mark.parametrize("weight", [0, 1e-9])
def test_a_dense_region_off_the_best_path(weight, way_in, prepared):
    g = trap(250, weight, way_in)
    paths = (g.prepare() if prepared else g).k_shortest_paths("s", "t", 50)
    assert paths.costs == pytest.approx([2, 1000] + ([30_001] * 48 if way_in else []))
    assert_valid(g, paths, "s", "t")
    assert paths.stats.tree_nodes < 3 * len(paths.nodes) + 2000
    assert 0 < paths.stats.guard_checks < 500


def test_the_plain_walk_drowns_in_that_region_and_stops_at_its_limit():
    with pytest.raises(kpaths.LimitError, match="max_memory") as caught:
        trap(30, 0).k_shortest_paths("s", "t", 2, guard=False, max_memory=5_000_000)
    assert caught.value.paths.costs.tolist() == [2]
    assert caught.value.paths.stats.tree_nodes > 50_000


def test_a_trap_at_every_node_of_a_long_path():
    edges = [(node, node + 1, 1) for node in range(60)] + [(0, 60, 99)]
    for node in range(61):
        region = [node, *range(100 + 15 * node, 115 + 15 * node)]
        edges += [(u, v, 0) for u, v in itertools.permutations(region, 2)]
    paths = kpaths.Graph.from_edges(edges).k_shortest_paths(0, 60, 10)
    assert paths.costs.tolist() == [60, 99]
    assert paths.stats.tree_nodes < 3000


@pytest.fixture(scope="module")
def grid():
    return kpaths.generators.grid(100, 100, seed=1)


def test_a_short_trip_settles_few_nodes(grid):
    assert grid.k_shortest_paths(5050, 5052, 5).stats.settled_nodes < 300


@pytest.mark.parametrize("weighted", [False, True])
def test_a_small_world_is_searched_from_both_ends(weighted):
    g = kpaths.Graph(*hard_graphs.social(30_000, weighted), directed=False)
    for pair in np.random.default_rng(1).integers(30_000, size=(10, 2)):
        first, ten = (g.k_shortest_paths(*pair, k).stats for k in (1, 10))
        assert first.settled_nodes < 500 and ten.settled_nodes < 2000


def test_a_walled_in_target_is_known_at_once(grid):
    paths = grid.k_shortest_paths(0, 9999, 5, avoid_nodes=[9799, 9898, 9997])
    assert len(paths) == 0 and paths.stats.settled_nodes < 100


def test_a_distant_neighbour_does_not_flood_phase_one(grid):
    g = kpaths.Graph([*grid.tails, 9999], [*grid.heads, 1], [*grid.weights, 10**7])
    assert g.k_shortest_paths(0, 1, 3).stats.settled_nodes < 300


def test_a_hop_limit_that_barely_binds_stays_near_the_route():
    g = kpaths.generators.grid(200, 200, seed=1)
    hops = len(g.k_shortest_paths(100, 39_900, 1).edges)
    assert g.k_shortest_paths(100, 39_900, 1, max_hops=hops - 1).stats.settled_nodes < 1.2 * g.num_nodes


def test_a_cost_bound_stops_phase_one(grid):
    paths = grid.k_shortest_paths(0, 9999, None, max_cost=200_000)
    assert len(paths) == 0
    assert paths.stats.settled_nodes < 300


@pytest.mark.parametrize("hops", [198, 202])
def test_a_tight_hop_limit_needs_few_checks(grid, hops):
    paths = grid.k_shortest_paths(0, 9999, 100, max_hops=hops)
    assert (len(paths), np.diff(paths.edge_offsets).max()) == (100, hops)
    assert_valid(grid, paths, 0, 9999)
    assert paths.stats.guard_checks < 20
    assert paths.stats.settled_nodes < 5 * grid.num_nodes


def test_an_impossible_hop_limit_runs_no_search(grid):
    paths = grid.k_shortest_paths(0, 9999, 100, max_hops=197)
    assert (len(paths), paths.stats.settled_nodes) == (0, 0)


@pytest.mark.parametrize("prepared", [False, True])
def test_paths_do_not_wind_through_a_plateau_of_zeros(grid, prepared):
    g = grid.with_weights(np.zeros(grid.num_edges))
    paths = (g.prepare() if prepared else g).k_shortest_paths(1010, 8080, 20)
    assert len(paths) == 20
    assert len(paths.nodes) < 20 * 600


def test_a_prepared_graph_touches_a_fraction_of_the_nodes(grid):
    plain, fast = (g.k_shortest_paths(0, 9999, 10) for g in (grid, grid.prepare()))
    assert fast.costs.tolist() == plain.costs.tolist()
    assert fast.stats.settled_nodes < plain.stats.settled_nodes / 3


@pytest.mark.parametrize("change", ["congestion", "other weights", "closures", "zeros"])
def test_preparing_again_gives_the_same_costs(grid, change):
    random = np.random.default_rng(1).random(grid.num_edges)
    weights = {
        "congestion": grid.weights * (1 + random / 2),
        "other weights": 10 ** (6 * random),
        "closures": np.where(random < 0.2, np.inf, grid.weights),
        "zeros": np.where(random < 0.2, 0, grid.weights),
    }[change]
    plain, fast = grid.with_weights(weights), grid.prepare()
    again = fast.with_weights(weights[::-1]).with_weights(weights).prepare()
    assert plain.nbytes < again.nbytes < 1.5 * fast.nbytes
    for pair in np.random.default_rng(2).choice(grid.nodes, (30, 2)):
        np.testing.assert_allclose(*(g.k_shortest_paths(*pair, 10).costs for g in (again, plain)), rtol=1e-13)
    if change == "congestion":
        assert again.nbytes != plain.prepare().nbytes, "the old order was not used"


def test_a_core_is_left_where_contraction_does_not_pay(grid):
    clique = np.array(list(itertools.permutations(range(0, 146 * 60, 60), 2))).T
    large = kpaths.generators.nearest_neighbours(30_000, seed=1)
    ends = [
        np.concatenate([a, b, c]) for a, b, c in zip((large.tails, large.heads), (large.heads, large.tails), clique)
    ]
    g = kpaths.Graph(*ends, np.concatenate([large.weights, large.weights, np.full(clique.shape[1], 0.3)]))
    fast = g.prepare()
    assert fast._network.core.hierarchy().core_arcs >= clique.shape[1]
    for source, target in [*np.random.default_rng(1).choice(g.nodes, (20, 2)), (g.tails[0], g.heads[0])]:
        np.testing.assert_allclose(*(h.k_shortest_paths(source, target, 20).costs for h in (fast, g)), rtol=1e-13)


@pytest.mark.parametrize("shape", ["clique", "random"])
def test_no_hierarchy_is_kept_where_it_would_not_help(shape):
    random = np.random.default_rng(1).integers(3000, size=(3, 24_000))
    g = kpaths.generators.complete(200, seed=1) if shape == "clique" else kpaths.Graph(*random)
    fast = g.prepare()
    assert (fast.is_prepared, fast.nbytes) == (True, g.nbytes)
    assert fast.k_shortest_paths(0, 1, 10) == g.k_shortest_paths(0, 1, 10)


def test_a_hub_gets_no_branch_per_spoke():
    g = kpaths.Graph(*hard_graphs.hub(100_000), directed=False)
    paths = g.k_shortest_paths(5, 50_000, 300)
    assert paths.costs[:13].tolist() == [2] + [3] * 4 + [4] * 8
    assert len(paths) == 300 and paths.stats.tree_nodes < g.num_nodes


def test_dead_ends_along_a_long_path_get_no_branches():
    g = kpaths.Graph(*hard_graphs.comb(20_000), directed=False)
    paths = g.k_shortest_paths(0, 19_999, 2)
    assert len(paths) == 1 and paths.stats.tree_nodes < 1.05 * 20_000


def test_deep_dead_ends_need_few_checks():
    g = kpaths.Graph(*hard_graphs.power_lines(100_000), directed=False)
    paths = g.k_shortest_paths(10_000, 99_999, 2)
    assert len(paths) == 1 and paths.stats.guard_checks < len(paths.nodes) / 20


def test_pruning_dead_ends_loses_no_path():
    tails, heads, weights = hard_graphs.comb(3000)
    # Two teeth are joined at their tips, and one is a way out of sight of the first pass of pruning.
    extra = [(6010, 6020, 900), *((9000 + at, 9001 + at, 20) for at in range(50)), (6100, 9000, 1), (9050, 6200, 1)]
    g = kpaths.Graph.from_edges([*zip(tails, heads, weights), *extra], directed=False)
    paths = g.k_shortest_paths(0, 2999, 10)
    assert len(paths) == 4 and paths == g.k_shortest_paths(0, 2999, 10, guard=False)


@pytest.mark.parametrize("top", [0.9999, 1])
def test_phase_one_is_not_run_over_and_over_in_a_cheap_cluster(top):
    g = kpaths.Graph(*hard_graphs.proteins(top), directed=False)
    paths = g.k_shortest_paths(17592, 17181, 300)
    assert len(paths) == 300 and paths.stats.settled_nodes < 10 * g.num_nodes


def test_tied_paths_do_not_pile_up_detours():
    g = kpaths.Graph(*hard_graphs.proteins(1, 0.2), directed=False)
    paths = g.k_shortest_paths(17592, 17181, 1000)
    assert len(paths) == 1000 and np.diff(paths.edge_offsets).max() < 80


@pytest.mark.parametrize("directed", [True, False])
@pytest.mark.parametrize("weight", [0, 1])
def test_ties_among_parallel_edges_cost_a_branch_each_and_no_check(weight, directed):
    tails = np.arange(8).repeat(1000)
    paths = kpaths.Graph(tails, tails + 1, np.full(8000, weight), directed=directed).k_shortest_paths(0, 8, 2000)
    assert (len(paths), paths.stats.guard_checks) == (2000, 0) and paths.stats.tree_nodes < 2100


def test_a_hop_limit_on_a_dense_graph_needs_little_memory():
    tails, heads, weights = hard_graphs.segments(300)
    best = np.r_[0, np.full(299, np.inf)]
    for _ in range(20):
        np.minimum.at(best, heads, best[tails] + weights)
    paths = kpaths.Graph(tails, heads, weights).k_shortest_paths(0, 299, 1, max_hops=20, max_memory=5_000_000)
    assert paths.costs == pytest.approx([best[-1]])


def test_too_few_hops_are_seen_before_any_phase_one(grid):
    alone = [g.k_shortest_paths(0, 9999, 5, max_hops=8, max_cost=1e12) for g in (grid, grid.prepare())]
    batch = grid.batch(0, [9999, 9998, 9997, 3], 5, max_hops=8)
    assert [(len(paths), paths.stats.settled_nodes) for paths in (*alone, *batch[:3])] == [(0, 0)] * 5
    assert batch[3].costs.tolist() == grid.k_shortest_paths(0, 3, 5, max_hops=8).costs.tolist()
