"""What a release stored opens whole. The files in `stored/` were written by that release: never write them again."""

import csv
import itertools
import math
import shutil

import numpy as np
import pyarrow.parquet as pq
import pytest

import kpaths
from support import HERE, STORED, contents

EVERY_LIMIT = {
    "max_cost": 400_000,
    "max_stretch": 2,
    "max_hops": 7,
    "avoid_nodes": [5],
    "avoid_edges": [3, 20],
    "timeout": 600,
    "max_memory": 10**8,
    "guard": False,
}
# Three parts of a job on `grid-v1.kpaths`, in which no two paths of a pair tie. The pairs are in no order, and most
# of them end at two nodes, so both directions of search and the grouping of rows are covered.
PAIRS = [(row * 7 % 16, row * 5 % 13 if row % 8 == 0 else 14 + row % 2) for row in range(600)]


def plain(g):
    return g, *zip(*PAIRS)


def prepared(g):
    return plain(g.prepare())


def with_turns_and_sets(g):
    onward = [int(np.flatnonzero((g.tails == g.heads[edge]) & (g.heads != g.tails[edge]))[0]) for edge in (0, 9)]
    sources = [kpaths.AnyOf([source, 3]) if source % 2 else source for source, _ in PAIRS]
    return g.with_turns([0, 9], onward, [math.inf, 70_000]), sources, [target for _, target in PAIRS]


def between_zones(_):
    g = kpaths.load(STORED / "zones-v2.kpaths")
    return g, [g.zone(1 + row % 2) for row in range(600)], [g.zone(1 + row % 3 % 2) for row in range(600)]


def with_attributes(g):
    edges = np.arange(g.num_edges)
    attributes = {"km": 1 + edges % 3 / 2, "toll": edges % 5}
    return plain(kpaths.Graph(g.tails, g.heads, g.weights, attributes=attributes))


SUMS_AND_BUDGET = {"sums": ["toll", "km"], "budget": ("km", 7)}
HALF_DONE = {
    "half-done-v1": (kpaths.route_to_parquet, plain, {}),
    "half-done-limits-v1": (kpaths.route_to_parquet, prepared, EVERY_LIMIT),
    "half-done-v1.csv.parts": (kpaths.route_to_csv, plain, {"max_hops": 5}),
    "half-done-turns-v1": (kpaths.route_to_parquet, with_turns_and_sets, {"path_sizes": True}),
    "half-done-overlap-v1": (kpaths.route_to_parquet, plain, {"max_overlap": 0.5, "effort": "exact"}),
    "half-done-zones-v1.csv.parts": (kpaths.route_to_csv, between_zones, {"path_sizes": True}),
    "half-done-budget-v1": (kpaths.route_to_parquet, with_attributes, SUMS_AND_BUDGET),
    "half-done-budget-v1.csv.parts": (kpaths.route_to_csv, with_attributes, SUMS_AND_BUDGET | {"paths": "edges"}),
    "half-done-disjoint-v1": (kpaths.route_to_parquet, plain, {"disjoint": "nodes", "paths": "none"}),
    "half-done-alternatives-v1": (kpaths.route_to_parquet, plain, {"routes": "alternatives"}),
}


def run(name, folder):
    write, make_job, options = HALF_DONE[name]
    job = make_job(kpaths.load(STORED / "grid-v1.kpaths"))
    return write(*job, 2, folder / name.removesuffix(".parts"), **options)


def rows(output):
    if output.is_dir():
        return pq.read_table(output).to_pylist()
    with open(output, newline="") as file:
        return list(csv.reader(file))


@pytest.mark.parametrize("name", HALF_DONE)
def test_a_half_done_batch_resumes(tmp_path, name):
    shutil.copytree(STORED / name, tmp_path / "old" / name)
    resumed, fresh = run(name, tmp_path / "old"), run(name, tmp_path / "new")
    assert (resumed.resumed_pairs, resumed.pairs, fresh.resumed_pairs) == (256, 600, 0)
    assert rows(resumed.path) == rows(fresh.path)
    if resumed.path.is_dir():
        kept = {file: content for file, content in contents(STORED / name).items() if file.startswith("part")}
        assert kept.items() < contents(resumed.path).items()
        assert contents(resumed.path).keys() == contents(fresh.path).keys()


def test_a_csv_file_that_was_merged_is_accepted_whichever_way_its_ties_fell(tmp_path):
    g, file = kpaths.Graph([0, 0], [1, 1]), tmp_path / "out.csv"
    # As the release wrote them, if it had taken the other edge.
    header, row = b"pair,source,target,rank,cost,nodes,edges,status\r\n", b'0,0,1,1,1,"[0,1]",[1],ok\r\n'
    file.write_bytes(header + row)
    with pytest.raises(kpaths.OutputError, match="not the result of this job"):
        kpaths.route_to_csv(g, 0, 1, 1, file)
    (tmp_path / "out.csv.parts").mkdir()
    (tmp_path / "out.csv.parts/part-00000-of-00001-585ded2999b65f5a.csv").write_bytes(row)
    assert kpaths.route_to_csv(g, 0, 1, 1, file).resumed_pairs == 1
    assert contents(tmp_path) == {"out.csv": header + row}


def test_a_finished_batch_is_known_as_finished(tmp_path):
    folder = shutil.copytree(STORED / "dataset-v1", tmp_path / "routes")
    g = kpaths.read_graph(HERE / "samples/square.csv")
    assert kpaths.route_to_parquet(g, [1, 4], [4, 1], 5, folder).resumed_pairs == 2
    assert pq.read_table(folder)["cost"].to_pylist() == [2, 4, 9, None]
    assert contents(folder) == contents(STORED / "dataset-v1")


def test_a_graph_with_ids_of_every_type():
    g = kpaths.load(STORED / "saved-v1.kpaths")
    assert g.nodes.tolist() == ["Zürich", 7, (1, "a"), b"\0", 2.5, frozenset([1])]
    assert (g.is_prepared, g.crs, g.no_through.tolist(), g.zones.tolist()) == (True, "EPSG:4326", [7], ["Zürich", 7])
    assert g.coordinates[0].tolist() == [8.5, 47.4]
    paths = g.k_shortest_paths("Zürich", b"\0", 9)
    assert (paths.costs.tolist(), g.edge_labels[paths.edges]) == ([1.5, 9], ["c", "d", "e"])
    assert g.k_shortest_paths(b"\0", "Zürich", 9).costs.tolist() == [9]


def test_a_graph_with_text_ids():
    g = kpaths.load(STORED / "text-ids-v1.kpaths")
    assert (g.nodes.tolist(), g.directed, g.weight_name) == (["007", "7", "=A1", "東京"], False, "minutes")
    paths = g.k_shortest_paths("東京", "007", 9)
    assert [path.nodes.tolist() for path in paths] == [["東京", "=A1", "7", "007"], ["東京", "007"]]
    assert (paths.costs.tolist(), paths.edges.tolist()) == ([6.5, 10], [3, 2, 0, 4])


def test_a_prepared_graph_with_negative_weights():
    g, grid = kpaths.load(STORED / "negative-v1.kpaths"), kpaths.load(STORED / "grid-v1.kpaths")
    assert g.is_prepared and g._network.core.hierarchy() is not None and g.weights.min() < 0
    # Each weight is the grid's, plus 50,000 times the rise in id.
    for source, target in itertools.permutations(range(16), 2):
        expected = grid.k_shortest_paths(source, target, 5).costs + 50_000 * (target - source)
        assert g.k_shortest_paths(source, target, 5).costs.tolist() == expected.tolist()


def test_a_graph_with_shapes_and_labels():
    g = kpaths.load(STORED / "shapes-v2.kpaths")
    assert (g.node_labels.tolist(), g.crs) == (["Gare", "", "Château"], "EPSG:32631")
    lines = kpaths.to_geodataframe(g, g.k_shortest_paths(3, 1, 1)).geometry
    assert lines.to_wkt().tolist() == ["LINESTRING (9 9, 9 0, 4 3, 0 0)"]
