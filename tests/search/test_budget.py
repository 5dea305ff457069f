"""The k cheapest paths within a budget, against brute force."""

import itertools
import json
import math
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import kpaths
from overlap_rules import meshes
from support import assert_best, cases

VALUES = [[0, 1], [0, 0, 1, 2, 7], [0.1, 0.2, 0.3, 0.7], [0], [1e-9, 3e-9, 1, 1e3], [0.25, 1e300], range(1, 100)]


def draw_budget(data, count, paths):
    """The budget, and those of the paths that are within it. Decimals count as they are written."""
    random, palette = np.random.default_rng(data.draw(st.integers(0, 2**32))), data.draw(st.sampled_from(VALUES))
    values = [palette[at] for at in random.integers(len(palette), size=count)]
    sums = [sum(Fraction(str(values[edge])) for edge in edges) for *_, edges in paths]
    limit = data.draw(st.sampled_from([*sorted(sums)[: 1 + len(sums) // 2], 0, Fraction(1, 2), 3]))
    # Beside 1e300, 0.25 is lost to rounding.
    return (values, float(limit)), [path for path, total in zip(paths, sums) if float(total) <= float(limit)]


@given(case=cases() | meshes(), k=st.integers(1, 40), prepared=st.booleans(), guard=st.booleans(), data=st.data())
def test_it_is_exact_with_sets_and_closures(tuning, case, k, prepared, guard, data):
    g = case.graph().prepare() if prepared else case.graph()
    ends = data.draw(st.just((0, 1)) | st.tuples(case.ends(), case.ends()))
    limits = {name: value for name, value in data.draw(case.limits()).items() if name != "max_hops"}
    budget, allowed = draw_budget(data, len(case.edges), case.all_paths(*ends, **limits))
    limits |= {"budget": budget, "guard": guard}
    assert_best(g.k_shortest_paths(*ends, k, **limits), allowed, k)
    assert_best(list(itertools.islice(g.iter_paths(*ends, **limits), k)), allowed, k)
    assert_best(g.k_shortest_paths(*ends, None, **limits), allowed)


@given(case=cases(), to_one=st.booleans(), turns=st.booleans(), data=st.data())
def test_it_is_exact_in_a_batch_and_with_turns(tuning, case, to_one, turns, data):
    g = case.graph().with_turns([], [], []) if turns else case.graph()
    values = np.array(data.draw(st.lists(st.integers(0, 4), min_size=g.num_edges, max_size=g.num_edges)))
    limit, pairs = data.draw(st.integers(0, 8)), [(node, 1)[:: 1 if to_one else -1] for node in range(case.size)]
    for pair, paths in zip(pairs, g.batch(*zip(*pairs), 6, budget=(values, limit), threads=1)):
        every = g.k_shortest_paths(*pair, 3000)
        within = every.costs[every.along(values) <= limit][:6]
        assert np.all(paths.along(values) <= limit) and (len(every) == 3000 or len(paths) == len(within))
        np.testing.assert_allclose(paths.costs[: len(within)], within, rtol=1e-12)


def test_rounding_at_the_limit():
    g = kpaths.Graph([0, 1], [1, 2])
    assert len(g.k_shortest_paths(0, 2, 1, budget=([0.1, 0.2], 0.3))) == 1
    assert len(g.k_shortest_paths(0, 2, 1, budget=([0.1, 0.2], 0.3 - 1e-13))) == 0
    assert len(g.k_shortest_paths(0, 2, 1, budget=([1, 2], math.nextafter(3, 0)))) == 0
    assert len(g.k_shortest_paths(0, 2, 1, budget=([0, 5e-324], 0))) == 0
    assert len(g.k_shortest_paths(0, 2, 1, budget=([1e308, 1e308], 1.7e308))) == 0
    assert len(g.k_shortest_paths(0, 2, 1, budget=([1, 2], math.inf))) == 1


def test_ties_in_cost_do_not_multiply_labels():
    g = kpaths.generators.grid(60, 60, seed=1)
    least = g.k_shortest_paths(0, 3599, 1).costs[0]
    paths = g.with_weights(np.ones(g.num_edges)).k_shortest_paths(0, 3599, 10, budget=(g.weights, 1.05 * least))
    assert paths.costs.tolist() == [118] * 10 and paths.along(g.weights).max() <= 1.05 * least
    assert paths.stats.settled_nodes < 10 * g.num_nodes


def knapsack(size):
    """Each step costs some amount or spends it, so no partial path beats another."""
    amounts = np.random.default_rng(1).integers(1, 2**40, size) * 2
    steps, none = np.tile(np.arange(size), 2), 0 * amounts
    g = kpaths.Graph(steps, steps + 1, np.r_[amounts, none], attributes={"load": np.r_[none, amounts]})
    return g, ("load", int(amounts.sum()) // 2)


@pytest.mark.parametrize("limit", [{"timeout": 0.2}, {"max_memory": 5_000_000}])
def test_limits_hold_where_it_is_hard(limit):
    g, budget = knapsack(60)
    with pytest.raises(kpaths.LimitError, match=next(iter(limit))):
        g.k_shortest_paths(0, 60, 1, budget=budget, **limit)
    assert g.batch([0, 58], 60, 1, budget=budget, **limit).status.tolist() == ["limit", "ok"]


def test_assign_and_files(tmp_path):
    g = kpaths.Graph([1, 2, 1], [2, 3, 3], [1, 1, 5], attributes={"km": [4, 6, 7]})
    assert g.assign([1], [3], 10, 2, budget=("km", 9)).flow.tolist() == [0, 0, 10]
    assert kpaths.route_to_parquet(g, [1], [3], 2, tmp_path / "routes", budget=("km", 9)).paths == 1
    for other in (("km", 10), ([4, 5, 7], 9), None):
        with pytest.raises(kpaths.OutputError):
            kpaths.route_to_parquet(g, [1], [3], 2, tmp_path / "routes", budget=other)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"budget": 40}, "values and a limit"),
        ({"budget": ("kn", 40)}, "'kn'.*'km'"),
        ({"budget": ([1], 40)}, "a number for each edge"),
        ({"budget": ([1, -1, 1], 40)}, r"not negative, and edge 1 \(2 -> 3\) has -1"),
        ({"budget": ([1, math.nan, 1], 40)}, "edge 1 .* has nan"),
        ({"budget": ([math.inf, 1, 1], 40)}, "edge 0 .* has inf"),
        ({"budget": ("km", -1)}, "limit"),
        ({"budget": ("km", math.nan)}, "limit"),
        ({"budget": ("km", 1), "max_hops": 3}, "combined with max_hops"),
        ({"budget": ("km", 1), "max_overlap": 0.5}, "combined with max_overlap"),
        ({"budget": ("km", 1), "routes": "choice_set"}, "combined with routes"),
        ({"budget": ("km", 1), "disjoint": "edges"}, "cannot honour budget"),
    ],
)
def test_what_is_refused(options, message):
    g = kpaths.Graph([1, 2, 1], [2, 3, 3], [1, 1, math.inf], attributes={"km": [4, 6, math.inf]})
    assert len(g.batch(1, 3, 2, budget=("km", 10)).costs) == 1
    with pytest.raises(kpaths.KPathsError, match=message):
        g.batch(1, 3, 2, **options)


def test_new_york(data):
    if not (file := data.parent / "cases/budgets.json").exists():
        pytest.skip("there are no answers beside KPATHS_DATA")
    answers = json.loads(file.read_text())
    g, metres = kpaths.read_graph(data / answers["graph"]), kpaths.read_graph(data / answers["budget"]).weights
    for query in answers["queries"]:
        paths = g.k_shortest_paths(query["source"], query["target"], 10, budget=(metres, query["limit"]))
        assert (len(paths), paths.costs[0]) == (10, query["best_cost"]) and paths.along(metres).max() <= query["limit"]
