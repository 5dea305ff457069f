"""Matrices of costs."""

import math

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

import kpaths
from support import DIAMOND, HERE, cases

G = kpaths.Graph.from_edges(DIAMOND)
ZONES = HERE / "cases/files/zones"


@given(cases(), st.data(), st.booleans(), st.booleans())
def test_each_cell_is_the_best_path_of_a_query(case, data, turns, prepared):
    g = case.graph().with_turns([], [], []) if turns else case.graph()
    g = g.prepare() if prepared else g
    sources, targets = (data.draw(st.lists(case.ends(), min_size=1, max_size=size)) for size in (5, 3))
    closures = data.draw(case.limits())
    closures.pop("max_hops", None)
    paths = [[g.k_shortest_paths(source, target, 1, **closures) for target in targets] for source in sources]
    best = np.array([[found.costs[0] if found else math.inf for found in row] for row in paths])
    np.testing.assert_allclose(g.cost_matrix(sources, targets, **closures), best, rtol=1e-14)
    sums = g.cost_matrix(sources, targets, 2 * g.weights, **closures)
    np.testing.assert_allclose(sums, np.where(best < math.inf, 2 * best, np.nan), rtol=1e-14)


@pytest.mark.parametrize("prepared", [False, True])
@pytest.mark.parametrize("shape", [(40, 3), (3, 900)])
def test_against_scipy_on_any_threads(prepared, shape):
    g = kpaths.generators.grid(30, 30, seed=1)
    tails, heads, weights = g.tails, g.heads, g.weights
    sources, targets = (np.random.default_rng(size).permutation(900)[:size] for size in shape)
    expected = dijkstra(csr_array((weights, (tails, heads))), g.directed, sources)[:, targets]
    g = g.prepare() if prepared else g
    costs = g.cost_matrix(sources, targets, threads=1)
    np.testing.assert_allclose(costs, expected, rtol=1e-13)
    assert costs.dtype == np.float64 and np.array_equal(costs, g.cost_matrix(sources, targets, threads=5))


def test_along_follows_the_cheapest_path_and_leaves_out_the_costs_of_turns():
    km = [10, 20, 1, 2, 0.5]
    assert np.array_equal(G.cost_matrix(["a", "d"], ["d", "a"], km), [[30, 0], [0, np.nan]], equal_nan=True)
    turning = G.with_turns([0], [1], [1.5])
    assert (turning.cost_matrix("a", "d").item(), turning.cost_matrix("a", "d", km).item()) == (3.5, 30)
    assert G.with_turns([0], [1], [5]).cost_matrix("a", "d", km).item() == 3


def test_an_empty_side_gives_an_empty_matrix():
    assert (G.cost_matrix([], ["a", "b"]).shape, G.cost_matrix(["a"], []).shape) == ((0, 2), (1, 0))


def test_bad_arguments_are_named():
    with pytest.raises(kpaths.NodeNotFoundError, match="among the targets: 'x'") as caught:
        G.cost_matrix(["a"], ["b", kpaths.AnyOf(["a", "x"])])
    assert list(caught.value.rows) == [1]
    with pytest.raises(kpaths.QueryError, match=r"along needs a number for each edge.* 5 edges but 2"):
        G.cost_matrix("a", "d", [1, 2])
    with pytest.raises(kpaths.QueryError, match="along has NaN for edge 1"):
        G.cost_matrix("a", "d", [1, math.nan, 1, 1, 1])


def test_a_matrix_too_large_for_memory_is_refused():
    ends = np.zeros(3_000_000, np.int64)
    with pytest.raises(kpaths.LimitError, match="3,000,000 × 3,000,000"):
        kpaths.Graph([0], [1]).cost_matrix(ends, ends)


def test_the_bar_ends_at_the_number_of_pairs(capsys):
    G.cost_matrix(["a", "b"], ["a", "b", "c"], progress=True)
    assert "6/6" in capsys.readouterr().err


@pytest.mark.parametrize("name", ["costs.csv", "costs.parquet"])
def test_the_command_goes_between_zones(cli, tmp_path, name):
    read = pd.read_csv if name.endswith("csv") else pd.read_parquet
    code, output, _ = cli("matrix", ZONES, "-o", out := tmp_path / name)
    g = kpaths.read_graph(ZONES)
    expected = [
        [one, other, next(iter(g.k_shortest_paths(g.zone(one), g.zone(other), 1).costs), math.inf)]
        for one in g.zone_ids
        for other in g.zone_ids
    ]
    assert (code, read(out).values.tolist()) == (0, expected) and "2 × 2 costs" in output and [1, 2, 7] in expected


def test_a_wide_table_keeps_text_as_text(cli, write, tmp_path):
    roads = write("roads.csv", "from,to,weight\n=a,b,1\nb,c,2\n=a,c,9\n")
    words = "--sources", "=a", "c", "--targets", "c,=a", "--avoid-nodes", "b", "--wide"
    assert cli("matrix", roads, "-o", out := tmp_path / "costs.csv", *words)[0] == 0
    assert out.read_text().split() == ["source,c,'=a", "'=a,9.0,0.0", "c,0.0,inf"]
    code, _, errors = cli("matrix", roads, "-o", roads)
    assert code == 1 and "roads.csv" in errors and roads.read_text().startswith("from,to")
