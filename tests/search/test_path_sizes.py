"""Size factors, alone and in batch output."""

import math

import numpy as np
import pandas as pd
import pytest
from hypothesis import assume, given

import kpaths
from support import DIAMOND, cases, plain_sizes

GRID = kpaths.generators.grid(8, 8, seed=1)
PAIRS = [0, 0, 9, 5], [63, 0, 54, 60]


@given(cases())
def test_sizes_follow_the_formula(case):
    g = case.graph()
    assume(g.weights.min() >= 0)
    paths = g.k_shortest_paths(0, 1, 12)
    np.testing.assert_allclose(g.path_sizes(paths), plain_sizes(g, paths), rtol=1e-12)


def test_a_set_may_be_any_paths_and_other_weights_may_measure_it():
    g = kpaths.Graph.from_edges([("a", "b", 3), ("b", "c", 1), ("b", "c", 1), ("a", "c", 9)], directed=False)
    there, back = g.k_shortest_paths("a", "c", 3), g.k_shortest_paths("c", "a", 3)
    assert g.path_sizes(there).tolist() == [0.625, 0.625, 1]
    assert g.path_sizes([there[2], back[2]]).tolist() == [0.5, 0.5]
    assert g.with_weights([1, 1, 1, 0]).path_sizes(there).tolist() == [0.75, 0.75, 1]
    assert g.path_sizes([]).tolist() == []


def test_a_path_that_uses_an_edge_both_ways_is_one_user_of_it():
    g = kpaths.Graph.from_edges([("s", "x", 1), ("x", "t", 1), ("x", "y", 2)], directed=False)
    legal = g.with_turns([0, 2], [1, 2], [math.inf, 2], at=["x", "y"])
    paths = legal.k_shortest_paths("s", "t", 5)
    assert ([path.edges.tolist() for path in paths], legal.path_sizes(paths).tolist()) == ([[0, 2, 2, 1]], [0.75])


def test_what_has_no_size_is_refused():
    g = kpaths.Graph.from_edges(DIAMOND)
    paths, negative = g.k_shortest_paths("a", "d", 3), g.with_weights([1, -1, 2, 2, 9])
    for call in (lambda: negative.path_sizes(paths), lambda: negative.batch("a", "d", 2, path_sizes=True)):
        with pytest.raises(kpaths.QueryError, match=r"path size is undefined with negative weights, and edge 1"):
            call()
    with pytest.raises(kpaths.QueryError, match="edge 4, which this graph lacks"):
        kpaths.Graph.from_edges(DIAMOND[:4]).path_sizes(paths)
    with pytest.raises(kpaths.ArgumentTypeError, match="path_sizes must be True or False"):
        g.batch("a", "d", 2, path_sizes="yes")


def test_every_kind_of_batch_output_has_sizes_on_request(tmp_path):
    plain, result = GRID.batch(*PAIRS, 4), GRID.batch(*PAIRS, 4, path_sizes=True)
    expected = np.concatenate([plain_sizes(GRID, paths) for paths in plain])
    kpaths.route_to_parquet(GRID, *PAIRS, 4, tmp_path / "routes", path_sizes=True)
    kpaths.route_to_csv(GRID, *PAIRS, 4, tmp_path / "routes.csv", path_sizes=True)
    chunks = GRID.iter_batches(*PAIRS, 4, chunk_size=3, path_sizes=True)
    tables = (
        result.to_pandas(),
        result.to_arrow(),
        pd.read_parquet(tmp_path / "routes"),
        pd.read_csv(tmp_path / "routes.csv"),
    )
    for sizes in (
        result.path_sizes,
        GRID.path_sizes(plain),
        np.concatenate([chunk.path_sizes for chunk in chunks]),
        *(table["path_size"] for table in tables),
    ):
        np.testing.assert_allclose(sizes, expected, rtol=1e-12)
    assert plain.path_sizes is None and "path_size" not in plain.to_pandas()
    with pytest.raises(kpaths.OutputError, match="a different job"):
        kpaths.route_to_parquet(GRID, *PAIRS, 4, tmp_path / "routes")


def test_the_command_leaves_the_size_empty_where_there_is_no_path(cli, write, tmp_path):
    files = write("g.csv", "from,to,cost\na,b,2\nb,c,2\nb,c,2\n"), write("p.csv", "from,to\na,c\nc,a\n")
    assert cli("batch", *files, "-k", 2, "--path-sizes", "-o", tmp_path / "out.csv")[0] == 0
    assert pd.read_csv(tmp_path / "out.csv")["path_size"].fillna(-1).tolist() == [0.75, 0.75, -1]
