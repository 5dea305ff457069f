"""Incidence, sums along paths, dictionaries, and disjoint paths in batches."""

import itertools
import math
import pickle

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import kpaths
from support import cases

G = kpaths.Graph([1, 2, 1, 4], [2, 3, 3, 5], [1, 1, 5, 1], attributes={"km": [4, 6, 7, 9], "=a,b": [1, 0, 0, 0]})


@given(cases(), st.booleans(), st.data())
def test_each_agrees_with_a_loop_over_the_paths(case, turns, data):
    g = case.graph().with_turns([], [], []) if turns else case.graph()
    pairs = data.draw(st.lists(st.tuples(case.ends(), case.ends()), max_size=5))
    result = g.batch([pair[0] for pair in pairs], [pair[1] for pair in pairs], 4)
    values, before = np.arange(g.num_edges) * 7 % 5 - 1.0, result.edges.copy()
    for whole, sets in [(result, list(result)), *((paths, [paths]) for paths in result)]:
        edges = [path.edges for paths in sets for path in paths]
        for how, combine, for_none in (("sum", sum, 0), ("min", min, math.inf), ("max", max, -math.inf)):
            assert whole.along(values, how).tolist() == [
                combine(values[own]) if len(own) else for_none for own in edges
            ]
        rows = [np.bincount(own, minlength=g.num_edges).tolist() for own in edges]
        matrix = whole.incidence()
        matrix.sum_duplicates()
        assert matrix.toarray().tolist() == rows and matrix.shape == (len(rows), g.num_edges)
        padded = whole.incidence(pad=5).toarray()
        places = [5 * pair + rank for pair, paths in enumerate(sets) for rank in range(len(paths))]
        assert len(padded) == 5 * len(sets) and padded[places].tolist() == rows and padded.sum() == matrix.sum()
    assert np.array_equal(result.edges, before) and result.edges.flags.writeable
    assert result.to_dict() == {pair: [path.nodes.tolist() for path in paths] for pair, paths in zip(pairs, result)}
    assert (
        list(result.to_dict(edges=True).values())[-1:]
        == [
            [path.edges.tolist() for path in paths]
            for pair, paths in zip(pairs, result)
            if pair == list(dict.fromkeys(pairs))[-1]
        ][-1:]
    )


def test_many_paths_among_some_without_edges():
    g = kpaths.generators.grid(12, 12, seed=1)
    result = g.batch(*zip(*itertools.product(range(20), range(144))), 4)
    assert len(result.costs) > 10_000 and result.along(g.weights).tolist() == result.costs.tolist()


def test_names_survive_slices_iterators_and_pickles():
    paths, result = G.k_shortest_paths(1, 3, 2), G.batch(1, 3, 2)
    for own in (paths, result, result[0], G.iter_paths(1, 3).take(2), paths[::-1][::-1], G.disjoint_paths(1, 3)):
        for copy in (own, pickle.loads(pickle.dumps(own))):
            assert (copy.along("km").tolist(), copy.incidence().shape) == ([10, 7], (2, 4))
    large = kpaths.Graph(range(10**5), range(1, 10**5 + 1), attributes={"km": np.ones(10**5)})
    assert len(pickle.dumps(large.k_shortest_paths(0, 3, 1))) < 2000


def test_a_sum_never_takes_the_place_of_another_column():
    g = kpaths.Graph([1], [2], [1], attributes={"cost": [2], "cost_sum": [3]})
    row = g.batch(1, 2, 1, sums=["cost", "cost_sum"]).to_pandas().iloc[0]
    assert row[["cost", "cost_sum_sum", "cost_sum"]].tolist() == [1, 2, 3]


def test_bad_arguments():
    result = G.batch(1, 3, 2)
    for call, message in [
        (lambda: result.along("kn"), "'kn'.*'km'"),
        (lambda: result.along([1, 2]), "a number for each edge"),
        (lambda: result.along(None), "a number for each edge"),
        (lambda: result.along("km", "mean"), "how must be"),
        (lambda: result.incidence(pad=1), "a pair has 2 paths"),
        (lambda: result.incidence(pad=10**12), "the limit is"),
        (lambda: G.batch(1, 3, 2, sums=["x"]), "sums: .*'x'"),
        (lambda: G.batch(1, 3, 2, sums=[[1, 2, 3, 4]]), "must be names"),
        (lambda: G.k_shortest_paths(1, 3, 2, disjoint="edges"), "call disjoint_paths"),
        (lambda: G.batch(1, 3, 2, disjoint="edges", max_cost=5), "cannot honour max_cost"),
    ]:
        with pytest.raises(kpaths.KPathsError, match=message):
            call()


@pytest.mark.parametrize("paths", ["both", "none"])
def test_sums_in_tables_and_files(tmp_path, paths):
    job, options = ([1, 3, 2], [3, 1, 2], 2), {"sums": ["km", "=a,b"], "path_sizes": paths == "both"}
    kpaths.route_to_parquet(G, *job, tmp_path / "routes", paths=paths, **options)
    assert kpaths.route_to_csv(G, *job, tmp_path / "routes.csv", paths=paths, **options).paths == 3
    for table, name in (
        (pd.read_parquet(tmp_path / "routes"), "=a,b"),
        (pd.read_csv(tmp_path / "routes.csv"), "'=a,b"),
    ):
        assert table.fillna({"km": -1, name: -1})[["km", name]].to_numpy().tolist() == [
            [10, 1],
            [7, 0],
            [-1, -1],
            [0, 0],
        ]
    result = pickle.loads(pickle.dumps(next(G.iter_batches(*job, **options))))
    assert result.to_pandas()["km"].tolist() == result.to_arrow()["km"].to_pylist() == [10, 7, 0]
    other = kpaths.Graph(G.tails, G.heads, G.weights, attributes={**G.attributes, "km": G.weights})
    with pytest.raises(kpaths.OutputError):
        kpaths.route_to_parquet(other, *job, tmp_path / "routes", paths=paths, **options)
    assert G.cost_matrix([1], [3], "km").tolist() == [[10]]


@given(cases(), st.sampled_from(["edges", "nodes"]), st.sampled_from([1, 3, None]), st.booleans())
def test_disjoint_paths_in_a_batch_are_those_of_single_calls(case, kind, k, prepared):
    g = case.graph().prepare() if prepared else case.graph()
    pairs = [*itertools.product(range(case.size), [0, 1])]
    result = g.batch(*zip(*pairs), k, disjoint=kind, avoid_edges=[0], threads=2)
    assert list(result) == [g.disjoint_paths(*pair, k, disjoint=kind, avoid_edges=[0]) for pair in pairs]


def test_disjoint_paths_in_every_batch_call(tmp_path):
    g = kpaths.Graph.from_edges([(0, 1, 1), (1, 2, 1), (2, 3, 1), (0, 2, 3), (1, 3, 4)])
    both = kpaths.AnyOf([0, 3])
    assert g.batch([0, 3, both], [3, 0, 3], 4, disjoint="nodes").status.tolist() == ["ok", "unreachable", "error"]
    assert next(g.iter_batches(0, 3, 4, disjoint="edges")).costs.tolist() == [4, 5]
    assert g.assign([0], [3], 1, 4, disjoint="edges").flow[1] == 0
    assert kpaths.route_to_parquet(g, 0, 3, 4, tmp_path / "routes", disjoint="edges").paths == 2
    with pytest.raises(kpaths.OutputError):
        kpaths.route_to_parquet(g, 0, 3, 4, tmp_path / "routes")


def test_the_command(cli, write, tmp_path):
    file, out = write("g.csv", "from,to,weight,km\ns,a,1,4\na,t,1,6.5\ns,t,5,7\n"), tmp_path / "out.csv"
    table = "rank  cost    km  hops  nodes\n   1     2  10.5     2  s > a > t\n   2     5     7     1  s > t\n"
    assert cli("route", file, "s", "t", "-k", 2, "--sums", "km")[:2] == (0, table)
    assert cli("route", file, "s", "t", "--budget", "km=8", "--format", "csv")[1].splitlines()[1].startswith("1,5,")
    assert "such as km=40" in cli("route", file, "s", "t", "--budget", "8")[2]
    cli("prepare", file, "--attributes", "km", "-o", saved := tmp_path / "g.kpaths")
    assert "attributes:       'km'" in cli("info", saved)[1]
    assert cli("batch", saved, "--all-pairs", "--disjoint", "edges", "--sums", "km", "-o", out)[0] == 0
    assert pd.read_csv(out).query("source == 's' and target == 't'")["km"].tolist() == [10.5, 7]
    assert cli("matrix", saved, "--along", "km", "--sources", "s", "--targets", "t", "-o", out)[0] == 0
    assert out.read_text().split() == ["source,target,km", "s,t,10.5"]
    assert "attributes cannot be changed" in cli("route", saved, "s", "t", "--sums", "toll")[2]
